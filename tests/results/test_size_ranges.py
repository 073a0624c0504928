from pathlib import Path

import pytest

import core
from core.analysis import size_ranges
from core.analysis.explanation import explain
from tests.support import problem

HERE = Path(__file__).parent
BOLTS = {"n": {"min": 1, "max": 9, "type": "integer"}}


def explained(made):
    return explain(made, core.solve(made).design)


def ends(found, name):
    span = found.sizes.ranges[name]
    return span.low, span.high


def test_one_per_cent_more_load_takes_a_heavier_spring():
    spring = core.load(HERE / "spring.toml")
    best = core.solve(spring)
    trial = size_ranges._Trial(spring, best.design, spring.parameters[1], lambda: False, [], None)
    assert size_ranges.change_per_cent(best.design, trial.step()) == pytest.approx(14.9, abs=0.05)
    span = trial.size_range()
    for value, same in ((span.low, True), (span.low - 0.05, False), (span.high + 0.01, False)):
        assert (
            core.solve(core.load(spring, set={"F2": value})).variables == best.variables
        ) == same


def test_the_ranges_of_a_beam_are_those_of_trying_every_section():
    beam = core.load(HERE / "beam.toml")

    def lightest(name, value):
        changed = core.load(beam, set={name: value})
        designs = [core.check(changed, s=row) for row in beam.variables[0].rows]
        return min((d for d in designs if d.feasible), key=lambda d: d.objective).variables

    found, best = explained(beam), lightest("L", 6)
    assert len(found.sizes.ranges) == 11  # P1 is 0
    for name, span in found.sizes.ranges.items():
        value = span.parameter.value
        for end, reach in ((span.low, 0.5), (span.high, 1.5)):
            assert lightest(name, end or reach * value) == best
            assert end is None or lightest(name, value + 1.01 * (end - value)) != best


def test_a_count_holds_between_its_steps():
    found = explained(problem(BOLTS, "n", ["5*n >= F"], parameters={"F": 19.9}))
    assert found.prices.sensitivities == {"F": pytest.approx(25)}
    assert ends(found, "F") == pytest.approx((15, 20), abs=0.01)
    assert "With 1% more of F, other sizes are best." in found.sentences
    assert found.as_json()["size_ranges"]["F"]["high"] == pytest.approx(20, abs=1e-3)


def test_sizes_that_trade_against_a_continuous_variable():
    # x = F/n, so the cost is n + F/n: n = 3 is best from F = 2*3 to 3*4.
    made = problem({**BOLTS, "x": (0.1, 50)}, "n + x", ["n*x >= F"], parameters={"F": 10})
    found = explained(made)
    assert ends(found, "F") == pytest.approx((6, 12), abs=0.01)
    assert found.prices.sensitivities["F"] == pytest.approx(10 / 19)


def test_a_negative_parameter_and_one_that_leaves_no_design():
    made = problem(BOLTS, "n", ["5*n >= -F"], parameters={"F": -44.9})
    found = explained(made)
    assert ends(found, "F") == pytest.approx((-45, -40), abs=0.01)
    assert [(row.change, row.text) for row in found.sensitivity_rows(made)] == [(None, "no design")]


def test_no_slope_stands_in_when_there_is_no_time_to_solve_again(monkeypatch):
    monkeypatch.setattr(size_ranges, "SECONDS", -1)
    found = explained(problem(BOLTS, "n", ["5*n >= F"], parameters={"F": 19.9}))
    assert found.prices.sensitivities == {"F": None}
    assert "There was not time" in found.sentences[-1]
