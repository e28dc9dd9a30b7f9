"""Finds the copy of a student whom the teacher names in a command."""

from collections.abc import Iterable, Mapping

from pignon_grader.identity.directory import Directory, describe
from pignon_grader.record import Copy, Record, Student
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.exemptions import labels_in
from pignon_grader.wording.messages import Topic, suggestion
from pignon_grader.wording.problems import quoted

say = Topic("errors/adaptations")

# Labels by student; or texts of the form STUDENT=Q3,Q4.
Exemptions = Mapping[str, str | Iterable[str]] | str | Iterable[str]


def copy_named(record: Record, text: str, *, has_codes: bool = True) -> Copy:
    """Return the copy with this code, or of the student with this address, id, name or place.

    Without `has_codes`, an error offers none: they are not settled until the exam is made.
    """
    written, copies = text.strip(), record.copies
    found = [at for at, copy in enumerate(copies) if copy.code == normalise_code(written)]
    directory = Directory([it.student for it in copies], [it.former_names for it in copies])
    for person in (Student(email=written), Student(id=written), Student(name=written)):
        found = found or directory.candidates(person)
    if not found and written.isdecimal() and 1 <= int(written[:9]) <= len(copies):
        found = [int(written) - 1]
    found = found or directory.bearers(written)
    if not found:
        names = [copy.student.name for copy in copies if copy.student.name]
        mend = suggestion(written, names) or say("name_a_student")
        raise say.error("no_student", mend=mend, student=quoted(written))
    if len(found) > 1:
        bearers = [_told_apart(copies[at], at + 1, has_codes) for at in found]
        raise say.error("namesakes", student=quoted(written), bearers=bearers)
    return copies[found[0]]


def _told_apart(copy: Copy, place: int, has_codes: bool) -> str:
    details = [copy.code if has_codes else "", copy.student.id, copy.student.email]
    return f"{describe(copy.student)} [{', '.join(filter(None, details)) or place}]"


def exemptions_in(
    record: Record, given: Exemptions, *, has_codes: bool = True
) -> dict[str, list[str]]:
    """Return the labels by the code of each copy. A student who is named twice has both lists."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        pairs = [_sides(text) for text in ([given] if isinstance(given, str) else given)]
    labels: dict[str, list[str]] = {}
    for student, named in pairs:
        code = copy_named(record, student, has_codes=has_codes).code
        labels[code] = labels_in(record, labels.get(code, []) + labels_in(record, named))
    return labels


def _sides(text: str) -> tuple[str, str]:
    student, sign, labels = text.rpartition("=")
    if not (sign and student.strip() and labels.strip(" ,;")):
        raise say.error("no_labels", text=quoted(text))
    return student, labels
