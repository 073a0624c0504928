"""Very many limits, and the kinks of a list's maximum."""

import pickle

import numpy as np
import pytest
from scipy.optimize import linprog

import core
from core.compile.formula_landscape import FormulaLandscape
from core.compile.model import compile_model
from core.tape import program
from tests.load_cases import least_cost, mast
from tests.support import problem, refusal


@pytest.mark.parametrize("catalogue", [False, True])
def test_a_working_set_gives_the_optimum_of_all_the_limits(catalogue):
    made = core.loads(mast(20, 4, catalogue=catalogue))
    assert len(FormulaLandscape(made).narrowed().equalities) < 100
    result = core.solve(made)
    assert len(result.design.constraints) == 400
    assert result.objective == pytest.approx(least_cost(20, 4, catalogue=catalogue), rel=1e-8)


def planes(width, ends, count=400):
    """Rows that all touch one sphere, so that a first working set misses those that decide."""
    normals = np.random.default_rng(width).normal(size=(count, width))
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    rows = [{f"a{i}": float(a) for i, a in enumerate(row)} for row in normals]
    made = problem(
        {f"x{i}": ends for i in range(width)},
        " + ".join(f"{i + 1}*x{i}" for i in range(width)),
        [" + ".join(f"t.a{i}*x{i}" for i in range(width)) + " <= 30"],
        tables={"t": {"rows": rows}},
    )
    return made, {"c": np.arange(1, width + 1), "A_ub": normals, "b_ub": np.full(count, 30)}


@pytest.mark.parametrize(
    ("width", "ends"),
    [
        (2, (-99, 99)),
        (8, (-99, 99)),
        (4, {"unit": ""}),
        (4, {"min": -99, "max": 99, "step": 1}),
    ],
)
def test_limits_that_were_left_out_join_when_they_are_broken(width, ends):
    made, linear = planes(width, ends)
    best = linprog(**linear, bounds=(None, None), integrality=int("step" in ends)).fun
    result = core.solve(made)
    assert result.feasible
    assert result.objective == pytest.approx(best, rel=1e-8)
    assert all(step.objective >= best - 1e-6 for step in result.history if step.feasible)


def test_a_row_that_is_undefined_is_not_left_out():
    limits = ["sqrt(x - row(t)/100) + row(t) <= 1000 + 0*x", "x*row(t) <= 1e6"]
    made = problem({"x": (0, 5000)}, "x", limits, tables={"t": {"count": 400}})
    assert core.solve(made).objective == pytest.approx(4)


def test_groups_of_like_operations_give_the_same_numbers(monkeypatch):
    rows = [{"a": a, "b": a * a % 7} for a in range(1, 40)]
    formula = "if(x > t.a, interp(x*t.a/9, t.a, t.b), c.b*t.b^x) + (x - t.a)^3 + sqrt(t.a - x)^2"
    made = problem(
        {"x": (0, 9), "c": {"table": "t"}}, "x", [f"{formula} <= 5"], tables={"t": {"rows": rows}}
    )
    model = compile_model(made)
    outputs = [at for limit in model.compiled_limits for at in limit.outputs]
    values = np.column_stack((np.linspace(0, 9, 39), np.arange(39)))
    plain = program.Program(model.tape, outputs)(values)
    monkeypatch.setattr(program, "_LARGE", 0)
    grouped = program.Program(model.tape, outputs)
    assert grouped._grouped
    np.testing.assert_allclose(grouped(values), plain, rtol=1e-14)
    np.testing.assert_allclose(grouped.single(values[7]), plain[:, 7], rtol=1e-14)


def bars(objective, limits):
    variables = {"A": {"min": 0.1, "max": 90, "each": "t"}}
    formulas = {"stress": "row(t)/A"}
    return problem(variables, objective, limits, formulas=formulas, tables={"t": {"count": 12}})


@pytest.mark.parametrize(
    "limit",
    [
        "max(stress) <= 2",
        "3 >= 1.5*max(stress)",
        "4/max(stress) >= 2",
        "min(2 - stress) >= 0",
        "max(stress)^2 <= 4",
    ],
)
def test_a_limit_on_a_maximum_costs_no_more_than_its_rows(limit):
    result = core.solve(bars("sum(A)", [limit]))
    assert result.objective == pytest.approx(78 / 2, rel=1e-9)
    assert result.evaluations <= 1.5 * core.solve(bars("sum(A)", ["stress <= 2"])).evaluations
    assert list(result.design.constraints) == ["g1"]


@pytest.mark.parametrize(
    "limit", ["max(stress) >= 2", "max(stress - 9)^2 <= 4", "(A[1] - 5)*max(stress) <= 4"]
)
def test_a_maximum_stays_whole_where_its_rows_would_say_something_else(limit):
    assert len(FormulaLandscape(bars("sum(A)", [limit]), searched=True).equalities) == 1


@pytest.mark.parametrize(("objective", "least"), [("max(stress)", 3), ("-2*min(1/stress)", -2 / 3)])
def test_the_least_maximum_stresses_every_bar_alike(objective, least):
    result = core.solve(bars(objective, ["sum(A) <= 26"]))
    assert result.objective == pytest.approx(least, rel=1e-9)
    variables = {"A": {"min": 0.1, "max": 90, "each": "t"}, "z": (0, 300)}
    by_hand = problem(
        variables, "z", ["row(t)/A <= z", "sum(A) <= 26"], tables={"t": {"count": 12}}
    )
    assert result.evaluations <= 1.5 * core.solve(by_hand).evaluations


def test_the_verdict_on_many_limits_agrees_with_each_of_them():
    limits = ["x >= row(t)/100", "sqrt(9 - x) >= 0", "x <= 5 or x >= 6", "y == 1"]
    made = problem({"x": (0, 10), "y": (0, 2)}, "x", limits, tables={"t": {"count": 400}})
    for x, y, broken in [
        (4, 1, []),
        (3.995, 1, ["g1.400"]),
        (9.5, 1, ["g2"]),
        (5.5, 1, ["g3"]),
        (4, 0, ["g4"]),
    ]:
        design = core.check(made, x=x, y=y)
        assert [limit.name for limit in design.broken] == broken
        assert design.feasible == (not broken)
    assert pickle.loads(pickle.dumps(design)) == design


def test_a_long_sum_in_each_of_many_rows_is_refused():
    tables = {"a": {"count": 1000}, "b": {"count": 1000}}
    error = refusal(problem, {"x": (0, 1)}, "x", ["sum(sin(x*row(a))) <= row(b)"], tables=tables)
    assert "400,000 operations" in error.cause


def test_too_many_limits_are_refused():
    tables = {"a": {"count": 150}, "b": {"count": 120}}
    error = refusal(problem, {"x": (0, 1)}, "x", ["x*row(a) <= row(b)"] * 2, tables=tables)
    assert (error.entry, "30,000 limits" in error.cause) == ("constraints.g2", True)
