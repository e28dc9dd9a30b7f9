"""What an author is asked when their example does not prove their laws, and what it did prove.

Values are in their symbols' declared units. An error's text quotes Pignon's values, so a form that
wants the author's result first words its own question from the attributes.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pignon_grader.wording.messages import InputError, Message


class Candidate(NamedTuple):
    """A value that the laws can give, and how they are then read."""

    value: float
    reading: Message


class KeptReading(NamedTuple):
    """How one of the author's laws is read."""

    law: str  # as written
    description: Message
    is_plain: bool  # in SI units and with the usual root, so that there is nothing to point out


class ExampleError(InputError):
    """The example does not settle `symbol`. `law_place` is that of its law, such as laws[2].

    `example` is the index of the example concerned, and `givens` holds the values to work from.
    """

    def __init__(
        self,
        cause: str,
        mend: str,
        *,
        symbol: str,
        unit: str,
        law_place: str = "",
        example: int = 0,
        givens: Mapping[str, float] | None = None,
        candidates: Sequence[Candidate] = (),
        value: float | None = None,
    ) -> None:
        super().__init__(cause, mend, place=f"example[{example}]" if example else "example")
        self.symbol = symbol
        self.unit = unit
        self.law_place = law_place
        self.example = example
        self.givens = dict(givens or {})
        self.candidates = list(candidates)  # the likeliest first
        self.value = value  # the author's


class GivenMissing(ExampleError):
    """The example lacks a given that varies, and that one of its results needs."""


class ResultMissing(ExampleError):
    """No example has a result for an answer, or for a step whose reading nothing else tells."""


class ResultDisagrees(ExampleError):
    """No reading gives the author's `value`. There is no candidate if the laws have no value."""


class AnotherResultNeeded(ExampleError):
    """Several readings give the results, yet differ for `givens`: one more example is to add."""
