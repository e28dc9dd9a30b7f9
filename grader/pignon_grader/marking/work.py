"""What each step could have come to in one student's hands. All values are in base units.

Take the steps r = Z1/Z2, N2 = r·N1, ph = Z·p and v = ph·N2, of which ph has no box, and has the
pitch as its typical mistake. A student has written 0.3 for r, in Q1, and left N2 blank.

>>> from pignon_grader.record import Exercise, Given, Step
>>> keys = dict(Z1=10, Z2=40, N1=1600, Z=2, p=4, r=0.25, N2=400, ph=8, v=3200)
>>> laws = dict(r="Z1/Z2", N2="r*N1", ph="Z*p", v="ph*N2")
>>> steps = [Step(symbol=s, unit="1", name="", laws=[], formula=laws[s]) for s in laws]
>>> steps[2].mistakes = [Mistake(id="pitch-for-lead", formula="p", feedback="")]
>>> givens = [Given(symbol=s, unit="1", description="") for s in keys if s not in laws]
>>> blank = dict(id="", topic="", title="", text="", questions=[])
>>> work = Work(Scheme(Exercise(givens=givens, steps=steps, **blank)), keys)
>>> work.answers["r"] = Answer([0.3], ("Q1",), is_accepted=False, slips=[])
>>> [(one.value, one.sources) for one in work.results("v")]  # N2 is worked out again from r
[(3840.0, ('Q1',)), (3200, ())]
>>> [(one.value, one.sources) for one in work.slips("v")]  # the slip on ph passes on
[(1600, ()), (1920.0, ('Q1',))]

If 1920 is written for v, the mistake is named and `adopt` notes 4 as the student's ph. Any later
result that uses ph = 4 is then carried, so the mistake is paid for once.
The three lists are worked out when first needed, and kept. Each is capped, the likeliest first.
"""

from collections.abc import Hashable, Iterable, Sequence
from itertools import islice, product
from math import isnan
from typing import Any

from msgspec import Struct

from pignon_grader.formulas.evaluation import MAX_MAGNITUDE, value_of
from pignon_grader.marking.scheme import Formula, Method, Scheme
from pignon_grader.record import Mistake

# More values would cost time, and let a guess pass for a carried answer.
MAX_COMBINATIONS = 48  # of its inputs' values, for one formula
MAX_VALUES = 4  # that a step hands on to later ones, besides its key
MAX_SLIPS = 48
MAX_SHARED_SLIPS = 10_000  # lists of them, kept for one exercise
SAME_VALUE = 1e-9
APPROXIMATION = 1e-4  # a route that is further from the key than this is no exact law


class Candidate(Struct, gc=False):
    value: float
    sources: tuple[str, ...] = ()  # labels of the wrong or carried answers that it rests on
    mistake: Mistake | None = None
    trail: tuple[tuple[str, float], ...] = ()  # earlier steps that the mistake changed
    is_repeat: bool = False  # the mistake was already paid for, at the first of the sources

    @property
    def habit(self) -> str:
        """The id of its mistake, if that is one to be charged once."""
        mistake = self.mistake
        return mistake.id if mistake and (mistake.once or mistake.id == "sign") else ""

    def spoilt_by(self, mistake: Mistake) -> "Candidate":
        return Candidate(self.value, self.sources, mistake)


class Answer(Struct, gc=False):
    """What a box hands on to later steps."""

    values: list[float]  # that the student may go on with, the likeliest first
    sources: tuple[str, ...]  # its own label, unless it is correct
    is_accepted: bool
    # Ways to take it up wrongly. None if it is of no use, so that the step's own slips pass on.
    slips: list[Candidate] | None


