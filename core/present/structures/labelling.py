"""Where the values and the names stand in a structure's picture."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

import numpy as np

from core.base.arrays import Floats
from core.geometry.lettering import LINE, Label, text_size
from core.present.structures.analysed import Analysed
from core.present.structures.marks import (
    Lettering,
    Text,
    alongside,
    beside,
    distances,
    unit_vectors,
)
from core.present.structures.overlays import Overlay
from core.present.structures.symbols import Symbols

MOST_NAMED = 120
_CLEAR = 20  # pixels
_NODES_APART = 42  # pixels; closer than this, a name could be taken for a neighbour's


class Labelling:
    """What is added first has the first claim on the room. `places` are the nodes'."""

    def __init__(
        self,
        structure: Analysed,
        places: Floats,
        symbols: Symbols,
        lettering: Lettering,
        widest: float,
    ) -> None:
        self._topology, self._places, self._symbols = structure.topology, places, symbols
        self._lettering, self._gap = lettering, widest / 2
        self._ends = places[np.array(self._topology.ends, dtype=int).reshape(-1, 2)]
        self._middles = self._ends.mean(1)
        self._lengths = np.linalg.norm(self._ends[:, 1] - self._ends[:, 0], axis=1)
        self._typical = float(np.median(self._lengths)) if self._lengths.size else 0.0
        self._picked, self._named = ("", 0), False

    @property
    def labels(self) -> list[Text]:
        return self._lettering.labels

    def add_values(self, over: Overlay, seen: Callable[[Floats], Floats]) -> None:
        """Those of an overlay, and of the loads."""
        least = 0.65 * _CLEAR if self._topology.dimension == 2 else _CLEAR
        for number, (text, point, base, member) in enumerate(over.figures):
            choices = self._at_member(member, text)
            if over.curves is not None:
                choices = self._at_diagram(member, text, seen(point), seen(base))
            if number < over.extremes:
                self._lettering.insist(choices)
            elif min(self._typical, self._lengths[member]) > 0.9 * text_size(text)[0]:
                self._lettering.place(c for c in choices if self._clearance(c, member) > least)
        for places in self._symbols.values:
            self._lettering.place(places)

    def pick(self, kind: str, number: int) -> None:
        self._picked = kind, number
        if kind == "node":
            self._lettering.insist(self._at_node(number, "dimension", 11))
        else:
            name = _short(self._topology.members[number])
            self._lettering.insist(self._at_member(number, name, "dimension", 5))

    def add_each_node(self) -> None:
        """Every name that fits, unless the nodes are too close for one to be told from the next."""
        nodes = self._nodes_to_name(_NODES_APART / 2)
        for node in nodes:
            self._lettering.place(chain(self._at_node(node), self._at_node(node, gap=11)))
        self._named = bool(nodes)

    def add_names(self, shares: Sequence[str]) -> None:
        """Of the nodes and of the members, each only if nearly all that are on view fit."""
        if not self._named and (nodes := self._nodes_to_name(_NODES_APART)):
            self._nearly_all([self._at_node(node) for node in nodes])
        members = self._on_view("member", self._middles)
        if not 0 < len(members) <= MOST_NAMED:
            return
        names = [_short(self._topology.members[member]) for member in members]
        own = [shares[member] for member in members]
        both = [f"{name} {share}".strip() for name, share in zip(names, own, strict=True)]
        # In space, members cross in front of each other, and so need more room.
        room = self._typical / (1.2 if self._topology.dimension == 2 else 2.5) - 14
        for texts in (both, own if all(own) else names):
            fits = max(text_size(text)[0] for text in texts) < room
            if fits and self._nearly_all(list(map(self._at_member, members, texts))):
                return

    def _nodes_to_name(self, least: float) -> list[int]:
        """None, unless most of them are `least` pixels apart."""
        nodes = self._on_view("node", self._places)
        if not 0 < len(nodes) <= MOST_NAMED:
            return []
        apart = np.linalg.norm(self._places[nodes, None] - self._places, axis=2)
        return nodes if len(apart.T) == 1 or np.median(np.sort(apart)[:, 1]) > least else []

    def _on_view(self, kind: str, points: Floats) -> list[int]:
        room = self._lettering.room
        inside = np.flatnonzero(((points > room[:2]) & (points < room[2:])).all(1))
        return [number for number in inside.tolist() if (kind, number) != self._picked]

    def _nearly_all(self, choices: Sequence[Iterator[Text]]) -> bool:
        tried = self._lettering.copy()
        if enough := sum(map(tried.place, choices)) >= 0.85 * len(choices):
            self._lettering = tried
        return enough

    def _at_node(self, node: int, tone: str = "muted", gap: float = 5) -> Iterator[Text]:
        name, place = _short(self._topology.nodes[node]), self._places[node]
        return (beside(name, place, way, gap, tone) for way in self._symbols.freest(node)[:5])

    def _at_member(
        self, member: int, text: str, tone: str = "text", gap: float = 0
    ) -> Iterator[Text]:
        crossed = (np.abs(self._middles - self._middles[member]).max(1) < 8).sum() > 1
        shares = (0.27, 0.73) if crossed else (0.5, 0.35, 0.65)
        choices = alongside(text, self._ends[member], shares, self._gap + gap, tone)
        # Beside another member too, it could be taken for that one's.
        yield from sorted(choices, key=lambda label: -min(self._clearance(label, member), _CLEAR))

    def _at_diagram(self, member: int, text: str, place: Floats, base: Floats) -> Iterator[Text]:
        """A value at a member's end leans towards its middle, and so away from the next member."""
        way = unit_vectors(place - base)
        if not way.any():
            yield from (Label(text, place[0], place[1] + down) for down in (-LINE, LINE))
            return
        inward = self._middles[member] - base
        at_end = np.linalg.norm(inward) > 0.49 * self._lengths[member]
        inward = unit_vectors(inward)
        lean = (inward * text_size(text) / 2) * at_end
        for point in (place + lean, place, place + 2 * lean):
            yield beside(text, point, way, 3, "text")

    def _clearance(self, label: Text, member: int) -> float:
        apart = distances(self._ends, label.x, label.y)
        apart[member] = np.inf
        return float(apart.min())


def _short(name: str) -> str:
    return name if len(name) <= 18 else f"{name[:17]}…"
