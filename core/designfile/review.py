"""A design file's content as a problem, with every mistake in it and not only the first."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from core.base.errors import InputError, suggestion
from core.base.fields import Fields, known, table_at, typed
from core.base.names import check_limit_name, check_name, check_signature
from core.compile.judging import judge
from core.compile.model import Model, remember
from core.compile.resolving import Resolver
from core.compile.structures import structure_cautions
from core.compile.table_doubts import table_doubts
from core.designfile import entries
from core.designfile.annotations import annotated
from core.designfile.display import in_system
from core.designfile.sections import SECTIONS, Context, Section
from core.designfile.structures.reading import read_structure, tables_of
from core.designfile.structures.topology import read_topology
from core.designfile.table_entries import with_row_names
from core.kinds.kind import Kind
from core.kinds.registry import KINDS, kind_in
from core.problem.design import Design
from core.problem.problem import BlockEntry, Formula, Problem, Structure, Table, entry_key
from core.problem.topology import STRUCTURE_NAMES, Topology
from core.problem.variable import Entry
from core.tape.tape import TooLargeError
from core.units.systems import check_system
from core.units.unit import parse_unit

FORMAT = 1
MAX_VARIABLES = 2000
MAX_ENTRIES = 10_000  # in any other section
_RETRIES = 10  # each compiles the whole problem again

E = TypeVar("E", bound=Formula | BlockEntry)
F = TypeVar("F", bound=Formula)

_CONDITIONS = ("constraints", "equations")
_HEADING = ("format", "name", "description", "source", "units", "display")


@dataclass(frozen=True)
class Review:
    """`problem` holds the sound entries, so it is the whole problem only when `errors` is empty.

    The mappings are by entry, as in "formulas.sigma"; the key "" is the file as a whole. `waiting`
    gives the name with a mistake that an entry depends on.
    """

    problem: Problem
    model: Model
    errors: Mapping[str, InputError]
    waiting: Mapping[str, str]

    @property
    def design(self) -> Design:
        """The sound entries at the variables' current values."""
        if not self.problem.capabilities.formulas:
            return judge(self.problem, [{v.name: v.current for v in self.problem.variables}])[0]
        return self.model.at_current_values()


def review(content: Fields, file: str = "") -> Review:
    """`file` names the problem in messages, and is where table files are looked for."""
    reader = _Reader(content, file)
    problem, errors, waiting = reader.problem(), reader.errors, reader.waiting
    if not problem.capabilities.formulas:
        if "display" in content:
            cause = "Only a problem with formulas can be shown in other units."
            errors.setdefault("display", InputError(cause, file=file, entry="display"))
        return Review(problem, Model(Problem(name=problem.name)), errors, waiting)
    retries = 0
    while True:
        resolver = Resolver(problem, frozenset(reader.broken))
        errors |= resolver.errors
        waiting |= resolver.waiting
        if _unsolvable(problem, {*errors, *waiting}):
            reader.broken.update(resolver.unknowns)
            problem = replace(problem, unknowns=(), equations=())
            continue
        sound = _sound(problem, resolver, {*errors, *waiting})
        try:
            model = Model(sound, resolver=resolver)
            model.problem = sound = _completed(sound, model)
            if model.structure and (fault := model.structure.lasting_fault()):
                errors.setdefault("structure", InputError(fault, file=file, entry="structure"))
            typed = Review(sound, remember(model), errors, waiting)
            if "display" not in content:
                return typed
            undeclared = (e.name for e in (*problem.formulas, *problem.objectives) if not e.unit)
            return _displayed(typed, resolver, content["display"], frozenset(undeclared))
        except InputError as error:  # what only compiling finds, such as too long a sum
            owners = (e for e in problem.blocks if f"{error.entry}.".startswith(f"{entry_key(e)}."))
            block = next(owners, None)
            errors[entry_key(block) if block else error.entry] = error
            if block:
                reader.broken.update(block.prefixes)
            elif not error.entry.startswith(("constraints.", "equations")):
                reader.broken.add(error.entry.partition(".")[2])
            retries += 1
            if not error.entry:
                problem = Problem(name=problem.name)
            elif retries > _RETRIES or isinstance(error, TooLargeError):
                problem = replace(problem, formulas=(), objectives=(), constraints=(), blocks=())
                problem = replace(problem, unknowns=(), equations=())
            else:
                problem = _without(problem, {*errors, *waiting})


