"""What a reader has to say about a file. Its texts are marked for translation here, and translated when shown."""

from dataclasses import dataclass, field, replace
from typing import Any


def _(text: str) -> str:
    return text


@dataclass(frozen=True)
class Place:
    file: str = ""
    row: int | None = None
    column: str = ""


@dataclass(frozen=True)
class Problem:
    place: Place
    text: str
    params: dict[str, Any] = field(default_factory=dict)


class FormatError(Exception):
    """The file, or one record of it, cannot be used."""

    def __init__(self, place: Place, text: str, /, **params: Any) -> None:
        super().__init__(text % params)
        self.problem = Problem(place, text, params)


@dataclass
class Record:
    """One item's values by field name. Fields that the file leaves blank are absent."""

    place: Place
    values: dict[str, Any]
    headings: dict[str, str] = field(default_factory=dict)  # each field's column, as the file names it

    def at(self, name: str) -> Place:
        return replace(self.place, column=self.headings.get(name, ""))


@dataclass
class Findings:
    records: list[Record] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    # A publisher's list is not the user's to correct, so its bad rows are left out instead of stopping the import.
    published: bool = False

    def note(self, place: Place, text: str, /, **params: Any) -> None:
        self.notes.append(Problem(place, text, params))
