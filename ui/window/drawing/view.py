"""The drawing of one design, in the theme's colours."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QByteArray, QRectF, QSize
from PySide6.QtGui import QImage, QImageWriter, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QWidget

from core.base.errors import InputError
from core.base.files import write_atomically
from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.theme import theme
from ui.window.widgets.layout import column
from ui.window.widgets.plot import PNG_ZOOM
from ui.window.widgets.text import plain_label, set_tone, tooltip

if TYPE_CHECKING:
    from core.geometry.shapes import Drawing
    from core.geometry.svg import Ink

SAVED_SIZE = (900, 560)


def has_drawing(problem: Problem | None) -> bool:
    return problem is not None and bool(problem.drawing) and problem.capabilities.formulas


def sheet_design(problem: Problem) -> Design:
    from core.compile.model import compile_model

    return compile_model(problem).at_current_values()


def themed_ink(widget: QWidget) -> "Ink":
    from core.geometry.svg import Ink

    colours = theme().colours
    return Ink(
        paper=colours.surface,
        part=colours.selection,
        text=colours.text,
        muted=colours.muted,
        dimension=colours.accent,
        force=colours.warning,
        bad=colours.bad,
        font=widget.fontInfo().family(),  # Qt 6.8 takes a list for one unknown name
    )


def save_svg(path: Path, data: bytes) -> None:
    """As it is or as a PNG, according to the suffix."""
    if path.suffix.lower() not in (".png", ".svg"):
        raise InputError("A drawing saves as .png or .svg.", file=str(path))
    if path.suffix.lower() == ".png":
        renderer = QSvgRenderer(QByteArray(data))
        image = QImage(renderer.defaultSize() * PNG_ZOOM, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            renderer.render(painter)
        buffer = QBuffer()
        QImageWriter(buffer, b"png").write(image)
        data = bytes(buffer.data().data())
    write_atomically(path, data)


class Paper(QWidget):
    """Lays the drawing out when it is painted, so designs that are never seen cost nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(200, 140)
        self.shown: tuple[Drawing, str, bool, str] | None = None
        self._painted: tuple[object, QSize, object] | None = None
        self._renderer = QSvgRenderer(self)
        theme().changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(420, 300)

    def svg(self, size: tuple[int, int]) -> bytes:
        from core.geometry.svg import svg_of

        assert self.shown is not None
        drawing, title, feasible, remark = self.shown
        return svg_of(drawing, title, feasible, size, themed_ink(self), remark).encode()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.shown is None:
            return
        if self._painted != (wanted := (self.shown, self.size(), theme().colours)):
            self._painted = wanted
            self._renderer.load(QByteArray(self.svg((self.width(), self.height()))))
        with QPainter(self) as painter:
            self._renderer.render(painter, QRectF(self.rect()))


class DrawingView(QWidget):
    """Hidden while the problem has no drawing. A mistake in the drawing is shown beneath it."""

    noun = "drawing"

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Drawing of the part")
        self.drawing: Drawing | None = None
        self._paper = Paper()
        self.mistake = plain_label(wrap=True)
        set_tone(self.mistake, "warning")
        self.setLayout(column((self._paper, 1), self.mistake, spacing=4))
        self.hide()

    def show_design(
        self, problem: Problem, design: Design | None, remark: str = "", *, judged: bool = True
    ) -> None:
        """With no design, the sheet's values are drawn. `remark` begins the caption.

        Unless `judged`, the sheet may be unfinished: it has no verdict, and may lack some names.
        """
        self.drawing = self._paper.shown = None
        if has_drawing(problem):
            from core.geometry.shapes import draw

            design = design or sheet_design(problem)
            drawing = draw(problem, design)
            assert drawing is not None
            self.drawing = drawing
            self._paper.shown = drawing, problem.name, design.feasible or not judged, remark
            self._describe(drawing, judged)
            self._paper.update()
        self.setVisible(self.drawing is not None)

    def _describe(self, drawing: "Drawing", judged: bool) -> None:
        texts = (callout.text for view in drawing.views for callout in view.callouts)
        self.setAccessibleDescription("; ".join(filter(None, texts)))
        mistakes = [
            f"{entry}: {error.cause}"[:300]
            for entry, error in drawing.mistakes.items()
            if judged or not error.unknown
        ]
        self.mistake.setText("".join(mistakes[:1]))
        self.mistake.setToolTip(tooltip(*mistakes[:20]))
        self.mistake.setVisible(bool(mistakes))

    def fit(self) -> None:
        """A drawing always fits its room; this lets it stand in for a plot."""

    def save(self, path: Path) -> None:
        """Write a PNG or an SVG, according to the suffix. A failure raises InputError."""
        save_svg(path, self._paper.svg(SAVED_SIZE))
