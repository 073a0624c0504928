"""Edits of a sheet's simulations. Nothing here runs a program."""

import pytest

from core.base.errors import InputError
from core.blocks.simulations.outputs import read_outputs
from core.designfile.sheet import simulation_edits as edits
from core.designfile.sheet import simulation_files as files
from core.designfile.sheet import simulation_picking as picking
from core.designfile.sheet.completion import completions
from core.designfile.sheet.findings import findings
from core.designfile.sheet.renaming import renamed
from core.designfile.sheet.rows import Row
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.tables import renamed_table

TEXT = """format = 1
[variables]
t = { min = 1, max = 5, unit = "mm" }
[tables.spots]
count = 2
[parameters]
F = "2 kN"
[simulations.fea]
command = ["solver", "deck"]  # mine
templates = ["deck.inp"]
[simulations.fea.inputs]
t = { formula = "2*t", unit = "mm" }
section = "t/1[mm]"
[simulations.fea.outputs]
mass = { unit = "kg" }
stress = { unit = "MPa", each = "spots" }
[formulas]
twice = "2*fea.stress"
root = "sqrt(-t/1[mm])"
[minimize]
m = "fea.mass"
[constraints]
strength = "twice <= 150[MPa]"
thin = "t <= 4[mm]"
"""


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "deck.inp").write_bytes(b"\xb5 {{t}} {{ F }} {{F}} {{other}} {{1}}\r\n")
    made = Sheet(TEXT, str(tmp_path / "plate.toml"))
    assert not made.reviewed.errors
    return made


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ccx  -i bracket", ["ccx", "-i", "bracket"]),
        (r'"C:\Program Files\a.exe" b\c #1', [r"C:\Program Files\a.exe", r"b\c", "#1"]),
        ("""py -c 'print("a")' "it's" "" """, ["py", "-c", 'print("a")', "it's", ""]),
        ("""a "'"'"'""", ["a", "'\""]),
    ],
)
def test_a_command_is_split_into_words_and_shown_as_it_splits(sheet, line, words):
    sheet = edits.with_command(sheet, "fea", line)
    assert list(sheet.reviewed.problem.simulations[0].command) == words
    assert edits.split_command(edits.command_line(sheet, "fea")) == words
    assert "# mine" in sheet.text


def test_what_only_a_shell_understands_is_pointed_out():
    assert "No shell reads it, so >" in edits.command_words("ccx job > log.txt")
    assert "shell" not in edits.command_words("ccx job")
    with pytest.raises(InputError, match="not closed"):
        edits.split_command('ccx "job')


def test_renaming_reaches_inputs_and_the_uses_of_outputs(sheet):
    sheet = edits.with_name(renamed(sheet, "variables", "t", "wall"), "fea", "plate")
    sheet = edits.typed(sheet, "plate", "outputs", {(1, 0): "sigma"})
    sheet = renamed_table(sheet, "spots", "places")
    inputs = [["t", "2*wall", "mm"], ["section", "wall/1[mm]", ""]]
    assert edits.lines_of(sheet, "plate", "inputs") == inputs
    assert sheet.content["formulas"]["twice"] == "2*plate.sigma"
    assert sheet.content["minimize"]["m"] == "plate.mass"
    assert not sheet.reviewed.errors


@pytest.mark.parametrize("name", ["t", "spots", "2d", ""])
def test_a_bad_name_is_refused(sheet, name):
    with pytest.raises(InputError, match="name"):
        edits.with_name(sheet, "fea", name)


def test_outputs_are_completed(sheet):
    def offered(text):
        found = completions(sheet, sheet.reviewed.problem, Row("formulas"), "definition", text)
        return [(each.text, each.note) for each in found]

    assert offered("2*fe") == [("fea.", "")]
    assert offered("2*fea.") == [("mass", "kg"), ("stress", "MPa")]


def test_a_template_offers_its_names_as_inputs(sheet):
    assert files.wanted_inputs(sheet, "fea") == ["F", "other"]
    sheet = edits.with_inputs(sheet, "fea", ["F"])
    assert edits.lines_of(sheet, "fea", "inputs")[-1] == ["F", "F", "kN"]


