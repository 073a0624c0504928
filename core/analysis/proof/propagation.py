"""Interval propagation over many boxes at once (HC4, Benhamou et al. 1999).

Ranges go forwards from the variables, and back from the limits and the cost to beat. What is left
of a box still holds each feasible design in it that costs no more. Boxes are columns.
"""

from collections.abc import Callable, Sequence
from math import inf, pi

import numpy as np

from core.analysis.proof.domains import FRAGILE, essential_to
from core.analysis.proof.task import ProofTask
from core.base.arrays import Flags, Floats
from core.compile.limits import EQUALITY_TOLERANCE, INEQUALITY_TOLERANCE
from core.problem.variable import Variable
from core.tape.intervals import ALL, Range, magnitude, power, reciprocal
from core.tape.operations import PRIMITIVES, interp
from core.tape.ranges import ranges

ROUNDING = 1e-13  # as a share; some hundred times that of one operation
_TINY, _VAST = 1e-290, 1e290  # beyond these, a result may have underflowed or overflowed
_MOST_LISTED = 3000
# Rounding keeps the order of these results, so their ends need no margin.
_EXACT = frozenset(
    ("add", "sub", "mul", "neg", "abs", "min", "max", "needs", "near", "if", "row", "mod")
) | {"le", "lt", "eq", "and", "or", "floor", "ceil", "round", "sign", "otherwise"}


