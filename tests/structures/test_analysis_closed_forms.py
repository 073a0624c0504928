"""Trusses and frames against the formulas of beam theory, and the faults that are named."""

from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from core.blocks.structures.faults import fault
from core.blocks.structures.response import along_members, buckling_modes, statics, vibration_modes
from tests.structures.analysis_cases import FIXED, PINNED, STEEL, structure

A, E, RHO, G, I_Y, I_Z, J, W_Y, W_Z = STEEL.values()
L, P, Q, EI = 4.0, 5e3, 2e3, E * I_Y


def beam(supports, pinned=(False, False), end=(L, 0), **given):
    points = [np.zeros(len(end)), end]
    return structure(points, [(0, 1)], supports, frame=True, pinned=[pinned], **given)


def of_first(topology, numbers):
    return {name: own[0, 0] for name, own in statics(topology, numbers).items()}


def test_three_bars_share_a_load_by_their_stiffness():
    topology, numbers = structure(
        [(0, 0), (-L, L), (0, L), (L, L)], [(0, 1), (0, 2), (0, 3)], dict.fromkeys((1, 2, 3), FIXED)
    )
    topology.part(numbers, "node_loads")[0, 0, 1] = -P
    found, middle = statics(topology, numbers), P / (1 + 1 / sqrt(2))
    assert found["members.stress"][:, 0] == approx(np.array([0.5, 1, 0.5]) * middle / A)
    assert found["nodes.uy"][0, 0] == approx(-middle * L / (E * A))
    assert found["supports.fy"].sum() == approx(P)


def test_a_spatial_cantilever():
    topology, numbers = beam({0: FIXED}, end=(L, 0, 0))
    topology.part(numbers, "node_loads")[0, 1, :4] = -3 * P, 2 * P, -P, 70
    found, tip = of_first(topology, numbers), np.array([2 / I_Z, -1 / I_Y]) * P * L**3 / (3 * E)
    assert found["members.force"] == approx(-3 * P)
    assert found["members.moment"] == approx(sqrt(5) * P * L)
    assert found["members.shear"] == approx(sqrt(5) * P)
    assert found["members.torque"] == approx(70)
    assert found["members.stress"] == approx(3 * P / A + P * L / W_Y + 2 * P * L / W_Z)
    assert found["members.deflection"] == approx(np.hypot(*tip))
    assert statics(topology, numbers)["nodes.rx"][1, 0] == approx(70 * L / (G * J))
    along = along_members(topology, numbers)
    assert along.displacements[0, 0, -1] == approx([-3 * P * L / (E * A), *tip])
    assert along.forces[0, 0, 0] == approx([-3 * P, 2 * P, -P, 70, P * L, 2 * P * L])


PROPPED = (39 + 55 * sqrt(33)) / 65536


@pytest.mark.parametrize(
    ("supports", "pinned", "moment", "shear", "deflection"),
    [
        ({0: FIXED}, (False, False), 1 / 2, 1, 1 / 8),
        ({0: PINNED, 1: (1,)}, (False, False), 1 / 8, 1 / 2, 5 / 384),
        ({0: PINNED, 1: PINNED}, (True, True), 1 / 8, 1 / 2, 5 / 384),
        ({0: FIXED, 1: FIXED}, (False, False), 1 / 12, 1 / 2, 1 / 384),
        ({0: FIXED, 1: FIXED}, (False, True), 1 / 8, 5 / 8, PROPPED),
        ({0: FIXED, 1: FIXED}, (True, False), 1 / 8, 5 / 8, PROPPED),
    ],
)
def test_extremes_along_a_beam_under_a_spread_load(supports, pinned, moment, shear, deflection):
    topology, numbers = beam(supports, pinned)
    topology.part(numbers, "member_loads")[0, 0, 1] = -Q
    found = of_first(topology, numbers)
    assert found["members.moment"] == approx(moment * Q * L**2, rel=1e-10)
    assert found["members.stress"] == approx(moment * Q * L**2 / W_Y, rel=1e-10)
    assert found["members.shear"] == approx(shear * Q * L, rel=1e-10)
    assert found["members.deflection"] == approx(deflection * Q * L**4 / EI, rel=1e-10)


def test_self_weight_acts_on_members_and_masses():
    topology, numbers = beam({0: FIXED}, end=(0, L), self_weight=1.35, masses=[0, 40])
    found, weight = of_first(topology, numbers), 1.35 * 9.80665 * (RHO * A * L + 40)
    assert (found["members.force"], found["supports.fy"]) == approx((-weight, weight))


def roots(sign, count):
    """Of cos x cosh x = sign."""
    starts = pi * (np.arange(count) + (sign > 0))
    return np.array([brentq(lambda x: np.cos(x) - sign / np.cosh(x), a, a + pi) for a in starts])


