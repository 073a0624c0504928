"""Analyses of a problem with a simulation: from its known runs, marked, and with no new run.

The program gives a cantilever's stress, 6FL/(wt^2). With t = 2w the lightest has w^3 = 1.5FL/S,
so its mass goes as S^(-2/3).
"""

import csv
import json
import shutil
import sys
from hashlib import sha256
from itertools import product

import pytest

import core
from core.analysis.estimates import estimated, unvaried
from core.base.errors import InputError
from core.base.wording import quoted
from core.blocks.simulations.session import Session
from core.compile.judging import judge
from ui.cli.program import main

PROGRAM = """import json
given = json.load(open("inputs.json"))
stress = 6 * given["F"] * 200 / (given["w"] * given["t"] ** 2)
json.dump({"stress": stress, "along": [stress, stress / 2]}, open("outputs.json", "w"))
"""
SHEET = """format = 1
name = "Beam"
[variables]
w = { min = 10, max = 20, unit = "mm" }
t = { min = 15, max = 40, unit = "mm" }
[parameters]
F = { value = 1, unit = "kN", label = "Load" }
S = "150 MPa"
rho = "7850 kg/m^3"
[tables.spots]
count = 2
[simulations.fea]
command = [PYTHON, "-S", "beam.py"]
files = ["beam.py"]
[simulations.fea.inputs]
w = { formula = "w", unit = "mm" }
t = { formula = "t", unit = "mm" }
F = { formula = "F", unit = "N" }
[simulations.fea.outputs]
stress = { unit = "MPa" }
along = { unit = "MPa", each = "spots" }
[formulas]
used = "fea.stress/S"
peak = { formula = "max(fea.along)", unit = "MPa" }
[minimize]
mass = { formula = "rho*w*t*200[mm]", unit = "g" }
[constraints]
strength = "fea.stress <= S"
slender = "t <= 2*w"
""".replace("PYTHON", json.dumps(sys.executable))
BEST = {"w": 12.6, "t": 25.2}


def least_mass(strength):
    return 7.85e-3 * 200 * 2 * (1.5 * 1000 * 200 / strength) ** (2 / 3)


def run_designs(path, points, **changes):
    problem = core.load(path, set=changes)
    with Session(problem, allow_run=True, workers=2):
        judge(problem, points)


def write_beam(folder, sheet=SHEET):
    (folder / "beam.py").write_text(PROGRAM)
    (folder / "beam.toml").write_text(sheet)
    return folder / "beam.toml"


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    path = write_beam(tmp_path_factory.mktemp("runs"))
    grid = product((10.5, 12, 13.5, 16), (21, 24, 27, 31))
    run_designs(path, [*({"w": w, "t": t} for w, t in grid), BEST])
    return path.parent


@pytest.fixture
def beam(searched, tmp_path, monkeypatch):
    monkeypatch.setenv("TRUNNION_CONFIG", str(tmp_path / "config"))
    return shutil.copytree(searched, tmp_path / "beam") / "beam.toml"


@pytest.fixture
def no_runs(monkeypatch):
    monkeypatch.setattr(Session, "__enter__", lambda _: pytest.fail("A session was opened."))


def command(capsys, *words):
    status = main(list(map(str, words)))
    printed = capsys.readouterr()
    return status, printed.out, " ".join(printed.err.split())


