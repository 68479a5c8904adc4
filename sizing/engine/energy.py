"""From light on the modules to AC energy, hour by hour, with each loss kept apart.

PVWatts' module and inverter models with SAM's NOCT cell temperature, all from pvlib. Ignored: spectrum,
low-light efficiency, rear-side gain, and the timing and electrical effect of partial shade.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pvlib

from finance.arrays import Floats
from sizing.engine.equipment import Inverter, Module
from sizing.engine.plane import Plane
from sizing.engine.weather import Weather

STANDOFF_INCHES = {"roof": 2, "open_rack": 4}
# The light that leaves as electricity does not heat the cell. Real modules differ from this by under 1 °C.
MODULE_EFFICIENCY = 0.2
LOSSES = ("shading", "reflection", "temperature", "dc", "current_limit", "inverter", "clipping", "performance_ratio")


class Strings(NamedTuple):
    """What one tracker carries. Indexes count from 0."""

    inverter: int
    tracker: int
    roof: int
    in_series: int
    in_parallel: int

    @property
    def module_count(self) -> int:
        return self.in_series * self.in_parallel


@dataclass(frozen=True)
class Losses:
    dc_losses_pct: float = 0.0
    performance_ratio_pct: float | None = None  # when given, it stands for every loss but shading


@dataclass(frozen=True)
class Surface:
    plane: Plane
    shading_pct: float = 0.0
    mounting: str = "roof"

    @property
    def lit(self) -> Plane:
        return self.plane.scaled(1 - self.shading_pct / 100)


@dataclass(frozen=True)
class Output:
    """A design's first year, before degradation."""

    hourly_kwh: Floats  # daylight hours only
    nominal_kwh: float  # array power × irradiation on the plane
    losses_kwh: dict[str, float]  # nominal less these is the year's energy


class _Array(NamedTuple):
    """One watt of modules on one surface."""

    dc: Floats  # watts in each hour
    suns: Floats  # current over its rated value
    nominal: float
    losses: dict[str, float]


def inverter_output(dc_over_rating: Floats) -> Floats:
    """AC power over the AC rating. The input is DC power × nominal efficiency, over the same rating."""
    return pvlib.inverter.pvwatts(dc_over_rating, pdc0=1.0, eta_inv_nom=1.0)


def within_current_limit(suns: Floats, limit_suns: float) -> Floats:
    """The share of power kept by a tracker that caps the current; the gain from its higher voltage is ignored."""
    return limit_suns / np.maximum(suns, limit_suns)


class EnergyModel:
    """Simulates designs on a fixed set of surfaces, one for each roof."""

    def __init__(self, weather: Weather, surfaces: Sequence[Surface], losses: Losses) -> None:
        self.weather, self.surfaces, self.losses = weather, surfaces, losses
        self._arrays: dict[tuple[int, tuple[float, float]], _Array] = {}

    @property
    def has_fixed_ratio(self) -> bool:
        return self.losses.performance_ratio_pct is not None

    def array(self, roof: int, thermal: tuple[float, float]) -> _Array:
        if (roof, thermal) not in self._arrays:
            self._arrays[roof, thermal] = self._simulate_array(self.surfaces[roof], *thermal)
        return self._arrays[roof, thermal]

    def _simulate_array(self, surface: Surface, power_temp_coeff_pct: float, noct_c: float) -> _Array:
        lit = surface.lit
        stages = {"shading": lit.incident_w_m2 / 1000}
        suns = lit.transmitted_w_m2 / 1000
        if self.losses.performance_ratio_pct is not None:
            stages["performance_ratio"] = stages["shading"] * self.losses.performance_ratio_pct / 100
        else:
            cell_temp_c = pvlib.temperature.noct_sam(
                lit.incident_w_m2,
                self.weather.air_temp_c,
                self.weather.wind_m_s,
                noct=noct_c,
                module_efficiency=MODULE_EFFICIENCY,
                mount_standoff=STANDOFF_INCHES[surface.mounting],
            )
            stages["reflection"] = suns
            stages["temperature"] = pvlib.pvsystem.pvwatts_dc(suns * 1000, cell_temp_c, 1, power_temp_coeff_pct / 100)
            stages["dc"] = stages["temperature"] * (1 - self.losses.dc_losses_pct / 100)
        nominal = float(surface.plane.incident_w_m2.sum()) / 1000
        drops = -np.diff([nominal, *(stage.sum() for stage in stages.values())])
        return _Array(list(stages.values())[-1], suns, nominal, dict(zip(stages, drops.tolist(), strict=True)))

    def simulate(self, module: Module, inverter: Inverter, layout: Sequence[Strings]) -> Output:
        loads: dict[int, Counter[tuple[int, float]]] = {}
        for strings in layout:
            limit_suns = inverter.trackers[strings.tracker].max_current_a / (
                strings.in_parallel * module.working_current_a
            )
            overloaded = limit_suns < 1 - 1e-9 and not self.has_fixed_ratio
            key = (strings.roof, limit_suns if overloaded else np.inf)
            loads.setdefault(strings.inverter, Counter())[key] += strings.module_count

        hourly_kwh = np.zeros(len(self.weather.ghi_w_m2))
        nominal_kwh, losses_kwh = 0.0, dict.fromkeys(LOSSES, 0.0)
        # Inverters that carry the same load are simulated once.
        for load, copies in Counter(tuple(sorted(load.items())) for load in loads.values()).items():
            dc_kw = np.zeros_like(hourly_kwh)
            for (roof, limit_suns), module_count in load:
                array, kwp = self.array(roof, module.thermal), copies * module_count * module.power_w / 1000
                nominal_kwh += kwp * array.nominal
                for name, loss in array.losses.items():
                    losses_kwh[name] += kwp * loss
                drawn = array.dc
                if limit_suns < 1:
                    drawn = array.dc * within_current_limit(array.suns, limit_suns)
                    losses_kwh["current_limit"] += kwp * float((array.dc - drawn).sum())
                dc_kw += kwp * drawn
            hourly_kwh += dc_kw if self.has_fixed_ratio else _invert(dc_kw, inverter, copies, losses_kwh)
        return Output(hourly_kwh, nominal_kwh, losses_kwh)


def _invert(dc_kw: Floats, inverter: Inverter, copies: int, losses_kwh: dict[str, float]) -> Floats:
    rating_kw = copies * inverter.ac_power_w / 1000
    full_load_dc_kw = rating_kw / inverter.efficiency
    ac_kw = rating_kw * inverter_output(dc_kw / full_load_dc_kw)
    clipped_kwh = float(np.maximum(dc_kw - full_load_dc_kw, 0.0).sum())
    losses_kwh["clipping"] += clipped_kwh
    losses_kwh["inverter"] += float(dc_kw.sum() - ac_kw.sum()) - clipped_kwh
    return ac_kw
