"""The weights (Lagrange multipliers) with which the binding limits' slopes balance the cost's."""

from collections.abc import Callable
from math import isfinite

import numpy as np

from core.base.arrays import Flags, Floats, Indices

_BALANCED = 1e-4  # of the cost's slopes, over the variables' own sizes
_DEPENDENT = 1e-7
_UNSEEN = 1e-3  # of a price, which is given to three figures
_ROUNDING = 1e-11  # of a row's slopes along the variables
_PROBES, _PROBE_STEP = 24, 1e-5  # around a kink; as a share of each variable's size
_ANOTHER_SIDE = 1e-2  # of a row's slopes: a change that no curvature explains


class Balance:
    """Weights w, at least 0 unless `signed`, with cost + w @ rows = 0 along the variables.

    The variables are the first columns, one for each of `sizes`. The rest are parameters.
    A limit at a kink has several rows, and `owners` has for each row the first of its limit.
    """

    def __init__(
        self,
        cost: Floats,
        rows: Floats,
        owners: Indices,
        binding: Flags,
        signed: Flags,
        sizes: Floats,
        level: float,
    ) -> None:
        from scipy.linalg import null_space
        from scipy.optimize import lsq_linear

        self._cost, self._rows, self._owners = cost, rows, owners
        probed = (owners != np.arange(len(owners))).any()
        self._noise = 20 * _PROBE_STEP if probed else 1e-6  # of the largest share
        width = len(sizes)
        # A slope is infinite in a cusp at a bound, and that bound then holds the variable alone.
        usable = np.isfinite(np.vstack((cost, rows[binding]))[:, :width]).all(axis=0)
        along, wanted = (rows[:, :width] * sizes)[:, usable], -(cost[:width] * sizes)[usable]
        norms = np.linalg.norm(along, axis=1)
        self._used = np.flatnonzero(binding & (norms > 0))
        self._in_cusp = binding & (norms == 0) & rows[:, :width][:, ~usable].any(axis=1)
        size = max(float(np.linalg.norm(wanted)), 1e-2 * level) or 1.0
        self._norms = norms[self._used]
        self._factors = size / self._norms
        matrix = (along[self._used] / norms[self._used, None]).T
        # Limits with one direction, as in the two halves of a symmetric truss, share one weight.
        first, self._shared = _directions(matrix, signed[self._used])
        matrix, self._signed = matrix[:, first], signed[self._used][first]
        self._first = first
        self._weights, self._freedom = np.zeros(0), np.zeros((0, 0))
        if len(self._used):
            least = np.where(self._signed, -np.inf, 0)
            self._weights = lsq_linear(matrix, wanted / size, (least, np.inf), method="bvls").x
            self._freedom = null_space(matrix, _DEPENDENT)
        miss = np.linalg.norm(matrix @ self._weights - wanted / size)
        self.found = bool(miss <= _BALANCED) or (not level and not len(self._used))
        self._weights[np.abs(self._weights) < 1e-9] = 0

    def weight(self, *rows: int) -> float | None:
        """Their sum may be known where each alone is not."""
        if self._in_cusp[list(rows)].any():
            return None
        chosen = np.isin(self._owners[self._used], rows)
        return self._total(chosen.astype(float)) if chosen.any() else 0.0

    def least_weight(self, *rows: int) -> float | None:
        """What easing them gains, at a corner where tightening would cost more. None for 0."""
        from scipy.optimize import linprog

        if not self.found or self._in_cusp[list(rows)].any():
            return None
        shares, held = np.full(len(self._first), np.inf), ~self._signed
        np.minimum.at(shares, self._shared, np.isin(self._owners[self._used], rows) * self._factors)
        least, size = float(shares @ self._weights), shares.max(initial=0)
        if size and self._freedom.size:
            drift = shares @ self._freedom / size
            far = linprog(drift, -self._freedom[held], self._weights[held], bounds=(None, None))
            least = 0.0 if far.status or far.fun is None else least + far.fun * size
        return least if least > _BALANCED * size else None

    def effect(self, column: int, value: float) -> float | None:
        """The slope of the best cost along a parameter, which has this value."""
        slopes = self._rows[self._used, column]
        # A truss's stresses follow its modulus only by rounding.
        rounding = np.abs(slopes * (value or np.inf)) < _ROUNDING * self._norms
        through_limits = self._total(np.where(rounding, 0.0, slopes))
        total = np.nan if through_limits is None else self._cost[column] + through_limits
        return float(total) if isfinite(total) else None

    def _total(self, shares: Floats) -> float | None:
        """shares @ w, if that is the same for all the weights that balance."""
        shares = shares * self._factors
        if not (self.found and np.isfinite(shares).all()):
            return None
        # How a weight is divided among those that share it must matter too little to show.
        apart, spread = (
            np.abs(shares - shares[self._first][self._shared]),
            np.zeros(len(self._first)),
        )
        np.maximum.at(
            spread, self._shared, apart * (apart > self._noise * np.abs(shares).max(initial=0))
        )
        total, doubt = self._settled(shares[self._first]), self._settled(spread)
        return None if total is None or doubt is None or doubt > _UNSEEN * abs(total) else total

    def _settled(self, shares: Floats) -> float | None:
        """The same, with a share for each direction."""
        from scipy.optimize import linprog

        drift = shares @ self._freedom / (np.abs(shares).max(initial=0) or 1)
        if np.abs(drift).max(initial=0) > self._noise:
            held = ~self._signed
            for direction in (drift, -drift):
                far = linprog(
                    direction, -self._freedom[held], self._weights[held], bounds=(None, None)
                )
                if far.status or far.fun is None or far.fun < -self._noise:
                    return None
        return float(shares @ self._weights)


def _directions(columns: Floats, signed: Flags) -> tuple[Indices, Indices]:
    """The first of each set of equal columns, and each column's set. An equality stands alone."""
    first: list[int] = []
    sets = np.zeros(len(signed), dtype=np.intp)
    for place, column in enumerate(columns.T):
        same = np.abs(columns[:, first] - column[:, None]).max(axis=0, initial=0) < 0.1 * _DEPENDENT
        same &= ~signed[first] & ~signed[place]
        sets[place] = same.argmax() if same.any() else len(first)
        first += [place] * (not same.any())
    return np.array(first, dtype=np.intp), sets


def with_other_sides(
    rows: Floats, probed: Flags, nearby: Callable[[Floats], Floats], sizes: Floats
) -> tuple[Floats, Indices]:
    """`rows`, then the slopes on other sides of any kink in those `probed`; and each one's row.

    Where two frequencies meet, the lower has a slope for each way of leaving, and a blend of them
    balances the cost. This is gradient sampling (Burke, Lewis and Overton 2005).
    """
    places, width = np.flatnonzero(probed), len(sizes)
    found, owners = [rows], [np.arange(len(rows))]
    least = _ANOTHER_SIDE * np.linalg.norm(rows[places, :width] * sizes, axis=1)
    for move in np.random.default_rng(0).normal(0, _PROBE_STEP, (_PROBES, width)):
        there = nearby(move * sizes)[places]
        other = np.linalg.norm((there - rows[places])[:, :width] * sizes, axis=1) > least
        found.append(there[other])
        owners.append(places[other])
    return np.vstack(found), np.concatenate(owners)