def _displayed(
    typed: Review, resolver: Resolver, system: object, undeclared: frozenset[str]
) -> Review:
    try:
        shown, resolver = in_system(typed.problem, resolver, check_system(system), undeclared)
        model = Model(shown, resolver=resolver)
    except InputError as error:
        refusal = InputError(error.cause, file=typed.problem.file, entry="display")
        return replace(typed, errors={**typed.errors, "display": refusal})
    model.problem = shown = _completed(shown, model)
    return replace(typed, problem=shown, model=remember(model))


def _unsolvable(problem: Problem, unsound: set[str]) -> bool:
    """With a mistake in one equation or unknown, none of the unknowns has a value."""
    mistaken = any(key.startswith(("equations", "unknowns")) for key in unsound)
    return mistaken and bool(problem.unknowns or problem.equations)


def _without(problem: Problem, unsound: set[str]) -> Problem:
    def kept(given: tuple[E, ...]) -> tuple[E, ...]:
        return tuple(entry for entry in given if entry_key(entry) not in unsound)

    return replace(
        problem,
        formulas=kept(problem.formulas),
        objectives=kept(problem.objectives),
        constraints=kept(problem.constraints),
        blocks=kept(problem.blocks),
    )


def _sound(problem: Problem, resolver: Resolver, unsound: set[str]) -> Problem:
    """Without the unsound entries, and with each formula's unit filled in."""

    def with_units(given: tuple[F, ...]) -> tuple[F, ...]:
        known = resolver.formulas
        return tuple(e if e.arguments else replace(e, unit=known[e.name].unit.text) for e in given)

    problem = _without(problem, unsound)
    return replace(
        problem,
        blocks=tuple(
            replace(e, plain=e.name in resolver.plain) if isinstance(e, Structure) else e
            for e in problem.blocks
        ),
        formulas=with_units(problem.formulas),
        objectives=with_units(problem.objectives),
        cautions={key: notes for key, notes in resolver.cautions.items() if key not in unsound}
        | structure_cautions(problem, resolver),
        doubts=(
            *table_doubts(problem, resolver.columns.picks),
            *(doubt for doubt in resolver.doubts if doubt.entry not in unsound),
        ),
    )


def _completed(problem: Problem, model: Model) -> Problem:
    """With what only the model knows: the rows of lists, and the values in doubts."""
    formulas = tuple(
        replace(entry, tables=tables, rows=tuple(model.tape.suffixes(tables)))
        if (tables := model.tables.get(entry.name))
        else entry
        for entry in problem.formulas
    )
    doubts = problem.doubts
    if any(doubt.wording for doubt in doubts):
        doubts = model.at_current_values().doubts[: len(doubts)]
    return replace(problem, formulas=formulas, doubts=doubts)


