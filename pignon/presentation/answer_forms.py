"""Now in `pignon.presentation`."""

from pignon.presentation import key_text

__all__ = ["key_text"]
