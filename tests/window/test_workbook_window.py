import re
import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.workbook.defined_name import DefinedName
from PySide6.QtCore import Qt

from core.designfile.sheet.edits import typed
from core.designfile.sheet.rows import rows_of
from core.kinds.drilling.kind import job_in
from ui.window.widgets import files

# To carry 1000 at a stress of at most 100, the area is 10 and so the width is 5.
ROWS = [
    ("Width", 8, "mm"),
    ("Height", 2, "mm"),
    ("Force", 1000, "N"),
    ("Allowed stress", 100, "MPa"),
    ("Area", "=B1*B2", "mm2"),
    ("Stress", "=B3/B5", "MPa"),
    ("Indirect", '=INDIRECT("B"&B1)'),
]
SAVED = {"B5": 16, "B6": 62.5, "B7": 0}
SOLVER = {
    "adj": "Bar!$B$1",
    "opt": "Bar!$B$5",
    "typ": "2",
    "neg": "1",
    "num": "1",
    "lhs1": "Bar!$B$6",
    "rel1": "1",
    "rhs1": "Bar!$B$4",
}


def workbook(folder, rows=ROWS, saved=SAVED, solver=None):
    book = Workbook()
    book.active.title = "Bar"
    for line in rows:
        book.active.append(line)
    for key, text in (solver or {}).items():
        book.active.defined_names.add(DefinedName(f"solver_{key}", attr_text=text, hidden=True))
    book.save(plain := folder / "plain.zip")
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path := folder / "bar.xlsx", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for cell, value in saved.items():
                empty = rf'(<c r="{cell}"><f>[^<]*</f>)<v ?(/>|></v>)'
                text = re.sub(empty, rf"\1<v>{value}</v>", text)
            new.writestr(name, text)
    return path


def opened(user, path):
    user.wait(lambda: user.window.session.source == str(path))
    return user.window.filing.workbook.notice.message.text()


def picker_for(user, path):
    window = user.start("spring")
    window.library.open(str(path))
    user.wait(lambda: window.filing.workbook.picker)
    return window.filing.workbook.picker


def click(user, picker, row, button=None):
    centre = picker.grid.visualRect(picker.cells.index(row - 1, 1)).center()
    user.qtbot.mouseClick(picker.grid.viewport(), Qt.MouseButton.LeftButton, pos=centre)
    if button:
        user.click(button)


def test_a_solver_model_is_run_and_given_back(user):
    original = (path := workbook(user.folder, solver=SOLVER)).read_bytes()
    window = user.start(str(path))
    assert "cells agree" in opened(user, path)
    assert window.session.document.path is None
    assert user.run().feasible
    exports = user.solve.workbooks
    copy = user.save(exports.copy, "copy.xlsx")
    user.wait(lambda: not exports.task.running)
    assert load_workbook(copy)["Bar"]["B1"].value == pytest.approx(5, rel=1e-4)
    assert window.statusBar().currentMessage() == f"Saved {copy}"
    live = user.save(exports.live, "live.xlsx")
    user.wait(lambda: not exports.task.running)
    assert any(c.data_type == "f" for page in load_workbook(live) for row in page for c in row)
    for command in (window.filing.save_action, exports.copy, exports.live):
        window.banner.hide()
        user.save(command, path.name)
        assert window.banner.isVisible()
    assert path.read_bytes() == original
    user.save(window.filing.save_action, "bar.toml")
    assert exports.copy.isVisible()
    user.pick("Welded beam")
    assert not exports.copy.isVisible()
    window.close()


def test_cells_are_picked_and_a_refusal_names_its_cell(user):
    picker = picker_for(user, path := workbook(user.folder))
    panel = picker.panel
    click(user, picker, 5, panel.vary)
    assert "B5" in picker.status.text() and not panel.variables
    click(user, picker, 1, panel.vary)
    assert panel.variables == [("'Bar'!B1", "0", "")]
    user.type(panel.variable_rows.field(0, 2), "20")
    click(user, picker, 6, panel.limit)
    click(user, picker, 4)
    click(user, picker, 7, panel.least)
    user.click(picker.open_button)
    user.wait(picker.refusal.isVisible)
    assert "Bar!B7" in picker.refusal.toPlainText()
    click(user, picker, 5, panel.least)
    user.click(picker.open_button)
    assert "cells agree" in opened(user, path)
    assert not picker.isVisible() and user.window.isWindowModified()
    assert user.run().design.objective == pytest.approx(10, rel=1e-4)
    user.window.close()


