"""The report's lines are redone from its own text, with pint for a calculator."""

import math
import re
import subprocess
import sys
from pathlib import Path

import pint
import pytest
from PySide6.QtGui import QImage
from scipy.integrate import quad
from scipy.optimize import brentq

import core
from core.compile.model import compile_model
from core.present.report.contents import compose_design
from core.present.report.fingerprint import input_code
from core.present.report.page import as_html
from ui.report.pdf import as_pdf

ROOT = Path(__file__).parents[2]
QUANTITY = pint.get_application_registry().Quantity
KEYS = {name: getattr(math, name) for name in ("sqrt", "sin", "cos", "asin", "acos", "log10", "pi")}
KEYS |= {"abs": abs, "max": max, "min": min, "ceil": math.ceil, "_snap": float, "ln": math.log}
KEYS |= {"integral": lambda f, a, b: quad(f, a, b)[0], "root": brentq}
KEYS["si"] = lambda value, unit: QUANTITY(value, unit).to_base_units().magnitude

MIXED = """
name = "Mixed"
[variables]
t = { min = 1, max = 40, value = 20.123456789, unit = "mm" }
[tables.steel]
units = { t = "mm", S = "MPa" }
rows = [{ t = 0, S = 355 }, { t = 16, S = 345 }, { t = 40, S = 335 }]
[parameters]
cold = "-20 degC"
hot = "60 degC"
pull = "-3 kN"
[formulas]
late = { formula = "early - 6.7078[mm]", unit = "mm" }
early = { formula = "t/3", unit = "mm" }
step = { formula = "lookup(t, steel.t, steel.S)", unit = "MPa" }
slope = { formula = "interp(t, steel.t, steel.S)", unit = "MPa" }
rise = { formula = "hot - cold", unit = "degC" }
growth = { formula = "1.2e-5[1/K]*rise*t", unit = "mm" }
square = { formula = "2[kN]*pull + pull^2", unit = "kN^2" }
choice = { formula = "if(t > 16[mm], 2*t, t) + ceil(t, 5[mm])", unit = "mm" }
series = "sum(i^2, i, 1, 4)"
running = { formula = "cumsum(steel.t)", unit = "mm" }
picked = { formula = "running[2] + mean(steel.t) + max(2*steel.t)", unit = "mm" }
[constraints]
band = "t <= 5[mm] or 2*t >= 30[mm]"
"""


def page_of(problem, read):
    return read(as_html(compose_design(problem, compile_model(problem).at_current_values())))


def lines_of(page):
    return [a["alt"] for tag, a in page.tags if tag == "img" and " = " in a["alt"]]


def keyed_in(text):
    text = re.sub(
        r"^(integral|root)\((.*), ([a-z]+),", r"\1(lambda \3: \2,", text.replace("$", "1")
    )
    text = re.sub(r" == (.*)(, [^,]+, [^,]+)$", r" - (\1)\2", text)
    text = re.sub(r"(-?[\d.]+(?:e[-+]\d+)?)\[(.*?)\]", r"si(\1, '\2')", text)
    return eval(text.replace("^", "**"), dict(KEYS))


def redone(lines):
    """How many lines had numbers to redo."""
    count = 0
    for line in lines:
        *_, numbers, result = line.split(" = ")
        try:
            found, printed = keyed_in(numbers), keyed_in(result)
        except (NameError, TypeError):  # only symbols: its value is that of the step above
            continue
        assert found == pytest.approx(printed, rel=2.1e-5, abs=0), line
        count += 1
    return count


@pytest.fixture
def mixed(tmp_path):
    (tmp_path / "mixed.toml").write_text(MIXED, encoding="utf-8")
    return core.load(tmp_path / "mixed.toml")


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("spring", 5),
        ("welded-beam", 8),
        ("examples/beam-load-cases", 10),
        ("examples/four-bar", 10),
        ("examples/pipe", 6),
        ("examples/shaft", 11),
        ("examples/shaft-shoulder", 8),
        ("examples/tapered-beam", 8),
    ],
)
def test_each_line_can_be_redone(name, least, read):
    problem = core.load(ROOT / "designs" / f"{name}.toml")
    page = page_of(problem, read)
    lines = lines_of(page)
    if problem.units == "labels":
        lines = [re.sub(r"\[.*?\]", "", line) for line in lines]
    assert redone(lines) >= least
    assert "numbers are not shown" not in page.text


