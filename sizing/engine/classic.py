"""The classic method: the handbook estimate of one inverter filled to its limit, kept to match a hand calculation."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from finance.arrays import Floats
from finance.cashflow import Outlook
from sizing.engine import rules
from sizing.engine.counts import can_wire, wireable_counts
from sizing.engine.design import Batch, Choice, Design, Progress, prices
from sizing.engine.energy import Strings
from sizing.engine.equipment import Inverter, Module
from sizing.engine.options import COLUMN_COUNT, ENERGY_KWH, INVESTMENT, LIFETIME_COST, NPV
from sizing.engine.packing import grid_count
from sizing.engine.problem import Problem, Roof
from sizing.engine.savings import SavingsModel
from sizing.engine.shortlist import Found, Shortlist
from sizing.engine.sunlight import Sunlight
from sizing.engine.wiring import FULL_EFFORT, as_strings, roofs_for, wire

OVERSIZE = 1.05
MODULES_PER_BLOCK = 100
# Energy lost to orientation, in % (Júnior et al., FotoVolt, January 2017, with its slip at 15°, east, corrected).
# Rows: tilt away from the latitude, by 5°. Columns: azimuth away from the equator, by 22.5°.
ORIENTATION_LOSS_PCT = (
    (1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00, 1.00),
    (0.20, 0.28, 0.50, 0.84, 1.25, 1.68, 2.05, 2.31, 2.41),
    (0.00, 0.14, 0.55, 1.18, 1.98, 2.84, 3.63, 4.19, 4.39),
    (0.41, 0.60, 1.14, 2.02, 3.17, 4.47, 5.70, 6.60, 6.94),
    (1.42, 1.64, 2.28, 3.33, 4.80, 6.54, 8.25, 9.54, 10.04),
    (3.02, 3.25, 3.93, 5.11, 6.84, 9.01, 11.24, 12.97, 13.65),
    (5.21, 5.43, 6.09, 7.32, 9.27, 11.85, 14.62, 16.85, 17.75),
)


class Fill(NamedTuple):
    """One module's hand calculation against every inverter. Each array has one value an inverter."""

    verdict: np.ndarray
    module_count: np.ndarray
    strings: np.ndarray
    by_wires: np.ndarray
    by_power: np.ndarray
    least_modules: np.ndarray
    investment: Floats


def level(problem: Problem) -> Problem:
    """The problem as the handbook sees it: every kWh worth the full price, and every year alike."""
    outlook = Outlook(problem.outlook.years, problem.outlook.discount_rate_pct)
    return replace(problem, outlook=outlook, load=None, other_units=())


class Handbook:
    def __init__(self, problem: Problem, modules: Sequence[Module], inverters: Sequence[Inverter]) -> None:
        self.problem, self.modules, self.inverters = problem, modules, inverters
        self.capacity = np.column_stack([grid_count(roof, modules) for roof in problem.roofs])
        self._module_rows = rules.module_table(modules, problem.min_temp_c, problem.max_cell_temp_c)
        self._inverter_rows, self._trackers = rules.inverter_tables(inverters)
        self._inverter_prices = prices(inverters)
        self._suits = np.array([problem.connection.suits(inverter) for inverter in inverters])

    def fill(self, module: int) -> Fill:
        item, units, trackers = self._module_rows[module], self._inverter_rows, self._trackers
        first, tracker_count = units["first_tracker"], units["tracker_count"]
        longest_safe = _floor(np.minimum(units["max_dc_voltage_v"], item["max_voltage_v"]) / item["voc_cold_v"])
        longest = np.minimum(longest_safe.repeat(tracker_count), _floor(trackers["mppt_max_v"] / item["vmp_cold_v"]))
        shortest = np.maximum(-_floor(-trackers["mppt_min_v"] / item["vmp_hot_v"]), 1)
        strings = _floor(np.add.reduceat(trackers["max_current_a"], first) / item["isc_a"])
        by_wires = np.add.reduceat(longest, first) + (strings - tracker_count) * longest[first]
        by_power = _floor(OVERSIZE * _floor(units["ac_power_w"] / item["power_w"]))
        by_area, least_modules = self.capacity[module].sum(), np.add.reduceat(shortest, first)

        limits, costs = self.problem.limits, self.problem.costs
        count = np.minimum(np.minimum(by_wires, by_power), by_area)
        if limits.module_count:
            count = np.full_like(count, limits.module_count)
        equipment = count * self.modules[module].price + self._inverter_prices
        investment = equipment * costs.markup + costs.installation_fixed
        stopped = [
            longest_safe == 0,
            np.logical_or.reduceat(shortest > longest, first),
            (strings < tracker_count) | (count > by_wires),
            (by_power == 0) | (count > by_power),
            (by_area < least_modules) | (count > by_area),
            ~self._suits,
            investment > (np.inf if limits.budget is None else limits.budget) * (1 + rules.SLACK),
        ]
        verdict = np.select(stopped, range(len(rules.RULES)), rules.FEASIBLE)
        return Fill(verdict, count, strings, by_wires, by_power, least_modules, investment)

    def design(self, module: int, inverter: int, sunlight: Sunlight) -> Design:
        """Wired by the detailed method's rules, FDI range aside, if the count allows it."""
        count, order = int(self.fill(module).module_count[inverter]), sunlight.roof_order
        item, unit, capacity = self._module_rows[module], self._inverter_rows[inverter], self.capacity[module]
        windows = rules.string_windows(item, unit, self._trackers, float(self.problem.limits.current_overload_pct))
        counts = wireable_counts(windows, count, count, 1, count)
        layout: tuple[Strings, ...] = ()
        if can_wire(counts, count) and count <= rules.at_most(unit["max_dc_power_w"] / item["power_w"]):
            roofs = roofs_for(counts, capacity[order], sunlight.roof_weights)
            layout = as_strings(wire(counts, roofs, 1, count, FULL_EFFORT), windows, order)
        placed = _best_roofs_first(np.array([count]), capacity[order])[0]
        loose = tuple(Strings(0, 0, int(roof), int(n), 1) for roof, n in zip(order, placed, strict=True) if n)
        chosen = (self.modules[module], self.inverters[inverter])
        return Design(*chosen, layout or loose, tuple(capacity.tolist()), wireable=bool(layout))


