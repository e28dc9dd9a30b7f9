"""An earlier name of `straightening`."""

from pignon.scanning.straightening import evenly_lit, is_blank

__all__ = ["evenly_lit", "is_blank"]
