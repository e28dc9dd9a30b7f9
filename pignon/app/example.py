"""The example class, with which every step can be tried."""

from itertools import islice

from pignon.app.exams import start_draft
from pignon.app.tasks import Watching
from pignon.app.texts import language, say, t
from pignon.app.uploads import as_file
from pignon.app.workspace import Exam
from pignon.exams.exam_file import EXAM_FILE_NAME, load_exam_file
from pignon.jobs import Watch
from pignon.jobs.scanning import Scanned, scan_exam
from pignon_grader.record import Student
from pignon_grader.resources import Lang, data_folder
from pignon_grader.tables.roster import read_roster

SEED = "demo"  # the example's answers fit the values that it draws
_PILE_PAGES = 6
_EXAM = data_folder("examples") / "kinematics.toml"
_CLASS = data_folder("examples") / "class.csv"


def answers_by_name(lang: Lang) -> bytes:
    """Return the example's answers less their first column: codes change with the exam's title."""
    lines = (data_folder("examples") / "class-answers.csv").read_text("utf-8-sig").splitlines()
    text = "\n".join(line.partition(";")[2] for line in lines)
    return (text if lang == "fr" else text.replace(",", ".")).encode("utf-8-sig")


def scan_simulated_pile(exam: Exam, watching: Watching) -> Scanned:
    """Fill in the first answer sheets with drawn digits, and scan them."""
    from pignon.handwriting.pile import filled_pages, save_pdf

    advance, pages = Watch(**watching).task(say("answers.writing_pile")), []
    for page in islice(filled_pages(exam.folder), _PILE_PAGES):
        pages.append(page)
        advance(len(pages), _PILE_PAGES)
    with as_file("simulated-pile.pdf", b"") as path:
        save_pdf(pages, path)
        return scan_exam(exam.folder, [path], **watching)


def start_example() -> Exam:
    file = load_exam_file(_EXAM)
    file.lang, file.answer_sheets, file.school = language(), True, ""
    for field in ("title", "group", "instructions"):
        setattr(file, field, t(f"home.example_{field}"))
    return start_draft(file, read_roster(_CLASS)[0])


def is_example(exam: Exam, students: list[Student]) -> bool:
    """Tell whether the exercises and the class are still those that the example's answers fit."""
    path, listed = exam.folder / EXAM_FILE_NAME, read_roster(_CLASS)[0]
    if students[: len(listed)] != listed or not path.exists():
        return False
    return load_exam_file(path).exercises == load_exam_file(_EXAM).exercises
