"""Auto on structures: published weights, hand calculations and exhaustive searches."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

import core
from core.analysis.near_misses import NearMisses
from core.compile.formula_landscape import FormulaLandscape
from core.search.algorithms.local import quadratic
from core.search.algorithms.sizing import strategy
from core.search.algorithms.sizing.beam import Separable, solutions
from core.search.run import never, run
from core.search.settings import Settings
from tests.structures import sizing_problems as made
from tests.support import problem, shared

STOCK = {"values": [1.62, 2.13, 3.13, 4.8, 7.97, 11.5, 14.2, 16.9, 22, 22.9, 26.5, 33.5]}


def solved(structure, **settings):
    result = core.solve(structure, **{"options": {"thoroughness": 0.2}, **settings})
    assert core.check(structure, result.design).feasible == result.feasible
    assert not result.proven
    return result


def test_only_a_structure_is_sized():
    assert FormulaLandscape(made.ten_bar()).is_sizing
    assert not FormulaLandscape(problem({"x": (0, 1)}, "x")).is_sizing


@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("10-bar", 5060.854),
        ("10-bar-frequency", 524.451),
        ("10-bar-discrete", 5490.74),
        ("25-bar-discrete", 484.85),
        ("72-bar", 379.615),
    ],
)
def test_published_weights_are_reached(name, weight):
    truss = core.load(shared("problems", "structures", f"{name}.toml"))
    result = core.solve(truss, target=weight * 1.0001)
    assert result.feasible
    assert result.objective == pytest.approx(weight, rel=1e-4)


def test_a_determinate_truss_is_sized_as_by_hand():
    # By sections: the upper chord pulls 200 kip and the lower pushes 300, a post pushes 100,
    # and a diagonal pulls 100*sqrt(2). Buckling asks for A^2 = F L^2 / (4 E).
    areas = [200 / 20, (300 * 250**2 / 4e4) ** 0.5, (100 * 250**2 / 4e4) ** 0.5, 100 * 2**0.5 / 20]
    assert list(solved(made.eighteen_bar()).design.variables.values()) == pytest.approx(areas, 1e-8)


def test_moving_nodes_saves_weight_and_stock_sizes_cost_little():
    free = solved(made.eighteen_bar(shape=True))
    stock = solved(made.eighteen_bar(shape=True, area={"min": 2, "max": 21.75, "step": 0.25}))
    assert free.objective < 0.72 * 6430.53  # with its nodes where they were
    assert free.objective < stock.objective < 1.01 * free.objective


@pytest.mark.parametrize(
    "make",
    [
        lambda: made.girder(4, 1, where="t == 3.2[mm]", crossed=True),
        lambda: made.storey_frame(2, 1, "ipe", "h >= 220[mm] and h <= 450[mm]"),
    ],
)
def test_rows_of_a_table_are_chosen_as_by_trying_them_all(make, monkeypatch):
    structure = make()
    monkeypatch.setattr(strategy, "_ALWAYS_ENUMERATED", 10**6)
    everything = solved(structure)
    landscape = FormulaLandscape(structure)
    costs, misses = landscape.evaluate(np.concatenate(list(landscape.encoding.every_point(999))))
    assert everything.objective == pytest.approx(costs[~misses.any(axis=0)].min())
    monkeypatch.setattr(strategy, "_ALWAYS_ENUMERATED", 0)
    monkeypatch.setattr(strategy, "_ENUMERATION_WORK", 0)
    assert everything.feasible
    assert solved(structure).objective == pytest.approx(everything.objective)


def test_heavier_designs_than_the_ten_best_are_not_analysed():
    structure = made.girder(4, 1, where="t == 4[mm]")
    landscape = FormulaLandscape(structure)
    costs, misses = landscape.evaluate(np.concatenate(list(landscape.encoding.every_point(999))))
    best = np.sort(costs[~misses.any(axis=0)])[:10]
    result = run(structure, Settings())
    assert [design.objective for design in result.designs] == pytest.approx(best)
    assert result.evaluations < 1.25 * (costs <= best[-1]).sum() + 100 < len(costs)


@pytest.mark.parametrize("area", [{"min": 0.1, "max": 35}, STOCK])
def test_where_nothing_is_feasible_only_the_limit_at_fault_is_broken(area):
    limits = {"yield": "abs(members.stress) <= 25[ksi]", "sag": "abs(nodes.uy) <= 0.5[in]"}
    result = solved(made.ten_bar(area, limits))
    broken = {
        name.split(".")[0] for name, own in result.design.constraints.items() if not own.holds
    }
    assert not result.feasible
    assert broken == {"sag"}


def test_an_area_may_range_from_nothing_or_without_end():
    limits = {"yield": "abs(members.stress) <= 25[ksi]"}
    # The six bars that remain are fully stressed: (200 + 200 + 100 + 2*200 + 200) kip * 360 in.
    assert solved(made.ten_bar({"min": 0, "max": 35}, limits)).objective == pytest.approx(
        1584, 1e-4
    )
    assert solved(made.ten_bar({"min": 0.1}, limits)).objective == pytest.approx(1593.18, 1e-5)


def test_an_undefined_design_is_no_dead_end():
    limits = {"yield": "abs(members.stress) <= 25[ksi]", "sag": "abs(nodes.uy) <= 2[in]"}
    from_nothing, from_one = (made.ten_bar({"min": low, "max": 35, "step": 1}) for low in (0, 1))
    assert core.solve(from_nothing).objective == pytest.approx(core.solve(from_one).objective)
    assert not solved(made.ten_bar(None, limits | {"root": "sqrt(-a_1/1[in^2]) <= 1"})).feasible


def test_an_equality_is_met():
    limits = {"yield": "abs(members.stress) <= 25[ksi]", "tip": 'nodes.uy["N2"] == -3[in]'}
    assert solved(made.ten_bar(limits=limits)).feasible


def test_the_stiffest_truss_of_the_least_weight_sags_by_its_limit():
    limits = {"yield": "abs(members.stress) <= 25[ksi]", "weight": "structure.mass <= 5060.854[lb]"}
    sag = {"sag": {"formula": "max(abs(nodes.uy))", "unit": "in"}}
    assert solved(made.ten_bar(None, limits, sag)).objective == pytest.approx(2, 5e-3)


@pytest.mark.parametrize("area", [None, STOCK])
def test_budgets_seeds_and_stop_are_honoured(area):
    truss = made.ten_bar(area)
    for budget in (1, 30, 150):
        result = core.solve(truss, evaluations=budget)
        assert (result.evaluations, result.stopped_by) == (budget, "evaluations")
    assert result.feasible
    assert core.solve(truss, evaluations=150).design.variables == result.design.variables
    asked = iter(range(10**6))
    stopped = core.solve(truss, stop=lambda: next(asked) > 20)
    assert stopped.stopped_by == "user"
    assert next(asked) < 30


def test_a_start_is_improved_first():
    areas = [30, 0.1, 23, 15, 0.1, 0.55, 7.5, 21, 21.5, 0.1]
    start = {f"a_{i}": area for i, area in enumerate(areas, 1)}
    result = run(made.ten_bar(), Settings(evaluations=60), starts=[start])
    assert result.objective == pytest.approx(5060.854, 1e-4)


@pytest.mark.parametrize("dense", [300, 0])
def test_the_subproblem_agrees_with_slsqp(dense, monkeypatch):
    monkeypatch.setattr(quadratic, "_DENSE", dense)
    rng = np.random.default_rng(1)
    gradient, curvature = rng.normal(size=6), np.diag(rng.uniform(0.1, 1, 6))
    slopes, gaps, ones = rng.normal(size=(200, 6)), -rng.uniform(0.2, 2, 200), np.ones(6)
    expected = minimize(
        lambda d: gradient @ d + d @ curvature @ d / 2,
        0 * ones,
        bounds=[(-0.1, 1)] * 6,
        constraints={"type": "ineq", "fun": lambda d: -gaps - slopes @ d},
        tol=1e-13,
    ).x
    own = quadratic.Subproblem(gradient, curvature, slopes, -0.1 * ones, ones, lambda: None)
    assert own.solve(gaps)[0] == pytest.approx(expected, abs=1e-5)


def test_the_beam_finds_the_best_solution_of_a_knapsack():
    rng = np.random.default_rng(2)
    costs = [np.sort(rng.random(4)) for _ in range(7)]
    effects = [-own[:, None] * rng.random((4, 3)) for own in costs]
    model = Separable(np.full(3, 2.0), costs, effects)

    def merit(choices):
        gaps = model.gaps + sum(own[i] for own, i in zip(effects, choices, strict=True))
        return sum(own[i] for own, i in zip(costs, choices, strict=True)) + 50 * gaps.clip(0).sum()

    best = min(product(range(4), repeat=7), key=merit)
    assert tuple(solutions(model, 50, 100, rng, lambda: None)[0]) == best


def test_restarts_end_once_their_work_is_spent(monkeypatch):
    free = core.solve(made.ten_bar(STOCK))
    monkeypatch.setattr(strategy, "_MOST_WORK", 1)
    cut = core.solve(made.ten_bar(STOCK))
    assert cut.feasible
    assert cut.evaluations < free.evaluations / 3


@pytest.mark.parametrize("snow", [0.4, 0.7, 0.95])
def test_near_misses_give_the_best_design_under_another_load(snow):
    roof = core.load(Path(core.__file__).parents[1] / "designs/examples/roof-truss.toml")
    held = [replace(v, fixed=True) if v.name == "H" else v for v in roof.variables]
    roof = replace(roof, variables=tuple(held))
    loads = [replace(p, value=snow) if p.name == "q_snow" else p for p in roof.parameters]
    moved = replace(roof, parameters=tuple(loads))
    landscape = FormulaLandscape(moved)
    costs, misses = landscape.evaluate(np.concatenate(list(landscape.encoding.every_point(999))))
    found = NearMisses.of(roof, never).best(moved, never)[0]
    assert found.feasible
    assert found.objective == pytest.approx(costs[~misses.any(axis=0)].min())
