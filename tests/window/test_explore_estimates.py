"""Explore on a problem with a simulation."""

from itertools import product

import pytest

from core.blocks.simulations.session import Session
from core.scripting.estimating import known_result
from tests.simulations.test_estimates import BEST, SHEET, run_designs, write_beam
from ui.window.explore.frame import VIEWS

TOLERANCED = '{ value = 150, unit = "MPa", tolerance = 5 }'


def test_explore_estimates_from_the_runs_and_starts_none(user, tmp_path, monkeypatch):
    monkeypatch.setenv("TRUNNION_CONFIG", str(tmp_path / "config"))
    path = write_beam(tmp_path, SHEET.replace('"150 MPa"', TOLERANCED))
    run_designs(path, [BEST, *({"w": w, "t": t} for w, t in product((11, 14, 17), (21, 26, 31)))])
    monkeypatch.setattr(Session, "__enter__", lambda _: pytest.fail("A session was opened."))
    window = user.start(str(path))
    window.show_workspace(window.explore)
    frame = window.explore.frame
    user.wait(lambda: "Run the problem in Solve" in frame.message.text())

    window.session.solved.emit(known_result(window.session.problem, None, None, None))
    user.wait(lambda: frame.source.subject and frame.view.outcome)
    assert "10 runs of fea" in frame.view.remark.text()
    assert frame.panel.verdict.text().startswith("Feasible")
    frame.view.plot.clicked.emit((16, 28))
    assert frame.panel.verdict.text().startswith("Estimated feasible")

    frame.tabs.setCurrentIndex(list(VIEWS).index("Tolerances"))
    view = frame.view
    user.type(view.samples, "1000")
    user.click(view.robust_button)
    user.wait(lambda: view.outcome)
    assert view.plot.above.startswith("Estimated yield")
    assert not view.stale
    assert not view.take_button.isEnabled()
