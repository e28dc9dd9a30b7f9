"""The base of every part of the record."""

from msgspec import Struct


class Part(Struct, kw_only=True):
    """Every field is written out, so that changing a default never changes a stored exam."""
