"""Charts as the page's script draws them: values and words, with no styling."""

import itertools
from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.dates import MONTHS_3
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from catalog.schema_fields import twelve
from finance.bill import month_labels
from sizing.charts import titled
from sizing.engine.records import Json
from sizing.figures import FIGURES
from sizing.pages.assumptions import month_name


def design_space(study: Any) -> Json:
    by_power = sorted(study.result["equipment"]["inverters"], key=lambda item: item["ac_power_w"])
    inverters = [item["name"] for item in by_power]
    designs = [
        {
            "url": reverse("design", args=[study.pk, design["index"]]),
            "lines": [f"{design[f'{key}_count']} × {design[key]}" for key in ("module", "inverter")],
            "inverter": inverters.index(design["inverter"]),
        }
        for design in study.result["designs"]
    ]
    charts = []
    for chart in map(titled, study.charts):
        x, y = FIGURES[chart["x"]], FIGURES[chart["y"]]
        points = [
            [p["design"], p["x"] * x.scale, p["y"] * y.scale, p["pareto"], f"{x.write(p['x'])} · {y.write(p['y'])}"]
            for p in chart["points"]
        ]
        charts.append({"title": chart["title"], "x": x.heading, "y": y.heading, "points": points})
    return {"inverters": inverters, "designs": designs, "charts": charts}


def _plot(title: str, x: list[Any], y_title: str, series: list[Json], x_title: str = "") -> Json:
    return {"title": title, "x": x, "x_title": x_title, "y_title": y_title, "series": series}


def _series(name: str, values: Any, style: str, tone: str | int) -> Json:
    return {"name": name, "values": [round(float(value), 2) for value in values], "style": style, "tone": tone}


def _running(flows: list[float]) -> list[float]:
    return list(itertools.accumulate(flows))


def _months() -> list[str]:
    return [str(capfirst(name)) for name in MONTHS_3.values()]


def _consumption(result: Json) -> list[Json]:
    load = result["inputs"]["load"]
    if not load:
        return []
    total = np.sum([twelve(unit["monthly_kwh"]) for unit in (load, *load["other_units"])], axis=0)
    return [_series(_("Consumption"), total, "line", "ink")]


def design_plots(result: Json, design: Json) -> Json:
    net, billing, loan = design["cash_flow"]["net"], design["billing"], design["loan"]
    generation = _series(_("Generation"), design["monthly_energy_kwh"], "bar", "sun")
    running = [_series(_("Paid in full"), _running(net), "bar", "sign")]
    if loan:
        running.append(_series(_("With the loan"), _running(loan["net"]), "line", "ink"))
    plots = {
        "energy": _plot(_("Generation and consumption"), _months(), "kWh", [generation, *_consumption(result)]),
        "cash": _plot(_("Cumulative cash flow"), list(range(len(net))), "R$", running, _("Year")),
    }
    if billing:
        before, after = (
            np.sum([u["monthly_totals"] for u in b["units"]], axis=0) for b in (result["billing"], billing)
        )
        totals = [_series(_("Before"), before, "bar", "grey"), _series(_("After"), after, "bar", "leaf")]
        first_year = [month_name(label, "M/y") for label in result["billing"]["months"]]
        plots["bills"] = _plot(_("The first year's bills"), first_year, "R$", totals)
        months = month_labels(result["inputs"]["finance"]["start"], len(billing["credits_kwh"]))
        balance = _series(_("Credit balance"), billing["credits_kwh"], "area", "sun")
        plots["credits"] = _plot(_("Credit balance"), months, "kWh", [balance]) | {"dates": True}
    if loan:
        both = [
            _series(_("Saving"), loan["savings"], "bar", "leaf"),
            _series(_("Instalment"), loan["instalments"], "line", "ink"),
        ]
        plots["loan"] = _plot(
            _("Instalment and saving"), list(range(1, len(loan["savings"]) + 1)), "R$", both, _("Month")
        )
    return plots


def comparison_plots(result: Json, designs: list[Json]) -> Json:
    def of_each(style: str, values: Any) -> list[Json]:
        return [_series("ABCD"[tone], values(design), style, tone) for tone, design in enumerate(designs)]

    energy = of_each("bar", lambda design: design["monthly_energy_kwh"]) + _consumption(result)
    cash = of_each("line", lambda design: _running(design["cash_flow"]["net"]))
    return {
        "energy": _plot(_("Generation and consumption"), _months(), "kWh", energy),
        "cash": _plot(_("Cumulative cash flow"), list(range(len(cash[0]["values"]))), "R$", cash, _("Year")),
    }
