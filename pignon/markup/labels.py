"""Labels are written by `plain`."""

from pignon.markup.plain import Labels

__all__ = ["Labels"]
