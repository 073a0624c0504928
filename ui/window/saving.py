"""Naming an export, saving a picture, and saying that a file is saved."""

from collections.abc import Sequence
from pathlib import Path
from typing import cast

from PySide6.QtWidgets import QWidget

from ui.window.session import Session
from ui.window.widgets import files
from ui.window.widgets.picture import Figure

_PICTURES = {"PNG picture (*.png)": "png", "SVG drawing (*.svg)": "svg"}


def export_name(session: Session) -> str:
    """The problem that the selected result answers, which may no longer be the one on view."""
    assert session.result is not None
    return session.result.problem.name + " stale" * session.stale


def saved(path: Path, notes: Sequence[str], *, stale: bool) -> str:
    """`notes` say what the file leaves out."""
    remarks = " ".join([*notes, *["It is of the problem as it was when run."] * stale])
    return f"Saved {path}. {remarks}" if remarks else f"Saved {path}"


def save_picture(session: Session, picture: Figure, stem: str, *, stale: bool = False) -> None:
    title = f"Save the {picture.noun}"
    if chosen := files.ask_to_save(cast(QWidget, picture), title, stem, _PICTURES):
        with session.showing_errors():
            picture.save(chosen[0])
            session.announced.emit(saved(chosen[0], (), stale=stale))
