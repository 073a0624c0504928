"""The yield of one design, the limits that cost it, and the tolerances behind them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.analysis.estimates import estimate_sentence
from core.analysis.tolerance.scatter import Scatter, toleranced
from core.analysis.tolerance.worst import WorstCases
from core.base.arrays import Floats
from core.base.errors import InputError
from core.base.wording import figure, listing, percent
from core.compile.model import compile_model
from core.problem.design import Design, LimitState
from core.problem.problem import Problem
from core.problem.values import read_number
from core.problem.wording import as_read, reasons
from core.search.run import never
from core.tape.program import Program

DEFAULT_SAMPLES = 200_000
MOST_SAMPLES = 10**10
_FEWEST_SAMPLES, _USUAL_WORK = 1000, 5e9  # by default; operations
_ROWS_SHOWN = 4
_FOR_SHARES = 512  # samples


@dataclass(frozen=True, kw_only=True)
class Risk:
    """One limit under the tolerances.

    `worst` is how it stands in its own worst case, and `at` the toleranced values there. `shares`
    divide its variance among the tolerances, each taken alone.
    """

    chance: float
    worst: LimitState
    at: Mapping[str, float]
    shares: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """`passed` of `samples` parts hold every limit. A variable may fall outside its range."""

    problem: Problem
    design: Design
    samples: int
    passed: int
    undefined: float  # the share of parts for which a formula outside the limits is undefined
    risks: Mapping[str, Risk]
    contributions: Mapping[str, float]  # the largest first
    worst_case_feasible: bool
    complete: bool
    beyond: tuple[str, ...] = ()  # a simulation's inputs that leave its runs, in some worst case

    @property
    def share(self) -> float:
        return self.passed / self.samples

    @property
    def interval(self) -> tuple[float, float]:
        return confidence_interval(self.passed, self.samples)

    @property
    def by_risk(self) -> list[tuple[str, Risk]]:
        """The limit that fails most often first; then the one with least room at its worst.

        Of a limit over a list, only the first few rows.
        """
        ranked = sorted(self.risks.items(), key=lambda p: (-p[1].chance, p[1].worst.margin or 0.0))
        seen: Counter[str] = Counter()
        found = []
        for name, risk in ranked:
            seen[risk.worst.group] += 1
            found += [(name, risk)] * (seen[risk.worst.group] <= _ROWS_SHOWN)
        return found

    def chance_text(self, limit: str) -> str:
        chance = self.risks[limit].chance
        return yield_text(chance) if chance else "none"

    def worst_text(self, limit: str) -> str:
        """Where a limit's worst case lies, in the entries that move it."""
        risk = self.risks[limit]
        return ", ".join(
            f"{entry.name} = {figure(risk.at[entry.name], entry.unit)}"
            for entry in toleranced(self.problem)
            if risk.shares[entry.name]
        )

    @property
    def confidence(self) -> str:
        low, high = map(yield_text, self.interval)
        apart = ", leaving aside the model's error" * self.problem.is_estimate
        return f"From {self.samples:,} parts: {low} to {high} with 95% confidence{apart}."

    @property
    def headline(self) -> str:
        lead = "Estimated yield" if self.problem.is_estimate else "Yield"
        return f"{lead} {yield_text(self.share)}"

    @property
    def basis(self) -> str:
        """What the figures rest on, if they are estimates."""
        return estimate_sentence(self.problem, [replace(self.design, beyond=self.beyond)])

    @property
    def sentences(self) -> tuple[str, ...]:
        read = as_read(self.design.doubts)
        found = [f"{self.headline}{read}. {self.confidence}", *self.cautions]
        labels = {entry.name: entry.label for entry in toleranced(self.problem)}
        shares = ((labels.get(n) or n, s) for n, s in self.contributions.items() if s >= 0.05)
        if main := [f"{words} ({percent(share)})" for words, share in shares]:
            found.append(f"The scatter that matters comes from {listing(main)}.")
        return tuple(found)

    @property
    def cautions(self) -> tuple[str, ...]:
        """How the design stands as drawn, and in the worst case."""
        found = [self.basis] if self.problem.is_estimate else []
        if not self.design.feasible:
            kind = "estimated infeasible" if self.design.estimate else "infeasible"
            found.append(f"The design is {kind} even as drawn: {reasons(self.design)}.")
        broken = [name for name, risk in self.risks.items() if not risk.worst.holds]
        words = [self.risks[name].worst.called for name in broken]
        if self.worst_case_feasible:
            holds = "is estimated to hold" if self.problem.is_estimate else "holds"
            found.append(f"Every limit {holds} in the worst case found within the tolerances.")
        elif broken:
            found.append(f"In the worst case it breaks {listing(words)}.")
        elif self.undefined:
            found.append("Within the tolerances, a formula can be undefined.")
        if equalities := [n for n in broken if self.risks[n].worst.relation == "=="]:
            found.append(f"No real part meets an equality: write {listing(equalities)} as a band.")
        return tuple(found)

    def as_json(self) -> dict[str, Any]:
        return {
            "yield": self.share,
            "yield_interval": list(self.interval),
            "samples": self.samples,
            "worst_case_feasible": self.worst_case_feasible,
            "limits": {
                name: {"failing": r.chance, "worst_margin": r.worst.margin, "worst_at": dict(r.at)}
                for name, r in self.risks.items()
            },
            "contributions": dict(self.contributions),
            **({"beyond_runs": list(self.beyond)} if self.problem.is_estimate else {}),
        }


