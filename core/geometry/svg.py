"""A design's drawing as SVG, in the plain subset that every viewer shows alike."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from core.base.arrays import Floats
from core.base.wording import listing
from core.geometry.layout import Page, Panel, lay_out
from core.geometry.lettering import FONT_SIZE, LINE, XY, Label, text_size, wrapped
from core.geometry.shapes import Drawing, draw
from core.problem.design import Design
from core.problem.problem import Problem

_MARGIN = 6
_HATCH = 7.0
_MAX_HATCH_WORK = 4_000_000  # edges times hatch lines
_DASHES = {"centre": "12 3 2 3", "hidden": "5 3"}
_NOT_XML = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, kw_only=True)
class Ink:
    """The defaults suit white paper."""

    paper: str = "#ffffff"
    part: str = "#e8edf3"
    text: str = "#1c2430"
    muted: str = "#5d6877"
    dimension: str = "#1f66c1"
    force: str = "#a85400"
    bad: str = "#bd2c2c"
    font: str = "Helvetica, Arial, sans-serif"


def drawing_svg(
    problem: Problem,
    design: Design,
    *,
    size: XY = (720, 420),
    ink: Ink | None = None,
    remark: str = "",
) -> str:
    """The picture of a design, or nothing if its problem has no drawing."""
    drawing = draw(problem, design)
    if drawing is None:
        return ""
    return svg_of(drawing, problem.name, design.feasible, size, ink or Ink(), remark)


def svg_of(drawing: Drawing, title: str, feasible: bool, size: XY, ink: Ink, remark: str) -> str:
    """The caption is part of the picture, so that no copy of an infeasible design lacks it."""
    width, height = max(size[0], 120), max(size[1], 90)
    caption = wrapped(_caption(drawing, feasible, remark), width - 2 * _MARGIN)
    top = _MARGIN + (text_size(caption)[1] + 4 if caption else 0)
    room = width - 2 * _MARGIN, max(40, height - top - _MARGIN)
    page = lay_out(drawing.views, room) if drawing.views else Page([], (1, 1), 1)
    shrink = min(1, *(r / (s or 1) for r, s in zip(room, page.size, strict=True)))
    x, y = ((r - s * shrink) / 2 for r, s in zip(room, page.size, strict=True))
    heading = Label(caption, width / 2, top / 2 + 1, tone="muted" if feasible else "bad")
    return "\n".join(
        [
            *opening(title, (width, height), ink),
            *(label_svg(heading, ink) if caption else ()),
            f'<g transform="translate({x + _MARGIN:.1f} {y + top:.1f}) scale({shrink:.4f})">',
            *(line for panel in page.panels for line in _panel(panel, ink)),
            "</g></svg>\n",
        ]
    )


def opening(title: str, size: XY, ink: Ink) -> list[str]:
    """The first lines of a picture, down to its blank paper."""
    width, height = size
    return [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
        f'viewBox="0 0 {width:g} {height:g}" role="img" font-family="{_safe(ink.font)}" '
        f'font-size="{FONT_SIZE}" stroke-linejoin="round">',
        f"<title>{_safe(title)}</title>",
        f'<rect width="{width:g}" height="{height:g}" fill="{ink.paper}"/>',
    ]


def _caption(drawing: Drawing, feasible: bool, remark: str) -> str:
    def names(entries: Sequence[str]) -> str:
        return listing([entry.rpartition(".")[2][:40] for entry in entries])

    sentences = [
        remark,
        "" if feasible else "Infeasible design.",
        "" if drawing.to_scale else "Schematic, not to scale.",
        f"Undefined here: {names(drawing.undefined)}." if drawing.undefined else "",
        f"Not drawn, for a mistake: {names([*drawing.mistakes])}." if drawing.mistakes else "",
    ]
    return " ".join(filter(None, sentences))


def _panel(panel: Panel, ink: Ink) -> Iterator[str]:
    yield f'<g transform="translate({panel.origin[0]:.1f} {panel.origin[1]:.1f})">'
    sections: dict[str, int] = {}
    for path in panel.view.paths:
        points = path.points * (panel.scale, -panel.scale)
        outline = _steps(points.tolist()) + "Z" * path.closed
        if path.style in ("thin", *_DASHES):
            dashes = f' stroke-dasharray="{_DASHES[path.style]}"' if path.style in _DASHES else ""
            yield _path(outline, "none", ink.muted, 0.9, dashes)
            continue
        fill = {"solid": ink.text, "hole": ink.paper}.get(path.style, ink.part)
        if path.style == "section" and path.closed:
            # Neighbouring parts are hatched in opposite directions.
            slope = 1 if sections.setdefault(path.entry, len(sections)) % 2 else -1
            yield _path(outline, fill, "none", 0, ' fill-rule="evenodd"')
            yield _path(_hatching(points, slope), "none", ink.muted, 0.7)
            fill = "none"
        yield _path(outline, fill if path.closed else "none", ink.text, 1.3, ' fill-rule="evenodd"')
    for kind, ends in panel.placed.strokes:
        colour = ink.force if kind in ("force", "point") else ink.dimension
        if kind in ("head", "point"):
            yield _path(_steps(ends) + "Z", colour, "none", 0)
        else:
            yield _path(_steps(ends), "none", colour, 2.2 if kind == "force" else 0.8)
    for label in panel.placed.labels:
        yield from label_svg(label, ink)
    yield "</g>"


def _path(steps: str, fill: str, stroke: str, width: float, more: str = "") -> str:
    if not steps:
        return ""
    return f'<path d="{steps}" fill="{fill}" stroke="{stroke}" stroke-width="{width}"{more}/>'


def _steps(points: Sequence[Sequence[float]]) -> str:
    return "M" + "L".join([f"{x:.2f} {y:.2f}" for x, y in points])


def _hatching(points: Floats, slope: int) -> str:
    """Lines at 45°, cut to the polygon here since viewers differ over patterns and clipping."""
    level = points[:, 1] - slope * points[:, 0]
    levels = _HATCH * np.arange(np.ceil(level.min() / _HATCH), level.max() / _HATCH)
    if len(levels) * len(points) > _MAX_HATCH_WORK:
        return ""
    after, x = np.roll(level, -1), points[:, 0]
    line, edge = np.nonzero((level <= levels[:, None]) != (after <= levels[:, None]))
    share = (levels[line] - level[edge]) / (after[edge] - level[edge])
    xs = x[edge] + share * (np.roll(x, -1)[edge] - x[edge])
    cuts = np.column_stack([xs, levels[line] + slope * xs])[np.lexsort((xs, line))]
    return "".join(map(_steps, cuts.reshape(-1, 2, 2)[:2000].tolist()))


def label_svg(label: Label, ink: Ink, opacity: float = 1) -> Iterator[str]:
    faint = f' fill-opacity="{opacity:g}"' * (opacity < 1)
    width, height = text_size(label.text)
    turn = " rotate(-90)" * label.turned
    bold = ' font-weight="bold"' * (label.tone == "bad")
    yield f'<g transform="translate({label.x:.1f} {label.y:.1f}){turn}">'
    # The backing breaks any line that would run through the text.
    yield (
        f'<rect x="{2 - width / 2:.1f}" y="{1 - height / 2:.1f}" width="{width - 4:.1f}" '
        f'height="{height - 2}" rx="3" fill="{ink.paper}"{faint}/>'
    )
    for number, line in enumerate(label.text.split("\n")):
        y = (number + 0.5) * LINE - height / 2 + 0.35 * FONT_SIZE
        colour = getattr(ink, label.tone)
        yield f'<text y="{y:.1f}" text-anchor="middle" fill="{colour}"{bold}>{_safe(line)}</text>'
    yield "</g>"


def _safe(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))
