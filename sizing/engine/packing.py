"""How many modules a roof holds."""

from collections.abc import Sequence

import numpy as np

from finance.arrays import Floats
from sizing.engine.equipment import Module
from sizing.engine.problem import Roof
from sizing.engine.rules import SLACK


def packed_count(roof: Roof, modules: Sequence[Module]) -> np.ndarray:
    """Rows of portrait or landscape modules, freely mixed, along either side, inside the margins."""
    lengths, widths, counts = _by_area(roof, modules)
    if not (roof.length_m and roof.width_m):
        return counts
    # Adding one gap to the roof and to each module leaves gaps between modules only.
    length, width = (max(side - 2 * roof.edge_margin_m, 0) + roof.gap_m for side in (roof.length_m, roof.width_m))
    sized = lengths > 0
    long, short = lengths[sized] + roof.gap_m, widths[sized] + roof.gap_m
    counts[sized] = np.maximum(_in_rows(length, width, long, short), _in_rows(width, length, long, short))
    return counts


def grid_count(roof: Roof, modules: Sequence[Module]) -> np.ndarray:
    """The classic method's count: length along length, with no gap or margin."""
    lengths, widths, counts = _by_area(roof, modules)
    if roof.length_m and roof.width_m:
        sized = lengths > 0
        counts[sized] = _whole(roof.length_m / lengths[sized]) * _whole(roof.width_m / widths[sized])
    return counts


def _by_area(roof: Roof, modules: Sequence[Module]) -> tuple[Floats, Floats, np.ndarray]:
    """The modules' sides, 0 where unknown, and how many fit by area alone."""
    sides = np.array([(module.length_m or 0, module.width_m or 0) for module in modules], dtype=float).reshape(-1, 2)
    return sides[:, 0], sides[:, 1], _whole(roof.surface_m2 / np.array([module.footprint_m2 for module in modules]))


def _in_rows(row_length: float, depth: float, long: Floats, short: Floats) -> np.ndarray:
    most_portrait_rows = _whole(depth / long)
    best = np.zeros(len(long), dtype=np.int64)
    for rows in range(int(most_portrait_rows.max(initial=0)) + 1):
        portrait_rows = np.minimum(rows, most_portrait_rows)
        landscape_rows = _whole(np.maximum(depth - portrait_rows * long, 0) / short)
        count = portrait_rows * _whole(row_length / short) + landscape_rows * _whole(row_length / long)
        best = np.maximum(best, count)
    return best


def _whole(ratio: Floats) -> np.ndarray:
    return np.floor(ratio + SLACK).astype(np.int64)
