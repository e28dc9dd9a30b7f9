import csv
import io
from datetime import UTC, datetime, timedelta

import pytest

from pignon_grader.gradebooks import comment_lines, fill_gradebook, has_teachers_words
from pignon_grader.marking.results import Results
from pignon_grader.wording.messages import InputError
from pignon_grader.wording.problems import Problems
from tests.exports.exams import tie_rod
from tests.reports.sample_results import student

FRENCH = (
    '\ufeffIdentifiant,"Nom complet","Adresse de courriel",Statut,Note,"Note maximale",'
    '"La note peut être modifiée","Texte en ligne","Dernière modification (note)",'
    '"Feedback par commentaires"\n'
    'Participant4,"Bob Témoin",bob@example.org,Remis,"9,00","100,00",Oui,"a ""b""\nc",-,\n'
    'Participant1,"Zoé Exemple",zoe@example.org,"Remis",,"100,00",Oui,=1,-,\n'
)
ENGLISH = (
    'Identifier,"Full name","Email address",Grade,"Maximum grade","Grade can be changed",'
    '"Last modified (grade)"\r\n'
    '"Participant 9","Zoé Exemple",zoe@example.org,,20.00,Yes,"Friday, 18 December 2026, 9:07 PM"'
)
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,TP 1 (41),DM (2) (42),Final Score\n"
    ",,,,,Manual Posting,,\n"
    "    Points Possible,,,,,10.00,40.00,(read only)\n"
    '"Exemple, Zoé",101,00123,zexemple,A,3.00,,30.00\n'
    '"Témoin, Bob",102,00124,btemoin,A,7.00,12.00,70.00\n'
    '"Student, Test",103,,a1b2,A,,,\n'
)


@pytest.fixture
def fill(tmp_path):
    def fill(text, *others, encoding="utf-8", column=None):
        path = tmp_path / "download.csv"
        path.write_bytes(text.encode(encoding))
        zoe = student("EXEMPLE Zoé", (1.5, 1, 0), email="ZOE@example.org")
        results = Results(students=[zoe, student("Bob Témoin"), *others], problems=[])
        filled = fill_gradebook(path, tie_rod(), results, tmp_path, problems := Problems(), column)
        assert path.read_bytes() == text.encode(encoding)
        fill.notes = problems.notes.messages()
        return *(file.read_bytes().decode("utf-8") for file in filled), problems.messages()

    return fill


def only_column(gradebook, column, delimiter=","):
    """The five columns that say who, and that one."""
    stream = io.StringIO()
    rows = csv.reader(io.StringIO(gradebook), delimiter=delimiter)
    kept = ([*row[:5], row[column]] for row in rows)
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(kept)
    return stream.getvalue()


def last_row(text):
    return list(csv.reader(io.StringIO(text)))[-1]


def test_a_worksheet_gets_scaled_grades_and_comments_and_nothing_else(fill):
    filled, problems = fill(FRENCH)
    assert filled.startswith(FRENCH.replace(',,"100,00"', ',62.5,"100,00"').rstrip("\n"))
    assert "1/2 – Rayon &lt;b&gt; diamètre. <br>Q3" in last_row(filled)[-1]
    assert problems == []


def test_an_english_worksheet_keeps_its_date(fill):
    assert fill(ENGLISH)[0] == ENGLISH.replace(",,20.00", ",12.5,20.00")


def test_a_second_french_upload_is_dated_so_that_moodle_takes_it_in_any_time_zone(fill):
    earlier = "Q1 : 0/1 – Faux.Total : 0/20"
    once, _ = fill(FRENCH.replace("=1,-,", f'=1,"vendredi 18 décembre 2026, 21:09",{earlier}'))
    *_, date, comment = last_row(once)
    ahead = datetime.strptime(date, "%Y-%m-%d %H:%M %z") - datetime.now(UTC)
    assert timedelta(seconds=-30) < ahead <= timedelta(minutes=1)
    assert "Faux." not in comment
    assert last_row(fill(once)[0])[-1] == comment


def test_the_teachers_own_comment_is_never_sent_back_flattened(fill):
    commented = FRENCH.replace('c",-,', 'c",-,"Bon travail.   Voir le cours : x2."')
    grades, comments, problems = fill(commented)
    assert "Feedback" not in grades and "Bon travail" not in grades + comments
    assert [row[4] for row in csv.reader(io.StringIO(grades))] == ["Note", "9,00", "62.5"]
    header, zoe = csv.reader(io.StringIO(comments))
    assert (header[-1], zoe[1], zoe[-1][:2]) == ("Feedback par commentaires", "Zoé Exemple", "Q1")
    assert problems == [] and "own comments to Bob Témoin" in fill.notes[0]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_a_worksheet_saved_by_a_spreadsheet_goes_back_in_utf_8(fill, encoding):
    saved = ENGLISH.replace(",", ";")
    assert fill(saved, encoding=encoding)[0] == "\ufeff" + saved.replace(";;20", ";12.5;20")


