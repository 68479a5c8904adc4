"""The detailed method: screen every pair, then let the full calculation pick each listed pair's best count."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from finance.arrays import Floats
from sizing.engine.design import Batch, Choice, Design, Progress
from sizing.engine.equipment import Inverter, Module
from sizing.engine.rules import FEASIBLE
from sizing.engine.savings import SavingsModel
from sizing.engine.screen import (
    COLUMN_COUNT,
    LIFETIME_COST,
    NPV,
    OVERLOAD_PCT,
    pair_counts,
    screen_block,
    solve_pair,
    wire_option,
)
from sizing.engine.shortlist import Shortlist
from sizing.engine.sunlight import Sunlight
from sizing.engine.tables import Tables
from sizing.engine.wiring import as_strings, roofs_for

PAIRS_PER_BLOCK = 50_000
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
    verdict_counts, shortlist = np.zeros(FEASIBLE + 1, dtype=np.int64), Shortlist()
    modules_per_block = max(1, min(PAIRS_PER_BLOCK // len(inverters), len(modules) // 10))
    for first in range(0, len(modules), modules_per_block):
        verdicts, best = screen_block(tables.screen(first, modules_per_block))
        progress("screening", 10 + 55 * min(1, (first + modules_per_block) / len(modules)))
        verdict_counts += np.bincount(verdicts.ravel(), minlength=FEASIBLE + 1)
        shortlist.add(np.argwhere(verdicts == FEASIBLE) + np.array([first, 0]), best[verdicts == FEASIBLE])

    pairs, designs = shortlist.pairs(), []
    for first in range(0, len(pairs), PAIRS_PER_BATCH):
        progress("simulating", 65 + 20 * first / len(pairs))
        groups = list(_finalists(tables, pairs[first : first + PAIRS_PER_BATCH].tolist()))
        npv = iter(Batch(list(itertools.chain(*groups)), sunlight.model, savings).npv)
        designs += [group[np.argmax([next(npv) for _ in group])] for group in groups]
    return Choice(designs, verdict_counts)


def adequacy_cost(batch: Batch, sunlight: Sunlight) -> Floats:
    """What the same designs would gain at the site's best tilt and azimuth."""
    return np.maximum(Batch(batch.designs, sunlight.reoriented, batch.savings_model).npv - batch.npv, 0.0)


def _finalists(tables: Tables, pairs: list[list[int]]) -> Iterator[list[Design]]:
    """For each pair, the layouts that the screen cannot tell from its best."""
    options = np.empty((MAX_FINALISTS, COLUMN_COUNT))
    for module, its_pairs in itertools.groupby(pairs, key=lambda pair: pair[0]):
        screen, capacity = tables.screen(module, 1), tuple(tables.capacity[module].tolist())
        for _, inverter in its_pairs:
            solve_pair(screen, 0, inverter, options)
            margin = FINALIST_MARGIN * abs(options[0, NPV] + options[0, LIFETIME_COST])
            layouts = []
            for option in options[options[:, NPV] >= options[0, NPV] - margin]:
                counts = pair_counts(screen, 0, inverter, option[OVERLOAD_PCT])
                roofs = roofs_for(counts, screen.capacity[0], screen.roof_weights)
                layouts.append(
                    as_strings(wire_option(screen, counts, roofs, option), counts.windows, tables.roof_order)
                )
            yield [
                Design(tables.modules[module], tables.inverters[inverter], layout, capacity)
                for layout in dict.fromkeys(layouts)
            ]