def test_lookups_branches_sums_and_temperatures_can_be_redone(mixed, read):
    page = page_of(mixed, read)
    lines = lines_of(page)
    assert redone(lines) >= 13
    assert "numbers are not shown" not in page.text
    for words in (
        "= 60[degC] - -20[degC] = 80[delta_degC]",
        "= 1 + 4 + 9 + 16 = 30",
        "with t = 16 mm, the last that 20.1235 mm reaches",
        "t > 16[mm], that is 20.1235[mm] > 16[mm]",
    ):
        assert words in page.text
    assert [line.split()[0] for line in lines[:2]] == ["early", "late"]
    assert "6.70781893[mm] - 6.7078[mm]" in lines[1]  # a small difference needs more figures


def test_a_list_is_worked_for_the_row_that_governs(read):
    page = page_of(core.load(ROOT / "designs/examples/beam-load-cases.toml"), read)
    worked = {row[0].split("\n")[0]: row[0] for row in page.rows}
    assert worked["Bending stress"].endswith("Hoist")
    assert worked["Deflection at midspan"].endswith("Storage")
    assert page.row("q [kN/m], by row")[0][:2] == ["Storage12.4817", "Hoist2.48167"]
    assert "Most used limit: Bending (Hoist governs), 48% used." in page.text


def test_the_title_block_and_the_notes_in_order(rod, read, tmp_path, qapp):
    image = QImage(40, 20, QImage.Format.Format_RGB32)
    image.fill(0)
    image.save(str(tmp_path / "a.png"))
    added = """
[report]
project = "<i>Crane"
author = "Ada"
revision = "</style>B"
logo = "a.png"
paper = "Letter"
[notes]
a = { reference = "Third", before = "constraints.fits" }
b = { heading = "Second", before = "parameters.L" }
c = { assumption = "First" }
d = { picture = "a.png", caption = "Sketch", before = "formulas.sigma" }
[variables]"""
    problem = rod(("[variables]", added))
    page = page_of(problem, read)
    order = (
        "<i>Crane",
        "Ada",
        "Assumption: First",
        "Second",
        "Sketch",
        "sigma =",
        "Reference: Third",
    )
    places = [page.text.index(words) for words in order]
    assert places == sorted(places)
    assert page.row("Project") == [["<i>Crane", "Revision", "</style>B"]]
    assert sum(a.get("src", "").startswith("data:image/png") for _, a in page.tags) == 2
    data, _ = as_pdf(compose_design(problem, compile_model(problem).at_current_values()))
    assert re.search(rb"/MediaBox \[0 0 612\S* 792", data)
    assert b"/Subtype /Image" in data


def test_the_fingerprint_follows_every_input_and_no_wording(rod):
    changes = [
        ("value = 100", "value = 100.0000001"),
        ('"kN"', '"N"'),
        ("max = 2000", "max = 2001"),
        ("S = 100", "S = 101"),
        ('"F/A"', '"2*F/A"'),
        ("[minimize]", "[maximize]"),
        ('"A <= room"', '{ formula = "A <= room", enabled = false }'),
    ]
    codes = {input_code(rod(change)) for change in changes}
    problem = rod()
    code = input_code(problem)
    assert len(codes - {code}) == len(changes)
    assert input_code(problem, {"A": 1}) != input_code(problem, {"A": 2})
    assert input_code(rod(('"Load"', '"Pull"'), ("value = 2,", "value = 2.0,"))) == code
    script = (
        "import core, sys; from core.present.report.fingerprint import input_code;"
        "print(input_code(core.load(sys.argv[1])))"
    )
    elsewhere = subprocess.check_output([sys.executable, "-c", script, problem.file], cwd=ROOT)
    assert elsewhere.decode().strip() == code
