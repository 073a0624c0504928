"""A structure's centre lines as a DXF, at full size and in its own coordinates."""

import io
import re
from collections.abc import Sequence
from math import atan, cos, pi, sin
from textwrap import fill

import numpy as np
from ezdxf import bbox, transform
from ezdxf.document import Drawing
from ezdxf.filemanagement import new, read
from ezdxf.lldxf import const
from ezdxf.math import X_AXIS, Z_AXIS, Vec3

from core.base.errors import InputError
from core.geometry.dxf import RED, UNIT_CODES, literal
from core.present.structures.analysed import Analysed, Member
from core.present.structures.units import written
from core.problem.topology import FREEDOMS
from core.units.cad import METRES
from core.units.unit import tidy

_COLOURS = (5, 3, 6, 4, 30, 200, 92, 150, 40, 222)  # not red, which is for what is infeasible
_LAYERS = {"NODES": 7, "NODE NAMES": 7, "MEMBER NAMES": 8, "SUPPORTS": 30, "TITLE": 7}
_STYLE = "TRUNNION"
_LETTERS = 90  # of a line of the title
_NOT_IN_A_LAYER = re.compile('[<>/\\\\":;?*|=`,^\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]')
_OBLIQUE = Vec3(-1, -2, 1).normalize()  # towards the eye, for a spatial structure with z upwards


def structure_dxf(
    structure: Analysed, unit: str, title: Sequence[str], views: bytes = b""
) -> bytes:
    """`unit` is one of `METRES`, or empty. `views` is a DXF in that unit, to stand beside it."""
    topology, places = structure.topology, structure.part("coordinates") / METRES.get(unit, 1.0)
    if not np.isfinite(places).all():
        raise InputError("There is no DXF of this design: the place of a node is undefined.")
    points = [Vec3([tidy(each) for each in point]) for point in places.tolist()]
    document = read(io.StringIO(views.decode())) if views else _empty(unit)
    space = document.modelspace()
    low, high = Vec3(places.min(axis=0)), Vec3(places.max(axis=0))
    centre, size = low.lerp(high), (high - low).magnitude or 1.0
    if views and (box := bbox.extents(space, fast=True)).has_data:
        transform.translate(space, Vec3(high.x + size / 4, low.y) - box.extmin)
    for name, colour in _LAYERS.items():
        if name not in document.layers:
            document.layers.add(name, color=colour)
    eye = _OBLIQUE if topology.up == 2 else Z_AXIS
    across = X_AXIS if eye == Z_AXIS else Z_AXIS.cross(eye).normalize()
    upwards = eye.cross(across)
    lengths = [points[first].distance(points[second]) for first, second in topology.ends]
    letter = min(size / 90, float(np.median(lengths)) / 18) or size / 90

    def add_text(text: str, at: Vec3, layer: str, corner: int, **own: object) -> None:
        facing = {"extrusion": eye, "text_direction": across, "attachment_point": corner}
        usual = {"layer": layer, "style": _STYLE, "char_height": letter, "insert": at}
        space.add_mtext(literal(text), usual | facing | own)

    layers = _member_layers(document, structure)
    for member, layer, ends in zip(structure.members, layers, topology.ends, strict=True):
        start, end = (points[node] for node in ends)
        space.add_line(start, end, {"layer": layer})
        right, rise = (end - start).dot(across), (end - start).dot(upwards)
        angle = atan(rise / right) if right else pi / 2
        along = across * cos(angle) + upwards * sin(angle)
        # Off the middle, where the names of crossed braces would meet.
        at = start.lerp(end, 0.4) + eye.cross(along) * letter / 2
        add_text(member.name, at, "MEMBER NAMES", const.MTEXT_BOTTOM_CENTER, text_direction=along)
    for name, point in zip(topology.nodes, points, strict=True):
        space.add_point(point, {"layer": "NODES"})
        add_text(
            name, point + (across + upwards) * letter / 2, "NODE NAMES", const.MTEXT_BOTTOM_LEFT
        )
    for node, held in topology.supports:
        words = f"Held: {' '.join(FREEDOMS[each] for each in held)}"
        add_text(words, points[node] - upwards * letter, "SUPPORTS", const.MTEXT_TOP_CENTER)

    left = min((point - centre).dot(across) for point in points)
    top = max((point - centre).dot(upwards) for point in points)
    add_text(
        "\n".join(fill(line, _LETTERS) for line in title),
        centre + across * left + upwards * (top + size / 20),
        "TITLE",
        const.MTEXT_BOTTOM_LEFT,
        char_height=size / (80 if structure.feasible else 55),
        color=const.BYLAYER if structure.feasible else RED,
    )
    whole = bbox.extents(space, fast=True)
    space.reset_extents(whole.extmin, whole.extmax)
    view = {"direction": eye, "target": whole.center}
    document.set_modelspace_vport(whole.size.magnitude, dxfattribs=view)
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def _empty(unit: str) -> Drawing:
    document = new("R2013", units=UNIT_CODES.get(unit, 0))
    document.header["$MEASUREMENT"] = int(unit not in ("in", "ft"))
    document.styles.add(_STYLE, font="arial.ttf")
    return document


def _member_layers(document: Drawing, structure: Analysed) -> list[str]:
    """Each member's: that of its section, or else of its area."""

    def size(member: Member) -> str:
        return member.section or written(member.area, structure.units.area, 6).replace("^", "")

    sizes = [size(member) for member in structure.members]
    layers: dict[str, str] = {}
    for each in dict.fromkeys(sizes):
        name = f"MEMBERS {_NOT_IN_A_LAYER.sub('_', each)}"[:200].strip()
        while name in document.layers:  # whatever the case
            name += "_"
        document.layers.add(name, color=_COLOURS[len(layers) % len(_COLOURS)], lineweight=50)
        layers[each] = name
    return [layers[each] for each in sizes]
