"""An earlier name of `straightening`."""

from pignon.scanning.straightening import find_page

__all__ = ["find_page"]
