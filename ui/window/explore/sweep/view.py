"""Choose what to vary, and see the best design at each step."""

from pathlib import Path

from core.analysis.estimates import unvaried
from core.analysis.sweep import (
    DEFAULT_STEPS,
    MOST_STEPS,
    Sweep,
    require_sweepable,
    sweep,
    sweep_values,
    sweepable,
    swept_entry,
    usual_range,
)
from core.base.wording import figure
from core.present.explorations import write_sweep
from core.problem.changes import at_design, with_values
from core.problem.problem import Problem
from core.problem.variable import Value, Variable
from ui.window.explore.controls import Choice, counter, field
from ui.window.explore.sweep.plot import SweepPlot
from ui.window.explore.view import Subject, View
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Work
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import plain_label, symbol_and_label

_TOGETHER = 4  # variables that are drawn at one time


class SweepView(View):
    run_text = "Run sweep"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot: SweepPlot = SweepPlot()
        self.entry = Choice("Vary", 12, "The problem is solved again at each of its values.")
        self.beneath = Choice("Show", 8, "What is plotted beneath the objective.")
        self.first = field("From", tip="The first value, with a unit if you like.")
        self.last = field("To", tip="The last value, with a unit if you like.")
        self.steps = counter("Steps", DEFAULT_STEPS, MOST_STEPS, "How many values are solved.")
        self._lineage: object = None
        controls = row(
            *(plain_label("Vary"), (self.entry, 3), plain_label("from"), (self.first, 2)),
            *(plain_label("to"), (self.last, 2), plain_label("Steps"), self.steps),
            *(plain_label("Show"), (self.beneath, 2)),
            spacing=6,
        )
        self.setLayout(column(controls, (self.plot, 1), margin=10))
        self.entry.currentIndexChanged.connect(self._vary_another)
        self.beneath.currentIndexChanged.connect(self._show_others)
        self.plot.chosen.connect(self._show_step)
        for each in (self.first, self.last):
            each.returnPressed.connect(self.run)

    def prepare(self, subject: Subject) -> None:
        same, self._lineage = self._lineage is self.session.lineage, self.session.lineage
        problem, before = subject.problem, self.entry.currentData() if same else None
        blind = unvaried(problem)  # these come last, since choosing one only gives the reason
        entries = sorted(sweepable(problem), key=lambda each: each.name in blind)
        self.entry.offer(((each.name, symbol_and_label(each)) for each in entries), before)
        if self.entry.currentData() == before:
            self._suggest_range()
        else:
            self._vary_another()
        if self.ran is None:
            self._offer_others(problem)

    def work(self) -> Work:
        assert self.subject is not None
        problem, name = self.subject.problem, self.entry.currentData()
        require_sweepable(problem, name)
        first, last = (each.text().strip() or None for each in (self.first, self.last))
        values = sweep_values(
            swept_entry(at_design(problem, self.subject.design), name),
            first,
            last,
            self.steps.value(),
        )
        self.plot.planned = values
        self._offer_others(problem)

        def work(stop: Stop, report: Report) -> Sweep:
            return sweep(problem, name, values, stop=stop, on_progress=lambda s, _: report(s))

        return work

    def show_progress(self, report: Sweep) -> None:
        done, count = len(report.steps), len(self.plot.planned)
        self.set_progress(done / count, f"Step {done} of {count}")
        self.plot.sweep = report
        self.plot.redraw(soon=True)

    def show_outcome(self, outcome: Sweep | None) -> None:
        self.plot.sweep = outcome
        if outcome is None:
            self.plot.index = None
        elif self.picked and self.plot.index is not None:  # the way back may have bettered it
            self._show_step(self.plot.index)
        self.plot.redraw()

    def write_csv(self, path: Path, *, decimal_comma: bool) -> None:
        write_sweep(path, self.outcome, decimal_comma=decimal_comma)

    def _vary_another(self) -> None:
        self.first.clear()
        self.last.clear()
        self._suggest_range()

    def _suggest_range(self) -> None:
        if self.subject is not None:
            problem = at_design(self.subject.problem, self.subject.design)
            entry = swept_entry(problem, self.entry.currentData())
            rows = entry.rows if isinstance(entry, Variable) else ()
            ends: tuple[Value, Value] = (rows[0], rows[-1]) if rows else usual_range(entry)
            for each, end in zip((self.first, self.last), ends, strict=True):
                each.setPlaceholderText(figure(end, entry.unit))

    def _offer_others(self, problem: Problem) -> None:
        swept = self.entry.currentData()
        names = [v.name for v in problem.variables if not v.fixed and swept not in (v.name, v.stem)]
        groups = [names[start : start + _TOGETHER] for start in range(0, len(names), _TOGETHER)]
        choices = [("\n".join(group), ", ".join(group)) for group in groups]
        choices += [
            (each.name, symbol_and_label(each))
            for each in (*problem.objectives[1:], *problem.results)
        ]
        self.beneath.offer([*choices, ("", "Nothing more")], self.beneath.currentData())
        self.plot.names = self.beneath.currentData().splitlines()

    def _show_others(self) -> None:
        self.plot.names = self.beneath.currentData().splitlines()
        self.plot.redraw()

    def _show_step(self, index: int) -> None:
        found = self.plot.sweep
        assert found is not None
        step = found.steps[index]
        caption = f"{found.entry.name} = {figure(step.value, found.entry.unit)}"
        caption += "" if step.design.feasible else ": the nearest design found"
        caption += ": unbounded, so this design is not the best" * bool(step.unbounded)
        changes = "".join(f": {each.words}" for each in found.changes if each.index == index)
        problem = with_values(found.problem, {found.entry.name: step.value})
        self.pick(problem, step.design, caption + changes * step.has_best)
