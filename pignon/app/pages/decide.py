"""Step 5: the teacher's last word, on one answer, on a question, or on the exam's rules."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from flask import Blueprint, abort, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue
from msgspec import UNSET

from pignon.app import papers
from pignon.app.errors import back
from pignon.app.forms import read_number, read_rule, read_tolerance, tolerance_text
from pignon.app.texts import refusal, t, tell, warn_of
from pignon.app.workspace import Exam
from pignon.jobs.desk import Desk
from pignon.jobs.scanning import Checked, confirm_readings
from pignon.presentation.views import ExerciseView, TableView
from pignon.presentation.web_images import figure_html
from pignon_grader.analysis.levels import thresholds_text
from pignon_grader.grading.marking import Marking
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Rules
from pignon_grader.record.kinds import PartKind, kind_of
from pignon_grader.record.sections import names_behind, sections

blueprint = Blueprint("decide", __name__, url_prefix="/exams/<made:exam>")

_PAGE_LENGTH = 50
_MOST_BUTTONS = 24  # for the parts of a table


def _waiting(marking: Marking) -> Counter[str]:
    """Count them by label. Frames come first, since numbers may only be waiting for them."""
    counts = Counter(label for _, label in marking.to_decide)
    questions = (each.question for each in papers.questions_of(marking.record))
    asked = sorted(questions, key=lambda question: kind_of(question).is_read_from_scan)
    return Counter({each.label: counts[each.label] for each in asked if counts[each.label]})


def _next(exam: Exam, marking: Marking, label: str) -> dict[str, str]:
    if other := next((each for each in _waiting(marking) if each != label), None):
        url, text = url_for(".show", exam=exam, label=other), t("decide.next", label=other)
    elif marking.to_confirm:
        url, text = url_for("scans.readings", exam=exam), t("answers.confirm")
    elif marking.matters:
        url, text = url_for("matters.show", exam=exam), t("matters.heading")
    else:
        url, text = url_for("results.show", exam=exam), t("results.heading")
    return {"url": url, "text": text}


def _lead(marking: Marking) -> str:
    if count := len(marking.to_decide):
        return t("decide.waiting", count=count)
    return t("decide.all_decided" if marking.matters or marking.waiting_for else "decide.done")


def _ranks(marking: Marking, label: str) -> dict[str, list[int]]:
    """Return the ranks of the students that each filter shows."""
    students = marking.students
    graded = [
        rank
        for rank, student in enumerate(students)
        if student.status == "graded" and label not in student.exempt
    ]
    return {
        "waiting": sorted(rank for rank, each in marking.to_decide if each == label),
        "wrong": [rank for rank in graded if students[rank].answers[label].verdict == "wrong"],
        "all": graded,
    }


def _state(marking: Marking, who: str, label: str) -> dict[str, object]:
    """Return one answer, in words that are meant for the teacher."""
    student, place = marking.student(who), (marking.position(who), label)
    answer, state = student.answers[label], papers.state_of(marking, who, label)
    note = state["feedback"]
    if answer.verdict != "review":
        has_method = answer.method_points is not UNSET
        note = answer.feedback if has_method and not state["comment"] else note
        note = t("decide.told", text=note) if note and (answer.mistake or has_method) else ""
    elif place in marking.to_judge:
        note = t("working.waits")
    elif place in marking.to_confirm:
        note = t("decide.unconfirmed")
    elif place in marking.set_aside and not (answer.typed or _crop(marking, student, label)):
        note = t("decide.not_scanned")
    elif place in marking.set_aside:
        note = t("decide.may_follow" if place in marking.to_decide else "decide.waits_for_earlier")
    read = marking.scans.confirmed.get(student.code, {}).get(label, "")
    return state | {"feedback": note, "read": read}


def _crop(marking: Marking, student: StudentResult, label: str) -> str:
    """Return the code of the scanned copy on which this answer stands; empty if there is none."""
    return student.code if marking.scans.page_of(student.code, label) else ""


def _earlier(marking: Marking, who: str, labels: Iterable[str]) -> list[dict[str, object]]:
    student, lines = marking.student(who), []
    for label in labels:
        kind = kind_of(papers.asked_as(marking.record, label).question)
        caption = kind.caption(marking.record.lang) if kind.answered_by == "number" else ""
        more = {"label": label, "caption": caption, "crop": _crop(marking, student, label)}
        lines.append(papers.state_of(marking, who, label) | more)
    return lines


def _line(marking: Marking, who: str, asked: papers.PlacedQuestion) -> dict[str, object]:
    record, student, label = marking.record, marking.student(who), asked.question.label
    variant, kind = papers.variant_of(record, student, asked.position), kind_of(asked.question)
    state, followed = _state(marking, who, label), marking.follower.follow(student, label)
    crop = _crop(marking, student, label)
    is_line = crop and not (marking.scans.is_read(crop, kind.question) or kind.is_marked_by_hand)
    return state | {
        "who": who,
        "name": papers.name_of(student),
        "mark": papers.mark_text(student.mark, record),
        "provisional": student.provisional,
        "key": papers.key_of(record, asked, variant) if variant else "",
        "crop": crop,
        "has_strip": label in marking.strips(who),
        "can_read": is_line and state["typed"] == state["read"],  # unless it was typed over
        "earlier": _earlier(marking, who, followed.earlier),
        "followed": followed,
    }


@blueprint.get("/decide")
@blueprint.get("/decide/<label>")
def show(exam: Exam, label: str = "") -> str:
    marking = exam.desk.marking()
    labels = [each.question.label for each in papers.questions_of(marking.record)]
    waiting = _waiting(marking)
    label = label or next(iter(waiting), labels[0])
    asked, ranks = papers.asked_as(marking.record, label), _ranks(marking, label)
    chosen = request.args.get("show", "waiting" if waiting[label] else "all")
    # A page starts at a rank in the class, which no decision moves.
    start = request.args.get("start", 0, type=int)
    listed = [rank for rank in ranks.get(chosen, ()) if rank >= start]
    kind = kind_of(asked.question)
    parts = kind.references(asked.exercise) if isinstance(kind, PartKind) else []
    return render_template(
        "decide.html",
        exam=exam,
        labels=labels,
        waiting=waiting,
        lead=_lead(marking),
        is_provisional=bool(marking.waiting_for),
        parts=parts if len(parts) <= _MOST_BUTTONS else [],
        carried_points=marking.record.rules.carried_share * asked.question.points,
        question=asked.question,
        takes_tolerance=kind.takes_tolerance,
        tolerance=tolerance_text(asked.question.tolerance),
        changes=marking.changes,
        chosen=chosen,
        counts={name: len(each) for name, each in ranks.items()},
        lines=[_line(marking, marking.keys[n], asked) for n in listed[:_PAGE_LENGTH]],
        more=listed[_PAGE_LENGTH:],
        next=_next(exam, marking, label),
        comments=marking.comments(label),
        success=marking.statistics[labels.index(label)].success,
        mean=papers.mark_text(papers.mean_of(marking), marking.record),
        doubts=len(marking.doubts),
        to_confirm=len(marking.to_confirm),
    )


@blueprint.get("/decide/<label>/expected")
def expected(exam: Exam, label: str) -> str:
    """Show this student's question and its worked answer."""
    marking = exam.desk.marking()
    position, exercise, question = asked = papers.asked_as(marking.record, label)
    student = papers.student_of(marking, who := request.args["who"])
    if (variant := papers.variant_of(marking.record, student, position)) is None:
        return ""
    view = papers.view_of(marking.record, position, variant)
    shown = view.questions[rank := exercise.questions.index(question)]
    figures = [figure_html(figure) for figure in shown.answer_figures or shown.figures]
    return render_template(
        "expected.html",
        name=papers.name_of(student),
        view=view,
        question=shown,
        figures=figures,
        tables=_tables(asked, view),
        earlier=_earlier(marking, who, (each.label for each in exercise.questions[:rank])),
    )


