"""The colours of members, and the key that explains them."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.geometry.lettering import LINE, Label, text_size
from core.geometry.svg import Ink
from core.present.structures.marks import Dots, Mark, Paths, glyphs
from core.present.structures.usage import Use

# Each reads on light and on dark paper. Red is kept for what is broken.
_BANDS = {
    "0\N{EN DASH}50%": "#6f9fd8",
    "50\N{EN DASH}75%": "#1a9c8c",
    "75\N{EN DASH}95%": "#9db02a",
    "95\N{EN DASH}100%": "#ee9412",
}
_COLOURS = tuple(_BANDS.values())
_TOPS = (0.5, 0.75, 0.95)
_SWATCH, _GAP = 14, 9
_CROSS = [[(-2.6, -2.6), (2.6, 2.6)], [(-2.6, 2.6), (2.6, -2.6)]]

TENSION, COMPRESSION = "#3d86d6", "#a869cf"
AT_LIMIT = _BANDS["95\N{EN DASH}100%"]


class Swatch(NamedTuple):
    """`symbol` is "line", "dashes", "cross", "ring" or "dot"."""

    text: str
    colour: str
    symbol: str = "line"


def colour_of(use: Use | None, ink: Ink) -> str:
    if use and use.broken:
        return ink.bad
    if use is None or use.share is None:
        return ink.muted
    return _COLOURS[bisect_left(_TOPS, use.share)]


def utilisation_key(colours: Sequence[str], ink: Ink) -> list[Swatch]:
    """For members of these colours."""
    if set(colours) <= {ink.muted}:
        return []
    unrated = [Swatch("no limit", ink.muted)] * (ink.muted in colours)
    return [*(Swatch(*band) for band in _BANDS.items()), *unrated]


def crosses(places: Floats, ink: Ink, radius: float = 6) -> list[Mark]:
    """The mark of a broken limit."""
    ways = np.tile([radius / 6, 0.0], (len(places), 1))
    lines = glyphs(_CROSS, places, ways)
    return [Dots(places, radius, ink.paper, ink.bad), Paths(lines, ink.paper, radius / 4)]


def in_lines(swatches: Sequence[Swatch], width: float) -> list[list[Swatch]]:
    lines: list[list[Swatch]] = []
    for swatch in swatches:
        if not lines or sum(map(_width, (*lines[-1], swatch))) - _GAP > width:
            lines.append([])
        lines[-1].append(swatch)
    return lines


def key_marks(lines: Sequence[Sequence[Swatch]], middle: float, top: float, ink: Ink) -> list[Mark]:
    marks: list[Mark] = []
    for number, line in enumerate(lines):
        x, y = middle - (sum(map(_width, line)) - _GAP) / 2, top + (number + 0.5) * LINE
        for swatch in line:
            centre = np.array([[x + _SWATCH / 2, y]])
            if swatch.symbol == "cross":
                marks += crosses(centre, ink)
            elif swatch.symbol == "dot":
                marks.append(Dots(centre, 5.5, "", swatch.colour))
            elif swatch.symbol == "ring":
                marks.append(Dots(centre, 5.5, swatch.colour, "", 2))
            else:
                ends, dashed = np.array([[(x, y), (x + _SWATCH - 2, y)]]), swatch.symbol == "dashes"
                marks.append(Paths(ends, swatch.colour, 1 if dashed else 4, dashed=dashed))
            half = text_size(swatch.text)[0] / 2
            marks.append(Label(swatch.text, x + _SWATCH + 1 + half, y, tone="muted"))
            x += _width(swatch)
    return marks


def _width(swatch: Swatch) -> float:
    return _SWATCH + text_size(swatch.text)[0] + _GAP
