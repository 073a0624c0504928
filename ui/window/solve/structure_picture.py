"""A truss or a frame in the Solve workspace."""

from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.structure.picture import StructurePicture
from ui.window.widgets.picture import Picture


class SolvedStructure(Picture):
    title = "Structure"
    plot: StructurePicture

    def __init__(self) -> None:
        self.plot = StructurePicture(with_controls=False)
        self.switches = (self.plot.controls,)

    def draw(self, problem: Problem, design: Design | None, *, stale: bool) -> None:
        remark = "Stale." * stale if design else "Not solved yet: the sheet's values."
        self.plot.show_design(problem, design, remark)
