"""What an author is asked when their example does not prove their laws, and what it did prove.

Values are in their symbols' declared units. An error's text quotes Pignon's values, so a form that
wants the author's result first words its own question from the attributes.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from pignon.model.solving.dimensions import as_printed
from pignon_grader.quantities.numbers import ALL_FIGURES
from pignon_grader.wording.messages import InputError, Message, Topic, joined, number_in

say = Topic("errors/proof")


class Candidate(NamedTuple):
    """A value that the laws can give, and how they are then read."""

    value: float
    reading: Message


class KeptReading(NamedTuple):
    """How one of the author's laws is read."""

    law: str  # as written
    is_plain: bool  # in SI units and with the usual root, so that there is nothing to point out
    describe: Callable[[], Message]

    @property
    def description(self) -> Message:
        return self.describe()


class ExampleError(InputError):
    """The example does not settle `symbol`. `law_place` is that of its law, such as laws[2].

    `example` is the index of the example concerned, and `givens` holds the values to work from.
    """

    wording = ""

    def __init__(
        self,
        symbol: str,
        units: Mapping[str, str],
        *,
        law_place: str = "",
        example: int = 0,
        givens: Mapping[str, float] | None = None,
        candidates: Sequence[Candidate] = (),
        value: float | None = None,
        hints: Sequence[str] = (),
    ) -> None:
        self.symbol = symbol
        self.unit = units[symbol]
        self.law_place = law_place
        self.example = example
        self.givens = dict(givens or {})
        self.candidates = list(candidates)  # the likeliest first
        self.value = value  # the author's
        listed = [
            joined([s, "=", as_printed(v, units[s], ALL_FIGURES)]) for s, v in self.givens.items()
        ]
        entries = [f"{s} = {number_in(v, 'en')}" for s, v in self.givens.items()]
        found = (
            say("candidate", value=as_printed(one.value, self.unit), reading=one.reading)
            for one in candidates
        )
        cause, mend = say.cause_and_mend(
            self.wording
            if candidates or self.wording + "_alone" not in say
            else self.wording + "_alone",
            symbol=symbol,
            value=as_printed(value or 0.0, self.unit, ALL_FIGURES),
            givens=say("these_givens", listed=listed) if listed else say("no_givens"),
            entries=[*entries, f"{symbol} = …"],
            candidates=joined(found, say("or")),
        )
        is_stated = example and not isinstance(self, AnotherResultNeeded)
        place = f"example[{example}]" if is_stated else "example"
        place += "" if value is None else f".{symbol}"
        super().__init__(cause, joined([mend, *hints]), place=place)


class GivenMissing(ExampleError):
    """The example lacks a given that varies, and that one of its results needs."""

    wording = "given_missing"


class ResultMissing(ExampleError):
    """No example has a result for an answer, or for a step whose reading nothing else tells."""

    wording = "result_missing"


class ResultDisagrees(ExampleError):
    """No reading gives the author's `value`. There is no candidate if the laws have no value."""

    wording = "result_disagrees"


class AnotherResultNeeded(ExampleError):
    """Several readings give the results, yet differ for `givens`: one more example is to add."""

    wording = "another_result"
