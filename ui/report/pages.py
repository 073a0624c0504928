"""Sharing a report's strips out among pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtGui import QPainter


@dataclass(frozen=True)
class Mark:
    """A line of text, a drawing or a rule, which `paint` draws with its top at a given height."""

    top: float
    height: float
    paint: Callable[["QPainter", float], None]


@dataclass(frozen=True)
class Strip:
    """A row or a paragraph, which no page break cuts unless it is taller than a page.

    `header` is repeated above it at the top of a page. A `paragraph` under a heading leads in to
    what follows it, and stays with that.
    """

    height: float
    marks: Sequence[Mark]
    space: float = 0  # above it
    with_next: bool = False
    header: "Strip | None" = None
    paragraph: bool = False


def lowered(marks: Sequence[Mark], by: float) -> list[Mark]:
    return [replace(mark, top=mark.top + by) for mark in marks]


def paginate(strips: Sequence[Strip], room: float) -> list[list[Mark]]:
    pages: list[list[Mark]] = [[]]
    used = 0.0
    for group in _groups(strips, 0.88 * room):
        if used and used + sum(strip.space + strip.height for strip in group) > room:
            header = group[0].header
            pages.append(list(header.marks) if header else [])
            used = header.height if header else 0.0
        for strip in group:
            used += strip.space if used else 0
            pages[-1] += lowered(strip.marks, used)
            used += strip.height
    return pages


def _groups(strips: Sequence[Strip], most: float) -> Iterator[list[Strip]]:
    group: list[Strip] = []
    for whole in strips:
        for strip in _pieces(whole, most):
            if group and sum(s.space + s.height for s in (*group, strip)) > most:
                yield group
                group = []
            leads_in = strip.paragraph and group and not group[-1].paragraph
            group.append(strip)
            if not (strip.with_next or leads_in):
                yield group
                group = []
    if group:
        yield group


def _pieces(strip: Strip, most: float) -> Iterator[Strip]:
    """A strip that no page holds is parted between its lines."""
    if strip.height <= most:
        yield strip
        return
    marks, space = sorted(strip.marks, key=lambda mark: mark.top), strip.space
    while marks:
        start = bottom = marks[0].top
        taken = 0
        while taken < len(marks) and (not taken or marks[taken].top < bottom - 0.01):
            bottom = max(bottom, marks[taken].top + marks[taken].height)
            taken += 1
            if bottom - start > most / 2:
                break
        yield Strip(bottom - start, lowered(marks[:taken], -start), space, header=strip.header)
        marks, space = marks[taken:], 0
