"""Sections and sheets that every kind of study builds the same way."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from rest_framework import serializers

from finance.arrays import Floats
from sizing.engine.records import Json
from sizing.engine.year import CLOCK_HOUR, DAY_OF_HOUR, MONTH_OF_DAY, MONTH_OF_HOUR
from sizing.figures import Figure
from sizing.kinds import KINDS
from sizing.notices import FOR_CUSTOMERS, NOTES, message
from sizing.pages.assumptions import Assumptions
from sizing.reports.dossier import Dossier
from sizing.reports.parts import Document, Lines, Pair, Part, Section, Signatures, Text
from sizing.reports.sheets import GENERAL, MONEY, PERCENT, Cell, Heading, Sheet, decimals, table


def cautions(warnings: list[Json]) -> list[Part]:
    """Those that a customer must not miss."""
    shown = [warning for warning in warnings if warning["code"] in FOR_CUSTOMERS and warning["code"] not in NOTES]
    return [Text(message(warning), "warning") for warning in shown]


def assumptions_section(dossier: Dossier, groups: Assumptions, *remarks: Any) -> Section:
    notes = [message(w) for w in dossier.result["warnings"] if w["code"] in FOR_CUSTOMERS and w["code"] in NOTES]
    credit = [_("Towns: GeoNames (CC BY 4.0).")] if dossier.result.get("place", {}).get("town") else []
    first, *rest = (Lines(lines, title) for title, lines in groups)
    side_by_side = len(rest) == 2 and all(len(lines.pairs) < 25 for lines in rest)
    parts = [first, *([Pair(rest[:1], rest[1:])] if side_by_side else rest)]
    remark = Text(" ".join(map(str, (*remarks, *notes, *credit))), "hint")
    return Section(_("Assumptions and data sources"), [*parts, remark], "assumptions")


def terms_section(dossier: Dossier) -> Section:
    texts = [text for text in (dossier.handover["proposal"]["notes"], dossier.company.terms) if text]
    sides = [(dossier.company.name, _("Supplier")), (dossier.customer, _("Customer"))]
    paragraphs = [Text(line) for text in texts for line in text.splitlines() if line.strip()]
    return Section(_("Terms") if texts else "", [*paragraphs, Signatures(sides)], "terms")


def nothing_fits(dossier: Dossier) -> Document:
    reasons = [Text(message(w), "warning") for w in dossier.result["warnings"] if w["code"].startswith("no_")]
    return Document(_("Nothing fits"), dossier.company, [Section("", reasons)], dossier.about(offer=False))


def summary_sheet(dossier: Dossier, rows: Sequence[Sequence[Any]], warnings: list[Json]) -> Sheet:
    notes = [[], Heading([_("Warnings and notes")]), *([message(warning)] for warning in warnings)] if warnings else []
    return Sheet(
        _("Summary"), [Heading([KINDS[dossier.result["kind"]].label, ""]), *dossier.about(False), *rows, *notes]
    )


def inputs_sheet(dossier: Dossier) -> Sheet:
    """Every input in use, defaults included, with its name in the API."""
    inputs = {name: value for name, value in dossier.inputs.items() if name != "kind"}
    inputs |= {name: values for name, values in dossier.handover.items() if name in inputs}
    columns = [(heading, GENERAL) for heading in (_("Input"), _("Value"), _("Unit"), _("Name in the API"))]
    return table(_("Inputs"), columns, _input_rows(KINDS[dossier.result["kind"]].schema(), inputs, ""))


def _input_rows(declared: Any, value: Any, path: str) -> Iterator[tuple[Any, ...]]:
    if isinstance(declared, serializers.ListSerializer):
        for index, item in enumerate(value):
            yield from _input_rows(declared.child, item, f"{path}[{index}]")
    elif isinstance(declared, serializers.Serializer):
        for name, inner in declared.fields.items():
            if value.get(name) not in (None, "", []):
                yield from _input_rows(inner, value[name], f"{path}.{name}".lstrip("."))
    else:
        label, unit = str(declared.label), next((v.unit for v in declared.validators if hasattr(v, "unit")), "")
        for index, each in enumerate(value if isinstance(value, list) else [value]):
            shown = each["name"] if isinstance(each, dict) else getattr(declared, "choices", {}).get(each, each)
            yield label[:1].upper() + label[1:], _plain(shown), unit, path + f"[{index}]" * isinstance(value, list)


def _figure_cell(design: Json, name: str, figure: Figure) -> Cell:
    return Cell(None if design[name] is None else round(design[name] * figure.scale, 6), decimals(figure.decimals))


def figure_rows(design: Json, figures: dict[str, Figure]) -> list[list[Any]]:
    return [[figure.heading, _figure_cell(design, name, figure)] for name, figure in figures.items()]


def designs_sheet(designs: list[Json], named: dict[str, Any], figures: dict[str, Figure]) -> Sheet:
    """`named` has the headings of the fields that are not figures."""
    rows = [
        [*(_plain(design[name]) for name in named), *(_figure_cell(design, *figure) for figure in figures.items())]
        for design in designs
    ]
    return Sheet(_("Designs"), [Heading([*named.values(), *(figure.heading for figure in figures.values())]), *rows])


def _plain(value: Any) -> Any:
    return (_("Yes") if value else _("No")) if isinstance(value, bool) else value


def hourly_sheet(columns: dict[str, Floats]) -> Sheet:
    """Of one or more years of 8,760 hours. An hour is named by its start, on the site's standard clock."""
    years = len(next(iter(columns.values()))) // 8760
    day = DAY_OF_HOUR - np.searchsorted(MONTH_OF_DAY, MONTH_OF_HOUR) + 1
    clock = {_("Year"): np.arange(1, years + 1).repeat(8760)} if years > 1 else {}
    clock |= {
        name: np.tile(values, years)
        for name, values in ((_("Month"), MONTH_OF_HOUR + 1), (_("Day"), day), (_("Hour"), CLOCK_HOUR))
    }
    values = [column.tolist() for column in clock.values()] + [(c.round(5) + 0.0).tolist() for c in columns.values()]
    return Sheet(_("Hourly series"), [Heading([*clock, *columns]), *zip(*values, strict=True)])


