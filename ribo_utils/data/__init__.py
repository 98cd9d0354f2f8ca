"""Published facts that let the notebooks run offline. Each file's first lines give its source."""

from importlib.resources import files

from ..readers.codon_tables import read_codon_times
from ..readers.sequences import Gene, read_sequence


def lacz() -> Gene:
    """The β-galactosidase gene of E. coli K-12: 1,024 codons."""
    return read_sequence((files(__name__) / "lacZ.txt").read_bytes())


def ecoli_codon_times() -> dict[str, float]:
    """Mean seconds for each of the 61 sense codons of E. coli, after Fluitt et al. (2007).

    They are the output of a model of tRNA competition, not measurements; we have them second-hand.
    """
    return read_codon_times((files(__name__) / "ecoli_codon_times.csv").read_bytes())
