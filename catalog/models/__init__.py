from catalog.models.climate import GridCell, IrradianceGrid
from catalog.models.data_import import DataImport
from catalog.models.equipment import Inverter, Module, Tracker
from catalog.models.loaded import LoadedData
from catalog.models.series import LoadSeries, WeatherSeries
from catalog.models.tariff import Tariff
from catalog.models.town import Town

__all__ = [
    "DataImport",
    "GridCell",
    "Inverter",
    "IrradianceGrid",
    "LoadSeries",
    "LoadedData",
    "Module",
    "Tariff",
    "Town",
    "Tracker",
    "WeatherSeries",
]