def loan_sheets(design: Json) -> list[Sheet]:
    if not design["loan"]:
        return []
    months = zip(itertools.count(1), design["loan"]["instalments"], design["loan"]["savings"])
    return [table(_("Financing"), [(_("Month"), GENERAL), (_("Instalment"), MONEY), (_("Saving"), MONEY)], months)]


def design_cash_flow(design: Json, rate_pct: float) -> Sheet:
    flow = design["cash_flow"]
    investment = [design["investment"]] + [0] * (len(flow["net"]) - 1)
    costs = [(_("Investment"), investment), (_("Maintenance"), flow["maintenance"])]
    gains = [(_("Saving"), flow["savings"])] if any(flow["savings"]) else []
    return cash_flow_sheet(rate_pct, gains, [*costs, (_("Replacements"), flow["replacements"])], design)


def cash_flow_sheet(
    rate_pct: float,
    gains: Sequence[tuple[Any, Sequence[float]]],
    costs: Sequence[tuple[Any, Sequence[float]]],
    figures: Json,
) -> Sheet:
    """Columns run from year 0. `figures` has the stored `npv`, and `irr_pct` where there are gains."""
    columns, first = [*gains, *costs], 6
    net = chr(ord("B") + len(columns))
    last, total, rows = first + len(columns[0][1]) - 1, 0.0, []
    signs = "+" * len(gains) + "-" * len(costs)
    for year, amounts in enumerate(zip(*(values for _label, values in columns), strict=True)):
        row = first + year
        value = sum(amounts[: len(gains)]) - sum(amounts[len(gains) :])
        total += value
        terms = "".join(f"{sign}{chr(ord('B') + column)}{row}" for column, sign in enumerate(signs))
        live = [
            Cell(value, MONEY, f"={terms.lstrip('+')}"),
            Cell(total, MONEY, f"=SUM({net}${first}:{net}{row})"),
            Cell(value / (1 + rate_pct / 100) ** year, MONEY, f"={net}{row}/(1+$B$1)^A{row}"),
        ]
        rows.append([year, *(Cell(amount, MONEY) for amount in amounts), *live])

    irr = None if figures.get("irr_pct") is None else figures["irr_pct"] / 100
    # A late replacement gives the flow a second root, so the search starts from the right one.
    irr_formula = f'=IFERROR(IRR({net}{first}:{net}{last},{round(irr or 0.1, 3)}),"—")'
    head: list[list[Any]] = [
        [_("Discount rate a year"), Cell(rate_pct / 100, PERCENT, editable=True)],
        [_("NPV"), Cell(figures["npv"], MONEY, f"={net}{first}+NPV(B1,{net}{first + 1}:{net}{last})")],
        [_("IRR"), Cell(irr, PERCENT, irr_formula)] if gains else [],
        [_("These are formulas: change the rate or any amount, and they follow.")],
        Heading([_("Year"), *(label for label, _values in columns), _("Net"), _("Cumulative"), _("Present value")]),
    ]
    return Sheet(_("Cash flow"), [*head, *rows])
