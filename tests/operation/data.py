"""Simulated counts that end at a given week."""

import numpy as np

from tests.operation.model import before

DUE, RUNNING = "2025-W20", "2025-W21"
HEADER = "disease,district,week,cases"
DENGUE = "sources: [{file: counts.csv}]\ndiseases:\n  dengue: {method: ewars}\n"
MEASLES = (
    "sources: [{file: counts.csv}]\ndiseases:\n  measles: {method: percentile, warning_value: 10, epidemic_value: 20}\n"
)
CHOLERA = "sources: [{file: counts.csv}]\ndiseases:\n  cholera: {method: single-case}\n"
CHOLERA_LIST = CHOLERA.replace("counts.csv", "list.csv, disease: cholera")


def rows(disease, district, counts, last=DUE):
    """Lines under `HEADER`. A count of None has no line."""
    weeks = (before(last, ago) for ago in range(len(counts) - 1, -1, -1))
    return [
        f"{disease},{district},{week},{count}" for week, count in zip(weeks, counts, strict=True) if count is not None
    ]


def usual(weeks=5 * 52, mean=12, seed=1):
    """Noise, with a quiet end."""
    return [*np.random.default_rng(seed).poisson(mean, weeks - 6).tolist(), *[mean // 2] * 6]


def events(told):
    return [(one.event, one.district, one.week) for one in told]