def _tables(asked: papers.PlacedQuestion, view: ExerciseView) -> list[TableView]:
    """Return the printed tables from which this answer is read, or one that leads to it."""
    top, parts = sections(asked.exercise)
    printed = [table for each in ([top], *parts.values()) for it in each for table in it.tables]
    views = [*view.tables, *(table for q in view.questions if q.part for table in q.part.tables)]
    names = names_behind(asked.exercise, asked.question)
    pairs = zip(printed, views, strict=True)
    return [shown for table, shown in pairs if not names.isdisjoint(table.columns)]


def _note_writing(desk: Desk, who: str, label: str, text: str, seen: str | None) -> None:
    """Store what a frame says, which is then marked as if it had been typed."""
    with desk.acting() as marking:
        student = marking.student(who)
        page = marking.scans.page_of(student.code, label) or abort(404)
        if "?" in text:  # which stands for a sign that a scan could not read
            raise refusal("decide.doubtful_reading")
        desk.decide(who, label, None, "", seen)  # points were for the frame as it stood
        if text:
            confirm_readings(desk, [Checked(page.id, label, "", text)])
        else:
            marking = desk.marking()
            desk.write(marking, [marking.scans.unconfirming(page, label)])


@blueprint.post("/decide/<label>")
def decide(exam: Exam, label: str) -> ResponseReturnValue:
    """Save points, a comment, or what a frame says. What the form does not send stays as it is."""
    desk, who, form = exam.desk, request.form["who"], request.form
    with desk.acting() as marking:  # or another tab's comment could be lost with these points
        most = papers.asked_as(marking.record, label).question.points
        papers.student_of(marking, who)
        before, earlier = _state(marking, who, label), marking.decision(who, label)
        points, comment = (earlier.points, earlier.comment) if earlier else (None, "")
        seen = form.get("seen")
        if "read" in form:
            _note_writing(desk, who, label, form["read"].strip(), seen)
            points, seen = None, None
        if "points" in form:
            points = read_number(form["points"], 0, most) if form["points"].strip() else None
        comment = form.get("comment", comment).strip()
        student = desk.decide(who, label, points, comment, seen)
    marking = desk.marking()
    waiting = _waiting(marking)
    return jsonify(
        answer=_state(marking, who, label),
        provisional=student.provisional,
        any_provisional=bool(marking.waiting_for),
        before=before,
        next=_next(exam, marking, label),
        mark=papers.mark_text(student.mark, marking.record),
        comments=marking.comments(label),
        texts={
            "mean": papers.mark_text(papers.mean_of(marking), marking.record),
            "waiting": _lead(marking),
            **{f"waiting-{each}": waiting[each] or "" for each in student.answers},
            **{f"count-{name}": len(each) for name, each in _ranks(marking, label).items()},
        },
    )


