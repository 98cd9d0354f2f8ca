"""Eqs. 1–8, typed in from the paper's notation and solved in 90-digit arithmetic."""

import mpmath
from mpmath import mp

DIGITS = 90


def moves(r):
    """(from, to, rate) within a codon. States 0 to 6 are 1, 2, 3, 4, 5, 4*, 5*, and 7 is a hop."""
    return [
        (0, 1, r.omega_a), (1, 0, r.omega_r1), (1, 2, r.omega_h1), (2, 0, r.omega_r2),
        (2, 3, r.omega_p), (3, 4, r.omega_bf), (4, 3, r.omega_br), (4, 7, r.omega_h2),
        (2, 5, r.Omega_p), (5, 6, r.Omega_bf), (6, 5, r.Omega_br), (6, 7, r.Omega_h2),
    ]  # fmt: skip


def solve(r, t):
    """P of the eight states, the density and the survival function at time t."""
    with mp.workdps(DIGITS):
        q = mpmath.zeros(8)
        for i, j, rate in moves(r):
            q[i, j] += rate
            q[i, i] -= rate
        p = list(mpmath.expm(q * mpmath.mpf(t))[0, :])
        return p, p[4] * r.omega_h2 + p[6] * r.Omega_h2, sum(p[:7])
