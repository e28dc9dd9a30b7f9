"""One neutral form of an exercise, from which every output is laid out."""

from pignon.presentation.presenter import Presenter
from pignon.presentation.solutions import key_text
from pignon.presentation.views import (
    ExerciseView,
    FigureView,
    GivenView,
    OptionView,
    QuestionView,
    StatementView,
    TableView,
    WorkedStep,
)

__all__ = [
    "ExerciseView",
    "FigureView",
    "GivenView",
    "OptionView",
    "Presenter",
    "QuestionView",
    "StatementView",
    "TableView",
    "WorkedStep",
    "key_text",
]
