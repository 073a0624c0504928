"""Reaching a dask.distributed cluster, whose workers have this Trunnion installed."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from core.base.errors import InputError
from core.base.version import __version__

_CONNECT_SECONDS = 10


def connect(address: str) -> Any:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            "A cluster needs dask.distributed. Run: python -m pip install distributed"
        ) from None
    if not address.strip():  # dask would look for one in its own configuration
        raise InputError("Give the scheduler's address, as tcp://HOST:PORT.")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"Cannot reach the scheduler: {error}.", entry=address) from error


def check_workers(client: Any, address: str) -> None:
    def version() -> str:  # defined here, so that it is sent whole and runs without Trunnion
        try:
            return str(__import__("core").__version__)
        except (ImportError, AttributeError):
            return "none"

    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError:
        raise InputError("The scheduler has no workers. Start some first.", entry=address) from None
    for worker, found in client.run(version, on_error="ignore").items():
        if found != __version__:
            cause = f"Its workers need Trunnion {__version__}, and {worker} has {found}."
            raise InputError(cause, entry=address)


def abandoned() -> Callable[[], bool]:
    """Dask cannot interrupt a task, so the task watches for its client to have given it up."""
    worker = import_module("distributed").get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return lambda: task is not None and task.state == "cancelled"
