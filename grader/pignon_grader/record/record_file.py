"""Loads and saves `exam.json`."""

from collections.abc import Sequence
from pathlib import Path

import msgspec

from pignon_grader.record import RECORD_FORMAT, USUAL_RECORD_FORMAT, Copy, Record, Rules
from pignon_grader.record.codes import normalise_code
from pignon_grader.storage.files import MEGABYTE, read_bytes, write_atomically
from pignon_grader.storage.toml_files import check_format
from pignon_grader.wording.messages import Topic, suggestion

say = Topic("errors/files")

RECORD_NAME = "exam.json"
MAX_RECORD_BYTES = 500 * MEGABYTE


class _Versioned(msgspec.Struct):
    format: int


def load_record(folder: Path) -> Record:
    return read_record(folder)[1]


def read_record(folder: Path) -> tuple[bytes, Record]:
    """Return the file's content, and the record that it holds."""
    path = folder / RECORD_NAME
    if not path.is_file():
        raise say.error("no_record", file=folder, name=RECORD_NAME)
    data = read_bytes(path, MAX_RECORD_BYTES)
    try:
        check_format(msgspec.json.decode(data, type=_Versioned).format, RECORD_FORMAT, path)
        return data, msgspec.json.decode(data, type=Record)
    except msgspec.MsgspecError as error:
        raise say.error("damaged_record", file=path, detail=str(error)) from error


def load_copies(folder: Path, codes: Sequence[str]) -> tuple[Record, list[Copy]]:
    """Return the record, and its copies that have these codes: all of them, if no code is given."""
    record = load_record(folder)
    known = {copy.code for copy in record.copies}
    for code in codes:
        if normalise_code(code) not in known:
            raise say.error("no_copy", mend=suggestion(code, known), file=folder, code=code)
    wanted = set(map(normalise_code, codes)) or known
    return record, [copy for copy in record.copies if copy.code in wanted]


def format_to_save(record: Record) -> int:
    """Return the lowest format whose readers would lose nothing of it.

    It never goes back down, since compact sheets may have been handed out.
    """
    rules, usual = record.rules, Rules()
    is_newer = record.compact or rules.show_unworked or rules.method_share != usual.method_share
    is_newer |= any(c.exempt or c.large or c.extra_time or c.fewer_questions for c in record.copies)
    questions = (question for exercise in record.exercises for question in exercise.questions)
    is_newer |= any(q.rests_on or (q.marking > 2 and q.bound != "none") for q in questions)
    return max(record.format, RECORD_FORMAT if is_newer else USUAL_RECORD_FORMAT)


def save_record(record: Record, folder: Path) -> None:
    saved = msgspec.structs.replace(record, format=format_to_save(record))
    write_atomically(folder / RECORD_NAME, msgspec.json.encode(saved))
