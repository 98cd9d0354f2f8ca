"""The pair theory: a ribosome, the one ahead of it, and the gap between them.

The gap rises by one when the leader hops and falls by one when the follower does, which it cannot
at gap zero. With both chemical states as the phase, this is a quasi-birth-death process. What
lies ahead of the leader is not followed: its hop from state 5 or 5* is slowed by a factor q,
which must equal the follower's own chance of a free codon in that state.
"""

import math

import numpy as np
from scipy.optimize import root

from .._blas import single_threaded
from .._checks import Array
from ..distribution.phase_type import PhaseType
from ..model.scheme import Scheme


def _first_descent(down: Array, level: Array, up: Array) -> Array:
    """The phase in which the gap first shrinks: the stochastic G with down + level·G + up·G² = 0.

    Cyclic reduction, with the known eigenvalue 1 shifted away so that wide gaps stay accurate.
    """
    shift = np.full(level.shape, 1 / len(level))
    scale = -level.diagonal()[:, None]
    down, level, up = (down - down @ shift) / scale, (level + up @ shift) / scale, up / scale
    first, boundary = down, level
    for _ in range(64):
        fall, rise = np.hsplit(np.linalg.solve(level, np.hstack([down, up])), 2)
        change = up @ fall
        boundary, level = boundary - change, level - change - down @ rise
        down, up = -down @ fall, -up @ rise
        if np.abs(change).max() < 1e-22:
            break
    return np.maximum(shift - np.linalg.solve(boundary, first), 0)


def _stationary(rates: Array) -> Array:
    """Stationary weights of a chain: its times in each state between two visits to the first."""
    matrix = np.column_stack([np.zeros(len(rates)), rates[:, 1:], rates[:, 0]])
    return PhaseType(np.eye(len(rates))[0], matrix).residence[0]


@single_threaded
def pair_distribution(scheme: Scheme, mean_gap: float) -> PhaseType:
    """The follower's dwell time, for `mean_gap` free codons per ribosome."""
    n = len(scheme.states)
    chemistry, exits = scheme.matrix[:, :n], scheme.matrix[:, n:]
    hop, one = exits.sum(axis=1), np.eye(n)
    hopping = np.flatnonzero(hop)
    # Phase f·n + l has the follower in state f and the leader in state l.
    both = np.kron(chemistry, one) + np.kron(one, chemistry)
    down = np.kron(np.outer(hop, one[0]), one)

    def solve(log_odds: Array) -> tuple[Array, Array, Array, Array, float]:
        """The leader's hop rates; the weights of gap 0, gap 1 and any gap; and the mean gap."""
        leader = hop.copy()
        leader[hopping] /= 1 + np.exp(-log_odds.clip(-200, 200))
        up = np.kron(one, np.outer(leader, one[0]))
        level = both - np.diag((both + up + down).sum(axis=1))
        back = up @ _first_descent(down, level, up)
        closed = _stationary(both + back)
        ratio = up @ PhaseType(closed, np.column_stack([both + back, down.sum(axis=1)])).residence
        series = np.linalg.inv(np.eye(n * n) - ratio)  # gap g has weights closed · ratio**g
        opened = closed @ ratio @ series
        return (
            leader,
            closed,
            closed @ ratio,
            opened,
            (opened @ series).sum() / (closed + opened).sum(),
        )

    def mismatch(log_odds: Array) -> Array:
        """Equal fluxes make one condition on q follow from the rest; the gap replaces it."""
        _, closed, _, opened, gap = solve(log_odds)
        free, blocked = (np.abs(w.reshape(n, n).sum(axis=1)[hopping]) for w in (opened, closed))
        return np.append(np.diff(np.log(free / blocked) - log_odds), math.log(abs(gap) / mean_gap))

    # The unknowns are offset so that the solver's relative steps are never tiny.
    guess = np.full(hopping.size, math.log(mean_gap))
    found = root(
        lambda x: mismatch(guess + x - 10),
        np.full(guess.size, 10.0),
        options={"eps": 1e-10, "factor": 0.3},
    )
    if not np.abs(found.fun).max() < 1e-4:
        raise ValueError(
            "The pair equations cannot be solved in double precision for rates this far apart at "
            "this coverage. Use simulate_ring, or method='mean-field'."
        )
    leader, _, narrow, opened, _ = solve(guess + found.x - 10)

    # A dwell starts blocked, in one of n² phases, if the hop that began it closed the gap.
    # Otherwise, and from the moment the leader moves, it runs through the n free states.
    start = np.append(narrow @ down, one[0] * max(((opened - narrow) @ down).sum(), 0.0))
    blocked_rows = [both, np.kron(one, leader[:, None]), np.zeros((n * n, exits.shape[1]))]
    matrix = np.block([blocked_rows, [np.zeros((n, n * n)), chemistry, exits]])
    return PhaseType(start / start.sum(), matrix)
