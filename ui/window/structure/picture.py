"""The picture of a truss or a frame, with the choice of what it shows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from core.base.errors import InputError
from core.present.structures.analysed import Analysed, analysed
from core.present.structures.overlays import overlay
from core.present.structures.scene import settled
from core.present.structures.svg import scene_svg
from core.present.structures.view import View, offered
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.topology import Topology
from ui.window.drawing.view import SAVED_SIZE, save_svg, themed_ink
from ui.window.engine import load
from ui.window.structure.canvas import Canvas
from ui.window.tasks import Report, Stop, Task
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import tooltip

_AT_ONCE = 100  # members times cases; up to this, the analysis takes less than a blink
_MODES_COST = 10
_OF_NODES = ("node", "support", "mass")
_HINTS = (
    "Point at a member or a node for its figures.",
    "Scroll, or press + and -, to zoom. Double-click, or press Home, to see all of it.",
    "Drag, or press the arrow keys, to turn a spatial structure; with Shift, to move it.",
)


class _Wanted(NamedTuple):
    problem: Problem
    design: Design | None
    remark: str
    judged: bool

    def is_of(self, other: "_Wanted") -> bool:
        """A run reports its best design again and again, each time as a new object."""
        mine, theirs = (d and (d.variables, d.feasible) for d in (self.design, other.design))
        return self.problem is other.problem and mine == theirs


def _work(wanted: _Wanted, known: Analysed | None, view: View, *_: Stop | Report) -> Analysed | str:
    """The structure with what this view needs worked out, or why there is none."""
    load("core.blocks.structures.response")
    try:
        structure = known or analysed(wanted.problem, wanted.design)
        if not structure.fault:
            overlay(structure, settled(structure, view))
    except InputError as error:
        return f"The structure cannot be drawn. {error.cause}"
    return structure


class StructurePicture(QWidget):
    """A large structure is analysed off the window's thread, and only while it is on view.

    Unless `with_controls`, whoever holds the picture gives its `controls` a place.
    """

    noun = "picture"

    def __init__(self, *, with_controls: bool = True) -> None:
        super().__init__()
        self.canvas, self.task = Canvas(), Task(self)
        self.showing, self.case = _choice("What the picture shows"), _choice("Load case")
        self.mode = _choice("Vibration mode")
        self.showing.setToolTip(tooltip(*_HINTS))
        self.controls = QWidget()
        self.controls.setLayout(row(self.showing, self.case, self.mode, None, spacing=4))
        self.setLayout(column(*[self.controls] * with_controls, (self.canvas, 1), spacing=2))
        self._wanted: _Wanted | None = None
        self._shown: _Wanted | None = None
        self._working: tuple[_Wanted, View] | None = None
        self._topology: Topology | None = None
        self._choice = View()
        for box in (self.showing, self.case, self.mode):
            box.currentIndexChanged.connect(self._choose)
        self.task.finished.connect(self._finish)
        self.task.failed.connect(self._fail)
        self._offer()

    @property
    def structure(self) -> Analysed | None:
        """The one on view."""
        return self.canvas.structure

    def show_design(
        self, problem: Problem, design: Design | None, remark: str = "", *, judged: bool = True
    ) -> None:
        """With no design, the sheet's values are drawn. `remark` begins the caption.

        Unless `judged`, the values are not called an infeasible design.
        """
        if problem.structure is None:
            self._wanted = None
            self.task.abandon()
            self._clear("There is no structure to draw.")
            return
        if design is None:
            remark, judged = remark or "At the sheet's values.", False
        self._wanted = _Wanted(problem, design, remark, judged)
        if (topology := problem.structure.topology) != self._topology:
            self._topology = topology
            self._offer()
        self._refresh()

    def highlight(self, kind: str, name: str) -> None:
        """Pick out a "member", "node" or "support", or turn to the loads of a "case".

        The names of their tables do as well. With an empty name, nothing is picked out.
        """
        cases = self._topology.cases if self._topology else ()
        if kind.startswith(("case", "load")) and name in cases:
            self.case.setCurrentIndex(self.case.findData(cases.index(name)))
        picked = "member" if kind.startswith("member") else "node" * kind.startswith(_OF_NODES)
        self.canvas.look(replace(self.canvas.view, highlight=(picked, name)))

    def fit(self) -> None:
        self.canvas.fit()

    def save(self, path: Path) -> None:
        """Write a PNG or an SVG, according to the suffix. A failure raises InputError."""
        if wanted := self._wanted:  # it may not have been on view yet
            self.task.abandon()
            self._show(wanted, self._choice, _work(wanted, self._known(wanted), self._choice))
        zoomed = self.canvas.view.zoom > 1  # its pan is in the pixels of the view
        drawn = self.canvas.scene(None if zoomed else SAVED_SIZE)
        if drawn is None or self.structure is None:
            raise InputError("There is no picture to save.", file=str(path))
        save_svg(path, scene_svg(drawn, self.structure.title, themed_ink(self)).encode())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _offer(self) -> None:
        topology, choice = self._topology, self._choice
        titles = offered(topology) if topology else {}
        showing = choice.showing if choice.showing in titles else "utilisation"
        cases: dict[object, str] = dict(enumerate(topology.cases if topology else ()))
        several = len(cases) > 1
        if several and showing == "utilisation":
            cases = {None: "All cases", **cases}
        modes = range(topology.modes if topology else 0)
        _fill(self.showing, titles, showing)
        _fill(self.case, cases, choice.case)
        _fill(self.mode, {mode: f"Mode {mode + 1}" for mode in modes}, choice.mode)
        self.showing.setVisible(bool(titles))
        self.case.setVisible(several and showing != "vibration")
        self.mode.setVisible(showing == "vibration")
        case, mode = choice.case if choice.case in cases else None, self.mode.currentData() or 0
        self._choice = View(showing=showing, case=case, mode=mode)

    def _choose(self) -> None:
        case = self.case.currentData() if self.sender() is self.case else self._choice.case
        self._choice = View(
            showing=self.showing.currentData(), case=case, mode=self.mode.currentData() or 0
        )
        self._offer()
        self._refresh()

    def _refresh(self) -> None:
        wanted, topology, choice = self._wanted, self._topology, self._choice
        if wanted is None or topology is None:
            return
        known, view = self._known(wanted), self.canvas.view
        size = len(topology.members) * max(1, len(topology.cases))
        size *= _MODES_COST if choice.showing in ("buckling", "vibration") else 1
        if known and (view.showing, view.case, view.mode) == (
            choice.showing,
            choice.case,
            choice.mode,
        ):
            self._show(wanted, choice, known)
        elif size <= _AT_ONCE:
            self.task.abandon()
            self._show(wanted, choice, _work(wanted, known, choice))
        else:
            self._hold_over(wanted)
            if self.isVisible() and not self.task.running:  # its end comes back here
                self._working = wanted, choice
                self.task.start(partial(_work, wanted, known, choice))

    def _known(self, wanted: _Wanted) -> Analysed | None:
        return self.structure if self._shown and self._shown.is_of(wanted) else None

    def _hold_over(self, wanted: _Wanted) -> None:
        """The last picture stays meanwhile, and says that it is not the one wanted."""
        if self._shown is None or self._shown.problem.name != wanted.problem.name:
            self._clear("Analysing the structure…")
        else:
            self.canvas.remark = f"Updating… {self._shown.remark}".strip()
            self.canvas.update()

    def _finish(self, found: Analysed | str) -> None:
        assert self._working is not None and self._wanted is not None
        wanted, choice = self._working
        if self._shown is None or not self._shown.is_of(self._wanted) or wanted.is_of(self._wanted):
            self._show(wanted, choice, found)
        if wanted is not self._wanted or choice != self._choice:
            self._refresh()

    def _fail(self, error: BaseException) -> None:
        self._clear(f"The structure cannot be drawn. {error}")
        raise error

    def _show(self, wanted: _Wanted, choice: View, found: Analysed | str) -> None:
        if isinstance(found, str):
            self._clear(found)
            return
        canvas = self.canvas
        if self._shown is None or self._shown.problem.name != wanted.problem.name:
            canvas.fit()
        self._shown, canvas.structure = wanted, found
        canvas.remark, canvas.judged = wanted.remark, wanted.judged
        canvas.look(
            replace(canvas.view, showing=choice.showing, case=choice.case, mode=choice.mode)
        )

    def _clear(self, message: str) -> None:
        self._shown = self.canvas.structure = None
        self.canvas.message = message
        self.canvas.update()


def _choice(name: str) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setMinimumWidth(70)
    box.setMaximumWidth(170)
    return box


def _fill(box: QComboBox, titles: Mapping[Any, str], chosen: object) -> None:
    box.blockSignals(True)
    if [(box.itemData(at), box.itemText(at)) for at in range(box.count())] != list(titles.items()):
        box.clear()
        for data, title in titles.items():
            box.addItem(title, data)
    box.setCurrentIndex(list(titles).index(chosen) if chosen in titles else 0)
    box.blockSignals(False)
