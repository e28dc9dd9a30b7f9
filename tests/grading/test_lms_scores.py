"""What an LMS itself holds for an attempt: its score, its maximum and its state.

`moodle-homework` holds real downloads of Moodle 4.5, with invented names. Its questions are worth
14 points. Léa lost one; Noé has them all, but an older tab of his left his score at 2 out of 14.
"""

import csv
import shutil
import zipfile

import pypdfium2
import pytest
from msgspec.structs import replace

import pignon
from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.support import DATA, run, run_json

QUIZ = "Nom de famille,Prénom,Adresse de courriel,Statut,Commencé,Note/{},Question 1,Réponse 1\n"


@pytest.fixture
def homework(tmp_path):
    return shutil.copytree(DATA / "moodle-homework", tmp_path / "homework")


def report_of(homework, old="", new=""):
    path = homework / "scorm_interactions.txt"
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    return path


def imported(folder):
    with (folder / "moodle-gradebook.csv").open(encoding="utf-8-sig", newline="") as stream:
        header, *rows = csv.reader(stream)
    return header[1:], {row[0].partition("@")[0]: row[1:] for row in rows}


def waiting(graded):
    return [(matter.kind, matter.codes) for matter in graded.to_settle]


@pytest.mark.parametrize("name", ["scorm_interactions.txt", "scorm_interactions_equals_answer.ods"])
def test_homework_goes_back_as_the_percentage_that_moodle_has(homework, name):
    graded = pignon.grade_exam(homework, homework / name)
    header, rows = imported(homework)
    assert header == ["Note sur 100", "Feedback"] and graded.students[0].mark == 18.57
    assert [rows[who][0] for who in ("lea", "hugo", "ines")] == ["92.86", "0", "100"]
    assert rows["ines"][1].startswith("Cette note remplace") and "Q" not in rows["ines"][1]
    assert any("out of 100 and not 20" in note and "weight" in note for note in graded.notes)


@pytest.mark.parametrize(("way", "mark", "grade"), [("lms", 2.86, "14.29"), ("keep", 20, "100")])
def test_a_score_that_is_not_ours_waits_for_the_teacher(homework, way, mark, grade):
    results = run_json("grade", homework, report_of(homework))
    [matter], noe = results["to_settle"], results["students"][3]
    assert (matter["kind"], matter["codes"], noe["provisional"]) == ("lms-score", ["X7ARWN"], True)
    assert "14.29 out of 100" in matter["text"] and "100 out of 100" in matter["text"]
    assert imported(homework)[1]["noe"][1].startswith("Note provisoire")
    assert any("still wait" in note and "Noé Le Goff" in note for note in results["notes"])

    results = run_json("grade", homework, "--settle", f"{matter['id']}={way}")
    noe, row = results["students"][3], imported(homework)[1]["noe"]
    assert (results["to_settle"], noe["mark"], noe["provisional"]) == ([], mark, False)
    assert row[0] == grade and "provisoire" not in row[1] and ("a fixé" in row[1]) == (way == "lms")
    later = pignon.grade_exam(homework, report_of(homework, '03:53"\t14.29', '03:53"\t50'))
    assert waiting(later) == [("lms-score", ["X7ARWN"])] and later.students[3].mark == 20


@pytest.mark.parametrize(("score", "count"), [("92,85", 1), ("92.87", 2), ("92.84", 2)])
def test_only_rounding_is_allowed_for(homework, score, count):
    report = report_of(homework, "92.86\t92.86", f"{score}\t{score}")
    assert len(pignon.grade_exam(homework, report).to_settle) == count


def test_changes_before_or_after_the_export_explain_a_difference(homework):
    noe = [("lms-score", ["X7ARWN"])]
    assert waiting(pignon.grade_exam(homework, report_of(homework), points={"Q2": 7})) == noe
    # Exported now, the package marks out of 20: Léa has 19, and Tom 8.
    report_of(homework, "92.86\t92.86", "95\t95")
    report = report_of(homework, '03:54"\t14.29', '03:54"\t40')
    assert waiting(pignon.grade_exam(homework, report, void="Q3")) == noe


def test_a_score_with_no_answers_is_no_absence(homework):
    graded = pignon.grade_exam(homework, report_of(homework, "\tY4ACT7", "\t"))
    ines, [matter] = graded.students[2], [m for m in graded.to_settle if m.codes == ["Y4ACT7"]]
    assert (ines.mark, ines.provisional) == (None, True)
    graded = pignon.grade_exam(homework, settle={matter.id: "lms"}, fill=homework / "worksheet.csv")
    assert graded.students[2].mark == 20


def test_a_worksheet_also_gives_each_student_their_copy(homework):
    report = report_of(homework, "Hugo D'Arcy\"\thugo", 'Hugues Autre"\thugues')
    result = run("grade", homework, report, "--fill", homework / "worksheet.csv")
    assert "worksheet-copies.zip" in result.stdout
    names = {}
    with zipfile.ZipFile(homework / "worksheet-copies.zip") as archive:
        for member in archive.namelist():
            _, participant, plugin, area = member.split("_")  # as Moodle takes a name apart
            assert (plugin, area) == ("assignsubmission", "file/copie.pdf")
            page = pypdfium2.PdfDocument(archive.read(member))[0]
            names[participant] = page.get_textpage().get_text_bounded()
    owners = {"5": "Léa", "2": "Inès", "6": "Noé", "3": "Zoé", "1": "Tom"}
    assert names.keys() == owners.keys() and all(owners[at] in names[at] for at in owners)


