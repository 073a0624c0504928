"""Every design of a small catalogue, of which only those that could win are analysed."""

import numpy as np

from core.search.algorithms.base import Search
from core.search.algorithms.sizing.trials import batch_size
from core.tape.program import Program

_LISTED = 16_384  # designs at a time
_FIRST_BATCH = 16
_PREVIEW = 64  # designs, spread from the heaviest to the lightest


def try_cheapest_first(search: Search, wanted: int) -> None:
    """Ends with the `wanted` best feasible designs. A mass takes no analysis, so it orders them."""
    from core.compile.formula_landscape import FormulaLandscape  # loads sympy

    landscape, encoding, most = search.landscape, search.landscape.encoding, batch_size(search)
    if not isinstance(landscape, FormulaLandscape) or landscape.tape.blocks(landscape.outputs[:1]):
        for points in encoding.every_point(most):
            search.evaluate(points)
        return
    cost = Program(landscape.tape, landscape.outputs[:1])
    points = np.concatenate(list(encoding.every_point(_LISTED)))
    order = np.argsort(cost(encoding.decode(points))[0], kind="stable")
    spare = search.max_evaluations - search.evaluations - len(order)
    if len(order) > 10 * _PREVIEW and spare >= _PREVIEW:
        # The lightest all fail, so an early Stop would otherwise have no answer.
        ranks = np.linspace(len(order) - 1, 0, _PREVIEW).astype(int)
        for start in range(0, _PREVIEW, most):
            search.evaluate(points[order[ranks[start : start + most]]])
    done = 0
    while wanted > 0 and done < len(order):
        size = min(most, _FIRST_BATCH + done // 4)
        found = search.evaluate(points[order[done : done + size]])
        wanted -= int((found.violation == 0).sum())
        done += size
