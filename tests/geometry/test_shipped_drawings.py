"""The drawings of the built-in problems and the examples."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import core
import designs
from core.designfile.sheet.renaming import renamed
from core.designfile.sheet.sheet import Sheet
from core.geometry.layout import lay_out
from core.geometry.shapes import draw
from core.geometry.svg import _hatching
from core.present.report import report_html
from core.units.unit import parse_unit

FOLDER = Path(designs.__file__).parent
UNDRAWN = ("fm-sound", "drilling-path", "stepped-cantilever", "fin", "bracket")
UNDRAWN += ("ten-bar-truss", "roof-truss", "portal-frame")  # a structure has its own picture
FILES = [
    f
    for f in sorted(FOLDER.rglob("*.toml"))
    if f.stem not in UNDRAWN and f.parent.name != "library"
]


def designs_of(problem):
    """The middle of the ranges, the best known, and seeded corners, which are the most lopsided."""
    random = np.random.default_rng(7)
    points = [{v.name: v.current for v in problem.variables}]
    points += [problem.reference.point] if problem.reference else []
    for _ in range(6):
        ends = {
            v: (v.choice(0), v.choice(v.count - 1)) if v.count else (v.low, v.high)
            for v in problem.variables
        }
        points.append({v.name: pair[random.integers(2)] for v, pair in ends.items()})
    return [core.check(problem, point) for point in points]


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_it_is_whole_true_to_scale_and_legible(file):
    problem = core.load(file)
    for design in designs_of(problem):
        drawing = draw(problem, design)
        assert not drawing.mistakes
        assert not drawing.undefined
        callouts = [callout for view in drawing.views for callout in view.callouts]
        for dimension in (c for c in callouts if c.kind == "dimension"):
            number, unit = dimension.text.split()[-2:]
            factor = parse_unit(unit).factor if problem.units == "checked" else 1
            drawn = np.ptp(dimension.points[:, int(dimension.side in ("left", "right"))])
            assert drawn == pytest.approx(float(number) * factor, rel=6e-4)
        for variable in (v for v in problem.variables if v.kind == "continuous"):
            assert any(f"{variable.name} = " in callout.text for callout in callouts)
        for room in ((440, 300), (260, 520)):
            page = lay_out(drawing.views, room)
            assert page.size[0] <= room[0] * 1.1 and page.size[1] <= room[1] * 1.1
            for panel in page.panels:
                assert not any(a.box.meets(b.box) for a, b in combinations(panel.placed.labels, 2))


def test_the_i_section_has_the_area_of_its_formula():
    problem = core.load("i-beam")
    drawing = draw(problem, core.check(problem, b=20, h=40, t_w=1, t_f=2))
    x, y = drawing.views[0].paths[0].points.T * 100
    assert abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 == pytest.approx(2 * 20 * 2 + 36)


def test_each_gear_has_its_number_of_teeth():
    problem = core.load("gear-train")
    paths = draw(problem, core.check(problem, problem.reference.point)).views[0].paths
    for path, teeth in zip(paths, (19, 43, 49, 16), strict=False):
        outline = path.points[:-1]
        tips = np.hypot(*(outline - outline.mean(axis=0)).T) > teeth / 2 + 0.5
        assert (tips & ~np.roll(tips, 1)).sum() == teeth


def test_hatching_fills_a_concave_outline():
    corners = np.array([[0, 0], [300, 0], [300, 300], [200, 300], [200, 99], [0, 99]], float)
    lines = [line.replace("L", " ").split() for line in _hatching(corners, 1).split("M")[1:]]
    x1, _, x2, _ = np.array(lines, float).T
    assert 7 * (x2 - x1).sum() == pytest.approx(300 * 99 + 100 * 201, rel=0.005)


def test_the_report_draws_the_part_by_itself():
    assert "The part, as designed." in report_html(core.solve("three-bar-truss", seed=1))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_it_survives_renaming_every_variable(file):
    def outlines(sheet):
        drawing = draw(sheet.reviewed.problem, sheet.reviewed.design)
        assert not drawing.mistakes
        return [path.points.tolist() for view in drawing.views for path in view.paths]

    sheet = before = Sheet(file.read_text(encoding="utf-8"))
    for name in before.content["variables"]:
        sheet = renamed(sheet, "variables", name, f"new_{name}")
    assert outlines(sheet) == outlines(before)
