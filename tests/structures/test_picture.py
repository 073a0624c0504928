import tomllib
from dataclasses import replace
from math import pi
from xml.etree import ElementTree

import numpy as np
import pytest

from core.base.errors import InputError
from core.compile.model import compile_model
from core.designfile.review import review
from core.geometry.lettering import Label
from core.geometry.svg import Ink
from core.present.rows import presented
from core.present.structures.analysed import analysed
from core.present.structures.marks import Dots, Paths, Slanted
from core.present.structures.scene import scene
from core.present.structures.svg import structure_svg
from core.present.structures.view import View, offered
from core.present.structures.words import about_member, about_node
from core.problem.wording import reasons
from tests.structures.pictured import CRANK, GABLE, PROPPED, roof_grid

INK = Ink()
STRENGTH = '"abs(members.stress) <= 100[MPa]"'


def read(text):
    found = review({"format": 1} | tomllib.loads(text))
    assert not found.errors
    return found.problem


def at(text, **values):
    problem = read(text)
    point = {v.name: v.current for v in problem.variables} | values
    return analysed(problem, compile_model(problem).check(point))


def drawn(structure, size=(720, 420), **view):
    return scene(structure, View(**view), size, INK)


def texts(picture):
    return [mark.text for mark in picture.marks if isinstance(mark, Label | Slanted)]


def stroke_of(picture, member):
    """The last that is painted between its ends."""
    lines = (m for m in reversed(picture.marks) if isinstance(m, Paths) and m.points.shape[1] == 2)
    return next(m for m in lines if (m.points == picture.ends[member]).all((1, 2)).any())


def crosses(picture):
    return sum(len(m.centres) for m in picture.marks if isinstance(m, Dots) and m.fill == INK.bad)


def test_members_have_their_sizes_and_the_case_that_governs():
    first, second = at(GABLE).members
    assert (first.name, first.nodes, first.limit) == ("AC", ("A", "C"), "strength")
    assert (first.length, first.area, first.mass) == pytest.approx((5, 1e-3, 39.25))
    assert (second.utilisation, second.case, second.broken) == (pytest.approx(0.8), "snow", False)
    assert [use.share for use in second.usage.by_case] == pytest.approx([0.8, 0.4])


@pytest.mark.parametrize(
    "limit",
    [
        "members.stress >= -100[MPa]",
        "-100[MPa] <= members.stress <= 100[MPa]",
        "-members.stress <= 100[MPa]",
        "abs(members.stress)/100[MPa] - 1 <= 0",
    ],
)
def test_utilisation_is_the_same_however_the_limit_is_written(limit):
    structure = at(GABLE.replace(STRENGTH, f'"{limit}"'))
    assert [member.utilisation for member in structure.members] == pytest.approx([0.5, 0.8])


def test_a_limit_on_no_load_case_counts_in_each():
    member = at(GABLE + 'stocky = "members.area >= 600[mm^2]"').members[0]
    assert [(use.limit, use.case) for use in member.usage.by_case] == [("stocky", "")] * 2
    assert member.utilisation == pytest.approx(0.6)


def test_with_no_limit_on_members_none_is_claimed():
    structure = at(GABLE.replace(STRENGTH, '"abs(nodes.uy) <= 1[mm]"'))
    assert [member.utilisation for member in structure.members] == [None, None]
    picture = drawn(structure)
    assert "No limit is on a member" in picture.caption
    assert not any("%" in text for text in texts(picture))
    assert crosses(picture) == 2  # at C, and in the key


def test_a_broken_member_is_marked_in_the_case_that_breaks_it():
    structure = at(GABLE, b=499.9)
    picture = drawn(structure)
    assert picture.caption.startswith("Infeasible design.")
    assert {"BC >100%", "AC 50%", "breaks a limit", "60 kN"} <= set(texts(picture))
    assert stroke_of(picture, 1).stroke == INK.bad != stroke_of(picture, 0).stroke
    assert crosses(picture) == 2
    wind = drawn(structure, case=1)
    assert crosses(wind) == 0
    assert wind.caption.startswith("Infeasible design.")


