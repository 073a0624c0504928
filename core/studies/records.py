"""Problems as JSON data, so that a stored study needs no design file and runs nothing."""

import dataclasses
from collections.abc import Mapping
from importlib import import_module
from math import isfinite
from typing import Any

import numpy as np

from core.base.doubts import Doubt, Mend
from core.kinds.registry import KINDS
from core.problem import problem as parts
from core.problem.topology import Support, Topology
from core.problem.variable import Entry, Tolerance, Variable

_CLASSES: dict[str, type[Any]] = {
    kind.__name__: kind
    for kind in (
        *(parts.Problem, Variable, Tolerance, parts.Parameter, parts.Formula, parts.Equation),
        *(parts.Objective, parts.Constraint, parts.Table, parts.Reference, Doubt, Mend),
        *(parts.Structure, parts.Input, Entry, Topology, Support),
    )
}
_ARRAYS = {"wholes": np.intp, "numbers": np.float64}
_FOR_SHOW = (
    "answer",
    "display",
    "drawing",
    "report",
    "annotations",
    "annotation_faults",
)  # not in studies


def to_record(value: Any) -> Any:
    """Fields at their default are left out."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        kind = type(value)
        skipped = _FOR_SHOW if kind is parts.Problem else ()
        record = {"$": kind.__name__}
        for field in dataclasses.fields(value):
            held = getattr(value, field.name)
            default = not isinstance(held, np.ndarray) and held == field.default
            if field.init and field.name not in skipped and not default:
                record[field.name] = to_record(held)
        return record
    if isinstance(value, np.ndarray):
        kind_of = "wholes" if value.dtype.kind in "iu" else "numbers"
        return {"$": kind_of, "shape": list(value.shape), "of": value.ravel().tolist()}
    if isinstance(value, np.generic):
        return to_record(value.item())
    if isinstance(value, Mapping):
        return {"$": "map", "of": {k: to_record(v) for k, v in value.items()}}
    if isinstance(value, Support):
        return {"$": "Support", "node": value.node, "held": list(value.held)}
    if isinstance(value, tuple | list):
        return [to_record(item) for item in value]
    if isinstance(value, float) and not isfinite(value):
        return {"$": "float", "of": str(value)}
    return value


def from_record(record: Any) -> Any:
    """Raises ValueError, TypeError, LookupError or AttributeError if it is damaged."""
    if isinstance(record, list):
        return tuple(map(from_record, record))
    if not isinstance(record, dict):
        return record
    if record["$"] == "float":
        return float(record["of"])
    if record["$"] in _ARRAYS:
        return np.array(record["of"], dtype=_ARRAYS[record["$"]]).reshape(record["shape"])
    if record["$"] == "map":
        return {key: from_record(value) for key, value in record["of"].items()}
    return _class(record["$"])(**{k: from_record(v) for k, v in record.items() if k != "$"})


def _class(tag: str) -> type[Any]:
    tag = tag.rpartition(":")[2]  # the first release put the class's module before it
    homes = {own: module for kind in KINDS.values() for own, module in kind.tags.items()}
    found: type[Any] = _CLASSES.get(tag) or getattr(import_module(homes[tag]), tag)
    return found
