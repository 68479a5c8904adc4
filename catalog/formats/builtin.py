"""The data files that ship in catalog/data."""

import csv
import gzip
import io
from collections.abc import Iterator
from importlib import resources
from typing import Any

Row = dict[str, Any]


def read_table(name: str) -> Iterator[Row]:
    """The rows of a CSV file, with numbers as numbers and blank cells left out."""
    content = (resources.files("catalog") / "data" / name).read_bytes()
    text = (gzip.decompress(content) if name.endswith(".gz") else content).decode()
    for row in csv.DictReader(io.StringIO(text)):
        yield {column: _typed(cell) for column, cell in row.items() if cell}


def _typed(cell: str) -> str | float:
    try:
        return float(cell) if "." in cell else int(cell)
    except ValueError:
        return cell
