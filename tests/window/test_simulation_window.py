"""Setting a simulation up, consenting to it and following its runs, as a user does."""

import json
import sys
from pathlib import Path

import psutil
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication

from core.analysis.findings import Findings
from core.designfile.kept import kept_result
from core.designfile.library import FOLDER
from core.designfile.reading import read_design_file
from core.present.verdicts import result_verdict
from ui.window.simulation import consent
from ui.window.tasks import any_running
from ui.window.widgets import files

Key = Qt.Key

# It notes each run, with its process, in a file outside the run's folder.
PROGRAM = """
import json, os, sys, time
t = json.load(open("inputs.json"))["t"]
with open(CALLS, "a") as calls:
    print(os.getpid(), t, file=calls)
print("started with", t, flush=True)
BODY
open("report.txt", "w").write(f"PLATE C3D20\\nstress = {600 / t**2:.6f} MPa\\n")
json.dump({"mass": 2 * t}, open("outputs.json", "w"))
"""
BARE = 'name = "Plate"\n[variables]\nt = { min = 1, max = 5, value = 4, unit = "mm" }\n'
SHEET = f"""{BARE}
[simulations.fea]
command = [{json.dumps(sys.executable)}, "-S", "plate.py"]
files = ["plate.py"]
[simulations.fea.inputs]
t = {{ formula = "t", unit = "mm" }}
[simulations.fea.outputs]
mass = {{ unit = "kg" }}
stress = {{ unit = "MPa", file = "report.txt", pattern = 'stress = (\\S+)' }}
[minimize]
m = "fea.mass"
[constraints]
strength = "fea.stress <= 150[MPa]"
"""


class Bench:
    def __init__(self, user, folder):
        self.user, self.folder, self.asked = user, folder, []
        self.answer = lambda dialog: user.click(dialog.allow)
        self.timer = QTimer(interval=10)
        self.timer.timeout.connect(self._reply)
        self.timer.start()
        self.write()

    def _reply(self):
        if isinstance(dialog := QApplication.activeModalWidget(), consent.ConsentDialog):
            self.asked.append(f"{dialog.request.toPlainText()}\n{dialog.runs.text()}")
            self.answer(dialog)

    def write(self, body=""):
        text = PROGRAM.replace("CALLS", repr(str(self.folder / "calls"))).replace("BODY", body)
        (self.folder / "plate.py").write_text(text, encoding="utf-8")

    @property
    def calls(self):
        path = self.folder / "calls"
        return [line.split() for line in path.read_text().splitlines()] if path.exists() else []

    def editor(self):
        self.user.window.session.entry_wanted.emit("simulations.fea")
        return self.user.window.define.simulation

    def try_one(self, editor):
        self.user.click(editor.trial.try_button)
        self.user.wait(editor.trial.try_button.isEnabled)

    def enter(self, field, text):
        self.user.type(field, text)
        self.user.qtbot.keyClick(field, Key.Key_Return)


@pytest.fixture
def bench(user, tmp_path):
    made = Bench(user, tmp_path)
    yield made
    made.timer.stop()


