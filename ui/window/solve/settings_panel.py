"""What to run: the algorithm, the handling of limits, and the budget."""

from dataclasses import replace

from core.base.options import describe
from core.kinds.registry import kind_of
from core.problem.problem import Problem
from core.search.algorithms import ALGORITHMS
from core.search.settings import (
    DEFAULT_EVALUATIONS,
    Settings,
    default_runs,
)
from ui.window.simulation.running import Where
from ui.window.solve.kept_settings import KeptSettings, State
from ui.window.widgets.form import OptionForm
from ui.window.widgets.method_form import HANDLING, MethodForm, SidePanel, section

_ELSEWHERE = (*HANDLING, "simulations")
_ON_MODELS = "Fits a model to the runs so far, to choose the next. The answer was really run."


class SettingsPanel(SidePanel):
    """Settings belong to their problem: each has its own, and begins with the defaults."""

    def __init__(self) -> None:
        super().__init__()
        self._problem: Problem | None = None
        self._kept = KeptSettings()
        self._source = ""
        self._lineage: object = None
        self._state: State = {}
        self._method = method = MethodForm(lambda name: self._stored(f"options/{name}"))
        self.algorithm, self.options, self.handling = (
            method.algorithm,
            method.options,
            method.handling,
        )
        self.budget = OptionForm(o for o in describe(Settings) if o.name not in _ELSEWHERE)
        runs = (o for o in describe(Settings) if o.name == "simulations")
        self.programs = OptionForm(
            [*(replace(o, label="Most runs") for o in runs), *describe(Where)]
        )
        self.programs.set_placeholder("scheduler", "this computer")
        self._programs = section("Simulation", self.programs)
        self._programs.hide()
        self.budget.set_unit("time", "s")
        for name in ("time", "target"):
            self.budget.set_placeholder(name, "none")

        self.stack(self._programs, method, section("Budget", self.budget))

        self.algorithm.currentIndexChanged.connect(self._show_what_applies)
        self.budget.changed.connect(self._show_what_applies)
        self._show_what_applies()

    def settings(self) -> Settings:
        """The settings on view. A mistake raises InputError."""
        runs = None if self._programs.isHidden() else self.programs.values()["simulations"]
        return self._method.settings(**self.budget.values(), simulations=runs)

    def where(self) -> Where:
        values = self.programs.values()
        return Where(workers=values["workers"], scheduler=values["scheduler"])

    def set_owner(self, source: str, lineage: object) -> None:
        """A document that is saved under another name takes its settings along."""
        if lineage is not self._lineage:
            self.save()
            self._problem = None
            self._show(self._kept.of(source))
        self._source, self._lineage = source, lineage

    def set_problem(self, problem: Problem) -> None:
        if self._problem is None or self._problem.objective != problem.objective:
            self.budget.set_values({"target": None})  # it was a value of another objective
        self._problem = problem
        self.budget.set_applies("target", problem.objective is not None)
        self.budget.set_unit("target", problem.objective.unit if problem.objective else "")
        self._programs.setVisible(problem.runs_programs)
        if problem.runs_programs:
            self.programs.set_placeholder("simulations", str(default_runs(problem)))
        own_search = kind_of(problem).search
        own_search = _ON_MODELS if problem.runs_programs else own_search
        self.budget.set_applies("polish", not own_search)
        self._method.form_of("auto").set_applies("population", not own_search)
        self._method.describe_as({"auto": own_search} if own_search else {})
        self._method.limits.setVisible(any(each.enabled for each in problem.constraints))

    def reset(self) -> None:
        self._show({})

    def save(self) -> None:
        if not self._source:
            return
        state = self._state | {key: form.state() for key, form in self._forms().items()}
        state["algorithm"] = self.algorithm.currentData() if self.algorithm.currentIndex() else ""
        self._kept.keep(self._source, {key: value for key, value in state.items() if value})

    def _show(self, state: State) -> None:
        self._state = state
        for key, form in self._forms().items():
            form.reset()
            form.set_values(self._stored(key))
        found = self.algorithm.findData(str(state.get("algorithm")))
        self.algorithm.setCurrentIndex(max(found, 0))
        self._show_what_applies()

    def _stored(self, key: str) -> State:
        values = self._state.get(key)
        return values if isinstance(values, dict) else {}

    def _forms(self) -> dict[str, OptionForm]:
        own = {f"options/{name}": form for name, form in self.options.items()}
        return {"handling": self.handling, "budget": self.budget, "programs": self.programs, **own}

    def _show_what_applies(self) -> None:
        algorithm = ALGORITHMS[self.algorithm.currentData()]
        by_count = not algorithm.stops_itself and self.budget.is_empty("time")
        self.budget.set_placeholder(
            "evaluations", str(DEFAULT_EVALUATIONS) if by_count else "automatic"
        )
