"""The coordinates in which steps are measured: about 0 to 1 across each variable's range."""

from collections.abc import Callable, Sequence

import numpy as np

from core.base.arrays import Flags, Floats
from core.compile.encoding import Encoding
from core.compile.working_range import around
from core.problem.variable import Variable

Rows = Callable[[Floats], Floats]  # (designs, coordinates) to (rows, designs)

_RATIO = 100  # a positive range is logarithmic over this ratio, and plain below
_FIGURES = 10  # fewer than a program is given, so that a design can be found again from its run
_INSIDE = 1e-8  # how far inside a limit a mended design is put, for rounding's sake


def shortened(values: Floats) -> Floats:
    short = [float(f"{number:.{_FIGURES}g}") for number in values.ravel().tolist()]
    return np.array(short).reshape(values.shape)


class Space:
    """An open range goes on beyond 0 to 1, in ever longer strides, to `lower` and `upper`."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.encoding = whole = Encoding(variables)
        self.width, self.discrete, self.ordered = len(variables), whole.discrete, whole.ordered
        usual = Encoding([around(v, v.value or None) for v in variables])
        self._logarithmic = (usual.low > 0) & (whole.low > 0) & whole.ordered
        self._open = ((usual.low > whole.low) | (usual.high < whole.high)) & ~self._logarithmic
        self._shift = np.maximum(usual.high / _RATIO - usual.low, 0)
        self._size = np.maximum(np.abs(usual.low), np.abs(usual.high)) / 10
        self._start = self._bent(usual.low)
        self._span = self._bent(usual.high) - self._start
        self.lower, self.upper = self.at(whole.low), self.at(whole.high)
        typed = [v.current if v.value is not None or v.is_open else None for v in variables]
        numbers = [
            np.nan if x is None else v.number(x) for v, x in zip(variables, typed, strict=True)
        ]
        self.typed = self.at(np.clip(numbers, whole.low, whole.high))  # NaN where none is

    def _bent(self, values: Floats) -> Floats:
        plain = np.where(self._open, np.arcsinh(values / self._size), values)
        return np.where(self._logarithmic, np.log(values + self._shift), plain)

    def at(self, values: Floats) -> Floats:
        return (self._bent(values) - self._start) / self._span

    def relaxed(self, places: Floats) -> Floats:
        """The values there, with those of ordered variables free to lie between their choices."""
        bent = self._start + places * self._span
        values = np.where(self._logarithmic, np.exp(bent) - self._shift, bent)
        if self._open.any():
            values = np.where(self._open, np.sinh(bent) * self._size, values)
        if self.discrete.any():  # a whole number must not come back a hair below itself
            whole = np.rint(values)
            near = self.discrete & (np.abs(values - whole) < 1e-12 * np.abs(values))
            values = np.where(near | ~self.ordered, whole, values)
        return values

    def points(self, places: Floats) -> Floats:
        """The designs that can be made, as points of the encoding."""
        values = self.relaxed(places)
        values = np.where(self.discrete, values, shortened(values))
        values = np.where(places <= self.lower + 1e-11, self.encoding.low, values)
        values = np.where(places >= self.upper - 1e-11, self.encoding.high, values)
        return self.encoding.snap(self.encoding.encode(values))

    def values(self, places: Floats) -> Floats:
        return self.encoding.decode(self.points(places))

    def snapped(self, places: Floats, moves: Floats | float = 0.0) -> Floats:
        """Within the ranges and on the nearest choices, after `moves` counted in choices."""
        places = np.clip(places, self.lower, self.upper)
        if not self.discrete.any():
            return places
        points = self.encoding.encode(self.relaxed(places)) + moves * self.discrete
        return np.where(self.discrete, self.at(self.encoding.decode(points)), places)

    def sample(self, rng: np.random.Generator, centre: Floats, radius: float, count: int) -> Floats:
        """Designs within `radius`; or with the next size or another row, however far that is."""
        low, high = np.maximum(centre - radius, self.lower), np.minimum(centre + radius, self.upper)
        places = rng.uniform(low, high, (count, self.width))
        if not self.discrete.any():
            return places
        chance = rng.random(places.shape) < min(0.5, 1.5 / self.width)
        places = np.where(chance & ~self.ordered, rng.random(places.shape), places)
        return self.snapped(places, chance * rng.choice([-1.0, 1.0], places.shape))


def slopes_of(rows: Rows, places: Floats, free: Flags, step: float) -> tuple[Floats, Floats]:
    """The rows (designs, rows), and their slopes (designs, rows, free coordinates)."""
    moves = step * np.eye(places.shape[1])[free]
    moves = np.vstack((np.zeros(places.shape[1]), moves, -moves))
    found = rows((places[:, None] + moves).reshape(-1, places.shape[1]))
    found = found.reshape(-1, len(places), len(moves)).transpose(1, 0, 2)
    here, count = found[:, :, :1], len(moves) // 2
    ahead, behind = found[:, :, 1 : 1 + count] - here, here - found[:, :, 1 + count :]
    slopes = (ahead + behind) / 2
    if not np.isfinite(slopes).all():  # at the edge of what is defined
        for side in (ahead, behind, 0.0):
            slopes = np.where(np.isfinite(slopes), slopes, side)
    return here[:, :, 0], slopes / step


def mended(space: Space, rows: Rows, equalities: Flags, places: Floats, passes: int = 10) -> Floats:
    """Designs moved the short way onto the limits that they break, by Gauss-Newton steps."""
    free, places = ~space.discrete, places.copy()
    moving, held = np.arange(len(places)), np.tile(equalities, (len(places), 1))
    for _ in range(passes if free.any() else 0):
        gaps, slopes = slopes_of(rows, places[moving], free, 1e-6)
        norms = np.sqrt((slopes * slopes).sum(axis=2))
        norms = np.where(norms > 0, norms, np.inf)
        gaps = np.nan_to_num(gaps / norms, posinf=0, neginf=0) + _INSIDE * ~equalities
        gaps[:, 0] = 0
        broken = np.isfinite(norms) & np.where(equalities, np.abs(gaps) > 1e-12, gaps > _INSIDE / 2)
        held[moving] |= broken
        if not (going := broken.any(axis=1)).any():
            break
        moving, gaps = moving[going], gaps[going]
        some = held[moving].any(axis=0)
        slopes = (slopes[going] / norms[going, :, None] * held[moving, :, None])[:, some]
        gaps = np.where(equalities, gaps, np.maximum(gaps, 0))[:, some, None]
        here, lower, upper = places[moving][:, free], space.lower[free], space.upper[free]
        move = -(np.linalg.pinv(slopes, 1e-6) @ gaps)[:, :, 0]
        if (stuck := ((here <= lower) & (move < 0)) | ((here >= upper) & (move > 0))).any():
            move = -(np.linalg.pinv(slopes * ~stuck[:, None], 1e-6) @ gaps)[:, :, 0]
        move /= np.maximum(1, np.abs(move).max(axis=1, keepdims=True) / 0.3)
        places[np.ix_(moving, free)] = np.clip(here + move, lower, upper)
    return places
