"""Numbers and verdicts in an engineer's words, the same in the window and the commands."""

from collections.abc import Iterable, Sequence
from typing import Literal

from core.base.doubts import Doubt
from core.base.wording import figure, listing
from core.problem.design import Design, LimitState, ManyStates
from core.problem.problem import Problem
from core.problem.values import whole_entry
from core.problem.variable import Variable

Tone = Literal["good", "warning", "bad"]

AS_READ = "for the problem as read"
NEVER_PROVEN = "A simulation is never proven: nothing is known of the designs that were not run."

_MOST_FAULTS = 6  # that one sentence names
_TYPESET = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "~": "≈"}


def sensitivity_text(change: float) -> str:
    """Per cent per per cent, with fewer figures where it is so large that it means little."""
    if abs(change) < 100:
        return f"{change:+z.3f}%"
    return f"{float(f'{change:.2g}'):+,.0f}%" if abs(change) < 1e6 else f"{change:+.0e}%"


def standing(limit: LimitState) -> str:
    """How a limit stands: the share that is used, or else how far apart its sides are."""
    left, right, unit = limit.familiar
    if limit.margin is None or left is None or right is None:
        return "undefined"
    if limit.holds and limit.relation == "==":
        return "holds"
    if limit.active:
        return "at its limit"
    if limit.used is not None:
        return f"{_share_used(limit.used)} used"
    if left == right:
        return "at its limit" if limit.holds else "equal sides" if limit.strict else "just missed"
    way = "to spare" if limit.holds else {"<=": "over", ">=": "short", "==": "off"}[limit.relation]
    return f"{figure(float(f'{abs(left - right):.3g}'), unit)} {way}"


def _share_used(share: float) -> str:
    """In whole per cent, with the decimals that it takes not to read as 0% or 100%."""
    if not 0.01 <= share < 1e4:
        return f"{100 * share:.2g}%"
    decimals = 0
    while decimals < 14 and share != 1 and float(f"{100 * share:.{decimals}f}") == 100:
        decimals += 1
    return f"{100 * share:.{decimals}f}%"


def comparison(
    limit: LimitState, digits: int = 6, *, typeset: bool = False
) -> tuple[str, str, str]:
    """A limit's left side, sign and right side, which are true as they are printed.

    A broken limit has the sign that its sides do have. One that holds only within its tolerance
    has "~", if the miss is visible.
    """
    left, right, unit = limit.familiar
    sign: str = limit.relation
    if left is not None and right is not None:
        differ = left != right and (limit.strict or not limit.holds)
        while differ and digits < 17 and figure(left, "", digits) == figure(right, "", digits):
            digits += 1
        alike = figure(left, "", digits) == figure(right, "", digits)
        actual = "==" if alike else "<" if left < right else ">"
        if not limit.holds:
            sign = "!=" if sign == "==" and not alike else actual
        elif not alike and actual != sign[0]:
            sign = "~"
        elif limit.strict:
            sign = actual
    if typeset:
        sign = _TYPESET.get(sign, sign)
    return figure(left, unit, digits), sign, figure(right, unit, digits)


def short_comparison(limit: LimitState) -> str:
    """For a narrow cell, with the unit once."""
    left, sign, right = comparison(limit, 5, typeset=True)
    return f"{left.removesuffix(f' {limit.familiar.unit}')} {sign} {right}"


def limit_words(design: Design, name: str) -> str:
    """A limit's label, with its name too if another limit has that label."""
    own = design.constraints[name]
    states = design.constraints
    limits = states.entries() if isinstance(states, ManyStates) else states.values()
    shared = own.label and any(x.label == own.label and x.name != name for x in limits)
    return f"{own.called} [{name}]" if shared and own.called != name else own.called


def labelled(problem: Problem, name: str) -> str:
    """Such as "End load (P)", for an entry that the reader may go on to edit."""
    stem = name.partition(".")[0]
    rows = (whole_entry(v) for v in problem.variables if stem in (v.name, v.stem))
    return beside(next((e.label for e in (*problem.parameters, *rows) if e.name == stem), ""), name)


def beside(label: str, name: str) -> str:
    return f"{label} ({name})" if label and label != name else name


