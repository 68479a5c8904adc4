"""Why one pair passes or fails, rule by rule, with the numbers."""

import math

import numpy as np

from sizing.engine import classic, handbook, rules
from sizing.engine.counts import holds
from sizing.engine.equipment import Inverter, Module
from sizing.engine.grid_tied import size
from sizing.engine.packing import grid_count
from sizing.engine.pair import cheapest_that_fits, pair_counts
from sizing.engine.problem import Problem
from sizing.engine.records import Json, rounded
from sizing.engine.savings import SavingsModel
from sizing.engine.sunlight import Sunlight
from sizing.engine.tables import Tables


def explain(problem: Problem, module: Module, inverter: Inverter) -> Json:
    """The verdict is the search's own, run on this pair alone. The checks stop at the rule that fails."""
    result = size(problem, [module], [inverter], lambda stage, pct: None)
    failed = result["search"]["rule_to_relax"]
    figures = _figures(problem, module, inverter)
    reached = rules.RULES[: rules.RULES.index(failed) + 1] if failed else rules.RULES
    return {
        "rejected_by": failed,
        "checks": [{"rule": rule, "passed": rule != failed, "figures": figures[rule]} for rule in reached],
        "design": result["designs"][0] if result["designs"] else None,
    }


def _figures(problem: Problem, module: Module, inverter: Inverter) -> dict[str, Json]:
    limits = problem.limits
    (item,) = rules.module_table([module], problem.min_temp_c, problem.max_cell_temp_c).view(np.recarray)
    units, trackers = rules.inverter_tables([inverter])
    (unit,) = units.view(np.recarray)
    windows = rules.string_windows(item, unit, trackers, float(limits.current_overload_pct))
    distinct = dict(zip(inverter.trackers, windows.tolist(), strict=True))
    figures: dict[str, Json] = {
        "voc_cold": {
            "min_temp_c": problem.min_temp_c,
            "voc_cold_v": rounded(item["voc_cold_v"]),
            "max_voltage_v": min(inverter.max_dc_voltage_v, module.max_system_voltage_v or math.inf),
            "longest": rules.longest_safe_string(item, unit),
        },
        "mppt_window": {
            "vmp_hot_v": rounded(item["vmp_hot_v"]),
            "vmp_cold_v": rounded(item["vmp_cold_v"]),
            "trackers": [
                {"mppt_min_v": t.mppt_min_v, "mppt_max_v": t.mppt_max_v, "shortest": shortest, "longest": longest}
                for t, (shortest, longest, _) in distinct.items()
            ],
        },
        "current": {
            "isc_a": module.isc_a,
            "imp_a": rounded(module.working_current_a),
            "trackers": [
                {"max_current_a": t.max_current_a, "max_short_circuit_a": t.short_circuit_limit_a, "strings": strings}
                for t, (_, _, strings) in distinct.items()
            ],
        },
        "connection": {
            "inverter_phases": inverter.phases,
            "inverter_voltage_v": inverter.ac_voltage_v,
            "phases": problem.connection.phases,
            "voltage_v": problem.connection.voltage_v,
        },
    }
    by_method = _classic_figures if problem.method == "classic" else _detailed_figures
    return figures | by_method(problem, module, inverter)


def _detailed_figures(problem: Problem, module: Module, inverter: Inverter) -> dict[str, Json]:
    limits, sunlight = problem.limits, Sunlight.of(problem)
    tables = Tables(SavingsModel(problem, sunlight.model.weather.sun), sunlight, [module], [inverter])
    screen = tables.screen(slice(1))
    counts = pair_counts(screen, 0, 0, screen.overload_pct)
    item, unit = (rows.view(np.recarray)[0] for rows in (screen.modules, screen.inverters))
    fewest, most = rules.modules_per_inverter(item, unit, screen.fdi_min, screen.fdi_max)
    wireable = [count for count in range(fewest, counts.most + 1) if holds(counts.from_tracker, 0, count)]
    return {
        "fdi": {"fdi_min": limits.fdi_min, "fdi_max": limits.fdi_max, "fewest": fewest, "most": most}
        | {"wireable": wireable},
        "area": {"capacity": tables.capacity[0].tolist(), "needed": limits.module_count or min(wireable, default=0)},
        "budget": {"budget": limits.budget, "investment": rounded(cheapest_that_fits(screen, 0, 0, counts))},
    }


def _classic_figures(problem: Problem, module: Module, inverter: Inverter) -> dict[str, Json]:
    sunlight = Sunlight.of(problem)
    savings = SavingsModel(classic.level(problem), sunlight.model.weather.sun)
    fill = handbook.fill(classic.open_handbook(savings, sunlight, [module], [inverter]), 0, 0)
    return {
        "current": {
            "isc_a": module.isc_a,
            "total_current_a": rounded(sum(tracker.max_current_a for tracker in inverter.trackers)),
            "strings": fill.strings,
            "tracker_count": len(inverter.trackers),
        },
        "fdi": {"by_power": fill.by_power, "by_wires": fill.by_wires},
        "area": {
            "capacity": [int(grid_count(roof, [module])[0]) for roof in problem.roofs],
            "needed": max(fill.least_modules, problem.limits.module_count or 0),
        },
        "budget": {"budget": problem.limits.budget, "investment": rounded(fill.investment)},
    }
