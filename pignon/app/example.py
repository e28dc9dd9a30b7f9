"""The example class, with which every step can be tried."""

from pignon.app.drafts import start_draft
from pignon.app.texts import t
from pignon.app.workspace import Exam
from pignon.exams.exam_file import EXAM_FILE_NAME, ExamFile, load_exam_file
from pignon_grader.record import Student
from pignon_grader.resources import data_folder
from pignon_grader.tables.roster import read_roster

SEED = "demo"  # the example's answers fit the values that it draws


def answers_by_name() -> bytes:
    """The example's answers without their first column: codes change with the exam's title."""
    lines = (data_folder("examples") / "class-answers.csv").read_text("utf-8-sig").splitlines()
    return "\n".join(line.partition(";")[2] for line in lines).encode("utf-8-sig")


def _file() -> ExamFile:
    return load_exam_file(data_folder("examples") / "kinematics.toml")


def _students() -> list[Student]:
    return read_roster(data_folder("examples") / "class.csv")[0]


def start_example() -> Exam:
    file = _file()
    file.group, file.answer_sheets = t("home.example_group"), True
    return start_draft(file, _students())


def is_example(exam: Exam, students: list[Student]) -> bool:
    """Whether the exercises and the class are still those that the example's answers fit."""
    path, listed = exam.folder / EXAM_FILE_NAME, _students()
    if students[: len(listed)] != listed or not path.exists():
        return False
    return load_exam_file(path).exercises == _file().exercises
