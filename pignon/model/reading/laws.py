"""An exercise's laws: its own equations, and shared laws under its symbols."""

import re
from typing import NamedTuple

from pignon.model.reading.catalogue import shared_laws
from pignon.model.reading.meaning.recounting import TurnCounts
from pignon.model.reading.schema import MistakeEntry, SharedLaw, in_language
from pignon.model.solving.isolation import substituted
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, symbols_in, to_text
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic, suggestion

_SHARED_USE = re.compile(r"\s*(\w+)\s*(?:\((.*)\))?\s*", re.DOTALL)
_BEFORE_BINDING = re.compile(r",(?=\s*\w+\s*=[^=])")

say = Topic("errors/laws")


class WrongLaw(NamedTuple):
    id: str
    equation: Call
    feedback: str
    share: float
    once: bool = False


class Law(NamedTuple):
    equation: Call  # once the file is read: true in base units, and without derivatives
    name: str = ""
    mistakes: tuple[WrongLaw, ...] = ()
    place: str = ""
    per_turn: tuple[str, ...] = ()  # symbols that a shared law knows to be leads
    counts: TurnCounts = {}
    stated: Call | None = None  # with its derivatives, if it has any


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
    return [WrongLaw(name, parse_equation(t), feedback, entry.share, entry.once) for t in texts]


def written_law(text: str, lang: Lang) -> Law:
    """An equation, or a shared law with its symbols replaced. Nothing is checked against units."""
    use = _SHARED_USE.fullmatch(text)
    if use and use[1] not in FUNCTIONS:
        return _shared_law(use[1], use[2] or "", lang)
    return Law(parse_equation(text))


def _shared_law(name: str, bindings: str, lang: Lang) -> Law:
    if name not in shared_laws():
        mend = suggestion(name, shared_laws(), say("unknown_law_mend"))
        raise say.error("unknown_law", mend=mend, name=name)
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
            raise say.error("unknown_binding", name=name, symbol=to_text(theirs), law=shared.law)
        renamed[theirs.name] = ours
    return Law(
        substituted(equation, renamed),
        in_language(shared, lang),
        tuple(m._replace(equation=substituted(m.equation, renamed)) for m in mistakes),
        per_turn=tuple(
            s for lead in shared.per_turn for s in symbols_in(renamed.get(lead, Name(lead)))
        ),
    )
