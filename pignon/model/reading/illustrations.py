"""Moved to `pignon.model.reading.statements`."""

from pignon.model.reading.statements import read_illustration

__all__ = ["read_illustration"]
