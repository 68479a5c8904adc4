"""A grid-tied study as plain values. The names are those of the study's input (docs/study-input.md)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from finance.bill import Account
from finance.cashflow import Outlook
from finance.loans import Loan
from sizing.engine.energy import Losses
from sizing.engine.load import Load
from sizing.engine.weather import MonthlyClimate, Site

# 208, 230 and 240 V equipment works on 220 V, and 400 V on 380 V.
VOLTAGE_TOLERANCE = 0.10
LOWEST_LINE_VOLTAGE_V = 150
SPLIT_PHASE_V = ((225, 260), (430, 510))
HIGHEST_LOW_VOLTAGE_V = 1000  # above it a transformer gives the inverter its voltage


@dataclass(frozen=True)
class Roof:
    tilt_deg: float
    azimuth_deg: float
    length_m: float | None = None
    width_m: float | None = None
    area_m2: float | None = None
    shading_pct: float = 0.0
    mounting: str = "roof"
    edge_margin_m: float = 0.0
    gap_m: float = 0.0
    shadow_ratio: float = 0.0  # on a flat roof, the length of a row's winter shadow over the row's height

    @property
    def is_flat(self) -> bool:
        """The modules stand on it in tilted rows, which run along its length."""
        return self.mounting == "flat_roof"

    @property
    def surface_m2(self) -> float:
        return self.length_m * self.width_m if self.length_m and self.width_m else self.area_m2 or 0.0


class AcSide(Protocol):
    @property
    def phases(self) -> int | None: ...

    @property
    def ac_voltage_v(self) -> float | None: ...


@dataclass(frozen=True)
class Connection:
    """With two or three phases the voltage is between phases. What is unknown is not checked."""

    phases: int | None = None
    voltage_v: float | None = None
    two_wire: bool = False  # two phases, and no neutral

    def to_neutral_v(self, line_v: float) -> float:
        """Rural supplies such as 127/254 V are the two halves of one phase."""
        split = self.phases == 2 and any(low <= line_v <= high for low, high in SPLIT_PHASE_V)
        return line_v / (1 if self.phases == 1 else 2 if split else math.sqrt(3))

    def suits(self, inverter: AcSide) -> bool:
        if self.phases and inverter.phases and inverter.phases > self.phases:
            return False
        offered_v = self.offered_v(inverter.phases)
        if not (offered_v and inverter.ac_voltage_v):
            return True
        return any(abs(inverter.ac_voltage_v / volts - 1) <= VOLTAGE_TOLERANCE for volts in offered_v)

    def offered_v(self, inverter_phases: int | None) -> list[float]:
        """What such an inverter could be connected to, highest first. Empty if unknown, or behind a transformer."""
        if not self.voltage_v or self.voltage_v > HIGHEST_LOW_VOLTAGE_V:
            return []
        offered_v = [self.voltage_v]
        if self.phases in (2, 3) and self.voltage_v < LOWEST_LINE_VOLTAGE_V:
            offered_v = [self.voltage_v * math.sqrt(3)]  # "two-phase 127 V" can only mean 127/220
        if self.phases != 1 and inverter_phases != 3 and not self.two_wire:
            offered_v.append(self.to_neutral_v(offered_v[0]))
        return offered_v


@dataclass(frozen=True)
class Limits:
    fdi_min: float = 0.75
    fdi_max: float = 1.05
    max_inverters: int = 100
    module_count: int | None = None
    budget: float | None = None
    current_overload_pct: float = 0.0


@dataclass(frozen=True)
class Costs:
    installation_pct: float = 0.0
    installation_fixed: float = 0.0

    @property
    def markup(self) -> float:
        return 1 + self.installation_pct / 100


@dataclass(frozen=True)
class OtherUnit:
    account: Account
    monthly_kwh: tuple[float, ...]
    share_pct: float | None = None


@dataclass(frozen=True)
class Setting:
    """Where the modules stand: all that their light and their output depend on."""

    site: Site
    climate: MonthlyClimate
    climate_uncertainty_pct: float
    plane_kwh_m2_day: tuple[float, ...] | None  # when given, it replaces the climate's irradiation
    hourly_weather: Mapping[str, Sequence[float]] | None  # and so does this
    min_temp_c: float
    max_cell_temp_c: float
    roofs: tuple[Roof, ...]
    losses: Losses


@dataclass(frozen=True)
class Problem(Setting):
    method: str
    connection: Connection
    limits: Limits
    costs: Costs
    account: Account
    load: Load | None
    other_units: tuple[OtherUnit, ...]
    start: str
    outlook: Outlook
    loan: Loan | None
