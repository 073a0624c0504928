"""Choosing how to prove a result, and refusing what a known design contradicts."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from math import inf, isfinite
from time import monotonic
from typing import Any

import numpy as np

from core.analysis.batches import batch_size
from core.analysis.proof.narrowing import narrowed
from core.analysis.proof.outcome import Proof
from core.analysis.proof.portfolio import Portfolio
from core.analysis.proof.process import POLL_SECONDS, Answer, Asking, ask_scip
from core.analysis.proof.relaxation import relaxed
from core.analysis.proof.rivals import cheaper_than
from core.analysis.proof.task import GAP, ProofTask, Untranslatable
from core.base.arrays import Floats
from core.base.errors import InputError
from core.base.wording import figure, listing
from core.compile.formula_landscape import FormulaLandscape
from core.compile.goal import goal_of
from core.compile.model import Model
from core.compile.working_range import ROOM, is_wide, within
from core.problem.cost import cost_of
from core.problem.design import Design
from core.problem.problem import Problem
from core.problem.wording import NEVER_PROVEN
from core.search.result import Result
from core.search.run import improve, never, run
from core.search.settings import Settings
from core.search.unbounded import without_end

DEFAULT_SECONDS = 20.0
_ENUMERATION_WORK = 2e9  # operations; a few seconds
_HEAD_START = 1.5  # seconds, in which SCIP has the machine to itself
_SCIP = "SCIP's branch and bound"
_CONTRADICTED = "SCIP's answer contradicts a feasible design, so it was discarded."
_FORM = "the form of the objective"
# Where SCIP contradicts a known design or aborts, it is asked again in another way.
_WAYS: tuple[dict[str, Any], ...] = (
    {},
    {"presolving/maxrounds": 0, "randomization/randomseedshift": 1},
    {"presolving/maxrounds": 0, "constraints/nonlinear/maxproprounds": 0},
)


def prove(
    problem: Problem,
    design: Design,
    *,
    seconds: float = DEFAULT_SECONDS,
    stop: Callable[[], bool] = never,
) -> Proof:
    """`design` is the best found, or the nearest if none was feasible."""
    started = monotonic()
    if problem.simulations:
        return Proof(status="unavailable", reason=NEVER_PROVEN)
    if not problem.capabilities.provable:
        return Proof(status="unavailable", reason="This problem has no formulas to reason from.")
    if problem.objective is None and design.feasible:
        return Proof(status="optimal")
    with np.errstate(all="ignore"):
        proof = _Prover(problem, design, started + seconds, stop).prove()
    return replace(proof, seconds=monotonic() - started)


def prove_result(
    result: Result, *, seconds: float = DEFAULT_SECONDS, stop: Callable[[], bool] = never
) -> Proof:
    if result.proven and not result.problem.simulations:
        return Proof(status="optimal", bound=result.objective, gap=0.0, method="an exact search")
    return prove(result.problem, result.design, seconds=seconds, stop=stop)


def _other_solution(task: ProofTask) -> str:
    return f"another solution of {listing(task.relaxed)} than the one that is taken"


class _Prover:
    def __init__(
        self, problem: Problem, design: Design, deadline: float, stop: Callable[[], bool]
    ) -> None:
        self._problem, self._deadline, self._stop = problem, deadline, stop
        self._given = self._best = design
        self._whole = FormulaLandscape(problem, lenient=True)
        self._landscape = self._whole  # in the box that is left to examine
        self._portfolio: Portfolio | None = None

    def prove(self) -> Proof:
        whole = self._whole
        if not any(v.is_open for v in whole.free) and self._few():
            return self._enumerate()
        endless = without_end(whole, self._best)
        if not endless and not self._at_bottom():
            if self._analyses_a_structure():
                return self._of_structure()
            self._challenge()
            endless = without_end(whole, self._best)
        if endless:
            return Proof(status="unavailable", reason=f"No design is the best: {endless}")
        if self._at_bottom():
            return self._proof(whole.least_cost, _FORM)
        box = narrowed(whole, self._values(self._best), self._cost(self._best), self._over)
        if box is None:
            return self._proof(inf, "interval arithmetic")
        self._landscape = whole.over(box)
        if self._few():
            return self._enumerate()
        proof = self._by_every_way()
        if endless := without_end(whole, self._best):  # SCIP may have led to it
            return Proof(status="unavailable", reason=f"No design is the best: {endless}")
        return proof

    def _analyses_a_structure(self) -> bool:
        return any(block.sizing for block in self._whole.tape.blocks(self._whole.outputs))

    def _of_structure(self) -> Proof:
        """Its analysis has no formulas to reason from, so only trying designs proves anything."""
        whole, cause = self._whole, "A structure is analysed numerically, so a proof"
        if not whole.encoding.discrete.all() or any(v.is_open for v in whole.free):
            return self._unavailable(
                f"{cause} must try every design, and these variables allow endlessly many."
            )
        rivals = cheaper_than(whole, self._cost(self._best), self._over)
        if rivals is not None:
            return self._enumerate(rivals)
        count = figure(float(min(whole.encoding.combinations, 1e300)), digits=3)
        too_many = f"{cause} must try every design, and about {count} are too many."
        return self._unavailable(self._cut_short() if self._over() else too_many)

    def _few(self) -> bool:
        encoding = self._landscape.encoding
        few = encoding.combinations <= _ENUMERATION_WORK / self._landscape.work
        return few and bool(encoding.discrete.all())

    def _values(self, design: Design) -> Floats:
        return np.array([v.number(design.variables[v.name]) for v in self._whole.free])

    def _over(self) -> bool:
        return self._stop() or monotonic() >= self._deadline

    def _cut_short(self) -> str:
        return "The proof was stopped." if self._stop() else "The proof ran out of time."

    def _cost(self, design: Design) -> float:
        return cost_of(self._landscape.problem, design)

    def _consider(self, design: Design) -> None:
        if self._cost(design) < self._cost(self._best):
            self._best = design

    def _at_bottom(self) -> bool:
        return self._cost(self._best) - self._landscape.least_cost <= self._noise(self._best)

    def _noise(self, design: Design) -> float:
        return self._whole.rounding_at(self._values(design)) if design.feasible else 0.0

    def _enumerate(self, rivals: Floats | None = None) -> Proof:
        """`rivals` are the only points whose cost is below the best design's."""
        landscape, least, size = self._landscape, inf, batch_size(self._landscape)
        batches: Iterable[Floats] = landscape.encoding.every_point(size)
        if rivals is not None:
            batches = (rivals[start : start + size] for start in range(0, len(rivals), size))
        for points in batches:
            if self._over():
                return self._unavailable(self._cut_short())
            costs, misses = landscape.evaluate(points)
            costs = np.where(np.isfinite(costs) & ~misses.any(axis=0), costs, inf)
            if costs.min() < least:
                least = float(costs.min())
                self._consider(landscape.designs(points[[costs.argmin()]])[0])
        count = landscape.encoding.combinations
        method = f"trying all {count:,} designs" if count > 1 else "trying the only design"
        return self._proof(min(least, self._cost(self._best)), method)

    def _challenge(self) -> None:
        """A search of our own: SCIP needs a good design, and any design can expose its errors."""
        effort = {"thoroughness": 0.3 if self._best.feasible else 2}
        seconds = max(0.001, 0.2 * (self._deadline - monotonic()))
        settings = Settings(seed=97, options=effort, time=seconds)
        starts = [self._best.variables]
        self._consider(run(self._problem, settings, stop=self._stop, starts=starts).design)

    def _by_every_way(self) -> Proof:
        """SCIP on the formulas as written, and beside it and after it, the portfolio."""
        try:
            self._open_portfolio()
            proof = self._branch_and_bound()
            if (proof.of_better() if proof.better else proof).status in ("optimal", "infeasible"):
                return proof
            if (portfolio := self._portfolio or self._open_portfolio()) is None:
                return proof
            while not self._over() and portfolio.step():
                pass
        finally:
            if self._portfolio:
                self._portfolio.close()
        (bound, method), cost = portfolio.bound, self._cost(self._best)
        if portfolio.is_proven:
            return self._proof(bound, method)
        reason = self._cut_short() if self._stop() else proof.reason
        if proof.bound is not None:
            own = self._landscape.sign * proof.bound
            if own > cost:  # the portfolio has found a design that SCIP lost
                reason = _CONTRADICTED
            elif own >= bound:
                return replace(self._proof(own, proof.method), reason=reason)
        if not cost - bound < (abs(cost) if proof.bound is None else inf):  # too far off to tell
            return self._unavailable(reason)
        return replace(self._proof(bound, method), reason=reason)

    def _open_portfolio(self) -> Portfolio | None:
        if self._best.feasible and not self._over():
            self._portfolio = Portfolio(
                self._task,
                lambda: self._cost(self._best),
                self._solve_from,
                lambda task, share: self._asking(task, {}, share),
                self._over,
                self._noise(self._best),
            )
        return self._portfolio

    def _asking(self, task: ProofTask, way: dict[str, Any], share: float = 1.0) -> Asking:
        seconds = share * max(0.0, self._deadline - monotonic())
        return Asking(partial(ask_scip, task, way, seconds))

    def _ask(self, task: ProofTask, way: dict[str, Any]) -> Answer:
        portfolio, due, busy = self._portfolio, monotonic() + _HEAD_START, False
        with self._asking(task, way) as asking:
            while not asking.wait(0 if busy else POLL_SECONDS) and not self._stop():
                if portfolio and due < monotonic() < self._deadline:
                    busy = portfolio.step()
                    if portfolio.is_proven:
                        break
                else:
                    busy = False
            return asking.answer()

    def _branch_and_bound(self) -> Proof:
        reason, denials = "", 0
        for way in _WAYS:
            if self._over() or (self._portfolio and self._portfolio.is_proven):
                return self._unavailable(self._cut_short())
            try:
                task = self._task()
            except InputError as error:
                return self._unavailable(error.cause)
            except Untranslatable as error:
                return self._unavailable(str(error))
            answer = self._ask(task, way)
            for values in answer.points[-3:]:
                self._solve_from(values)
            if answer.refusal:
                return self._unavailable(answer.refusal)
            if answer.crashed:
                reason = "The proof process failed."
            elif not self._best.feasible and answer.points:
                return self._unavailable(
                    f"The limits can be met only just, or with {_other_solution(task)}."
                    if task.relaxed
                    else "The limits can be met within SCIP's tolerance, but only just."
                )
            elif not self._best.feasible and answer.bound == inf:
                if answer.too_wide:
                    return self._bounded(task, answer)
                denials += 1  # one alone has been seen to be wrong
                reason = "SCIP found no design, but could not confirm that."
                if denials == 2:
                    return self._proof(inf, _SCIP)
            elif answer.bound > self._cost(self._best):
                reason = _CONTRADICTED
            elif task.feasible or not self._best.feasible:
                return self._bounded(task, answer)
        return self._unavailable(reason or self._cut_short())

    def _bounded(self, task: ProofTask, answer: Answer) -> Proof:
        least = self._landscape.least_cost
        bound = max(min(answer.bound, answer.unseen_cost), least - 1e-12 * abs(least))
        reason = self._cut_short() if self._over() else "SCIP could not narrow it further."
        if task.relaxed and not self._over():
            reason += f" The bound allows for {_other_solution(task)}, if there is one in range."
        if answer.unseen_cost < answer.bound:
            reason = (
                f"Over the range of {listing(answer.too_wide)}, the formulas span too many "
                "decades for a safe proof. A narrower range may allow one."
            )
        if not isfinite(bound) or not self._best.feasible:
            return self._unavailable(reason)
        proof = self._proof(bound, _SCIP if bound <= answer.bound else _FORM)
        cost = self._cost(self._best)
        return (
            proof
            if proof.status == "optimal" or cost - bound <= GAP * abs(cost)
            else replace(proof, reason=reason)
        )

    def _task(self) -> ProofTask:
        variables = self._landscape.encoding.variables
        model = Model(self._problem, [v.name for v in variables], unroll=True)
        written_out = FormulaLandscape(
            self._problem, goal=goal_of(self._problem, model, closed=True)
        )
        values = self._values(self._best).tolist()
        usual = [
            within(v, ROOM * (abs(x) or 1)) if is_wide(v) else v
            for v, x in zip(variables, values, strict=True)
        ]
        allowances = written_out.measure(np.array([values]))[3][:, 0]
        task = ProofTask(
            tape=written_out.tape,
            variables=variables,
            cost=written_out.outputs[0],
            gaps=tuple(written_out.outputs[1:]),
            equalities=tuple(written_out.equalities.tolist()),
            allowances=tuple(np.nan_to_num(allowances, posinf=0.0).tolist()),
            named=frozenset(model.in_si[entry.name] for entry in self._problem.results),
            point=tuple(v.number(self._best.variables[v.name]) for v in variables),
            feasible=self._best.feasible,
            usual=tuple((part.low, part.high) for part in usual),
        )
        return relaxed(task)

    def _solve_from(self, values: list[float]) -> None:
        """A design from a bound holds the limits only roughly, so it is solved again."""
        encoding = self._landscape.encoding
        own = np.array(values[: len(encoding.variables)])
        if np.isfinite(own).all():
            start = encoding.named(encoding.encode(own))
            self._consider(improve(self._problem, [start], stop=self._stop).design)

    def _better(self) -> Design | None:
        best, given = self._cost(self._best), self._cost(self._given)
        return self._best if best < given and given - best > 1e-6 * abs(best) else None

    def _unavailable(self, reason: str) -> Proof:
        return Proof(status="unavailable", reason=reason, better=self._better())

    def _proof(self, bound: float, method: str) -> Proof:
        if bound == inf:
            return Proof(status="infeasible", method=method)
        cost, noise = self._cost(self._given), self._noise(self._given)
        left = max(0.0, cost - bound)
        gap, within = left / abs(cost) if noise < abs(cost) < inf else None, None
        if left <= noise and (gap is None or gap > GAP):
            gap, within = 0.0, left or None
        proven = gap is not None and gap <= GAP
        return Proof(
            status="optimal" if proven else "bounded",
            bound=self._landscape.sign * min(bound, self._cost(self._best)) + 0.0
            if self._problem.objective
            else None,
            gap=gap,
            within=within,
            better=None if proven else self._better(),
            method=method,
        )
