"""The keys of givens, steps, laws and mistakes."""

from typing import Annotated

from msgspec import Meta

from pignon.model.schema.values import Finite, Positive, Share, Worded


class StepEntry(Worded, kw_only=True):
    unit: str = "1"
    shown: str = ""
    quiet: bool = False


class GivenEntry(StepEntry, kw_only=True):
    value: Finite | None = None
    values: list[Finite] = []
    range: tuple[Finite, Finite] | None = None
    step: Positive | None = None
    table: str = ""
    formula: str = ""
    figures: Annotated[int, Meta(ge=1, le=10)] = 4
    hidden: bool = False


class MistakeEntry(Worded, kw_only=True):
    law: str | list[str]
    share: Share = 0.0


class LawEntry(Worded, kw_only=True):
    law: str


class SharedLaw(LawEntry, kw_only=True):
    mistakes: dict[str, MistakeEntry] = {}
