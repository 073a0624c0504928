"""A simulation's files, checked once, from which each design's job is made."""

from collections.abc import Sequence
from pathlib import Path

from core.base.errors import InputError
from core.blocks.simulations.execution import Job, no_program, tidy
from core.blocks.simulations.slots import Slot, Slotted
from core.blocks.simulations.sources import INPUTS, Snapshot
from core.blocks.simulations.templates import Template, inputs_file
from core.problem.problem import Simulation


class Prepared:
    """Raises InputError for a template's unknown name, or a `local` program that is missing."""

    def __init__(self, snapshot: Snapshot, local: bool) -> None:
        self.snapshot, self._entry = snapshot, snapshot.sources.entry
        self._key = f"simulations.{self._entry.name}"
        if local and snapshot.sources.program is None:
            raise no_program(self._entry.command[0]).within(entry=f"{self._key}.command")
        self._templates = [Template(n, snapshot.contents[n]) for n in self._entry.templates]
        words = (word.encode(errors="surrogatepass") for word in self._entry.command[1:])
        self._arguments = [Template("the command", word) for word in words]
        self._check([each.name for each in self._entry.inputs], rows_known=False)

    def covers(self, entry: Simulation) -> bool:
        """Whether this entry runs the same command on the same files."""
        parts = ("command", "files", "templates", "folder")
        return all(getattr(entry, part) == getattr(self._entry, part) for part in parts)

    def check_rows(self, slots: Sequence[Slot]) -> None:
        self._check([name for slot in slots for name in (slot.name, slot.key)], rows_known=True)

    def job(self, simulator: Slotted, point: Sequence[float], keep: bool) -> Job:
        """Raises InputError if a number does not fit its field in a template."""
        entry, slots = simulator.entry, simulator.slots
        written = {each.name: each.filled(slots, point) for each in self._templates}
        words = (each.filled(slots, point) for each in self._arguments)
        return Job(
            command=(entry.command[0], *(word.decode(errors="surrogatepass") for word in words)),
            own_program=self.snapshot.sources.own_program,
            executable=self.snapshot.executable,
            written=written | {INPUTS: inputs_file(slots, point)},
            outputs=entry.outputs,
            timeout=entry.timeout,
            keep=keep,
        )

    def tidy(self, folder: Path) -> None:
        tidy(folder, {*self.snapshot.contents} - {*self._entry.templates})

    def _check(self, names: Sequence[str], rows_known: bool) -> None:
        try:
            for template in self._templates:
                template.check(names, rows_known)
        except InputError as error:
            raise error.within(entry=f"{self._key}.templates") from None
        try:
            for argument in self._arguments:
                argument.check(names, rows_known)
        except InputError as error:
            raise InputError(error.cause, entry=f"{self._key}.command") from None
