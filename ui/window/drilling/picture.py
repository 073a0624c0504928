"""The picture of a drilling job: its path before and after."""

from PySide6.QtWidgets import QTabBar

from core.kinds.drilling.job import path_of
from core.kinds.drilling.kind import job_in
from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.drilling.path_plot import PathPlot
from ui.window.widgets.picture import Picture

BEFORE, AFTER = range(2)


class PathPicture(Picture):
    title = "Path"
    plot: PathPlot

    def __init__(self) -> None:
        self.plot = PathPlot()
        self.when = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.when.setAccessibleName("Which path is drawn")
        for words, tip in (("Before", "The file's order"), ("After", "The order found")):
            self.when.setTabToolTip(self.when.addTab(words), tip)
        self.switches = (self.when,)
        self._problem: Problem | None = None
        self._design: Design | None = None
        self._stale = False
        self.when.currentChanged.connect(self._show)

    def draw(self, problem: Problem, design: Design | None, *, stale: bool) -> None:
        if problem is self._problem and design is self._design and stale == self._stale:
            return
        first = self._design is None
        self._problem, self._design, self._stale = problem, design, stale
        self.when.blockSignals(True)
        self.when.setTabEnabled(AFTER, design is not None)
        if first or design is None:
            self.when.setCurrentIndex(BEFORE if design is None else AFTER)
        self.when.blockSignals(False)
        self._show()

    def _show(self) -> None:
        job = job_in(self._problem)
        assert job is not None
        if self._design is not None and self.when.currentIndex() == AFTER:
            order, words = path_of(job, self._design).order, "After"
        else:
            order, words = job.holes.file_order, "File's order"
        caption = f"{'Stale. ' * self._stale}{words}: {job.length(order):,.2f} mm."
        self.plot.show_path(job.holes, job.travel, order, caption)
