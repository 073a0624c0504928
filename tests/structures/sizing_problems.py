"""Structures to size: published trusses written out here, and generated ones."""

import tomllib
from itertools import pairwise

from tests.support import SHARED, problem

TRUSSES = SHARED / "problems" / "structures"
MASS = {"mass": {"formula": "structure.mass", "unit": "kg"}}
POUNDS = {"mass": {"formula": "structure.mass", "unit": "lb"}}
STEEL = {"E": "210[GPa]", "density": "7850[kg/m^3]"}


def _in(unit, *numbers):
    return [x if isinstance(x, str) else f"{x}[{unit}]" for x in numbers]


def _truss(unit, nodes, bars, held, loads, **keys):
    """`bars` has the numbers of two nodes, from 1, and then the member's keys or its area."""
    return {
        "type": "truss",
        **keys,
        "nodes": {f"N{i}": _in(unit, *xyz) for i, xyz in enumerate(nodes, 1)},
        "supports": {f"N{i}": own for i, own in held.items()},
        "members": {
            f"M{i}": {"nodes": [f"N{a}", f"N{b}"], **({"area": x} if isinstance(x, str) else x)}
            for i, (a, b, x) in enumerate(bars, 1)
        },
        "loads": {
            f"case_{i}": {"nodes": {f"N{n}": own for n, own in case.items()}}
            for i, case in enumerate(loads, 1)
        },
    }


def _areas(count, **fields):
    return {f"a_{i}": fields for i in range(1, count + 1)}


def _sized(variables, structure, limits, minimize=MASS, **sections):
    structure = {key: value for key, value in structure.items() if value}
    return problem(variables, minimize, limits, structure=structure, **sections)


def ten_bar(area=None, limits=None, minimize=POUNDS):
    nodes = [(720, 360), (720, 0), (360, 360), (360, 0), (0, 360), (0, 0)]
    ends = [(5, 3), (3, 1), (6, 4), (4, 2), (3, 4), (1, 2), (5, 4), (6, 3), (3, 2), (4, 1)]
    structure = _truss(
        "in",
        nodes,
        [(*pair, f"a_{i}") for i, pair in enumerate(ends, 1)],
        {5: "pinned", 6: "pinned"},
        [{2: {"y": "-100[kip]"}, 4: {"y": "-100[kip]"}}],
        E="10000[ksi]",
        density="0.1[lb/in^3]",
    )
    limits = limits or {
        "yield": "abs(members.stress) <= 25[ksi]",
        "sag": "abs(nodes.uy) <= 2[in]",
    }
    variables = _areas(10, **(area or {"min": 0.1, "max": 35}), unit="in^2")
    return _sized(variables, structure, limits, minimize)


