"""What documents are made of. Every text is plain. `pdf.py` lays the parts out, and so do the templates in `parts/`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sizing.engine.records import Json
from sizing.reports.sketch import Sketch

Pairs = Sequence[tuple[Any, Any]]


class Part:
    @property
    def template(self) -> str:
        return f"document/{type(self).__name__.lower()}.html"


@dataclass(frozen=True)
class Text(Part):
    text: Any
    tone: str = "plain"  # or hint, or warning


@dataclass(frozen=True)
class Facts(Part):
    """A few figures, side by side."""

    pairs: Pairs


@dataclass(frozen=True)
class Lines(Part):
    """Labels and values, one under another."""

    pairs: Pairs
    title: Any = ""


@dataclass(frozen=True)
class Table(Part):
    headings: Sequence[Any]
    rows: Sequence[Sequence[Any]]
    title: Any = ""
    total: Sequence[Any] = ()
    text_columns: int = 1  # the first ones; the rest are figures
    folded: bool = False  # on a page


@dataclass(frozen=True)
class Chart(Part):
    plot: Json  # as sizing.pages.plots.plot makes it
    height: float = 165


@dataclass(frozen=True)
class Picture(Part):
    draw: Callable[[float], Sketch]  # given the width that there is
    caption: Any = ""
    title: Any = ""
    wide: bool = False  # too detailed to shrink to a phone, so it scrolls


@dataclass(frozen=True)
class Pair(Part):
    """Side by side where there is room."""

    left: Sequence[Part]
    right: Sequence[Part]


@dataclass(frozen=True)
class Signatures(Part):
    """On paper only."""

    names: Sequence[Sequence[Any]]  # the lines under each


@dataclass(frozen=True)
class Section:
    title: Any
    parts: Sequence[Part]
    key: str = ""  # its anchor on a page


@dataclass(frozen=True)
class Document:
    title: Any
    company: Any
    sections: Sequence[Section]
    about: Pairs = ()  # who it is for, where and when
    answers: Sequence[tuple[Any, Any, Any]] = ()  # the headline figures: a question, its answer and a remark
    stamp: Any = ""  # on every page
