"""One entry of [simulations], read and checked. Its files are hashed, and nothing is run."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from core.base.errors import InputError, suggestion
from core.base.fields import Fields, known, list_at, table_at, typed
from core.base.names import check_name
from core.problem.fields import ABOUT, about_fields, formula_fields
from core.problem.problem import Input, Output, Simulation, Table
from core.problem.values import read_number
from core.problem.variable import check_row_names

TIMEOUT = 3600.0  # seconds, where the file gives none

_KEYS = ("command", "files", "templates", "timeout", "inputs", "outputs", "label")
_OWN_FILES = ("inputs.json", "stdout.txt", "stderr.txt")


def read_simulation(name: str, given: Any, folder: Path, tables: Mapping[str, Table]) -> Simulation:
    from core.blocks.simulations.sources import present_version

    if not isinstance(given, dict):
        raise InputError("A simulation needs a command, inputs and outputs.")
    if name in tables:
        raise InputError(f"The name '{name}' is already used in [tables].")
    known(given, _KEYS)
    key, inputs, outputs = f"simulations.{name}", [], []
    for own, fields in table_at(given, "inputs").items():
        with _at(place := f"{key}.inputs.{own}"):
            inputs.append(Input(**formula_fields(check_name(own), fields), key=place))
    for own, fields in table_at(given, "outputs").items():
        with _at(f"{key}.outputs.{own}"):
            outputs.append(_output(check_name(own), fields, tables))
    files, templates = (_paths(given, key, part) for part in ("files", "templates"))
    with _at(f"{key}.command"):
        command = _command(given.get("command"))
    with _at(f"{key}.timeout"):
        if (timeout := read_number(given.get("timeout", TIMEOUT), "s")) <= 0:
            raise InputError('This must be above 0, such as "10 min".')
    entry = Simulation(
        name=name,
        label=typed(given, "label", ""),
        section="simulations",
        inputs=tuple(inputs),
        outputs=tuple(outputs),
        command=command,
        files=tuple(path for path in files if path not in templates),
        templates=templates,
        timeout=timeout,
        folder=os.path.abspath(folder),
    )
    return replace(entry, version=present_version(entry))


@contextmanager
def _at(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(entry=key) from None


def _command(given: object) -> tuple[str, ...]:
    words = given if isinstance(given, list) else []
    if not words or not words[0] or any(type(word) not in (str, int, float) for word in words):
        raise InputError(
            'The command is a list of its words, such as ["ccx", "bracket"]. No shell reads it.'
        )
    if any("\0" in str(word) for word in words):
        raise InputError("A command cannot hold a null character.")
    return tuple(map(str, words))


def _paths(fields: Fields, key: str, part: str) -> tuple[str, ...]:
    with _at(f"{key}.{part}"):
        paths = tuple(dict.fromkeys(map(path_inside, list_at(fields, part))))
        if taken := next((path for path in paths if path.casefold() in _OWN_FILES), ""):
            raise InputError(f"Trunnion writes {taken} itself, for each run.")
        return paths


def path_inside(given: object) -> str:
    """A path that stays within a folder on every system, with forward slashes."""
    if not isinstance(given, str):
        raise InputError("A file's name is text in quotes.")
    path = PureWindowsPath(given.strip())
    leaves = path.anchor or any(not part.strip(". ") or ":" in part for part in path.parts)
    if leaves or not path.parts or "\0" in given:
        raise InputError(
            f"'{given}' is not within the run's folder. Name a file beside the design file, or "
            "in a folder below it."
        )
    return path.as_posix()


def _output(name: str, fields: Any, tables: Mapping[str, Table]) -> Output:
    if not isinstance(fields, dict):
        raise InputError('An output is written { unit = "kg" }, or {} for a plain number.')
    known(fields, (*ABOUT, "each", "file", "pattern"))
    each, pattern = typed(fields, "each", ""), typed(fields, "pattern", "")
    if each and each not in tables:
        raise InputError(f"There is no table '{each}'.{suggestion(each, tables)}")
    if each:
        check_row_names(each, tables[each].rows)
    try:
        groups = re.compile(pattern).groups
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"The pattern is no regular expression: {error}.") from None
    if pattern and groups != 1:
        raise InputError(
            r"The pattern needs one pair of brackets, round the number: MODE 1\s+(\S+)"
        )
    if pattern and "file" not in fields:
        raise InputError('Say in which file the pattern is looked for, or file = "stdout.txt".')
    return Output(
        **about_fields(name, fields),
        file=path_inside(fields.get("file", Output.file)),
        pattern=pattern,
        each=each,
        count=len(tables[each].rows) if each else 1,
        row_names=tables[each].rows if each else (),
    )
