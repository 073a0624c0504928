"""Reading a run's outputs from its files, and making the pattern for a number in one."""

import json
import math
import os
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from core.base.errors import InputError, suggestion
from core.blocks.simulations.sources import hashed, is_within
from core.blocks.simulations.templates import wide_encoding
from core.problem.problem import Output

LARGEST = 256 * 2**20  # bytes of a file that outputs are read from

# Fortran writes D for E, and leaves the letter out before an exponent of three digits.
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+|[-+]\d{3}(?![\d.]))?"
_PARTS = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[EeDdQq]([-+]?\d+)|([-+]\d{3}))?")
_TOKEN = re.compile(rf"(?P<number>(?<![A-Za-z_]){NUMBER})|(?P<space>[ \t]+)|[A-Za-z_]\w*|.")


def reading(output: Output) -> str:
    """A hash of how an output is read. Numbers that were read in another way are not its own."""
    return hashed(output.file, output.pattern or [output.name], output.row_names)[:12]


def read_outputs(folder: Path, outputs: Sequence[Output]) -> dict[str, list[float]]:
    """By each output's `reading`. The InputError's cause continues "The run failed: "."""
    texts = {name: _text(folder, name) for name in dict.fromkeys(each.file for each in outputs)}
    objects = {
        name: _object(name, texts[name]) for name in {o.file for o in outputs if not o.pattern}
    }
    numbers = {}
    for output in outputs:
        if output.pattern:
            found = _matched(output, texts[output.file])
        else:
            found = _named(output, objects[output.file])
        if len(found) != output.count:
            wanted = f"'{output.each}' has {output.count} rows" if output.each else "it needs one"
            raise InputError(
                f"{output.file} gives {len(found)} numbers for {output.name}, and {wanted}"
            )
        numbers[reading(output)] = [_number(output, each) for each in found]
    return numbers


