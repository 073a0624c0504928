"""What is handed over of a structure: its report, schedule, DXF, workbook and printed text."""

import csv
import json
import re
from html import unescape
from pathlib import Path

import ezdxf
import openpyxl
import pytest

import core
from ui.cli.program import main

# By statics: with 30 kN down, the tie has 50 kN and the strut -40 kN. Lifted by 15 kN, they have
# -25 kN and 20 kN. The pin at A gives (-40, 30) kN, and that at B (40, 0) kN.
BRACKET = """
format = 1
name = "Bracket"
[variables]
bar = { table = "bars", value = "Thick" }
a = { min = 100, max = 900, value = 500, unit = "mm^2" }
[tables.bars]
units = { A = "mm^2" }
rows = [{ name = "Thin", A = 100 }, { name = "Thick", A = 400 }]
[parameters]
F = "30 kN"
L = "4 m"
[formulas]
stretch = { formula = "members.force*members.length/(200[GPa]*members.area)", unit = "mm" }
[structure]
type = "truss"
E = "200[GPa]"
density = "8000[kg/m^3]"
nodes = { A = [0, "3[m]"], B = [0, 0], C = ["L", 0] }
supports = { A = "pinned", B = "pinned" }
members.tie = { nodes = ["A", "C"], section = "bar" }
members.strut = { nodes = ["B", "C"], area = "a" }
loads.down.nodes.C = { y = "-F" }
loads.up.nodes.C = { y = "F/2" }
[minimize]
mass = { formula = "structure.mass", unit = "kg" }
[constraints]
tension = { formula = "members.stress <= 250[MPa]", label = "Tension" }
compression = { formula = "-members.stress <= 100[MPa]", label = "Compression" }
"""
GOOD, BAD = {"bar": "Thick", "a": 500}, {"bar": "Thick", "a": 200}

