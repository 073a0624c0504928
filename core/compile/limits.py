"""A limit on the tape, and how it stands at a design."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import inf, isfinite

from core.compile.allowance import (
    between_sizes,
    despite_cancelling,
    inner_size,
    largest,
    norm_at,
    norm_parts,
    step_of,
    times,
    without_large_constants,
)
from core.language.conditions import Form
from core.language.tree import Node
from core.problem.design import LimitState, Reading, Relation
from core.problem.problem import Constraint
from core.problem.variable import Entry, Variable
from core.tape.tape import Tape
from core.units.unit import Unit, tidy

# As shares of a limit's scale.
INEQUALITY_TOLERANCE = 1e-9
EQUALITY_TOLERANCE = 1e-8
ACTIVE_WITHIN = 1e-6
_FAR = 1e3  # of its scale: by how much an undefined branch of `or` counts as missed


@dataclass(frozen=True, kw_only=True)
class PartialConstraint(Constraint):
    """For a trial: only these of its limits are kept, each named with its row or as a whole."""

    kept: frozenset[str]


@dataclass(frozen=True, kw_only=True)
class Limit(Entry):
    """One comparison of a constraint, with its sides in SI, or several that `or` joins.

    `output` converts the sides to `unit`, and `familiar` to what a person would rather read.
    `place` counts the constraint's comparisons from 0, and `row` names the element of a list.
    With `or`, the `branches` are joined as `form` says, and the other fields are the first one's.
    """

    constraint: Constraint
    left: Node
    relation: Relation
    strict: bool  # written with < or >
    right: Node
    output: Unit
    familiar: Unit
    place: int = 0
    row: str = ""
    tables: tuple[str, ...] = ()  # that the row is of
    unequal: bool = False  # one half of !=, which equal sides break whatever they are
    branches: tuple["Limit", ...] = ()
    form: Form = 0

    @property
    def group(self) -> str:
        """Its name without the row."""
        return self.name.removesuffix(f".{self.row}") if self.row else self.name

    @property
    def is_kept(self) -> bool:
        own = self.constraint
        return not (
            isinstance(own, PartialConstraint) and own.kept.isdisjoint((self.name, self.group))
        )

    def of_row(self, row: str, tables: tuple[str, ...]) -> "Limit":
        if not row:
            return self
        name, label = f"{self.name}.{row}", f"{self.title} ({row})"
        return replace(self, name=name, label=label, row=row, tables=tables)


@dataclass(frozen=True)
class CompiledLimit:
    """Operations on the tape. `gap` is positive outside an inequality; `sizes` give the scale.

    It holds while it is missed by no more than `allowance`. A strict limit has a `closed` gap,
    half a step inside, for methods that cannot tell < from <=. A norm that must be 0 has `parts`,
    which have slopes where the norm has none. One with `or` is judged by its `branches`; its gap
    is the best of theirs as a share of its scale, and `closed` the same without scales.
    """

    left: int
    right: int
    gap: int
    sizes: tuple[int, int]
    tolerance: float
    allowance: int
    closed: int | None = None
    parts: tuple["CompiledLimit", ...] = ()
    branches: tuple["CompiledLimit", ...] = ()

    @property
    def outputs(self) -> list[int]:
        """What `state_of` reads."""
        if self.branches:
            return [at for branch in self.branches for at in branch.outputs]
        return [self.left, self.right, self.gap, self.allowance, *self.sizes]


def compile_comparison(
    tape: Tape,
    limit: Limit,
    sides: tuple[int, int],
    terms: Sequence[Sequence[int]],
    discrete: Mapping[int, Variable] | None,
) -> CompiledLimit:
    """`discrete` has the variables by their inputs, where the limit varies only in steps."""
    left, right = sides
    gap = tape.apply("sub", *((right, left) if limit.relation == ">=" else sides))
    equality = limit.relation == "=="
    tolerance = EQUALITY_TOLERANCE if equality else INEQUALITY_TOLERANCE
    nonzero = [term for side in terms for term in side if tape.number(term) != 0]
    if len(nonzero) == 1:
        # In `g <= 0` the only term vanishes at the limit, so the scale comes from inside it.
        sizes = (inner_size(tape, nonzero[0]),) * 2
        tolerance = tolerance if equality else 0.0
    else:
        first, second = (largest(tape, *side) if len(side) > 1 else side[0] for side in terms)
        sizes = first, second
    gap, sizes, lost = without_large_constants(tape, gap) or (gap, sizes, 0.0)
    scale = largest(tape, *sizes)
    usual = CompiledLimit(left, right, gap, sizes, tolerance, times(tape, tolerance, scale))
    if discrete is not None or limit.unequal:
        step = 0.0 if discrete is None else step_of(tape, gap, discrete)
        allowance = tape.apply("add", between_sizes(tape, scale, step), tape.constant(lost))
        return _stepwise(tape, replace(usual, allowance=allowance), step, strict=limit.strict)
    if norm := _vanishing(tape, usual, limit):
        return norm
    if tolerance and (less := despite_cancelling(tape, sides, gap, scale, equality=equality)):
        usual = replace(usual, allowance=tape.apply("min", usual.allowance, less))
    return replace(usual, allowance=tape.apply("add", usual.allowance, tape.constant(lost)))


def _stepwise(tape: Tape, usual: CompiledLimit, step: float, *, strict: bool) -> CompiledLimit:
    if not strict:
        return replace(usual, tolerance=usual.tolerance or INEQUALITY_TOLERANCE)
    # Sides that differ by no more than the allowance are equal, and so break it.
    apart = tape.apply("add", times(tape, 2, usual.allowance), tape.constant(1e-300))
    gap, closed = (tape.apply("add", usual.gap, at) for at in (apart, tape.constant(step / 2)))
    return replace(usual, gap=gap, closed=closed)


def _vanishing(tape: Tape, usual: CompiledLimit, limit: Limit) -> CompiledLimit | None:
    """A sum of squares that must be 0 holds where each of its terms is 0, as an equality."""
    zero, sides = tape.constant(0), (usual.left, usual.right)
    norm, other = sides[::-1] if limit.relation == ">=" else sides
    if limit.relation == "==" and norm == zero:
        norm, other = other, norm
    if other != zero or (found := norm_parts(tape, norm)) is None:
        return None
    parts = []
    for at in found[0]:
        size = inner_size(tape, at)
        allowed = times(tape, EQUALITY_TOLERANCE, size)
        if less := despite_cancelling(tape, (at, zero), at, size, equality=True):
            allowed = tape.apply("min", allowed, less)
        parts.append(CompiledLimit(at, zero, at, (size, size), EQUALITY_TOLERANCE, allowed))
    allowance = norm_at(tape, found[1], {part.gap: part.allowance for part in parts})
    return replace(usual, allowance=allowance, parts=tuple(parts))


def compile_either(tape: Tape, limit: Limit, branches: Sequence[CompiledLimit]) -> CompiledLimit:
    """A limit with `or`, as one inequality."""
    shares, plain = [], []
    for own, branch in zip(limit.branches, branches, strict=True):
        gap, closed = branch.gap, branch.gap if branch.closed is None else branch.closed
        forgiven = times(tape, 1e-3, branch.allowance)
        if own.relation == "==":
            gap = closed = tape.apply("abs", gap)
            forgiven = times(tape, 0.5, branch.allowance)
        scale = tape.apply("add", largest(tape, *branch.sizes), tape.constant(1e-300))
        share = tape.apply("div", tape.apply("sub", gap, forgiven), scale)
        shares.append(tape.apply("otherwise", share, tape.constant(_FAR)))
        if tape.number(closed) is not None:  # settled here, while its allowance is known
            closed = tape.apply("sub", gap, branch.allowance)
        plain.append(tape.apply("otherwise", closed, tape.constant(1)))

    def joined(form: Form, gaps: Sequence[int]) -> int:
        if isinstance(form, int):
            return gaps[form]
        parts = (joined(part, gaps) for part in form[1])
        return reduce(lambda a, b: tape.apply("min" if form[0] == "or" else "max", a, b), parts)

    gap, zero, one = joined(limit.form, shares), tape.constant(0), tape.constant(1)
    closed = joined(limit.form, plain)
    return CompiledLimit(gap, zero, gap, (one, one), 0.0, zero, closed, (), tuple(branches))


def state_of(limit: Limit, compiled: CompiledLimit, numbers: Iterator[float]) -> LimitState:
    """Takes the values of the limit's `outputs` from `numbers`."""
    if not limit.branches:
        return _state(limit, compiled.closed is not None, *(next(numbers) for _ in range(6)))
    pairs = zip(limit.branches, compiled.branches, strict=True)
    states = [state_of(own, branch, numbers) for own, branch in pairs]

    def governing(form: Form) -> int:
        if isinstance(form, int):
            return form
        choose = max if form[0] == "or" else min
        return choose(map(governing, form[1]), key=lambda place: states[place].room)

    best = governing(limit.form)
    return replace(states[best], name=limit.name, label=limit.label, row=limit.row, branch=best)


