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
    documents: str  # the module with its `BUILDERS`


def _kind(label: Any, schema: type[StudySchema], steps: Any, its_charts: Callable[[Json], list[Json]]) -> Kind:
    documents = steps.__name__.replace("sizing.", "sizing.reports.")
    its_steps = (steps.resolve, steps.compute, steps.title, steps.summary)
    return Kind(label, schema, steps.EXAMPLE, *its_steps, its_charts, documents)


KINDS = {
    "grid_tied": _kind(_("Grid-tied system"), GridTiedSchema, grid_tied, charts.design_space),
    "bill": _kind(_("Bill check"), BillSchema, bill, lambda result: []),
}
