"""Questions about one design: why it is so, whether it is the best, and how it rounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from core.base.errors import InputError, suggestion
from core.base.wording import figure
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.values import by_row, read_number
from core.problem.variable import Value
from core.scripting.arguments import Progress, Source, Stop, Values, asking, blaming, whole
from core.scripting.drilling import Drilling, reported
from core.scripting.estimating import known_result
from core.scripting.solving import problem_of
from core.search.result import Result

if TYPE_CHECKING:
    from core.analysis import explanation, rounding
    from core.analysis.proof import outcome

_LONGEST_PROOF = 1_000_000  # seconds


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What `explain` gives. If it came across a `better` design, the rest is about that one."""

    sentences: tuple[str, ...]
    shadow_prices: Mapping[str, float | None]
    sensitivities: Mapping[str, float | None]
    better: Design | None
    estimate: bool = False  # from a model of a simulation's runs
    _result: Result = field(repr=False)
    _found: "explanation.Explanation" = field(repr=False)

    def as_json(self) -> dict[str, Any]:
        """The keys that `solve --explain` adds."""
        return self._found.as_json()


@dataclass(frozen=True, kw_only=True)
class Proof:
    """What `prove` gives. It is about the design that was given, even if one is `better`."""

    status: "outcome.Status"
    bound: float | None
    gap: float | None
    claim: str
    better: Design | None
    _found: "outcome.Proof" = field(repr=False)

    def as_json(self) -> dict[str, Any]:
        """The `proof` of `solve --prove`."""
        return self._found.as_json() | {"claim": self.claim}


@dataclass(frozen=True, kw_only=True)
class Rounding:
    """What `round_design` gives. `design` is None if none was found, and `sentence` says why.

    With a simulation it is None too until the `printed` values, an estimate, have been run.
    """

    design: Design | None
    printed: Mapping[str, str]
    loss: float | None
    sentence: str
    _problem: Problem = field(repr=False)
    _found: "rounding.Rounded" = field(repr=False)

    def as_json(self) -> dict[str, Any] | None:
        """The `rounded` of `solve --decimals`."""
        return self._found.as_json()