def test_width_goes_with_the_root_of_the_area():
    picture = drawn(at(GABLE, a=2000, b=500))
    assert stroke_of(picture, 0).width == 2 * stroke_of(picture, 1).width


def test_a_mechanism_has_its_sentence_and_no_numbers():
    structure = at(GABLE, H=0)
    assert "C" in structure.fault
    assert not structure.statics
    for showing in offered(structure.topology):
        picture = drawn(structure, showing=showing)
        assert structure.fault in picture.caption
        assert not any(letter.isdigit() for text in texts(picture) for letter in text)
    assert not any(letter.isdigit() for letter in "".join(about_member(structure, 0, None)))


def test_forces_and_reactions_of_a_truss():
    structure = at(GABLE)
    wind = drawn(structure, showing="axial", case=1)
    assert "tension 25 kN in AC, compression 25 kN in BC" in wind.caption
    assert {"25 kN", "-25 kN"} <= set(texts(wind))
    reactions = texts(drawn(structure, showing="reactions"))
    assert (reactions.count("30 kN"), reactions.count("40 kN")) == (2, 2)


def test_a_moment_has_its_exact_extremes_on_the_tension_side():
    picture = drawn(at(PROPPED), showing="moment")
    labels = {mark.text: mark for mark in picture.marks if isinstance(mark, Label)}
    (left, level), (right, _) = picture.nodes
    assert labels["45 kN·m"].y < level < labels["25.31 kN·m"].y
    assert labels["25.31 kN·m"].x == pytest.approx(left + 5 / 8 * (right - left))


def test_the_deflected_shape_is_magnified_as_it_says():
    picture = drawn(at(PROPPED), showing="deflection")
    largest = 10e3 * 6**4 / (184.6 * 200e9 * 2e-5)
    assert "\N{MULTIPLICATION SIGN}20. Largest 17.5 mm" in picture.caption
    [curve] = [
        m.points[0] for m in picture.marks if isinstance(m, Paths) and m.points.shape[1] > 20
    ]
    sag = (curve[:, 1].max() - curve[0, 1]) / (picture.nodes[1, 0] - picture.nodes[0, 0])
    assert sag == pytest.approx(20 * largest / 6, rel=2e-3)


def test_modes_have_the_closed_forms():
    structure = at(PROPPED)

    def number(before, **view):
        return float(drawn(structure, **view).caption.partition(before)[2].split()[0])

    euler = 20.19 * 4e6 / 36 / 100e3
    assert number(", at ", showing="buckling", case=1) == pytest.approx(euler, rel=2e-3)
    first = 15.418 / (2 * pi) * (4e6 / 40 / 6**4) ** 0.5
    assert number(", at ", showing="vibration") == pytest.approx(first, rel=2e-3)
    assert "none was found" in drawn(structure, showing="buckling").caption


def test_a_spatial_frame_has_torque_and_turns():
    structure = at(CRANK)
    assert "Largest 2 kN·m in AB" in drawn(structure, showing="torque").caption
    assert "Largest 6 kN·m in AB" in drawn(structure, showing="moment").caption
    assert "there is none" in drawn(structure, showing="moment_z").caption
    a, b, c = drawn(structure, azimuth=0, elevation=90).nodes
    assert (c - b) * 3 == pytest.approx([0, a[0] - b[0]], abs=1e-6)  # in plan, y is up the page


def test_units_are_those_of_the_sheet():
    assert about_member(at(GABLE), 1, None)[2:] == [
        "Length 5 m, area 625 mm^2, mass 24.53 kg",
        "Axial force -50 kN under snow",
        "Stress -80 MPa under snow",
        "Governed by strength under snow: 80% used",
    ]
    assert "Load of wind: x 40 kN" in about_node(at(GABLE), 2, 1)
    shown = at(f'display = "us"\n{GABLE}')
    assert "13.49 kip" in texts(drawn(shown))
    assert about_node(shown, 1, None)[:2] == ["B, at 26.25 ft, 0 ft", "Held in x, y"]
    assert "600 N" in texts(drawn(at(GABLE.replace("[kN]", "0[N]"))))


