"""How a run was made, and the command that makes it again."""

from collections.abc import Iterator

from core.base.options import describe
from core.base.version import __version__
from core.base.wording import quoted
from core.present.commands import running_words, source_words
from core.present.report.blocks import Block, Text, table
from core.present.rows import exact
from core.present.runs import account
from core.search.algorithms import find_algorithm
from core.search.result import STOP_WORDS, Result
from core.search.settings import CONSTRAINT_METHODS, PENALTY_METHODS, Settings


def the_run(result: Result) -> list[Block]:
    if result.kept:
        return [Text(account(result))]
    if result.problem.simulations and not result.evaluations:
        return [Text("No search was made. The design is one of the simulation's earlier runs.")]
    settings = result.settings
    algorithm = find_algorithm(settings.algorithm)
    rows = [("Algorithm", algorithm.title)]
    rows += [(o.label, _shown(settings.options[o.name])) for o in describe(algorithm.settings)]
    if result.design.constraints:
        rows.append(("Constraint handling", CONSTRAINT_METHODS[settings.constraints]))
    always = ("seed", *(("penalty", "exponent") if settings.constraints in PENALTY_METHODS else ()))
    for option in describe(Settings):
        value = getattr(settings, option.name)
        if option.name in always or (value != option.default and option.name != "constraints"):
            rows.append((option.label, _shown(value) + " s" * (option.name == "time")))
    spent = f"{result.evaluations:,} evaluations in {result.seconds:.2f} s"
    rows.append(("Outcome", f"It {STOP_WORDS[result.stopped_by]}: {spent}"))
    if counts := result.simulations:
        runs = f"{counts.runs:,} new, of which {counts.failed:,} failed; {counts.reused:,} reused"
        rows.append(("Runs of the simulation", runs))
    if result.found_by:
        rows.append(("The design", f"From the {result.found_by}, after this run"))
    rows.append(("Version", f"Trunnion {__version__}"))

    source = source_words(result.problem)
    if source is None:
        lead = "No file holds this problem as it was solved. Save it as FILE, and this repeats it:"
    elif source[0].lower().endswith(".toml"):
        lead = "In the design file's folder, this repeats the search:"
    else:
        lead = "This repeats the search:"
    words = ["trunnion", "solve", *(source or ["FILE"]), *_flags(settings)]
    if result.found_by:
        words.append("--prove" if result.found_by == "proof" else "--explain")
    words += running_words(result.problem)
    blocks = [*table((), rows), Text(lead), Text(" ".join(map(quoted, words)), "code")]
    if result.stopped_by in ("time", "user"):
        cause = "the clock" if result.stopped_by == "time" else "hand"
        blocks.append(Text(f"It was stopped by {cause}, so a repeat may end elsewhere.", "note"))
    if result.problem.runs_programs:
        note = "A repeat goes on from the runs in the journal, so it may end at another design."
        blocks.append(Text(note, "note"))
    return blocks


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "automatic"
    return exact(value) if isinstance(value, float) else str(value)


def _flags(settings: Settings) -> Iterator[str]:
    yield from ("--algorithm", settings.algorithm)
    for option in describe(find_algorithm(settings.algorithm).settings):
        if (value := settings.options[option.name]) != option.default:
            yield from ("--option", f"{option.name}={_shown(value)}")
    # Without its method, a penalty on the command line would choose one.
    weighted = (settings.penalty, settings.exponent) != (Settings.penalty, Settings.exponent)
    always = ("seed", "constraints") if weighted else ("seed",)
    for option in describe(Settings):
        if (value := getattr(settings, option.name)) != option.default or option.name in always:
            flag, text = f"--{option.name.replace('_', '-')}", _shown(value)
            if option.kind is bool:
                yield flag
            else:
                yield from [f"{flag}={text}"] if text.startswith("-") else [flag, text]
