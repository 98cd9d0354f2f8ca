"""A finished fit, and the questions that can be put to it."""

import math
import os
import statistics
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._blas import single_threaded
from .._checks import Array, Seed
from ..distribution.phase_type import PhaseType
from ..model.rates import Rates
from ..sweeps import progress_bar, sweep
from ..table import Table
from .diagnose import beyond_reach
from .models import Cycle, Steps
from .samples import Survival
from .search import Point, Problem


class GoodnessOfFit(NamedTuple):
    """The Kolmogorov–Smirnov distance, and the chance of one as large if the model is right."""

    statistic: float
    p_value: float


def _distance(problem: Problem, x: Array) -> float:
    """The KS distance, averaged over concentrations by their numbers of dwells."""
    build, samples = problem.model.distribution, problem.samples
    return sum(s.distance(build(x, s.concentration)) * s.counts.sum() for s in samples) / problem.n


@single_threaded
def _refit(problem: Problem, starts: list[Array], simulate: bool, _: int, seed: Seed) -> Any:
    """Fit a resampled copy of the data and give x, or a simulated copy and give its distance."""
    rng, build = _checks.generator(seed), problem.model.distribution
    samples = [
        s.simulated(build(starts[0], s.concentration), rng) if simulate else s.resampled(rng)
        for s in problem.samples
    ]
    again = Problem(problem.model, samples)
    if again.model.ordered:  # a fit that ended on equal steps could not leave them
        starts = [*starts, again.starts()[0]]
    best = min(map(again.descend, starts), key=lambda point: round(point.cost, 3))
    return _distance(again, best.x) if simulate else best.x


class Fit:
    """Maximum-likelihood rates, in s⁻¹. A notebook shows it as its `table()`.

    `estimates` holds the fitted rates by name, and `alternatives` any rival sets that fit about
    as well. `n` counts the dwells used. `notes` says what to bear in mind.
    """

    def __init__(
        self, problem: Problem, best: Point, rivals: list[Point], notes: list[str]
    ) -> None:
        self._problem, self._best, self._rivals = problem, best, rivals
        self._intervals: dict[tuple[str, float], tuple[float, float]] = {}
        self.n, self.notes = problem.n, notes
        self.estimates, *self.alternatives = (
            dict(zip(problem.model.names, np.exp(point.x).tolist(), strict=True))
            for point in [best, *rivals]
        )
        self.log_likelihood = -problem.cost(best.x, exact=True)

    @property
    def aic(self) -> float:
        """Akaike's information criterion; lower is better."""
        return 2 * len(self.estimates) - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """The Bayesian information criterion; lower is better."""
        return math.log(self.n) * len(self.estimates) - 2 * self.log_likelihood

    def distribution(self, concentration: float = 1.0) -> PhaseType:
        """The fitted distribution of true dwell times, free of dead time and frames."""
        return self._problem.model.distribution(
            self._best.x, _checks.number("concentration", concentration)
        )

    def survival(self) -> dict[float | None, Survival]:
        """Observed and fitted survival curves as recorded, by concentration or under None."""
        samples = self._problem.samples
        return {
            s.concentration: s.survival(self.distribution(s.concentration or 1.0)) for s in samples
        }

    def _index(self, name: str) -> int:
        return list(self.estimates).index(_checks.choice("fitted rate", name, self.estimates))

    def profile(self, name: str, values: ArrayLike) -> Array:
        """The best log-likelihood with the rate `name` held at each of `values`."""
        index, starts = self._index(name), [self._best.x, *self._problem.starts()]
        logs = [math.log(_checks.rate(name, v, zero=False)) for v in np.ravel(values).tolist()]
        return -np.array([self._problem.profile(index, value, starts).cost for value in logs])

    def interval(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """The profile-likelihood interval, over any rival solutions. An open end is 0 or inf."""
        index, level = self._index(name), _checks.fraction("level", level)
        if beyond_reach(self._problem.model):  # a search along these ridges would stop too soon
            return 0.0, math.inf
        if (name, level) not in self._intervals:
            ceiling = self._best.cost + statistics.NormalDist().inv_cdf((1 + level) / 2) ** 2 / 2
            points = [point for point in [self._best, *self._rivals] if point.cost <= ceiling]
            low, high = (
                self._problem.edge(
                    index, max(points, key=lambda p: side * p.x[index]), side, ceiling
                )
                for side in (-1, 1)
            )
            self._intervals[name, level] = math.exp(low), math.exp(high)
        return self._intervals[name, level]

    def _replicates(self, simulate: bool, n: int, seed: Seed, **options: Any) -> Array:
        starts = [point.x for point in [self._best, *self._rivals]]
        refit = partial(_refit, self._problem, starts, simulate)
        return np.array(sweep(refit, range(_checks.count("n", n, most=1e6)), seed, **options))

    def bootstrap(
        self, n: int = 200, seed: Seed = None, *, n_jobs: int | None = None, progress: bool = False
    ) -> Table:
        """The rates fitted to each of `n` resamplings of the data."""
        rates = np.exp(self._replicates(False, n, seed, n_jobs=n_jobs, progress=progress))
        return Table(dict(zip(self.estimates, row, strict=True)) for row in rates.tolist())

    def goodness_of_fit(
        self, n: int = 199, seed: Seed = None, *, n_jobs: int | None = None, progress: bool = False
    ) -> GoodnessOfFit:
        """A KS test of the times against `n` data sets simulated from the fit, each fitted afresh.

        Refitting allows for the rates having come from the data. The least p-value is 1 / (n + 1).
        """
        observed = float(_distance(self._problem, self._best.x))
        simulated = self._replicates(True, n, seed, n_jobs=n_jobs, progress=progress)
        return GoodnessOfFit(observed, float(1 + (simulated >= observed).sum()) / (n + 1))

    def table(self, level: float = 0.95) -> Table:
        """Each rate with its interval, followed by the notes."""
        rows = []
        # Intervals are slow only where too many rates are free; the bar shows only then.
        for name, value in progress_bar(self.estimates.items(), None, delay=5, desc="intervals"):
            low, high = self.interval(name, level)
            sides = [
                side
                for side, is_open in (("below", low == 0), ("above", high == math.inf))
                if is_open
            ]
            status = f"open {' and '.join(sides)}" if sides else "closed"
            limits = {f"{100 * level:g}% from": low, "to": high, "interval": status}
            rows.append({"rate": name, "estimate (1/s)": value} | limits)
        summary = (
            f"{self.n:,} dwells, ln L = {self.log_likelihood:.2f}, "
            f"AIC = {self.aic:.1f}, BIC = {self.bic:.1f}."
        )
        return Table(rows, [summary, *self.notes])

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Save `table()`, or return it as text."""
        return self.table().to_csv(path)

    def __repr__(self) -> str:
        rates = ", ".join(f"{name}={value:.4g}" for name, value in self.estimates.items())
        return f"<{type(self).__name__}: {rates}; ln L = {self.log_likelihood:.2f}>"

    def __str__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


class StepFit(Fit):
    """The result of `fit_steps`. Its rates are named k1, k2, … or, if they are equal, k."""

    @property
    def step_rates(self) -> Array:
        """The rate of each step, slowest first."""
        assert isinstance(self._problem.model, Steps)
        return np.exp(self._best.x) * np.ones(self._problem.model.n_steps)


class RateFit(Fit):
    """The result of `fit_rates`."""

    @property
    def rates(self) -> Rates:
        """All twelve rates: the fitted ones, and the others as they were given."""
        assert isinstance(self._problem.model, Cycle)
        return self._problem.model.rates(self._best.x)
