"""Evaluated designs."""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import Flags, Floats, Indices


@dataclass(slots=True)
class Population:
    """Points (n, dimension), each with its cost and its violation, which is 0 when feasible.

    An undefined design has both infinite, so it ranks last under every method.
    """

    points: Floats
    cost: Floats
    violation: Floats

    def __len__(self) -> int:
        return len(self.cost)

    def take(self, which: Indices | Flags | list[int]) -> "Population":
        return Population(self.points[which], self.cost[which], self.violation[which])

    def joined(self, other: "Population") -> "Population":
        return Population(
            np.concatenate((self.points, other.points)),
            np.concatenate((self.cost, other.cost)),
            np.concatenate((self.violation, other.violation)),
        )

    def replaced(self, where: Flags, other: "Population") -> "Population":
        """This population, with the members of `other` in the places marked."""
        return Population(
            np.where(where[:, None], other.points, self.points),
            np.where(where, other.cost, self.cost),
            np.where(where, other.violation, self.violation),
        )

    def standing(self, index: int = 0) -> tuple[float, float]:
        """One member's violation and cost, which compare as the feasibility rules do."""
        return float(self.violation[index]), float(self.cost[index])


def best_of(*designs: Population) -> Population:
    return min(designs, key=Population.standing)
