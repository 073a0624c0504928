"""What a report says, and in which order."""

from dataclasses import replace
from itertools import count

from core.analysis.findings import Findings
from core.analysis.proof.prover import prove_result
from core.base.wording import figure, listing
from core.compile.resolving import Resolver
from core.geometry.svg import drawing_svg
from core.kinds.kind import Summary
from core.kinds.registry import kind_of
from core.present.plots import diagrams
from core.present.report import calculation, charts, findings, simulations
from core.present.report.annotations import MAKER, Notes, title_block
from core.present.report.blocks import (
    Block,
    Drawing,
    Figure,
    Heading,
    Report,
    Text,
    paragraphs,
    section,
    table,
)
from core.present.report.fingerprint import input_code
from core.present.report.repeating import the_run
from core.present.report.sheet import Sheet
from core.present.rows import PresentedDesign, presented
from core.present.verdicts import Statement, design_verdict, full_verdict
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import reasons, unrepeated

_NO_ANSWER = "INFEASIBLE: NOT A DESIGN TO BUILD"
_NOT_APPROVED = "The signatures record only that the design shown is infeasible:"
_DOUBTED = "OPEN DOUBTS: FOR THE PROBLEM AS READ"
_FEW_VARIABLES = 12  # more would push the limits off the first page
_HOW_TO_READ = (
    "Each line gives symbols, numbers and result, and uses only what stands above it. The numbers "
    "have enough figures to give the result within 0.002%, once their units are converted."
)


def compose(known: Findings) -> Report:
    """Of the rounded design if there is one, since that is the one to be made."""
    found = known.improved()
    result = found.result
    if found.proof is None and (result.proven or result.problem.simulations):
        found = replace(found, proof=prove_result(result))
    problem, design, rounded = result.problem, result.design, found.rounded
    own, verdict, before = kind_of(problem).summary(result), full_verdict(found), ""
    if own and result.feasible:
        verdict = Statement(own.headline, "good", own.standing)
    rounding = findings.rounding(problem, rounded, design, verdict) if rounded else []
    if rounded and rounded.design and rounded.design.variables != design.variables:
        design, before = rounded.design, ", before rounding"
        origin = f"{rounded.sentence} {result.caveat}".strip()
        verdict = _own_verdict(problem, design, origin)
        verdict = verdict._replace(tone="warning") if result.kept == "stale" else verdict
    code, shown = input_code(problem), presented(problem, design)
    blocks = front(problem, design, verdict, code, result.warnings)
    why: list[Block] = []
    if found.explanation and problem.capabilities.derivatives:
        why = findings.explained(problem, found.explanation)
    if own:
        blocks += [*section("Notes", Notes(problem).rest()), *_own(own)]
    else:
        kind = "saved" if result.kept else "nearest"
        mark = " (estimate)" * bool(problem.simulations)
        proof = [] if result.caveat else findings.proved(problem, found.proof)
        blocks += [
            *_summary(problem, design, shown, f"The {kind} design (infeasible)"),
            *section(f"Why no design was found{mark}", [] if design.feasible else why),
            *_calculation(problem, design, shown),
            *section("Rounding", rounding),
            *section(f"What holds the design back{before}{mark}", why if design.feasible else []),
            *section(f"Numerical proof{before}", proof),
        ]
    plot = charts.convergence(result)
    blocks += section("Convergence", [plot] if plot else [])
    blocks += section("The search, and how to repeat it", the_run(result))
    return assembled(problem, design, blocks, code)


def compose_design(problem: Problem, design: Design) -> Report:
    """Of a design that no run found. It has its own verdict, and no claim to be the best."""
    code, shown = input_code(problem, design.variables), presented(problem, design)
    verdict = _own_verdict(problem, design, "It was checked as given, and no search was made.")
    blocks = [
        *front(problem, design, verdict, code),
        *_summary(problem, design, shown, "The design as given (infeasible)"),
        *_calculation(problem, design, shown),
    ]
    return assembled(problem, design, blocks, code)


def front(
    problem: Problem, design: Design, verdict: Statement, code: str, warnings: tuple[str, ...] = ()
) -> list[Block]:
    """What every report opens with: the title block, the verdict, and what casts doubt on it."""
    told = unrepeated(problem, (*problem.warnings, *warnings))
    return [
        *title_block(problem, code, "" if design.feasible else _NOT_APPROVED),
        verdict,
        *(Text(f"Warning: {warning}", "strong") for warning in told),
        *section("Open doubts", findings.doubts(presented(problem, design))),
    ]


