import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from catalog.formats.export import CONTENT_TYPES
from catalog.imports.exports import export
from catalog.models import DataImport


class Command(BaseCommand):
    help = "Write everything of one kind to stdout. An export imports back unchanged."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("what", choices=DataImport.What.values)
        parser.add_argument("--format", choices=list(CONTENT_TYPES), default="json", dest="file_format")

    def handle(self, *args: Any, what: str, file_format: str, **options: Any) -> None:
        if file_format == "xlsx" and sys.stdout.isatty():
            raise CommandError(f"A workbook is not text. Send it to a file: > {what}.xlsx", returncode=2)
        sys.stdout.buffer.write(export(what, file_format))
