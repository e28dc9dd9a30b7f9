import pytest

from pignon_grader.record import Student
from pignon_grader.submissions.submission import read_time
from tests.grading.exam import ANNE, EXAM_ID, HEADER, RIGHT, Exam, as_csv, verdicts
from tests.support import run_json

FRENCH = "Nom de famille,Prénom,Adresse de courriel,Statut,Commencé,Terminé,Durée,Note/20"
OLD_FRENCH = "Nom,Prénom,Adresse de courriel,État,Commencé le,Terminé,Temps utilisé,Note/20"
ENGLISH = "Last name,First name,Email address,Status,Started,Completed,Duration,Grade/20.00"
OLD_ENGLISH = "Surname,First name,Email address,State,Started on,Completed,Time taken,Grade/20.00"
ANNE_ONLINE = ("Exemple", "Anne", "anne@example.org")
DORA_ONLINE = ("Nouvelle", "Dora", "dora@example.org")


def cloze(exercise, variant, *parts, label="partie {}\xa0: ", exam=EXAM_ID):
    response = "; ".join(label.format(n) + part for n, part in enumerate(parts, 1)).strip()
    return [f"ROUE   _____   Réf. PGN-{exam}-{exercise}-{variant:03}", response or "-"]


WHEEL, BAR = cloze(1, 3, "6 cm", "180", "Vrai"), cloze(2, 2, "21")


def attempt(*questions, who=ANNE_ONLINE, status="Terminée", began="18 décembre 2026  21:07"):
    return [*who, status, began, "-", "-", "-", *(cell for pair in questions for cell in pair)]


