"""Writing the design on the screen for CAD, and a structure's schedule."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from core.base.errors import InputError
from core.present.cad import files as cad
from core.present.cad.programs import PROGRAMS
from core.problem.design import Design
from core.problem.problem import Problem
from ui.window.drawing.view import has_drawing
from ui.window.saving import export_name, saved
from ui.window.session import Session
from ui.window.tasks import Task
from ui.window.widgets import files
from ui.window.widgets.actions import action

# Takes the path, the kind of file chosen, the design and remarks on it, and gives notes.
_Writer = Callable[[Path, str, Design, Sequence[str]], Sequence[str]]
_PROGRAMS = {f"{each.title} (*.{each.suffix})": each for each in PROGRAMS.values()}


class CadExports(QObject):
    """`shown` gives the design on the screen, which is one of the selected result's problem."""

    def __init__(
        self, session: Session, run: Task, shown: Callable[[], Design], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._session, self._shown, self._parent = session, shown, parent
        self._run = run
        self.drawing = action(self, "Export Drawing as D&XF…", self._drawing)
        self.parameters = action(self, "Export Parameters for CA&D…", self._parameters)
        self.schedule = action(self, "Export Schedule of &Members…", self._schedule)
        self.all = [self.schedule, self.drawing, self.parameters]
        session.problem_changed.connect(self._enable)
        session.result_changed.connect(self._enable)
        run.running_changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        result = self._session.result
        problem = result.problem if result else self._session.problem
        for each in self.all:
            each.setVisible(problem is None or problem.capabilities.formulas)
        settled = result is not None and not self._run.running  # a run shows its own designs
        self.parameters.setEnabled(settled)
        structure = bool(problem and problem.structure)
        self.drawing.setEnabled(settled and (structure or has_drawing(self._drawn())))
        self.drawing.setText(f"Export {'Structure' if structure else 'Drawing'} as D&XF…")
        self.schedule.setVisible(structure)
        self.schedule.setEnabled(settled and structure)

    def _drawn(self) -> Problem:
        """An edit of the drawing makes no result stale, so the latest drawing is the one."""
        result, latest = self._session.result, self._session.problem
        assert result is not None
        if self._session.stale or latest is None:
            return result.problem
        return replace(result.problem, drawing=latest.drawing)

    def _drawing(self) -> None:
        kinds = {"DXF drawing (*.dxf)": "dxf"}
        problem = self._drawn()
        self._export(
            "structure" if problem.structure else "drawing",
            kinds,
            lambda path, _, design, remarks: cad.write_drawing(path, problem, design, remarks),
        )

    def _schedule(self) -> None:
        from core.present.structures.schedule import write_schedule

        problem, stale, design = self._drawn(), self._session.stale, self._shown()
        stem = f"{export_name(self._session)} schedule"
        if chosen := files.ask_to_save_csv(self._parent, "Export the schedule", stem):
            with self._session.showing_errors():
                notes = write_schedule(chosen[0], problem, design, decimal_comma=chosen[1])
                self._session.announced.emit(saved(chosen[0], notes, stale=stale))

    def _parameters(self) -> None:
        problem = self._drawn()
        if cause := cad.why_withheld(self._shown()):
            self._session.failed.emit(InputError(cause))
            return
        self._export(
            "parameters",
            {kind: program.suffix for kind, program in _PROGRAMS.items()},
            lambda path, kind, design, remarks: cad.write_parameters(
                path, problem, design, _PROGRAMS[kind], remarks
            ),
        )

    def _export(self, what: str, kinds: Mapping[str, str], write: _Writer) -> None:
        # Taken before the dialog opens, since a run may end behind it.
        result, stale, design = self._session.result, self._session.stale, self._shown()
        assert result is not None
        stem = f"{export_name(self._session)} {what}"
        if chosen := files.ask_to_save(self._parent, f"Export the {what}", stem, kinds):
            with self._session.showing_errors():
                notes = write(*chosen, design, cad.remarks_on(result, stale=stale))
                self._session.announced.emit(saved(chosen[0], notes, stale=stale))
