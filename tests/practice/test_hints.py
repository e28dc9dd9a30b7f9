import re

import pytest

from pignon.markup.html import HtmlMathml
from pignon.markup.plain import Plain
from pignon.model.reading.catalogue import exercise_ids
from pignon.practice.hints import hints_for
from pignon.presentation import Presenter
from pignon.site.page import WrappingMathml
from tests.support import record_of


@pytest.mark.parametrize("name", exercise_ids())
def test_only_the_last_hint_gives_the_answer_in_text_and_in_wrapped_mathml(name):
    [exercise] = record_of(name, copies=2).exercises
    for variant in exercise.variants:
        plain, whole, wrapped = (
            [hints_for(one, presenter.writer) for one in presenter.view(variant).questions]
            for markup in (Plain(), HtmlMathml(), WrappingMathml())
            for presenter in [Presenter(exercise, "fr", markup)]
        )
        assert without_tags(wrapped) == without_tags(whole)
        questions = Presenter(exercise, "fr", Plain()).view(variant).questions
        for question, (*earlier, last) in zip(questions, plain, strict=True):
            assert last.kind == "solution"
            if question.answer:
                assert question.answer in last.lines[-1].text
            if question.kind == "number":
                told = f"{question.symbol} = {question.answer}"
                lines = [line.text for hint in earlier for line in hint.lines]
                assert [line for line in lines if f" {line}".endswith(f" {told}")] == []


def without_tags(hints):
    lines = (line for question in hints for hint in question for line in hint.lines)
    return [re.sub("<[^>]*>", "", line.text) for line in lines]
