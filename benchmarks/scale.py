"""The weekly build of a simulated country of 5,570 districts and 15 years, against one a tenth of its size."""

import argparse
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Cost, measure, size_mb
from ewars.app.demo.country import DISTRICTS
from ewars.app.demo.dengue import Ending, simulate_dengue
from ewars.core.spreadsheets import write_csv
from ewars.core.weeks import Calendar

YEARS, REGIONS = 15, 27
SETTINGS = """\
title: Simulated country
simulated: true
sources: [{{file: counts.csv, disease: dengue}}]
districts: districts.csv
map: areas.geojson
diseases:
  dengue: {{method: ewars, rules: graded, model: {model}, indicators: [rainfall, temperature]}}
"""


def write_country(folder: Path, districts: int, model: str) -> None:
    """One district in ten ends in a wet spell, and one in fifty has not reported."""
    calendar, random = Calendar("iso"), np.random.default_rng(0)
    years, weeks = calendar.years_and_weeks(
        np.arange(calendar.year_span(2026 - YEARS)[0], calendar.year_span(2025)[1] + 1)
    )
    codes, side = [str(100_000 + at) for at in range(districts)], int(np.ceil(np.sqrt(districts)))

    def frames() -> Iterator[pd.DataFrame]:
        for at, code in enumerate(codes):
            district = replace(DISTRICTS[0], code=code, population=int(random.lognormal(10.5, 1)) + 2000)
            frame = simulate_dengue(district, weeks, 1, Ending(None if at % 10 else 8))
            yield frame.assign(district=code, year=years, week=weeks).iloc[: -1 if at % 50 == 7 else None]

    columns = ["district", "year", "week", "cases", "population", "rainfall", "temperature"]
    write_csv(folder / "counts.csv", columns, frames())
    regions = [f"Region {1 + at * REGIONS // districts}" for at in range(districts)]
    names = pd.DataFrame({"code": codes, "name": [f"Town {code}" for code in codes], "parent": regions})
    write_csv(folder / "districts.csv", list(names), [names])
    angle = np.linspace(0, 2 * np.pi, 60)
    outline = np.column_stack([np.cos(angle), np.sin(angle)]) / 2
    features = [
        {
            "type": "Feature",
            "properties": {"code": code},
            "geometry": {"type": "Polygon", "coordinates": [((outline + divmod(at, side)) * 30 / side).tolist()]},
        }
        for at, code in enumerate(codes)
    ]
    (folder / "areas.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    (folder / "ewars.yaml").write_text(SETTINGS.format(model=model))


def weekly_build(districts: int, model: str) -> Cost:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_country(folder, districts, model)
        print(f"{districts:,} districts, yearly calibration: {measure(folder, 'calibrate')}", flush=True)
        cost = measure(folder, "build")
        print(f"{districts:,} districts, weekly build: {cost}; the site has {size_mb(folder / 'public'):,.0f} MB")
    return cost


def forecast_cost(districts: int, model: str) -> None:
    """Both builds run at once, each on one core, so that a machine whose speed varies slows them alike."""
    os.environ |= {"LOKY_MAX_CPU_COUNT": "1", "OMP_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as threads:
        (full := Path(name) / "full").mkdir()
        write_country(full, districts, model)
        measure(full, "calibrate")
        plain = shutil.copytree(full, full.with_name("plain"))
        (plain / "ewars.yaml").write_text(SETTINGS.format(model=f"{model}, forecast: false"))
        costs = threads.map(measure, (full, plain), ["build"] * 2)
        for title, cost in zip(("With the forecast of cases", "Without it"), costs, strict=True):
            print(f"{title}: {cost}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--districts", type=int, default=5570)
    parser.add_argument("--model", default="best", choices=["classic", "pooled", "best"])
    parser.add_argument("--forecast-cost", action="store_true", help="Build with and without the forecast of cases.")
    given = parser.parse_args()
    if given.forecast_cost:
        forecast_cost(given.districts, given.model)
        return
    small, large = (weekly_build(districts, given.model) for districts in (given.districts // 10, given.districts))
    print(f"Ten times the districts took {large.seconds / small.seconds:.1f} times as long.")


if __name__ == "__main__":
    main()
