from catalog.models.climate import GridCell, IrradianceGrid
from catalog.models.equipment import Inverter, Module, Tracker
from catalog.models.loaded import LoadedData
from catalog.models.tariff import Tariff
from catalog.models.town import Town

__all__ = ["GridCell", "Inverter", "IrradianceGrid", "LoadedData", "Module", "Tariff", "Town", "Tracker"]
