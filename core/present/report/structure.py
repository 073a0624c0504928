"""The report on a truss or a frame: what was analysed and how, and what came of it."""

from collections.abc import Collection, Sequence
from math import degrees

import numpy as np

from core.base.arrays import Floats
from core.base.wording import figure
from core.blocks.structures.modes import NEVER_BUCKLES
from core.present.report.blocks import (
    WIDTH,
    Block,
    Cell,
    Drawing,
    Figure,
    Text,
    paragraphs,
    section,
    table,
)
from core.present.structures.analysed import Analysed
from core.present.structures.schedule import most_used, reactions, schedule, shown
from core.present.structures.svg import structure_svg
from core.present.structures.units import written
from core.problem.topology import FREEDOMS, NODES, PROPERTIES
from core.tables.writing import heading
from core.units.systems import counterpart
from core.units.unit import Unit, parse_unit

_MOST_ROWS = 250  # of any one table
_PICTURE = (WIDTH, 340)
_NAMES_IN_A_CELL = 40
_INPUT_FIGURES = 6
_LOADS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")
_PROPERTY_UNITS = {  # in SI and in US units
    "E": ("GPa", "ksi"),
    "G": ("GPa", "ksi"),
    "density": ("kg/m^3", "lb/in^3"),
    **dict.fromkeys(("I_y", "I_z", "J"), ("cm^4", "in^4")),
    **dict.fromkeys(("W_y", "W_z"), ("cm^3", "in^3")),
}
_LINEAR = (
    "The analysis is linear, elastic and of first order, by the stiffness method. Displacements "
    "are taken to be small, supports do not yield, and each load case acts alone."
)
_TRUSS = (
    "Members are straight bars, pinned at both ends, that carry only axial force. Their own "
    "weight, where a case has it, acts at the nodes. Tension is positive."
)
_FRAME = (
    "Members are straight Euler-Bernoulli beams, with no deformation from shear, and are rigidly "
    "joined except where pinned. Tension is positive. A member's moment and shear are the largest "
    "magnitudes along it, and its stress the largest of axial plus bending stress, without shear "
    "or torsion."
)
_MEMBER_AXES = (
    "A member's x runs from its first node to its second. Its y, the strong axis, is horizontal "
    "before any roll; in a vertical member it lies along global {}."
)
_BUCKLING = (
    "The buckling factor is on all the loads of its case, by linear theory, for a structure that "
    "is perfect and stays elastic. A real one buckles sooner."
)
_UNCHECKED = (
    "Only the limits of this report are checked. The analysis itself checks no strength or "
    "stability, and knows nothing of joints, imperfections, fatigue, or local and "
    "lateral-torsional buckling."
)


def results(structure: Analysed, wanted: Collection[str]) -> list[Block]:
    """The picture, the schedule and the reactions. `wanted` are the results that formulas use."""
    at = "" if structure.feasible else " at the infeasible design"
    caption = "The structure, as designed." if structure.feasible else "The infeasible design."
    picture = Drawing(structure_svg(structure, size=_PICTURE).encode(), *_PICTURE, "The structure")
    blocks = [Figure(picture, caption), *paragraphs(structure.fault, style="alarm")]
    blocks += section("Schedule of members", _schedule(structure), 3)
    header, rows, numbers = reactions(structure)
    if rows:
        note = Text("Each is what the support exerts on the structure, in global axes.", "note")
        blocks += section("Reactions", [*_long(header, rows, numbers), note], 3)
    if structure.statics:
        blocks += section("Each load case", _cases(structure, "structure.buckling" in wanted), 3)
    if "structure.frequency" in wanted and not structure.fault:
        blocks += section("Natural frequencies", _frequencies(structure), 3)
    return section(f"The structure{at}", blocks)


def inputs(structure: Analysed) -> list[Block]:
    """Every number that went into the analysis, as it is at this design."""
    lead = Text("These are the values of the structure's formulas at this design.", "note")
    return [
        *section("Assumptions of the analysis", paragraphs(*assumptions(structure)), 3),
        *section("Nodes and supports", [lead, *_nodes(structure)], 3),
        *_members(structure),
        *section("Loads", _loads(structure), 3),
    ]


