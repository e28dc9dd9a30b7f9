"""Keeps a form beside its exercise file, from the first key typed until the exercise is finished.

The file is written at each change, and is all that the rest of Pignon reads. The draft adds what a
file cannot hold: fields that are half typed, and rows that can be put back. It is dropped as soon
as the file is changed by anything else.
"""

import hashlib
import threading
import unicodedata
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import msgspec

from pignon.authoring.editing import Editor, typed_in
from pignon.authoring.forms import Form
from pignon.authoring.meaning import Meaning
from pignon.authoring.opening import BLANK_FILE, open_form
from pignon.authoring.reading import meaning_of
from pignon.authoring.reviewing import Review, review
from pignon.authoring.writing import unfinished_lines, written
from pignon_grader.resources import Lang
from pignon_grader.storage.decoding import with_plain_line_ends
from pignon_grader.storage.files import write_atomically
from pignon_grader.storage.toml_files import read_text
from pignon_grader.wording.messages import InputError

DRAFT_FORMAT = 1
_reviewing = threading.Lock()


class Draft(msgspec.Struct, kw_only=True):
    format: int = DRAFT_FORMAT
    base: str  # the file's text when the form was opened
    opened: Form
    form: Form
    stamps: list[str]  # of the file's last text, and of the one that is being written
    origin: str = ""  # the catalogue's exercise, if this is a copy
    revision: int = 0
    writers: dict[str, tuple[int, str]] = {}  # by field: its last revision, and from which tab
    overwritten: dict[str, str] = {}  # by field: what another tab had typed there

    @property
    def editor(self) -> Editor:
        return Editor(self.form, self.opened)

    def meaning(self) -> Meaning:
        return meaning_of(self.form, self.opened)

    def review(self, path: Path) -> Review:
        """Return the review, which saving, the fields and the preview all ask for at once."""
        with _reviewing:
            return _review(path, self.base, msgspec.json.encode([self.form, self.opened]))

    def text(self, path: Path) -> str:
        meaning = self.meaning()
        unfinished = unfinished_lines(meaning, meaning.remarks)
        if not unfinished and self.form != self.opened:
            unfinished = unfinished_lines(meaning, self.review(path).doubts)
        waiting = meaning.with_dependents(meaning.unsettled)
        return written(self.base, meaning, waiting, unfinished).text

    def fill(self, field: str, typed: str, tab: str, seen: int) -> None:
        """Set a field. What another tab typed there since revision `seen` is kept aside."""
        earlier, (revision, writer) = typed_in(self.form, field), self.writers.get(field, (0, tab))
        if writer != tab and revision > seen and earlier.strip() not in ("", "on", typed.strip()):
            self.overwritten[field] = earlier
        self.editor.fill(field, typed)
        self.writers[field] = (self.revision + 1, tab)


@lru_cache(maxsize=8)
def _review(path: Path, base: str, forms: bytes) -> Review:
    return review(path, base, meaning_of(*msgspec.json.decode(forms, type=tuple[Form, Form])))


def file_text(path: Path) -> str:
    with InputError.located(file=path):
        return with_plain_line_ends(read_text(path))


def stamp_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def draft_path(path: Path) -> Path:
    return path.parent / ".forms" / f"{path.stem}.json"


def new_draft(path: Path, text: str, lang: Lang) -> Draft:
    base = unicodedata.normalize("NFC", text).rstrip("\x1a")
    form = open_form(path, base, lang)
    opened = msgspec.json.decode(msgspec.json.encode(form), type=Form)
    return Draft(base=base, opened=opened, form=form, stamps=[stamp_of(text)])


def draft_for(path: Path, lang: Lang) -> Draft:
    """Return the file's draft, or a new one. Raises InputError for a file that no form can show."""
    text = file_text(path)
    with suppress(OSError, msgspec.DecodeError):
        draft = msgspec.json.decode(draft_path(path).read_bytes(), type=Draft)
        if draft.format == DRAFT_FORMAT and stamp_of(text) in draft.stamps:
            return draft
    return new_draft(path, text, lang)


def save_draft(path: Path, draft: Draft) -> None:
    """Write the draft, then the file: a failure between the two leaves the draft in force."""
    text, earlier = draft.text(path), file_text(path)
    draft.revision += 1
    draft.stamps = [stamp_of(earlier), stamp_of(text)]
    write_atomically(draft_path(path), msgspec.json.encode(draft))
    if text != earlier:
        write_atomically(path, text)
        draft.stamps = draft.stamps[1:]  # or going back to the earlier text would be undone
        write_atomically(draft_path(path), msgspec.json.encode(draft))


def drop_draft(path: Path) -> None:
    draft_path(path).unlink(missing_ok=True)


def start_from_statement(path: Path, statement: str, lang: Lang) -> Draft:
    """Write a new exercise from a statement, with its data and the texts of its questions."""
    draft = new_draft(path, BLANK_FILE, lang)
    draft.editor.fill("form.text", with_plain_line_ends(statement))
    draft.editor.act("split", "form")
    write_atomically(path, BLANK_FILE)
    save_draft(path, draft)
    return draft