class Propagator:
    """`order` has the operations, and `slack` by how much each limit may be missed."""

    def __init__(self, task: ProofTask, pause: Callable[[], None]) -> None:
        self.task, self._tape, self._pause = task, task.tape, pause
        outputs = [task.cost, *task.gaps]
        self.order = task.tape.needed([*outputs, *task.tape.inputs])
        self.slack = np.array(task.allowances)
        self._essential = sorted(essential_to(task.tape, outputs), reverse=True)
        self._choices = [_choices(variable) for variable in task.variables]
        names = {at: task.tape.operations[at].name for at in self.order}
        delicate = set(task.tape.needed(at for at in names if names[at] in FRAGILE))
        self._signs = _signs(task, [at for at in names if at not in delicate])
        # Rounding must not take a design off the edge of a root's domain.
        rooted = task.tape.needed(
            at for at in names if names[at] in ("sqrt", "pow", "asin", "acos")
        )
        self._gives = {at: ROUNDING for at in rooted if at not in delicate}
        # A limit's tolerance is a share of its largest term.
        for at, equality in sorted(zip(task.gaps, task.equalities, strict=True)):
            self._gives[at] = EQUALITY_TOLERANCE if equality else INEQUALITY_TOLERANCE
        for at in reversed(self.order):
            name, args, *_ = task.tape.operations[at]
            if name in ("add", "sub", "neg", "needs") and self.give(at) > ROUNDING:
                for arg in args[:1] if name == "needs" else args:
                    self._gives[arg] = max(self.give(arg), self.give(at))

    def give(self, at: int) -> float:
        """The share of its terms by which a sum may be off."""
        return self._gives.get(at, 0.0)

    def narrow(
        self, lows: Floats, highs: Floats, bar: float
    ) -> tuple[Floats, Floats, dict[int, Range], Flags]:
        """The narrower boxes, each operation's range in them, and which boxes are not empty."""
        task, found = self.task, dict[int, Range]()
        for at in self.order:
            name, args, value, *_ = self._tape.operations[at]
            if name == "input":
                found[at] = lows[value], highs[value]
            elif args:
                found[at] = self.forward(at, [found[arg] for arg in args])
            else:
                found[at] = ALL if name == "constant" and np.isnan(value) else (value, value)
        alive = np.ones(lows.shape[1], dtype=bool)

        def hold(at: int, ends: Range) -> None:
            nonlocal alive
            low, high = np.fmax(found[at][0], ends[0]), np.fmin(found[at][1], ends[1])
            alive &= low <= high
            if self._tape.operations[at].name != "constant":
                found[at] = low, high

        hold(task.cost, (-inf, bar))
        for at, equality, slack in zip(task.gaps, task.equalities, self.slack, strict=True):
            hold(at, (-slack if equality else -inf, slack))
        for at in self._essential:
            args = self._tape.operations[at].args
            for place, arg in enumerate(args):
                if self._tape.operations[arg].name not in ("constant", "data") and (
                    ends := self._backward(at, place, found[at], [found[a] for a in args])
                ):
                    hold(arg, ends)
        lows, highs = self.snapped(
            *(np.array([found[at][end] for at in self._tape.inputs]) for end in (0, 1))
        )
        return lows, highs, found, alive & (lows <= highs).all(axis=0)

    def snapped(self, lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
        """With the ends of discrete variables moved in to their values. Changes its arguments."""
        for place, (variable, known) in enumerate(
            zip(self.task.variables, self._choices, strict=True)
        ):
            if known is not None:
                lows[place] = np.append(known, inf)[np.searchsorted(known, lows[place])]
                highs[place] = np.append(-inf, known)[np.searchsorted(known, highs[place], "right")]
            elif variable.kind == "integer":
                lows[place], highs[place] = np.ceil(lows[place]), np.floor(highs[place])
        return lows, highs

    def forward(self, at: int, args: Sequence[Range]) -> Range:
        self._pause()
        name, places, *_ = self._tape.operations[at]
        if name in ("add", "sub") and (give := self.give(at)):
            args = [widened(arg, give) for arg in args]
        if name == "mul" and places[0] == places[1]:
            low, high = widened(power(args[0], (2.0, 2.0)))
        elif name == "mul":
            low, high = _product(*args)
        elif name == "mod":
            low, high = _remainder(*args)
        elif name == "interp":
            low, high = curve_range(args[0], args[1][0], args[2][0])
        else:
            low, high = PRIMITIVES[name].interval(*args)
        if name in ("sin", "cos"):
            margin = ROUNDING * (1 + magnitude(args[0])[1])
            low, high = np.fmax(low - margin, -1), np.fmin(high + margin, 1)
        elif name == "acos":
            low, high = low - ROUNDING, high + ROUNDING
        elif name not in _EXACT:
            low, high = widened((low, high))
        least, most = self._signs.get(at, ALL)
        return np.minimum(np.fmax(low, least), _VAST), np.maximum(np.fmin(high, most), -_VAST)

    def _backward(self, at: int, place: int, result: Range, args: list[Range]) -> Range | None:
        """Where one argument must lie for the result to be defined and within its range."""
        name, places, *_ = self._tape.operations[at]
        own, other = args[place], args[place - 1]
        if name in ("add", "sub"):
            share = self.give(at) + ROUNDING
            (low, high), (least, most) = widened(result), widened(other, share)
            if name == "add":
                return widened((low - most, high - least), share)
            return widened(
                (least - high, most - low) if place else (low + least, high + most), share
            )
        low, high = widened(result)
        result = low - _TINY, high + _TINY
        if name == "mul" and places[0] == places[1]:
            ends = _base(result, 2.0, own)
        elif name == "mul":
            ends = _factor(result, other, own)
        elif name == "div":
            ends = _factor(other, result, own) if place else _product(result, other)
        elif name in ("pow", "sqrt"):
            exponent = 0.5 if name == "sqrt" else self._tape.number(places[1])
            if not exponent or np.isnan(exponent):
                return None
            ends = _base(result, exponent, own)
        elif name in ("min", "max"):
            return (low, inf) if name == "min" else (-inf, high)
        elif name == "interp":
            ends = widened((args[1][0][0], args[1][0][-1]), 1e-9)
            ends = ends[0] - 1e-9 * abs(ends[1]), ends[1] + 1e-9 * abs(ends[0])
        elif place or (inverse := _inverse(name, result, own)) is None:
            return None
        else:
            ends = inverse
        return widened(ends, 10 * ROUNDING)


def widened(ends: Range, share: float = ROUNDING) -> Range:
    low, high = ends
    return low * (1 - np.copysign(share, low)), high * (1 + np.copysign(share, high))


def curve_range(x: Range, known_x: Floats, known_y: Floats, slope: Floats | float = 0.0) -> Range:
    """Of a curve less `slope` times its argument: the extremes are at its points or the ends."""
    first, last = (np.clip(end, known_x[0], known_x[-1]) for end in x)
    points = np.clip(known_x[:, None], first, last)
    values = interp(points, known_x, known_y) - slope * points
    margin = ROUNDING * np.abs(known_y).max()
    return values.min(axis=0) - margin, values.max(axis=0) + margin


def _signs(task: ProofTask, order: list[int]) -> dict[int, Range]:
    """The sums that keep their sign: a margin for rounding must not take one across a pole."""
    tape = task.tape
    return {
        at: (0.0 if low >= 0 else -inf, 0.0 if high <= 0 else inf)
        for at, (low, high) in ranges(
            tape, order, [(v.low, v.high) for v in task.variables]
        ).items()
        if tape.operations[at].name in ("add", "sub")
    }


def _choices(variable: Variable) -> Floats | None:
    count = variable.count
    if not count or (count > _MOST_LISTED and variable.kind not in ("list", "row")):
        return None
    return np.sort(np.array([variable.number(variable.choice(i)) for i in range(count)], float))


def _product(a: Range, b: Range) -> Range:
    """0 times infinity is left out, since the other corners then give the ends."""
    p, q, r, s = a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]
    return np.fmin(np.fmin(p, q), np.fmin(r, s)), np.fmax(np.fmax(p, q), np.fmax(r, s))


