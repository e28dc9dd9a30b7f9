"""An earlier name of `strips`."""

from pignon.scanning.strips import chances

__all__ = ["chances"]
