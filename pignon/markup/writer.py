"""Writes an exercise's prose, quantities and formulas as finished markup."""

import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache

from pignon.markup.base import Markup, unit_gap
from pignon.markup.formulas import Amount, Amounts, FormulaPrinter
from pignon.markup.typography import on_one_line, punctuate
from pignon.prose import Maths, Value, parse_prose
from pignon_grader.formulas.tree import Name, Node
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang, messages

# Stands for a formula or a value while the text around it is punctuated as a whole.
_WIDEST_UNBROKEN = 24  # characters of a formula in a sentence
_GAP = "\x00"
_FIELD = re.compile(r"\{(\w+)\}")


@lru_cache(maxsize=4096)
def _prose_parts(prose: str) -> tuple[tuple[str, ...], list[Maths | Value]]:
    """The texts, and what stands between each two."""
    texts, marks = [""], []
    for piece in parse_prose(prose):
        if isinstance(piece, str):
            texts[-1] += piece
        else:
            marks.append(piece)
            texts.append("")
    return tuple(texts), marks


@cache
def _message_parts(key: str, lang: Lang) -> tuple[tuple[str, ...], list[str]]:
    pieces = _FIELD.split(messages("sheet", lang)[key])
    return tuple(pieces[::2]), pieces[1::2]


class Writer:
    def __init__(
        self,
        markup: Markup,
        lang: Lang,
        shown: Mapping[str, str] | None = None,
        column_titles: Mapping[str, str] | None = None,
    ) -> None:
        self.markup = markup
        self.lang = lang
        self.printer = FormulaPrinter(markup, lang, shown, column_titles)
        # All the copies of an exam share most of their texts and symbols.
        self._around = cache(self._texts_around)
        self._inline = cache(self._in_a_sentence)
        self.symbol = cache(self._symbol)
        self.unit = cache(self._unit)
        self.quantity = lru_cache(maxsize=4096)(self._quantity)

    def text(self, words: str) -> str:
        return self.markup.text(words, self.lang)

    def prose(self, prose: str, value_of: Callable[[str], str] = str) -> str:
        """`value_of` gives the markup of each `{symbol}`."""
        texts, marks = _prose_parts(prose)
        inserts = [
            self._inline(mark.formula) if isinstance(mark, Maths) else value_of(mark.symbol)
            for mark in marks
        ]
        return self._woven(texts, inserts)

    def message(self, key: str, **fields: str) -> str:
        """A text of sheet.toml, whose fields are already in the markup."""
        texts, names = _message_parts(key, self.lang)
        return self._woven(texts, [fields[name] for name in names])

    def _woven(self, texts: tuple[str, ...], inserts: list[str]) -> str:
        first, *others = self._around(texts)
        return first + "".join(map(str.__add__, inserts, others))

    def _texts_around(self, texts: tuple[str, ...]) -> list[str]:
        whole = punctuate(_GAP.join(map(on_one_line, texts)), self.lang)
        return [self.markup.escape(text) for text in whole.split(_GAP)]

    def _in_a_sentence(self, node: Node) -> str:
        """A stacked fraction would be tiny there."""
        piece = self.printer.flat(node)
        maths = self.markup.maths(piece.markup)
        is_short = piece.width <= _WIDEST_UNBROKEN and not isinstance(node, Name)
        return self.markup.boxed(maths) if is_short else maths

    def _symbol(self, name: str) -> str:
        return self.formula(Name(name))

    def formula(self, node: Node, amounts: Amounts | None = None, *, large: bool = False) -> str:
        return self.markup.maths(self.printer.formula(node, amounts), large=large)

    def equalities(self, *sides: str) -> str:
        """Parts of maths, joined by equals signs."""
        return self.markup.maths(self.printer.equalities(*sides), large=True)

    def _unit(self, name: str) -> str:
        return self.markup.unbroken(self.markup.escape(unit_named(name).printed(self.lang)))

    def _quantity(self, amount: Amount) -> str:
        if amount.needs_power_of_ten:
            return self.markup.maths(self.printer.amount(amount))
        unit = unit_named(amount.unit).printed(self.lang)
        number = amount.number(self.lang)
        return self.markup.unbroken(self.markup.escape(number + unit_gap(unit) + unit))
