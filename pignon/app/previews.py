"""Pictures of a real sheet and key, kept in memory for the page that asked for them."""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Sequence

from flask import current_app, render_template, request

from pignon.app.texts import language
from pignon.exams.dealing import Audience, deal, new_record
from pignon.exams.plans import ExamPlan
from pignon.model.loading import Model
from pignon.typesetting.previews import preview
from pignon_grader.record import Record
from pignon_grader.wording.messages import InputError

_MOST_PICTURES = 300
_WIDTH = 1200  # pixels: sharp in half a window, and readable in a whole one


class Pictures:
    """The latest ones, named after their content so that the browser may keep them."""

    def __init__(self) -> None:
        self._by_name: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, picture: bytes) -> str:
        name = hashlib.sha256(picture).hexdigest()[:24]
        with self._lock:
            self._by_name[name] = picture
            self._by_name.move_to_end(name)
            if len(self._by_name) > _MOST_PICTURES:
                self._by_name.popitem(last=False)
        return name

    def get(self, name: str) -> bytes | None:
        return self._by_name.get(name)


def pictures() -> Pictures:
    found: Pictures = current_app.extensions["pictures"]
    return found


def preview_seed() -> str:
    """It changes each time that the teacher asks for another draw."""
    return f"preview {request.args.get('draw', 0)}"


def one_copy(model: Model) -> Record:
    plan = ExamPlan([model], language())
    record = new_record(plan, preview_seed())
    deal(record, plan, Audience(copies=1))
    return record


def preview_of(
    record: Record | None, warnings: Sequence[str] = (), errors: Sequence[InputError | str] = ()
) -> str:
    """The content of `ui.preview()`: the remarks, then the pages of the record's first copy."""
    documents = {}
    if record:
        drawn = preview(record, record.copies[0], width=_WIDTH)
        warnings = [*warnings, *drawn.warnings]
        documents = {"sheet": drawn.sheet, "key": drawn.key}
    names = {name: list(map(pictures().add, pages)) for name, pages in documents.items()}
    return render_template("preview.html", documents=names, warnings=warnings, errors=errors)
