"""An earlier name of `strips`."""

from pignon.scanning.strips import NUMBER, best_text, likely_texts, written_columns

__all__ = ["NUMBER", "best_text", "likely_texts", "written_columns"]
