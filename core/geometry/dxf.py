"""A design's drawing as a DXF, with every view at full size."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import degrees, floor, log10, tan, tau
from typing import NamedTuple

import numpy as np
from ezdxf import zoom
from ezdxf.filemanagement import new
from ezdxf.lldxf import const
from ezdxf.math import Vec2, is_point_in_polygon_2d

from core.base.arrays import Floats
from core.base.wording import figure
from core.geometry.callouts import Dimension
from core.geometry.layout import Panel, lay_out
from core.geometry.lettering import LINE, XY, Label, text_size, wrapped
from core.geometry.paths import Arc, Path
from core.geometry.shapes import Callout, Drawing
from core.units.unit import tidy

# Text and arrows are sized in the pixels of a page as large as this.
_ROOM = (1100.0, 760.0)
_LETTER = 8.0
_DIGITS = 6
_STYLE = "TRUNNION"
UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_DASHES = {"CENTER": (12, -3, 2, -3), "HIDDEN": (5, -3)}
# Colour number, line type, and weight in hundredths of a millimetre.
_LAYERS = {
    "OUTLINE": (7, "Continuous", 50),
    "THIN": (8, "Continuous", 25),
    "CENTRE": (8, "CENTER", 25),
    "HIDDEN": (8, "HIDDEN", 25),
    "HATCH": (8, "Continuous", 18),
    "DIMENSIONS": (150, "Continuous", 25),
    "LOADS": (30, "Continuous", 35),
    "NOTES": (7, "Continuous", 25),
    "TITLE": (7, "Continuous", 25),
}
_UNFILLED = ("thin", "centre", "hidden")
RED = 1
_MEASURED = "\0"  # stands for a dimension's own measurement


class Scale(NamedTuple):
    """The file's `unit`, and its `size` in the drawing's coordinates."""

    unit: str
    size: float


def dxf_of(drawing: Drawing, scale: Scale, title: Sequence[str], *, alarm: bool) -> bytes:
    """`title` has the lines that stand above the views. With `alarm` they are large and red."""
    views = [
        replace(view, scale=1.0, callouts=tuple(_finer(each, scale) for each in view.callouts))
        for view in drawing.views
    ]
    page = lay_out(views, _ROOM)
    sheet = _Sheet(scale, page.scale)
    left, top = page.panels[0].origin  # the first view keeps its coordinates
    for panel in page.panels:
        sheet.add_view(panel, (panel.origin[0] - left, panel.origin[1] - top))
    size = 1.6 if alarm else 1.0
    text = "\n".join(wrapped(line, max(page.size[0], 700) / size) for line in title)
    height = text_size(text)[1] * size + LINE
    sheet.add_title(text, (-left, -top - height), size, RED if alarm else const.BYLAYER)
    right = max(page.size[0], text_size(text)[0] * size) - left
    return sheet.finished((-left, page.size[1] - top), (right, -top - height))


def _length(callout: Callout, scale: Scale) -> float:
    return float(np.ptp(callout.points[:, int(callout.side in ("left", "right"))])) / scale.size


def _decimals(length: float) -> int:
    return min(8, max(0, _DIGITS - 1 - floor(log10(length)))) if length else 0


def _measuring(callout: Callout, scale: Scale, digits: int) -> str:
    """A dimension's text, with a mark for the figure that is its own length, if it has one."""
    length = _length(callout, scale)
    number = re.escape(figure(length, digits=digits))
    unit = rf"(?= {re.escape(scale.unit)}\b)" if scale.unit else r"$"
    text = callout.text.replace(_MEASURED, " ")
    return re.sub(rf"(?<![\w.]){number}{unit}", _MEASURED, text, count=1)


def _finer(callout: Callout, scale: Scale) -> Callout:
    """With more figures than a screen has room for."""
    if callout.kind != "dimension":
        return callout
    finer = figure(_length(callout, scale), digits=_DIGITS)
    return replace(callout, text=_measuring(callout, scale, 4).replace(_MEASURED, finer))


def literal(text: str) -> str:
    """As MTEXT that shows these very characters. Empty braces break up %%, %< and <>."""
    text = re.sub(r"[\\{}]", r"\\\g<0>", text)
    text = re.sub(r"(?<=%)(?=[%<])|(?<=<)(?=>)", "{}", text).replace("^", "^ ")
    return re.sub("[\x00-\x1f\x7f\x85\u2028\u2029\ud800-\udfff]", " ", text.replace("\n", r"\P"))


