"""Gillespie's algorithm on any scheme."""

import numpy as np

from .._checks import Array
from .._compiled import hot_loop
from ..distribution._random import exponential, new_position, uniform


@hot_loop
def walk(
    cumulative: Array, state: int, cycles: int, waits: Array, cells: Array, rng: np.random.Generator
) -> tuple[int, int, int]:
    """Record transitions until `cycles` have ended or `waits` is full.

    `cumulative` is the scheme's matrix summed along its rows; `cells` gets flat indices into it.
    Returns the number of transitions recorded, the state reached and the cycles left to run.
    """
    n, width = cumulative.shape
    position = new_position(rng)
    for event in range(waits.size):
        total = cumulative[state, width - 1]
        pick, target = (1 - uniform(position + 2 * event)) * total, 0
        for column in range(width - 1):
            target += cumulative[state, column] < pick
        waits[event] = exponential(position + 2 * event + 1) / total
        cells[event] = state * width + target
        state = target if target < n else 0
        cycles -= target >= n
        if not cycles:
            return event + 1, state, 0
    return waits.size, state, cycles
