"""The keys of givens, steps, laws and mistakes."""

from typing import Annotated, Literal

from msgspec import Meta

from pignon.model.reading.schema.values import Finite, Positive, Share, Worded


class StepEntry(Worded, kw_only=True):
    unit: str = "1"
    shown: str = ""
    quiet: bool = False
    signed: bool = False


class GivenEntry(StepEntry, kw_only=True):
    value: Finite | str | None = None  # a text is a fraction
    values: list[Finite | str] = []
    range: tuple[Finite, Finite] | None = None
    step: Positive | None = None
    table: str = ""
    formula: str = ""
    figures: Annotated[int, Meta(ge=1, le=10)] = 4
    hidden: bool = False
    notation: Literal["", "fraction", "power"] = ""


class MistakeEntry(Worded, kw_only=True):
    law: str | list[str] = []  # none, to reword a shared law's mistake
    share: Share = 0.0
    once: bool = False


class LawEntry(Worded, kw_only=True):
    law: str


class SharedLaw(LawEntry, kw_only=True):
    per_turn: list[str] = []  # its symbols that are a length per turn, whatever their unit says
    mistakes: dict[str, MistakeEntry] = {}
