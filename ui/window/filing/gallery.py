"""New's gallery: an empty sheet, the templates with their pictures, and the examples."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QGridLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from core.base.errors import InputError
from core.designfile.library import example_entries, load_problem, template_entries
from ui.window.drawing.view import Paper, sheet_design
from ui.window.engine import load
from ui.window.preferences import recall, remember
from ui.window.session import Session
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import plain_label, tooltip

if TYPE_CHECKING:
    from core.geometry.shapes import Drawing

_SYSTEMS = {"": "SI: mm, N, MPa", "us": "US: in, lbf, psi"}  # templates are written in SI
_ACROSS = 4
_PATH = Qt.ItemDataRole.UserRole


class Tile(QPushButton):
    """A button that holds a picture over its title."""

    def __init__(self, title: str, description: str, picture: QWidget) -> None:
        super().__init__(autoDefault=True)
        self.picture = picture
        self.setProperty("role", "tile")
        self.setAccessibleName(title)
        self.setAccessibleDescription(description)
        self.setToolTip(tooltip(description))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(170, 170)
        name = plain_label(title, "heading", wrap=True)
        name.setAlignment(Qt.AlignmentFlag.AlignCenter)
        picture.setMinimumSize(120, 90)
        for part in (picture, name):
            part.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setLayout(column((picture, 1), name, margin=8))


class Gallery(QDialog):
    """One click begins a sheet. The pictures arrive one by one, from a worker."""

    def __init__(
        self, session: Session, empty: QAction, others: Sequence[QAction], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("New")
        self._session = session
        self.units = QComboBox()
        self.units.setAccessibleName("Units of the template")
        for system, words in _SYSTEMS.items():
            self.units.addItem(words, system)
        self.units.setCurrentIndex(max(0, self.units.findData(recall("template-units", ""))))

        plus = plain_label("+", "title")
        plus.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empty = Tile("Empty sheet", "Type your own variables, formulas and limits.", plus)
        self.empty.clicked.connect(partial(self._trigger, empty))
        self.tiles: dict[str, Tile] = {}
        self.papers: dict[Path, Paper] = {}
        for entry in template_entries():
            paper = self.papers[entry.path] = Paper()
            tile = self.tiles[entry.name] = Tile(entry.title, entry.description, paper)
            tile.clicked.connect(partial(self._choose, entry.path))
        self.examples = QListWidget()
        self.examples.setAccessibleName("Examples")
        self.examples.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.examples.ensurePolished()
        for entry in example_entries():
            item = QListWidgetItem(entry.title, self.examples)
            item.setData(_PATH, entry.path)
            item.setToolTip(tooltip(entry.description))
        self.examples.setFixedWidth(self.examples.sizeHintForColumn(0) + 16)
        self.examples.itemClicked.connect(self._copy)
        self.examples.itemActivated.connect(self._copy)
        self._lay_out(others)

        self.drawing = Task(self)
        self.drawing.progressed.connect(self._show_pictures)
        self.drawing.finished.connect(self._show_pictures)
        self.drawing.failed.connect(session.failed)
        session.opened.connect(self._draw)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The list passes Enter on, which would also press a button.
        if not self.examples.hasFocus() or event.key() == Qt.Key.Key_Escape:
            super().keyPressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.empty.setFocus()
        self._draw()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if not event.spontaneous():
            self.drawing.abandon()

    def _lay_out(self, others: Sequence[QAction]) -> None:
        grid = QGridLayout()
        grid.setSpacing(10)
        for place, tile in enumerate([self.empty, *self.tiles.values()]):
            grid.addWidget(tile, *divmod(place, _ACROSS))
        jobs = [QPushButton(job.text().replace("&", "").capitalize()) for job in others]
        for button, job in zip(jobs, others, strict=True):
            button.clicked.connect(partial(self._trigger, job))
        cancel = QPushButton("Cancel")
        cancel.clicked.connect(self.reject)
        hint = plain_label("Pick a job, then enter your own loads and sizes.", "muted")
        top = row(plain_label("Templates", "heading"), hint, None, plain_label("Units"), self.units)
        side = column(plain_label("Worked examples", "heading"), (self.examples, 1))
        body = row((column(top, (grid, 1)), 1), side, spacing=16)
        self.setLayout(column((body, 1), row(*jobs, None, cancel), margin=14, spacing=12))
        self.resize(1100, 540)

    def _draw(self) -> None:
        # Not before the first problem is read: that is loading the same packages.
        wanted = self.isVisible() and self._session.document.is_open
        if wanted and not all(paper.shown for paper in self.papers.values()):
            self.drawing.start(partial(_pictures, list(self.papers)))

    def _show_pictures(self, pictures: "dict[Path, Drawing]") -> None:
        for path, drawing in pictures.items():
            self.papers[path].shown = drawing, "", True, ""
            self.papers[path].update()

    def _trigger(self, command: QAction, _checked: bool = False) -> None:
        self.accept()
        command.trigger()

    def _choose(self, path: Path, _checked: bool = False) -> None:
        self.accept()
        remember("template-units", self.units.currentData())
        self._session.new(path, self.units.currentData())

    def _copy(self, item: QListWidgetItem) -> None:
        if self.isVisible():  # on some desktops one click also activates
            self.accept()
            self._session.new(item.data(_PATH))


def _pictures(paths: Sequence[Path], stop: Stop, report: Report) -> "dict[Path, Drawing]":
    load("core.geometry.svg")
    made: dict[Path, Drawing] = {}
    for path in paths:
        if not stop() and (drawing := _picture(path)):
            made[path] = drawing
            report(dict(made))
    return made


@cache
def _picture(path: Path) -> "Drawing | None":
    """Without its figures, which are nobody's answer and too small to read."""
    from core.geometry.shapes import draw

    try:
        problem = load_problem(path)
    except InputError:  # choosing the template names its fault
        return None
    if (drawing := draw(problem, sheet_design(problem))) is None:
        return None
    views = []
    for view in drawing.views:
        arrows = tuple(replace(each, text="") for each in view.callouts if each.kind == "arrow")
        if view.paths:
            views.append(replace(view, label="", callouts=arrows))
    return replace(drawing, views=tuple(views), to_scale=True, mistakes={}, undefined=())
