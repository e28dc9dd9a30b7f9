"""Simulated students and scanners, which train the reader, measure it and test it."""
