"""The problem in the logarithms of its positive variables, where a posynomial is convex.

A sum of positive terms is also at least their weighted geometric mean, which is linear in the
logarithms. With the weights of the best design, these condensed rows alone prove the optimum of a
geometric program (Duffin, Peterson and Zener 1967).
"""

from dataclasses import replace
from functools import partial
from math import copysign, e, exp, inf, log

import numpy as np

from core.analysis.proof.rewriting import Rewriting, rewritten
from core.analysis.proof.signomials import (
    Algebra,
    OutOfRange,
    Powers,
    Signomial,
    added,
    powers_of,
    raised,
    scaled,
)
from core.analysis.proof.task import ProofTask
from core.compile.limits import EQUALITY_TOLERANCE
from core.problem.variable import Variable
from core.tape.program import Program

_MOST_RATIO = 1e30  # of a range's ends
_ALLOWANCE = 2 * EQUALITY_TOLERANCE  # of a limit that is a ratio, or the logarithm of one


def logarithmic(form: Rewriting, *, condensed: bool = False) -> Rewriting | None:
    """If `condensed`, so is the cost: it is then a lower bound, exact at the best design."""
    return rewritten(form, partial(_in_logarithms, condensed=condensed))


class _Logarithms(Algebra):
    """Writes a product of positive factors as the exponential of a sum."""

    def __init__(self, variables: list[Variable], point: list[float]) -> None:
        super().__init__([(v.low, v.high) for v in variables])
        self._point = np.array([point])

    def at_best(self, outputs: list[int]) -> list[float]:
        return list(Program(self.tape, outputs)(self._point)[:, 0].tolist())

    def is_positive(self, powers: Powers) -> bool:
        return all(self.range_of(at)[0] > 0 and self.range_of(at)[1] < inf for at, _ in powers)

    def logarithm(self, powers: Powers, shift: float = 0.0) -> int:
        tape, parts = self.tape, []
        for at, exponent in powers:
            name, args, *_ = tape.operations[at]
            inner = args[0] if name == "exp" else tape.apply("ln", at)
            parts.append(tape.apply("mul", tape.constant(exponent), inner))
        return self.total([*parts, tape.constant(shift)])

    def term(self, powers: Powers, factor: float) -> int:
        positive = tuple(power for power in powers if self.is_positive((power,)))
        if len(positive) > 1 or any(self.tape.operations[at].name == "exp" for at, _ in positive):
            joined = self.tape.apply("exp", self.logarithm(positive))
            powers = (*(power for power in powers if power not in positive), (joined, 1.0))
        return super().term(powers, factor)

    def _operation(self, name: str, args: list[Signomial]) -> Signomial | None:
        if name == "ln" and len(args[0]) == 1:
            ((powers, factor),) = args[0].items()
            if factor > 0 and self.is_positive(powers):
                return added({(): log(factor)}, self.whole(self.logarithm(powers)))
        return super()._operation(name, args)

    def condensed(self, terms: Signomial) -> tuple[Powers, float] | None:
        """A product and the logarithm of its coefficient, for a sum of positive terms."""
        if not terms or not all(k > 0 and self.is_positive(powers) for powers, k in terms.items()):
            return None
        sizes = np.array(self.at_best([self.logarithm(p, log(k)) for p, k in terms.items()]))
        shares = np.exp(sizes - sizes.max())
        weights = zip(terms.items(), (shares / shares.sum()).tolist(), strict=True)
        kept = [(powers, k, weight) for (powers, k), weight in weights if weight > 1e-100]
        product = powers_of(*(raised(powers, weight) for powers, _, weight in kept))
        return product, sum(weight * (log(k) - log(weight)) for _, k, weight in kept)

    def limit(self, terms: Signomial) -> tuple[int, int | None, float] | None:
        """Divided by the only term on one of its sides, and its condensed row if it has one.

        The number is that term's size in the best design.
        """
        for sign in (-1, 1):
            side = [(powers, k) for powers, k in terms.items() if k * sign > 0]
            if len(side) == 1 and self.is_positive(side[0][0]):
                (size,) = self.at_best([self.term(side[0][0], abs(side[0][1]))])
                terms = scaled(terms, 1 / abs(side[0][1]), raised(side[0][0], -1))
                mean = self.condensed(added(terms, {(): 1.0})) if sign < 0 else None
                row = None if mean is None else self.logarithm(*mean)
                if row is None or len(terms) > 2:
                    return self.plain_sum(terms), row, size
                return row, None, size
        return None


def _in_logarithms(task: ProofTask, *, condensed: bool) -> Rewriting | None:
    """Each new variable is 1 in the best design, which gives SCIP its scale."""
    variables, point, usual = list(task.variables), list(task.point), list(task.usual)
    places = [
        place
        for place, v in enumerate(variables)
        if v.kind == "continuous" and 0 < v.low <= point[place] and v.high < _MOST_RATIO * v.low
    ]
    if not places:
        return None
    for place in places:
        own = variables[place]
        low, high = (1 + log(end / point[place]) for end in (own.low, own.high))
        variables[place] = Variable(name=own.name, low=low - 1e-13, high=high + 1e-13)
        point[place], usual[place] = 1.0, (low, high)
    algebra = _Logarithms(variables, point)
    tape, inputs = algebra.tape, [*map(algebra.whole, algebra.inputs)]
    for place in places:
        power = tape.apply("exp", algebra.inputs[place])
        inputs[place] = scaled(algebra.whole(power), task.point[place] / e)
    read = algebra.read(task.tape, inputs, [task.cost, *task.gaps])

    rows = []
    for at, equality, allowance in zip(task.gaps, task.equalities, task.allowances, strict=True):
        terms = algebra.expanded(read[at])
        gap, mean, size = (divided := algebra.limit(terms)) or (algebra.plain_sum(terms), None, 1)
        # Terms that have cancelled may have given it more tolerance than those that are left.
        room = max(_ALLOWANCE, allowance / size) if divided else allowance
        rows.append((gap, equality, room))
        rows += [(mean, False, room * len(terms))] if condensed and mean is not None else []
    terms = algebra.expanded(read[task.cost])
    cost, unit = algebra.plain_sum(terms), 0.0
    if condensed:
        if (product := algebra.condensed(terms)) is None:
            return None
        (best,) = algebra.at_best([cost])
        rows.append((tape.apply("sub", cost, tape.constant(best)), False, _ALLOWANCE * best))
        cost, unit = _logarithm_of_cost(algebra, *product, 1)
    elif len(read[task.cost]) == 1:
        ((powers, factor),) = read[task.cost].items()
        if algebra.is_positive(powers) and (factor < 0 or len(terms) == 1):
            cost, unit = _logarithm_of_cost(algebra, powers, log(abs(factor)), copysign(1, factor))
    new = replace(
        task,
        tape=tape,
        variables=tuple(variables),
        cost=cost,
        gaps=tuple(row[0] for row in rows),
        equalities=tuple(row[1] for row in rows),
        allowances=tuple(row[2] for row in rows),
        named=frozenset(),
        point=tuple(point),
        usual=tuple(usual),
    )
    return Rewriting(new, tuple(map(algebra.write, inputs)), unit)


def _logarithm_of_cost(
    algebra: _Logarithms, powers: Powers, shift: float, sign: float
) -> tuple[int, float]:
    """The new cost, and the old one where the new is 1."""
    (there,) = algebra.at_best([algebra.logarithm(powers)])
    if not abs(shift + there) < 600:
        raise OutOfRange
    return algebra.logarithm(raised(powers, sign), 1 - sign * there), sign * exp(shift + there)
