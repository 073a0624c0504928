"""What each entry of a sheet uses, and so the order in which to compute them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from core.language.tree import Node

SYSTEM = "[equations]"  # stands for all of them, among the names of formulas
_MOST_CIRCLES = 30


def sorted_entries(
    uses: dict[str, list[Node]], refuse: Callable[[list[str], Node], None]
) -> list[str] | None:
    """Each after those that it uses. One entry of each circle is refused, and taken out of `uses`.

    None if there are too many circles to name.
    """
    for _ in range(_MOST_CIRCLES):
        graph = {name: [node.name for node in nodes] for name, nodes in uses.items()}
        try:
            return [name for name in TopologicalSorter(graph).static_order() if name in uses]
        except CycleError as error:
            circle = error.args[1][::-1]
            refuse(circle, next(node for node in uses.pop(circle[0]) if node.name == circle[1]))
    return None


def reached(uses: Mapping[str, Iterable[str]], names: Iterable[str]) -> set[str]:
    """These names, and all that they use, however indirectly."""
    found = set(names)
    pending = list(found)
    while pending:
        new = set(uses.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found


def with_system(
    order: Sequence[str], uses: Mapping[str, set[str]], unknowns: set[str]
) -> list[str]:
    """The equations come after all that is known, and before all that uses an unknown."""
    later = set(unknowns)
    for name in order:
        if not later.isdisjoint(uses[name]):
            later.add(name)
    return [*(n for n in order if n not in later), SYSTEM, *(n for n in order if n in later)]
