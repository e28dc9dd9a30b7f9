"""One student's adapted paper: large print, extra time, and the questions that are left out."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from msgspec.structs import replace

from pignon.app.exams import draft_of, held, outline, students_of
from pignon.app.needs import Need, labels_by_key, needs_of, save_needs
from pignon.app.tasks import Outcome, Watching, check_idle, start_task
from pignon.app.texts import refusal, say, shown, t, tell
from pignon.app.workspace import Exam
from pignon.exams.adapting import Adaptation, described, share_text
from pignon.exams.plans import plan_of
from pignon.jobs.making import make_exam, preview_record
from pignon.jobs.printing import print_exam
from pignon.markup.html import HtmlMathml
from pignon.presentation import Presenter
from pignon_grader.record import Copy, Exercise, Student
from pignon_grader.record.durations import lengthened
from pignon_grader.record.record_file import load_record
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("adapting", __name__, url_prefix="/exams")

_USUAL_SHARES = (0.0, 1 / 4, 1 / 3, 1 / 2)


class Adapted(NamedTuple):
    """A line of the teacher's list of adapted papers."""

    name: str
    address: str
    words: str
    is_waiting: bool = False
    is_offered: bool = False


def draft_labels(exam: Exam, needs: Sequence[Need]) -> dict[str, str]:
    """Return the draft's labels by key. Its exercises are only read if a need depends on them."""
    if not any(need.adaptation.exempt for need in needs):
        return {}
    return labels_by_key([model.exercise for model in plan_of(draft_of(exam), exam.folder).models])


@blueprint.app_template_global()
def adapted_papers(exam: Exam) -> list[Adapted]:
    if exam.is_made:
        header, copies, _ = outline(exam)
        return [
            Adapted(
                copy.student.name or copy.code,
                url_for("adapting.show", exam=exam, code=copy.code),
                shown(described(adaptation, header.duration)),
            )
            for copy in copies
            if (adaptation := Adaptation.of(copy))
        ]
    students, labels, duration = students_of(exam), {}, draft_of(exam).duration
    needs = needs_of(exam, students)
    with suppress(InputError):  # Compose tells what is wrong with an exercise
        labels = draft_labels(exam, needs)
    listed = []
    for row, (student, need) in enumerate(zip(students, needs, strict=True)):
        if need.adaptation or need.is_offered:
            is_waiting, adaptation = need.is_waiting(labels), need.labelled(labels)
            adaptation = replace(adaptation, fewer_questions=False) if is_waiting else adaptation
            address = url_for("adapting.show", exam=exam, row=row, was=student.name)
            words = shown(described(adaptation, duration))
            listed.append(Adapted(student.name, address, words, is_waiting, need.is_offered))
    return listed


def _row(students: Sequence[Student]) -> int:
    """Find the address's row by the name that it bore, since another tab may have moved it."""
    found = [row for row, student in enumerate(students) if student.name == request.args["was"]]
    sent = request.args.get("row", type=int)
    if sent not in found and len(found) != 1:
        raise refusal("common.changed_elsewhere")
    return sent if sent in found else found[0]


def _copy(exam: Exam) -> Copy:
    code = request.args.get("code") or abort(404)
    return next((copy for copy in outline(exam).copies if copy.code == code), None) or abort(404)


def _draft_exercises(exam: Exam) -> list[Exercise]:
    """Return them with one set of values, to show their questions."""
    file = draft_of(exam)
    return preview_record(file, exam.folder)[0].exercises if file.exercises else []


def _has_answered(exam: Exam, copy: Copy) -> bool:
    students = exam.desk.marking().students
    return any(each.code == copy.code and each.status == "graded" for each in students)


@blueprint.get("/<exam:exam>/class/adapt")
def show(exam: Exam) -> str:
    if exam.is_made:
        record, copy = load_record(exam.folder), _copy(exam)
        exercises, lang, duration = record.exercises, record.lang, record.header.duration
        name, adaptation, numbers = (
            copy.student.name or copy.code,
            Adaptation.of(copy),
            copy.variants,
        )
    else:
        file, students = draft_of(exam), students_of(exam)
        exercises, lang, duration = _draft_exercises(exam), file.lang, file.duration
        row, copy, numbers = _row(students), None, [0] * len(exercises)
        need = needs_of(exam, students)[row]
        name, adaptation = students[row].name, need.labelled(labels_by_key(exercises))
    return render_template(
        "adapting.html",
        exam=exam,
        name=name,
        adaptation=adaptation,
        shares=[_share(each, duration) for each in sorted({*_USUAL_SHARES, adaptation.extra_time})],
        views=[
            Presenter(exercise, lang, HtmlMathml()).view(exercise.variants[number], solved=False)
            for exercise, number in zip(exercises, numbers, strict=True)
        ],
        keys={label: key for key, label in labels_by_key(exercises).items()},
        has_answered=copy and _has_answered(exam, copy),
    )


def _share(share: float, duration: str) -> tuple[str, str]:
    """Return the value and the words of a choice of extra time."""
    if not share:
        return repr(share), t("adapting.no_extra_time")
    longer = lengthened(duration, share)
    key = "adapting.share_making" if longer else "adapting.share"
    return repr(share), t(key, share=share_text(share), duration=longer)


def _sent(exercises: Sequence[Exercise]) -> Need:
    """Return the form's need, once it is known to leave a paper to sit."""
    form, labels = request.form, labels_by_key(exercises)
    exempt = tuple(form.getlist("exempt"))
    if not labels.keys() >= set(exempt):
        raise refusal("common.changed_elsewhere")
    points = {question.label: question.points for each in exercises for question in each.questions}
    if exempt and not any(points[label] for key, label in labels.items() if key not in exempt):
        raise refusal("adapting.nothing_left")
    share = form.get("extra_time", 0.0, type=float)
    if not 0 <= share <= 1:
        abort(400)
    adaptation = Adaptation("large" in form, share, "fewer_questions" in form, exempt)
    return Need(adaptation, is_settled=bool(labels) or not adaptation.fewer_questions)


@blueprint.post("/<exam:exam>/class/adapt")
def save(exam: Exam) -> ResponseReturnValue:
    if exam.is_made:
        return _print_again(exam, _copy(exam))
    with held(exam):
        students = students_of(exam)
        row, needs = _row(students), needs_of(exam, students)
        needs[row] = _sent(_draft_exercises(exam))
        save_needs(exam, students, needs)
    tell(t("adapting.saved", student=students[row].name))
    return redirect(url_for("roster.show", exam=exam), 303)


def _print_again(exam: Exam, copy: Copy) -> ResponseReturnValue:
    check_idle(exam)
    exercises = load_record(exam.folder).exercises
    adaptation = _sent(exercises).labelled(labels_by_key(exercises))
    if _has_answered(exam, copy):  # their answers were to the paper that they had
        adaptation = replace(adaptation, exempt=tuple(copy.exempt))

    def work(watching: Watching) -> Outcome:
        made = make_exam(out=exam.folder, adaptations={copy.code: adaptation}, engine="none")
        printed = print_exam(exam.folder, [copy.code], **watching)
        done = say("adapting.printed", student=copy.student.name or copy.code)
        return Outcome([done], [*made.warnings, *printed.warnings])

    return start_task(exam, say("handout.printing"), work, then=url_for("handout.show", exam=exam))
