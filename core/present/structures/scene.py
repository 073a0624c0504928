"""A structure's picture as marks on a page, which the window paints and the report writes."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.base.arrays import Floats
from core.geometry.lettering import LINE, XY, Box, Label, text_size, wrapped
from core.geometry.svg import Ink
from core.present.structures import key
from core.present.structures.analysed import Analysed
from core.present.structures.labelling import MOST_NAMED, Labelling
from core.present.structures.marks import Dots, Lettering, Mark, Paths, Scene
from core.present.structures.overlays import Overlay, overlay, stations
from core.present.structures.symbols import Symbols, triad
from core.present.structures.view import View, offered
from core.present.structures.words import share_used

_MARGIN = 4
_CLEAR = 21  # pixels around the structure, for names
_TRIAD = 30
_MOST_SORTED = 400  # members that are drawn from back to front
_REACTIONS = ("fx", "fy", "fz", "mx", "my", "mz")


def scene(
    structure: Analysed, view: View, size: XY, ink: Ink, remark: str = "", *, judged: bool = True
) -> Scene:
    """The caption, which `remark` begins, is part of the picture, so that no copy lacks it.

    Unless `judged`, the values are nobody's answer, and are not called an infeasible design.
    """
    size = max(size[0], 160), max(size[1], 120)
    view = settled(structure, view)
    over = Overlay(structure.fault) if structure.fault else overlay(structure, view)
    infeasible = judged and not structure.feasible
    caption = " ".join(filter(None, (remark, "Infeasible design." * infeasible, over.caption)))
    alarm = infeasible or bool(structure.fault)
    tied = re.sub(r"(?<=\d) (?=\D)", "\0", caption)  # a unit stays with its number
    words = wrapped(tied, (size[0] - 2 * _MARGIN) / (1.08 if alarm else 1)).replace("\0", " ")
    top = _MARGIN + text_size(words)[1]
    heading: list[Mark] = [
        _band(size[0], 0, top, ink),
        Label(words, size[0] / 2, (top + _MARGIN) / 2, tone="bad" if alarm else "muted"),
    ]
    if not structure.nodes or not np.isfinite(structure.part("coordinates")).all():
        return Scene(size, tuple(heading), caption, np.empty((0, 2)), np.empty((0, 2, 2)), (0, 0))

    drawing = _Drawing(structure, view, over, ink)
    lines = key.in_lines(drawing.swatches, size[0] - 2 * _MARGIN)
    bottom = size[1] - _MARGIN - LINE * len(lines)
    room = Box(0, top, size[0], max(bottom, top + 30))
    marks = drawing.marks(room)
    marks += [_band(size[0], bottom, size[1], ink), *key.key_marks(lines, size[0] / 2, bottom, ink)]
    centre = size[0] / 2, (room.top + room.bottom) / 2
    return Scene(size, (*marks, *heading), caption, drawing.places, drawing.ends, centre)


def settled(structure: Analysed, view: View) -> View:
    """The view, less whatever this structure does not have."""
    topology = structure.topology
    known = view.showing in offered(topology) and not structure.fault
    return replace(
        view,
        showing=view.showing if known else "utilisation",
        case=view.case if view.case in range(len(topology.cases)) else None,
    )


def _shows_loads(structure: Analysed, view: View) -> bool:
    return bool(structure.topology.cases) and view.showing in ("utilisation", "reactions")


def _band(width: float, top: float, bottom: float, ink: Ink) -> Paths:
    """Paper behind the words, over a structure that is zoomed in on."""
    corners = [(0, top), (width, top), (width, bottom), (0, bottom)]
    return Paths(np.array([corners], dtype=float), "", fill=ink.paper)


class _Drawing:
    places: Floats
    ends: Floats

    def __init__(self, structure: Analysed, view: View, over: Overlay, ink: Ink) -> None:
        self._structure, self._view, self._over, self._ink = structure, view, over, ink
        self._topology = topology = structure.topology
        self._axes = view.axes(topology)
        self._joined = np.array(topology.ends, dtype=int).reshape(-1, 2)
        self._scale, self._shift = 1.0, np.zeros(2)
        self._rated = view.showing == "utilisation" and not structure.fault
        case = None if view.showing == "vibration" else view.case
        if case is None and view.showing not in ("utilisation", "vibration"):
            case = 0
        self._uses = [member.usage.under(case) for member in structure.members]
        self._broken = np.array([bool(use and use.broken) for use in self._uses], dtype=bool)
        at_nodes = [each.under(case) for each in structure.nodes]
        self._broken_nodes = np.array([bool(use and use.broken) for use in at_nodes])
        binding = [bool(use and use.state.active and self._rated) for use in at_nodes]
        self._binding_nodes = np.array(binding)
        self._colours, self.swatches = self._coloured()
        if (structure.part("masses") > 0).any():
            self.swatches.append(key.Swatch("mass", ink.muted, "dot"))
        if self._binding_nodes.any():
            self.swatches.append(key.Swatch("node at its limit", key.AT_LIMIT, "ring"))
        if self._broken.any() or self._broken_nodes.any():
            self.swatches.append(key.Swatch("breaks a limit", ink.bad, "cross"))

    def _coloured(self) -> tuple[list[str], list[key.Swatch]]:
        ink, over, count = self._ink, self._over, len(self._uses)
        if self._rated:
            colours = [key.colour_of(use, ink) for use in self._uses]
            return colours, key.utilisation_key(colours, ink)
        if over.values is None:
            shaped = over.curves is not None
            unmoved = [key.Swatch("at rest", ink.muted, "dashes")] * shaped
            return [ink.dimension if shaped else ink.muted] * count, unmoved
        signs = [
            key.Swatch("tension (+)", key.TENSION),
            key.Swatch("compression (-)", key.COMPRESSION),
        ]
        if over.curves is not None:
            return [ink.muted] * count, signs if self._view.showing == "axial" else []
        tints = {1: key.TENSION, -1: key.COMPRESSION, 0: ink.muted}
        colours = [tints[int(sign)] for sign in np.sign(over.values[:, 0])]
        return colours, signs + [key.Swatch("no force", ink.muted)] * (ink.muted in colours)

    def _seen(self, points: Floats) -> Floats:
        return np.asarray(points @ self._axes[:2].T * self._scale + self._shift)

    def _fit(self, room: Box) -> None:
        """Symbols keep their size, so the room that they need is found from a first try."""
        points = self._structure.part("coordinates")
        if self._over.curves is not None:
            points = np.concatenate([points, self._over.curves.reshape(-1, 3)])
        flat = self._seen(points)
        low, high = flat.min(0), flat.max(0)
        corner, size = np.array(room[:2], dtype=float), np.array(room.size, dtype=float)

        def within(before: Floats, after: Floats) -> None:
            free = np.maximum(size - before - after, size / 3)
            self._scale = float((free / np.maximum(high - low, 1e-9)).min())
            middle = corner + (size + before - after) / 2
            self._shift = middle - self._scale * (low + high) / 2

        least = np.array([_CLEAR + _TRIAD, _CLEAR], dtype=float)
        if self._over.curves is not None and self._over.figures:  # for a value at either side
            least[0] = max(least[0], text_size(self._over.figures[0].text)[0] + 2 * _MARGIN)
        within(least, least)
        reach = self._symbols().reach()
        before = self._scale * low + self._shift - reach.min(0) + _MARGIN
        after = reach.max(0) - self._scale * high - self._shift + _MARGIN
        within(np.maximum(least, before), np.maximum(least, after))
        zoom, centre = self._view.zoom, corner + size / 2
        self._scale *= zoom
        self._shift = centre + zoom * (self._shift - centre) + self._view.pan

    def _symbols(self) -> Symbols:
        structure, case = self._structure, self._view.case or 0
        symbols = Symbols(
            structure, self._seen(structure.part("coordinates")), self._axes, self._ink
        )
        symbols.add_supports()
        if self._view.showing == "reactions":
            symbols.add_forces(_reactions(structure, case), "dimension", 19)
        if _shows_loads(structure, self._view):
            symbols.add_spread_loads(structure.part("member_loads")[case])
            symbols.add_forces(structure.part("node_loads")[case], "text")
        if structure.fault:
            symbols.values.clear()
        return symbols

    def marks(self, room: Box) -> list[Mark]:
        self._fit(room)
        ink, over, symbols = self._ink, self._over, self._symbols()
        self.places = self._seen(self._structure.part("coordinates"))
        self.ends = self.places[self._joined]
        lengths = np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)
        typical = float(np.median(lengths)) if lengths.size else 100.0  # nodes may come first
        widest = float(np.clip(typical / (11 if self._topology.dimension == 2 else 17), 1.4, 7))
        shaped = over.curves is not None and over.values is None
        marks: list[Mark] = [*symbols.behind, *self._highlight(widest)]
        if over.curves is not None and shaped:
            marks.append(Paths(self.ends, ink.muted, 0.9, dashed=typical > 25))
            marks += self._members(self._seen(over.curves), min(widest, 3.5))
            marks += [Dots(self._seen(f.point[None]), 4, ink.paper, ink.text) for f in over.figures]
        else:
            marks += self._diagram()
            marks += self._members(self.ends, widest if over.curves is None else min(widest, 3))
            symbols.add_joints(min(3.2, typical / 14) if not self._topology.frame else 2.8)
        massive = self.places[self._structure.part("masses") > 0]
        marks.append(Dots(massive, widest / 2 + 3.5, ink.paper, ink.muted))
        marks += symbols.marks
        marks.append(
            Dots(self.places[self._binding_nodes], min(7, widest + 2), key.AT_LIMIT, "", 2)
        )
        # Off the middle, where two diagonals would share one mark.
        middles = 0.58 * self.ends[:, 0] + 0.42 * self.ends[:, 1]
        broken = np.concatenate([middles[self._broken], self.places[self._broken_nodes]])
        marks += key.crosses(broken, ink, radius := float(np.clip(typical / 6, 2.5, 6)))

        lettering = Lettering(room)
        corner = _TRIAD if self._topology.dimension == 3 else 10
        origin = room.left + corner, room.bottom - corner
        lettering.reserve(Box(room.left, origin[1] - _TRIAD, origin[0] + _TRIAD, room.bottom))
        for box in symbols.boxes:
            lettering.reserve(box)
        for x, y in broken[:MOST_NAMED].tolist():
            lettering.reserve(Box(x - radius, y - radius, x + radius, y + radius))
        labelling = Labelling(self._structure, self.places, symbols, lettering, widest)
        if picked := self._picked():
            labelling.pick(*picked)
        if self._view.nodes_first and self._view.showing == "utilisation":
            labelling.add_each_node()
        labelling.add_values(over, self._seen)
        if self._view.showing == "utilisation":
            labelling.add_names([share_used(use) for use in self._uses])
        return [
            *marks,
            *labelling.labels,
            *triad(origin, self._axes, self._topology.dimension, ink),
        ]

    def _members(self, lines: Floats, widest: float) -> Iterator[Paths]:
        """A member's width goes with the root of its area, as that of a real one does."""
        areas = np.nan_to_num(self._structure.part("area"), posinf=0).clip(0)
        widths = np.maximum(
            1, np.round(2 * widest * np.sqrt(areas / (areas.max(initial=0) or 1))) / 2
        )
        styles = list(zip(self._colours, widths.tolist(), strict=True))
        if self._topology.dimension == 3 and len(lines) <= _MOST_SORTED:
            depths = (self._structure.part("coordinates") @ self._axes[2])[self._joined].sum(1)
            for member in np.argsort(depths, kind="stable").tolist():
                line, (colour, width) = lines[member : member + 1], styles[member]
                if line.shape[1] == 2:  # a gap in whatever passes behind it
                    inner = np.array([[0.85, 0.15], [0.15, 0.85]]) @ line
                    yield Paths(inner, self._ink.paper, width + 2)
                yield Paths(line, colour, width)
            return
        alike: dict[tuple[str, float], list[int]] = {}
        for member, style in enumerate(styles):
            alike.setdefault(style, []).append(member)
        for style in sorted(alike, key=lambda style: (style[0] == self._ink.bad, -style[1])):
            yield Paths(lines[alike[style]], *style)

    def _diagram(self) -> Iterator[Paths]:
        curves, values = self._over.curves, self._over.values
        if curves is None or values is None:
            return
        bases, tops = self._seen(stations(self._structure, values.shape[1])), self._seen(curves)
        parts = [(values != 0, self._ink.dimension)]
        if self._view.showing == "axial":
            parts = [(values > 0, key.TENSION), (values < 0, key.COMPRESSION)]
        for where, colour in parts:
            outline = np.where(where[..., None], tops, bases)
            outline = np.concatenate([bases[:, :1], outline, bases[:, -1:]], axis=1)
            yield Paths(outline[where.any(1)], colour, 1.1, colour, 0.2)

    def _picked(self) -> tuple[str, int] | None:
        kind, name = self._view.highlight
        names = {"member": self._topology.members, "node": self._topology.nodes}.get(kind, ())
        return (kind, names.index(name)) if name in names else None

    def _highlight(self, widest: float) -> Iterator[Mark]:
        kind, number = self._picked() or ("", 0)
        if kind == "member":
            yield Paths(self.ends[[number]], self._ink.dimension, widest + 11)
            yield Paths(self.ends[[number]], self._ink.part, widest + 8)
        elif kind == "node":
            yield Dots(self.places[[number]], 11, self._ink.dimension, self._ink.part)


def _reactions(structure: Analysed, case: int) -> Floats:
    """As (nodes, 6), without what is only rounding."""
    topology = structure.topology
    forces = np.zeros((len(topology.nodes), 6))
    for place in topology.freedoms:
        own = structure.statics[f"supports.{_REACTIONS[place]}"][:, case]
        forces[[support.node for support in topology.supports], place] = own
    lever = max(member.length for member in structure.members)
    comparable = np.abs(forces) / np.repeat([1.0, lever], 3)
    return np.where(comparable > 1e-9 * comparable.max(), forces, 0.0)
