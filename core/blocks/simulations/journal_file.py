"""The file of finished runs: one line of JSON for each, only ever appended."""

import json
import math
import os
import threading
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path

from core.base.errors import InputError
from core.base.files import why_unwritten

_HEADING = b'{"trunnion": "journal of runs", "format": 1}'


@dataclass(frozen=True, eq=False)
class Record:
    simulation: str
    key: str  # of the command, its files, and the inputs' names and units
    session: str
    inputs: Mapping[str, float]
    ending: str
    finished: float  # seconds since 1970
    seconds: float
    timeout: float
    error: str
    outputs: Mapping[str, str]  # each output's `reading`, by its name
    numbers: Mapping[str, list[float]]  # by `reading`
    folder: str  # its name, in the journal's folder of runs


class Journal:
    """`records` has the runs by their key, oldest first. Several processes may share the file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        stem = path.stem.removesuffix(".runs") if path.suffix == ".jsonl" else path.name
        self.folder = path.with_name(f"{stem}.runs")
        self.records: dict[str, list[Record]] = {}
        self._lock, self._read, self._number = threading.Lock(), 0, 0
        self._seen: set[bytes] = set()

    def refresh(self) -> None:
        """Take in the lines that are new. Raises InputError if the file is no journal."""
        with self._lock:
            try:
                if not self.path.exists():
                    return
                if not self.path.is_file():
                    raise self._foreign()
                with self.path.open("rb") as stream:
                    start = stream.read(len(_HEADING) + 3).removeprefix(b"\xef\xbb\xbf")
                    if start and not start.startswith(_HEADING):
                        raise self._foreign()
                    stream.seek(self._read)
                    data = stream.read()
            except OSError as error:
                cause = f"Cannot read the journal: {error.strerror}."
                raise InputError(cause, file=str(self.path)) from error
            self._read += data.rfind(b"\n") + 1  # a last line may still be on its way
            for line in data.splitlines():
                if line not in self._seen and (record := _parsed(line)):
                    self._keep(line, record)

    def create(self) -> None:
        """So that a journal that cannot be written is found before a run is spent."""
        self.refresh()
        with self._lock:
            self._append(b"")

    def add(self, record: Record) -> None:
        line = json.dumps(asdict(record)).encode()
        with self._lock:
            self._keep(line, record)
            self._append(line + b"\n")

    def new_folder(self, simulation: str) -> Path:
        """An empty folder that no other run has had, in any process."""
        with self._lock:
            try:
                self.folder.mkdir(exist_ok=True)
                if not self._number:
                    names = [each.folder for own in self.records.values() for each in own]
                    ends = (name.rpartition("-")[2] for name in (*names, *os.listdir(self.folder)))
                    self._number = max((int(end) for end in ends if end.isdecimal()), default=0)
                for number in count(self._number + 1):
                    try:
                        (folder := self.folder / f"{simulation}-{number:04}").mkdir()
                    except FileExistsError:
                        continue
                    self._number = number
                    break
            except OSError as error:
                cause = f"Cannot make a run's folder. {why_unwritten(error)}"
                raise InputError(cause, file=str(self.folder)) from error
        return folder

    def _keep(self, line: bytes, record: Record) -> None:
        self._seen.add(line)
        self.records.setdefault(record.key, []).append(record)

    def _append(self, line: bytes) -> None:
        try:
            with self.path.open("a+b", buffering=0) as stream:
                if not (size := stream.seek(0, os.SEEK_END)):
                    line = _HEADING + b"\n" + line
                elif line:
                    stream.seek(size - 1)
                    line = line if stream.read(1) == b"\n" else b"\n" + line  # after a torn line
                while line:  # in one piece, unless the disk is filling
                    line = line[stream.write(line) :]
                os.fsync(stream.fileno())
        except OSError as error:
            cause = f"Cannot write the journal. {why_unwritten(error)}"
            raise InputError(cause, file=str(self.path)) from error

    def _foreign(self) -> InputError:
        cause = "This is no journal of runs, so it was left alone. Give the journal another name."
        return InputError(cause, file=str(self.path))


def _parsed(line: bytes) -> Record | None:
    """Nothing for a line that is torn or damaged: its run is then made again."""
    try:
        given = json.loads(line)
        record = Record(**{name: given[name] for name in Record.__dataclass_fields__})
        numbers = [record.finished, record.seconds, record.timeout, *record.inputs.values()]
        numbers += [number for own in record.numbers.values() for number in own]
        texts = record.key, record.session, record.ending, record.error, record.folder
        sound = all(map(math.isfinite, numbers))
        sound &= all(isinstance(text, str) for text in (*texts, *record.outputs.values()))
        inside = Path(record.folder).name == record.folder != ".."
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError):
        return None
    return record if sound and inside else None
