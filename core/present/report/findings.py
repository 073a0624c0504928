"""The report's prices, conflict, proof and rounded design."""

from core.analysis.explanation import RANGE_TITLE, Explanation
from core.analysis.proof.outcome import Proof
from core.analysis.rounding import Rounded
from core.base.wording import figure
from core.compile.model import compile_model
from core.present.commands import verifying_command
from core.present.report.blocks import Block, Cell, Text, paragraphs, section, table
from core.present.report.calculation import variables
from core.present.report.charts import signed_bar
from core.present.rows import PresentedDesign, presented
from core.present.verdicts import Statement
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import doubt_lines, doubts_heading

_MOST_PRICES = 40


def explained(problem: Problem, explanation: Explanation) -> list[Block]:
    blocks = paragraphs(*explanation.sentences)
    if conflict := explanation.conflict:
        rows = [
            (".".join(r.key), Text(str(r.value), "code"), "Yes" if r.enough else "Not alone")
            for r in conflict.relaxations
        ]
        changes = table(("Entry in the design file", "Changed to", "Gives a design"), rows)
        blocks += section("The least changes, each on its own", changes, 3)
    blocks += section("Shadow prices", _prices(problem, explanation), 3)
    return blocks + section("Sensitivities", _sensitivities(problem, explanation), 3)


def _prices(problem: Problem, explanation: Explanation) -> list[Block]:
    prices, objective = explanation.prices, problem.objective
    if prices is None or objective is None:
        return []
    rows, worth = [], []
    for limit in compile_model(problem).limits:
        state, price = prices.design.constraints[limit.name], prices.limits[limit.name]
        if state.active:
            if price is not None:
                price *= limit.familiar.factor / limit.output.factor
            per = f"per {state.familiar.unit or 'unit'}" if price is not None else ""
            rows.append((limit.name, limit.label, figure(price, objective.unit, 4), per))
            worth.append(abs((price or 0) * (state.familiar.right or 1)))
    if not rows:
        return []
    note = (
        f"The change of the best {objective.name} for each unit added to a limit's right side. "
        "A limit with room to spare has a price of 0."
    )
    if len(rows) > _MOST_PRICES:
        note += f" Of {len(rows):,} that bind, these cost the most for 1% of their right side."
        dearest = sorted(range(len(rows)), key=worth.__getitem__, reverse=True)
        rows = [rows[place] for place in dearest[:_MOST_PRICES]]
    return [*table(("Limit", "Meaning", "Price", ""), rows, {2}), Text(note, "note")]


def _sensitivities(problem: Problem, explanation: Explanation) -> list[Block]:
    found, objective = explanation.sensitivity_rows(problem), problem.objective
    if not found or objective is None:
        return []
    largest = max([1e-3, *(abs(row.change or 0) for row in found)])
    rows: list[tuple[Cell, ...]] = [
        (p.name, p.label, text, "" if change is None else signed_bar(change / largest), span)
        for p, change, text, span in found
    ]
    note = f"The change of the best {objective.name} for 1% more of each parameter."
    return [
        *table(("Parameter", "Meaning", "Change", "", RANGE_TITLE), rows, {2}),
        Text(f"{note} {explanation.range_note}".strip(), "note"),
    ]


def proved(problem: Problem, proof: Proof | None) -> list[Block]:
    if proof is None:
        return [Text("No proof was attempted.")]
    return [Text(proof.headline(problem), "strong"), *paragraphs(proof.details(problem))]


def doubts(design: PresentedDesign) -> list[Block]:
    blocks: list[Block] = []
    for message, *mends in map(doubt_lines, design.doubts):
        blocks += [Text(message, "strong"), *paragraphs(*mends, style="code")]
    return [Text(doubts_heading(design.doubts)), *blocks] if blocks else []


def rounding(problem: Problem, rounded: Rounded, best: Design, verdict: Statement) -> list[Block]:
    """`best` is the design before rounding, and `verdict` is on that."""
    if rounded.design is None or rounded.design.variables == best.variables:
        command = verifying_command(problem, rounded, in_folder=True)
        return paragraphs(rounded.sentence) + paragraphs(command, style="code")
    lead = f"Before rounding: {verdict.headline} {verdict.detail}"
    return [*paragraphs(rounded.sentence, lead), *variables(problem, presented(problem, best))]