def _remainder(a: Range, b: Range) -> Range:
    first, last = a[0] % b[0], a[1] % b[0]
    unbroken = (b[0] == b[1]) & (b[0] > 0) & (a[1] - a[0] < 0.99 * b[0]) & (first <= last)
    low, high = PRIMITIVES["mod"].interval(a, b)
    return np.where(unbroken, first, low), np.where(unbroken, last, high)


def _either_side(negative: Range, positive: Range, own: Range) -> Range:
    """What is left of `own` in two ranges, of which the first lies below the second."""
    negative, positive = widened(negative, 10 * ROUNDING), widened(positive, 10 * ROUNDING)
    low = np.where(own[0] > negative[1], positive[0], negative[0])
    return low, np.where(own[1] < positive[0], negative[1], positive[1])


def _factor(result: Range, other: Range, own: Range) -> Range:
    """Of x, where x times `other` is `result`."""
    apart = (other[0] > 0) | (other[1] < 0)
    low, high = _product(result, (np.divide(1.0, other[1]), np.divide(1.0, other[0])))
    if np.all(apart):
        return low, high
    # The other factor may be 0. Then x is free if the result may be 0, and else has two sides.
    least, rising = magnitude(result)[0], result[0] > 0
    up, down = np.abs(other[1]), np.abs(other[0])
    below, above = -least / np.where(rising, down, up), least / np.where(rising, up, down)
    sides = _either_side((-inf, below), (above, inf), own)
    return (
        np.where(apart, low, np.where(least > 0, sides[0], -inf)),
        np.where(apart, high, np.where(least > 0, sides[1], inf)),
    )


def _base(result: Range, exponent: float, own: Range) -> Range:
    if exponent < 0:
        result, exponent = reciprocal(result), -exponent
    share = ROUNDING * (10 + 10 / exponent)
    if exponent % 2 == 1:
        low, high = (np.sign(end) * np.abs(end) ** (1 / exponent) for end in result)
        return widened((low, high), share)
    low, high = widened(tuple(np.maximum(end, 0) ** (1 / exponent) for end in result), share)
    return (low, high + _TINY) if exponent % 2 else _either_side((-high, -low), (low, high), own)


def _inverse(name: str, result: Range, own: Range) -> Range | None:
    low, high = result
    match name:
        case "needs":
            return result
        case "neg":
            return -high, -low
        case "abs":
            low = np.maximum(low, 0)
            return _either_side((-high, -low), (low, high), own)
        case "exp":
            return np.log(np.maximum(low, 0)), np.log(high)
        case "ln":
            return np.exp(low), np.exp(high) + _TINY
        case "log10":
            return 10.0**low, 10.0**high + _TINY
        case "asin" | "acos":
            low, high = (pi / 2 - high, pi / 2 - low) if name == "acos" else result
            low, high = (np.sin(np.clip(end, -pi / 2, pi / 2)) for end in (low, high))
            return low - ROUNDING, high + ROUNDING
    return None
