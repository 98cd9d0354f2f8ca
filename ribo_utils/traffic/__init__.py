"""Exact simulations of many ribosomes on one message."""
