import gc
import random
from dataclasses import replace
from itertools import product
from math import inf

import numpy as np
import pytest

import core
from core.analysis.proof import process, prover
from core.analysis.proof.outcome import Proof
from core.analysis.proof.process import Answer
from core.analysis.proof.prover import prove
from core.analysis.proof.task import Untranslatable
from core.analysis.proof.worker import attempt
from core.compile.model import compile_model
from tests.support import problem, shared

HILL = {"x": (0, 10), "y": (0, 10)}, "x + y", ["x*y >= 4"]


def in_this_process(task, settings, seconds, stop, nodes=300):
    """A limit on nodes, unlike one on time, is the same on every machine."""
    answer = Answer()

    def say(point=None, **message):
        answer.points += [point] if point else []
        vars(answer).update(message)

    try:
        attempt(task, {"limits/totalnodes": nodes, **settings}, seconds, say)
    except Untranslatable as error:
        answer.refusal = str(error)
    except Exception as error:  # which would have ended the proof's own process
        assert str(error).startswith("SCIP:")
        answer.crashed = True
    return answer


@pytest.fixture
def scip_alone(monkeypatch):
    """No enumeration, shortcut or search of ours stands between SCIP and the answer."""
    monkeypatch.setattr(prover, "ask_scip", in_this_process)
    monkeypatch.setattr(prover._Prover, "prove", prover._Prover._branch_and_bound)


@pytest.fixture
def no_portfolio(monkeypatch):
    monkeypatch.setattr(prover._Prover, "_open_portfolio", lambda _: None)


def first_answer(made, values):
    """Before any design has had the chance to contradict it."""
    task = prover._Prover(made, core.check(made, values), inf, lambda: False)._task()
    return in_this_process(task, {}, 600, None)


def solved_and_proven(made):
    return prove(made, core.solve(made, options={"thoroughness": 0.3}).design)


@pytest.mark.parametrize("name", ["welded-beam", "gear-train", "pressure-vessel-stock", "fm-sound"])
def test_a_built_in_optimum_is_proven(name):
    made = core.load(name)
    design = (
        core.solve(made).design if name != "fm-sound" else core.check(made, made.reference.point)
    )
    proof = prove(made, design)
    assert proof.status == "optimal"
    assert proof.gap <= 1e-4
    assert made.reference.objective * (1 - 1e-4) <= proof.bound <= design.objective


def test_a_variable_near_zero_in_the_best_design_does_not_spoil_the_scales(scip_alone):
    made = problem({"x": (0, 9), "y": (-30, 30)}, "x", ["4.72 + 0.0002*y^2 + 1e-3*y^2*x <= x"])
    proof = prove(made, core.check(made, x=4.72, y=1e-8))
    assert (proof.status, proof.bound) == ("optimal", pytest.approx(4.72, rel=1e-4))


def test_the_long_chain_of_g16_is_not_called_infeasible(scip_alone):
    made = core.load(shared("problems", "practice", "g16.toml"))
    proof = solved_and_proven(made)
    assert proof.status == "optimal"
    assert proof.bound <= made.reference.objective


def test_a_poor_design_is_not_proven_and_a_better_one_is_offered(scip_alone):
    made = problem(*HILL)
    proof = prove(made, core.check(made, x=1, y=5))
    assert (proof.status, proof.better.feasible) == ("bounded", True)
    assert (proof.better.objective, proof.bound) == pytest.approx((4, 4), rel=2e-4)
    assert proof.gap == pytest.approx(1 / 3, rel=1e-3)


def test_maximising_gives_an_upper_bound(scip_alone):
    proof = solved_and_proven(problem({"x": (0, 9)}, maximize="5 - (x - 2)^2"))
    assert proof.status == "optimal"
    assert 5 <= proof.bound <= 5.0005


CURVE = {
    "c": {
        "rows": [
            {"name": n, "a": a, "b": b}
            for n, a, b in zip("pqrs", (0, 1, 2, 4), (3, 1, 5, 2), strict=True)
        ]
    }
}


@pytest.mark.parametrize(
    ("objective", "poor", "best"),
    [
        ("if(x > 0, sqrt(x) + 1, x + 3.5)", 0.01, 0.5),  # the best lies where the root is undefined
        ("if(x > 1, ln(x - 1) + 1/(x - 1), x + 3.5)", 2, 0.5),
        ("Piecewise((2 - x, x < 1), (x, x > 2))", 3, 1),
        ("if(x >= 0, interp(x, c.a, c.b), 3.5 + x)", 1, 0.5),
        ("interp(x, c.a, c.b)", 4, 1),
        ("abs(x - 1) + max(x, 2) + min(x, 0)/2", 3, 2),
        ("floor(x) + (x - 0.5)^2 + 2", 3, 1.25),
        ("mod(x, 2) + abs(x) + sign(x) + 3", 3, 2),
        ("asin(x/2) + atan(x) + cbrt(x) + 6", 1, 6 - np.pi / 2 - np.arctan(2) - 2 ** (1 / 3)),
        ("2^x + cosh(x - 1)*0 + tanh(x) + 1", 1, 1.125 - np.tanh(3)),
        ("1e-9*(x - 3)^2 + 1e-12", 0, 1e-12),
    ],
)
def test_each_function_is_translated_without_cutting_off_the_best(
    scip_alone, objective, poor, best
):
    made = problem({"x": (-3, 4)}, objective, tables=CURVE)
    proof = prove(made, core.check(made, x=poor))
    assert proof.status == "bounded"
    assert proof.bound <= best
    assert proof.bound == pytest.approx(best, rel=0.02)