def reasons(design: Design) -> str:
    """Why a design is infeasible, with the limits' labels."""
    groups: dict[str, list[LimitState]] = {}
    for limit in design.broken:
        if design.analysed or limit.margin is not None:  # or else a fault names the one cause
            groups.setdefault(limit.group, []).append(limit)
    broken = []
    for own in groups.values():
        worst = min(own, key=lambda limit: limit.room)
        among = f", the worst of {len(own):,} broken rows" * (len(own) > 1)
        broken.append(f"{limit_words(design, worst.name)} ({standing(worst)}{among})")
    faults = list(design.faults)
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS - 1 :] = [f"and {len(faults) - _MOST_FAULTS + 1:,} more such faults"]
    return "; ".join([*([f"it breaks {listing(broken)}"] if broken else []), *faults])


def verdict(problem: Problem, design: Design) -> str:
    """The verdict on a design in one line."""
    if not design.feasible:
        return f"{feasibility(design)}{as_read(design.doubts)}: {reasons(design)}."
    lead = f"{feasibility(design)}{as_read(design.doubts)}."
    if problem.objective is None:
        if not design.constraints:
            return f"{lead} There is no limit to check."
        return lead if design.estimate else f"{lead} Every limit holds."
    title = problem.objective.title
    # A symbol keeps its case, since d and D differ.
    title = title[0].upper() + title[1:] if len(title) > 3 else title
    return f"{lead} {title} {figure(design.objective, problem.objective.unit)}."


def feasibility(design: Design) -> str:
    """The words that a verdict begins with."""
    word = "feasible" if design.feasible else "infeasible"
    if design.estimate:
        return f"Estimated {word}{', beyond the runs' * bool(design.beyond)}"
    return word.capitalize()


def short_verdict(design: Design) -> str:
    """The verdict for a cell of a table."""
    return feasibility(design).lower() + " as read" * bool(design.doubts)


def verdict_tone(design: Design) -> Tone:
    """No estimate is green, nor anything while a doubt is open. A broken limit is always red."""
    unsure = design.doubts or design.estimate
    return "bad" if not design.feasible else "warning" if unsure else "good"


def as_read(doubts: Sequence[Doubt]) -> str:
    """The words that follow any claim while a doubt is open."""
    return f" {AS_READ}" if doubts else ""


def conditions(problem: Problem) -> str:
    """The words that follow a claim about all designs, when some were never considered."""
    fixed = listing([v.label or v.name for v in problem.variables if v.fixed])
    return fixed and f" with {fixed} fixed"


def doubts_heading(doubts: Sequence[Doubt]) -> str:
    count = "1 doubt is" if len(doubts) == 1 else f"{len(doubts)} doubts are"
    return f"{count} open, so this holds only {AS_READ}."


def unrepeated(problem: Problem, warnings: Iterable[str]) -> list[str]:
    """The warnings to show beside the doubts: an entry's open doubt stands for its cautions."""
    doubted = {doubt.entry for doubt in problem.doubts}
    told = {f"{key}: {note}" for key in doubted for note in problem.cautions.get(key, ())}
    return [warning for warning in dict.fromkeys(warnings) if warning not in told]


def doubt_lines(doubt: Doubt) -> list[str]:
    """The doubt on its entry, and then a line for each mend."""
    mends = [f"{mend.label.rstrip('.:')}: {mend.text}" for mend in doubt.mends]
    return [f"{doubt.entry}: {doubt.message}", *mends]


def allowed(variable: Variable) -> str:
    """The values that a variable may take, in a few words."""
    if variable.fixed:
        return "fixed"
    if variable.kind == "row":
        return f"from {variable.table}"
    remarks = {
        "integer": ", whole",
        "stepped": f" by {figure(variable.step)}",
        "list": f", {variable.count} sizes",
    }
    lead = "" if variable.is_open else "in "
    return f"{lead}{range_words(variable)}{remarks.get(variable.kind, '')}"


def range_words(variable: Variable) -> str:
    """Such as "5 to 40 mm", or "at least 5 mm"."""
    low, high, unit = variable.low, variable.high, variable.unit
    if not variable.is_open:
        return f"{figure(low)} to {figure(high, unit)}"
    if low == -high:
        return "with no bounds"
    return f"at least {figure(low, unit)}" if high > -low else f"at most {figure(high, unit)}"
