"""An earlier name of `ink`."""

from pignon.scanning.ink import Mask, cut, has_mark, printed_lines

__all__ = ["Mask", "cut", "has_mark", "printed_lines"]
