"""A sheet's simulations at its current values."""

from typing import TYPE_CHECKING

import numpy as np

from core.base.arrays import Floats
from core.designfile.review import Review

if TYPE_CHECKING:
    from core.blocks.simulations.simulator import Simulator


def current_inputs(reviewed: Review, name: str) -> tuple["Simulator", Floats]:
    """What the program would be given. Within a session, any that feeds it is run for that."""
    placed = reviewed.model.simulations[name]
    values = {v.name: v.number(v.current) for v in reviewed.problem.variables}
    point = np.array([[values[own] for own in reviewed.model.inputs]], dtype=float)
    return placed.simulator, placed.given(point)[0]


def is_unrun(reviewed: Review, name: str) -> bool:
    """Whether it is yet to be run at these values. One that failed has been run."""
    from core.blocks.simulations.journal import known_runs

    simulator, given = current_inputs(reviewed, name)
    if not np.isfinite(given).all():
        return False  # that is the fault of its inputs, or of the simulation that feeds them
    return not (known_runs(simulator)[0] == given).all(axis=1).any()
