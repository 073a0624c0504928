"""The arguments that the functions for scripts share."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from core.base.errors import InputError
from core.problem.problem import Problem
from core.problem.values import Given
from core.search.settings import Settings

Source = Problem | str | os.PathLike[str]
Values = Mapping[str, Given]
Names = str | Sequence[str]
Progress = Callable[[float | None, str], object]  # the share done, if known, and a few words
Stop = Callable[[], bool]


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Name this option in any mistake found within."""
    try:
        yield
    except InputError as error:
        error.entry = flag(name) if error.entry in ("", name) else f"{flag(name)} {error.entry}"
        raise


def given(**keywords: object) -> dict[str, Any]:
    return {name: value for name, value in keywords.items() if value is not None}


def listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def read_seed(seed: object) -> int:
    with blaming("seed"):
        return Settings(**given(seed=seed)).seed


def whole(count: object, name: str) -> int:
    from core.problem.values import read_number

    with blaming(name):
        if not (number := read_number(count)).is_integer():
            raise InputError(f"{count} is not a whole number.")
    return int(number)


def asking(stop: Stop | None, progress: Progress | None = None, words: str = "") -> Stop:
    """`stop` for work that cannot tell how far it has come: each question is also a report."""

    def asked() -> bool:
        if progress:
            progress(None, words)
        return bool(stop and stop())

    return asked


def inputs_of(problem: Problem, *, journal: bool = True) -> list[str]:
    """The design file, the files of its tables and simulations, and its default journal."""
    folder = os.path.dirname(problem.file)
    tables = [table.file.replace("\\", "/") for table in problem.tables if table.file]
    inputs = [problem.file, *(os.path.join(folder, file) for file in tables)]
    for entry in problem.simulations:
        inputs += [os.path.join(entry.folder, file) for file in (*entry.files, *entry.templates)]
    if journal and problem.simulations:
        from core.blocks.simulations.journal import journal_path

        inputs.append(os.fspath(journal_path(problem)))
    return inputs


def refuse_overwriting(*inputs: str, **outputs: str | os.PathLike[str] | None) -> None:
    """Refuse an output, given by its option's name, that would replace an input or another."""
    taken = {_identity(source): "the input" for source in inputs if source}
    for name, path in outputs.items():
        if path:
            owner = taken.setdefault(_identity(os.fspath(path)), flag(name))
            if owner != flag(name):
                cause = f"This would overwrite {owner}. Use another name."
                raise InputError(cause, file=os.fspath(path), entry=flag(name))


def _identity(path: str) -> object:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return os.path.normcase(os.path.abspath(path))
    return (found.st_dev, found.st_ino) if found.st_ino else os.path.realpath(path)
