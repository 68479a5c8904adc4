"""The kinds of study."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from sizing import bill, charts, grid_tied
from sizing.engine.design import Progress
from sizing.engine.records import Json
from sizing.schemas.base import StudySchema
from sizing.schemas.bill import BillSchema
from sizing.schemas.grid_tied import GridTiedSchema


@dataclass(frozen=True)
class Kind:
    label: Any
    schema: type[StudySchema]
    example: Json
    resolve: Callable[[Json], Json]
    compute: Callable[[Json, Progress], Json]
    title: Callable[[Json], str]
    summary: Callable[[Json], Json]
    charts: Callable[[Json], list[Json]]


def _kind(label: Any, schema: type[StudySchema], steps: Any, its_charts: Callable[[Json], list[Json]]) -> Kind:
    return Kind(label, schema, steps.EXAMPLE, steps.resolve, steps.compute, steps.title, steps.summary, its_charts)


KINDS = {
    "grid_tied": _kind(_("Grid-tied system"), GridTiedSchema, grid_tied, charts.design_space),
    "bill": _kind(_("Bill check"), BillSchema, bill, lambda result: []),
}
