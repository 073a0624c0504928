import numpy as np
import pytest

from core.base.scales import Scale
from core.search.result import Step
from tests.support import problem
from ui.window.solve.convergence import ConvergencePlot, Trace


def plotted(qtbot, steps, *, log):
    plot = ConvergencePlot()
    qtbot.addWidget(plot)
    plot.resize(600, 400)
    plot.set_log(values=log, evaluations=False)
    history = [
        Step(i, 0.0, objective, violation) for i, (objective, violation) in enumerate(steps, 1)
    ]
    plot.show_traces([Trace.of(1, history, len(history))])
    plot.show()
    plot.grab()
    return plot


def test_a_log_plot_through_zero_stays_visible_and_true(qtbot):
    plot = plotted(qtbot, [(10, 0), (1, 0), (0, 0), (-1, 0)], log=True)
    places = plot.curves[0].feasible.getData()[1][::2]
    low, high = plot.objective.viewRange()[1]
    assert low <= places.min() < places.max() <= high
    assert (np.diff(places) < 0).all()
    assert plot.objective.getAxis("left").tickStrings(places, 1, 1) == ["10", "1", "0", "-1"]


def test_the_infeasible_stretch_ends_at_the_first_feasible_design(qtbot):
    plot = plotted(qtbot, [(None, np.inf), (1, 0.5), (4, 0), (3, 0)], log=False)
    assert plot.stretch.getRegion() == (1, 3)
    assert list(plot.curves[0].feasible.getData()[1]) == [4, 4, 3]


@pytest.mark.parametrize(
    "values", [[1e-300, 1e300], [0, 1e-20, 5], [-1e9, -3], [0], [1.7248, 1.7249], [-7, 0.02, 900]]
)
def test_every_value_has_a_place_that_reads_back(values):
    scale = Scale.fitting(values, log=True)
    places = scale.place(values)
    assert [scale.value(place) for place in places] == pytest.approx(values, rel=1e-9, abs=0)
    assert 1 <= len(scale.ticks(places.min() - 0.1, places.max() + 0.1, 6)) <= 8


def test_a_run_that_was_always_feasible_shows_no_negative_violation(qtbot):
    plot = plotted(qtbot, [(3.0, 0.0), (2.0, 0.0)], log=False)
    low, high = plot.violation.vb.viewRange()[1]
    assert -0.2 * high < low <= 0


def test_a_low_plot_gives_all_its_room_to_the_objective(qtbot):
    plot = plotted(qtbot, [(3.0, 1.0), (2.0, 0.0)], log=False)
    plot.set_problem(problem({"x": (0, 9)}, "x", ["x >= 2"]))
    for height, both in ((140, False), (400, True)):
        plot.resize(600, height)
        assert plot.violation.isVisible() == both and plot.stretch.isVisible()


def test_a_run_that_gains_only_in_the_tenth_digit_keeps_figures_short_enough_to_show(qtbot):
    plot = plotted(qtbot, [(9.0219700004, 0), (9.0219700001, 0)], log=False)
    axis = plot.objective.getAxis("left")
    [(_, places)] = axis.tickValues(*plot.objective.viewRange()[1], 200)
    assert places and max(map(len, axis.tickStrings(places, 1, 1))) <= 7
