"""[structure] in a design file, against hand calculations."""

import copy
import math
import pickle

import pytest

import core
from core.base.digests import digest
from core.kinds.fingerprint import fingerprint
from core.problem.wording import reasons
from tests.support import problem, refusal

# Two bars at 3:4:5. Each carries F/(2*0.6) in compression.
ROOF = {
    "type": "truss",
    "E": "200 GPa",
    "density": "8000[kg/m^3]",
    "nodes": {"A": [0, 0], "B": ["2*L", 0], "C": ["L", "H"]},
    "supports": {"A": "pinned", "B": ["x", "y"]},
    "members": {"AC": {"nodes": ["A", "C"], "area": "a"}, "BC": {"nodes": ["B", "C"], "area": "a"}},
    "loads": {"snow": {"nodes": {"C": {"y": "-F"}}}, "lift": {"nodes": {"C": {"y": "F/2"}}}},
}
AREA = {"min": 10, "max": 1000, "unit": "mm^2"}
TUBES = {
    "units": {"A": "mm^2", "I_y": "cm^4", "I_z": "cm^4", "W_el_y": "cm^3"},
    "rows": [
        {"name": "small", "A": 100, "I_y": 2, "I_z": 1, "W_el_y": 1},
        {"name": "large", "A": 400, "I_y": 40, "I_z": 20, "W_el_y": 10},
    ],
}
STRENGTH = {"strength": "abs(members.stress) <= 100[MPa]"}


def roof(changes=None, variables=None, limits=STRENGTH, **sections):
    structure = copy.deepcopy(ROOF)
    for path, given in (changes or {}).items():
        *outer, last = path.split(".")
        fields = structure
        for key in outer:
            fields = fields.setdefault(key, {})
        fields.pop(last) if given is None else fields.update({last: given})
    sections.setdefault("parameters", {"L": "4 m", "H": "3 m", "F": "12 kN"})
    mass = sections.pop("minimize", {"mass": {"formula": "structure.mass", "unit": "kg"}})
    return problem(variables or {"a": AREA}, mass, limits, structure=structure, **sections)


def test_results_are_lists_with_units_and_cases_come_last():
    formulas = {
        "N": {"formula": "members.force", "unit": "kN"},
        "sag": {"formula": 'nodes.uy["C"]["snow"]', "unit": "mm"},
        "R": {"formula": "supports.fy", "unit": "kN"},
        "worst": {"formula": "max(abs(members.force), over=loads)", "unit": "kN"},
        "both": "members.force*site.k",
    }
    made = roof(formulas=formulas, tables={"site": {"rows": [{"name": "hill", "k": 2}]}})
    design = core.check(made, a=200)
    expected = {"N.AC.snow": -10, "N.BC.lift": 5, "R.A.snow": 6, "worst.AC": 10}
    expected |= {"sag": -10e3 * 5000 / (200e3 * 200) / 0.6, "both.hill.AC.snow": -20e3}
    assert {name: design.formulas[name] for name in expected} == pytest.approx(expected)
    assert design.objective == pytest.approx(8000 * 200e-6 * 10)
    limit = design.constraints["strength.AC.snow"]
    assert (limit.utilisation, limit.familiar.unit) == (pytest.approx(0.5), "MPa")
    assert not design.doubts


def test_the_lightest_roof_has_bars_at_45_degrees():
    made = roof(
        variables={"a": AREA, "H": {"min": 1, "max": 9, "unit": "m"}},
        parameters={"L": "4 m", "F": "12 kN"},
    )
    result = core.solve(made)
    assert result.variables["H"] == pytest.approx(4, rel=1e-3)
    assert result.objective == pytest.approx(8000 * 2 * 12e3 * 4 / 100e6, rel=1e-6)


def test_a_variable_for_each_member_gives_each_its_own_row():
    design = core.check(roof(variables={"a": AREA | {"each": "members"}}), a=[100, 400])
    used = [design.constraints[f"strength.{name}.snow"].utilisation for name in ("AC", "BC")]
    assert used == pytest.approx([1, 0.25])


def test_a_section_is_a_chosen_row_or_a_named_one():
    made = roof(
        {
            "members.AC": {"nodes": ["A", "C"], "section": "tube"},
            "members.BC": {"nodes": ["B", "C"], "section": "small"},
        },
        {"tube": {"table": "tubes"}},
        tables={"tubes": TUBES},
        formulas={"I": {"formula": "members.I", "unit": "cm^4"}, "b": "structure.buckling"},
    )
    design = core.check(made, tube="large")
    assert design.objective == pytest.approx(8000 * 500e-6 * 5)
    assert (design.formulas["I.AC"], design.formulas["I.BC"]) == pytest.approx((20, 1))
    assert design.formulas["b.snow"] == pytest.approx(math.pi**2 * 200e9 * 1e-8 / 25 / 10e3)
    assert [made.structure.section_of(m, design.variables) for m in (0, 1)] == ["large", "small"]


def test_data_is_read_as_a_column_of_the_members():
    changes = {"data": {"S": "100 MPa"}, "members.BC.data": {"S": "25[N/mm^2]"}}
    design = core.check(roof(changes, limits={"s": "abs(members.stress) <= members.S"}), a=200)
    assert [limit.name for limit in design.broken] == ["s.BC.snow"]