def yield_text(share: float) -> str:
    """With enough figures that only none reads as 0%, and only all as 100%."""
    rest = min(share, 1 - share)
    decimals = max(1, int(np.floor(-np.log10(100 * rest))) + 2) if rest else 1
    return f"{100 * share:.{decimals}f}".rstrip("0").rstrip(".") + "%"


def confidence_interval(passed: int, samples: int) -> tuple[float, float]:
    """Clopper and Pearson's exact interval, at 95%."""
    from scipy.special import betaincinv

    failed = samples - passed
    low = float(betaincinv(passed, failed + 1, 0.025)) if passed else 0.0
    return low, float(betaincinv(passed + 1, failed, 0.975)) if failed else 1.0


def read_samples(given: str | int) -> int:
    """From a count, or text such as "1e6" or "200,000"."""
    count = read_number(re.sub(r"(?<=\d)[,_ ](?=\d{3}\b)", "", str(given)))
    if not (100 <= count <= MOST_SAMPLES and count.is_integer()):
        raise InputError(f"The samples are a whole number from 100 to {MOST_SAMPLES:,}.")
    return int(count)


def usual_samples(problem: Problem) -> int:
    """Fewer for a structure, since each part takes an analysis."""
    if problem.structure is None:
        return DEFAULT_SAMPLES
    model = compile_model(problem)
    work = Program(model.tape, [limit.gap for limit in model.compiled_limits]).work
    return int(np.clip(float(f"{_USUAL_WORK / (work + 1):.0e}"), _FEWEST_SAMPLES, DEFAULT_SAMPLES))


