"""Simulated handwriting: it trains the reader, and fills sheets for the demo and the tests."""