def is_alive(process):
    try:
        return psutil.Process(int(process)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_simulation_is_set_up_tried_and_its_outputs_are_picked(user, bench, qtbot, monkeypatch):
    window = user.start_on(BARE)
    define, document = window.define, window.session.document
    window.show_workspace(define)
    assert define.simulation is None
    assert not window.solve.settings.programs.isVisibleTo(window.solve)
    define.menu.simulation.trigger()
    editor = define.tabs.currentWidget()
    bench.enter(editor.fields["name"], "fea")
    bench.enter(editor.fields["command"], f'"{sys.executable}" -S plate.py')
    assert editor.words.text().endswith("with ‹-S› ‹plate.py›.")
    (bench.folder / "deck.inp").write_text("thickness {{t}}\n")
    for part, name in (("files", "plate.py"), ("templates", "deck.inp")):
        monkeypatch.setattr(files, "ask_to_open", lambda *_, name=name: bench.folder / name)
        user.click(editor.add_buttons[part])
    user.click(editor.offer)
    assert editor.grids["inputs"].lines == [["t", "t", "mm"]]
    assert not bench.calls

    bench.try_one(editor)
    trial = editor.trial
    assert "t = 4 mm" in trial.status.text()
    assert trial.files.currentText() == "outputs.json"
    qtbot.keyClick(trial.view, Key.Key_Right)
    qtbot.keyClick(trial.view, Key.Key_Return)
    bench.enter(trial.dialog.unit, "kgg")
    assert trial.dialog.isVisible() and "kgg" in trial.dialog.mistake.text()
    bench.enter(trial.dialog.unit, "kg")

    trial.files.setCurrentText("report.txt")
    cursor = QTextCursor(trial.view.document())
    cursor.setPosition(trial.view.source.index("37.5") + 2)
    place = trial.view.cursorRect(cursor).center()
    qtbot.mouseClick(trial.view.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert trial.dialog.name.text() == "stress"
    bench.enter(trial.dialog.unit, "MPa")
    outputs = document.sheet.content["simulations"]["fea"]["outputs"]
    assert outputs["mass"] == {"unit": "kg"}
    assert outputs["stress"]["file"] == "report.txt"

    document.apply(document.sheet.with_value(("variables", "t", "value"), 2), "edit t")
    bench.try_one(editor)
    assert trial.run.outputs == {"mass": 4, "stress": 150}
    assert len(bench.asked) == 1
    for _ in range(2):
        document.undo_action.trigger()
    assert [line[0] for line in editor.grids["outputs"].lines] == ["mass"]


def test_nothing_runs_without_consent_which_lapses_and_can_be_withdrawn(user, bench, qtbot):
    window = user.start_on(SHEET)
    editor = bench.editor()
    assert window.define.sheet.verdict.text().startswith("Not run yet")
    window.define.checking.check("t\n3")
    window.define.tabs.setCurrentWidget(window.define.checking)
    user.wait(lambda: not window.define.checking.task.running)
    bench.editor()
    allow, bench.answer = bench.answer, lambda d: qtbot.keyClick(d.focusWidget(), Key.Key_Return)
    bench.try_one(editor)
    window.solve.run_action.trigger()
    assert not window.solve.task.running and not bench.calls
    assert "-S plate.py" in bench.asked[0] and str(bench.folder / "plate.py") in bench.asked[0]
    assert "At most 40 runs" in bench.asked[1]

    bench.answer = allow
    for _ in range(2):
        bench.try_one(editor)
    assert (len(bench.asked), len(bench.calls)) == (3, 2)
    assert window.define.sheet.verdict.text().startswith("Feasible")
    bench.write("# changed")
    bench.try_one(editor)
    editor.trial.withdraw_action.trigger()
    bench.try_one(editor)
    assert len(bench.asked) == 5
    assert not window.session.document.modified


def test_listed_designs_are_run_only_when_that_is_asked_for(user, bench):
    window = user.start_on(SHEET)
    window.show_workspace(window.define)
    panel = window.define.checking
    window.define.tabs.setCurrentWidget(panel)
    panel.check("t\n3\n1.5")
    user.wait(lambda: panel.listing)
    assert [row[1].text for row in panel.table.rows] == ["Not run yet"] * 2
    assert panel.table.rows[0][-1].text == "not run yet"
    assert panel.run_button.text() == "Run 2 designs" and not bench.calls
    user.click(panel.run_button)
    user.wait(lambda: panel.listing)
    assert [row[1].text for row in panel.table.rows] == ["Feasible", "Infeasible"]
    assert len(bench.calls) == 2 and not panel.run_button.isVisible()


def test_a_search_shows_its_runs_and_counts_them(user, bench):
    window = user.start_on(SHEET)
    user.type(window.solve.settings.programs.editors["simulations"], "14")
    user.type(window.solve.settings.programs.editors["workers"], "2")
    result = user.run()
    assert result.feasible and result.variables["t"] == pytest.approx(2, rel=0.03)  # 600/t² = 150
    assert "At most 14 runs, 2 at a time" in bench.asked[0]
    page = window.solve.programs.page
    assert len(page.table.rows) == len(bench.calls) == result.simulations.runs <= 14
    assert f"{len(bench.calls)} new, of which 0 failed" in window.solve.results.account.text()
    window.solve.results.tabs.setCurrentWidget(page)
    page.table.selectRow(len(page.table.rows) - 1)
    assert page.log.toPlainText() == f"started with {page.run.inputs['t']}"
    assert page.run.number == 1


def test_runs_that_all_fail_say_why(user, bench):
    bench.write('print("a long greeting\\n" * 20); sys.exit("no licence")')
    window = user.start_on(SHEET)
    assert user.run() is None
    assert "no licence" in window.banner.message.text()
    assert len(window.banner.message.text().splitlines()) <= 4
    page = window.solve.programs.page
    assert page.isVisible() and "no licence" in page.log.toPlainText()
    assert page.folder_action.isEnabled()


@pytest.mark.parametrize("how", ["stop", "close", "stop the trial", "stop a check"])
def test_stopping_and_closing_end_the_program(user, bench, how):
    bench.write("time.sleep(600)")
    window = user.start_on(SHEET)
    if how == "stop the trial":
        trial = bench.editor().trial
        user.click(trial.try_button)
        task, log, end = trial.task, trial.view, trial.stop_action.trigger
    elif how == "stop a check":
        window.show_workspace(window.define)
        window.define.tabs.setCurrentWidget(panel := window.define.checking)
        panel.check("t\n3")
        user.wait(lambda: panel.listing)
        user.click(panel.run_button)
        task, log, end = panel.task, None, panel.stop_action.trigger
    else:
        user.click(window.solve.run_button)
        task, log = window.solve.task, window.solve.programs.page.log
        end = window.close if how == "close" else window.solve.stop_action.trigger
    user.wait(lambda: "started with" in log.toPlainText() if log else bench.calls)
    assert is_alive(bench.calls[0][0])
    end()
    user.wait(lambda: not task.running and not any_running())
    assert not any(is_alive(process) for process, _ in bench.calls)
    assert not window.banner.isVisible()


def test_an_example_is_saved_with_its_files_before_it_runs(user, bench, monkeypatch):
    window = user.start(str(FOLDER / "examples" / "fin.toml"))
    monkeypatch.setattr(consent, "wants_saving", lambda _: False)
    window.solve.run_action.trigger()
    assert not bench.asked and not window.solve.task.running

    monkeypatch.setattr(consent, "wants_saving", lambda _: True)
    bench.answer = lambda dialog: dialog.reject()
    path = user.save(window.solve.run_action, "mine.toml")
    assert str(Path(path).with_name("fin.py")) in bench.asked[0]
    assert path.with_name("fin.py").is_file()
    assert "copied fin.py" in window.statusBar().currentMessage()


def test_saving_elsewhere_takes_the_finished_runs_along(user, bench):
    window = user.start_on(SHEET)
    bench.try_one(bench.editor())
    (bench.folder / "other").mkdir()
    path = user.save(window.filing.save_as_action, "other/copy.toml")
    assert window.session.document.path == path
    assert window.define.sheet.verdict.text().startswith("Feasible")
    assert len(bench.calls) == 1


def test_a_result_is_stale_while_its_script_is_another(user, bench, monkeypatch):
    window = user.start_on(SHEET)
    session, look = window.session, window.filing.watcher.look
    user.type(window.solve.settings.programs.editors["simulations"], "5")
    assert user.run().feasible and not session.stale
    path = user.save(window.filing.save_as_action, "copy.toml")
    look()
    assert not session.stale and kept_result(read_design_file(path)).kept == "current"

    script = path.with_name("plate.py")
    script.write_text((before := script.read_text()).replace("600", "900"))
    look()
    assert session.stale and "Stale" in window.solve.results.verdict.text()
    kept = kept_result(read_design_file(path))
    said = result_verdict(Findings(kept))
    assert kept.kept == "stale" and said.tone == "warning" and "Infeasible" not in said.detail
    monkeypatch.setattr(files, "ask_to_save", lambda *_: pytest.fail("It offers a report."))
    window.solve.report.action.trigger()
    assert "files of fea have changed" in window.banner.message.text()

    script.write_text(before)
    look()
    assert not session.stale
    (bench.folder / "other").mkdir()
    user.save(window.filing.save_as_action, "other/copy.toml")
    assert not session.stale


def test_an_edit_of_the_script_does_not_end_a_search(user, bench):
    bench.write("time.sleep(600)")
    window = user.start_on(SHEET)
    user.click(window.solve.run_button)
    user.wait(lambda: bench.calls)
    problem = window.session.problem
    bench.write()
    window.filing.watcher.look()
    assert window.session.problem is problem
    window.solve.stop_action.trigger()
    user.wait(lambda: not window.solve.task.running)


def test_a_script_takes_arguments_and_what_it_prints_is_picked(user, bench, qtbot):
    script = "import sys\nprint('Mass', 2 * float(sys.argv[1]), 'kg')"
    (bench.folder / "plate.py").write_text(script)
    window = user.start_on(BARE + '[minimize]\nm = "t"\n')
    window.show_workspace(window.define)
    window.define.menu.simulation.trigger()
    editor = window.define.simulation
    bench.enter(editor.fields["command"], f'"{sys.executable}" -S plate.py t')
    assert editor.words.text().endswith("To pass the value of t, write {{t}}.")
    bench.enter(editor.fields["command"], f'"{sys.executable}" -S plate.py {{{{t}}}}')
    bench.try_one(editor)
    assert "{{t}} is not among the inputs" in editor.trial.status.text()
    user.click(editor.offer)
    bench.try_one(editor)
    trial = editor.trial
    assert (trial.files.currentText(), trial.view.source.strip()) == ("stdout.txt", "Mass 8.0 kg")
    qtbot.keyClick(trial.view, Key.Key_Right)
    qtbot.keyClick(trial.view, Key.Key_Return)
    assert (trial.dialog.name.text(), trial.dialog.unit.text()) == ("Mass", "kg")
    trial.dialog.accept()
    document = window.session.document
    document.apply(document.sheet.with_value(("minimize", "m"), "sim.Mass"), "edit m")
    window.define.tabs.setCurrentIndex(0)
    assert window.define.sheet.verdict.text() == "Feasible. m 8 kg."


def test_a_rounded_design_is_run_from_its_page(user, bench):
    window = user.start_on(SHEET.replace("150[MPa]", "140[MPa]"))  # t = 2.07
    user.type(window.solve.settings.programs.editors["simulations"], "10")
    user.run()
    page = window.solve.results.rounding
    window.solve.results.tabs.setCurrentWidget(page)
    page.digits.setValue(2)
    user.wait(page.button.isEnabled)
    user.click(page.button)
    user.wait(page.verify.isVisible)
    before = len(bench.calls)
    user.click(page.verify)
    user.wait(page.copy.isVisible)
    assert [t for _, t in bench.calls[before:]] == ["2.1"]
    assert "holds every limit at 4.2 kg" in page.outcome.text() and not page.verify.isVisible()


def test_new_offers_a_sheet_around_a_program(user):
    window = user.start_on(BARE)
    window.filing.simulation_action.trigger()
    user.wait(lambda: window.define.simulation and window.define.simulation.isVisible())
    assert "{{b}}" in window.define.simulation.words.text()
