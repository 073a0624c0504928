"""The shipped structures, against statics and virtual work. Neither uses a stiffness matrix."""

from itertools import product
from math import pi

import numpy as np
import pytest

import core
from core.designfile.library import FOLDER

G, E, RHO = 9.80665, 210e9, 7850


def example(name):
    return core.load(FOLDER / "examples" / f"{name}.toml")


def columns(problem, table, *factors):
    """For each row, these columns times their factors."""
    own = next(each for each in problem.tables if each.name == table)
    values = [np.array(own.columns[name]) * factor for name, factor in factors]
    return dict(zip(own.rows, np.transpose(values), strict=True))


def equilibrium(points, bars, held):
    """The matrix that gives the loads at the free freedoms from the bars' forces; and lengths."""
    points, matrix = np.array(points, float), np.zeros((len(points), 2, len(bars)))
    lengths = np.array([np.linalg.norm(points[b] - points[a]) for a, b in bars])
    for place, (a, b) in enumerate(bars):
        matrix[b, :, place] = (points[b] - points[a]) / lengths[place]
        matrix[a, :, place] = -matrix[b, :, place]
    return np.delete(matrix.reshape(-1, len(bars)), held, axis=0), lengths


@pytest.mark.parametrize("name", ["ten-bar-truss", "roof-truss", "portal-frame"])
def test_it_is_labelled_and_sourced_and_raises_no_doubt(name):
    problem = example(name)
    assert problem.description and problem.source
    kinds = ("variables", "parameters", "formulas", "objectives", "constraints")
    assert all(entry.label for kind in kinds for entry in getattr(problem, kind))
    assert not problem.doubts


def test_the_ten_bar_truss_reaches_the_published_mass_and_holds_by_the_force_method():
    result = core.solve(example("ten-bar-truss"), seed=1)
    assert result.feasible and result.objective == pytest.approx(5060.85, rel=1e-5)
    areas = np.array(list(result.variables.values()))
    points = 360 * np.array([(2, 1), (2, 0), (1, 1), (1, 0), (0, 1), (0, 0)])
    bars = [(4, 2), (2, 0), (5, 3), (3, 1), (2, 3), (0, 1), (4, 3), (5, 2), (2, 1), (3, 0)]
    matrix, lengths = equilibrium(points, bars, [8, 9, 10, 11])
    # Of all forces in equilibrium, the true ones store the least energy.
    root = np.sqrt(1e4 * areas / lengths)
    forces = root * (np.linalg.pinv(matrix * root) @ [0, 0, 0, -100, 0, 0, 0, -100])
    moves = np.linalg.pinv(matrix.T) @ (forces / root**2)
    assert np.abs(forces / areas).max() == pytest.approx(25, rel=1e-6)
    assert np.abs(moves).max() == pytest.approx(2, rel=1e-6)
    assert 0.1 * areas @ lengths == pytest.approx(result.objective)


def roof(rise, sections):
    """For rows of (rafters, ties, webs), each as (A, I): the mass, and each limit's utilisation."""
    points = [(3 * n, 0) for n in range(7)] + [
        (3 * n, rise * min(n, 6 - n) / 3) for n in range(1, 6)
    ]
    top = [0, 7, 8, 9, 10, 11, 6]
    bars = [(top[n], top[n + 1]) for n in range(6)] + [(n, n + 1) for n in range(6)]
    bars += [(n, n + 6) for n in range(1, 6)] + [(7, 2), (8, 3), (10, 3), (11, 4)]
    matrix, lengths = equilibrium(points, bars, [0, 1, 13])
    unit = np.linalg.inv(matrix) @ np.delete(np.eye(24), [0, 1, 13], axis=0)[:, 1::2]
    area, inertia = np.repeat(sections, [6, 6, 9], axis=1).transpose(2, 0, 1)
    weights = (RHO * G * area * lengths) @ [np.isin(range(12), bar) / 2 for bar in bars]
    on_top = 18e3 * np.isin(range(12), top)
    cases = (1.35 * 0.4 + 1.5 * 0.8, 1.35), (0.4 - 1.5 * 0.7, 1), (0.4 + 0.8, 1)
    forces = np.array([-(q * on_top + factor * weights) @ unit.T for q, factor in cases])
    squash = area * 355e6
    slender = np.sqrt(squash / (pi**2 * E * inertia / lengths**2))
    phi = (1 + 0.21 * (slender - 0.2) + slender**2) / 2
    resistance = squash * np.minimum(1, 1 / (phi + np.sqrt(phi**2 - slender**2)))
    sag = np.abs((forces[2] * lengths / (E * area)) @ unit).max(axis=1)
    used = {
        "tension": (forces / squash).max(axis=(0, 2)),
        "buckling": (-forces / resistance).max(axis=(0, 2)),
        "sag": sag / (18 / 300),
    }
    return RHO * area @ lengths, used


