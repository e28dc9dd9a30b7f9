"""How a class did on a question, fit to show to that class: counts, and only the author's words.

Unlike the teacher's report, it never quotes a comment, which was written for one student.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from statistics import fmean
from typing import NamedTuple

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.marking.option_questions import ChoiceJudge
from pignon_grader.marking.results import AnswerResult
from pignon_grader.marking.scheme import Scheme
from pignon_grader.reading.choices import read_choice
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.notation import clean
from pignon_grader.record import Exercise, Question, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

_FEWEST = 2  # students: one alone would see their own result on the wall
_MOST_MISTAKES = 3


class Given(NamedTuple):
    """One student's answer."""

    question: Question
    variant: Variant
    answer: AnswerResult
    is_commented: bool  # then its feedback is the teacher's


class Tally(NamedTuple):
    success: float | None  # the mean share of the points, among the answers that do not wait
    verdicts: Counter[str]
    mistakes: list[tuple[int, str]]  # how many students, and plain text
    options: list[tuple[int, str]]  # the same for wrong options, as prose


def tally(exercise: Exercise, answers: Sequence[Given], lang: Lang) -> Tally | None:
    """Return None if too few answers count."""
    answers = [each for each in answers if each.answer.max_points]
    if len(answers) < _FEWEST:
        return None
    results = [each.answer for each in answers]
    shares = [each.points / each.max_points for each in results if each.verdict != "review"]
    verdicts = Counter(each.outcome for each in results)
    wrong = [each for each in answers if each.answer.verdict == "wrong"]
    return Tally(
        fmean(shares) if len(shares) >= _FEWEST else None,
        verdicts,
        _commonest(_mistakes(exercise, wrong, lang), else_first=True),
        _commonest(_options(exercise, wrong, lang), else_first=False),
    )


def _commonest(counts: Counter[str], *, else_first: bool) -> list[tuple[int, str]]:
    """Return those that several students made; if there is none, perhaps the first."""
    found = [(count, text) for text, count in counts.most_common(_MOST_MISTAKES)]
    return [each for each in found if each[0] >= _FEWEST] or (found[:1] if else_first else [])


def _mistakes(exercise: Exercise, wrong: Sequence[Given], lang: Lang) -> Counter[str]:
    texts = {key: it for key, it in Topic("feedback").patterns(lang).items() if "{" not in it}
    texts |= {each.id: each.feedback for step in exercise.steps for each in step.mistakes}
    texts |= {it.answer.mistake or "": it.answer.feedback for it in wrong if not it.is_commented}
    named = (each.answer.mistake for each in wrong)
    return Counter(texts[name] for name in named if name and texts.get(name))


def _options(exercise: Exercise, wrong: Sequence[Given], lang: Lang) -> Counter[str]:
    """Count by wording, since letters differ; and only the options that are wrong on any values."""
    counts: Counter[str] = Counter()
    if not wrong or kind_of(wrong[0].question).answered_by != "option":
        return counts
    scheme = Scheme(exercise)
    for question, variant, answer, _ in wrong:
        choice = variant.choices[question.symbol]
        item = exercise.items[choice.item]
        with suppress(UnreadableAnswer):
            printed = ChoiceJudge(question, scheme, lang).printed(choice, variant)
            place = read_choice(clean(answer.typed), printed)
            if place != choice.right and not names_in(parse(item.right)):
                counts[item.options[choice.order[place]]] += 1
    return counts
