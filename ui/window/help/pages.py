"""The pages of the manual, as Markdown."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

# Beside the source in a checkout. Once installed, it is among the environment's shared files.
_ABOVE = Path(__file__).parents
_PLACES = (_ABOVE[3] / "docs", *(folder / "share/trunnion/docs" for folder in _ABOVE[3:]))
FOLDER = next((place for place in _PLACES if (place / "window.md").is_file()), _PLACES[0])

# In the README's order: the tutorial, the how-to pages, the reference.
_FIRST = (
    *("tutorial", "installing", "window", "templates", "define", "library", "workbooks"),
    *("structures", "simulations", "explore", "report", "drawings", "cad", "drilling", "studies"),
    *("design-files", "units", "calculations", "doubts", "proof", "tables", "hole-files"),
    *("commands", "scripts", "solvers", "problems", "benchmarks", "architecture"),
)
_FIRST_STEPS = """# First steps

Pick a problem at the left and press **Run**. The verdict says whether the design holds every limit.
A design that breaks one is never presented as an answer.

- **Define** is the problem, as a calculation sheet. Change a number, or add a limit.
- **Solve** finds the best design, says what holds it back, rounds it and writes the report.
- **Explore** shows the designs around it: sweeps, trade-offs and tolerances.
- **Compare** runs algorithms against each other over many seeds.

## A problem of your own

**New…** has templates for everyday jobs, such as a beam or a spring: pick one, type your loads, and
press **Find the best design**. **Export…** then writes the report.

Or pick **Empty sheet**, and type a line on each row that begins with a plus sign:

| Row | Type |
|---|---|
| + variable | `d = 10 to 40 mm` |
| + parameter | `F = 120 kN` |
| + formula | `A = pi*d^2/4` |
| + objective | `size = A` |
| + limit | `F/A <= 160[MPa]` |

Then press F5. In a formula, a unit stands in brackets.

## A truss or a frame

**New…** has a roof truss and a portal frame among its worked examples. Change their loads, press
**Run**, and **Export** the schedule of members.

## An Excel workbook

**Open** it, pick its cells unless it has a Solver model, press **Run**, and **Export** a copy.

## A drilling path

**Open** a hole file (Excellon, DXF, CSV or xlsx), press **Run**, and **Export** the G-code.
"""


class Page(NamedTuple):
    name: str
    text: str

    @property
    def title(self) -> str:
        return self.text.partition("\n")[0].lstrip("# ")


def pages(menus: QMenuBar) -> list[Page]:
    files = sorted(FOLDER.glob("*.md")) if (FOLDER / "window.md").is_file() else []
    files.sort(key=lambda path: (*_FIRST, path.stem).index(path.stem))
    written = (Page(path.stem, path.read_text(encoding="utf-8")) for path in files)
    return [Page("", _FIRST_STEPS), Page("keys", _keys(menus)), *written]


def _keys(menus: QMenuBar) -> str:
    """Read from the menus, so that it is right for the platform and for the problem on view."""
    lines = ["# Keys", "", "| Menu | Command | Keys |", "|---|---|---|"]
    for entry in menus.actions():
        lines += [f"| {entry.iconText()} | {line} |" for line in _commands(entry.menu())]
    return "\n".join(lines)


def _commands(menu: object) -> list[str]:
    lines = []
    for command in menu.actions() if isinstance(menu, QMenu) else ():
        keys = [key.toString(QKeySequence.SequenceFormat.NativeText) for key in command.shortcuts()]
        keys = [key for key in keys if key not in ("Undo", "Redo")]  # few keyboards have these
        if keys and command.isVisible():
            lines.append(f"{command.iconText().rstrip('…')} | {' or '.join(keys)}")
        lines += _commands(command.menu())
    return lines
