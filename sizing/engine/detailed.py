"""The detailed method: screen every pair, then let the full calculation pick each listed pair's best count."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from finance.arrays import Floats
from sizing.engine.design import Batch, Choice, Design, Progress
from sizing.engine.equipment import Inverter, Module
from sizing.engine.options import COLUMN_COUNT, LIFETIME_COST, NPV, OVERLOAD_PCT, Screen
from sizing.engine.pair import pair_counts, solve_pair, wire_option, wire_spread
from sizing.engine.savings import SavingsModel
from sizing.engine.slices import screen_catalog
from sizing.engine.sunlight import Sunlight
from sizing.engine.tables import Tables
from sizing.engine.wiring import as_strings, roofs_for

PAIRS_PER_BATCH = 200
# A count goes to the full calculation if the screen puts it this close to the pair's best, as a share of savings.
FINALIST_MARGIN = 0.015
MAX_FINALISTS = 4


def choose(
    savings: SavingsModel,
    sunlight: Sunlight,
    modules: Sequence[Module],
    inverters: Sequence[Inverter],
    progress: Progress,
) -> Choice:
    tables = Tables(savings, sunlight, modules, inverters)
    shortlist = screen_catalog(tables, progress)

    pairs, designs = shortlist.pairs(), []
    for first in range(0, len(pairs), PAIRS_PER_BATCH):
        progress("simulating", 65 + 20 * first / len(pairs))
        groups = list(_finalists(tables, pairs[first : first + PAIRS_PER_BATCH].tolist()))
        npv = iter(Batch(list(itertools.chain(*groups)), sunlight.model, savings).npv)
        designs += [group[np.argmax([next(npv) for _ in group])] for group in groups]
    return Choice(designs, shortlist.found.verdict_counts)


def adequacy_cost(batch: Batch, sunlight: Sunlight) -> Floats:
    """What the same designs would gain at the site's best tilt and azimuth."""
    return np.maximum(Batch(batch.designs, sunlight.reoriented, batch.savings_model).npv - batch.npv, 0.0)


def _finalists(tables: Tables, pairs: list[list[int]]) -> Iterator[list[Design]]:
    """For each pair, the layouts that the screen cannot tell from its best."""
    options = np.empty((MAX_FINALISTS, COLUMN_COUNT))
    for module, its_pairs in itertools.groupby(pairs, key=lambda pair: pair[0]):
        screen, capacity = tables.screen(slice(module, module + 1)), tuple(tables.capacity[module].tolist())
        for _, inverter in its_pairs:
            solve_pair(screen, 0, inverter, options)
            margin = FINALIST_MARGIN * abs(options[0, NPV] + options[0, LIFETIME_COST])
            layouts = [
                as_strings(layout, windows, tables.roof_order)
                for option in options[options[:, NPV] >= options[0, NPV] - margin]
                for layout, windows in _layouts(screen, inverter, option)
            ]
            chosen = (tables.modules[module], tables.inverters[inverter])
            yield [Design(*chosen, layout, capacity) for layout in dict.fromkeys(layouts)]


def _layouts(screen: Screen, inverter: int, option: Floats) -> list[tuple[np.ndarray, np.ndarray]]:
    counts = pair_counts(screen, 0, inverter, option[OVERLOAD_PCT])
    roofs = roofs_for(counts, screen.capacity[0], screen.roof_weights)
    layouts = (place(screen, counts, roofs, option) for place in (wire_option, wire_spread))
    return [(layout, counts.windows) for layout in layouts if layout.size]
