"""Distances and directions on a round Earth, which hold across the date line and at the poles."""

from collections.abc import Sequence

import numpy as np

from ewars.core.arrays import Floats

EARTH_RADIUS_KM = 6371.0088


def distances_km(latitude: float, longitude: float, latitudes: Floats, longitudes: Floats) -> Floats:
    return np.hypot(*offsets_km(latitude, longitude, latitudes, longitudes))


def offsets_km(latitude: float, longitude: float, latitudes: Floats, longitudes: Floats) -> tuple[Floats, Floats]:
    """East and north of a centre, on a map that keeps every distance and direction from it true."""
    centre, there, apart = np.radians(latitude), np.radians(latitudes), np.radians(longitudes - longitude)
    east = np.cos(there) * np.sin(apart)
    north = np.cos(centre) * np.sin(there) - np.sin(centre) * np.cos(there) * np.cos(apart)
    up = np.sin(centre) * np.sin(there) + np.cos(centre) * np.cos(there) * np.cos(apart)
    distance, bearing = EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up), np.arctan2(east, north)
    return distance * np.sin(bearing), distance * np.cos(bearing)


def middle(rings: Sequence[Floats]) -> tuple[float, float]:
    """The latitude and longitude half-way across the largest of some rings of (longitude, latitude)."""
    unwrapped = [np.column_stack([np.unwrap(ring[:, 0], period=360), ring[:, 1]]) for ring in rings]
    largest = max(unwrapped, key=lambda ring: float(np.ptp(ring, axis=0).prod()))
    longitude, latitude = (largest.min(axis=0) + largest.max(axis=0)) / 2
    return round(float(latitude), 4), round(float((longitude + 180) % 360 - 180), 4)
