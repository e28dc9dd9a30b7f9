"""Fills answer sheets with drawn digits, so that scanning can be tried with no class."""
