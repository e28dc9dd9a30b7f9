"""Moved to `pignon.site.grader_data`."""

from pignon.site.grader_data import linked_script

__all__ = ["linked_script"]
