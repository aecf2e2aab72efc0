"""Weekly weather indicators from stations and from Open-Meteo."""
