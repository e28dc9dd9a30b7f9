import datetime
import re

import openpyxl
import pytest

from pignon_grader.grading.class_marking import mark_of
from pignon_grader.record import Rules, Student
from pignon_grader.tables.grids import write_grids
from tests.grading.exam import (
    ANNE,
    BORIS,
    CHLOE,
    HEADER,
    RIGHT,
    SPARE,
    STUDENTS,
    Exam,
    sample_record,
    verdicts,
)
from tests.support import run

ANNE_RIGHT = f"{ANNE};{RIGHT[ANNE]}"


def test_a_class_is_marked_in_the_rosters_order(exam):
    students, problems = exam.grade(exam.file(HEADER, f"{BORIS};30;90;A;", ANNE_RIGHT))
    assert list(students) == ["Anne", "Boris", "Chloé", SPARE]
    assert [student["mark"] for student in students.values()] == [16, 4, None, None]
    assert verdicts(students["Boris"]) == ["wrong", "carried", "wrong", "blank", "review"]
    assert problems == ""


@pytest.mark.parametrize(
    "cells", [";;;", "ABS;;;", "abs;Abs;ABS;abs.", ";;absente;", "-;Absent(e);-;-", ";;;ABJ"]
)
def test_absent_is_not_zero(exam, cells):
    students, problems = exam.grade(exam.file(HEADER, f"{ANNE};{cells}"))
    assert (students["Anne"]["status"], students["Anne"]["mark"], problems) == ("absent", None, "")


@pytest.mark.parametrize("who", [f"{ANNE};Abs", "ABS;Anne Exemple"])
def test_abs_may_stand_for_the_name_or_the_code(exam, who):
    students, problems = exam.grade(exam.file("code;nom;Q1", f"{who};"))
    assert (students["Anne"]["status"], problems) == ("absent", "")


def test_abs_among_answers_is_marked_and_reported(exam):
    students, problems = exam.grade(exam.file(HEADER, f"{ANNE};ABS;75;A;11"))
    assert students["Anne"]["points"] == 3
    assert "row 2: it holds both ABS and answers" in problems


def test_an_absent_student_has_every_question_and_a_spare_copy_is_no_absentee(exam):
    table = exam.file(HEADER, ANNE_RIGHT)
    boris = exam.grade(table)[0]["Boris"]
    assert (boris["points"], boris["max_points"], verdicts(boris)) == (0, 5, ["blank"] * 5)
    assert "1 graded, 2 absent" in run("grade", exam.folder, table).stdout
    assert SPARE not in (exam.folder / "marks.csv").read_text(encoding="utf-8")


def test_every_row_is_named_however_many_share_a_fault(exam):
    rows = [f"{ANNE};;{n}" for n in range(8)] + [";Témoin;"] * 8 + ["XXXXXX;;1"] * 8
    _, problems = exam.grade(exam.file("code;nom;Q1", *rows))
    assert set(re.findall(r"row (\d+)", problems)) == set(map(str, range(2, 26)))


def test_letters_lost_by_a_plain_csv_are_not_another_name(tmp_path):
    exam = Exam(tmp_path, students=[Student(name="Żółć Przykład"), *STUDENTS[1:]])
    assert exam.grade(exam.file("code;nom;Q1;Q2;Q3;Q4", f"{ANNE};?ó?? Przyk?ad;25"))[1] == ""


def test_a_french_report_tells_its_problems_in_french(exam):
    exam.grade(exam.file("code;Q1;avis", f"{ANNE};25;", "XXXXXX;1;"))
    page = (exam.folder / "report.html").read_text(encoding="utf-8")
    assert "ligne 3\xa0: non notée" in page
    assert not re.search(r"\b(row|column|marked)\b", page.partition("<main>")[2])


def test_a_dash_marks_a_blank_paper_zero(exam):
    assert exam.grade(exam.file(HEADER, f"{ANNE};-;;;"))[0]["Anne"]["mark"] == 0


@pytest.mark.parametrize(
    ("header", "who"),
    [
        ("Code", " w4a-7p3 "),
        ("Nom", "EXEMPLE, anne"),
        ("Prénom;Nom", "Anne;Exemple"),
        ("Adresse e-mail", "Anne@Example.org"),
        ("Numéro d’identification", "7"),
        ("Recopiez les six caractères du sujet", ANNE),
    ],
)
def test_a_student_is_found_by_any_identity(exam, header, who):
    table = exam.file(f"{header};q1.;Q2 L (mm);Question 3;Q04", f"{who};{RIGHT[ANNE]}")
    students, problems = exam.grade(table)
    assert (students["Anne"]["points"], problems) == (4, "")


def test_a_mistyped_code_is_reported_and_not_guessed(exam):
    table = exam.file("code;nom;Q1", f"{BORIS};;40", "W4A7P4;Anne Exemple;25")
    students, problems = exam.grade(table)
    assert students["Anne"]["status"] == "absent"
    assert "row 3: not marked: the code 'W4A7P4'" in problems
    assert ANNE in problems


