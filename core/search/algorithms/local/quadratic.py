"""The quadratic subproblem of SQP, for many more limits than variables."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats

_MOST_PRICE = 1e4  # of all limits together; beyond it they count as conflicting
_DENSE = 300  # variables, beyond which only the curvature's diagonal is used


@dataclass(frozen=True)
class Subproblem:
    """Minimise `gradient·d + d·curvature·d/2` with `gaps + slopes·d <= 0` and d in a box.

    `check` is called between steps, and may raise to end the work.
    """

    gradient: Floats
    curvature: Floats
    slopes: Floats
    low: Floats
    high: Floats
    check: Callable[[], None]

    def solve(self, gaps: Floats) -> tuple[Floats, Floats]:
        """The step and the multipliers. Where the limits conflict, the worst miss is made least.

        Rows join only once a step breaks them, so that thousands of idle ones cost nothing.
        """
        width = len(self.gradient)
        solver = self._dense if width <= _DENSE else self._separable
        rows = np.argsort(-gaps, kind="stable")[: 20 + 2 * width]
        while True:
            self.check()
            step, own = solver(self.slopes[rows], gaps[rows])
            step = np.clip(step, self.low, self.high)
            after = gaps + self.slopes @ step
            broken = np.flatnonzero(after > after[rows].max(initial=0) + 1e-13)
            if not len(broken):
                multipliers = np.zeros(len(gaps))
                multipliers[rows] = own
                return step, multipliers
            rows = np.append(rows, broken[np.argsort(-after[broken], kind="stable")[: 20 + width]])

    def _dense(self, slopes: Floats, gaps: Floats) -> tuple[Floats, Floats]:
        from scipy.linalg import block_diag

        width, count = len(self.gradient), len(gaps)
        rows = np.vstack((slopes, np.eye(width), -np.eye(width)))
        ends = np.concatenate((-gaps, self.high, -self.low))
        found = _least_distance(self.gradient, self.curvature, rows, ends)
        if found is None or found[1][:count].sum() > _MOST_PRICE:
            miss = np.append(-np.ones(count), np.zeros(2 * width))
            weight = 0.1 * _MOST_PRICE / max(gaps.max(initial=0), 1e-6)
            found = _least_distance(
                np.append(self.gradient, 0),
                block_diag(self.curvature, np.array([[weight]])),
                np.column_stack((rows, miss)),
                ends,
            )
        if found is None:
            return np.zeros(width), np.zeros(count)
        return found[0][:width], found[1][:count]

    def _separable(self, slopes: Floats, gaps: Floats) -> tuple[Floats, Floats]:
        """By the dual, whose every step is one product (Fleury 1979)."""
        from scipy.optimize import Bounds, minimize

        diagonal = np.diagonal(self.curvature)
        norms = np.sqrt((slopes * slopes) @ (1 / diagonal)) + 1e-12
        slopes, gaps = slopes / norms[:, None], gaps / norms

        def step_at(prices: Floats) -> Floats:
            return np.clip(-(self.gradient + prices @ slopes) / diagonal, self.low, self.high)

        def dual(prices: Floats) -> tuple[float, Floats]:
            self.check()
            step = step_at(prices)
            after = gaps + slopes @ step
            return -float((self.gradient + diagonal * step / 2) @ step + prices @ after), -after

        if not len(gaps):
            return step_at(gaps), gaps
        prices = minimize(
            dual,
            np.zeros(len(gaps)),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(0 * norms, 100 * norms),
            options={"maxiter": 300, "ftol": 0, "gtol": 1e-12},
        ).x
        return step_at(prices), prices / norms


def _least_distance(
    gradient: Floats, curvature: Floats, rows: Floats, ends: Floats
) -> tuple[Floats, Floats] | None:
    """With `rows·d <= ends`, through non-negative least squares (Lawson and Hanson 1974, 23)."""
    from scipy.optimize import nnls

    try:
        whitening = np.linalg.inv(np.linalg.cholesky(curvature))
        shift, turned = whitening @ gradient, rows @ whitening.T
        norms = np.sqrt((turned * turned).sum(axis=1)) + 1e-300
        system = np.vstack((turned.T, ends + turned @ shift)) / norms
        weights = nnls(-system, np.append(np.zeros(len(shift)), 1), maxiter=10 * len(ends))[0]
    except (np.linalg.LinAlgError, RuntimeError, ValueError):
        return None
    rest = 1 + system[-1] @ weights
    if rest < 1e-9:
        return None
    multipliers = weights / norms / rest
    return -whitening.T @ (shift + multipliers @ turned), multipliers
