"""Step 6: the marks, and what goes back to the students and to the gradebook."""

import base64

from flask import Blueprint, Response, abort, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.downloads import download_response, file_response, pdf_response
from pignon.app.pages import last_word
from pignon.app.tasks import Outcome, Watching, check_idle, start_task
from pignon.app.texts import language, refusal, say, t, tell
from pignon.app.uploads import as_file, uploaded
from pignon.app.workspace import Exam
from pignon.jobs import Watch
from pignon.jobs.grading import grade_exam
from pignon.jobs.marked_copies import MarkedCopies
from pignon.jobs.projecting import CORRECTION_NAME, correction_page
from pignon.jobs.status import marks_without_answers
from pignon.reports import REPORT_NAME, REPORT_NAMES, Reports, no_mark_code
from pignon.reports.class_order import ORDERS, choose_order, chosen_order, in_order
from pignon_grader.analysis.class_statistics import expected, histogram, mark_statistics, marks_of
from pignon_grader.gradebooks import WhichAssignment, fill_gradebook
from pignon_grader.grading.lost_marks import marks_in
from pignon_grader.grading.marking import Marking
from pignon_grader.identity.alphabet import shows_surname
from pignon_grader.marking.results import StudentResult
from pignon_grader.wording.messages import joined, number_in
from pignon_grader.wording.problems import Problems

blueprint = Blueprint("results", __name__, url_prefix="/exams/<made:exam>/results")
blueprint.register_blueprint(last_word.blueprint)

# Its own script runs, but in a sandbox, so that it cannot act as one of the app's pages.
_SCRIPTED = (
    "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; "
    "style-src 'unsafe-inline'; img-src data:"
)


def _in_order(exam: Exam, marking: Marking) -> tuple[str, list[StudentResult]]:
    """Return the order that is asked for, or else the last that was; and the class in it."""
    if (order := request.args.get("order", "")) not in ORDERS:
        order = chosen_order(exam.folder)
    elif "column" not in request.args:
        choose_order(exam.folder, order)
    students = in_order(marking, order)
    is_as_listed = students == expected(marking.record, marking.results)
    return order or ("list" if is_as_listed else "placed"), students


def _cell(student: StudentResult) -> str:
    if student.mark is None:
        return no_mark_code(student)
    return number_in(student.mark, language())


@blueprint.get("")
def show(exam: Exam) -> ResponseReturnValue:
    marking = exam.desk.marking()
    record = marking.record
    keys = {id(student): who for who, student in zip(marking.keys, marking.students, strict=True)}
    order, students = _in_order(exam, marking)
    marks, column = marks_of(marking.results), list(map(_cell, students))
    provisional = [papers.name_of(student) for student in students if student.provisional]
    if "column" in request.args:
        return jsonify(column="\n".join(column), provisional=provisional)
    has_capitals = all(shows_surname(student.name) for student in students)
    return render_template(
        "results.html",
        exam=exam,
        rules=record.rules,
        marking=marking,
        order=order,
        orders=[
            each for each in ORDERS if each != order and not (each == "surname" and has_capitals)
        ],
        provisional=provisional,
        lost=marks_without_answers(exam.folder, marking),
        lines=[
            (keys[id(each)], papers.name_of(each), each, mark, papers.waiting_of(each))
            for each, mark in zip(students, column, strict=True)
        ],
        column="\n".join(column),
        figures=mark_statistics(marks),
        bars=histogram(marks, record.rules.total),
        marked=len(marks),
        waiting=len(marking.to_decide),
        problems=marking.problems,
        has_addresses=any(each.email or each.id for each in students),
        old_reports=[name for name in REPORT_NAMES if (exam.folder / name).exists()],
    )


def _warn_of_lost(exam: Exam) -> None:
    """Warn before the table of marks is written again, after which nothing would show them."""
    if lost := marks_without_answers(exam.folder, exam.desk.marking()):
        tell(t("results.replaced", students=joined(lost, ", ")), "warning")


