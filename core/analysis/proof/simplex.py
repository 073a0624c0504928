"""Many small linear programs at once, by the dual simplex method.

Only multipliers come out. Any multipliers give a true bound, so nothing rests on this being exact
(Neumaier and Shcherbina 2004).
"""

import numpy as np

from core.base.arrays import Floats

_MISSED = 1e-9
_LEAST_PIVOT = 1e-9
_FAR = 1e6  # along the ray that shows a program to be infeasible


def multipliers(costs: Floats, rows: Floats, lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
    """For the least `costs`·x with `lows` <= `rows`·x <= `highs`, and each x within -1 and 1.

    The first axis counts the programs, and all numbers are finite and about 1 or less. Returns a
    multiplier for each row, positive where its upper end binds, and the last x.
    """
    count, height, width = rows.shape
    weights, points = np.zeros((count, width + height)), np.zeros((count, width + height))
    ones = np.ones((count, width))
    lows, highs = np.hstack((-ones, lows)), np.hstack((ones, highs))
    # Each row of the tableau gives a basic variable from the others, which are at an end.
    table, reduced, left = rows.copy(), costs.copy(), np.arange(count)
    others = np.tile(np.arange(width), (count, 1))
    basics = np.tile(np.arange(width, width + height), (count, 1))
    upper = costs < 0
    for remaining in reversed(range(2 * min(width, height) + width + 2)):
        each, own = np.arange(len(left)), left[:, None]
        ends = np.where(upper, highs[own, others], lows[own, others])
        values = np.einsum("kmn,kn->km", table, ends)
        over = values - highs[own, basics]
        misses = np.maximum(over, lows[own, basics] - values)
        worst = misses.argmax(axis=1)
        way = np.where(over[each, worst] > 0, 1.0, -1.0)
        row = table[each, worst]
        helps = np.where(upper, row, -row) * way[:, None]
        ratios = np.where(helps > _LEAST_PIVOT, (np.abs(reduced) + 1e-12) / helps, np.inf)
        entering = ratios.argmin(axis=1)
        missed = misses[each, worst] > _MISSED
        stuck = missed & np.isinf(ratios[each, entering])
        done = ~missed | stuck | (remaining == 0)
        ray = _FAR * way * stuck
        weights[own[done], others[done]] = -(reduced + ray[:, None] * row)[done]
        weights[left[done], basics[each, worst][done]] = ray[done]
        points[own[done], others[done]], points[own[done], basics[done]] = ends[done], values[done]
        if done.all():
            break
        if done.any():
            table, reduced, left, others, basics, upper, worst, entering, way, row = (
                part[~done]
                for part in (table, reduced, left, others, basics, upper, worst, entering, way, row)
            )
            each = np.arange(len(left))
        pivot = row[each, entering]
        row = -row / pivot[:, None]
        row[each, entering] = 1 / pivot
        column, cost = table[each, :, entering], reduced[each, entering]
        table[each, :, entering], reduced[each, entering] = 0, 0
        table += column[:, :, None] * row[:, None, :]
        reduced += cost[:, None] * row
        table[each, worst] = row
        others[each, entering], basics[each, worst] = basics[each, worst], others[each, entering]
        upper[each, entering] = way > 0
    return np.nan_to_num(weights[:, width:], posinf=0, neginf=0), points[:, :width]
