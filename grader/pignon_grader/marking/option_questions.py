"""Judges the questions that have options: one to choose, several, or a word to be typed."""

import re
from functools import cache

from pignon_grader.marking.judges import AnsweredCopy, Judge
from pignon_grader.marking.mistakes import common_mistake
from pignon_grader.marking.scheme import Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.choices import read_choice, read_choices
from pignon_grader.reading.errors import DoubtfulAnswer
from pignon_grader.reading.notation import clean, pattern
from pignon_grader.reading.words import essence, is_near
from pignon_grader.record import Choice, ChoiceItem, Question, Variant
from pignon_grader.resources import Lang

_VALUE = re.compile(r"\{(\w+)\}")


def option_words(item: ChoiceItem) -> list[list[str]]:
    """Return, for each option of a word question, the essence of each of its names."""
    pairs = zip(item.options, item.synonyms, strict=False)
    return [list(map(essence, (option, *others))) for option, others in pairs]


class _OptionJudge(Judge):
    """Judges options, into which only the likeliest of the student's values carries.

    There are so few that, with every value that they might have used, nearly any answer would
    pass as carried.
    """

    def __init__(self, question: Question, scheme: Scheme, lang: Lang) -> None:
        super().__init__(question, scheme, lang)
        self.items = scheme.exercise.items
        self.has_values = [any(map(_VALUE.search, item.options)) for item in self.items]
        self.formula = cache(scheme.formula)

    def printed(self, choice: Choice, variant: Variant) -> tuple[str, ...]:
        """Return the options in the copy's order, with its values in them."""

        def printed(found: re.Match[str]) -> str:
            if (symbol := found[1]) not in self.scheme.factors:
                return variant.texts.get(symbol, found[0])
            figures = RESULT_FIGURES if symbol in self.scheme.methods else ALL_FIGURES
            unit = unit_named(self.scheme.calculator.units[symbol]).printed(self.lang)
            return f"{format_number(variant.values[symbol], self.lang, figures)} {unit}"

        options = tuple(map(self.items[choice.item].options.__getitem__, choice.order))
        if not self.has_values[choice.item]:
            return options
        return tuple(_VALUE.sub(printed, text) for text in options)

    def judge_option(self, option: int, choice: Choice, work: Work) -> Candidate | None:
        if option == choice.order[choice.right]:
            return Candidate(option)
        own = work.first_outcome(self.formula(self.items[choice.item].right))
        return own if own and own.value == option else None


class ChoiceJudge(_OptionJudge):
    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        choice = copy.variant.choices[self.question.symbol]
        position = read_choice(clean(text), self.printed(choice, copy.variant))
        return self.judge_option(choice.order[position], choice, copy.work)


class MultipleJudge(_OptionJudge):
    """Gives the share of the right options that were chosen, less that of the wrong ones."""

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        choice = copy.variant.choices[self.question.symbol]
        chosen = read_choices(clean(text), self.printed(choice, copy.variant))
        if chosen == set(choice.rights):
            return Candidate(0)
        conditions = self.items[choice.item].conditions
        own = [copy.work.first_outcome(self.formula(conditions[option])) for option in choice.order]
        if chosen == {position for position, holds in enumerate(own) if holds and holds.value}:
            return Candidate(0, tuple(label for holds in own if holds for label in holds.sources))
        rights, wrongs = len(choice.rights), len(choice.order) - len(choice.rights)
        hits = len(chosen.intersection(choice.rights))
        share = hits / rights - (len(chosen) - hits) / (wrongs or 1)
        if share <= 0 or not self.question.partial:
            return None
        return Candidate(0, (), common_mistake("partly-right", self.lang, earns=False, share=share))


class WordJudge(_OptionJudge):
    """Leaves to the teacher a word that nobody foresaw, unless the question is closed."""

    def __init__(self, question: Question, scheme: Scheme, lang: Lang) -> None:
        super().__init__(question, scheme, lang)
        self.words = list(map(option_words, self.items))
        self.known_words = {word for item in self.words for option in item for word in option}

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        text, choice = clean(text), copy.variant.choices[self.question.symbol]
        typed, options = essence(text), self.words[choice.item]
        for option, names in enumerate(options):
            if any(typed.replace(" ", "") == name.replace(" ", "") for name in names):
                return self.judge_option(option, choice, copy.work)
        is_near_key = any(is_near(typed, name) for name in options[choice.order[choice.right]])
        is_foreseen = typed in self.known_words
        is_hesitant = pattern("doubtful_word").search(text)
        if not is_foreseen and (is_near_key or is_hesitant or not self.question.is_closed):
            raise DoubtfulAnswer(text, "unknown-word")
        return None
