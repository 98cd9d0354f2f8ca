"""Slow, plain solutions that share no code with the package."""