class _Sheet:
    def __init__(self, scale: Scale, pixels: float) -> None:
        self._scale = scale
        self._pixel = pixel = 1 / (pixels * scale.size)
        self._origin: XY = (0.0, 0.0)  # of the view in hand, in pixels
        self._document = document = new("R2013", units=UNIT_CODES.get(scale.unit, 0))
        self._space = document.modelspace()
        document.header["$MEASUREMENT"] = int(scale.unit not in ("in", "ft"))
        document.styles.add(_STYLE, font="arial.ttf")
        for name, dashes in _DASHES.items():
            pattern = [step * pixel for step in (sum(map(abs, dashes)), *dashes)]
            document.linetypes.add(name, pattern, description=name.title())
        for name, (colour, linetype, weight) in _LAYERS.items():
            document.layers.add(name, color=colour, linetype=linetype, lineweight=weight)
        sizes = {"dimtxt": _LETTER, "dimasz": 8, "dimexo": 2, "dimexe": 3, "dimgap": 3}
        style = {name: size * pixel for name, size in sizes.items()}
        # Text above the line, with a decimal point and no trailing zeros.
        rules = {"dimtad": 1, "dimdsep": ord("."), "dimzin": 8, "dimlfac": 1, "dimtxsty": _STYLE}
        document.dimstyles.add(_STYLE, dxfattribs={**style, **rules, "dimtih": 0, "dimtoh": 0})

    def add_view(self, panel: Panel, origin: XY) -> None:
        self._origin = origin
        paths, placed = panel.view.paths, panel.placed
        sections: dict[str, int] = {}
        for index, path in enumerate(paths):
            if path.closed and path.style in ("section", "solid"):
                turn = sections.setdefault(path.entry, len(sections)) % 2
                self._hatch(path, paths[index + 1 :], 135 if turn else 45)
            self._outline(path)
        for dimension in placed.dimensions:
            self._dimension(dimension)
        drawn = {part for each in placed.dimensions for part in (each.label, *each.strokes)}
        for stroke in (each for each in placed.strokes if each not in drawn):
            layer = {"layer": "LOADS" if stroke.kind in ("force", "point") else "NOTES"}
            points = [self._on_page(point) for point in stroke.points]
            if stroke.kind in ("head", "point"):
                self._space.add_solid(points, dxfattribs=layer)
            else:
                self._space.add_line(points[0], points[1], dxfattribs=layer)
        for label in (each for each in placed.labels if each not in drawn):
            self._label(label)
        self._origin = (0.0, 0.0)

    def add_title(self, text: str, corner: XY, size: float, colour: int) -> None:
        height = _LETTER * size * self._pixel
        own = {"layer": "TITLE", "style": _STYLE, "char_height": height, "color": colour}
        self._space.add_mtext(literal(text), own).set_location(self._on_page(corner))

    def finished(self, low: XY, high: XY) -> bytes:
        """It opens on the window between these corners."""
        corners = self._on_page(low), self._on_page(high)
        zoom.center(self._space, corners[0].lerp(corners[1]), (corners[1] - corners[0]) * 1.1)
        self._space.reset_extents(corners[0].vec3, corners[1].vec3)
        text = io.StringIO()
        self._document.write(text)
        return self._document.encode(text.getvalue())

    def _on_page(self, point: XY) -> Vec2:
        return Vec2(point[0] + self._origin[0], -point[1] - self._origin[1]) * self._pixel

    def _at(self, point: Floats) -> Vec2:
        return Vec2([tidy(each / self._scale.size) for each in point]) + self._on_page((0, 0))

    def _vertices(self, path: Path) -> list[tuple[Vec2, float]]:
        """Each corner, with the bulge of the piece that leaves it."""
        found: list[tuple[Vec2, float]] = []
        for point, bulge in _corners(path):
            at = self._at(point)
            if found and self._meet(found[-1][0], at):
                found.pop()
            found.append((at, bulge))
        if path.closed and len(found) > 1 and self._meet(found[0][0], found[-1][0]):
            found.pop()
        return found

    def _meet(self, one: Vec2, other: Vec2) -> bool:
        return bool(one.distance(other) < 1e-7 * self._pixel)

    def _outline(self, path: Path) -> None:
        layer = {"layer": path.style.upper() if path.style in _UNFILLED else "OUTLINE"}
        vertices = self._vertices(path)
        if len(vertices) < 2:
            return
        arcs = [piece for piece in path.pieces if isinstance(piece, Arc)]
        if not arcs and len(vertices) > 2:
            points = [at for at, _ in vertices]
            self._space.add_lwpolyline(points, "xy", close=path.closed, dxfattribs=layer)
            return
        # Lines and arcs apart, since some programs ignore the bulges of a polyline.
        ends = vertices[1:] + vertices[:1] * (path.closed and bool(arcs))
        for (start, bulge), (end, _) in zip(vertices, ends, strict=False):
            if not bulge:
                self._space.add_line(start, end, dxfattribs=layer)
        for arc in arcs:
            centre, radius = self._at(arc.centre), tidy(arc.radius / self._scale.size)
            if abs(arc.sweep) > tau - 1e-9:
                self._space.add_circle(centre, radius, dxfattribs=layer)
            else:
                first, last = sorted((degrees(arc.start), degrees(arc.start + arc.sweep)))
                self._space.add_arc(centre, radius, first % 360, last % 360, dxfattribs=layer)

    def _hatch(self, path: Path, later: Sequence[Path], angle: int) -> None:
        loops = [self._vertices(each) for each in (path, *_islands(path, later))]
        if len(loops[0]) < 3:
            return
        hatch = self._space.add_hatch(const.BYLAYER, dxfattribs={"layer": "HATCH"})
        if path.style == "section":
            apart = Vec2.from_deg_angle(angle + 90, 5 * self._pixel)
            lines = [[angle, (0, 0), (apart.x, apart.y), []]]
            hatch.set_pattern_fill("SECTION", const.BYLAYER, pattern_type=2, definition=lines)
        hatch.dxf.hatch_style = const.HATCH_STYLE_NESTED
        for index, loop in enumerate(loops):
            if len(loop) > 2:
                flags = const.BOUNDARY_PATH_OUTERMOST if index else const.BOUNDARY_PATH_EXTERNAL
                hatch.paths.add_polyline_path([(p.x, p.y, bulge) for p, bulge in loop], flags=flags)

    def _dimension(self, placed: Dimension) -> None:
        callout, label = placed.callout, placed.label
        parts = _measuring(callout, self._scale, _DIGITS).split(_MEASURED)
        length = _length(callout, self._scale)
        if not length:
            return self._label(label)
        first, second = map(self._at, callout.points)
        dimension = self._space.add_linear_dim(
            self._on_page(placed.base),
            first,
            second,
            text="<>".join(map(literal, parts)),
            angle=90 * label.turned,
            dimstyle=_STYLE,
            override={"dimdec": _decimals(length)},
            dxfattribs={"layer": "DIMENSIONS"},
        )
        dimension.set_location(self._on_page((label.x, label.y)), leader=False, relative=False)
        dimension.render()
        dimension.dimension.dxf.actual_measurement = length

    def _label(self, label: Label) -> None:
        layer = "LOADS" if label.tone == "force" else "NOTES"
        own = {"layer": layer, "style": _STYLE, "char_height": _LETTER * self._pixel}
        self._space.add_mtext(literal(label.text), own).set_location(
            self._on_page((label.x, label.y)), 90 * label.turned, const.MTEXT_MIDDLE_CENTER
        )


