"""The keys of an exercise file, a shared law and a table. docs/exercise-format.md explains them."""

from pignon.model.reading.schema.file import EXERCISE_FORMAT, ExerciseFile
from pignon.model.reading.schema.questions import (
    OptionEntry,
    PoolEntry,
    PoolItemEntry,
    QuestionEntry,
)
from pignon.model.reading.schema.statements import ColumnEntry, FigureEntry, PrintEntry, TableEntry
from pignon.model.reading.schema.symbols import (
    GivenEntry,
    LawEntry,
    MistakeEntry,
    SharedLaw,
    StepEntry,
)
from pignon.model.reading.schema.values import (
    MAX_MAGNITUDE,
    Finite,
    Points,
    Positive,
    Share,
    Strict,
    Text,
    Worded,
    in_language,
)

__all__ = [
    "EXERCISE_FORMAT",
    "MAX_MAGNITUDE",
    "ColumnEntry",
    "ExerciseFile",
    "FigureEntry",
    "Finite",
    "GivenEntry",
    "LawEntry",
    "MistakeEntry",
    "OptionEntry",
    "Points",
    "PoolEntry",
    "PoolItemEntry",
    "Positive",
    "PrintEntry",
    "QuestionEntry",
    "Share",
    "SharedLaw",
    "StepEntry",
    "Strict",
    "TableEntry",
    "Text",
    "Worded",
    "in_language",
]
