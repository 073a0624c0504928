"""Our own branch and bound, and the rewritten problems, never lose a design."""

import random
import re
from math import inf, pi

import numpy as np
import pytest

import core
from core.analysis.proof import prover
from core.analysis.proof.bisection import Bisection
from core.analysis.proof.logarithms import logarithmic
from core.analysis.proof.rewriting import as_written, simplified
from core.analysis.proof.simplex import multipliers
from core.compile.formula_landscape import FormulaLandscape
from core.tape.program import Program
from tests.analysis.test_proof import CURVE, SHAPES, in_this_process
from tests.support import problem

SMOOTH = (
    "({} + {})", "({} - {})", "({}*{})", "({}/{})", "({}*{})", "abs({})", "({})^2", "({})^3",
    "({})^-2", "({})^0.6", "({})^-1.5", "({})^({}/4)", "sqrt({})", "cbrt({})", "ln({})",
    "log10({})", "exp({}/5)", "sin({})", "cos({})", "tan({})", "asin({}/5)", "acos({}/5)",
    "atan({})", "atan2({}, {})", "tanh({})", "sinh({}/3)", "cosh({}/3)", "hypot({}, {})",
    "min({}, {})", "max({}, {})", "interp({}, t.a, t.b)", "(a*ln(a/(a + b)))", "(b^4 - a^4)",
)  # fmt: skip
SIGNOMIAL = ("({} + {})", "({} + {})", "({}*{})", "({}/{})", "({})^2", "({})^-0.7", "({} - {})")


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def formula(rng, shapes, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "a", "b", "c", "0.5", "2", "3"])
    shape = rng.choice(shapes)
    parts = (formula(rng, shapes, rng.randrange(depth)) for _ in range(shape.count("{")))
    return shape.format(*parts)


def random_problem(seed):
    rng = random.Random(seed)
    shapes = (SMOOTH, SIGNOMIAL, SHAPES)[seed % 3]
    spans = [(0.2, 4), (0.01, 30), (0, 3), (-3, 4)][: 3 if shapes is SIGNOMIAL else 4]
    discrete = [{"values": [0.3, 1, 2.5, 7]}, {"min": 1, "max": 6, "type": "integer"}]
    discrete += [{"min": -1, "max": 2, "step": 0.25}]
    variables = {"a": rng.choice(spans), "b": rng.choice(spans), "c": rng.choice(spans + discrete)}
    cost = " + ".join(formula(rng, shapes, 3) for _ in range(rng.randint(1, 3)))
    limits = [f"{formula(rng, shapes, 3)} <= {formula(rng, shapes, 2)} + c" for _ in range(2)]
    limits = rng.choice([limits, [limits[0], "a <= b"], [" or ".join(limits)], limits[:1]])
    if seed % 4 == 3:  # the sampler solves this for c
        variables["c"] = (-3, 30)
        limits = ["c == " + re.sub(r"\bc\b", "b", formula(rng, shapes, 3)), *limits[1:]]
    goal = {rng.choice(["minimize", "maximize"]): f"({cost})*(1 + a/9)"}
    return problem(variables, limits=limits, tables={"t": CURVE["c"]}, **goal)


def task_of(made, values):
    return prover._Prover(made, core.check(made, values), inf, lambda: False)._task()


def forms_of(task):
    simple = simplified(task)
    first = simple or as_written(task)
    found = [as_written(task), simple, logarithmic(first), logarithmic(first, condensed=True)]
    return [form for form in found if form]


def bisected(form, bar, steps):
    bisection = Bisection(form.task, form.new_cost(bar))
    for _ in range(steps):
        if not bisection.is_over:
            bisection.step()
    return bisection


def sampled(rng, v, count=20_000):
    if v.count:
        return rng.choice([float(v.choice(index)) for index in range(v.count)], count)
    shares = rng.uniform(-0.02, 1.02, count).clip(0, 1) ** rng.choice([1, 4], count)
    return (v.low + shares * (v.high - v.low)).clip(v.low, v.high)


