"""How the site names the sources of weather."""

from ewars.core.table import Credit

NOAA = Credit(
    "NOAA GHCN-Daily",
    "https://www.ncei.noaa.gov/products/land-based-station/global-historical-climatology-network-daily",
)
OPEN_METEO = Credit("Open-Meteo.com (CC BY 4.0)", "https://open-meteo.com/")
