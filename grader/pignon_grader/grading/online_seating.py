"""Seats an LMS's students, whose attempts bear no code."""

from pignon_grader.grading.seats import Seat, completed
from pignon_grader.identity.directory import Directory, describe, identity_keys
from pignon_grader.record import Student
from pignon_grader.submissions.submission import Submission
from pignon_grader.wording.problems import Problems


def seat_attempts(
    attempts: list[Submission], seats: list[Seat], directory: Directory, problems: Problems
) -> list[Seat]:
    """`directory` finds people among `seats`. Gives back new seats for those who have none."""
    people: dict[tuple[str, ...], Seat] = {}
    for attempt in attempts:
        email, number, name = identity_keys(attempt.student)
        if not describe(attempt.student):
            problems.add_at(attempt.place, "anonymous_attempt")
            continue
        key = (email,) if email else (number, name)
        person = people.setdefault(key, Seat(None, attempt.student))
        if person.rows and not email and not number:
            problems.add_at(attempt.place, "one_name", student=person.title)
        person.rows.append(attempt)
    others = []
    positions = directory.match([person.student for person in people.values()])
    for person, position in zip(people.values(), positions, strict=True):
        if position is None:
            others.append(person)
            continue
        seat = seats[position]
        seat.rows += person.rows
        # The LMS's gradebook knows its own address and id best.
        own = Student(email=person.student.email, id=person.student.id)
        seat.student = completed(own, seat.student)
    return others