def test_a_cost_that_is_huge_nearly_everywhere_is_not_taken_for_rounding():
    # With y = 0, x = 1 gives e + 4 + 3 sin 5 = 3.84, so the design at 6.72 is not the best.
    made = problem({"x": (0, 100), "y": (0, 100)}, "exp(x) + exp(y) + 3*sin(5*x) + 3", ["x+y >= 1"])
    proof = prove(made, core.check(made, x=0, y=1))
    assert proof.status == "bounded"
    assert proof.better.objective < 3.85


def test_an_objective_of_0_is_not_proven_by_the_size_of_the_ranges(scip_alone):
    made = problem({"x": (0, 1e4)}, "x^2 - 2*x")  # -1 at x = 1
    proof = prove(made, core.check(made, x=0))
    assert (proof.status, proof.gap) == ("bounded", None)
    assert proof.bound <= -1


def test_an_objective_within_rounding_of_0_is_proven_in_its_own_unit():
    made = problem({"x": (0, 9)}, "(x - 2)^2")
    proof = prove(made, core.check(made, x=2 + 1e-9))
    assert proof.status == "optimal"
    assert proof.headline(made) == "Proven within 1e-18 of the best possible."


@pytest.mark.parametrize(
    ("span", "objective", "limits", "poor", "good"),
    [
        ((0, 100), "2 + x/100 - 2.5*exp(-(x - 81.3)^2*1e3)", ["e >= 2", "e*x >= 1"], 1, 81.3),
        ((1e-12, 1), "(log10(x) + 10.5)^2*(log10(x) + 1)^2/100 + log10(x)/20 + 2", [], 1, 3e-11),
        ((0, 9), "(x - 5)^2/50 + ln(x)/100", [], 5, 1e-100),
        ((1, 500), "(25/x)^33", ["x <= 30"], 500, 30),
    ],
)
def test_designs_many_decades_from_the_best_known_are_not_lost(
    scip_alone, span, objective, limits, poor, good
):
    made = problem({"x": span}, objective, limits, formulas={"e": "exp(x)"})
    proof = prove(made, core.check(made, x=poor), seconds=600)
    assert proof.status in ("bounded", "unavailable")
    assert proof.bound is None or proof.bound <= core.check(made, x=good).objective
    assert "range of x" in proof.reason


def test_a_plain_pole_is_no_blind_spot():
    variables = dict.fromkeys("xyzuvwabcd", (1, 9))
    made = problem(variables, "x + y", ["(z + u + v + w + a + b + c + d)/(x - y)^2 <= 50"])
    assert not first_answer(made, dict.fromkeys(variables, 5) | {"x": 9}).too_wide


def test_clearing_the_tree_announces_no_bound():
    made = problem({"x": (0, 10), "y": (0, 10)}, "1e7 + 900*sin(3*x)*cos(2*y) + 50*x", ["x*y >= 3"])
    answer = first_answer(made, {"x": 10, "y": 10})
    gc.collect()  # frees SCIP's model
    assert answer.bound <= core.check(made, x=np.pi / 6, y=2.5 * np.pi).objective


def test_presolving_does_not_push_a_curve_fit_into_a_corner():
    made = problem({"a": (0, 9), "b": (0.1, 4)}, "sum((a*exp(-b*i/10) - 3*exp(-0.13*i))^2,i,1,12)")
    assert first_answer(made, {"a": 0, "b": 0.1}).bound <= 0


def test_a_rate_that_is_tiny_everywhere_is_scaled_to_its_own_size(scip_alone):
    made = problem(
        {"T": (500, 1300), "s": (10, 400)},
        maximize="s*(1 - 300/T)",
        limits=["1e3*s^5*exp(-42000/T) <= 1e-9"],
    )
    assert solved_and_proven(made).status == "optimal"


def test_a_shortened_bound_is_still_a_bound():
    proof = Proof(status="bounded", bound=1.2345678, gap=1e9)
    assert proof.headline(problem(*HILL)) == "No design is below 1.23456."
    assert proof.headline(problem({"x": (0, 1)}, maximize="x")) == "No design is above 1.23457."


