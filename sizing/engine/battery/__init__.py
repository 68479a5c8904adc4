"""Hybrid and off-grid systems: array, charge controllers, battery bank and inverter (docs/batteries.md)."""
