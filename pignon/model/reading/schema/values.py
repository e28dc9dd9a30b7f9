"""The kinds of value that keys take: bounded numbers, and texts in two languages."""

from typing import Annotated

from msgspec import Meta, Struct

from pignon_grader.resources import Lang

MAX_MAGNITUDE = 1e15

Finite = Annotated[float, Meta(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Positive = Annotated[float, Meta(ge=1 / MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Share = Annotated[float, Meta(ge=0, le=1)]
Points = Annotated[float, Meta(ge=0, le=1000)]


class Strict(Struct, forbid_unknown_fields=True, kw_only=True):
    pass


class Worded(Strict, kw_only=True):
    fr: str = ""
    en: str = ""


Text = str | Worded


def in_language(text: Text, lang: Lang) -> str:
    """The text in `lang`, or else in the one language that it has."""
    if isinstance(text, Worded):
        text = (text.fr or text.en) if lang == "fr" else (text.en or text.fr)
    return text.strip()
