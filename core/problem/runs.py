"""How many runs of outside programs a piece of work took."""

from typing import NamedTuple


class Counts(NamedTuple):
    runs: int = 0  # new runs that finished, failures included
    reused: int = 0  # distinct earlier runs whose results were used
    failed: int = 0  # new runs that failed