class _Reader:
    def __init__(self, content: Fields, file: str) -> None:
        self._content, self._file = content, file
        self._taken: dict[str, str] = {}
        self._units = "checked"
        self._currency = ""
        self.errors: dict[str, InputError] = {}
        self.waiting: dict[str, str] = {}
        self.broken: set[str] = set()

    @contextmanager
    def _at(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.entry = error.entry if key and error.entry.startswith(f"{key}.") else key
            self.errors.setdefault(key, error.within(file=self._file))

    def problem(self) -> Problem:
        content, heading = self._content, {"name": "", "description": "", "source": ""}
        self._check_top()
        with self._at(""):
            heading = {key: typed(content, key, "") for key in heading}
        heading["name"] = heading["name"] or Path(self._file).stem or "Untitled"
        kind = kind_in(content)
        problem = self._of_kind(kind) if kind.section else self._formulas()
        problem = replace(
            problem,
            name=heading["name"],
            description=heading["description"],
            source=heading["source"],
            file=self._file,
            drawing=content.get("drawing") or None,
            answer=content.get("answer"),
        )
        with self._at("reference"):
            if (fields := table_at(self._content, "reference")) and not self.broken:
                variables = {variable.name: variable for variable in problem.variables}
                unit = problem.objective.unit if problem.objective else ""
                problem = replace(
                    problem, reference=entries.read_reference(fields, variables, unit)
                )
        return annotated(problem, content)

    def _of_kind(self, kind: Kind) -> Problem:
        with self._at(kind.section):
            if other := next(
                (key for key in (*SECTIONS, "structure") if self._content.get(key)), None
            ):
                raise InputError(f"{kind.title} cannot have [{other}] too.")
            return kind.read(table_at(self._content, kind.section))
        self.broken.add(kind.section)
        return Problem(name="")

    def _formulas(self) -> Problem:
        content, folder = self._content, Path(self._file).parent
        found = {"tables": self._section(SECTIONS["tables"], Context(folder, {}))}
        topology = self._topology(found["tables"])
        found["tables"] += tables_of(topology) if topology else ()
        context = Context(folder, {table.name: table for table in found["tables"]})
        self._content = with_row_names(content, context.tables)  # the others may name their rows
        given = [SECTIONS[key] for key in content if key in SECTIONS]
        for field in (section.field for section in SECTIONS.values()):
            if field not in found:
                filling = (section for section in given if section.field == field)
                found[field] = tuple(e for each in filling for e in self._section(each, context))
        units = cast(Literal["checked", "labels"], self._units)
        problem = Problem(name="", units=units, **found)
        with self._of_structure():
            if topology:
                problem = replace(
                    problem,
                    blocks=(
                        *problem.blocks,
                        read_structure(content["structure"], topology, problem),
                    ),
                )
        with self._at(""):
            if not content.get("variables"):
                raise InputError("There is nothing to choose. Add a variable under [variables].")
        return problem

    def _topology(self, tables: tuple[Table, ...]) -> Topology | None:
        """It is read before the rest, since a variable may have a value for each member."""
        with self._of_structure():
            if "structure" in self._content:
                return read_topology(self._content, {table.name for table in tables})
        return None

    @contextmanager
    def _of_structure(self) -> Iterator[None]:
        """A structure stands or falls as a whole, though its mistake names the exact entry."""
        try:
            yield
        except InputError as error:
            self.errors.setdefault("structure", error.within(file=self._file, entry="structure"))
            self.broken.update(name for name in STRUCTURE_NAMES if name not in self._taken)

    def _check_top(self) -> None:
        with self._at("format"):
            version = self._content.get("format", FORMAT)
            if type(version) is not int or version < 1:
                raise InputError(f"This must be the number {FORMAT}.")
            if version > FORMAT:
                raise InputError(f"A newer Trunnion is needed to read format {version}.")
        with self._at(""):
            own = (kind.section for kind in KINDS.values() if kind.section)
            apart = ("structure", "drawing", "report", "notes")
            known(self._content, (*_HEADING, "reference", "answer", *own, *apart, *SECTIONS))
        with self._at("units"):
            units = typed(self._content, "units", "checked")
            if units not in ("checked", "labels"):
                hint = suggestion(units, ("checked", "labels"))
                raise InputError(f"This is 'checked' or 'labels', not '{units}'.{hint}")
            self._units = units

    def _section(self, section: Section, context: Context) -> Any:
        """Its sound entries, as a tuple."""
        title = section.name
        found: list[Entry | Table] = []
        with self._at(""):
            given = table_at(self._content, title)
        if not isinstance(self._content.get(title, {}), dict):
            return ()
        with self._at(title):
            if len(given) > (most := MAX_VARIABLES if title == "variables" else MAX_ENTRIES):
                raise InputError(f"There are more than the limit of {most:,}.")
            for name, fields in given.items():
                key = f"{title}.{name}"
                with self._at(key):
                    self._claim(name, title)
                    read = section.read(name, fields, context)
                    parts = read if isinstance(read, tuple) else (read,)
                    if len(found) + len(parts) > most:
                        raise InputError(f"With its rows, there are more than {most:,} {title}.")
                    found += map(self._with_known_units, parts)
                own = title not in _CONDITIONS and self._taken.get(name, title) == title
                if own and key in self.errors:
                    self.broken.add(name)
        return tuple(found)

    def _claim(self, name: str, section: str) -> None:
        if section in _CONDITIONS:  # no formula refers to one, so it may share a name
            check_limit_name(name)
            return
        name = check_signature(name) if section == "formulas" else check_name(name)
        if SECTIONS[section].named and name in self._taken:
            raise InputError(f"The name '{name}' is already used in [{self._taken[name]}].")
        if SECTIONS[section].named:
            self._taken[name] = section

    def _with_known_units(self, entry: Entry | Table) -> Entry | Table:
        for text in entry.units.values() if isinstance(entry, Table) else [entry.unit]:
            currency = parse_unit(text).currency if self._units == "checked" else ""
            self._currency = self._currency or currency
            if currency not in ("", self._currency):
                raise InputError(
                    f"There is no exchange rate between {self._currency} and {currency}."
                )
        return entry