def test_a_sheet_with_no_units_is_given_none():
    bare = GABLE
    for unit in ("[kN]", "[m]", "[GPa]", "[kg/m^3]", "[MPa]", ', unit = "mm^2"', ', unit = "m"'):
        bare = bare.replace(unit, "")
    assert "60" in texts(drawn(at(bare)))


@pytest.mark.parametrize("text", [GABLE, PROPPED, CRANK, roof_grid(2)], ids=range(4))
@pytest.mark.parametrize("size", [(720, 420), (300, 240)])
def test_every_view_is_within_its_page(text, size):
    structure = at(text)
    for showing in offered(structure.topology):
        picture = drawn(structure, size, showing=showing)
        points = [m.points.reshape(-1, 2) for m in picture.marks if isinstance(m, Paths)]
        points += [np.reshape(m.box, (2, 2)) for m in picture.marks if isinstance(m, Label)]
        assert (np.concatenate(points) > -1).all(), showing
        assert (np.concatenate(points) < np.add(size, 1)).all(), showing


def test_the_svg_keeps_words_as_text():
    structure = at(GABLE.replace('"Gable"', '"<script>&"'))
    root = ElementTree.fromstring(structure_svg(structure, remark="<b>"))
    assert root.find("{*}title").text == "<script>&"
    words = [each.text for each in root.findall(".//{*}text")]
    assert "BC 80%" in words
    assert any(line.startswith("<b> Utilisation") for line in words)


def test_a_problem_with_no_structure_is_refused():
    with pytest.raises(InputError, match="no structure"):
        analysed(read('[variables]\nx = { min = 0, max = 1 }\n[minimize]\nf = "x"'))


@pytest.mark.parametrize("area", [50, 9000])
def test_hundreds_of_rows_are_summed_up_as_a_few_would_be(area):
    either = 'either = "members.stress <= 9[MPa] or members.length <= 1.9[m]"'
    problem = read(f"{roof_grid(4)}\n{either}")
    design = compile_model(problem).check({v.name: area for v in problem.variables})
    plain = replace(design, constraints=dict(design.constraints))
    assert (design.broken, reasons(design)) == (plain.broken, reasons(plain))
    assert bool(design.broken) == (area == 50)
    for quick, slow in zip(*(presented(problem, d).limits for d in (design, plain)), strict=True):
        assert (quick.entry, quick.case) == (slow.entry, slow.case)
        assert quick.tightest(20) == slow.tightest(20)
        assert list(quick.children) == list(slow.children)


@pytest.mark.parametrize(
    ("limit", "shares"),
    [
        ("""'abs(members.stress["AC"]) <= 40[MPa]'""", [1.25, 0.8]),
        ("""'abs(members.force["BC"]["wind"]) <= 20[kN]'""", [0.5, 1.25]),
        ("""'members.length["BC"] <= 4[m]'""", [0.5, 1.25]),
        ('"max(abs(members.stress)) <= 64[MPa]"', [0.5, 1.25]),
        ("""'abs(members.force["AC"] + members.force["BC"]) <= 1[kN]'""", [0.5, 0.8]),
        ('"structure.mass <= 1[kg]"', [0.5, 0.8]),
    ],
)
def test_a_limit_on_one_member_counts_for_it(limit, shares):
    members = analysed(read(f"{GABLE}own = {limit}")).members
    assert [member.utilisation for member in members] == pytest.approx(shares)
    assert [member.broken for member in members] == [share > 1 for share in shares]


def test_a_limit_through_a_formula_counts_for_its_node_in_its_case():
    sag = """sag = "d <= 0.1[mm]"\n[formulas]\nd = '-nodes.uy["C"]["snow"]'"""
    nodes = analysed(read(GABLE + sag)).nodes
    assert [bool(node.worst) for node in nodes] == [False, False, True]
    assert nodes[2].under(0).broken
    assert nodes[2].under(1) is None
