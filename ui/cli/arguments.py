"""The arguments that commands share: each `add_` function has one that reads what it added."""

from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterable

import core
from core.base.errors import InputError
from core.base.options import Option, describe
from core.problem.problem import Problem
from core.scripting.arguments import flag as flag
from core.scripting.arguments import inputs_of as inputs_of
from core.scripting.arguments import refuse_overwriting as refuse_overwriting
from core.search.algorithms import ALGORITHMS
from core.search.settings import PENALTY_METHODS, Settings
from core.units.systems import SYSTEMS
from ui.cli import console

_PLACEHOLDERS = {
    "constraints": "METHOD",
    "penalty": "P",
    "evaluations": "N",
    "time": "SECONDS",
    "seed": "N",
}


def assignments(words: Iterable[str], entry: str) -> dict[str, str]:
    """NAME=VALUE pairs, by name."""
    values: dict[str, str] = {}
    for word in words:
        name, _, value = (part.strip() for part in word.partition("="))
        if not name or not value:
            raise InputError(f"Write '{word}' as NAME=VALUE, with no spaces.", entry=entry)
        if values.setdefault(name, value) != value:
            raise InputError(f"'{name}' is given as {values[name]} and as {value}.", entry=entry)
    return values


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="Print one JSON object.")


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument(
        "problem",
        metavar="PROBLEM",
        help="A design file, a workbook, or a name from 'trunnion list'.",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="Change a parameter, or fix a variable. May be repeated.",
    )
    parser.add_argument("--objective", metavar="NAME", help="Which of several objectives to take.")
    parser.add_argument(
        "--units",
        type=str.lower,
        choices=SYSTEMS,
        help="Show SI or US units. A value given with no unit is then in the unit shown.",
    )
    group = parser.add_argument_group("test functions")
    group.add_argument("--dimension", type=int, metavar="N", help="How many variables it has.")
    group.add_argument(
        "--centred", action="store_true", help="Take a classic function as published, unshifted."
    )


def read_problem(arguments: Namespace, imported: Problem | None = None) -> Problem:
    changes = assignments(arguments.set, "--set")
    problem = core.load(
        imported or arguments.problem,
        set=changes,
        objective=arguments.objective,
        dimension=arguments.dimension,
        centred=arguments.centred,
        units=arguments.units,
    )
    if arguments.dimension not in (None, len(problem.variables)):
        console.warn(f"--dimension has no effect: this problem's is {len(problem.variables)}.")
    if arguments.centred and not arguments.problem.strip().lower().startswith("classic:"):
        console.warn("--centred has no effect: it is for the classic test functions.")
    return problem


def add_settings(parser: ArgumentParser, only: Collection[str] = ()) -> None:
    """`only` names the settings that apply, where not all do."""
    group = parser.add_argument_group("search")
    group.add_argument(
        "--algorithm",
        default=Settings.algorithm,
        metavar="NAME",
        help=f"One of {', '.join(ALGORITHMS)}. Default: {Settings.algorithm}.",
    )
    group.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="One of the algorithm's own settings, which 'trunnion list' shows. May be repeated.",
    )
    group.add_argument("--population", metavar="N", help="Short for --option population=N.")
    for option in describe(Settings):
        if option.name == "simulations" or (only and option.name not in only):
            continue  # --simulations stands with the other options for outside programs
        name, text = flag(option.name), flag_help(option)
        if option.kind is bool:
            group.add_argument(name, action="store_true", default=None, help=text)
        else:
            group.add_argument(name, metavar=_PLACEHOLDERS.get(option.name, "VALUE"), help=text)


def read_settings(arguments: Namespace) -> Settings:
    given = {}
    for option in describe(Settings):
        if (text := getattr(arguments, option.name, None)) is not None:
            try:
                given[option.name] = option.read(text)
            except InputError as error:
                raise InputError(error.cause, entry=flag(option.name)) from None
    for name in sorted(given.keys() & {"penalty", "exponent"}):
        method = given.setdefault("constraints", "static")
        if method not in PENALTY_METHODS:
            console.warn(f"{flag(name)} has no effect with --constraints {method}.")
    population = [] if arguments.population is None else [f"population={arguments.population}"]
    own = assignments([*arguments.option, *population], "--option")
    return Settings(algorithm=arguments.algorithm, options=own, **given)


def add_csv(parser: ArgumentParser, contents: str) -> None:
    parser.add_argument("--csv", metavar="FILE", help=f"Write {contents} as CSV.")
    parser.add_argument(
        "--decimal-comma",
        action="store_true",
        help="Write CSV with decimal commas, and semicolons between the cells.",
    )


def option_help(option: Option) -> str:
    """A setting's help, which is written for the form, as it reads on the command line."""
    text = option.help.replace("If empty", "Without it")
    if option.choices:
        text += f" One of {', '.join(option.choices)}."
    return text


def flag_help(option: Option) -> str:
    text = option_help(option)
    if option.kind is not bool and option.default is not None:
        text += f" Default: {console.setting(option.default)}."
    return text.replace("%", "%%")
