"""Each operation as a linear function of the variables, give or take an error, in many boxes.

This is affine arithmetic with one error term (Messine 2002). The error falls with the square of a
box's size, where that of an interval falls only with the size. A form holds at the designs that
propagation has left in the box, wherever the operation is defined.
"""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np

from core.analysis.proof.propagation import ROUNDING, Propagator, curve_range, widened
from core.base.arrays import Floats
from core.tape.intervals import Range, magnitude
from core.tape.operations import PRIMITIVES, array_function

_ONE_BEND = frozenset(("exp", "ln", "log10", "sqrt", "cosh", "abs", "xlogx"))
_TURN_AT_0 = frozenset(("asin", "acos", "atan", "sinh", "tanh", "cbrt"))
_STEPS = np.array([-1 / 64, 0, 1 / 64])[:, None]  # from the middle, as shares of the radius
_MOST_BLAME = 1e30


class Form(NamedTuple):
    """`middle` plus `slopes` times the variables, each scaled to run from -1 to 1, within `error`.

    `blame` shares the error out among the variables. It only guides the choice of one to split.
    """

    middle: Any
    slopes: Any  # (variables, boxes), or 0
    error: Any
    blame: Any
    ends: Range

    @property
    def shares(self) -> Any:
        """How much of its spread comes from each variable."""
        spread = np.abs(self.slopes) + self.blame
        return spread / (np.sum(spread, axis=0) + 1e-300) if np.ndim(spread) else 0.0


def linearised(
    propagator: Propagator, lows: Floats, highs: Floats, found: dict[int, Range]
) -> list[Form]:
    """The cost, then the limits' gaps. `found` has the ranges that propagation left."""
    task, forms = propagator.task, dict[int, Form]()
    for at in propagator.order:
        name, places, value, *_ = task.tape.operations[at]
        if name == "input":
            low, high, slopes = lows[value], highs[value], np.zeros(lows.shape)
            middle, slopes[value] = (low + high) / 2, (high - low) / 2
            forms[at] = Form(middle, slopes, 1e-15 * np.abs(middle), 0.0, (low, high))
            continue
        if not places:
            forms[at] = Form(value, 0.0, 0.0, 0.0, found[at])
            continue
        args = [forms[place] for place in places]
        ends = propagator.forward(at, [arg.ends for arg in args])
        form: Form | None
        if name in ("add", "sub"):
            form = _sum(args[0], 1, args[1], 1 if name == "add" else -1, propagator.give(at))
        else:
            form = _operation("square" if name == "mul" and len({*places}) == 1 else name, args)
        form = _or_interval(form, ends, args, bent=name not in ("add", "sub", "neg", "needs"))
        low, high = _reach(form, ends)
        forms[at] = form._replace(ends=(np.fmax(low, found[at][0]), np.fmin(high, found[at][1])))
    return [forms[at] for at in (task.cost, *task.gaps)]


def _reach(form: Form, ends: Range = (-inf, inf)) -> Range:
    radius = form.error + (np.abs(form.slopes).sum(axis=0) if np.ndim(form.slopes) else 0.0)
    radius = radius + ROUNDING * (radius + np.abs(form.middle))
    return np.fmax(ends[0], form.middle - radius), np.fmin(ends[1], form.middle + radius)


def _or_interval(form: Form | None, ends: Range, args: Sequence[Form], *, bent: bool) -> Form:
    """The plain range, in the boxes where there is no form or it says less."""
    radius = (ends[1] - ends[0]) / 2
    good = np.array(False)
    if form is not None:
        good = np.isfinite(form.error + form.middle)
        if bent:
            good = good & (form.error <= radius + 1e3 * ROUNDING * np.abs(form.middle))
        if np.all(good):
            return form
    # Past a pole, what led to the pole takes the blame.
    args = [arg for arg in args if np.ndim(arg.slopes) or np.ndim(arg.blame)]
    weights = [np.where(np.isfinite(arg.error), _ratio(arg), 1e3) for arg in args]
    blame = sum(_times(weight, arg.shares) for weight, arg in zip(weights, args, strict=True))
    blame = _times(np.fmin(radius, _MOST_BLAME) / (sum(weights) + 1e-300), blame)
    middle = np.where(np.isfinite(radius), (ends[0] + ends[1]) / 2, 0.0)
    plain = Form(middle, 0.0, np.fmin(radius + ROUNDING * np.abs(middle), inf), blame, ends)
    return plain if form is None else _chosen(good, form, plain)