@pytest.mark.parametrize("modes", [1, 2, 3, 6, 12, 25])
@pytest.mark.parametrize("kind", ["cantilever", "fixed", "pinned"])
def test_frequencies_of_one_drawn_member(kind, modes):
    supports = {0: FIXED} if kind == "cantilever" else {0: FIXED, 1: FIXED}
    topology, numbers = beam(supports, (kind == "pinned",) * 2, modes=modes, I_y=1e-10)
    waves = roots(-1 if kind == "cantilever" else 1, modes)
    if kind == "pinned":
        waves = pi * np.arange(1, modes + 1)
    expected = waves**2 * sqrt(E * 1e-10 / (RHO * A * L**4)) / (2 * pi)
    assert vibration_modes(topology, numbers).values == approx(expected, rel=2e-3)


@pytest.mark.parametrize(("supports", "waves"), [({0: FIXED}, 0.25), ({0: PINNED, 1: PINNED}, 0.5)])
def test_a_shaft_twists_and_its_free_spin_is_no_mode(supports, waves):
    topology, numbers = beam(supports, end=np.array([2, 1, 2]) * L / 3, modes=1, J=1e-11)
    found = vibration_modes(topology, numbers)
    assert found.values == approx([waves * sqrt(G * 1e-11 / (RHO * (I_Y + I_Z))) / L])
    assert not found.shapes.any()


def test_a_bar_has_consistent_mass_and_only_as_many_modes_as_freedoms():
    topology, numbers = structure([(0, 0), (L, 0)], [(0, 1)], {0: FIXED, 1: (1,)}, masses=[9, 30])
    found = vibration_modes(topology, numbers)
    assert found.values[0] == approx(sqrt(E * A / L / (30 + RHO * A * L / 3)) / (2 * pi))
    assert np.isnan(found.values[1:]).all()
    assert found.shapes[0, 0, :, 0] == approx(np.linspace(0, 1, 21))


def test_a_mass_on_a_light_cantilever():
    topology, numbers = beam({0: FIXED}, density=0, masses=[0, 50], modes=3)
    expected = np.sqrt(np.array([3 * EI / L**3, E * A / L, np.nan]) / 50) / (2 * pi)
    assert vibration_modes(topology, numbers).values == approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("supports", "pinned", "factor"),
    [
        ({0: FIXED}, (False, False), pi**2 / 4),
        ({0: PINNED, 1: (1,)}, (False, False), pi**2),
        ({0: PINNED, 1: (1,)}, (True, True), pi**2),
        ({0: FIXED, 1: (1,)}, (False, True), 4.493409**2),
        ({0: FIXED, 1: (1, 5)}, (False, False), 4 * pi**2),
    ],
)
def test_euler_columns(supports, pinned, factor):
    topology, numbers = beam(supports, pinned, cases=2)
    topology.part(numbers, "node_loads")[:, 1, 0] = -P, P
    found = buckling_modes(topology, numbers)
    assert found.values == approx([factor * EI / (P * L**2), 1e9], rel=1e-4)
    assert np.abs(found.shapes).max(axis=(1, 2, 3)) == approx([1, 0])


def test_a_column_buckles_under_its_own_weight_about_its_weak_axis():
    """Greenhill: q L^3 = 7.837 E I."""
    topology, numbers = beam({0: FIXED}, end=(0, 0, L), self_weight=1)
    found = buckling_modes(topology, numbers)
    assert found.values == approx([7.837 * E * I_Z / (RHO * A * 9.80665 * L**3)], rel=1e-4)
    assert found.shapes[0, 0, -1] == approx([0, 1, 0])


@pytest.mark.parametrize(
    ("inertia", "load"), [(0, E * 1e-6 * L / 2), (1e-8, pi**2 * E * 1e-8 / L**2)]
)
def test_a_braced_strut_sways_or_bows(inertia, load):
    topology, numbers = structure(
        [(0, 0), (0, L), (2, L)],
        [(0, 1), (1, 2)],
        {0: FIXED, 2: FIXED},
        area=[A, 1e-6],
        I_y=inertia,
    )
    topology.part(numbers, "node_loads")[0, 1, 1] = -P
    assert buckling_modes(topology, numbers).values == approx([load / P])


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_frame_with_every_end_pinned_is_a_truss(dimension):
    random = np.random.default_rng(4)
    points = random.uniform(0, 4, (5, dimension))
    ends = [(a, b) for b in (3, 4) for a in range(b)]
    found = []
    for frame in (False, True):
        supports, pinned = dict.fromkeys(range(3), PINNED), [(True, True)] * len(ends)
        topology, numbers = structure(points, ends, supports, frame=frame, pinned=pinned)
        topology.part(numbers, "node_loads")[0, 4, :2] = P
        assert fault(topology, numbers) == ""
        found.append(statics(topology, numbers)["members.force"])
    assert found[1] == approx(found[0])
    topology.part(numbers, "node_loads")[0, 4, 5] = 1
    assert "node E can turn about" in fault(topology, numbers)
    assert fault(topology, numbers, layout_only=True) == ""
    assert np.isnan(statics(topology, numbers)["members.force"]).all()


def test_a_moment_across_a_member_that_can_spin_is_carried():
    topology, numbers = beam({0: PINNED, 1: PINNED}, end=(2.4, 3.2, 0))
    topology.part(numbers, "node_loads")[0, 1, 3:] = -80, 60, 0
    assert of_first(topology, numbers)["members.moment"] == approx(100)
    topology.part(numbers, "node_loads")[0, 1, 3:] = 0, 60, 0
    assert "turn about (x, y) = (0.60, 0.80)" in fault(topology, numbers)


