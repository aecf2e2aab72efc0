"""How many zeros of the real files are doubted, and how many lost reports are noticed.

Run as `python -m benchmarks.zeros`. Colombia's file has no row for a zero. The others type their zeros, and are read
here as if they did not, so each doubt about them is a typed zero that would have been lost.
"""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from ewars.core.table import WeeklyTable
from ewars.ingest.clean.unlikely_zeros import MANY, unlikely
from ewars.ingest.opening import open_project
from ewars.ingest.sources import read_sources

FILES = {
    "dengue/colombia.zip": "mmwr",
    "dengue/sri_lanka.csv": "iso",
    "dengue/san_juan_iquitos.csv": "fixed52",
    "notifiable/germany_states.csv": "iso",
    "notifiable/niger_measles.csv": "fixed52",
}
TRIALS = 20


def without_zeros(file: Path, calendar: str) -> WeeklyTable:
    rows = pd.read_csv(file).rename(columns={"state": "district"})
    rows = rows.filter(["disease", "district", "parent", "year", "week", "cases"])
    if (rows["cases"] == 0).any():
        rows, zeros = rows.dropna().astype({"cases": int}).astype({"cases": str}).replace({"0": ""}), {"blank": "zero"}
    else:
        zeros = {"absent": "zero"}
    source = {"file": "counts.csv", **zeros} | ({} if "disease" in rows else {"disease": "any"})
    with tempfile.TemporaryDirectory() as name:
        rows.to_csv(Path(name, "counts.csv"), index=False)
        (config := Path(name, "ewars.yaml")).write_text(json.dumps({"calendar": calendar, "sources": [source]}))
        project = open_project(config)
        return read_sources(project, project.timeline())


def lost_and_noticed(cases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Takes one week in a hundred out, and returns those counts and which of them were noticed."""
    random, lost, noticed = np.random.default_rng(0), [], []
    for _ in range(TRIALS):
        chosen = (random.random(cases.shape) < 0.01) & (cases > 0)
        lost.append(cases[chosen])
        noticed.append(unlikely(np.where(chosen, 0, cases), chosen)[chosen])
    return np.concatenate(lost), np.concatenate(noticed)


def main(data: Path) -> None:
    print(f"| file | zeros | doubted | lost counts of {2 * MANY} or more that are noticed |")
    for name, calendar in FILES.items():
        table = without_zeros(data / name, calendar)
        doubted = sum(finding.count for finding in table.findings if finding.kind == "unlikely-zero")
        zeros = doubted + sum(int((panel.cases == 0).sum()) for panel in table.panels.values())
        trials = [lost_and_noticed(panel.cases) for panel in table.panels.values()]
        lost, noticed = (np.concatenate(own) for own in zip(*trials, strict=True))
        print(f"| {Path(name).name} | {zeros:,} | {doubted:,} | {noticed[lost >= 2 * MANY].mean():.0%} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    main(parser.parse_args().data)
