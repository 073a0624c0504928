"""A model of a program's finished runs, as a block that stands in for the program."""

from collections.abc import Hashable
from hashlib import sha256

import numpy as np

from core.base.arrays import Floats
from core.base.errors import InputError
from core.blocks.simulations import journal
from core.blocks.simulations.simulator import Simulator
from core.blocks.simulations.surrogate_fit import Fit
from core.tape.blocks import Block, Context

_STEP = 1e-5  # of the runs' span, for slopes
_CHUNK = 512  # designs at a time


class Surrogate(Block):
    """Smooth, and best about the inputs `near`. Its results are estimates.

    `runs` is how many runs it rests on. `error` has, for each output, the root mean square by
    which it misses the nearest runs when each is left out, as a share of the output's size there.
    """

    def __init__(self, name: str, given: Floats, results: Floats, near: Floats) -> None:
        self._fit = fit = Fit(given, results, near)
        self.outputs, self.title = results.shape[1], f"the model of the simulation {name}"
        self.runs = len(fit.used)
        self.cost = 10.0 * self.runs * (given.shape[1] + self.outputs)
        nearest = 2 * given.shape[1] + 2
        sizes = np.sqrt((results[fit.used[:nearest]] ** 2).mean(axis=0))
        misses = np.sqrt((np.minimum(fit.misses[:nearest], 1e150) ** 2).mean(axis=0))
        self.error: Floats = np.divide(misses, sizes, out=np.zeros(self.outputs), where=sizes > 0)
        spans = np.ptp(given, axis=0)
        self._spans = np.where(spans > 0, spans, 1.0)
        self._digest = sha256(given.tobytes() + results.tobytes() + near.tobytes()).digest()

    @property
    def fingerprint(self) -> Hashable:
        return "surrogate", self._digest

    def evaluate(self, values: Floats, context: Context) -> Floats:
        starts = range(0, max(1, len(values)), _CHUNK)
        return np.concatenate([self._fit(values[start : start + _CHUNK]) for start in starts])

    def jacobian(self, values: Floats, results: Floats, context: Context) -> Floats:
        count, width = values.shape
        steps = _STEP * np.clip(np.abs(values), 1e-2 * self._spans, self._spans)[:, :, None]
        moves = steps * np.eye(width)
        ahead, behind = (
            self.evaluate((values[:, None] + way * moves).reshape(count * width, width), context)
            for way in (1, -1)
        )
        change = (ahead - behind).reshape(count, width, self.outputs)
        return np.asarray(change / (2 * steps)).transpose(0, 2, 1)


def finished_runs(simulator: Simulator) -> tuple[Floats, Floats]:
    """The inputs and results of the known runs that did not fail."""
    given, results = journal.known_runs(simulator)
    finished = np.isfinite(results).all(axis=1)
    return given[finished], results[finished]


def fit_surrogate(simulator: Simulator, near: Floats | None = None) -> Surrogate:
    """A model of the known runs, best about the inputs `near`, or else about the latest run.

    Raises InputError if the runs are too few both to fit it and to tell its error.
    """
    given, results = finished_runs(simulator)
    name, needed = simulator.entry.name, 3
    if len(given):
        if near is None or not np.isfinite(near).all():
            near = given[-1]
        model = Surrogate(name, given, results, np.asarray(near, dtype=float).ravel())
        if len(given) >= needed and (model.error < 1e100).all():
            return model
        needed = max(needed, int((np.ptp(given, axis=0) > 0).sum()) + 2, len(given) + 1)
    raise InputError(
        f"An estimate needs at least {needed} finished runs of {name}, and it has {len(given)}. "
        "Solve first, or allow more runs.",
        entry=f"simulations.{name}",
    )
