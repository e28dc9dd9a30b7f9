"""Writes an exercise's prose, quantities and formulas as finished markup."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache

from pignon import prose
from pignon.markup.base import Markup, Written, on_one_line, unit_gap
from pignon.markup.formulas import SHEET, Amount, Amounts, FormulaPrinter
from pignon.prose import Block, Emphasis, Items, Maths, Sentences, Value
from pignon_grader.formulas.tree import Name, Node, substitute
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang
from pignon_grader.wording.punctuation import punctuate

_WIDEST_UNBROKEN = 36  # characters of a formula in a sentence
# Stands for a formula or a value while the text around it is punctuated as a whole.
_GAP = "\x00"
_FIELD = re.compile(r"\{(\w+)\}")

ValueOf = Callable[[str], Amount | str]  # a symbol's value: an amount, or a name


@lru_cache(maxsize=4096)
def _prose_parts(
    source: str, is_marked_up: bool
) -> tuple[tuple[str, ...], list[Maths | Value | Emphasis]]:
    """Return the texts, and what stands between each two."""
    texts, marks = [""], []
    for piece in prose.read_sentences(source, is_marked_up):
        if isinstance(piece, str):
            texts[-1] += piece
        else:
            marks.append(piece)
            texts.append("")
    return tuple(texts), marks


def _with_values(maths: Maths, value_of: ValueOf) -> tuple[Node, Amounts]:
    """Return a formula of prose, and the amounts of its values.

    A name drawn from a table becomes a column with no title, which is printed as words.
    """
    values = {f"{{{symbol}}}": value_of(symbol) for symbol in maths.values}
    names = {key: Name(f".{it}") for key, it in values.items() if isinstance(it, str)}
    amounts: Amounts = {Name(key): it for key, it in values.items() if isinstance(it, Amount)}
    return substitute(maths.formula, names), amounts


class Writer:
    """Writes in one markup and one language.

    >>> from pignon.markup.plain import Plain
    >>> Writer(Plain(), "en").prose("Take $omega_1$ = {w}.", lambda symbol: Amount(2.5))
    'Take ω1 = 2.5.'
    """

    def __init__(
        self,
        markup: Markup,
        lang: Lang,
        shown: Mapping[str, str] | None = None,
        column_titles: Mapping[str, str] | None = None,
        *,
        is_marked_up: bool = False,
    ) -> None:
        self.is_marked_up = is_marked_up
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

    def prose(self, source: str, value_of: ValueOf = str) -> str:
        if not self.is_marked_up:
            return self._sentences(source, value_of)
        paragraphs = prose.read_paragraphs(source, is_marked_up=True)
        return self._flow([block for blocks in paragraphs for block in blocks], value_of)

    def paragraphs(self, source: str, value_of: ValueOf = str) -> list[str]:
        paragraphs = prose.read_paragraphs(source, self.is_marked_up)
        return [self._flow(blocks, value_of) for blocks in paragraphs]

    def _flow(self, blocks: Sequence[Block], value_of: ValueOf) -> str:
        return self.markup.flow(
            [Written(self._block(block, value_of), type(block) is Sentences) for block in blocks]
        )

    def _block(self, block: Block, value_of: ValueOf) -> str:
        if isinstance(block, Sentences):
            return self._sentences(block.text, value_of)
        if isinstance(block, Items):
            items = [(number, self._flow(inner, value_of)) for number, inner in block.items]
            return self.markup.items(items)
        formula = self.formula(*_with_values(block.maths, value_of), large=True)
        return self.markup.displayed(formula + self.text(block.after))

    def _sentences(self, source: str, value_of: ValueOf) -> str:
        texts, marks = _prose_parts(source, self.is_marked_up)
        first, *others = self._around(texts)
        spans = [first]  # the whole, then each emphasis that is still open
        for mark, text in zip(marks, others, strict=True):
            if not isinstance(mark, Emphasis):
                spans[-1] += self._insert(mark, value_of) + text
            elif mark.opens:
                spans.append(text)
            else:
                styled = self.markup.strong if mark.style == "strong" else self.markup.italic
                inner = spans.pop()
                spans[-1] += styled(inner) + text
        return spans[0]

    def _insert(self, mark: Maths | Value, value_of: ValueOf) -> str:
        if isinstance(mark, Value):
            value = value_of(mark.symbol)
            return self.text(value) if isinstance(value, str) else self.quantity(value)
        if mark.values:
            return self.formula(*_with_values(mark, value_of))
        return self._inline(mark.formula)

    def message(self, key: str, count: float | None = None, /, **fields: str) -> str:
        """Return a text of the topic "sheet" in the markup, which its fields are already in.

        `count` chooses between its singular and its plural.
        """
        pieces = _FIELD.split(SHEET.pattern(key, self.lang, count))
        pieces[::2] = self._around(tuple(pieces[::2]))
        pieces[1::2] = [fields[name] for name in pieces[1::2]]
        return "".join(pieces)

    def _texts_around(self, texts: tuple[str, ...]) -> list[str]:
        whole = punctuate(_GAP.join(map(on_one_line, texts)), self.lang)
        return [self.markup.escape(text) for text in whole.split(_GAP)]

    def _in_a_sentence(self, node: Node) -> str:
        """Return a formula on one level: in a sentence, a stacked fraction would be tiny."""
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
