"""Runs `ewars season` on 21 series simulated from the Swedish report's appendix, on Germany's states, or on dengue."""

import argparse
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import export_release, measure

SOUTHERN = "Skåne"
"""Its season is moved by half a year, which also puts its peak at the very edge of the season-year."""
YEARS = 7
DENGUE = {
    "san-juan": ("san_juan_iquitos.csv", "fixed52", ["San Juan"]),
    "iquitos": ("san_juan_iquitos.csv", "fixed52", ["Iquitos"]),
    "ratnapura": ("sri_lanka.csv", "iso", ["Ratnapura"]),
    "colombo": ("sri_lanka.csv", "iso", ["Colombo"]),
}
"""Two cities with a clear season; and of Sri Lanka's districts, the one with the clearest and the largest."""


@cache
def counties() -> pd.DataFrame:
    table = pd.read_csv(Path(__file__).with_name("sweden.csv"), comment="#", index_col="county", encoding="utf-8")
    for name in ("Thetas", "b", "ratios"):
        table[name] = [np.array(text.split(), dtype=float) for text in table[name]]
    return table


def true_peak(county: str, later: float | None = None) -> float:
    return 5 + 365 / 7 * (counties().loc[county, "Theta"] + _turn(county, later)) / (2 * np.pi)


def _turn(county: str, later: float | np.ndarray | None) -> float | np.ndarray:
    return np.pi * (county == SOUTHERN) if later is None else 2 * np.pi * later / (365 / 7)


def weekly_shares(county: str, later: float | np.ndarray | None = None) -> np.ndarray:
    """The share of the county's cases that each week of its seven years can expect.

    The season comes `later` weeks after the report's. If that is not given, only the `SOUTHERN` county is moved.
    A column of such shifts gives a row for each.
    """
    own, at = counties().loc[county], np.arange(YEARS * 52)
    year, v = at // 52, (at % 52 + 1) / (365 / 7)
    angle = own["Thetas"][year] + _turn(county, later)
    wave = np.log(own["ratios"][year]) * ((np.cos(2 * np.pi * v - angle) + 1) / 2) ** own["K"]
    mean = np.exp((1 - v) * own["b"][year] + v * own["b"][year + 1] + wave)
    return mean / mean.sum(axis=-1, keepdims=True)


def simulate(county: str, seed: int = 1, later: float | None = None) -> pd.DataFrame:
    """Seven years from week 6 of 1992, in the calendar `fixed52`, with exactly the county's number of cases."""
    table, at = counties(), np.arange(YEARS * 52)
    random = np.random.default_rng([seed, table.index.get_loc(county)])
    cases = random.multinomial(table.loc[county, "cases"], weekly_shares(county, later))
    return pd.DataFrame({"district": county, "year": 1992 + (at + 5) // 52, "week": (at + 5) % 52 + 1, "cases": cases})


def holds(low: float, high: float, week: float) -> bool:
    return (week - low) % 52 <= (high - low) % 52


def fitted(rows: pd.DataFrame, calendar: str, season: str, release: str | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows.to_csv(folder / "counts.csv", index=False)
        (folder / "ewars.yaml").write_text(
            f"calendar: {calendar}\nsources: [{{file: counts.csv, disease: seasonal}}]\ndiseases:\n"
            f"  seasonal: {{method: none, season: {{{season}}}}}\n",
            encoding="utf-8",
        )
        print(measure(folder, "season", "--out", "out", release=export_release(release, folder) if release else None))
        overall, years = (
            pd.read_csv(folder / "out" / file, index_col="district").query("scope == 'district'")
            for file in ("season.csv", "season_years.csv")
        )
    return overall, years


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", choices=["sweden", "germany", *DENGUE], nargs="?", default="sweden")
    parser.add_argument("--distribution", choices=["negative-binomial", "poisson"], default="negative-binomial")
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--seed", type=int, default=1, help="of the simulation")
    parser.add_argument("--release", help="Run this commit in place of today's ewars, such as df5abbc.")
    options = parser.parse_args()
    season = f"distribution: {options.distribution}" + ", starts_week: 6" * (options.series not in DENGUE)
    shown = [
        "peak_week",
        "peak_week_low",
        "peak_week_high",
        "ratio",
        "overdispersion",
        "r_hat",
        "ess",
        "draws",
        "status",
    ]
    if options.series == "germany":
        rows = pd.read_csv(options.data / "notifiable" / "germany_states.csv").query("disease == 'campylobacter'")
        table = fitted(rows, "iso", season, options.release)[0][shown]
    elif options.series in DENGUE:
        file, calendar, places = DENGUE[options.series]
        rows = pd.read_csv(options.data / "dengue" / file, usecols=["district", "year", "week", "cases"])
        table = fitted(rows[rows["district"].isin(places)], calendar, season, options.release)[0][shown]
    else:
        rows = pd.concat(simulate(county, options.seed) for county in counties().index)
        overall, years = fitted(rows, "fixed52", season, options.release)
        table, ratios = overall[shown].copy(), counties()["ratios"]
        truths = [ratios[row.Index][row.year - 1992] for row in years.itertuples()]
        held = ((years["ratio_low"] <= truths) & (years["ratio_high"] >= truths)).sum()
        print(f"{held} of {len(years)} intervals for a year's ratio hold the truth.")
        table["truth"] = [true_peak(county) % 52 for county in table.index]
        table["held"] = [holds(row.peak_week_low, row.peak_week_high, row.truth) for row in table.itertuples()]
    print(table.round(3).to_string())
    print(f"{(table['status'] == 'ok').sum()} of {len(table)} fits converged.")
    print(f"Largest R-hat {table['r_hat'].max():.3f}, smallest effective sample size {table['ess'].min():.0f}.")
    if "held" in table:
        print(f"{table['held'].sum()} of {len(table)} intervals hold the true peak.")


if __name__ == "__main__":
    main()
