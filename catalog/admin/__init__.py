"""The admin panel's pages for the catalog."""

from catalog.admin import equipment, places, tariff

__all__ = ["equipment", "places", "tariff"]
