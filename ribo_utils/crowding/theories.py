"""The paper's mean field, and the choice between it and the pair theory."""

from .. import _checks
from ..distribution.dwell import dwell_distribution
from ..distribution.phase_type import PhaseType
from ..model.rates import Rates

# Beyond this many free codons per ribosome, crowding changes a dwell by about one part in as
# many, and the pair equations are too nearly singular to improve on the mean field.
EMPTY_ROAD = 1e6


def crowded_distribution(
    rates: Rates, coverage: float = 0.8, footprint: int = 12, method: str = "mean-field"
) -> PhaseType:
    """The dwell-time distribution when ribosomes cover a fraction `coverage` of the codons.

    Both methods are approximate; `simulate_ring` is exact. "mean-field" is the paper's: it slows
    translocation by the factor Q of Eq. 31. "pair" is ours: it also follows the ribosome ahead.
    """
    _checks.instance("rates", rates, Rates)
    coverage = _checks.fraction("coverage", coverage, zero=True)
    footprint = _checks.count("footprint", footprint)
    _checks.choice("method", method, ["mean-field", "pair"])
    density, free = coverage / footprint, 1 - coverage
    if method == "pair" and free < EMPTY_ROAD * density:
        from .pair import pair_distribution

        return pair_distribution(rates.scheme(), free / density)
    q = free / (free + density)
    return dwell_distribution(
        rates.replace(omega_h2=q * rates.omega_h2, Omega_h2=q * rates.Omega_h2)
    )
