"""Fills answer sheets with drawn digits, so that scanning can be tried with no class."""

import pignon.scanning  # noqa: F401  Before numpy, which it keeps to one thread.
