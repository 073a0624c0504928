"""The shapes that a member can take when it vibrates or buckles.

A frame's member is refined by polynomials of rising degree, not cut into pieces (the p-version of
finite elements). Their strains are Legendre polynomials, which do no work on each other or on the
natural modes. So each adds only a diagonal entry to the stiffness, which is factorised already.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, legendre

from core.base.arrays import Floats
from core.blocks.structures.geometry import BENDING, END_SLOPES


class Shapes(NamedTuple):
    """By kind: bending for each row of END_SLOPES, and last stretching or twisting.

    The first two terms are the straight lines from each end. In bending, the modes are next.
    """

    series: Floats  # (kinds, terms, terms): Legendre coefficients over the member's length
    stiffness: Floats  # (kinds, terms), in EI/L^3 or EA/L. Not used for the straight lines
    mass: Floats  # (kinds, terms, terms): integrals of products
    slopes: Floats  # (2, kinds, terms, terms): of products of slopes, weighted towards each end

    def at(self, places: Floats) -> Floats:
        """(kinds, terms, places)."""
        return np.asarray(legendre.legval(2 * places - 1, np.moveaxis(self.series, -1, 0)))


STRETCHING = len(END_SLOPES)


def terms_for(modes: int) -> int:
    """Enough for so many frequencies within 0.2%, even if all belong to one member."""
    return 7 + (8 * modes + 4) // 5


@cache
def shapes(terms: int) -> Shapes:
    x = Legendre.identity(domain=[0, 1])
    strains = [Legendre.basis(degree, domain=[0, 1]) for degree in range(terms)]
    kinds, stiffness = [], []
    for slopes, own in zip(END_SLOPES, BENDING, strict=True):
        modes = [x * (1 - x) * (first * (1 - x) - second * x) for first, second in slopes]
        inner = [strains[degree].integ(2, lbnd=0) for degree in range(2, terms - 2)]
        kinds.append([1 - x, x, *modes, *inner][:terms])
        stiffness.append([0, 0, *own, *(1 / (2 * np.arange(2, terms - 2) + 1))][:terms])
    kinds.append([1 - x, x, *(strain.integ(lbnd=0) for strain in strains[1:-1])])
    stiffness.append([0, 0, *(1 / (2 * np.arange(1, terms - 1) + 1))])
    series = np.array([[np.pad(f.coef, (0, terms - len(f.coef))) for f in kind] for kind in kinds])

    points, weights = legendre.leggauss(terms)
    first = np.moveaxis(series, -1, 0)
    values, slopes = (legendre.legval(points, own) for own in (first, 2 * legendre.legder(first)))
    towards = np.array([1 - points, 1 + points]) * weights / 4
    return Shapes(
        series,
        np.array(stiffness, dtype=float),
        np.einsum("kip,kjp,p->kij", values, values, weights / 2),
        np.einsum("kip,kjp,ep->ekij", slopes, slopes, towards),
    )
