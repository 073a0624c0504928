"""What a formula refers to, gathered in one walk of its tree."""

from functools import lru_cache
from typing import NamedTuple

from core.language.tree import Node, references, walk


class Survey(NamedTuple):
    references: tuple[Node, ...]
    curves: tuple[Node, ...]
    ranges: tuple[Node, ...]  # the calls that have a running variable
    units: tuple[str, ...]


@lru_cache(maxsize=8192)
def survey(tree: Node) -> Survey:
    nodes = list(walk(tree))
    return Survey(
        tuple(references(tree)),
        tuple(node for node in nodes if node.is_curve),
        tuple(node for node in nodes if node.is_running),
        tuple(node.unit for node in nodes if node.unit),
    )
