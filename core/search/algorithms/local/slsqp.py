"""scipy's SLSQP on rows of numbers: the cost, then what must be 0, then what must be at least 0."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from core.base.arrays import Floats

UNDEFINED = 1e10  # stands for a cost or a miss that is not a number
_KNOWN_SCIPY = "1.17."
_COUNTERS = ("exact", "inconsistent", "reset", "iter", "line", "mode")
_NUMBERS = ("alpha", "f0", "gs", "h1", "h2", "h3", "h4", "t", "t0")
_WANTS_VALUES, _WANTS_SLOPES = 1, -1


class Rows(NamedTuple):
    values: Callable[[Floats], Floats]
    slopes: Callable[[Floats], Floats]
    equalities: int


def slsqp(
    rows: Rows, start: Floats, low: Floats, high: Floats, tolerance: float, steps: int
) -> Floats:
    """On a small problem `minimize` takes longer than the solve, so it is skipped where we can."""
    solve = _directly if _routine() else _by_minimize
    return solve(rows, start, low, high, tolerance, steps)


@cache
def _routine() -> Any:
    """scipy keeps it private, so it is used only in the release whose arguments we have tested."""
    import scipy

    if not scipy.__version__.startswith(_KNOWN_SCIPY):
        return None
    return import_module("scipy.optimize._slsqplib").slsqp


def _directly(
    rows: Rows, start: Floats, low: Floats, high: Floats, tolerance: float, steps: int
) -> Floats:
    routine, x = _routine(), np.minimum(np.maximum(start, low), high)
    values, slopes = rows.values(x), rows.slopes(x)
    n, m, equal = len(x), len(values) - 1, rows.equalities
    state: dict[str, float] = dict.fromkeys(_COUNTERS, 0) | dict.fromkeys(_NUMBERS, 0.0)
    state |= {"acc": tolerance, "tol": 10 * tolerance, "itermax": steps}
    state |= {"n": n, "m": m, "meq": equal}
    low, high = (np.where(np.isfinite(end), end, np.nan) for end in (low, high))
    room = n * (n + 1) // 2 + 10 * n * n + 37 * n + 3 * m * n + 9 * m + 28
    work = np.zeros(room + equal * (equal - m - 5 * n - 7))
    multipliers, indices = np.zeros(m + 2 * n + 2), np.zeros(m + 2 * n + 2, dtype=np.int32)
    normals, limits = np.zeros((max(m, 1), n), order="F"), np.zeros(max(m, 1))
    cost, limits[:m] = float(values[0]), values[1:]
    gradient, normals[:m] = slopes[0].copy(), slopes[1:]
    while True:
        routine(state, cost, gradient, normals, limits, x, multipliers, low, high, work, indices)
        if state["mode"] == _WANTS_VALUES:
            values = rows.values(x)
            cost, limits[:m] = float(values[0]), values[1:]
        elif state["mode"] == _WANTS_SLOPES:
            slopes = rows.slopes(x)
            gradient[:], normals[:m] = slopes[0], slopes[1:]
        else:
            return x


def _by_minimize(
    rows: Rows, start: Floats, low: Floats, high: Floats, tolerance: float, steps: int
) -> Floats:
    from scipy.optimize import Bounds, minimize

    values, slopes = _remembering(rows.values), _remembering(rows.slopes)
    parts = {"eq": slice(1, 1 + rows.equalities), "ineq": slice(1 + rows.equalities, None)}
    limits = [
        {
            "type": kind,
            "fun": lambda x, part=part: values(x)[part],
            "jac": lambda x, part=part: slopes(x)[part],
        }
        for kind, part in parts.items()
        if len(values(start)[part])
    ]
    found = minimize(  # type: ignore[call-overload]
        lambda x: values(x)[0],
        start,
        jac=lambda x: slopes(x)[0].copy(),  # SLSQP misreads a strided array
        method="SLSQP",
        bounds=Bounds(low, high),
        constraints=limits,
        options={"ftol": tolerance, "maxiter": steps},
    )
    return np.asarray(found.x)


def _remembering(function: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    latest: dict[bytes, Floats] = {}

    def remembered(x: Floats) -> Floats:
        if (key := x.tobytes()) not in latest:
            latest.clear()
            latest[key] = function(x)
        return latest[key]

    return remembered
