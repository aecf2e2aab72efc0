"""The weekly build of a simulated country of 2,000 facilities, 10 diseases and 5 years, against a tenth of it."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Cost, measure, size_mb
from ewars.core.spreadsheets import write_csv
from ewars.core.weeks import Calendar

YEARS, IN_A_DISTRICT, IN_A_REGION = 5, 20, 10
DISEASES = {
    **{"malaria": 20, "diarrhoea": 8, "pneumonia": 5, "influenza": 3, "dengue": 1},
    **{"dysentery": 0.5, "typhoid": 0.2, "measles": 0.05, "meningitis": 0.02, "pertussis": 0.01},
}
"""The cases of an ordinary clinic's week."""
SETTINGS = """\
title: Simulated country
simulated: true
sources: [{file: counts.csv, columns: {facility: facility, consultations: consultations}}]
districts: districts.csv
facilities: facilities.csv
diseases:
"""


def write_country(folder: Path, facilities: int) -> None:
    """Each district has a hospital. A facility misses one week in ten, and three in the last; one in fifty stops."""
    calendar, random = Calendar("iso"), np.random.default_rng(0)
    years, weeks = calendar.years_and_weeks(
        np.arange(calendar.year_span(2026 - YEARS)[0], calendar.year_span(2025)[1] + 1)
    )
    numbers = np.arange(facilities)
    is_hospital, homes = numbers % IN_A_DISTRICT == 0, numbers // IN_A_DISTRICT
    listed = pd.DataFrame(
        {
            "code": [f"F{at}" for at in numbers],
            "name": [f"{'Hospital' if large else 'Clinic'} {at}" for at, large in enumerate(is_hospital)],
            "district": [f"D{home}" for home in homes],
        }
    )
    districts = pd.DataFrame(
        [(f"D{home}", f"Town {home}", f"Region {home // IN_A_REGION}") for home in np.unique(homes)],
        columns=["code", "name", "parent"],
    )

    def frames() -> Iterator[pd.DataFrame]:
        for at, (code, _, district) in enumerate(listed.itertuples(index=False)):
            size = random.lognormal(0, 0.6) * (12 if is_hospital[at] else 1)
            came = random.random(len(weeks)) > np.r_[np.full(len(weeks) - 1, 0.1), 0.3]
            came[-30:] &= at % 50 != 7
            keys = {"district": district, "facility": code, "year": years[came], "week": weeks[came]}
            keys["consultations"] = random.poisson(200 * size, came.sum())
            for number, (disease, usual) in enumerate(DISEASES.items()):
                season = 1 + 0.5 * np.sin(2 * np.pi * (weeks[came] / 52 + number / len(DISEASES)))
                yield pd.DataFrame(keys | {"disease": disease, "cases": random.poisson(usual * size * season)})

    columns = ["disease", "district", "facility", "year", "week", "cases", "consultations"]
    write_csv(folder / "counts.csv", columns, frames())
    write_csv(folder / "facilities.csv", list(listed), [listed])
    write_csv(folder / "districts.csv", list(districts), [districts])
    methods = "".join(f"  {disease}: {{method: percentile}}\n" for disease in DISEASES)
    (folder / "ewars.yaml").write_text(SETTINGS + methods, encoding="utf-8")


def first_build(facilities: int) -> Cost:
    """It reads the file, calibrates and writes the site, with nothing in the cache."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_country(folder, facilities)
        cost, page = measure(folder, "build"), (folder / "public" / "reporting.html").stat().st_size / 1000
        sizes = f"the site has {size_mb(folder / 'public'):,.0f} MB, and its page on reporting {page:,.0f} kB"
        print(f"{facilities:,} facilities: {cost}; {sizes}", flush=True)
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--facilities", type=int, default=2000)
    given = parser.parse_args()
    small, large = (first_build(facilities) for facilities in (given.facilities // 10, given.facilities))
    print(
        f"Ten times the facilities took {large.seconds / small.seconds:.1f} times as long, "
        f"and {large.cpu_seconds / small.cpu_seconds:.1f} times the CPU time."
    )


if __name__ == "__main__":
    main()
