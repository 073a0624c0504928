"""The least of a maximum, as the lowest ceiling that every row stays under: the epigraph form."""

import numpy as np

from core.base.arrays import Floats
from core.search.algorithms.local.scaled import ScaledProblem
from core.search.algorithms.local.slsqp import UNDEFINED, Rows, slsqp


def minimax(
    peaks: ScaledProblem, rows: Rows, start: Floats, tolerance: float, steps: int
) -> Floats:
    """The ceiling is one more variable, the last. It takes the place of the cost in `rows`."""
    top = int(peaks.gaps(start).argmax())
    level = peaks.gaps(start)[top]
    size = max(float(np.linalg.norm(peaks.slopes(start)[top])), 1e-3 * abs(level)) or 1.0

    def values(x: Floats) -> Floats:
        gaps = peaks.gaps(x[:-1])
        cost = x[-1] if np.isfinite(gaps.sum()) else UNDEFINED
        under = np.fmax((level - gaps) / size, -UNDEFINED) + x[-1]
        return np.concatenate(([cost], rows.values(x[:-1])[1:], under))

    def slopes(x: Floats) -> Floats:
        own, under = rows.slopes(x[:-1]), -peaks.slopes(x[:-1]) / size
        found = np.zeros((len(own) + len(under), len(x)))
        found[1:, :-1] = np.vstack((own[1:], under))
        found[0, -1] = found[len(own) :, -1] = 1
        return found

    low, high = np.append(np.zeros(len(start)), -np.inf), np.append(np.ones(len(start)), np.inf)
    ceiled = Rows(values, slopes, rows.equalities)
    return slsqp(ceiled, np.append(start, 0.0), low, high, tolerance, steps)[:-1]
