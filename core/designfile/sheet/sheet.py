"""A design file's text, and what it says."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, TypeVar

from core.base.doubts import Doubt
from core.designfile.reading import parse_toml
from core.designfile.review import FORMAT, Review, review
from core.designfile.sheet import source
from core.problem.design import Design

T = TypeVar("T")


@dataclass(frozen=True)
class Sheet:
    """Always valid TOML, whatever mistakes its entries hold. An edit gives a new sheet."""

    text: str
    file: str = ""

    @classmethod
    def empty(cls) -> "Sheet":
        return cls(f'format = {FORMAT}\nname = "Untitled"\n')

    @cached_property
    def content(self) -> dict[str, Any]:
        """Shared by every reader, so never to be changed in place."""
        return parse_toml(self.text, self.file)

    @cached_property
    def reviewed(self) -> Review:
        return review(self.content, self.file)

    @cached_property
    def design(self) -> Design:
        """At the variables' current values."""
        known, design = self.reviewed.problem.doubts, self.reviewed.design
        return replace(design, doubts=(*known, *design.doubts[len(known) :]))

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """The open ones, with those that only solving finds, such as a second solution."""
        problem = self.reviewed.problem
        return self.design.doubts if problem.capabilities.formulas else problem.doubts

    def with_value(self, keys: tuple[str, ...], value: Any) -> "Sheet":
        """Set a nested key, or with None remove it. Comments and order are kept."""
        return Sheet(source.with_value(self.text, keys, value), self.file)


def once_per_sheet(work_out: Callable[[Sheet], T]) -> Callable[[Sheet], T]:
    """Keeps the answer with the sheet. An equal sheet has its own, since tables' files change."""

    @wraps(work_out)
    def kept(sheet: Sheet) -> T:
        known, key = vars(sheet), f"{work_out.__module__}.{work_out.__name__}"
        if key not in known:
            known[key] = work_out(sheet)
        answer: T = known[key]
        return answer

    return kept
