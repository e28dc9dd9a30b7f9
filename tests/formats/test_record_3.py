"""A record of format 3 has compact sheets or rules for the working. Its fixture is never edited."""

import shutil

import pytest

from pignon import make_exam, print_exam
from pignon_grader.record.record_file import load_record
from tests.support import DATA


@pytest.mark.parametrize(
    ("options", "format"),
    [({}, 2), ({"compact": True}, 3), ({"method_share": 0.25}, 3), ({"show_unworked": True}, 3)],
)
def test_only_what_an_earlier_release_would_drop_raises_the_format(options, format, tmp_path):
    make_exam("cone-clutch", out=tmp_path, engine="none", **options)
    assert load_record(tmp_path).format == format


def test_an_exam_that_was_once_printed_compact_keeps_its_format(tmp_path):
    make_exam("cone-clutch", out=tmp_path, engine="none")
    print_exam(tmp_path, compact=True, engine="typst")
    make_exam(out=tmp_path, compact=False, engine="none")
    assert load_record(tmp_path).format == 3


def test_a_stored_one_takes_a_late_student_and_keeps_its_rules(tmp_path):
    folder = shutil.copytree(DATA / "record-3", tmp_path / "exam")
    [first] = load_record(folder).copies
    make_exam(out=folder, roster=["Anne Exemple", "Bruno Tardif"], engine="none")
    record = load_record(folder)
    assert record.copies[0] == first and len(record.copies) == 2
    assert (record.compact, record.rules.method_share) == (True, 0.25)
