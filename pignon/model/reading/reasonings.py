"""Reads what a key says besides its calculations: a law's reasoning, a conclusion's findings.

A shared reasoning is written once, in its own symbols, and is stored in those of each exercise.
`{?symbol ...?}` marks a passage that is kept only where that symbol is bound.

>>> bound_text("$F = m*g{?other + other?}$", {"m": parse("m1 + m2")})
'$F = (m1 + m2)*g$'
"""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import msgspec

from pignon.model.reading.catalogue import shared_law, shared_reasoning, shared_reasonings
from pignon.model.reading.entries import Consequence
from pignon.model.reading.laws import Bindings, named_use
from pignon.model.reading.schema import FindingEntry, LawEntry, ReasoningEntry, Text, in_language
from pignon.model.reading.scope import Scope
from pignon.model.reading.statements import read_illustration
from pignon.prose import Value, parse_prose
from pignon_grader.formulas.parser import SYMBOL, parse
from pignon_grader.formulas.tree import Name, substitute, symbols_in, to_text
from pignon_grader.record import Finding, Reasoning
from pignon_grader.wording.messages import Topic, suggestion

_OPTIONAL = re.compile(rf"\{{\?({SYMBOL}) (.*?)\?\}}", re.DOTALL)
_FORMULA = re.compile(r"\$[^$]+\$")
_SPELLING_OR_SYMBOL = re.compile(rf"\[[^\]]*\]|vec\(\w+\)|{SYMBOL}")

say = Topic("errors/laws")


def bound_text(text: str, bindings: Bindings) -> str:
    """Return a shared text in an exercise's symbols."""

    def ours(token: re.Match[str]) -> str:
        node = bindings.get(token[0])
        if node is None:
            return token[0]
        return node.name if isinstance(node, Name) else f"({to_text(node)})"

    kept = _OPTIONAL.sub(lambda passage: passage[2] if passage[1] in bindings else "", text)
    return _FORMULA.sub(lambda formula: _SPELLING_OR_SYMBOL.sub(ours, formula[0]), kept)


def _bound(raw: Any, bindings: Bindings) -> Any:
    if isinstance(raw, dict):
        return {key: _bound(each, bindings) for key, each in raw.items()}
    if isinstance(raw, list):
        return [_bound(each, bindings) for each in raw]
    return bound_text(raw, bindings) if isinstance(raw, str) else raw


def _symbols_of(entry: ReasoningEntry) -> set[str]:
    text = str(msgspec.to_builtins(entry)).replace("\\n", " ")
    tokens = (t for formula in _FORMULA.findall(text) for t in _SPELLING_OR_SYMBOL.findall(formula))
    return {*tokens, *(symbol for symbol, _ in _OPTIONAL.findall(text))}


class ReasoningReader:
    """Reads the reasonings of an exercise's laws. `worked` are the steps that its key has."""

    def __init__(
        self, scope: Scope, folder: Path, own: Mapping[str, ReasoningEntry], worked: Collection[str]
    ) -> None:
        self.scope = scope
        self.folder = folder
        self.worked = worked
        self.own: dict[str, Reasoning] = {}
        self.names = list(own)
        for name, entry in own.items():
            with scope.faults.at(f"reasonings.{name}"):
                self.own[name] = self._read(entry)

    def of(self, entry: str | LawEntry) -> list[Reasoning]:
        """Return the reasonings that a law's entry gives, or else those of its shared law."""
        entry = LawEntry(law=entry) if isinstance(entry, str) else entry
        if isinstance(entry.reasoning, ReasoningEntry):
            return [self._read(entry.reasoning)]
        if entry.reasoning is not None:
            return [self._named(text) for text in _listed(entry.reasoning)]
        use = named_use(entry.law)
        shared = use and shared_law(use[0])
        if not use or not shared or shared.reasoning is None:
            return []
        if isinstance(shared.reasoning, ReasoningEntry):
            return [self._shared(use[0], shared.reasoning, use[1])]
        return [self._of_shared_law(text, use[1]) for text in _listed(shared.reasoning)]

    def _of_shared_law(self, text: str, outer: Bindings) -> Reasoning:
        name, inner = named_use(text) or (text, {})
        entry = shared_reasoning(name)
        assert entry is not None
        composed = {symbol: substitute(node, outer) for symbol, node in inner.items()}
        return self._shared(name, entry, {**outer, **composed})

    def _named(self, text: str) -> Reasoning:
        if text in self.own:
            return self.own[text]
        if text in self.names or f"reasonings.{text}" in self.scope.faulty:
            raise Consequence(text)
        name, bindings = named_use(text) or (text, {})
        if (entry := shared_reasoning(name)) is None:
            names = [*self.names, *shared_reasonings()]
            mend = suggestion(name, names, say("unknown_reasoning_mend"))
            raise say.error("unknown_reasoning", mend=mend, name=name)
        if strangers := bindings.keys() - _symbols_of(entry):
            raise say.error("reasoning_binding", name=name, symbol=min(strangers))
        return self._shared(name, entry, bindings)

    def _shared(self, name: str, entry: ReasoningEntry, bindings: Bindings) -> Reasoning:
        raw = _bound(msgspec.to_builtins(entry), bindings)
        if isinstance(keys := raw["figure"], dict):  # a parameter is bound like a text
            raw["figure"] = {k: str(each).strip("$") for k, each in keys.items() if each != ""}
        reasoning = self._read(msgspec.convert(raw, ReasoningEntry))
        reasoning.name = name
        for figure in reasoning.figure.each() if reasoning.figure else ():
            figure.symbols = {s: it.name for s, it in bindings.items() if isinstance(it, Name)}
        return reasoning

    def _read(self, entry: ReasoningEntry) -> Reasoning:
        if len({len(row) for row in entry.table}) > 1 or [] in entry.table:
            raise say.error("ragged_reasoning")
        figure = read_illustration(entry.figure, self.scope, self.folder)
        for each in figure.each() if figure else ():
            for formula in each.values.values():
                self._check_worked(symbols_in(parse(formula)))
        return Reasoning(
            title=self._prose(entry.title),
            text=self._prose(entry),
            table=[list(map(self._prose, row)) for row in entry.table],
            then=self._prose(entry.then),
            figure=figure,
        )

    def _prose(self, text: Text) -> str:
        prose = in_language(text, self.scope.lang)
        parse_prose(prose, is_marked_up=True)  # whatever the file's format
        return self.scope.prose(text, also=self.worked) if "{" in prose else prose

    def _check_worked(self, symbols: Sequence[str]) -> None:
        for symbol in symbols:
            if symbol in self.scope.unknowns and symbol not in self.worked:
                raise say.error("reasoning_needs_step", symbol=symbol)


def _listed(names: str | list[str]) -> list[str]:
    return list(filter(None, [names] if isinstance(names, str) else names))


def read_finding(entry: FindingEntry, scope: Scope) -> Finding:
    met, unmet = (scope.prose(text, also=scope.unknowns) for text in (entry.met, entry.unmet))
    return Finding(test=to_text(scope.condition(entry.test)), met=met, unmet=unmet)


def symbols_needed(finding: Finding, scope: Scope) -> list[str]:
    """Return the symbols that it compares, and the results that its texts quote."""
    texts = (parse_prose(text, scope.format.has_markup) for text in (finding.met, finding.unmet))
    quoted = (piece.symbol for pieces in texts for piece in pieces if isinstance(piece, Value))
    return [*symbols_in(parse(finding.test)), *(s for s in quoted if s in scope.unknowns)]