@blueprint.get("/<name>")
def report(exam: Exam, name: str) -> Response:
    """Send a file made from the marks on the screen; or, with none, what an earlier run left."""
    if name not in REPORT_NAMES:
        abort(404)
    marking, inline = exam.desk.marking(), name == REPORT_NAME
    if not marks_in(marking.students):
        return file_response(exam, name, inline=inline)
    problems = Problems()
    problems.update(marking.remarks)
    reports = Reports.of(marking, problems, exam.folder)
    return download_response(exam, name, reports[name] or abort(404), inline=inline)


@blueprint.get(f"/{CORRECTION_NAME}")
def correction(exam: Exam) -> Response:
    """Show the correction to project, or send it as a file for another computer."""
    page, _ = correction_page(exam.folder, exam.desk.marking(), None, Watch())  # it shows them too
    inline = "download" not in request.args
    response = download_response(exam, CORRECTION_NAME, page.encode(), inline=inline)
    response.headers["Content-Security-Policy"] = _SCRIPTED
    return response


@blueprint.post("/given")
def note_given(exam: Exam) -> ResponseReturnValue:
    """Write the folder's own table of marks, once they have been downloaded or copied."""
    _warn_of_lost(exam)
    grade_exam(exam.folder)
    return jsonify()


def _is_brief() -> bool:
    return bool(request.values.get("brief"))


@blueprint.get("/sides")
def sides(exam: Exam) -> ResponseReturnValue:
    """Say what the brief copies take to print. The page asks once shown: it takes a moment."""
    counts = MarkedCopies(exam.folder, exam.desk.marking()).brief_sides()
    leaves = sum((count + 1) // 2 for count in counts)
    words = [t("results.sides", count=sum(counts)), t("results.leaves", count=leaves)]
    if longer := sum(count > 1 for count in counts):
        words.append(t("results.two_sided", count=longer))
    return jsonify(sides=sum(counts), text=" ".join(words))


@blueprint.get("/copies/<path:who>.pdf")
def one_copy(exam: Exam, who: str) -> Response:
    marking = exam.desk.marking()
    student = papers.student_of(marking, who)
    if student.mark is None:
        raise refusal("results.nothing_handed_in", student=papers.name_of(student))
    pdf = MarkedCopies(exam.folder, marking).one(student, brief=_is_brief())
    return pdf_response(pdf, f"{student.name} {student.code}")


@blueprint.post("/feedback")
def feedback(exam: Exam) -> ResponseReturnValue:
    _warn_of_lost(exam)
    brief = _is_brief()

    def work(watching: Watching) -> Outcome:
        graded = grade_exam(exam.folder, feedback=True, brief=brief, **watching)
        names = [each.name or each.title for each in graded.students if each.provisional]
        waiting = [say("results.provisional_copies", students=names)] if names else []
        return Outcome([], [*waiting, *graded.warnings], ["feedback.pdf"])

    return start_task(exam, say("results.typesetting"), work, then=url_for(".show", exam=exam))


@blueprint.post("/fill")
def fill(exam: Exam) -> ResponseReturnValue:
    """Fill a gradebook. The page that asks for a column sends it back with its answer."""
    check_idle(exam)
    brief = _is_brief()
    if column := request.form.get("column"):
        name, content = request.form["name"], base64.b64decode(request.form["content"])
    else:
        with uploaded() as path:
            name, content = path.name, path.read_bytes()
    marking = exam.desk.marking()
    try:  # a task can ask nothing, so the file is first tried, with no marked copies
        with as_file(name, content) as path:
            fill_gradebook(path, marking.record, marking.results, path.parent, Problems(), column)
    except WhichAssignment as error:
        sent = base64.b64encode(content).decode()
        return render_template(
            "column.html", exam=exam, name=name, content=sent, choices=error.choices, brief=brief
        )
    known = {*marking.problems, *marking.notes}

    def work(watching: Watching) -> Outcome:
        with as_file(name, content) as path:
            graded = grade_exam(exam.folder, fill=path, column=column, brief=brief, **watching)
        told = (*graded.problems, *graded.notes, *graded.warnings)
        filled = [file.name for file in graded.files if file.name.startswith(path.stem + "-")]
        return Outcome(
            [say("results.filled")], [each for each in told if each not in known], filled
        )

    return start_task(exam, say("results.filling"), work, then=url_for(".show", exam=exam))
