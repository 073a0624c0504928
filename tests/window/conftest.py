import gc
import sys
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings, Qt

from ui.window.findings.analysis_runner import AUTOMATIC
from ui.window.main_window import MainWindow
from ui.window.preferences import remember
from ui.window.tasks import stop_all
from ui.window.widgets import files

PATIENCE_MS = 30_000


@pytest.fixture(autouse=True)
def isolated(qapp, tmp_path, monkeypatch):
    """Private preferences, threads as the application sets them, and none left behind."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    monkeypatch.setenv("TRUNNION_CONFIG", str(tmp_path / "configuration"))
    remember(AUTOMATIC, False)  # a proof starts a process, so only its own tests ask for one
    monkeypatch.setattr(files, "ask_about_changes", lambda *_: "discard")
    threads, interval = set(threading.enumerate()), sys.getswitchinterval()
    sys.setswitchinterval(0.0002)
    gc.disable()
    yield
    left = set(threading.enumerate()) - threads
    stop_all()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()
    sys.setswitchinterval(interval)
    assert not left


class User:
    """Works the window with the mouse and the keyboard."""

    def __init__(self, qtbot, monkeypatch, folder):
        self.qtbot, self.monkeypatch, self.folder = qtbot, monkeypatch, folder

    def start(self, file=None):
        self.window = MainWindow(file)
        self.solve = self.window.solve
        self.qtbot.addWidget(self.window)
        self.window.show()
        self.wait(self.solve.run_action.isEnabled)
        return self.window

    def start_on(self, text):
        path = self.folder / "problem.toml"
        path.write_text(f"format = 1\n{text}", encoding="utf-8")
        self.start(str(path))
        assert not self.window.banner.isVisible(), self.window.banner.message.text()
        return self.window

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def click(self, button):
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def pick(self, title):
        problems = self.window.library.problems
        [item] = problems.findItems(title, Qt.MatchFlag.MatchFixedString)
        centre = problems.visualItemRect(item).center()
        self.qtbot.mouseClick(problems.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        self.wait(lambda: not self.window.session.loading.running)

    def choose(self, combo, value):
        assert combo.findData(value) >= 0
        combo.setCurrentIndex(combo.findData(value))

    def type(self, field, text):
        assert field.isVisible()
        field.clear()
        self.qtbot.keyClicks(field, text)

    def begin_long_run(self):
        self.choose(self.solve.settings.algorithm, "de")
        self.type(self.solve.settings.budget.editors["evaluations"], "1e9")
        with self.qtbot.waitSignal(
            self.solve.task.progressed,
            timeout=PATIENCE_MS,
            check_params_cb=lambda snapshot: snapshot.design.feasible,
        ):
            self.click(self.solve.run_button)

    def run(self):
        self.click(self.solve.run_button)
        self.wait(self.solve.run_button.isEnabled)
        return self.window.session.result

    def list_designs(self):
        page = self.solve.results.alternatives
        self.solve.results.tabs.setCurrentWidget(page)
        self.wait(lambda: not self.solve.shortlist.pending)
        return page

    def save(self, action, name, kind=""):
        path = self.folder / name
        self.monkeypatch.setattr(files, "ask_to_save", lambda *_: (path, kind))
        action.trigger()
        return path


@pytest.fixture
def user(qtbot, monkeypatch, tmp_path):
    return User(qtbot, monkeypatch, tmp_path)
