"""How dwells were recorded, and so the chance of each record under a distribution."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from .._checks import Array
from ..distribution.phase_type import PhaseType
from .condense import condense

UNKNOWN, CORRECT, WRONG = -1, 0, 1  # a known colour is a column of PhaseType.exits


class Camera:
    """A distribution as it is recorded: exactly, or as a whole number of frames.

    Both ends of a dwell fall anywhere within their frames. A true time t is therefore recorded as
    one of the two nearest multiples of the frame time, the nearer with the greater chance.
    """

    def __init__(self, dwell: PhaseType, frame: float | None) -> None:
        self.dwell, self.frame, n = dwell, frame, dwell.start.size
        self.blur = np.eye(n)  # exp(Tu), averaged over one frame
        if frame:
            from scipy.linalg import expm

            block = np.eye(2 * n, k=n)
            block[:n, :n] = dwell.generator * frame
            self.blur = np.maximum(expm(block)[:n, n:], 0)

    def _ends(self, colour: int) -> Array:
        """The chance, from each state, of ending with this colour."""
        if colour == UNKNOWN:
            return np.ones(self.dwell.start.size)
        return self.dwell.residence @ self.dwell.exits[:, colour]

    def log_beyond(self, t: Any, colour: int = UNKNOWN) -> Any:
        """ln of the chance of a record longer than t. A negative t stands for no dead time."""
        ends = self._ends(colour)
        value = self.dwell.weigh(np.maximum(t, 0), self.blur @ ends, log=True)
        return np.where(np.less(t, 0), np.log(self.dwell.start @ ends), value)

    def log_at(self, t: Array, colour: int) -> Array:
        """ln of the density at t or, with frames, of the chance of the record t."""
        exits = self.dwell.exits.sum(axis=1) if colour == UNKNOWN else self.dwell.exits[:, colour]
        if not self.frame:
            return self.dwell.weigh(t, exits, log=True)
        weights = self.frame * self.blur @ (self.blur @ exits)
        value = self.dwell.weigh(np.maximum(t - self.frame, 0), weights, log=True)
        if t[0] == 0:  # over within the frame in which it began
            ends = self._ends(colour)
            value[t == 0] = np.log((self.dwell.start @ (ends - self.blur @ ends)).clip(1e-300))
        return value

    def log_between(self, low: Any, high: Any) -> Any:
        """ln of the chance of a record above `low` and up to `high`."""
        above = self.log_beyond(low)
        if np.ndim(high) == 0 and high == math.inf:
            return above
        # Before almost any dwell is over, the difference is lost to rounding; keep it finite.
        return above + np.log(np.maximum(-np.expm1(self.log_beyond(high) - above), 1e-300))


class Survival(NamedTuple):
    """The fraction of dwells longer than each time: Kaplan–Meier's estimate, and the model's."""

    times: Array
    observed: Array
    expected: Array
    error: Array


@dataclass(frozen=True, eq=False)
class Sample:
    """Distinct records in ascending order, with `counts` of each, from one concentration.

    Only records above `low` and up to `high` could have been made. `starts` is set for a
    histogram, whose records are the bins from `starts` to `times`.
    """

    times: Array
    counts: Array
    censored: Array
    colours: Array
    low: float
    high: float
    frame: float | None
    concentration: float | None
    starts: Array | None = None

    def holding(self, times: Array, censored: Array, colours: Array) -> Self:
        """A sample recorded in the same way, with other dwells."""
        order = np.lexsort((colours, censored, times))
        times, censored, colours = times[order], censored[order], colours[order]
        changed = (np.diff(times) != 0) | np.diff(censored) | (np.diff(colours) != 0)
        first = np.flatnonzero(np.append(True, changed))
        return dataclasses.replace(
            self,
            times=times[first],
            counts=np.diff(first, append=times.size),
            censored=censored[first],
            colours=colours[first],
        )

    def total_time(self) -> float:
        """The sum of the recorded times, which sets the scale of the rates."""
        times = self.times
        if self.starts is not None:
            times = (self.starts.clip(0) + np.where(times < math.inf, times, self.starts)) / 2
        return float((times * self.counts).sum())

    def _split(self) -> list[tuple[Array, Array, bool, int]]:
        """Times and counts for each kind of record."""
        kinds = [(cut, colour) for cut in (False, True) for colour in (UNKNOWN, CORRECT, WRONG)]
        masks = [(self.censored == c) & (self.colours == k) & (self.counts > 0) for c, k in kinds]
        return [
            (self.times[m], self.counts[m], *kind)
            for m, kind in zip(masks, kinds, strict=True)
            if m.any()
        ]

    @cached_property
    def _condensed(self) -> list[tuple[Array, Array, bool, int]]:
        return [
            (*condense(times, counts), cut, colour) for times, counts, cut, colour in self._split()
        ]

    def terms(self, dwell: PhaseType, *, exact: bool = False) -> tuple[Array, Array]:
        """Log-chances and weights. The sum of their products is the log-likelihood."""
        camera = Camera(dwell, self.frame)
        seen = (
            camera.log_between(self.low, self.high) if self.low >= 0 or self.high < math.inf else 0
        )
        if self.starts is not None:
            filled = self.counts > 0
            return camera.log_between(self.starts[filled], self.times[filled]) - seen, self.counts[
                filled
            ]
        parts = self._split() if exact else self._condensed
        logs = [
            (camera.log_beyond if cut else camera.log_at)(t, colour) for t, _, cut, colour in parts
        ]
        return np.concatenate(logs) - seen, np.concatenate([part[1] for part in parts])

    def _kaplan_meier(self, ended: Array) -> tuple[Array, Array, Array]:
        """Survival after each distinct time, and the number at risk, if `ended` marks the ends."""
        times, first = np.unique(self.times, return_index=True)
        at_risk = self.counts[::-1].cumsum()[::-1][first]
        hazard = np.add.reduceat(self.counts * ended, first) / np.maximum(at_risk, 1)
        return times, np.cumprod(1 - hazard), at_risk

    def survival(self, dwell: PhaseType) -> Survival:
        """Data and model side by side, with the standard error that the model predicts."""
        times, observed, at_risk = self._kaplan_meier(~self.censored)
        finite = np.isfinite(times)
        times, observed, at_risk = times[finite], observed[finite], at_risk[finite]
        camera = Camera(dwell, self.frame)
        expected = np.exp(
            camera.log_between(times, self.high) - camera.log_between(self.low, self.high)
        )
        before = np.append(1, expected[:-1]).clip(1e-150)
        # Greenwood's formula, with the number at risk that the model and the censoring predict.
        watched = np.append(1, self._kaplan_meier(self.censored)[1])[: times.size] * at_risk[0]
        variance = ((1 / expected.clip(1e-150) - 1 / before) / watched).cumsum()
        return Survival(times, observed, expected, expected * np.sqrt(variance.clip(0)))

    def distance(self, dwell: PhaseType) -> float:
        """The Kolmogorov–Smirnov distance between the data and a distribution."""
        _, observed, expected, _ = self.survival(dwell)
        gaps = np.abs(observed - expected)
        if not self.frame and self.starts is None:  # the model does not jump when the data do
            gaps = np.maximum(gaps, np.abs(np.append(1, observed[:-1]) - expected))
        return float(gaps.max())

    def resampled(self, rng: np.random.Generator) -> Self:
        """As many records again, drawn from these with replacement."""
        n = self.counts.sum()
        return dataclasses.replace(self, counts=rng.multinomial(n, self.counts / n))

    def simulated(self, dwell: PhaseType, rng: np.random.Generator) -> Self:
        """As many records again, drawn from `dwell` and recorded as these were."""
        camera, n = Camera(dwell, self.frame), int(self.counts.sum())
        if self.starts is not None:
            logs = camera.log_between(self.starts, self.times)
            chances = np.exp(logs - logs.max())
            return dataclasses.replace(self, counts=rng.multinomial(n, chances / chances.sum()))
        times = self._draw(dwell, n, rng)
        when, watched, _ = self._kaplan_meier(self.censored)
        cuts = np.append(when, math.inf)[np.searchsorted(-watched, -rng.random(n))]
        times, censored = np.minimum(times, cuts), times > cuts
        colours = rng.permutation(np.repeat(self.colours, self.counts))
        for cut, log_chance in ((False, camera.log_at), (True, camera.log_beyond)):
            chosen = np.flatnonzero((censored == cut) & (colours != UNKNOWN))
            if (chosen := chosen[np.argsort(times[chosen])]).size:
                correct = np.exp(
                    log_chance(times[chosen], CORRECT) - log_chance(times[chosen], UNKNOWN)
                )
                colours[chosen] = np.where(rng.random(chosen.size) < correct, CORRECT, WRONG)
        return self.holding(times, censored, colours)

    def _draw(self, dwell: PhaseType, n: int, rng: np.random.Generator) -> Array:
        frame, times = self.frame or 0.0, np.empty(0)
        first, last = dwell.sf([self.low, self.high + frame])
        for _ in range(1000):
            true = dwell.isf(first - (first - last) * rng.random(n))
            seen = np.floor(true / frame + rng.random(n)) * frame if frame else true
            times = np.append(
                times, seen[(seen > self.low) & (seen <= self.high) & (seen < math.inf)]
            )
            if times.size >= n:
                return times[:n]
        raise ValueError("The fitted model puts almost no dwells between t_min and t_max.")
