"""The Define workspace: the sheet, with its tables, its drawing and the checking of designs."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from core.kinds.registry import KINDS, kind_in
from ui.kinds import has_view, view_of
from ui.window.define.commands import CommandList, Commands
from ui.window.session import Session
from ui.window.widgets.actions import button_for
from ui.window.widgets.layout import column, row, split
from ui.window.widgets.text import tooltip
from ui.window.workspace import Workspace

if TYPE_CHECKING:
    from ui.window.define.sheet_panel import SheetPanel
    from ui.window.simulation.editor import SimulationEditor
    from ui.window.structure.editor import StructureEditor
    from ui.window.structure.generator_dialog import GeneratorDialog

_ROOM_FOR_PART = 175  # digits across; with less, the part would cut the formulas short


class DefineWorkspace(Workspace):
    """Its panels need the heavy parts of the core, so they are made when it is first shown."""

    def __init__(self, session: Session) -> None:
        super().__init__("Define", "The problem, as a calculation sheet")
        self._session = session
        self.menu = Commands(self)
        # By kind, for those that have a page of their own.
        self.pages: dict[str, Any] = {}
        self.menus: dict[str, CommandList] = {
            name: view_of(kind, "commands")(self)
            for name, kind in KINDS.items()
            if has_view(kind, "page")
        }
        for menu in self.menus.values():
            menu.set_visible(False)
        self.commands = [each for menu in (self.menu, *self.menus.values()) for each in menu.all]
        self.sheet: SheetPanel | None = None
        self.structure: StructureEditor | None = None
        self.generator: GeneratorDialog | None = None
        self.menu.structure.triggered.connect(self._offer_generator)
        self.simulation: SimulationEditor | None = None
        self.menu.simulation.triggered.connect(self._add_simulation)
        self.tabs = QTabWidget()
        self.show_part = QCheckBox("Show the part")
        self.show_part.setToolTip(tooltip("Draws it beside the sheet, at the sheet's values."))
        corner = QWidget()
        self._corner = row(self.show_part, spacing=12)
        corner.setLayout(self._corner)
        self.tabs.setCornerWidget(corner)
        self.show_part.hide()
        self._part_chosen = False
        self.panes = split(Qt.Orientation.Horizontal, (self.tabs, 3))
        self._layout = column((self.panes, 1))
        self.setLayout(self._layout)
        self.building = self._add_tabs()
        session.document.changed.connect(self._choose_page)

    def offer_run(self, run: QAction) -> None:
        """Without it, the verdict on the sheet's own values could be taken for the answer."""
        self.run_button = button_for(run, "Find the best design", "primary")
        self._corner.addWidget(self.run_button)

    def commit_edit(self) -> None:
        """Commit the cell being typed."""
        if self.sheet:
            self.sheet.commit_or_drop()
        for page in self.pages.values():
            page.commit_edit()

    def show_entry(self, key: str) -> None:
        if self._own:
            self._build_own().setFocus()
            return
        sheet = self._build()
        offers = {"structure": self._offer_structure, "simulations": self._offer_simulation}
        if (offer := offers.get(key.partition(".")[0])) and (editor := offer()):
            self.tabs.setCurrentWidget(editor)
            editor.show_entry(key)
            return
        self.tabs.setCurrentIndex(1 if key.startswith("tables.") else 0)
        if self.tabs.currentIndex() == 0:
            sheet.show_entry(key)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._choose_page()
        page = self.pages.get(self._own) if self._own else self.tabs.currentWidget()
        if page and not event.spontaneous():
            page.setFocus()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._offer_commands()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if not self._part_chosen:
            digit = self.fontMetrics().horizontalAdvance("0")
            self.show_part.setChecked(self.width() >= _ROOM_FOR_PART * digit)

    @property
    def _own(self) -> str:
        """The name of the open sheet's kind, if that has a page of its own."""
        document = self._session.document
        name = kind_in(document.sheet.content).name if document.is_open else ""
        return name if name in self.menus else ""

    def _choose_page(self) -> None:
        own = self._own
        if self.isVisible() and self._session.document.is_open:
            (self._build_own if own else self._build)()
            self._offer_structure()
            self._offer_simulation()
        self.menu.set_visible(not own)
        for name, menu in self.menus.items():
            menu.set_visible(name == own)
        self.panes.setVisible(not own)
        for name, page in self.pages.items():
            page.setVisible(name == own)
        self._offer_commands()

    def _offer_commands(self) -> None:
        self.menu.set_on_view(self.isVisible() and self.tabs.currentWidget() is self.sheet)
        for menu in self.menus.values():
            menu.set_on_view(self.isVisible())

    def _build_own(self) -> Any:
        if (own := self._own) not in self.pages:
            self.pages[own] = view_of(KINDS[own], "page")(self._session, self.menus[own])
            self._layout.addWidget(self.pages[own])
        return self.pages[own]

    def _add_tabs(self) -> Iterator[None]:
        """Those behind the sheet. They cost nothing while hidden, so they may be made early."""
        from ui.window.define.checking import CheckPanel
        from ui.window.define.drawing import DrawingPanel
        from ui.window.define.tables import TablesPanel

        self.tables = TablesPanel(self._session)
        self.tabs.addTab(self.tables, "Tables")
        yield
        self.checking = CheckPanel(self._session)
        self.tabs.addTab(self.checking, "Check designs")
        yield
        self.drawing = DrawingPanel(self._session)
        self.tabs.addTab(self.drawing, "Drawing")

    def _build(self) -> "SheetPanel":
        if self.sheet is None:
            from ui.window.define.doubts import DoubtCard
            from ui.window.define.sheet_panel import SheetPanel
            from ui.window.drawing.panel import PartPanel

            for _ in self.building:
                pass
            self.sheet = SheetPanel(self._session, self.menu)
            self.sheet.setContentsMargins(0, 6, 0, 0)
            self.tabs.insertTab(0, self.sheet, "Sheet")
            self.tabs.setCurrentIndex(0)
            self.doubts = DoubtCard(self._session, self.menu, self._session.finish_typing.emit)
            self._layout.insertWidget(1, self.doubts)
            self.doubts.answered.connect(self._focus_page)
            self.sheet.entry_shown.connect(self._offer_doubts)
            self.tables.names.currentItemChanged.connect(self._offer_doubts)
            self.tabs.currentChanged.connect(self._offer_doubts)
            self._session.entry_wanted.connect(self._offer_doubts)
            self._session.document.changed.connect(self._offer_doubts)
            self._offer_doubts()
            self.part = PartPanel(self._session)
            self.panes.addWidget(self.part)
            self.panes.setSizes([3000, 1000])
            self.sheet.evaluated.connect(self.part.show_sheet)
            self.part.drawn.connect(self.show_part.setVisible)
            self._offer_part()
            self.part.show_sheet(self._session.document.sheet)
            self.tabs.currentChanged.connect(self._offer_part)
            self.tabs.currentChanged.connect(self._offer_commands)
            self.show_part.toggled.connect(self._offer_part)
            self.show_part.clicked.connect(self._keep_choice)
        return self.sheet

    def _offer_structure(self) -> "StructureEditor | None":
        """Its tab is there only while the sheet has one."""
        wanted = self.sheet is not None and "structure" in self._session.document.sheet.content
        if wanted and self.structure is None:
            from ui.window.structure.editor import StructureEditor

            self.structure = StructureEditor(self._session)
            self.tabs.addTab(self.structure, "Structure")
        self._offer_tab(self.structure, wanted)
        return self.structure if wanted else None

    def _offer_simulation(self) -> "SimulationEditor | None":
        given = self._session.document.sheet.content.get("simulations")
        wanted = self.sheet is not None and isinstance(given, dict) and bool(given)
        if wanted and self.simulation is None:
            from ui.window.simulation.editor import SimulationEditor

            self.simulation = SimulationEditor(self._session)
            self.tabs.addTab(self.simulation, "Simulation")
        self._offer_tab(self.simulation, wanted)
        return self.simulation if wanted else None

    def _offer_tab(self, page: QWidget | None, wanted: bool) -> None:
        if page is not None:
            if not wanted and self.tabs.currentWidget() is page:
                self.tabs.setCurrentIndex(0)
            self.tabs.setTabVisible(self.tabs.indexOf(page), wanted)

    def _add_simulation(self) -> None:
        from core.designfile.sheet.simulation_edits import with_simulation

        self._session.finish_typing.emit()
        sheet, name = with_simulation(self._session.document.sheet)
        self._session.document.apply(sheet, "add a simulation")
        self.show_entry(f"simulations.{name}")

    def _offer_generator(self) -> None:
        from ui.window.structure.generator_dialog import GeneratorDialog

        self.generator = self.generator or GeneratorDialog(self._session, self)
        self.generator.offer(in_place=True)

    def _focus_page(self) -> None:
        self.tabs.currentWidget().setFocus()

    def _offer_doubts(self) -> None:
        assert self.sheet is not None
        page = self.tabs.currentWidget()
        entry = (
            f"tables.{self.tables.name}" if page is self.tables else self.sheet.grid.line.row.key
        )
        pages = self.sheet, self.tables, self.structure, self.simulation
        self.doubts.follow(entry, wanted=page in pages)

    def _offer_part(self) -> None:
        """It is drawn at the sheet's values, so it would mislead beside other designs.

        The Drawing tab has a picture of its own.
        """
        self.show_part.setEnabled(self.tabs.currentWidget() in (self.sheet, self.tables))
        self.part.set_wanted(self.show_part.isEnabled() and self.show_part.isChecked())

    def _keep_choice(self) -> None:
        self._part_chosen = True
