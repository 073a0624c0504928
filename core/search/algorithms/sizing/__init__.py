"""Auto's strategy for structures: continuous optima, then separable models of the catalogue."""
