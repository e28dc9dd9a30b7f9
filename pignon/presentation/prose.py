"""Writes an author's prose with one variant's values."""

from functools import cache, partial

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.presentation.values import VariantValues


class ProseWriter:
    """Remembers the texts that hold no value, since all the variants share them."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self._prose = cache(writer.prose)
        self._paragraphs = cache(writer.paragraphs)

    def prose(self, values: VariantValues, text: str) -> str:
        if "{" not in text:
            return self._prose(text.strip())
        return self.writer.prose(text.strip(), partial(self._value, values))

    def paragraphs(self, values: VariantValues, text: str) -> list[str]:
        if "{" not in text:
            return self._paragraphs(text)
        return self.writer.paragraphs(text, partial(self._value, values))

    def heading(self, values: VariantValues, text: str, unit: str) -> str:
        """Of a column or an axis."""
        return self.prose(values, text) + (f" ({self.writer.unit(unit)})" if unit != "1" else "")

    def _value(self, values: VariantValues, symbol: str) -> Amount | str:
        if symbol in values.variant.texts:
            return values.variant.texts[symbol]
        return values.amount(symbol)
