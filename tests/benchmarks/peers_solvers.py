"""Auto and its peers, each on the same compiled formulas and under the same judge.

A solver searches until the judge ends it, restarting whenever it stops by itself. Each round of a
population method, and each design from SCIP, is finished by SLSQP and Newton steps onto the
limits, without which none of them would meet an equality.
"""

from contextlib import suppress
from itertools import count
from time import perf_counter

import nlopt
import numpy as np
import pygmo
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core.problem import Problem as PymooProblem
from pymoo.optimize import minimize as pymoo_minimize
from pyscipopt.scip import PY_SCIP_EVENTTYPE
from scipy.optimize import Bounds, NonlinearConstraint, differential_evolution, minimize

from core.analysis.proof.task import ProofTask, Untranslatable
from core.analysis.proof.translation import translate
from core.compile.formula_landscape import FormulaLandscape
from core.compile.goal import goal_of
from core.compile.model import Model
from core.search.algorithms.auto.strategy import AutoSettings, solve
from core.search.evaluator import Evaluator
from core.search.settings import Settings
from core.search.stages import run_in_stages

WORST = 1e30
INSIDE = 1e-12  # of a limit, so that SLSQP ends on its safe side
NEWTON_STEPS = 5


class Over(Exception):
    pass


class Judge(FormulaLandscape):
    """Notes when a design is first evaluated that the verdict accepts and that meets `target`."""

    def __init__(self, problem, target):
        super().__init__(problem, lenient=True)
        self.target = self.sign * target
        self.start(np.inf)
        middle = (self.encoding.low + self.encoding.high) / 2
        with np.errstate(all="ignore"), suppress(Over):  # compiling is not searching
            self.surface.gaps(middle), self.surface.slopes(middle), self.surface.dependencies
            _ = self.pieces, self.least_cost
            self.evaluate(self.encoding.first[None])

    def start(self, seconds):
        self.started, self.seconds, self.solved_after = perf_counter(), seconds, None

    def evaluate(self, points):
        cost, misses = super().evaluate(points)
        good = cost <= self.target
        if good.any() and (np.isfinite(cost) & good & ~misses.any(axis=0)).any():
            self.solved_after = self.solved_after or perf_counter() - self.started
        self.check()
        return cost, misses

    def check(self):
        if self.solved_after or perf_counter() - self.started > self.seconds:
            raise Over

    def scored(self, points):
        """Costs, and each design's summed violation."""
        cost, misses = self.evaluate(np.atleast_2d(points))
        violation = (1 / self.scales) @ misses
        defined = np.isfinite(cost + violation)
        return np.where(defined, cost, WORST), np.where(defined, violation, WORST)


def auto(judge, seed):
    for again in count():
        solve(Evaluator(judge, Settings(seed=seed + 1000 * again), None, None), AutoSettings())


def auto_to_its_stop(problem, target, seed):
    """Seconds and evaluations when nobody tells it the optimum, and whether it ended there."""
    judge = Judge(problem, target)
    goal, judge.target = judge.target, -np.inf
    judge.start(np.inf)
    search = Evaluator(judge, Settings(seed=seed), None, None)
    run_in_stages(search, lambda: solve(search, AutoSettings()), adaptive=True)
    violation, cost = search.best.standing()
    return perf_counter() - judge.started, search.evaluations, not violation and cost <= goal


def slsqp(judge, point):
    """Exact slopes, in the unit cube, with rows scaled. Discrete variables stay as they are."""
    encoding, surface = judge.encoding, judge.surface
    values, free = encoding.decode(np.array(point)), ~encoding.discrete
    low, width = encoding.low[free], (encoding.high - encoding.low)[free]
    if not free.any():
        return judge.evaluate(np.array([point]))
    scales = np.append(abs(surface.gaps(values)[0]) or 1, judge.scales)
    kept = {}

    def at(unit, function):
        if kept.get(function, (None,))[0] != unit.tobytes():
            values[free] = low + width * unit.clip(0, 1)
            found = function(values)
            found = found / scales if found.ndim == 1 else found[:, free] * width / scales[:, None]
            kept[function] = unit.tobytes(), found
            if (
                found.ndim == 1
                and found[0] * scales[0] <= judge.target
                and found[1:].max(initial=0) < 1e-6
            ):
                judge.evaluate(encoding.encode(values)[None])
            judge.check()
        return kept[function][1]

    moving = surface.dependencies[1:, free].any(axis=1)
    limits = [
        {
            "type": kind,
            "fun": lambda unit, rows=rows: -at(unit, surface.gaps)[rows] - INSIDE,
            "jac": lambda unit, rows=rows: -at(unit, surface.slopes)[rows],
        }
        for kind, chosen in (("eq", judge.equalities), ("ineq", ~judge.equalities))
        if len(rows := 1 + np.flatnonzero(chosen & moving))
    ]
    unit = minimize(
        lambda unit: at(unit, surface.gaps)[0],
        (values[free] - low) / width,
        jac=lambda unit: at(unit, surface.slopes)[0].copy(),  # SLSQP misreads a strided array
        method="SLSQP",
        bounds=Bounds(0, 1),
        constraints=limits,
        options={"ftol": 1e-13, "maxiter": 200},
    ).x
    for _ in range(NEWTON_STEPS):  # SLSQP often ends a hair outside a limit
        gaps, slopes = at(unit, surface.gaps)[1:], at(unit, surface.slopes)[1:]
        rows = moving & (judge.equalities | (gaps > -1e-9))
        if not rows.any() or not np.isfinite(slopes[rows].sum() + gaps[rows].sum()):
            break
        room = np.minimum(unit, 1 - unit).clip(1e-9, 1e-3)  # a variable on its bound stays there
        wanted = -(gaps + 100 * INSIDE * ~judge.equalities)[rows]
        unit = (unit + room * np.linalg.lstsq(slopes[rows] * room, wanted)[0]).clip(0, 1)
    return None


