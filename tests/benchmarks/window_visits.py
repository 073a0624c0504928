"""What a user does in the window, for `window.py` to time.

A visit is a generator. It yields the name of the action that it begins, or None to let the event
loop turn once more within that action.
"""

import time

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from ui.window.preloading import Preloader
from ui.window.tasks import Task

RUN_SECONDS = 1.5
QUIET_SECONDS = 0.35  # longer than any timer that an action leaves behind


def settle(window):
    """Until no work has run for a while."""
    since = time.perf_counter()
    while True:
        yield
        if any(task.running for task in window.findChildren(Task)):
            for _ in range(10):  # looking for them takes time too
                yield
            since = time.perf_counter()
        elif time.perf_counter() > since + QUIET_SECONDS:
            return


def look_around(window):
    """For the second or so in which the window loads its hidden pages."""
    yield "idle, loading hidden pages"
    yield from settle(window)
    while window.findChild(Preloader).isActive():
        yield


def do(window, name, command, *arguments):
    yield name
    command(*arguments)
    yield from settle(window)


def press(widget, key, text=""):
    for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
        QApplication.sendEvent(widget, QKeyEvent(kind, key, Qt.KeyboardModifier.NoModifier, text))


def solve_at_once(window):
    """Run is pressed the moment that it can be."""
    yield from do(window, "Run at once, to its result", window.solve.run_button.click)
    assert window.session.result.feasible


def runs(window, figures):
    from core.search.algorithms import ALGORITHMS

    solve, snapshots = window.solve, []
    yield from solve_at_once(window)
    solve.settings.budget.set_values({"evaluations": 10**9})
    solve.task.progressed.connect(snapshots.append)
    for name in ALGORITHMS:
        yield "each algorithm, run and stopped"
        solve.settings.algorithm.setCurrentIndex(solve.settings.algorithm.findData(name))
        yield
        snapshots.clear()
        solve.run_action.trigger()
        asked = None
        while solve.task.running:
            if asked is None and snapshots and snapshots[-1].seconds > RUN_SECONDS:
                asked = time.perf_counter()
                solve.stop_action.trigger()
            yield
        if asked is not None:
            figures["stop"] = max(figures.get("stop", 0), 1000 * (time.perf_counter() - asked))


def turn_tabs(window, name, tabs):
    for number in reversed(range(tabs.count())):
        if tabs.isTabVisible(number) and tabs.isTabEnabled(number):
            yield from do(window, name, tabs.setCurrentIndex, number)


def tour(window, figures):
    from core.designfile.sheet.rows import Row

    yield from solve_at_once(window)
    yield from look_around(window)
    yield from turn_tabs(window, "the result's tabs", window.solve.results.tabs)
    yield from do(window, "first visit to Define", window.show_workspace, window.define)
    yield from turn_tabs(window, "Define's tabs", window.define.tabs)
    yield "typing in the sheet"
    window.define.sheet.grid.go_to(Row("formulas"), "name")
    grid = window.define.sheet.grid
    for letter in "extra = sqrt(2)*pi/4":
        press(grid.editor if grid.editing else grid, Qt.Key.Key_unknown, letter)
        for _ in range(20):
            yield
    yield from do(window, "entering the line", press, grid.editor, Qt.Key.Key_Return)
    assert "extra" in window.session.document.sheet.content["formulas"]
    yield from do(window, "undoing it", window.session.document.undo_action.trigger)
    yield from do(window, "first visit to Explore", window.show_workspace, window.explore)
    yield from turn_tabs(window, "Explore's tabs", window.explore.frame.tabs)
    yield from do(window, "first visit to Compare", window.show_workspace, window.compare)
    yield from do(window, "Help", window.help.topic_action.trigger)


def problems(window, figures):
    from core.designfile.library import built_in_names

    yield from look_around(window)
    for name in built_in_names():
        yield from do(window, f"opening {name}", window.library.open, name)


def templates(window, figures):
    yield from do(window, "the gallery", window.library.new_button.click)
    yield from look_around(window)
    for name, tile in window.filing.gallery.tiles.items():
        yield from do(window, f"template {name}", tile.click)
    yield from do(window, "the last template's result", window.define.run_button.click)
    assert window.session.result.feasible


def structure(window, figures):
    from core.designfile.sheet.sheet import Sheet

    yield from look_around(window)
    yield from do(
        window, "opening 2,000 members", window.session.begin, "", lambda: Sheet(_wall(25, 20))
    )
    assert not window.session.mistakes
    editor = window.define.structure
    yield from do(window, "the Structure tab", window.define.tabs.setCurrentWidget, editor)
    for page, place, text in (("nodes", 1, "2.1 m"), ("members", 2, "N5")):
        yield from do(window, f"the page of {page}", editor.show_page, page)
        cell = editor.grid.model().index(30, place)
        yield from do(window, f"a cell edit in {page}", editor.grid.model().setData, cell, text)
        assert editor.grid.lines[30][place] == text
        assert not window.session.mistakes
    yield from do(window, "undoing it", window.session.document.undo_action.trigger)


def _wall(storeys, bays):
    """A cross-braced wall of about 4 * storeys * bays members, with an area for each storey."""
    places = [(level, i) for level in range(storeys + 1) for i in range(bays + 1)]
    node = {place: f"N{number}" for number, place in enumerate(places, 1)}
    steps = ((0, 0, 1, 0), (1, 0, 1, 1), (0, 0, 1, 1), (0, 1, 1, 0))
    ends = [((y + a, x + b), (y + c, x + d)) for y, x in places for a, b, c, d in steps]
    bars = [(node[a], node[b], b[0]) for a, b in ends if a in node and b in node]
    lines = [
        'format = 1\nname = "Wall"\n[variables]',
        *(f'a_{i} = {{ min = 1, max = 100, unit = "cm^2" }}' for i in range(1, storeys + 1)),
        '[structure]\ntype = "truss"\nE = "210[GPa]"\ndensity = "7850[kg/m^3]"\n[structure.nodes]',
        *(f'{name} = ["{2 * x}[m]", "{3 * y}[m]"]' for (y, x), name in node.items()),
        "[structure.supports]",
        *(f'{node[0, i]} = "pinned"' for i in range(bays + 1)),
        "[structure.members]",
        *(
            f'M{i} = {{ nodes = ["{a}", "{b}"], area = "a_{level}" }}'
            for i, (a, b, level) in enumerate(bars, 1)
        ),
        "[structure.loads.wind.nodes]",
        *(f'{node[level, 0]} = {{ x = "60[kN]" }}' for level in range(1, storeys + 1)),
        '[minimize]\nmass = "sum(members.mass)"',
        '[constraints]\nstrength = "abs(members.stress) <= 160[MPa]"\n',
    ]
    return "\n".join(lines)


VISITS = {visit.__name__: visit for visit in (runs, tour, problems, templates, structure)}
