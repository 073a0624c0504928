"""Good solutions of a separable model: one choice for each variable, under many limits.

This is a multiple-choice knapsack. Its linear relaxation prices the limits, and a beam search
then branches on one variable at a time. Since the model is not exact, many good solutions are
worth more than the one best, and a limit may be missed at a price.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats, Indices

_CHOICES = 8  # for each variable, that are branched on
_RAISES = np.array([0.002, 0.01, 0.04, 0.2, 1.0])  # of a limit's price, as shares of the penalty


@dataclass(frozen=True)
class Separable:
    """`gaps` at a design; and for each variable, what each choice adds to the cost and to them."""

    gaps: Floats
    costs: list[Floats]  # (choices,)
    effects: list[Floats]  # (choices, limits)


def solutions(
    model: Separable,
    penalty: float,
    width: int,
    rng: np.random.Generator,
    check: Callable[[], None],
) -> Indices:
    """Up to `width` rows of choices, best first. `penalty` is the price of missing a limit."""
    prices = _prices(model, penalty)
    # Other prices for one limit at a time. Each gives a bound on what is left to choose.
    shifts = np.vstack((-prices, -prices / 3, np.outer(_RAISES, penalty - prices)))
    reduced = [c + e @ prices for c, e in zip(model.costs, model.effects, strict=True)]
    reduced = [own - own.min() for own in reduced]
    least = np.array(
        [
            (own[:, None, None] + effects[:, None] * shifts).min(axis=0)
            for own, effects in zip(reduced, model.effects, strict=True)
        ]
    )
    rest = least.sum(axis=0)
    # The variables with the coarsest steps go first, and finer ones make up for them.
    coarse = [np.ptp(costs) / len(costs) for costs in model.costs]
    order = np.argsort(-np.array(coarse) * rng.lognormal(0, 0.5, len(coarse)), kind="stable")
    gaps, spent = model.gaps[None, :].astype(np.float32), np.zeros(1)
    chosen = np.zeros((1, len(order)), dtype=np.intp)
    whole = rest.copy()
    for place in order:
        check()
        effects, own = model.effects[place], reduced[place]
        alone = own + _regret(model.gaps + effects, shifts, whole - least[place])
        kept = np.argsort(alone, kind="stable")[:_CHOICES]
        rest -= least[place]
        gaps = (gaps[:, None] + effects[kept].astype(np.float32)).reshape(len(gaps) * len(kept), -1)
        spent = (spent[:, None] + own[kept]).ravel()
        best = np.argsort(spent + _regret(gaps, shifts, rest), kind="stable")[:width]
        gaps, spent, chosen = gaps[best], spent[best], chosen[best // len(kept)]
        chosen[:, place] = kept[best % len(kept)]
    return chosen


def _regret(gaps: Floats, shifts: Floats, rest: Floats) -> Floats:
    """What the limits must still cost, each taken alone, beyond their prices."""
    most = np.zeros_like(gaps)
    for shift, offset in zip(shifts.astype(gaps.dtype), rest.astype(gaps.dtype), strict=True):
        np.maximum(most, gaps * shift + offset, out=most)
    return np.asarray(most.sum(axis=1))


def _prices(model: Separable, penalty: float) -> Floats:
    """The multipliers of the limits where choices may be blended."""
    from scipy import sparse
    from scipy.optimize import linprog

    count, sizes = len(model.gaps), [len(costs) for costs in model.costs]
    if not count:
        return np.zeros(0)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    one_each = sparse.csr_array(
        (np.ones(len(owners)), (owners, np.arange(len(owners)))), (len(sizes), len(owners) + count)
    )
    effects = np.vstack(model.effects).T
    effects[np.abs(effects) < 1e-5] = 0
    found = linprog(  # type: ignore[call-overload]
        np.concatenate((*model.costs, np.full(count, penalty))),
        A_ub=sparse.csr_array(np.hstack((effects, -np.eye(count)))),
        b_ub=-model.gaps,
        A_eq=one_each,
        b_eq=np.ones(len(sizes)),
        options={"maxiter": 2000, "presolve": False},
    )
    return np.clip(-found.ineqlin.marginals, 0, penalty) if found.success else np.zeros(count)
