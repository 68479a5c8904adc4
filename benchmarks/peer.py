"""The peer: one design in NREL's SAM, through PVWatts v8, Utilityrate5 and Cashloan."""

from pathlib import Path

import pvlib
from PySAM import Cashloan, Pvwattsv8, Utilityrate5

WEATHER_FILE = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"


def one_design() -> float:
    """8,760 hours, 25 years of bills, and the NPV, which it returns."""
    system = Pvwattsv8.default("PVWattsResidential")
    system.SolarResource.solar_resource_file = str(WEATHER_FILE)
    bills = Utilityrate5.from_existing(system, "PVWattsResidential")
    money = Cashloan.from_existing(system, "PVWattsResidential")
    for model in (system, bills, money):
        model.execute()
    return float(money.Outputs.npv)


def annual_energy_kwh(epw: Path, tilt_deg: float, azimuth_deg: float, dc_kw: float, ac_kw: float) -> float:
    """A roof-mounted array of standard modules (−0.37 %/°C), with 10% losses and a 96% inverter."""
    system = Pvwattsv8.default("PVWattsNone")
    system.SolarResource.solar_resource_file = str(epw)
    design = {"system_capacity": dc_kw, "dc_ac_ratio": dc_kw / ac_kw, "tilt": tilt_deg, "azimuth": azimuth_deg}
    system.SystemDesign.assign(design | {"array_type": 1, "module_type": 0, "losses": 10, "inv_eff": 96})
    system.execute()
    return float(system.Outputs.ac_annual)
