"""One neutral form of an exercise, from which every output is laid out."""

from pignon.presentation.numeric_law import formula_answer
from pignon.presentation.presenter import Presenter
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
    "formula_answer",
]
