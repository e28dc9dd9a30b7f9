"""Corrects a key after printing: notices an exercise that has changed, and shows what it moves."""

from contextlib import suppress
from pathlib import Path

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from pignon.app import papers
from pignon.app.shelf import Listed, find, shelf
from pignon.app.tasks import Outcome, Watching, start_task
from pignon.app.texts import language, refusal, say
from pignon.app.workspace import Exam
from pignon.exams.corrected_keys import keys_in_use
from pignon.exams.correcting import Fit, changed_keys
from pignon.jobs import Watch
from pignon.jobs.folder import ExamFolder
from pignon.jobs.key_files import KeyFiles
from pignon.jobs.rekeying import Rekey, store_rekey, try_rekey
from pignon.model.loading import load_model
from pignon_grader.journal.facts import Rekeying
from pignon_grader.record import Exercise
from pignon_grader.storage.caching import until_changed
from pignon_grader.wording.messages import InputError

blueprint = Blueprint("rekey", __name__, url_prefix="/exams/<made:exam>/key")


def _own_exercises() -> list[Listed]:
    return [each for each in shelf(language()) if each.is_own]


@blueprint.app_template_global()
def edited_since(exam: Exam) -> list[Listed]:
    """Return the teacher's own exercises whose files no longer give this exam's key."""
    found: list[Listed] = []
    with suppress(InputError, OSError):  # the pages that mark explain it
        marking = exam.desk.marking()
        record, in_use = marking.printed, keys_in_use(marking.journal)
        names = {each.position: each.file for each in marking.journal.facts(Rekeying)}
        for position, exercise in enumerate(record.exercises):
            if exercise.topic == "own" or position in names:
                name = names.get(position, f"{exercise.id}.toml")
                written = record.recipes[position]["entry"]["id"] if record.recipes else name
                own = [each for each in _own_exercises() if each.path.name == name]
                itself = [each for each in own if each.path == (exam.folder / written).resolve()]
                for each in (itself or own)[:1]:
                    if _has_changed(each.path, exam, position, bool(itself), (record.id, in_use)):
                        found.append(each)
    return list(dict.fromkeys(found))


@until_changed(100)
def _has_changed(path: Path, exam: Exam, position: int, is_itself: bool, state: object) -> bool:
    """A namesake that does not fit is some other exercise. `state` is only for the cache."""
    folder = ExamFolder(exam.folder)
    printed, current = folder.printed, folder.keys(folder.journal()).record.exercises[position]
    try:
        model = load_model(path, printed.lang)
    except InputError:  # it is still being written
        return False
    try:
        exercise = Fit(printed, position, model).corrected().correction.exercise
    except InputError:
        return is_itself
    has_new_mistakes = bool(printed.recipes and _mistakes(exercise) - _mistakes(current))
    return bool(changed_keys(current, exercise)) or has_new_mistakes


def _mistakes(exercise: Exercise) -> set[tuple[str, str, float]]:
    return {(step.symbol, it.id, it.share) for step in exercise.steps for it in step.mistakes}


def _keys(rekey: Rekey) -> list[tuple[str, str, str, str]]:
    """Return each changed question's label, and a copy's owner with their key before and after."""
    lines, records = [], (rekey.before.record, rekey.after.record)

    def keys(label: str, variants: list[int]) -> list[str]:
        asked = [(record, papers.asked_as(record, label)) for record in records]
        return [papers.key_of(r, a, a.exercise.variants[variants[a.position]]) for r, a in asked]

    for label in rekey.labels:
        copies = records[0].copies
        copy = next((c for c in copies if len({*keys(label, c.variants)}) > 1), copies[0])
        before, after = keys(label, copy.variants)
        lines.append((label, copy.student.name or copy.code, before, after))
    return lines


@blueprint.get("")
def show(exam: Exam) -> str:
    chosen = find(key, language()) if (key := request.args.get("file")) else None
    rekey, error = None, None
    try:
        rekey = try_rekey(ExamFolder(exam.folder), [chosen.path]) if chosen else None
    except InputError as refused:
        error = refused
    return render_template(
        "rekey.html",
        exam=exam,
        own=_own_exercises(),
        chosen=chosen,
        error=error,
        rekey=rekey,
        keys=_keys(rekey) if rekey else [],
        means=[papers.mean_of(each) for each in (rekey.before, rekey.after)] if rekey else [],
        name_of=papers.name_of,
        applied=exam.desk.marking().journal.facts(Rekeying),
    )


@blueprint.post("")
def apply(exam: Exam) -> ResponseReturnValue:
    path, seen = find(request.form["file"], language()).path, request.form["seen"]

    def work(watching: Watching) -> Outcome:
        watch, folder = Watch(**watching), ExamFolder(exam.folder)
        with watch.holding(exam.folder):
            rekey = try_rekey(folder, [path])
            if rekey.titles and rekey.digest != seen:
                raise refusal("rekey.changed_again")
            store_rekey(folder, rekey)
            _, warnings = KeyFiles(folder.printed, exam.folder).refresh("auto", Watch())
        return Outcome(rekey.notes, [*rekey.warnings, *warnings])

    step = "results.show" if exam.desk.marking().has_answers else "handout.show"
    return start_task(exam, say("rekey.applying"), work, then=url_for(step, exam=exam))
