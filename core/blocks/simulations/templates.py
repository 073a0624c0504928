"""What a program is given: inputs.json, and each {{name}} in templates and arguments."""

import json
import re
from collections.abc import Collection, Sequence

from core.base.errors import InputError, suggestion
from core.blocks.simulations.slots import Slot

# Other doubled braces, such as those of {{1, 2}, {3, 4}}, are the file's own.
_PLACE = re.compile(
    r"\{\{[ \t]*((?:[^\W\d]|[\x80-\xff])[\w.\x80-\xff-]*)[ \t]*(?::([^{}\r\n]*))?\}\}"
)
_FORMAT = re.compile(r"[<>]?[-+ ]?#?0?(\d{0,2})(?:(?:\.\d{1,2})?[eEfFgG]|d)?")


def wide_encoding(data: bytes) -> str:
    """The encoding of text that has two or four bytes to a character; or nothing."""
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        start = data[:16].decode(encoding, "replace")
        plain = b"\0" in data[:4] and all("\0" < sign <= "\xff" for sign in start)
        if start.startswith("\ufeff") or plain:
            return encoding
    return ""


def by_name(slots: Sequence[Slot], values: Sequence[float]) -> dict[str, float | list[float]]:
    """Each input's number or list, as inputs.json has them."""
    numbers: dict[str, float | list[float]] = {}
    for slot, value in zip(slots, values, strict=True):
        number = int(value) if slot.whole and value == int(value) else value
        if not slot.row:
            numbers[slot.name] = number
        elif isinstance(rows := numbers.setdefault(slot.name, []), list):
            rows.append(number)
    return numbers


def inputs_file(slots: Sequence[Slot], values: Sequence[float]) -> bytes:
    return f"{json.dumps(by_name(slots, values), indent=1)}\n".encode()


class Template:
    """A file whose bytes stay as they are, but for its places."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self._encoding = name, wide_encoding(data) or "latin-1"
        try:
            self._text = data.decode(self._encoding, "surrogatepass")
        except UnicodeDecodeError:
            self._encoding, self._text = "latin-1", data.decode("latin-1")

    def check(self, names: Collection[str], rows_known: bool = True) -> None:
        """Raises InputError for a place that names no input, or has no usable format."""
        for place in _PLACE.finditer(self._text):
            name, form = self._read(place)
            if (name if rows_known else name.partition(".")[0]) not in names:
                cause = f"{{{{{name}}}}} is not among the inputs.{suggestion(name, names)}"
            elif not _FORMAT.fullmatch(form):
                cause = f"'{form}' is no format. Write one such as {{{{{name}:10.3f}}}}."
            else:
                continue
            line = self._text.count("\n", 0, place.start()) + 1
            raise InputError(cause, file=self.name, line=line)

    def filled(self, slots: Sequence[Slot], values: Sequence[float]) -> bytes:
        """Raises InputError if a number does not fit its field."""
        numbers = by_name(slots, values)
        for name, own in list(numbers.items()):
            if isinstance(own, list):
                numbers |= zip((s.key for s in slots if s.name == name), own, strict=True)

        def fill(place: re.Match[str]) -> str:
            name, form = self._read(place)
            own = numbers[name]
            each = own if isinstance(own, list) else [own]
            return ", ".join(self._written(name, number, form) for number in each)

        return _PLACE.sub(fill, self._text).encode(self._encoding, "surrogatepass")

    def _read(self, place: re.Match[str]) -> tuple[str, str]:
        name = place[1]
        if self._encoding == "latin-1" and not name.isascii():
            try:
                name = name.encode("latin-1").decode()
            except UnicodeDecodeError:
                name = place[1]
        return name, (place[2] or "").rstrip()

    def _written(self, name: str, number: float, form: str) -> str:
        if form.endswith("d"):
            if number != int(number):
                raise InputError(f"{name} = {number} is no whole number, as {self.name} needs")
            number = int(number)
        text, parts = format(number, form), _FORMAT.fullmatch(form)
        if parts and parts[1] and len(text) > int(parts[1]):  # it would shift the next field
            raise InputError(f"{name} = {text} is too wide for its field in {self.name}")
        return text
