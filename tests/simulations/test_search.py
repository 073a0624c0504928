"""The search around outside programs. Optima are worked out by hand beside each design."""

import json
import pickle
import sys
from dataclasses import replace

import numpy as np
import pytest

from core.base.errors import InputError
from core.blocks.simulations.session import Session
from core.blocks.simulations.surrogate import fit_surrogate
from core.compile.model import compile_model
from core.designfile.reading import read_design_file
from core.search.algorithms import ALGORITHMS
from core.search.run import run
from core.search.settings import Settings, default_runs
from core.tape.blocks import Context
from tests.benchmarks.simulations import InProcess

SIDES = "b = { min = 1, max = 20 }\nh = { min = 1, max = 40 }"
# The least b*h with 6000/(b*h^2) <= 12 and h <= 4*b has b*h^2 = 500 and h = 4*b.
LIMITS = 'strong = "p.y <= 12"\nstable = "h <= 4*b"'
LEAST_AREA = 4 * (500 / 16) ** (2 / 3)
SCRIPT = """import json, sys, time
globals().update(json.load(open("inputs.json")))
{}
json.dump({{"y": y}}, open("outputs.json", "w"))
"""


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TRUNNION_CONFIG", str(tmp_path / "config"))


def simulation(name, script, inputs, outputs="y = {}"):
    return (
        f"[simulations.{name}]\ncommand = {json.dumps([sys.executable, '-S', script])}\n"
        f'files = ["{script}"]\n[simulations.{name}.inputs]\n{inputs}\n'
        f"[simulations.{name}.outputs]\n{outputs}\n"
    )


@pytest.fixture
def design(tmp_path):
    def write(
        variables=SIDES,
        cost="b*h",
        limits=LIMITS,
        body="y = 6000 / (b * h * h)",
        inputs='b = "b"\nh = "h"',
        outputs="y = {}",
        rest="",
    ):
        (tmp_path / "p.py").write_text(SCRIPT.format(body))
        (tmp_path / "design.toml").write_text(
            f'[variables]\n{variables}\n[minimize]\ncost = "{cost}"\n[constraints]\n{limits}\n'
            f"{simulation('p', 'p.py', inputs, outputs)}{rest}"
        )
        return read_design_file(tmp_path / "design.toml")

    return write


def solve(problem, workers=1, stop=None, on_snapshot=None, **settings):
    with Session(problem, allow_run=True, workers=workers) as session:
        return run(problem, Settings(**settings), stop=stop, on_snapshot=on_snapshot), session


def solve_with(function, problem, workers=1, **settings):
    """With a function in the program's place, which is quicker."""
    with InProcess(problem, lambda x: np.atleast_1d(function(*x)), workers=workers) as session:
        return run(problem, Settings(**settings)), session


def stress(b, h):
    return 6000 / (b * h * h)


def wavy(b, h):
    """No power law, but the same as `stress` along h = 4*b."""
    return stress(b, h) + 0.5 * np.sin(h / b - 4) ** 2


def test_without_a_session_it_refuses(design):
    with pytest.raises(InputError, match="--allow-run"):
        run(design(), Settings())


def test_the_answer_was_run_and_no_run_breaks_a_cheap_limit(design):
    snapshots = []
    result, session = solve(problem := design(), on_snapshot=snapshots.append, polish=True)
    assert result.feasible
    assert result.objective == pytest.approx(LEAST_AREA, rel=1e-3)
    assert (result.stopped_by, result.proven) == ("converged", False)
    assert dict(result.variables) in [dict(each.inputs) for each in session.runs]
    assert all(each.inputs["h"] <= 4 * each.inputs["b"] for each in session.runs)
    assert result.as_json()["simulations"] == {"runs": len(session.runs), "reused": 0, "failed": 0}
    assert len(session.runs) < default_runs(problem) / 2
    progress = [snapshot.progress for snapshot in snapshots]
    assert progress == sorted(progress)
    assert progress[-1] == pytest.approx(len(session.runs) / default_runs(problem))
    assert any("not polished" in warning for warning in result.warnings)


def test_few_runs_go_to_designs_that_cost_more_than_a_feasible_one(design):
    _, session = solve_with(wavy, design())
    least, dearer = np.inf, 0
    for number, ((b, h), (y,)) in enumerate(session.known.items()):
        dearer += number >= 4 and b * h > least
        least = min(least, b * h if y <= 12 else np.inf)
    assert dearer <= 3


