"""From a sequence to the rates at each codon. Our assumption: only ω_a depends on the codon."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .. import _checks
from .._checks import Array
from .._genetic_code import STOPS, as_codon
from ..distribution.dwell import dwell_distribution
from ..model.rates import Rates
from .averages import michaelis_menten


def codon_lookup(
    base: Rates, times: Mapping[str, float] | None, supply: Mapping[str, float] | None
) -> Callable[[Iterable[str]], list[Rates]]:
    """A function from codons to their rates, which solves for each kind of codon only once."""
    given = times if supply is None else supply
    if not isinstance(given, Mapping) or (times is not None and supply is not None):
        raise ValueError("Give either times= or supply=, as a dict with a value for each codon.")
    what = "time" if supply is None else "tRNA supply"
    table = {
        as_codon(c): _checks.number(f"The {what} of {c}", v, zero=True) for c, v in given.items()
    }
    usable = [value for codon, value in table.items() if value and codon not in STOPS]
    enzyme = michaelis_menten(_checks.instance("base", base, Rates))

    @cache
    def solve(text: str) -> Rates:
        codon = as_codon(text)
        if codon in STOPS:
            raise ValueError(f"{codon} is a stop codon. Leave it out, and give termination=.")
        if not table.get(codon):
            raise ValueError(f"The table has no {what} above zero for {codon}. Add one.")
        if supply is not None:
            return base.replace(omega_a=base.omega_a * table[codon] * len(usable) / sum(usable))
        if table[codon] * enzyme.v_max <= 1:
            raise ValueError(
                f"No omega_a gives {codon} a mean time of {table[codon]:.4g} s: the steps after "
                f"binding take {1 / enzyme.v_max:.4g} s at these rates. Use faster base rates."
            )
        return base.replace(omega_a=enzyme.k_m / (table[codon] * enzyme.v_max - 1))

    def lookup(codons: Iterable[str]) -> list[Rates]:
        if isinstance(codons, str) or not isinstance(codons, Iterable):
            raise ValueError(
                "codons must be a list of triplets, such as read_sequence(...).codons."
            )
        found: list[Rates] = []
        try:
            found.extend(map(solve, codons))
        except ValueError as error:
            raise ValueError(f"Codon {len(found) + 1}: {error}") from None
        return found

    return lookup


def rates_for_codons(
    codons: Iterable[str],
    base: Rates,
    *,
    times: Mapping[str, float] | None = None,
    supply: Mapping[str, float] | None = None,
) -> list[Rates]:
    """`base` for each codon, with ω_a taken from one of two kinds of table.

    With `times`, mean seconds by codon, Eq. 19 is solved for ω_a. With `supply`, the amount of
    cognate tRNA by codon, ω_a is proportional to it, and is `base.omega_a` at the average supply.
    """
    return codon_lookup(base, times, supply)(codons)


def distinct(codon_rates: Sequence[Rates]) -> tuple[list[Rates], Array]:
    """The different objects in a list of rates, and which of them each codon has."""
    if not isinstance(codon_rates, Sequence | np.ndarray) or not len(codon_rates):
        raise ValueError("codon_rates must be a list with a Rates for each codon: [rates] * 300.")
    _, first, rows = np.unique([*map(id, codon_rates)], return_index=True, return_inverse=True)
    kinds = [_checks.instance(f"The rates of codon {i + 1}", codon_rates[i], Rates) for i in first]
    return kinds, rows


class DwellVariance(NamedTuple):
    """The variance of dwell times over a gene, in s², split by cause."""

    intrinsic: float
    sequence: float

    @property
    def total(self) -> float:
        """The variance of all the dwells pooled."""
        return self.intrinsic + self.sequence


def dwell_variance(codon_rates: Sequence[Rates]) -> DwellVariance:
    """For a lone ribosome: the mean of the codons' variances, and the variance of their means."""
    kinds, rows = distinct(codon_rates)
    means, variances = np.array([(d.mean(), d.var()) for d in map(dwell_distribution, kinds)])[
        rows
    ].T
    return DwellVariance(float(variances.mean()), float(means.var()))