def test_a_name_yields_to_a_valid_code(exam):
    students, problems = exam.grade(exam.file("code;nom;Q1", f"{ANNE};Boris Témoin;25"))
    assert (students["Anne"]["points"], students["Boris"]["status"]) == (1, "absent")
    assert "row 2: the row names 'Boris Témoin'" in problems


def test_two_students_of_one_name_are_not_guessed(tmp_path):
    exam = Exam(tmp_path, students=[*STUDENTS[:3], Student(name="EXEMPLE Anne")])
    students, problems = exam.grade(exam.file("nom;Q1", "Anne Exemple;25", "Inconnu;1", ";4"))
    assert {student["status"] for student in students.values()} == {"absent"}
    assert all(text in problems for text in (ANNE, SPARE, "row 2", "row 3", "row 4"))


def test_a_surname_alone_does_if_one_student_bears_it(tmp_path):
    exam = Exam(tmp_path, students=[*STUDENTS[:3], Student(name="Dora Exemple")])
    students, problems = exam.grade(exam.file("nom;Q1", "TEMOIN;40", "Exemple;25"))
    assert [student["mark"] for student in students.values()] == [None, 4, None, None]
    assert "row 2: a part of a name" in problems
    assert "row 3: not marked: 'Exemple' could be any of" in problems


def test_missing_and_unknown_columns_warn(exam):
    students, problems = exam.grade(exam.file("code;Q1;Q9;avis;;Q4", f"{ANNE};25;1;bien;x;11"))
    assert verdicts(students["Anne"])[:4] == ["correct", "blank", "blank", "correct"]
    assert "'Q9', 'avis', number 5" in problems
    assert "no column for Q2, Q3" in problems


@pytest.mark.parametrize("other", ["25;76;A;11", "25;;A;11", "ABS;;;"])
def test_two_different_rows_are_both_left_unmarked(exam, other):
    students, problems = exam.grade(exam.file(HEADER, ANNE_RIGHT, f"{ANNE};{other}"))
    assert students["Anne"]["mark"] is None
    assert "row 2" in problems
    assert "row 3" in problems


def test_the_same_row_twice_is_marked_once_and_an_empty_grid_is_passed_over(exam):
    write_grids(sample_record(), exam.folder)
    again = exam.file(HEADER, f"{ANNE};25,0;75;A;11", name="again.csv")
    students, problems = exam.grade(
        exam.folder / "answers.xlsx", exam.file(HEADER, ANNE_RIGHT), again
    )
    assert students["Anne"]["points"] == 4
    assert re.fullmatch(r".*in.csv: row 2, .*again.csv: row 2: .* marked once.", problems)
    assert "answers.xlsx" not in problems


def test_files_of_different_questions_add_up(exam):
    first = exam.file("code;Q1;Q2", f"{ANNE};25;75")
    students, problems = exam.grade(first, exam.file("code;Q3;Q4", f"{ANNE};A;11", name="b.csv"))
    assert (students["Anne"]["points"], problems) == (4, "")


def test_many_files_share_one_warning(exam):
    files = [exam.file("code,Q1,note", f"{ANNE},25,x", name=f"{n}.csv") for n in range(100)]
    students, problems = exam.grade(*files)
    assert students["Anne"]["points"] == 1
    assert len(problems.splitlines()) == 3
    assert "and 95 more" in problems


@pytest.mark.parametrize("row", ["25,0,75,A,11", "25,0,75,,"])
def test_an_unquoted_decimal_comma_is_not_marked_askew(exam, row):
    students, problems = exam.grade(exam.file("code,Q1,Q2,Q3,Q4", f"{ANNE},{row}"))
    assert students["Anne"]["mark"] is None
    assert "row 2: not marked" in problems


def test_a_spare_copy_brings_its_name(exam):
    students, _ = exam.grade(exam.file("code;nom;Q1", f"{SPARE};Dora Nouvelle;80"))
    assert (list(students)[-1], students["Dora"]["points"]) == ("Dora", 1)


def test_a_listed_student_may_sit_a_spare_copy(exam):
    table = exam.file("code;nom;Q1", f"{BORIS};Boris Témoin;ABS", f"{SPARE};TEMOIN Boris;80")
    students, _ = exam.grade(table)
    assert list(students) == ["Anne", "Boris", "Chloé", BORIS]  # his own copy is now the spare
    assert (students["Boris"]["code"], students["Boris"]["points"]) == (SPARE, 1)


def test_unnamed_copies_are_all_listed(tmp_path):
    exam = Exam(tmp_path, students=[Student()] * 4)
    assert list(exam.grade(exam.file(HEADER, ANNE_RIGHT))[0]) == [ANNE, BORIS, CHLOE, SPARE]


