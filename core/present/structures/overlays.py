"""Shapes and force diagrams, in the structure's own coordinates, and the words for them."""

from math import floor, isfinite, log10
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.wording import figure
from core.present.structures.analysed import Analysed
from core.present.structures.units import written
from core.present.structures.view import View, offered

_SHAPE, _DIAGRAM = 0.07, 0.13  # the largest of each is drawn as this share of the structure's size
_NEVER = 1e9  # a buckling factor, where nothing is in compression
_NOISE = 1e-9  # of the largest internal force

# The place among a member's forces, the member's axis that it is drawn along, and to which side.
_DIAGRAMS = {
    "axial": (0, 2, 1),
    "shear_y": (1, 1, -1),
    "shear": (2, 2, -1),
    "torque": (3, 2, 1),
    "moment": (4, 2, 1),
    "moment_z": (5, 1, -1),
}


class Figure(NamedTuple):
    """A value that is written at `point`, on the side away from `base`."""

    text: str
    point: Floats
    base: Floats
    member: int


class Overlay(NamedTuple):
    """Points are (members, stations, 3), and `values` a force at each.

    A shape has `curves` alone, and a truss's forces have `values` alone. The first `extremes` of
    the `figures` are always written, and the rest where they fit.
    """

    caption: str
    curves: Floats | None = None
    values: Floats | None = None
    figures: tuple[Figure, ...] = ()
    extremes: int = 0


def overlay(structure: Analysed, view: View) -> Overlay:
    topology, case = structure.topology, view.case or 0
    if view.showing == "utilisation":
        return Overlay(_of_utilisation(structure, view))
    if view.showing == "vibration":
        return _vibration(structure, view.mode)
    title = f"{offered(topology)[view.showing]} under {topology.cases[case]}"
    if view.showing == "reactions":
        title = f"Reactions under {_loading(structure, case)}"
        defined = np.isfinite(structure.statics["supports.fx"]).all()
        return Overlay(
            f"{title}, as they act on the structure." if defined else f"{title}: undefined."
        )
    if view.showing == "deflection":
        return _deflection(structure, case, title)
    if view.showing == "buckling":
        return _buckling(structure, case, title)
    return _diagram(structure, view.showing, case, title)


def stations(structure: Analysed, count: int) -> Floats:
    ends = structure.part("coordinates")[np.array(structure.topology.ends)]
    return np.linspace(ends[:, 0], ends[:, 1], count, axis=1)


def _size(structure: Analysed) -> float:
    return float(np.ptp(structure.part("coordinates"), axis=0).max())


def _of_utilisation(structure: Analysed, view: View) -> str:
    cases = structure.topology.cases
    loads = f" Loads shown: {_loading(structure, view.case or 0)}." if cases else ""
    if not any(member.usage.worst for member in structure.members):
        return f"No limit is on a member.{loads}"
    if view.case is None and len(cases) > 1:
        return f"Utilisation in the worst case.{loads}"
    return f"Utilisation under {_loading(structure, view.case or 0)}." if cases else "Utilisation."


def _loading(structure: Analysed, case: int) -> str:
    """No arrow shows self-weight, so the words do."""
    weighs = bool(structure.part("self_weight")[case])
    return structure.topology.cases[case] + ", with self-weight" * weighs


def _deflection(structure: Analysed, case: int, title: str) -> Overlay:
    moves = structure.along.displacements[case]
    sizes = np.linalg.norm(moves, axis=2)
    if not 0 < (largest := float(sizes.max())) < np.inf:
        return Overlay(f"{title}: {'nothing moves' if largest == 0 else 'undefined'}.")
    factor = _round_factor(_SHAPE * _size(structure) / largest)
    bases = stations(structure, moves.shape[1])
    curves, at = bases + factor * moves, np.unravel_index(sizes.argmax(), sizes.shape)
    text = written(largest, structure.units.displacement, 3)
    scale = "to scale" if factor == 1 else f"drawn \N{MULTIPLICATION SIGN}{figure(factor)}"
    figures = (Figure(text, curves[at], bases[at], int(at[0])),)
    return Overlay(f"{title}, {scale}. Largest {text}.", curves, None, figures, 1)


def _round_factor(wanted: float) -> float:
    decade = 10.0 ** floor(log10(wanted))
    return decade * min((1, 2, 5, 10), key=lambda step: abs(log10(step * decade / wanted)))


