"""Moved to `pignon.scanning.pages`."""

from pignon.scanning.pages import PageFile, files_in

__all__ = ["PageFile", "files_in"]
