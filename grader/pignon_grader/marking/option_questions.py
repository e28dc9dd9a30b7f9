"""Judges a pick: of one option or several, of one named by a word, or of a part in a table."""

import re
from functools import cache
from typing import Any

from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.tree import Call, names_in
from pignon_grader.marking.judges import AnsweredCopy, Judge, common_mistake
from pignon_grader.marking.scheme import Scheme, reads_table
from pignon_grader.marking.work import Answer, Candidate, Work
from pignon_grader.quantities.numbers import ALL_FIGURES, RESULT_FIGURES, format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading import choices
from pignon_grader.reading.choices import essence, read_choice, read_choices
from pignon_grader.reading.errors import DoubtfulAnswer, UnreadableAnswer
from pignon_grader.reading.notation import clean, pattern
from pignon_grader.record import Choice, ChoiceItem, Exercise, Question, Variant
from pignon_grader.record.kinds import PartKind
from pignon_grader.resources import Lang

_VALUE = re.compile(r"\{(\w+)\}")


def option_words(item: ChoiceItem) -> list[list[str]]:
    """Return, for each option of a word question, the essence of each of its names."""
    pairs = zip(item.options, item.synonyms, strict=False)
    return [list(map(essence, (option, *others))) for option, others in pairs]


def grounds_of(question: Question, exercise: Exercise) -> list[Question]:
    """Return the questions that a conclusion needs answered: those still asked, and not void."""
    return [q for q in exercise.questions if q.symbol in question.rests_on and q.points]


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
        rights = options[choice.order[choice.right]]
        is_near_key = any(choices.is_near(typed, name) for name in rights)
        is_foreseen = typed in self.known_words
        is_hesitant = pattern("doubtful_word").search(text)
        if not is_foreseen and (is_near_key or is_hesitant or not self.question.is_closed):
            raise DoubtfulAnswer(text, "unknown-word")
        return None


class PartJudge(Judge):
    """Judges a part, whose step has its row for a value, from 1."""

    def __init__(self, question: Question, scheme: Scheme, lang: Lang) -> None:
        super().__init__(question, scheme, lang)
        self.references = PartKind(question).references(scheme.exercise)
        self.nicknames = PartKind(question).nicknames(scheme.exercise, lang)
        tree = scheme.calculator.graph.formulas[question.symbol]
        assert isinstance(tree, Call)  # best_row(rank, condition)
        self.best_row = evaluator(tree)
        self.columns = [name for name in names_in(tree) if "." in name]
        self.is_ranked = reads_table(tree.operands[0])

    def _best_among(self, rows: list[int], values: dict[str, Any]) -> float:
        """Return the place, from 1, of the best of these rows; NaN if none suits."""
        table = {name: [values[name][row - 1] for row in rows] for name in self.columns}
        return value_of(self.best_row, values | table)

    def is_right(self, row: int, values: dict[str, Any]) -> bool:
        """Whether it is the best part, or one that `least` ranks as its equal."""
        rows = list(range(1, len(self.references) + 1))
        if self.is_ranked:
            return self._best_among([row, *rows], values) == 1
        return self._best_among(rows, values) == row

    def _row(self, text: str) -> int:
        """Return the row, from 1, of the part that is named: by its reference, or by its size."""
        try:
            return choices.read_reference(text, self.references) + 1
        except UnreadableAnswer:
            names = [*self.references, *(name for name, _ in self.nicknames)]
            at = choices.read_reference(text, names) - len(self.references)
            if at < 0:
                raise
            return round(self.nicknames[at][1])

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate:
        """Judge the student's part, with which later steps then go on."""
        work, symbol = copy.work, self.question.symbol
        row = self._row(clean(text))
        own = {name: work.values(name)[0] for name in work.scheme.methods[symbol].right[0].inputs}
        held = work.keys | {name: one.value for name, one in own.items()}
        if self.is_right(row, work.keys):
            found = Candidate(row)
        elif self.is_right(row, held):
            found = Candidate(row, tuple(label for one in own.values() for label in one.sources))
        else:
            name = "oversized-part" if self._best_among([row], held) == 1 else "unsuitable-part"
            found = Candidate(row, (), common_mistake(name, self.lang, earns=False))
        labels = (self.question.label,) if found.mistake or found.sources else ()
        work.answers[symbol] = Answer([row], labels, not found.mistake, [])
        return found
