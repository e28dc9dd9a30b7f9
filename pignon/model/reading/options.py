"""Writes the items behind questions that have options: printed ones, or words to be typed."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from pignon.model.reading.illustrations import read_illustration
from pignon.model.reading.schema import (
    OptionEntry,
    PoolEntry,
    PoolItemEntry,
    QuestionEntry,
    Text,
    in_language,
)
from pignon.model.reading.scope import Scope
from pignon_grader.formulas.tree import Node, Number, call, to_text
from pignon_grader.reading.words import essence
from pignon_grader.record import ChoiceItem
from pignon_grader.record.kinds import Kind
from pignon_grader.wording.messages import Topic

say = Topic("errors/questions")

_KEPT_IN_ORDER = ({"oui", "non"}, {"yes", "no"}, {"vrai", "faux"}, {"true", "false"})


class ChoiceSource(NamedTuple):
    """What a question that has options is drawn from."""

    items: range  # indexes in Exercise.items
    option_count: int
    is_shuffled: bool = True
    groups: tuple[str, ...] = ()  # for each item of a pool; two of one group never share a copy


def is_shuffled(entry: QuestionEntry, item: ChoiceItem) -> bool:
    if entry.shuffle is not None:
        return entry.shuffle
    return {option.lower().rstrip(".") for option in item.options} not in _KEPT_IN_ORDER


class ItemWriter:
    def __init__(self, scope: Scope, folder: Path, stated: Collection[str]) -> None:
        self.scope = scope
        self.folder = folder
        self.stated = stated  # results that the sheet gives, and that a text may print

    def of_question(self, entry: QuestionEntry, kind: Kind) -> ChoiceItem:
        item = ChoiceItem(
            prompt=self.scope.prose(entry, also=self.stated),
            options=[],
            right="0",
            explanation=self.scope.prose(entry.why, also=self.scope.unknowns),
            figure=read_illustration(entry.figure, self.scope, self.folder),
        )
        if not kind.has_options:
            answers: list[Text] = [*entry.options] or [entry.answer]
            texts = [in_language(answer, self.scope.lang) for answer in answers]
            wrong = _names(in_language(entry.wrong, self.scope.lang))
            item.options, item.synonyms = _words([*texts, *wrong])
        else:
            texts = [self.scope.prose(option, also=self.stated) for option in entry.options]
            item.options = _distinct(texts)
        if kind.answered_by == "options":
            item.conditions = self._conditions(entry.options)
        elif entry.options:
            item.right = to_text(self._right_option(entry.options))
        return item

    def of_pool(self, entry: PoolItemEntry, pool: PoolEntry) -> ChoiceItem:
        """Return a pool's item. If it has no wrong answers, it takes the others' right ones."""
        prose = self.scope.prose
        right = prose(entry.right)
        others = dict.fromkeys(prose(other.right) for other in pool.items)
        wrong = [prose(text) for text in entry.wrong]
        if not (prose(entry) or prose(pool)):
            raise say.error("item_without_text")
        item = ChoiceItem(
            prompt=prose(entry) or prose(pool),
            options=[],
            right="0",
            explanation=prose(entry.why),
            figure=read_illustration(entry.figure, self.scope, self.folder),
        )
        if pool.typed:
            item.options, item.synonyms = _words([right, *wrong])
        else:
            item.options = _distinct([right, *(wrong or [a for a in others if a != right])])
        return item

    def _right_option(self, options: list[OptionEntry]) -> Node:
        """Return the first option whose `when` holds, or else the one marked `right`."""
        marked = [index for index, option in enumerate(options) if option.right]
        plain = [index for index, option in enumerate(options) if not option.when]
        if len(marked) > 1:
            raise say.error("several_right")
        if len(marked := marked or plain) != 1 or options[marked[0]].when:
            raise say.error("right_unclear")
        right: Node = Number(float(marked[0]))
        for index, option in reversed(list(enumerate(options))):
            if option.when:
                right = call("if", self.scope.condition(option.when), Number(float(index)), right)
        return right

    def _conditions(self, options: list[OptionEntry]) -> list[str]:
        if not any(option.right or option.when for option in options):
            raise say.error("none_right")
        if any(option.right and option.when for option in options):
            raise say.error("right_and_when")
        return [
            to_text(self.scope.condition(option.when)) if option.when else str(int(option.right))
            for option in options
        ]


def _distinct(options: list[str]) -> list[str]:
    if len(options) < 2 or len(set(options) - {""}) < len(options):
        raise say.error("options_alike")
    return options


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split("|") if name.strip()]


def _words(texts: list[str]) -> tuple[list[str], list[list[str]]]:
    """Return each option's first name, and its others. No name may stand for two options."""
    options, seen = list(map(_names, texts)), set[str]()
    for names in options:
        if not names or not all(map(essence, names)):
            raise say.error("empty_word")
        if twice := [name for name in names if essence(name) in seen]:
            raise say.error("word_twice", word=twice[0])
        seen.update(map(essence, names))
    return [names[0] for names in options], [names[1:] for names in options]