def _change(desk: Desk, **changes: Any) -> ResponseReturnValue:
    """Apply it, and tell how the marks have moved."""
    before = desk.marking()
    marks, mean = [student.mark for student in before.students], papers.mean_of(before)
    warn_of(desk.change(**changes))
    after = desk.marking()
    moved = sum(old != new.mark for old, new in zip(marks, after.students, strict=False))
    if moved and mean is not None:
        tell(t("decide.moved", count=moved, before=mean, after=papers.mean_of(after)))
    else:
        tell(t("decide.unmoved"))
    return back()


@blueprint.post("/changes/<label>")
def change_question(exam: Exam, label: str) -> ResponseReturnValue:
    desk, form = exam.desk, request.form
    question = papers.asked_as(desk.marking().record, label).question
    match form["action"]:
        case "void":
            return _change(desk, void=[label])
        case "unvoid":
            return _change(desk, undo=[f"void:{label}"])
        case "reset":
            return _change(desk, undo=[label])
    # Only what was edited: the usual tolerance, once written, would lose its allowances.
    points, tolerance = read_number(form["points"], 0, 1000), form.get("tolerance", "").strip()
    is_new = tolerance not in ("", tolerance_text(question.tolerance))
    return _change(
        desk,
        points={label: points} if points != question.points else {},
        tolerance={label: read_tolerance(tolerance)} if is_new else {},
    )


@blueprint.post("/changes")
def change_rules(exam: Exam) -> ResponseReturnValue:
    desk = exam.desk
    current = desk.marking().record.rules
    sent = {"method_share": f"{current.method_share:f}", "levels": thresholds_text(current.levels)}
    sent |= request.form.to_dict()
    rules = {name: read_rule(name, sent.get(name, "")) for name in Rules.__struct_fields__}
    changed = {name: value for name, value in rules.items() if value != getattr(current, name)}
    return _change(desk, rules=changed)
