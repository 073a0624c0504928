"""Supports, pins, loads and axes, as they are drawn."""

from collections.abc import Iterator

import numpy as np

from core.base.arrays import Floats
from core.geometry.lettering import XY, Box, Label
from core.geometry.svg import Ink
from core.present.structures.analysed import Analysed
from core.present.structures.marks import Dots, Paths, beside, glyphs, unit_vectors
from core.present.structures.units import written

_END_ON = 0.15  # an axis that is foreshortened to less has no direction on the page
_MOST_VALUES = 80  # more loads than these are not written one by one
_TRIANGLE = [[(0, 0), (12, -7), (12, 7)]]
_WALL = [[(0, -11), (0, 11)], *([(0, y), (5, y - 4)] for y in range(-7, 12, 6))]
_HEAD = [[(0, 0), (-8, -3.2), (-8, 3.2)]]
_SQUARE = [[(-4, -4), (-4, 4), (4, 4), (4, -4)]]
_DOWN = np.array([[0.0, 1.0]])
_COMPASS = unit_vectors(
    np.array([(0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1)], dtype=float)
)


class Symbols:
    """Those of a structure whose nodes are drawn at `places`, seen along `axes`.

    Each of `values` is a label, in the places where it may stand. `boxes` are kept clear of text.
    """

    def __init__(self, structure: Analysed, places: Floats, axes: Floats, ink: Ink) -> None:
        self._structure, self._places, self._axes, self._ink = structure, places, axes, ink
        self._ends = ends = np.array(structure.topology.ends, dtype=int).reshape(-1, 2)
        self.marks: list[Paths | Dots] = []
        self.behind: list[Paths] = []  # the members
        self.values: list[list[Label]] = []
        self.boxes: list[Box] = []
        spans = places[ends[:, 1]] - places[ends[:, 0]]
        self._spans, self._ways = spans, unit_vectors(spans)
        typical = np.median(np.linalg.norm(spans, axis=1)) if len(spans) else np.inf
        self._scale = float(np.clip(typical / 40, 0.4, 1))
        self._leaving: list[list[Floats]] = [[] for _ in places]
        for (first, second), way, back in zip(ends.tolist(), self._ways, -self._ways, strict=True):
            self._leaving[first].append(way)
            self._leaving[second].append(back)

    def freest(self, node: int, ways: Floats = _COMPASS) -> Floats:
        """These ways from a node, the furthest from all that leaves it first."""
        taken = np.array(self._leaving[node] or [np.zeros(2)])
        return ways[np.argsort((ways @ taken.T).max(1).round(2), kind="stable")]

    def add_supports(self) -> None:
        topology = self._structure.topology
        turns = {place for place in topology.freedoms if place > 2}
        for node, held in topology.supports:
            moves = [axis for axis in held if axis < topology.dimension]
            fixed = bool(turns) and turns <= set(held)
            if len(moves) < topology.dimension:
                for axis in moves:
                    if np.linalg.norm(way := self._axes[:2, axis]) > _END_ON:
                        self._support(node, unit_vectors(np.array([way, -way])), 17)
            else:
                sides = _COMPASS[[1, 2, 3, 0]] if fixed or topology.dimension == 2 else _DOWN
                self._support(node, sides, 0 if fixed else 12)
            if turns & set(held) and not (fixed and len(moves) == topology.dimension):
                square = glyphs(_SQUARE, self._places[[node]], _DOWN)
                self.marks.append(Paths(square, self._ink.text, fill=self._ink.text))

    def _support(self, node: int, sides: Floats, ground: float) -> None:
        """With its `ground` at the node it is built in, and beyond its triangle it rolls."""
        sides = sides[np.argsort(-sides[:, 1].round(3), kind="stable")]
        taken = np.array(self._leaving[node] or [np.zeros(2)])
        # A support stands on the ground unless a member is in the way.
        upright = (taken @ sides[0]).max() < (0.3 if ground else -0.3)
        way = (sides if upright else self.freest(node, sides))[:1]
        place, ink, scaled = self._places[[node]], self._ink, way * self._scale
        wall = glyphs(_WALL, place + ground * scaled, scaled)
        if ground:
            self.marks.append(Paths(glyphs(_TRIANGLE, place, scaled), ink.text, fill=ink.part))
        self.marks += [
            Paths(wall[:1], ink.text, 1.4 if ground else 2.4),
            Paths(wall[1:], ink.text, 1),
        ]
        if ground > 12:
            rollers = glyphs([[(14.5, -4), (14.5, 4)]], place, scaled)[0]
            self.marks.append(Dots(rollers, 2.2 * self._scale, ink.text, ink.paper, 1))
        self.boxes.append(Box.around(*np.vstack([place, *wall]).tolist()))
        self._leaving[node].append(way[0])

    def add_joints(self, radius: float) -> None:
        """A truss's nodes and a frame's pinned ends are open circles."""
        topology, ink = self._structure.topology, self._ink
        if not topology.frame:
            if radius >= 2:
                self.marks.append(Dots(self._places, radius, ink.text, ink.paper))
            return
        inset = np.minimum(9, np.linalg.norm(self._spans, axis=1, keepdims=True) / 5) * self._ways
        pins = self._places[self._ends] + np.stack([inset, -inset], axis=1)
        self.marks.append(Dots(pins[np.array(topology.pinned)], radius + 0.5, ink.text, ink.paper))

    def add_forces(self, forces: Floats, tone: str, clearance: float = 0) -> None:
        """`forces` are (nodes, 6). Each component has an arrow, and a value with no sign."""
        acting = np.isfinite(forces) & (forces != 0)
        if acting.sum() > _MOST_VALUES:
            self._crowd(np.where(acting, forces, 0), tone)
            return
        length, arrows, values = 30 * self._scale, [], []
        for node, axis in np.argwhere(acting).tolist():
            size, place = float(forces[node, axis]), self._places[node]
            text, way = self._value(size, axis), np.sign(size) * self._axes[:, axis % 3]
            if np.linalg.norm(way[:2]) < _END_ON:
                self.values.append(self._end_on(node, text, tone, way[2] > 0, turning=axis > 2))
                continue
            way = unit_vectors(way[:2])
            side = self.freest(node, np.array([-way, way]))[0]
            stacked = axis > 2 and bool(acting[node, axis - 3])
            near = place + (4 + clearance * self._scale + length * stacked) * side
            far = near + length * side
            tail, tip = (near, far) if side @ way > 0 else (far, near)
            arrows += [(tail, tip), *[(tail, tip - 6 * way)] * (axis > 2)]  # a moment has two heads
            values.append((text, far, side))
            self._leaving[node].append(side)
        ends = np.array([far for _, far, _ in values])
        for text, far, side in values:
            across = side[::-1] * (-1, 1)
            choices = (beside(text, far, way, 2, tone) for way in (side, across, -across))
            # Nearer to another arrow, it would be read as that one's.
            self.values.append([label for label in choices if _is_nearest(label, far, ends)])
        if arrows:
            self._arrows(np.array(arrows), getattr(self._ink, tone), 1.6)
            self.boxes += [Box.around(*ends) for ends in np.array(arrows).tolist()]

    def _crowd(self, forces: Floats, tone: str) -> None:
        """Very many forces are drawn faintly and behind, with one value or range for each axis."""
        colour = self._ink.muted if tone == "text" else getattr(self._ink, tone)
        for axis in np.flatnonzero(forces.any(0)).tolist():
            nodes = np.flatnonzero(forces[:, axis])
            sizes, way = forces[nodes, axis], self._axes[:2, axis % 3]
            if np.linalg.norm(way) < _END_ON:
                continue
            ways = np.sign(sizes)[:, None] * unit_vectors(way)
            tips = self._places[nodes] - 2 * ways
            lines = np.stack([tips - 26 * self._scale * ways, tips], axis=1)
            for heads in (lines, lines - 4 * ways[:, None])[: 1 + axis // 3]:
                self.behind += arrow_marks(heads, colour, 0.8, 0.6)
            least, most = (self._value(end(np.abs(sizes)), axis) for end in (np.min, np.max))
            text = f"{most} each" if least == most else f"{least} to {most}"
            outer = lines[(lines[:, 0] * ways).sum(1).argmin()]
            back = unit_vectors(outer[0] - outer[1])
            self.values.append([beside(text, outer[0], back, gap, tone) for gap in (2, 18)])

    def _value(self, size: float, axis: int) -> str:
        units = self._structure.units
        return written(abs(size), units.force if axis < 3 else units.moment)

    def _end_on(self, node: int, text: str, tone: str, towards: bool, turning: bool) -> list[Label]:
        """A moment as an arc; a force as its arrow's point, or its feathers."""
        place, colour = self._places[node], getattr(self._ink, tone)
        if turning:
            angles = np.linspace(-0.6, 3.7, 17)[:: 1 if towards else -1]
            arc = place + 19 * np.column_stack([np.cos(angles), -np.sin(angles)])
            self.marks.append(Paths(arc[None, :-1], colour, 1.8))
            self._arrows(arc[None, [-3, -1]], colour, 1.8)
        else:
            self.marks.append(Dots(place[None], 8, colour, ""))
            cross = glyphs([[(-5, -5), (5, 5)], [(-5, 5), (5, -5)]], place[None], _DOWN)
            self.marks.append(
                Dots(place[None], 2.5, "", colour) if towards else Paths(cross, colour)
            )
        return [beside(text, place, way, 21, tone) for way in self.freest(node)]

    def add_spread_loads(self, loads: Floats) -> None:
        """`loads` are (members, 3), as force per length."""
        found = np.argwhere(np.isfinite(loads) & (loads != 0)).tolist()
        arrows, tops, said, depth = [], [], set(), 20 * self._scale
        for member, axis in found:
            size, span, along = float(loads[member, axis]), self._spans[member], self._ways[member]
            way = np.sign(size) * self._axes[:2, axis]
            if np.linalg.norm(way) < _END_ON:
                continue
            way, first = unit_vectors(way), self._places[self._ends[member, 0]]
            count = int(np.clip(np.linalg.norm(span) // 22, 1, 40)) + 1
            tips, side = np.linspace(first, first + span, count) - 5 * way, -way
            if abs(way @ along) > 0.95:  # along the member, so beside it
                side = along[::-1] * (1, -1)
                tips = np.linspace(first, first + span, count + 2)[1:-1] + 9 * side + 7 * way
                tails = tips - 14 * way
            else:
                tails = tips - depth * way
                tops.append(tails[[0, -1]])
            arrows.append(np.stack([tails, tips], axis=1))
            if len(found) <= _MOST_VALUES:
                self.boxes += [Box.around(*ends) for ends in arrows[-1].tolist()]
                for node in self._ends[member].tolist():
                    self._leaving[node].append(side)
            text = written(abs(size), self._structure.units.line_load)
            if len(found) <= _MOST_VALUES or (axis, text) not in said:
                said.add((axis, text))
                normal = along[::-1] * (1, -1)
                normal = normal if normal @ side >= 0 else -normal
                points = (tails[0] + share * (tails[-1] - tails[0]) for share in (0.5, 0.25, 0.75))
                self.values.append([beside(text, point, normal, 2, "text") for point in points])
        if arrows:
            self._arrows(np.concatenate(arrows), self._ink.muted, 1, 0.75)
            self.marks.append(Paths(np.array(tops).reshape(-1, 2, 2), self._ink.muted, 1))

    def _arrows(self, lines: Floats, colour: str, width: float, head: float = 1) -> None:
        self.marks += arrow_marks(lines, colour, width, head * max(self._scale, 0.75))

    def reach(self) -> Floats:
        """Points that the symbols and their values extend to."""
        points = [
            self._places,
            *(m.points.reshape(-1, 2) for m in (*self.marks, *self.behind) if isinstance(m, Paths)),
        ]
        boxes = [choices[0].box for choices in self.values if choices]
        return np.concatenate([*points, np.array(boxes).reshape(-1, 2)])


def _is_nearest(label: Label, own: Floats, points: Floats) -> bool:
    apart = np.linalg.norm(np.vstack([own, points]) - (label.x, label.y), axis=1)
    return bool(apart[0] <= apart.min() + 1e-6)


def arrow_marks(lines: Floats, colour: str, width: float, head: float) -> list[Paths]:
    ways = head * unit_vectors(lines[:, 1] - lines[:, 0])
    shafts = np.stack([lines[:, 0], lines[:, 1] - 6 * ways], axis=1)
    return [Paths(shafts, colour, width), Paths(glyphs(_HEAD, lines[:, 1], ways), "", fill=colour)]


def triad(origin: XY, axes: Floats, dimension: int, ink: Ink) -> Iterator[Paths | Label]:
    """The global axes."""
    for name, way in zip("xyz", axes[:2, :dimension].T, strict=False):
        if np.linalg.norm(way) > 2 * _END_ON:
            tip = origin + 18 * way
            yield from arrow_marks(np.array([[origin, tip]]), ink.muted, 1, 0.7)
            yield beside(name, tip, unit_vectors(way), 0, "muted")
