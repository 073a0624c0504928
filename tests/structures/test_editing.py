import pytest
import tomlkit
import trunnion

from core.base.errors import InputError
from core.designfile.generating.generators import GENERATORS, with_start
from core.designfile.sheet import structure_edits as edits
from core.designfile.sheet.completion import completions
from core.designfile.sheet.findings import finding_of, findings
from core.designfile.sheet.renaming import renamed
from core.designfile.sheet.rows import Row
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.statements import written
from core.designfile.sheet.structure_cells import page_of, texts_of
from core.designfile.sheet.structure_mistakes import mistakes, units_wanted, with_unit
from core.designfile.sheet.structure_paste import pasted
from core.designfile.sheet.systems import shown_in
from core.designfile.sheet.tables import renamed_table
from core.geometry.svg import Ink
from core.present.structures.analysed import analysed
from core.present.structures.scene import scene
from core.present.structures.sketch import sketch
from core.present.structures.view import View

TRUSS = Sheet("""format = 1
[parameters]
H = "1.5 m"
F = "10 kN"
[variables]
tube = { table = "tubes" }
a = { min = 100, max = 900, unit = "mm^2", each = "members", value = [200, 300, 400] }
[tables.tubes]
library = "shs"
[formulas]
P = "2*F"

[structure]
type = "truss"
E = "200[GPa]"
density = "7850[kg/m^3]"

[structure.nodes]
# the feet
A = [0, 0]
B = [ "4[m]",  0 ]  # surveyed
C = ["2[m]", "H"]  # apex

[structure.supports]
A = "pinned"
B = ["y"]

[structure.members]
AC = { nodes = ["A", "C"], section = "tube" }
C = { nodes = ["B", "C"], area = "a" }  # named as a node is
AB = { nodes = ["A", "B"], area = "tubes.A[2]", data = { S = "F/H^2" } }

[structure.loads.snow]
nodes = { C = { y = "-P" } }

[structure.masses]
C = "40[kg]"

[minimize]
mass = "structure.mass"

[constraints]
sag = 'abs(nodes.uy["C"]["snow"]) <= H/300'
strut = 'abs(members.force["C"]) <= 5*F'
foot = 'supports.fy["B"] >= 0'
""")


def typed(sheet, page, line, heading, text):
    page = page_of(sheet, page)
    place = [column.heading for column in page.columns].index(heading)
    return edits.typed(sheet, page, {(line, place): text})[0]


def paste(sheet, page, text, corner=(0, 0)):
    return pasted(sheet, page_of(sheet, page), corner, text)


def rows(sheet, page):
    return texts_of(sheet, page_of(sheet, page))


def limits(sheet):
    assert not sheet.reviewed.errors
    return [limit.room for limit in sheet.design.constraints.values()]


def test_an_edit_changes_only_its_own_line():
    assert typed(TRUSS, "nodes", 2, "x", "2500 mm").text == TRUSS.text.replace(
        '"2[m]"', '"2500[mm]"'
    )
    added = typed(TRUSS, "masses", 1, "Node", "B")
    assert typed(added, "masses", 1, "Mass", "2 t").text == TRUSS.text.replace(
        '"40[kg]"\n', '"40[kg]"\nB = "2[t]"\n'
    )


@pytest.mark.parametrize("layout", ["tables", "one line", "windows"])
def test_any_spelling_of_the_file_is_edited_alike(layout):
    rest = tomlkit.dumps({key: own for key, own in TRUSS.content.items() if key != "structure"})
    text = {
        "tables": tomlkit.dumps(TRUSS.content),
        "one line": f"structure = {written(TRUSS.content['structure'])}\n{rest}",
        "windows": TRUSS.text.replace("\n", "\r\n"),
    }[layout]

    def edited(sheet):
        sheet = paste(sheet, "node_loads", "wind\tC\t1 kN\nsnow\tB\t2 kN").sheet
        sheet = typed(typed(sheet, "nodes", 2, "Name", "top"), "members", 0, "Area", "a")
        return edits.without_rows(sheet, [("members", "AB")]).content

    assert edited(Sheet(text)) == edited(TRUSS)