def test_cells_that_a_spreadsheet_changed(exam):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Notice"])
    sheet = workbook.create_sheet()
    sheet.append(HEADER.split(";"))
    sheet.append([ANNE, datetime.date(2026, 9, 2), "#DIV/0!", True, datetime.time(1, 20)])
    workbook.save(exam.folder / "in.xlsx")
    students, _ = exam.grade(exam.folder / "in.xlsx")
    assert verdicts(students["Anne"])[:4] == ["review", "review", "correct", "review"]


GOOGLE_QUIZ = [
    '"Horodateur","Score total","Code","Code [Score]","Code [Commentaires]",'
    '"Q1","Q1 [Score]","Q1 [Commentaires]","Q2","Q3","Q4"',
    f'"2026/09/25 3:49:23 PM UTC+2","1.00 / 1","{ANNE}","-- / 0","","25,0","1.00 / 1","",75,A,11',
]
GOOGLE_SHEET = [
    "Horodateur,Adresse e-mail,Q1,Q2,Q3,Q4",
    '25/09/2026 15:49:23,anne@example.org,"2,5 cm",75,A,11',
]
MICROSOFT = [
    "ID;Heure de début;Heure de fin;Adresse de messagerie;Nom;Total points;Quiz feedback;Nom1;"
    "Q1 ;Points - Q1;Feedback - Q1;Q2;Q3;Q4",
    "1;2026-09-25 15:49:23;2026-09-25 15:59:23;anonymous;;0;;Anne Exemple;25;0;;75;A;11",
    "7;2026-09-25 15:49:23;2026-09-25 15:59:23;boris@example.org;;0;;;1;0;;1;A;1",
]


@pytest.mark.parametrize("lines", [GOOGLE_QUIZ, GOOGLE_SHEET, MICROSOFT])
def test_forms(exam, lines):
    students, problems = exam.grade(exam.file(*lines))
    assert (students["Anne"]["points"], problems) == (4, "")


def test_a_form_sent_twice_needs_a_choice(exam):
    table = exam.file(*GOOGLE_SHEET, "03/09/2026 08:00:00,anne@example.org,25,,,")
    students, problems = exam.grade(table)
    assert students["Anne"]["mark"] is None
    assert "--attempt" in problems
    assert exam.grade(table, "--attempt", "first")[0]["Anne"]["points"] == 1


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["nom;classe", "Anne;TP A"], "no column is headed by a question's label"),
        (["Q1;Q2", "25;75"], "no column says whose"),
        (["code;Q1;Q1 bis", f"{ANNE};1;2"], "2 columns are headed Q1"),
        (["Identifier,Full name,Online text,Last modified (grade)", "P 1,Anne,Q1 25,-"], "--fill"),
        (["Student,ID,Section,DS (41)", "Anne,1,A,"], "--fill"),
        (["code;Q8", f"{ANNE};1"], "no column is for a question of this exam"),
    ],
)
def test_tables_that_cannot_be_marked(exam, lines, cause):
    assert cause in exam.refusal(exam.file(*lines))
    assert not (exam.folder / "marks.csv").exists()


def test_an_input_is_never_overwritten(exam):
    table = exam.file(HEADER, ANNE_RIGHT, name="marks.csv")
    before = table.read_bytes()
    assert "rename it" in exam.refusal(table)
    assert table.read_bytes() == before


def test_the_marks_are_not_taken_for_answers(exam):
    exam.grade(exam.file(HEADER, ANNE_RIGHT))
    assert "marks" in exam.refusal(exam.folder / "marks.csv", "--out", exam.folder / "other")


def test_the_summary_says_where_things_are(exam):
    result = run("grade", exam.folder, exam.file(HEADER, ANNE_RIGHT), "--out", exam.folder / "é è")
    assert all(text in result.stdout for text in ("Anne Exemple", "review.csv", "marks.csv"))
    assert (exam.folder / "é è" / "report.html").exists()


@pytest.mark.parametrize(
    ("points", "out_of", "rules", "mark"),
    [
        (2, 3, {}, 13.33),
        (107, 800, {}, 2.68),
        (0.1 + 0.2, 0.6, {"round_to": 0.5, "rounding": "up"}, 10),
        (7, 10, {"round_to": 0.1, "rounding": "down", "total": 1}, 0.7),
        (2, 3, {"round_to": 0.5, "rounding": "up"}, 13.5),
        (5, 16, {"round_to": 0.5}, 6.5),
        (3, 3, {"round_to": 3, "rounding": "down"}, 20),
        (2.9, 3, {"round_to": 3, "rounding": "up"}, 20),
        (0, 3, {"round_to": 1, "rounding": "up"}, 0),
    ],
)
def test_rounding_of_marks(points, out_of, rules, mark):
    assert mark_of(points, out_of, Rules(**rules)) == mark