def report(exam, *rows, header=FRENCH, name="report.csv"):
    word = "Réponse" if "Prénom" in header else "Response"
    slots = range(1, (len(rows[0]) - 8) // 2 + 1)
    titles = header.split(",") + [f"{title} {n}" for n in slots for title in ("Question", word)]
    return exam.file("\ufeff" + as_csv([titles, *rows]), name=name)


@pytest.mark.parametrize(
    ("header", "status"),
    [
        (FRENCH, "Terminée"),
        (OLD_FRENCH, "Terminé"),
        (ENGLISH, "Finished"),
        (OLD_ENGLISH, "Finished"),
    ],
)
def test_the_drawn_variants_are_marked(exam, header, status):
    english = cloze(1, 1, "30", "90", "", label="part {}: ")
    rows = attempt(BAR, WHEEL, status=status), attempt(english, BAR, who=DORA_ONLINE, status=status)
    students, problems = exam.grade(report(exam, *rows, header=header))
    assert list(students) == ["Anne", "Boris", "Chloé", "Dora"]
    anne = students["Anne"]
    assert (anne["code"], anne["variants"], anne["mark"]) == (ANNE, [2, 1], 20)
    assert verdicts(students["Dora"])[:4] == ["wrong", "carried", "blank", "correct"]
    assert "row 3: Dora Nouvelle matches no copy" in problems


def test_typed_separators_and_guarded_cells(exam):
    row = attempt(cloze(1, 3, '60; "environ"', "-180", "Vrai"), BAR)
    answers = exam.grade(report(exam, row))[0]["Anne"]["answers"]
    assert [answers[label]["typed"] for label in ("Q1", "Q2")] == ['60; "environ"', "-180"]


@pytest.mark.parametrize(("choice", "points"), [(None, 4), ("best", 4), ("first", 2), ("last", 1)])
def test_attempts_go_by_their_time(exam, choice, points):
    table = report(
        exam,
        attempt(cloze(1, 1, "", "", ""), BAR, began="2 janvier 2027  08:00"),
        attempt(WHEEL, BAR),
        attempt(cloze(1, 2, "40", "", ""), BAR, began="18 décembre 2026  09:07"),
    )
    students, _ = exam.grade(table, *(["--attempt", choice] if choice else []))
    assert students["Anne"]["points"] == points


@pytest.mark.parametrize("status", ["En cours", "In progress", "En retard", "Jamais envoyée"])
def test_an_unfinished_attempt_is_listed_not_zero(exam, status):
    never = attempt(["-", "-"], ["-", "-"], who=DORA_ONLINE, status="-", began="-")
    table = report(exam, attempt(cloze(1, 1), cloze(2, 1), status=status), never)
    students, problems = exam.grade(table)
    assert (students["Anne"]["mark"], students["Dora"]["mark"]) == (None, None)
    assert "row 2: the attempt of Anne Exemple" in problems
    assert "row 3: the attempt" not in problems


def test_an_open_question_counts_once_the_teacher_marks_it(exam):
    table = report(exam, attempt(WHEEL, BAR), attempt(WHEEL, BAR, who=DORA_ONLINE))
    students, problems = exam.grade(table)
    assert (students["Dora"]["mark"], students["Dora"]["max_points"]) == (20, 4)
    assert (problems.count("\n"), "open question (Q5)" in exam.notes) == (0, True)
    assert students["Dora"]["answers"]["Q5"]["verdict"] == "blank"
    exam.decide("dora@example.org", "Q5", "0,5")
    students, problems = exam.grade(table)
    assert (students["Dora"]["mark"], students["Anne"]["mark"]) == (18, 16)
    assert "open question" not in exam.notes


def test_an_exercise_left_out_of_the_quiz_costs_nothing(exam):
    students, problems = exam.grade(report(exam, attempt(WHEEL, ["Poids ?", "12 N"])))
    assert (students["Anne"]["mark"], students["Anne"]["variants"]) == (20, [2, None])
    assert "did not ask Q4, Q5" in exam.notes
    assert "question 2 of the quiz is not from this exam" in problems


def test_two_quizzes_add_up_and_a_missed_one_counts(exam):
    first = report(exam, attempt(WHEEL), attempt(WHEEL, who=DORA_ONLINE))
    students, problems = exam.grade(first, report(exam, attempt(BAR), name="second.csv"))
    assert (students["Anne"]["mark"], students["Dora"]["mark"]) == (20, 15)
    assert "Dora Nouvelle: no finished attempt" in problems


def test_paper_and_online_answers_of_one_student_conflict(exam):
    paper = exam.file(HEADER, f"{ANNE};{RIGHT[ANNE]}")
    students, problems = exam.grade(paper, report(exam, attempt(WHEEL, BAR)))
    assert students["Anne"]["mark"] is None
    assert "differ" in problems


def test_a_namesake_does_not_take_a_copy(exam):
    namesake = attempt(WHEEL, BAR, who=("D'Essai", "Chloé", "c1@example.org"))
    other = attempt(WHEEL, BAR, who=("D'Essai", "Chloé", "c2@example.org"))
    students = run_json("grade", exam.folder, report(exam, namesake, other))["students"]
    assert [(each["email"], each["mark"]) for each in students[2:]] == [
        ("", None),
        ("c1@example.org", 20),
        ("c2@example.org", 20),
    ]


def test_copies_made_only_as_variants_are_not_listed(tmp_path):
    exam = Exam(tmp_path, students=[Student()] * 4)
    assert list(exam.grade(report(exam, attempt(WHEEL, BAR)))[0]) == ["Anne"]


@pytest.mark.parametrize(
    "wheel",
    [
        [WHEEL[0].replace("ROUE", "_____"), cloze(1, 3, "60", "180")[1]],
        cloze(1, 99, "60", "180", "A"),
        ["", WHEEL[1]],
    ],
)
def test_a_question_that_is_not_as_exported_is_not_marked(exam, wheel):
    students, problems = exam.grade(report(exam, attempt(wheel, BAR)))
    assert students["Anne"]["mark"] is None
    assert "row 2: Anne Exemple is not marked" in problems


def test_reports_that_are_refused(exam):
    foreign = report(exam, attempt(cloze(1, 1, "1", exam="H3A4XA")))
    assert "another exam" in exam.refusal(foreign)
    row = ",".join(attempt(["partie 1 : 25"]))
    assert "tick 'question text'" in exam.refusal(exam.file(f"{FRENCH},Réponse 1", row))
    assert "Grades report" in exam.refusal(exam.file(f"{FRENCH},Q. 1 /5", row))


def canvas(exam, items, *rows):
    titles = [
        cell
        for n, (exercise, variant, label) in enumerate(items, 501)
        for cell in (f"{n}: Longueur ?\nRéf. PGN-{EXAM_ID}-{exercise}-{variant:03} {label}", "1.0")
    ]
    header = ["name", "id", "sis_id", "section", "submitted", "attempt", *titles, "score"]
    return exam.file(as_csv([header, *([*row.split(","), "0"] for row in rows)]))


def test_canvas_student_analysis(exam):
    table = canvas(
        exam,
        [(1, 2, "Q1"), (1, 2, "Q2"), (1, 2, "Q3"), (2, 2, "Q4")],
        "Anne Exemple,101,007,A,2026-09-25 08:30:00 UTC,2,40.0,1,,0,Vrai,1,21,1",
        "Dora Nouvelle,7,,A,2026-09-25 08:29:00 UTC,1,50,0,150,0,Faux,0,,0",
        "Anne Exemple,101,007,A,2026-09-25 08:10:00 UTC,1,40,1,,0,,0,,0",
    )
    students, _ = exam.grade(table, "--attempt", "last")
    assert students["Anne"]["mark"] == 15
    assert verdicts(students["Dora"])[:4] == ["wrong", "carried", "wrong", "blank"]
    assert exam.grade(table, "--attempt", "first")[0]["Anne"]["mark"] == 5


def test_canvas_variants_are_told_by_the_filled_columns(exam):
    table = canvas(
        exam,
        [(1, 1, "Q1"), (1, 1, "Q2"), (1, 2, "Q1"), (1, 2, "Q2")],
        "Anne Exemple,101,007,A,,1,,,,,40,1,120,1",
        "Boris Témoin,102,,A,,1,25,1,,,,,120,1",
    )
    students, problems = exam.grade(table)
    assert (students["Anne"]["mark"], students["Boris"]["mark"]) == (20, None)
    assert "several variants" in problems


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mardi 3 février 2026, 21:07", "2026-02-03 21:07:00"),
        ("3 août 2026  09:07", "2026-08-03 09:07:00"),
        ("July 3 2026 12:07 AM", "2026-07-03 00:07:00"),
        ("2026/09/25 3:49:23 PM UTC+2", "2026-09-25 15:49:23"),
        ("3/4/2026 15:49", "None"),
        ("31 juin 2026 10:00", "None"),
    ],
)
def test_times(text, expected):
    assert str(read_time(text, day_first=False)) == expected
