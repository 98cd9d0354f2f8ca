"""Theories of the dwell time in traffic, on a long ring of identical codons."""
