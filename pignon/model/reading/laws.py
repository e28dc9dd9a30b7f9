"""Reads an exercise's laws: its own equations, and shared laws under its symbols.

>>> law = written_law("pitch_diameter(d=d1, Z=Z1)", "en")
>>> to_text(law.equation), law.name
('d1 = m*Z1', 'Pitch diameter')
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pignon.model.reading.catalogue import shared_law, shared_laws
from pignon.model.reading.formats import Equations, SharedUse
from pignon.model.reading.schema import (
    LawEntry,
    MistakeEntry,
    SharedMistake,
    StepEntry,
    in_language,
)
from pignon.model.reading.scope import Scope
from pignon.model.solving.isolation import substituted
from pignon.model.solving.solver import worked_out
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import SHORTHANDS, parse
from pignon_grader.formulas.tree import Call, Name, Node, calls_in, symbols_in, to_text
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import InputError, Topic, suggestion

_SHARED_USE = re.compile(r"\s*(\w+)\s*(?:\((.*)\))?\s*", re.DOTALL)
_BEFORE_BINDING = re.compile(r",(?=\s*\w+\s*=[^=])")

say = Topic("errors/laws")

Bindings = Mapping[str, Node]  # a shared symbol -> the exercise's symbol or formula


class WrongLaw(NamedTuple):
    id: str
    equation: Call
    feedback: str
    share: float
    once: bool = False
    is_slight: bool = False
    since: int = 1  # the first exercise format to have it


class Law(NamedTuple):
    equation: Call  # once the file is read: true in base units, and without derivatives
    name: str = ""
    mistakes: tuple[WrongLaw, ...] = ()
    place: str = ""
    per_turn: tuple[str, ...] = ()  # symbols that a shared law knows to be leads
    stated: Call | None = None  # with its derivatives, if it has any
    shared: SharedUse | None = None
    written: Call | None = None  # before its format gave it a meaning
    is_exact: bool = True  # or else it is a second way to a result, by a rounded coefficient


def parse_equation(text: str) -> Call:
    node = parse(text)
    if not isinstance(node, Call) or node.operator != "=":
        raise say.error("not_an_equation", text=text)
    return node


def wrong_laws(name: str, entry: MistakeEntry, lang: Lang) -> list[WrongLaw]:
    feedback = in_language(entry, lang)
    if not feedback:
        raise say.error("no_feedback")
    texts = [entry.law] if isinstance(entry.law, str) else entry.law
    since = entry.since if isinstance(entry, SharedMistake) else 1
    return [
        WrongLaw(name, parse_equation(text), feedback, entry.share, entry.once, entry.slight, since)
        for text in texts
    ]


def _mistakes_of(entry: LawEntry, lang: Lang) -> list[WrongLaw]:
    return [law for named in entry.mistakes.items() for law in wrong_laws(*named, lang)]


def named_use(text: str) -> tuple[str, Bindings] | None:
    """Return the name and the bindings of `name(theirs=ours, ...)`; None for an equation."""
    use = _SHARED_USE.fullmatch(text)
    if not use or use[1] in (*FUNCTIONS, *SHORTHANDS):
        return None
    texts = filter(None, _BEFORE_BINDING.split((use[2] or "").strip()))
    pairs = (parse_equation(binding).operands for binding in texts)
    return use[1], {to_text(theirs): ours for theirs, ours in pairs}


def written_law(text: str, lang: Lang) -> Law:
    """Return an equation, or a shared law with its symbols replaced. No unit is checked."""
    use = named_use(text)
    return _shared_law(*use, lang) if use else Law(parse_equation(text))


def _shared_law(name: str, renamed: Bindings, lang: Lang) -> Law:
    if (shared := shared_law(name)) is None:
        mend = suggestion(name, shared_laws(), say("unknown_law_mend"))
        raise say.error("unknown_law", mend=mend, name=name)
    equation = parse_equation(shared.law)
    mistakes = _mistakes_of(shared, lang)
    symbols = {s for law in (equation, *(m.equation for m in mistakes)) for s in symbols_in(law)}
    if stranger := next((theirs for theirs in renamed if theirs not in symbols), ""):
        raise say.error("unknown_binding", name=name, symbol=stranger, law=shared.law)

    def bound(theirs: list[str]) -> tuple[str, ...]:
        return tuple(s for name in theirs for s in symbols_in(renamed.get(name, Name(name))))

    formulas = tuple(renamed[s] for s in symbols_in(equation) if isinstance(renamed.get(s), Call))
    return Law(
        substituted(equation, renamed),
        in_language(shared, lang),
        tuple(m._replace(equation=substituted(m.equation, renamed)) for m in mistakes),
        per_turn=bound(shared.per_turn),
        shared=SharedUse(bound(shared.turns), formulas),
    )


def read_laws(
    entries: Sequence[tuple[str, str | LawEntry]], symbols: Mapping[str, StepEntry], scope: Scope
) -> list[Law]:
    """Return the laws in base units. Each entry follows its place; a faulty one is left out."""
    written = []
    for place, entry in entries:
        with scope.faults.at(place):
            written.append(_written(entry, scope)._replace(place=place))
    per_turn = {symbol for law in written for symbol in law.per_turn}
    scope.format.shared = {law.place: law.shared for law in written if law.shared}
    scope.format.survey(symbols, equations_of(written), per_turn)
    laws = []
    for law in written:
        with scope.faults.at(law.place):
            meant = scope.format.law(law.place, law.equation)
            laws.append(law._replace(equation=meant, written=law.equation))
    is_final = len(laws) == len(entries) and not scope.format.proves_laws
    return _without_derivatives(laws, scope) if is_final else laws


def equations_of(laws: Iterable[Law]) -> Equations:
    return {law.place: law.equation for law in laws}


def _written(entry: str | LawEntry, scope: Scope) -> Law:
    text, name = (entry, "") if isinstance(entry, str) else (entry.law, scope.prose(entry))
    law = written_law(text, scope.lang)
    scope.resolve(law.equation, in_law=True)
    if not all(isinstance(diff.operands[1], Name) for diff in calls_in(law.equation, "diff")):
        raise say.error("derivative_needs_a_symbol")
    own = [] if isinstance(entry, str) else _mistakes_of(entry, scope.lang)
    for wrong in own:
        scope.resolve(wrong.equation)
    mistakes = (each for each in (*own, *law.mistakes) if each.since <= scope.format.number)
    return law._replace(name=name or law.name, mistakes=tuple(mistakes))


def _without_derivatives(laws: list[Law], scope: Scope) -> list[Law]:
    """Work out the derivatives. One may need another, as an acceleration needs the speed."""
    givens, positives = scope.givens, scope.positives
    errors: dict[int, InputError] = {}
    waiting = [index for index, law in enumerate(laws) if calls_in(law.equation, "diff")]
    while waiting:
        errors = {}
        for index in waiting:
            law = laws[index]
            plain = [other.equation for other in laws if not calls_in(other.equation, "diff")]
            try:
                sides = [worked_out(s, plain, givens, positives) for s in law.equation.operands]
                laws[index] = law._replace(equation=Call("=", tuple(sides)), stated=law.equation)
            except InputError as error:
                errors[index] = error.at(place=law.place)
        waiting = list(errors) if len(errors) < len(waiting) else []
    for failure in errors.values():
        scope.faults.add(failure)
    return laws
