import shutil
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError

from catalog.builtin import load_builtin_data
from pvapp.backup import BackupError, restore
from sizing.models import Study


class Command(BaseCommand):
    help = "Replace everything in the database with a backup, from SQLite or PostgreSQL alike."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="from `pvapp backup`; - for standard input")
        parser.add_argument("--replace", action="store_true", help="even if there are users, who are then lost")

    def handle(self, *args: Any, file: str, replace: bool, **options: Any) -> None:
        if User.objects.exists() and not replace:
            raise CommandError("This installation has users. Add --replace to lose all that it holds.", returncode=2)
        if Path(f"{file}-wal").is_file() and Path(f"{file}-wal").stat().st_size:
            raise CommandError("That is a live database, with changes beside it. Use `pvapp backup`.", returncode=2)
        with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder:
            copy = Path(folder) / "backup"
            try:
                with sys.stdin.buffer if file == "-" else Path(file).open("rb") as given, copy.open("wb") as stream:
                    shutil.copyfileobj(given, stream)
                restore(copy)
            except (OSError, BackupError) as error:
                raise CommandError(f"{file}: {getattr(error, 'strerror', error)}", returncode=2) from None
        load_builtin_data()  # any that the backup's release did not have
        self.stdout.write(f"Restored. Users: {User.objects.count()}. Studies: {Study.objects.count()}.")
