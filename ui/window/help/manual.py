"""The manual, in a window of its own that can stay open beside the work."""

import re
from pathlib import PurePosixPath
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QMenuBar, QTextBrowser, QWidget

from ui.window.help.pages import FOLDER, Page, pages
from ui.window.theme import theme
from ui.window.widgets.actions import action
from ui.window.widgets.layout import column, row
from ui.window.widgets.text import set_tone


class _Text(QTextBrowser):
    def show_markdown(self, text: str) -> None:
        self.setMarkdown(text)
        document, line = self.document(), self.fontMetrics().height()
        document.setDocumentMargin(line)
        block = document.begin().next()
        while block.isValid():
            if (style := block.blockFormat()).headingLevel():
                style.setTopMargin(1.2 * line)
                QTextCursor(block).setBlockFormat(style)
            block = block.next()
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(4)
                look.setBorderCollapse(False)
                look.setCellSpacing(0)
                look.setBorder(0.5)
                look.setBorderStyle(look.BorderStyle.BorderStyle_Solid)
                look.setTopMargin(line / 2)
                look.setBorderBrush(theme().colours.tone("line"))
                table.setFormat(look)

    def go_to(self, section: str) -> None:
        """Scroll to the heading that a link names thus, if there is one."""
        document = self.document()
        block = document.begin()
        while section and block.isValid():
            anchor = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and anchor == section:
                self.setTextCursor(QTextCursor(block))
                document.size()  # lays out the rest, so that the scroll bar reaches
                top = document.documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top - document.documentMargin() / 2))
                return
            block = block.next()

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are shrunk to the page's width."""
        image, density = QImage(str(FOLDER / QUrl(name).path())), self.devicePixelRatio()
        if image.isNull():
            return None
        width = min(image.width(), self.width() - 4 * self.fontMetrics().height())
        smooth = Qt.TransformationMode.SmoothTransformation
        image = image.scaledToWidth(round(width * density), smooth)
        image.setDevicePixelRatio(density)
        return image


class Manual(QDialog):
    def __init__(self, menus: QMenuBar, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Trunnion Help")
        self._menus = menus
        self._pages: list[Page] = []
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.contents = QListWidget()
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setWordWrap(True)
        self.text = _Text(openLinks=False)
        self.text.setFrameShape(QTextBrowser.Shape.NoFrame)
        letter = self.fontMetrics().horizontalAdvance("x")
        for widget, name in ((self.search, "Search the manual"), (self.contents, "Pages")):
            widget.setAccessibleName(name)
            widget.setFixedWidth(36 * letter)
        self.setLayout(row(column(self.search, self.contents), (self.text, 1), margin=10))
        self.resize(140 * letter, 42 * self.fontMetrics().height())

        self.addAction(action(self, "Search", self.search.setFocus, "Ctrl+F"))
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.contents.currentRowChanged.connect(self._show_page)
        self.text.anchorClicked.connect(self._follow)
        theme().changed.connect(self._show_page)

    def open_page(self, topic: str) -> None:
        """By its file's stem, and perhaps "#section". A page that is not there gives the first."""
        name, _, section = topic.partition("#")
        self.show()
        self.search.clear()
        self.contents.clear()
        self._pages = pages(self._menus)
        self.contents.addItems([page.title for page in self._pages])
        named = (number for number, page in enumerate(self._pages) if page.name == name)
        self.contents.setCurrentRow(next(named, 0))
        self.text.go_to(section)
        self.text.setFocus()
        self.raise_()
        self.activateWindow()

    def _show_page(self) -> None:
        if self.contents.currentRow() >= 0:
            self.text.show_markdown(self._pages[self.contents.currentRow()].text)
            self._find_next()

    def _filter(self, words: str) -> None:
        found = [i for i, page in enumerate(self._pages) if words.lower() in page.text.lower()]
        for number in range(self.contents.count()):
            self.contents.setRowHidden(number, number not in found)
        set_tone(self.search, "" if found else "bad")
        if found and self.contents.currentRow() not in found:
            self.contents.setCurrentRow(found[0])
        self.text.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if not self.text.find(self.search.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self.search.text())

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif link.path().endswith(".md"):
            self.open_page(f"{PurePosixPath(link.path()).stem}#{link.fragment()}")
        elif not link.path():
            self.text.go_to(link.fragment())
