import pytest

import core
from core.problem.wording import verdict
from tests.support import problem, refusal, shared

X = {"x": (-10, 10)}


def limit(text, x, **sections):
    return core.check(problem(X, "x", [text], **sections), x=x).constraints["g1"]


@pytest.mark.parametrize(
    ("text", "x", "margin", "holds", "active"),
    [
        ("x <= 4", 3, 0.25, True, False),
        ("x >= 4", 3, -0.25, False, False),
        ("x < 4", 4, 0, True, True),
        ("x + 10 - 8 <= 4", 1, 0.1, True, False),
        ("x <= 1", 1 + 0.9e-9, 0, True, True),
        ("x <= 1", 1 + 1.1e-9, -1.1e-9, False, False),
        ("1e-20*x <= 1e-20", 1.001, -0.001 / 1.001, False, False),
        ("x == 1", 1 + 0.9e-8, 0, True, True),
        ("x = 1", 1 - 1.1e-8, -1.1e-8, False, False),
        ("x >= 0", 0, 0, True, True),
        ("x >= 0", -1e-300, -1, False, False),
    ],
)
def test_margin_is_the_room_left_as_a_share_of_the_largest_term(text, x, margin, holds, active):
    state = limit(text, x)
    assert (state.holds, state.active) == (holds, active)
    assert state.margin == pytest.approx(margin, rel=1e-6, abs=0)


def test_a_lone_term_against_zero_takes_its_scale_from_inside():
    named = {"formulas": {"h": "x^2 - 2"}}
    assert limit("h == 0", 2**0.5, **named).holds
    assert limit("h <= 0", 1, **named).margin == 0.5
    assert not limit("h <= 0", 2**0.5 + 1e-12, **named).holds


def test_a_chain_is_several_limits():
    design = core.check(problem(X, "x", {"band": "0 < x < 1"}), x=2)
    assert {name: s.holds for name, s in design.constraints.items()} == {
        "band.1": True,
        "band.2": False,
    }


def test_an_undefined_limit_is_broken_and_null():
    state = limit("-1/x <= 1", 0)
    assert (state.left, state.margin, state.holds) == (None, None, False)


def test_an_undefined_formula_is_infeasible_unless_its_branch_is_not_taken():
    formulas = {"root": "sqrt(x)"}
    assert core.check(problem(X, "x", formulas=formulas), x=-1).faults == ("root is undefined",)
    assert core.check(problem(X, "if(x > 0, root, 0)", formulas=formulas), x=-1).feasible


@pytest.mark.parametrize(
    ("variable", "x", "fault"),
    [
        ((0, 1), 2, "above its maximum"),
        ({"min": 0, "max": 5, "type": "integer"}, 2.5, "not one of its sizes"),
        ({"min": 0.1, "max": 1, "step": 0.2}, 0.4, "not one of its sizes"),
        ({"values": [2, 2.5]}, 2.4, "the nearest is 2.5"),
    ],
)
def test_a_design_that_cannot_be_made_is_infeasible(variable, x, fault):
    design = core.check(problem({"x": variable}, "x"), x=x)
    assert not design.feasible
    assert fault in design.faults[0]


def test_a_design_must_name_every_variable_and_no_other():
    made = problem({"width": (0, 1), "y": (0, 1)}, "y")
    assert "No value is given for width" in str(refusal(core.check, made, y=1))
    assert "Did you mean 'width'" in str(refusal(core.check, made, y=1, widht=1))


def test_an_identity_as_a_limit_holds():
    spring = core.load(shared("problems", "practice", "discrete-spring.toml"))
    for coils in range(1, 71):
        assert core.check(spring, N=coils, D=1.234567, d=0.283).constraints["not_solid"].holds


def test_every_reference_design_is_feasible_and_gives_its_objective():
    folders = [shared("problems", name) for name in ("catalogue", "practice")]
    for path in (path for folder in folders for path in folder.glob("*.toml")):
        loaded = core.load(path)
        design = core.check(loaded, loaded.reference.point)
        assert design.feasible, path.name
        assert design.objective == pytest.approx(loaded.reference.objective, rel=1e-7), path.name


def test_a_sheet_without_limits_does_not_claim_that_they_hold():
    made = problem({"x": (0, 1)})
    assert verdict(made, core.check(made, x=1)) == "Feasible. There is no limit to check."


def test_separated_thousands_are_refused_with_the_remedy():
    error = refusal(problem, {"x": (0, 1)}, "x", parameters={"E": "210 000 MPa"})
    assert "Leave out what separates the thousands" in str(error)
