"""The nodes, members, loads and limits of each generated structure, in terms of its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from core.designfile.sheet.statements import dotted, written

Entries = dict[str, Any]

_FULL, _DEAD = "(w_dead + w_live)", "w_dead"
_STEEL = {
    "S_y": {"value": 355, "unit": "MPa", "label": "Yield strength"},
    "E": {"value": 210, "unit": "GPa", "label": "Young's modulus"},
    "rho": {"value": 7850, "unit": "kg/m^3", "label": "Density"},
}
_SHEAR_MODULUS = {"G": {"value": 81, "unit": "GPa", "label": "Shear modulus"}}
_SCOPE = (
    "Loads have no factors: one factor of safety, n, covers strength and buckling. This is a "
    "first sizing, and no check of compliance with a code."
)
_RANKINE = (
    "Yielding and elastic buckling are combined by Rankine's formula, 1/R = 1/R_yield + 1/R_cr."
)
_OF_TRUSSES = {
    "pins": {
        "assumption": "The joints are pins, each held sideways, and the load acts at the top "
        "ones. A member buckles over its own length, about its weaker axis."
    },
    "unchecked": "Not checked: joints, local buckling, uplift, bending of the chords, fatigue "
    "and fire.",
}
_OF_BEAMS = {
    "braces": {
        "assumption": "Braces hold both flanges, and the moment between two is taken as uniform. "
        "The load acts at the shear centre."
    },
    "unchecked": "Not checked: shear, local buckling, connections, uplift, vibration, fatigue "
    "and fire.",
}


def _entry(formula: str, label: str, unit: str = "") -> Entries:
    return {"formula": formula, **({"unit": unit} if unit else {}), "label": label}


@dataclass
class Layout:
    type: str
    groups: dict[str, str]  # the variables that choose sections, with their labels
    notes: Entries
    parameters: Entries = field(default_factory=dict)
    formulas: Entries = field(default_factory=dict)
    limits: Entries = field(default_factory=dict)
    nodes: Entries = field(default_factory=dict)
    supports: Entries = field(default_factory=dict)
    members: Entries = field(default_factory=dict)
    loads: dict[str, dict[str, Entries]] = field(default_factory=dict)

    def join(self, first: str, second: str, group: str, **more: Any) -> str:
        self.members[first + second] = {"nodes": [first, second], "section": group, **more}
        return first + second

    def text(self, title: str, description: str, given: Entries, series: str) -> str:
        allowed = {"n": {"value": 1.6, "label": "Factor of safety"}}
        allowed |= {"n_sag": {"value": 250, "label": "Deflection: span over"}}
        stress = _entry("abs(members.stress) <= S_y/n", "Stress")
        tables: dict[str, Mapping[str, Any]] = {
            "": {"format": 1, "name": title, "description": description},
            "parameters": given | allowed | _STEEL | self.parameters,
            "variables": {n: {"table": "sections", "label": s} for n, s in self.groups.items()},
            "tables.sections": {"label": "Sections to choose from", "library": series},
            "formulas": self.formulas,
            "structure": {"type": self.type, "E": "E", "density": "rho"},
            "structure.nodes": self.nodes,
            "structure.supports": self.supports,
            "structure.members": self.members,
        }
        for case, loads in self.loads.items():
            tables[f"structure.loads.{case}"] = {"self_weight": True}
            tables |= {f"structure.loads.{case}.{on}": own for on, own in loads.items()}
        tables["minimize"] = {"mass": _entry("structure.mass", "Mass of the steel", "kg")}
        tables["constraints"] = {"stress": stress} | self.limits
        tables["notes"] = {"scope": _SCOPE, "rankine": {"assumption": _RANKINE}} | self.notes
        return "\n".join(
            f"[{header}]\n" * bool(header)
            + "".join(f"{dotted((key,))} = {written(value)}\n" for key, value in own.items())
            for header, own in tables.items()
        )


def _times(share: Fraction, name: str = "L") -> str | int:
    above = name if share.numerator == 1 else f"{share.numerator}*{name}"
    return 0 if not share else above if share.denominator == 1 else f"{above}/{share.denominator}"


def _strut() -> Entries:
    return {
        "N_cr": _entry("pi^2*E*members.I/members.length^2", "Euler load", "kN"),
        "N_b": _entry("1/(1/(S_y*members.area) + 1/N_cr)", "Buckling resistance", "kN"),
    }


def _truss(bays: int, tops: list[Fraction], webs: dict[str, str]) -> Layout:
    """Its chords. `tops` are the places of the top nodes, as shares of the span."""
    groups = {"top": "Top chord", "bottom": "Bottom chord", **webs}
    truss = Layout("truss", groups, _OF_TRUSSES, formulas=_strut())
    lower = {f"B{n}": [_times(Fraction(n, bays)), 0] for n in range(bays + 1)}
    upper = {f"T{n}": [_times(at), "H"] for n, at in enumerate(tops, 1 if tops[0] else 0)}
    truss.nodes, truss.supports = lower | upper, {"B0": "pinned", f"B{bays}": ["y"]}
    for group, nodes in (("top", upper), ("bottom", lower)):
        for first, second in pairwise(nodes):
            truss.join(first, second, group)
    # Each top node takes the load as far as halfway to the next.
    edges = [Fraction(0), *((a + b) / 2 for a, b in pairwise(tops)), Fraction(1)]
    half = Fraction(1, 2)
    for case, start, end in (("full", 0, 1), ("left", 0, half), ("right", half, 1)):
        loads = {}
        for node, (low, high) in zip(upper, pairwise(edges), strict=True):
            live = Fraction(max(min(high, end) - max(low, start), 0))
            load = f"-{_FULL if live == high - low else _DEAD}*{_times(high - low)}"
            loads[node] = {"y": load + f" - w_live*{_times(live)}" * (0 < live < high - low)}
        truss.loads[case] = {"nodes": loads}
    truss.limits = {
        "buckling": _entry("-members.force <= N_b/n", "Buckling of a member"),
        "sag": _entry("abs(nodes.uy) <= L/n_sag", "Deflection", "mm"),
    }
    return truss


def pratt(bays: int) -> Layout:
    tops = [Fraction(n, bays) for n in range(bays + 1)]
    truss = _truss(bays, tops, {"post": "Posts", "diagonal": "Diagonals"})
    for n in range(bays + 1):
        truss.join(f"B{n}", f"T{n}", "post")
    for n in range(bays):
        top, bottom = (n, n + 1) if 2 * n < bays else (n + 1, n)
        truss.join(f"T{top}", f"B{bottom}", "diagonal")
    return truss


def warren(bays: int) -> Layout:
    tops = [Fraction(2 * n + 1, 2 * bays) for n in range(bays)]
    truss = _truss(bays, tops, {"diagonal": "Diagonals"})
    for n in range(1, bays + 1):
        truss.join(f"B{n - 1}", f"T{n}", "diagonal")
        truss.join(f"T{n}", f"B{n}", "diagonal")
    return truss


def _frame(groups: dict[str, str]) -> Layout:
    """With each group's resistance to lateral-torsional buckling, as M_ and its name."""
    frame = Layout("frame", groups, dict(_OF_BEAMS), dict(_SHEAR_MODULUS))
    for name, label in groups.items():
        stiffness = f"E*{name}.I_z*(G*{name}.J + pi^2*E*{name}.I_w/L_b^2)"
        frame.formulas[f"M_cr_{name}"] = _entry(
            f"(pi/L_b)*sqrt({stiffness})", f"{label}: elastic critical moment", "kN*m"
        )
        frame.formulas[f"M_{name}"] = _entry(
            f"1/(1/(S_y*{name}.W_el_y) + 1/M_cr_{name})", f"{label}: buckling moment", "kN*m"
        )
    return frame


