"""The kinetic schemes: which states exist, and how fast the ribosome moves between them."""
