"""Formulas as sums of products of powers, in which factors cancel and equal terms meet.

What is written back equals the original wherever that is defined. It may be defined in more places,
which can only weaken a bound.
"""

from collections.abc import Container, Iterable, Mapping
from math import fsum, isfinite, log

from core.tape.intervals import Range
from core.tape.ranges import ranges
from core.tape.tape import Tape

Powers = tuple[tuple[int, float], ...]  # each factor's operation and exponent, in order
Signomial = dict[Powers, float]  # each term's coefficient

_MOST_TERMS = 256  # of a sum that is multiplied through
_ROUNDING, _NEARLY = 1e-13, 1e-7  # what is left of equal terms, as a share of the largest


class OutOfRange(ArithmeticError):
    """A coefficient is too large or too small to be held."""


def powers_of(*parts: Iterable[tuple[int, float]]) -> Powers:
    """The product of the parts."""
    found: dict[int, float] = {}
    for part in parts:
        for at, exponent in part:
            found[at] = found.get(at, 0.0) + exponent
    return tuple(sorted((at, exponent) for at, exponent in found.items() if exponent))


def raised(powers: Powers, exponent: float) -> Powers:
    return tuple((at, own * exponent) for at, own in powers)


def added(*parts: Signomial) -> Signomial:
    found: dict[Powers, list[float]] = {}
    for part in parts:
        for powers, factor in part.items():
            found.setdefault(powers, []).append(factor)
    return {powers: total for powers, each in found.items() if (total := _net(each))}


def _net(factors: list[float]) -> float:
    """The speck left of 0.1*x + 0.2*x - 0.3*x must not become a term that breaks a limit."""
    total, largest = fsum(factors), max(map(abs, factors))
    if abs(total) < _ROUNDING * largest:
        return 0.0
    if abs(total) < _NEARLY * largest:  # within a limit's tolerance, which would be lost
        raise OutOfRange
    return total


def scaled(terms: Signomial, factor: float, powers: Powers = ()) -> Signomial:
    return added(*({powers_of(own, powers): _held(k * factor)} for own, k in terms.items()))


def _held(number: float) -> float:
    if not 1e-200 < abs(number) < 1e200:
        raise OutOfRange
    return number