def worst(design, name):
    return max(s.utilisation for key, s in design.constraints.items() if key.startswith(name))


def test_the_roof_truss_is_the_lightest_of_all_by_the_method_of_joints():
    problem = example("roof-truss")
    tubes = columns(problem, "tubes", ("A", 1e-4), ("I_y", 1e-8))
    every = np.array(list(product(tubes.values(), repeat=3)))
    trials = (roof(rise, every) for rise in np.arange(2, 4.1, 0.5))
    best = min(m for mass, used in trials for m in mass[np.max(list(used.values()), axis=0) <= 1])
    design = core.solve(problem, seed=1).design
    assert design.feasible and design.objective == pytest.approx(best)
    rise, *chosen = design.variables.values()
    for name, share in roof(rise, np.array([[tubes[row] for row in chosen]]))[1].items():
        assert worst(design, name) == pytest.approx(share[0])


def portal(column, rafter):
    """For sections as (A, I, W): the mass and the utilisations. The thrust is the redundant."""
    corners = np.array([(0, 0), (0, 4.5), (6, 5.7), (12, 4.5), (12, 0)])
    spans, steps = np.diff(corners, axis=0), 200
    lengths = np.linalg.norm(spans, axis=1)
    along = np.linspace(0, 1, steps + 1)
    points = corners[:4, None] + along[:, None] * spans[:, None]
    simpson = np.r_[1, np.tile([4, 2], steps // 2)[:-1], 1] / (3 * steps) * lengths[:, None]
    area, inertia, modulus = np.array([column, rafter, rafter, column]).T[:, :, None]

    def turning(arm, force):
        return arm[..., 0] * force[..., 1] - arm[..., 1] * force[..., 0]

    def inner(spread, corner=0, force=(0, 0)):
        """N and M with the left foot on a roller, from all that lies before each point."""
        force, totals = np.array(force, float), spread * lengths[:, None]
        middles = corners[:4] + spans / 2
        about = turning(middles - corners[4], totals).sum()
        lift = np.array([0, (about + turning(corners[corner] - corners[4], force)) / 12])
        axial, moment = np.zeros((2, 4, steps + 1))
        for n, at in enumerate(points):
            loads = [(corners[0], lift), *zip(middles[:n], totals[:n], strict=True)]
            loads += [((corners[n] + at) / 2, along[:, None] * totals[n])]
            loads += [(corners[corner], force)] * (corner <= n)
            for place, load in loads:
                axial[n] -= load @ spans[n] / lengths[n]
                moment[n] += turning(place - at, load)
        return np.array([axial, moment])

    def work(one, other):
        return (simpson * (one[0] * other[0] / area + one[1] * other[1] / inertia)).sum() / E

    none = np.zeros((4, 2))
    thrust = inner(none, 0, (1, 0))

    def solved(roof, wind, weight):
        spread = 1e3 * np.array([(wind, 0), (0, -roof), (0, -roof), (0, 0)], float)
        spread[:, 1] -= weight * RHO * G * area[:, 0]
        free = inner(spread)
        return free - thrust * work(free, thrust) / work(thrust, thrust)

    factored = np.abs([solved(9.375, 0, 1.35), solved(6.375, 3.75, 1.35)])
    used = {
        "strength": (factored[:, 0] / area + factored[:, 1] / modulus).max() / 275e6,
        "sag": abs(work(solved(6.5, 0, 1), inner(none, 2, (0, 1)))) / (12 / 250),
        "sway": abs(work(solved(0, 2.5, 0), inner(none, 1, (1, 0)))) / (4.5 / 150),
    }
    return RHO * area[:, 0] @ lengths, used


def test_the_portal_frame_is_the_lightest_of_all_by_virtual_work():
    problem = example("portal-frame")
    sections = columns(problem, "sections", ("A", 1e-4), ("I_y", 1e-8), ("W_el_y", 1e-6))
    trials = (portal(*pair) for pair in product(sections.values(), repeat=2))
    best = min(mass for mass, used in trials if max(used.values()) <= 1)
    design = core.solve(problem, seed=1).design
    assert design.feasible and design.objective == pytest.approx(best)
    for name, share in portal(*(sections[row] for row in design.variables.values()))[1].items():
        assert worst(design, name) == pytest.approx(share, rel=1e-4)


def test_a_catalogue_that_is_stopped_early_has_an_answer():
    asked = iter(range(10**6))
    result = core.solve(example("roof-truss"), stop=lambda: next(asked) > 10)
    assert (result.stopped_by, result.feasible) == ("user", True)
    assert result.evaluations < 1000
