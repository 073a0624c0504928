"""How many designs to evaluate at once, so that memory stays small and Stop is soon heard."""

from core.compile.landscape import Landscape

_MOST = 16_384
_NUMBERS = 2_000_000  # limits times designs
_WORK = 2e8  # operations; about a fifth of a second


def batch_size(landscape: Landscape) -> int:
    return affordable(landscape.work, len(landscape.equalities), _MOST)


def affordable(work: float, rows: int, most: int) -> int:
    """For designs that each take `work` operations and give `rows` numbers."""
    return max(1, int(min(most, _NUMBERS / max(1, rows), _WORK / max(1, work))))
