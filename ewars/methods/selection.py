"""Chooses the optional inputs of a regression by how it does on years that it has not seen."""

from collections.abc import Mapping, Sequence

import numpy as np

from ewars.core.arrays import Floats, Ints

WORTH_KEEPING = 0.002
"""The share of the held-out error that an optional input must remove."""


def helpful_inputs(
    x: Floats, response: Floats, weights: Floats, penalty: Floats, years: Ints, optional: Mapping[str, Sequence[int]]
) -> list[str]:
    """Those of the `optional` groups of rows of `x` that help a weighted ridge regression. The best is added until
    none does.

    For a model of counts, `response` and `weights` are the working ones of the fit with every input, so that each fit
    here is one Newton step from that.
    """
    if len(np.unique(years)) < 2:
        return []
    columns = np.vstack([x, response]) * np.sqrt(weights)
    products = np.array([part @ part.T for part in (columns[:, years == year] for year in np.unique(years))])
    others = products.sum(axis=0) - products

    def error(groups: Sequence[str]) -> float:
        unused = {row for name, rows in optional.items() if name not in groups for row in rows}
        used = np.array([row for row in range(len(x)) if row not in unused])
        information = others[:, used[:, None], used] + np.diag(penalty[used])
        miss = np.zeros((len(products), len(columns)))
        miss[:, -1], miss[:, used] = 1, -np.linalg.solve(information, others[:, used, -1:])[..., 0]
        return float(np.einsum("yi,yij,yj->", miss, products, miss))

    kept: list[str] = []
    while errors := {name: error([*kept, name]) for name in optional if name not in kept}:
        best = min(errors, key=errors.__getitem__)
        if errors[best] >= error(kept) * (1 - WORTH_KEEPING):
            break
        kept.append(best)
    return kept
