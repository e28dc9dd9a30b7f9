"""The example class, with which every step can be tried."""

from collections import Counter
from collections.abc import Collection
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
_PILE_COPIES = 6
_EXAM = data_folder("examples") / "kinematics.toml"
_CLASS = data_folder("examples") / "class.csv"


def answers_by_name(lang: Lang, scanned: Collection[str] = ()) -> bytes:
    """Return the example's answers less their first column: codes change with the exam's title.

    The students with these names keep their scanned copies.
    """
    lines = (data_folder("examples") / "class-answers.csv").read_text("utf-8-sig").splitlines()
    rows = (line.partition(";")[2] for line in lines)
    text = "\n".join(row for row in rows if row.partition(";")[0] not in scanned)
    return (text if lang == "fr" else text.replace(",", ".")).encode("utf-8-sig")


def scan_simulated_pile(exam: Exam, watching: Watching) -> Scanned:
    """Fill in the first answer sheets with drawn digits, and scan them."""
    from pignon.handwriting.pile import answer_spaces, filled_pages, save_pdf

    sides = Counter(code for code, _, _ in answer_spaces(exam.folder))
    count = sum(islice(sides.values(), _PILE_COPIES))
    advance, pages = Watch(**watching).task(say("answers.writing_pile")), []
    for page in islice(filled_pages(exam.folder), count):
        pages.append(page)
        advance(len(pages), count)
    with as_file("simulated-pile.pdf", b"") as path:
        save_pdf(pages, path)
        return scan_exam(exam.folder, [path], **watching)


def start_example() -> Exam:
    file = load_exam_file(_EXAM)
    file.lang, file.school = language(), ""
    file.answer_sheets = file.compact = True
    for field in ("title", "group", "instructions"):
        setattr(file, field, t(f"home.example_{field}"))
    return start_draft(file, read_roster(_CLASS)[0])


def is_example(exam: Exam, students: list[Student]) -> bool:
    """Tell whether the exercises and the class are still those that the example's answers fit."""
    path, listed = exam.folder / EXAM_FILE_NAME, read_roster(_CLASS)[0]
    if students[: len(listed)] != listed or not path.exists():
        return False
    return load_exam_file(path).exercises == load_exam_file(_EXAM).exercises
