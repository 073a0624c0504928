"""Holding BLAS to one thread. Sharing a system among threads is far slower on a busy machine."""

from contextlib import AbstractContextManager
from functools import cache
from importlib import import_module
from typing import Any


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    import_module("scipy.linalg")  # a controller knows only the libraries loaded before it
    return ThreadpoolController()


def single_threaded() -> AbstractContextManager[Any]:
    limits: AbstractContextManager[Any] = _thread_pools().limit(limits=1)
    return limits
