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
