"""A class's marked copies, with what the journal adds to the results: scans and comments."""

from pathlib import Path

from pignon.scanning.crops import Crops
from pignon.typesetting import Typeset, typeset_feedback
from pignon.typesetting.brief_copies import BriefCopy
from pignon.typesetting.marked import Additions, with_variants
from pignon.typesetting.previews import Printer, marked_copy
from pignon.typesetting.printing import Characters, Progress, large_codes
from pignon_grader.analysis.class_statistics import graded
from pignon_grader.grading.marking import Marking
from pignon_grader.marking.results import StudentResult


class MarkedCopies:
    def __init__(self, folder: Path, marking: Marking) -> None:
        self._marking, self._crops = marking, Crops(folder, marking.scans)
        self._comments: dict[tuple[str, str], dict[str, str]] = {}
        for (position, label), decision in marking.decisions.applied.items():
            if decision.comment:
                own = self._comments.setdefault(_who(marking.students[position]), {})
                own[label] = decision.comment

    def _additions(self, student: StudentResult) -> Additions:
        comments = self._comments.get(_who(student), {})
        crops, code = self._crops, student.code
        return Additions(crops.of_copy(code), crops.workings(code), comments)

    def write(self, out: Path, engine: str, advance: Progress, *, brief: bool) -> Typeset:
        """Write them all in one PDF."""
        record, results = self._marking.record, self._marking.results
        return typeset_feedback(record, results, out, engine, advance, self._additions, brief=brief)

    def one(self, student: StudentResult, *, brief: bool) -> bytes:
        return marked_copy(self._marking.record, student, self._additions(student), brief=brief)

    def brief_sides(self) -> list[int]:
        """Return how many sides each brief copy prints. No engine runs."""
        record = self._marking.record
        doc = Printer(record, Characters(record, [])).doc
        students = with_variants(record, graded(self._marking.results))
        large = large_codes(record)
        sized = ((doc.sized(large=each.code in large), each) for each in students)
        return [len(BriefCopy(own, each, self._additions(each)).sides()) for own, each in sized]


def _who(student: StudentResult) -> tuple[str, str]:
    """Return what tells a student from the others, even on a photocopied sheet."""
    return student.code or student.email or student.id, student.name