def test_self_weight_acts_downwards_with_its_factor():
    made = roof(
        {"loads": {"dead": {"self_weight": 1.35}}, "masses.C": "40 kg"},
        formulas={"R": {"formula": "sum(supports.fy)", "unit": "N"}},
    )
    assert core.check(made, a=200).formulas["R"] == pytest.approx(1.35 * 9.80665 * (16 + 40))


def test_a_sheet_with_no_units_has_plain_results():
    made = roof(
        {"E": 200e3, "density": 1},
        {"a": (10, 1000)},
        {"s": "abs(members.stress) <= 100"},
        parameters={"L": 4000, "H": 3000, "F": 12e3},
        minimize="structure.mass",
    )
    assert made.structure.plain
    assert core.check(made, a=200).constraints["s.AC.snow"].left == pytest.approx(50)


@pytest.mark.parametrize(
    ("changes", "entry", "words"),
    [
        ({"type": "beam"}, "structure.type", '"frame"'),
        ({"nodes.C": [4, 3]}, "structure.nodes.C", "x needs a unit like m"),
        ({"nodes.C": ["L", "H", 0]}, "structure.nodes.C", "3 coordinates, and A has 2"),
        ({"nodes.C": ["L", "Hh"]}, "structure.nodes.C", "Nothing is named 'Hh'"),
        ({"nodes.C": ["L", "H +"]}, "structure.nodes.C", ""),
        ({"members.AC.nodes": ["A", "c"]}, "structure.members.AC", "Did you mean 'C'"),
        ({"members.AC.nodes": ["A", "A"]}, "structure.members.AC", "zero length"),
        ({"members.AC.area": None}, "structure.members.AC", "It has no area"),
        ({"members.AC.area": "L"}, "structure.members.AC", "area needs a unit like m^2"),
        ({"members.AC.area": True}, "structure.members.AC", "needs a number"),
        ({"members.AC.section": "a"}, "structure.members.AC", "chooses a row"),
        ({"members.AC.data": {"force": 1}}, "structure.members.AC", "is a result"),
        ({"data.S": "L", "members.BC.data": {"S": "F"}}, "structure.members.BC", "another member"),
        ({"E": "max(members.stress)"}, "structure", "depends on itself"),
        ({"supports.A": ["x", "z"]}, "structure.supports.A", "x and y"),
        ({"loads.snow.nodes.C": {"z": "F"}}, "structure.loads.snow.nodes.C", "'z' is unknown"),
        ({"loads.snow.nodes.C": {"y": "5 kg"}}, "structure.loads.snow.nodes.C", "like N"),
        ({"loads.snow.members.AC": {"y": "F/L"}}, "structure.loads.snow", "at its nodes"),
        ({"type": "frame"}, "structure.members.AC", "It has no I"),
        ({"density": None}, "minimize.mass", "The member AC has no density"),
        ({"loads": None}, "constraints.strength", "no load case"),
        ({"supports.B": ["y"]}, "structure", "mechanism"),
        ({"nodes.C": ["L", 0]}, "structure", "C"),
        ({"nodes.D": ["L", "2*H"]}, "structure", "D"),
        ({"nodes.C": [0, 0]}, "structure", "zero length"),
    ],
)
def test_a_mistake_is_named_where_it_stands(changes, entry, words):
    error = refusal(roof, changes)
    assert (error.entry, words in error.cause) == (entry, True), error


def test_a_list_where_one_number_is_needed_is_refused():
    tables = {"site": {"rows": [{"name": "hill", "k": 2}, {"name": "dale", "k": 1}]}}
    error = refusal(roof, {"loads.snow.nodes.C": {"y": "site.k*F"}}, tables=tables)
    assert (error.entry, "each row of site" in error.cause) == (
        "structure.loads.snow.nodes.C",
        True,
    )


@pytest.mark.parametrize("limits", [STRENGTH, {}])
def test_a_design_that_is_a_mechanism_is_named_and_never_feasible(limits):
    variables = {"a": AREA, "H": {"min": 0, "max": 9, "unit": "m"}}
    made = roof(None, variables, limits, parameters={"L": "4 m", "F": "12 kN"})
    design = core.check(made, a=200, H=0)
    assert not design.feasible
    assert "mechanism" in design.faults[0]
    assert reasons(design) == design.faults[0]
    assert all(limit.left is None for limit in design.constraints.values())


def test_a_doubtful_formula_in_the_structure_is_a_doubt():
    speed = {"L": "4 m", "H": "3 m", "F": "12 kN", "n": "600 rpm", "d": "1 m", "P": "1 kW"}
    made = roof({"loads.snow.nodes.C": {"y": "9550*P/n/d"}}, parameters=speed)
    assert [doubt.entry for doubt in made.doubts] == ["structure.loads.snow.nodes.C"]


def test_buckling_says_what_it_leaves_out():
    (warning,) = roof(limits={"stable": "structure.buckling >= 2"}).warnings
    assert "between its own ends" in warning


def test_a_structure_crosses_to_another_process_and_is_compared_by_value():
    made = roof()
    assert digest(fingerprint(pickle.loads(pickle.dumps(made)))) == digest(fingerprint(made))
    assert digest(fingerprint(roof({"supports.A": "fixed", "E": "70 GPa"}))) != digest(
        fingerprint(made)
    )


def test_its_names_are_free_in_a_sheet_with_no_structure():
    made = problem({"nodes": (1, 2), "members": (1, 2)}, "nodes + members")
    assert core.check(made, nodes=1, members=2).objective == 3
    assert "Rename it in [parameters]" in refusal(roof, parameters={"nodes": 3}).cause