def test_a_sweep_is_an_estimate_everywhere(beam, no_runs, capsys, tmp_path):
    words = "sweep", beam, "S", "--from", 40, "--to", 150, "--steps", 2
    status, out, _ = command(capsys, *words, "--json", "--csv", tmp_path / "sweep.csv")
    found = json.loads(out)
    assert (status, found["estimate"], found["models"]["fea"]["runs"]) == (0, True, 17)
    far, near = found["designs"]
    assert near["objective"] == pytest.approx(least_mass(150), rel=0.01)
    assert (near["estimate"], near["beyond_runs"]) == (True, [])
    assert far["beyond_runs"] == ["fea.w", "fea.t"]
    with open(tmp_path / "sweep.csv", encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert "feasible" not in rows[0]
    assert ["extrapolates" in row["estimate"] for row in rows] == [True, False]
    text = command(capsys, *words)[1]
    assert "Estimated feasible" in text
    assert "17 runs of fea" in text


def test_what_no_run_varied_is_refused_or_left_out(beam, no_runs):
    with pytest.raises(InputError, match=r"No run of fea has varied Load \(F\)"):
        core.sweep(beam, "F")
    with pytest.raises(InputError, match="No run of fea has varied"):
        core.tolerance(beam, vary={"F": "5%", "t": 0.1})
    found = core.explain(beam)
    assert found.sensitivities["F"] is None
    assert found.sensitivities["S"] == pytest.approx(-2 / 3, abs=0.02)
    assert found.sensitivities["rho"] == pytest.approx(1)
    assert found.sentences[0].startswith("Estimated from a model of 17 runs")
    assert "knows nothing" in found.sentences[-1]
    assert found.as_json()["explanation_basis"]["estimate"] is True
    assert found.better is None
    with pytest.raises(InputError, match="Every run of fea had F = 1000 N"):
        estimated(core.load(beam, set={"F": 2}))


def test_a_load_that_runs_did_vary_is_known(beam):
    run_designs(beam, [BEST, {"w": 14, "t": 27}, {"w": 12, "t": 24}], F=1.2)
    assert core.explain(beam).sensitivities["F"] == pytest.approx(2 / 3, abs=0.1)


def test_an_input_that_only_follows_the_others_was_not_varied(tmp_path):
    path = write_beam(tmp_path, SHEET.replace('formula = "F",', 'formula = "F*t/25[mm]",'))
    run_designs(path, [{"w": w, "t": t} for w, t in product((11, 13, 16), (21, 25, 30))])
    assert unvaried(estimated(core.load(path))) == {"F": "fea"}
    with pytest.raises(InputError, match="A search comes first"):
        core.sweep(path, "S", set={"F": 1.1})


def test_a_variable_that_no_run_varied_is_held(tmp_path):
    path = write_beam(tmp_path)
    run_designs(path, [{"w": 15, "t": t} for t in (20, 22, 24, 26, 30)])
    swept = core.sweep(path, "S", 140, 150, 2)
    assert [design.variables["w"] for design in swept.designs] == [15, 15]
    assert "No run of fea has varied w" in swept.sentences[0]


def test_tolerances_and_trade_offs_are_marked(beam, no_runs):
    found = core.tolerance(beam, vary={"S": "5%"}, samples=2000)
    assert found.estimate
    assert (found.design.variables, found.design.estimate) == (BEST, False)
    assert found.yield_ == pytest.approx(0.5, abs=0.1)  # it sits on its limit
    assert found.sentences[0].startswith("Estimated yield")
    other = core.tolerance(beam, {"w": 14, "t": 26}, vary={"t": 0.1}, samples=2000)
    assert other.design.estimate
    assert other.yield_ == 1
    traded = core.tradeoff(beam, minimize="used", points=3)
    assert all(design.estimate for design in traded.designs)
    assert "estimated feasible" in traded.sentences[0]


def test_a_rounded_design_is_one_only_once_it_was_run(beam, capsys):
    found = core.round_design(beam, decimals=0)
    assert (found.design, found.printed) == (None, {"w": "13", "t": "25"})
    assert found.as_json()["estimate"] is True
    assert found.sentence.endswith("w=13 t=25 --allow-run")
    assert command(capsys, "check", beam, "w=13", "t=25", "--allow-run")[0] == 0
    # That run is no better than the best, which is still the one to be rounded.
    again = core.round_design(beam, decimals=0)
    assert again.design.formulas["peak"] == pytest.approx(1.2e6 / (13 * 25**2))
    assert not again.design.estimate


def test_alternatives_were_run_and_nothing_is_proven(beam, no_runs):
    designs = core.alternatives(beam).designs
    assert len(designs) > 2
    for design in designs:
        w, t = design.variables.values()
        assert design.formulas["peak"] == pytest.approx(1.2e6 / (w * t * t), rel=1e-12)
    proof = core.prove(beam)
    assert (proof.status, proof.better) == ("unavailable", None)
    assert "A simulation is never proven" in proof.claim


def test_no_conflict_is_certain_and_no_estimate_is_adopted(beam, no_runs):
    hopeless = core.explain(core.load(beam, set={"S": 5, "w": 12}))
    assert "not certain" in " ".join(hopeless.sentences)
    hopeful = core.explain(core.load(beam, set={"S": 70}))  # every run breaks it
    assert "suggests that a feasible design exists" in " ".join(hopeful.sentences)
    assert hopeful.better is None


def test_runs_are_counted_before_they_are_spent(beam, capsys):
    status, _, err = command(capsys, "sweep", beam, "S", "--set", "F=2")
    assert status == 2
    assert "at most 60 new runs" in err
    assert "beam.py" in err
    assert "--allow-run" in err
    status, _, err = command(capsys, "study", beam, "--algorithms", "de")
    assert status == 2
    assert "A study cannot take 'Beam'" in err


def test_the_report_shows_the_run(beam, no_runs):
    page = core.calculation_report(beam)
    for words in (
        "beam.py",
        sha256(beam.with_name("beam.py").read_bytes()).hexdigest()[:16],
        f"{1.2e6 / (12.6 * 25.2**2):.12g}",
        "fea.along.2",
        "This design was run",
        "Runs on record: 17",
        "never proven",
        "holds the design back (estimate)",
        "not known",
    ):
        assert words in page


def test_the_workbook_has_the_outputs_as_values(beam, no_runs, tmp_path):
    from openpyxl import load_workbook

    from core.present.workbook.writing import write_workbook

    result = core.alternatives(beam).result
    notes = write_workbook(tmp_path / "beam.xlsx", result.problem, result.design)
    assert any("values from its run" in note for note in notes)
    rows = {row[1]: row for row in load_workbook(tmp_path / "beam.xlsx")["Design"].values}
    assert rows["fea.stress"][2:4] == (pytest.approx(1.2e6 / (12.6 * 25.2**2)), "MPa")
    assert "fea_stress" in rows["used"][2]


def test_stock_sizes_get_no_range_for_what_was_not_varied(tmp_path):
    sheet = SHEET.replace("min = 10, max = 20", "values = [11, 13, 16]")
    path = write_beam(tmp_path, sheet.replace('formula = "t",', 'formula = "sqrt(t*t*w/w)",'))
    run_designs(path, [{"w": w, "t": t} for w, t in product((11, 13, 16), (21, 25, 30))])
    assert core.alternatives(path).designs[0].variables == pytest.approx({"w": 13, "t": 25})
    found = core.explain(path).as_json()
    assert found["sensitivities"]["F"] is None
    assert "F" not in found["size_ranges"]
    assert "That design was not run" in " ".join(found["explanation"])


def test_the_command_that_verifies_a_rounding_keeps_to_its_journal(beam, capsys, tmp_path):
    journal = beam.with_suffix(".runs.jsonl").rename(tmp_path / "mine.jsonl")
    options = "--allow-run", "--simulations", 1, "--decimals", 0, "--journal", journal
    printed = command(capsys, "solve", beam, *options)[1]
    line = next(each for each in printed.splitlines() if "trunnion check" in each)
    assert line.endswith(f" --journal {quoted(str(journal))} --allow-run")


def test_chained_simulations_are_estimated_through_both(tmp_path, capsys):
    # The second doubles the first one's stress, so a limit of 2S is that of S before.
    notch = (
        f'[simulations.notch]\ncommand = [{json.dumps(sys.executable)}, "-S", "notch.py"]\n'
        'inputs = { s = { formula = "fea.stress", unit = "MPa" } }\n'
        'outputs = { peak = { unit = "MPa" } }\n[formulas]'
    )
    (tmp_path / "notch.py").write_text(
        'import json\ns = json.load(open("inputs.json"))["s"]\n'
        'json.dump({"peak": 2 * s}, open("outputs.json", "w"))'
    )
    sheet = SHEET.replace("[formulas]", notch).replace("fea.stress <= S", "notch.peak <= 2*S")
    path = write_beam(tmp_path, sheet)
    run_designs(path, [*({"w": w, "t": t} for w, t in product((11, 13, 15), (22, 26, 30))), BEST])

    swept = core.sweep(path, "S", 140, 160, steps=2)
    assert swept.estimate
    masses = [design.objective for design in swept.designs]
    assert masses == pytest.approx([least_mass(140), least_mass(160)], rel=0.01)
    found = core.round_design(path, decimals=0)
    assert (found.design, found.printed) == (None, {"w": "13", "t": "25"})
    assert command(capsys, "check", path, "w=13", "t=25", "--allow-run")[0] == 0
    assert core.round_design(path, decimals=0).design.feasible
