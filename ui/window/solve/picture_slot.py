"""The place for a picture of the part, beside the convergence plot."""

from dataclasses import replace
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from core.kinds.registry import kind_of
from core.problem.design import Design
from core.problem.problem import Problem
from ui.kinds import view_of
from ui.window.drawing.view import has_drawing
from ui.window.saving import export_name, save_picture
from ui.window.session import Session
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import Card, column, row
from ui.window.widgets.picture import Picture
from ui.window.widgets.text import plain_label

_BOTH = ("Structure", "Part")


def _kind_for(problem: Problem, part: bool) -> type[Picture] | None:
    """Each kind is imported when a problem first needs it. `part` chooses, if there are both."""
    if problem.structure and not (part and has_drawing(problem)):
        from ui.window.solve.structure_picture import SolvedStructure

        return SolvedStructure
    if has_drawing(problem):
        from ui.window.drawing.picture import PartPicture

        return PartPicture
    own: type[Picture] | None = view_of(kind_of(problem), "picture")
    return own


class PictureSlot(Card):
    """Hidden while the problem has no picture."""

    filled = Signal(bool)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._pages: dict[type[Picture], tuple[Picture, QWidget]] = {}
        self.picture: Picture | None = None
        self._own_switches: dict[Picture, QWidget] = {}
        self._shown: tuple[Problem, Design | None, bool] | None = None
        self.choice = QComboBox()  # in place of the heading, for a structure with a drawing
        self.choice.setAccessibleName("Picture")
        self.choice.addItems(_BOTH)
        self.choice.currentIndexChanged.connect(self._choose)
        self.save_action = action(self, "Save Pi&cture…", self._save)
        self._offer_saving()
        self._title = plain_label("", "heading")
        self._switches = row()
        save = button_for(self.save_action, "Save picture…")
        top = row(self._title, self.choice, self._switches, None, save)
        self._layout = column(top, margin=10, spacing=2)
        self.setLayout(self._layout)
        self.hide()

    def show_design(self, problem: Problem, design: Design | None, stale: bool) -> None:
        sheet, self._shown = self._session.problem, (problem, design, stale)
        drawn = problem
        if sheet and not stale and sheet.drawing is not problem.drawing:
            drawn = replace(problem, drawing=sheet.drawing)  # it may be newer than the run
        both = bool(problem.structure) and has_drawing(drawn)
        part = both and self.choice.currentText() == _BOTH[1]
        self.choice.setVisible(both)
        self._title.setVisible(not both)
        if part or not problem.structure:  # a copy of a structure would be analysed anew
            problem = drawn
        kind = _kind_for(problem, part)
        if kind is not None and kind not in self._pages:
            self._add(kind)
        picture = self._pages[kind][0] if kind else None
        if picture is not self.picture:
            self.picture = picture
            for each, page in self._pages.values():
                page.setVisible(each is picture)
                self._own_switches[each].setVisible(each is picture)
            self._title.setText(picture.title if picture else "")
            self.setVisible(picture is not None)
            self._offer_saving()
            self.filled.emit(picture is not None)
        if picture is not None:
            picture.draw(problem, design, stale=stale)

    def fit(self) -> None:
        if self.picture is not None:
            self.picture.plot.fit()

    def _choose(self) -> None:
        if self._shown:
            self.show_design(*self._shown)

    def _offer_saving(self) -> None:
        self.save_action.setVisible(self.picture is not None)
        self.save_action.setEnabled(self.picture is not None)

    def _add(self, kind: type[Picture]) -> None:
        picture, page = kind(), QWidget()
        switches = self._own_switches[picture] = QWidget()
        switches.setLayout(row(*picture.switches))
        self._switches.addWidget(switches)
        page.setLayout(column((cast(QWidget, picture.plot), 1)))
        self._layout.addWidget(page, 1)
        self._pages[kind] = picture, page

    def _save(self) -> None:
        session, picture = self._session, self.picture
        assert picture is not None and session.problem is not None
        name = export_name(session) if session.result else session.problem.name
        save_picture(session, picture.plot, f"{name} {picture.title}")
