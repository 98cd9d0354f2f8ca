"""start · exp(Qt) · weights at many times, with no subtraction of probabilities.

Adding the fastest rate to the diagonal makes the generator Q non-negative, so every term of its
Taylor series is too. The series gives the transition matrix over one short tick. Squaring gives
it over 2, 4, 8, … ticks: the ladder. A time is then a few rungs, one per binary digit, plus a
fraction of a tick. Powers of two are carried separately, so the far tail cannot underflow.
"""

import math

import numpy as np

from .._checks import Array
from .._compiled import compiled, inlined

LN2 = math.log(2)
EXTRA_TERMS = 18  # beyond the longest path through the scheme; 1/18! is below rounding error
VANISHED = -(2.0**62)  # below 2**VANISHED, the logarithm is linear in time to rounding error


@inlined
def _multiply(left: Array, right: Array, out: Array, n: int, factor: float) -> None:
    """Multiply matrices over the n transient states; `right` also has the absorbing column."""
    for i in range(n):
        for j in range(n + 1):
            out[i, j] = 0.0
        for k in range(n):
            entry = left[i, k] * factor
            if entry != 0.0:
                for j in range(n + 1):
                    out[i, j] += entry * right[k, j]


@inlined
def _horner(coefficients: Array, first: int, end: int, x: float) -> float:
    """Σ coefficients[k] x**(k − first), as four chains at once. Three zeros follow `end`."""
    a = b = c = d = 0.0
    x4 = (x * x) * (x * x)
    for group in range((end - first - 1) // 4, -1, -1):
        k = np.uint64(first + 4 * group)  # unsigned, so that no index is checked for wrapping
        a, b = a * x4 + coefficients[k], b * x4 + coefficients[k + np.uint64(1)]
        c, d = c * x4 + coefficients[k + np.uint64(2)], d * x4 + coefficients[k + np.uint64(3)]
    return (a + b * x) + (c + d * x) * (x * x)


@compiled
def _ladder(step: Array, shift: float, levels: int) -> tuple[Array, Array]:
    """Transition matrices over 2**level ticks, and the power of two taken out of each.

    The last column is the chance of absorption. It is never scaled.
    """
    n = step.shape[0]
    rungs, powers = np.zeros((levels, n, n + 1)), np.zeros(levels)
    term, following = np.zeros((n, n + 1)), np.zeros((n, n + 1))
    for i in range(n):
        term[i, i] = rungs[0, i, i] = 1.0
    for order in range(1, n + EXTRA_TERMS):
        _multiply(term, step, following, n, 1.0 / order)
        for i in range(n):
            following[i, n] += term[i, n] * shift / order
            for j in range(n + 1):
                term[i, j] = following[i, j]
                rungs[0, i, j] += following[i, j]
    for level in range(levels):
        rung = rungs[level]
        if level:
            below = rungs[level - 1]
            _multiply(below, below, rung, n, 1.0)
            scale = math.exp(powers[level - 1] * LN2)
            for i in range(n):
                rung[i, n] = below[i, n] + scale * rung[i, n]
            powers[level] = 2 * powers[level - 1]
        # Rows must sum to one. Restoring that stops rounding errors from doubling at each rung.
        scale, largest = math.exp(powers[level] * LN2), 0.0
        for i in range(n):
            alive = 0.0
            for j in range(n):
                alive += rung[i, j]
            total = rung[i, n] + scale * alive
            for j in range(n + 1):
                rung[i, j] /= total
            largest = max(largest, alive / total)
        if largest < 1e-20:
            power = math.frexp(largest)[1]
            powers[level] += power
            for i in range(n):
                for j in range(n):
                    rung[i, j] = math.ldexp(rung[i, j], -power)
        if powers[level] < VANISHED:
            return rungs[: level + 1], powers[: level + 1]
    return rungs, powers


@compiled
def propagate(
    start: Array, matrix: Array, weights: Array, ended: float, times: Array, log: bool
) -> Array:
    """Σᵢ Pᵢ(t) weightsᵢ + ended × P(absorbed by t), or its logarithm.

    `matrix` holds the rates between states, then one column for each way out. `times` must be
    finite and not negative. Ascending times share most of their work.
    """
    n, terms = start.size, start.size + EXTRA_TERMS
    step, outflow = np.zeros((n, n + 1)), np.zeros(n)
    fastest = longest = 0.0
    for i in range(n):
        for j in range(matrix.shape[1]):
            outflow[i] += matrix[i, j]
        fastest = max(fastest, outflow[i])
    tick = math.ldexp(1.0, -math.frexp(fastest)[1])  # a power of two divides a time exactly
    shift = fastest * tick
    for i in range(n):
        for j in range(matrix.shape[1]):
            step[i, min(j, n)] += matrix[i, j] * tick
        step[i, i] = (fastest - outflow[i]) * tick

    series = np.zeros((n + 1, terms))  # column k is stepᵏ · weights / k!
    for i in range(n):
        series[i, 0] = weights[i]
    series[n, 0] = ended
    for k in range(1, terms):
        series[n, k] = series[n, k - 1] * shift / k
        for i in range(n):
            total = 0.0
            for j in range(n + 1):
                total += step[i, j] * series[j, k - 1]
            series[i, k] = total / k

    for t in times:
        longest = max(longest, t)
    digits = math.frexp(longest)[1] - math.frexp(tick)[1] + 1
    rungs, powers = _ladder(step, shift, max(digits, 1))
    top = powers.size

    # Level L holds the state of the system at `origin[L]`, the last multiple of 2**L ticks.
    state, power = np.zeros((top + 1, n + 1)), np.zeros(top + 1)
    origin, width = np.zeros(top + 1), np.zeros(top + 1)
    for level in range(top + 1):
        width[level] = math.ldexp(tick, level)
        for i in range(n):
            state[level, i] = start[i]
    out, polynomial = np.empty(times.size), np.zeros(terms + 3)
    lowest = -1
    for index in range(times.size):
        t = times[index]
        if t >= width[top]:
            tail = powers[top - 1] * LN2 * (t / width[top - 1])
            out[index] = (0.0 if ended else tail) if log else ended
            continue
        level = 0
        while level < top and not 0.0 <= t - origin[level] < width[level]:
            level += 1
        if level or lowest < 0:
            for low in range(level - 1, -1, -1):
                origin[low], power[low] = origin[low + 1], power[low + 1]
                if t - origin[low] < width[low]:
                    for j in range(n + 1):
                        state[low, j] = state[low + 1, j]
                    continue
                origin[low] += width[low]
                alive = 0.0
                for j in range(n + 1):
                    total = 0.0
                    for i in range(n):
                        total += state[low + 1, i] * rungs[low, i, j]
                    state[low, j] = total
                    alive += total if j < n else 0.0
                if ended:
                    state[low, n] = state[low + 1, n] + state[low, n] * math.exp(power[low] * LN2)
                power[low] += powers[low]
                if alive < 1e-20:
                    exponent = math.frexp(alive)[1]
                    power[low] += exponent
                    for j in range(n):
                        state[low, j] = math.ldexp(state[low, j], -exponent)
            for k in range(terms):
                polynomial[k] = 0.0
            for i in range(n):
                entry = state[0, i]
                for k in range(terms):
                    polynomial[k] += entry * series[i, k]
            lowest = 0  # near t = 0 the result rises as t**lowest, which can underflow
            while lowest < terms - 1 and polynomial[lowest] == 0.0:
                lowest += 1
        x = (t - origin[0]) / tick
        total = _horner(polynomial, lowest, terms, x)
        scale = power[0] * LN2 - shift * x
        if lowest:
            scale += lowest * np.log(x)
        if ended and state[0, n] > 0.0:
            total, scale = min(state[0, n] + total * math.exp(scale), 1.0), 0.0
        out[index] = np.log(total) + scale if log else total * math.exp(scale)
    return out
