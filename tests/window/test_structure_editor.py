import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

BAR = """
[variables]
a = { min = 100, max = 900, unit = "mm^2" }
[parameters]
F = { value = 10, unit = "kN" }
[constraints]
"""


def paste(editor, page, text):
    editor.show_page(page)
    QApplication.clipboard().setText(text)
    editor.paste_action.trigger()


def type_in(user, grid, place, *texts):
    """Tab leads from each cell to the next."""
    grid.go_to(*place)
    for text in texts:
        if grid.indexWidget(grid.currentIndex()) is None:
            grid.edit(grid.currentIndex())
        line = grid.indexWidget(grid.currentIndex())
        line.selectAll()
        user.qtbot.keyClicks(line, text)
        QApplication.processEvents()
        user.qtbot.keyClick(line, Qt.Key.Key_Tab)
        QApplication.processEvents()
    grid.finish_typing()


def settle(user):
    user.wait(lambda: not user.window.define.sheet.pictures.task.running)


def test_a_truss_is_pasted_typed_mended_and_undone(user):
    window = user.start_on(BAR)
    session, define = window.session, window.define
    session.entry_wanted.emit("variables.a")
    assert define.tabs.count() == 4
    define.menu.structure.trigger()
    user.click(define.generator.own_button)
    editor = define.structure
    assert editor.isVisible()

    paste(editor, "nodes", "A\t0\t0\nB\t4\t0\nC\t2\t1,5\n")
    assert editor.grid.model().index(2, 2).data() == "⚠ 1.5"
    user.click(next(button for button in editor.unit_buttons if button.text() == "m"))
    assert editor.grid.lines[2] == ["C", "2 m", "1.5 m", ""]
    assert editor.sketch.structure.topology.nodes == ("A", "B", "C")
    assert len(editor.sketch.scene().nodes) == 3

    paste(editor, "members", "Member\tStart\tEnd\nAC\tA\tC\nBC\tB\tD\n")
    editor.next_action.trigger()
    editor.grid.go_to(1, 2)
    assert "There is no node 'D'" in editor.message.text()
    type_in(user, editor.grid, (1, 2), "C")
    paste(editor, "supports", "A\tpinned\nB\tx, y")
    paste(editor, "defaults", "E\t200 GPa\nDensity\t7850 kg/m^3\nArea\ta")
    editor.show_page("node_loads")
    type_in(user, editor.grid, (0, 0), "snow", "C", "0", "-F")
    assert editor.grid.lines == [["snow", "C", "0", "-F"]]
    assert not session.mistakes
    # Each leg is 2.5 m long and rises 1.5 m.
    forces = editor.picture.structure.statics["members.force"]
    assert forces.ravel() == pytest.approx([-5000 * 2.5 / 1.5] * 2)

    type_in(user, editor.grid, (0, 2), "F*sin(30)")
    assert define.doubts.isVisible() and not define.doubts.buttons
    editor.show_page("masses")
    session.entry_wanted.emit(define.doubts.shown[0].entry)
    assert editor.page.name == "node_loads"
    type_in(user, editor.grid, (0, 2), "wind")
    user.click(editor.define_buttons["parameters"])
    assert define.sheet.grid.line.row.key == "parameters.wind"
    session.document.undo_action.trigger()
    session.document.undo_action.trigger()
    define.tabs.setCurrentWidget(editor)

    editor.show_page("members")
    editor.grid.go_to(1, 0)
    assert editor.picture.canvas.view.highlight == ("member", "BC")
    type_in(user, editor.grid, (1, 0), "AC")
    assert "'AC' is already used" in editor.message.text()

    while session.document.undo_action.isEnabled():
        session.document.undo_action.trigger()
    assert not session.document.modified
    assert define.sheet.isVisible() and not define.tabs.isTabVisible(4)
    settle(user)


def test_new_generates_a_beam_that_runs(user):
    window = user.start_on(BAR)
    window.filing.structure_action.trigger()
    dialog = window.filing.generator
    user.choose(dialog.kind, "beam")
    user.type(dialog.fields["L"], "5")
    user.click(dialog.start_button)
    assert dialog.isVisible() and "needs a unit" in dialog.message.text()
    user.type(dialog.fields["L"], "5 m")
    user.click(dialog.start_button)
    user.wait(lambda: window.session.problem.name == "Continuous beam")
    assert not window.session.mistakes and window.define.tabs.isTabVisible(4)
    settle(user)
    window.show_workspace(window.solve)
    assert user.run().design.feasible


def chain(nodes):
    """A row of bars, each node of which is held across, with 10 kN on its end."""
    lines = ['[structure]\ntype = "truss"\nE = "200[GPa]"\ndensity = "8000[kg/m^3]"\narea = "a"']
    lines += ["[structure.nodes]", *(f'N{i} = ["{i}[m]", 0]' for i in range(nodes))]
    lines += ['[structure.supports]\nN0 = "pinned"', *(f'N{i} = "y"' for i in range(1, nodes))]
    lines += ["[structure.members]"]
    lines += [f'M{i} = {{ nodes = ["N{i - 1}", "N{i}"] }}' for i in range(1, nodes)]
    lines += [f'[structure.loads.pull.nodes]\nN{nodes - 1} = {{ x = "10[kN]" }}']
    lines += ['[variables]\na = { min = 100, max = 200, value = 100, unit = "mm^2" }']
    return "\n".join([*lines, '[minimize]\nmass = { formula = "sum(members.mass)", unit = "kg" }'])


def test_edits_of_a_large_structure_are_reviewed_in_the_background_and_none_is_lost(user):
    window = user.start_on(chain(301))
    session, document = window.session, window.session.document
    session.entry_wanted.emit("structure.nodes.N300")
    editor, told = window.define.structure, []
    document.changed.connect(lambda: told.append(document.sheet.design.objectives.get("mass")))

    def move(line, text):
        editor.grid.model().setData(editor.grid.model().index(line, 1), text)

    move(300, "310 m")
    move(0, "-5 m")
    assert [editor.grid.lines[line][1] for line in (0, 300)] == ["-5 m", "310 m"]
    assert window.isWindowModified() and not told
    user.wait(lambda: told)
    assert told == pytest.approx([0.8 * 315])  # kg for each metre

    document.undo_action.trigger()
    assert document.review.running
    window.solve.run_action.trigger()  # at once, and still on the latest sheet
    user.wait(lambda: session.result)
    assert session.result.objective == pytest.approx(0.8 * 310) and not session.stale

    session.entry_wanted.emit("structure.nodes.N300")
    assert editor.grid.lines[0][1] == "0 m"
    type_in(user, editor.grid, (301, 0), "end", "400 m", "1 m")
    assert editor.grid.lines[301:] == [["end", "400 m", "1 m", ""]]
    move(300, "far")
    window.show_workspace(window.solve)
    assert session.mistakes and not window.solve.run_button.isEnabled()
    settle(user)
