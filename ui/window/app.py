"""Starting and ending the application."""

import gc
import signal
import sys
import traceback
from types import TracebackType

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

from ui.window.main_window import MainWindow
from ui.window.preloading import Preloader
from ui.window.tasks import any_running, stop_all

# Workers are Python-heavy, and a repaint waits this long each time that it needs the interpreter.
_SWITCH_SECONDS = 0.0002
_COLLECT_MS = 250
_LIBRARY = 50  # modules


def run_window(file: str | None) -> int:
    """Open the window, on a design file or built-in name if given, until the user closes it."""
    app = QApplication.instance() or QApplication(sys.argv[:1])
    app.setApplicationName("Trunnion")
    sys.setswitchinterval(_SWITCH_SECONDS)

    # Left alone, the collector may run on a worker and destroy Qt objects there, which crashes.
    gc.disable()
    collector = _Collector(app)

    window = MainWindow(file)
    Preloader(window)

    def show_fault(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        traceback.print_exception(kind, error, trace)
        window.session.failed.emit(error)

    sys.excepthook = show_fault
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    window.show()
    try:
        return app.exec()
    finally:
        stop_all()
        sys.excepthook = sys.__excepthook__
        collector.stop()
        # Left to the interpreter's exit, a plot's items are destroyed in any order, and may crash.
        window.deleteLater()
        app.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class _Collector(QTimer):
    """Collects garbage on the window's thread."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._modules = 0
        self.timeout.connect(self._collect)
        self.start(_COLLECT_MS)

    def _collect(self) -> None:
        young, middle, old = gc.get_count()
        if len(sys.modules) > self._modules + _LIBRARY:
            # A library stays for good, and searching them all takes over a tenth of a second.
            self._modules = len(sys.modules)
            gc.freeze()
        elif old > (100 if any_running() else 10):  # a pause, so it waits for a quiet moment
            gc.collect()
        elif young > 700:
            gc.collect(1 if middle > 2 else 0)
