"""Loading the hidden pages while the window has nothing to do, so that a first visit is quick."""

from collections.abc import Iterator
from importlib import import_module

from PySide6.QtCore import QTimer

from ui.window.main_window import MainWindow
from ui.window.tasks import any_running

_PAUSE_MS = 20
# A page comes after its larger parts, so that no step holds the window up.
_DEFINE = (
    "define.sheet_table",
    "define.sheet_panel",
    "define.tables",
    "define.checking",
    "define.drawing",
    "define.doubts",
    "drawing.panel",
)
_OTHERS = (
    "drawing.picture",
    "filing.gallery",
    "explore.frame",
    "explore.space.view",
    "explore.sweep.view",
    "explore.tradeoff.view",
    "explore.tolerance.view",
    "compare.results_panel",
    "compare.study_runner",
    "drilling.picture",
    "drilling.path_view",
    "drilling.page",
    "solve.structure_picture",
    "structure.editor",
    "help.manual",
)


class Preloader(QTimer):
    """One step at a time, and none beside a worker, which may be importing the same packages.

    It stays on the window's thread, where Qt's classes are meant to be set up.
    """

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window, interval=_PAUSE_MS)
        self._steps = _steps(window)
        self._idle = False
        self.timeout.connect(self._step)
        window.session.warming.running_changed.connect(self._begin)

    def _begin(self) -> None:
        self.start()

    def _step(self) -> None:
        # The turn in which work ends is left to the showing of its result.
        was_idle, self._idle = self._idle, not any_running()
        if was_idle and self._idle and next(self._steps, self) is self:
            self.stop()


def _steps(window: MainWindow) -> Iterator[object]:
    yield from map(_load, _DEFINE)
    yield from window.define.building
    yield from map(_load, _OTHERS)
    yield window.explore.frame
    yield window.explore.frame.view
    yield window.compare.results
    yield window.compare.runner
    yield window.help.manual


def _load(module: str) -> object:
    return import_module(f"{__package__}.{module}")
