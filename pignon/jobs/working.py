"""A number and its working: the teacher confirms the one and judges the other in one act."""

from typing import NamedTuple

from pignon.jobs.desk import Desk, checked_text, typing_in
from pignon.jobs.scanning import MAX_READING_LENGTH
from pignon_grader.grading.marking import Marking
from pignon_grader.grading.methods import asks_for_method, is_unworked, points_with
from pignon_grader.marking import Marker
from pignon_grader.marking.results import AnswerResult
from pignon_grader.storage.cleaning import clean
from pignon_grader.wording.messages import Topic
from pignon_grader.wording.problems import quoted

METHODS = (0.0, 0.5, 1.0)

say = Topic("errors/grading")


class Look(NamedTuple):
    """A number with a strip, under one reading."""

    answer: AnswerResult  # as Pignon alone marks it
    is_written: bool  # its strip
    points: dict[float, float]  # that each method leaves it with; empty if none is to be given


def waiting_workings(marking: Marking) -> list[tuple[str, str]]:
    """Return who and which label, by question: a corrected reading may settle later ones."""
    labels = [question.label for each in marking.record.exercises for question in each.questions]
    places = sorted(marking.to_judge, key=lambda at: (labels.index(at[1]), at[0]))
    return [(marking.keys[position], label) for position, label in places]


def look_at(marking: Marking, who: str, label: str, text: str) -> Look:
    """Return what this number earns if it reads `text`."""
    student, record, strips = marking.student(who), marking.record, marking.strips(who)
    for exercise, variant in zip(record.exercises, student.variants, strict=True):
        typed = {each.label: student.answers[each.label].typed for each in exercise.questions}
        if label in typed and label in strips and variant is not None:
            marker = Marker(exercise, record.rules, record.lang)
            answer = marker.mark(exercise.variants[variant], typed | {label: text})[label]
            break
    else:
        raise say.error("no_strip", label=quoted(label))
    is_bare = is_unworked(answer, strips[label], record.rules)
    asks = is_bare or asks_for_method(answer, strips[label], record.rules, is_confirmed=False)
    methods = METHODS if asks and answer.verdict != "review" else ()
    points = {each: points_with(answer, each, record.rules, is_bare=is_bare) for each in methods}
    return Look(answer, strips[label], points)


class Judged(NamedTuple):
    """What the teacher made of a number."""

    who: str
    label: str
    page: str  # the id of the one that was shown
    seen: str  # the reading that stood then
    text: str  # as they read it
    method: float | None
    comment: str = ""


def judge_working(desk: Desk, judged: Judged) -> bool:
    """Confirm the reading and give the method, in one act.

    Return False, and store nothing, if that reading needs a method and none is given.
    """
    who, label = judged.who, judged.label
    text, comment = checked_text(judged.text)[:MAX_READING_LENGTH], checked_text(judged.comment)
    with desk.acting() as marking:
        look, student = look_at(marking, who, label, text), marking.student(who)
        page, typed = marking.scans.page_of(student.code, label), student.answers[label].typed
        if not page or page.id != judged.page or clean(typed) != clean(judged.seen):
            raise say.error("answer_changed", answer=quoted(typed))
        if look.answer.verdict == "review" or "?" in text:
            raise say.error("unreadable_reading", text=quoted(text))
        if look.points and judged.method not in look.points:
            return False
        method, place = judged.method if look.points else None, (marking.position(who), label)
        decided = marking.decisions.judging(place, text, method, comment)
        if marking.is_typed_over(who, label):
            read = typing_in(marking, who, label, text) if text != typed else None
        else:
            read = marking.scans.confirming(page, label, text)
        desk.write(marking, [read, *decided])
    return True