def multistart_slsqp(judge, seed):
    rng = np.random.default_rng(seed)
    while True:
        slsqp(judge, rng.uniform(judge.encoding.lower, judge.encoding.upper))


def rounds(seed):
    """A seed and a number of generations for each restart."""
    return ((seed + 1000 * again, 200 * (1 + again)) for again in count())


def population(judge):
    return min(max(10 * len(judge.encoding.lower), 30), 100)


def scipy_de(judge, seed):
    limit = NonlinearConstraint(lambda x: judge.scored(x.T)[1][None], -np.inf, 0)
    for own, generations in rounds(seed):
        found = differential_evolution(
            lambda x: judge.scored(x.T)[0] if x.size else np.empty(0),
            Bounds(judge.encoding.lower, judge.encoding.upper),
            constraints=[limit] if len(judge.scales) else (),
            popsize=max(1, population(judge) // len(judge.encoding.lower)),
            maxiter=generations,
            recombination=0.9,
            tol=1e-10,
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=own,
        )
        slsqp(judge, found.x)


def pymoo_de(judge, seed):
    class Batch(PymooProblem):
        def _evaluate(self, x, out):
            out["F"], out["G"] = judge.scored(x)

    lower, upper = judge.encoding.lower, judge.encoding.upper
    problem = Batch(n_var=len(lower), n_ieq_constr=1, xl=lower, xu=upper)
    for own, generations in rounds(seed):
        method = DE(population(judge), variant="DE/best/1/bin", CR=0.9, F=0.7)
        ending = ("n_gen", generations)
        found = pymoo_minimize(problem, method, ending, seed=own, return_least_infeasible=True)
        slsqp(judge, found.X)


def pygmo_sade(judge, seed):
    class Ranked:
        """The feasibility rules as one number, which is all that DE compares."""

        def fitness(self, x):
            cost, violation = judge.scored(x)
            return 1e200 * violation if violation[0] else cost

        def get_bounds(self):
            return judge.encoding.lower, judge.encoding.upper

    for own, generations in rounds(seed):
        method = pygmo.algorithm(pygmo.sade(generations, variant=7, ftol=0, xtol=1e-10, seed=own))
        group = pygmo.population(Ranked(), population(judge) // 2, seed=own)
        slsqp(judge, method.evolve(group).champion_x)


def nlopt_isres(judge, seed):
    lower, upper = judge.encoding.lower, judge.encoding.upper
    kept = {}

    def scored(x):
        if kept.get("at") != x.tobytes():
            cost, violation = (float(found[0]) for found in judge.scored(x))
            kept.update(at=x.tobytes(), score=(violation, cost))
            kept["best"] = min(kept.get("best", (np.inf,)), (violation, cost, x.tolist()))
        return kept["score"]

    for own, generations in rounds(seed):
        kept.clear()
        nlopt.srand(own)
        method = nlopt.opt(nlopt.GN_ISRES, len(lower))
        method.set_lower_bounds(lower), method.set_upper_bounds(upper)
        method.set_min_objective(lambda x, _: scored(x)[1])
        method.add_inequality_constraint(lambda x, _: scored(x)[0], 0)
        (
            method.set_population(population(judge)),
            method.set_maxeval(generations * population(judge)),
        )
        with suppress(nlopt.ForcedStop, nlopt.RoundoffLimited, SystemError):
            method.optimize(np.random.default_rng(own).uniform(lower, upper))
        judge.check()
        slsqp(judge, kept["best"][2])


def scip(judge, seed):
    """On the proof's translation, whose making is not timed, and with no design to start from."""
    problem, encoding = judge.problem, judge.encoding
    compiled = Model(problem, [v.name for v in encoding.variables], unroll=True)
    goal = goal_of(problem, compiled)
    task = ProofTask(
        tape=goal.tape,
        variables=encoding.variables,
        cost=goal.cost,
        gaps=tuple(limit.gap for limit in goal.limits),
        equalities=goal.equalities,
        allowances=(0.0,) * len(goal.limits),
        usual=tuple(v.ends for v in encoding.variables),
        named=frozenset(compiled.in_si[entry.name] for entry in problem.formulas),
        point=tuple(v.number(v.current) for v in encoding.variables),
        feasible=False,
    )
    try:
        translation = translate(task)
    except Untranslatable:
        return
    model = translation.builder.model
    height = model.addVar(lb=None)
    model.addCons(height - translation.cost.shape >= 0)
    model.setObjective(height)
    model.hideOutput()
    model.setParams({"limits/time": judge.seconds, "randomization/randomseedshift": seed})

    def offer(*_):
        best = model.getBestSol()
        values = [model.getSolVal(best, term.shape) * term.size for term in translation.inputs]
        try:
            slsqp(judge, encoding.encode(np.array(values)))
        except Over:
            model.interruptSolve()

    model.attachEventHandlerCallback(offer, [PY_SCIP_EVENTTYPE.BESTSOLFOUND])
    judge.start(judge.seconds)
    with suppress(Exception):  # its only class of error; the other seeds still get their turn
        model.optimize()
    if model.getNSols() and not judge.solved_after:  # presolving may have finished it
        slsqp(
            judge,
            encoding.encode(np.array([model.getVal(t.shape) * t.size for t in translation.inputs])),
        )


SOLVERS = {
    "Auto": auto,
    "scipy DE": scipy_de,
    "pymoo DE": pymoo_de,
    "pygmo SaDE": pygmo_sade,
    "NLopt ISRES": nlopt_isres,
    "Multistart SLSQP": multistart_slsqp,
    "SCIP": scip,
}
