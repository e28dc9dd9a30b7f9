"""Pictures of a real sheet and key, kept in memory for the page that asked for them."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence

from flask import Blueprint, Response, abort, render_template, request

from pignon.app.costs import paper_text
from pignon.app.downloads import pdf_response
from pignon.app.safety import YEAR
from pignon.app.texts import language, t
from pignon.exams.dealing import Audience, deal, new_record
from pignon.exams.plans import ExamPlan
from pignon.model.loading import Model
from pignon.typesetting.previews import copy_pdf, preview
from pignon_grader.record import Record
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Note

_MOST_PICTURES = 300
_WIDTH = 1200  # pixels: sharp in half a window, and readable in a whole one

# By a hash of their content, so that the browser may keep them.
_pictures = OrderedDict[str, bytes]()
_adding = threading.Lock()
blueprint = Blueprint("pictures", __name__)


def _kept(picture: bytes) -> str:
    """Keep it among the latest, and return its name."""
    name = hashlib.sha256(picture).hexdigest()[:24]
    with _adding:
        _pictures[name] = picture
        _pictures.move_to_end(name)
        if len(_pictures) > _MOST_PICTURES:
            _pictures.popitem(last=False)
    return name


def preview_seed() -> str:
    """Return a seed that changes each time that the teacher asks for another draw."""
    return f"preview {request.args.get('draw', 0)}"


def one_copy(model: Model, lang: Lang | None = None) -> Record:
    plan = ExamPlan([model], lang or language())
    record = new_record(plan, preview_seed())
    deal(record, plan, Audience(copies=1))
    return record


def preview_of(
    record: Record | None,
    warnings: Sequence[str] = (),
    errors: Sequence[InputError | str] = (),
    *,
    has_key: bool = True,
    students: int | None = None,
    practice: Callable[..., str] | None = None,
) -> str:
    """Return the content of `ui.preview()`: the remarks, then the pages of the first copy.

    With `students`, it says how much paper they take. `practice` gives the address of a
    `document` to download.
    """
    documents, paper = {}, ""
    if record:
        drawn = preview(record, record.copies[0], width=_WIDTH)
        warnings = [*warnings, *drawn.warnings]
        documents = {"sheet": drawn.sheet, "key": drawn.key if has_key else []}
        paper = "" if students is None else paper_text(drawn.sides, students)
    names = {name: list(map(_kept, pages)) for name, pages in documents.items()}
    return render_template(
        "preview.html",
        documents=names,
        warnings=[each for each in warnings if not isinstance(each, Note)],
        notes=[each for each in warnings if isinstance(each, Note)],
        errors=errors,
        paper=paper,
        practice=practice if record else None,
    )


def practice_response(record: Record, document: str) -> Response:
    """Send the sheet or the key of a record's only copy."""
    pdf = copy_pdf(record, record.copies[0], "key" if document == "key" else "sheet")
    return pdf_response(pdf, f"{record.header.title} {t(f'common.{document}')}")


@blueprint.get("/pictures/<name>.png")
def show(name: str) -> Response:
    headers = {"Cache-Control": f"private, max-age={YEAR}, immutable"}
    return Response(_pictures.get(name) or abort(404), mimetype="image/png", headers=headers)
