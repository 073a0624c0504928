"""The picture of a structure for the workspaces, made only once a problem has one."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.widgets.layout import column

if TYPE_CHECKING:
    from ui.window.structure.picture import StructurePicture


class PictureOnDemand(QWidget):
    """Hidden while the problem has no structure."""

    def __init__(self) -> None:
        super().__init__()
        self.picture: StructurePicture | None = None
        self._layout = column()
        self.setLayout(self._layout)
        self.hide()

    def show_design(self, problem: Problem, design: Design, remark: str = "") -> None:
        if self.picture is None and problem.structure:
            from ui.window.structure.picture import StructurePicture

            self.picture = StructurePicture()
            self._layout.addWidget(self.picture)
        if self.picture:
            self.picture.show_design(problem, design, remark)
        self.setVisible(problem.structure is not None)
