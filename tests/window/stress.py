"""A hasty user, who works the real window at random and never waits for it to finish anything."""

import re
import subprocess
import sys
import threading
import traceback
from collections import Counter
from contextlib import ExitStack, contextmanager
from math import isclose
from random import Random
from time import monotonic, sleep
from unittest.mock import patch

from PySide6.QtCore import QEventLoop, Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QMessageBox,
    QPushButton,
    QTabBar,
)

import core
from core.base.errors import InputError
from ui.window.app import run_window
from ui.window.main_window import MainWindow
from ui.window.tasks import Task
from ui.window.widgets import files

PATIENCE = 120  # seconds, for work that has been told to stop
_PAUSES_MS = (0, 0, 0, 5, 20, 20, 50, 120, 300)
_ASK_ABOUT_CHANGES = files.ask_about_changes  # the real one, which other tests replace
_NO_SCREEN = "This plugin does not support"

BRACKET = """format = 1
name = "Bracket"
[variables]
width = { min = 10, max = 60, unit = "mm", tolerance = 0.1 }
depth = { min = 10, max = 90, unit = "mm", tolerance = 0.1 }
[parameters]
M = { value = 500, unit = "N*m" }
[formulas]
stress = "6*M/(width*depth^2)"
[minimize]
area = "width*depth"
[constraints]
strong = "stress <= 120[MPa]"
stable = "depth <= 3*width"
"""
UNCLEAR_BOARD = "M48\nINCH\nT1C0.04\n%\nT1\nX12Y34\nX150Y3\nX75Y225\nM30\n"  # so the user is asked


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def play(app, visit):
    """Run the application, and in it the steps of `visit(window)`, which yield milliseconds."""

    def go_on(steps):
        try:
            QTimer.singleShot(next(steps), lambda: go_on(steps))
        except StopIteration:
            pass
        except Exception:
            app.exit()
            raise

    def begin():
        [window] = [each for each in app.topLevelWidgets() if isinstance(each, MainWindow)]
        go_on(visit(window))

    QTimer.singleShot(0, begin)
    run_window(None)


def dawdling(seconds):
    """Have all work wait before it begins, so that even the quickest can be cut short."""
    start = Task.start

    def late(task, work):
        start(task, lambda *hands: (sleep(seconds), work(*hands))[1])

    return patch.object(Task, "start", late)


@contextmanager
def watching(faults):
    """Note in `faults` whatever goes wrong unseen, and what is left running at the end."""
    threads, processes, start = set(threading.enumerate()), [], subprocess.Popen.__init__

    def started(process, *args, **kwargs):
        start(process, *args, **kwargs)
        processes.append(process)

    def raised(error):
        faults.append("".join(traceback.format_exception(error)))

    def logged(kind, context, text):
        if kind not in (QtMsgType.QtDebugMsg, QtMsgType.QtInfoMsg) and _NO_SCREEN not in text:
            faults.append(f"Qt: {text}")

    with ExitStack() as stack:
        for owner, name, hook in (
            (subprocess.Popen, "__init__", started),
            (sys, "excepthook", lambda kind, error, trace: raised(error)),
            (sys, "unraisablehook", lambda lost: raised(lost.exc_value)),
            (threading, "excepthook", lambda lost: raised(lost.exc_value)),
        ):
            stack.enter_context(patch.object(owner, name, hook))
        stack.callback(qInstallMessageHandler, qInstallMessageHandler(logged))
        yield
    faults += [f"A thread is left: {each.name}" for each in set(threading.enumerate()) - threads]
    faults += [f"A process is left: {each.args}" for each in processes if each.poll() is None]


