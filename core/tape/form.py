"""What the form of the formulas tells of their valleys.

The rules are those of disciplined convex and geometric programming (Grant, Boyd and Ye 2006;
Agrawal, Diamond and Boyd 2019). They may fail to see that a form holds, but never see a false one.
"""

from collections import defaultdict
from collections.abc import Sequence
from enum import Flag
from functools import cached_property

import numpy as np

from core.base.arrays import Flags
from core.tape.intervals import Range
from core.tape.ranges import ranges
from core.tape.tape import Tape


class Curvature(Flag):
    UNKNOWN = 0
    CONVEX = 1
    CONCAVE = 2
    AFFINE = 3

    def times(self, factor: float) -> "Curvature":
        return self if factor >= 0 or self.value in (0, 3) else ~self


UNKNOWN, CONVEX, CONCAVE, AFFINE = (Curvature(number) for number in range(4))
_ROOTS = {"sqrt": 0.5, "cbrt": 1 / 3}
_POLYNOMIAL = frozenset(
    ("constant", "input", "add", "sub", "neg", "mul", "total", "hypot", "needs")
)


class Form:
    """Of a cost and the gaps to its limits, over the variables' ranges, with sizes relaxed."""

    def __init__(
        self, tape: Tape, outputs: Sequence[int], equalities: Flags, box: Sequence[Range]
    ) -> None:
        self._tape, self._order = tape, tape.needed(outputs)
        self._cost, self._gaps = outputs[0], list(zip(outputs[1:], equalities, strict=True))
        found = ranges(tape, outputs, box)
        self._low = {at: float(np.min(low)) for at, (low, _) in found.items()}

    @cached_property
    def is_convex(self) -> bool:
        found: dict[int, Curvature] = {}
        for at in self._order:
            found[at] = self._curvature(at, found)
        return CONVEX in found[self._cost] and all(
            (AFFINE if equality else CONVEX) in found[gap] for gap, equality in self._gaps
        )

    @cached_property
    def is_geometric(self) -> bool:
        """Convex in the logarithms of the variables."""
        found: dict[int, Curvature] = {}
        for at in self._order:
            found[at] = self._log_curvature(at, found)

        def holds(gap: int, sign: float, *, constant: bool = True) -> bool:
            """A sum that is convex in logarithms, under one term that is concave in them."""
            terms = self._terms(gap, sign)
            above = [found[at] if at >= 0 else AFFINE for at, x in terms.items() if x > 0]
            below = [found[at] if at >= 0 else AFFINE for at, x in terms.items() if x < 0]
            if not constant and terms[-1]:
                (above if terms[-1] > 0 else below).remove(AFFINE)
            if not constant and above and below:  # a cost must be convex at every level
                return False
            return all(CONVEX in x for x in above) and below in ([], [CONCAVE], [AFFINE])

        return holds(self._cost, 1, constant=False) and all(
            holds(gap, 1) and (not equality or holds(gap, -1)) for gap, equality in self._gaps
        )

    @cached_property
    def is_gentle(self) -> bool:
        """Made of powers and logarithms, with no division by a difference as at a resonance."""
        sums: set[int] = set()  # made without subtracting
        for at in self._order:
            name, args, *_ = self._tape.operations[at]
            if (exponent := self._exponent(at)) is not None:
                args, divisors = args[:1], args[:1] if exponent < 0 else ()
            elif name in ("ln", "log10"):
                divisors = args
            elif name == "div" or name in _POLYNOMIAL:
                divisors = args[1:] if name == "div" else ()
            else:
                return False
            if not sums.issuperset(divisors):
                return False
            if (
                name not in ("sub", "neg", "ln", "log10")
                and self._low[at] >= 0
                and sums.issuperset(args)
            ):
                sums.add(at)
        return True

    def _exponent(self, at: int) -> float | None:
        """If the operation is a fixed power of its first argument."""
        name, args, *_ = self._tape.operations[at]
        if name == "pow":
            return self._tape.number(args[1])
        return 2.0 if name == "mul" and args[0] == args[1] else _ROOTS.get(name)

    def _scaled(self, at: int) -> tuple[int, float] | None:
        """If the operation is another one times a number."""
        name, args, *_ = self._tape.operations[at]
        if name == "neg" or (name == "needs" and args[0] == args[1]):
            return args[0], -1.0 if name == "neg" else 1.0
        if name in ("mul", "div") and (factor := self._tape.number(args[1])):
            return args[0], factor if name == "mul" else 1 / factor
        if name == "mul" and (factor := self._tape.number(args[0])):
            return args[1], factor
        return None

    def _terms(self, output: int, sign: float) -> dict[int, float]:
        """The factor of each term of a sum. The constant term is at -1."""
        terms: dict[int, float] = defaultdict(float, {output: sign})
        for at in reversed(self._tape.needed([output])):
            name, args, *_ = self._tape.operations[at]
            if at not in terms:
                continue
            if (number := self._tape.number(at)) is not None:
                terms[-1] += terms.pop(at) * number
            elif scaled := self._scaled(at):
                terms[scaled[0]] += terms.pop(at) * scaled[1]
            elif name in ("add", "sub"):
                factor = terms.pop(at)
                terms[args[0]] += factor
                terms[args[1]] += factor if name == "add" else -factor
        return terms

    def _curvature(self, at: int, found: dict[int, Curvature]) -> Curvature:
        name, args, *_ = self._tape.operations[at]
        if name in ("constant", "input"):
            return AFFINE
        if scaled := self._scaled(at):
            return found[scaled[0]].times(scaled[1])
        if not args:
            return UNKNOWN
        first, last = found[args[0]], found[args[-1]]
        if (exponent := self._exponent(at)) is not None:
            return self._power(args[0], first, exponent)
        if name == "div" and (number := self._tape.number(args[0])):
            return self._power(args[1], last, -1).times(number)
        if name in ("add", "sub", "total"):
            return first & last.times(-1 if name == "sub" else 1)
        if name in ("exp", "max"):
            return first & last & CONVEX
        if name == "min" or (name in ("ln", "log10") and self._low[args[0]] > 0):
            return first & last & CONCAVE
        return CONVEX if name in ("abs", "hypot") and first == last == AFFINE else UNKNOWN

    def _power(self, base: int, curvature: Curvature, exponent: float) -> Curvature:
        if exponent > 0 and exponent % 2 == 0 and curvature == AFFINE:
            return CONVEX
        if exponent < 0:
            return CONVEX if CONCAVE in curvature and self._low[base] > 0 else UNKNOWN
        return (
            curvature & (CONVEX if exponent > 1 else CONCAVE) if self._low[base] >= 0 else UNKNOWN
        )

    def _log_curvature(self, at: int, found: dict[int, Curvature]) -> Curvature:
        """Of the operation's logarithm, which only a positive one has."""
        name, args, *_ = self._tape.operations[at]
        if name in ("constant", "input"):
            return AFFINE if self._low[at] > 0 else UNKNOWN
        if not args:
            return UNKNOWN
        first, last = found[args[0]], found[args[-1]]
        if (exponent := self._exponent(at)) is not None:
            return first.times(exponent)
        if name in ("mul", "div", "needs"):
            return first & last.times(-1 if name == "div" else 1)
        if name in ("add", "total", "max", "hypot", "exp"):
            return first & last & CONVEX
        return first & last & CONCAVE if name == "min" else UNKNOWN