# A post of 2 m with an arm of 1 m, and 3 kN at its end: 3 kN m at the foot.
GALLOWS = """
[variables]
a = { min = 100, max = 900, value = 500, unit = "mm^2" }
[structure]
type = "frame"
area = "a"
E = "200[GPa]"
G = "80[GPa]"
I_y = "100[cm^4]"
I_z = "100[cm^4]"
J = "200[cm^4]"
W_y = "20[cm^3]"
W_z = "20[cm^3]"
nodes = { foot = [0, 0, 0], top = [0, 0, "2[m]"], end = [0, "1[m]", "2[m]"] }
supports = { foot = "fixed" }
members = { post = { nodes = ["foot", "top"] }, arm = { nodes = ["top", "end"] } }
loads.hang.nodes.end = { z = "-3[kN]" }
[constraints]
strength = "members.stress <= 200[MPa]"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bracket.toml").write_text(BRACKET, encoding="utf-8")


def schedule(problem, design, **options):
    notes = core.write_schedule(problem, "s.csv", design=design, **options)
    with open("s.csv", encoding="utf-8-sig", newline="") as file:
        rows = csv.DictReader(file, delimiter=";" if options else ",")
        return {row["member"]: row for row in rows}, notes


def drawn(problem, design):
    core.write_dxf(problem, "s.dxf", design=design)
    document = ezdxf.readfile("s.dxf")
    assert not document.audit().has_errors
    return document


def words(document, layer):
    return [each.plain_text() for each in document.query(f'MTEXT[layer=="{layer}"]')]


def report(problem, design):
    html = core.calculation_report(problem, design=design)
    rows = [re.findall(r"(?s)<t[dh]\b.*?>(.*?)</t[dh]>", row) for row in html.split("<tr")]
    cells = [[unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in rows]
    return unescape(html), cells


def row_of_bars(count):
    """Bars that each hang from a support of their own. The later ones carry more."""
    lines = ['variables.a = { min = 1, max = 900, unit = "mm^2" }']
    lines += ['constraints.strength = "members.stress <= 100[MPa]"']
    lines += ['[structure]\ntype = "truss"\nE = "200[GPa]"\narea = "a"']
    for n in range(1, count + 1):
        lines += [f'nodes.T{n} = ["{n}[m]", "1[m]"]\nnodes.B{n} = ["{n}[m]", 0]']
        lines += [f'supports.T{n} = "pinned"\nsupports.B{n} = ["x"]']
        lines += [f'members.M{n}.nodes = ["T{n}", "B{n}"]\nloads.g.nodes.B{n}.y = "-{n}[N]"']
    return "\n".join(lines)


def test_the_schedule_has_each_member_in_the_case_that_governs_it():
    rows, notes = schedule("bracket.toml", GOOD)
    tie, strut = rows["tie"], rows["strut"]
    assert not notes
    assert [tie[key] for key in ("from", "to", "section")] == ["A", "C", "Thick"]
    assert (tie["governing limit"], tie["case"], strut["case"]) == ("Compression", "up", "down")
    figures = {"length [m]": 5, "mass [kg]": 16, "force [kN]": -25, "force.down [kN]": 50}
    figures |= {"stress [MPa]": -62.5, "utilisation": 0.625, "area [mm^2]": 400}
    assert {key: float(tie[key]) for key in figures} == pytest.approx(figures)
    assert float(strut["utilisation"]) == pytest.approx(0.8)
    assert tie["design feasible"] == tie["limit holds"] == "true"


def test_the_schedule_follows_the_units_shown_and_the_decimal_mark():
    problem = core.load("bracket.toml", units="us")
    tie = schedule(problem, {"bar": "Thick", "a": 1}, decimal_comma=True)[0]["tie"]
    assert "," in tie["force [kip]"]
    assert float(tie["force [kip]"].replace(",", ".")) == pytest.approx(-25 / 4.4482216)


def test_every_file_says_that_a_design_is_infeasible():
    rows, notes = schedule("bracket.toml", BAD)
    assert "infeasible" in notes[0]
    assert [(r["limit holds"], r["design feasible"]) for r in rows.values()] == [
        ("true", "false"),
        ("false", "false"),
    ]
    assert words(drawn("bracket.toml", BAD), "TITLE")[0].startswith("INFEASIBLE DESIGN")
    text, cells = report("bracket.toml", BAD)
    assert "The structure at the infeasible design" in text
    assert ["-40", "200%, broken", "Compression", "down"] in [row[-4:] for row in cells]


def test_an_open_doubt_travels_with_the_schedule_and_the_dxf():
    problem = core.loads(BRACKET.replace('label = "Tension"', 'doubt = "Is it 250?"'))
    assert "Is it 250?" in schedule(problem, GOOD)[0]["tie"]["doubts"]
    assert "Is it 250?" in words(drawn(problem, GOOD), "TITLE")[0]


def test_a_mechanism_is_named_and_has_no_forces():
    text = BRACKET.replace('"3[m]"', '"H"').replace(
        "[tables.bars]", "H = { min = 0, max = 3, unit = 'm' }\n[tables.bars]"
    )
    problem, flat = core.loads(text), GOOD | {"H": 0}
    rows, notes = schedule(problem, flat)
    assert not any(key.startswith("force") for key in rows["tie"])
    assert "no forces" in notes[1] and "C" in notes[1]
    assert "Reactions" not in report(problem, flat)[0]
    assert len(drawn(problem, flat).query("LINE")) == 2


def test_a_name_stays_text():
    name = "=1+1 <b>{\\P/"
    problem = core.loads(BRACKET.replace('"Thick"', f"'{name}'"))
    design = {"bar": name, "a": 500}
    assert schedule(problem, design)[0]["tie"]["section"] == f"'{name}"
    document = drawn(problem, design)
    assert document.query("LINE")[0].dxf.layer == "MEMBERS _1+1 _b_{_P_"
    assert "<b>" not in core.calculation_report(problem, design=design)


def test_the_dxf_has_the_members_at_full_size_by_section():
    document = drawn("bracket.toml", GOOD)
    lines = {each.dxf.layer: (each.dxf.start, each.dxf.end) for each in document.query("LINE")}
    assert lines == {
        "MEMBERS Thick": ((0, 3, 0), (4, 0, 0)),
        "MEMBERS 500 mm2": ((0, 0, 0), (4, 0, 0)),
    }
    assert document.units == ezdxf.units.M
    assert words(document, "MEMBER NAMES") == ["tie", "strut"]
    assert words(document, "NODE NAMES") == ["A", "B", "C"]


def test_a_drawing_stands_beside_the_structure_in_its_own_unit():
    drawing = '[drawing]\nunit = "mm"\n[drawing.views.bar]\n'
    drawing += 'bar = { shape = "circle", at = [0, 0], diameter = "20[mm]" }'
    document = drawn(core.loads(BRACKET + drawing), GOOD)
    assert document.query("LINE")[0].dxf.end == (4000, 0, 0)
    [circle] = document.query("CIRCLE")
    assert circle.dxf.radius == pytest.approx(10) and circle.dxf.center.x > 4000


def test_a_faulty_drawing_does_not_cost_the_structure():
    problem = core.loads(BRACKET + '[drawing.views.bar]\nbar = { shape = "blob" }')
    assert "blob" in core.write_dxf(problem, "s.dxf", design=GOOD)[0]
    assert len(ezdxf.readfile("s.dxf").query("LINE")) == 2


def test_of_many_prices_the_report_has_the_dearest():
    text = row_of_bars(45).replace("min = 1, max = 900", 'each = "members", min = 0.001, max = 1')
    result = core.solve(core.loads(f'minimize.area = "sum(a^2)"\n{text}'))
    prices = core.calculation_report(result, prove=False).partition("Shadow prices")[2]
    assert "Of 45 that bind" in prices
    assert "strength.M6.g" in prices and "strength.M5.g" not in prices


def test_a_spatial_frame():
    problem, design = core.loads(GALLOWS), {"a": 500}
    assert drawn(problem, design).query("LINE")[1].dxf.end == (0, 1, 2)
    post = schedule(problem, design)[0]["post"]
    figures = {"force [kN]": -3, "moment [kN*m]": 3, "torque [kN*m]": 0, "stress [MPa]": 156}
    assert {key: float(post[key]) for key in figures} == pytest.approx(figures)
    assert ["hang", "foot", "0", "0", "3", "3", "0", "0"] in report(problem, design)[1]


def test_the_report_has_the_inputs_the_reactions_and_the_schedule():
    text, cells = report(core.load("bracket.toml", set={"F": 24}), GOOD)
    for row in (
        ["tie", "Thick", "400", "5", "16", "-20", "50%", "Compression", "up"],
        ["down", "A", "-32", "24"],
        ["up", "B", "-16", "0"],
        ["A", "0", "3", "x y"],
        ["1", "Thick", "400", "200", "8000"],
        ["up", "C", "12"],
    ):
        assert row in cells
    assert "linear, elastic" in text and "No case includes the structure's own weight" in text
    assert 'alt="The structure"' in text and "Table members" not in text


def test_a_formula_of_results_is_worked_in_the_units_of_the_schedule():
    text = report("bracket.toml", GOOD)[0]
    assert re.search(r"50\[kN\].*5\[m\].*200\[GPa\].*400\[mm\^2\].*3\.125", text)


def test_a_large_structure_is_cut_short_on_a_page_and_whole_in_its_files(capsys):
    Path("row.toml").write_text(row_of_bars(300))
    assert main(["check", "row.toml", "a=4", "--schedule", "s.csv", "--report", "r.html"]) == 0
    out = capsys.readouterr().out
    assert len(out.splitlines()) < 30 and "M300" in out and "M290" not in out
    assert len(Path("s.csv").read_text().splitlines()) == 301
    assert "the 250 most used of its 300 members" in Path("r.html").read_text(encoding="utf-8")
    main(["check", "row.toml", "a=4", "--json"])
    assert len(json.loads(capsys.readouterr().out)["constraints"]) == 300


def test_solve_prints_the_members_and_reactions_and_writes_every_file(capsys):
    line = "solve bracket.toml --schedule s.csv --dxf s.dxf --xlsx s.xlsx --cad openscad=s.scad"
    assert main(line.split()) == 0
    out, err = capsys.readouterr()
    assert re.search(r"strut +400 +4 +12.8 +-40 +100% +Compression +down", out)
    assert re.search(r"down +A +-40 +30", out)
    assert "values for what Excel cannot compute" in err
    rows = openpyxl.load_workbook("s.xlsx", data_only=True)["Design"].iter_rows(values_only=True)
    assert {row[1]: row[2] for row in rows}["stretch.tie.down"] == pytest.approx(3.125)
    assert "bar_A = 400" in Path("s.scad").read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve spring --schedule s.csv", "no [structure]"),
        ("solve bracket.toml --schedule bracket.toml", "overwrite the input"),
        ("solve bracket.toml --schedule s.csv --csv s.csv", "overwrite --csv"),
        ("check bracket.toml --designs d.csv --schedule s.csv", "of one design"),
    ],
)
def test_a_schedule_is_refused_before_any_search(line, cause, capsys):
    assert main(line.split()) == 2
    assert cause in capsys.readouterr().err
    assert not Path("s.csv").exists()


def test_a_stored_study_goes_on_without_its_design_file():
    plan = {"runs": 2, "evaluations": 300, "store": "s.study", "workers": 1}
    assert not core.study("bracket.toml", "de", stop=lambda: True, **plan).complete
    Path("bracket.toml").unlink()
    core.write_csv(core.study(store="s.study", workers=1), "runs.csv")
    with open("runs.csv", encoding="utf-8-sig") as file:
        masses = [float(row["objective"]) for row in csv.DictReader(file)]
    assert masses == pytest.approx([16 + 12.8] * 2, rel=0.01)


def test_the_report_has_the_frequencies_and_buckling_factors_that_are_limited():
    limits = 'stable = "structure.buckling >= 2"\nquiet = "structure.frequency[1] >= 1[Hz]"'
    text = row_of_bars(1).replace('area = "a"', 'area = "a"\ndensity = "8000[kg/m^3]"')
    text = text.replace('"-1[N]"', '"100[N]"').replace(
        "[structure]", '[structure]\nI = "200[mm^4]"'
    )
    text = re.sub("constraints.*", "", text) + f"\n[constraints]\n{limits}"
    cells = report(core.loads(text), {"a": 50})[1]
    assert ["g", "0.01", "B1", "3.948"] in cells  # F L/(E A), and pi^2 E I/(F L^2)
    assert ["1", "1378.3"] in cells  # sqrt(3 E/rho)/(2 pi L)


def test_the_example_in_the_manual():
    page = (Path(__file__).parents[2] / "docs/structures.md").read_text(encoding="utf-8")
    result = core.solve(core.loads(re.search(r"(?s)```toml\n(.*?)```", page)[1]))
    assert result.feasible and not result.design.doubts
    for figure in (*result.variables.values(), f"{result.objective:.4g} kg"):
        assert figure in page
