"""The least cost in each of many boxes, from a linear program over the formulas' affine forms."""

from math import inf
from typing import NamedTuple

import numpy as np

from core.analysis.proof.affine import linearised
from core.analysis.proof.propagation import ROUNDING, Propagator
from core.analysis.proof.simplex import multipliers
from core.base.arrays import Flags, Floats
from core.tape.intervals import Range

_BEYOND = 2.0  # a scaled row runs from -1 to 1, so an end this far out is as good as any farther


class LinearBound(NamedTuple):
    """The last axis counts the boxes. `lows` and `highs` hold all that could beat the bar."""

    bounds: Floats
    lows: Floats
    highs: Floats
    points: Floats  # where the linear program is least
    losses: Floats  # what each variable's width takes from the bound
    doubts: Floats  # and how much it blurs the cost and the limits that may be broken
    has_pole: Flags


def linear_bound(
    propagator: Propagator, lows: Floats, highs: Floats, found: dict[int, Range], bar: float
) -> LinearBound:
    forms, ones = linearised(propagator, lows, highs, found), np.ones(lows.shape[1])
    equalities = np.array(propagator.task.equalities, dtype=bool)[:, None]
    middles = np.array([form.middle * ones for form in forms])  # the cost, then each limit
    errors = np.array([form.error * ones for form in forms])
    slopes = np.array([np.broadcast_to(form.slopes, lows.shape) for form in forms])
    blames = np.array([np.broadcast_to(form.blame, lows.shape) for form in forms])
    reach = np.abs(slopes).sum(axis=1)
    known = np.isfinite(middles + errors + reach)
    slopes, reach = np.where(known[:, None], slopes, 0), np.where(known, reach, 0)
    middles = np.where(known, middles, 0)
    errors = np.where(known, errors, inf) + ROUNDING * (np.abs(middles) + reach)

    scales = np.where(reach > 1e-290, reach, 1.0)
    slopes, room = slopes / scales[:, None], errors[1:] + propagator.slack[:, None]
    most = np.clip((room - middles[1:]) / scales[1:], -_BEYOND, _BEYOND)
    least = np.where(equalities, (-room - middles[1:]) / scales[1:], -inf).clip(-_BEYOND, _BEYOND)
    weights, ends = most, -np.sign(slopes[0])
    if len(most):
        program = slopes[0].T, slopes[1:].transpose(2, 0, 1), least.T, most.T
        weights, ends = (part.T for part in multipliers(*program))
    reduced = slopes[0] + np.einsum("mk,mnk->nk", weights, slopes[1:])
    lowest = -np.abs(reduced).sum(axis=0) - np.maximum(weights * most, weights * least).sum(axis=0)
    lowest -= 10 * ROUNDING * (1 + np.abs(weights).sum(axis=0))
    relaxed = middles[0] - errors[0] + scales[0] * lowest
    # A least above the most that the scaled cost can be shows that the limits cannot all hold.
    bounds = np.where(lowest > 1.001, inf, np.fmax(relaxed, forms[0].ends[0]))

    # A variable can move from its best end only as far as the bar leaves room for.
    moves = np.fmin((bar - relaxed) / scales[0] / np.abs(reduced) * (1 + 1e-9), 2.0)
    moves = moves * (highs - lows) / 2 + ROUNDING * (np.abs(lows) + np.abs(highs))

    blames = np.nan_to_num(blames, posinf=1e300)
    prices = np.vstack((ones, np.abs(weights))) / scales
    undecided = np.vstack((ones, equalities | (middles + errors + reach > 0)[1:]))
    return LinearBound(
        bounds=bounds,
        lows=np.where(reduced < 0, np.maximum(lows, highs - moves), lows),
        highs=np.where(reduced > 0, np.minimum(highs, lows + moves), highs),
        points=lows + (highs - lows) * (1 + np.clip(np.nan_to_num(ends), -1, 1)) / 2,
        losses=np.einsum("mk,mnk->nk", prices, blames),
        doubts=np.einsum("mk,mnk->nk", undecided / (blames.sum(axis=1) + reach + 1e-300), blames),
        has_pole=~known.all(axis=0),
    )
