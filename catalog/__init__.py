"""What is stored and maintained: equipment, tariffs, irradiance grids and towns."""
