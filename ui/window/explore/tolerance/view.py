"""Type tolerances, see what they do to a design, and find one that stands them."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QPushButton, QWidget

from core.analysis.tolerance.assessment import (
    DEFAULT_SAMPLES,
    Assessment,
    assess,
    read_samples,
    usual_samples,
)
from core.analysis.tolerance.robust import Robust, find_robust, read_yield
from core.analysis.tolerance.scatter import toleranced
from core.base.errors import InputError
from core.compile.judging import judge
from core.designfile.sheet.edits import with_design
from core.present.explorations import write_assessment
from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.explore.controls import Choice, field
from ui.window.explore.tolerance.plot import RiskPlot
from ui.window.explore.tolerance.table import ToleranceTable
from ui.window.explore.view import Subject, View
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Work
from ui.window.widgets.layout import column, row, split
from ui.window.widgets.text import plain_label, set_tone

_DESIGNS = {"result": "The result", "typed": "The values in Define"}
_AIMS = {"box": "Worst case", "yield": "A yield of"}
_INVITATION = (
    "Type a tolerance beside each quantity that can stray, such as 0.1, 0.1 mm or 5%. "
    "Then Assess gives the share of parts that hold every limit."
)


@dataclass(frozen=True)
class Outcome:
    """`found` is None when a robust design was sought, and none was found."""

    found: Assessment | None
    robust: Robust | None = None


class ToleranceView(View):
    run_text = "Assess"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot: RiskPlot = RiskPlot()
        self.table = ToleranceTable(session.document)
        self.mistake = plain_label(wrap=True)
        self.design = Choice("Design", 10, "The design that is assessed.")
        self.aim = Choice("Robust to", 8, "What Make robust must achieve.")
        self.samples = field(
            "Parts to try", f"{DEFAULT_SAMPLES:,}", "More parts give a surer yield."
        )
        self.share = field("Yield", "99%")
        self.robust_button = QPushButton("Make robust")
        self.take_button = QPushButton("Use in Define")
        self.robust_button.setToolTip("Find the best design that holds with these tolerances.")
        self.take_button.setToolTip("Put the robust design's values into the sheet.")
        self.take_button.setToolTip("Make the robust design the values of the sheet")
        self._of_typed = False
        self._lay_out()
        self.design.offer(_DESIGNS.items())
        self.aim.offer(_AIMS.items())
        self.aim.currentIndexChanged.connect(self._enable)
        self.changed.connect(self._enable)
        self.table.mistakes_changed.connect(self._enable)
        self.plot.chosen.connect(self._show_design)
        self.robust_button.clicked.connect(self._make_robust)
        self.take_button.clicked.connect(self._take)
        session.finish_typing.connect(self.table.finish_typing)
        self.show_outcome(None)
        self._enable()

    @property
    def stale(self) -> bool:
        problem = self.session.problem
        if self.ran is None or problem is None:
            return False
        then = self.ran.problem
        retyped = self._of_typed and _typed(then) != _typed(problem)
        return super().stale or retyped or _tolerances(then) != _tolerances(problem)

    @property
    def exportable(self) -> bool:
        return self.outcome is not None and self.outcome.found is not None

    def prepare(self, subject: Subject) -> None:
        self.table.show_problem(subject.sheet)
        self.samples.setPlaceholderText(f"{usual_samples(subject.problem):,}")

    def work(self) -> Work:
        subject, samples = self._checked()
        self._of_typed = self.design.currentData() == "typed"
        return partial(
            _assess, subject.problem, None if self._of_typed else subject.design, samples
        )

    def show_progress(self, report: tuple[float | None, str]) -> None:
        self.set_progress(*report)

    def show_outcome(self, outcome: Outcome | None) -> None:
        found, robust = (outcome.found, outcome.robust) if outcome else (None, None)
        self.plot.found, self.plot.index = found, None
        self.plot.remark = robust.sentence if robust else "" if found else _INVITATION
        self.plot.redraw()
        self._show_design()

    def write_csv(self, path: Path, *, decimal_comma: bool) -> None:
        write_assessment(path, self.outcome.found, decimal_comma=decimal_comma)

    def _show_design(self, *_: object) -> None:
        found = self.plot.found
        if found and self.subject and found.design is not self.subject.design:
            caption = _DESIGNS["typed"] if self._of_typed else "The design assessed"
            caption = "The robust design" if self.outcome.robust else caption
            self.pick(found.problem, found.design, caption)

    def _lay_out(self) -> None:
        set_tone(self.mistake, "bad")
        form = QFormLayout()
        form.setVerticalSpacing(4)
        form.addRow("Design", row(self.design))
        form.addRow("Parts to try", self.samples)
        form.addRow("Robust to", row((self.aim, 3), (self.share, 1), spacing=4))
        side = QWidget()
        buttons = row(self.robust_button, self.take_button)
        side.setLayout(column((self.table, 1), self.mistake, form, buttons, spacing=6))
        self.setLayout(
            column(split(Qt.Orientation.Horizontal, (side, 2), (self.plot, 3)), margin=10)
        )

    def _enable(self) -> None:
        self.mistake.setText(self.table.mistake)
        self.mistake.setVisible(bool(self.table.mistake))
        self.share.setEnabled(self.aim.currentData() == "yield")
        self.robust_button.setEnabled(not self.task.running)
        robust = self.exportable and bool(self.outcome.robust) and not self.stale
        self.take_button.setEnabled(robust and not self.outcome.found.design.estimate)

    def _checked(self) -> tuple[Subject, int]:
        assert self.subject is not None
        if self.table.mistake:
            raise InputError(f"Mend the tolerance of {self.table.mistake}")
        if not toleranced(self.subject.problem):
            self.table.setFocus()
            raise InputError("Nothing has a tolerance yet. Type one in the table.")
        typed = self.samples.text().strip()
        return self.subject, read_samples(typed or usual_samples(self.subject.problem))

    def _robust_work(self) -> Work:
        subject, samples = self._checked()
        text = self.share.text().strip() or self.share.placeholderText()
        share = read_yield(text) if self.aim.currentData() == "yield" else None
        self._of_typed = False
        return partial(_make_robust, subject, share, samples)

    def _make_robust(self) -> None:
        self.session.finish_typing.emit()
        self.run(self._robust_work)

    def _take(self) -> None:
        document, values = self.session.document, self.outcome.found.design.variables
        document.apply(with_design(document.sheet, values), "take the robust design's values")
        self.session.announced.emit("The robust design's values are now those in Define")


def _tolerances(problem: Problem) -> object:
    return {entry.name: entry.tolerance for entry in toleranced(problem)}


def _typed(problem: Problem) -> object:
    return [variable.current for variable in problem.variables]


def _assess(
    problem: Problem, design: Design | None, samples: int, stop: Stop, report: Report
) -> Outcome:
    """With no design, that of the values in the sheet."""
    design = design or judge(problem, [{v.name: v.current for v in problem.variables}])[0]

    def follow(share: float) -> None:
        report((share, f"{round(share * samples):,} parts tried"))

    return Outcome(assess(problem, design, samples, stop=stop, on_progress=follow))


def _make_robust(
    subject: Subject, share: float | None, samples: int, stop: Stop, report: Report
) -> Outcome:
    report((None, "Searching for a robust design"))
    robust = find_robust(subject.problem, share, start=subject.design, stop=stop)
    if robust.design is None:
        return Outcome(None, robust)
    return Outcome(_assess(subject.problem, robust.design, samples, stop, report).found, robust)
