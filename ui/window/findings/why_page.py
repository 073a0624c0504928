"""What holds the design back, or which limits conflict and how to ease them."""

from functools import partial
from textwrap import fill
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QWidget

from core.analysis.findings import Findings
from core.designfile.sheet.relaxing import relaxed
from core.present.verdicts import explanation_lines
from ui.window.findings.analysis_runner import AnalysisRunner
from ui.window.findings.exact import offer_exact, price_figures
from ui.window.session import Session
from ui.window.widgets.gauges import SignedGauge
from ui.window.widgets.layout import column, row, scrolled, split
from ui.window.widgets.table import Cell, Column, FigureTable
from ui.window.widgets.text import plain_label, symbol_and_label, tooltip

if TYPE_CHECKING:
    from core.analysis.relaxations import Relaxation


class SensitivityChart(FigureTable):
    """A bar for each parameter, the largest first."""

    def __init__(self) -> None:
        super().__init__("Sensitivities")
        self.setItemDelegateForColumn(2, SignedGauge(self))

    def show_findings(self, findings: Findings | None) -> None:
        explanation = findings.explanation if findings else None
        objective = findings.result.problem.objective if findings else None
        if not (findings and explanation and explanation.prices and objective):
            self.fill((), ())
            return
        from core.analysis.explanation import RANGE_TITLE

        found, note = explanation.sensitivity_rows(findings.result.problem), explanation.range_note
        largest = max((abs(each.change or 0) for each in found), default=0) or 1
        rows = [
            (
                Cell(symbol_and_label(parameter)),
                Cell(text, tone="muted")
                if change is None
                else Cell(text, exact=str(change), tip=f"{change}%"),
                Cell(share=None if change is None else change / largest),
                *([Cell(span, tip=note)] if note else []),
            )
            for parameter, change, text, span in found
        ]
        tip = f"How the best {objective.title} changes when a parameter grows by 1%."
        lead = "Estimated best" if findings.result.problem.simulations else "Best"
        brief = objective.label if 0 < len(objective.label) <= 24 else objective.name
        columns = (
            Column("1% more of", stretch=5, tip=tip),
            Column(fill(f"{lead} {brief}", 18), numeric=True, tip=tip),
            Column("", stretch=2 if note else 3, tip=tip),
            *([Column(RANGE_TITLE, tip=note)] if note else []),
        )
        self.fill(columns, rows)


class WhyPage(QWidget):
    def __init__(self, session: Session, analyses: AnalysisRunner) -> None:
        super().__init__()
        self._session, self._analyses = session, analyses
        self._relaxations: tuple[Relaxation, ...] = ()
        self.sentences = plain_label(wrap=True)
        self.copy_action = offer_exact(self.sentences, lambda: price_figures(analyses.findings))
        self.again = QPushButton("Explain")
        self.apply_buttons: list[QPushButton] = []
        self._offers: list[QWidget] = []
        self._list = column(spacing=6)
        self.chart = SensitivityChart()
        words = scrolled(column(self.sentences, row(self.again, None), self._list, None, margin=6))
        self.setLayout(column(split(Qt.Orientation.Horizontal, (words, 2), (self.chart, 3))))
        self.again.clicked.connect(analyses.explain)
        analyses.changed.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._analyses.want_explanation(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._analyses.want_explanation(False)

    def _show(self) -> None:
        analyses, findings = self._analyses, self._analyses.findings
        waiting = findings is not None and findings.explanation is None
        self.again.setVisible(waiting and analyses.ready and not analyses.explaining.running)
        lines = ["This is worked out when the run ends."]
        if findings:
            pending = "Working it out…" if analyses.explaining.running else "Not explained yet."
            lines = explanation_lines(findings, stale=self._session.stale) or [pending]
        self.sentences.setText("\n\n".join(lines))
        self.chart.show_findings(findings)
        self.chart.setVisible(bool(self.chart.rows))
        conflict = findings.conflict if findings else None
        self._offer(conflict.relaxations if conflict else ())
        for button in self.apply_buttons:
            button.setEnabled(analyses.ready)

    def _offer(self, relaxations: tuple["Relaxation", ...]) -> None:
        if relaxations == self._relaxations:
            return
        for offer in self._offers:
            offer.hide()
            offer.deleteLater()
        self._relaxations, self._offers, self.apply_buttons = relaxations, [], []
        for relaxation in relaxations:
            offer, button = QWidget(), QPushButton("Apply")
            button.setAccessibleDescription(relaxation.sentence)
            button.setToolTip(tooltip("Change the sheet. Undo takes it back."))
            button.clicked.connect(partial(self._apply, relaxation))
            offer.setLayout(row(button, (plain_label(relaxation.sentence, wrap=True), 1)))
            self._list.addWidget(offer)
            self._offers.append(offer)
            self.apply_buttons.append(button)

    def _apply(self, relaxation: "Relaxation") -> None:
        self._session.finish_typing.emit()
        if not self._analyses.ready:  # what was being typed has changed the problem
            return
        document, name = self._session.document, relaxation.key[1]
        with self._session.showing_errors():
            document.apply(relaxed(document.sheet, relaxation), f"ease {name}")
            self._session.announced.emit(f"Eased {name} in the sheet. Press Run, or Undo.")
