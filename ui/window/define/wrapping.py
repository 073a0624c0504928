"""A cell's text, broken into lines that fit its width."""

import re
from bisect import bisect_right

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

_LONGEST = 600  # characters; no cell has room for more
# In order of preference: after a space, and then after an operator, for a formula without spaces.
_BREAKS = (re.compile(r".*\s"), re.compile(r".*[*/+(,]"))


def wrapped(text: str, metrics: QFontMetrics, width: float, most: int) -> list[str]:
    """Joined, the lines give the text, except that the last of `most` may end in an ellipsis."""
    rest, measure = text[:_LONGEST].replace("\n", " "), metrics.horizontalAdvance
    lines: list[str] = []
    while len(lines) < most - 1 and measure(rest) > width:
        fits = max(1, bisect_right(range(1, len(rest)), width, key=lambda n: measure(rest, n)))
        ends = (found.end() for each in _BREAKS if (found := each.match(rest, 0, fits)))
        end = next((end for end in ends if end > fits // 2), fits)
        lines.append(rest[:end])
        rest = rest[end:]
    if measure(rest) > width:
        rest = metrics.elidedText(rest, Qt.TextElideMode.ElideRight, int(width))
    return [*lines, rest]
