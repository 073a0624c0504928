"""The units of what goes into a block and of what comes out, and the mistakes made with them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from core.base.doubts import Doubt
from core.base.errors import InputError, suggestion
from core.base.wording import listing
from core.language.measure import Measure, measure_of
from core.language.quantities import Measured
from core.language.spreadsheet import spreadsheet_readings
from core.language.tree import Node
from core.problem.problem import BlockEntry, Formula, Input, Structure, entry_key
from core.units.unit import Unit, describe


@contextmanager
def within_input(given: Formula) -> Iterator[None]:
    """Give an error raised inside the place of this formula, if it has one within its block."""
    try:
        yield
    except InputError as error:
        if not isinstance(given, Input):
            raise
        # Its unit is one that it must fit, and not one that the user chose to see it in.
        found, parted, _ = error.cause.partition(", which cannot be shown in")
        if parted:
            wanted = "a plain number" if given.unit == "1" else f"a unit like {given.unit}"
            hint = " A force is in lbf or N." if "lb" in found and "N" in given.unit else ""
            error.cause = f"{given.name} needs {wanted}. {found}.{hint}"
        raise error.within(entry=given.key, text=given.text) from None


def require_unit(given: Formula, measured: Measured) -> None:
    """A program is given bare numbers, so their unit is never guessed."""
    own = measured.measure
    if not given.unit and not own.free and (not own.dimension.is_pure or own.dimension.angle):
        cause = f'Say in which unit the program takes {given.name}, such as unit = "{own.shown}".'
        raise InputError(cause, entry=entry_key(given))


def input_doubts(given: Formula, measured: Measured, names: frozenset[str]) -> list[Doubt]:
    clauses = [finding.clause for finding in measured.findings]
    clauses += [clause for clause, _, _ in spreadsheet_readings(given.text, names)]
    advice = "To mend or confirm it, make it a named formula."
    key = entry_key(given)
    return [Doubt(key, f"{clause}. {advice}", subject=given.text) for clause in clauses[:1]]


def result_measures(
    entry: BlockEntry, units: Mapping[str, Unit], inputs: Sequence[Measured]
) -> dict[str, Measure]:
    measures = {name: measure_of(unit) for name, unit in units.items()}
    if not isinstance(entry, Structure):
        return measures
    # The user never chose these units, so a limit is read in those of its other side.
    measures = {name: replace(own, unit="") for name, own in measures.items()}
    for name, column in entry.data:
        stated = [at for at in dict.fromkeys(column) if not inputs[at].measure.free] or column
        first = inputs[stated[0]].measure
        for at in stated:
            if not (own := inputs[at].measure).dimension.fits(first.dimension):
                raise InputError(
                    f"{name} is {describe(own.shown)} here, and {describe(first.shown)} for "
                    "another member.",
                    entry=entry_key(entry.inputs[at]),
                )
        measures[name] = replace(first, number=None, pis=0)
    return measures


def unknown_result(entry: BlockEntry, node: Node) -> InputError:
    name = f"{node.name}.{node.column}"
    if isinstance(entry, Structure) and (cause := dict(entry.lacking).get(name)):
        return node.error(f"{name} cannot be worked out. {cause}")
    names = [each for each in entry.results if each.startswith(f"{node.name}.")]
    hint = (
        suggestion(node.column, [each.partition(".")[2] for each in names]) if node.column else ""
    )
    offered = ", ".join(names) if len(names) > 3 else listing(names)
    return node.error(f"Name one of the results of {node.name}: {offered or 'it has none'}.{hint}")