def test_rows_are_translated_and_an_empty_cell_is_never_chosen(scip_alone):
    rows = [{"name": "A", "s": 2, "c": 3}, {"name": "B", "s": 5, "c": 4}, {"name": "C", "s": 9}]
    made = problem(
        {"m": {"table": "t"}, "d": (0.1, 9)},
        "m.c*d^2",
        ["10/d^2 <= m.s"],
        tables={"t": {"rows": rows}},
    )
    proof = solved_and_proven(made)
    assert (proof.status, proof.bound) == ("optimal", pytest.approx(8, rel=1e-4))


def test_what_cannot_be_translated_is_named(scip_alone):
    proof = solved_and_proven(problem({"x": (-1, 1), "y": (-1, 1)}, "atan2(x, y) + x^2"))
    assert (proof.status, proof.bound) == ("unavailable", None)
    assert "atan2" in proof.reason


def test_impossible_limits_are_proven_so():
    made = problem({"x": (0, 5), "y": (0, 5)}, "x", ["x*y >= 9", "x + y <= 5"])
    assert solved_and_proven(made).status == "infeasible"


def test_a_design_that_the_run_missed_is_found_before_anything_is_called_impossible():
    made = problem(*HILL)
    proof = prove(made, core.check(made, x=0, y=0))
    assert proof.status == "bounded"
    assert proof.better.objective == pytest.approx(4)


@pytest.mark.parametrize("claim", [inf, 4.1])
def test_a_claim_that_a_known_design_contradicts_is_discarded(monkeypatch, no_portfolio, claim):
    monkeypatch.setattr(prover, "ask_scip", lambda *_: Answer(bound=claim, done=True))
    proof = solved_and_proven(problem(*HILL))
    assert (proof.status, proof.bound) == ("unavailable", None)
    assert "contradicts" in proof.reason


def test_a_crash_of_the_process_is_a_reason_and_no_error(monkeypatch, no_portfolio):
    monkeypatch.setattr(process, "START", "import os; os._exit(134)")
    proof = solved_and_proven(problem(*HILL))
    assert (proof.status, proof.reason) == ("unavailable", "The proof process failed.")


def test_a_stopped_proof_claims_nothing():
    made = problem(*HILL)
    assert prove(made, core.check(made, x=2, y=2), stop=lambda: True).status == "unavailable"


SHAPES = (
    "({} + {})", "({} - {})", "({}*{})", "({}/{})", "abs({})", "({})^2", "({})^3", "sqrt({})",
    "min({}, {})", "max({}, {})", "if({} <= {}, {}, {})", "if({} == {}, {}, {})", "ln({})",
    "if({} > {} or {} < 1, {}, 2)", "floor({})", "ceil({})", "sin({})", "exp({}/5)", "mod({}, 3)",
    "sign({})", "(1e-3*{})", "(500*{})",
)  # fmt: skip


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "a", "b", "c", "0.5", "2", "3"])
    shape = rng.choice(SHAPES)
    return shape.format(
        *(random_formula(rng, rng.randrange(depth)) for _ in range(shape.count("{")))
    )


def status_checked_by_enumeration(seed):
    rng = random.Random(seed)
    variables = {
        "a": {"min": -3, "max": 4, "type": "integer"},
        "b": {"min": -1, "max": 2, "step": 0.25},
        "c": {"values": [0.3, 1, 2.5, 7]},
    }
    sense = rng.choice([1, -1])
    objective = f"{random_formula(rng, 4)} + {random_formula(rng, 3)} + b/7"
    limits = [f"{random_formula(rng, 3)} <= {random_formula(rng, 2)} + c" for _ in range(2)]
    made = problem(variables, limits=limits, **{"minimize" if sense > 0 else "maximize": objective})
    choices = [[v.choice(index) for index in range(v.count)] for v in made.variables]
    designs = compile_model(made).designs(
        [dict(zip("abc", p, strict=True)) for p in product(*choices)]
    )
    feasible = sorted((d for d in designs if d.feasible), key=lambda d: sense * d.objective)
    start = rng.choice(
        [feasible[0], rng.choice(feasible), rng.choice(designs)] if feasible else designs
    )

    if seed % 2 and feasible:  # with b continuous, the optimum can only be better
        a, b, c = made.variables
        made = replace(made, variables=(a, replace(b, kind="continuous"), c))
    proof = prove(made, start, seconds=600)
    if not seed % 2:  # a continuous b may run into a pole, where SCIP cannot follow
        assert "contradicts" not in proof.reason, seed
    if feasible:
        assert proof.status != "infeasible", seed
        assert proof.bound is None or sense * proof.bound <= sense * feasible[0].objective, seed
    else:
        assert proof.bound is None, seed
    return proof.status


def test_no_bound_lies_beyond_the_optimum_that_enumeration_gives(scip_alone):
    statuses = [status_checked_by_enumeration(seed) for seed in range(60)]
    # A proof that declines claims nothing, so most of them must answer.
    assert statuses.count("bounded") + statuses.count("optimal") >= 36
    assert "infeasible" in statuses
