"""What the data cannot tell: loose rates, rates that trade off, and rival solutions."""

import itertools
import math

import numpy as np

from .._blas import single_threaded
from .._checks import Array
from .models import Cycle, Steps
from .search import Point, Problem

PLAUSIBLE = 1.9207294  # the fall in log-likelihood that bounds a 95% interval


class FitWarning(UserWarning):
    """A fit left data out, or asked for more than they hold. The text is also in `fit.notes`."""


def beyond_reach(model: Steps | Cycle) -> bool:
    """Whether more rates are free than any amount of data could fix."""
    return isinstance(model, Cycle) and len(model.names) > 8


def _loose(problem: Problem, best: Point) -> list[int]:
    """Rates that fit about as well when ten times larger or smaller."""

    def flat(index: int, sign: int) -> bool:
        point = best
        for _ in range(2):  # in two moves, so as not to leap a barrier to a rival solution
            point = problem.descend(point.x, (index, point.x[index] + sign * math.log(10) / 2))
            if point.cost > best.cost + PLAUSIBLE:
                return False
        return True

    return [i for i in range(best.x.size) if flat(i, 1) or flat(i, -1)]


def _traded(problem: Problem, x: Array) -> list[int]:
    """Rates that can change together while the chance of every record stays the same."""
    x = x + 0.3 * np.sin(1 + 2.4 * np.arange(x.size))  # away from any accidental symmetry
    steps = 1e-4 * np.eye(x.size)
    slopes = np.array([problem.terms(x + h)[0] - problem.terms(x - h)[0] for h in steps]) / 2e-4
    sizes = np.linalg.norm(slopes, axis=1)
    live = np.flatnonzero(sizes > 1e-3)  # the others have no effect, and are reported as loose
    if live.size < 2:
        return []
    rows = np.pad(slopes[live] / sizes[live, None], [(0, 0), (0, live.size)])
    directions, strengths, _ = np.linalg.svd(rows, full_matrices=False)
    return live[np.linalg.norm(directions[:, strengths < 1e-6], axis=1) > 0.01].tolist()


@single_threaded
def diagnose(problem: Problem, optima: list[Point]) -> tuple[list[Point], list[str], list[str]]:
    """Rival solutions, warnings, and milder notes."""
    best, model = optima[0], problem.model
    warn, notes = [], []

    def named(indices: list[int]) -> str:
        return ", ".join(model.names[i] for i in indices)

    if model.ordered and best.x.size > 1:
        notes.append(
            "The steps are listed slowest first. Swapped into any order, they fit equally well."
        )
    if beyond_reach(model):
        return (
            [],
            [
                f"Dwell times fix at most 8 combinations of the rates, so the data cannot separate "
                f"{', '.join(model.names)}. Every interval is reported as open. Hold most at "
                "known values."
            ],
            [],
        )
    traded = [] if model.ordered else _traded(problem, best.x)
    if traded:
        warn.append(
            f"The data cannot separate {named(traded)}: these can change together and leave the "
            "fit as it is. Hold some at known values."
        )
    if loose := _loose(problem, best):
        warn.append(
            f"The data do not determine {named(loose)}: a value ten times larger or smaller fits "
            "about as well. Fit fewer rates, or add data."
        )
    firm = [i for i in range(best.x.size) if i not in loose + traded]
    rivals: list[Point] = []
    for point in optima[1:]:
        apart = (np.abs(point.x - other.x)[firm].max(initial=0) > 0.05 for other in [best, *rivals])
        separate = problem.cost((point.x + best.x) / 2) > point.cost  # not a saddle beside the best
        if point.cost < best.cost + PLAUSIBLE and all(apart) and separate:
            rivals.append(point)
            (warn if point.cost < best.cost + 1e-3 else notes).append(
                _describe(model.names, best, point)
            )
    return rivals, warn, notes


def _describe(names: list[str], best: Point, rival: Point) -> str:
    change = rival.x - best.x
    swaps = [
        f"{names[i]} and {names[j]}"
        for i, j in itertools.combinations(range(len(names)), 2)
        if change[i] * change[j] < 0 and (best.x[i] - best.x[j]) * (rival.x[i] - rival.x[j]) < 0
    ]
    how = f"With {', and '.join(swaps)} swapped, another" if swaps else "Another"
    values = ", ".join(
        f"{name} = {rate:.3g}" for name, rate in zip(names, np.exp(rival.x), strict=True)
    )
    drop = max(rival.cost - best.cost, 0)
    well = "equally well" if drop < 1e-3 else f"about as well (ln L lower by {drop:.2f})"
    return f"{how} solution fits {well}: {values}."
