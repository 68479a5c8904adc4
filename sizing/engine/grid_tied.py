"""The grid-tied study: from a problem and its equipment to ranked designs."""

from collections.abc import Sequence

import numpy as np

from finance.bill import month_labels
from finance.cashflow import by_year
from finance.risk import energy_uncertainty_pct
from finance.rules import final_rule_year
from sizing.engine import classic, detailed
from sizing.engine.appraisal import appraise, bill_summary
from sizing.engine.design import Batch, Choice, Progress
from sizing.engine.equipment import Inverter, Module
from sizing.engine.problem import Problem
from sizing.engine.records import Json, notice, rounded
from sizing.engine.rules import FEASIBLE, RULES
from sizing.engine.savings import SavingsModel
from sizing.engine.sunlight import Sunlight

# Each recommendation's field, and whether more is better.
RECOMMENDATIONS = {
    "highest_npv": ("npv", True),
    "quickest_payback": ("payback_years", False),
    "lowest_price": ("investment", False),
    "most_energy": ("annual_energy_kwh", True),
}
# Design warnings that the study repeats, because they bear on reading the list as a whole.
REPEATED_WARNINGS = {"not_wireable": "some_not_wireable", "mini_generation": "some_mini_generation"}


def size(problem: Problem, modules: Sequence[Module], inverters: Sequence[Inverter], progress: Progress) -> Json:
    progress("climate", 2)
    is_classic = problem.method == "classic"
    method = classic if is_classic else detailed
    sunlight = Sunlight.of(problem)
    sun = sunlight.model.weather.sun
    savings = SavingsModel(classic.level(problem) if is_classic else problem, sun)

    choice = Choice([], np.zeros(FEASIBLE + 1, dtype=np.int64))
    if modules and inverters:
        progress("preparing", 5)
        choice = method.choose(savings, sunlight, modules, inverters, progress)
    designs = []
    if choice.designs:
        progress("pricing", 85)
        batch = Batch(choice.designs, sunlight.model, savings)
        designs = appraise(batch, sun, method.adequacy_cost(batch, sunlight))
        designs.sort(key=lambda design: (-design["npv"], design["investment"], design["module"], design["inverter"]))

    search = _search(choice.verdict_counts)
    return {
        "search": search,
        "recommendations": _recommendations(designs),
        "designs": [{"index": index} | design for index, design in enumerate(designs)],
        "sunlight": _sunlight(problem, sunlight),
        "billing": billing_before(savings),
        "warnings": _warnings(problem, search, designs),
    }


def _search(verdict_counts: np.ndarray) -> Json:
    rejected = dict(zip(RULES, verdict_counts.tolist(), strict=False))
    # The pairs that got furthest passed every earlier rule, so relaxing the last one is what lets them through.
    furthest = next((rule for rule in reversed(RULES) if rejected[rule]), None)
    return {
        "pairs": int(verdict_counts.sum()),
        "feasible_pairs": int(verdict_counts[FEASIBLE]),
        "rejected": rejected,
        "rule_to_relax": None if verdict_counts[FEASIBLE] else furthest,
    }


def _recommendations(designs: list[Json]) -> Json:
    """Indexes into the designs. One that cannot be wired is never recommended."""
    picks = {}
    for name, (field, more_is_better) in RECOMMENDATIONS.items():
        sign = -1 if more_is_better else 1
        ranked = [(sign * d[field], i) for i, d in enumerate(designs) if d["wireable"] and d[field] is not None]
        picks[name] = min(ranked)[1] if ranked else None
    return picks


def _sunlight(problem: Problem, sunlight: Sunlight) -> Json:
    tilt_deg, azimuth_deg = sunlight.best_orientation
    return {
        "plane_kwh_m2_day": [rounded(sunlight.plane_kwh_m2_day(roof), 3) for roof in range(len(problem.roofs))],
        "best_tilt_deg": tilt_deg,
        "best_azimuth_deg": azimuth_deg,
        "energy_uncertainty_pct": rounded(energy_uncertainty_pct(problem.climate_uncertainty_pct), 1),
    }


def billing_before(savings: SavingsModel) -> Json | None:
    problem, tariff = savings.problem, savings.problem.account.tariff
    if problem.load is None:
        return None
    yearly = sum(by_year(bills.total)[0] for bills in savings.bills_before) * problem.outlook.tariff_index
    return {
        "months": month_labels(problem.start, 12),
        "units": [bill_summary(bills, 0) for bills in savings.bills_before],
        "yearly_totals": rounded(yearly),
        "minimum_kwh": problem.account.minimum_kwh,
        "final_rule_year": final_rule_year(tariff.regime, tariff.early_request),
    }


def _warnings(problem: Problem, search: Json, designs: list[Json]) -> list[Json]:
    if not search["pairs"]:
        return [notice("no_equipment")]
    if not designs:
        return [notice("no_feasible_design", rule=search["rule_to_relax"])]
    warnings = []
    for code, study_code in REPEATED_WARNINGS.items():
        if count := sum(any(warning["code"] == code for warning in design["warnings"]) for design in designs):
            warnings.append(notice(study_code, count=count))
    if designs[0]["npv"] < 0:
        warnings.append(notice("nothing_pays"))
    if problem.method == "classic" and problem.load and designs[0]["annual_energy_kwh"] > sum(problem.load.monthly_kwh):
        warnings.append(notice("classic_ignores_consumption"))
    return warnings
