"""A simulation's files and templates, which are kept beside the design file."""

import filecmp
import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from core.base.errors import InputError
from core.base.files import why_unwritten
from core.base.names import is_name
from core.designfile.sheet.rows import entries
from core.designfile.sheet.sheet import Sheet
from core.designfile.sheet.simulation_edits import command_line
from core.designfile.sheet.structure_formulas import SIMULATIONS, table_in
from core.designfile.simulation_entries import path_inside
from core.problem.problem import Problem

FILES, TEMPLATES = "files", "templates"

_FIELD = re.compile(rb"\{\{\s*([\w\x80-\xff]+)[^{}\n]*\}\}")
_MOST_BYTES = 20_000_000  # of a template, that are searched for names


def files_of(sheet: Sheet, name: str) -> dict[str, str]:
    """Each path as written, and whether it is among `FILES` or `TEMPLATES`."""
    entry = table_in(sheet.content, SIMULATIONS, name)
    lists = ((part, entry.get(part)) for part in (FILES, TEMPLATES))
    return {str(path): part for part, paths in lists if isinstance(paths, list) for path in paths}


def path_of(sheet: Sheet, file: str) -> Path:
    return Path(sheet.file).parent / file.replace("\\", "/")


def with_file(sheet: Sheet, name: str, picked: Path, part: str) -> tuple[Sheet, str]:
    """With a file or a template, and what to say of it. One from elsewhere is copied."""
    folder, picked = Path(sheet.file).parent.resolve(), picked.parent.resolve() / picked.name
    note = ""
    if picked.is_relative_to(folder):
        file = picked.relative_to(folder).as_posix()
    else:
        _copy([(picked, folder / (file := picked.name))])
        note = f"{file} was copied beside the design file. Runs use that copy."
    return _with_files(sheet, name, files_of(sheet, name) | {file: part}), note


def without_files(sheet: Sheet, name: str, gone: Iterable[str]) -> Sheet:
    """They stay on the disk."""
    own, gone = files_of(sheet, name), set(gone)
    return _with_files(sheet, name, {file: own[file] for file in own if file not in gone})


def wanted_inputs(sheet: Sheet, name: str) -> list[str]:
    """The {{names}} in the command and the templates that are no inputs yet."""
    texts = [command_line(sheet, name).encode(errors="replace")]
    for file, part in files_of(sheet, name).items():
        if part == TEMPLATES and os.path.isfile(path := path_of(sheet, file)):
            with suppress(OSError), path.open("rb") as stream:
                texts.append(stream.read(_MOST_BYTES))
    found = [own.decode(errors="replace") for text in texts for own in _FIELD.findall(text)]
    inputs = table_in(sheet.content, SIMULATIONS, name, "inputs")
    return [own for own in dict.fromkeys(found) if own not in inputs and is_name(own)]


def copy_files(sheet: Sheet, design_file: Path) -> list[str]:
    """For a sheet that is being saved in another folder. Returns the files that were copied."""
    if not sheet.file or SIMULATIONS not in sheet.content:
        return []
    from core.blocks.simulations.sources import find_sources

    folder = design_file.parent.resolve()
    named = {file for name in entries(sheet, SIMULATIONS) for file in files_of(sheet, name)}
    for entry in sheet.reviewed.problem.simulations:
        with suppress(InputError):
            named.update(find_sources(entry).copied)  # with a script that only the command names
    pairs = []
    for file in sorted(named):
        with suppress(InputError):  # the sheet shows that mistake, as it does a missing file
            if os.path.exists(path := path_of(sheet, inside := path_inside(file))):
                pairs.append((path, folder / inside))
    return [copy.relative_to(folder).as_posix() for copy in _copy(pairs)]


def take_journal(old: Problem, new: Problem) -> None:
    """Finished runs go along with a sheet that is saved under another name."""
    from core.blocks.simulations.journal import journal_path, recall

    if old.simulations and new.simulations:
        with suppress(InputError):  # one that is already there stays, and only runs are lost
            if os.path.isfile(journal := journal_path(old)):
                _copy([(journal, journal_path(new))])
        recall(new)


def _copy(pairs: list[tuple[Path, Path]]) -> list[Path]:
    """Over no other file. Its name must stay, since the program knows it by that."""
    files = [
        (inner, copy / inner.relative_to(path))
        for path, copy in pairs
        for inner in (sorted(path.rglob("*")) if path.is_dir() else [path])
        if not inner.is_dir()
    ]
    copy = Path()
    try:
        for path, copy in files:
            if os.path.lexists(copy) and not filecmp.cmp(path, copy, shallow=False):
                raise InputError(
                    f"A simulation's files are kept beside the design file, and another "
                    f"{copy.name} is already there. Rename one, or choose another folder.",
                    file=str(copy),
                )
        new = [(path, copy) for path, copy in files if not os.path.lexists(copy)]
        for path, copy in new:
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)
    except OSError as error:
        raise InputError(why_unwritten(error), file=str(copy)) from None
    return [copy for _, copy in new]


def _with_files(sheet: Sheet, name: str, files: dict[str, str]) -> Sheet:
    for part in (FILES, TEMPLATES):
        paths = [file for file, kind in files.items() if kind == part] or None
        if paths != table_in(sheet.content, SIMULATIONS, name).get(part):
            sheet = sheet.with_value((SIMULATIONS, name, part), paths)
    return sheet