def _corners(path: Path) -> Iterator[tuple[Floats, float]]:
    """An arc is given in thirds, since no bulge stands for a whole turn."""
    for piece in path.pieces:
        if not isinstance(piece, Arc):
            yield from ((point, 0.0) for point in piece)
            continue
        parts = 3 * max(1, round(abs(piece.sweep) / tau))
        for part in range(parts + 1):
            angle = piece.start + piece.sweep * part / parts
            point = piece.centre + piece.radius * np.array([np.cos(angle), np.sin(angle)])
            yield point, tan(piece.sweep / parts / 4) if part < parts else 0.0


def _islands(path: Path, later: Sequence[Path]) -> list[Path]:
    """The later shapes that lie within this one, and so cover part of its hatching."""
    found: list[Path] = []
    for other in later:
        filled = other.closed and other.style not in _UNFILLED
        if filled and _within(other, path) and not any(_within(other, each) for each in found):
            found = [*(each for each in found if not _within(each, other)), other]
    return found


def _within(inner: Path, outer: Path) -> bool:
    low, high = outer.points.min(axis=0), outer.points.max(axis=0)
    size = float((high - low).max()) or 1.0
    points = (inner.points - low) / size
    if points.min() < -1e-9 or (points > (high - low) / size + 1e-9).any():
        return False
    polygon = Vec2.list(((outer.points - low) / size).tolist())
    return all(is_point_in_polygon_2d(Vec2(point), polygon) >= 0 for point in points.tolist())
