"""Builds an exercise from the stages of a transmission, beside its diagram and its sheet.

The form's fields become the file's `[chain]`, and back. What has no field is kept from the file.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit
from flask import (
    Blueprint,
    abort,
    jsonify,
    make_response,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from pignon.app.pages.compose import add_exercise
from pignon.app.photos import keep_photo, photo_response
from pignon.app.previews import one_copy, preview_of
from pignon.app.question_order import answerable_order, needs_a_later_answer
from pignon.app.texts import language, t, tell
from pignon.app.workspace import workspace
from pignon.authoring.draws import as_typed, read_typed
from pignon.authoring.opening import figures_of
from pignon.authoring.quantities import quantities_in
from pignon.checking.report import Report, check_exercise
from pignon.figures.kinematics.symbols import MAX_STAGES
from pignon.markup.plain import Plain
from pignon.model.generating import Table
from pignon.model.generating.chains import machine
from pignon.model.generating.chains.assembly import read_chain
from pignon.model.generating.chains.load_names import in_languages
from pignon.model.generating.chains.sheet import Menu, Offer, menu_of
from pignon.model.generating.chains.stages import KINDS, row_of
from pignon.model.generating.system import LITERAL, SIDES, Key
from pignon.model.loading import load_model
from pignon.model.reading.schema import EXERCISE_FORMAT
from pignon.model.reading.statements import image_named
from pignon.presentation import Presenter
from pignon.presentation.web_images import figure_html
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise
from pignon_grader.storage.decoding import with_plain_line_ends
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.locks import locked
from pignon_grader.storage.toml_files import read_text, read_toml
from pignon_grader.wording.messages import InputError, Message

blueprint = Blueprint("chains", __name__)

_WORDS = ("title", "text")
_RATIO = re.compile(r"[ri][\d_]*")  # of the chain, or of a stage
_POOL_ITEM = re.compile(r"item\d+")
_MOST_REORDERINGS = 3


class Field(NamedTuple):
    name: str
    label: str  # ends a key of the app's texts
    unit: str
    value: Any
    is_folded: bool
    is_flag: bool = False


def _numbers(form: Mapping[str, str], prefix: str, keys: Iterable[str]) -> Table:
    typed = {key: form.get(f"{prefix}.{key}", "").strip() for key in keys}
    return {key: read_typed(text) for key, text in typed.items() if text}


def _chain_from(form: MultiDict[str, str], earlier: Table) -> Table:
    """Return the form's chain. What it has no field for is kept from the file's `earlier` one."""
    stages = []
    for index, kind in enumerate(form.getlist("kind")[: MAX_STAGES + 1]):
        if row := KINDS.get(kind):
            stage = {"kind": kind, **_numbers(form, str(index), row.numbers)}
            stage |= {flag.name: True for flag in row.flags if f"{index}.{flag.name}" in form}
            start, _, end = form.get(f"{index}.members", "").partition("-")
            if (start, end) in row.arrangements:
                stage |= {"input": start, "output": end}
            stages.append(stage)
    load = _numbers(form, "load", machine.LINEAR_LOAD)
    if lifted := form.get("load.lifted"):
        load["lifted"] = lifted == "yes"
    if name := _renamed(earlier, form.get("load.name", "").strip()):
        load["name"] = name
    motor = _numbers(form, "motor", machine.MOTOR)
    if brake := form.get("motor.brake"):
        motor["brake"] = brake == "yes"
    chain = {
        **earlier,
        "motor": motor,
        "stages": stages,
        "load": load,
        "efficiency": _numbers(form, "chain", ("efficiency",)).get("efficiency"),
        "ask": _asked(form, earlier.get("ask") or []) if form.get("chosen") else None,
        "require": {},
    }
    for index, symbol in enumerate(form.getlist("required")):
        if symbol and (limits := _numbers(form, f"require{index}", SIDES)):
            written = earlier.get("require", {}).get(symbol, {})
            aim = {key: text for key, text in written.items() if key not in SIDES}
            chain["require"][symbol] = aim | limits
    return {key: value for key, value in chain.items() if value not in (None, {})}


def _load_name(chain: Table) -> str:
    return str(in_languages(chain.get("load", {}).get("name", {})).get(language(), ""))


def _renamed(chain: Table, typed: str) -> object:
    """Return the load's name, with `typed` in the app's language. The other language stays."""
    written = chain.get("load", {}).get("name", {})
    if typed == _load_name(chain):
        return written
    return {
        lang: name for lang, name in (in_languages(written) | {language(): typed}).items() if name
    }


def _asked(form: MultiDict[str, str], earlier: list[str]) -> list[str]:
    """Return the questions in the form's order, unless the file has the same ones in another."""
    names = []
    for name in dict.fromkeys(form.getlist("ask")):
        names += [name + LITERAL, name] if name in form.getlist("literal") else [name]
    return earlier if sorted(names) == sorted(earlier) else names