def test_locked_unknown_and_missing_students_are_listed(fill):
    worksheet = FRENCH.replace("Oui,=1", "Non,=1") + 'Participant2,"Cléo Essai",,,,20,Oui,,-,\n'
    filled, problems = fill(worksheet, student("Dan Ailleurs", (0, 0, 0.5)))
    assert filled == worksheet
    assert "Zoé Exemple: the grade is locked" in problems[0]
    assert "Dan Ailleurs; enter the mark (2.5)" in problems[1]
    assert len(problems) == 2 and "row 4: Cléo Essai matches no student" in fill.notes[0]


def test_namesakes_are_never_guessed(fill):
    filled, problems = fill(CANVAS, student("Zoé Exemple", (0, 0, 0)), column="42")
    assert filled == only_column(CANVAS, 6)
    assert "cannot be told from another" in problems[0]


@pytest.mark.parametrize("column", ["42", "dm (2)", "DM (2) (42)"])
def test_one_canvas_assignment_is_filled_in(fill, column):
    assert fill(CANVAS, column=column) == (only_column(CANVAS.replace("3.00,,", "3.00,25,"), 6), [])


def test_canvas_with_decimal_commas(fill):
    gradebook = CANVAS.replace(",", ";").replace(".", ",")
    assert fill(gradebook, column="TP 1")[0] == only_column(
        gradebook.replace("A;3,00", "A;6,25"), 5, ";"
    )


def test_an_excused_student_stays_excused(fill):
    gradebook = CANVAS.replace("3.00", "EX").replace("DM (2) (42)", "Current Score")
    filled, [problem] = fill(gradebook)
    assert filled == only_column(gradebook, 5)
    assert "excused in Canvas, so the mark (12.5) is not entered" in problem


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (CANVAS, None, "several assignments. Give --column .* 'TP 1 .41.'"),
        (CANVAS, "DS", "no assignment is called 'DS'"),
        (CANVAS.replace("40.00", "0.00"), "42", "no points"),
        (ENGLISH.replace("Maximum grade", "Scale"), None, "grade type to Point"),
        ("Identifier,Grade,Maximum grade,Last modified (grade)\nP 1,,20,-", None, "anonymous"),
        ("Nom,Note\nZoé,", None, "neither a Moodle"),
    ],
)
def test_what_cannot_be_filled_in_is_refused(fill, text, column, message):
    with pytest.raises(InputError, match=f"download.csv: .*{message}"):
        fill(text, column=column)


def test_a_comment_lists_only_what_needs_a_remark_and_is_known_again():
    record, zoe = tie_rod(), student("Zoé", (1.5, 2, 0.5), provisional=True)
    for answer in zoe.answers.values():
        answer.feedback = ""
    provisional, replaces, right, total = comment_lines(record, zoe, replaces=True)
    assert "provisoire" in provisional and "remplace celle que Moodle" in replaces
    assert (right, total) == ("Toutes vos réponses sont justes.", "Total\xa0: 20/20")
    zoe.answers["Q2"].feedback = "Beau schéma."
    assert comment_lines(record, zoe) == [provisional, "Q2\xa0: 2/2 – Beau schéma.", total]
    for lines in (
        [provisional, replaces, right, total],
        [right, total],
        comment_lines(record, zoe),
    ):
        assert not has_teachers_words(" ".join(lines))
        assert has_teachers_words(" ".join(["Venez me voir.", *lines]))
    assert has_teachers_words("Total : 12/20")


def test_a_file_with_no_comments_comes_with_one_of_the_settled_marks(fill):
    gradebook = CANVAS.replace("Student, Test", "Ailleurs, Dan")
    dan = student("Dan Ailleurs", (0, 0, 0.5), provisional=True)
    everyone, settled, problems = fill(gradebook, dan, column="42")
    assert last_row(everyone)[::5] == ["Ailleurs, Dan", "5"] and problems == []
    assert everyone.startswith(settled) and "Dan" not in settled and ",25" in settled
    assert "still wait for your decision: Dan Ailleurs." in fill.notes[0]
