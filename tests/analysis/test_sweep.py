import numpy as np
import pytest

import core
from core.analysis.sweep import sweep, sweep_values, swept_entry
from core.present.explorations import write_sweep
from tests.support import problem, refusal


def swept(made, name, *ends, **more):
    return sweep(made, name, sweep_values(swept_entry(made, name), *ends), **more)


def test_the_welded_beam_over_three_loads():
    found = swept(core.load("welded-beam"), "P", 4000, "8 kip", 3)
    assert [step.value for step in found.steps] == [4000, 6000, 8000]
    assert [step.design.objective for step in found.steps] == pytest.approx(
        [1.272094, 1.724852, 2.168765], abs=1e-6
    )


@pytest.mark.parametrize("ends", [(-1, 1), (1, -1)])
def test_a_neighbour_does_not_hold_a_step_in_the_wrong_valley(ends):
    made = problem({"x": (-2, 2)}, "(x^2 - 1)^2 + a*x", parameters={"a": 0})
    x = np.linspace(-2, 2, 400_001)
    for step in swept(made, "a", *ends, 10).steps:
        assert step.design.objective == pytest.approx(((x**2 - 1) ** 2 + step.value * x).min())


def test_changes_of_limit_and_size_and_the_end_of_feasibility_are_marked():
    made = problem(
        {"x": (0, 9), "n": {"values": [2, 4]}},
        "x + n",
        {"load": "x >= F", "least": "x >= 1", "seat": "n >= F"},
        parameters={"F": 1},
    )
    found = swept(made, "F", 0.5, 4.5, 5)
    assert [(change.index, change.words) for change in found.changes] == [
        (1, "load starts to bind; least ceases to bind"),
        (2, "n becomes 4"),
        (4, "feasible designs end"),
    ]
    assert [design["feasible"] for design in found.as_json()["designs"]] == [True] * 4 + [False]


def test_a_discrete_variable_is_swept_over_its_own_sizes():
    made = problem({"x": (0, 9), "n": {"values": [2, 4, 5]}}, "x", ["x*n >= 10"])
    steps = swept(made, "n").steps
    assert {s.value: s.design.objective for s in steps} == pytest.approx({2: 5, 4: 2.5, 5: 2})


def test_stopping_keeps_the_steps_that_are_done():
    seen = []
    found = swept(
        core.load("welded-beam"),
        "P",
        stop=lambda: len(seen) == 2,
        on_progress=lambda *given: seen.append(given),
    )
    assert (len(found.steps), found.complete) == (2, False)


def test_bad_requests_name_their_cause():
    made = core.load("welded-beam")
    assert "tau_max" in str(refusal(swept, made, "tau_mx"))
    assert "steps" in str(refusal(swept, made, "P", 1, 2, 1))
    assert "above its maximum" in str(refusal(swept, made, "h", 1, 3))


def test_a_step_whose_objective_falls_without_end_has_no_best_design(tmp_path):
    made = problem({"x": {"min": 1}}, "a*x", parameters={"a": 1})
    found = sweep(made, "a", [2, -1, 3])
    assert [step.has_best for step in found.steps] == [True, False, True]
    assert [found.steps[i].design.objective for i in (0, 2)] == pytest.approx([2, 3])
    assert found.headline.startswith("Unbounded at 1 of 3 steps")
    assert found.sentences[0] == "From a = 2 to -1: the objective becomes unbounded."
    assert ["unbounded" in each for each in found.as_json()["designs"]] == [False, True, False]
    write_sweep(path := tmp_path / "sweep.csv", found)
    line = path.read_text(encoding="utf-8").splitlines()[2]
    assert ",,," in line and "unbounded: " in line
