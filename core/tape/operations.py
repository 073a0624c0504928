"""The one table of primitive operations: the code, the range and the derivatives of each.

NaN means undefined and passes through everything but the branch that `if` does not take. A
condition is 1, 0 or NaN. Code for single numbers may raise instead; its caller then uses arrays.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import inf, pi
from typing import Any, Literal

import numpy as np

from core.base.arrays import Floats
from core.tape import intervals as over
from core.tape.intervals import ALL, Range

# A number, an argument "a", "b" or "c", the result "y", or an operation with its arguments.
Term = float | str | tuple[Any, ...]


@dataclass(frozen=True)
class Primitive:
    """`arrays` is code for whole arrays, and `numbers` for single numbers where that differs.

    `partials` has the derivative by each argument, and none past its end. Without it, sympy
    differentiates its function `sympy`. `absorbs` lists the arguments through which the infinity of
    a division by zero could turn back into a number. One with a `signature` is a function of the
    language too, of plain numbers.
    """

    arrays: str
    numbers: str = ""
    interval: Callable[..., Range] = lambda *_: ALL
    partials: tuple[Term, ...] | None = None
    sympy: str = ""
    absorbs: tuple[int, ...] = ()
    rough: Literal["", "jump", "kink", "curve"] = ""
    signature: str = ""


def _usual(name: str, interval: Any = ALL, numpy: str = "", **more: Any) -> Primitive:
    """A function of numpy, math and sympy alike. It never falls, if `interval` is its domain."""
    numpy = numpy or name
    interval = interval if callable(interval) else over.rising(getattr(np, numpy), interval)
    more.setdefault("sympy", "" if "partials" in more else name)
    return Primitive(f"np.{numpy}({{0}})", f"math.{name}({{0}})", interval, **more)


def _step(arrays: str, numbers: str, **more: Any) -> Primitive:
    interval = over.rising(lambda a: function_of(arrays)(a))
    return Primitive(arrays, numbers, interval, (), rough="jump", **more)


def _test(
    arrays: str, numbers: str, interval: Any = lambda *_: (0.0, 1.0), **more: Any
) -> Primitive:
    return Primitive(arrays, numbers, interval, (), **more)


_POSITIVE, _BOTH = (0.0, inf), (0, 1)
_ARC_SINE = over.rising(np.arcsin, (-1.0, 1.0))

PRIMITIVES: dict[str, Primitive] = {
    "add": Primitive("{0}+{1}", "", lambda a, b: (a[0] + b[0], a[1] + b[1]), (1, 1)),
    "sub": Primitive("{0}-{1}", "", over.difference, (1, -1)),
    "mul": Primitive("{0}*{1}", "", over.product, ("b", "a")),
    "div": Primitive(
        "{0}/{1}",
        interval=lambda a, b: over.product(a, over.reciprocal(b)),
        partials=(("div", 1, "b"), ("neg", ("div", "y", "b"))),
        absorbs=(1,),
    ),
    "neg": Primitive("-{0}", "", lambda a: (-a[1], -a[0]), (-1,)),
    "pow": Primitive(
        "np.power({0},{1})",
        "math.pow({0},{1})",
        over.power,
        (("mul", "b", ("pow", "a", ("sub", "b", 1))), ("mul", "y", ("ln", "a"))),
        absorbs=_BOTH,
    ),
    "sqrt": _usual("sqrt", _POSITIVE, partials=(("div", 0.5, "y"),)),
    "cbrt": _usual("cbrt", partials=(("div", 1 / 3, ("mul", "y", "y")),)),
    "exp": _usual("exp", absorbs=(0,), signature="x"),
    "ln": _usual("log", _POSITIVE, signature="x"),
    "log10": _usual(
        "log10", _POSITIVE, partials=(("div", ("div", 1, "a"), ("ln", 10)),), signature="x"
    ),
    # x*ln(x), which has no pole. Only a proof writes it.
    "xlogx": Primitive(
        "{0}*np.log({0}+({0}==0))",
        "{0}*math.log({0}) if {0} else 0.0",
        over.x_log_x,
        (("add", 1, ("ln", "a")),),
    ),
    "sin": _usual("sin", over.sine),
    "cos": _usual("cos", lambda a: over.sine((a[0] + pi / 2, a[1] + pi / 2))),
    "tan": _usual("tan", over.tangent),
    "sinh": _usual("sinh", signature="x"),
    "cosh": _usual("cosh", over.even(np.cosh), signature="x"),
    "tanh": _usual("tanh", absorbs=(0,), signature="x"),
    "asin": _usual("asin", _ARC_SINE, "arcsin"),
    "acos": _usual("acos", lambda a: over.difference((pi / 2, pi / 2), _ARC_SINE(a)), "arccos"),
    "atan": _usual("atan", numpy="arctan", absorbs=(0,)),
    "atan2": Primitive(
        "np.arctan2({0},{1})",
        "math.atan2({0},{1})",
        lambda *_: (-pi, pi),
        sympy="atan2",
        absorbs=_BOTH,
        rough="curve",
    ),
    "abs": Primitive(
        "np.abs({0})", "math.fabs({0})", over.magnitude, (("sign", "a"),), "Abs", rough="kink"
    ),
    "floor": _step("np.floor({0})", "float(math.floor({0}))", sympy="floor"),
    "ceil": _step("np.ceil({0})", "float(math.ceil({0}))", sympy="ceiling"),
    # Halves go away from zero, as in a spreadsheet.
    "round": _step("np.trunc({0}+np.copysign(0.5,{0}))", "float(int({0}+math.copysign(0.5,{0})))"),
    "sign": _step(
        "np.sign({0})", "1.0 if {0}>0 else -1.0 if {0}<0 else {0}", sympy="sign", absorbs=(0,)
    ),
    "hypot": Primitive(
        "np.hypot({0},{1})",
        "math.hypot({0},{1})",
        over.even(np.hypot),
        (("div", "a", "y"), ("div", "b", "y")),
        absorbs=_BOTH,
    ),
    "mod": Primitive(
        "{0}%{1}",
        interval=lambda _, b: (np.minimum(b[0], 0), np.maximum(b[1], 0)),
        partials=(1, ("neg", ("floor", ("div", "a", "b")))),
        absorbs=(1,),
        rough="jump",
    ),
    **{
        name: Primitive(
            f"np.{name}imum({{0}},{{1}})",
            f"{{0}} if {{0}}{sign}={{1}} else {{1}} if {{1}}{sign}{{0}} else nan",
            over.rising(getattr(np, f"{name}imum")),
            absorbs=_BOTH,
            rough="kink",
        )
        for name, sign in (("min", "<"), ("max", ">"))
    },
    "le": _test(
        "np.heaviside({1}-{0},1.0)",
        "1.0 if {0}<={1} else 0.0 if {0}>{1} else nan",
        over.below,
        absorbs=_BOTH,
        rough="jump",
    ),
    "lt": _test(
        "np.heaviside({1}-{0},0.0)",
        "1.0 if {0}<{1} else 0.0 if {0}>={1} else nan",
        over.below,
        absorbs=_BOTH,
        rough="jump",
    ),
    "eq": _test(
        "1.0-np.abs(np.sign({0}-{1}))",
        "1.0 if {0}=={1} else 0.0 if abs({0}-{1})>0 else nan",
        absorbs=_BOTH,
    ),
    "and": _test("np.where(({0}==0)|({1}==0),0.0,{0}*{1})", "0.0 if {0}==0 or {1}==0 else {0}*{1}"),
    "or": _test("np.where(({0}==1)|({1}==1),1.0,{0}+{1})", "1.0 if {0}==1 or {1}==1 else {0}+{1}"),
    "if": Primitive("np.where({0}>0,{1},{2})+0.0*{0}", "{1} if {0}>0 else {2}+{0}", over.choice),
    # The first argument, but undefined unless the second is finite.
    "needs": Primitive("{0}+0.0*{1}", "", lambda a, _: a, (1,)),
    # The first argument, or the second where the first is undefined.
    "otherwise": Primitive(
        "np.where(np.isfinite({0}),{0},{1})",
        "{0} if math.isfinite({0}) else {1}",
        lambda a, b: (np.minimum(a[0], b[0]), np.maximum(a[1], b[1])),
        (1,),
    ),
    # The second argument where the first is within rounding of it, and otherwise the first.
    "near": Primitive(
        "np.where(np.abs({0}-{1})<=1e-13*np.abs({1}),{1},{0})",
        "{1} if abs({0}-{1})<=1e-13*abs({1}) else {0}",
        lambda a, _: (a[0] - 1e-13 * np.abs(a[0]), a[1] + 1e-13 * np.abs(a[1])),
        (1,),
    ),
    # Over the index of a sum, which is the first axis.
    "total": Primitive("{0}.sum(0)", "float({0}.sum())", over.total),
    "row": Primitive("{1}[np.asarray({0},np.intp)]", "float({1}[round({0})])", over.of_row, ()),
    "interp": Primitive(
        "interp({0},{1},{2})",
        "float(interp({0},{1},{2}))",
        lambda *args: over.of_column(args[2]),
        (("slope", "a", "b", "c"),),
        rough="curve",
    ),
    "slope": Primitive("slope({0},{1},{2})", "float(slope({0},{1},{2}))", partials=()),
}

# Multiplying is several times quicker than the general power.
POWER_CODE = {2.0: "{0}*{0}", 3.0: "{0}*{0}*{0}", 4.0: "{0}*{0}*{0}*{0}"}


def interp(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """Linear between the points of a curve, and undefined beyond its ends."""
    slack = 1e-12 * max(abs(known_x[0]), abs(known_x[-1]))  # unit conversion rounds the ends
    inside = (x >= known_x[0] - slack) & (x <= known_x[-1] + slack)
    return np.where(inside, np.interp(x, known_x, known_y), np.nan)


def slope(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    segment = np.clip(np.searchsorted(known_x, x, side="right") - 1, 0, len(known_x) - 2)
    return np.asarray((np.diff(known_y) / np.diff(known_x))[segment])


def namespace() -> dict[str, Any]:
    """What generated code may name."""
    return {"np": np, "math": math, "nan": math.nan, "inf": inf, "interp": interp, "slope": slope}


def array_function(operation: str) -> Callable[..., Any]:
    return function_of(PRIMITIVES[operation].arrays)


@cache
def function_of(template: str) -> Callable[..., Any]:
    code = "lambda a, b=None, c=None: " + template.format("a", "b", "c")
    function: Callable[..., Any] = eval(code, namespace())  # our own table, never a user's text
    return function