def assess(
    problem: Problem,
    design: Design,
    samples: int | None = None,
    *,
    seed: int = 1,
    stop: Callable[[], bool] = never,
    on_progress: Callable[[float], None] | None = None,
) -> Assessment:
    """Stopping keeps the parts tried so far, and claims nothing of the worst case."""
    samples = usual_samples(problem) if samples is None else read_samples(samples)
    scatter = Scatter(problem)
    nominal, names = scatter.nominal(design), [entry.name for entry in scatter.entries]
    tried, passed, failures = 0, 0, np.zeros(len(scatter.misses), dtype=np.int64)
    with np.errstate(all="ignore"):
        worst = WorstCases(scatter, stop).find(nominal)
        highest = scatter.own_excess(nominal, worst)
        for deviations in scatter.draw(samples, seed):
            excess = scatter.excess(nominal, deviations)
            failing = excess > 0
            failures += failing.sum(axis=1)
            tried, passed = tried + len(deviations), passed + int((~failing.any(axis=0)).sum())
            # A part that fails inside the box overrules a search that missed it.
            for row in np.flatnonzero(failing.any(axis=1) & (highest <= 0)):
                inside = np.where(np.abs(deviations).max(axis=1) <= 1, excess[row], -np.inf)
                if inside.max() > highest[row]:
                    highest[row], worst[row] = inside.max(), deviations[inside.argmax()]
            if on_progress:
                on_progress(tried / samples)
            if stop():
                break
        variances = _variances(scatter, nominal)
        shares = np.nan_to_num(variances / variances.sum(axis=1, keepdims=True))
        room = -scatter.excess(nominal, 0 * worst[:1])[:, 0] / np.sqrt(variances.sum(axis=1))
    # With no failure to weigh them by, the limit that is fewest sigmas away counts.
    weights = failures if failures.any() else room == np.nanmin(np.append(room, np.inf))
    overall = weights @ shares
    overall /= overall.sum() or 1
    at_worst = scatter.values(nominal, worst)
    states = _states(scatter, at_worst)
    risks = {
        limit.name: Risk(
            chance=float(failures[row] / tried),
            worst=states[row],
            at=dict(zip(names, values[scatter.places].tolist(), strict=True)),
            shares=dict(zip(names, shares[row].tolist(), strict=True)),
        )
        for row, (limit, values) in enumerate(zip(scatter.model.limits, at_worst, strict=False))
    }
    programs = scatter.model.simulations.values()
    beyond = {key: None for each in programs for row in at_worst for key in each.beyond(row)}
    return Assessment(
        beyond=tuple(beyond),
        problem=problem,
        design=design,
        samples=tried,
        passed=passed,
        undefined=float(failures[-1] / tried),
        risks=risks,
        contributions={names[i]: float(overall[i]) for i in np.argsort(-overall, kind="stable")},
        worst_case_feasible=design.feasible and not stop() and bool((highest <= 0).all()),
        complete=not stop(),
    )


def _states(scatter: Scatter, values: Floats) -> dict[int, LimitState]:
    """Of each limit at its own row of `values`, which many limits share."""
    limits, rows = scatter.model.limits, defaultdict(list)
    for row in range(len(limits)):
        rows[values[row].tobytes()].append(row)
    found: dict[int, LimitState] = {}
    for alike in rows.values():
        states = scatter.model.limits_at(values[alike[0]])
        found |= {row: states[limits[row].name] for row in alike}
    return found


def _variances(scatter: Scatter, nominal: Floats) -> Floats:
    """Of each row, as each entry deviates alone through the quantiles of its distribution."""
    from scipy.special import ndtri

    if scatter.affordable(count := _FOR_SHARES * len(scatter.entries)) < count:
        slopes = scatter.slopes(nominal, np.zeros(len(scatter.entries)))
        return np.asarray(slopes**2 / np.where(scatter.uniform, 3, 9))
    levels = (np.arange(_FOR_SHARES) + 0.5) / _FOR_SHARES
    variances = np.zeros((len(scatter.misses), len(scatter.entries)))
    for column, uniform in enumerate(scatter.uniform):
        deviations = np.zeros((_FOR_SHARES, len(scatter.entries)))
        deviations[:, column] = 2 * levels - 1 if uniform else ndtri(levels) / 3
        excess = np.ma.masked_invalid(scatter.excess(nominal, deviations))
        variances[:, column] = excess.var(axis=1).filled(0)
        variances[-1, column] = np.ma.getmaskarray(excess)[-1].var()  # defined, or not
    return np.asarray(variances * scatter.moved_by())
