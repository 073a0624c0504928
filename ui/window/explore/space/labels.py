"""Finding room for words along lines. Everything is in pixels, with y downwards."""

from collections.abc import Sequence
from math import atan2, degrees
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats

_TRIES = np.linspace(0.06, 0.94, 17)
_LINES_TRIED = 3
_TOUCHING = 0.85  # of a line of text, between the middles of two labels


class Spot(NamedTuple):
    x: float
    y: float
    angle: float  # degrees, so that the words read from the left or from below


def lengths(line: Floats) -> Floats:
    """The distance along a line to each of its points."""
    return np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])


def along(line: Floats, distances: Floats, reach: float) -> tuple[Floats, Floats]:
    """Points at distances along a line, and its direction over `reach` to either side."""
    run, wanted = lengths(line), distances + np.array([[-reach], [0], [reach]])
    before, at, after = np.dstack([np.interp(wanted, run, part) for part in line.T])
    chords = after - before
    return at, chords / np.maximum(np.hypot(*chords.T), 1e-9)[:, None]


def leftwards(directions: Floats) -> Floats:
    return np.column_stack([directions[:, 1], -directions[:, 0]])


class Placer:
    """Each label keeps clear of those before it, and inside the picture."""

    def __init__(self, width: float, height: float, line_height: float) -> None:
        self._size = np.array([width, height])
        self._height = line_height
        self._taken = np.full((1, 2), -1e6)
        self._lines = np.full((1, 2), -1e6)

    def reserve(self, start: Sequence[float], width: float) -> None:
        steps = np.arange(0, width + 1, self._height / 2)
        row = np.column_stack([start[0] + steps, np.full(len(steps), start[1])])
        self._taken = np.vstack([self._taken, row])

    def avoid(self, lines: Sequence[Floats]) -> None:
        """Labels cross these lines only where they must."""
        for line in lines[:_LINES_TRIED]:
            steps = np.linspace(0, lengths(line)[-1], 50)
            self._lines = np.vstack([self._lines, along(line, steps, 1)[0]])

    def place(
        self, lines: Sequence[Floats], width: float, aside: float = 0, rows: int = 1
    ) -> Spot | None:
        """On its line, or `aside` to the left of it. None if it would cover another label."""
        longest = sorted(lines, key=len)[-_LINES_TRIED:]
        if not aside and max(lengths(line)[-1] for line in longest) < 1.2 * width:
            return None
        found = [along(line, lengths(line)[-1] * _TRIES, width / 2) for line in longest]
        wanted, directions = (np.vstack(part) for part in zip(*found, strict=True))
        wanted = wanted + aside * leftwards(directions)
        height = rows * self._height
        half = np.abs(directions) * width / 2 + np.abs(directions[:, ::-1]) * height / 2 + 2
        centres = np.minimum(np.maximum(wanted, half), self._size - half)
        shifted = np.hypot(*(centres - wanted).T)
        steps = np.linspace(-width / 2, width / 2, 2 + int(width / self._height))
        bodies = centres[:, None] + steps[None, :, None] * directions[:, None]
        across = self._height * leftwards(directions)[:, None]
        bodies = np.hstack([bodies + (row - (rows - 1) / 2) * across for row in range(rows)])
        clear = _clearance(bodies, self._taken)
        scores = 6 * np.minimum(clear, 1.3 * self._height) - 2 * shifted
        scores += 2 * np.minimum(_clearance(bodies, self._lines), 0.7 * self._height)
        scores -= 8 * np.tile(np.abs(_TRIES - 0.5), len(longest))
        free = clear >= _TOUCHING * self._height
        if not free.any():
            return None
        best = int(np.where(free, scores, -np.inf).argmax())
        if not aside and (clear[best] < self._height or shifted[best] > self._height / 2):
            return None
        self._taken = np.vstack([self._taken, bodies[best]])
        angle = degrees(atan2(directions[best, 1], directions[best, 0]))
        return Spot(centres[best, 0], centres[best, 1], (angle + 91) % 180 - 91)


def _clearance(bodies: Floats, points: Floats) -> Floats:
    across, down = (bodies[:, :, None, axis] - points[:, axis] for axis in (0, 1))
    return np.asarray(np.sqrt((across**2 + down**2).min(axis=(1, 2))))
