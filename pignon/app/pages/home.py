"""The home page: the exams by class, each with the next thing to do; the language, and quitting."""

from contextlib import suppress

from flask import Blueprint, current_app, make_response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from msgspec import structs

from pignon.app import shortcuts
from pignon.app.errors import as_refusal, back
from pignon.app.example import start_example
from pignon.app.exams import blank_file, draft_of, outline, start_draft, students_of, title_of
from pignon.app.tasks import check_idle
from pignon.app.texts import keep_language, refusal, t, tell
from pignon.app.workspace import NAMES_FILE, Exam, workspace
from pignon.classes.bin import binned
from pignon.classes.grouping import SchoolClass, classes_of
from pignon.classes.listings import Listing, listings_in
from pignon.classes.removing import is_half_erased
from pignon.exams.as_marked import as_marked
from pignon.exams.exam_file import EXAM_FILE_NAME, exam_file_of
from pignon.jobs.status import Status, exam_status
from pignon_grader.record.record_file import load_record
from pignon_grader.storage.cleaning import fold
from pignon_grader.storage.locks import LOCK_NAME, locked
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("home", __name__)

_MOST_LISTED = 20  # each is marked to tell where it stands
_PAGE_OF_STEP = {
    "compose": "compose",
    "class": "roster",
    "print": "handout",
    "answers": "answers",
    "decide": "decide",
    "give_back": "results",
    "done": "results",
}


def _line(exam: Exam) -> tuple[Exam, str, Status | None, InputError | None]:
    """Return it with its title, and its status or an error: one damaged folder hides no other."""
    try:
        return exam, title_of(exam), exam_status(exam.folder), None
    except Exception as error:
        return exam, title_of(exam), None, as_refusal(error)


def _next_of(exam: Exam, status: Status) -> tuple[str, str]:
    """Return the address of the next thing to do, and its words."""
    if status.matters:
        return url_for("matters.show", exam=exam), t("home.next_settle")
    if status.step == "decide" and not status.waiting:
        if status.to_confirm:
            return url_for("scans.readings", exam=exam), t("answers.confirm")
        return url_for("answers.show", exam=exam), t("home.next_answers")
    return url_for(f"{_PAGE_OF_STEP[status.step]}.show", exam=exam), t(f"home.next_{status.step}")


@blueprint.get("/")
def show() -> str:
    root, every, query = workspace().root, workspace().exams(), request.args.get("q", "").strip()
    listings = {each.folder: each for each in listings_in(root)}
    classes = classes_of(listings.values())
    class_of = {each.folder: group for group in classes for each in group.exams}
    archived = [group for group in classes if group.is_archived]
    if query:
        exams = [each for each in every if _is_found(listings.get(each.folder), query)]
    else:
        exams = [each for each in every if class_of.get(each.folder) not in archived]
    listed = exams if "all" in request.args else exams[:_MOST_LISTED]
    sections: dict[SchoolClass | None, list[object]] = {class_of.get(it.folder): [] for it in exams}
    for exam in listed:
        sections[class_of.get(exam.folder)].append(_line(exam))
    return render_template(
        "home.html",
        has_exams=bool(every),
        sections=sections,
        archived=[] if query else archived,
        query=query,
        older=len(exams) - len(listed),
        next_of=_next_of,
        root=root,
        binned=len(binned(root)),
        is_half_erased=is_half_erased(root),
    )


def _is_found(exam: Listing | None, query: str) -> bool:
    """Tell whether each word is in its header or its exercises' titles, or in one name."""
    if exam is None:
        return False
    header = exam.header
    about = [exam.title, header.group, header.date, exam.folder.name, *exam.exercises]
    text = f"{fold(' '.join(about))} {fold(header.group).replace(' ', '')}"
    words = [word for word in fold(query).split() if word not in text]
    return not words or any(all(word in name for word in words) for name in exam.names)


@blueprint.get("/exams/<exam:exam>")
def resume(exam: Exam) -> ResponseReturnValue:
    return redirect(_next_of(exam, exam_status(exam.folder))[0])


@blueprint.post("/exams")
def new() -> ResponseReturnValue:
    untouched = (exam for exam in workspace().exams() if _is_untouched(exam))
    exam = next(untouched, None) or start_draft(blank_file())
    return redirect(url_for("catalogue.show", exam=exam.name), 303)


def _is_untouched(exam: Exam) -> bool:
    with suppress(InputError):
        names = {path.name for path in exam.folder.iterdir()} - {LOCK_NAME, NAMES_FILE}
        return names == {EXAM_FILE_NAME} and draft_of(exam) == blank_file()
    return False


@blueprint.post("/example")
def example() -> ResponseReturnValue:
    exam = start_example()
    tell(t("home.example_started"), "info")
    return redirect(url_for("compose.show", exam=exam), 303)


@blueprint.post("/exams/<exam:exam>/duplicate")
def duplicate(exam: Exam) -> ResponseReturnValue:
    """Copy it for another class; or, with `same_class`, to change a made exam's exercises."""
    file, students = exam_file_of(exam.folder), []
    if exam.is_made:  # its header may have been corrected since
        file = structs.replace(file, **structs.asdict(outline(exam).header))
        file, kept = as_marked(file, exam.desk.marking())
        if kept:
            tell(t("compose.kept_changes", changes=kept))
    if "same_class" in request.form:
        students = students_of(exam)
    else:
        file.group = file.date = ""
    copy = start_draft(file, students, source=exam.folder)
    tell(t("home.duplicated"))
    if not (exam.folder / EXAM_FILE_NAME).exists() and not load_record(exam.folder).recipes:
        tell(t("home.duplicated_old"), "warning")
    return redirect(url_for("compose.show", exam=copy), 303)


@blueprint.post("/exams/<exam:exam>/trash")
def trash(exam: Exam) -> ResponseReturnValue:
    if exam.folder == workspace().root:
        raise refusal("home.is_workspace")
    check_idle(exam)
    with locked(exam.folder):
        pass  # a command's turn has ended; Windows would not move a folder that we hold
    workspace().move_to_trash(exam.folder)
    tell(t("home.trashed"))
    return redirect(url_for(".show"), 303)


@blueprint.post("/shortcut")
def shortcut() -> ResponseReturnValue:
    tell(t("home.shortcut_made", file=shortcuts.put_on_desktop(workspace().root)))
    return redirect(url_for(".show"), 303)


@blueprint.post("/language")
def set_language() -> ResponseReturnValue:
    response = make_response(back())
    keep_language(response, "en" if request.form.get("lang") == "en" else "fr")
    return response


@blueprint.post("/quit")
def leave() -> ResponseReturnValue:
    response = make_response(render_template("goodbye.html"))
    response.call_on_close(current_app.extensions["quitting"].set)
    return response
