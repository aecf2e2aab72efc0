"""The districts of Marenia, an island that does not exist."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DemoDistrict:
    code: str
    name: str
    parent: str
    population: int
    latitude: float
    longitude: float


DISTRICTS = (
    DemoDistrict("11", "Cape Orrel", "North", 240_000, 15.9, -140.9),
    DemoDistrict("12", "Tavish Bay", "North", 410_000, 16.1, -140.2),
    DemoDistrict("13", "Nelwick", "North", 180_000, 15.8, -139.5),
    DemoDistrict("14", "High Ansa", "North", 150_000, 15.3, -140.3),
    DemoDistrict("15", "Port Maren", "North", 920_000, 14.9, -141.1),
    DemoDistrict("16", "Liravale", "South", 330_000, 14.6, -140.3),
    DemoDistrict("17", "Eastmere", "North", 270_000, 15.0, -139.4),
    DemoDistrict("18", "Quillon", "South", 200_000, 14.3, -139.5),
    DemoDistrict("19", "San Oriel", "South", 520_000, 14.0, -141.0),
    DemoDistrict("20", "Duvany", "South", 220_000, 13.8, -140.2),
    DemoDistrict("21", "Kessa Delta", "South", 360_000, 13.3, -140.7),
    DemoDistrict("22", "Ondra Point", "South", 130_000, 13.3, -139.8),
)
FEW_DISTRICTS = tuple(one for one in DISTRICTS if one.code in ("12", "13", "15", "19", "20", "21"))
"""Those of the quick demo."""
SILENT = "20"
"""The district that has not reported the last week."""
