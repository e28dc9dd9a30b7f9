"""Moved to `pignon.practice.terminal`."""

from pignon.practice.terminal import MenuItem, catalogue_entries, choose

__all__ = ["MenuItem", "catalogue_entries", "choose"]
