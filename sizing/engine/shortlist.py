"""The pairs worth a full calculation, kept in bounded memory while a catalog of any size streams past."""

from typing import NamedTuple

import numpy as np

from finance.arrays import Floats
from sizing.engine.bars import SCORE_COUNT, Bars, clearing, score_table
from sizing.engine.options import COLUMN_COUNT, INVESTMENT, NPV
from sizing.engine.rules import FEASIBLE

MAX_DESIGNS = 500
# For each score: how many pairs are kept outright; and, for variety, how many modules and how many inverters,
# each with its own best partner.
BEST_PAIRS = (20, 8, 8, 8, 8, 8)
BEST_ITEMS = (40, 8, 8, 8, 8, 8)
MOST_FROM_THE_FRONT = 100
FRONT_STEPS = 8192


class Found(NamedTuple):
    """What came of screening some pairs."""

    verdict_counts: np.ndarray  # of all of them, by index in RULES and then FEASIBLE
    pairs: np.ndarray  # those kept, as rows of module and inverter index
    options: Floats  # each one's best


def pareto_front(cost: Floats, gain: Floats) -> np.ndarray:
    """The indexes, cheapest first, of the points that no other beats on both counts."""
    order = np.lexsort((-gain, cost))
    best_so_far = np.maximum.accumulate(gain[order])
    return order[gain[order] > np.append(-np.inf, best_so_far[:-1])]


class Shortlist:
    """Every feasible pair up to 500; past that, the best by each score and the investment–NPV front.

    Of equals, the pair that comes first in the catalog stays, so the order of adding makes no difference.
    """

    def __init__(self, inverter_count: int) -> None:
        no_pairs = np.empty((0, 2), dtype=np.int64)
        self.found = Found(np.zeros(FEASIBLE + 1, dtype=np.int64), no_pairs, np.empty((0, COLUMN_COUNT)))
        lowest = np.full((inverter_count + 2, SCORE_COUNT), -np.inf)
        self.bars = Bars(False, lowest[0], lowest[1], lowest[2:], np.full(1, -np.inf), 0.0)
        self._leaders = self._front = np.empty(0, dtype=np.int64)

    def add(self, found: Found) -> None:
        """Pairs of modules that come after any added so far, whether or not they clear the bars."""
        cleared = clearing(self.bars, found.pairs, found.options)
        self.merge(Found(found.verdict_counts, found.pairs[cleared], found.options[cleared]))

    def merge(self, found: Found) -> None:
        verdict_counts = self.found.verdict_counts + found.verdict_counts
        pairs, options = np.vstack([self.found.pairs, found.pairs]), np.vstack([self.found.options, found.options])
        order = np.lexsort(pairs.T[::-1])
        self.found = Found(verdict_counts, pairs[order], options[order])
        if verdict_counts[FEASIBLE] > MAX_DESIGNS and len(found.pairs):
            self._trim()

    def pairs(self) -> np.ndarray:
        if not self.bars.in_force:
            return self.found.pairs
        front = np.setdiff1d(self._front, self._leaders, assume_unique=True)
        room = min(len(front), MOST_FROM_THE_FRONT, MAX_DESIGNS - len(self._leaders))
        spaced = np.linspace(0, len(front) - 1, max(room, 0)).round().astype(int)
        return self.found.pairs[np.union1d(self._leaders, front[spaced])]

    def _trim(self) -> None:
        _counts, pairs, options = self.found
        table, leaders, bars = score_table(options), [], self.bars
        for kind, score in enumerate(table.T):
            ranked = np.argsort(-score, kind="stable")
            modules, inverters = (ranked[np.sort(np.unique(item[ranked], return_index=True)[1])] for item in pairs.T)
            lists = [(ranked, BEST_PAIRS[kind]), (modules, BEST_ITEMS[kind]), (inverters, BEST_ITEMS[kind])]
            leaders += [rows[:kept] for rows, kept in lists]
            last = [score[rows[kept - 1]] if len(rows) >= kept else -np.inf for rows, kept in lists]
            bars.overall[kind], bars.of_modules[kind] = last[:2]
            bars.of_inverters[:, kind] = np.maximum(bars.of_inverters[:, kind], last[2])

        front = pareto_front(options[:, INVESTMENT], options[:, NPV])
        roots = np.sqrt(options[front, INVESTMENT])
        scale = (FRONT_STEPS - 2) / max(roots[-1], 1.0)
        npv = np.append(-np.inf, options[front, NPV])[np.searchsorted(roots * scale, np.arange(FRONT_STEPS))]
        self.bars = bars._replace(in_force=True, front_npv=npv, front_scale=float(scale))

        best = np.unique(np.concatenate(leaders))
        keep = np.union1d(best, front)
        self._leaders, self._front = np.searchsorted(keep, best), np.searchsorted(keep, front)
        self.found = self.found._replace(pairs=pairs[keep], options=options[keep])
