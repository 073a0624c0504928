"""A short code for a problem's inputs, which is the same on any machine."""

from collections.abc import Mapping

from core.base.digests import digest
from core.kinds.fingerprint import fingerprint
from core.problem.problem import Problem
from core.problem.variable import Value


def input_code(problem: Problem, typed: Mapping[str, Value] | None = None) -> str:
    """The values of a design that was `typed` are inputs too, and add a group of their own."""
    code = digest((fingerprint(problem), problem.coded))
    if problem.simulations:
        from core.blocks.simulations.sources import find_sources

        # Their own files count, but not what is installed, which differs between machines.
        found = map(find_sources, problem.simulations)
        files = [{n: h for n, h in each.hashes().items() if n in each.copied} for each in found]
        code = digest((code, files))
    return f"{code[:4]}-{code[4:8]}-{code[8:12]}" + (f" / {digest(typed)[:6]}" if typed else "")
