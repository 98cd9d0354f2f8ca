"""The paper's closed forms, for comparison. Compute with `dwell_distribution` instead.

These sums of exponentials divide by zero at repeated roots and lose all precision at short times.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Array
from .model.rates import Rates


def _branches(r: Rates) -> dict[str, tuple[float, float, float, float]]:
    """The rates p, bf, br and h2 of each branch, by the mark on its states."""
    return {
        "": (r.omega_p, r.omega_bf, r.omega_br, r.omega_h2),
        "*": (r.Omega_p, r.Omega_bf, r.Omega_br, r.Omega_h2),
    }


def roots(rates: Rates, *, as_printed: bool = False) -> tuple[Array, Array, Array]:
    """(ω₁, ω₂, ω₃), (ω₄, ω₅) and (Ω₄, Ω₅), from Eqs. 13, 14 and 15, in ascending order.

    The constant term of Eq. 13 is corrected, unless `as_printed` is set.
    """
    r = _checks.instance("rates", rates, Rates)
    first, second = r.omega_a + r.omega_r1 + r.omega_h1, r.omega_r2 + r.omega_p + r.Omega_p
    inflow = r.omega_a * r.omega_h1
    constant = inflow * ((r.omega_p if as_printed else -r.omega_p) - r.Omega_p)
    cubic = np.roots([1, -first - second, inflow + first * second, constant])
    correct, wrong = (
        np.roots([1, -(bf + br + h2), bf * h2]) for _, bf, br, h2 in _branches(r).values()
    )
    return np.sort(cubic), np.sort(correct), np.sort(wrong)


def _residues(t: ArrayLike, poles: Array, numerator: Any = 1.0) -> Any:
    """Σᵢ numeratorᵢ exp(−ωᵢt) / Πⱼ(ωⱼ − ωᵢ): the form of Eq. 12 and of the whole appendix."""
    gaps = poles[None, :] - poles[:, None]
    np.fill_diagonal(gaps, 1)
    if not gaps.all():
        raise ValueError(
            "Two roots are equal, so the paper's formula divides by zero. "
            "dwell_distribution and state_probabilities hold for all rates."
        )
    return (np.exp(-np.multiply.outer(t, poles)) @ (numerator / gaps.prod(axis=1))).real


def state_probabilities(rates: Rates, t: ArrayLike) -> dict[str, Any]:
    """The appendix: Eqs. 32–38, with the coefficients of Eqs. 39–45 put in and cancelled."""
    cubic, *quadratics = roots(rates)
    r, inflow = rates, rates.omega_a * rates.omega_h1
    leave_2 = r.omega_r1 + r.omega_h1 - cubic
    leave_3 = r.omega_r2 + r.omega_p + r.Omega_p - cubic
    chances = {
        "1": _residues(t, cubic, leave_2 * leave_3),
        "2": _residues(t, cubic, r.omega_a * leave_3),
        "3": _residues(t, cubic, inflow),
    }
    for (mark, (p, bf, br, h2)), pair in zip(_branches(r).items(), quadratics, strict=True):
        poles = np.append(cubic, pair)
        for state, factor in (("4", h2 + br - poles), ("5", bf)):
            chances[state + mark] = (
                inflow * p * _residues(t, poles, factor) if p else 0 * chances["1"]
            )
    return chances


def pdf(rates: Rates, t: ArrayLike) -> Any:
    """Eq. 12, which is Eq. 11 applied to the appendix."""
    chances = state_probabilities(rates, t)
    return rates.omega_h2 * chances["5"] + rates.Omega_h2 * chances["5*"]


def mean_from_roots(rates: Rates) -> float:
    """Eq. 18."""
    cubic, correct, wrong = roots(rates)
    parts = (1.0, cubic), (rates.fidelity, correct), (1 - rates.fidelity, wrong)
    return float(sum(share * (1 / poles).sum().real for share, poles in parts if share))


def mean_from_rates(rates: Rates) -> float:
    """Eq. 19."""
    r = _checks.instance("rates", rates, Rates)
    accept = r.omega_p + r.Omega_p
    attempts = 1 + r.omega_r2 / accept
    selection = ((1 + r.omega_r1 / r.omega_h1) / r.omega_a + 1 / r.omega_h1) * attempts + 1 / accept
    return selection + sum(
        p / accept * ((1 + br / h2) / bf + 1 / h2) for p, bf, br, h2 in _branches(r).values() if p
    )
