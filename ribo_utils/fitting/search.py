"""Finding the best rates, and the best that remain when one is held fixed."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from .._blas import single_threaded
from .._checks import FASTEST, SLOWEST, Array
from .models import Cycle, Steps
from .samples import Sample

REACH = math.log(1e6)  # rates are sought within this factor of 1 / (mean dwell)
STEP = 1e-6  # of the finite differences, in ln(rate)
OPTIONS = {"ftol": 1e-14, "maxiter": 300, "maxls": 12, "maxcor": 25}


class Point(NamedTuple):
    """Log-rates `x` and their `cost`, which is minus the log-likelihood."""

    cost: float
    x: Array


class Problem:
    """A model and the samples that it should explain."""

    def __init__(self, model: Steps | Cycle, samples: list[Sample]) -> None:
        self.model, self.samples = model, samples
        self.n = int(sum(sample.counts.sum() for sample in samples))
        self.mean = sum(sample.total_time() for sample in samples) / self.n
        if not 1e8 * SLOWEST < self.mean < 1e-8 * FASTEST:
            raise ValueError(f"A mean dwell of {self.mean:g} s is out of range. Check the unit.")
        # With concentrations, omega_a is a rate per unit of them.
        typical = np.mean([math.log(sample.concentration or 1.0) for sample in samples])
        self.offset = np.array([-typical * (name == "omega_a") for name in model.names])
        centre = self.offset - math.log(self.mean)
        self.lowest, self.highest = centre - REACH, centre + REACH
        # Two interchangeable rates that start out equal would stay equal for the whole descent.
        self.nudge = 0.03 * np.linspace(-1, 1, centre.size)

    def terms(self, x: Array, *, exact: bool = False) -> tuple[Array, Array]:
        """The log-chances of the records, and their weights."""
        with np.errstate(divide="ignore", invalid="ignore"):
            parts = [
                s.terms(self.model.distribution(x, s.concentration), exact=exact)
                for s in self.samples
            ]
        logs, weights = zip(*parts, strict=True)
        return np.concatenate(logs), np.concatenate(weights)

    def cost(self, x: Array, *, exact: bool = False) -> float:
        """Minus the log-likelihood."""
        logs, weights = self.terms(x, exact=exact)
        return -float((logs * weights).sum()) if np.isfinite(logs).all() else math.inf

    @single_threaded
    def descend(self, start: Array, held: tuple[int, float] | None = None) -> Point:
        """The nearest optimum; `held` is the index and the value of a log-rate to keep fixed."""
        from scipy.optimize import minimize

        low, high = self.lowest.copy(), self.highest.copy()
        if held:
            index, value = held
            if self.model.ordered:  # it stays the index-th slowest step
                high[:index], low[index:] = value, value
            low[index] = high[index] = value
        x, free = start.clip(low, high), np.flatnonzero(low < high)

        def cost_and_slope(values: Array) -> tuple[float, Array]:
            x[free] = values
            here = self.cost(x)
            nearby = [self.cost(x + STEP * (np.arange(x.size) == i)) for i in free]
            if not math.isfinite(here + sum(nearby)):
                return 1e30, np.zeros(free.size)
            return here / self.n, (np.array(nearby) - here) / STEP / self.n

        history: list[float] = []

        def stop_if_stalled(intermediate_result: Any) -> None:
            """A descent can creep along a flat ridge for ever, and gain nothing."""
            history.append(intermediate_result.fun * self.n)
            if len(history) > 8 and history[-9] - history[-1] < 1e-4:
                raise StopIteration

        if free.size:
            x[free] = minimize(
                cost_and_slope,
                x[free],
                jac=True,
                bounds=np.column_stack([low, high])[free],
                method="L-BFGS-B",
                callback=stop_if_stalled,
                options=OPTIONS | {"gtol": min(1e-6, 1e-3 / self.n) + 1e-8},
            ).x
        return Point(self.cost(x), np.sort(x) if self.model.ordered else x)

    def starts(self) -> list[Array]:
        """Where to begin. The first is the user's own start, if there is one."""
        first, *others = self.model.starts(self.mean)
        return [x + self.nudge for x in (first, *(other + self.offset for other in others))]

    def optima(self) -> list[Point]:
        """Local optima from every start, best first; of equals, the nearest to the first start."""
        starts = self.starts()
        if not math.isfinite(self.cost(starts[0].clip(self.lowest, self.highest))):
            raise ValueError(
                "These data are impossible under the model. Either a dwell lasts exactly 0 s "
                "(give frame= or t_min=), or a colour belongs to a branch whose rate is fixed at 0."
            )
        found = [self.descend(x) for x in starts]
        if not self.model.ordered:
            found += map(self.descend, self._promising_swaps(min(found, key=_cost).x))
        least = min(map(_cost, found))
        return sorted(
            found, key=lambda p: (max(p.cost - least, 1e-4), np.abs(p.x - starts[0]).sum())
        )

    def _promising_swaps(self, x: Array) -> list[Array]:
        swaps = []
        for i, j in itertools.combinations(range(x.size), 2):
            swaps.append(x - self.offset)
            swaps[-1][[i, j]] = swaps[-1][[j, i]]
        return sorted((swap + self.offset for swap in swaps), key=self.cost)[:3]

    def profile(self, index: int, value: float, starts: Iterable[Array]) -> Point:
        """The best point whose log-rate `index` is `value`."""
        return min((self.descend(x, (index, value)) for x in starts), key=_cost)

    def edge(self, index: int, inside: Point, direction: int, ceiling: float) -> float:
        """How far a log-rate can go from `inside` before the cost passes `ceiling`; ±∞ if open."""
        from scipy.optimize import brentq

        limit = (self.highest if direction > 0 else self.lowest)[index]
        for _ in range(10):
            step = 2 / math.sqrt(self.n)
            while True:
                value = float(
                    np.clip(
                        inside.x[index] + direction * step, self.lowest[index], self.highest[index]
                    )
                )
                outside = self.descend(inside.x + self.nudge, (index, value))
                if outside.cost > ceiling:
                    break
                if value == limit:
                    return direction * math.inf
                inside, step = outside, 2 * step
            excess = self._excess(index, inside, outside, ceiling)
            value = brentq(excess, inside.x[index], outside.x[index], xtol=2e-4 * step)
            # The path followed so far may not be the best one; if so, go on along the better.
            inside = self.profile(index, value, self.starts())
            if inside.cost > ceiling - 0.02:
                break
        return value

    def _excess(
        self, index: int, inside: Point, outside: Point, ceiling: float
    ) -> Callable[[float], float]:
        """The profile's height above `ceiling`; each descent starts at the nearest known point."""
        known = {float(point.x[index]): point for point in (inside, outside)}

        def excess(value: float) -> float:
            if value not in known:
                nearest = known[min(known, key=lambda other: abs(other - value))]
                known[value] = self.descend(nearest.x + self.nudge, (index, value))
            return min(known[value].cost - ceiling, 1e6)

        return excess


def _cost(point: Point) -> float:
    return point.cost
