"""One ribosome: its averages, its paths, and how the codon it reads changes its rates."""
