"""What can be drawn of a structure that is unfinished or has a mistake: its sound layout."""

from dataclasses import replace
from typing import Any

import numpy as np

from core.designfile.review import review
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.structure_cells import is_spatial, structure_of
from core.designfile.sheet.structure_formulas import table_in
from core.present.structures.analysed import Analysed, Member
from core.present.structures.units import display_units
from core.present.structures.usage import Usage
from core.problem.topology import FREEDOMS, MEMBERS, NODES, SUPPORTS, Support, Topology

_CAPTION = "Not analysed yet: only nodes, members and supports with no mistake are drawn."
_NEEDED = ("units", "parameters", "variables", "tables", "unknowns", "equations")


def sketch(sheet: Sheet) -> Analysed | None:
    """None while no node can be placed."""
    structure = structure_of(sheet)
    dimension = 3 if is_spatial(structure) else 2
    points = _points(sheet, dimension)
    if not points:
        return None
    places = {name: place for place, name in enumerate(points)}
    joined = {}
    for name, member in table_in(structure, MEMBERS).items():
        ends = table_in(member).get("nodes")
        ends = [str(end) for end in ends] if isinstance(ends, list) else []
        if len(ends) == 2 and all(end in places for end in ends):
            joined[name] = ends[0], ends[1]
    topology = Topology(
        frame=structure.get("type") == "frame" and bool(joined),  # a frame's nodes have no mark
        dimension=dimension,
        up=1 if structure.get("up") == "y" else dimension - 1,
        nodes=tuple(points),
        members=tuple(joined),
        ends=tuple((places[first], places[second]) for first, second in joined.values()),
        pinned=((False, False),) * len(joined),
        supports=(),
        cases=(),
        modes=0,
    )
    supports = (
        Support(places[name], held)
        for name, given in table_in(structure, SUPPORTS).items()
        if name in places and (held := _held(given, topology))
    )
    topology = replace(topology, supports=tuple(supports))
    numbers = np.zeros(topology.size)
    coordinates = topology.part(numbers, "coordinates")
    coordinates[:, :dimension] = list(points.values())
    lengths = (float(np.linalg.norm(coordinates[b] - coordinates[a])) for a, b in topology.ends)
    return Analysed(
        title=sheet.reviewed.problem.name,
        topology=topology,
        numbers=numbers,
        members=tuple(
            Member(name, ends, length, "", np.nan, np.nan, Usage())
            for (name, ends), length in zip(joined.items(), lengths, strict=True)
        ),
        nodes=(Usage(),) * len(points),
        statics={},
        fault=_CAPTION,
        units=display_units(sheet.reviewed.problem),
        feasible=False,
    )


def _held(given: Any, topology: Topology) -> tuple[int, ...]:
    words = set(map(str, given if isinstance(given, list) else [given]))
    words |= set("xyz" * ("pinned" in words)) | set(FREEDOMS * ("fixed" in words))
    return tuple(place for place in topology.freedoms if FREEDOMS[place] in words)


def _points(sheet: Sheet, dimension: int) -> dict[str, list[float]]:
    """Each coordinate is reviewed as a formula in metres, so a bare number is left out."""
    nodes = {
        name: list(map(str, at))
        for name, at in table_in(structure_of(sheet), NODES).items()
        if isinstance(at, list) and len(at) == dimension
    }
    texts = dict.fromkeys(text for at in nodes.values() for text in at)
    names = {text: f"coordinate__{number}" for number, text in enumerate(texts)}
    content = {key: sheet.content[key] for key in _NEEDED if key in sheet.content}
    content["formulas"] = table_in(sheet.content, "formulas") | {
        name: {"formula": text, "unit": "m"} for text, name in names.items()
    }
    values = review(content, sheet.file).design.formulas
    points = {node: [values.get(names[text]) for text in at] for node, at in nodes.items()}
    return {node: [x or 0.0 for x in at] for node, at in points.items() if None not in at}