class Work:
    """One student's work. Note each answer before a later step is looked at."""

    def __init__(self, scheme: Scheme, keys: dict[str, Any]) -> None:
        self.scheme = scheme
        self.keys = keys
        self.answers: dict[str, Answer] = {}
        self._offers: dict[str, list[Candidate]] = {}
        self._habits: dict[str, str] = {}  # the label at which each was paid for
        self._scratch = dict(keys)  # in which formulas get each choice of inputs
        self._own = dict(keys)  # and the student's likeliest ones
        self._values: dict[str, list[Candidate]] = {}
        self._results: dict[str, list[Candidate]] = {}
        self._slips: dict[str, list[Candidate]] = {}

    def adopt(self, slip: Candidate, label: str) -> None:
        """Note a mistake in steps with no answer: it is paid for at `label`, and then carries."""
        for symbol, value in slip.trail:
            if value and symbol not in self.answers:
                self.answers[symbol] = Answer([value], (label,), False, None)
        if slip.trail:
            self._values, self._results, self._slips = {}, {}, {}

    def offer(self, symbol: str, label: str, found: list[Candidate]) -> None:
        """Note what the student's own wrong expression, at `label`, gives for a step."""
        offers = [Candidate(one.value, (label, *one.sources)) for one in found if one.value]
        self._offers[symbol] = self._offers.get(symbol, []) + offers

    def charge_once(self, slip: Candidate, habit: str, label: str) -> Candidate:
        """Return a slip of habit, such as a reversed sign, as carried once it is paid for."""
        if habit and (first := self._habits.setdefault(habit, label)) != label:
            return Candidate(slip.value, (first, *slip.sources), slip.mistake, is_repeat=True)
        return slip

    def values(self, symbol: str) -> list[Candidate]:
        """Return what the student may hold for a step: the likeliest first, then also the key."""
        if (kept := self._values.get(symbol)) is None:
            answer = self.answers.get(symbol)
            held = [Candidate(value, answer.sources) for value in answer.values] if answer else []
            if not answer or not answer.is_accepted:
                held += self.results(symbol)
            kept = self._values[symbol] = held[:1]
            for candidate in held[1:]:
                _keep(kept, candidate)
                if len(kept) == MAX_VALUES:
                    break
            _keep(kept, Candidate(self.keys[symbol]))
        return kept

    def results(self, symbol: str) -> list[Candidate]:
        """Return what the right methods give; first, each from the student's own answers."""
        if (found := self._results.get(symbol)) is None:
            right = self.scheme.methods[symbol].right
            found = self.outcomes(right[0]) if right[0].inputs else [Candidate(self.keys[symbol])]
            if len(right) > 1 or symbol in self._offers:
                ways = [self._offers.get(symbol, []), found]
                ways += [self._by_route(symbol, route) for route in right[1:]]
                found = [way[0] for way in ways if way] + [one for way in ways for one in way[1:]]
            answer = self.answers.get(symbol)
            if answer and answer.values:  # a formula may restate the number in a box
                found.append(Candidate(answer.values[0], answer.sources))
            found = self._results[symbol] = found or [Candidate(self.keys[symbol])]
        return found

    def _by_route(self, symbol: str, formula: Formula) -> list[Candidate]:
        """Return what another right formula gives. From givens, that is the key if it is exact."""
        key = self.keys[symbol]
        if formula.inputs:
            return self.outcomes(formula)
        if self.scheme.is_first_edition:
            return [Candidate(key)]
        value = value_of(formula.compute, self.keys)
        return [Candidate(value if abs(value - key) > APPROXIMATION * abs(key) else key)]

    def likeliest(self, formula: Formula) -> list[Candidate]:
        """Return what a formula gives from the student's own inputs, then from the keys."""
        return self._applied(formula, reversed(self._starts(formula)), None)

    def outcomes(self, formula: Formula) -> list[Candidate]:
        return self._applied(formula, self._combinations(formula), None)

    def first_outcome(self, formula: Formula) -> Candidate | None:
        """Return `outcomes(formula)[0]`, without working out the others."""
        for inputs in self._combinations(formula):
            if found := self._applied(formula, [inputs], None):
                return found[0]
        return None

    def _combinations(self, formula: Formula) -> Iterable[Sequence[Candidate]]:
        if len(formula.inputs) == 1:  # the commonest, and quicker so
            return zip(self.values(formula.inputs[0]))
        return islice(product(*map(self.values, formula.inputs)), MAX_COMBINATIONS)

    def slips(self, symbol: str) -> list[Candidate]:
        """Return what one kind of mistake gives, made in this step or in blank ones behind it."""
        method = self.scheme.methods[symbol]
        kept: dict[Any, list[Candidate]] = self._slips
        key: Hashable = symbol
        if method.deciding_givens:  # few givens, which many copies share
            kept, key = self.scheme.shared_slips, (symbol, method.deciding_givens(self.keys))
        if (found := kept.get(key)) is None:
            if len(kept) > MAX_SHARED_SLIPS:
                kept.clear()
            found = kept[key] = self._list_slips(method)[:MAX_SLIPS]
        return found

    def _list_slips(self, method: Method) -> list[Candidate]:
        found: list[Candidate] = []
        inputs: tuple[str, ...] = ()
        sources: tuple[str, ...] | None = None
        for mistake, formula in method.wrong:
            if not isnan(value := value_of(formula.compute, self.keys)):
                found.append(Candidate(value, (), mistake))
            if formula.inputs != inputs:  # a step's mistakes mostly share theirs
                inputs = formula.inputs
                sources = self._lay_out_own(inputs)
            if sources is None or isnan(value := value_of(formula.compute, self._own)):
                continue
            if value or _is_honest_zero([self.values(symbol)[0] for symbol in inputs]):
                found.append(Candidate(value, sources, mistake))
        if method.inputs and any(map(self._slips_from, method.inputs)):
            for formula in method.right:
                self._inherit(found, formula, None)
            for mistake, formula in method.wrong:
                self._inherit(found, formula, mistake.id)
        return found

    def _lay_out_own(self, symbols: tuple[str, ...]) -> tuple[str, ...] | None:
        """Put the student's values in `_own`. Return their sources; None for the keys."""
        sources: tuple[str, ...] = ()
        differs = False
        for symbol in symbols:
            own = self.values(symbol)[0]
            self._own[symbol] = own.value
            sources += own.sources
            differs = differs or own.value != self.keys[symbol]
        return sources if sources or differs else None

    def _slips_from(self, symbol: str) -> list[Candidate]:
        answer = self.answers.get(symbol)
        return answer.slips if answer and answer.slips is not None else self.slips(symbol)

    def _starts(self, formula: Formula) -> list[list[Candidate]]:
        """Return a formula's inputs as the key has them, and as the student has them."""
        if not formula.inputs:
            return [[]]
        keys, own = [], []
        for symbol in formula.inputs:
            keys.append(Candidate(self.keys[symbol]))
            own.append(self.values(symbol)[0])
        return [keys] if own == keys else [keys, own]

    def _inherit(self, found: list[Candidate], formula: Formula, only: str | None) -> None:
        """Add each input's slips, one at a time, then all those of one id together."""
        behind = [
            (position, slip, slip.mistake)
            for position, symbol in enumerate(formula.inputs)
            for slip in self._slips_from(symbol)
            if slip.mistake and only in (None, slip.mistake.id)
        ]
        if not behind:
            return
        for start in self._starts(formula):
            together: dict[str, tuple[Mistake, dict[int, Candidate]]] = {}
            for position, slip, mistake in behind:
                found += self._applied(formula, [_with(start, {position: slip})], mistake)
                together.setdefault(mistake.id, (mistake, {}))[1][position] = slip
            for mistake, changes in together.values():
                if len(changes) > 1:
                    found += self._applied(formula, [_with(start, changes)], mistake)

    def _applied(
        self, formula: Formula, choices: Iterable[Sequence[Candidate]], mistake: Mistake | None
    ) -> list[Candidate]:
        """Return the formula's value for each choice of inputs that gives one."""
        found, scratch = [], self._scratch
        for inputs in choices:
            sources: tuple[str, ...] = ()
            trail: tuple[tuple[str, float], ...] = ()
            for position, one in enumerate(inputs):
                symbol = formula.inputs[position]
                scratch[symbol] = one.value
                sources += one.sources
                if one.mistake:
                    trail += (*one.trail, (symbol, one.value))
            try:
                value = formula.compute(scratch)
            except (ArithmeticError, ValueError):
                continue
            # A zero may be a step's honest result, but it makes no further zero right.
            if abs(value) < MAX_MAGNITUDE and (value or _is_honest_zero(inputs)):
                found.append(Candidate(value, sources, mistake, trail))
        return found


def _is_honest_zero(inputs: Sequence[Candidate]) -> bool:
    return all(one.value or not one.sources for one in inputs)


def _with(inputs: list[Candidate], changes: dict[int, Candidate]) -> list[Candidate]:
    return [changes.get(position, candidate) for position, candidate in enumerate(inputs)]


def _keep(kept: list[Candidate], candidate: Candidate) -> None:
    """Keep one candidate for each value: the first, unless a later one has no sources."""
    for other in kept:
        if abs(candidate.value - other.value) <= SAME_VALUE * abs(other.value):
            if not candidate.sources:
                kept[kept.index(other)] = candidate
            return
    kept.append(candidate)
