"""Variables on a logarithmic scale, on which a structure's responses are nearly straight."""

import numpy as np

from core.base.arrays import Floats

_FLOOR = 1e-3  # of a range from 0: below this the scale turns linear


class Logarithms:
    """A range that holds negative values is shifted so far that its scale is almost linear."""

    def __init__(self, low: Floats, high: Floats) -> None:
        self._low, self._high = low, high
        self._shift = np.where(low < 0, high - 2 * low, np.where(low > 0, 0, _FLOOR * high))
        self.low, self.high = self.of(low), self.of(high)

    def of(self, values: Floats) -> Floats:
        return np.log(values + self._shift)

    def values(self, logs: Floats) -> Floats:
        """Exactly on a bound where within rounding of it."""
        values = np.clip(np.exp(logs) - self._shift, self._low, self._high)
        values = np.where(logs <= self.low + 1e-11, self._low, values)
        return np.where(logs >= self.high - 1e-11, self._high, values)
