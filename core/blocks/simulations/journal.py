"""The finished runs."""

from typing import TYPE_CHECKING

import numpy as np

from core.base.arrays import Floats

if TYPE_CHECKING:
    from core.blocks.simulations.simulator import Simulator


def known_results(simulator: "Simulator", values: Floats) -> Floats:
    return np.full((len(values), simulator.outputs), np.nan)


def why_unknown(simulator: "Simulator", values: Floats) -> str:
    return f"{simulator.entry.name} has not been run for this design"
