import csv

import pytest
from PySide6.QtWidgets import QApplication

from core.analysis.proof import process, prover
from ui.window.findings.analysis_runner import AUTOMATIC
from ui.window.preferences import recall, remember
from ui.window.tasks import any_running

# By hand: w = h = sqrt(A), so the length is 4 sqrt(A) = 12.649, and its slope is 2 / sqrt(A).
FENCE = """
name = "Fence"
variables.w = { min = 1, max = 9 }
variables.h = { min = 1, max = 9 }
parameters = { A = 10, sides = 2 }
minimize.length = "sides * (w + h)"
constraints.area = { formula = "w * h >= A", label = "<b>Area</b>" }
"""
CLASH = """
name = "Clash"
variables.x = { min = 0, max = 10 }
minimize.f = "x"
constraints.fine = "x <= 9"
constraints.big = { formula = "x >= 3", label = "Big enough" }
constraints.small = "x <= 2"
"""


@pytest.fixture(autouse=True)
def automatic(isolated):
    remember(AUTOMATIC, True)


@pytest.fixture
def endless(monkeypatch):
    """The proof processes, which here never answer."""
    started, start = [], process.Child

    def noted(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(prover._Prover, "_open_portfolio", lambda _: None)  # SCIP alone
    monkeypatch.setattr(process, "START", "import time; time.sleep(90)")
    monkeypatch.setattr(process, "Child", noted)
    return started


def proved(user):
    analyses = user.solve.analyses
    user.wait(lambda: analyses.findings and analyses.findings.proof and not analyses.doing)
    return user.solve.results


def explained(user):
    results = user.solve.results
    results.tabs.setCurrentWidget(results.why)
    user.wait(lambda: user.solve.analyses.findings.explanation)
    return results.why


def rounded(user):
    page = user.solve.results.rounding
    user.click(page.button)
    user.wait(lambda: page.button.text() == "Round")
    return [cells[2].text for cells in page.table.rows]


def copied(command):
    command()
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    return {name: float(value) for name, value, _ in rows}


def run_badly(user):
    user.choose(user.solve.settings.algorithm, "de")
    user.type(user.solve.settings.budget.editors["evaluations"], "60")
    return user.run()


def test_the_welded_beam_is_proven_explained_and_reported(user):
    window = user.start("welded-beam")
    result = user.run()
    results = proved(user)
    proven = "Feasible. Cost $1.72485. Proven within 0.01% of the best possible."
    assert results.verdict.text() == proven
    assert "numerical proof" in results.proof.words.text()
    assert not results.proof.button.isVisible()
    assert copied(results.copy_action.trigger)["cost"] == result.objective
    assert 1.7246 < copied(results.proof.copy_action.trigger)["proven bound"] <= result.objective

    why = explained(user)
    assert "1,000 psi would save about $0.0435" in why.sentences.text()
    assert copied(why.copy_action.trigger)["weld_shear"] == pytest.approx(-4.355e-5, rel=1e-3)
    shares = {cells[0].text.partition(":")[0]: float(cells[1].exact) for cells in why.chart.rows}
    assert shares["P"] == pytest.approx(0.767, abs=1e-3)
    assert list(shares.values()) == sorted(shares.values(), key=abs, reverse=True)

    results.tabs.setCurrentWidget(results.rounding)
    assert rounded(user)[0] == "0.206 in"
    path = user.save(user.solve.report.action, "beam.html")
    user.wait(user.solve.report.action.isEnabled)
    assert not window.banner.isVisible(), window.banner.message.text()
    page = path.read_text(encoding="utf-8")
    assert all(words in page for words in ("Proven within 0.01%", "$0.0435", "Rounded, it holds"))
    user.save(user.solve.report.action, "beam.doc")
    user.wait(window.banner.isVisible)


def test_a_better_design_becomes_the_result_and_each_run_keeps_its_findings(user):
    window = user.start_on(FENCE)
    poor = run_badly(user)
    results = proved(user)
    better = window.session.result
    assert better.objective == pytest.approx(4 * 10**0.5) and better.feasible
    assert "comes from the proof" in results.warnings.text()
    with user.save(user.solve.csv.designs, "best.csv").open(encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    assert repr(better.objective) in first.values()
    assert (first["algorithm"], first["seed"]) == ("proof", "")
    assert "Proven within" in proved(user).verdict.text()

    user.solve.progress.runs.setCurrentRow(1)
    assert window.session.result is poor
    assert "Proven" not in results.verdict.text()
    assert results.proof.words.text().startswith("A better design exists")
    user.solve.progress.runs.setCurrentRow(0)
    user.list_designs().table.selectRow(1)
    assert "Proven" not in results.verdict.text()
    assert "<b>Area</b> binds" in explained(user).sentences.text()
    assert "Proven within" in results.verdict.text()

    document = window.session.document
    document.apply(document.sheet.with_value(("parameters", "A"), 20), "enlarge")
    assert results.verdict.text().startswith("Stale")
    assert not results.proof.words.isVisible()
    assert results.why.sentences.text().startswith("Before the change")
    document.undo_action.trigger()
    assert "Proven within" in results.verdict.text()


def test_the_proof_stops_and_begins_again_with_more_time(user, endless):
    user.start_on(FENCE)
    user.run()
    user.wait(lambda: endless)
    line = user.solve.results.proof
    user.wait(lambda: "at most 20 s" in line.words.text())
    user.click(line.button)
    proved(user)
    assert line.words.text().startswith("No design is below 4,")  # both sides at their least
    assert line.words.text().endswith("The proof was stopped.")
    assert endless[0].poll() is not None
    assert line.button.text() == "Prove for 60 s"
    user.click(line.button)
    user.wait(lambda: "at most 60 s" in line.words.text())


@pytest.mark.parametrize("way", ["run", "edit", "switch", "close"])
def test_leaving_a_result_ends_its_proof(user, endless, way):
    window = user.start_on(FENCE)
    first = user.run()
    user.wait(lambda: endless)
    document = window.session.document
    if way == "run":
        user.begin_long_run()
    elif way == "edit":
        document.apply(document.sheet.with_value(("parameters", "A"), 20), "enlarge")
    elif way == "switch":
        user.pick("Gear train")
    else:
        window.close()
        assert not any_running()
    user.qtbot.waitUntil(lambda: endless[0].poll() is not None, timeout=10_000)
    assert not user.solve.results.proof.words.isVisible()
    window.close()
    user.qtbot.wait(50)  # a run that ends as the window closes must not begin a proof
    assert not any_running() and len(endless) == 1
    assert user.solve.analyses.of(first).proof is None


def test_a_crash_of_the_proof_leaves_the_window_and_the_result(user, monkeypatch):
    monkeypatch.setattr(prover._Prover, "_open_portfolio", lambda _: None)  # SCIP alone
    monkeypatch.setattr(process, "START", "import os; os._exit(134)")
    window = user.start_on(FENCE)
    result = user.run()
    results = proved(user)
    assert results.proof.words.text() == "Not proven. The proof process failed."
    assert results.verdict.text() == "Feasible. Length 12.6491."
    assert window.session.result is result and not window.banner.isVisible()
    assert results.proof.button.text() == "Prove"  # more time would not help

    monkeypatch.setattr("core.analysis.proof.prover.prove_result", lambda *_, **__: 1 / 0)
    user.click(results.proof.button)
    user.wait(window.banner.isVisible)
    assert window.session.result is result and results.proof.button.isEnabled()


def test_a_conflict_is_found_then_proven_and_one_click_eases_it(user):
    remember(AUTOMATIC, False)
    window = user.start_on(CLASH)
    results, document = user.solve.results, window.session.document
    user.run()
    why = explained(user)
    assert "Big enough (big) and small together" in why.sentences.text()
    assert results.verdict.text() == "No feasible design found."
    assert results.proof.words.text() == "None found, but not proven impossible."
    user.solve.analyses.automatic.trigger()
    assert proved(user).verdict.text().startswith("Proven impossible")
    assert recall(AUTOMATIC, False)

    before = document.sheet.text
    user.click(why.apply_buttons[0])
    assert document.sheet.content["constraints"]["big"]["label"] == "Big enough"
    assert not why.apply_buttons[1].isEnabled()
    document.undo_action.trigger()
    assert document.sheet.text == before
    user.click(why.apply_buttons[0])
    assert user.run().objective == pytest.approx(2, abs=0.02)


def test_easing_a_bound_keeps_the_unit_that_it_carried(user, endless):
    window = user.start_on("""
name = "Pin"
variables.d = { min = 1, max = "5 mm" }
minimize.size = { formula = "d", unit = "mm" }
constraints.stout = "d >= 7.25[mm]"
""")
    user.run()
    results = user.solve.results
    assert results.tabs.currentWidget() is results.why
    user.wait(lambda: results.why.apply_buttons)
    user.click(results.why.apply_buttons[-1])
    [variable] = window.session.problem.variables
    assert (variable.high, variable.unit) == (pytest.approx(7.25, abs=0.011), "mm")
    assert user.run().feasible
    assert results.tabs.currentWidget() is results.design


def test_numbers_for_a_drawing(user):
    remember(AUTOMATIC, False)
    user.start_on(FENCE)
    user.run()
    page = user.solve.results.rounding
    user.solve.results.tabs.setCurrentWidget(page)
    user.choose(page.rule, "decimals")
    page.digits.setValue(0)
    assert sum(map(int, rounded(user))) == 7  # 3 by 3 is too small
    assert "at 14: 1.35 (10.7%) worse" in page.outcome.text()

    user.choose(page.rule, "")
    for text, cause in (("", "Give a step"), ("-1", "above 0"), ("1,5", "with a point")):
        user.type(page.steps["w"], text)
        rounded(user)
        assert cause in page.outcome.text()
    user.type(page.steps["w"], "2.5")
    user.type(page.steps["h"], "1")
    assert rounded(user) == ["2.5", "4"]
    assert copied(page.copy.click) == {"w": 2.5, "h": 4}

    user.run()
    assert not page.copy.isVisible()
    user.type(page.steps["w"], "2")
    user.solve.progress.runs.setCurrentRow(1)
    assert (page.steps["w"].text(), page.table.rows[0][2].text) == ("2.5", "2.5")
