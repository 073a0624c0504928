"""Exact derivatives: the chain rule along the tape, so that shared formulas stay shared."""

from collections.abc import Mapping, Sequence
from functools import cache

import sympy

from core.tape.blocks import Jacobian
from core.tape.lowering import Lowering, function, total
from core.tape.operations import PRIMITIVES, Term
from core.tape.tape import Operation, Tape

Slopes = dict[int, int]  # input's position -> the derivative's operation; absent where zero


def differentiate(tape: Tape, outputs: Sequence[int], inputs: Sequence[int]) -> list[Slopes]:
    """Extend the tape with the derivative of each output by the inputs at those positions."""
    return _propagated(tape, outputs, {tape.inputs[place]: place for place in inputs})


def derivative(tape: Tape, output: int, running: int) -> int:
    """By a running variable. It is undefined where the output is."""
    return tape.apply("needs", differentiate_by(tape, output, running), output)


def differentiate_by(tape: Tape, output: int, running: int) -> int:
    """By a running variable. It may be a number where the output is undefined."""
    return _propagated(tape, [output], {running: 0})[0].get(0, tape.constant(0))


def _propagated(tape: Tape, outputs: Sequence[int], seeds: Mapping[int, int]) -> list[Slopes]:
    slopes: dict[int, Slopes] = {}
    for at in tape.needed(outputs):
        operation = tape.operations[at]
        if operation.name == "output":
            inner = [slopes[arg] for arg in tape.operations[operation.args[0]].args]
        else:
            inner = [slopes[arg] for arg in operation.args]
        if at in seeds:
            slopes[at] = {seeds[at]: tape.constant(1)}
        elif operation.name == "block" or not any(inner):
            slopes[at] = {}
        else:
            slopes[at] = _chain_rule(tape, at, operation, inner)
    return [slopes[at] for at in outputs]


def _chain_rule(tape: Tape, at: int, operation: Operation, inner: list[Slopes]) -> Slopes:
    name, args = operation.name, operation.args
    if name == "total":
        count = tape.operations[args[0]].width
        return {place: total(tape, slope, count) for place, slope in inner[0].items()}
    if name in ("if", "min", "max"):
        # Choosing, unlike weighting, ignores an undefined slope in the other branch.
        test = (
            args[0] if name == "if" else tape.apply("le", *(args if name == "min" else args[::-1]))
        )
        zero, (taken, other) = tape.constant(0), inner[-2:]
        return {
            place: tape.apply("if", test, taken.get(place, zero), other.get(place, zero))
            for place in taken | other
        }
    moving = tuple(which for which, slopes in enumerate(inner) if slopes)
    result: Slopes = {}
    for which in moving:
        partial, slopes = _partial(tape, at, which, moving), inner[which]
        if partial is None:
            continue
        if tape.number(partial) != 1:
            slopes = {place: tape.apply("mul", partial, slope) for place, slope in slopes.items()}
        shared = {p: tape.apply("add", result[p], slopes[p]) for p in result.keys() & slopes.keys()}
        result = result | slopes | shared
    return result


def _partial(tape: Tape, at: int, which: int, moving: tuple[int, ...]) -> int | None:
    """The derivative of one operation by one of its `moving` arguments; None where it is 0."""
    name, args, value, *_ = tape.operations[at]
    if name == "output":
        _, inputs, call, *_ = tape.operations[args[0]]
        jacobians = tape.memos["jacobians"].setdefault(args[0], {})
        if moving not in jacobians:
            results = [tape.output(args[0], place) for place in range(call.block.outputs)]
            block = Jacobian(call.block, len(inputs), moving)
            jacobians[moving] = tape.block(block, [*inputs, *results])
        return tape.output(jacobians[moving], value * len(moving) + moving.index(which))
    named = dict(zip("abc", args, strict=False))
    partials = PRIMITIVES[name].partials
    if partials is None:
        return Lowering(tape, named).lower(_textbook(name, len(args), which))
    return _written(tape, partials[which], named | {"y": at}) if which < len(partials) else None


def _written(tape: Tape, term: Term, named: Mapping[str, int]) -> int:
    if isinstance(term, tuple):
        return tape.apply(term[0], *(_written(tape, arg, named) for arg in term[1:]))
    return named[term] if isinstance(term, str) else tape.constant(term)


@cache
def _textbook(name: str, count: int, which: int) -> sympy.Expr:
    symbols = sympy.symbols("a b c")[:count]
    return sympy.diff(function(name, *symbols), symbols[which])