def test_a_unit_that_is_also_a_name_is_told_by_the_column():
    sheet = TRUSS.with_value(("parameters", "m"), "3 kg")
    assert rows(typed(sheet, "nodes", 2, "x", "3 m"), "nodes")[2][1] == "3[m]"
    assert typed(sheet, "nodes", 2, "x", "2 H").content["structure"]["nodes"]["C"][0] == "2 H"
    assert typed(sheet, "masses", 0, "Mass", "2 m").content["structure"]["masses"]["C"] == "2 m"


def test_a_bare_number_is_a_mistake_until_it_is_given_a_unit():
    sheet = typed(TRUSS, "nodes", 1, "x", "4000")
    assert sheet.reviewed.errors
    assert [each[:3] for each in mistakes(sheet)] == [("nodes", ("nodes", "B"), "x")]
    assert sketch(sheet).topology.members == ("AC",)
    assert units_wanted(sheet, page_of(sheet, "nodes"))[0] == ["x"]
    assert limits(with_unit(sheet, page_of(sheet, "nodes"), "mm")) == limits(TRUSS)


@pytest.mark.parametrize(
    ("page", "line", "heading", "text", "column"),
    [
        ("nodes", 2, "y", "HH + (", "y"),
        ("nodes", 2, "y", "2*Hh", "y"),
        ("members", 1, "To", "Z", "to"),
        ("members", 1, "Area", "F", "area"),
        ("members", 0, "Section", "pipe", "section"),
        ("supports", 1, "Held", "sliding", "held"),
        ("node_loads", 0, "Force x", "3 kg", "x"),
        ("defaults", 0, "Value", "arch", "value"),
    ],
)
def test_a_mistake_is_kept_and_shown_at_its_cell(page, line, heading, text, column):
    sheet = typed(TRUSS, page, line, heading, text)
    assert text in rows(sheet, page)[line]
    keys = page_of(sheet, page).lines[line].keys
    assert [each[:3] for each in mistakes(sheet)] == [(page, keys, column)]
    assert "mend the structure" in findings(sheet).verdict


@pytest.mark.parametrize(
    "text",
    [
        "Node\tx [mm]\ty [mm]\nD\t1500,5\t0\nE\t3000\t-250\n",
        "Roof nodes\r\n\r\nID;X;Y;Remark\r\n;mm;mm;\r\nD;1.500,5;0;new\r\nE;3000;-250;\r\n",
        "y (mm),x (mm),z (mm),Joint\n0,1500.5,0,D\n-250,3000,0,E",
        "Node\tx [mm]\ty [mm]\nD\t1500 1/2\t0\nE\t3000\t-250",
        "D\t1500,5 mm\t0\nE\t3000 mm\t−250 mm",
    ],
)
def test_a_paste_reads_however_it_is_spelt(text):
    sheet, keys, note = paste(TRUSS, "nodes", text)
    assert rows(sheet, "nodes")[3:] == [
        ["D", "1500.5 mm", "0", ""],
        ["E", "3000 mm", "-250 mm", ""],
    ]
    assert keys == ("nodes", "D") and note.startswith("2 rows added.")
    assert ("Remark" in note) == ("Remark" in text)


def test_pasted_members_are_not_taken_for_headings_and_rename_nothing():
    sheet = paste(TRUSS, "members", "E\tA\tB\nAC\tC\tA").sheet
    assert [row[:3] for row in rows(sheet, "members")] == [
        ["AC", "C", "A"],
        ["C", "B", "C"],
        ["AB", "A", "B"],
        ["E", "A", "B"],
    ]
    assert sheet.content["variables"]["a"]["value"] == [200, 300, 400, 400]
    sheet = paste(TRUSS, "members", "Bar\tA [cm2]\tS [MPa]\nAB\t2,5\t200").sheet
    member = sheet.content["structure"]["members"]["AB"]
    assert (member["area"], member["data"]) == ("2.5[cm2]", {"S": "200[MPa]"})


