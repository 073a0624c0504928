"""Auto stops soon where the evidence is strong, and keeps looking where it is not."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import core
from core.compile.formula_landscape import FormulaLandscape
from core.search.algorithms.local import slsqp
from tests.benchmarks.multimodal import PROBLEMS
from tests.support import problem

POSITIVE, SIGNED = dict.fromkeys("xy", (0.5, 9)), dict.fromkeys("xy", (-9, 9))


@pytest.mark.parametrize(
    ("variables", "cost", "limits", "convex", "geometric"),
    [
        (SIGNED, "(x - 2*y)^2 + exp(x) + abs(y)", ["x + y == 1", "x^2 + y^2 <= 9"], True, False),
        (POSITIVE, "3/x - ln(y) - sqrt(x + y)", [], True, False),
        (POSITIVE, "x*y + 1/x - 7", ["2/x + x/y <= y^0.3", "x*y^2 == 4"], False, True),
        (POSITIVE, "-(x*y)", ["x + y <= 4"], False, True),
        (POSITIVE, "x + y", ["1 - x*y/4 <= 0"], False, True),
        (POSITIVE, "x + y", ["x^2 + y^2 >= 4"], False, False),
        (POSITIVE, "x + y", ["x^2 + y^2 == 4"], False, False),
        (POSITIVE, "x - x*y", [], False, False),
        (POSITIVE, "-x^2 - y^2", [], False, False),
        (POSITIVE, "min(x, y)", [], False, False),
        (SIGNED, "x^3 + y", [], False, False),
        (SIGNED, "x*y", [], False, False),
        (SIGNED, "1/x + y", [], False, False),
        (SIGNED, "(x^2 - 1)^2 + y", [], False, False),
    ],
)
def test_forms_with_one_valley(variables, cost, limits, convex, geometric):
    form = FormulaLandscape(problem(variables, cost, limits)).form
    assert (form.is_convex, form.is_geometric) == (convex, geometric)


def test_a_geometric_problem_stops_at_once_unless_more_is_asked():
    can = problem({"r": (0.1, 9), "h": (0.1, 9)}, "r^2 + r*h", ["r^2*h >= 2"])
    usual, thorough = core.solve(can), core.solve(can, options={"thoroughness": 10})
    assert usual.objective == pytest.approx(3)  # at r = 1, h = 2
    assert usual.evaluations < 1000 < thorough.evaluations


def test_solves_that_agree_end_the_search():
    assert core.solve("welded-beam").evaluations < 3000


@pytest.mark.parametrize("name", ["g01", "g13", "haverly", "kocis", "shekel", "michalewicz"])
def test_published_problems_with_several_valleys(name):
    published = PROBLEMS[name]()
    result = core.solve(replace(published, reference=None))
    assert result.objective == pytest.approx(published.reference.objective, rel=1e-6)


def test_a_resonance_is_sought_though_every_solve_agrees():
    cost = "x/100 - 1e-9/((x - 71.3)^2 + 1e-9)"
    assert core.solve(problem({"x": (0, 100)}, cost)).objective == pytest.approx(-0.287)


@pytest.mark.parametrize(
    "root", ["sqrt(a*b - 1)", "root(u^2 == a*b - 1, u, 0, 5)", "root(u^3 + u == a*b - 1, u, 0, 5)"]
)
def test_it_stops_soon_at_the_edge_of_a_root(root):
    # Each is 0 where a*b = 1, along which a + 2b is least at a = 2b.
    result = core.solve(problem(dict.fromkeys("ab", (0, 4)), f"{root} + a + 2*b"))
    assert result.objective == pytest.approx(8**0.5, rel=1e-7)
    assert result.evaluations < 20_000


def test_ruling_out_boxes_keeps_the_runners_up():
    sizes = {name: {"min": 1, "max": 200, "type": "integer"} for name in "abc"}
    result = core.solve(problem(sizes, "a + 1.01*b + 1.0001*c", ["a*b*c >= 5000"]))
    every = product(range(1, 61), repeat=3)  # a larger size alone costs more than the tenth best
    costs = sorted(a + 1.01 * b + 1.0001 * c for a, b, c in every if a * b * c >= 5000)
    assert [design.objective for design in result.designs] == pytest.approx(costs[:10])
    assert result.evaluations < 200**3 / 20


def test_slsqp_is_the_same_with_and_without_its_wrapper(monkeypatch):
    rows = slsqp.Rows(
        lambda x: np.array([x @ x, x.sum() - 1, x[0] - 0.5]),
        lambda x: np.array([2 * x, [1, 1, 1], [1, 0, 0]]),
        equalities=1,
    )
    task = rows, np.array([0.9, 0.8, 0.1]), np.zeros(3), np.array([1, 1, np.inf]), 1e-13, 50
    assert slsqp.slsqp(*task) == pytest.approx([0.5, 0.25, 0.25])
    monkeypatch.setattr(slsqp, "_routine", lambda: None)
    assert slsqp.slsqp(*task) == pytest.approx([0.5, 0.25, 0.25])