def forms_checked_by_sampling(seed, steps=2):
    """From a design that is not the best, so that a lost design shows as too high a bound."""
    try:
        made = random_problem(seed)
        landscape = FormulaLandscape(made)
    except core.InputError:  # such as a constant that is undefined
        return 0
    rng = np.random.default_rng(seed)
    values = np.column_stack([sampled(rng, variable) for variable in made.variables])
    if seed % 4 == 3:
        values[:, 2] = 0
        values[:, 2] = np.nan_to_num(-landscape.measure(values)[1][0]).clip(-3, 30)
    costs, gaps, *_ = landscape.measure(values)
    gaps = np.where(landscape.equalities[:, None], np.abs(gaps), gaps)
    feasible = np.flatnonzero(np.isfinite(costs + gaps.sum(axis=0)) & (gaps <= 0).all(axis=0))
    if len(feasible) < 50:
        return 0
    ranked = feasible[costs[feasible].argsort()]
    start = ranked[(1, 10, len(ranked) // 2)[seed // 3 % 3]]
    task, least = (
        task_of(made, dict(zip("abc", values[start].tolist(), strict=True))),
        costs[ranked[0]],
    )
    forms = forms_of(task)
    for place, form in enumerate(forms):
        bisection = bisected(form, costs[start], steps)
        assert form.old_cost(bisection.bound) <= least + 1e-9 * abs(least), (seed, place)
        if place and bisection.bound > -inf:  # SCIP is not believed beside a pole
            answer = in_this_process(form.task, {}, 600, None, nodes=20)
            if answer.bound <= form.new_cost(costs[start]):  # or else the prover discards it
                bound = form.old_cost(min(answer.bound, answer.unseen_cost))
                assert bound <= least + 1e-9 * abs(least), (seed, place, "SCIP")
        elif not place:
            lows, highs = bisection.hull()
            better = values[ranked[costs[ranked] < costs[start] - 1e-9 * abs(costs[start])]]
            assert ((lows <= better) & (better <= highs)).all(), seed
    return len(forms)


def test_no_bound_passes_a_sampled_design():
    assert sum(map(forms_checked_by_sampling, [*range(16), 573])) > 20


def test_the_multipliers_give_the_least_of_each_linear_program():
    from scipy.optimize import linprog

    rng = np.random.default_rng(1)
    costs, rows = rng.uniform(-1, 1, (30, 4)) / 4, rng.uniform(-1, 1, (30, 6, 4)) / 4
    highs = rng.uniform(-0.15, 0.5, (30, 6))
    weights, _ = multipliers(costs, rows, np.full((30, 6), -2.0), highs)
    answers = [
        linprog(c, a, b, bounds=(-1, 1)).fun for c, a, b in zip(costs, rows, highs, strict=True)
    ]
    assert 0 < answers.count(None) < 30
    for least, c, a, b, w in zip(answers, costs, rows, highs, weights, strict=True):
        bound = -np.abs(c + w @ a).sum() - np.maximum(w * b, -2 * w).sum()
        assert bound > 1 if least is None else bound == pytest.approx(least, abs=1e-9)


def test_condensing_proves_a_geometric_program_in_one_box():
    # A closed can of volume 2*pi has its least area, 6*pi, at r = 1 and h = 2.
    spans = dict.fromkeys("rh", (1e-3, 1e3))
    made = problem(spans, "2*pi*r*(r + h)", ["pi*r^2*h >= 2*pi"])
    form = logarithmic(as_written(task_of(made, {"r": 1, "h": 2})), condensed=True)
    assert form.old_cost(bisected(form, 7 * pi, 0).bound) == pytest.approx(6 * pi, rel=1e-6)


def test_a_bore_becomes_a_ratio_and_keeps_its_own_range():
    made = problem({"D": (2, 9), "d": (1, 4)}, "D^2 - d^2", ["d <= D", "D/(D^4 - d^4) <= 0.1"])
    form = simplified(task_of(made, {"D": 5, "d": 3}))
    assert form.task.point == (5, 0.6)
    assert form.design([4, 0.5]) == [4, 2]
    gaps = Program(form.task.tape, form.task.gaps)(np.array([[6, 0.5], [6, 0.9], [6, 0.12]]))
    assert (gaps <= 0).all(axis=0).tolist() == [True, False, False]


def test_a_root_of_a_square_keeps_its_negative_side():
    made = problem({"x": (-3, 2), "y": (1, 2)}, "-sqrt(x^2*y^2)")
    for form in forms_of(task_of(made, {"x": 2, "y": 2})):
        assert form.old_cost(bisected(form, -4, 5).bound) <= -6


def test_a_design_that_holds_only_within_tolerance_is_kept():
    variables = {"n": {"values": [1, 2, 3]}, "x": (0, 1)}
    made = problem(variables, "x - n", ["n/3 + x <= 0.9999999999"])
    assert core.check(made, n=3, x=0).feasible
    for form in forms_of(task_of(made, {"n": 2, "x": 0})):
        assert form.old_cost(bisected(form, -2, 5).bound) <= -3


@pytest.mark.parametrize(
    ("more_cost", "limit"),
    [
        ("0", "0.1*n + 0.2*n <= 0.3*n"),
        ("0", "0.1*n + 0.2*n == 0.3*n"),
        ("0", "n*y/3 <= 0.3333333333*n*y"),
        ("0", "L + n/5 <= L + 0.9999999"),
        ("sqrt(n*y - 0.9*n*y - 0.1*n*y)", "n <= 9"),
    ],
)
def test_terms_that_cancel_shut_no_design_out(more_cost, limit):
    variables = {"n": {"min": 0, "max": 5, "type": "integer"}, "y": (1, 2), "L": (1000, 2000)}
    made = problem(variables, f"y + 9 - n + L/1000 + {more_cost}", [limit])
    assert core.check(made, n=5, y=1, L=1000).feasible  # and costs 6
    for form in forms_of(task_of(made, {"n": 0, "y": 1, "L": 1000})):
        assert form.old_cost(bisected(form, 11, 5).bound) <= 6 + 1e-9
