"""The slopes of a grouped tape at one design, by the chain rule on numbers (forward mode).

Written out as operations, the derivatives of a block with many outputs would fill the tape.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from core.base.arrays import Floats, Indices
from core.tape.grouped import Grouped, Step
from core.tape.operations import PRIMITIVES, Term, array_function
from core.tape.program import Program
from core.tape.tape import Tape

_NUMBERS = 8_000_000  # gradients times variables at a time
_CHOICES = ("if", "min", "max")


class _Link(NamedTuple):
    """Some operations of a step, and the rows of their arguments that move, by position."""

    step: Step
    members: Indices  # within the step
    args: dict[int, Indices]
    stored: slice | None  # where their gradients are, if they have their own


class Forward:
    """The derivatives of a grouped tape's outputs by its first `width` inputs.

    Most operations have one argument that moves, so their gradient is a factor times one that is
    stored already. Stored gradient 0 is that of a constant, and the variables' come next.
    """

    def __init__(self, grouped: Grouped, width: int) -> None:
        self._grouped, self._width = grouped, width
        self._sources = np.zeros(grouped.size, dtype=np.intp)
        self._sources[grouped.input_rows] = np.where(grouped.inputs < width, 1 + grouped.inputs, 0)
        self._stored = 1 + width
        self._links: list[_Link] = []
        for step in grouped.steps:
            if step.name in PRIMITIVES:
                self._link_primitive(step)
            elif self._sources[step.args[0]].any():
                self._link(step, np.arange(step.place.stop - step.place.start), {})

    def _link_primitive(self, step: Step) -> None:
        partials = PRIMITIVES[step.name].partials
        first, last = step.name == "if", len(step.args if partials is None else partials)
        patterns = np.zeros(len(step.args[0]), dtype=np.intp)
        for which in range(first, last):
            patterns += (self._sources[step.args[which]] > 0) << which
        for pattern in np.unique(patterns[patterns > 0]):
            members = np.flatnonzero(patterns == pattern)
            moving = (which for which in range(last) if pattern >> which & 1)
            self._link(step, members, {which: step.args[which][members] for which in moving})

    def _link(self, step: Step, members: Indices, args: dict[int, Indices]) -> None:
        stored, rows = None, step.place.start + members
        if len(args) == 1:
            self._sources[rows] = self._sources[next(iter(args.values()))]
        else:
            stored = slice(self._stored, self._stored + len(members))
            self._sources[rows], self._stored = np.arange(stored.start, stored.stop), stored.stop
        self._links.append(_Link(step, members, args, stored))

    def __call__(self, values: Floats) -> Floats:
        """A row for each output, and a column for each variable."""
        chunk, unit = max(1, _NUMBERS // self._stored), np.eye(self._width)
        with np.errstate(all="ignore"):
            table = self._grouped.table(values[None, :])[:, 0]
            starts = range(0, max(1, self._width), chunk)
            parts = [self._along(table, unit[:, start : start + chunk]) for start in starts]
        return parts[0] if len(parts) == 1 else np.hstack(parts)

    def _along(self, table: Floats, directions: Floats) -> Floats:
        gradients, factors = np.empty((self._stored, directions.shape[1])), np.ones(len(table))
        gradients[0], gradients[1 : 1 + self._width] = 0.0, directions

        def of(rows: Indices, weights: Any = 1.0) -> Floats:
            scales = _product(weights, factors[rows])[:, None]
            own = gradients.take(self._sources[rows], axis=0)
            if scales.all() and np.isfinite(scales).all():
                return np.multiply(own, scales, out=own)
            return _product(scales, own)

        for step, members, args, stored in self._links:
            if step.call and step.positions is not None:
                jacobian = step.call.jacobian(table[step.args[0]])[step.positions]
                gradients[stored] = _matrix_product(jacobian, of(step.args[0]))
            elif step.name == "chain":
                gradients[stored] = of(step.args[0]).sum(axis=0)
            else:
                rows = step.place.start + members
                numbers = [*(table[arg[members]] for arg in step.args), *step.columns]
                partials = [(args[w], _partial(step.name, w, numbers, table[rows])) for w in args]
                if stored is None:
                    factors[rows] = _product(partials[0][1], factors[partials[0][0]])
                else:
                    gradients[stored] = of(*partials[0])
                    for other in partials[1:]:
                        gradients[stored] += of(*other)
        return of(self._grouped.outputs)


def _product(a: Any, b: Floats) -> Floats:
    """0 times anything is 0: a branch not taken may have no slope, nor a root at its edge."""
    product: Floats = a * b
    if (undefined := np.isnan(product)).any():
        product[undefined & ((a == 0) | (b == 0))] = 0.0
    return product


def _matrix_product(jacobian: Floats, inner: Floats) -> Floats:
    product = jacobian @ inner
    if np.isfinite(product).all():
        return product
    bad, worse = ~np.isfinite(jacobian), ~np.isfinite(inner)
    product = np.where(bad, 0.0, jacobian) @ np.where(worse, 0.0, inner)
    return np.where((1.0 * bad) @ (inner != 0) + (jacobian != 0) @ (1.0 * worse), np.nan, product)


def _partial(name: str, which: int, args: Sequence[Floats], result: Floats) -> Any:
    """The derivative of a primitive by one of its arguments."""
    if name in _CHOICES:
        first = (
            args[0] if name == "if" else array_function("le")(*args[:: -1 if name == "max" else 1])
        )
        return first if which == len(args) - 2 else 1 - first
    if (partials := PRIMITIVES[name].partials) is None:
        return _textbook(name, len(args))(np.column_stack(args))[which]
    return _evaluated(partials[which], dict(zip("abc", args, strict=False), y=result))


def _evaluated(term: Term, named: dict[str, Floats]) -> Any:
    if isinstance(term, tuple):
        return array_function(term[0])(*(_evaluated(arg, named) for arg in term[1:]))
    return named[term] if isinstance(term, str) else float(term)


@cache
def _textbook(name: str, count: int) -> Program:
    from core.tape.derivatives import differentiate  # loads sympy

    tape = Tape()
    result = tape.apply(name, *(tape.input() for _ in range(count)))
    slopes = differentiate(tape, [result], range(count))[0]
    return Program(tape, [slopes[which] for which in range(count)])
