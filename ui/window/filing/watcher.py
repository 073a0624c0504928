"""Notices when another program changes the document's file, a table, or a simulation's files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from core.base.errors import InputError
from core.designfile.sheet import disk
from ui.window.session import Session
from ui.window.tasks import is_held
from ui.window.widgets.notice import Notice

# Polled, since the system's own reports miss network shares and files replaced by renaming.
_POLL_MS = 1000


class Watcher(QObject):
    def __init__(self, session: Session, save_as: Callable[[], object], parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._document, self._save_as = session, session.document, save_as
        self.notice = Notice()
        self._stamp: object = ()
        self._tables: dict[Path, object] = {}
        self.timer = QTimer(self, interval=_POLL_MS)
        self.timer.timeout.connect(self.look)
        self.timer.start()
        self._document.replaced.connect(self._forget)
        self._document.saved.connect(self._forget)
        self._document.changed.connect(self._note_tables)

    def look(self) -> None:
        if is_held():
            return
        path = self._document.path
        if path is not None and (stamp := disk.stamp(path)) != self._stamp:
            self._stamp = stamp
            self._compare(path)
        changed = [table for table, stamp in self._tables.items() if disk.stamp(table) != stamp]
        if changed and not self._document.typing:
            self._document.reread_tables()
            self._session.announced.emit(f"{changed[0].name} changed on disk, and was read again.")
        self._look_at_programs()

    def _look_at_programs(self) -> None:
        """Not during a search, which would be ended for it."""
        problem = self._session.problem
        if not (problem and problem.runs_programs) or self._session.running_programs:
            return
        from core.blocks.simulations.sources import changed_on_disk

        if not self._document.typing and (changed := changed_on_disk(problem)):
            self._document.reread_tables()
            self._session.announced.emit(
                f"The files of {changed[0]} changed on disk, so its earlier runs no longer count."
            )

    def may_overwrite(self) -> bool:
        """If saving would replace someone's changes, asks instead."""
        path = self._document.path
        if path is None or not path.is_file() or self._is_as_saved(path):
            return True
        self._stamp = disk.stamp(path)
        self._ask(f"Not saved: another program has changed {path.name}.")
        return False

    def reload(self) -> None:
        self._session.finish_typing.emit()
        with self._session.showing_errors():
            self._document.reload()
            self._forget()

    def _compare(self, path: Path) -> None:
        if self._is_as_saved(path):
            self.notice.hide()
        elif self._stamp is None:
            self._document.lose_file()
            self.notice.offer(
                f"{path.name} has been deleted or moved. The sheet is still here.",
                {"Save it again": self._overwrite, "Save as…": self._save_as},
            )
        elif self._document.unsaved is not None:
            self._ask(f"Another program has changed {path.name}, and you have unsaved changes.")
        else:
            try:
                self._document.reload()
            except InputError as error:
                self._ask(f"Another program has changed the file, and it cannot be read. {error}")
            else:
                self.notice.hide()
                self._session.announced.emit(f"{path.name} changed on disk, and was reloaded.")

    def _is_as_saved(self, path: Path) -> bool:
        try:
            text = disk.read_text(path)
        except InputError:
            return False
        if text == self._document.sheet.text != self._document.saved_text:
            self._document.reload()  # it is back, or has had the same edit
        return text == self._document.saved_text

    def _ask(self, text: str) -> None:
        answers = {"Reload": self.reload, "Overwrite": self._overwrite, "Save as…": self._save_as}
        self.notice.offer(text, answers)

    def _overwrite(self) -> None:
        assert self._document.path is not None
        self._session.finish_typing.emit()
        with self._session.showing_errors():
            self._document.save(self._document.path)

    def _forget(self) -> None:
        self._stamp = ()  # equal to no stamp, so the next look compares the text
        self.notice.hide()

    def _note_tables(self) -> None:
        sheet = self._document.sheet
        paths = [Path(sheet.file).parent / link for link in disk.linked_files(sheet).values()]
        self._tables = {path: disk.stamp(path) for path in paths}
