"""Which module counts a pair can wire, whatever the roofs: subset sums over trackers, then over inverters."""

from typing import NamedTuple

import numpy as np

from sizing.engine.jit import compiled, compiled_leaf
from sizing.engine.rules import LONGEST, MOST_STRINGS, SHORTEST


class Counts(NamedTuple):
    """Each table is true at the module counts that can be made exactly."""

    windows: np.ndarray
    fewest: int  # modules on one inverter
    most: int
    from_tracker: np.ndarray  # [t, n]: on trackers t onwards of one inverter, FDI aside
    on_inverters: np.ndarray  # [k, n]: on k inverters, each within its FDI range


@compiled_leaf
def add_tracker(before: np.ndarray, after: np.ndarray, shortest: int, longest: int, most_strings: int) -> None:
    """Mark in `after` the counts in `before` plus what one more tracker can carry, which may be nothing."""
    for count in range(len(before)):
        after[count] = before[count]
    for length in range(shortest, min(longest, len(before) - 1) + 1):
        for first in range(length):
            strings = most_strings + 1  # added since the last count in `before`
            for count in range(first, len(before), length):
                if strings <= most_strings:
                    after[count] = True
                strings = 1 if before[count] else strings + 1


@compiled
def wireable_counts(windows: np.ndarray, fewest: int, most: int, max_inverters: int, max_modules: int) -> Counts:
    carried = 0
    for tracker in range(len(windows)):
        carried += windows[tracker, LONGEST] * windows[tracker, MOST_STRINGS]
    most = min(most, carried)
    from_tracker = np.zeros((len(windows) + 1, most + 1), dtype=np.bool_)
    from_tracker[len(windows), 0] = True
    for tracker in range(len(windows) - 1, -1, -1):
        shortest, longest, most_strings = windows[tracker]
        add_tracker(from_tracker[tracker + 1], from_tracker[tracker], shortest, longest, most_strings)

    max_inverters = min(max_inverters, max_modules // fewest) if fewest <= most else 0
    max_modules = min(max_modules, max_inverters * most)
    on_inverters = np.zeros((max_inverters + 1, max_modules + 1), dtype=np.bool_)
    on_inverters[0, 0] = True
    for inverters in range(max_inverters):
        before, after = on_inverters[inverters], on_inverters[inverters + 1]
        for added in range(fewest, most + 1):
            if from_tracker[0, added]:
                for count in range(inverters * fewest, min(inverters * most, max_modules - added) + 1):
                    after[count + added] |= before[count]
    return Counts(windows, fewest, most, from_tracker, on_inverters)


@compiled_leaf
def one_inverter_works(counts: Counts) -> bool:
    for count in range(counts.fewest, counts.most + 1):  # noqa: SIM110 (numba has no any() over a generator)
        if counts.from_tracker[0, count]:
            return True
    return False


@compiled
def can_wire(counts: Counts, module_count: int) -> bool:
    """Whether some number of inverters takes exactly this many modules."""
    return module_count < counts.on_inverters.shape[1] and bool(counts.on_inverters[:, module_count].any())


@compiled
def can_string(windows: np.ndarray, module_count: int, max_inverters: int, limit_current: bool) -> bool:
    """As `can_wire` with the FDI rule lifted, and perhaps the current rule too: for naming the rule at fault."""
    reached, after = np.zeros(module_count + 1, dtype=np.bool_), np.zeros(module_count + 1, dtype=np.bool_)
    reached[0] = True
    for _ in range(max_inverters):
        known = reached.sum()
        for tracker in range(len(windows)):
            most_strings = windows[tracker, MOST_STRINGS] if limit_current else module_count
            add_tracker(reached, after, windows[tracker, SHORTEST], windows[tracker, LONGEST], most_strings)
            reached, after = after, reached
        if reached[module_count] or reached.sum() == known:
            break
    return bool(reached[module_count])


@compiled_leaf
def string_length(windows: np.ndarray, tracker: int, module_count: int) -> int:
    """The longest equal strings that put this many modules on a tracker, or 0 if there are none."""
    longest = windows[tracker, LONGEST]
    if longest > 0:
        fewest_strings = max(1, -(-module_count // longest))
        most_strings = min(windows[tracker, MOST_STRINGS], module_count // windows[tracker, SHORTEST])
        for strings in range(fewest_strings, most_strings + 1):
            if module_count % strings == 0:
                return module_count // strings
    return 0
