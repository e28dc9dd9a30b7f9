"""What the judges of all the kinds of question share, with the mistakes that any invites."""

import math
from abc import ABC, abstractmethod
from functools import cache, lru_cache
from typing import NamedTuple

from msgspec import Struct

from pignon_grader.marking.scheme import Formula, Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities.units import unit_named
from pignon_grader.reading.errors import DoubtfulAnswer
from pignon_grader.reading.notation import clean, pattern
from pignon_grader.reading.quantities import TypedNumber, usual_units
from pignon_grader.record import Mistake, Question, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

say = Topic("feedback")


class WrongExpression(NamedTuple):
    """A literal answer that was not correct, from which a later one may carry."""

    label: str
    target: str
    applications: tuple[Formula, ...]


class AnsweredCopy(Struct, gc=False):
    """One student's exercise while it is marked. Each judge reads it, and adds to it."""

    variant: Variant
    work: Work
    numbers: dict[str, list[TypedNumber]]  # by symbol: what each number's text may mean
    fillers: set[float]  # numbers typed only to fill the boxes
    wrong_expressions: list[WrongExpression]


class Judge(ABC):
    """Judges the answers to one question, in any number of copies."""

    def __init__(self, question: Question, scheme: Scheme, lang: Lang) -> None:
        self.question = question
        self.kind = kind_of(question)
        self.scheme = scheme
        self.lang = lang
        # The step that later answers may take from this one, which is therefore judged first.
        self.leads_to = self.kind.hands_on

    def is_blank(self, text: str, copy: AnsweredCopy) -> bool:
        """Whether the text gives no answer. Raises UnreadableAnswer."""
        return bool(pattern("no_answer").match(clean(text)))

    @abstractmethod
    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        """Return what explains the answer; None if it is wrong for no known reason.

        The answer is correct if the candidate has neither mistake nor sources.
        Raises UnreadableAnswer, to leave it to the teacher.
        """


class OpenJudge(Judge):
    """Leaves every answer to the teacher, even an empty one, since the work is on paper."""

    def is_blank(self, text: str, copy: AnsweredCopy) -> bool:
        return False

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate | None:
        raise DoubtfulAnswer(text, "open")


class OtherUnit(NamedTuple):
    factor: float  # from it to the asked unit
    mistake: Mistake


@lru_cache(maxsize=4096)
def feedback(key: str, lang: Lang, **fields: object) -> str:
    """Return a sentence for a student. A class gets the same few, so each is worded once."""
    return say.text(key, lang, **fields)


@cache
def common_mistake(
    name: str, lang: Lang, *, earns: bool = True, text: str = "", share: float = 0.0
) -> Mistake:
    """Return a mistake that `earns` the exam's share for unit mistakes, or else its own `share`."""
    text = text or feedback(name, lang)
    return Mistake(id=name, formula="", feedback=text, share=share, of_units=earns)


@cache
def other_units(asked: str, lang: Lang) -> list[OtherUnit]:
    """Return the units in which a student may well have left a result."""
    unit, found = unit_named(asked), []
    for other in map(unit_named, usual_units(asked)):
        is_speed = {unit.kind, other.kind} == {"angular_speed", "rotation_speed"}
        key = "rpm-for-rad-s" if is_speed else "missed-conversion"
        wording = key if other.fr and unit.fr else "percentage"
        text = feedback(wording, lang, found=other.printed(lang), asked=unit.printed(lang))
        turns = other.powers[4] - unit.powers[4]
        factor = other.factor * math.pow(math.tau, turns) / unit.factor
        found.append(OtherUnit(factor, common_mistake(key, lang, text=text)))
    return found