class Hasty:
    """`visit` yields the milliseconds for which the event loop is to run between moves."""

    def __init__(self, window, folder, seed, faults, *, drilling=True):
        self.window, self.session, self.solve = window, window.session, window.solve
        self.folder, self.random, self.faults = folder, Random(seed), faults
        self.moves, self.exports, self._asked = [], [], False
        self.met = Counter()  # (the work in hand, the move made during it)
        self._lineage, self._names = None, set()
        self._variables = {}  # of each problem seen, by its name as a file's name begins
        (folder / "bracket.toml").write_text(BRACKET, encoding="utf-8")
        self.sources = ["welded-beam", "spring", "gear-train", "speed-reducer", "i-beam"]
        self.sources += [str(folder / "bracket.toml")] * 3 + [str(folder / "missing.toml")]
        if drilling:
            holes = (f"{self.random.random():.5f},{self.random.random():.5f}" for _ in range(4000))
            (folder / "plate.csv").write_text("\n".join(["x [m],y [m]", *holes]), encoding="utf-8")
            (folder / "board.drl").write_text(UNCLEAR_BOARD, encoding="ascii")
            self.sources += ["drilling-path", str(folder / "plate.csv"), str(folder / "board.drl")]
        self.session.failed.connect(self._failed)

    def visit(self, moves):
        """Ends by closing the window on whatever is going on."""
        for milliseconds in self._visit(moves):
            yield milliseconds
            while self._asked:  # the window may ask of its own accord, and then takes no moves
                yield 10

    def _visit(self, moves):
        starts = [self.run, self.run, self.prove, self.round, self.report, self.explore]
        starts += [self.explore, self.study, self.conflict, self.switch]
        upsets = [self.switch, self.edit, self.edit, self.type, self.undo, self.stop, self.run]
        upsets += [self.export, self.export, self.command, self.click, self.turn]
        with self._dialogs():
            while len(self.moves) < moves:
                yield from self._make(self.random.choice(starts))
                for _ in range(self.random.randint(1, 3)):
                    yield from self._make(self.random.choice(upsets))
            yield from self._make(self.random.choice(starts))
            self._note("close")
            while not self.window.close():
                yield 0

    def switch(self):
        self.window.library.open(self.random.choice(self.sources))

    def edit(self, limit=None):
        problem, document = self.session.problem, self.session.document
        if problem and problem.variables and problem.coded is None:
            first = problem.variables[0].name
            ratio = self.random.uniform(2, 3)
            limit = limit or self.random.choice([f"#/# <= {ratio}"] * 4 + ["# <= nonsense("])
            self.session.finish_typing.emit()
            sheet = document.sheet.with_value(("constraints", "extra"), limit.replace("#", first))
            document.apply(sheet, "a limit")

    def type(self):
        problem = self.session.problem
        if problem and problem.objective and problem.coded is None:
            self.session.entry_wanted.emit(f"minimize.{problem.objective.name}")
            keys = [Qt.Key.Key_F2, Qt.Key.Key_End, "*", "2"]
            for key in keys + [Qt.Key.Key_Return] * self.random.randint(0, 1):
                if panel := self.window.define.sheet:
                    QTest.keyClick(panel.grid.editor if panel.grid.editing else panel.grid, key)

    def undo(self):
        document = self.session.document
        self.random.choice([document.undo_action] * 3 + [document.redo_action]).trigger()

    def run(self, algorithm=None):
        settings = self.solve.settings
        algorithm = algorithm or self.random.choice(["auto", "de"])
        settings.algorithm.setCurrentIndex(settings.algorithm.findData(algorithm))
        settings.budget.set_values({"evaluations": 10**9 if algorithm == "de" else 2000})
        self.solve.run_action.trigger()

    def stop(self):
        for workspace in (self.solve, self.window.explore, self.window.compare):
            workspace.stop_action.trigger()
        if self.solve.analyses.doing:
            self.solve.results.proof.prove_action.trigger()

    def prove(self):
        yield from self._solved()
        yield from self._until(lambda: self.solve.analyses.doing != "explaining", 2)
        if not self.solve.analyses.doing:
            self.solve.results.proof.prove_action.trigger()

    def conflict(self):
        self.edit("#/# <= 0.5")
        yield from self._solved()

    def round(self):
        yield from self._solved()
        self.solve.results.rounding.button.click()

    def report(self):
        yield from self._solved()
        self.solve.report.action.trigger()

    def explore(self):
        if self.random.random() < 0.5:  # it has tolerances
            self.window.library.open(str(self.folder / "bracket.toml"))
        if self.random.random() < 0.8:
            yield from self._solved()
        self.window.show_workspace(self.window.explore)
        tabs = self.window.explore.frame.tabs
        tabs.setCurrentIndex(self.random.randrange(tabs.count()))
        yield 0
        self.window.explore.run_action.trigger()

    def study(self):
        self.window.show_workspace(self.window.compare)
        runner = self.window.compare.runner
        runner.plan.budget.set_values({"runs": self.random.randint(3, 30), "evaluations": 1000})
        runner.plan.place.set_values({"workers": self.random.choice([None, 1, 2, 2])})
        self.window.compare.run_action.trigger()
        if self.random.random() < 0.3:
            yield from self._until(lambda: runner.export.isEnabled() or not runner.task.running, 5)

    def export(self):
        explore, compare = self.window.explore, self.window.compare
        choices = [*self.solve.exports, explore.csv_action, explore.picture_action]
        choices += [compare.save_action, self.window.filing.save_as_action]
        if "runner" in vars(compare) and compare.runner.export.isEnabled():
            choices += compare.runner.export.menu().actions()
        self._trigger(choices)

    def command(self):
        window, filing = self.window, self.window.filing
        commands = [each for workspace in window.workspaces for each in workspace.commands]
        commands += [filing.save_action, filing.reload_action, window.library.open_action]
        self._trigger([*commands, *window.themes.actions(), *filing.new_menu.actions()[-3:]])

    def click(self):
        buttons = [each for each in self._on_view(QPushButton) if not each.menu()]
        if buttons:
            button = self.random.choice(buttons)
            self.moves[-1] += f" {button.text()}"
            button.click()

    def turn(self):
        chooser = self.random.choice(self._on_view(QTabBar) + self._on_view(QComboBox))
        index = self.random.randrange(max(chooser.count(), 1))
        if not isinstance(chooser, QTabBar) or chooser.isTabEnabled(index):
            chooser.setCurrentIndex(index)

    def check_exports(self):
        """Once all is written: a file named after a problem holds that problem."""
        for path in self.exports:
            stem = path.stem.partition("_")[2]
            names = [name for name in self._variables if stem.startswith(name)]
            if names and path.exists() and re.search(r"designs\.csv|\.html", path.name):
                text = path.read_text(encoding="utf-8-sig")
                words = set(re.findall(r"\w+", text))
                if path.suffix == ".html":
                    right = _slug(re.search("<title>(.*?)</title>", text)[1]).count(names[0])
                else:
                    right = any(each <= words for each in self._variables[max(names, key=len)])
                if not right:
                    self.faults.append(f"{path.name} holds another problem.")
        self.faults += [f"A draft is left: {each}" for each in self.folder.rglob(".trunnion-*")]

    def _make(self, move):
        while dialog := QApplication.activeModalWidget():
            self.random.choice([dialog.accept, dialog.accept, dialog.reject])()
            yield self.random.choice(_PAUSES_MS)
        self._note(move.__name__)
        yield from move() or ()
        self._check()
        yield self.random.choice(_PAUSES_MS)
        self._check()

    def _note(self, move):
        self.moves.append(move)
        self.met.update((work, move) for work in self._work_in_hand())

    def _work_in_hand(self):
        analyses, result = self.solve.analyses, self.session.result
        tasks = {
            "loading": self.session.loading,
            "hole file": self.window.filing.importer.task,
            "run": self.solve.task,
            "proof": analyses.proving,
            "conflict" if result and not result.feasible else "explanation": analyses.explaining,
            "rounding": analyses.rounding,
            "report": self.solve.report.task,
        }
        for task in self.window.explore.findChildren(Task):
            tasks[type(task.parent()).__name__] = task
        if "runner" in vars(self.window.compare):
            tasks["study"] = self.window.compare.runner.task
        searches = ["path search"] * any(t.name == "path search" for t in threading.enumerate())
        return [name for name, task in tasks.items() if task.running] + searches

    def _solved(self):
        session, solve = self.session, self.solve
        yield from self._until(lambda: not session.loading.running)
        self.window.show_workspace(solve)
        session.finish_typing.emit()
        while session.mistakes and session.document.undo_action.isEnabled():
            session.document.undo_action.trigger()
        solve.stop_action.trigger()
        yield from self._until(lambda: not solve.task.running)
        if session.result is None or session.stale:
            self.run("auto")
            yield from self._until(lambda: not solve.task.running, 5)

    def _until(self, condition, seconds=None):
        """With no `seconds` given, it has to come true."""
        deadline = monotonic() + (seconds or PATIENCE)
        while not condition() and monotonic() < deadline:
            yield 10
        if seconds is None and not condition():
            self.faults.append(f"It hangs in {self._work_in_hand()}.")

    def _trigger(self, commands):
        if live := [each for each in commands if each.isEnabled() and each.isVisible()]:
            command = self.random.choice(live)
            self.moves[-1] += f" {command.text()}"
            command.trigger()

    def _on_view(self, kind):
        return [each for each in self.window.findChildren(kind) if _usable(each)]

    def _check(self):
        problem, result = self.session.problem, self.session.result
        if problem is None:
            return
        names = frozenset(each.name for each in problem.variables)
        self._variables.setdefault(_slug(problem.name), set()).add(names)
        # Saving under another name renames the sheet, and what was found for it stays its own.
        if self._lineage is not self.session.lineage:
            self._lineage, self._names = self.session.lineage, set()
        self._names.add(problem.name)
        shown = [result.problem] if result else []
        if "frame" in vars(self.window.explore):
            views = {task.parent() for task in self.window.explore.findChildren(Task)}
            shown += [view.ran.problem for view in views if getattr(view, "ran", None)]
        self.faults += [
            f"{each.name} is shown under {problem.name}, after {self.moves[-5:]}."
            for each in shown
            if each.name not in self._names
        ]
        if result and not self.solve.task.running and problem.coded is None:
            self._check_result(problem, result)

    def _check_result(self, problem, result):
        verdict = self.solve.results.verdict.text()
        if verdict.startswith("Feasible"):
            again = None if self.session.mistakes else core.check(problem, result.design.variables)
            if not (again and again.feasible and _alike(again, result.design)):
                self.faults.append(f"'{verdict}' is untrue of the sheet, after {self.moves[-5:]}.")
        findings = self.solve.analyses.findings
        if findings.rounded and findings.rounded.design:
            rounded = findings.rounded.design
            if not _alike(core.check(result.problem, rounded.variables), rounded):
                self.faults.append(f"The rounding is of another problem, after {self.moves[-5:]}.")

    def _failed(self, error):
        if not isinstance(error, InputError):
            self.faults.append("".join(traceback.format_exception(error)))

    def _linger(self):
        """Work goes on behind a dialog, but what the dialog asks about must stay."""
        before = self.session.problem, self.session.result
        self._asked = True
        pause(self.random.choice(_PAUSES_MS))
        self._asked = False
        if before[0] is not self.session.problem or before[1] is not self.session.result:
            self.faults.append(f"The problem or result changed behind a dialog: {self.moves[-5:]}.")

    @contextmanager
    def _dialogs(self):
        user, answers = self, QMessageBox.StandardButton

        class Chooser(QFileDialog):
            def selectFile(self, name):
                self.stem = name

            def exec(self):
                user._linger()
                suffix = re.search(r"\*(\.\w+)", user.random.choice(self.nameFilters()))[1]
                user.exports.append(user.folder / f"{len(user.exports)}_{self.stem}{suffix}")
                return QDialog.DialogCode.Accepted

            def selectedFiles(self):
                return [str(user.exports[-1])]

            @staticmethod
            def getOpenFileName(*_):
                user._linger()
                return str(user.random.choice([*user.exports, *user.sources[-3:]])), ""

        class Question(QMessageBox):
            def exec(self):
                user._linger()
                return user.random.choice([answers.Discard] * 4 + [answers.Save, answers.Cancel])

        asking = {"QMessageBox": Question, "ask_about_changes": _ASK_ABOUT_CHANGES}
        with (
            patch.multiple(files, QFileDialog=Chooser, **asking),
            # No outside program is ever allowed to run.
            patch("ui.window.simulation.consent.wants_saving", lambda _: False),
            patch("ui.window.simulation.consent.ConsentDialog.exec", lambda _: 0),
        ):
            yield


def _usable(widget):
    return widget.isVisible() and widget.isEnabled()


def _slug(name):
    return re.sub(r"\W+", "-", name).strip("-").lower()


def _alike(one, other):
    return isclose(one.objective or 0, other.objective or 0, rel_tol=1e-9, abs_tol=1e-15)
