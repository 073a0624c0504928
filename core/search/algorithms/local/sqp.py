"""One local solve of a scaled problem, by scipy's SLSQP."""

from contextlib import suppress
from math import isfinite

import numpy as np

from core.base.arrays import Floats, Indices
from core.search.algorithms.local.minimax import minimax
from core.search.algorithms.local.newton import settle
from core.search.algorithms.local.scaled import ScaledProblem
from core.search.algorithms.local.slsqp import UNDEFINED, Rows, slsqp

_MANY = 100  # variables; without limits, a limited-memory method is then far quicker
_STALLED = 8  # iterations without a move


def solve_scaled(scaled: ScaledProblem, tolerance: float = 1e-13) -> Floats:
    """The local optimum nearest to the problem's start."""
    if not len(scaled.start) or not np.isfinite(scaled.gaps(scaled.start)).all():
        return scaled.start
    unit = _minimise(scaled, scaled.start, tolerance)
    return settle(scaled, unit) if np.isfinite(unit).all() else scaled.start


class _Stalled(Exception):
    pass


def _minimise(scaled: ScaledProblem, start: Floats, tolerance: float) -> Floats:
    # With every slope about 1, a step and a miss are both measured in ranges.
    slopes = scaled.slopes(start)
    norms = np.maximum(np.sqrt((slopes * slopes).sum(axis=1)), 1e-3 * np.abs(scaled.gaps(start)))
    scale = np.divide(1, norms, out=np.ones(len(norms)), where=norms > 1e-290)
    equalities = _independent(scaled, start, scale)
    chosen = np.concatenate(([0], equalities, scaled.inequalities))
    factor, level = -scale[chosen], float(scaled.gaps(start)[0])
    factor[0] = weight = float(scale[0])
    column = factor[:, None]
    last, idle = start, 0

    def values(unit: Floats) -> Floats:
        gaps = scaled.gaps(unit)
        found: Floats = np.fmax(np.minimum(gaps[chosen] * factor, UNDEFINED), -UNDEFINED)
        if isfinite(sum(gaps.tolist())):
            found[0] = (gaps[0] - level) * weight
            return found
        scaled.met_undefined += 1
        if scaled.met_undefined > scaled.most_undefined:
            raise _Stalled
        found[0] = UNDEFINED
        return found

    def gradients(unit: Floats) -> Floats:
        nonlocal last, idle
        idle = idle + 1 if max(np.abs(unit - last).tolist()) < 1e-11 else 0
        last = unit.copy()
        if idle >= _STALLED:
            raise _Stalled
        return np.asarray(scaled.slopes(unit)[chosen] * column)

    rows, steps = Rows(values, gradients, len(equalities)), 60 + 5 * len(start)
    low, high = np.zeros(len(start)), np.ones(len(start))
    with suppress(_Stalled):
        if scaled.peaks:
            last = minimax(scaled.peaks, rows, start, tolerance, steps)
        elif len(chosen) > 1 or len(start) <= _MANY:
            last = slsqp(rows, start, low, high, tolerance, steps)
        else:
            last = _limited_memory(rows, start, tolerance, steps)
    return np.minimum(np.maximum(last, low), high)


def _limited_memory(rows: Rows, start: Floats, tolerance: float, steps: int) -> Floats:
    from scipy.optimize import Bounds, minimize

    found = minimize(  # type: ignore[call-overload]
        lambda unit: rows.values(unit)[0],
        start,
        jac=lambda unit: rows.slopes(unit)[0],
        method="L-BFGS-B",
        bounds=Bounds(np.zeros(len(start)), np.ones(len(start))),
        options={"ftol": tolerance, "maxiter": steps},
    )
    return np.asarray(found.x)


def _independent(scaled: ScaledProblem, unit: Floats, scale: Floats) -> Indices:
    """The equalities that the others do not imply. SQP fails on dependent ones."""
    rows = scaled.equalities
    if not len(rows):
        return rows
    from scipy.linalg import qr

    slopes = scaled.slopes(unit)[rows] * scale[rows, None]
    upper, order = qr(slopes.T, mode="r", pivoting=True, check_finite=False)
    return np.sort(rows[order[: np.count_nonzero(np.abs(np.diagonal(upper)) > 1e-9)]])
