"""One pair's verdict and its best options, judged on tables rather than hour by hour."""

import numpy as np

from finance.arrays import Floats
from sizing.engine.counts import (
    Counts,
    can_string,
    can_wire,
    highest_held,
    holds,
    one_inverter_works,
    string_length,
    wireable_counts,
)
from sizing.engine.jit import compiled, compiled_leaf, compiled_part
from sizing.engine.options import (
    COLUMN_COUNT,
    INVERTER_COUNT,
    INVESTMENT,
    LIFETIME,
    LIFETIME_COST,
    MAX_MODULES,
    MODULE_COUNT,
    NPV,
    OVERLOAD_PCT,
    PURCHASE,
    TIE_BREAK,
    Screen,
    affordable,
    at_step,
    clear,
    cost,
    insert,
    lifetime_cost,
    ratio_step,
    set_energy,
)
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

_OPTIONS_PER_ROUND = 12


@compiled
def solve_pair(screen: Screen, module: int, inverter: int, best: Floats) -> int:
    """Return the pair's verdict, and fill `best` with its best options. An unused row has an NPV of -inf."""
    clear(best)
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
        for count in range(screen.module_count, counts.max_modules + 1):
            if (
                holds(counts.on_inverters, inverter_count, count)
                and wire(counts, roofs, inverter_count, count, np.int64(FULL_EFFORT)).size
            ):
                return cost(screen, module, inverter, inverter_count, count, PURCHASE)
    return np.inf


@compiled
def wire_option(screen: Screen, counts: Counts, roofs: Roofs, option: Floats) -> np.ndarray:
    # Where feasibility hangs on the answer, look hard; elsewhere a miss only costs the next-best count.
    decisive = screen.module_count > 0 or option[INVERTER_COUNT] == 1
    effort = FULL_EFFORT if decisive else LIGHT_EFFORT * (1 + int(option[INVERTER_COUNT]) // 4)
    return wire(counts, roofs, int(option[INVERTER_COUNT]), int(option[MODULE_COUNT]), effort)


@compiled_part
def _keep_best(screen: Screen, module: int, inverter: int, counts: Counts, overload_pct: float, best: Floats) -> None:
    """Rank the counts by their best case, then wire them in that order until none can beat those kept."""
    roofs = roofs_for(counts, screen.capacity[module], screen.roof_weights)
    if len(roofs.capacity) == 1 and overload_pct == 0:  # then every count reaches its best case
        _rank_counts(screen, module, inverter, counts, roofs, np.inf, best)
        return
    options = np.empty((_OPTIONS_PER_ROUND, COLUMN_COUNT))
    ceiling = np.inf
    while True:
        clear(options)
        _rank_counts(screen, module, inverter, counts, roofs, ceiling, options)
        for row in range(len(options)):
            option = options[row]
            if option[NPV] <= best[-1, NPV]:
                return
            ceiling = option[NPV]
            layout = wire_option(screen, counts, roofs, option)
            if layout.size:
                option[OVERLOAD_PCT] = overload_pct
                set_energy(screen, _layout_energy_kwh(screen, module, inverter, counts, layout), option)
                insert(best, option)


@compiled_part
def _rank_counts(
    screen: Screen, module: int, inverter: int, counts: Counts, roofs: Roofs, ceiling: float, best: Floats
) -> None:
    """Keep the options under the ceiling, as if the inverters shared the best free places evenly."""
    option, room = np.zeros(COLUMN_COUNT), 0
    for places in roofs.capacity:
        room += roofs.fillable[places]
    _descend(screen, module, inverter, counts, roofs, min(room, counts.max_modules), ceiling, best, option)


@compiled_leaf
def _descend(
    screen: Screen,
    module: int,
    inverter: int,
    counts: Counts,
    roofs: Roofs,
    room: int,
    ceiling: float,
    best: Floats,
    option: Floats,
) -> None:
    """The fullest option of each number of inverters sets a bar, under which most of the rest are then skipped."""
    module_cost = screen.module_costs[module, LIFETIME] + TIE_BREAK
    for sweep in range(2):
        for inverter_count in range(1, len(counts.on_inverters)):
            first = max(inverter_count * counts.fewest, screen.module_count)
            if (
                screen.lifetime_savings[-1] - lifetime_cost(screen, module, inverter, inverter_count, first)
                < best[-1, NPV]
            ):
                break
            limit = min(inverter_count * counts.most, room, affordable(screen, module, inverter, inverter_count))
            count = fullest = highest_held(counts.on_inverters, inverter_count, first, limit)
            while count >= first:
                _best_case(screen, module, inverter, roofs, inverter_count, count, option)
                if option[NPV] < ceiling and (count == fullest) == (sweep == 0):
                    insert(best, option)
                if sweep == 0:
                    break
                # Fewer modules save no more, so they must make up the shortfall by their cost alone.
                fewer = min(max((best[-1, NPV] - option[NPV]) / module_cost, 1.0), count)
                count = highest_held(counts.on_inverters, inverter_count, first, count - int(fewer))


@compiled_leaf
def _best_case(
    screen: Screen, module: int, inverter: int, roofs: Roofs, inverter_count: int, count: int, option: Floats
) -> None:
    option[INVERTER_COUNT], option[MODULE_COUNT] = inverter_count, count
    option[INVESTMENT] = cost(screen, module, inverter, inverter_count, count, PURCHASE)
    option[LIFETIME_COST] = lifetime_cost(screen, module, inverter, inverter_count, count)
    step, kwh_per_w = ratio_step(screen, module, inverter, count / inverter_count), 0.0
    for roof in range(len(roofs.capacity)):
        placed = min(count, roofs.fillable[roofs.capacity[roof]])
        kwh_per_w += placed * at_step(screen.yields[module, roof], step)
        count -= placed
    set_energy(screen, kwh_per_w * screen.modules[module].power_w * screen.efficiency[inverter], option)


@compiled_leaf
def _layout_energy_kwh(screen: Screen, module: int, inverter: int, counts: Counts, layout: np.ndarray) -> float:
    item, unit, efficiency = screen.modules[module], screen.inverters[inverter], screen.efficiency[inverter]
    energy_kwh = 0.0
    for first in range(0, layout.shape[1], unit.tracker_count):
        step = ratio_step(screen, module, inverter, layout[0, first : first + unit.tracker_count].sum())
        for tracker in range(unit.tracker_count):
            load, roof = layout[0, first + tracker], layout[1, first + tracker]
            if load > 0:
                strings = load // string_length(counts.windows, tracker, load)
                limit_suns = screen.trackers[unit.first_tracker + tracker].max_current_a / (strings * item.imp_a)
                kept = screen.kept_under_overload[roof]
                share = at_step(kept, limit_suns * (len(kept) - 1)) if limit_suns < 1 - SLACK else 1.0
                energy_kwh += load * item.power_w * efficiency * share * at_step(screen.yields[module, roof], step)
    return energy_kwh
