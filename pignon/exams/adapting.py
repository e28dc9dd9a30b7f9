"""Adapts a student's paper: large print, extra time or fewer questions. Nothing says why."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from msgspec import Struct

from pignon_grader.identity.directory import describe
from pignon_grader.identity.named import Exemptions, copy_named, exemptions_in
from pignon_grader.record import Copy, Record
from pignon_grader.record.durations import lengthened
from pignon_grader.record.exemptions import labels_in
from pignon_grader.wording.messages import Message, Topic, joined
from pignon_grader.wording.problems import quoted

say = Topic("errors/adaptations")

USUAL_EXTRA_TIME = 1 / 3

Students = str | Iterable[str]
# Shares of the duration by student; or texts of the form STUDENT, STUDENT=1/4 or STUDENT=25%.
ExtraTimes = Mapping[str, float] | Students

_SHARE = re.compile(r"(\d{1,3}(?:\.\d{1,9})?)(%|/[1-9]\d?)?")


class Adaptation(Struct, frozen=True, omit_defaults=True):
    """All that sets one copy apart. Its fields are those of `Copy`."""

    large: bool = False
    extra_time: float = 0.0
    fewer_questions: bool = False
    exempt: tuple[str, ...] = ()

    @classmethod
    def of(cls, copy: Copy) -> "Adaptation":
        return cls(copy.large, copy.extra_time, copy.fewer_questions, tuple(copy.exempt))

    def __bool__(self) -> bool:
        return self != Adaptation()


def set_adaptation(record: Record, copy: Copy, adaptation: Adaptation) -> None:
    """Give it to the copy, in the place of the one that it had."""
    exempt = labels_in(record, adaptation.exempt)
    questions = (question for each in record.exercises for question in each.questions)
    if exempt and not any(each.points for each in questions if each.label not in exempt):
        raise say.error("nothing_left", student=_owner(copy))
    copy.large, copy.extra_time = adaptation.large, _checked_share(adaptation.extra_time)
    copy.fewer_questions, copy.exempt = adaptation.fewer_questions, exempt


class Requests(NamedTuple):
    """What a command asks for. Each changes one thing, and leaves the rest as it was."""

    ordinary: list[str]  # lose every adaptation, before the others apply
    large: list[str]
    extra_time: list[tuple[str, float]]
    exempt: Exemptions

    @classmethod
    def of(
        cls, ordinary: Students, large: Students, times: ExtraTimes, exempt: Exemptions = ()
    ) -> "Requests":
        shares = times.items() if isinstance(times, Mapping) else map(_time, _listed(times))
        labels = exempt if isinstance(exempt, Mapping) else _listed(exempt)
        return cls(_listed(ordinary), _listed(large), list(shares), labels)

    def apply(self, record: Record, *, has_codes: bool = True) -> None:
        def named(student: str) -> Copy:
            return copy_named(record, student, has_codes=has_codes)

        for student in self.ordinary:
            set_adaptation(record, named(student), Adaptation())
        for student in self.large:
            named(student).large = True
        for student, share in self.extra_time:
            named(student).extra_time = _checked_share(share)
        for code, labels in exemptions_in(record, self.exempt, has_codes=has_codes).items():
            copy = named(code)
            wanted = Adaptation(copy.large, copy.extra_time, copy.fewer_questions, tuple(labels))
            set_adaptation(record, copy, wanted)


def _listed(students: Students) -> list[str]:
    return [students] if isinstance(students, str) else list(students)


def _time(text: str) -> tuple[str, float]:
    """Return the student and the share.

    >>> _time("Léa = 25 %"), _time("Léa=1/2"), _time("Léa=0,2")
    (('Léa ', 0.25), ('Léa', 0.5), ('Léa', 0.2))
    """
    student, sign, share = text.rpartition("=")
    if not sign:
        return text, USUAL_EXTRA_TIME
    found = _SHARE.fullmatch("".join(share.replace(",", ".").split()).removeprefix("+"))
    if not found:
        raise say.error("bad_share", text=quoted(share.strip()))
    return student, float(found[1]) / (100 if found[2] == "%" else int((found[2] or "/1")[1:]))


def _checked_share(share: float) -> float:
    if not (isinstance(share, int | float) and 0 <= share <= 1):
        raise say.error("bad_share", text=quoted(str(share)))
    return float(share)


def _owner(copy: Copy) -> str:
    return describe(copy.student) or copy.code


def share_text(share: float) -> str:
    """Return a share of extra time as teachers write it.

    >>> share_text(1 / 3), share_text(0.25), share_text(0.15)
    ('1/3', '1/4', '15 %')
    """
    fraction = Fraction(share).limit_denominator(6)
    return str(fraction) if 0 < share < 1 and float(fraction) == share else f"{100 * share:.3g} %"


def described(adaptation: Adaptation, duration: str) -> Message:
    """Return it in a few words, for the teacher alone."""
    words = [say("is_large")] if adaptation.large else []
    if adaptation.extra_time:
        share, longer = (
            share_text(adaptation.extra_time),
            lengthened(duration, adaptation.extra_time),
        )
        words.append(say("has_time" if longer else "has_share", share=share, duration=longer))
    if adaptation.exempt:
        words.append(say("is_exempt", labels=list(adaptation.exempt)))
    elif adaptation.fewer_questions:
        words.append(say("has_fewer"))
    return joined(words, say("between"))


def adapted_papers(record: Record, copies: Iterable[Copy]) -> list[Message]:
    """Return a line for each adapted one, for the teacher alone."""
    duration = record.header.duration
    return [
        say("line", student=_owner(copy), code=copy.code, paper=described(adaptation, duration))
        for copy in copies
        if (adaptation := Adaptation.of(copy))
    ]


def changes_since(before: Mapping[str, Adaptation], record: Record) -> list[str]:
    """Return warnings on what has changed since these adaptations, which are by code."""
    duration, warnings, timed = record.header.duration, list[str](), []
    for copy in record.copies:
        old = before.get(copy.code, Adaptation())
        if restored := [label for label in old.exempt if label not in copy.exempt]:
            warnings.append(say("restored", student=_owner(copy), labels=restored))
        if copy.code in before and (taken := [it for it in copy.exempt if it not in old.exempt]):
            warnings.append(say("exempted", student=_owner(copy), labels=taken))
        if copy.extra_time and copy.extra_time != old.extra_time:
            timed.append(_owner(copy))
    if timed and duration and not lengthened(duration, 0):
        warnings.append(say("unread_duration", duration=quoted(duration), students=timed))
    return warnings
