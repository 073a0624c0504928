"""Connects the choice of axes, the sliders and the plot of the design space."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from time import thread_time
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QPushButton

from core.analysis.space.chart import Chart, chart_of
from core.analysis.space.framing import first_axes, first_window
from core.analysis.space.slices import Slice, Stopped, Window
from core.base.wording import figure
from core.compile.goal import free_variables
from core.present.designs import write_checked
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.variable import Value
from core.problem.wording import verdict, verdict_tone
from ui.window.explore.space.painting import Mark, Shape
from ui.window.explore.space.plot import SpacePlot
from ui.window.explore.space.sliders import Sliders
from ui.window.explore.view import Subject, View
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Work
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import plain_label, set_tone, symbol_and_label

_BLINK_SECONDS = 0.05  # a chart this quick is redrawn at once, with no thread to wait for
_EXPORTED_NODES = 51
_NUDGE = 0.01  # of the view
_SNAP = 0.012  # of the view: a click this near to the result means the result
_HINT = "Point to read a design, click to check it. Scroll to zoom, drag to pan."


class Drawn(NamedTuple):
    chart: Chart
    framed: bool  # its window was found for it, and the plot is to go there
    seconds: float


class SpaceView(View):
    _outdated = Signal()

    plot: SpacePlot

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._lineage: object = None
        self._names: tuple[str, ...] = ()  # on the axes; none until the first chart has chosen
        self._point: dict[str, Value] = {}
        self._place: tuple[float, ...] | None = None  # of the design being checked
        self._framed = self._again = False
        self.plot = SpacePlot()
        self.across, self.up = QComboBox(), QComboBox()
        self.sliders = Sliders()
        self.reset_button, self.fit_button = QPushButton("Reset sliders"), QPushButton("Fit")
        self.whole_button = QPushButton("Whole range")
        self.whole_button.setToolTip("Show both variables from end to end.")
        self.readout = plain_label(_HINT, "muted")
        self.readout.setMinimumWidth(1)
        self.remark = plain_label(wrap=True)
        set_tone(self.remark, "warning")
        self._lay_out()
        # Queued, so that many moves give one redraw, and it comes before the next painting.
        self._outdated.connect(self._redraw, Qt.ConnectionType.QueuedConnection)

        self.across.currentIndexChanged.connect(self._choose_axes)
        self.up.currentIndexChanged.connect(self._choose_axes)
        self.sliders.turned.connect(self._slide)
        self.sliders.refused.connect(self.remark.setText)
        self.reset_button.clicked.connect(self._reset)
        self.fit_button.clicked.connect(self.fit)
        self.whole_button.clicked.connect(self._show_whole)
        self.plot.moved.connect(self._soon)
        self.plot.hovered.connect(self._read_out)
        self.plot.clicked.connect(self._click)
        self.plot.nudged.connect(self._nudge)

    @property
    def chart(self) -> Chart | None:
        return self.outcome.chart if self.outcome else None

    def refusal(self, subject: Subject) -> str:
        if free_variables(subject.problem):
            return ""
        return "No variable is free to move, so there is no design space. Free one in Define."

    def prepare(self, subject: Subject) -> None:
        free = {v.name for v in free_variables(subject.problem)}
        if self._lineage is not self.session.lineage or not free.issuperset(self._names):
            self._names = ()
        self._lineage = self.session.lineage
        self._point = dict(subject.design.variables)
        self._begin()

    def work(self) -> Work:
        assert self.subject is not None
        window = self.plot.view if self._framed else None
        return partial(_draw, self.subject.problem, self._names, dict(self._point), window)

    def show_outcome(self, outcome: Drawn | None) -> None:
        if outcome is None:
            self._framed = self._again = False
            self.plot.show_chart(None, [])
            self.remark.setText("Stopped. Fit draws it again." if self.ran else "")
            return
        chart = outcome.chart
        if not self._names:
            self._names = tuple(v.name for v in chart.cut.variables)
            self._fill_controls()
        if outcome.framed:
            self.plot.frame(chart)
        self._framed = True
        self.remark.setText(chart.remark)
        self._check(self._place)
        if self._again:
            self._soon()

    def write_csv(self, path: Path, *, decimal_comma: bool) -> None:
        assert self.chart is not None
        cut = self.chart.cut
        designs = cut.designs_in(self.chart.window, _EXPORTED_NODES)
        write_checked(path, cut.problem, designs, decimal_comma=decimal_comma)

    def fit(self) -> None:
        self._framed = False
        self._start()

    def pick(self, problem: Problem, design: Design | None, caption: str = "") -> None:
        if design is None:
            self._place = None
        super().pick(problem, design, caption)
        self.plot.show_chart(self.chart, self._marks())

    def _lay_out(self) -> None:
        top = row()
        for words, choice in (("Across", self.across), ("Up", self.up)):
            choice.setAccessibleName(words)
            choice.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            choice.setMinimumContentsLength(6)
            top.addWidget(plain_label(words, "muted"))
            top.addWidget(choice, 1)
        self.fit_button.setToolTip("Zoom to the feasible region")
        top.addWidget(self.fit_button)
        top.addWidget(self.whole_button)
        below = row((self.sliders, 1), self.reset_button)
        parts = (top, self.readout, (self.plot, 1), self.remark, below)
        self.setLayout(column(*parts, margin=10, spacing=4))

    def _begin(self) -> None:
        self._place, self._framed = None, False
        self._fill_controls()
        self.run()
        self.set_progress(None, "Drawing…")

    def _fill_controls(self) -> None:
        assert self.subject is not None
        problem = self.subject.problem
        free = free_variables(problem)
        for choice, name in zip((self.across, self.up), (*self._names, "", ""), strict=False):
            with QSignalBlocker(choice):
                choice.clear()
                for variable in free:
                    choice.addItem(symbol_and_label(variable), variable.name)
                if choice is self.up:
                    aim = problem.objective
                    choice.addItem(f"{aim.title} (a curve)" if aim else "Nothing", "")
                choice.setCurrentIndex(choice.findData(name))
            choice.setEnabled(bool(self._names) and len(free) > 1)
        others = [v for v in free if self._names and v.name not in self._names]
        self.sliders.offer(others, self.subject.design.variables, self._point)
        self.reset_button.setVisible(bool(others))
        self.reset_button.setEnabled(self._moved())

    def _moved(self) -> bool:
        return self.subject is not None and self._point != self.subject.design.variables

    def _choose_axes(self) -> None:
        assert self.subject is not None
        across, up = self.across.currentData(), self.up.currentData()
        if across == up:  # choosing the other axis's variable swaps the two
            spare = [v.name for v in free_variables(self.subject.problem) if v.name != up]
            across, up = self._names[::-1] if self._names[1:] else (spare[0], up)
        self._names = (across, up) if up else (across,)
        self._point |= {name: self.subject.design.variables[name] for name in self._names}
        self._begin()

    def _slide(self) -> None:
        self._point |= self.sliders.values
        self.reset_button.setEnabled(self._moved())
        if self._place is None and self.chart:
            self._place = self.chart.cut.anchor
        self._soon()

    def _reset(self) -> None:
        assert self.subject is not None
        for name, slider in self.sliders.controls.items():
            slider.hold(self.subject.design.variables[name])
        self.plot.setFocus()
        self._slide()

    def _show_whole(self) -> None:
        if self.subject and self.chart:
            cut = self.chart.cut
            self._start(
                partial(_draw, cut.problem, self._names, dict(self._point), cut.extent, frame=True)
            )

    def _soon(self) -> None:
        self._again = True
        self._outdated.emit()

    def _redraw(self) -> None:
        if not self._again or self.task.running or self.subject is None or not self._names:
            return
        self._again = False
        if self.outcome and self.outcome.seconds < _BLINK_SECONDS and self._framed:
            self._finish(self.work()(lambda: False, lambda _: None))
        else:
            self._start()

    def _start(self, work: Work | None = None) -> None:
        """Draw in the background, while the last chart stays on view."""
        self.ran = self.subject
        self.task.start(work or self.work())

    def _marks(self) -> list[Mark]:
        chart, subject = self.chart, self.subject
        if chart is None or subject is None:
            return []
        result = subject.design
        here = chart.cut.point == result.variables
        shape: Shape = "best" if here else "elsewhere"
        words = "Best found" if subject.problem.objective else "The result"
        words += "" if here else ", in another slice"
        if not result.feasible:
            shape, words = "infeasible", "Nearest found"
        marks = [Mark(*_spot(chart, result), shape, words)]
        if self.picked:
            design = self.picked.design
            holds: Shape = "doubted" if chart.cut.problem.doubts or design.estimate else "checked"
            marks.append(Mark(*_spot(chart, design), holds if design.feasible else "infeasible"))
        return marks

    def _check(self, place: tuple[float, ...] | None) -> None:
        assert self.chart is not None
        assert self.subject is not None
        cut, self._place = self.chart.cut, place
        design = None if place is None else cut.design_at(place)
        if design and design.variables == self.subject.design.variables:
            design = None
        self.pick(
            cut.problem,
            design,
            f"The {'estimated' if cut.problem.is_estimate else 'checked'} design",
        )

    def _snapped(self, cut: Slice, place: tuple[float, ...]) -> tuple[float, ...]:
        """The result sits on its limits, so a pixel beside it would often be infeasible."""
        offsets = zip(place, cut.anchor, self.plot.view, strict=False)
        near = all(abs(at - anchor) <= _SNAP * (high - low) for at, anchor, (low, high) in offsets)
        return cut.anchor if near and not all(v.count for v in cut.variables) else place

    def _click(self, place: tuple[float, ...]) -> None:
        if self.chart:
            self._check(self._snapped(self.chart.cut, place))

    def _nudge(self, *steps: int) -> None:
        if self.chart is None:
            return
        cut, place = self.chart.cut, []
        point = cut.point_at(self._place or cut.anchor)
        for v, step, (low, high) in zip(cut.variables, steps, self.plot.view, strict=False):
            at = v.number(point[v.name])
            if v.count:
                place.append(v.number(v.choice(min(max(v.nearest(at) + step, 0), v.count - 1))))
            else:
                place.append(at + step * _NUDGE * (high - low))
        self._check(tuple(place))

    def _read_out(self, place: tuple[float, ...] | None) -> None:
        words, tone = _HINT, ""
        if place is not None and self.chart:
            cut = self.chart.cut
            design = cut.design_at(self._snapped(cut, place))
            values = (
                f"{v.name} = {figure(design.variables[v.name], v.unit, 5)}" for v in cut.variables
            )
            words = f"{', '.join(values)}. {verdict(cut.problem, design)}"
            tone = verdict_tone(design)
        self.readout.setText(
            self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, self.readout.width())
        )
        set_tone(self.readout, tone)


def _spot(chart: Chart, design: Design) -> tuple[float, float]:
    """Where a design stands. On a curve, one with no objective stands half-way up."""
    places = [v.number(design.variables[v.name]) for v in chart.cut.variables]
    places.append(sum(chart.window[1]) / 2 if design.objective is None else design.objective)
    return places[0], places[1]


def _draw(
    problem: Problem,
    names: tuple[str, ...],
    point: Mapping[str, Value],
    window: Window | None,
    stop: Stop,
    report: Report,
    *,
    frame: bool = False,
) -> Drawn | None:
    try:
        cut = Slice(problem, names or first_axes(problem, point, stop), point)
        cut.stop = stop
        shown = window or first_window(cut)
        began = thread_time()
        return Drawn(chart_of(cut, shown), frame or window is None, thread_time() - began)
    except Stopped:
        return None
