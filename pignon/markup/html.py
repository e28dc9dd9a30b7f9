"""HTML, with its maths as MathML or as TeX for MathJax."""

import html
import re
from abc import ABC
from collections.abc import Sequence

from pignon.markup.base import JUXTAPOSED, Markup, Written, unit_gap
from pignon.markup.latex import TexMaths
from pignon.symbols import ACCENTS, GREEK, PRIME, Spelling

_WORD_JOINER = "\u2060"
_MATHJAX_DELIMITER = re.compile(r"\\(?=[\w()\[\]])|\$(?=\$)")
_ACCENTS = {"dot": "˙", "ddot": "¨", "vec": "→", "bar": "¯", "hat": "^"}
_WITH_EXPONENT = re.compile(r"[\d.,]+e-\d+")
_UNBROKEN = '<span style="white-space:nowrap">{}</span>'
_PLAIN_SIGNS = ("=", "×")
_TEX_SPECIALS = re.compile(r"[\\{}$%#&^_~]")


def unbroken_numbers(markup: str) -> str:
    """Keep each number with an exponent on one line: a browser would break 1.5e-3 at its hyphen."""
    return _WITH_EXPONENT.sub(lambda found: _UNBROKEN.format(found[0]), markup)


def _rank(number: str) -> int:
    return int(number) if number.isdigit() else ord(number) - ord("a") + 1


class _Html(Markup, ABC):
    def escape(self, text: str) -> str:
        return html.escape(text)

    def boxed(self, markup: str) -> str:
        return _UNBROKEN.format(markup)

    def strong(self, markup: str) -> str:
        return f"<strong>{markup}</strong>"

    def italic(self, markup: str) -> str:
        return f"<em>{markup}</em>"

    def flow(self, blocks: Sequence[Written]) -> str:
        return "".join(
            f"<div>{markup}</div>" if is_text and index else markup
            for index, (markup, is_text) in enumerate(blocks)
        )

    def items(self, items: Sequence[tuple[str, str]]) -> str:
        first = items[0][0][:-1]
        if not first:
            return "<ul>" + "".join(f"<li>{item}</li>" for _, item in items) + "</ul>"
        lines = "".join(f'<li value="{_rank(mark[:-1])}">{item}</li>' for mark, item in items)
        return f'<ol type="{"1" if first.isdigit() else "a"}">{lines}</ol>'

    def displayed(self, markup: str) -> str:
        return f'<div style="text-align:center;margin:0.5em 0">{markup}</div>'


class HtmlMathml(_Html):
    def maths(self, formula: str, *, large: bool = False) -> str:
        return ('<math displaystyle="true">' if large else "<math>") + formula + "</math>"

    def spelt(self, spelling: Spelling) -> str:
        _, accent, primes, subscript = spelling
        *others, last = map(self.escape, spelling.characters)
        head = f"<mi>{last}</mi>"
        if others:  # the Δ of ΔT is upright
            head = self.row(*(f'<mi mathvariant="normal">{each}</mi>' for each in others), head)
        if accent:
            head = f'<mover accent="true">{head}<mo>{_ACCENTS[accent]}</mo></mover>'
        if primes:  # the sign is already raised: as a superscript, browsers make it a speck
            head = self.row(head, f"<mtext>{PRIME * primes}</mtext>")
        if not subscript:
            return head
        tag = "mn" if subscript.isdecimal() else "mtext"
        return f"<msub>{head}<{tag}>{self.escape(GREEK.get(subscript, subscript))}</{tag}></msub>"

    def quantity(self, number: str, unit: str) -> str:
        digits = f"<mn>{number}</mn>"
        return self.row(digits, f"<mtext>{unit_gap(unit)}{unit}</mtext>") if unit else digits

    def sign(self, character: str) -> str:
        if character == JUXTAPOSED:
            return '<mo lspace="0" rspace="0.17em">\u2062</mo>'
        return f"<mo>{self.escape(character)}</mo>"

    def words(self, text: str) -> str:
        return "<mtext>" + self.escape(text).replace(" ", "\u00a0") + "</mtext>"

    def row(self, *parts: str) -> str:
        return f"<mrow>{''.join(parts)}</mrow>"

    def negative(self, operand: str) -> str:
        return self.row(self.sign("−"), operand)

    def fenced(self, inside: str, fences: str, *, tall: bool) -> str:
        opening = "<mo>" if tall else '<mo stretchy="false">'
        return self.row(f"{opening}{fences[0]}</mo>", inside, f"{opening}{fences[1]}</mo>")

    def fraction(self, above: str, below: str) -> str:
        return f"<mfrac>{above}{below}</mfrac>"

    def power(self, base: str, exponent: str) -> str:
        return f"<msup>{base}{exponent}</msup>"

    def root(self, inside: str, degree: int) -> str:
        if degree == 2:
            return f"<msqrt>{inside}</msqrt>"
        return f"<mroot>{inside}<mn>{degree}</mn></mroot>"


class HtmlTex(_Html, TexMaths):
    """Symbols, values and equalities of those are plain HTML, which shows without MathJax."""

    def __init__(self) -> None:
        self._plain: dict[str, str] = {}  # of the parts of maths written so far, by their TeX

    def _either(self, tex: str, plain: str) -> str:
        self._plain[tex] = plain
        return tex

    def escape(self, text: str) -> str:
        """MathJax reads the page's text, so text must not look like the start of a formula."""
        return _MATHJAX_DELIMITER.sub(rf"\g<0>{_WORD_JOINER}", super().escape(text))

    def is_plain(self, formula: str) -> bool:
        return formula in self._plain

    def maths(self, formula: str, *, large: bool = False) -> str:
        if not large and self.is_plain(formula):
            return self._plain[formula]
        style = r"\displaystyle " if large and r"\frac" in formula else ""
        return rf"\({style}{html.escape(formula, quote=False)}\)"

    def spelt(self, spelling: Spelling) -> str:
        _, accent, primes, subscript = spelling
        letters = self.escape("".join(spelling.characters)) + ACCENTS.get(accent, "")
        # Unlike <i>, <var> leaves no underscores in Moodle's reports.
        plain = f"<var>{letters}</var>{PRIME * primes}"
        if subscript:
            plain += f"<sub>{self.escape(GREEK.get(subscript, subscript))}</sub>"
        return self._either(super().spelt(spelling), plain)

    def quantity(self, number: str, unit: str) -> str:
        return self._either(
            super().quantity(number, unit), self.escape(number + unit_gap(unit) + unit)
        )

    def sign(self, character: str) -> str:
        tex = super().sign(character)
        return self._either(tex, f"\u00a0{character}\u00a0") if character in _PLAIN_SIGNS else tex

    def power(self, base: str, exponent: str) -> str:
        tex = super().power(base, exponent)
        if base in self._plain and exponent in self._plain:
            self._plain[tex] = f"{self._plain[base]}<sup>{self._plain[exponent]}</sup>"
        return tex

    def row(self, *parts: str) -> str:
        tex = super().row(*parts)
        if all(part in self._plain for part in parts):
            self._plain[tex] = "".join(self._plain[part] for part in parts)
        return tex

    def words(self, text: str) -> str:
        return rf"\text{{{_TEX_SPECIALS.sub(' ', text)}}}"
