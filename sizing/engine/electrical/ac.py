"""The AC side: how inverters meet the supply, and each circuit's breaker and cable. Power factor is taken as 1."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from sizing.engine.electrical import standards as nbr
from sizing.engine.equipment import Inverter
from sizing.engine.problem import Connection
from sizing.engine.records import Json, rounded

ROOT_3 = math.sqrt(3)
USUAL_V = {1: 220.0, 3: 380.0}
LARGEST_SINGLE_PHASE_W = 10_000
NOMINAL_V = (127, 220, 380)


def nominal_v(voltage_v: float) -> float:
    """380 V ÷ √3 is known as 220 V."""
    return next((volts for volts in NOMINAL_V if abs(voltage_v / volts - 1) < 0.005), voltage_v)


@dataclass(frozen=True)
class Hookup:
    """What each inverter is connected across."""

    lines: int  # 1 is phase to neutral, 2 is phase to phase
    voltage_v: float
    supply_lines: int
    assumed: bool

    @classmethod
    def of(cls, inverter: Inverter, connection: Connection) -> "Hookup":
        large = inverter.ac_power_w > LARGEST_SINGLE_PHASE_W and connection.phases in (3, None)
        phases = 3 if inverter.phases == 3 or (inverter.phases is None and large) else 1
        offered_v, wanted_v = connection.offered_v(phases), inverter.ac_voltage_v or USUAL_V[phases]
        voltage_v = min(offered_v, key=lambda volts: abs(volts - wanted_v), default=wanted_v)
        between_phases = voltage_v == offered_v[0] and connection.phases != 1 if offered_v else True
        lines = 3 if phases == 3 else 2 if between_phases else 1
        known = bool(offered_v and connection.phases and inverter.phases and inverter.ac_voltage_v)
        return cls(lines, nominal_v(voltage_v), max(connection.phases or lines, lines), not known)

    def current_a(self, power_w: float) -> float:
        return power_w / self.voltage_v / (ROOT_3 if self.lines == 3 else 1)

    @property
    def legs(self) -> list[str]:
        """The conductors that a circuit can be put across, to share the load."""
        if self.lines == 1:
            return [f"{line}N" for line in "ABC"[: self.supply_lines]]
        return ["AB", "BC", "CA"] if (self.lines, self.supply_lines) == (2, 3) else ["ABC"[: self.lines]]

    @property
    def to_earth_v(self) -> float:
        return self.voltage_v if self.lines == 1 or (self.lines == 2 and self.assumed) else self.voltage_v / ROOT_3

    def line_current_a(self, by_leg_a: Sequence[float]) -> float:
        """In the busiest phase. Currents between phases meet at 60°."""
        if self.lines == 2 and len(by_leg_a) > 1:
            return max(math.sqrt(a * a + a * b + b * b) for a, b in itertools.combinations(by_leg_a, 2))
        return max(by_leg_a)


def ac_circuit(hookup: Hookup, across: str, current_a: float, run_m: float, ambient_c: float, drop_pct: float) -> Json:
    """`across` names its live conductors. Where one cable cannot do, equal sets run in parallel, each in a conduit."""
    breaker_a = nbr.smallest(nbr.BREAKERS_A, nbr.CURRENT_FACTOR * current_a)
    derating = next(factor for up_to_c, factor in nbr.AC_DERATING.items() if ambient_c <= up_to_c)
    drop_mm2 = 100 * (ROOT_3 if hookup.lines == 3 else 2) * run_m * current_a * nbr.COPPER_OHM_MM2_M / hookup.voltage_v
    circuit = {"across": across, "poles": len(across.rstrip("N")), "current_a": rounded(current_a), "run_m": run_m}
    # A three-phase inverter needs the neutral to measure by, though it loads none.
    circuit |= {"breaker_a": breaker_a, "conductors": len(across) + (hookup.lines == 3)}
    for sets, (mm2, ratings_a) in itertools.product(range(1, nbr.MOST_PARALLEL_SETS + 1), nbr.AC_AMPACITY_A.items()):
        ampacity_a, drop = sets * ratings_a[len(across) > 2] * derating, drop_mm2 / (sets * mm2)
        allowed = sets == 1 or mm2 >= nbr.LEAST_PARALLEL_MM2
        if allowed and breaker_a and ampacity_a >= breaker_a * (1 - 1e-9) and drop <= drop_pct * (1 + 1e-9):
            cable = {"cable_mm2": mm2, "cable_sets": sets, "earth_mm2": nbr.earth_mm2(mm2)}
            return circuit | cable | {"ampacity_a": rounded(ampacity_a), "drop_pct": rounded(drop, 3)}
    return circuit | dict.fromkeys(("cable_mm2", "cable_sets", "earth_mm2", "ampacity_a", "drop_pct"))


def branches(inverter_count: int, current_a: float, micro: bool) -> list[int]:
    """The inverters on each circuit. Microinverters share one, as evenly as they can."""
    most = max(int(nbr.MICRO_BRANCH_BREAKER_A / (nbr.CURRENT_FACTOR * current_a) + 1e-9), 1) if micro else 1
    count = math.ceil(inverter_count / most)
    return [inverter_count // count + (index < inverter_count % count) for index in range(count)]
