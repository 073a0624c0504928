"""What a structure's picture is made of. Places are in pixels, with y downwards."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import atan2, cos, degrees, radians, sin
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.geometry.lettering import FONT_SIZE, XY, Box, Label, text_size

_CELL = 48  # pixels


class Paths(NamedTuple):
    """Like lines, as (lines, points, 2). With a `fill`, each is closed. Colours are as #rrggbb."""

    points: Floats
    stroke: str
    width: float = 1.2
    fill: str = ""
    opacity: float = 1.0  # of the fill
    dashed: bool = False


class Dots(NamedTuple):
    centres: Floats
    radius: float
    stroke: str
    fill: str
    width: float = 1.2


class Slanted(NamedTuple):
    """One line of text centred on a point, and turned clockwise by `angle` degrees."""

    text: str
    x: float
    y: float
    angle: float
    tone: str = "text"

    @property
    def boxes(self) -> list[Box]:
        """Squares along it, since one box around a slanted text would be mostly empty."""
        width, half = text_size(self.text)[0], FONT_SIZE / 2 - 1
        right, down = cos(radians(self.angle)), sin(radians(self.angle))
        count = int(width // (2 * half)) + 1
        steps = [(width - 2 * half) * (step / count - 0.5) for step in range(count + 1)]
        centres = ((self.x + right * step, self.y + down * step) for step in steps)
        return [Box(x - half, y - half, x + half, y + half) for x, y in centres]


Text = Label | Slanted
Mark = Paths | Dots | Text


@dataclass(frozen=True, eq=False)
class Scene:
    """`marks` are painted in order. `nodes` and the members' `ends` say where each is drawn.

    `centre` is the point that a zoom with no pan leaves in place.
    """

    size: XY
    marks: tuple[Mark, ...]
    caption: str
    nodes: Floats
    ends: Floats
    centre: XY

    def at(self, x: float, y: float, reach: float = 6.0) -> tuple[str, int] | None:
        """The "node" or else the "member" under a point, and its number."""
        if not len(self.ends):
            return None
        apart = np.linalg.norm(self.nodes - (x, y), axis=1)
        if apart.min() <= reach:
            return "node", int(apart.argmin())
        apart = distances(self.ends, x, y)
        return ("member", int(apart.argmin())) if apart.min() <= reach else None


def distances(lines: Floats, x: float, y: float) -> Floats:
    """From a point to each of (lines, 2, 2)."""
    span, offset = lines[:, 1] - lines[:, 0], (x, y) - lines[:, 0]
    share = (offset * span).sum(1) / np.maximum((span * span).sum(1), 1e-9)
    return np.asarray(np.linalg.norm(offset - share.clip(0, 1)[:, None] * span, axis=1))


def unit_vectors(vectors: Floats) -> Floats:
    """A vector of no length stays so."""
    length = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.maximum(length, 1e-300))


def glyphs(outline: Iterable[Iterable[XY]], places: Floats, ways: Floats) -> Floats:
    """Lines of (along, across) offsets, repeated at each place and turned to its way."""
    own = np.array(outline, dtype=float)
    across = ways[:, ::-1] * (-1, 1)
    points = own[..., :1] * ways[:, None, None] + own[..., 1:] * across[:, None, None]
    return np.asarray(points + places[:, None, None]).reshape(-1, own.shape[1], 2)


def beside(text: str, point: Iterable[float], way: Iterable[float], gap: float, tone: str) -> Label:
    """A label that clears a point by `gap`, in the direction of a unit vector."""
    (x, y), (right, down), (width, height) = point, way, text_size(text)
    reach = gap + (abs(right) * width + abs(down) * height) / 2
    return Label(text, float(x + right * reach), float(y + down * reach), tone=tone)


def alongside(
    text: str, ends: Floats, shares: Iterable[float], gap: float, tone: str
) -> Iterator[Slanted]:
    """A text along a line, at these shares of its length: above it, or else below."""
    (x, y), (right, down) = ends[0].tolist(), (ends[1] - ends[0]).tolist()
    angle = (degrees(atan2(down, right)) + 90.001) % 180 - 90.001  # it never reads upside down
    reach = gap + FONT_SIZE / 2 + 2
    aside = reach * sin(radians(angle)), -reach * cos(radians(angle))
    for share in shares:
        for side in (1, -1):
            place = x + share * right + side * aside[0], y + share * down + side * aside[1]
            yield Slanted(text, *place, angle, tone)


class Lettering:
    """Labels that lie within a box, and clear of each other."""

    def __init__(self, room: Box) -> None:
        self.room = room
        self.labels: list[Text] = []
        self._taken: dict[tuple[int, int], list[Box]] = {}

    def copy(self) -> "Lettering":
        other = Lettering(self.room)
        other.labels = self.labels.copy()
        other._taken = {cell: boxes.copy() for cell, boxes in self._taken.items()}
        return other

    def reserve(self, box: Box) -> None:
        if box.meets(self.room):
            for cell in _cells(box):
                self._taken.setdefault(cell, []).append(box)

    def place(self, choices: Iterable[Text]) -> bool:
        """The first that fits, if any does."""
        for label in choices:
            if all(map(self._is_free, _boxes(label))):
                self._add(label)
                return True
        return False

    def insist(self, choices: Iterable[Text]) -> None:
        """The first that fits, or else the first, moved into the room if it is partly there."""
        first, *rest = choices
        box, room = Box.joined(*_boxes(first)), self.room
        if not self.place([first, *rest]) and box.meets(room):
            width, height = box.size
            x = min(max(first.x, room.left + width / 2), room.right - width / 2)
            y = min(max(first.y, room.top + height / 2), room.bottom - height / 2)
            self._add(first._replace(x=x, y=y))

    def _is_free(self, box: Box) -> bool:
        others = (other for cell in _cells(box) for other in self._taken.get(cell, ()))
        return self.room.joined(box) == self.room and not any(map(box.meets, others))

    def _add(self, label: Text) -> None:
        self.labels.append(label)
        for box in _boxes(label):
            self.reserve(box)


def _boxes(label: Text) -> list[Box]:
    return label.boxes if isinstance(label, Slanted) else [label.box]


def _cells(box: Box) -> list[tuple[int, int]]:
    left, top, right, bottom = (int(edge // _CELL) for edge in box)
    return [(i, j) for i in range(left, right + 1) for j in range(top, bottom + 1)]