def assumptions(structure: Analysed) -> list[str]:
    topology = structure.topology
    if topology.dimension == 2:
        axes = "The structure lies in the x-y plane, with y upwards, and is taken to be held in it."
        axes += " Moments are positive anticlockwise." * topology.frame
    else:
        axes = f"The axes are right-handed, with {FREEDOMS[topology.up]} upwards."
        axes += f" {_MEMBER_AXES.format('y' if topology.up == 2 else 'z')}" * topology.frame
    return [_LINEAR, _FRAME if topology.frame else _TRUSS, axes, _UNCHECKED]


def _long(
    header: Sequence[str], rows: Sequence[Sequence[Cell]], numbers: Sequence[int]
) -> list[Block]:
    more = len(rows) - _MOST_ROWS
    note = f"{more:,} more rows are left out, as too many to print." * (more > 0)
    return [*table(header, rows[:_MOST_ROWS], numbers), *paragraphs(note, style="note")]


def _schedule(structure: Analysed) -> list[Block]:
    members, units = structure.members, structure.units
    places = most_used(structure, _MOST_ROWS)
    header, rows, numbers = schedule(structure, places)
    header = [title.replace(" [", "\n[") for title in header]  # or names would be parted
    marked: list[list[Cell]] = [
        [Text(cell, "alarm") if cell and members[place].broken else cell for cell in row]
        for place, row in zip(places, rows, strict=True)
    ]
    lead = (
        f"These are the {len(rows)} most used of its {len(members):,} members. The schedule's "
        "CSV has them all."
    )
    note = (
        "The share used is the highest of the limits on that member. Forces are those "
        "of the case named: that of the governing limit, or else that of the largest stress."
    )
    blocks = [*paragraphs(lead * (len(rows) < len(members))), *table(header, marked, numbers)]
    blocks += paragraphs(note * bool(structure.statics), style="note")
    sections: dict[str, list[float]] = {}
    for member in members:
        count, length, mass = sections.get(member.section, (0, 0, 0))
        sections[member.section] = [count + 1, length + member.length, mass + member.mass]
    if any(sections):
        totals = [
            (name or "Others", f"{count:,}", shown(length, units.length), shown(mass, units.mass))
            for name, (count, length, mass) in sections.items()
        ]
        titles = heading("Total length", units.length.text), heading("Mass", units.mass.text)
        blocks += _long(("Section", "Members", *titles), totals, (1, 2, 3))
    if mass := sum(member.mass for member in members):
        blocks.append(Text(f"The members' mass is {written(mass, units.mass, 6)} in all."))
    return blocks


def _cases(structure: Analysed, buckling: bool) -> list[Block]:
    topology, unit = structure.topology, structure.units.displacement
    moves = [structure.statics[f"{NODES}.u{axis}"] for axis in FREEDOMS[: topology.dimension]]
    sizes = np.linalg.norm(moves, axis=0)
    factors = [""] * len(topology.cases)
    if buckling:
        values = structure.buckling.values.tolist()
        factors = ["none" if each >= NEVER_BUCKLES else shown(each, Unit()) for each in values]
    rows = [
        (case, shown(own.max(), unit), topology.nodes[own.argmax()] * bool(own.any()), factor)
        for case, own, factor in zip(topology.cases, sizes.T, factors, strict=True)
    ]
    header = ("Case", heading("Largest displacement of a node", unit.text), "At", "Buckling factor")
    return [*table(header, rows, (1, 3)), *paragraphs(_BUCKLING * buckling, style="note")]


def _frequencies(structure: Analysed) -> list[Block]:
    hertz = "Hz" * bool(structure.units.mass.text)
    values = structure.vibration.values.tolist()
    rows = [(str(number), shown(each, Unit(), 5)) for number, each in enumerate(values, 1)]
    note = "They are undamped, with consistent mass, and the loads do not change them."
    return [*table(("Mode", heading("Frequency", hertz)), rows, (1,)), Text(note, "note")]


def _given(si: float, unit: Unit) -> str:
    return shown(si, unit, _INPUT_FIGURES) if si else ""


