"""Every kind of question is whole: a new one fails here for each thing that it lacks."""

from types import SimpleNamespace
from typing import get_args, get_type_hints

import pytest

from pignon.exports.ranges import MistakeRanges
from pignon.model.reading.questions import _FORMS
from pignon.practice.hints import echo
from pignon.site.grader_data import linked_script
from pignon_grader.marking.judges import OpenJudge
from pignon_grader.marking.scheme import Scheme
from pignon_grader.record import QuestionKind
from pignon_grader.record.kinds import AnyKind, Kind, kind_of
from pignon_grader.wording.messages import Topic
from tests.marking import winch
from tests.support import record_of

KINDS = get_args(AnyKind)


def concrete(kind):
    return [leaf for each in kind.__subclasses__() for leaf in concrete(each)] or [kind]


def test_every_class_is_listed_under_a_name_of_its_own():
    assert set(concrete(Kind)) == set(KINDS) == {form.kind for form in _FORMS.values()}
    assert len({kind.name for kind in KINDS}) == len(KINDS)
    assert {kind.stored_as for kind in KINDS} == set(get_args(QuestionKind))


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_has_its_traits_its_texts_and_a_judge_on_the_page(kind):
    assert [trait for trait in get_type_hints(Kind) if not hasattr(kind, trait)] == []
    assert f"kind_{kind.name}" in Topic("errors/questions")
    assert kind.answered_by == "work" or f"unreadable-{kind.name}" in Topic("feedback")
    assert f"  {kind.name}: {kind.name.title()}Judge,\n" in linked_script()


def test_a_new_kind_of_number_has_its_mistakes_exported_and_is_echoed(monkeypatch):
    record = record_of("screw-nut", copies=1)
    exercise = record.exercises[0]
    lead, variant = exercise.questions[0], exercise.variants[0]
    new_kind = SimpleNamespace(answered_by="number")
    monkeypatch.setattr(
        "pignon_grader.record.kinds.kind_of", lambda one: new_kind if one is lead else kind_of(one)
    )
    ranges = MistakeRanges(exercise, record.rules, "en").of(lead, variant)
    assert variant.values["p"] in [each.value for each in ranges]  # the pitch for the lead
    judge = OpenJudge(lead, Scheme(exercise), "en")
    judge.kind = new_kind
    assert echo("2 cm", judge, record.rules).split()[-2:] == ["20", "mm"]


def test_a_stored_question_is_of_the_kind_that_its_author_wrote():
    questions = record_of(winch.PATH, copies=1).exercises[0].questions
    kinds = {each.symbol: (kind_of(each).name, each.kind) for each in questions}
    assert [kinds[symbol] for symbol in ("law", "speed", "proof", "bearing", "part", "true")] == [
        ("literal", "formula"),
        ("literal", "formula"),
        ("open", "open"),
        ("part", "word"),
        ("word", "word"),
        ("multiple", "multiple"),
    ]
