"""Explaining, proving, rounding, sweeping and scattering a structure, against hand calculations.

Two bars of 5 m rise 3 m to a node with 60 kN on it, so each carries 50 kN. At 100 MPa that takes
500 mm², and both weigh 40 kg. The node then sinks by 100 MPa × 5 m / (200 GPa × 0.6) = 25/6 mm.
"""

from math import pi

import numpy as np
import pytest

import core
from core.analysis.alternatives.finding import find_alternatives
from core.analysis.explanation import explain
from core.analysis.proof import prover
from core.analysis.rounding import Precision, round_design
from core.analysis.space import slices
from core.analysis.space.chart import chart_of
from core.analysis.space.slices import Slice
from core.analysis.sweep import sweep
from core.analysis.tolerance.assessment import assess
from core.analysis.tolerance.robust import find_robust
from core.analysis.tolerance.scatter import with_tolerances
from core.analysis.tradeoff.front import find_front
from core.search.run import run
from core.search.settings import Settings

FREE = 'min = 100, max = 2000, unit = "mm^2"'
STOCK = 'values = [300, 450, 520, 700], unit = "mm^2"'
TWO_BARS = """
format = 1
[variables]
a_1 = {{ {first} }}
a_2 = {{ {second} }}
[parameters]
F = "60 kN"
S = "100 MPa"
E = "200 GPa"
[structure]
type = "truss"
E = "E"
density = "8000[kg/m^3]"
[structure.nodes]
A = [0, 0]
B = ["8[m]", 0]
C = ["4[m]", "3[m]"]
[structure.supports]
A = "pinned"
B = "pinned"
[structure.members]
AC = {{ nodes = ["A", "C"], area = "a_1" }}
BC = {{ nodes = ["B", "C"], area = "a_2" }}
[structure.loads.snow]
nodes = {{ C = {{ y = "-F" }} }}
[structure.loads.ice]
nodes = {{ C = {{ y = "-F*{ice}" }} }}
[minimize]
mass = {{ formula = "structure.mass", unit = "kg" }}
{objective}
[constraints]
strength = "abs(members.stress) <= S"
sway = "abs(nodes.ux) <= 50[mm]"
{limit}
"""
TWO_SPRINGS = """
format = 1
[variables]
a_1 = { min = 10, max = 2000, unit = "mm^2" }
a_2 = { min = 10, max = 2000, unit = "mm^2" }
[parameters]
f = "50 Hz"
[structure]
type = "truss"
E = "200[GPa]"
density = "1e-6[kg/m^3]"
[structure.nodes]
A = ["1[m]", 0]
B = [0, "2[m]"]
C = [0, 0]
[structure.supports]
A = "pinned"
B = "pinned"
[structure.members]
AC = { nodes = ["A", "C"], area = "a_1" }
BC = { nodes = ["B", "C"], area = "a_2" }
[structure.masses]
C = "200[kg]"
[minimize]
volume = { formula = "sum(members.area*members.length)", unit = "m^3" }
[constraints]
tone = "structure.frequency[1] >= f"
"""


@pytest.fixture
def loaded(tmp_path):
    def load(text):
        (path := tmp_path / "truss.toml").write_text(text, encoding="utf-8")
        return core.load(path)

    return load


@pytest.fixture
def truss(loaded):
    def make(first=FREE, second=FREE, ice=0.5, objective="", limit=""):
        parts = {"ice": ice, "objective": objective, "limit": limit}
        return loaded(TWO_BARS.format(first=first, second=second, **parts))

    return make


def at(problem, first=500, second=500):
    return core.check(problem, {"a_1": first, "a_2": second})


@pytest.mark.parametrize("ice", [0.5, 1])
def test_prices_with_a_sway_of_zero_and_with_equal_load_cases(truss, ice):
    problem = truss(ice=ice)
    found = explain(problem, at(problem))
    assert found.prices.sensitivities == pytest.approx({"F": 1, "S": -1, "E": 0}, abs=1e-6)
    assert found.sentences[0].endswith("raising its right side by 10 MPa would save about 4 kg.")
    assert (found.prices.limits["strength.AC.snow"] is None) == (ice == 1)


def test_at_a_corner_a_list_has_the_price_of_easing_it(truss):
    problem = truss(first='min = 500, max = 2000, unit = "mm^2"')
    found = explain(problem, at(problem))
    assert found.sentences[0].endswith("by 10 MPa would save about 2 kg.")  # only BC can shrink
    assert found.prices.sensitivities["S"] is None


def test_two_equal_frequencies_have_a_price(loaded):
    """Each bar needs a stiffness of m ω², so the volume is m ω² (1² + 2²) m² / E."""
    problem, area = loaded(TWO_SPRINGS), 200 * (2 * pi * 50) ** 2 / 200e9
    prices = explain(problem, at(problem, 1.000001e6 * area, 2.000002e6 * area)).prices
    assert prices.sensitivities["f"] == pytest.approx(2, rel=1e-3)
    assert prices.limits["tone"] == pytest.approx(2 * 5 * area / 50, rel=1e-3)


