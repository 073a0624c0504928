"""Other designs beside the answer."""

from core.analysis.alternatives.found import Alternatives
from core.base.errors import InputError
from core.scripting.arguments import Progress, Source, Stop, whole
from core.scripting.estimating import known_result
from core.scripting.solving import problem_of
from core.search.result import Result

MOST_ALTERNATIVES = 1000


def alternatives(
    problem: Result | Source,
    count: int | None = None,
    *,
    distinct: str | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
) -> Alternatives:
    """List feasible designs that are worth choosing from, led by the answer, each with a `note`.

    With discrete variables they are the next-best combinations. Otherwise they are the optima of
    other valleys, the rounded design, and designs with more margin for at most 10% of the
    objective.

    Args:
        problem: A `Result`, or what `load` takes, which is then solved.
        count: The most to list. Default: 10, or with `distinct`, one for every value.
        distinct: A discrete variable. Lists the best design for each of its values instead, and
            in `rejected` the values that have none.
        progress, stop: As for `solve`.

    Raises:
        InputError: The problem has a mistake, `count` is not from 1 to 1,000, or `distinct` is not
            a discrete variable.

    Example:
        >>> core.alternatives("gear-train", count=3).designs[0].note
        'The best design found.'
    """
    from core.analysis.alternatives.distinct import distinct_variable
    from core.analysis.alternatives.finding import find_alternatives
    from core.search.run import never

    count = None if count is None else alternatives_count(count, "count")
    subject = problem if isinstance(problem, Result) else problem_of(problem)
    if distinct is not None:
        distinct_variable(problem_of(subject), str(distinct))

    def report(found: Alternatives) -> None:
        if progress:
            progress(None, f"Finding alternatives: {len(found.designs)} so far")

    result = known_result(subject, None, progress, stop)
    return find_alternatives(result, count, distinct=distinct, stop=stop or never, on_list=report)


def alternatives_count(given: int, entry: str) -> int:
    if not 1 <= (count := whole(given, entry)) <= MOST_ALTERNATIVES:
        cause = f"Ask for at least one design, and at most {MOST_ALTERNATIVES:,}."
        raise InputError(cause, entry=entry)
    return count
