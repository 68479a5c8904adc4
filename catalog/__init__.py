"""What is stored and maintained: equipment, tariffs, irradiance grids, weather, load curves and towns."""
