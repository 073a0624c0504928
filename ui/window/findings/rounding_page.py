"""Numbers for a drawing: the best design on a grid that the user chooses."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPushButton, QSpinBox, QWidget

from core.analysis.findings import Findings
from core.base.errors import InputError
from core.present.rows import presented
from core.present.verdicts import Statement, rounding_standing
from core.problem.values import read_number, whole_entry
from core.problem.variable import Variable, grouped
from core.tables.writing import heading
from ui.window.engine import load
from ui.window.findings.analysis_runner import AnalysisRunner, RunFindings
from ui.window.findings.exact import Figure, copy_figures, design_figures, offer_exact
from ui.window.session import Session
from ui.window.widgets.design_view import NO_VALUE, named_value
from ui.window.widgets.layout import column, row, scrolled
from ui.window.widgets.table import Cell, Column, FigureTable
from ui.window.widgets.text import plain_label, set_tone, tooltip

if TYPE_CHECKING:
    from core.analysis.rounding import Precision

_RULES = {"figures": "significant figures", "decimals": "decimals", "": "steps only"}
_COLUMNS = (
    Column("Variable", stretch=1),
    Column("As found", numeric=True),
    Column("For the drawing", numeric=True),
)
_INVITATION = "Plain rounding usually breaks a limit. Round finds figures that hold them all."
_NOTHING_TO_ROUND = (
    "Each variable is a stock size, a whole number or fixed, so none needs rounding."
)


class RoundingPage(QWidget):
    def __init__(self, session: Session, analyses: AnalysisRunner) -> None:
        super().__init__()
        self._session, self._analyses = session, analyses
        self._shown: Findings | None = None
        self._variables: list[Variable] = []
        self._mistake = ""
        self.digits = QSpinBox(value=3, maximum=12)
        self.digits.setAccessibleName("Digits")
        self.rule = QComboBox()
        self.rule.setAccessibleName("Round to")
        for rule, words in _RULES.items():
            self.rule.addItem(words, rule)
        self.steps: dict[str, QLineEdit] = {}
        self._form = QFormLayout(verticalSpacing=4)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.button, self.copy = QPushButton("Round"), QPushButton("Copy")
        self.verify = QPushButton("Run it")
        self.verify.setToolTip(tooltip("Runs the simulation at the rounded figures."))
        self.outcome = plain_label(wrap=True)
        self.copy_action = offer_exact(self.outcome, self._figures)
        self.table = FigureTable("Rounded design")

        choice = row(self.digits, (self.rule, 1), self.button, spacing=4)
        left = column(choice, (scrolled(column(self._form, None)), 1), spacing=4)
        right = column(row((self.outcome, 1), self.verify, self.copy), (self.table, 1), spacing=2)
        sides = row((left, 2), (right, 3), spacing=14)
        sides.setContentsMargins(0, 6, 0, 0)
        self.setLayout(sides)

        self.rule.currentIndexChanged.connect(self._enable)
        self.button.clicked.connect(self._press)
        self.copy.clicked.connect(self._copy)
        self.verify.clicked.connect(self._verify)
        analyses.rounding.failed.connect(self._refuse)
        analyses.changed.connect(self._show)

    def _press(self) -> None:
        (self._analyses.stop_rounding if self._analyses.rounding.running else self._round)()

    def _round(self) -> None:
        self._mistake = ""
        try:
            self._analyses.round(self._grid())
        except InputError as error:
            self._refuse(error)

    def _verify(self) -> None:
        from ui.window.simulation.consent import has_own_folder, may_run

        if self._shown is None or not has_own_folder(self._session, self):
            return
        self._mistake, simulations = "", self._shown.result.problem.simulations
        with self._session.showing_errors():
            if may_run(self, simulations, "One design now, at the rounded figures."):
                self._analyses.verify_rounding()

    def _refuse(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            self._mistake = str(error)
        else:
            self._session.failed.emit(error)
        self._show()

    def _grid(self) -> "Precision":
        load("core.analysis.rounding")
        from core.analysis.rounding import Precision

        steps = {}
        for variable in self._variables:
            if text := self.steps[variable.name].text().strip():
                try:
                    step = read_number(text, variable.unit, difference=True)
                except InputError as error:
                    self.steps[variable.name].setFocus()
                    raise error.within(entry=variable.name) from None
                steps[variable.name] = float(f"{step:.14g}")  # without a conversion's noise
        rule, digits = self.rule.currentData(), self.digits.value()
        if not rule and not steps:
            raise InputError("Give a step for at least one variable.")
        return Precision(
            decimals=digits if rule == "decimals" else None,
            figures=digits if rule == "figures" else None,
            steps=steps,
        )

    def _show(self) -> None:
        findings = self._analyses.findings
        if findings is not self._shown:
            self._shown, self._mistake = findings, ""
            if findings:
                self._set_form(findings)
        words, tone, _ = self._standing(findings)
        self.outcome.setText(words)
        set_tone(self.outcome, tone)
        unrun = findings and findings.rounded and findings.rounded.estimate
        columns = (*_COLUMNS[:2], Column("Estimate, not run", numeric=True)) if unrun else _COLUMNS
        self.table.fill(columns, _rows(findings) if findings else ())
        self._enable()

    def _standing(self, findings: Findings | None) -> Statement:
        if self._mistake:
            return Statement(self._mistake, "bad")
        if self._analyses.rounding.running:
            if findings and findings.rounded:
                return Statement("Running the rounded design…")
            return Statement("Looking for the best design on this grid…")
        if findings and findings.result.feasible and not findings.rounded and not self._variables:
            return Statement(_NOTHING_TO_ROUND)
        return rounding_standing(findings, stale=self._session.stale) or Statement(_INVITATION)

    def _enable(self) -> None:
        findings, rule = self._shown, self.rule.currentData()
        ready = self._analyses.ready and findings is not None and findings.result.feasible
        for control in (self.button, self.rule, *self.steps.values()):
            control.setEnabled(ready)
        self.digits.setEnabled(ready and bool(rule))
        self.digits.setMinimum(rule == "figures")
        for field in self.steps.values():
            field.setPlaceholderText("as above" if rule else "not rounded")
        self.button.setText("Stop" if self._analyses.rounding.running else "Round")
        unrun = bool(findings and findings.rounded and findings.rounded.estimate)
        self.verify.setVisible(unrun and ready and not self._analyses.rounding.running)
        self.copy.setVisible(bool(findings and findings.rounded and findings.rounded.design))

    def _set_form(self, findings: RunFindings) -> None:
        """A run that was rounded brings back its grid. For another, what is typed stays."""
        free = [v for v in findings.result.problem.variables if not v.count and not v.fixed]
        free = [whole_entry(rows[0]) for rows in grouped(free).values()]
        if [(v.name, v.unit) for v in free] != [(v.name, v.unit) for v in self._variables]:
            while self._form.rowCount():
                self._form.removeRow(0)
            self._variables, self.steps = free, {}
            before: QWidget = self.button
            for variable in free:
                field = self.steps[variable.name] = QLineEdit()
                title = heading(f"Step of {variable.label or variable.name}", variable.unit)
                field.setAccessibleName(title)
                field.setToolTip(tooltip("A number, which may carry its own unit: 0.5 mm."))
                field.returnPressed.connect(self._round)
                self._form.addRow(plain_label(title), field)
                self.setTabOrder(before, field)
                before = field
        if grid := findings.grid:
            rule = "figures" if grid.figures else "" if grid.decimals is None else "decimals"
            self.rule.setCurrentIndex(self.rule.findData(rule))
            if rule:
                self.digits.setValue(grid.figures or grid.decimals or 0)
            for name, field in self.steps.items():
                field.setText(f"{grid.steps[name]:.14g}" if name in grid.steps else "")

    def _figures(self) -> list[Figure]:
        if not (self._shown and (rounded := self._shown.rounded)):
            return []
        problem = self._shown.result.problem
        found = design_figures(problem, rounded.design)
        if rounded.loss is not None and problem.objective:
            found.append(("cost of rounding", rounded.loss, problem.objective.unit))
        return found

    def _copy(self) -> None:
        assert self._shown is not None and self._shown.rounded is not None
        design = self._shown.rounded.design
        assert design is not None
        variables = self._shown.result.problem.variables
        copy_figures([(v.name, design.variables[v.name], v.unit) for v in variables])
        self._session.announced.emit("Copied the rounded design.")


def _rows(findings: Findings) -> list[tuple[Cell, ...]]:
    result, printed = findings.result, findings.rounded.printed if findings.rounded else {}
    rows: list[tuple[Cell, ...]] = []
    for each in presented(result.problem, result.design).variables:
        text = printed.get(each.entry.name)
        # Every digit, since a shortened one may break a limit.
        exact = "" if isinstance(each.value, str) else text or ""
        drawn = Cell(f"{text} {each.entry.unit}".strip(), exact=exact) if text else NO_VALUE
        rows.append((*named_value(each, result.design), drawn))
    return rows
