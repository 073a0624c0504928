"""A member or a node in a few lines, as a tooltip gives it."""

import numpy as np

from core.base.arrays import Floats
from core.present.structures.analysed import Analysed
from core.present.structures.units import written
from core.present.structures.usage import Use
from core.problem.topology import FREEDOMS
from core.problem.wording import standing


def share_used(use: Use | None) -> str:
    """In whole per cent. A broken limit never reads as 100%."""
    if use is None or use.share is None:
        return ""
    whole = round(100 * use.share)
    return ">100%" if use.broken and whole <= 100 else ">999%" if whole > 999 else f"{whole}%"


def about_member(structure: Analysed, number: int, case: int | None) -> list[str]:
    """With no case, each result is the largest of all cases."""
    member, units = structure.members[number], structure.units
    lines = ["{}, from {} to {}".format(member.name, *member.nodes), member.section]
    if structure.fault:
        return lines
    sizes = [f"Length {written(member.length, units.length)}"]
    sizes += [f"area {written(member.area, units.area)}"]
    sizes += [f"mass {written(member.mass, units.mass)}"] * (member.mass > 0)
    lines.append(", ".join(sizes))
    results = {
        "force": ("Axial force", units.force),
        "moment": ("Moment", units.moment),
        "shear": ("Shear", units.force),
        "stress": ("Stress", units.stress),
    }
    for name, (title, unit) in results.items():
        values = structure.statics.get(f"members.{name}")
        if values is not None and np.isfinite(values[number]).all():
            value, under = _largest(structure, values[number], case)
            value *= abs(value) > 1e-9 * np.nanmax(np.abs(values))
            lines.append(f"{title} {written(value, unit)}{under}")
    return [*lines, _limit(member.usage.under(case))]


def about_node(structure: Analysed, number: int, case: int | None) -> list[str]:
    topology, units = structure.topology, structure.units
    lines = [topology.nodes[number]]
    for node, held in topology.supports:
        if node == number:
            lines.append(f"Held in {', '.join(FREEDOMS[place] for place in held)}")
    if structure.fault:
        return lines
    place = structure.part("coordinates")[number, : topology.dimension].tolist()
    lines[0] += f", at {', '.join(written(each, units.length) for each in place)}"
    if mass := float(structure.part("masses")[number]):
        lines.append(f"Carries {written(mass, units.mass)}")
    if topology.cases:
        loads = structure.part("node_loads")[case or 0, number].tolist()
        parts = [
            f"{'m' * (axis > 2)}{'xyz'[axis % 3]} "
            + written(load, units.moment if axis > 2 else units.force)
            for axis, load in enumerate(loads)
            if load
        ]
        lines += [f"Load of {topology.cases[case or 0]}: {', '.join(parts)}"] * bool(parts)
    if structure.statics:
        moves = [structure.statics[f"nodes.u{axis}"][number] for axis in "xyz"[: len(place)]]
        value, under = _largest(structure, np.linalg.norm(moves, axis=0), case)
        lines += [f"Moves {written(value, units.displacement, 3)}{under}"] * bool(value)
    return [*lines, _limit(structure.nodes[number].under(case))]


def _largest(structure: Analysed, values: Floats, case: int | None) -> tuple[float, str]:
    cases = structure.topology.cases
    case = int(np.abs(values).argmax()) if case is None else case
    return float(values[case]), f" under {cases[case]}" * (len(cases) > 1)


def _limit(use: Use | None) -> str:
    if use is None:
        return ""
    under = f" under {use.case}" * bool(use.case)
    return f"{'Breaks' if use.broken else 'Governed by'} {use.limit}{under}: {standing(use.state)}"