def seventeen_bar():
    nodes = [(100 * (i // 2), 100 * (i % 2)) for i in range(8)] + [(400, 0)]
    ends = [(2, 4), (2, 3), (1, 3), (3, 4), (4, 6), (4, 5), (3, 5), (5, 6), (6, 8), (6, 7), (5, 7)]
    ends += [(7, 8), (8, 9), (7, 9), (1, 4), (3, 6), (5, 8)]
    structure = _truss(
        "in",
        nodes,
        [(*pair, f"a_{i}") for i, pair in enumerate(ends, 1)],
        {1: "pinned", 2: "pinned"},
        [{9: {"y": "-100[kip]"}}],
        E="30000[ksi]",
        density="0.268[lb/in^3]",
    )
    limits = {"yield": "abs(members.stress) <= 50[ksi]", "sag": "abs(nodes.uy) <= 2[in]"}
    return _sized(_areas(17, min=0.1, max=50, unit="in^2"), structure, limits, POUNDS)


def eighteen_bar(*, shape=False, area=None):
    """Statically determinate, with member buckling. With `shape`, the lower nodes move."""
    variables = _areas(4, **(area or {"min": 0.1, "max": 50}), unit="in^2")
    nodes = [(1250, 250)]
    for i, x in enumerate((1000, 750, 500, 250, 0)):
        nodes += [(x, 250), (f"x_{i}", f"y_{i}") if shape and x else (x, 0)]
        if shape and x:
            variables[f"x_{i}"] = {"min": x - 225, "max": x + 225, "unit": "in"}
            variables[f"y_{i}"] = {"min": -225, "max": 245, "unit": "in"}
    bars = [(1, 2, "a_1"), (1, 3, "a_2")]
    for n in (2, 4, 6, 8):
        bars += [(n, n + 1, "a_3"), (n, n + 2, "a_1"), (n + 1, n + 2, "a_4"), (n + 1, n + 3, "a_2")]
    loads = [{n: {"y": "-20[kip]"} for n in (1, 2, 4, 6, 8)}]
    held = {10: "pinned", 11: "pinned"}
    structure = _truss("in", nodes, bars, held, loads, E="10000[ksi]", density="0.1[lb/in^3]")
    limits = {
        "yield": "abs(members.stress) <= 20[ksi]",
        "euler": "-members.stress <= 4*10000[ksi]*members.area/members.length^2",
    }
    return _sized(variables, structure, limits, POUNDS)


def _content(name):
    content = tomllib.loads((TRUSSES / f"{name}.toml").read_text(encoding="utf-8"))
    return content["variables"], content["structure"], content["constraints"]


def fifty_two_bar():
    """The catalogue is that of the 72-bar truss."""
    sizes = _content("72-bar-discrete")[0]["a_1"]
    nodes = [(2 * i, 3 * level) for level in range(5) for i in range(4)]
    bars = []
    for level in range(4):
        below, above = 4 * level + 1, 4 * level + 5
        post, brace, tie = (f"a_{3 * level + k}" for k in (1, 2, 3))
        bars += [(below + i, above + i, post) for i in range(4)]
        for i in range(3):
            bars += [(below + i, above + i + 1, brace), (below + i + 1, above + i, brace)]
            bars += [(above + i, above + i + 1, tie)]
    loads = [{n: {"x": "100[kN]", "y": "200[kN]"} for n in range(17, 21)}]
    held = dict.fromkeys(range(1, 5), "pinned")
    structure = _truss("m", nodes, bars, held, loads, E="207[GPa]", density="7860[kg/m^3]")
    return _sized(_areas(12, **sizes), structure, {"yield": "abs(members.stress) <= 180[MPa]"})


def seventy_two_bar_frequency():
    structure = _content("72-bar")[1] | {"E": "69.8[GPa]", "density": "2770[kg/m^3]", "loads": {}}
    structure["masses"] = {f"N{n}": "2270[kg]" for n in range(17, 21)}
    limits = {"sway": "structure.frequency[1] >= 4[Hz]", "twist": "structure.frequency[3] >= 6[Hz]"}
    return _sized(_areas(16, min=0.645, max=25, unit="cm^2"), structure, limits)


def two_hundred_bar_discrete():
    sizes = [0.1, 0.347, 0.44, 0.539, 0.954, 1.081, 1.174, 1.333, 1.488, 1.764, 2.142, 2.697, 2.8]
    sizes += [3.131, 3.565, 3.813, 4.805, 5.952, 6.572, 7.192, 8.525, 9.3, 10.85, 13.33, 14.29]
    sizes += [17.17, 19.18, 23.68, 28.08, 33.7]
    return _sized(_areas(29, values=sizes, unit="in^2"), *_content("200-bar")[1:], POUNDS)


def two_hundred_bar_frequency():
    structure = _content("200-bar")[1] | {"E": "210[GPa]", "density": "7860[kg/m^3]", "loads": {}}
    structure["masses"] = dict.fromkeys(list(structure["nodes"])[:5], "100[kg]")
    limits = {f"mode_{i}": f"structure.frequency[{i}] >= {5 * i}[Hz]" for i in (1, 2, 3)}
    return _sized(_areas(29, min=0.1, max=30, unit="cm^2"), structure, limits)


def tower(storeys=25, bays=20, groups=50, area=None):
    """A cross-braced wall of about 4 * storeys * bays members, under wind and under weight."""

    def node(level, i):
        return level * (bays + 1) + i + 1

    nodes = [(2 * i, 3 * level) for level in range(storeys + 1) for i in range(bays + 1)]
    bars = []
    for level in range(storeys):
        band = 2 * (level * (groups // 2) // storeys)
        main, brace = f"a_{band + 1}", f"a_{band + 2}"
        bars += [(node(level, i), node(level + 1, i), main) for i in range(bays + 1)]
        for i in range(bays):
            bars += [(node(level + 1, i), node(level + 1, i + 1), brace)]
            bars += [(node(level, i + a), node(level + 1, i + 1 - a), brace) for a in (0, 1)]
    wind = {node(level, 0): {"x": "60[kN]"} for level in range(1, storeys + 1)}
    weight = {n: {"y": "-15[kN]"} for n in range(bays + 2, len(nodes) + 1)}
    held = dict.fromkeys(range(1, bays + 2), "pinned")
    limits = {
        "yield": "abs(members.stress) <= 160[MPa]",
        "sway": f"abs(nodes.ux) <= {3 * storeys}[m]/1500",
    }
    variables = _areas(groups, **(area or {"min": 0.5, "max": 100}), unit="cm^2")
    return _sized(variables, _truss("m", nodes, bars, held, [wind, weight], **STEEL), limits)


def girder(panels=8, groups=2, library="shs", where=None, *, crossed=False, height=2):
    """A Pratt girder of hollow sections with member buckling. Chords and web have `groups` each."""
    nodes = [(2 * (i // 2), height if i % 2 else 0) for i in range(2 * panels + 2)]
    bars = []
    for i in range(panels):
        zone = min(i, panels - 1 - i) * groups // (panels // 2)
        lower, upper, web = ({"section": f"{part}_{zone}"} for part in ("lower", "upper", "web"))
        n = 2 * i + 1
        diagonals = [(n + 1, n + 2, web), (n, n + 3, web)]
        bars += [(n, n + 2, lower), (n + 1, n + 3, upper), (n, n + 1, web)]
        bars += diagonals if crossed else [diagonals[2 * i >= panels]]
    bars += [(n + 2, n + 3, web)]
    variables = {own["section"]: {"table": "tubes"} for *_, own in bars}
    if height == "H":
        variables["H"] = {"min": 0.5, "max": 4, "unit": "m"}
    loads = [{n: {"y": f"{f}[kN]"} for n in range(2, len(nodes) + 1, 2)} for f in (-40, 12)]
    limits = {
        "yield": "abs(members.stress) <= 235[MPa]",
        "euler": "-2*members.force <= pi^2*210[GPa]*members.I/members.length^2",
        "sag": f"abs(nodes.uy) <= {2 * panels}[m]/600",
    }
    structure = _truss("m", nodes, bars, {1: "pinned", n + 2: ["y"]}, loads, **STEEL)
    tables = {"tubes": {"library": library, **({"where": where} if where else {})}}
    return _sized(variables, structure, limits, tables=tables)


def storey_frame(storeys=4, bays=2, library="aisc-w", where=None):
    """A sway frame with a section for each storey's columns and one for its beams."""
    names = [[f"N{level}_{i}" for i in range(bays + 1)] for level in range(storeys + 1)]
    members, floors = {}, {}
    for level, (below, above) in enumerate(pairwise(names)):
        for a, b in zip(below, above, strict=True):
            members[f"C{b}"] = {"nodes": [a, b], "section": f"column_{level}"}
        for a, b in pairwise(above):
            members[f"B{b}"] = {"nodes": [a, b], "section": f"beam_{level}"}
            floors[f"B{b}"] = {"y": "-30[kN/m]"}
    structure = {
        "type": "frame",
        **STEEL,
        "nodes": {
            name: _in("m", 6 * i, 3.5 * level)
            for level, row in enumerate(names)
            for i, name in enumerate(row)
        },
        "supports": dict.fromkeys(names[0], "fixed"),
        "members": members,
        "loads": {
            "wind": {"members": floors, "nodes": {row[0]: {"x": "25[kN]"} for row in names[1:]}}
        },
    }
    limits = {
        "yield": "members.stress <= 200[MPa]",
        "sway": f"abs(nodes.ux) <= {3.5 * storeys}[m]/500",
    }
    variables = {own["section"]: {"table": "shapes"} for own in members.values()}
    tables = {"shapes": {"library": library, **({"where": where} if where else {})}}
    return _sized(variables, structure, limits, tables=tables)
