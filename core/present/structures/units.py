"""The units in which a structure's figures are shown: those that its sheet uses."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import isclose, isfinite

from core.base.errors import InputError
from core.base.wording import figure
from core.problem.problem import Problem
from core.units.systems import counterpart
from core.units.unit import Unit, parse_unit

# For each quantity, the units that suit it. The first is used where the sheet has none of them.
_SUITABLE = {
    "si": {
        "length": "m mm cm",
        "displacement": "mm",
        "area": "mm^2 cm^2 m^2",
        "mass": "kg t",
        "stress": "MPa",
        "force": "kN N MN",
        "moment": "kN*m N*m N*mm",
        "line_load": "kN/m N/m",
        "frequency": "Hz",
    },
    "us": {
        "length": "ft in",
        "displacement": "in",
        "area": "in^2",
        "mass": "lb",
        "stress": "ksi psi",
        "force": "kip lbf",
        "moment": "kip*ft kip*in lbf*in lbf*ft",
        "line_load": "kip/ft kip/in lbf/ft lbf/in",
        "frequency": "Hz",
    },
}
_WITH_SMALL_FORCES = {
    "N": {"moment": "N*m", "line_load": "N/m"},
    "lbf": {"moment": "lbf*in", "line_load": "lbf/in"},
}


@dataclass(frozen=True, kw_only=True)
class Units:
    length: Unit
    displacement: Unit
    area: Unit
    mass: Unit
    stress: Unit
    force: Unit
    moment: Unit
    line_load: Unit
    frequency: Unit


def written(si: float, unit: Unit, digits: int = 4) -> str:
    """An SI value in this unit, with the unit's name."""
    if not isfinite(si):
        return figure(None)
    return figure(float(f"{unit.from_si(si):.{digits}g}"), unit.text.replace("*", "·"))


def display_units(problem: Problem) -> Units:
    """A structure whose numbers have no units is shown with none."""
    if problem.units == "labels" or (problem.structure and problem.structure.plain):
        return Units(**dict.fromkeys(_SUITABLE["si"], Unit()))
    counts = Counter(filter(None, _in_use(problem)))
    foreign = {
        system: sum(count for text, count in counts.items() if counterpart(text, system) != text)
        for system in _SUITABLE
    }
    system = problem.display.system if problem.display else min(foreign, key=foreign.__getitem__)
    used = []
    for text, _ in counts.most_common():
        with suppress(InputError):  # square brackets also hold a row's name or number
            used.append(parse_unit(counterpart(text, system)))
    chosen: dict[str, Unit] = {}
    for quantity, names in _SUITABLE[system].items():
        suitable = [parse_unit(name) for name in names.split()]
        small = _WITH_SMALL_FORCES.get(chosen.get("force", Unit()).text, {})
        usual = parse_unit(small[quantity]) if quantity in small else suitable[0]
        alike = (
            each
            for own in used
            for each in suitable
            if own.dimension.fits(each.dimension) and isclose(own.factor, each.factor)
        )
        chosen[quantity] = next(alike, usual)
    return Units(**chosen)


def _in_use(problem: Problem) -> Iterator[str]:
    own = problem.structure.inputs if problem.structure else ()
    formulas = (*own, *problem.formulas, *problem.objectives, *problem.constraints)
    yield from (entry.unit for entry in (*problem.parameters, *problem.variables))
    yield from (entry.unit for entry in problem.objectives)
    for entry in formulas:
        yield from re.findall(r"[\d.]\s*\[([^][]+)\]", entry.text)