class Algebra:
    """Reads operations as signomials, and writes signomials on a tape of its own.

    `box` has the ranges of that tape's inputs. Only a factor that cannot be negative is ever given
    a fractional exponent by a rule of powers.
    """

    def __init__(self, box: list[Range]) -> None:
        self.tape, self._box = Tape(), box
        self.inputs = [self.tape.input() for _ in box]
        self._ranges: dict[int, Range] = {}
        self._sums: dict[int, Signomial] = {}

    def range_of(self, at: int) -> Range:
        if at not in self._ranges:
            self._ranges.update(ranges(self.tape, [at], self._box))
        return self._ranges[at]

    def whole(self, at: int) -> Signomial:
        """An operation of our own tape, as one factor."""
        number = self.tape.number(at)
        if number is not None and isfinite(number):
            return {(): number} if number else {}
        return {((at, 1.0),): 1.0}

    def read(
        self, source: Tape, inputs: list[Signomial], outputs: list[int], kept: Container[int] = ()
    ) -> Mapping[int, Signomial]:
        """A product among `kept` stays one factor wherever it is used."""
        found = dict(zip(source.inputs, inputs, strict=True))
        for at in source.needed(outputs):
            if at not in found:
                operation = source.operations[at]
                args = [found[arg] for arg in operation.args]
                terms = self._operation(operation.name, args) if args else None
                if terms is None:
                    terms = self.whole(self.tape.take(operation, [*map(self.write, args)]))
                elif at in kept and len(terms) == 1 and len(next(iter(terms))) > 1:
                    terms = self.whole(self.write(terms))
                found[at] = terms
        return found

    def _operation(self, name: str, args: list[Signomial]) -> Signomial | None:
        a, b = args[0], args[-1]
        match name:
            case "needs":
                return a
            case "neg":
                return scaled(a, -1)
            case "add" | "sub":
                return added(a, b if name == "add" else scaled(b, -1))
            case "mul":
                return self._product(a, b)
            case "div" if b:
                return self._product(a, self._power(b, -1))
            case "sqrt" if a:
                return self._power(a, 0.5)
            case "pow" if a and list(b) == [()]:
                return self._power(a, b[()])
            case "ln" if len(a) == 1 and self.never_negative(next(iter(a))):
                ((powers, factor),) = a.items()
                if factor > 0:
                    parts = (scaled(self.whole(self.tape.apply("ln", at)), k) for at, k in powers)
                    return added({(): log(factor)}, *parts)
        return None

    def _product(self, a: Signomial, b: Signomial) -> Signomial:
        if not (a and b):
            return {}
        for number, other in ((a, b), (b, a)):
            if list(number) == [()]:
                return scaled(other, number[()])
        (first, p), (second, q) = self.factored(a), self.factored(b)
        return {powers_of(first, second): _held(p * q)}

    def _power(self, terms: Signomial, exponent: float) -> Signomial:
        powers, factor = self.factored(terms)
        if exponent % 1 and not (factor > 0 and self.never_negative(powers)):
            return {((self.write(terms), exponent),): 1.0}
        return {raised(powers, exponent): _held(factor**exponent)}

    def never_negative(self, powers: Powers) -> bool:
        return all(self.range_of(at)[0] >= 0 for at, _ in powers)

    def factored(self, terms: Signomial) -> tuple[Powers, float]:
        """As one term: what its terms have in common, times a sum."""
        if len(terms) == 1:
            return next(iter(terms.items()))
        each = [dict(powers) for powers in terms]
        shared = [at for at in each[0] if all(at in own for own in each)]
        # The exponent nearest to 0 leaves no new pole behind, and a whole one no new root.
        common = powers_of(
            (at, min(exponents, key=abs))
            for at in shared
            if min(exponents := [own[at] for own in each]) * max(exponents) > 0
        )
        rest = {powers_of(powers, raised(common, -1)): k for powers, k in terms.items()}
        first = rest[max(rest)]
        rest = {powers: _held(k / first) for powers, k in rest.items()}
        at = self.plain_sum(rest)
        if self.range_of(at)[1] <= 0:
            at, first = self.plain_sum(rest := scaled(rest, -1)), -first
        self._sums[at] = rest
        return powers_of(common, [(at, 1.0)]), first

    def expanded(self, terms: Signomial) -> Signomial:
        """With sums that are plain factors multiplied through, while the terms stay few."""
        done: list[Signomial] = []
        pending = list(terms.items())
        while pending:
            powers, factor = pending.pop()
            at = next((at for at, exponent in powers if exponent == 1 and at in self._sums), None)
            if at is None:
                done.append({powers: factor})
            else:
                pending += scaled(self._sums[at], factor, powers_of(powers, [(at, -1.0)])).items()
            if len(done) + len(pending) > _MOST_TERMS:
                return terms
        return added(*done)

    def with_entropies(self, terms: Signomial) -> Signomial:
        """With each x*ln(x) as one factor, as in a free energy. Unchanged if there is none."""
        plain, tape = terms, self.tape
        terms = self.expanded(terms)
        for at in sorted({at for powers in terms for at, _ in powers}):
            name, args, *_ = tape.operations[at]
            with_it = {powers: k for powers, k in terms.items() if (at, 1) in powers}
            if name != "ln" or not with_it or self.range_of(args[0])[0] < 0:
                continue
            powers, factor = self.factored(scaled(with_it, 1, ((at, -1.0),)))
            if (args[0], 1) in powers:
                powers = powers_of(powers, [(args[0], -1.0), (tape.apply("xlogx", args[0]), 1.0)])
                plain = terms = added(terms, scaled(with_it, -1), {powers: factor})
        return plain

    def write(self, terms: Signomial) -> int:
        if not terms:
            return self.tape.constant(0)
        powers, factor = self.factored(terms)
        if powers and self.tape.operations[powers[0][0]].name == "data":  # a table's column
            return powers[0][0]
        return self.term(powers, factor)

    def plain_sum(self, terms: Signomial) -> int:
        """With nothing factored out. A limit's tolerance goes by its terms."""
        return self.total(self.term(powers, k) for powers, k in sorted(terms.items()))

    def total(self, parts: Iterable[int]) -> int:
        found = self.tape.constant(0)
        for part in parts:
            found = self.tape.apply("add", found, part)
        return found

    def term(self, powers: Powers, factor: float) -> int:
        tape = self.tape
        above = below = tape.constant(1)
        for at, exponent in powers:
            power = tape.apply("pow", at, tape.constant(abs(exponent)))
            if exponent > 0:
                above = tape.apply("mul", above, power)
            else:
                below = tape.apply("mul", below, power)
        return tape.apply("mul", tape.constant(factor), tape.apply("div", above, below))
