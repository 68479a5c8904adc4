"""The kinds of study."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from sizing import battery, bill, charts, grid_tied, microgrid, supply_comparison
from sizing.engine.design import Progress
from sizing.engine.records import Json
from sizing.schemas.base import StudySchema
from sizing.schemas.battery import HybridSchema, OffGridSchema
from sizing.schemas.bill import BillSchema
from sizing.schemas.grid_tied import GridTiedSchema
from sizing.schemas.microgrid import MicrogridSchema
from sizing.schemas.supply import SupplyComparisonSchema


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


def _kind(label: Any, schema: type[StudySchema], steps: Any, example: Json, its_charts: Any = None) -> Kind:
    its_steps: tuple[Any, Any, Any, Any, Any] = (
        steps.resolve,
        steps.compute,
        steps.title,
        steps.summary,
        its_charts or (lambda result: []),
    )
    return Kind(label, schema, example, *its_steps, documents=steps.__name__.replace("sizing.", "sizing.reports."))


KINDS = {
    "grid_tied": _kind(_("Grid-tied system"), GridTiedSchema, grid_tied, grid_tied.EXAMPLE, charts.design_space),
    "hybrid": _kind(_("Hybrid system"), HybridSchema, battery, battery.EXAMPLES["hybrid"]),
    "off_grid": _kind(_("Off-grid system"), OffGridSchema, battery, battery.EXAMPLES["off_grid"]),
    "microgrid": _kind(_("Microgrid"), MicrogridSchema, microgrid, microgrid.EXAMPLE),
    "supply_comparison": _kind(
        _("Solar, diesel or grid"), SupplyComparisonSchema, supply_comparison, supply_comparison.EXAMPLE
    ),
    "bill": _kind(_("Bill check"), BillSchema, bill, bill.EXAMPLE),
}