def assembled(problem: Problem, design: Design, blocks: list[Block], code: str = "") -> Report:
    """With its sections numbered, and the design's warning for every page."""
    numbers = count(1)
    numbered = tuple(
        Heading(f"{next(numbers)}. {b.text}") if isinstance(b, Heading) and b.level == 2 else b
        for b in blocks
    )
    doubted = design.feasible and bool(design.doubts)
    warning = _DOUBTED * doubted if design.feasible else _NO_ANSWER
    given = problem.report
    marks = (given.revision and f"Revision {given.revision}", MAKER, code or input_code(problem))
    footing = " · ".join(filter(None, marks))
    return Report(problem.name, MAKER, warning, numbered, doubted, given.paper or "A4", footing)


def _own_verdict(problem: Problem, design: Design, origin: str) -> Statement:
    headline, tone, causes = design_verdict(problem, design)
    holds = "Every limit holds." * bool(
        design.feasible and design.constraints and problem.objective
    )
    off = listing([entry.label or entry.name for entry in problem.constraints if not entry.enabled])
    unchecked = off and f"Switched off, and not checked: {off}."
    return Statement(headline, tone, " ".join(filter(None, (causes, holds, origin, unchecked))))


def _summary(problem: Problem, design: Design, shown: PresentedDesign, if_not: str) -> list[Block]:
    values = calculation.variables(problem, shown)
    if not design.feasible:
        values.insert(0, Text(f"Do not use these values: {reasons(design)}.", "alarm"))
    elif any(limit.active for limit in design.constraints.values()):
        values.append(Text("These figures are exact. Rounding them may break a limit.", "note"))
    values = section("The design" if design.feasible else if_not, values)
    limits = section("How much of each limit is used", calculation.utilisation(shown))
    return values + limits if len(shown.variables) <= _FEW_VARIABLES else limits + values


def _calculation(problem: Problem, design: Design, shown: PresentedDesign) -> list[Block]:
    notes, at = Notes(problem), "" if design.feasible else " at the infeasible design"
    about = paragraphs(problem.description)
    about += paragraphs(problem.source and f"Source: {problem.source}", style="note")
    if picture := drawing_svg(problem, design, size=(640, 300)):
        caption = "The part, as designed." if design.feasible else "The infeasible design."
        about.append(Figure(Drawing(picture.encode(), 640, 300, "The part"), caption))
    body = section("Inputs", calculation.inputs(problem, design, shown, notes))
    body += simulations.sections(problem, design)
    outcome: list[Block] = []
    if problem.structure:
        from core.present.report import structure
        from core.present.structures.analysed import analysed

        built = analysed(problem, design)
        outcome = structure.results(built, Resolver(problem).wanted)
        body += section("The structure's model", structure.inputs(built))
    if problem.capabilities.formulas:
        sheet = Sheet(problem, design, shown)
        equations = section("The equations, checked", sheet.equations(notes), 3)
        limits, formulas = sheet.limits(notes), sheet.formulas(notes)
        lead = paragraphs(_HOW_TO_READ * bool(formulas), style="note")
        body += section(f"Formulas{at}", [*lead, *formulas, *equations])
        body += section(f"Limits{at}", limits)
    elif objective := problem.objective:
        words = (
            f"{objective.name} is the function {objective.text}, which is given as code. "
            f"Here its value is {figure(design.objective, digits=17)}."
        )
        body += section(f"Formulas{at}", [Text(words)])
    return [
        *outcome,
        *section("The problem", about + notes.rest()),
        *body,
        *section(f"Limits{at}, row by row", calculation.cases(problem, shown)),
        *section(f"Plots{at}", _plots(problem, design)),
    ]


def _plots(problem: Problem, design: Design) -> list[Block]:
    return [
        Text(each.mistake, "note") if each.mistake else charts.plotted(each)
        for each in diagrams(problem, design)
    ]


def _own(summary: Summary) -> list[Block]:
    """What a kind of problem shows in the place of a design."""
    blocks = section(summary.route.title, [charts.route(summary.route)]) if summary.route else []
    for title, header, rows, numbers, words, minor in summary.listings:
        body = [*table(header, rows, numbers), *paragraphs(words)]
        blocks += section(title, body, 3 if minor else 2)
    return blocks
