"""With a simulation, the alternatives are designs that the search really ran."""

from core.base.wording import figure
from core.problem.design import Design
from core.problem.variable import Variable
from core.search.result import Result

ONLY_RUNS = "These designs were really run. Others that were not run may lie between them."


def other_runs(result: Result, variable: Variable | None) -> list[tuple[Design, str]]:
    """Best first, each with why it is listed. With a `variable`, the best for each value."""
    others = [design for design in result.designs[1:] if design.feasible and not design.estimate]
    if variable is None:
        return [(design, "Another design that was run") for design in others]
    best = {result.variables[variable.name]: result.design}
    for design in others:
        best.setdefault(design.variables[variable.name], design)
    return [
        (design, f"The best run with {variable.name} = {figure(value, variable.unit, 12)}")
        for value, design in list(best.items())[1:]
    ]
