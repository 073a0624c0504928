"""Saving a picture, and saying that a file is saved."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ui.window.session import Session
from ui.window.widgets import files

if TYPE_CHECKING:
    from ui.window.drawing.view import DrawingView
    from ui.window.structure.picture import StructurePicture
    from ui.window.widgets.plot import Plot

_PICTURES = {"PNG picture (*.png)": "png", "SVG drawing (*.svg)": "svg"}


def saved(path: Path, notes: Sequence[str], *, stale: bool) -> str:
    """`notes` say what the file leaves out."""
    remarks = " ".join([*notes, *["It is of the problem as it was when run."] * stale])
    return f"Saved {path}. {remarks}" if remarks else f"Saved {path}"


def save_picture(
    session: Session,
    picture: "Plot | DrawingView | StructurePicture",
    stem: str,
    *,
    stale: bool = False,
) -> None:
    if chosen := files.ask_to_save(picture, f"Save the {picture.noun}", stem, _PICTURES):
        with session.showing_errors():
            picture.save(chosen[0])
            session.announced.emit(saved(chosen[0], (), stale=stale))
