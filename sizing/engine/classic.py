"""The classic method: the handbook estimate of one inverter filled to its limit, kept to match a hand calculation."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from finance.arrays import Floats
from finance.cashflow import Outlook
from sizing.engine import rules
from sizing.engine.counts import can_wire, wireable_counts
from sizing.engine.design import Batch, Choice, Design, Progress, prices
from sizing.engine.energy import Strings
from sizing.engine.equipment import Inverter, Module
from sizing.engine.handbook import Handbook, fill, screen_block
from sizing.engine.packing import grid_count
from sizing.engine.problem import Problem, Roof
from sizing.engine.savings import SavingsModel
from sizing.engine.shortlist import stream
from sizing.engine.sunlight import Sunlight
from sizing.engine.wiring import FULL_EFFORT, as_strings, roofs_for, wire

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


def level(problem: Problem) -> Problem:
    """The problem as the handbook sees it: every kWh worth the full price, and every year alike."""
    outlook = Outlook(problem.outlook.years, problem.outlook.discount_rate_pct)
    return replace(problem, outlook=outlook, load=None, other_units=())


def open_handbook(
    savings: SavingsModel, sunlight: Sunlight, modules: Sequence[Module], inverters: Sequence[Inverter]
) -> Handbook:
    problem, order = savings.problem, sunlight.roof_order
    kwh_per_w = sunlight.typical_output[order] / 1000
    yearly_savings_per_w = savings.savings(kwh_per_w, np.zeros(len(order))).monthly[:12].sum(axis=0)
    return Handbook(
        rules.module_table(modules, problem.min_temp_c, problem.max_cell_temp_c),
        *rules.inverter_tables(inverters),
        module_prices=prices(modules),
        inverter_prices=prices(inverters),
        suits_connection=np.array([problem.connection.suits(inverter) for inverter in inverters]),
        capacity=np.column_stack([grid_count(problem.roofs[roof], modules) for roof in order]),
        kwh_per_w=kwh_per_w.sum(axis=1),
        savings_per_w=yearly_savings_per_w * problem.outlook.present_value(np.ones(problem.outlook.years)),
        markup=float(problem.costs.markup),
        fixed_cost=float(problem.costs.installation_fixed),
        module_count=problem.limits.module_count or 0,
        budget=np.inf if problem.limits.budget is None else float(problem.limits.budget),
    )


def choose(
    savings: SavingsModel,
    sunlight: Sunlight,
    modules: Sequence[Module],
    inverters: Sequence[Inverter],
    progress: Progress,
) -> Choice:
    book, designs = open_handbook(savings, sunlight, modules, inverters), []
    shortlist = stream(screen_block, book, lambda share: progress("screening", 10 + 75 * share))
    for module, inverter in shortlist.pairs().tolist():
        layout, wireable = _layout(savings.problem, sunlight, book, module, inverter)
        capacity = tuple(book.capacity[module, np.argsort(sunlight.roof_order)].tolist())
        designs.append(Design(modules[module], inverters[inverter], layout, capacity, wireable))
    return Choice(designs, shortlist.found.verdict_counts)


def _layout(
    problem: Problem, sunlight: Sunlight, book: Handbook, module: int, inverter: int
) -> tuple[tuple[Strings, ...], bool]:
    """Wired by the detailed method's rules, FDI range aside, if the count allows it."""
    count, order = fill(book, module, inverter).module_count, sunlight.roof_order
    item, unit, capacity = book.modules[module], book.inverters[inverter], book.capacity[module]
    windows = rules.string_windows(item, unit, book.trackers, float(problem.limits.current_overload_pct))
    counts = wireable_counts(windows, count, count, 1, count)
    if can_wire(counts, count) and count <= rules.at_most(unit["max_dc_power_w"] / item["power_w"]):
        roofs = roofs_for(counts, capacity, sunlight.roof_weights)
        if layout := as_strings(wire(counts, roofs, 1, count, FULL_EFFORT), windows, order):
            return layout, True
    placed = np.clip(count - (np.cumsum(capacity) - capacity), 0, capacity)  # the best roofs first
    return tuple(Strings(0, 0, int(roof), int(n), 1) for roof, n in zip(order, placed, strict=True) if n), False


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
