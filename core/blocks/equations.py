"""[unknowns] and [equations]: a system that is solved afresh for every design."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from core.base.arrays import Flags, Floats
from core.base.errors import InputError
from core.blocks.brackets import RootFinder
from core.blocks.incidence import independent_parts
from core.blocks.newton import holds, newton
from core.blocks.residuals import Implicit, Residuals
from core.tape.blocks import Block, Context
from core.tape.closures import enclose
from core.tape.intervals import Range
from core.tape.tape import Tape

MAX_COUPLED = 200  # unknowns that must be solved for together
_STARTS = 33
_STAGES = (slice(0, 1), slice(1, 5), slice(5, _STARTS))  # each for the designs still unsolved
_NUMBERS_AT_ONCE = 1_000_000

Ranges = tuple[tuple[float, float, float], ...]


def solution(
    tape: Tape,
    residuals: Mapping[str, int],
    unknowns: Mapping[str, int],
    ranges: Sequence[tuple[float, float, float]],
) -> tuple[list[int], list[int]]:
    """The unknowns at which every residual is 0, and those of a second solution or NaN.

    `ranges` has each unknown's least value, greatest value and first guess, in SI.
    """
    equations, running = list(residuals.values()), list(unknowns.values())
    values, others = running.copy(), running.copy()
    for rows, columns in independent_parts(tape, residuals, unknowns):
        if len(rows) > MAX_COUPLED:
            raise InputError(
                f"{len(rows):,} unknowns depend on each other, and the limit is {MAX_COUPLED}."
            )
        closure = enclose(tape, [equations[row] for row in rows], [running[c] for c in columns])
        system = System(Residuals(closure), tuple(ranges[column] for column in columns))
        first = tape.block(system, closure.captured)
        found = [tape.output(first, place) for place in range(len(columns))]
        second = tape.block(SecondSolution(system), [*found, *closure.captured])
        for place, column in enumerate(columns):
            values[column], others[column] = found[place], tape.output(second, place)
    return values, others


class System(Implicit):
    """From what the equations capture, to the solution that the earliest start leads to."""

    title = "the system"

    def __init__(self, residuals: Residuals, ranges: Ranges) -> None:
        super().__init__(residuals, evaluations=30 + 10 * residuals.count)
        self.ranges = ranges
        self.low, self.high, self.guess = np.array(ranges, dtype=float).T

    def __reduce__(self) -> tuple[Any, ...]:
        return System, (self.residuals, self.ranges)

    @property
    def fingerprint(self) -> Hashable:
        return "equations", self.ranges, self.residuals.closure.fingerprint

    def evaluate(self, values: Floats, context: Context) -> Floats:
        results = np.full((len(values), self.outputs), np.nan)
        for stage in _STAGES:
            if (rest := np.isnan(results[:, 0])).any():
                found = self.solutions(values[rest], stage)
                results[rest] = _first(found, ~np.isnan(found[:, :, 0]))
        return results

    def jacobian(self, values: Floats, results: Floats, context: Context) -> Floats:
        return self.residuals.sensitivities(np.hstack((results, values)))

    def bounds(self, output: int, inputs: Sequence[Range]) -> Range:
        return self.low[output], self.high[output]

    def solutions(self, values: Floats, stage: slice) -> Floats:
        """(designs, starts, unknowns), with NaN where a start leads to none."""
        if self.outputs == 1 and stage.start and np.isfinite(self.high - self.low).all():
            low, high = (end.repeat(len(values)) for end in (self.low, self.high))
            return self._finder.lowest(low, high, values)[:, :, None]
        starts, found = self._starts[stage], []
        at_once = max(1, _NUMBERS_AT_ONCE // (len(starts) * (self.outputs + 10) ** 2))
        for first in range(0, len(values), at_once):
            given = values[first : first + at_once]
            points = np.hstack((np.tile(starts, (len(given), 1)), given.repeat(len(starts), 0)))
            with np.errstate(all="ignore"), self.residuals.one_thread():
                found.append(newton(self.residuals, points, self.low, self.high))
        return np.vstack(found).reshape(len(values), len(starts), self.outputs)

    @cached_property
    def _finder(self) -> RootFinder:
        return RootFinder(self.residuals)

    @cached_property
    def _starts(self) -> Floats:
        """The guess, then points spread evenly and by ratio in turn. They are always the same."""
        rng, count = np.random.default_rng(0), _STARTS - 1
        columns = []
        for low, high, guess in self.ranges:
            shares, signs = rng.uniform(0.02, 0.98, count), rng.choice([-1, 1], count)
            origin = min(max(0.0, low), high)
            signs = signs if low < 0 < high else np.full(count, 1 if origin == low else -1)
            if np.isfinite(high - low):
                even = low + (high - low) * shares
                reach = np.where(signs > 0, high - origin, origin - low)
                least = min(1e-4 * (high - low), abs(origin) or 1e-2)
                by_ratio = origin + signs * least * (reach / (least or 1)) ** shares
            else:
                size = abs(guess - origin) or abs(origin) or 1.0
                even = origin + signs * size * 10 ** (2 * shares - 1)
                by_ratio = origin + signs * size * 10 ** (12 * shares - 6)
            spread = np.where(np.arange(count) % 2, by_ratio, even)
            columns.append(np.clip([guess, *spread], low, high))
        return np.array(columns).T


class SecondSolution(Block):
    """From a solution and what the equations capture, to another solution or NaN."""

    title = System.title

    def __init__(self, system: System) -> None:
        self._system, self.outputs, self.cost = system, system.outputs, system.cost * _STARTS

    @property
    def fingerprint(self) -> Hashable:
        return "second", self._system.fingerprint

    def evaluate(self, values: Floats, context: Context) -> Floats:
        system, (taken, given) = self._system, np.split(values, [self.outputs], axis=1)
        found, taken = system.solutions(given, slice(1, _STARTS)), taken[:, None]
        apart, size = np.abs(found - taken), np.abs(found) + np.abs(taken)
        differs = (apart > 1e-7 * size).any(axis=2)
        if differs.any():
            # Close to a double root, all that lies between is a solution too, but for rounding.
            between = np.hstack(((found + taken)[differs] / 2, given[differs.nonzero()[0]]))
            far = (apart > 1e-3 * (size + np.abs(system.guess))).any(axis=2)[differs]
            with np.errstate(all="ignore"):
                differs[differs] = far | ~holds(system.residuals, between)
        other = _first(found, differs)
        # An unknown that the two share is no part of the doubt.
        shared = np.abs(other - taken[:, 0]) <= 1e-7 * np.abs(other)
        return np.where(shared, taken[:, 0], other)


def _first(found: Floats, wanted: Flags) -> Floats:
    chosen = found[np.arange(len(found)), wanted.argmax(axis=1)]
    return np.where(wanted.any(axis=1, keepdims=True), chosen, np.nan)