def test_a_conflict_and_what_resolves_it(truss):
    problem = truss(limit='light = "structure.mass <= 32[kg]"')
    conflict = explain(problem, at(problem, 400, 400)).conflict
    assert {name.partition(".")[0] for name in conflict.limits} == {"strength", "light"}
    changes = {way.key[1]: way.change for way in conflict.relaxations}
    assert changes == pytest.approx({"strength": 25, "light": 8}, rel=0.01)


def test_only_a_catalogue_is_proven(truss):
    problem = truss()
    proof = prover.prove(problem, at(problem))
    assert (proof.status, proof.bound) == ("unavailable", None)
    assert "must try every design" in proof.reason
    problem = truss(STOCK, STOCK)
    proof = prover.prove(problem, at(problem, 520, 520))
    assert (proof.status, proof.bound) == ("optimal", pytest.approx(41.6))


@pytest.mark.parametrize(("given", "status"), [(520, "optimal"), (700, "bounded")])
def test_a_larger_catalogue_is_proven_by_its_lighter_designs(truss, monkeypatch, given, status):
    monkeypatch.setattr(prover, "_ENUMERATION_WORK", 0)
    problem = truss(STOCK, STOCK)
    proof = prover.prove(problem, at(problem, given, 520))
    assert (proof.status, proof.bound) == (status, pytest.approx(41.6))
    assert (proof.better is None) == (status == "optimal")


def test_too_large_a_catalogue_is_refused(truss):
    fine = 'min = 100, max = 2000, step = 0.01, unit = "mm^2"'
    problem = truss(fine, fine)
    proof = prover.prove(problem, at(problem))
    assert proof.status == "unavailable"
    assert "too many" in proof.reason


def test_sweep_and_rounding(truss):
    problem = truss()
    steps = sweep(problem, "F", [30, 90]).steps
    assert [step.design.objective for step in steps] == pytest.approx([20, 60])
    rounded = round_design(problem, at(problem), Precision(steps={"a_1": 120, "a_2": 70}))
    assert rounded.printed == {"a_1": "600", "a_2": "560"}


def test_the_next_best_stock_sizes(truss):
    found = find_alternatives(run(truss(STOCK, STOCK), Settings()))
    assert [design.objective for design in found.designs] == pytest.approx([41.6, 48.8, 48.8, 56])


def test_mass_against_sag(truss):
    problem = truss(objective='sag = { formula = "max(abs(nodes.uy))", unit = "mm" }')
    designs = find_front(problem, 4).designs
    assert [designs[0].objective, designs[-1].objective] == pytest.approx([40, 160], rel=1e-3)
    for design in designs:
        assert design.objectives["mass"] * design.objectives["sag"] == pytest.approx(500 / 3, 1e-3)


def test_yield_worst_case_and_robust_design(truss):
    problem = with_tolerances(truss(), {"F": "10%"}, "uniform")
    found = assess(problem, at(problem, 525, 600), 4000)
    assert found.share == pytest.approx(0.75, abs=0.025)  # it holds up to 63 kN, of 54 to 66
    problem = with_tolerances(problem, {"a_1": "4%", "a_2": "4%"}, "uniform")
    risk = assess(problem, at(problem, 525, 600), 100).risks["strength.AC.snow"]
    assert risk.worst.utilisation == pytest.approx(550 / 504)
    assert risk.shares["F"] == pytest.approx(100 / 116, abs=0.01)
    assert find_robust(problem).design.objective == pytest.approx(40 * 1.1 / 0.96, rel=1e-5)


def test_the_design_space_has_a_line_where_each_bar_yields(truss):
    cut = Slice(truss(), ["a_1", "a_2"], {"a_1": 500, "a_2": 500})
    chart = chart_of(cut, cut.extent)
    lines = {edge.name: np.vstack(edge.lines) for edge in chart.boundaries}
    assert lines["strength.AC.snow"][:, 0] == pytest.approx(500, abs=1)
    assert lines["strength.BC.ice"][:, 1] == pytest.approx(250, abs=1)


@pytest.mark.parametrize(("work", "remarked"), [(1, True), (1e12, False)])
def test_a_grid_that_skips_sizes_says_so(truss, monkeypatch, work, remarked):
    monkeypatch.setattr(slices, "_MOST_WORK", work)
    sizes = 'min = 100, max = 2000, step = 100, unit = "mm^2"'
    cut = Slice(truss(sizes, sizes), ["a_1", "a_2"], {"a_1": 500, "a_2": 500})
    assert ("Only some of the sizes" in chart_of(cut, cut.extent).remark) == remarked


@pytest.mark.parametrize("asked", [0, 5])
def test_stop_ends_each_analysis_without_an_error(truss, asked):
    def stop():
        answers = iter([False] * asked)
        return lambda: next(answers, True)

    problem = with_tolerances(truss(), {"F": "10%"})
    design, tight = at(problem), truss(limit='light = "structure.mass <= 32[kg]"')
    assert not explain(tight, at(tight), stop=stop()).conflict.complete
    assert explain(problem, design, stop=stop()).sentences
    assert not sweep(problem, "F", [30, 60, 90], stop=stop()).complete
    assert not assess(problem, design, 10**7, stop=stop()).complete
    assert not find_robust(problem, 0.9, stop=stop()).complete
    assert round_design(problem, design, Precision(figures=2), stop=stop()).sentence
