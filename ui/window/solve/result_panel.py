"""The verdict, and tabs that show the result."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from core.analysis.alternatives.found import Alternative
from core.analysis.findings import Findings
from core.base.wording import figure
from core.kinds.registry import kind_of
from core.present.plots import diagrams, with_plots_of
from core.present.runs import account
from core.present.verdicts import result_verdict
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import unrepeated
from core.search.result import Snapshot
from ui.kinds import view_of
from ui.window.findings.analysis_runner import AnalysisRunner
from ui.window.findings.exact import design_figures, offer_exact
from ui.window.findings.proof_line import ProofLine
from ui.window.findings.rounding_page import RoundingPage
from ui.window.findings.why_page import WhyPage
from ui.window.session import Session
from ui.window.simulation.wording import count_words
from ui.window.solve.exports import Exports
from ui.window.solve.shortlist import Shortlist
from ui.window.solve.shortlist_page import ShortlistPage
from ui.window.widgets.design_view import DesignView, FormulaTable
from ui.window.widgets.diagram import DiagramList
from ui.window.widgets.doubts import DoubtList
from ui.window.widgets.layout import Card, column, row
from ui.window.widgets.text import plain_label, set_tone

_READING_SECONDS = 0.25  # figures that change faster cannot be read
_LIMITS_A_SECOND = 4000  # a structure's picture reads every limit, which takes time from the run


def _pace(snapshot: Snapshot) -> float:
    """The least time between two designs on view."""
    return max(_READING_SECONDS, len(snapshot.design.constraints) / _LIMITS_A_SECOND)


class ResultPanel(Card):
    """A further view of the result is one more page of `tabs` that listens to the session."""

    shown = Signal(object, object, bool)  # the problem, the design on view or None, and if stale

    def __init__(
        self, session: Session, analyses: AnalysisRunner, shortlist: Shortlist, exports: Exports
    ) -> None:
        super().__init__()
        self._session, self._analyses, self._shortlist = session, analyses, shortlist
        self._on_view: tuple[Problem, Design | None] | None = None
        self._led = False  # to the conflict
        self._settled = ""
        self._live: Snapshot | None = None
        self.verdict = plain_label("", "verdict", wrap=True)
        self.copy_action = offer_exact(
            self.verdict, lambda: design_figures(*self._on_view) if self._on_view else []
        )
        self.proof = ProofLine(analyses, self)
        self.account = plain_label("", "muted", wrap=True)
        self.warnings = plain_label(wrap=True)
        set_tone(self.warnings, "warning")
        self.warnings.hide()
        self.doubts = DoubtList(session.entry_wanted.emit)
        self.design = DesignView()
        self.formulas = FormulaTable()
        self.alternatives = ShortlistPage(session, shortlist, exports.chosen)
        self.alternatives.picked.connect(self._show)
        self.best = self.alternatives.table
        self.tabs = QTabWidget()
        self.tabs.addTab(self.design, "Design")
        self.tabs.addTab(self.formulas, "Formulas")
        self.tabs.addTab(self.alternatives, "Best designs")
        self.why, self.rounding = WhyPage(session, analyses), RoundingPage(session, analyses)
        self.tabs.addTab(self.why, "Why")
        self.tabs.addTab(self.rounding, "Rounding")
        self.plots = DiagramList()
        self.tabs.setTabVisible(self.tabs.addTab(self.plots, "Plots"), False)
        self.tabs.currentChanged.connect(self._turn_page)
        words = column(self.verdict, self.account, self.proof.words, spacing=2)
        top = row((words, 1), column(exports.button, self.proof.button, spacing=2))
        self.own_views: dict[str, Any] = {}  # by kind, each in the place of the tabs
        self._column = column(top, self.doubts, self.warnings, (self.tabs, 1), margin=10, spacing=4)
        self.setLayout(self._column)
        session.problem_changed.connect(self._show_result)
        session.result_changed.connect(self._show_result)
        analyses.changed.connect(self._follow_findings)

    @property
    def rank(self) -> int:
        """The place of the design on view among the alternatives."""
        return self.alternatives.rank

    def lead_to_conflict(self) -> None:
        """Turn to it, until a result is feasible again."""
        if self._analyses.automatic.isChecked() and self._analyses.findings:
            self.tabs.setCurrentWidget(self.why)
            self._led = True

    def _turn_page(self) -> None:
        self._led = False
        self._show_plots()
        if self.tabs.currentWidget() in (self.why, self.rounding):  # they are about the best one
            self.best.selectionModel().clear()

    def _show_plots(self) -> None:
        if self._on_view and self.tabs.currentWidget() is self.plots:
            problem, design = self._on_view
            self.plots.show_diagrams(diagrams(self._plotted(problem), design) if design else ())

    def _plotted(self, problem: Problem) -> Problem:
        return with_plots_of(None if self._session.stale else self._session.problem, problem)

    def _follow_findings(self) -> None:
        findings = self._analyses.findings
        if (settled := findings.settled if findings else "") != self._settled:
            self._settled = settled
            self._show()

    def show_live(self, snapshot: Snapshot | None) -> None:
        """Follow a run, or with None go back to the selected one."""
        last = self._live
        alike = snapshot and last and snapshot.activity == last.activity
        if snapshot and last and alike and snapshot.seconds - last.seconds < _pace(snapshot):
            return
        self._live = snapshot
        self._show()

    def _show_result(self) -> None:
        if self._led and self._session.result and self._session.result.feasible:
            self.tabs.setCurrentWidget(self.design)
        self.alternatives.refresh()
        self._show()

    def _show(self) -> None:
        problem, live = self._session.problem, self._live
        if problem is None:
            return
        result = None if live else self._session.result
        design: Design | None = None
        if result:
            problem = result.problem
        if live and live.activity:
            self._say(f"{live.activity.rstrip('.…')}…", "", "The search goes on when this is done.")
        elif live:
            design = live.design
            self._say(
                self._so_far(design),
                "",
                f"{live.evaluations:,} evaluations "
                f"in {live.seconds:.1f} s. Stop keeps the best design so far.",
            )
        elif result:
            rank, listed, stale = self.rank, self._shortlist.result, self._session.stale
            findings = Findings(listed) if rank and listed else self._analyses.of(result)
            design = findings.result.designs[rank]
            words, tone, detail = result_verdict(findings, rank, stale=stale)
            origin = design.note if isinstance(design, Alternative) else account(result)
            origin += count_words(result.simulations) * (not rank)
            if ruled_out := self.alternatives.ruled_out:
                origin = f"This is the answer. {ruled_out}"
            self._say(words, tone, detail if stale else f"{detail}\n{origin}".strip())
        elif self._session.mistakes:
            self._say("Not ready to run", "", "Finish the sheet in Define.")
        else:
            self._say("Not solved yet", "", self._aim())
        warnings = unrepeated(problem, result.warnings) if result else ()
        self.warnings.setText("\n".join(f"Warning: {warning}" for warning in warnings))
        self.warnings.setVisible(bool(warnings))
        stale = result is not None and self._session.stale
        self.doubts.show_doubts(design.doubts if design and not stale else ())
        self._on_view = problem, design
        self._show_design(problem, design, stale)
        self.shown.emit(problem, design, stale)

    def _show_design(self, problem: Problem, design: Design | None, stale: bool) -> None:
        kind = kind_of(problem)
        own = view_of(kind, "result")
        self.tabs.setVisible(own is None)
        if own is None:
            self.design.show_design(problem, design, steady=self._live is not None)
            self.formulas.show_design(problem, design)
            solved = self._session.result is not None
            of_a_result = self.alternatives, self.why, self.rounding, self.plots
            if not solved and self.tabs.currentWidget() in of_a_result:
                self.tabs.setCurrentWidget(self.design)
            self.tabs.setTabEnabled(self.tabs.indexOf(self.alternatives), solved)
            plots = self.tabs.indexOf(self.plots)
            self.tabs.setTabVisible(
                plots, any(entry.plot for entry in self._plotted(problem).formulas)
            )
            self.tabs.setTabEnabled(plots, solved)
            self._show_plots()
            explicable = solved and problem.capabilities.formulas
            for page in (self.why, self.rounding):
                self.tabs.setTabEnabled(self.tabs.indexOf(page), explicable)
        else:
            if kind.name not in self.own_views:
                self.own_views[kind.name] = own()
                self._column.addWidget(self.own_views[kind.name], 1)
            latest = None if stale else self._session.problem
            self.own_views[kind.name].show_result(problem, design, latest)
        for name, view in self.own_views.items():
            view.setVisible(name == kind.name)

    def _say(self, headline: str, tone: str, detail: str) -> None:
        self.verdict.setText(headline)
        set_tone(self.verdict, tone)
        self.account.setText(detail)

    def _so_far(self, design: Design) -> str:
        objective = self._session.problem.objective if self._session.problem else None
        if not design.feasible:
            return "Searching. Nothing feasible yet."
        best = figure(design.objective, objective.unit) if objective else "feasible"
        return f"Searching. Best so far: {best}."

    def _aim(self) -> str:
        objective = self._session.problem.objective if self._session.problem else None
        if objective is None:
            return "Press Run to find a design that holds every limit."
        aim = "as large" if objective.maximize else "as small"
        return f"Objective: {objective.title}, {aim} as possible. Press Run."