def test_loads_and_supports_are_pasted_with_their_own_headings():
    text = "Load case\tNode\tFx [kN]\tFy [kN]\nwind\tC\t3\t\n\tB\t1\t-2\nsnow\tB\t\t-4"
    sheet = paste(TRUSS, "node_loads", text).sheet
    assert rows(sheet, "node_loads") == [
        ["snow", "C", "", "-P"],
        ["snow", "B", "", "-4 kN"],
        ["wind", "C", "3 kN", ""],
        ["wind", "B", "1 kN", "-2 kN"],
    ]
    assert analysed(sheet.reviewed.problem).statics["supports.fx"][0, 1] == pytest.approx(-4000)
    sheet = paste(TRUSS, "supports", "Node\tUx\tUy\nA\t0\t1\nB\t1\t1").sheet
    assert rows(sheet, "supports") == [["A", "y"], ["B", "x, y"]]
    with pytest.raises(InputError, match="Two of the rows are for C in snow"):
        paste(TRUSS, "node_loads", "snow\tC\t1 kN\nsnow\tC\t2 kN")


def test_a_load_moves_to_a_new_case_and_the_old_one_stays():
    sheet = typed(TRUSS, "node_loads", 0, "Case", "ice")
    sheet = typed(typed(sheet, "loads", 0, "Self-weight", "1.35"), "loads", 2, "Name", "idle")
    assert rows(sheet, "loads") == [["snow", "1.35"], ["ice", ""], ["idle", "no"]]
    assert rows(sheet, "node_loads") == [["ice", "C", "", "-P"]]
    assert rows(edits.without_rows(sheet, [("loads", "ice", "nodes", "C")]), "loads")[1][0] == "ice"


def test_a_third_coordinate_comes_and_goes_without_turning_the_weight():
    spatial = typed(TRUSS, "nodes", 2, "z", "1 m")
    assert [row[3] for row in rows(spatial, "nodes")] == ["0", "0", "1 m"]
    assert spatial.content["structure"]["up"] == "y"
    assert typed(spatial, "nodes", 2, "z", "").content == TRUSS.content


def test_a_row_is_renamed_wherever_it_is_meant():
    node = typed(TRUSS, "nodes", 2, "Name", "top")
    assert 'nodes.uy["top"]' in node.text and 'members.force["C"]' in node.text
    assert 'top = ["2[m]", "H"]  # apex' in node.text
    member = typed(TRUSS, "members", 1, "Name", "BC")
    assert 'nodes.uy["C"]' in member.text and 'members.force["BC"]' in member.text
    others = typed(typed(TRUSS, "loads", 0, "Name", "ice"), "nodes", 1, "Name", "roller")
    for sheet in (node, member, others):
        assert limits(sheet) == limits(TRUSS)
    for name in ("A", "1.5"):
        with pytest.raises(InputError, match=f"'{name}'"):
            typed(TRUSS, "nodes", 2, "Name", name)


def test_an_entry_is_renamed_within_the_structure():
    sheet = renamed_table(TRUSS, "tubes", "stock")
    for section, old, new in (
        ("parameters", "H", "rise"),
        ("parameters", "F", "load"),
        ("formulas", "P", "m"),
        ("variables", "tube", "leg"),
        ("variables", "a", "areas"),
    ):
        sheet = renamed(sheet, section, old, new)
    assert limits(sheet) == limits(TRUSS)
    assert sheet.text.count("#") == TRUSS.text.count("#")
    with pytest.raises(InputError, match="already used"):
        renamed(sheet, "parameters", "rise", "members")


def test_deleting_takes_along_what_stands_on_a_row():
    sheet = edits.without_rows(TRUSS, [("members", "AC")])
    assert sheet.content["variables"]["a"]["value"] == [300, 400]
    sheet = edits.without_rows(TRUSS, [("nodes", "C")])
    assert not rows(sheet, "masses") and not rows(sheet, "node_loads")
    assert [each.keys[-1] for each in mistakes(sheet)] == ["AC", "C"]


def test_other_units_are_shown_and_what_was_typed_is_kept():
    sheet = shown_in(TRUSS, "us")
    assert rows(sheet, "nodes")[1][1] == "13.123 ft"
    assert sheet.content["structure"] == TRUSS.content["structure"]
    sheet = typed(sheet, "nodes", 1, "x", "10 ft")
    assert rows(shown_in(sheet, "si"), "nodes")[1][1] == "3.048 m"