def test_cells_are_typed_and_cleared(sheet):
    sheet = edits.typed(sheet, "fea", "outputs", {(2, 0): "f", (2, 1): "Hz", (0, 1): ""})
    assert sheet.content["simulations"]["fea"]["outputs"]["mass"] == {}
    assert edits.lines_of(sheet, "fea", "outputs")[2][:2] == ["f", "Hz"]
    with pytest.raises(InputError, match="already an output"):
        edits.typed(sheet, "fea", "outputs", {(3, 0): "f"})
    sheet = edits.typed(sheet, "fea", "inputs", {(1, 0): ""})
    assert len(edits.lines_of(sheet, "fea", "inputs")) == 1
    assert "simulations" not in edits.without_simulation(sheet, "fea").text


def test_what_was_never_run_is_not_called_infeasible_or_undefined(sheet):
    found = findings(sheet)
    assert found.verdict.startswith("Not run yet") and found.tone != "bad"
    for key in ("formulas.twice", "minimize.m", "constraints.strength"):
        assert (found.rows[key].value, found.rows[key].tone) == ("not run yet", "muted")
    assert found.rows["formulas.root"].value == "undefined"
    assert found.rows["constraints.thin"].tone == "good"


def test_a_limit_that_needs_no_run_is_still_said_to_be_broken(sheet):
    found = findings(sheet.with_value(("variables", "t", "value"), 4.5))
    assert "thin" in found.verdict and "strength" not in found.verdict
    assert found.tone == "bad"


def test_files_are_copied_beside_the_design_file_and_over_no_other(sheet, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (elsewhere / "mesh.inp").write_text("nodes")
    sheet, note = files.with_file(sheet, "fea", elsewhere / "mesh.inp", "files")
    assert "copied" in note and files.path_of(sheet, "mesh.inp").read_text() == "nodes"
    assert files.copy_files(sheet, elsewhere / "copy.toml") == ["deck.inp"]
    (elsewhere / "deck.inp").write_text("theirs")
    with pytest.raises(InputError, match=r"another deck\.inp"):
        files.copy_files(sheet, elsewhere / "copy.toml")
    assert (elsewhere / "deck.inp").read_text() == "theirs"


def test_a_script_that_only_the_command_names_goes_along(sheet, tmp_path, tmp_path_factory):
    (tmp_path / "plate.py").write_text("pass")
    sheet = edits.with_command(sheet, "fea", "python plate.py")
    copy = tmp_path_factory.mktemp("elsewhere") / "copy.toml"
    assert files.copy_files(sheet, copy) == ["deck.inp", "plate.py"]


def test_numbers_are_found_in_both_directions_and_not_within_names():
    text = "C3D20 x_1 -1.5E+02-2.D0\n\nf = .5"
    spans = [picking.number_after(text, 0)]
    while span := picking.number_after(text, spans[-1][1]):
        spans.append(span)
    assert [text[slice(*span)] for span in spans] == ["-1.5E+02", "-2.D0", ".5"]
    assert [picking.number_before(text, start) for start, _ in spans] == [None, *spans[:-1]]
    assert picking.number_at(text, 3) is None


@pytest.mark.parametrize(("name", "number"), [("peak", "7"), ("other", "7"), ("inner", "3")])
def test_a_picked_number_is_the_one_that_is_read(sheet, tmp_path, name, number):
    text = '{"part": {"inner": 3}, "peak": 7}'
    (tmp_path / "result.json").write_text(text)
    pick = picking.pick("result.json", text, picking.number_at(text, text.index(number)))
    sheet = edits.with_output(sheet, "fea", name, pick.fields(name))
    output = sheet.reviewed.problem.simulations[0].outputs[-1]
    assert bool(output.pattern) == (name != "peak")
    assert list(read_outputs(tmp_path, [output]).values()) == [[float(number)]]


@pytest.mark.parametrize(
    ("text", "name", "unit"),
    [
        ("Max stress = 56.7 MPa\r\n", "stress", "MPa"),
        ("Mass 56.7 kg, dry", "Mass", "kg"),
        ("sag [mm]: 56.7\nm\n", "sag", "mm"),
        ("moment: 56.7 (N*m)", "moment", "N*m"),
        ("cycles: 56.7 in all", "cycles", ""),
        ("heading\n56.7 1\n", "", ""),
    ],
)
def test_the_name_and_unit_beside_a_number_are_offered(text, name, unit):
    pick = picking.pick("stdout.txt", text, picking.number_at(text, text.index("56.7")))
    assert (pick.name, pick.unit) == (name, unit)
