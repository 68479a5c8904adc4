"""A bill check's months, with their names."""

from django.utils.translation import gettext as _

from sizing.engine.records import Json
from sizing.present.assumptions import month_name
from sizing.present.words import BILL_LINES

CLOSE_ENOUGH = 0.01  # of the real bill: taxes and flags move this much from month to month


def named_units(result: Json) -> list[Json]:
    units = [{"name": _("Generating unit") if result["other_units"] else "", "months": _months(result["months"])}]
    for index, (given, unit) in enumerate(zip(result["inputs"]["other_units"], result["other_units"], strict=True)):
        units.append({"name": given["name"] or _("Unit %s") % (index + 1), "months": _months(unit["months"])})
    return units


def _months(months: list[Json]) -> list[Json]:
    return [
        month
        | {
            "name": month_name(month["month"], "F/Y"),
            "lines": [(label, month["lines"][line]) for line, label in BILL_LINES.items() if line in month["lines"]],
            "compared": month.get("billed") is not None,
            "matches": abs(month.get("difference") or 0) <= max(CLOSE_ENOUGH * (month.get("billed") or 0), 0.05),
        }
        for month in months
    ]
