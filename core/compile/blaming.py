"""Where in a design file a mistake stands."""

from collections.abc import Iterator
from contextlib import contextmanager

from core.base.errors import InputError
from core.problem.problem import BlockEntry, Formula, Problem, entry_key


@contextmanager
def blame(problem: Problem, entry: Formula | BlockEntry) -> Iterator[None]:
    """Give an error raised inside the place of this entry."""
    try:
        try:
            yield
        except RecursionError:  # a function that is computed as others nests deeper than it reads
            raise InputError("This is nested too deep. Split it into named formulas.") from None
    except InputError as error:
        text = entry.text if isinstance(entry, Formula) else ""
        raise error.within(file=problem.file, entry=entry_key(entry), text=text) from None