def test_a_finished_search_stays_finished_and_a_changed_one_goes_on(design):
    inputs = 'b = "b"\nh = "h"\narea = "b*h/7"'
    first, _ = solve(design(inputs=inputs))
    again, _ = solve(design(inputs=inputs), seed=2)
    assert again.simulations == (0, first.simulations.runs, 0)
    assert again.objective == first.objective
    changed, _ = solve(design(inputs=inputs, limits=LIMITS.replace("12", "6")))
    assert changed.objective == pytest.approx(LEAST_AREA * 2 ** (2 / 3), rel=1e-3)
    assert changed.simulations.reused == first.simulations.runs
    assert changed.simulations.runs < first.simulations.runs


def test_it_resumes_where_the_runs_were_spent(design):
    part, _ = solve(design(), simulations=3)
    assert (part.stopped_by, part.simulations) == ("evaluations", (3, 0, 0))
    rest, _ = solve(design(), simulations=5, workers=2)
    assert rest.simulations == (5, 3, 0)
    assert rest.objective == pytest.approx(LEAST_AREA, rel=1e-2)


@pytest.mark.parametrize(("ending", "reason"), [({"time": 0.3}, "time"), ({}, "user")])
def test_time_and_stop_end_a_run_that_is_under_way(design, ending, reason):
    asked = iter(range(5))
    stop = None if ending else lambda: next(asked, None) is None
    result, session = solve(design(body="time.sleep(600)"), stop=stop, **ending)
    assert (result.stopped_by, result.feasible) == (reason, False)
    assert [each.state for each in session.runs] == ["stopped"]


def test_it_stops_at_a_target(design):
    result, session = solve_with(stress, design(), target=1.5 * LEAST_AREA)
    assert result.stopped_by == "target"
    assert tuple(result.variables.values()) == list(session.known)[-1]


def test_cheap_limits_that_nothing_meets_cost_no_run(design):
    result, _ = solve(design(limits=f'{LIMITS}\nroom = "b + h <= 1"'))
    assert not result.feasible
    assert result.simulations.runs == 0
    assert "room" in result.verdict


def test_a_limit_that_no_run_meets_is_given_up(design):
    problem = design(limits='strong = "p.y <= 0.01"')
    result, _ = solve_with(stress, problem)
    assert (result.feasible, result.stopped_by) == (False, "converged")
    assert result.variables == {"b": 20, "h": 40}


def test_a_program_that_always_fails_says_why(design):
    with pytest.raises(InputError, match="no licence"):
        solve(design(body="sys.exit('no licence')"))


@pytest.mark.parametrize("limit", ["p.y == 12", "p.y - 12 == 0"])
def test_an_equality_on_an_output(design, limit):
    result, _ = solve_with(wavy, design(limits=f'exact = "{limit}"\nstable = "h == 4*b"'))
    assert result.feasible
    assert result.objective == pytest.approx(LEAST_AREA, rel=1e-6)


def test_whole_stock_and_table_variables_are_solved_and_recalled(design):
    rows = '[{ name = "a", k = 1, price = 1 }, { name = "b", k = 3, price = 2 }, '
    rows += '{ name = "c", k = 4, price = 5 }]'
    problem = design(
        variables='b = { min = 1, max = 20, type = "integer" }\n'
        'h = { values = [2, 3, 5, 8, 12, 20, 30] }\ngrade = { table = "grades" }',
        cost="b*h*grade.price",
        inputs='b = "b"\nh = "h"\nk = "grade.k"',
        body="y = 6000 / (b * h * h * k)",
        rest=f"[tables.grades]\nrows = {rows}",
    )
    least = min(
        b * h * price
        for b in range(1, 21)
        for h in (2, 3, 5, 8, 12, 20, 30)
        for k, price in ((1, 1), (3, 2), (4, 5))
        if h <= 4 * b and stress(b, h) / k <= 12
    )
    (result, _), (again, _) = solve(problem), solve(problem)
    assert result.objective == again.objective == least
    assert again.simulations == (0, result.simulations.runs, 0)


