"""The program and the files that decide a simulation's results, and hashes of their contents."""

import json
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from hashlib import file_digest, sha256
from pathlib import Path, PureWindowsPath

from core.base.errors import InputError
from core.base.folders import settings_folder
from core.base.processes import own_python
from core.problem.problem import Problem, Simulation

INPUTS, STDOUT, STDERR = "inputs.json", "stdout.txt", "stderr.txt"
OWN_FILES = (INPUTS, STDOUT, STDERR)

_PYTHONS = ("python", "python3")
_SETTLED_SECONDS = 3  # a file changed more lately may change again within one tick of its clock


@dataclass(frozen=True)
class Sources:
    """Where a simulation's files are. Finding them runs nothing, and raises nothing."""

    entry: Simulation
    copied: Mapping[str, Path]  # by their names in a run's folder, templates included
    outside: Mapping[str, Path]  # by the command's words: read where they are
    own_program: str  # its name among `copied`, if it comes with the design
    program: Path | None
    empty: tuple[str, ...]  # the full paths in the command that hold nothing yet

    def hashes(self) -> dict[str, str]:
        """By name. Nothing for a file that cannot be read."""
        folder = self.entry.folder
        own = {n: hash_of(p) if is_within(p, folder) else "" for n, p in self.copied.items()}
        return own | {word: hash_of(path) for word, path in self.outside.items()}


@dataclass(frozen=True)
class Snapshot:
    """The files as they were at one moment, so that a later edit reaches no run."""

    sources: Sources
    contents: Mapping[str, bytes]
    executable: frozenset[str]
    hashes: Mapping[str, str]

    def note_written(self) -> None:
        """A file that a good run filled is the program's own record, and none of its inputs."""
        for word in filter(_holds_data, self.sources.empty):
            with suppress(OSError):
                marker = _marker(self.sources.entry, word)
                marker.parent.mkdir(parents=True, exist_ok=True)
                marker.touch()

    def require_unchanged(self) -> None:
        """What is installed cannot be copied, so it is watched."""
        for word, path in self.sources.outside.items():
            if hash_of(path) != self.hashes[word]:
                raise InputError(
                    f"{path} changed during the runs, so they were stopped. A file that the "
                    "command names counts as part of the program, unless its name ends in .log.",
                    entry=f"simulations.{self.sources.entry.name}.command",
                )


def find_sources(entry: Simulation) -> Sources:
    folder, first = Path(entry.folder), entry.command[0]
    made = {name.casefold() for name in (*OWN_FILES, *(each.file for each in entry.outputs))}
    copied = {name: folder / name for name in entry.templates}
    for name in entry.files:
        if os.path.isdir(folder / name) and is_within(folder / name, folder):
            below = {path.relative_to(folder).as_posix(): path for path in _below(folder / name)}
            copied |= {own: path for own, path in below.items() if own.casefold() not in made}
        else:
            copied[name] = folder / name

    outside, own = {}, _beside(first, folder)
    program = None if own in copied else installed(first)
    if program:
        own, outside[first] = "", program
    elif own:
        program = copied[own] = folder / own
    empty = []
    for word in entry.command[1:]:
        for part in dict.fromkeys((word, word.partition("=")[2])):
            if part.casefold().endswith(".log"):
                continue
            if os.path.isabs(part):
                if not _holds_data(part):
                    empty.append(part)
                elif not os.path.exists(_marker(entry, part)):
                    outside[part] = Path(part)
            elif (name := _beside(part, folder)) and name.casefold() not in made:
                copied[name] = folder / name
    return Sources(entry, copied, outside, own, program, tuple(empty))


def _holds_data(path: str) -> bool:
    with suppress(OSError):
        return os.path.isfile(path) and os.path.getsize(path) > 0
    return False


def _marker(entry: Simulation, path: str) -> Path:
    return settings_folder() / "written" / hashed(entry.command, path)


def installed(word: str) -> Path | None:
    """The program of this name on the path, or at this full path."""
    if os.path.isabs(word):
        return Path(word) if os.path.isfile(word) else None
    if re.search(r"[/\\]", word):
        return None
    # By full names, since Windows would look in the current folder first.
    places = (os.path.join(each, word) for each in os.get_exec_path() if os.path.isabs(each))
    endings = ("", ".exe", ".com", ".bat", ".cmd") if sys.platform == "win32" else ("",)
    found = filter(None, (shutil.which(place + end) for place in places for end in endings))
    if word in _PYTHONS:  # Windows has one that only opens its shop
        return Path(next((each for each in found if "WindowsApps" not in each), own_python()))
    return next(map(Path, found), None)


def take_snapshot(entry: Simulation) -> Snapshot:
    """Raises InputError if a file is missing, or is a link that leaves the design's folder."""
    sources, contents = find_sources(entry), {}
    for name, path in sources.copied.items():
        try:
            if not is_within(path, entry.folder):
                raise InputError(f"'{name}' is a link that leaves the design's folder.")
            if not os.path.isfile(path):
                raise InputError(f"There is no file '{name}' in {entry.folder}.")
            try:
                contents[name] = path.read_bytes()
            except OSError as error:
                raise InputError(f"Cannot read '{name}': {error.strerror}.") from None
        except InputError as error:
            part = "templates" if name in entry.templates else "files"
            raise error.within(entry=f"simulations.{entry.name}.{part}") from None
    hashes = {name: sha256(data).hexdigest() for name, data in contents.items()}
    hashes |= {word: hash_of(path) for word, path in sources.outside.items()}
    executable = {name for name, path in sources.copied.items() if os.access(path, os.X_OK)}
    return Snapshot(sources, contents, frozenset({*executable, sources.own_program}), hashes)


def version(entry: Simulation, hashes: Mapping[str, str]) -> str:
    """A hash of the command and its files, wherever the design's folder is."""
    return hashed(entry.command, sorted(entry.templates), hashes)


def present_version(entry: Simulation) -> str:
    """The `version` of its files as they are now."""
    return version(entry, find_sources(entry).hashes())


def changed_on_disk(problem: Problem) -> list[str]:
    """The simulations whose program or files have changed since the problem was read."""
    return [each.name for each in problem.simulations if each.version != present_version(each)]


def hashed(*parts: object) -> str:
    """Unlike `digest`, it tells apart texts that differ only in their spaces."""
    return sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def is_within(path: Path, folder: str | Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def hash_of(path: Path) -> str:
    try:
        if not os.path.isfile(path):
            return ""
        seen = path.stat()
        recent = abs(time.time() - seen.st_mtime) < _SETTLED_SECONDS
        stamp = seen.st_ino, seen.st_size, seen.st_mtime_ns, seen.st_ctime_ns
        return (_hash.__wrapped__ if recent else _hash)(path, stamp)
    except OSError:
        return ""


@lru_cache(maxsize=4096)
def _hash(path: Path, stamp: tuple[int, ...]) -> str:
    with path.open("rb") as stream:
        return file_digest(stream, "sha256").hexdigest()


def _beside(word: str, folder: Path) -> str:
    """The name of the design's own file that a word of the command stands for; or nothing."""
    path = PureWindowsPath(word)
    if path.anchor or ".." in path.parts or not os.path.isfile(folder / path.as_posix()):
        return ""
    return path.as_posix()


def _below(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(f for f in folders if f != "__pycache__" and not f.startswith("."))
        names += [f for f in folders if os.path.islink(Path(parent, f))]  # refused, not skipped
        yield from (Path(parent, name) for name in sorted(names) if not name.startswith("."))
