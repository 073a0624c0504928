"""Writing a design's files for CAD. Each writer gives notes on what the user should know."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from core.base.errors import InputError, suggestion
from core.base.files import FilePath, write_atomically
from core.base.wording import listing
from core.present.cad.names import legal_names
from core.present.cad.parameters import parameters_of, statement
from core.present.cad.programs import PROGRAMS, Program
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import reasons
from core.search.result import Result
from core.units.cad import METRES, cad_unit
from core.units.unit import convert

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")


def program_named(name: str) -> Program:
    if (key := str(name).strip().lower()) not in PROGRAMS:
        hint = suggestion(key, PROGRAMS) or f" It is one of {', '.join(PROGRAMS)}."
        raise InputError(f"There is no CAD program '{name}'.{hint}")
    return PROGRAMS[key]


def require_parameters(problem: Problem) -> None:
    problem.require_formulas("A parameter file needs")


def require_drawing(problem: Problem) -> None:
    problem.require_formulas("A DXF needs")
    if not problem.drawing and not problem.structure:
        cause = "A DXF needs a drawing, and this problem has no [drawing] section."
        raise InputError(cause, file=problem.file)


def require_structure(problem: Problem) -> None:
    if problem.structure is None:
        cause = "A schedule is of a truss or a frame, and this problem has no [structure] section."
        raise InputError(cause, file=problem.file)


def remarks_on(result: Result, *, stale: bool = False) -> list[str]:
    """What a file must say of the run that its design came from."""
    old = ["Stale: the problem has changed since this design was found."] * stale
    return list(filter(None, [*old, result.caveat, result.verdict if result.unbounded else ""]))


def why_withheld(design: Design) -> str:
    """Parameters drive a model with their comments out of sight, so a mark would not be seen."""
    cause = "No parameter file is written for an infeasible design"
    return "" if design.feasible else f"{cause}: {reasons(design)}."


def write_parameters(
    path: FilePath, problem: Problem, design: Design, program: Program, remarks: Sequence[str] = ()
) -> tuple[str, ...]:
    require_parameters(problem)
    if cause := why_withheld(design):
        raise InputError(cause)
    found = parameters_of(problem, design)
    found = [each for each in found if program.takes_text or not isinstance(each.value, str)]
    parameters, renamed, undefined = [], [], []
    for each, name in zip(found, legal_names([p.name for p in found], program.rules), strict=True):
        if each.value is None:
            undefined.append(each.name)
            continue
        comment = each.comment
        if name != each.name:
            comment = f"{each.name}: {comment}".removesuffix(": ")
        if name != each.name.replace(".", "_"):
            renamed.append(f"{each.name} is {name}")
        value = _one_line(each.value) if isinstance(each.value, str) else each.value
        parameters.append(each._replace(name=name, value=value, comment=_one_line(comment)))
    if not parameters:
        raise InputError("This design has no numbers to write.")
    notes = [f"Left out, having no value: {listing(undefined)}."] * bool(undefined)
    lines = [*remarks, *statement(problem, design), *notes]
    write_atomically(path, program.write(parameters, [_one_line(line) for line in lines]))
    return (*notes, *[f"In the {program.title}, {listing(renamed)}."] * bool(renamed))


def write_drawing(
    path: FilePath, problem: Problem, design: Design, remarks: Sequence[str] = ()
) -> tuple[str, ...]:
    require_drawing(problem)
    title = [*["INFEASIBLE DESIGN: NOT AN ANSWER"] * (not design.feasible), *remarks]
    title += statement(problem, design)
    drawn = _structure if problem.structure else _views
    content, _, notes = drawn(problem, design, title)
    write_atomically(path, content)
    return (*["The DXF is of an infeasible design, and says so."] * (not design.feasible), *notes)


class _Dxf(NamedTuple):
    content: bytes
    unit: str
    notes: list[str]


def _structure(problem: Problem, design: Design, title: Sequence[str]) -> _Dxf:
    from core.present.structures.analysed import analysed
    from core.present.structures.dxf import structure_dxf

    structure = analysed(problem, design)
    unit = cad_unit(structure.units.length.text)
    views = _Dxf(b"", unit, [])
    if problem.drawing:
        try:
            views = _views(problem, design, title)
        except InputError as error:  # which must not cost the structure
            views.notes.append(error.cause)
    notes = [] if unit else ["The structure has no unit of length."]
    unit = unit and views.unit
    size = notes or [f"The members' centre lines, at full size. Unit: {unit or 'm'}."]
    content = structure_dxf(structure, unit, [*title, *size], views.content)
    return _Dxf(content, unit, [*notes, *views.notes])


def _views(problem: Problem, design: Design, title: Sequence[str]) -> _Dxf:
    from core.geometry.compiled import compile_drawing
    from core.geometry.dxf import Scale, dxf_of
    from core.geometry.shapes import draw

    drawing = draw(problem, design)
    assert drawing is not None
    notes = [f"Not drawn, for a mistake: {key}: {e.cause}" for key, e in drawing.mistakes.items()]
    if drawing.undefined:
        notes.append(f"Not drawn, being undefined here: {listing(drawing.undefined)}.")
    if not drawing.views:
        raise InputError(" ".join(["The drawing is empty.", *notes]), file=problem.file)
    written = compile_drawing(problem).unit
    unit = cad_unit(written.text)
    if unit not in METRES:
        scale, size = Scale("", 1.0), "The drawing has no unit of length."
    else:  # with units as labels, coordinates are as written, and otherwise in metres
        scale, size = Scale(unit, written.factor * convert(1.0, unit, written.text)), ""
    if size := size if drawing.to_scale else "The drawing is a schematic, not to scale.":
        notes.insert(0, size)
    full = f"Full size. Unit: {unit}. Figures in text are rounded; the geometry is not."
    title = [*title, *[full] * (not size), *notes]
    return _Dxf(dxf_of(drawing, scale, title, alarm=not design.feasible), scale.unit, notes)


def _one_line(text: str) -> str:
    return _CONTROLS.sub(" ", text).strip()
