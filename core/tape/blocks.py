"""The seam for mathematics that cannot be written out as operations: a solve, a program."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.tape.intervals import ALL, Range

# In operations for one design, about a millisecond. A dearer block is never run to fold a constant.
DEAR = 1e6


class Stopped(Exception):
    """Raised by a block that gives up because `Context.stop` asked it to."""


@dataclass(frozen=True)
class Context:
    """What the work in hand offers its blocks. `cache` lasts as long as that work does."""

    stop: Callable[[], bool] = lambda: False
    progress: Callable[[str], None] = lambda _: None
    cache: dict[Hashable, Any] = field(default_factory=dict)
    workers: int = 1


_context: ContextVar[Context | None] = ContextVar("context", default=None)


@contextmanager
def within(context: Context) -> Iterator[None]:
    """Give this context to every block that this thread evaluates meanwhile."""
    token = _context.set(context)
    try:
        yield
    finally:
        _context.reset(token)


class Block(ABC):
    """A function from some numbers to `outputs` numbers, for many designs at once.

    `cost` is roughly how many operations one design takes. Blocks with one `fingerprint` give the
    same results. `title` names it in a sentence, and `smooth` denies that it has kinks or jumps.
    With `sizing`, its results fall roughly as powers of its inputs, as a structure's do.
    """

    outputs: int = 1
    cost: float = 100.0
    title: str = "a block"
    smooth: bool = True
    sizing: bool = False
    settled: bool = True  # whether the same inputs give the same results whenever it is asked
    order: int = 0  # how many times another block was differentiated to make this one

    @property
    @abstractmethod
    def fingerprint(self) -> Hashable: ...

    @abstractmethod
    def evaluate(self, values: Floats, context: Context) -> Floats:
        """(designs, inputs), all finite, to (designs, outputs). NaN is undefined."""

    def jacobian(self, values: Floats, results: Floats, context: Context) -> Floats:
        """(designs, outputs, inputs). `results` are those of `evaluate`. Here, by differences."""
        count, width = values.shape
        steps = np.where(values, 1e-6 * np.abs(values), 1e-9)[:, :, None] * np.eye(width)
        ahead, behind = (
            self.evaluate((values[:, None] + way * steps).reshape(-1, width), context)
            for way in (1, -1)
        )
        change = (ahead - behind).reshape(count, width, self.outputs)
        return np.asarray(change / (2 * steps.sum(axis=2, keepdims=True))).transpose(0, 2, 1)

    @property
    def has_jacobian(self) -> bool:
        return type(self).jacobian is not Block.jacobian

    def bounds(self, output: int, inputs: Sequence[Range]) -> Range:
        """What an output stays within while the inputs stay within theirs."""
        return ALL


class Jacobian(Block):
    """A block's derivatives by the inputs at `places`, from its inputs and then its outputs."""

    def __init__(self, block: Block, inputs: int, places: tuple[int, ...]) -> None:
        self._block, self._inputs, self._places = block, inputs, places
        self.outputs, self.title = block.outputs * len(places), block.title
        self.order, self.settled = block.order + 1, block.settled
        self.cost = block.cost * (1 if block.has_jacobian else 2 * inputs)

    @property
    def fingerprint(self) -> Hashable:
        return "jacobian", self._block.fingerprint, self._places

    def evaluate(self, values: Floats, context: Context) -> Floats:
        inputs, results = np.split(values, [self._inputs], axis=1)
        slopes = self._block.jacobian(inputs, results, context)
        return slopes[:, :, self._places].reshape(len(values), -1)


class Call:
    """A block as generated code calls it. Values and slopes at one design share one evaluation."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.entry = ""  # the key of the entry that makes the call, to name it in a sentence
        self._last: tuple[bytes, Floats] = b"?", np.empty(0)
        self._last_jacobian = self._last

    def __call__(self, *args: Any) -> Floats:
        """Arguments of any shapes that broadcast, to (outputs, that shape)."""
        arrays = np.broadcast_arrays(*args)
        shape = arrays[0].shape if args else ()
        values = np.array(arrays, dtype=float).reshape(len(args), int(np.prod(shape))).T
        return self.results(values).T.reshape(self.block.outputs, *shape)

    def results(self, values: Floats) -> Floats:
        """(designs, inputs) to (designs, outputs)."""
        key, results = self._last
        wanted = values.tobytes()
        if key != wanted or len(results) != len(values) or not self.block.settled:
            results = np.full((len(values), self.block.outputs), np.nan)
            if (defined := np.isfinite(values).all(axis=1)).any():
                results[defined] = self.block.evaluate(values[defined], _context.get() or Context())
            self._last = wanted, results
        return results

    def jacobian(self, inputs: Floats) -> Floats:
        """(outputs, inputs), at one design."""
        key, slopes = self._last_jacobian
        if key != (wanted := inputs.tobytes()) or not self.block.settled:
            results = self.results(values := inputs[None, :])
            if np.isfinite(results).any():
                slopes = self.block.jacobian(values, results, _context.get() or Context())[0]
            else:
                slopes = np.full((self.block.outputs, len(inputs)), np.nan)
            self._last_jacobian = wanted, slopes
        return slopes
