"""A class's page: its marks and skills by student and by test, and each student's year."""

from io import BytesIO
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from pignon.app.classes import class_called
from pignon.app.errors import back
from pignon.app.texts import language, t, tell
from pignon.app.workspace import workspace
from pignon.classes import say
from pignon.classes.jobs import archive_class, settle
from pignon.classes.results import mark_cell, marked, results_of, shown_exams, table_file
from pignon_grader.analysis.levels import level_name, level_of
from pignon_grader.storage.names import slug
from pignon_grader.wording.messages import number_in

blueprint = Blueprint("classes", __name__, url_prefix="/classes/<key>")


def _context(key: str) -> dict[str, Any]:
    group, root, lang = class_called(key), workspace().root, language()
    exams = marked(shown_exams(group), root)
    by_folder = {exam.folder: exam for exam in workspace().exams()}
    results = results_of(group, exams)
    return {
        "group": group,
        "results": results,
        "people": exams.roll.people,
        "doubts": [each for each in exams.roll.in_doubt if each.members[0].exam.is_made],
        "tests": exams.tests,
        "to_come": [it for it in group.exams if it not in exams.tests and not it.error],
        "exam_at": by_folder.get,
        # These are called for each of a thousand cells.
        "written": lambda cell: number_in(cell, lang) if isinstance(cell, float) else cell,
        "band": lambda mark, total: level_of(mark, total, results.levels),
        "mark_cell": mark_cell,
        "level_name": level_name,
    }


@blueprint.get("")
def show(key: str) -> str:
    return render_template(
        "classes/class.html",
        is_skills=request.args.get("view") == "skills",
        chosen=request.args.get("test", ""),
        **_context(key),
    )


@blueprint.get("/students/<path:code>")
def student(key: str, code: str) -> str:
    context = _context(key)
    people = context["people"]
    found = [at for at, each in enumerate(people) if each.code == code]
    found += (at for at, each in enumerate(people) if any(it.code == code for it in each.members))
    return render_template("classes/student.html", at=found[0] if found else abort(404), **context)


@blueprint.get("/table.<any(csv, xlsx):kind>")
def export(key: str, kind: str) -> ResponseReturnValue:
    group, lang = class_called(key), language()
    results = results_of(group, marked(shown_exams(group), workspace().root))
    words = group.title.text(lang), group.years, say.text("sheet", lang)
    name = "-".join(map(slug, filter(None, words)))
    content = BytesIO(table_file(results, lang, f".{kind}"))
    return send_file(content, as_attachment=True, download_name=f"{name}.{kind}")


@blueprint.post("/same")
def same(key: str) -> ResponseReturnValue:
    settle(workspace().root, class_called(key), request.form["code"], request.form["other"])
    tell(t("classes.settled"))
    return back(url_for(".show", key=key))


@blueprint.post("/archive")
def archive(key: str) -> ResponseReturnValue:
    group, is_archived = class_called(key), "undo" not in request.form
    archive_class(workspace().root, group.key, archived=is_archived)
    tell(t("classes.now_archived" if is_archived else "classes.now_back", name=group.title))
    return redirect(url_for("home.show"), 303)
