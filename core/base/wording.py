"""Numbers and lists as a sentence gives them."""

import re
import shlex
from collections.abc import Sequence

_NAMED_AT_MOST = 6


def figure(value: float | str | None, unit: str = "", digits: int = 6) -> str:
    """A value shortened for reading, with its unit."""
    if value is None:
        return "undefined"
    if isinstance(value, str):
        return value
    whole = 10**digits <= abs(value) < 1e9
    text = f"{value:.0f}" if whole else f"{value + 0.0:.{digits}g}"
    if unit == "$":
        return f"-${text[1:]}" if value < 0 else f"${text}"
    return f"{text}{unit}" if unit in ("", "°") else f"{text} {unit}"


def percent(share: float) -> str:
    return f"{100 * share:.0f}%" if abs(share) >= 0.995 else f"{100 * share:.3g}%"


def listing(items: Sequence[str]) -> str:
    """Items joined as in a sentence; a long list is cut short."""
    if len(items) > _NAMED_AT_MOST:
        items = [*items[: _NAMED_AT_MOST - 1], f"{len(items) - _NAMED_AT_MOST + 1} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(word: str) -> str:
    """As one word of a command line."""
    if re.fullmatch(r"[\w.,:=+/-]+", word):
        return word
    # Double quotes suit every shell, but leave these characters their meaning.
    return shlex.quote(word) if re.search(r'["$`!]|\\(\\|$)', word) else f'"{word}"'


def rough_time(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.{int(seconds < 10)}f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
