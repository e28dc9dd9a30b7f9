"""Shows one wrong number at a time with its working, for the reading and the method at once."""

from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.texts import t
from pignon.app.workspace import Exam
from pignon.jobs.scanning import MAX_READING_LENGTH
from pignon.jobs.working import Judged, judge_working, look_at, waiting_workings
from pignon_grader.grading.marking import Marking
from pignon_grader.quantities.units import unit_named
from pignon_grader.record.kinds import kind_of

blueprint = Blueprint("working", __name__, url_prefix="/exams/<made:exam>/working")


def _url(exam: Exam, card: tuple[str, str] | None, **more: Any) -> str:
    fields: dict[str, Any] = {"who": card[0], "label": card[1]} if card else {}
    return url_for("working.show", exam=exam, **fields, **more)


def _following(marking: Marking, who: str, label: str) -> tuple[str, str] | None:
    """Return the next that waits after this one; from the top again, for those passed over."""
    labels = list(marking.student(who).answers)
    rank = labels.index(label), marking.position(who)
    others = [each for each in waiting_workings(marking) if each != (who, label)]
    later = (each for each in others if (labels.index(each[1]), marking.position(each[0])) > rank)
    return next(later, others[0] if others else None)


def _last(exam: Exam, marking: Marking) -> dict[str, object] | None:
    """Return the answer that was just marked."""
    who, label = request.args.get("last", ""), request.args.get("last_label", "")
    if who not in marking.keys or label not in marking.strips(who):
        return None
    name, url = papers.name_of(marking.student(who)), _url(exam, (who, label))
    return papers.state_of(marking, who, label) | {
        "who": who,
        "label": label,
        "name": name,
        "url": url,
    }


@blueprint.get("")
def show(exam: Exam) -> str:
    marking = exam.desk.marking()
    waiting = waiting_workings(marking)
    card = (request.args["who"], request.args["label"]) if "who" in request.args else None
    card = card or next(iter(waiting), None)
    return render_template(
        "working.html",
        exam=exam,
        count=len(waiting),
        last=_last(exam, marking),
        has_readings=bool(marking.to_confirm - marking.to_judge),
        **(_card(exam, marking, *card) if card else {}),
    )


def _card(exam: Exam, marking: Marking, who: str, label: str) -> dict[str, object]:
    record, student = marking.record, papers.student_of(marking, who)
    position, exercise, question = papers.asked_as(record, label)
    seen, decision = student.answers[label].typed, marking.decision(who, label)
    unit = unit_named(question.unit).printed(record.lang)
    page = marking.scans.page_of(student.code, label) or abort(404)
    confirmed = marking.scans.confirmed.get(student.code, {})
    is_confirmed = label in confirmed or marking.is_typed_over(who, label)
    doubt = "" if is_confirmed else marking.scans.readings[student.code][label].doubt
    # A unit in its frame is never read: as when confirming, the asked one is proposed.
    proposed = f"{seen} {unit}" if doubt == "unit" and seen else seen
    text = request.args.get("text", proposed)[:MAX_READING_LENGTH]
    look = look_at(marking, who, label, text)
    view = papers.view_of(
        record, position, papers.variant_of(record, student, position) or abort(404)
    )
    followed = marking.follower.follow(student, label)
    earlier = [
        (each, kind_of(papers.asked_as(record, each).question), student.answers[each].typed)
        for each in followed.earlier
    ]
    following = _following(marking, who, label)
    return {
        "who": who,
        "label": label,
        "name": papers.name_of(student),
        "code": student.code,
        "page": page.id,
        "seen": seen,
        "text": text,
        "is_corrected": text != proposed,
        "doubt": t(f"scans.doubt_{doubt}") if doubt else "",
        "longest": MAX_READING_LENGTH,
        "unit": unit,
        "look": look,
        "given": decision.method if decision else None,
        "comment": request.args.get("comment", decision.comment if decision else ""),
        "view": view,
        "question": view.questions[exercise.questions.index(question)],
        "follows": followed.result,
        "earlier": [
            (each, kind.caption(record.lang) if kind.field == "cells" else "", typed)
            for each, kind, typed in earlier
        ],
        "skip": _url(exam, following) if following else "",
    }


@blueprint.post("")
def judge(exam: Exam) -> ResponseReturnValue:
    """Store the card. A reading that was just corrected is first shown with what it earns."""
    form = request.form
    who, label, text, comment = form["who"], form["label"], form["text"].strip(), form["comment"]
    method = form.get("method", type=float) if text == form["shown"].strip() else None
    judged = Judged(who, label, form["page"], form["seen"], text, method, comment)
    if not judge_working(exam.desk, judged):
        return redirect(_url(exam, (who, label), text=text, comment=comment), 303)
    following = _following(exam.desk.marking(), who, label)
    return redirect(_url(exam, following, last=who, last_label=label), 303)
