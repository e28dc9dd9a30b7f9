"""The views of an exam's variants, in any markup."""

from functools import cache, lru_cache

from pignon.markup.base import Markup
from pignon.presentation import ExerciseView, Presenter
from pignon.presentation.values import VariantValues
from pignon_grader.record import Record
from pignon_grader.record.calculation import Calculator


class Variants:
    """A variant is viewed up to five times, so its values are worked out and rounded only once."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.values = lru_cache(maxsize=256)(self._values)
        self._calculators = [Calculator(exercise) for exercise in record.exercises]
        self._presenter = cache(self._new_presenter)

    def view(self, markup: Markup, index: int, number: int, *, solved: bool) -> ExerciseView:
        """Of the variant `number` of the exercise `index`."""
        return self._presenter(markup, index).view_of(self.values(index, number), solved=solved)

    def _values(self, index: int, number: int) -> VariantValues:
        exercise = self.record.exercises[index]
        return VariantValues(exercise, self._calculators[index], exercise.variants[number])

    def _new_presenter(self, markup: Markup, index: int) -> Presenter:
        return Presenter(self.record.exercises[index], self.record.lang, markup)