def choose(
    savings: SavingsModel,
    sunlight: Sunlight,
    modules: Sequence[Module],
    inverters: Sequence[Inverter],
    progress: Progress,
) -> Choice:
    problem, order = savings.problem, sunlight.roof_order
    handbook = Handbook(problem, modules, inverters)
    kwh_per_w = sunlight.typical_output[order] / 1000
    yearly_savings_per_w = savings.savings(kwh_per_w, np.zeros(len(order))).monthly[:12].sum(axis=0)
    yearly_kwh_per_w = kwh_per_w.sum(axis=1)
    annuity = problem.outlook.present_value(np.ones(problem.outlook.years))

    def screen(index: int) -> Found:
        fill = handbook.fill(index)
        feasible = np.flatnonzero(fill.verdict == rules.FEASIBLE)
        power_w = modules[index].power_w * _best_roofs_first(
            fill.module_count[feasible], handbook.capacity[index, order]
        )
        options = np.zeros((len(feasible), COLUMN_COUNT))
        options[:, INVESTMENT] = options[:, LIFETIME_COST] = fill.investment[feasible]
        options[:, ENERGY_KWH] = power_w @ yearly_kwh_per_w
        options[:, NPV] = annuity * power_w @ yearly_savings_per_w - fill.investment[feasible]
        pairs = np.column_stack([np.full_like(feasible, index), feasible])
        return Found(np.bincount(fill.verdict, minlength=rules.FEASIBLE + 1), pairs, options)

    shortlist = Shortlist(len(inverters))
    for first in range(0, len(modules), MODULES_PER_BLOCK):
        progress("screening", 10 + 75 * first / len(modules))
        counts, pairs, options = zip(*map(screen, range(len(modules))[first : first + MODULES_PER_BLOCK]), strict=True)
        shortlist.add(Found(np.sum(counts, axis=0), np.vstack(pairs), np.vstack(options)))
    designs = [handbook.design(module, inverter, sunlight) for module, inverter in shortlist.pairs().tolist()]
    return Choice(designs, shortlist.found.verdict_counts)


def adequacy_cost(batch: Batch, sunlight: Sunlight) -> Floats:
    """NPV × the handbook's orientation loss, averaged over the roofs by their modules."""
    losses_pct = [orientation_loss_pct(batch.problem.site.latitude, roof) for roof in batch.problem.roofs]
    mean_loss_pct = np.array([np.average(losses_pct, weights=design.modules_by_roof) for design in batch.designs])
    return np.maximum(batch.npv * mean_loss_pct / 100, 0.0)


def orientation_loss_pct(latitude: float, roof: Roof) -> float:
    from_north_deg = abs((roof.azimuth_deg + 180) % 360 - 180)
    from_equator_deg = from_north_deg if latitude <= 0 else 180 - from_north_deg
    row = min(math.floor(abs(abs(latitude) - roof.tilt_deg) / 5 + 0.5), len(ORIENTATION_LOSS_PCT) - 1)
    return ORIENTATION_LOSS_PCT[row][math.floor(from_equator_deg / 22.5 + 0.5)]


def _best_roofs_first(module_counts: np.ndarray, capacity: np.ndarray) -> np.ndarray:
    """[design, roof]"""
    return np.clip(module_counts[:, None] - (np.cumsum(capacity) - capacity), 0, capacity)


def _floor(ratio: Floats) -> np.ndarray:
    return np.floor(ratio + rules.SLACK).astype(np.int64)
