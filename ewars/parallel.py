"""Spreads long work over this machine's cores or, with `cluster:` in the settings, over a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import joblib

from ewars.errors import InputError
from ewars.progress import Progress

if TYPE_CHECKING:
    from ewars.project import Project

T = TypeVar("T")
CONNECT_SECONDS = 10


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
    on_cluster = type(joblib.parallel.get_active_backend()[0]).__name__ == "DaskDistributedBackend"
    jobs = -1 if on_cluster or (worth_it and len(tasks) > 1) else 1
    results = joblib.Parallel(jobs, return_as="generator")(joblib.delayed(function)(*task) for task in tasks)
    return list(progress.track(results, label, len(tasks)))


@contextmanager
def workers(project: "Project") -> Iterator[None]:
    """Inside it, `spread` uses the project's cluster, if it has one."""
    address = project.settings.cluster
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f"{project.where('cluster')}: this needs Dask. Install ewars with its extra `cluster`."
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"{project.where('cluster')}: no Dask scheduler answers at {address} ({error}).") from None
    with client:
        if not client.nthreads():
            raise InputError(f"{project.where('cluster')}: the Dask cluster at {address} has no workers.")
        with joblib.parallel_config(backend="dask"):
            yield
