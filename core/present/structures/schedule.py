"""A structure's schedule of members and its reactions, as tables for a page, a terminal or CSV."""

from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.files import FilePath
from core.base.wording import figure
from core.present.structures.analysed import Analysed, Member, analysed
from core.problem.design import Design
from core.problem.doubt_column import add_doubts
from core.problem.problem import Problem
from core.problem.topology import MEMBERS, SUPPORTS
from core.problem.wording import standing
from core.tables.writing import Cell, heading, write_csv
from core.units.unit import Unit, tidy

_NOISE = 1e-10  # of the largest of its kind: what rounding leaves of a force that is 0
_FIGURES = 4
# Each result of a member, and the quantity that gives its unit.
_RESULTS = {
    "force": "force",
    "moment": "moment",
    "shear": "force",
    "torque": "moment",
    "stress": "stress",
    "deflection": "displacement",
}


class Listing(NamedTuple):
    """A table to be read. `numbers` are the columns that hold figures."""

    header: list[str]
    rows: list[list[str]]
    numbers: Sequence[int]


def shown(si: float, unit: Unit, digits: int = _FIGURES) -> str:
    """The figure alone, for a column whose heading has the unit."""
    return figure(float(f"{unit.from_si(si):.{digits}g}") if isfinite(si) else None)


def without_noise(values: Floats, largest: float | None = None) -> Floats:
    size = float(np.abs(values).max(initial=0)) if largest is None else largest
    return np.where(np.abs(values) < _NOISE * size, 0.0, values)


def most_used(structure: Analysed, count: int) -> list[int]:
    """The places of all the members if they are no more than this, or else of those most used."""
    members = structure.members
    if len(members) <= count:
        return list(range(len(members)))
    stress = structure.statics.get(f"{MEMBERS}.stress", np.zeros((len(members), 1)))
    ranks = [
        (member.broken, member.utilisation or 0, peak)
        for member, peak in zip(members, np.abs(stress).max(axis=1).tolist(), strict=True)
    ]
    return sorted(range(len(members)), key=ranks.__getitem__, reverse=True)[:count]


def schedule(structure: Analysed, places: Sequence[int]) -> Listing:
    """Of these members, each with its forces in the load case that governs it."""
    units, results, cases = structure.units, _results(structure), _cases(structure)
    forces = {name: results[name] for name in ("force", "moment") if name in results}
    stock = all(member.section for member in structure.members)
    header = [
        "Member",
        "Section",
        *[heading("Area", units.area.text)] * (not stock),
        heading("Length", units.length.text),
        heading("Mass", units.mass.text),
        *(heading(name.title(), unit.text) for name, (unit, _) in forces.items()),
    ]
    rows = []
    for place in places:
        member = structure.members[place]
        rows.append(
            [
                member.name,
                member.section,
                *[shown(member.area, units.area)] * (not stock),
                shown(member.length, units.length),
                shown(member.mass, units.mass) if member.mass else "",
                *(shown(values[place, cases[place]], unit) for unit, values in forces.values()),
                _used(member),
                member.limit,
                structure.topology.cases[cases[place]] if cases else "",
            ]
        )
    return Listing([*header, "Used", "Governing limit", "Case"], rows, range(2, len(header) + 1))


def reactions(structure: Analysed) -> Listing:
    """The force of each support on the structure in each case, where it holds the node."""
    topology, units = structure.topology, structure.units
    names = [name for name in structure.statics if name.startswith(f"{SUPPORTS}.")]
    if not names:
        return Listing([], [], ())
    columns = [
        (freedom, units.force if freedom < 3 else units.moment, structure.statics[name])
        for freedom, name in zip(topology.freedoms, names, strict=True)
    ]
    largest = max(float(np.abs(values).max(initial=0)) for *_, values in columns)
    columns = [(freedom, unit, without_noise(own, largest)) for freedom, unit, own in columns]
    rows = [
        [
            case,
            topology.nodes[node],
            *(shown(own[row, at], unit) * (freedom in held) for freedom, unit, own in columns),
        ]
        for at, case in enumerate(topology.cases)
        for row, (node, held) in enumerate(topology.supports)
    ]
    titles = [
        heading(name.partition(".")[2].title(), unit.text)
        for name, (_, unit, _) in zip(names, columns, strict=True)
    ]
    return Listing(["Case", "Support", *titles], rows, range(2, 2 + len(titles)))


def write_schedule(
    path: FilePath, problem: Problem, design: Design, *, decimal_comma: bool = False
) -> tuple[str, ...]:
    """Write every member as a row of CSV, and give notes on what the user should know."""
    structure = analysed(problem, design)
    units, results, cases = structure.units, _results(structure), _cases(structure)
    names = structure.topology.cases
    sizes = {"length": units.length, "area": units.area, "mass": units.mass}
    header = [
        *("member", "from", "to", "section"),
        *(heading(name, unit.text) for name, unit in sizes.items()),
        *("utilisation", "governing limit", "limit holds", "case"),
        *(heading(name, unit.text) for name, (unit, _) in results.items()),
        *(
            heading(f"{name}.{case}", unit.text)
            for name, (unit, _) in results.items()
            for case in names
        ),
        "design feasible",
    ]
    rows: list[list[Cell]] = [
        [
            member.name,
            *member.nodes,
            member.section,
            *(_in(unit, getattr(member, name)) for name, unit in sizes.items()),
            member.utilisation,
            member.limit,
            not member.broken if member.limit else None,
            names[cases[place]] if cases else None,
            *(_in(unit, values[place, cases[place]]) for unit, values in results.values()),
            *(_in(unit, value) for unit, values in results.values() for value in values[place]),
            design.feasible,
        ]
        for place, member in enumerate(structure.members)
    ]
    add_doubts(header, rows, [design.doubts] * len(rows))
    write_csv(path, header, rows, decimal_comma=decimal_comma)
    notes = ["The schedule is of an infeasible design, and says so."] * (not design.feasible)
    return (*notes, *[f"The schedule has no forces. {structure.fault}"] * bool(structure.fault))


def _in(unit: Unit, si: float) -> float | None:
    return tidy(float(unit.from_si(si)), 5e-16) if isfinite(si) else None


def _results(structure: Analysed) -> dict[str, tuple[Unit, Floats]]:
    """Each result that the members have, with its unit, as (members, cases) in SI."""
    plane = structure.topology.dimension == 2
    return {
        name: (getattr(structure.units, quantity), without_noise(structure.statics[key]))
        for name, quantity in _RESULTS.items()
        if (key := f"{MEMBERS}.{name}") in structure.statics and not (plane and name == "torque")
    }


def _cases(structure: Analysed) -> list[int]:
    """For each member, the case of its governing limit, or else that of its largest stress."""
    if not structure.statics:
        return []
    stress, force = (np.abs(structure.statics[f"{MEMBERS}.{n}"]) for n in ("stress", "force"))
    places = {name: place for place, name in enumerate(structure.topology.cases)}
    largest = np.where(np.isfinite(stress), stress, force).argmax(axis=1).tolist()
    pairs = zip(structure.members, largest, strict=True)
    return [places.get(member.case, otherwise) for member, otherwise in pairs]


def _used(member: Member) -> str:
    if (use := member.usage.worst) is None:
        return ""
    words = standing(use.state)
    if use.state.active:
        words = "100%"
    elif use.share is not None and not words.endswith(" used") and not use.broken:
        words = f"{min(use.share, 0.99):.0%}"
    return words.removesuffix(" used") + ", broken" * use.broken
