"""Moved."""

from pignon.model.solving.conversions import times_two_pi

__all__ = ["times_two_pi"]
