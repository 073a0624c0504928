"""The part in the Solve workspace."""

from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.drawing.view import DrawingView, sheet_design
from ui.window.widgets.picture import Picture


class PartPicture(Picture):
    title = "Part"
    plot: DrawingView

    def __init__(self) -> None:
        self.plot = DrawingView()

    def draw(self, problem: Problem, design: Design | None, *, stale: bool) -> None:
        if design is None:  # these values are nobody's answer, so they raise no alarm
            fault = "" if sheet_design(problem).feasible else ", which are infeasible"
            remark = f"Not solved yet: the sheet's values{fault}."
            self.plot.show_design(problem, None, remark, judged=False)
        else:
            self.plot.show_design(problem, design, "Stale." * stale)
