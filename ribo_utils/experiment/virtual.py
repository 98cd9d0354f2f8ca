"""A virtual two-colour experiment on the poly-U message of Fig. 8."""

import math
import statistics
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .. import _checks
from .._checks import Array, Seed
from ..kinetics.trajectories import simulate_trajectory
from ..measurements import Dwells, NoDataError
from ..model.rates import Rates
from ..model.scheme import ENDS

NOISE = 0.08  # of the camera in one frame, relative to the brightness of one dye
ALL_DARK = "Every molecule bleached before its first step. Lower the bleaching rate."


class Pulses(NamedTuple):
    """Every visit of a tRNA, by molecule and then by time in s. Cy5 marks the `correct` ones."""

    molecule: Array
    start: Array
    end: Array
    correct: Array
    accepted: Array


class Estimate(NamedTuple):
    """A fraction measured from `n` events, with Wilson's confidence interval."""

    value: float
    low: float
    high: float
    n: int


@dataclass(frozen=True, eq=False)
class Experiment:
    """The result of `simulate_experiment`. `bleached[m]` is when molecule m went dark, in s."""

    pulses: Pulses = field(repr=False)
    bleached: Array = field(repr=False)
    frame: float | None

    def _as_filmed(self, times: Array) -> Array:
        """The first frame at or after each time. Frames are snapshots, a frame time apart."""
        return np.ceil(times / self.frame) * self.frame if self.frame else times

    def _counted(self, count_rejected: bool) -> Array:
        """The pulses that would be taken for steps if nothing bleached."""
        p = self.pulses
        return np.flatnonzero(
            p.accepted | (bool(count_rejected) & (self._as_filmed(p.start) <= p.end))
        )

    def _last_look(self, pulses: Array) -> Array:
        dark = self.bleached[self.pulses.molecule[pulses]]
        return np.floor(dark / self.frame) * self.frame if self.frame else dark

    def dwells(self, count_rejected: bool = False) -> Dwells:
        """Intervals from one accepted arrival to the next, each with the colour of the first.

        An interval that bleaching ended is marked as censored. `count_rejected` makes the mistake
        of taking every pulse that shows in a frame for a step.
        """
        p, counted = self.pulses, self._counted(count_rejected)
        same = np.diff(p.molecule[counted]) == 0
        first, second = counted[:-1][same], counted[1:][same]
        begin, end, last = (
            self._as_filmed(p.start[first]),
            self._as_filmed(p.start[second]),
            self._last_look(first),
        )
        if not (seen := begin <= last).any():
            raise NoDataError(ALL_DARK)
        times, colours = np.minimum(end, last) - begin, np.where(p.correct[first], "Cy5", "Cy3")
        if self.frame:
            times = np.round(times / self.frame) * self.frame
        return Dwells(
            times[seen],
            (end > last)[seen],
            colours[seen],
            frame=self.frame,
            name="virtual experiment",
        )

    def fidelity(self, count_rejected: bool = False, level: float = 0.95) -> Estimate:
        """φ, as the fraction of Cy5 among the accepted pulses seen before bleaching."""
        z = statistics.NormalDist().inv_cdf((1 + _checks.fraction("level", level)) / 2)
        counted = self._counted(count_rejected)
        seen = counted[self._as_filmed(self.pulses.start[counted]) <= self._last_look(counted)]
        if not (n := seen.size):
            raise NoDataError(ALL_DARK)
        red = int(self.pulses.correct[seen].sum())
        middle, half = red + z**2 / 2, z * math.sqrt(red * (n - red) / n + z**2 / 4)
        return Estimate(
            red / n, max(middle - half, 0) / (n + z**2), min((middle + half) / (n + z**2), 1.0), n
        )

    def trace(self, molecule: int = 0, seed: Seed = 0) -> tuple[Array, Array, Array]:
        """Frame times, and the Cy5 and Cy3 brightness of one molecule, with camera noise."""
        molecule = _checks.count("molecule", molecule, least=0, most=self.bleached.size - 1)
        p = Pulses(*(column[self.pulses.molecule == molecule] for column in self.pulses))
        duration = 1.1 * p.end.max()
        frame = self.frame or duration / 2000
        _checks.memory(10 * p.end.size * duration / frame, "This trace", "Use a longer frame time.")
        t = np.arange(0, duration + frame, frame)[:, None]
        lit = (p.start <= t) & (t <= p.end) & (t <= self.bleached[molecule])
        noise = _checks.generator(seed).normal(0, NOISE, (2, t.size))
        return (
            t[:, 0],
            lit[:, p.correct].sum(axis=1) + noise[0],
            lit[:, ~p.correct].sum(axis=1) + noise[1],
        )


def simulate_experiment(
    rates: Rates,
    molecules: int = 500,
    n_c: int = 6,
    frame: float | None = 0.02,
    bleaching: float = 0.0,
    seed: Seed = None,
) -> Experiment:
    """Film `molecules` ribosomes, each reading `n_c` UUU codons among Cy5-Phe and Cy3-Leu tRNAs.

    `frame` is the time between frames in s, or None for exact times. Each molecule goes dark for
    good at the rate `bleaching`, in s⁻¹. Our assumptions: an accepted tRNA glows until the
    ribosome leaves the next codon; rejected tRNAs are Leu, as the paper's text has it; and the
    analysis finds every accepted pulse and tells it from a rejected one.
    """
    _checks.instance("rates", rates, Rates)
    molecules, n_c = _checks.count("molecules", molecules), _checks.count("n_c", n_c, least=2)
    frame = None if frame is None else _checks.number("frame", frame)
    bleaching, rng = _checks.rate("bleaching", bleaching), _checks.generator(seed)

    # One long path is cut into molecules, because a ribosome has no memory of earlier codons.
    path = simulate_trajectory(rates, molecules * n_c, rng)
    arrivals, ended = np.flatnonzero(path.entering("2")), path.entering(*ENDS)
    codon, hops = ended.cumsum()[arrivals], path.times[ended]
    molecule = codon // n_c
    accepted = np.diff(codon, append=hops.size) > 0
    release = hops[np.minimum(codon + 1, (molecule + 1) * n_c - 1)]
    end = np.where(accepted, release, path.times[np.append(arrivals[1:], 1) - 1])
    # The camera is not in step with the ribosomes: each starts at a random point of a frame.
    zero = (np.append(0, hops[n_c - 1 : -1 : n_c]) - (frame or 0) * rng.random(molecules))[molecule]
    pulses = Pulses(
        molecule, path.times[arrivals] - zero, end - zero, accepted & path.correct[codon], accepted
    )
    bleached = (
        rng.exponential(1 / bleaching, molecules) if bleaching else np.full(molecules, np.inf)
    )
    return Experiment(pulses, bleached, frame)
