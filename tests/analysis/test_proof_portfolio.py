"""What is proven beside SCIP, and that a worse design never is."""

from itertools import count
from math import log
from pathlib import Path

import pytest

import core
from core.analysis.proof import bisection, prover
from core.analysis.proof.process import Answer
from core.analysis.proof.prover import prove
from tests.analysis.test_proof import HILL, in_this_process
from tests.support import problem

FURTHER = Path(__file__).parents[1] / "benchmarks" / "proof_problems"


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(prover._Prover, "_challenge", lambda _: None)


@pytest.fixture
def no_scip(monkeypatch, no_search):
    monkeypatch.setattr(prover, "ask_scip", lambda *_: Answer(refusal="No SCIP.", done=True))


def test_each_further_reference_holds_its_limits():
    for path in FURTHER.glob("*.toml"):
        made = core.load(path)
        design = core.check(made, made.reference.point)
        assert design.feasible, path.stem
        assert design.objective == pytest.approx(made.reference.objective), path.stem


@pytest.mark.parametrize(
    ("name", "published", "change"),
    [
        ("transformer", 135.075961, {}),
        ("exchanger-network", 7049.037, {}),
        ("rolling-bearing", 81859.74, {"fi": 0.5151}),
    ],
)
def test_published_optima_are_bounded_without_scip(no_scip, name, published, change):
    made = core.load(FURTHER / f"{name}.toml")
    design = core.check(made, made.reference.point | change)
    assert design.feasible
    proof = prove(made, design, seconds=600)
    assert proof.status == ("bounded" if change else "optimal")
    assert proof.bound == pytest.approx(published, rel=1e-4)
    assert (proof.bound > published) == made.objective.maximize


SHARES = dict.fromkeys("pqrstu", (0, 1))
TOTAL = " + ".join(SHARES)


@pytest.mark.parametrize(
    ("cost", "best"),
    [
        # Equal shares are best: by the means' inequality, and as the greatest entropy.
        ("-6^6*p*q*r*s*t*u", -1),
        (" + ".join(f"{name}*ln({name}/({TOTAL}))" for name in SHARES), -log(6)),
    ],
)
def test_a_rewritten_model_finds_the_best(monkeypatch, no_search, cost, best):
    def only_rewritten(task, *rest):
        return Answer(refusal="No.") if task.named else in_this_process(task, *rest)

    monkeypatch.setattr(prover, "ask_scip", only_rewritten)
    made = problem(SHARES, cost, [f"{TOTAL} == 1"])
    values = dict(zip(SHARES, (0.1, 0.1, 0.2, 0.2, 0.2, 0.2), strict=True))
    proof = prove(made, core.check(made, values), seconds=600)
    assert proof.status == "bounded"
    assert proof.better.objective == pytest.approx(best)
    assert best * (1 + 1e-4) <= proof.bound <= best


def test_a_narrow_valley_elsewhere_is_found_and_not_proven_away(no_scip):
    made = problem({"x": (0, 100)}, "2 + x/100 - 2.5*exp(-(x - 81.3)^2*1e5)")
    proof = prove(made, core.check(made, x=0), seconds=600)
    assert (proof.status, proof.better.objective) == ("bounded", pytest.approx(0.313))
    assert proof.of_better().status == "optimal"


def test_a_fall_within_the_rim_of_a_logarithm_is_not_proven_away(no_scip):
    made = problem({"x": (0, 9)}, "(x - 5)^2/50 + ln(x)/100")
    proof = prove(made, core.check(made, x=4.95), seconds=600)
    assert proof.status != "optimal"
    assert proof.bound is None or proof.bound <= core.check(made, x=1e-100).objective


def test_intervals_that_lose_the_best_design_are_not_believed(monkeypatch, no_scip):
    real = bisection.linear_bound

    def too_high(*args):
        found = real(*args)
        return found._replace(bounds=found.bounds + 1)

    monkeypatch.setattr(bisection, "linear_bound", too_high)
    made = problem(*HILL)
    proof = prove(made, core.check(made, x=2, y=2), seconds=600)
    assert (proof.status, proof.reason) == ("unavailable", "No SCIP.")


def test_stop_ends_the_portfolio(no_scip):
    made, calls = core.load(FURTHER / "hexagon.toml"), count()
    design = core.check(made, made.reference.point)
    proof = prove(made, design, seconds=600, stop=lambda: next(calls) > 15)
    assert (proof.status != "optimal", proof.reason) == (True, "The proof was stopped.")
