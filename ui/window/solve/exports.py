"""Writing the selected result as CSV."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QMenu, QProgressDialog, QPushButton, QWidget

from core.kinds.registry import kind_of
from core.present.designs import csv_columns, write_designs, write_history
from core.search.result import Result
from ui.kinds import has_view
from ui.window.saving import export_name, saved
from ui.window.session import Session
from ui.window.solve.csv_dialog import CsvDialog
from ui.window.solve.shortlist import Shortlist
from ui.window.tasks import held
from ui.window.widgets import files
from ui.window.widgets.actions import action

_WAITING = "Looking for alternatives…"
_CUT = "The search for alternatives was stopped, so some may be missing."
_LOOK_MS = 50


class Exports(QObject):
    def __init__(self, session: Session, shortlist: Shortlist, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._shortlist = session, shortlist
        self.dialog: CsvDialog | None = None
        self.designs = action(self, "&Export Best Designs…", self._designs, "Ctrl+E")
        self.chosen = action(self, "Export Best Designs &with Options…", self._choose)
        self.history = action(self, "Export &History…", self._history, "Ctrl+Shift+E")
        self.button = QPushButton("Export…")
        self.menu = QMenu(self.button)
        self.menu.addActions([self.designs, self.chosen, self.history])
        self.button.setMenu(self.menu)
        self._on_file = session.problem
        session.opened.connect(self._note_file)
        session.document.saved.connect(self._note_file)
        session.problem_changed.connect(self._enable)
        session.result_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        result = self._session.result
        kind = kind_of(result.problem if result else self._session.problem)
        self.designs.setVisible(not has_view(kind, "result"))  # which has exports of its own
        self.chosen.setVisible(self.designs.isVisible())
        for control in (self.designs, self.chosen, self.history, self.button):
            control.setEnabled(result is not None)

    def _note_file(self) -> None:
        self._on_file = self._session.problem

    def _changed(self, result: Result) -> list[str]:
        """A value that the file or the sheet does not have must travel with the designs."""
        others = [each for each in (self._on_file, self._session.problem) if each is not None]
        known = {(p.name, p.value, p.unit) for each in others for p in each.parameters}
        return [
            ran.name
            for ran in result.problem.parameters
            if any(name == ran.name and rest != [ran.value, ran.unit] for name, *rest in known)
        ]

    def _designs(self) -> None:
        if listed := self._listed():
            self._export("designs", listed, partial(write_designs, changed=self._changed(listed)))

    def _choose(self) -> None:
        if (listed := self._listed()) is None:
            return
        dialog = self.dialog = self.dialog or CsvDialog(self.button)
        dialog.offer(csv_columns(listed, changed := self._changed(listed)))
        with held():
            if not dialog.exec():
                return
            write = partial(
                write_designs, changed=changed, columns=dialog.columns, figures=dialog.figures
            )
            self._export("designs", listed, write)

    def _listed(self) -> Result | None:
        """The rows of Best designs, once they are all there or the user will wait no longer."""
        shortlist = self._shortlist
        if shortlist.pending:
            waiting = QProgressDialog(_WAITING, "Export those found so far", 0, 0, self.button)
            waiting.setWindowTitle("Export the designs")

            def follow() -> None:
                (shortlist.start if shortlist.pending else waiting.accept)()

            waiting.canceled.connect(waiting.accept)
            timer = QTimer(waiting, interval=_LOOK_MS)  # a better design has a list of its own
            timer.timeout.connect(follow)
            timer.start()
            shortlist.start()
            accepted = waiting.exec()
            timer.stop()
            waiting.deleteLater()
            if not accepted:
                return None
            if shortlist.pending:
                shortlist.stop()
        return shortlist.result

    def _history(self) -> None:
        assert self._session.result is not None
        self._export("history", self._session.result, write_history)

    def _export(
        self, what: str, result: Result, write: Callable[..., tuple[str, ...] | None]
    ) -> None:
        stem, found = f"{export_name(self._session)} {what}", self._shortlist.found
        cut = what == "designs" and result.feasible and not (found and found.complete)
        chosen = files.ask_to_save_csv(self.button, f"Export the {what}", stem)
        if chosen is None:
            return
        path, decimal_comma = chosen
        with self._session.showing_errors():
            notes = [*(write(path, result, decimal_comma=decimal_comma) or ()), *[_CUT] * cut]
            self._session.announced.emit(saved(path, notes, stale=self._session.stale))
