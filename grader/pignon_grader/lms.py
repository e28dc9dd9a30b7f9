"""How an exercise is laid out in an LMS: what the exports write and the readers of reports expect.

Moodle: one cloze question for each variant. Its text ends with `Réf. PGN-XXXXXX-2-014` (a
`Reference`; `Ref.` in English), and its parts 1, 2... are `online_questions(exercise)`, less those
named after the reference: `Réf. PGN-XXXXXX-2-014 (sans Q5, Q8)`.

Canvas: an item holds one answer, and items drawn at random would not share their givens. So there
is one quiz for each set of values (a copy, or a version), with no random draw, and a class's
answers come back as one Student Analysis file for each quiz. Each online question
is one item, whose text holds its reference and then its label: `Réf. PGN-XXXXXX-2-014 Q5`. That
text heads the item's pair of columns (answer, points), so a column's header alone tells the
exercise, the variant and the question.

In both, a number comes back as typed, in the question's unit unless it names another, and a choice
as its option's text or, for options that hold maths or values, as its letter.

SCORM: an interaction for each question of the sheet, in order and open ones included, then one
for the sheet's code, then one for each of the student's visits, which `submissions.scorm` explains.
"""

import re
from typing import NamedTuple

from pignon_grader.record import Exercise, Question
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import LANGUAGES
from pignon_grader.wording.messages import Topic

say = Topic("lms")

_LEFT_OUT = re.compile(r"PGN-\w+-\d+-\d+ ?\(\w+ ([Q\d, ]+)\)", re.IGNORECASE)
_WRITTEN = re.compile(r"PGN-([A-Z0-9]{6})-(\d{1,3})-(\d{1,6})", re.IGNORECASE)


class Reference(NamedTuple):
    """What is printed in an LMS question to tell its exam, exercise and variant."""

    exam: str  # Record.id
    exercise: int  # index in Record.exercises
    variant: int  # index in Exercise.variants

    def __str__(self) -> str:
        return f"PGN-{self.exam}-{self.exercise + 1}-{self.variant + 1:03}"


def find_reference(text: str) -> Reference | None:
    """Return the reference in a question's text, if it has one.

    >>> find_reference("Réf. PGN-K7M4XA-2-014")
    Reference(exam='K7M4XA', exercise=1, variant=13)
    """
    found = _WRITTEN.search(text)
    return found and Reference(found[1].upper(), int(found[2]) - 1, int(found[3]) - 1)


def online_questions(exercise: Exercise) -> list[Question]:
    """Return the questions that an LMS can ask, in order."""
    return [each for each in exercise.questions if not kind_of(each).is_marked_by_hand]


def moodle_questions(exercise: Exercise, *, free_text: bool) -> list[Question]:
    """Return those that get a box. An expression's takes anything, so a real mark has none."""
    return [
        question
        for question in online_questions(exercise)
        if question.points > 0 and (free_text or kind_of(question).answered_by != "expression")
    ]


def is_free_text_question(text: str) -> bool:
    """Whether a question's text, as a report gives it, is that of a box that takes anything."""
    letters = _letters(text)
    return any(
        _letters(say.text(key, lang)) in letters
        for lang in LANGUAGES
        for key in ("how_to_type_free", "how_to_type_units", "plain_text")
    )


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text)).lower()


def left_out_of(question_text: str) -> list[str]:
    """Return the labels that a question's text says it leaves out.

    >>> left_out_of("Réf. PGN-K7M4XA-2-014 (sans Q5, Q8)")
    ['Q5', 'Q8']
    """
    found = _LEFT_OUT.search(question_text)
    return re.findall(r"Q\d+", found[1].upper()) if found else []
