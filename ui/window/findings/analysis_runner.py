"""Works out the findings of the selected result in the background, and keeps each run's own."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QAction

from core.analysis.findings import Findings
from core.search.result import Result
from ui.window.findings import work
from ui.window.preferences import recall, remember
from ui.window.session import Session
from ui.window.tasks import Task

if TYPE_CHECKING:
    from core.analysis.explanation import Explanation
    from core.analysis.proof.outcome import Proof
    from core.analysis.rounding import Precision, Rounded

AUTOMATIC = "solve/prove"  # the preference
_MORE_TIME = 3
_LONGEST_PROOF = 86_400.0  # seconds

Doing = Literal["", "explaining", "proving"]


@dataclass(eq=False)
class RunFindings(Findings):
    """With how far the work on them has come."""

    grid: "Precision | None" = None
    proof_seconds: float | None = None  # what the last proof that was cut short was given
    halted: bool = False  # by the user, so that nothing more begins by itself
    taken: bool = False  # the better design has become a result of its own
    listed: Result | None = None  # the result with its alternatives as its designs

    def showing(self, index: int) -> Findings:
        """`index` is a place among the alternatives."""
        if index and self.listed:
            return Findings(self.listed.showing(index, self.better))
        return super().showing(index)


class AnalysisRunner(QObject):
    """Work goes on only while its result is selected, is fresh, and no run is under way.

    The explanation comes before the proof, unless it is slow because it solves again.
    A better design that either of them finds becomes the selected result.
    """

    changed = Signal()
    improved = Signal(object)  # a result with a better design, to be listed and selected

    def __init__(self, session: Session, solving: Task, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._solving = session, solving
        self._known: dict[int, RunFindings] = {}
        self._subject: RunFindings | None = None  # what the tasks are working on
        self._closed = self._asked_why = False
        self.automatic = QAction("&Prove After Each Run", self, checkable=True)
        self.automatic.setChecked(recall(AUTOMATIC, True))
        self.explaining, self.proving, self.rounding = Task(self), Task(self), Task(self)
        # Later, since the end of a run is signalled just before its result is selected.
        self._soon = QTimer(self, singleShot=True, interval=0)

        self._soon.timeout.connect(self._go_on)
        self.automatic.toggled.connect(self._switch)
        self.explaining.finished.connect(self._explained)
        self.explaining.failed.connect(self._not_explained)
        self.proving.finished.connect(self._proved)
        self.proving.failed.connect(self._not_proved)
        self.rounding.finished.connect(self._rounded)
        self.rounding.failed.connect(self.changed)
        session.consent_withdrawn.connect(self.stop_rounding)
        for signal in (
            session.result_changed,
            session.problem_changed,
            session.loading.running_changed,
            solving.running_changed,
        ):
            signal.connect(self._follow)

    @property
    def findings(self) -> RunFindings | None:
        """Those on view. There are none during a run, or for a problem without formulas."""
        result = self._session.result
        if result is None or not result.problem.capabilities.formulas or self._solving.running:
            return None
        return self.of(result)

    @property
    def ready(self) -> bool:
        """Whether the findings on view may be added to, and acted on."""
        return self._subject is not None

    @property
    def doing(self) -> Doing:
        if self.proving.running:
            return "proving"
        return "explaining" if self.explaining.running else ""

    @property
    def next_seconds(self) -> float | None:
        """The time for another attempt: more than the last one that was cut short had."""
        findings = self.findings
        if findings is None or findings.proof_seconds is None:
            return None
        return min(findings.proof_seconds * _MORE_TIME, _LONGEST_PROOF)

    def of(self, result: Result) -> RunFindings:
        return self._known.setdefault(id(result), RunFindings(result))

    def forget(self, result: Result) -> None:
        self._known.pop(id(result), None)

    def carry_over(self, old: Result, new: Result) -> None:
        """The same run, under other doubts."""
        if findings := self._known.pop(id(old), None):
            findings.result, self._known[id(new)] = new, findings

    def want_explanation(self, wanted: bool) -> None:
        """While it is on view, it is worked out even if nothing else is."""
        self._asked_why = wanted
        self._soon.start()

    def explain(self) -> None:
        if findings := self._subject:
            findings.halted = False
            self.explaining.start(partial(work.explanation_of, findings.result))
            self.changed.emit()

    def prove(self) -> None:
        if findings := self._subject:
            seconds, findings.halted = self.next_seconds, False
            self.proving.start(partial(work.proof_of, findings.result, seconds))
            self.changed.emit()

    def stop(self) -> None:
        """A proof keeps the bound that it has reached; half an explanation is worth nothing."""
        if self._subject:
            self._subject.halted = True
        self.explaining.abandon()
        self.proving.stop()
        self.changed.emit()

    def round(self, grid: "Precision") -> None:
        if findings := self._subject:
            findings.grid, findings.rounded = grid, None
            self.rounding.start(partial(work.rounding_of, findings.result, grid))
            self.changed.emit()

    def verify_rounding(self) -> None:
        if (findings := self._subject) and (rounded := findings.rounded):
            self.rounding.start(partial(work.verified_rounding, findings.result, rounded))
            self.changed.emit()

    def stop_rounding(self) -> None:
        self.rounding.abandon()
        self.changed.emit()

    def _take_better(self) -> None:
        findings = self._subject
        # A saved design was chosen, perhaps though a better one was known.
        if findings and findings.better and not findings.taken and not findings.result.kept:
            findings.taken, better = True, findings.improved(proving_again=True)
            self._known[id(better.result)] = RunFindings(
                **vars(better), proof_seconds=findings.proof_seconds, halted=findings.halted
            )
            self.improved.emit(better.result)

    def close(self) -> None:
        self._closed = True
        self._follow()

    def _switch(self, automatic: bool) -> None:
        remember(AUTOMATIC, automatic)
        self._soon.start()

    def _follow(self) -> None:
        idle = self._closed or self._session.loading.running or self._session.stale
        subject = None if idle else self.findings
        if subject is not self._subject:
            for task in (self.explaining, self.proving, self.rounding):
                task.abandon()
            self._subject = subject
            self._soon.start()
        self.changed.emit()

    def _go_on(self) -> None:
        findings, automatic = self._subject, self.automatic.isChecked()
        if findings is None or findings.halted or self.explaining.running:
            return
        result = findings.result
        unexplained = findings.explanation is None and (automatic or self._asked_why)
        unproven = automatic and findings.proof is None and findings.provable
        slow = result.feasible and any(v.count and not v.fixed for v in result.problem.variables)
        if unexplained and (self._asked_why or not (slow and unproven)):
            self.explain()
        elif unproven and not self.doing:
            self.prove()

    def _explained(self, explanation: "Explanation") -> None:
        assert self._subject is not None
        self._subject.explanation = explanation
        self._take_better()
        self._go_on()
        self.changed.emit()

    def _not_explained(self, error: BaseException) -> None:
        from core.analysis.explanation import Explanation

        self._session.failed.emit(error)
        self._explained(Explanation(sentences=("The explanation failed. The result stands.",)))

    def _proved(self, outcome: tuple["Proof", float]) -> None:
        assert self._subject is not None
        proof, seconds = outcome
        if self._subject.halted or proof.seconds > 0.9 * seconds:  # else time was not the trouble
            self._subject.proof_seconds = seconds
        self._subject.add_proof(proof)
        self._take_better()
        self._go_on()
        self.changed.emit()

    def _not_proved(self, error: BaseException) -> None:
        from core.analysis.proof.outcome import Proof

        assert self._subject is not None
        self._session.failed.emit(error)
        self._subject.add_proof(Proof(status="unavailable", reason="The proof failed."))
        self._go_on()
        self.changed.emit()

    def _rounded(self, rounded: "Rounded") -> None:
        assert self._subject is not None
        self._subject.rounded = rounded
        self.changed.emit()
