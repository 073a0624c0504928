"""Part of a surface, with each variable scaled to run from 0 to 1."""

from math import inf, isfinite

import numpy as np

from core.base.arrays import Floats
from core.compile.surface import Surface, TapeSurface
from core.search.algorithms.base import Search
from core.search.algorithms.population import Population

_DECADES = 100  # a positive range wider than this ratio is searched on a log scale


class ScaledProblem:
    """The variables from `low` to `high`, mapped onto the unit cube. Equal ends hold one fixed."""

    def __init__(
        self, search: Search, surface: Surface, values: Floats, low: Floats, high: Floats
    ) -> None:
        self._search, self._surface = search, surface
        peaks = surface.peaks if isinstance(surface, TapeSurface) else None
        self.peaks: ScaledProblem | None = (
            ScaledProblem(search, peaks, values, low, high) if peaks else None
        )
        self._values = np.minimum(np.maximum(values, low), high)
        self.free = free = np.flatnonzero(low < high)
        self._all_free = len(free) == len(values)
        self._low, self._high = low, high = low[free], high[free]
        self._logged = (low > 0) & (high > _DECADES * low)
        self._any_logged = bool(self._logged.any())
        self._origin = self._straight(low)
        self._width = self._straight(high) - self._origin
        self.start = (self._straight(self._values[free]) - self._origin) / self._width
        moving = surface.dependencies[1:, free].any(axis=1)
        self.equalities = 1 + np.flatnonzero(moving & surface.equalities)
        self.inequalities = 1 + np.flatnonzero(moving & ~surface.equalities)
        self.met_undefined, self.most_undefined = 0, inf  # evaluations, before a solve gives up
        self._gaps_at: bytes | None = None
        self._slopes_at: bytes | None = None

    def _straight(self, values: Floats) -> Floats:
        return np.where(self._logged, np.log(values), values) if self._any_logged else values

    def values(self, unit: Floats) -> Floats:
        """Exactly on a bound, or 0, where within rounding of it."""
        values = self._near(unit)
        own = values[self.free]
        own[(self._low < 0) & (self._high > 0) & (np.abs(own) <= 1e-15 * self._width)] = 0.0
        values[self.free] = np.where(
            unit <= 1e-15, self._low, np.where(unit >= 1 - 1e-15, self._high, own)
        )
        return values

    def _near(self, unit: Floats) -> Floats:
        own = self._origin + self._width * unit
        if self._any_logged:
            np.exp(own, out=own, where=self._logged)
        own = np.minimum(np.maximum(own, self._low), self._high)
        if self._all_free:
            return own
        values = self._values.copy()
        values[self.free] = own
        return values

    def gaps(self, unit: Floats) -> Floats:
        if unit.tobytes() != self._gaps_at:
            self._search.spend()
            self._gaps_at, self._here = unit.tobytes(), self._near(unit)
            self._gaps = self._surface.gaps(self._here)
        return self._gaps

    def slopes(self, unit: Floats) -> Floats:
        if unit.tobytes() != self._slopes_at:
            slopes = self._slopes_of(unit)
            if not isfinite(slopes.sum()):  # a root is vertical at 0, so look just inside
                near = self._slopes_of(unit + 1e-9 * (0.5 - unit))
                slopes = np.where(np.isfinite(slopes), slopes, np.where(np.isfinite(near), near, 0))
            self._slopes_at, self._slopes = unit.tobytes(), slopes
        return self._slopes

    def _slopes_of(self, unit: Floats) -> Floats:
        self._search.spend(self._surface.slope_evaluations)
        values = self._here if unit.tobytes() == self._gaps_at else self._near(unit)
        slopes, stretch = self._surface.slopes(values), self._width
        if self._any_logged:
            stretch = stretch * np.where(self._logged, values[self.free], 1)
        return np.asarray((slopes if self._all_free else slopes[:, self.free]) * stretch)


def box_of(search: Search, values: Floats) -> tuple[Floats, Floats]:
    encoding = search.landscape.encoding
    held = encoding.discrete
    return np.where(held, values, encoding.low), np.where(held, values, encoding.high)


def scaled_at(
    search: Search, surface: Surface, start: Population, *, zoom: float = 0.0
) -> ScaledProblem:
    """`zoom` keeps each variable within this share of its value, which also scales it well."""
    values = search.landscape.encoding.decode(start.points[0])
    low, high = box_of(search, values)
    if zoom:
        reach = np.maximum(zoom * np.abs(values), 1e-7 * (high - low))
        low, high = np.maximum(low, values - reach), np.minimum(high, values + reach)
    return ScaledProblem(search, surface, values, low, high)