def _nodes(structure: Analysed) -> list[Block]:
    topology, units = structure.topology, structure.units
    held = {node: " ".join(FREEDOMS[each] for each in own) for node, own in topology.supports}
    axes, masses = FREEDOMS[: topology.dimension], structure.part("masses")
    rows = [
        (
            topology.nodes[node],
            *(shown(each, units.length, _INPUT_FIGURES) for each in point[: len(axes)]),
            _given(masses[node], units.mass),
            held.get(node, ""),
        )
        for node, point in enumerate(structure.part("coordinates").tolist())
    ]
    if len(rows) > _MOST_ROWS:  # so that no support is among those left out
        rows.sort(key=lambda row: not row[-1])
    header = ["Node", *(heading(axis, units.length.text) for axis in axes)]
    header += [heading("Added mass", units.mass.text), "Held in"]
    return _long(header, rows, range(1, len(axes) + 2))


def _members(structure: Analysed) -> list[Block]:
    """Members that are alike share one row of properties."""
    topology, area = structure.topology, structure.units.area
    us = counterpart(area.text, "si") != area.text
    units = {"area": area} | {
        name: parse_unit(own[us]) if area.text else Unit() for name, own in _PROPERTY_UNITS.items()
    }
    unused = ["G", "J", "W_y", "W_z"]
    if topology.frame:
        unused = ["G", "J", "I_z", "W_z"] * (topology.dimension == 2)
    names = [name for name in PROPERTIES if name in units and name not in unused]
    values = np.stack([structure.part(name) for name in names], axis=1).tolist()
    kinds: dict[tuple[str, ...], int] = {}
    rows = []
    for member, own, pinned, roll in zip(
        structure.members, values, topology.pinned, structure.part("roll").tolist(), strict=True
    ):
        cells = (_given(value, units[name]) for name, value in zip(names, own, strict=True))
        kind = kinds.setdefault((member.section, *cells), len(kinds) + 1)
        pins = [node for node, pin in zip(member.nodes, pinned, strict=True) if pin]
        turned = figure(degrees(roll), "°") if roll else ""
        rows.append(
            (member.name, *member.nodes, str(kind), ", ".join(pins) * topology.frame, turned)
        )
    header = ["Type", "Section", *(heading(name, units[name].text) for name in names)]
    properties = [(str(number), *kind) for kind, number in kinds.items()]
    return [
        *section(
            "Members", _long(("Member", "From", "To", "Type", "Pinned at", "Roll"), rows, ()), 3
        ),
        *section("Types of member", _long(header, properties, range(2, len(header))), 3),
    ]


def _alike(
    cases: Sequence[str], places: Sequence[str], loads: Floats, units: Sequence[Unit]
) -> list[tuple[str, ...]]:
    """A row for each load of each case, with all the places that have it."""
    found: dict[tuple[str, ...], list[str]] = {}
    for case, place in np.argwhere(loads.any(axis=2)).tolist():
        key = (cases[case], *map(_given, loads[case, place].tolist(), units))
        found.setdefault(key, []).append(places[place])
    return [
        (case, ", ".join(names[first : first + _NAMES_IN_A_CELL]), *figures)
        for (case, *figures), names in found.items()
        for first in range(0, len(names), _NAMES_IN_A_CELL)
    ]


def _loads(structure: Analysed) -> list[Block]:
    topology, units = structure.topology, structure.units
    kinds = [units.force] * 3 + [units.moment] * 3
    titles = (heading(name, unit.text) for name, unit in zip(_LOADS, kinds, strict=True))
    rows = _alike(topology.cases, topology.nodes, structure.part("node_loads"), kinds)
    blocks = _long(("Case", "At each of the nodes", *titles), rows, range(2, 8))
    spread, kinds = structure.part("member_loads"), [units.line_load] * 3
    if rows := _alike(topology.cases, topology.members, spread, kinds):
        titles = (heading(f"w{axis}", units.line_load.text) for axis in "xyz")
        blocks += _long(("Case", "Along each of the members", *titles), rows, range(2, 5))
        blocks.append(Text("Spread loads are per length of the member, in global axes.", "note"))
    factors = zip(topology.cases, structure.part("self_weight").tolist(), strict=True)
    weighed = [f"{figure(factor)} in {case}" for case, factor in factors if factor]
    if weighed:
        words = f"The structure's own weight acts with a factor of {', '.join(weighed)}"
        words += "." if len(weighed) == len(topology.cases) else ", and in no other case."
    else:
        words = "No case includes the structure's own weight." * bool(topology.cases)
    return blocks + paragraphs(words)
