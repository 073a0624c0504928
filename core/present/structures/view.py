"""What a structure's picture shows, and from where."""

from dataclasses import dataclass
from math import cos, radians, sin

import numpy as np

from core.base.arrays import Floats
from core.geometry.lettering import XY
from core.problem.topology import Topology


@dataclass(frozen=True, kw_only=True)
class View:
    """`showing` is a key of `offered`. `case` and `mode` count from 0.

    With no `case`, utilisation is the worst of all, and the rest are of the first.
    """

    showing: str = "utilisation"
    case: int | None = None
    mode: int = 0
    azimuth: float = 30.0  # degrees; a plane structure is always seen square on
    elevation: float = 20.0
    zoom: float = 1.0
    pan: XY = (0.0, 0.0)  # pixels
    highlight: tuple[str, str] = ("", "")  # "member" or "node", and its name
    nodes_first: bool = False  # their names get room before any figure, as for editing

    def axes(self, topology: Topology) -> Floats:
        """Rows of global directions: to the right, downwards, and towards the eye."""
        if topology.dimension == 2:
            return np.diag([1.0, -1.0, 1.0])
        up, across = np.eye(3)[topology.up], np.eye(3)[0]
        front = np.cross(across, up)
        turn, tilt = radians(self.azimuth), radians(self.elevation)
        right = cos(turn) * across - sin(turn) * front
        eye = cos(tilt) * (sin(turn) * across + cos(turn) * front) + sin(tilt) * up
        return np.array([right, np.cross(right, eye), eye])


def offered(topology: Topology) -> dict[str, str]:
    """What can be shown of this kind of structure, with its title."""
    found = {"utilisation": "Utilisation"}
    if topology.cases:
        found |= {"deflection": "Deflected shape", "axial": "Axial force"}
        if topology.frame and topology.dimension == 2:
            found |= {"shear": "Shear force", "moment": "Bending moment"}
        elif topology.frame:
            found |= {"shear": "Shear along z", "shear_y": "Shear along y"}
            found |= {"moment": "Moment about y", "moment_z": "Moment about z", "torque": "Torque"}
        found |= {"reactions": "Reactions", "buckling": "Buckling mode"}
    return found | ({"vibration": "Vibration mode"} if topology.modes else {})
