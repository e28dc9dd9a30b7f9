"""What the judges of all the kinds of question share."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from msgspec import Struct

from pignon_grader.marking.scheme import Formula, Scheme
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.reading.errors import DoubtfulAnswer
from pignon_grader.reading.notation import clean, pattern
from pignon_grader.reading.quantities import TypedNumber
from pignon_grader.record import Question, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import Lang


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
