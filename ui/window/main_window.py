"""The main window, which only connects panels."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QTabBar, QWidget

from core.kinds.registry import kind_in
from ui.window.compare.workspace import CompareWorkspace
from ui.window.define.workspace import DefineWorkspace
from ui.window.explore.workspace import ExploreWorkspace
from ui.window.filing.commands import Filing
from ui.window.header import Header
from ui.window.help.menu import HelpMenu
from ui.window.library import Library
from ui.window.preferences import recall, remember
from ui.window.session import Session
from ui.window.solve.workspace import SolveWorkspace
from ui.window.tasks import stop_all
from ui.window.theme import IMAGES, MODES, theme
from ui.window.widgets.actions import action
from ui.window.widgets.banner import Banner
from ui.window.widgets.layout import column, row
from ui.window.workspace import Workspace

_REMARK_MS = 8000


class MainWindow(QMainWindow):
    def __init__(self, file: str | None = None) -> None:
        super().__init__()
        theme().set_mode(recall("theme", "system"))
        self.setWindowTitle("Trunnion")
        QApplication.setWindowIcon(QIcon(str(IMAGES / "trunnion.svg")))
        self.help = HelpMenu(self)
        self.session = Session(self)
        self.filing = Filing(self.session, self)
        self.library = Library(self.session, self.filing.gallery_action)
        self.header = Header(self.session)
        self.banner = Banner()
        self.define = DefineWorkspace(self.session)
        self.solve = SolveWorkspace(self.session)
        self.define.offer_run(self.solve.run_action)
        self.explore = ExploreWorkspace(self.session)
        self.compare = CompareWorkspace(self.session)
        self.workspaces: list[Workspace] = [self.define, self.solve, self.explore, self.compare]
        self._lay_out()
        self._add_menus()
        self.show_workspace(self.solve)

        self.session.failed.connect(self.banner.show_error)
        self.session.announced.connect(self._announce)
        self.session.problem_changed.connect(self._name_window)
        self.session.document.drafted.connect(self._name_window)
        self.session.document.saved.connect(self._name_window)
        self.session.document.saved.connect(self.banner.hide)
        self.session.opened.connect(self._leave_dead_end)
        self.session.entry_wanted.connect(self._show_entry)
        for workspace in self.workspaces:
            self.session.finish_typing.connect(workspace.commit_edit)
            workspace.wanted.connect(partial(self.show_workspace, workspace))
        self.session.loading.running_changed.connect(self._clear_banner)
        self.solve.task.running_changed.connect(self._clear_banner)
        self.explore.running_changed.connect(self._clear_banner)
        self.compare.running_changed.connect(self._clear_banner)

        self.setAcceptDrops(True)
        self.setMinimumSize(1100, 580)
        self.resize(1280, 720)
        self.restoreGeometry(QByteArray.fromHex(recall("geometry", "").encode(errors="replace")))
        self.library.problems.setFocus()
        self.library.open_first(file)

    def show_workspace(self, workspace: Workspace) -> None:
        self.switcher.setCurrentIndex(self.workspaces.index(workspace))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        if len(urls) == 1 and urls[0].isLocalFile():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file would be deleted
        event.accept()
        # Later, since a question asked now would hold up the program that it was dragged from.
        file = event.mimeData().urls()[0].toLocalFile()
        QTimer.singleShot(0, self, partial(self.library.open, file))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.filing.may_close():
            event.ignore()
            return
        remember("geometry", bytes(self.saveGeometry().data()).hex())
        for workspace in self.workspaces:
            workspace.save_preferences()
        self.filing.close()
        self.hide()  # a library that is loading cannot be stopped, and must not look like a hang
        stop_all()
        event.accept()

    def _lay_out(self) -> None:
        self.switcher = QTabBar(autoHide=True, drawBase=False, expanding=False)
        self.switcher.setAccessibleName("Workspaces")
        self._pages = pages = QStackedWidget()
        for workspace in self.workspaces:
            self.switcher.setTabToolTip(self.switcher.addTab(workspace.title), workspace.purpose)
            pages.addWidget(workspace)
        self.switcher.currentChanged.connect(self._turn_to)
        top = row((self.header, 1), self.switcher)
        top.setAlignment(self.switcher, Qt.AlignmentFlag.AlignTop)
        body = column(top, self.banner, *self.filing.notices, (pages, 1), margin=12, spacing=10)
        centre = QWidget()
        centre.setLayout(row(self.library, (body, 1), spacing=0))
        self.setCentralWidget(centre)
        self.statusBar().setSizeGripEnabled(False)

    def _add_menus(self) -> None:
        file = self.menuBar().addMenu("&File")
        file.addMenu(self.filing.new_menu)
        file.addActions([self.library.open_action, self.filing.reload_action])
        file.addActions([self.filing.save_action, self.filing.save_as_action])
        document = self.session.document
        self.menuBar().addMenu("&Edit").addActions([document.undo_action, document.redo_action])
        for workspace in self.workspaces:
            file.addSeparator()
            file.addActions(workspace.exports)
            if workspace.commands:
                self.menuBar().addMenu(workspace.menu_title).addActions(workspace.commands)
        file.addSeparator()
        file.addAction(action(self, "&Quit", self.close, "Ctrl+Q"))

        self.themes = QActionGroup(self)
        for mode, text in MODES.items():
            choice = QAction(text, self.themes, checkable=True, checked=mode == theme().mode)
            choice.setData(mode)
        self.themes.triggered.connect(self._choose_theme)
        view = self.menuBar().addMenu("&View")
        for number, workspace in enumerate(self.workspaces, 1):
            show = partial(self.show_workspace, workspace)
            view.addAction(action(self, workspace.menu_title, show, f"Ctrl+{number}"))
        view.addSeparator()
        self.library_action = action(self, "&Library", self._toggle_library, "F9")
        self.library_action.setCheckable(True)
        self.library_action.setChecked(True)
        view.addAction(self.library_action)
        view.addMenu("&Appearance").addActions(self.themes.actions())
        self.menuBar().addMenu(self.help)

    def _turn_to(self, number: int) -> None:
        """The keyboard comes along. Left in the library, a stray key would open another problem."""
        workspace, on_tabs = self.workspaces[number], self.switcher.hasFocus()
        self._pages.setCurrentIndex(number)
        if on_tabs:  # the arrow keys go on to the next
            self.switcher.setFocus()
        elif not workspace.isAncestorOf(self.focusWidget()):
            workspace.take_focus()

    def _toggle_library(self) -> None:
        self.library.setVisible(self.library_action.isChecked())
        if self.library.isVisible():
            self.library.problems.setFocus()

    def _leave_dead_end(self) -> None:
        if self.explore.isVisible() and kind_in(self.session.document.sheet.content).section:
            browsing = self.library.problems.hasFocus()
            self.show_workspace(self.solve)
            if browsing:
                self.library.problems.setFocus()

    def _show_entry(self, entry: str) -> None:
        self.show_workspace(self.define)
        self.define.show_entry(entry)

    def _choose_theme(self, choice: QAction) -> None:
        theme().set_mode(choice.data())
        remember("theme", choice.data())

    def _announce(self, text: str) -> None:
        self.statusBar().showMessage(text, _REMARK_MS)

    def _clear_banner(self, starting: bool) -> None:
        # With no problem yet, this is the fall-back from a file whose fault must stay on view.
        if starting and self.session.problem is not None:
            self.banner.hide()

    def _name_window(self) -> None:
        document, problem = self.session.document, self.session.problem
        if problem is not None:
            name = f"{problem.name} ({document.path.name})" if document.path else problem.name
            self.setWindowTitle(f"{name.replace('[*]', '')}[*] \N{EN DASH} Trunnion")
            self.setWindowModified(document.unsaved is not None)
