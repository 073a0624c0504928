"""Which of a structure's numbers are constant, and which follow an input of its block."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.base.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Inputs:
    """The number at `places[i]` is the block's input `sources[i]`, and the others are `constants`.

    So fifty groups of two thousand members are fifty inputs, with a derivative for each.
    """

    constants: Floats  # (size,), with 0 at the places
    places: Indices
    sources: Indices

    @cached_property
    def fingerprint(self) -> Hashable:
        return self.constants.tobytes(), self.places.tobytes(), self.sources.tobytes()

    def numbers(self, values: Floats) -> Floats:
        """(designs, inputs) to (designs, size)."""
        numbers = np.tile(self.constants, (len(values), 1))
        numbers[:, self.places] = values[:, self.sources]
        return numbers
