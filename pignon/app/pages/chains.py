"""Builds an exercise from the stages of a transmission, beside its diagram and its sheet."""

from pathlib import Path

from flask import Blueprint, abort, jsonify, make_response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from pignon.app import chain_forms as forms
from pignon.app.forms import as_typed
from pignon.app.pages.compose import add_exercise
from pignon.app.previews import one_copy, preview_of
from pignon.app.texts import language, t, tell
from pignon.app.workspace import workspace
from pignon.checking.report import Report, check_exercise
from pignon.figures.kinematics.symbols import MAX_STAGES
from pignon.markup.plain import Plain
from pignon.model.generating import Table
from pignon.model.generating.chains.assembly import read_chain
from pignon.model.generating.chains.machine import Ending
from pignon.model.generating.chains.sheet import Menu, Offer, menu_of
from pignon.model.generating.chains.stages import KINDS
from pignon.model.generating.system import LITERAL
from pignon.model.reading.schema import EXERCISE_FORMAT
from pignon.presentation import Presenter
from pignon.presentation.web_images import figure_html
from pignon_grader.quantities.units import unit_named
from pignon_grader.storage.decoding import decode_text
from pignon_grader.storage.files import read_bytes, write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.toml_files import MAX_TOML_BYTES, read_toml
from pignon_grader.wording.messages import InputError, Message

blueprint = Blueprint("chains", __name__)


def _path_of(name: str | None) -> Path | None:
    """Return the teacher's own file of that name; None for a chain that is not saved yet."""
    if not name:
        return None
    files = (path for path in workspace().exercises.glob("*.toml") if path.stem == name)
    path = next(files, None)
    return path if path and workspace().holds(path) else abort(404)


def _read(path: Path | None) -> tuple[str, Table]:
    if not path:
        return "", {}
    with InputError.located(file=path):
        file = read_toml(path, EXERCISE_FORMAT)
        chain = read_chain({"chain": file.get("chain")})  # the preview tells of the other parts
        file["chain"]["stages"] = [table for _, table in chain.stages]
        return decode_text(read_bytes(path, MAX_TOML_BYTES)), file


def _typed_text(path: Path | None) -> str:
    text, file = _read(path)
    chain = forms.chain_from(request.form, file.get("chain", {}))
    return forms.file_text(text, request.form.get("title", "").strip(), language(), chain)


def _menu(file: Table) -> Menu:
    """Return what can be asked; from the stages alone, if a value that is being typed is wrong."""
    chain = file["chain"]
    bare = {"stages": [{"kind": stage["kind"]} for stage in chain["stages"]]}
    for attempt in (file, {"chain": bare}):
        try:
            return menu_of(attempt)
        except InputError:
            continue
    return Menu([], [])


def _page(template: str, name: str | None, form: MultiDict[str, str]) -> str:
    """Render the chain as the form has it, if there is one; else as the file has it."""
    lang, (_, file) = language(), _read(_path_of(name))
    title, chain = file.get("title", ""), file.get("chain", {"stages": []})
    if "title" in form:
        title, chain = form["title"], forms.chain_from(form, chain)
        forms.change_stages(chain, form.get("action", ""))
    menu = _menu({**file, "chain": chain})
    offered = {offer.name for offer in menu.offers}
    asked = chain.get("ask", menu.usual)
    # The file's own questions keep their place; those of a stage that is gone go with it.
    others = [
        each
        for each in file.get("chain", {}).get("ask", ())
        if each in asked and each.removesuffix(LITERAL) not in offered.intersection(asked)
    ]
    limits = [
        (symbol, {side: as_typed(limit, lang) for side, limit in sides.items()})
        for symbol, sides in chain.get("require", {}).items()
    ]
    return render_template(
        template,
        name=name,
        for_exam=request.args.get("exam"),
        title=title.get(lang, "") if isinstance(title, dict) else title,
        chain=chain,
        motor=list(forms.motor_fields(chain, lang)),
        stages=[list(forms.stage_fields(n, s, lang)) for n, s in enumerate(chain["stages"])],
        load=list(forms.load_fields(chain, lang)),
        is_linear=forms.ends_on_a_line(chain),
        is_full=len(chain["stages"]) >= MAX_STAGES,
        kinds=[(kind, isinstance(row, Ending)) for kind, row in KINDS.items()],
        arrangements={kind: row.arrangements for kind, row in KINDS.items()},
        offers=[
            *(offer for offer in menu.offers if offer.name in asked or not offer.is_written),
            *(Offer(each, Message(each, each), "others", False, False) for each in others),
        ],
        asked=asked,
        literal=LITERAL,
        unit=lambda unit: unit_named(unit).printed(lang),
        limits=limits or [("", {})],
    )


@blueprint.get("/chains/new")
def new() -> str:
    return _page("chains/build.html", None, request.args)


@blueprint.get("/chains/edit/<name>")
def edit(name: str) -> str:
    return _page("chains/build.html", name, request.args)


@blueprint.post("/chains/fields")
def fields() -> str:
    return _page("chains/fields.html", request.args.get("name"), request.form)


def _checked(path: Path | None, text: str) -> Report:
    shown = path or workspace().exercises / f"{t('chains.new_name')}.toml"
    return check_exercise(shown, text=text, lang=language(), quick=True)


def _findings(report: Report, level: str) -> list[str]:
    return [finding.text for finding in report.findings if finding.level == level]


@blueprint.post("/chains/preview")
def preview() -> str:
    if not request.form.getlist("kind"):
        return render_template("chains/diagram.html")
    path = _path_of(request.args.get("name"))
    report = _checked(path, _typed_text(path))
    if not (report.model and report.variant):
        return preview_of(None, errors=_findings(report, "error"))
    record = one_copy(report.model)
    exercise = record.exercises[0]
    view = Presenter(exercise, language(), Plain()).view(exercise.variants[0])
    diagram = render_template("chains/diagram.html", figures=map(figure_html, view.figures[-1:]))
    warnings = [*report.model.notes, *_findings(report, "warning")]
    return diagram + preview_of(record, warnings, _findings(report, "error"))


@blueprint.post("/chains/save")
def save() -> ResponseReturnValue:
    """Save a chain that makes a sheet; until it does, the page's address holds it."""
    path, exam = _path_of(request.args.get("name")), request.args.get("exam")
    report = _checked(path, _typed_text(path))
    if errors := _findings(report, "error"):
        raise InputError(errors[0])
    assert report.model
    workspace().exercises.mkdir(exist_ok=True)
    with locked(workspace().exercises):
        saved = path or workspace().free_exercise_path(report.model.exercise.title)
        write_atomically(saved, _typed_text(path))
    tell(t("chains.saved", title=report.model.exercise.title))
    if path and not exam:
        return jsonify(address=url_for("catalogue.show"))
    return jsonify(address=make_response(add_exercise(exam, saved)).location)
