"""An earlier name of `ink`."""

from pignon.scanning.ink import Written

__all__ = ["Written"]
