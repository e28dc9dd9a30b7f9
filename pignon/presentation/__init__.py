"""One neutral form of an exercise, from which every output is laid out."""

from pignon.presentation.presenter import Presenter
from pignon.presentation.solutions import key_text
from pignon.presentation.views import ExerciseView, QuestionView

__all__ = ["ExerciseView", "Presenter", "QuestionView", "key_text"]