def _chosen(first: Any, a: Form, b: Form) -> Form:
    def pick(x: Any, y: Any) -> Any:
        return np.where(first, x, y)

    slopes, blame = (
        pick(x, y) if np.ndim(x) or np.ndim(y) else 0.0
        for x, y in ((a.slopes, b.slopes), (a.blame, b.blame))
    )
    return Form(pick(a.middle, b.middle), slopes, pick(a.error, b.error), blame, b.ends)


def _times(factor: Any, rows: Any) -> Any:
    return factor * rows if np.ndim(rows) else 0.0


def _line(a: Form, slope: Any, shift: Any = 0.0, error: Any = 0.0) -> Form:
    size = np.abs(slope)
    blame = _times(size, a.blame) + (_times(error, a.shares) if np.ndim(error) else 0.0)
    rounding = ROUNDING * (size * _size(a) + np.abs(shift))
    error = size * a.error + error + rounding
    return Form(slope * a.middle + shift, _times(slope, a.slopes), error, blame, (-inf, inf))


def _ratio(a: Form) -> Any:
    """The width of its range as a share of its size."""
    low, high = a.ends
    return np.fmin((high - low) / (np.abs(low) + np.abs(high) + 1e-300), 1.0) + 1e-30


def _number(a: Form) -> float | None:
    """Its value, if that is one and the same in every box."""
    low, high = a.ends
    return None if np.ndim(low) or np.ndim(high) or low != high else float(low)


def _size(a: Form) -> Any:
    return np.maximum(np.abs(a.middle), np.maximum(-a.ends[0], a.ends[1]))


def _sum(a: Form, first: Any, b: Form, second: Any, give: float = 0.0) -> Form:
    """`first` times `a`, plus `second` times `b`."""
    p, q = np.abs(first), np.abs(second)
    error = p * a.error + q * b.error + (give + ROUNDING) * (p * _size(a) + q * _size(b))
    slopes = _times(first, a.slopes) + _times(second, b.slopes)
    blame = _times(p, a.blame) + _times(q, b.blame)
    return Form(first * a.middle + second * b.middle, slopes, error, blame, (-inf, inf))


def _product(a: Form, b: Form) -> Form:
    """About the middles p and q of their ranges: ab = qa + pb - pq + (a - p)(b - q)."""
    for factor, other in ((a, b), (b, a)):
        if (number := _number(factor)) is not None:
            return _line(other, number)
    p, q = (a.ends[0] + a.ends[1]) / 2, (b.ends[0] + b.ends[1]) / 2
    rest = (a.ends[1] - a.ends[0]) * (b.ends[1] - b.ends[0]) / 4
    form = _sum(a, q, b, p)
    first, second = _ratio(a), _ratio(b)
    shares = _times(first, a.shares) + _times(second, b.shares)
    blame = form.blame + _times(rest / (first + second), shares)
    error = form.error + rest * (1 + ROUNDING)
    return Form(form.middle - p * q, form.slopes, error, blame, form.ends)


def _curve(a: Form, function: Callable[..., Any], valid: Any = True, least: float = -inf) -> Form:
    """For a function that is convex or concave over the range of `a`, where `valid`.

    It lies between its chord and the secants through its middle, extended.
    """
    low, high = np.maximum(a.ends[0], least), a.ends[1]
    middle, radius = (low + high) / 2, (high - low) / 2
    first, last = function(low), function(high)
    slope = np.where(radius > 0, (last - first) / (high - low), 0.0)
    points = middle + _STEPS * radius
    values = function(points)
    left, sag, right = values - (first + slope * (points - low))
    rise = np.maximum(np.abs(sag - left), np.abs(sag - right)) / _STEPS[2, 0]
    depth = sag + np.sign(sag) * np.minimum(np.abs(sag), rise)
    sizes = np.abs(first) + np.abs(last) + np.abs(values[1]) + np.abs(slope * middle)
    error = np.where(valid & (radius >= 0), np.abs(depth) / 2 + 10 * ROUNDING * sizes, inf)
    form = _line(a, slope, first - slope * low + depth / 2, error)
    return form._replace(ends=_reach(form))


