"""Whatever a key prints as an answer earns full marks when it is typed back."""

import pytest

from pignon.markup.plain import Plain
from pignon.model.reading.catalogue import exercise_ids
from pignon.model.reading.questions import with_literal_questions
from pignon.presentation import Presenter, key_text
from pignon_grader.marking import Marker
from pignon_grader.record import Rules
from pignon_grader.resources import LANGUAGES
from tests.support import record_of


@pytest.mark.parametrize(("position", "name"), list(enumerate(exercise_ids())))
def test_every_answer_of_a_key_and_every_expression_that_an_exam_may_add(position, name):
    lang = LANGUAGES[position % 2]
    exercise = with_literal_questions(record_of(name, copies=1, lang=lang).exercises[0], None, lang)
    for question in exercise.questions:
        question.label = question.symbol
    variant, marker = exercise.variants[0], Marker(exercise, Rules(), lang)
    views = Presenter(exercise, lang, Plain()).view(variant).questions
    for question, view in zip(exercise.questions, views, strict=True):
        printed = [] if view.options else [view.answer]
        for text in [key_text(exercise, variant, question, lang), *printed]:
            typed = {question.label: text}
            # A conclusion is typed without the values that it rests on.
            result = marker.mark(variant, typed, excused=question.rests_on)[question.label]
            assert result.verdict == ("review" if question.kind == "open" else "correct"), text
