"""The screen: every pair, and each wireable count of it, judged on tables rather than hour by hour."""

from typing import NamedTuple

import numpy as np

from finance.arrays import Floats
from sizing.engine.counts import Counts, can_string, can_wire, one_inverter_works, string_length, wireable_counts
from sizing.engine.jit import compiled, compiled_leaf
from sizing.engine.rules import (
    AREA,
    BUDGET,
    CONNECTION,
    CURRENT,
    FDI,
    FEASIBLE,
    MPPT_WINDOW,
    SLACK,
    VOC_COLD,
    modules_per_inverter,
    single_string_verdict,
    string_windows,
)
from sizing.engine.wiring import FULL_EFFORT, LIGHT_EFFORT, Roofs, roofs_for, wire

MAX_MODULES = 10_000  # about 6 MWp, well past the 3 MW limit of distributed generation
# The columns of a table of options, whose rows are kept best first.
NPV, ENERGY_KWH, INVESTMENT, LIFETIME_COST, INVERTER_COUNT, MODULE_COUNT, OVERLOAD_PCT, COLUMN_COUNT = range(8)
# The columns of a table of costs, for one item with its share of the installation.
PURCHASE, LIFETIME = range(2)
_OPTIONS_PER_ROUND = 12


class Screen(NamedTuple):
    """Everything that the screen reads. Roofs are best first; lifetime amounts are present values."""

    modules: np.ndarray
    inverters: np.ndarray
    trackers: np.ndarray
    module_costs: Floats
    inverter_costs: Floats
    fixed_costs: Floats
    efficiency: Floats  # [inverter]
    suits_connection: np.ndarray  # [inverter]
    capacity: np.ndarray  # [module, roof]
    roof_weights: np.ndarray
    yields: Floats  # [module, roof, step]: kWh a year per watt, before the inverter's nominal efficiency
    first_ratio: float  # the steps are of FDI over that efficiency
    ratio_step: float
    kept_under_overload: Floats  # [roof, step], for current limits from 0 to 1 sun
    energy_kwh: Floats
    lifetime_savings: Floats  # at each of those energies
    free_demand_w: float  # inverter power above this pays TUSDg
    demand_cost_per_w: float
    fdi_min: float
    fdi_max: float
    max_inverters: int
    module_count: int  # 0 when free
    budget: float
    overload_pct: float


@compiled
def screen_block(screen: Screen) -> tuple[np.ndarray, Floats]:
    """Each pair's verdict and its best option, as [module, inverter]."""
    verdicts = np.empty((len(screen.modules), len(screen.inverters)), dtype=np.int64)
    best = np.empty((len(screen.modules), len(screen.inverters), COLUMN_COUNT))
    for module in range(len(screen.modules)):
        for inverter in range(len(screen.inverters)):
            verdicts[module, inverter] = solve_pair(screen, module, inverter, best[module, inverter].reshape(1, -1))
    return verdicts, best


@compiled
def solve_pair(screen: Screen, module: int, inverter: int, best: Floats) -> int:
    """Return the pair's verdict, and fill `best` with its best options. An unused row has an NPV of -inf."""
    _clear(best)
    item, unit = screen.modules[module], screen.inverters[inverter]
    windows = string_windows(item, unit, screen.trackers, screen.overload_pct)
    verdict = single_string_verdict(item, unit, windows)
    if verdict == VOC_COLD or (verdict != FEASIBLE and screen.module_count == 0):
        return verdict

    counts = pair_counts(screen, module, inverter, screen.overload_pct)
    if screen.module_count > 0 and not can_wire(counts, screen.module_count):
        if can_string(windows, screen.module_count, screen.max_inverters, True):
            return FDI
        return CURRENT if can_string(windows, screen.module_count, screen.max_inverters, False) else MPPT_WINDOW
    if not one_inverter_works(counts):
        return FDI

    if screen.suits_connection[inverter]:
        if screen.overload_pct > 0:  # allowing an overload must not hide the layouts that need none
            _keep_best(screen, module, inverter, pair_counts(screen, module, inverter, 0.0), 0.0, best)
        _keep_best(screen, module, inverter, counts, screen.overload_pct, best)
        if best[0, NPV] > -np.inf:
            return FEASIBLE
    if cheapest_that_fits(screen, module, inverter, counts) == np.inf:
        return AREA
    return BUDGET if screen.suits_connection[inverter] else CONNECTION


