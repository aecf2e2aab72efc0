"""Connects to the Dask cluster that `cluster:` names."""

from collections.abc import Iterator
from contextlib import contextmanager

from ewars.core.errors import InputError
from ewars.settings.project import Project

CONNECT_SECONDS = 10


@contextmanager
def workers(project: Project) -> Iterator[None]:
    """Inside it, `spread` uses the project's cluster, if it has one."""
    address = project.settings.cluster
    if address is None:
        yield
        return
    import joblib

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
        with joblib.parallel_config(backend="dask", n_jobs=-1):
            yield
