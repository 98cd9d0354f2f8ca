"""Exact draws of one codon's cycle from a handful of random numbers, whatever the rates.

Selection (states 1 to 3) takes the sum of three exponential times if the roots of Eq. 13 are
real. Otherwise it is a geometric number of attempts, each the sum of three exponential times.

Translocation (states 4 and 5) takes a slow and a fast exponential time, from the roots of
Eq. 14 or 15. While the way ahead is blocked the ribosome keeps rotating, and it forgets that it
began in state 4 after an exponential time of rate ω_bf + ω_br. From then on, with a fixed
chance, only the fast time remains once the way clears.
"""

import math
from collections.abc import Sequence

import numpy as np

from .._checks import Array
from .._compiled import compiled, hot_loop, inlined
from ..model.rates import Rates
from ..model.scheme import RATE_NAMES
from ._random import exponential, new_position, uniform

# A recipe is one row of numbers: three selection times, the scale of the number of attempts, the
# fidelity, and then for each branch the four numbers below.
ATTEMPTS, FIDELITY, BRANCHES = 3, 4, 5
SLOW, FAST, FORGET, SHORTCUT, PER_BRANCH = 0, 1, 2, 3, 4
WIDTH = BRANCHES + 2 * PER_BRANCH
DRAWS = 8  # positions in the random sequence that one cycle may use


@inlined
def _two_stages(forward: float, back: float, onward: float) -> tuple[float, float]:
    """The slow and the fast mean time whose exponentials add up to A ⇌ B → out."""
    gap = math.sqrt((forward - onward) ** 2 + back * (back + 2 * (forward + onward)))
    fast = (forward + back + onward + gap) / 2
    return fast / (forward * onward), 1 / fast


@compiled
def _fill(recipe: Array, rates: Array) -> None:
    a, r1, h1, r2 = rates[0], rates[1], rates[2], rates[3]
    accept = rates[4] + rates[8]
    c2 = a + r1 + h1 + r2 + accept
    c1 = a * h1 + (r2 + accept) * (a + r1 + h1)
    c0 = a * h1 * accept
    root = 0.0  # Newton's method climbs from zero to the smallest root, which is always real
    for _ in range(200):
        step = (c0 - root * (c1 - root * (c2 - root))) / (c1 - root * (2 * c2 - 3 * root))
        if not 1e-16 * root < step < c2:
            break
        root += step
    total, product = c2 - root, c0 / root
    if total**2 > 4.001 * product:  # the two other roots are real, and safely apart
        fast = (total + math.sqrt(total**2 - 4 * product)) / 2
        recipe[0], recipe[1], recipe[2] = 1 / root, fast / product, 1 / fast
    else:
        recipe[0], recipe[1] = _two_stages(a, r1, h1)
        recipe[2] = 1 / (r2 + accept)
        recipe[ATTEMPTS] = 1 / math.log1p(accept / r2) if r2 else 0.0
    recipe[FIDELITY] = rates[4] / accept
    for wrong in range(2):
        row, at = 4 + 4 * wrong, BRANCHES + PER_BRANCH * wrong
        share, bf, br, h2 = rates[row] / accept, rates[row + 1], rates[row + 2], rates[row + 3]
        if share:
            recipe[at + SLOW], recipe[at + FAST] = _two_stages(bf, br, h2)
            recipe[at + FORGET] = 1 / (bf + br)
            # One uniform number picks the branch and, by where it falls in it, the shortcut.
            chance = bf / (bf + br) * h2 * recipe[at + FAST]
            recipe[at + SHORTCUT] = wrong * recipe[FIDELITY] + share * chance


def recipes(codon_rates: Sequence[Rates]) -> Array:
    """One recipe for each set of rates."""
    table = np.zeros((len(codon_rates), WIDTH))
    for recipe, rates in zip(table, codon_rates, strict=True):
        _fill(recipe, np.array([getattr(rates, name) for name in RATE_NAMES]))
    return table


@inlined
def cycle(
    table: Array, row: int, arrival: float, clear: float, position: int, rng: np.random.Generator
) -> tuple[float, float, bool]:
    """One codon, entered at time `arrival`, with the way ahead blocked until `clear`.

    Returns the time of the hop, an unbiased and non-negative estimate of the time lost to the
    block, and whether the amino acid was wrong.
    """
    selection = (
        table[row, 0] * exponential(position)
        + table[row, 1] * exponential(position + 1)
        + table[row, 2] * exponential(position + 2)
    )
    if table[row, ATTEMPTS]:
        failures = np.floor(exponential(position + 3) * table[row, ATTEMPTS])
        if failures:
            for stage in range(3):
                selection += table[row, stage] * rng.standard_gamma(failures)
    pick = uniform(position + 4)
    wrong = pick >= table[row, FIDELITY]
    at = BRANCHES + PER_BRANCH * wrong
    slow = table[row, at + SLOW] * exponential(position + 5)
    fast = table[row, at + FAST] * exponential(position + 6)
    ready = arrival + selection
    if clear <= ready:
        return ready + (slow + fast), 0.0, wrong
    lost = max(clear - ready - table[row, at + FORGET] * exponential(position + 7), 0.0)
    shortcut = (lost > 0.0) & (pick < table[row, at + SHORTCUT])
    return clear + (fast + slow * (1 - shortcut)), lost, wrong


@hot_loop
def draw_dwells(table: Array, out: Array, rng: np.random.Generator) -> Array:
    """Fill `out` with dwell times of a lone ribosome, for the one recipe in `table`."""
    position = new_position(rng)
    for i in range(out.size):
        out[i] = cycle(table, 0, 0.0, 0.0, position + DRAWS * i, rng)[0]
    return out
