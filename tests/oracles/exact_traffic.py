"""Exact stationary states of open messages."""

from fractions import Fraction
from math import factorial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from .precise import moves


def derrida_current(sites, alpha, beta):
    """The one-step TASEP with unit hop rates (Derrida, Evans, Hakim and Pasquier, 1993)."""
    a, b = 1 / Fraction(alpha), 1 / Fraction(beta)

    def z(n):
        return sum(
            Fraction(p * factorial(2 * n - 1 - p), factorial(n) * factorial(n - p))
            * sum(a**k * b ** (p - k) for k in range(p + 1))
            for p in range(1, n + 1)
        )

    return float(z(sites - 1) / z(sites))


def master_equation(codon_rates, initiation, footprint):
    """Current and density, from every configuration of a short message. None is an empty codon."""
    n = len(codon_rates)

    def changes(c):
        if all(s is None for s in c[:footprint]):
            yield (0, *c[1:]), initiation
        for at, s in enumerate(c):
            for source, target, rate in moves(codon_rates[at]):
                if source == s and target < 7:
                    yield (*c[:at], target, *c[at + 1 :]), rate
                elif source == s and (at + footprint >= n or c[at + footprint] is None):
                    yield (*c[:at], None, 0, *c[at + 2 :])[:n], rate

    configurations, index, entries = [(None,) * n], {(None,) * n: 0}, []
    for c in configurations:
        for new, rate in changes(c):
            if new not in index:
                index[new] = len(configurations)
                configurations.append(new)
            entries += [(rate, index[new], index[c]), (-rate, index[c], index[c])]
    rates, rows, columns = zip(*entries, strict=True)
    q = sparse.csc_array((rates, (rows, columns)))
    p = np.append(1, spsolve(q[1:, 1:], -q[1:, [0]].toarray().ravel()))
    held = np.array([[s is not None for s in c] for c in configurations])
    p /= p.sum()
    return initiation * p[~held[:, :footprint].any(axis=1)].sum(), p @ held
