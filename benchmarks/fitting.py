"""How fast the fits are, and how often their intervals hold the truth."""

import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import ribo_utils as ru

from .timing import Result, best_times

TRUTH = ru.Rates()
FREE = ["omega_a", "omega_p", "Omega_h2"]
EXPERIMENTS = 600
DESIGNS: dict[str, dict[str, float]] = {
    "exact times": {},
    "dead time 0.1 s": {"t_min": 0.1},
    "50 ms frames": {"frame": 0.05},
    "dead time and frames": {"t_min": 0.1, "frame": 0.05},
}


def speed() -> Iterator[Result]:
    sizes = [10**4, 10**5, 10**6]
    fits = [
        partial(ru.fit_rates, ru.dwell_distribution(TRUTH).rvs(n, 1), TRUTH, FREE) for n in sizes
    ]
    seconds, peaks = best_times(*fits, rounds=3), []
    for fit in fits:
        tracemalloc.start()
        fit()
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    for i, n in enumerate(sizes):
        linear = seconds[i] <= 10 * seconds[i - 1] and peaks[i] <= 10.01 * peaks[i - 1]
        check = ("at most linear", linear) if i else ("< 1 s", seconds[0] < 1)
        yield Result(
            f"fit_rates, 3 free, {n:,} dwells", f"{seconds[i]:.2f} s, {peaks[i]:.1f} MB", *check
        )


def _hits(
    design: dict[str, Any], colours: bool, _: int, seed: np.random.SeedSequence
) -> dict[str, bool]:
    """Whether each 95% interval of one simulated experiment holds the truth."""
    warnings.simplefilter("ignore", ru.FitWarning)
    rng, frame = np.random.default_rng(seed), design.get("frame")
    if colours:
        data = ru.simulate_experiment(TRUTH, 500, 6, frame, bleaching=0.2, seed=rng).dwells()
        fit: Any = ru.fit_rates(data, TRUTH, FREE, **design)
        truth = {name: getattr(TRUTH, name) for name in FREE}
    else:
        truth = {"k1": 3.0, "k2": 15.0}
        times = rng.exponential(1 / 3, 2000) + rng.exponential(1 / 15, 2000)
        times = np.floor(times / frame + rng.random(2000)) * frame if frame else times
        fit = ru.fit_steps(times, 2, **design)
    return {
        name: fit.interval(name)[0] < value < fit.interval(name)[1] for name, value in truth.items()
    }


def coverage() -> Iterator[Result]:
    for colours in (False, True):
        for seed, (name, design) in enumerate(DESIGNS.items()):
            runs = ru.sweep(partial(_hits, design, colours), range(EXPERIMENTS), seed, n_jobs=-1)
            shares = {rate: np.mean([run[rate] for run in runs]) for rate in runs[0]}
            figure = ", ".join(f"{rate} {share:.1%}" for rate, share in shares.items())
            met = all(0.92 <= share <= 0.98 for share in shares.values())
            yield Result(
                f"{'fit_rates' if colours else 'fit_steps'}, {name}", figure, "92–98%", met
            )