@compiled
def pair_counts(screen: Screen, module: int, inverter: int, overload_pct: float) -> Counts:
    item, unit = screen.modules[module], screen.inverters[inverter]
    fewest, most = modules_per_inverter(item, unit, screen.fdi_min, screen.fdi_max)
    max_modules = screen.module_count if screen.module_count > 0 else min(screen.capacity[module].sum(), MAX_MODULES)
    windows = string_windows(item, unit, screen.trackers, overload_pct)
    return wireable_counts(windows, fewest, most, screen.max_inverters, max_modules)


@compiled
def cheapest_that_fits(screen: Screen, module: int, inverter: int, counts: Counts) -> float:
    """The investment in the smallest design that the roofs hold, or inf."""
    roofs = roofs_for(counts, screen.capacity[module], screen.roof_weights)
    # If several inverters fit, so does one of them alone; only a fixed count needs more.
    most_inverters = len(counts.on_inverters) - 1 if screen.module_count > 0 else min(1, len(counts.on_inverters) - 1)
    for inverter_count in range(1, most_inverters + 1):
        for count in range(screen.module_count, counts.on_inverters.shape[1]):
            if (
                counts.on_inverters[inverter_count, count]
                and wire(counts, roofs, inverter_count, count, FULL_EFFORT).size
            ):
                return _cost(screen, module, inverter, inverter_count, count, PURCHASE)
    return np.inf