@pytest.mark.parametrize("angle", [0, 1e-17, pi, 0.3, 1.0, pi / 2, 2.2])
@pytest.mark.parametrize("area", [A, 1e6 * A])
def test_bars_in_line_are_a_mechanism_at_any_angle(angle, area):
    points = 100 + np.outer([0, 1.1, 3.7], [np.cos(angle), np.sin(angle)])
    topology, numbers = structure(points, [(0, 1), (1, 2)], {0: FIXED, 2: FIXED}, area=[A, area])
    assert "node B can move along" in fault(topology, numbers)
    assert np.isnan(statics(topology, numbers)["members.force"]).all()
    assert np.isnan(vibration_modes(topology, numbers).values).all()
    assert np.isnan(buckling_modes(topology, numbers).values).all()


def girder(bays, without=None):
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    points = np.array([(x, y) for x in range(bays + 1) for y in (0, 1)]) @ turn
    steps = ((0, 2), (1, 3), (2, 3), (0, 3))
    ends = [(2 * x + a, 2 * x + b) for x in range(bays) for a, b in steps]
    return structure(points, [own for own in ends if own != without], {0: FIXED, 1: FIXED})


def test_a_slender_girder_stands_until_one_diagonal_is_gone():
    assert fault(*girder(500)) == ""
    assert "(x, y) = (0.60, -0.80)" in fault(*girder(500, without=(500, 503)))


def test_areas_a_million_times_apart_are_no_mechanism():
    topology, numbers = girder(10)
    topology.part(numbers, "node_loads")[0, -1, 1] = -P
    alike = statics(topology, numbers)["members.force"]
    topology.part(numbers, "area")[::3] *= 1e-6
    assert fault(topology, numbers) == ""
    assert statics(topology, numbers)["members.force"] == approx(alike, abs=1e-5 * P)
    topology.part(numbers, "area")[::3] *= 1e-12
    assert "stiffnesses differ too much" in fault(topology, numbers)
    assert np.isnan(statics(topology, numbers)["members.force"]).all()


def test_rounding_does_not_spoil_a_slender_structure():
    """The girder is determinate, so its forces are the same with any areas."""
    topology, numbers = girder(200)
    topology.part(numbers, "node_loads")[0, -1, 1] = -P
    alike = statics(topology, numbers)["members.force"]
    topology.part(numbers, "area")[::3] *= 1e-6
    assert statics(topology, numbers)["members.force"] == approx(alike, abs=2e-5 * alike.max())
    topology.part(numbers, "area")[::3] *= 1e-2
    assert "stiffnesses differ too much" in fault(topology, numbers)

    points, ends = np.outer(np.linspace(0, L, 1501), [1, 0]), [(a, a + 1) for a in range(1500)]
    topology, numbers = structure(points, ends, {0: FIXED}, frame=True, modes=1)
    topology.part(numbers, "node_loads")[0, -1, 1] = -P
    assert statics(topology, numbers)["nodes.uy"][-1] == approx([-P * L**3 / (3 * EI)])
    first = roots(-1, 1) ** 2 * sqrt(EI / (RHO * A * L**4)) / (2 * pi)
    assert vibration_modes(topology, numbers).values == approx(first)


def test_each_fault_is_named():
    square, sides = [(0, 0), (0, 1), (1, 1), (1, 0)], [(0, 1), (1, 2), (2, 3)]
    feet, braced = {0: PINNED, 3: PINNED}, [*sides, (0, 2)]
    hinged = [(False, False), (True, True), (False, False)]
    for case, words in [
        (structure(square, sides, feet), "node B can move along x with"),
        (structure(square, sides, feet, frame=True, pinned=hinged), "node B can move along x with"),
        (structure(square, braced, {}), "It has no supports"),
        (structure([(*own, 0) for own in square], braced, feet), "can move along z with"),
        (structure([*square, (2, 2)], braced, feet), "Node E is loose"),
        (structure([*square, (1, 1)], [*braced, (2, 4)], feet), "Member CE has zero length"),
        (structure(square, braced, feet, area=[A, 0, A, A]), "area of member BC must be greater"),
        (structure(square, braced, feet, E=[E, E, np.nan, E]), "E of member CD is undefined"),
        (structure(square, sides, feet, frame=True, I_y=-1), "The I of member AB must be greater"),
    ]:
        assert words in fault(*case)
        assert np.isnan(statics(*case)["members.force"]).all()
    assert fault(*structure(square, braced, feet, area=np.nan), layout_only=True) == ""


@pytest.mark.parametrize("length", [1, 2.2, 3, 6.096, 7, 20])
def test_equal_tension_at_one_end_does_not_hide_the_compression_at_the_other(length):
    topology, numbers = beam({0: PINNED, 1: (1,)}, end=(0.8 * length, 0.6 * length))
    topology.part(numbers, "member_loads")[0, 0, 1] = -Q
    assert of_first(topology, numbers)["members.force"] == approx(-0.6 * Q * length / 2)
