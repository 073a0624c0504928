import threading
import tomllib
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtWidgets import QApplication

from core.compile.model import compile_model
from core.designfile.review import review
from tests.structures.pictured import CRANK, GABLE, roof_grid
from ui.window.structure import picture as module
from ui.window.structure.picture import StructurePicture


def read(text):
    return review({"format": 1} | tomllib.loads(text)).problem


@pytest.fixture
def picture(qtbot):
    widget = StructurePicture()
    qtbot.addWidget(widget)
    widget.resize(640, 420)
    widget.show()
    return widget


def caption(picture):
    return picture.canvas.scene().caption


def test_solve_shows_the_sheet_then_the_answer_and_saves_it(user):
    user.start_on(GABLE)
    user.solve.wanted.emit()
    picture = user.solve.slot.picture.plot
    assert caption(picture).startswith("Not solved yet")
    assert user.run().feasible
    assert [m.utilisation for m in picture.structure.members] == pytest.approx([1, 1], abs=1e-4)
    assert caption(picture).startswith("Utilisation")
    saved = user.save(user.solve.slot.save_action, "gable.svg")
    assert "AC 100%" in [each.text for each in ElementTree.parse(saved).findall(".//{*}text")]
    assert not QImage(str(user.save(user.solve.slot.save_action, "gable.png"))).isNull()

    user.window.explore.wanted.emit()
    holder = user.window.explore.frame.panel.structure
    user.wait(lambda: holder.isVisible() and holder.picture.structure)
    assert holder.picture.structure.members[0].area == picture.structure.members[0].area


def test_each_listed_design_is_drawn(user):
    user.start_on(GABLE.replace("min = 100, max = 2000", "values = [400, 625, 1000]"))
    user.run()
    page, picture = user.list_designs(), user.solve.slot.picture.plot
    page.table.selectRow(1)
    chosen = user.solve.shortlist.result.designs[1].variables
    areas = [1e6 * member.area for member in picture.structure.members]
    assert areas == pytest.approx([chosen["a"], chosen["b"]])
    page.compare_action.trigger()
    masses = [sum(m.mass for m in s.structure.picture.structure.members) for s in page.pair.sides]
    assert masses == pytest.approx([d.objective for d in user.solve.shortlist.result.designs[:2]])
    page.pair.reject()


def test_the_choices_follow_what_is_shown(picture, user):
    picture.show_design(read(GABLE), None)
    assert picture.case.currentText() == "All cases"
    assert picture.showing.findData("moment") < 0
    picture.highlight("case", "wind")
    user.choose(picture.showing, "axial")
    assert "Axial force under wind" in caption(picture)
    assert [picture.case.itemText(at) for at in range(picture.case.count())] == ["snow", "wind"]
    user.choose(picture.showing, "vibration")
    user.choose(picture.mode, 1)
    user.wait(lambda: "Vibration mode 2" in caption(picture))
    assert (picture.case.isVisible(), picture.mode.isVisible()) == (False, True)


def test_a_member_is_picked_out_and_described(picture):
    picture.show_design(read(GABLE), None)
    before = picture.canvas.grab().toImage()
    picture.highlight("member", "BC")
    assert picture.canvas.grab().toImage() != before
    picture.highlight("member", "gone")
    assert picture.canvas.grab().toImage() == before
    assert "Stress -80 MPa under snow" in picture.canvas.about(
        *picture.canvas.scene().ends[1].mean(0)
    )
    assert picture.canvas.about(1, 1) == []


def test_dragging_and_keys_turn_it_and_home_restores_it(picture, qtbot):
    picture.show_design(read(CRANK), None)
    canvas = picture.canvas
    first = canvas.scene().nodes
    qtbot.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(100, 100))
    qtbot.mouseMove(canvas, QPoint(160, 100))
    qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton, pos=QPoint(160, 100))
    for _ in range(2):
        qtbot.keyClick(canvas, Qt.Key.Key_Up)
    _, b, c = canvas.scene().nodes
    assert b == pytest.approx(c)  # seen from the front, BC is end on
    qtbot.keyClick(canvas, Qt.Key.Key_Home)
    assert canvas.scene().nodes == pytest.approx(first)


