"""The exercises, by picture: to look through, or to pick for an exam."""

from pathlib import Path

from flask import Blueprint, Response, jsonify, render_template, request, send_file
from flask.typing import ResponseReturnValue

from pignon.app import shelf
from pignon.app.downloads import image_response
from pignon.app.drafts import draft_of, editing
from pignon.app.pages.compose import add_exercise, preview_draft
from pignon.app.texts import language, t
from pignon.app.workspace import Exam, workspace
from pignon.exams.exam_file import ExerciseEntry
from pignon.markup.plain import Plain
from pignon.presentation import Presenter
from pignon.presentation.web_images import WebImage, web_image
from pignon_grader.resources import Lang, data_folder
from pignon_grader.storage.caching import until_changed
from pignon_grader.wording.messages import InputError, Topic

blueprint = Blueprint("catalogue", __name__)


def asking_exam() -> Exam | None:
    """The draft for which the teacher is looking at exercises, if any."""
    exam = workspace().exam(request.args.get("exam", "."))
    return exam if exam and not exam.is_made else None


def _picked(exam: Exam | None) -> list[shelf.Listed]:
    if exam is None:
        return []
    by_id = {shelf.written_id(e.path, exam): e for e in shelf.shelf(workspace(), language())}
    return [by_id[entry.id] for entry in draft_of(exam).exercises if entry.id in by_id]


def _summary(picked: list[shelf.Listed]) -> str:
    if not picked:
        return t("catalogue.none_picked")
    text, minutes = t("catalogue.picked", count=len(picked)), sum(e.minutes for e in picked)
    return f"{text} · {t('catalogue.about', minutes=minutes)}" if minutes else text


@blueprint.get("/catalogue")
def show() -> str:
    exam, listed = asking_exam(), shelf.shelf(workspace(), language())
    names = dict(Topic("site").patterns(language())) | {"topic_own": t("catalogue.own")}
    picked = _picked(exam)
    return render_template(
        "catalogue.html",
        exam=exam,
        listed=listed,
        topics={e.topic: names.get(f"topic_{e.topic}", e.topic) for e in listed},
        levels={level: t(f"catalogue.level_{level}") for level in shelf.LEVELS},
        picked=picked,
        summary=_summary(picked),
    )


@blueprint.post("/exams/<exam:exam>/pick")
def pick(exam: Exam) -> ResponseReturnValue:
    name = shelf.written_id(shelf.find(request.form["field"], language()).path, exam)
    with editing(exam) as file:
        if not request.form["value"]:
            file.exercises = [entry for entry in file.exercises if entry.id != name]
        elif all(entry.id != name for entry in file.exercises):
            file.exercises.append(ExerciseEntry(id=name))
    return jsonify(texts={"summary": _summary(_picked(exam))})


@blueprint.get("/exercise/<path:key>")
def exercise(key: str) -> str:
    return render_template("exercise.html", exam=asking_exam(), listed=shelf.find(key, language()))


@blueprint.post("/use/<path:key>")
def use(key: str) -> ResponseReturnValue:
    return add_exercise(request.args.get("exam"), shelf.find(key, language()).path)


@blueprint.get("/preview/<path:key>")
def preview(key: str) -> str:
    path = shelf.find(key, language()).path
    return preview_draft(shelf.alone(path, language()), path.parent)


@blueprint.get("/picture/<path:key>")
def picture(key: str) -> Response:
    if image := picture_of(shelf.find(key, language()).path, language()):
        return image_response(image)
    return send_file(data_folder("templates") / "app" / "static" / "no-figure.svg", "image/svg+xml")


@until_changed(300)
def picture_of(path: Path, lang: Lang) -> WebImage | None:
    """The exercise's first figure."""
    try:
        first = shelf.sample(path, lang).exercises[0]
        view = Presenter(first, lang, Plain()).view(first.variants[0], solved=False)
        parts = [question.part for question in view.questions if question.part]
        figures = [figure for each in (view, *parts) for figure in each.figures]
        figures += [figure for question in view.questions for figure in question.figures]
        return web_image(figures[0]) if figures else None
    except InputError:  # its own page tells why
        return None
