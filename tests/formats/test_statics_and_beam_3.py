"""A record keeps a system, a beam and their reasoning. Its fixture is never edited."""

import shutil

from pignon import grade_exam, make_exam, print_exam
from pignon.pdfium import opened
from pignon_grader.record.record_file import load_record
from tests.support import DATA


def test_the_record_alone_marks_prints_and_takes_a_late_student(tmp_path):
    shutil.copy(DATA / "statics-and-beam-3/exam.json", tmp_path)
    [copy] = load_record(tmp_path).copies
    make_exam(out=tmp_path, copies=2, engine="none")
    assert [each.code for each in load_record(tmp_path).copies][:-1] == [copy.code]

    print_exam(tmp_path, engine="typst")
    with opened(tmp_path / "keys.pdf") as keys:
        assert "isole" in keys[0].get_textpage().get_text_range().lower()

    # 150 × 800 / 200 and 150 − 600 for the lever; 8000 × 3/4, and that over 1 m, for the beam.
    typed = tmp_path / "typed.csv"
    typed.write_text(f"code;Q1;Q2;Q3;Q4\n{copy.code};600;-450;6000;6000\n")
    assert grade_exam(tmp_path, [typed]).students[0].mark == 20
