"""One run of grading: the record and the files in, the results and the review file out."""

from collections.abc import Sequence
from pathlib import Path

from pignon_grader.grading.class_marking import ClassMarker
from pignon_grader.grading.decisions import Review
from pignon_grader.grading.papers import Attempt
from pignon_grader.grading.review_file import REVIEW_NAME, is_review, saved_reviews, write_review
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.submissions.recognition import SubmissionReader
from pignon_grader.submissions.submission import Submission
from pignon_grader.tables.reader import read_tables
from pignon_grader.wording.errors import InputError
from pignon_grader.wording.problems import Problems


def grade_files(
    record: Record,
    folder: Path,
    files: Sequence[Path],
    problems: Problems,
    attempt: Attempt | None = None,
) -> list[StudentResult]:
    """Mark `files` against the record, with the decisions of `folder`'s review file.

    The review file is brought up to date last, so bad input leaves it as it was.
    """
    reader = SubmissionReader(record, problems)
    reviews = {path.resolve(): path for path in saved_reviews(folder)}
    rows: list[Submission] = []
    answer_files = 0
    for resolved, path in {path.resolve(): path for path in files}.items():
        if resolved in reviews:
            continue
        tables = read_tables(path)
        if any(map(is_review, tables)):
            reviews[resolved] = path
        else:
            rows += reader.read(tables)
            answer_files += 1
    if not answer_files:
        mend = "Give the files of answers; the folder's review file is read by itself."
        raise InputError("this is a review file, and holds no answers", mend, file=files[0])
    review = Review(reviews.values(), problems)
    students = ClassMarker(record, problems).mark(rows, review, attempt)
    try:
        write_review(review.entries, folder, record.lang)
    except InputError as error:
        problems.add("review_unwritten", file=str(folder / REVIEW_NAME), error=str(error))
    return students