def _power(a: Form, exponent: float) -> Form:
    low, high = a.ends
    one_side = (low >= 0) | (high <= 0)
    valid = True if exponent % 1 or (exponent > 0 and exponent % 2 == 0) else one_side
    if exponent < 0:
        valid = (low > 0) | (high < 0)
    form = _curve(a, lambda x: np.power(x, exponent), valid, 0.0 if exponent % 1 else -inf)
    return form._replace(ends=widened(PRIMITIVES["pow"].interval(a.ends, (exponent, exponent))))


def _wave(a: Form, name: str) -> Form:
    """A sine bends one way while it keeps its sign, and never more than its own size."""
    function, (low, high) = array_function(name), PRIMITIVES[name].interval(a.ends)
    middle, radius = (a.ends[0] + a.ends[1]) / 2, (a.ends[1] - a.ends[0]) / 2
    slope = np.cos(middle) if name == "sin" else -np.sin(middle)
    error = magnitude((low, high))[1] * radius**2 / 2 + ROUNDING * (1 + np.abs(middle))
    tangent = _line(a, slope, function(middle) - slope * middle, error)
    return _chosen((low > 1e-9) | (high < -1e-9), _curve(a, function), tangent)


def _operation(name: str, args: Sequence[Form]) -> Form | None:
    a, b = args[0], args[-1]
    number = _number(b)
    match name:
        case "needs":
            return a
        case "neg":
            return _line(a, -1.0)
        case "square":
            return _power(a, 2.0)
        case "mul":
            return _product(a, b)
        case "div":
            return _line(a, 1 / number) if number else _product(a, _power(b, -1.0))
        case "pow" if number:
            return _power(a, number)
        case "pow":
            exponent = _product(b, _curve(a, np.log, a.ends[0] > 0))
            return _curve(exponent._replace(ends=_reach(exponent)), np.exp)
        case "hypot":
            squares = _sum(_power(a, 2.0), 1, _power(b, 2.0), 1)
            return _power(squares._replace(ends=_reach(squares)), 0.5)
        case "min" | "max":
            apart = _sum(a, 1, b, -1)
            ends = _reach(apart, widened((a.ends[0] - b.ends[1], a.ends[1] - b.ends[0])))
            excess = _curve(apart._replace(ends=ends), lambda x: array_function(name)(x, 0.0))
            upper, lower = (a, b) if name == "max" else (b, a)
            return _chosen(ends[0] >= 0, upper, _chosen(ends[1] <= 0, lower, _sum(b, 1, excess, 1)))
        case "if":
            sure = (a.ends[0] > 0) | (a.ends[1] <= 0)
            form = _chosen(a.ends[0] > 0, args[1], b)
            return form._replace(error=np.where(sure, form.error, inf))
        case "sin" | "cos":
            return _wave(a, name)
        case "tan":
            low, high = PRIMITIVES[name].interval(a.ends)
            return _curve(a, np.tan, (low > 0) | (high < 0))
        case "interp":
            return _tabled(a, args[1].middle, b.middle)
    if name in _ONE_BEND:
        return _curve(a, array_function(name), least=0.0 if name in ("sqrt", "xlogx") else -inf)
    if name in _TURN_AT_0:
        return _curve(a, array_function(name), (a.ends[0] >= 0) | (a.ends[1] <= 0))
    return None


def _tabled(a: Form, known_x: Floats, known_y: Floats) -> Form:
    low, high = a.ends
    rise = np.interp(high, known_x, known_y) - np.interp(low, known_x, known_y)
    slope = np.where(high > low, rise / (high - low), 0.0)
    least, most = curve_range(a.ends, known_x, known_y, slope)
    beyond = 1e-11 * np.abs(slope) * np.abs(known_x).max()  # a curve reaches just past its ends
    return _line(a, slope, (least + most) / 2, (most - least) / 2 + beyond)
