"""A structure's picture as SVG, in the plain subset that every viewer shows alike."""

from collections.abc import Iterator

from core.geometry.lettering import XY, Label
from core.geometry.svg import Ink, label_svg, opening
from core.present.structures.analysed import Analysed
from core.present.structures.marks import Dots, Mark, Scene, Slanted
from core.present.structures.scene import scene
from core.present.structures.view import View


def structure_svg(
    analysed: Analysed,
    view: View | None = None,
    *,
    size: XY = (720, 420),
    ink: Ink | None = None,
    remark: str = "",
) -> str:
    """By default, the members coloured by their worst utilisation. `remark` begins the caption."""
    ink = ink or Ink()
    return scene_svg(scene(analysed, view or View(), size, ink, remark), analysed.title, ink)


def scene_svg(drawn: Scene, title: str, ink: Ink) -> str:
    marks = (line for mark in drawn.marks for line in _mark(mark, ink))
    return "\n".join(
        [*opening(title, drawn.size, ink), '<g stroke-linecap="round">', *marks, "</g></svg>\n"]
    )


def _mark(mark: Mark, ink: Ink) -> Iterator[str]:
    if isinstance(mark, Slanted):
        yield f'<g transform="translate({mark.x:.1f} {mark.y:.1f}) rotate({mark.angle:.1f})">'
        yield from label_svg(Label(mark.text, 0, 0, tone=mark.tone), ink, opacity=0.3)
        yield "</g>"
        return
    if isinstance(mark, Label):
        yield from label_svg(mark, ink, opacity=0.75)
        return
    colours = f'fill="{mark.fill or "none"}" stroke="{mark.stroke or "none"}"'
    if isinstance(mark, Dots):
        if len(mark.centres):
            yield f'<g {colours} stroke-width="{mark.width:g}">'
            for x, y in mark.centres.tolist():
                yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{mark.radius:.1f}"/>'
            yield "</g>"
    elif len(mark.points):
        steps = [
            "M" + "L".join([f"{x:.1f} {y:.1f}" for x, y in line]) + "Z" * bool(mark.fill)
            for line in mark.points.tolist()
        ]
        more = ' stroke-dasharray="4 4"' * mark.dashed
        more += f' fill-opacity="{mark.opacity:g}"' * (mark.opacity < 1)
        # Filled outlines that overlap within one path could cancel.
        for each in steps if mark.fill else ["".join(steps)]:
            yield f'<path d="{each}" {colours} stroke-width="{mark.width:g}"{more}/>'
