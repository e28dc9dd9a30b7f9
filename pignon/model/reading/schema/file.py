"""The top-level keys of an exercise file."""

from typing import Annotated, Any

from msgspec import Meta

from pignon.model.reading.schema.questions import PoolEntry
from pignon.model.reading.schema.statements import FigureEntry, PartEntry, PrintEntry
from pignon.model.reading.schema.values import Strict, Text
from pignon_grader.record import Level

EXERCISE_FORMAT = 2


class ExerciseFile(Strict, kw_only=True):
    """Laws and sections stay raw here and are converted one by one, each with its own errors."""

    title: Text
    level: Level | None = None
    minutes: Annotated[int, Meta(ge=0, le=600)] = 0
    text: Text = ""
    figure: FigureEntry = ""
    answer_table: bool = False
    laws: Annotated[list[Any], Meta(max_length=200)] = []
    constraints: Annotated[list[str], Meta(max_length=100)] = []
    prefer: Annotated[list[str], Meta(max_length=100)] = []
    ignore_mistakes: list[str] = []
    print: Annotated[list[str | PrintEntry], Meta(max_length=20)] = []
    parts: Annotated[list[PartEntry], Meta(max_length=20)] = []
    givens: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    steps: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    questions: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    mistakes: Annotated[dict[str, Any], Meta(max_length=100)] = {}
    tables: Annotated[dict[str, Any], Meta(max_length=20)] = {}
    pool: PoolEntry | None = None
