"""Ribosomes on an open message: they enter at one end and leave a protein at the other."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array, Seed
from ..kinetics.codons import distinct
from ..model.rates import Rates
from .ring import Kymograph

BATCHES = 20
CHUNK = 2**22  # codon steps between chances to interrupt


@dataclass(frozen=True, eq=False)
class MrnaRun:
    """The result of `simulate_mrna`. Each `…_error` is a standard error, from 20 batches.

    `current` is in proteins per second, and `polysome` is the mean number of ribosomes on the
    message. By codon: `density` is the chance that it holds a ribosome, `dwell` is the mean
    dwell in s, and `time_lost` is the part of that due to collisions. With `termination=`, the
    stop codon is their last entry. `warmup` is the number of proteins discarded first.
    """

    current: float
    current_error: float
    polysome: float
    polysome_error: float
    errors_per_protein: float
    errors_per_protein_error: float
    warmup: int
    density: Array = field(repr=False)
    density_error: Array = field(repr=False)
    dwell: Array = field(repr=False)
    dwell_error: Array = field(repr=False)
    time_lost: Array = field(repr=False)
    time_lost_error: Array = field(repr=False)
    _kept: Array = field(repr=False)

    def _passages(self) -> Array:
        """For each kept ribosome, the times from its entry to each arrival, and to its exit."""
        if not len(self._kept):
            raise ValueError("No ribosome was kept. Run simulate_mrna with keep=50, say.")
        return np.column_stack([np.zeros(len(self._kept)), self._kept[:, 1:]])

    @property
    def dwells(self) -> Array:
        """Every dwell of the kept ribosomes, in s: a row per ribosome, a column per codon."""
        return np.diff(self._passages())

    def kymograph(self) -> Kymograph:
        """The tracks of the kept ribosomes.

        Time zero is when the first of them leaves or, if that is sooner, when the last one enters.
        """
        times = self._passages() + self._kept[:, :1]
        times -= min(times[0, -1], times[-1, 0])
        return Kymograph(times, np.broadcast_to(np.arange(times.shape[1]) + 1, times.shape))


def _ratio(top: Array, bottom: Array) -> tuple[Any, Any]:
    """Σ top / Σ bottom over the batches, and its standard error."""
    batches, total = len(top), bottom.sum(axis=0)
    value = top.sum(axis=0) / total
    if batches == 1:
        return value, np.inf + value
    scatter = ((top - value * bottom) ** 2).sum(axis=0)
    return value, np.sqrt(scatter * batches / (batches - 1)) / total


def _settle(send: Callable[[int], tuple[Array, int]]) -> int:
    """Send ever larger blocks of ribosomes until the traffic stops thickening; return how many."""
    sent, before = 0, -np.inf
    for block in (32 * 2**k for k in range(12)):
        transit, lost = send(block)[0].sum(axis=0) / block
        sent += block
        if lost - before < np.clip(0.1 * lost, 0.001 * transit, 0.01 * transit):
            return sent
        before = lost
    warnings.warn(
        f"The queue still grew after {sent:,} proteins. Set warmup= higher.", stacklevel=3
    )
    return sent


def simulate_mrna(
    codon_rates: Sequence[Rates],
    initiation: float = 0.1,
    footprint: int = 10,
    n_proteins: int = 10**4,
    seed: Seed = None,
    *,
    termination: float | None = None,
    keep: int = 0,
    warmup: int | None = None,
) -> MrnaRun:
    """Simulate translation of one message exactly, with the full cycle at every codon.

    A ribosome enters at codon 1, at the rate `initiation`, when codons 1 to `footprint` hold
    none. It steps from codon i when i + `footprint` holds none. It leaves on finishing the last
    codon or, given the rate `termination`, from a stop codon after it.

    The first `keep` ribosomes are recorded in full, for `.dwells` and `.kymograph()`; otherwise
    memory does not grow with `n_proteins`. Before them, `warmup` proteins are discarded: by
    default, as many as it takes for the time lost to collisions to stop rising.
    """
    kinds, rows = distinct(codon_rates)
    initiation = _checks.rate("initiation", initiation, zero=False)
    stop = 0.0 if termination is None else _checks.rate("termination", termination, zero=False)
    footprint, sites = _checks.count("footprint", footprint), rows.size + bool(stop)
    n_proteins = _checks.count("n_proteins", n_proteins, most=1e12 / sites)
    keep = _checks.count("keep", n_proteins if keep is True else keep or 0, 0, n_proteins)
    _checks.memory(24 * keep * (sites + 1), f"keep = {keep:,}", "Keep fewer ribosomes.")
    rng = _checks.generator(seed)

    from ..distribution._sampling import recipes
    from ._loops import mrna_passes

    message = recipes(kinds), rows, initiation, stop, footprint
    left, kept = np.zeros(sites + 1), np.empty((keep, sites + 1))
    chunk = max(CHUNK // sites, 1)

    def send(n: int, first: int = keep) -> tuple[Array, int]:
        totals, errors = np.zeros((sites, 2)), 0
        for done in range(0, n, chunk):
            record = kept[first + done :]
            errors += mrna_passes(*message, min(chunk, n - done), left, totals, record, rng)
        return totals, errors

    if warmup is None:
        warmup = _settle(send)
    else:
        send(warmup := _checks.count("warmup", warmup, least=0, most=1e12 / sites))

    starts = np.linspace(0, n_proteins, min(BATCHES, n_proteins) + 1).astype(int)
    sizes, batches = np.diff(starts), []
    for first, size in zip(starts.tolist(), sizes.tolist(), strict=False):
        before = left.copy()
        totals, errors = send(size, first)
        # Each site is watched from one ribosome's leaving it to another's.
        watched = left[0] - before[0] + (left[1:] - before[1:])
        batches.append((*totals.T, watched, errors))
    held, lost, watched, wrong = map(np.array, zip(*batches, strict=True))
    ratios = {
        "current": _ratio(sizes, watched[:, -1]),
        "polysome": _ratio(held.sum(axis=1), watched.mean(axis=1)),
        "errors_per_protein": _ratio(wrong, sizes),
        "density": _ratio(held, watched),
        "dwell": _ratio(held, sizes[:, None]),
        "time_lost": _ratio(lost, sizes[:, None]),
    }
    results = {name: value for name, (value, _) in ratios.items()}
    results |= {f"{name}_error": error for name, (_, error) in ratios.items()}
    results["polysome"] = results["density"].sum()
    plain: Any = {
        name: value if np.ndim(value) else float(value) for name, value in results.items()
    }
    return MrnaRun(**plain, warmup=warmup, _kept=kept)
