import re
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QApplication

import ui.window
from tests.test_docs import anchors
from ui.window.help.manual import Manual
from ui.window.help.pages import FOLDER
from ui.window.help.topics import TOPICS, topic_of


@pytest.mark.parametrize("topic", sorted(set(TOPICS.values())))
def test_every_topic_is_in_the_manual(topic):
    name, _, section = topic.partition("#")
    page = FOLDER / f"{name}.md"
    assert page.is_file()
    assert not section or section in anchors(page)


def test_every_topic_names_one_class_and_every_dialog_has_one():
    files = Path(ui.window.__file__).parent.rglob("*.py")
    source = "\n".join(path.read_text(encoding="utf-8") for path in files)
    classes = re.findall(r"(?m)^class ([A-Z]\w+)\((\w+)", source)
    assert sorted(name for name, _ in classes if name in TOPICS) == sorted(TOPICS)
    assert {name for name, base in classes if base.endswith("Dialog")} - set(TOPICS) == {"Manual"}


def heading(manual):
    """The page, and the heading that was turned to, which must be on view."""
    assert manual.text.viewport().rect().contains(manual.text.cursorRect())
    return manual.contents.currentItem().text(), manual.text.textCursor().block().text()


def test_the_topic_follows_the_workspace_its_tab_and_the_keyboard(user):
    window = user.start("three-bar-truss")
    assert topic_of(window) == "window"
    user.run()
    user.solve.settings.algorithm.setFocus()
    assert topic_of(window) == "solvers"
    user.solve.results.tabs.setCurrentWidget(user.solve.results.rounding)
    window.help.topic_action.trigger()
    manual = window.help.manual
    assert heading(manual) == ("Results and proofs", "Rounding")
    manual.text.anchorClicked.emit(QUrl("#the-verdict"))
    assert heading(manual) == ("Results and proofs", "The verdict")
    manual.text.anchorClicked.emit(QUrl("drilling.md#g-code"))
    assert heading(manual) == ("Drilling paths", "G-code")

    window.show_workspace(window.define)
    assert topic_of(window) == "define"
    window.define.tabs.setCurrentWidget(window.define.drawing)
    assert topic_of(window) == "drawings#in-the-window"
    window.show_workspace(window.explore)
    window.explore.frame.tabs.setCurrentIndex(1)
    assert topic_of(window) == "explore#sweeps"
    window.show_workspace(window.compare)
    assert topic_of(window) == "studies#in-the-window"
    window.close()


def test_f1_in_a_dialog_opens_a_manual_that_the_dialog_does_not_block(user):
    window = user.start("three-bar-truss")
    window.filing.structure_action.trigger()
    dialog = window.filing.generator
    dialog.activateWindow()
    user.wait(lambda: QApplication.activeWindow() is dialog and QApplication.focusWidget())
    user.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_F1)
    manual = dialog.findChild(Manual)
    assert heading(manual) == ("Trusses and frames", "In the window")
    dialog.reject()
    assert not manual.isVisible()
    window.close()
