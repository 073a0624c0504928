"""The shipped simulations and the manual's, each against another method."""

import re
import runpy
import shutil
from math import pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp
from scipy.optimize import minimize

import core
from core.designfile.library import FOLDER
from core.scripting.simulating import outputs_of

EXAMPLES = FOLDER / "examples"
FIN = {"r_0": 0.025, "T_base": 600, "T_air": 300, "h": 25, "k": 45, "emissivity": 0.8}
needs_calculix = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRUNNION_CONFIG", str(tmp_path / "config"))


def by_collocation(length, t_base, t_tip):
    """The fin's heat and its rim's temperature, from its differential equation. Sizes are in mm."""
    length, t_base, t_tip = length / 1e3, t_base / 1e3, t_tip / 1e3
    slope = (t_tip - t_base) / length

    def flux(temperature):
        return 25 * (temperature - 300) + 0.8 * 5.670374419e-8 * (temperature**4 - 300**4)

    def slopes(x, state):
        (temperature, heat), girth = state, 2 * pi * (0.025 + x)
        lost = 2 * girth * sqrt(1 + slope**2 / 4) * flux(temperature)
        return [-heat / (45 * girth * (t_base + slope * x)), -lost]

    def ends(base, rim):
        return [base[0] - 600, rim[1] - 2 * pi * (0.025 + length) * t_tip * flux(rim[0])]

    x = np.linspace(0, length, 30)
    found = solve_bvp(slopes, ends, x, [500 + 0 * x, 50 + 0 * x], tol=1e-6)
    return found.y[1, 0], found.y[0, -1]


def test_the_fin_s_script_agrees_with_collocation():
    solve_fin = runpy.run_path(str(EXAMPLES / "fin.py"))["solve_fin"]
    found = solve_fin({**FIN, "L": 0.04, "t_base": 0.003, "t_tip": 0.001})
    assert (found["Q"], found["T_rim"]) == pytest.approx(by_collocation(40, 3, 1), rel=1e-4)


def test_the_fin_is_solved_and_nothing_is_written_into_the_package():
    def mass(sizes):
        length, base, tip = sizes
        ring = quad(lambda x: 2 * pi * (25 + x) * (base + (tip - base) * x / length), 0, length)
        return 7.85e-3 * ring[0]

    def margins(sizes):
        heat, rim = by_collocation(*sizes)
        return [heat - 100, 400 - rim]

    limits, ranges = {"type": "ineq", "fun": margins}, [(10, 80), (0.5, 6), (0.3, 3)]
    best = minimize(mass, [40, 2, 1], bounds=ranges, constraints=limits, options={"eps": 1e-4})
    before = set(EXAMPLES.iterdir())
    result = core.solve(EXAMPLES / "fin.toml", allow_run=True, simulations=25)
    assert result.feasible and not result.proven
    assert result.objective == pytest.approx(best.fun, rel=0.01)
    assert set(EXAMPLES.iterdir()) == before


@needs_calculix
def test_the_bracket_agrees_with_beam_theory():
    problem = core.load(EXAMPLES / "bracket.toml")
    design = core.check(problem, t_root=3, t_middle=3, t_tip=3, t_web=2, allow_run=True)
    found = {name: values for name, (_, values) in outputs_of(problem, design).items()}
    assert design.objective == pytest.approx(7.85e-6 * (2 * 50 * 300 * 3 + 300 * 60 * 2))

    # In mm, N and t. The bracket's own mass is taken as spread evenly.
    motor, own = 12e-3, design.objective / 1e3
    for x, stress in zip((40, 107, 207), found["fea.sigma"], strict=False):
        depth, arm = 80 - 40 * x / 300, 300 - x
        moment = 300e3 * (motor * arm + own * arm**2 / 600)
        assert stress == pytest.approx(moment / (50 * 3 * depth + 2 * depth**2 / 6), rel=0.1)

    # The first mode is sideways, and the flanges carry it.
    stiffness = 3 * 210e3 * (2 * 3 * 50**3 / 12) / 300**3
    frequency = sqrt(stiffness / (motor + 0.24 * own)) / (2 * pi)
    assert found["fea.f_1"] == [pytest.approx(frequency, rel=0.05)]


@needs_calculix
def test_the_bracket_is_solved_up_to_both_of_its_limits():
    result = core.solve(EXAMPLES / "bracket.toml", allow_run=True, simulations=15)
    stresses = [value for name, value in result.design.formulas.items() if "stress" in name]
    assert result.feasible and 77 < max(stresses) <= 80.001
    assert 52 <= result.design.constraints["resonance"].left < 53


def test_the_manual_s_example():
    page = (FOLDER.parent / "docs/simulations.md").read_text(encoding="utf-8")
    for language, file in (("python", "beam.py"), ("toml", "beam.toml")):
        Path(file).write_text(re.search(f"(?s)```{language}\n(.*?)```", page)[1])
    # The stress governs, at h = 4 b.
    width = (6 * 2000 * 500 / (16 * 120)) ** (1 / 3)
    result = core.solve("beam.toml", allow_run=True, simulations=12)
    assert result.objective == pytest.approx(4 * width**2, rel=0.01)
    assert f"area of {4 * width**2:.0f} mm²" in page