def test_the_sheet_completes_and_evaluates_results_while_they_are_typed():
    def offered(text):
        row = Row("constraints", "constraints", "sag")
        return [c.text for c in completions(TRUSS, TRUSS.reviewed.problem, row, "definition", text)]

    assert offered("abs(mem") == ["members."]
    assert {"force", "stress", "length"} <= set(offered("members."))
    assert "moment" not in offered("members.")
    assert offered("structure.b") == ["buckling"]
    assert offered('supports.fy["') == ['A"]', 'B"]']
    assert offered('nodes.uy["C"]["s') == ['snow"]']
    assert offered("max(nodes.uy, over=lo") == ["loads"]
    found = finding_of(TRUSS, Row("constraints", "constraints", "sag"))
    assert found.value and found == findings(TRUSS).rows["constraints.sag"]


@pytest.mark.parametrize("name", GENERATORS)
def test_a_generated_sheet_is_labelled_free_of_doubt_and_solved(name, tmp_path):
    generator = GENERATORS[name]
    for series in generator.series:
        sheet = Sheet(generator.text({"bays": "2", "L": "20 ft"}, series))
        assert not sheet.reviewed.errors and not sheet.doubts
    sheet = with_start(generator.text())
    assert not shown_in(sheet, "us").doubts
    problem = sheet.reviewed.problem
    own = (*problem.parameters, *problem.variables, *problem.formulas, *problem.constraints)
    assert all(entry.label for entry in own) and sheet.design.feasible
    (path := tmp_path / "new.toml").write_text(sheet.text, encoding="utf-8")
    best = trunnion.solve(path, seed=1).design
    assert best.feasible and best.objectives["mass"] <= sheet.design.objectives["mass"]


@pytest.mark.parametrize(("name", "bays"), [("pratt", 6), ("warren", 5), ("warren", 4)])
def test_a_generated_truss_carries_its_whole_load(name, bays):
    sheet = Sheet(GENERATORS[name].text({"bays": str(bays)}))
    loads = analysed(sheet.reviewed.problem).part("node_loads")[:, :, 1].sum(axis=1)
    assert loads == pytest.approx([-(3 + 5) * 12e3, -(3 + 2.5) * 12e3, -(3 + 2.5) * 12e3])


def test_two_spans_give_the_handbook_moment():
    sheet = Sheet(GENERATORS["beam"].text({"bays": "2"})).with_value(
        ("parameters", "rho"), "1e-6 kg/m^3"
    )
    moments = analysed(sheet.reviewed.problem).statics["members.moment"]
    assert moments.max() == pytest.approx(13e3 * 6**2 / 8)


@pytest.mark.parametrize(
    ("field", "text"), [("L", "12"), ("L", "12 kg"), ("H", "0 m"), ("bays", "5"), ("w_live", "")]
)
def test_a_generator_names_the_field_that_it_cannot_use(field, text):
    with pytest.raises(InputError) as caught:
        GENERATORS["pratt"].text({field: text})
    assert caught.value.entry == field


@pytest.mark.parametrize("weighs", [True, False])
def test_a_new_case_has_self_weight_if_all_others_do(weighs):
    sheet = TRUSS
    for case in TRUSS.content["structure"]["loads"]:
        sheet = sheet.with_value(("structure", "loads", case, "self_weight"), weighs)
    page = page_of(sheet, "loads")
    sheet = edits.with_rows(sheet, page.name, [(("loads", "hoist"), {page.columns[0]: "hoist"})])
    assert sheet.content["structure"]["loads"]["hoist"]["self_weight"] is weighs
    sheet = edits.with_rows(sheet, page.name, [(("loads", "gust"), {page.columns[1]: "no"})])
    assert sheet.content["structure"]["loads"]["gust"]["self_weight"] is False


def test_the_editor_s_picture_names_the_nodes_of_a_shallow_truss():
    structure = analysed(Sheet(GENERATORS["pratt"].text({})).reviewed.problem)
    marks = scene(structure, View(nodes_first=True), (480, 400), Ink()).marks
    assert set(structure.topology.nodes) <= {getattr(mark, "text", "") for mark in marks}
