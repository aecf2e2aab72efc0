"""Spreads long work over this machine's cores or, with `cluster:` in the settings, over a Dask cluster."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ewars.core.progress import Progress

T = TypeVar("T")


def spread(
    function: Callable[..., T],
    tasks: Sequence[tuple[Any, ...]],
    progress: Progress,
    label: str,
    *,
    worth_it: bool = True,
) -> list[T]:
    """`function(*task)` for each task, in order.

    A task must carry all that it needs, its seed too, and touch no file: it may run on another machine. Starting the
    workers takes a second or two, so quick work is not `worth_it`; a cluster that was asked for is used regardless.
    """
    import joblib  # slow to import, and a weekly build spreads nothing

    # None takes the number from `joblib.parallel_config`, and is 1 without a cluster.
    jobs = -1 if worth_it and len(tasks) > 1 else None
    results = joblib.Parallel(jobs, return_as="generator")(joblib.delayed(function)(*task) for task in tasks)
    return list(progress.track(results, label, len(tasks)))
