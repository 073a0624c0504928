"""The `trunnion` program: picks the command, and turns mistakes into one message."""

import sys
import traceback
from collections.abc import Sequence

import core
from core.base.errors import InputError, suggestion
from ui.cli import console, status
from ui.cli.commands import COMMANDS
from ui.cli.parser import Parser


def main(words: Sequence[str] | None = None) -> int:
    console.prepare()
    try:
        return _dispatch(list(sys.argv[1:] if words is None else words))
    except InputError as error:
        console.refuse(error)
        return status.BAD_INPUT
    except KeyboardInterrupt:
        console.note("Interrupted.")
        return status.INTERRUPTED
    except Exception:
        console.note(f"{traceback.format_exc()}This is a fault in Trunnion, not in your input.")
        return status.FAILURE


def _dispatch(words: list[str]) -> int:
    name, *rest = words or ["gui"]
    if name == "--version":
        console.show(f"Trunnion {core.__version__}")
        return status.ANSWER
    if name in ("-h", "--help", "help"):
        if rest and rest[0] in COMMANDS:
            return _dispatch([rest[0], "--help"])
        console.show(_overview())
        return status.ANSWER
    if name not in COMMANDS:
        raise InputError(f"There is no command '{name}'.{_hint(name)}")
    command = COMMANDS[name]
    parser = Parser(prog=f"trunnion {name}", description=command.SUMMARY, allow_abbrev=False)
    command.add_arguments(parser)
    return command.run(parser.read(rest))


def _hint(word: str) -> str:
    from core.designfile.library import built_in_names, template_entries

    names = (*built_in_names(), *(entry.name for entry in template_entries()))
    if word in names or word.lower().endswith((".toml", ".xlsx", ".xlsm")):
        return f" Did you mean 'trunnion solve {word}' or 'trunnion gui {word}'?"
    nearest = suggestion(word, [*COMMANDS, "--help", "--version"])
    return nearest or f" Start with one of: {', '.join(COMMANDS)}."


def _overview() -> str:
    commands = console.table([(name, command.SUMMARY) for name, command in COMMANDS.items()])
    return (
        "usage: trunnion [COMMAND] ...\n\n"
        "Finds the best design that holds every limit. With no command, opens the window.\n\n"
        f"{commands}\n\n"
        "'trunnion COMMAND --help' lists a command's options; --version gives the version.\n"
        "Exit status: 0 an answer, 1 no feasible design, 2 bad input."
    )
