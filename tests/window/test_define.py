import re
from math import sqrt
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.designfile.sheet.rows import Row
from core.designfile.sheet.sheet import Sheet
from ui.window.define.lines import COLUMNS
from ui.window.define.painting import PADDING, fault_span
from ui.window.define.wrapping import wrapped

Key, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier
TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")
ROD = """
[variables]
d = { min = 5, max = 40, value = 20, unit = "mm" }  # turned
[parameters]
F = "10 kN"
S_y = "235 MPa"
[formulas]
area = { formula = "pi*d^2/4", unit = "mm^2" }
[minimize]
size = "d"
[constraints]
strength = "F/area <= S_y"
"""


class Typist:
    """Keys go to whichever widget has the focus, as a keyboard's do."""

    def __init__(self, user):
        self.user, self.window = user, user.window
        self.window.activateWindow()
        user.wait(self.window.isActiveWindow)
        self.window.show_workspace(self.window.define)
        self.panel, self.document = self.window.define.sheet, self.window.session.document
        self.grid = self.panel.grid

    def press(self, key, modifiers=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(self.window.focusWidget(), key, modifiers)

    def type(self, text):
        for letter in text:
            self.press({"\n": Key.Key_Return, "\t": Key.Key_Tab}.get(letter, letter))

    def settle(self):
        QApplication.processEvents()
        self.user.wait(lambda: not self.panel.reader.busy)

    def place(self, name):
        rows = [None if line.heading else line.row for line in self.grid.lines.lines]
        found = (i for i, row in enumerate(rows) if row and (row.name == name or row == name))
        return next(found)

    def click(self, name, cell):
        index = self.grid.lines.index(self.place(name), COLUMNS.index(cell))
        self.grid.scrollTo(index)
        centre = self.grid.visualRect(index).center()
        QTest.mouseClick(self.grid.viewport(), Qt.MouseButton.LeftButton, pos=centre)

    def text(self, name, cell):
        return self.grid.lines.text(self.place(name), cell)


@pytest.fixture
def rod(user):
    user.start_on(ROD)
    return Typist(user)


def follow_the_tutorial(user, picture=lambda name: None):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", TUTORIAL, re.DOTALL))
    window = user.start()
    window.filing.new_action.trigger()
    user.wait(lambda: window.session.problem.name == "Untitled")
    me = Typist(user)
    for group in ("variables", "parameters", "formulas"):
        me.type(blocks[group])
        me.press(Key.Key_Down)
    me.type(blocks["objectives"])
    assert me.panel.feedback.as_parameter.text() == "Make rho a parameter"
    picture("tutorial-unknown")
    user.click(me.panel.feedback.as_parameter)
    me.type(blocks["rho"])
    me.click(Row("constraints"), "name")
    me.type(blocks["constraints"])
    assert me.panel.verdict.text() == "No verdict yet: mend strength."
    assert "MPa" in me.text("strength", "understood")
    me.click("sigma", "definition")
    me.type(blocks["sigma"].strip() + "\tMPa\n")
    me.click("b", "value")
    me.type("12\n50\n")
    assert me.text("sigma", "value") == "120 MPa"
    assert me.grid.lines.finding(me.place("strength")).standing == "80% used"
    assert me.panel.verdict.text() == "Feasible. Mass 1.413 kg."
    me.press(Key.Key_F5)
    user.wait(lambda: window.session.result)
    window.show_workspace(window.define)
    user.click(me.panel.take_button)
    me.click("sigma", "definition")
    picture("tutorial-solved")
    return me


def test_the_tutorial_from_an_empty_sheet_to_a_saved_and_reopened_answer(user):
    me = follow_the_tutorial(user)
    assert me.panel.verdict.text() == "Feasible. Mass 1.15371 kg."
    assert me.text("h", "value") == "48.9898 mm"
    path = user.save(me.window.filing.save_action, "bracket.toml")
    me.window.close()

    user.start(str(path))
    design = user.run().design
    assert design.variables == pytest.approx({"b": 10, "h": sqrt(2400)}, rel=1e-6)
    assert design.objective == pytest.approx(7850 * 0.010 * sqrt(2400) / 1000 * 0.3, rel=1e-6)


def test_feedback_comes_while_typing_and_escape_takes_it_back(rod):
    before = rod.document.sheet
    rod.click("area", "definition")
    rod.type("d*wide")
    rod.settle()
    assert fault_span(rod.grid.editor.error, "d*wide") == (2, 6)
    assert "Nothing is named 'wide'" in rod.panel.feedback.message.text()
    assert "d*wide" in rod.document.unsaved.text
    for _ in "wide":
        rod.press(Key.Key_Backspace)
    rod.type("3[mm]")
    rod.settle()
    assert rod.text("area", "value") == "60 mm^2"
    rod.press(Key.Key_Escape)
    assert (rod.document.sheet, rod.document.unsaved) == (before, None)
    assert rod.text("area", "value") == "314.159 mm^2"


def test_names_functions_and_units_are_completed(rod):
    rod.click(Row("constraints"), "name")
    rod.type("sq\tar\t) <= 1[inc\t]\n")
    assert rod.text("limit_1", "definition") == "sqrt(area) <= 1[inch]"


def test_a_rename_is_one_step_and_a_taken_name_stays_in_its_cell(rod):
    before = rod.document.sheet.text
    rod.click("d", "name")
    rod.type("F\n")
    assert rod.grid.editing
    assert rod.panel.feedback.message.text() == "The name 'F' is already used."
    rod.type("i\n")
    assert rod.text("area", "definition") == "pi*Fi^2/4"
    rod.press(Key.Key_Z, CTRL)
    assert rod.document.sheet.text == before
    rod.press(Key.Key_Y, CTRL)
    assert rod.text("size", "definition") == "Fi"


def test_one_click_switches_a_limit_a_variable_and_a_goal(rod):
    rod.click("d", "value")
    rod.type("6\n")
    assert rod.panel.verdict.text().startswith("Infeasible: it breaks strength")
    for name in ("strength", "d", "size"):
        rod.click(name, "switch")
    problem = rod.window.session.problem
    assert problem.variables[0].fixed
    assert problem.objective.maximize
    assert not problem.constraints[0].enabled
    assert rod.panel.verdict.text().startswith("Feasible")


def test_rows_are_pasted_inserted_moved_copied_and_deleted(rod):
    QApplication.clipboard().setText("L\t2,5\tm\tLength\r\nn\t3\r\n")
    rod.click(Row("parameters"), "name")
    rod.press(Key.Key_V, CTRL)
    assert rod.text("L", "value") == "2.5 m"
    rod.click("L", "name")
    rod.press(Key.Key_I, CTRL)
    rod.type("k\n7\n")
    rod.press(Key.Key_Up, Qt.KeyboardModifier.AltModifier)
    assert list(rod.document.sheet.content["parameters"]) == ["F", "S_y", "L", "k", "n"]
    rod.click("L", "name")
    rod.press(Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    rod.press(Key.Key_C, CTRL)
    assert QApplication.clipboard().text() == "L\t2.5\tm\tLength\t\nk\t7\t\t\t"
    rod.press(Key.Key_Minus, CTRL)
    assert list(rod.document.sheet.content["parameters"]) == ["F", "S_y", "n"]


def test_saving_and_clicking_away_keep_the_cell_being_typed(rod):
    rod.click("F", "definition")
    rod.type("12 kN")
    rod.click("d", "label")
    rod.type("Diameter")
    rod.press(Key.Key_S, CTRL)
    saved = rod.document.path.read_text(encoding="utf-8")
    assert 'label = "Diameter" }  # turned' in saved
    assert 'F = { value = 12, unit = "kN" }' in saved


def test_a_limit_added_to_a_built_in_problem_goes_into_a_copy(user):
    user.start()
    user.pick("Welded beam")
    original = Path(user.window.session.problem.file)
    before = original.read_bytes()
    me = Typist(user)
    me.click(Row("constraints"), "name")
    me.type("h >= 0.3[in]")
    me.press(Key.Key_F5)
    user.wait(lambda: user.window.session.result)
    assert user.window.session.result.design.variables["h"] == pytest.approx(0.3)
    assert (me.document.path, original.read_bytes()) == (None, before)


def test_a_click_lands_on_its_row_though_the_typed_entry_shifts_the_rows(rod):
    rod.click(Row("parameters"), "name")
    rod.type("k = 3")
    rod.click("strength", "switch")
    assert rod.document.sheet.content["parameters"]["k"] == 3
    assert (rod.text("strength", "switch"), rod.text("size", "switch")) == ("Off", "Minimise")


@pytest.mark.parametrize(
    ("written", "mended"),
    [("200N/area", "200[N]/area"), ("0.5 m*S_y/d", "0.5[m]*S_y/d")],
)
def test_a_unit_without_brackets_is_mended_in_one_press(rod, written, mended):
    rod.click(Row("constraints"), "name")
    rod.type(f"cap: F/area <= {written}\n")
    assert not rod.panel.feedback.as_variable.isVisible()
    rod.user.click(rod.panel.feedback.mend)
    assert rod.text("cap", "definition") == f"F/area <= {mended}"
    assert not rod.window.session.mistakes


@pytest.mark.parametrize("fields", ['tolerance = "3 kg"', 'tolerance = 1, distribution = "odd"'])
def test_a_bad_tolerance_from_a_file_can_be_removed(rod, fields):
    text = rod.document.sheet.text
    rod.document.apply(Sheet(text.replace("value = 20", f"value = 20, {fields}")), "edit")
    rod.window.session.entry_wanted.emit(*rod.window.session.mistakes)
    assert rod.panel.feedback.mend.text() == "Remove the tolerance"
    rod.user.click(rod.panel.feedback.mend)
    assert not rod.window.session.mistakes and "tolerance" not in rod.document.sheet.text


def test_the_menu_changes_no_row_that_is_out_of_sight(rod):
    delete = rod.window.define.menu.delete
    assert delete.isEnabled()
    rod.window.show_workspace(rod.window.solve)
    rod.user.run()
    assert not delete.isEnabled()
    rod.window.show_workspace(rod.window.define)
    assert delete.isEnabled()


def test_a_result_in_pascals_is_offered_the_sheets_own_unit(rod):
    rod.click(Row("formulas"), "name")
    rod.type("sigma = F/area\n")
    rod.click("sigma", "definition")
    rod.settle()
    assert rod.panel.feedback.mend.text() == "Show in MPa"
    rod.user.click(rod.panel.feedback.mend)
    assert rod.text("sigma", "value") == "31.831 MPa"
    assert not rod.panel.feedback.mend.isVisible()


def test_long_text_takes_more_lines_and_is_not_cut(rod):
    formula = "+".join(["F*area*d"] * 6)
    usual = rod.grid.rowHeight(rod.place("area"))
    rod.click(Row("formulas"), "name")
    rod.type(f"long = {formula}+{formula}\n")
    metrics, width = rod.grid.fontMetrics(), rod.grid.columnWidth(1) - 2 * PADDING
    height = rod.grid.rowHeight(rod.place("long"))
    lines = wrapped(rod.text("long", "definition"), metrics, width, height // metrics.height())
    assert height > usual and "".join(lines) == f"{formula}+{formula}"
    assert max(map(metrics.horizontalAdvance, lines)) <= width