def portal(bays: int) -> Layout:
    frame = _frame({"column": "Columns", "rafter": "Rafters"})
    frame.parameters["n_sway"] = {"value": 150, "label": "Sway: height over"}
    frame.notes["roof"] = {
        "assumption": "Roof loads are per length of rafter. Wind acts on one wall, from the left."
    }
    frame.formulas |= _strut()
    frame.formulas["N_cr"] = _entry("pi^2*E*members.I/L_b^2", "Euler load between braces", "kN")
    rafters = []
    for n in range(bays + 1):
        frame.nodes |= {f"F{n}": [_times(Fraction(n)), 0], f"E{n}": [_times(Fraction(n)), "H"]}
        frame.supports[f"F{n}"] = "pinned"
        frame.join(f"F{n}", f"E{n}", "column", data={"M_b": "M_column"})
    for n in range(1, bays + 1):
        frame.nodes[f"R{n}"] = [_times(Fraction(2 * n - 1, 2)), "H + rise"]
        for ends in ((f"E{n - 1}", f"R{n}"), (f"R{n}", f"E{n}")):
            rafters.append(frame.join(*ends, "rafter", data={"M_b": "M_rafter"}))
    wind = {"F0E0": {"x": "w_wind"}}
    for case, roof, wall in (("live", _FULL, {}), ("wind", _DEAD, wind), ("combined", _FULL, wind)):
        frame.loads[case] = {"members": {name: {"y": f"-{roof}"} for name in rafters} | wall}
    together = "abs(members.force)/N_b + members.moment/members.M_b <= 1/n"
    frame.limits = {
        "buckling": _entry(together, "Buckling of a member, under force and moment"),
        "stability": _entry("structure.buckling >= 10", "Buckling of the frame, in its plane"),
        "sag": _entry("abs(nodes.uy) <= L/n_sag", "Deflection of the ridge", "mm"),
        "sway": _entry("abs(nodes.ux) <= H/n_sway", "Sway", "mm"),
    }
    frame.notes["moments"] = {
        "note": "A member's buckling moment is its M_b. Change that along with its section.",
        "before": "constraints.buckling",
    }
    frame.notes["order"] = {
        "note": "The analysis is of first order, so the frame's buckling factor is kept high.",
        "before": "constraints.stability",
    }
    return frame


def beam(spans: int) -> Layout:
    frame = _frame({"beam": "Beam"})
    frame.nodes = {chr(ord("A") + n): [_times(Fraction(n)), 0] for n in range(spans + 1)}
    frame.supports = {node: "pinned" if node == "A" else ["y"] for node in frame.nodes}
    members = [frame.join(first, second, "beam") for first, second in pairwise(frame.nodes)]
    # Alternate spans are worst for sagging. For the moment over a support, so are the two beside
    # it and every other one beyond.
    patterns = {"odd": range(0, spans, 2), "even": range(1, spans, 2)}
    loaded = {case: set(own) for case, own in patterns.items()}
    for n, node in enumerate(list(frame.nodes)[1:-1], 1):
        loaded[f"over_{node}"] = {*range(n - 1, -1, -2), *range(n, spans, 2)}
    for case, own in loaded.items():
        loads = {m: {"y": f"-{_FULL if n in own else _DEAD}"} for n, m in enumerate(members)}
        frame.loads[case] = {"members": loads}
    frame.limits = {
        "buckling": _entry("members.moment <= M_beam/n", "Lateral-torsional buckling"),
        "sag": _entry("members.deflection <= L/n_sag", "Deflection", "mm"),
    }
    return frame
