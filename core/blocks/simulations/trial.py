"""One run, to see what the program writes."""

from collections.abc import Callable

from core.base.arrays import Floats
from core.blocks.simulations.consent import Request, refusal
from core.blocks.simulations.run import Run
from core.blocks.simulations.session import current
from core.blocks.simulations.simulator import Simulator


def try_run(simulator: Simulator, given: Floats, stop: Callable[[], bool] = lambda: False) -> Run:
    """Run the design with these (slots,), even if it was run before, and keep all its files.

    It needs a `Session`, and no outputs. A failure or a stop is the state of the run.
    """
    if (session := current()) is None:
        raise refusal(Request([simulator.entry]))
    return session.trial(simulator, given, stop)
