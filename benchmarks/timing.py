"""Timing on a machine whose speed drifts."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Result(NamedTuple):
    """One line of the report."""

    work: str
    figure: str
    target: str = ""
    met: bool = True


def best_times(*jobs: Callable[[], object], rounds: int = 7) -> list[float]:
    """The least time that each job took. The jobs take turns, so that they share any drift."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds + 1):  # the first round also compiles
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[i] = min(best[i], time.perf_counter() - start)
    return best