def _change_stages(chain: Table, action: str) -> None:
    """Do `add:belt`, `remove:2` or `up:2`. A last stage stays last, and replaces another."""
    verb, _, target = action.partition(":")
    stages = chain["stages"]
    was_linear = _ends_on_a_line(chain)
    turning = len(stages) - 1 if was_linear else len(stages)
    if verb == "add" and (row := KINDS.get(target)):
        stage = {"kind": target} | ({} if "efficiency" in chain else {"efficiency": row.efficiency})
        if was_linear and isinstance(row, machine.Ending):
            stages[-1] = stage
        elif len(stages) < MAX_STAGES:
            stages.insert(turning, stage)
    elif target.isdecimal() and (index := int(target)) < len(stages):
        if verb == "remove":
            del stages[index]
        elif verb == "up" and 0 < index < turning:
            stages[index - 1], stages[index] = stages[index], stages[index - 1]
    if _ends_on_a_line(chain) != was_linear:  # its speed would change its unit and its meaning
        chain["load"] = {key: name for key, name in chain.get("load", {}).items() if key == "name"}


def _ends_on_a_line(chain: Table) -> bool:
    return any(isinstance(row_of(stage), machine.Ending) for stage in chain["stages"][-1:])


def _fields(prefix: str, table: Table, keys: Iterable[Key]) -> Iterator[Field]:
    for key in keys:
        value = as_typed(table[key.name], language()) if key.name in table else ""
        unit, is_folded = "" if key.unit == "1" else key.unit, not (key.is_usual or value)
        yield Field(f"{prefix}.{key.name}", key.label or key.name, unit, value, is_folded)


def _stage_fields(index: int, stage: Table) -> Iterator[Field]:
    row = row_of(stage)
    yield from _fields(str(index), stage, row.numbers.values())
    for name, is_usual in row.flags:
        is_set = bool(stage.get(name))
        yield Field(f"{index}.{name}", name, "", is_set, not (is_usual or is_set), is_flag=True)


def _typed_text(path: Path | None, order: list[str] | None = None) -> str:
    """Return the file with what the form has; its other lines and comments stay."""
    earlier, file = _read(path)
    chain = _chain_from(request.form, file.get("chain", {}))
    chain |= {"ask": order} if order else {}
    document = tomlkit.parse(earlier or f"format = {EXERCISE_FORMAT}\n")
    for key in filter(request.form.__contains__, _WORDS):
        _set_words(document, key, with_plain_line_ends(request.form[key]).strip())
    _set_photo(document, request.form.get("photo", _photo_of(file)))
    table = document.setdefault("chain", tomlkit.table())
    for key in [key for key in table if key not in chain]:
        del table[key]
    for key, value in chain.items():
        if table.get(key) != value:
            table[key] = _inline(value).multiline(True) if key == "stages" else _inline(value)
    return tomlkit.dumps(document)


def _words_of(file: Table, key: str) -> str:
    written = file.get(key, "")
    return str(written.get(language(), "") if isinstance(written, dict) else written).strip()


def _set_words(document: Table, key: str, text: str) -> None:
    """Set the title or the opening text. Of one in two languages, the other language stays."""
    if text == _words_of(document, key):
        return
    is_in_both = isinstance(document.get(key), dict)
    holder, name = (document[key], language()) if is_in_both else (document, key)
    if text:
        holder[name] = tomlkit.string(text, multiline="\n" in text and not is_in_both)
    else:
        del holder[name]
        if is_in_both and not holder:
            del document[key]


def _photo_of(file: Table) -> str:
    """Return the name of the first image that stands beside the diagram, if any."""
    return next(filter(None, map(image_named, figures_of(file))), "")


def _set_photo(document: Table, name: str) -> None:
    """Replace that image. Its labels go with it, and the file's other figures stay."""
    if name == (earlier := _photo_of(document)):
        return
    others = [each for each in figures_of(document) if not earlier or image_named(each) != earlier]
    document.pop("figure", None)
    if figures := [*([{"image": name}] if name else []), *others]:
        document["figure"] = _inline(figures)


