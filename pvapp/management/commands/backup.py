import shutil
import sqlite3
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from pvapp.backup import BackupError, back_up


class Command(BaseCommand):
    help = "Write everything in the database to one file. The server may be running."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="- for standard output")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        target = Path(file).resolve()
        if target == Path(str(settings.DATABASES["default"]["NAME"])).resolve():
            raise CommandError("That is the database itself. Name another file.", returncode=2)
        if file != "-" and target.exists() and not target.is_file():
            raise CommandError(f"{file} is not a plain file. Name one, or - for standard output.", returncode=2)
        try:
            # Beside the target, so that an earlier backup is replaced only by a whole one.
            with tempfile.TemporaryDirectory(dir=settings.DATA_DIR if file == "-" else target.parent) as folder:
                (made := Path(folder) / "backup").touch(mode=0o600)
                back_up(made)
                if file == "-":
                    with made.open("rb") as stream:
                        shutil.copyfileobj(stream, sys.stdout.buffer)
                else:
                    made.replace(target)
                    self.stdout.write(f"Wrote {target}")
        except (BackupError, DatabaseError, sqlite3.Error) as error:
            raise CommandError(f"Nothing was written. {error}", returncode=2) from None
        except OSError as error:
            raise CommandError(f"Cannot write {file} ({error.strerror}).", returncode=2) from None