@pytest.fixture
def quiz(tmp_path):
    """Marks a report of the tie rod, whose keys are 10 MPa, for 1.5 points, and Oui, for 0.5."""
    save_record(tie_rod(), tmp_path)

    def marked(*attempts, out_of="20,00", name="report.csv"):
        rows = [
            f'Sample,{code},{code}@example.org,{status},18 décembre 2026 21:07,"{grade}",'
            f'Réf. PGN-K7M4XA-1-001,"{typed and "partie 1 : {}; partie 2 : {}".format(*typed)}"\n'
            for code, status, grade, typed in attempts
        ]
        header = QUIZ.replace("Note/{}", f'"Note/{out_of}"')
        (tmp_path / name).write_text(header + "".join(rows), encoding="utf-8")
        return pignon.grade_exam(tmp_path, tmp_path / name, add=True)

    return marked


@pytest.mark.parametrize(
    ("grade", "typed", "is_doubted"),
    [
        ("5,00", ("10,0", "Oui"), False),  # an English interface refuses the comma
        ("20,00", ("10 kPa", "Oui"), False),  # Moodle looks at no unit
        ("5,00", ("7", "Oui"), False),
        ("5,20", ("7", "Oui"), True),
        ("20,00", ("10", "Non"), True),
    ],
)
def test_a_quiz_is_doubted_only_when_it_gives_more_than_it_can(quiz, grade, typed, is_doubted):
    assert bool(quiz(("A3AAAA", "Terminée", grade, typed)).to_settle) == is_doubted


def test_the_scores_taken_from_two_quizzes_add_up(tmp_path):
    record = tie_rod()
    [first] = record.exercises
    numbered = enumerate(first.questions, len(first.questions) + 1)
    later = [replace(each, label=f"Q{n}") for n, each in numbered]
    record.exercises = [first, replace(first, questions=later)]
    record.copies = [replace(copy, variants=copy.variants * 2) for copy in record.copies]
    save_record(record, tmp_path)
    reports = [tmp_path / "first.csv", tmp_path / "second.csv"]
    for number, (path, grade) in enumerate(zip(reports, (20, 10), strict=True), 1):
        row = f"Sample,Ada,ada@example.org,Terminée,1{number} décembre 2026 21:07,{grade},"
        row += f"Réf. PGN-K7M4XA-{number}-001,partie 1 : 7; partie 2 : Non\n"
        path.write_text(QUIZ.format(20) + row, encoding="utf-8")
    ways = {matter.id: "lms" for matter in pignon.grade_exam(tmp_path, reports).to_settle}
    marks = [student.mark for student in pignon.grade_exam(tmp_path, settle=ways).students]
    assert len(ways) == 2 and [mark for mark in marks if mark is not None] == [15]


def test_marks_go_back_out_of_each_quizs_own_maximum(quiz, tmp_path):
    quiz(("A3AAAA", "Terminée", "7,50", ("10", "Non")), out_of="10,00")
    header, rows = imported(tmp_path)
    assert (header[0], rows["A3AAAA"][0]) == ("Note sur 10", "7.5")
    quiz(("C3CCCC", "Terminée", "10", ("7", "Oui")), out_of="40", name="other group.csv")
    header, rows = imported(tmp_path)
    assert (header[::2], rows["C3CCCC"][::2]) == (["Note sur 10", "Note sur 40"], ["2.5", "10"])


def test_each_state_has_its_advice_until_a_later_download_ends_it(quiz):
    states = {"A3AAAA": "Not started", "C3CCCC": "Submitted", "F3FFFF": "En cours"}
    graded = quiz(
        *((code, status, "-", "") for code, status in states.items()),
        ("Z", "Terminée", "20,00", ("10", "Oui")),
    )
    told = [*graded.notes, *graded.problems]
    assert [student.mark for student in graded.students] == [None, None, None, 20]
    for code, advice in zip(states, ("nothing to submit", "Wait a few", "submit or"), strict=True):
        assert [advice in text for text in told if f"{code} Sample" in text or code in text] == [
            True
        ]
    finished = ((code, "Terminée", "20,00", ("10", "Oui")) for code in states)
    graded = quiz(*finished, name="later.csv")
    assert not any(code in text for code in states for text in graded.problems)
    assert not any("nothing to submit" in text for text in graded.notes)


def test_the_logs_of_visits_are_read(tmp_path):
    made = shutil.copytree(DATA / "format-1/made", tmp_path / "made")
    graded = pignon.grade_exam(made, DATA / "page-2/interactions.txt")
    [anne] = (student for student in graded.students if student.status == "graded")
    assert (anne.answers["Q1"].typed, anne.answers["Q1"].verdict) == ("0,314", "correct")
    assert not any("cannot be read" in problem for problem in graded.problems)
    used = "Q2 (law), Q3 (4 tries, law, substitution, solution)."
    assert f"hints and tries of Anne Exemple: {used}" in graded.notes