def _inline(value: object) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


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
        return read_text(path), file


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
    chain = file.get("chain", {"stages": []})
    if "title" in form:
        chain = _chain_from(form, chain)
        _change_stages(chain, form.get("action", ""))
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
    motor = _fields("motor", chain.get("motor", {}), machine.MOTOR.values())
    load = (machine.LINEAR_LOAD if _ends_on_a_line(chain) else machine.TURNING_LOAD).values()
    usual_first = sorted(load, key=lambda key: not key.is_usual)
    return render_template(
        template,
        name=name,
        for_exam=request.args.get("exam"),
        words={key: form.get(key, _words_of(file, key)) for key in _WORDS},
        photo=form.get("photo", _photo_of(file)),
        chain=chain,
        motor=[*motor, *_fields("chain", chain, [machine.OVERALL_EFFICIENCY])],
        stages=[list(_stage_fields(n, stage)) for n, stage in enumerate(chain["stages"])],
        load=list(_fields("load", chain.get("load", {}), usual_first)),
        load_name=_load_name(chain),
        is_linear=_ends_on_a_line(chain),
        is_full=len(chain["stages"]) >= MAX_STAGES,
        kinds=[(kind, isinstance(row, machine.Ending)) for kind, row in KINDS.items()],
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


@blueprint.get("/chains/new", endpoint="new")
@blueprint.get("/chains/edit/<name>")
def edit(name: str | None = None) -> str:
    return _page("chains/build.html", name, request.args)


@blueprint.post("/chains/fields")
def fields() -> str:
    return _page("chains/fields.html", request.args.get("name"), request.form)


@blueprint.post("/chains/photo")
def add_photo() -> ResponseReturnValue:
    """Keep a dropped image among the exercises, and return its name there."""
    return jsonify(name=keep_photo(workspace().exercises))


@blueprint.get("/chains/photo")
def photo() -> ResponseReturnValue:
    return photo_response(workspace().exercises, request.args["name"])


def _checked(path: Path | None) -> tuple[Report, list[str] | None]:
    """Check the form's exercise. Return its questions' order too, if the form's would not do."""
    shown = path or workspace().exercises / f"{t('chains.new_name')}.toml"
    order = None
    # Another order may lead the key by another way, so the result is looked at again.
    for _ in range(_MOST_REORDERINGS):
        try:
            exercise = load_model(shown, language(), _typed_text(path, order)).exercise
        except InputError:
            break  # the report tells why
        if exercise.statement.parts or not needs_a_later_answer(exercise):
            break
        order = _to_write(answerable_order(exercise), path)
    return check_exercise(shown, text=_typed_text(path, order), lang=language(), quick=True), order


def _to_write(order: list[str], path: Path | None) -> list[str]:
    """Return `ask`, without the last questions that follow by themselves."""
    file = _read(path)[1]
    asked = _chain_from(request.form, file.get("chain", {})).get("ask")
    following = {*file.get("questions", ()), "conclusion"} - set(asked or ())
    while order and (order[-1] in following or _POOL_ITEM.fullmatch(order[-1])):
        order = order[:-1]
    return order


def _remarks(exercise: Exercise, *, is_reordered: bool) -> list[str]:
    """Return what the teacher may not expect of the sheet."""
    steps = StepGraph.parsed({step.symbol: step.formula for step in exercise.steps})
    given = {each.symbol for each in exercise.givens}
    ratios = [step.symbol for step in exercise.steps if _RATIO.fullmatch(step.symbol)]
    behind = given & steps.names_behind([*ratios, "Ns", "v"] if "Ne" in given else ratios)
    fixing = next((symbol for symbol in ("Pe", "Ce") if symbol in behind), None)
    remarks = [t(f"chains.fixed_by_{fixing}")] if fixing else []
    context = request.form.get("text", "")
    if stated := [each for each in quantities_in(context, language()) if each.unit != "1"]:
        numbers = [context[each.start : each.end] for each in stated]
        remarks.append(t("chains.stated", numbers=" ; ".join(numbers)))
    return remarks + ([t("chains.reordered")] if is_reordered else [])


def _findings(report: Report, level: str) -> list[str]:
    return [finding.text for finding in report.findings if finding.level == level]


@blueprint.post("/chains/preview")
def preview() -> str:
    if not request.form.getlist("kind"):
        return render_template("chains/diagram.html")
    path = _path_of(request.args.get("name"))
    report, order = _checked(path)
    if not (report.model and report.variant):
        return preview_of(None, errors=_findings(report, "error"))
    record = one_copy(report.model)
    exercise = record.exercises[0]
    view = Presenter(exercise, language(), Plain()).view(exercise.variants[0])
    diagram = render_template(
        "chains/diagram.html",
        figures=[figure_html(figure) for figure in view.figures[-1:] if not figure.image],
        remarks=_remarks(exercise, is_reordered=bool(order)),
    )
    warnings = [*report.model.notes, *_findings(report, "warning")]
    return diagram + preview_of(record, warnings, _findings(report, "error"))


@blueprint.post("/chains/save")
def save() -> ResponseReturnValue:
    """Save a chain that makes a sheet; until it does, the page's address holds it."""
    path, exam = _path_of(request.args.get("name")), request.args.get("exam")
    report, order = _checked(path)
    if errors := _findings(report, "error"):
        raise InputError(errors[0])
    assert report.model
    workspace().exercises.mkdir(exist_ok=True)
    with locked(workspace().exercises):
        saved = path or workspace().free_exercise_path(report.model.exercise.title)
        write_atomically(saved, _typed_text(path, order))
    tell(t("chains.saved", title=report.model.exercise.title))
    if path and not exam:
        return jsonify(address=url_for("catalogue.show"))
    return jsonify(address=make_response(add_exercise(exam, saved)).location)
