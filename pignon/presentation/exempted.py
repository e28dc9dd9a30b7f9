"""An exam as one adapted copy has it: fewer questions, the data that they need, and its duration.

A value that only an exempt question would have found becomes a given, listed before the first
question that needs it. It has the key's own figures, which are enough to find the later answers,
so no key changes.
"""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from pignon.presentation.values import VariantValues, as_printed
from pignon_grader.record import Copy, Exercise, Given, Question, Record, Section, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.durations import lengthened
from pignon_grader.record.exemptions import stated_symbols, steps_found
from pignon_grader.record.kinds import PartKind, kind_of, questions_of_kind
from pignon_grader.record.sections import names_behind, sections

_BETWEEN_SENTENCES = re.compile(r"(?<=[.?!])\s+(?=[A-ZÀ-Ý])")
_ASKING = re.compile(
    r"\b(?:calculer|déterminer|déduire|relever|lire|choisir|convertir|exprimer|donner|montrer"
    r"|calculez|déterminez|déduisez(?:-en)?|relevez|lisez|choisissez|donnez"
    r"|find|calculate|determine|read(?: off)?|choose|express|give|show)\b"
    r"(?:,[^,]*,| de même| (?:sur|dans) l(?:[’']|[ae] )\w+)? *(?:l[’']|(?:le|la|les|the) )?",
    re.IGNORECASE,
)


class Paper(NamedTuple):
    """What the copies that are adapted alike have of an exam."""

    record: Record  # with no copy: a wholly exempt exercise is not in it
    positions: list[int]  # of its exercises, in the whole exam

    def copy(self, copy: Copy) -> Copy:
        """Return a copy of the whole exam as one of this record."""
        return replace(copy, variants=[copy.variants[at] for at in self.positions])


def paper_of(record: Record, exempt: Collection[str], extra_time: float = 0.0) -> Paper:
    header = record.header
    if extra_time:  # a duration that cannot be read would be untrue for this student
        header = replace(header, duration=lengthened(header.duration, extra_time))
    kept = {at: without(each, exempt) for at, each in enumerate(record.exercises)}
    positions = [at for at, each in kept.items() if each.questions]
    exercises = [kept[at] for at in positions]
    return Paper(replace(record, header=header, exercises=exercises, copies=[]), positions)


def without(exercise: Exercise, exempt: Collection[str]) -> Exercise:
    """Return it without the questions that have these labels. The others keep theirs."""
    kept = [each for each in exercise.questions if each.label not in exempt]
    if len(kept) == len(exercise.questions):
        return exercise
    if not kept:
        return replace(exercise, questions=[])
    stated = stated_symbols(exercise, exempt)
    givens = [
        Given(
            symbol=step.symbol,
            unit=step.unit,
            description=_description(exercise, step.symbol),
            is_signed=step.is_signed,
        )
        for step in exercise.steps
        if step.symbol in stated
    ]
    statement = replace(exercise.statement, parts=list(_parts(exercise, exempt, stated)))
    calculator, asked = Calculator(exercise), {each.symbol for each in kept}
    return replace(
        exercise,
        givens=exercise.givens + givens,
        steps=[step for step in exercise.steps if step.symbol not in stated],
        questions=[
            replace(each, heading="", rests_on=[it for it in each.rests_on if it in asked])
            for each in kept
        ],
        statement=statement,
        tables=sections(exercise)[0].tables,
        variants=[_stating(exercise, calculator, each, stated) for each in exercise.variants],
    )


def _stating(
    exercise: Exercise, calculator: Calculator, variant: Variant, stated: Collection[str]
) -> Variant:
    """Return the variant with these values as they are printed, and its parts by their names."""
    if not stated:
        return variant
    values = VariantValues(exercise, calculator, variant)
    printed = {symbol: as_printed(values.amount(symbol)) for symbol in stated}
    parts = (each for each in questions_of_kind(exercise, PartKind) if each.symbol in stated)
    texts = {each.symbol: PartKind(each).keys(exercise, variant, "en")[0] for each in parts}
    return replace(variant, values=variant.values | printed, texts=variant.texts | texts)


def _parts(
    exercise: Exercise, exempt: Collection[str], stated: dict[str, str]
) -> Iterator[Section]:
    """Yield the parts, each before the next question that is kept."""
    before, waiting = sections(exercise)[1], list[Section]()
    kept = [each for each in exercise.questions if each.label not in exempt]
    for question in exercise.questions:
        waiting += [replace(part, questions=[]) for part in before.get(question.symbol, [])]
        if question.label in exempt:
            waiting += _left_by(exercise, question, kept)
            continue
        givens = [symbol for symbol, label in stated.items() if label == question.label]
        if givens and exercise.layout == "list":  # a table of answers is not cut for them
            waiting.append(Section(questions=[], givens=givens))
        unlisted = (symbol for symbol in givens if symbol in exercise.quiet)
        waiting += [Section(questions=[], text=_sentence(exercise, it)) for it in unlisted]
        if waiting:
            title = next((part.title for part in reversed(waiting) if part.title), "")
            yield from waiting[:-1]
            yield replace(waiting[-1], questions=[question.symbol], title=title)
        waiting = []
    yield from waiting  # never printed; but their givens would otherwise be listed at the top


def _left_by(exercise: Exercise, question: Question, kept: list[Question]) -> Iterator[Section]:
    """Yield what later questions may take from an exempt one: its setting, and its curves."""
    if steps_found(question) and (setting := _cut(question.prompt)[0]):
        yield Section(questions=[], text=setting)
    for figure in question.figure.each() if question.figure else []:
        if figure.curves:
            column = figure.curves.x.columns[0]
            if any(column in names_behind(exercise, each) for each in kept):
                yield Section(questions=[], figure=replace(figure, others=[]))


def _cut(prompt: str) -> tuple[str, str]:
    """Return the sentences before the one that asks, and the words for what that one asks.

    >>> _cut("Un variateur règle le moteur. Calculer la vitesse $N$ du moteur. Arrondir.")
    ('Un variateur règle le moteur.', 'vitesse $N$ du moteur')
    >>> _cut("Pas au primitif"), _cut("Quel est ce couple ?")
    (('', 'Pas au primitif'), ('', ''))
    """
    sentences = _BETWEEN_SENTENCES.split(prompt.strip())
    for count, sentence in enumerate(sentences):
        if found := _ASKING.search(sentence):
            return " ".join(sentences[:count]), sentence[found.end() :].removesuffix(".")
    if sentences[-1].endswith((".", "?", ":")):
        return " ".join(sentences[:-1]), ""
    return "", prompt


def _sentence(exercise: Exercise, symbol: str) -> str:
    """Return prose that states a value which no list of data shows, such as a chosen part."""
    words = _description(exercise, symbol)
    if any(each.symbol == symbol for each in questions_of_kind(exercise, PartKind)):
        return f"{words or symbol}: {{{symbol}}}."
    return f"{words and words + ': '}${symbol}$ = {{{symbol}}}."


def _description(exercise: Exercise, symbol: str) -> str:
    """Return what the question that asks for this value calls it; empty if it cannot be told."""
    asking = (it for it in exercise.questions if it.symbol == symbol and kind_of(it).is_step)
    words = next((_cut(question.prompt)[1] for question in asking), "")
    if "\n" in words:
        return ""
    words = re.sub(rf"\s*\${re.escape(symbol)}\$", "", words).lstrip(", ")
    return words[:1].upper() + words[1:]