def explain(
    problem: Result | Source,
    design: Design | Values | None = None,
    *,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Explanation:
    """Say what holds a design back or, when nothing is feasible, which limits conflict.

    Args:
        problem: A `Result`, or what `load` takes. A problem with no `design` is solved first.
        design: A `Design`, or a value for each variable.
        progress, stop: As for `solve`. Once stopped, it gives no prices.

    Raises:
        InputError: The problem or the design has a mistake.

    Example:
        >>> core.explain("welded-beam").sensitivities["P"] > 0
        True
    """
    from core.analysis import explanation
    from core.analysis.answer import explained

    asked, result = (
        asking(stop, progress, "explaining"),
        known_result(problem, design, progress, stop),
    )
    best, found = explained(result, stop=asked)
    if asked() and found.prices:  # they were taken short of the optimum
        found = explanation.Explanation(sentences=("The explanation was stopped.",))
    return Explanation(
        sentences=found.sentences,
        shadow_prices=found.prices.limits if found.prices else {},
        sensitivities=found.prices.sensitivities if found.prices else {},
        better=None if best is result else best.design,
        estimate=bool(best.problem.simulations),
        _result=best,
        _found=found,
    )


def prove(
    problem: Result | Source,
    design: Design | Values | None = None,
    *,
    proof_time: float | str | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Proof:
    """Prove that no design is better by more than 0.01%, or give a bound, or say why it cannot.

    Args:
        problem, design: As for `explain`.
        proof_time: The most seconds for the proof. Default: 20.
        progress, stop: As for `solve`. Once stopped, it gives what is shown so far.

    Raises:
        InputError: The problem, the design or the time has a mistake.

    Example:
        >>> core.prove("gear-train").status
        'optimal'
    """
    from core.analysis.proof.prover import prove_result

    seconds, result = proof_seconds(proof_time), known_result(problem, design, progress, stop)
    found = prove_result(result, seconds=seconds, stop=asking(stop, progress, "proving"))
    return Proof(
        status=found.status,
        bound=found.bound,
        gap=found.gap,
        claim=found.headline(result.problem),
        better=found.better,
        _found=found,
    )


def round_design(
    problem: Result | Source,
    design: Design | Values | None = None,
    *,
    decimals: int | None = None,
    figures: int | None = None,
    step: Values | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Rounding:
    """Find the best design with round numbers that still holds every limit.

    Args:
        problem, design: As for `explain`.
        decimals, figures: How many decimals, or else how many significant figures.
        step: For some variables, what they are to be a multiple of, such as `{"h": "1/16 in"}`.
        progress, stop: As for `solve`. Once stopped, it gives no design.

    Raises:
        InputError: No way to round is given, or the problem, the design or a step has a mistake.

    Example:
        >>> core.round_design("welded-beam", decimals=2).printed["b"]
        '0.21'
    """
    from core.analysis import rounding
    from core.present.commands import verifying_command

    if decimals is None and figures is None and not step:
        raise InputError("Say how to round: with decimals, figures or step.")
    loaded = problem_of(problem)
    grid = rounding_grid(loaded, decimals, figures, step or {})
    result = known_result(
        problem if isinstance(problem, Result) else loaded, design, progress, stop
    )
    asked = asking(stop, progress, "rounding")
    found = rounding.round_design(loaded, result.design, grid, stop=asked)
    if asked():
        found = rounding.Rounded(design=None, sentence="Rounding was stopped.")
    return Rounding(
        design=found.design,
        printed=found.printed,
        loss=found.loss,
        sentence=f"{found.sentence} {verifying_command(loaded, found)}".strip(),
        _problem=loaded,
        _found=found,
    )


def calculation_report(
    result: Result | Drilling | Source,
    *,
    design: Design | Values | None = None,
    explain: bool = True,
    prove: bool = True,
) -> str:
    """Write the report on a result as the text of one HTML page. Save it as UTF-8.

    If the proof or the explanation finds a better design, the report is of that one.

    Args:
        result: What `solve` or `drill` gave; or what `load` takes, which is solved if need be.
        design: Report on this design instead, under its own verdict and with no search.
        explain, prove: Whether the report on a search has the explanation, and the proof.

    Example:
        >>> "Welded beam" in core.calculation_report(core.solve("welded-beam"), prove=False)
        True
    """
    from core.analysis.answer import explained, proved
    from core.present.report import report_html
    from core.present.report.contents import compose_design
    from core.present.report.page import as_html

    if isinstance(result, Design):
        raise InputError("Give the problem too: calculation_report(problem, design=design).")
    if isinstance(result, Drilling):
        result, explain, prove = reported(result), False, False
    result = known_result(result, design, None, None)
    if design is not None:
        return as_html(compose_design(result.problem, result.design))
    proof = explanation = None
    if explain and not result.feasible:  # it may find a design, which the proof must then be of
        result, explanation = explained(result)
    before = result
    if prove:
        result, proof = proved(result)
    if explain and (explanation is None or result is not before):
        result, explanation = explained(result)
    return report_html(result, explanation=explanation, proof=proof)


def proof_seconds(proof_time: Value | None) -> float:
    from core.analysis.proof.prover import DEFAULT_SECONDS

    with blaming("proof_time"):
        seconds = DEFAULT_SECONDS if proof_time is None else read_number(proof_time, "s")
        if not 0 < seconds <= _LONGEST_PROOF:
            raise InputError(f"It must be above 0, and at most {_LONGEST_PROOF:,} seconds.")
    return seconds


def rounding_grid(
    problem: Problem, decimals: int | None, figures: int | None, step: Values
) -> "rounding.Precision":
    from core.analysis.rounding import MOST_DIGITS, Precision
    from core.compile.working_range import is_wide

    variables = {variable.name: variable for variable in problem.variables}
    steps = {}
    for name, text in by_row(problem, step).items():
        if name not in variables:
            cause = f"There is no variable '{name}'.{suggestion(name, variables)}"
            raise InputError(cause, entry="--step")
        variable = variables[name]
        least = 0 if is_wide(variable) else max(-variable.low, variable.high) / 10**MOST_DIGITS
        try:
            size = read_number(text, variable.unit, difference=True)
            if size <= least:
                raise InputError(f"It must be above {figure(least, variable.unit)}.")
        except InputError as error:
            raise error.within(entry=f"--step {name}") from None
        steps[name] = float(f"{size:.14g}")  # a conversion's last digit would show in each value
    return Precision(
        decimals=None if decimals is None else whole(decimals, "decimals"),
        figures=None if figures is None else whole(figures, "figures"),
        steps=steps,
    )
