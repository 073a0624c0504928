"""The user's consent to run a design's programs. It is kept apart from any design file."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from core.base.errors import InputError
from core.base.files import why_unwritten, write_atomically
from core.base.folders import settings_folder
from core.base.wording import quoted
from core.blocks.simulations.sources import Snapshot, Sources, find_sources, hashed, version
from core.problem.problem import Simulation


class Request:
    """What would be run, as the files are now; or as they were in `snapshots`, one for each.

    `digest` changes with a command, the contents of a file, or the design's folder.
    """

    def __init__(
        self, simulations: Iterable[Simulation], snapshots: Sequence[Snapshot] = ()
    ) -> None:
        found = [each.sources for each in snapshots] or list(map(find_sources, simulations))
        hashes: list[Mapping[str, str]] = [each.hashes for each in snapshots]
        hashes = hashes or [each.hashes() for each in found]
        self.commands = tuple(each.entry.command for each in found)
        self.files = tuple(dict.fromkeys(path for each in found for path in _files(each)))
        self.text = "\n\n".join("\n".join(map(_visible, _lines(each))) for each in found)
        self.digest = hashed(
            sorted(
                (os.path.realpath(each.entry.folder), version(each.entry, own))
                for each, own in zip(found, hashes, strict=True)
            )
        )


def is_granted(request: Request) -> bool:
    return os.path.isfile(_record(request))


def grant(request: Request) -> None:
    """Raises InputError if it cannot be kept."""
    path = _record(request)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"Cannot keep your consent. {why_unwritten(error)}"
        raise InputError(cause, file=str(path.parent)) from error
    write_atomically(path, f"{request.text}\n".encode())


def revoke(request: Request) -> None:
    _record(request).unlink(missing_ok=True)


def refusal(request: Request) -> InputError:
    return InputError(
        f"This design runs an outside program, which needs your consent.\n\n{request.text}\n\n"
        "It can do whatever you can on this computer. If you trust it, add --allow-run, or "
        "allow_run=True in Python."
    )


def _record(request: Request) -> Path:
    return settings_folder() / "consent" / f"{request.digest}.txt"


def _files(sources: Sources) -> list[Path]:
    named = (path for path in sources.outside.values() if path != sources.program)
    return [*sources.copied.values(), *named]


def _lines(sources: Sources) -> Iterator[str]:
    entry = sources.entry
    yield f"Simulation: {entry.name}"
    yield f"Command: {' '.join(map(quoted, entry.command))}"
    yield f"Program: {sources.program or 'not found on this computer'}"
    templates = {sources.copied[name] for name in entry.templates}
    for path in _files(sources):
        kind = "Template" if path in templates else "File"
        yield f"{kind}: {path}{'' if os.path.isfile(path) else ' (missing)'}"


def _visible(line: str) -> str:
    """A control character could hide a part of the command."""
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in line)
