"""Connects the views with the session, the buttons and the side panel. See `view` to add one."""

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QPushButton, QStackedWidget, QTabBar, QWidget

from ui.window.explore.design_panel import DesignPanel
from ui.window.explore.source import Source
from ui.window.explore.view import View
from ui.window.saving import save_picture, saved
from ui.window.widgets import files
from ui.window.widgets.actions import button_for
from ui.window.widgets.doubts import DoubtList
from ui.window.widgets.layout import Card, column, row, split
from ui.window.widgets.notice import Notice
from ui.window.widgets.text import plain_label

if TYPE_CHECKING:
    from ui.window.explore.workspace import ExploreWorkspace

# Each tab's title, and its view as a module of this package and a class.
VIEWS = {
    "Design space": ("space.view", "SpaceView"),
    "Sweep": ("sweep.view", "SweepView"),
    "Trade-off": ("tradeoff.view", "TradeoffView"),
    "Tolerances": ("tolerance.view", "ToleranceView"),
}

_BAR_STEPS = 1000
_STALE = "Stale: the problem has changed since this was worked out. Run it again."
_INFEASIBLE = "No feasible design was found. This is around the nearest one, which is no answer."
_STOPPED = "The search was stopped, so there may be a better design than this."


class Frame(QWidget):
    def __init__(self, workspace: "ExploreWorkspace") -> None:
        super().__init__()
        self._workspace, self._session = workspace, workspace.session
        self._lineage = self._session.lineage
        self._views: dict[str, View] = {}
        self._refusal = ""
        self.source = Source(self._session, self)
        self.panel = DesignPanel()
        self.notice = Notice()
        self.doubts = DoubtList(self._session.entry_wanted.emit)
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Views")
        for title in VIEWS:
            self.tabs.addTab(title)
        self.run_button = button_for(workspace.run_action, "Run", "primary")
        self.stop_button = button_for(workspace.stop_action, "Stop")
        self.status = plain_label("", "muted")
        self.status.setMinimumWidth(1)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        self.message = plain_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.mend_button = QPushButton("Show in Define")
        self._lay_out()

        self.tabs.currentChanged.connect(self._update)
        self.source.changed.connect(self._update)
        self._session.problem_changed.connect(self._update)
        self._session.result_changed.connect(self._update)
        self.panel.back.clicked.connect(self._show_result)
        self.mend_button.clicked.connect(self._lead_to_mistake)

    @property
    def title(self) -> str:
        return list(VIEWS)[self.tabs.currentIndex()]

    @property
    def view(self) -> View:
        """The view whose tab is chosen."""
        if self.title not in self._views:
            module, name = VIEWS[self.title]
            view = getattr(import_module(f"{__package__}.{module}"), name)(self._session)
            self._views[self.title] = view
            self._pages.addWidget(view)
            view.changed.connect(self._refresh)
            if view.run_text:  # only the user's own run clears a failure from view
                view.task.running_changed.connect(self._workspace.running_changed)
        return self._views[self.title]

    def run(self) -> None:
        self._session.finish_typing.emit()
        self._workspace.wanted.emit()
        if self._on_view() and self.view.run_text:
            self.view.run()

    def stop(self) -> None:
        self.source.task.stop()
        for view in self._views.values():
            view.task.stop()

    def fit(self) -> None:
        self.view.fit()

    def export_csv(self) -> None:
        view, ran = self.view, self.view.ran
        chosen = files.ask_to_save_csv(self, f"Export the {self.title.lower()}", self._stem())
        if chosen is None or ran is None or view.outcome is None:
            return
        with self._session.showing_errors():
            view.write_csv(chosen[0], decimal_comma=chosen[1])
            self._session.announced.emit(saved(chosen[0], (), stale=self.view.stale))

    def save_picture(self) -> None:
        if self.view.plot:
            save_picture(self._session, self.view.plot, self._stem(), stale=self.view.stale)

    def showEvent(self, event: QShowEvent) -> None:
        self._update()
        super().showEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # As a shortcut it would clash with Solve's, which takes the key first while Solve runs.
        if event.key() == Qt.Key.Key_Escape:
            self.stop()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        self._blank = Card()
        middle = (self.message, row(None, self.mend_button, None))
        self._blank.setLayout(column(None, *middle, None, margin=40, spacing=14))
        self._pages = QStackedWidget()
        self._pages.addWidget(self._blank)
        top = row(
            self.tabs,
            self.run_button,
            self.stop_button,
            (self.status, 1),
            button_for(self._workspace.csv_action, "Export CSV…"),
            button_for(self._workspace.picture_action, "Save picture…"),
        )
        body = split(Qt.Orientation.Horizontal, (self._pages, 5), (self.panel, 2))
        self.setLayout(column(top, self.bar, self.notice, self.doubts, (body, 1), spacing=4))

    def _update(self) -> None:
        """Follow the session. A view hears of a new subject only when it comes on view."""
        another = self._lineage is not self._session.lineage
        self._lineage = self._session.lineage
        for view in self._views.values():
            if another:
                view.subject = None
                view.clear()
            elif view.ran and not self._session.is_current(view.ran.sheet):
                view.task.stop()
        self.source.update(may_solve=self.isVisible())
        subject = self.source.subject
        if subject is not None and self.isVisible():
            self._refusal = self.view.refusal(subject)
            if not self._refusal and self.view.subject is not subject:
                self.view.subject = subject
                self.view.prepare(subject)
        self._refresh()

    def _on_view(self) -> bool:
        view, subject = self._views.get(self.title), self.source.subject
        return bool(view and subject and view.subject is subject and not self._refusal)

    def _refresh(self) -> None:
        view = self.view if self._on_view() else None
        self._pages.setCurrentWidget(view or self._blank)
        self.message.setText((self.source.obstacle or self._refusal)[:600])
        self.mend_button.setVisible(bool(self._session.mistakes))
        self._enable(view)
        self._show_notice(view)
        subject = self.source.subject
        self.panel.setVisible(subject is not None)
        self.panel.back.setVisible(bool(view and view.picked))
        doubts = subject.design.doubts if subject else ()
        self.doubts.show_doubts(doubts)
        if view and view.picked:
            problem, design, caption = view.picked
            if not view.stale and len(design.doubts) != len(doubts):  # answered, or reopened, since
                design = replace(design, doubts=doubts)
            self.panel.show_design(problem, design, caption, stale=view.stale)
        elif subject:
            self.panel.show_design(subject.sheet, subject.design, self.source.caption)

    def _enable(self, view: View | None) -> None:
        commands = self._workspace
        working = bool(view and view.task.running)
        running = self.source.task.running or any(v.task.running for v in self._views.values())
        done = bool(view and view.exportable and not working)
        # A button that is disabled drops the focus, so hand it to its partner.
        held = self.run_button.hasFocus() or self.stop_button.hasFocus()
        commands.run_action.setEnabled(bool(view and view.run_text and not working))
        commands.stop_action.setEnabled(running)
        commands.csv_action.setEnabled(done)
        for command in (commands.picture_action, commands.fit_action):
            command.setEnabled(done and bool(view and view.plot))
        self.run_button.setText(view.run_text if view else "")
        self.run_button.setVisible(bool(view and view.run_text))
        self.stop_button.setVisible(running or bool(view and view.run_text))
        if held:
            (self.stop_button if running else self.run_button).setFocus()
        share, words = view.progress if view and working else (None, "")
        self.status.setText(words)
        self.bar.setRange(0, 0 if running and share is None else _BAR_STEPS)
        self.bar.setValue(round((share or 0) * _BAR_STEPS))

    def _show_notice(self, view: View | None) -> None:
        subject, text, answers = self.source.subject, "", {}
        if view and view.stale and view.run_text:
            text = _STALE
        elif view and self.source.stopped:
            text, answers = _STOPPED, {"Solve again": self.source.solve_again}
        elif view and subject and not subject.design.feasible:
            text = _INFEASIBLE
        if not text:
            self.notice.hide()
        elif self.notice.isHidden() or text != self.notice.message.text():
            self.notice.offer(text, answers)

    def _show_result(self) -> None:
        assert self.source.subject is not None
        self.view.pick(self.source.subject.problem, None)

    def _lead_to_mistake(self) -> None:
        self._session.entry_wanted.emit(next(iter(self._session.mistakes), ""))

    def _stem(self) -> str:
        """Named after the problem that was worked on, which may not be the one on view."""
        assert self.view.ran is not None
        title = self.title + " estimate" * self.view.ran.problem.is_estimate
        return f"{self.view.ran.problem.name}{' stale' * self.view.stale} {title}"