@compiled
def wire_option(screen: Screen, counts: Counts, roofs: Roofs, option: Floats) -> np.ndarray:
    # Where feasibility hangs on the answer, look hard; elsewhere a miss only costs the next-best count.
    decisive = screen.module_count > 0 or option[INVERTER_COUNT] == 1
    effort = FULL_EFFORT if decisive else LIGHT_EFFORT * (1 + int(option[INVERTER_COUNT]) // 4)
    return wire(counts, roofs, int(option[INVERTER_COUNT]), int(option[MODULE_COUNT]), effort)


@compiled
def _keep_best(screen: Screen, module: int, inverter: int, counts: Counts, overload_pct: float, best: Floats) -> None:
    """Rank the counts by their best case, then wire them in that order until none can beat those kept."""
    roofs = roofs_for(counts, screen.capacity[module], screen.roof_weights)
    if len(roofs.capacity) == 1 and overload_pct == 0:  # then every count reaches its best case
        _rank_counts(screen, module, inverter, counts, roofs, np.inf, best)
        return
    options = np.empty((_OPTIONS_PER_ROUND, COLUMN_COUNT))
    ceiling = np.inf
    while True:
        _clear(options)
        _rank_counts(screen, module, inverter, counts, roofs, ceiling, options)
        for option in options:
            if option[NPV] <= best[-1, NPV]:
                return
            ceiling = option[NPV]
            layout = wire_option(screen, counts, roofs, option)
            if layout.size:
                option[OVERLOAD_PCT] = overload_pct
                _value(screen, _layout_energy_kwh(screen, module, inverter, counts, layout), option)
                _insert(best, option)


@compiled
def _rank_counts(
    screen: Screen, module: int, inverter: int, counts: Counts, roofs: Roofs, ceiling: float, best: Floats
) -> None:
    """Keep the options under the ceiling, as if the inverters shared the best free places evenly."""
    option = np.zeros(COLUMN_COUNT)
    power_w, efficiency = screen.modules[module].power_w, screen.efficiency[inverter]
    most_savings = screen.lifetime_savings.max()
    for inverter_count in range(1, len(counts.on_inverters)):
        ac_power_w = inverter_count * screen.inverters[inverter].ac_power_w
        demand_cost = max(0.0, ac_power_w - screen.free_demand_w) * screen.demand_cost_per_w
        first = max(inverter_count * counts.fewest, screen.module_count)
        for count in range(first, min(inverter_count * counts.most + 1, counts.on_inverters.shape[1])):
            if not counts.on_inverters[inverter_count, count]:
                continue
            option[INVESTMENT] = _cost(screen, module, inverter, inverter_count, count, PURCHASE)
            option[LIFETIME_COST] = _cost(screen, module, inverter, inverter_count, count, LIFETIME) + demand_cost
            if option[INVESTMENT] > screen.budget * (1 + SLACK) or most_savings - option[LIFETIME_COST] < best[-1, NPV]:
                break
            step = (ac_power_w / (count * power_w * efficiency) - screen.first_ratio) / screen.ratio_step
            left, energy_kwh = count, 0.0
            for roof in range(len(roofs.capacity)):
                placed = min(left, roofs.fillable[roofs.capacity[roof]])
                energy_kwh += placed * power_w * efficiency * _at_step(screen.yields[module, roof], step)
                left -= placed
            if left > 0:
                break
            option[INVERTER_COUNT], option[MODULE_COUNT] = inverter_count, count
            _value(screen, energy_kwh, option)
            if option[NPV] < ceiling:
                _insert(best, option)


@compiled_leaf
def _layout_energy_kwh(screen: Screen, module: int, inverter: int, counts: Counts, layout: np.ndarray) -> float:
    item, unit, efficiency = screen.modules[module], screen.inverters[inverter], screen.efficiency[inverter]
    energy_kwh = 0.0
    for first in range(0, layout.shape[1], unit.tracker_count):
        dc_power_w = layout[0, first : first + unit.tracker_count].sum() * item.power_w
        step = (unit.ac_power_w / (dc_power_w * efficiency) - screen.first_ratio) / screen.ratio_step
        for tracker in range(unit.tracker_count):
            load, roof = layout[0, first + tracker], layout[1, first + tracker]
            if load > 0:
                strings = load // string_length(counts.windows, tracker, load)
                limit_suns = screen.trackers[unit.first_tracker + tracker].max_current_a / (strings * item.imp_a)
                kept = screen.kept_under_overload[roof]
                share = _at_step(kept, limit_suns * (len(kept) - 1)) if limit_suns < 1 - SLACK else 1.0
                energy_kwh += load * item.power_w * efficiency * share * _at_step(screen.yields[module, roof], step)
    return energy_kwh


@compiled_leaf
def _cost(screen: Screen, module: int, inverter: int, inverter_count: int, module_count: int, kind: int) -> float:
    equipment = (
        module_count * screen.module_costs[module, kind] + inverter_count * screen.inverter_costs[inverter, kind]
    )
    return equipment + screen.fixed_costs[kind]


@compiled_leaf
def _value(screen: Screen, energy_kwh: float, option: Floats) -> None:
    nodes = screen.energy_kwh
    node = min(max(int(np.searchsorted(nodes, energy_kwh)), 1), len(nodes) - 1)
    step = node - (nodes[node] - energy_kwh) / (nodes[node] - nodes[node - 1])
    # A hair against larger designs, so that no two options tie and the smaller of equals wins.
    tie_break = 1e-6 * (option[MODULE_COUNT] + np.pi * option[INVERTER_COUNT])
    option[ENERGY_KWH] = energy_kwh
    option[NPV] = _at_step(screen.lifetime_savings, step) - option[LIFETIME_COST] - tie_break


@compiled_leaf
def _at_step(table: Floats, step: float) -> float:
    below = min(max(int(step), 0), len(table) - 2)
    return table[below] + (step - below) * (table[below + 1] - table[below])


@compiled_leaf
def _clear(options: Floats) -> None:
    for row in range(len(options)):
        options[row, NPV] = -np.inf


@compiled_leaf
def _insert(options: Floats, option: Floats) -> None:
    row = len(options) - 1
    if option[NPV] <= options[row, NPV]:
        return
    while row > 0 and options[row - 1, NPV] < option[NPV]:
        for column in range(COLUMN_COUNT):
            options[row, column] = options[row - 1, column]
        row -= 1
    for column in range(COLUMN_COUNT):
        options[row, column] = option[column]
