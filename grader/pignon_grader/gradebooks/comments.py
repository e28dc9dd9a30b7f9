"""What a gradebook is told of a student: a grade, and a comment on each answer."""

import html
import re
from functools import lru_cache

from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Record
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

words = Topic("lms")

_SCORE = r"\s?: [\d.,]+/\d+(?:[.,]\d+)?"
_EARLIER_COMMENT = re.compile(rf"Q\d+{_SCORE}.*Total{_SCORE}", re.DOTALL)


def grade_text(mark: float, total: float, maximum: float) -> str:
    """Return the mark out of `maximum`, with a decimal point; Moodle refuses one out of range.

    >>> grade_text(13.5, 20, 100), grade_text(20, 20, 7.125)
    ('67.5', '7.125')
    """
    scaled = mark if maximum == total else round(mark * maximum / total, 4)
    return f"{min(max(scaled, 0.0), maximum):.12g}"


def comment_lines(record: Record, student: StudentResult) -> list[str]:
    """Return a student's feedback in HTML, with no key and nothing that they typed."""
    lines = [
        _line(label, answer.points, answer.max_points, answer.feedback, record.lang)
        for label, answer in student.answers.items()
        if answer.max_points
    ]
    return [*lines, _line("Total", student.mark or 0.0, record.rules.total, "", record.lang)]


@lru_cache(maxsize=4096)
def _line(label: str, points: float, most: float, feedback: str, lang: Lang) -> str:
    score = f"{round(points, 2):g}/{most:g}".replace(".", "," if lang == "fr" else ".")
    line = words.text("score", lang, label=label, score=score)
    return f"{line} – {html.escape(feedback, quote=False)}" if feedback else line


def has_teachers_words(comment: str) -> bool:
    """Whether a comment holds more than an earlier one of ours.

    >>> has_teachers_words("See me. Q1: 0/1 Total: 0/20"), has_teachers_words("Q1: 0/1 Total: 0/20")
    (True, False)
    """
    return bool(_EARLIER_COMMENT.sub("", comment).replace("<br>", "").strip())