def test_a_refused_solver_model_shows_the_cells_and_cancel_keeps_the_sheet(user):
    picker = picker_for(user, workbook(user.folder, solver=SOLVER | {"opt": "Bar!$B$7"}))
    assert "Bar!B7" in picker.refusal.toPlainText()
    picker.reject()
    assert user.window.session.source == "spring"
    assert not user.window.filing.workbook.notice.isVisible()
    user.window.close()


def test_holes_that_formulas_compute_are_still_holes(user):
    rows = [("X [mm]", "Y [mm]"), (0, 5), ("=A2+10", 5), ("=A3+10", 5)]
    window = user.start(str(path := workbook(user.folder, rows, {"A3": 10, "A4": 20})))
    assert "read as holes" in opened(user, path)
    assert job_in(window.session.problem).holes.points[:, 0].tolist() == [0, 10, 20]
    user.click(window.filing.workbook.notice.buttons["Open as Formulas…"])
    assert window.filing.workbook.picker.isVisible()
    window.close()


def test_a_workbook_of_plain_values_says_why_it_was_taken_for_holes(user):
    window = user.start("spring")
    window.library.open(str(workbook(user.folder, [("Part", "Mass"), ("Bar", 2)], {})))
    user.wait(window.banner.isVisible)
    notice = window.filing.workbook.notice
    assert notice.isVisible() and "no formulas" in notice.message.text()
    window.close()


def test_a_damaged_workbook_is_refused_and_another_problem_opens(user):
    (path := user.folder / "bad.xlsx").write_bytes(b"PK\x03\x04 and no more")
    window = user.start(str(path))
    assert "damaged" in window.banner.message.text()
    window.close()


def test_a_check_is_picked_as_a_limit_and_a_new_range_is_no_change_to_the_workbook(user):
    rows = [*ROWS[:6], ("Check", '=IF(B6>B4,"FAIL","OK")')]
    picker = picker_for(user, path := workbook(user.folder, rows, {"B5": 16, "B6": 62.5}))
    for row, button in ((1, picker.panel.vary), (5, picker.panel.least), (7, picker.panel.limit)):
        click(user, picker, row, button)
    user.click(picker.open_button)
    opened(user, path)
    session = user.window.session
    sheet = session.document.sheet
    [width] = rows_of(sheet, "variables")
    session.document.apply(typed(sheet, width, {"definition": "1 to 20 step 3"})[0], "edit")
    user.wait(lambda: session.problem.variables[0].count and user.solve.run_action.isEnabled())
    assert user.run().variables["Width"] == 7
    copy = user.save(user.solve.workbooks.copy, "copy.xlsx")
    user.wait(lambda: not user.solve.workbooks.task.running)
    assert user.window.statusBar().currentMessage() == f"Saved {copy}"
    user.window.close()


def test_picking_again_asks_about_changes_only_if_the_sheet_was_edited(user, monkeypatch):
    picker = picker_for(user, path := workbook(user.folder))
    for row, button in ((1, picker.panel.vary), (5, picker.panel.least)):
        click(user, picker, row, button)
    user.click(picker.open_button)
    opened(user, path)
    session, asked = user.window.session, []
    monkeypatch.setattr(files, "ask_about_changes", lambda *_: asked.append(1) or "discard")
    for edits in (0, 1):
        if edits:
            [width] = rows_of(sheet := session.document.sheet, "variables")
            session.document.apply(typed(sheet, width, {"definition": "1 to 9"})[0], "edit")
        user.click(user.window.filing.workbook.notice.buttons["Pick Cells…"])
        with user.qtbot.waitSignal(session.workbook_opened, timeout=30_000):
            user.click(picker.open_button)
        assert len(asked) == edits and user.window.isWindowModified()
    user.window.close()