def defined(number: float) -> float | None:
    return number + 0.0 if isfinite(number) else None


def shown_in(unit: Unit, si: float) -> float | None:
    return defined(si if unit.factor == 1 and not unit.offset else tidy(unit.from_si(si), 5e-16))


def _state(
    limit: Limit, strict: bool, left: float, right: float, gap: float, allowed: float, *sizes: float
) -> LimitState:
    miss = abs(gap) if limit.relation == "==" else gap
    scale = max(map(abs, sizes))
    margin, holds = None, False
    if isfinite(miss) and isfinite(scale):
        holds = miss <= allowed
        margin = -miss / (scale or abs(miss) or 1)
        margin = max(0.0, margin) if holds else margin
    demand, capacity = (right, left) if limit.relation == ">=" else (left, right)
    has_capacity = limit.relation != "==" and 0 < capacity < inf
    familiar = limit.familiar
    return LimitState(
        name=limit.name,
        label=limit.label,
        unit=limit.unit,
        row=limit.row,
        relation=limit.relation,
        left=shown_in(limit.output, left),
        right=shown_in(limit.output, right),
        familiar=Reading(shown_in(familiar, left), shown_in(familiar, right), familiar.text),
        margin=margin,
        holds=holds,
        strict=strict,
        active=holds and margin is not None and margin <= ACTIVE_WITHIN,
        utilisation=defined(demand / capacity) if has_capacity else None,
    )
