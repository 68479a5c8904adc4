import json
import sys
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from rest_framework.exceptions import ValidationError

from catalog.formats.text import decode
from sizing.pipeline import compute, describe_errors, resolve, with_downloads


class Command(BaseCommand):
    help = "Run a JSON study with no server. The result goes to stdout, and progress to stderr."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="the study, or - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        self._stage = ""
        try:
            request = _read(file)
            result = compute(with_downloads(request, resolve(request), self._progress), self._progress)
        except ValidationError as error:
            raise CommandError(
                "\n  ".join(["The study is not valid:", *describe_errors(error)]), returncode=2
            ) from None
        self.stdout.write(json.dumps(result, allow_nan=False))

    def _progress(self, stage: str, pct: float) -> None:
        if stage != self._stage:
            self._stage = stage
            self.stderr.write(f"{pct:3.0f}% {stage}", style_func=str)


def _read(file: str) -> Any:
    try:
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        return json.loads(decode(content), object_pairs_hook=_without_repeats)
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}.", returncode=2) from None
    except (ValueError, RecursionError) as error:
        raise CommandError(f"{file} is not valid JSON: {error}.", returncode=2) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise ValueError(f"the key {key!r} appears twice in one object")
    return dict(pairs)