def test_open_ranges_are_followed_far_from_the_typed_design(design):
    variables = "b = { min = 0, value = 1 }\nh = { min = 0.1, value = 2 }"
    result, _ = solve_with(lambda b, h: 1e6 * stress(b, h), design(variables))
    assert result.objective == pytest.approx(1e4 * LEAST_AREA, rel=1e-2)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_noise_and_chance_failures(design, seed):
    rng = np.random.default_rng(seed)

    def program(b, h):
        return np.nan if rng.random() < 1 / 6 else wavy(b, h) * rng.normal(1, 0.003)

    result, _ = solve_with(program, design(), seed=seed)
    assert result.feasible
    assert result.objective == pytest.approx(LEAST_AREA, rel=1e-2)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_best_design_may_lie_on_the_edge_of_a_region_that_fails(design, seed):
    result, _ = solve_with(lambda b, h: stress(b, h) if h < 2 * b else np.nan, design(), seed=seed)
    assert result.objective == pytest.approx(2 * (500 / 4) ** (2 / 3), rel=2e-2)


@pytest.mark.parametrize("cost", ["b*h", "b*h + p.y"])
@pytest.mark.parametrize("runs", [None, 24])
def test_four_workers_need_far_fewer_rounds(design, cost, runs):
    one, alone = solve_with(wavy, design(cost=cost), simulations=runs)
    four, together = solve_with(wavy, design(cost=cost), workers=4, simulations=runs)
    assert four.objective == pytest.approx(one.objective, rel=1e-2)
    assert alone.rounds >= 2.8 * together.rounds


def test_a_list_of_hundreds_of_outputs(design):
    places = np.linspace(0, 1, 301)
    rows = ", ".join(f'{{ name = "s{i}", at = {i} }}' for i in range(301))
    problem = design(
        limits=LIMITS.replace("p.y", "max(p.y)"),
        outputs='y = { each = "spots" }',
        rest=f"[tables.spots]\nrows = [{rows}]",
    )
    result, _ = solve_with(
        lambda b, h: stress(b, h) * (1 - (places - b / h) ** 2 / 900), problem, simulations=15
    )
    assert result.objective == pytest.approx(LEAST_AREA, rel=1e-2)


def test_one_program_feeds_another(design, tmp_path):
    (tmp_path / "q.py").write_text(SCRIPT.format("y = 6000 / (modulus * b)"))
    problem = design(
        limits=LIMITS.replace("p.y", "q.y"),
        inputs='h = "h"',
        body="y = h * h",
        rest=simulation("q", "q.py", 'modulus = "p.y"\nb = "b"'),
    )
    (result, _), (again, _) = solve(problem, workers=2), solve(problem)
    assert result.objective == again.objective == pytest.approx(LEAST_AREA, rel=1e-2)
    assert again.simulations.runs == 0


def test_a_variable_that_no_program_reads_moves_without_runs(design):
    variables = f"{SIDES}\nc = {{ min = 0, max = 5 }}"
    first, _ = solve(design(variables, cost="b*h + (c - 1)^2"))
    moved, _ = solve(design(variables, cost="b*h + (c - 4)^2"), target=1.001 * LEAST_AREA)
    assert (moved.stopped_by, moved.simulations.runs) == ("target", 0)
    assert first.variables["c"] == pytest.approx(1, abs=0.1)
    assert moved.variables["c"] == pytest.approx(4, abs=0.1)
    assert moved.objective == pytest.approx(LEAST_AREA, rel=1e-3)


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "auto"])
def test_other_algorithms_keep_to_the_runs_and_the_cheap_limits(design, algorithm):
    result, session = solve_with(stress, design(), workers=3, algorithm=algorithm, simulations=40)
    assert (result.stopped_by, len(session.known)) == ("evaluations", 40)
    assert all(h <= 4 * b * (1 + 1e-9) for b, h in session.known)
    assert result.objective == pytest.approx(
        min(b * h for b, h in session.known if stress(b, h) <= 12)
    )


def test_a_model_of_the_runs_has_their_slopes_and_knows_its_error(design):
    problem = design()
    simulator = compile_model(problem).simulations["p"].simulator
    solve(problem, simulations=2)
    with pytest.raises(InputError, match="at least 4 finished runs"):
        fit_surrogate(simulator)
    solve(problem, simulations=4)
    model = pickle.loads(pickle.dumps(fit_surrogate(simulator)))
    at = np.array([[5.0, 10.0]])
    results = model.evaluate(at, Context())
    assert results[0, 0] == pytest.approx(12)
    assert model.jacobian(at, results, Context())[0, 0] == pytest.approx([-12 / 5, -24 / 10])
    assert (model.runs, model.error[0] < 1e-6) == (6, True)
    (entry,) = problem.blocks
    estimate = run(replace(problem, blocks=(replace(entry, block=model),)), Settings())
    assert estimate.objective == pytest.approx(LEAST_AREA, rel=1e-5)
