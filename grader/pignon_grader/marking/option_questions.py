"""Judges the questions that have options: one to choose, several, or a word to be typed."""

import re

from pignon_grader.marking.mistakes import common_mistake
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.choices import read_choice, read_choices
from pignon_grader.reading.errors import DoubtfulAnswer
from pignon_grader.reading.notation import pattern
from pignon_grader.reading.words import essence, is_near
from pignon_grader.record import Choice, Exercise, Question, Variant
from pignon_grader.resources import Lang

_VALUE = re.compile(r"\{(\w+)\}")


class OptionJudge:
    """Texts are clean, and may raise UnreadableAnswer.

    Only the likeliest of the student's values carries here. There are so few options that, with
    every value that they might have used, nearly any answer would pass as carried.
    """

    def __init__(self, exercise: Exercise, scheme: Scheme, lang: Lang) -> None:
        self.items = exercise.items
        self.scheme = scheme
        self.lang = lang
        self.rights = [scheme.formula(item.right) for item in exercise.items]
        self.conditions = [list(map(scheme.formula, item.conditions)) for item in exercise.items]
        self.words = [
            [
                list(map(essence, (option, *others)))
                for option, others in zip(item.options, item.synonyms, strict=False)
            ]
            for item in exercise.items
        ]
        self.known_words = {word for item in self.words for option in item for word in option}

    def judge(
        self, question: Question, text: str, variant: Variant, work: Work
    ) -> Candidate | None:
        choice = variant.choices[question.symbol]
        if question.kind == "word":
            return self._word(question, text, choice, work)
        options = self._printed(choice, variant)
        if question.kind == "multiple":
            return self._several(question, read_choices(text, options), choice, work)
        return self._one(choice.order[read_choice(text, options)], choice, work)

    def _printed(self, choice: Choice, variant: Variant) -> tuple[str, ...]:
        """The options in the copy's order, with its values in them."""

        def printed(found: re.Match[str]) -> str:
            if (symbol := found[1]) not in self.scheme.factors:
                return variant.texts.get(symbol, found[0])
            figures = RESULT_FIGURES if symbol in self.scheme.methods else ALL_FIGURES
            unit = unit_named(self.scheme.calculator.units[symbol]).printed(self.lang)
            return f"{format_number(variant.values[symbol], self.lang, figures)} {unit}"

        options = self.items[choice.item].options
        return tuple(_VALUE.sub(printed, options[index]) for index in choice.order)

    def _one(self, option: int, choice: Choice, work: Work) -> Candidate | None:
        if option == choice.order[choice.right]:
            return Candidate(option)
        own = work.first_outcome(self.rights[choice.item])
        return own if own and own.value == option else None

    def _several(
        self, question: Question, chosen: frozenset[int], choice: Choice, work: Work
    ) -> Candidate | None:
        """The share of the right options that were chosen, less that of the wrong ones."""
        if chosen == set(choice.rights):
            return Candidate(0)
        own = [work.first_outcome(self.conditions[choice.item][option]) for option in choice.order]
        if chosen == {position for position, holds in enumerate(own) if holds and holds.value}:
            return Candidate(0, tuple(label for holds in own if holds for label in holds.sources))
        rights, wrongs = len(choice.rights), len(choice.order) - len(choice.rights)
        hits = len(chosen.intersection(choice.rights))
        share = hits / rights - (len(chosen) - hits) / (wrongs or 1)
        if share <= 0 or not question.partial:
            return None
        return Candidate(0, (), common_mistake("partly-right", self.lang, earns=False, share=share))

    def _word(self, question: Question, text: str, choice: Choice, work: Work) -> Candidate | None:
        typed, options = essence(text), self.words[choice.item]
        for option, names in enumerate(options):
            if any(typed.replace(" ", "") == name.replace(" ", "") for name in names):
                return self._one(option, choice, work)
        is_near_key = any(is_near(typed, name) for name in options[choice.order[choice.right]])
        is_foreseen = typed in self.known_words
        is_hesitant = pattern("doubtful_word").search(text)
        if not is_foreseen and (is_near_key or is_hesitant or not question.is_closed):
            raise DoubtfulAnswer(text, "unknown-word")
        return None