def decoded(data: bytes) -> str:
    """A program's file as patterns see it: any encoding, and every line ending in \\n."""
    if encoding := wide_encoding(data):
        text = data.decode(encoding, "replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _text(folder: Path, name: str) -> str:
    path = folder / name
    if not is_within(path, folder):
        raise InputError(f"{name} is a link that leaves the run's folder")
    if not os.path.isfile(path):
        raise InputError(f"the program wrote no {name}")
    try:
        if path.stat().st_size > LARGEST:
            raise InputError(f"{name} is over {LARGEST >> 20} MB, too large to read outputs from")
        return decoded(path.read_bytes())
    except OSError as error:
        raise InputError(f"{name} cannot be read ({error.strerror})") from None


def _object(name: str, text: str) -> dict[str, object]:
    try:
        found = json.loads(text)
    except (ValueError, RecursionError) as error:
        why = "it is binary" if "\0" in text else error if text.strip() else "it is empty"
        raise InputError(f"{name} is not JSON ({why})") from None
    if not isinstance(found, dict):
        raise InputError(f'{name} must name its numbers, as in {{"mass": 1.5}}')
    return found


def _named(output: Output, given: dict[str, object]) -> Sequence[object]:
    if output.name not in given:
        hint = suggestion(output.name, given)
        raise InputError(f"{output.file} has no '{output.name}'{'.' * bool(hint)}{hint}")
    found = given[output.name]
    if isinstance(found, dict) and output.each:
        if lacking := [row for row in output.row_names if row not in found]:
            raise InputError(f"{output.name} in {output.file} has no row '{lacking[0]}'")
        return [found[row] for row in output.row_names]
    return found if isinstance(found, list) else [found]


def _matched(output: Output, text: str) -> Sequence[object]:
    """The first match, or for a list every match. One match may also hold the whole list."""
    matches = re.finditer(output.pattern, text, re.MULTILINE)
    found = [match[1] or "" for match in islice(matches, None if output.each else 1)]
    if not found:
        binary = ", which is binary" if "\0" in text else ""
        raise InputError(f"the pattern of {output.name} finds nothing in {output.file}{binary}")
    if len(found) == 1 < output.count:
        return re.findall(r"[^\s,;]+", found[0])
    return found


def _number(output: Output, given: object) -> float:
    number = math.nan
    if isinstance(given, str):
        if parts := _PARTS.fullmatch(given.strip().rstrip(",;").replace("−", "-")):
            number = float(f"{parts[1]}e{parts[2] or parts[3] or 0}")
    elif isinstance(given, int | float) and not isinstance(given, bool):
        number = float(str(given))  # an integer too large for a float becomes infinite
    if not math.isfinite(number):
        shown = json.dumps(given, ensure_ascii=False)[:40]
        raise InputError(f"{output.name} in {output.file} is {shown}, which is no finite number")
    return number


def pattern_for(text: str, start: int, end: int) -> str:
    """A pattern whose first match in `text` is the number at `start`:`end`.

    It leans on the words and whole numbers before the number, and on no other value or width,
    since those change from run to run. Raises InputError if there is no number there.
    """
    start, end = (len(text[:place].replace("\r\n", "\n")) for place in (start, end))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    line = text.rfind("\n", 0, start) + 1
    tokens = _TOKEN.finditer(text, line, max(end, start) + 40)
    clicked = next((t for t in tokens if t["number"] and t.end() > start), None)
    if clicked is not None and clicked.start() < max(end, start + 1):
        span = clicked.span()
    elif re.fullmatch(NUMBER, text[start:end]):  # straight after a letter
        span = start, end
    else:
        raise InputError("There is no number there.")
    for pattern in _candidates(text, line, span[0]):
        if (found := re.search(pattern, text, re.MULTILINE)) and found.span(1) == span:
            return pattern
    raise InputError("No pattern was found for that number. Write one by hand.")


def _candidates(text: str, line: int, start: int) -> Iterator[str]:
    """From the pattern that is likeliest to hold in other runs, to the least."""
    before = text[line:start]
    labelled = re.search(r"[^\W\d_]", re.sub(NUMBER, "", before))
    # To the next gap where that is the whole number, so that NaN or ***** is a failure.
    whole = re.compile(rf"{NUMBER}(?!\S)").match(text, start)
    taken = r"(\S+)" if whole and (not before or before[-1] in " \t=:") else f"({NUMBER})"
    own, loose = (_general(before, labels) + taken for labels in (True, False))
    # Whole numbers before a fraction name a row of a table, such as a node's or a mode's.
    numbered = own != loose and not re.compile(r"[-+]?\d+(?![\d.])").match(text, start)
    if numbered and not labelled and len(re.findall(own, text, re.MULTILINE)) == 1:
        yield own
    if labelled:
        # The last line of an iteration's log, however many lines another run takes.
        counted = re.search(r"(?i)\b(iter|step|inc|cycle|time)", before) or own == loose
        alike = [match.start() for match in re.finditer(loose, text, re.MULTILINE)]
        if counted and len(alike) > 1 and alike[-1] == line:
            yield rf"\A(?s:.*){loose}"
        yield loose if alike == [line] else own
    above = text[:line].split("\n")[:-1]
    headings = (
        (distance, _general(words.rstrip(), False))
        for distance, words in enumerate(reversed(above))
        if re.search(r"[^\W\d_]", re.sub(NUMBER, "", words))
    )
    nearest = list(islice(headings, 8))
    for distance, heading in nearest:
        if labelled or numbered:
            yield rf"{heading}(?s:.*?){own}"
        yield rf"{heading}.*\n(?:.*\n){{{distance}}}{loose}"
    for distance, heading in nearest[:1]:
        count = len(re.findall(heading, text[:line], re.MULTILINE))
        yield rf"\A(?>(?s:.*?){heading}){{{count}}}.*\n(?:.*\n){{{distance}}}{loose}"
    yield rf"\A(?:.*\n){{{len(above)}}}{loose}"


def _general(words: str, labels: bool) -> str:
    """The start of a line as a pattern. With `labels`, a whole number stays, as in "MODE 1"."""
    parts, gap = ["^"], r"[ \t]*"
    for token in _TOKEN.finditer(words):
        if token["space"]:
            parts.append(gap if len(parts) == 1 or parts[-1] in ("=", ":") else r"[ \t]+")
        elif not token["number"]:
            parts.append(re.escape(token[0]))
        else:
            left, right = f" {words}"[token.start()], words[token.end() : token.end() + 1]
            apart = left.isspace() and right.isspace()
            named = labels and token[0].isdigit() and not {"=", ":"} & {*parts[-2:]}
            named &= right != ","
            parts.append(token[0] if named else r"\S+" if apart else NUMBER)
            labels &= named or any(part.isalpha() for part in parts)
    if parts[1:2] != [gap]:
        parts.insert(1, gap)
    return "".join(parts) + (gap if parts[-1] in ("=", ":") else "")
