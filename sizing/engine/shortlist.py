"""The pairs worth a full calculation, kept in bounded memory while a catalog of any size streams past."""

import numpy as np

from finance.arrays import Floats
from sizing.engine.screen import COLUMN_COUNT, ENERGY_KWH, INVESTMENT, LIFETIME_COST, NPV

MAX_DESIGNS = 500
BEST_BY_NPV = 150
BEST_BY_OTHERS = 50


def pareto_front(cost: Floats, gain: Floats) -> np.ndarray:
    """The indexes, cheapest first, of the points that no other beats on both counts."""
    order = np.lexsort((-gain, cost))
    best_so_far = np.maximum.accumulate(gain[order])
    return order[gain[order] > np.append(-np.inf, best_so_far[:-1])]


class Shortlist:
    """Every feasible pair up to 500; past that, the best by each indicator and the investment–NPV front."""

    def __init__(self) -> None:
        self._pairs = np.empty((0, 2), dtype=np.int64)
        self._options = np.empty((0, COLUMN_COUNT))
        self._seen = 0

    def add(self, pairs: np.ndarray, options: Floats) -> None:
        """Pairs as rows of module and inverter index, each with its best option from the screen."""
        self._pairs, self._options = np.vstack([self._pairs, pairs]), np.vstack([self._options, options])
        self._seen += len(pairs)
        if self._seen > MAX_DESIGNS:
            keep = np.union1d(self._leaders(), self._front())
            self._pairs, self._options = self._pairs[keep], self._options[keep]

    def pairs(self) -> np.ndarray:
        if len(self._pairs) <= MAX_DESIGNS:
            return self._pairs
        leaders = self._leaders()
        front = self._front()[~np.isin(self._front(), leaders)]
        spaced = np.linspace(0, len(front) - 1, MAX_DESIGNS - len(leaders)).round().astype(int)
        return self._pairs[np.union1d(leaders, front[spaced])]

    def _front(self) -> np.ndarray:
        return pareto_front(self._options[:, INVESTMENT], self._options[:, NPV])

    def _leaders(self) -> np.ndarray:
        npv, energy, investment, cost = self._options[:, [NPV, ENERGY_KWH, INVESTMENT, LIFETIME_COST]].T
        outlay = np.maximum(investment, 0.01)
        # Savings and NPV for each real invested stand in for payback and IRR; cost over energy is the LCOE.
        others = [(npv + cost) / outlay, npv / outlay, -investment, energy, -cost / energy]
        leaders = [np.argsort(-score, kind="stable")[:BEST_BY_OTHERS] for score in others]
        return np.unique(np.concatenate([np.argsort(-npv, kind="stable")[:BEST_BY_NPV], *leaders]))
