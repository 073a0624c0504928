"""A structure's tables, beside its picture at the sheet's values."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QHideEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QInputDialog, QMenu, QPushButton, QTabBar, QWidget

from core.base.errors import InputError
from core.base.names import check_name
from core.base.wording import listing
from core.designfile.sheet import structure_cells as cells
from core.designfile.sheet import structure_edits as edits
from core.designfile.sheet.edits import typed as typed_in_sheet
from core.designfile.sheet.rows import Row
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.statements import Keys
from core.designfile.sheet.structure_mistakes import (
    Mistake,
    mistakes,
    row_of,
    units_wanted,
    with_unit,
)
from core.designfile.sheet.structure_paste import pasted
from core.present.structures.sketch import sketch
from core.problem.topology import MEMBERS, NODES
from ui.window.session import Session
from ui.window.structure.canvas import Canvas
from ui.window.structure.grid import StructureGrid
from ui.window.structure.picture import StructurePicture
from ui.window.widgets.actions import action, button_for
from ui.window.widgets.layout import Card, column, row, split
from ui.window.widgets.text import plain_label, set_tone, tooltip

_BEGIN = "Type into the last row, or paste rows from a spreadsheet, with or without headings."
_MOST_UNITS = 4


class StructureEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self.page = cells.Page(NODES, cells.COLUMNS[NODES], ())
        self._more: list[str] = []  # the members' columns that were asked for
        self._mistakes: list[Mistake] = []
        self._remark = "", ""  # on the last edit, and its tone
        self._remarked_on: Sheet | None = None
        self._filled: Sheet | None = None
        # A remark outlasts the move of the cursor that ends its edit.
        self._fresh = QTimer(self, singleShot=True, interval=0)
        self.pages = QTabBar(expanding=False, drawBase=False)
        self.grid, self.picture = StructureGrid(self._choices), StructurePicture()
        self.sketch = Canvas()  # stands in for the picture while nothing can be analysed
        for canvas in (self.picture.canvas, self.sketch):
            canvas.view = replace(canvas.view, nodes_first=True)
        self.sketch.message, self.sketch.judged = "Nodes are drawn here as you type them.", False
        self.message, self.bare = plain_label(wrap=True), plain_label()
        self.unit_buttons = [QPushButton() for _ in range(_MOST_UNITS)]
        self.define_buttons = {group: QPushButton() for group in ("variables", "parameters")}
        self.paste_action = action(self, "Paste", self._paste)
        self.delete_action = self._on_grid("Delete rows", self._delete, "Ctrl+-")
        self.next_action = self._on_grid("Next mistake", self.show_mistake, "F8")
        self.remove_action = action(self, "Remove the structure", self._remove)
        self.grid.addActions([self.paste_action, self.remove_action])
        self.add_column = QPushButton("Add column…")
        self._lay_out()

        self.pages.currentChanged.connect(self._turn_page)
        self.grid.typed.connect(self._type)
        self.grid.paste_wanted.connect(self._paste)
        self.grid.selectionModel().currentChanged.connect(self._move)
        self._document.changed.connect(self._refresh)
        self._document.reviewing.connect(self._keep_up)
        self._document.replaced.connect(self._more.clear)
        session.finish_typing.connect(self.grid.finish_typing)
        session.finish_typing.connect(self._document.catch_up)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._document.steps_may_lag = True
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        """No other page knows of a sheet that is still being reviewed."""
        super().hideEvent(event)
        self._document.steps_may_lag = False
        self._document.catch_up()

    def show_page(self, name: str) -> None:
        self.pages.setCurrentIndex(list(cells.PAGES).index(name))

    def show_entry(self, entry: str) -> None:
        """One such as "structure.members.AC", or else a mistake."""
        page, keys = row_of(self._document.sheet, entry)
        if keys:
            self.show_page(page)
            self.grid.go_to(self.page.line_of(keys) or 0, 0)
        else:
            self.show_mistake()

    def show_mistake(self) -> None:
        """The first below the cursor, on this page or a later one."""
        self._document.catch_up()
        order = list(cells.PAGES)
        here = order.index(self.page.name), *self.grid.current
        pages = {each.page for each in self._mistakes if each.page}
        read = {
            name: cells.page_of(self._document.sheet, name, self._more_on(name)) for name in pages
        }
        places = sorted(
            (order.index(name), *place)
            for name in read
            for place in self._marks(read[name]) or [(0, 0)]
        )
        if places:
            page, line, place = next((each for each in places if each > here), places[0])
            self.pages.setCurrentIndex(page)
            self.grid.go_to(line, place)
        self.grid.setFocus()

    def _on_grid(self, text: str, slot: Callable[[], object], key: str) -> QAction:
        made = action(self, text, slot, key)
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.grid.addAction(made)
        return made

    def _lay_out(self) -> None:
        self.pages.setAccessibleName("Tables of the structure")
        for title in cells.PAGES.values():
            self.pages.addTab(title)
        menu = QMenu(self.add_column)
        for each in cells.PROPERTIES:
            menu.addAction(action(self, each.heading, partial(self._add_column, each.key)))
        menu.addSeparator()
        menu.addAction(action(self, "A value of your own…", self._add_data))
        self.add_column.setMenu(menu)
        for button in self.unit_buttons:
            button.clicked.connect(partial(self._give_unit, button))
        for group, button in self.define_buttons.items():
            button.clicked.connect(partial(self._define, group))
        self._units, self._defining = QWidget(), QWidget()
        self._defining.setLayout(row(*self.define_buttons.values(), None))
        self._units.setLayout(row(self.bare, *self.unit_buttons, None))
        self.message.setFixedHeight(3 * self.fontMetrics().height())
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        commands = self.paste_action, self.delete_action, self.next_action
        paste, delete, self._next = (button_for(each, each.text()) for each in commands)
        tables, card = QWidget(), Card()
        bar = row(paste, delete, self.add_column, None, self._next)
        tables.setLayout(column(bar, self._units, (self.grid, 1), self._defining, self.message))
        card.setLayout(column((self.picture, 1), (self.sketch, 1), margin=10))
        body = split(Qt.Orientation.Horizontal, (tables, 1), (card, 1))
        self.setLayout(column(self.pages, (body, 1), margin=8))
        self.setFocusProxy(self.grid)

    def _refresh(self) -> None:
        if not self.isVisible() or "structure" not in self._document.sheet.content:
            return
        sheet = self._document.sheet
        if sheet is not self._remarked_on:
            self._remark = "", ""
        before, self._mistakes = self._mistakes, mistakes(sheet)
        offered, faulty = cells.pages_of(sheet), {each.page for each in self._mistakes}
        for place, (name, title) in enumerate(cells.PAGES.items()):
            self.pages.setTabText(place, "⚠ " * (name in faulty) + title)
            self.pages.setTabVisible(place, name in offered)
        self._next.setVisible(any(faulty))
        self._defining.setVisible(bool(self._unknown))
        for group, button in self.define_buttons.items():
            button.setText(f"Make {self._unknown[:20]} a {group.removesuffix('s')}")
        self._draw(sheet)
        if self._filled is sheet and self._mistakes == before:
            self._explain()
        else:
            self._fill()

    def _keep_up(self) -> None:
        """The cells follow a large sheet before its review has ended."""
        if self._filled is not self._document.sheet:
            self._fill()

    @property
    def _unknown(self) -> str:
        return next((each.unknown for each in self._mistakes if each.unknown), "")

    def _define(self, group: str, _checked: bool = False) -> None:
        self.grid.finish_typing()
        with self._session.showing_errors():
            sheet, made = typed_in_sheet(self._document.sheet, Row(group), {"name": self._unknown})
            self._document.apply(sheet, f"add {made.name}")
            self._session.entry_wanted.emit(made.key)

    def _draw(self, sheet: Sheet) -> None:
        problem = sheet.reviewed.problem
        self.picture.setVisible(problem.structure is not None)
        self.sketch.setVisible(problem.structure is None)
        self.picture.show_design(problem, None)
        self.sketch.structure = None if problem.structure else sketch(sheet)
        self.sketch.update()

    def _more_on(self, page: str) -> list[str]:
        return self._more if page == MEMBERS else []

    def _fill(self, name: str = "") -> None:
        sheet, name = self._document.sheet, name or self.page.name
        self._filled = sheet
        self.page = page = cells.page_of(sheet, name, self._more_on(name))
        self.grid.show_page(
            [each.heading for each in page.columns],
            cells.texts_of(sheet, page),
            self._marks(page),
            cells.defaults_of(sheet, page),
            grows=name != cells.DEFAULTS,
        )
        self.add_column.setVisible(name == MEMBERS)
        headings, units = units_wanted(sheet, page)
        self._units.setVisible(bool(units))
        self.bare.setText(f"Bare numbers in {listing(headings)} are in" if units else "")
        for place, button in enumerate(self.unit_buttons):
            button.setText(units[place] if place < len(units) else "")
            button.setVisible(place < len(units))
        self._explain()

    def _marks(self, page: cells.Page) -> dict[tuple[int, int], str]:
        lines = {line.keys: at for at, line in enumerate(page.lines)}
        places = {each.key: at for at, each in enumerate(page.columns)}
        return {
            (lines[each.keys], places.get(each.column, 0)): each.cause
            for each in self._mistakes
            if each.page == page.name and each.keys in lines
        }

    def _turn_page(self) -> None:
        self.grid.finish_typing()
        self._remark = "", ""
        self._fill(name := list(cells.PAGES)[self.pages.currentIndex()])
        self.grid.go_to(0, int(name == cells.DEFAULTS))
        if not self.pages.hasFocus():  # where the arrows go on turning them
            self.grid.setFocus()

    def _choices(self, line: int, place: int) -> list[str]:
        return cells.choices_for(self._document.sheet, self.page, self.page.column_at(line, place))

    def _move(self) -> None:
        if not self._fresh.isActive():
            self._remark = "", ""
        self._explain()

    def _explain(self) -> None:
        """The cell's mistake or its row's; or else what it takes, and the first mistake."""
        (line, place), page = self.grid.current, self.page
        place = min(place, len(page.columns) - 1)
        keys = page.lines[line].keys if line < len(page.lines) else ()
        own = [each for each in self._mistakes if keys and each.keys == keys]
        own.sort(key=lambda each: each.column != page.columns[place].key)
        words, tone = self._remark
        if not words:
            hint = cells.hint_for(page.column_at(line, place or page.name == cells.DEFAULTS))
            words, tone = (f"⚠ {own[0].cause}", "bad") if own else (hint if keys else _BEGIN, "")
        lines = [words]
        if self._mistakes and tone != "bad":
            lines.append(f"⚠ {self._mistakes[0].words}")
        elif not self._mistakes and self._session.problem:
            lines += self._session.problem.cautions.get("structure", ())
        self.message.setText("\n".join(lines))
        self.message.setToolTip(tooltip(*lines))
        set_tone(self.message, tone)
        picked = cells.drawn_as(page.name, keys)
        if len(keys) > 2:
            self.picture.highlight("case", keys[1])
        self.picture.highlight(*picked)
        self.sketch.look(replace(self.sketch.view, highlight=picked))

    def _edit(
        self,
        words: str,
        edit: Callable[[Sheet], tuple[Sheet, Keys, str]],
        typed: Mapping[tuple[int, int], str] = {},
    ) -> int | None:
        """Returns the line of the row that was edited."""
        try:
            sheet, keys, note = edit(self._document.sheet)
        except InputError as error:
            self._remark, keys = (f"⚠ {error}", "bad"), ()
        else:
            self._document.apply(sheet, words, may_lag=self.isVisible())
            self._remark, self._remarked_on = (note, ""), self._document.sheet
            line = self.page.line_of(keys)
            if self._document.review.running and [line] == [at for at, _ in typed]:
                # No row has moved, so the cell can stand as typed until the new text is read.
                for (at, place), text in typed.items():
                    self.grid.lines[at][place] = text
                self._filled = None
                self.grid.viewport().update()
            elif self._document.review.running:
                self._keep_up()
        self._fresh.start()
        self._explain()
        return self.page.line_of(keys)

    def _type(self, typed: Mapping[tuple[int, int], str]) -> None:
        page = self.page
        words = f"typing in the {cells.PAGES[page.name].lower()}"
        line = self._edit(words, lambda sheet: (*edits.typed(sheet, page, typed), ""), typed)
        if line is not None and [line] != [at for at, _ in typed] and len(typed) == 1:
            # A load has joined its case. The cursor follows, once Tab or Enter has moved it on.
            QTimer.singleShot(0, self, partial(self._follow, next(iter(typed))[0], line))

    def _follow(self, old: int, new: int) -> None:
        if (current := self.grid.current)[0] == old:
            editing = self.grid.state() == StructureGrid.State.EditingState
            self.grid.finish_typing()
            self.grid.go_to(new, current[1])
            if editing:
                self.grid.edit(self.grid.currentIndex())

    def _paste(self) -> None:
        self.grid.finish_typing()
        text, page = QApplication.clipboard().text(), self.page
        corner = min(self.grid.chosen, default=self.grid.current)
        words = f"paste {cells.PAGES[page.name].lower()}"
        if (line := self._edit(words, lambda s: pasted(s, page, corner, text))) is not None:
            self.grid.go_to(line, corner[1])
        self.grid.setFocus()

    def _delete(self) -> None:
        self.grid.finish_typing()
        lines = self.page.lines
        rows = {lines[line].keys for line, _ in self.grid.chosen if line < len(lines)}
        words = f"delete {cells.PAGES[self.page.name].lower()}"
        self._edit(words, lambda sheet: (edits.without_rows(sheet, rows), (), ""))
        self.grid.setFocus()

    def _give_unit(self, button: QPushButton, _checked: bool = False) -> None:
        unit = button.text()
        self._edit(f"give the unit {unit}", lambda s: (with_unit(s, self.page, unit), (), ""))
        self.grid.setFocus()

    def _add_column(self, key: str, _checked: bool = False) -> None:
        self._more.append(key)
        self._fill()
        self.grid.go_to(self.grid.current[0], [each.key for each in self.page.columns].index(key))
        self.grid.setFocus()

    def _add_data(self) -> None:
        name, given = QInputDialog.getText(self, "Add a column", "Its name, as in members.S:")
        if given and name.strip():
            with self._session.showing_errors():
                self._add_column(cells.DATA + check_name(name.strip(), new=True))

    def _remove(self) -> None:
        self._document.apply(edits.without_structure(self._document.sheet), "remove the structure")
