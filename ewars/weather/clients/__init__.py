"""The clients of NOAA and Open-Meteo, and the readers of their formats."""
