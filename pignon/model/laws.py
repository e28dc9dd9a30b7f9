"""An exercise's laws: its own equations, and shared laws under its symbols."""

import re
from typing import NamedTuple

from pignon.model.catalogue import shared_laws
from pignon.model.dimensions import check_law
from pignon.model.schema import LawEntry, MistakeEntry, SharedLaw, in_language
from pignon.model.scope import Scope
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, substitute, symbols_in, to_text
from pignon_grader.resources import Lang
from pignon_grader.wording.errors import InputError, suggestion

_SHARED_USE = re.compile(r"\s*(\w+)\s*(?:\((.*)\))?\s*", re.DOTALL)
_BEFORE_BINDING = re.compile(r",(?=\s*\w+\s*=[^=])")


class WrongLaw(NamedTuple):
    id: str
    equation: Call
    feedback: str
    share: float


class Law(NamedTuple):
    equation: Call
    name: str
    mistakes: tuple[WrongLaw, ...]
    place: str


def parse_equation(text: str) -> Call:
    node = parse(text)
    if not isinstance(node, Call) or node.operator != "=":
        raise InputError(f"'{text}' is not an equation", "Write left = right, with one = sign.")
    return node


def wrong_laws(name: str, entry: MistakeEntry, lang: Lang) -> list[WrongLaw]:
    feedback = in_language(entry, lang)
    if not feedback:
        raise InputError("the mistake has no feedback", 'Add fr = "..." or en = "...".')
    texts = [entry.law] if isinstance(entry.law, str) else entry.law
    return [WrongLaw(name, parse_equation(text), feedback, entry.share) for text in texts]


def read_law(entry: str | LawEntry, scope: Scope, place: str) -> Law:
    text, name = (entry, "") if isinstance(entry, str) else (entry.law, scope.prose(entry))
    use = _SHARED_USE.fullmatch(text)
    if use and use[1] not in FUNCTIONS:
        law = _shared_law(use[1], use[2] or "", scope.lang, place)
        law = law._replace(name=name or law.name)
    else:
        law = Law(parse_equation(text), name, (), place)
    scope.resolve(law.equation)
    check_law(law.equation, scope.units)
    return law


def _shared_law(name: str, bindings: str, lang: Lang, place: str) -> Law:
    if name not in shared_laws():
        mend = suggestion(name, shared_laws(), "Write an equation, or name a shared law.")
        raise InputError(f"unknown shared law '{name}'", mend)
    shared: SharedLaw = shared_laws()[name]
    equation = parse_equation(shared.law)
    mistakes = [
        law for key in shared.mistakes for law in wrong_laws(key, shared.mistakes[key], lang)
    ]
    symbols = {s for law in (equation, *(m.equation for m in mistakes)) for s in symbols_in(law)}
    renamed: dict[str, Node] = {}
    for binding in _BEFORE_BINDING.split(bindings) if bindings.strip() else ():
        theirs, ours = parse_equation(binding).operands
        if not isinstance(theirs, Name) or theirs.name not in symbols:
            cause = f"the law {name} has no symbol '{to_text(theirs)}'"
            raise InputError(cause, f"It reads {shared.law}.")
        renamed[theirs.name] = ours

    def bound(law: Call) -> Call:
        return Call("=", tuple(substitute(side, renamed) for side in law.operands))

    mistakes = [mistake._replace(equation=bound(mistake.equation)) for mistake in mistakes]
    return Law(bound(equation), in_language(shared, lang), tuple(mistakes), place)
