"""Moved to `pignon.practice.terminal`."""

from pignon.practice.terminal import practise

__all__ = ["practise"]