def test_the_wheel_zooms_about_the_pointer(picture):
    picture.show_design(read(GABLE), None)
    canvas = picture.canvas
    a, b, _ = canvas.scene().nodes
    keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(QPointF(*b), QPointF(*b), QPoint(), QPoint(0, 120), *keys, False)
    QApplication.sendEvent(canvas, wheel)
    assert canvas.scene().nodes[1] == pytest.approx(b)
    assert canvas.scene().nodes[0] == pytest.approx(b + 1.25 * (a - b))


def test_a_large_structure_is_analysed_apart_and_the_last_design_wins(picture, user, monkeypatch):
    threads, real = [], module.analysed

    def noting(*given):
        threads.append(threading.current_thread())
        return real(*given)

    monkeypatch.setattr(module, "analysed", noting)
    problem = read(roof_grid(4))
    model = compile_model(problem)
    designs = [model.check({v.name: a for v in problem.variables}) for a in (900, 800, 700, 20)]
    for design in designs:
        picture.show_design(problem, design)
    user.wait(lambda: not picture.task.running)
    assert picture.structure.members[0].area == pytest.approx(20e-6)
    assert caption(picture).startswith("Infeasible design.")
    assert len(threads) == 2
    assert threading.main_thread() not in threads

    picture.show_design(problem, designs[0])
    assert caption(picture).startswith("Updating…")
    user.wait(lambda: not picture.task.running)
    assert caption(picture).startswith("Utilisation")


def test_a_hidden_picture_waits_but_can_be_saved(picture, tmp_path):
    picture.hide()
    picture.show_design(read(roof_grid(4)), None)
    assert not picture.task.running
    picture.save(tmp_path / "grid.svg")
    assert "Utilisation" in (tmp_path / "grid.svg").read_text(encoding="utf-8")


def test_an_opened_limit_lists_its_tightest_rows_and_counts_the_rest(qtbot, monkeypatch):
    from ui.window.widgets import design_view

    monkeypatch.setattr(design_view, "_MOST_OPENED", 100)
    problem, table = read(roof_grid(4)), design_view.LimitTable()
    qtbot.addWidget(table)
    table.show_design(problem, compile_model(problem).at_current_values())
    table.toggle(0)
    assert table.rows[0][-1].text.startswith(f"{table.rows[1][0].text} governs")
    assert table.rows[101][0].text == "156 more"


def test_a_fault_while_painting_is_shown_and_ends_nothing(picture, qtbot, monkeypatch):
    picture.show_design(read(GABLE), None)
    monkeypatch.setattr(type(picture.canvas), "_paint", lambda *_: 1 / 0)
    with qtbot.captureExceptions() as caught:
        picture.canvas.repaint()
        picture.grab()
        qtbot.waitUntil(lambda: bool(caught))
    assert [kind for kind, *_ in caught] == [ZeroDivisionError]
    assert picture.canvas.message.startswith("The structure cannot be drawn.")
    monkeypatch.undo()
    picture.show_design(read(GABLE), None)
    assert caption(picture).startswith("At the sheet's values.")


def test_a_structure_with_a_drawing_shows_either(user):
    drawing = '[drawing]\nunit = "m"\n[drawing.views.side]\nwall = { shape = "rectangle", '
    user.start_on(GABLE + drawing + 'from = [0, 0], to = ["8[m]", "H"] }\n')
    user.solve.wanted.emit()
    slot = user.solve.slot
    assert slot.choice.isVisible() and slot.picture.title == "Structure"
    structure = slot.picture.plot
    slot.choice.setCurrentText("Part")
    user.run()
    assert slot.picture.plot.isVisible() and slot.picture.plot.drawing is not None
    assert not structure.isVisible() and not structure.controls.isVisible()
    slot.choice.setCurrentText("Structure")
    assert structure.controls.isVisible() and caption(structure).startswith("Utilisation")