def _mode(structure: Analysed, shape: Floats, caption: str) -> Overlay:
    if not np.isfinite(shape).all():
        return Overlay(caption)
    if not shape.any():
        return Overlay(f"{caption} Members only twist in it.")
    bases = stations(structure, shape.shape[1])
    return Overlay(f"{caption} The shape has no scale.", bases + _SHAPE * _size(structure) * shape)


def _vibration(structure: Analysed, mode: int) -> Overlay:
    modes, title = structure.vibration, f"Vibration mode {mode + 1}"
    if mode >= len(modes.values) or not isfinite(hertz := float(modes.values[mode])):
        return Overlay(f"{title}: there is none, since too few parts have mass and can move.")
    caption = f"{title}, at {figure(hertz, structure.units.frequency.text, 4)}."
    return _mode(structure, modes.shapes[mode], caption)


def _buckling(structure: Analysed, case: int, title: str) -> Overlay:
    modes = structure.buckling
    if not (factor := float(modes.values[case])) < _NEVER:
        return Overlay(f"{title}: {'none was found' if isfinite(factor) else 'undefined'}.")
    caption = f"{title}, at {figure(factor, digits=4)} times the loads."
    given = np.maximum(structure.part("I_y"), structure.part("I_z")) > 0
    if not structure.topology.frame and not given.all():
        caption += " A bar with no I is not checked for buckling on its own."
    caption += " In its own plane alone." * (structure.topology.dimension == 2)
    return _mode(structure, modes.shapes[case], caption)


def _diagram(structure: Analysed, showing: str, case: int, title: str) -> Overlay:
    place, axis, side = _DIAGRAMS[showing]
    along, size, frame = structure.along, _size(structure), structure.topology.frame
    forces = along.forces[case]
    if not np.isfinite(forces).all():
        return Overlay(f"{title}: undefined.")
    comparable = np.abs(forces) / np.repeat([1.0, size], 3)
    values = np.where(comparable[..., place] > _NOISE * comparable.max(), forces[..., place], 0.0)
    if not values.any():
        return Overlay(f"{title}: there is none.")
    unit = structure.units.force if place < 3 else structure.units.moment
    bases = stations(structure, values.shape[1])
    longest = max(member.length for member in structure.members)
    depth = min(_DIAGRAM * size, 0.35 * longest) / np.abs(values).max() if frame else 0.0
    ways = side * depth * along.axes[:, axis]

    peaks = _peaks(values)
    high, low = max(peaks, key=lambda peak: peak[0]), min(peaks, key=lambda peak: peak[0])
    extremes = [peak for peak, sign in ((high, 1), (low, -1)) if peak[0] * sign > 0]
    rest = sorted(set(peaks) - set(extremes), key=lambda peak: (-abs(peak[0]), peak[1:]))
    figures = []
    for value, member, share in (*extremes, *rest[:150]):
        base = (1 - share) * bases[member, 0] + share * bases[member, -1]
        text = written(abs(value) if place else value, unit)
        figures.append(Figure(text, base + value * ways[member], base, member))

    def said(value: float, member: int, _: float) -> str:
        return f"{written(abs(value), unit)} in {structure.members[member].name}"

    if place:
        title += ", on the tension side" * (place > 3)
        largest = said(*max(extremes, key=lambda peak: abs(peak[0])))
    else:
        largest = ", ".join(
            f"{'tension' if peak[0] > 0 else 'compression'} {said(*peak)}" for peak in extremes
        )
    curves = bases + values[..., None] * ways[:, None] if frame else None
    return Overlay(f"{title}. Largest {largest}.", curves, values, tuple(figures), len(extremes))


def _peaks(values: Floats) -> list[tuple[float, int, float]]:
    """Each member's extremes other than 0: the value, the member, and the share of its length.

    Under uniform loads a force is at most quadratic, so three stations give its peak exactly.
    """
    count, found = values.shape[1], []
    for member, (first, middle, last) in enumerate(values[:, [0, count // 2, -1]].tolist()):
        small = 1e-7 * max(abs(first), abs(middle), abs(last))
        bend = 2 * (first + last - 2 * middle) if count > 2 else 0.0
        slope = last - first - bend
        if abs(bend) <= small and abs(slope) <= small:
            found.append((first, member, 0.5))
            continue
        found += [(first, member, 0.0), (last, member, 1.0)]
        if abs(bend) > small and 1e-3 < (share := -slope / (2 * bend)) < 1 - 1e-3:
            found.append((first + share * (slope + share * bend), member, share))
    return [peak for peak in found if peak[0]]
