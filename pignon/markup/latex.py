"""TeX: maths as both pdflatex and MathJax read it, then LaTeX's text.

Of Unicode, text has what pdflatex can print with only its base and Latin Modern.
"""

import re
import unicodedata
from abc import ABC
from collections.abc import Sequence
from functools import cache

from pignon.markup.base import JUXTAPOSED, Markup, Written, with_break_points
from pignon.symbols import GREEK, GREEK_NAMES, Spelling
from pignon_grader.quantities.numbers import MINUS
from pignon_grader.wording.punctuation import THIN_SPACE

# French textbooks write these two with their round shapes.
GREEK_COMMANDS = {name: rf"\{name}" for name in GREEK} | {
    "phi": r"\varphi",
    "epsilon": r"\varepsilon",
}
_SIGNS = {
    JUXTAPOSED: r"\,", "·": r" \cdot ", "×": r" \times ", "−": " - ", "≤": r" \leq ",
    "≥": r" \geq ", "≠": r" \neq ", ";": r"\,;\,", ",": ", ", "/": r"\mathbin{/}",
    "≈": r" \approx ", "÷": r" \div ", "±": r" \pm ",
}  # fmt: skip
_WIDE_ACCENTS = {"vec": "overrightarrow", "bar": "overline", "hat": "widehat"}
_NUMBER = str.maketrans({",": "{,}", THIN_SPACE: r"\,", MINUS: "-"})
_UNIT = str.maketrans(
    {"·": r"{\cdot}", "%": r"\%", "µ": r"\text{µ}", "Ω": r"\Omega ", "°": r"{}^{\circ}"}
)
_RAISED = re.compile("[⁻⁰¹²³⁴-⁹]+")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class TexMaths(Markup, ABC):
    def spelt(self, spelling: Spelling) -> str:
        _, accent, primes, subscript = spelling
        head = "".join(map(self._letter, spelling.characters))
        if accent:
            is_long = len(spelling.letters) > 1 and spelling.letters not in GREEK
            head = rf"\{_WIDE_ACCENTS.get(accent, accent) if is_long else accent}{{{head}}}"
        head += "'" * primes
        if not subscript:
            return head
        if subscript in GREEK:
            index = GREEK_COMMANDS[subscript]
        else:
            index = subscript if subscript.isdecimal() else self._upright(subscript)
        return f"{head.rstrip()}_{{{index}}}"

    def _letter(self, letter: str) -> str:
        if letter in GREEK_NAMES:
            return GREEK_COMMANDS[GREEK_NAMES[letter]] + " "
        is_latin = len(letter) == 1 and letter.isascii() and letter.isalpha()
        return letter if is_latin else self._upright(letter)

    def _upright(self, letters: str) -> str:
        if letters.isascii() and letters.replace(" ", "").isalnum():
            return r"\mathrm{" + letters.replace(" ", r"\,") + "}"
        return self.words(letters)

    def quantity(self, number: str, unit: str) -> str:
        digits = number.translate(_NUMBER)
        if unit == "°":
            return digits + r"^{\circ}"
        if not unit:
            return digits
        unit = _RAISED.sub(lambda power: f"^{{{power[0].translate(_LOWERED)}}}", unit)
        return rf"{digits}\;\mathrm{{{unit.translate(_UNIT)}}}"

    def sign(self, character: str) -> str:
        return _SIGNS.get(character, f" {character} ")

    def negative(self, operand: str) -> str:
        return "-" + operand

    def fenced(self, inside: str, fences: str, *, tall: bool) -> str:
        if tall:
            return rf"\left{fences[0]}{inside}\right{fences[1]}"
        return rf"\lvert {inside}\rvert " if fences == "||" else f"({inside})"

    def fraction(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def power(self, base: str, exponent: str) -> str:
        return f"{{{base}}}^{{{exponent}}}"

    def root(self, inside: str, degree: int) -> str:
        return rf"\sqrt{{{inside}}}" if degree == 2 else rf"\sqrt[{degree}]{{{inside}}}"


_SPECIALS = "#$%&_{}~\\[]"
_AS_THEY_ARE = "–—‘’‚“”„‹›†‡•…‰€™ȘșȚț"
_NOT_IN_T1 = "ĐđĦħĸĿŀŉŦŧſ"  # the rest of the first 384 characters is
# The upper half of the Vietnamese font encoding T5, in its order. Debian's base lacks its macros.
_T5_FROM_128 = (
    "ÀÁÃẢẠÂẦẤẪẨẬĂẰẮẴẲẶÈÉẼẺẸÊỀẾỄỂỆÌÍĨỈàáãảạâầấẫẩậăằắẵẳặèéẽẻẹêềếễểệìíĩỉ"
    "ỊÒÓÕỎỌÔỒỐỖỔỘƠỜỚỠỞỢÙÚŨỦỤƯỪỨỮỬỰỲÝỸịòóõỏọôồốỗổộơờớỡởợùúũủụưừứữửựỳýỹ"
)
_T5_SLOTS = {letter: slot for slot, letter in enumerate(_T5_FROM_128, 128)}
_T5_SLOTS |= {letter: slot for slot, letter in enumerate("ỶỷỴỵĐđ", 26)}
_MATHS = {letter: GREEK_COMMANDS[name] for name, letter in GREEK.items()} | {
    "ι": r"\iota", "υ": r"\upsilon", "ς": r"\varsigma", "ϕ": r"\phi", "ϑ": r"\vartheta",
    "Θ": r"\Theta", "Λ": r"\Lambda", "Ξ": r"\Xi", "Π": r"\Pi", "Ψ": r"\Psi", "∆": r"\Delta",
    "≤": r"\leq", "≥": r"\geq", "⩽": r"\leq", "⩾": r"\geq", "≠": r"\neq", "≈": r"\approx",
    "≃": r"\simeq", "≡": r"\equiv", "∓": r"\mp", "∞": r"\infty", "√": r"\surd", "∑": r"\Sigma",
    "∫": r"\int", "∂": r"\partial", "∈": r"\in", "∝": r"\propto", "⊥": r"\perp", "∧": r"\wedge",
    "∥": r"\parallel", "‖": r"\|", "∠": r"\angle", "→": r"\rightarrow", "←": r"\leftarrow",
    "↔": r"\leftrightarrow", "↑": r"\uparrow", "↓": r"\downarrow", "⇒": r"\Rightarrow",
    "⇔": r"\Leftrightarrow", "′": "{}'", "″": "{}''", "⋅": r"\cdot", "·": r"\cdot", "∙": r"\cdot",
    "∗": "*", "ℓ": r"\ell", "≪": r"\ll", "≫": r"\gg",
}  # fmt: skip
_TEXT = {
    "\u00a0": "~", "\u202f": r"\,", "\u2009": r"\,", "\u200b": r"\allowbreak{}", "‑": r"\mbox{-}",
    "‐": "-", "−": r"\textminus{}", "⁄": "/", "∕": "/", "⌀": "Ø", "∅": "Ø", "ʼ": "’", "ʻ": "‘",
    "'": r"\textquotesingle{}", "`": r"\textasciigrave{}", "^": r"\textasciicircum{}",
    "\ufe0f": "",
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030c": "v", "\u0323": "d", "\u0327": "c",
    "\u0331": "b",
}  # fmt: skip
_SCRIPTS = {"<super>": "textsuperscript", "<sub>": "textsubscript"}
_LIGATURES = re.compile(r"([-,<>’‘])(?=\1)|[!?](?=‘)")  # TeX would join each pair into one sign


@cache
def latex_for(character: str) -> str | None:
    r"""Return the LaTeX that prints this character as text, if there is any.

    >>> [latex_for(character) for character in "é%≤ب"]
    ['é', '\\%', '\\ensuremath{\\leq}', None]
    """
    if character in _TEXT:
        return _TEXT[character]
    if character in _MATHS:
        return rf"\ensuremath{{{_MATHS[character]}}}"
    if character in _SPECIALS:
        from pylatex.utils import escape_latex

        return str(escape_latex(character))
    category = unicodedata.category(character)
    if category in ("Cc", "Cf", "Zs", "Zl", "Zp"):
        return "" if category == "Cf" else " "
    if character in _AS_THEY_ARE or (character < "\u0180" and character not in _NOT_IN_T1):
        return character
    if character in _T5_SLOTS:
        return rf"\Vietnamese{{{_T5_SLOTS[character]}}}"
    return _from_parts(character)


def _from_parts(character: str) -> str | None:
    """A letter under an accent, a raised or lowered sign, or another form of known characters."""
    words = unicodedata.decomposition(character).split()
    form = words.pop(0) if words and words[0].startswith("<") else ""
    parts = [chr(int(word, 16)) for word in words]
    if not form and len(parts) == 2 and parts[0].isascii() and parts[1] in _ACCENTS:
        return rf"\{_ACCENTS[parts[1]]}{{{parts[0]}}}"
    written = [latex_for(part) for part in parts]
    if not written or None in written:
        return None
    text = "".join(filter(None, written))
    return rf"\{_SCRIPTS[form]}{{{text}}}" if form in _SCRIPTS else text


def lacking_in_latex(text: str) -> set[str]:
    letters = set(unicodedata.normalize("NFC", text))
    return {letter for letter in letters if not letter.isascii() and latex_for(letter) is None}


class _Characters(dict[int, str]):
    def __missing__(self, code: int) -> str:
        written = latex_for(chr(code))
        self[code] = "?" if written is None else written
        return self[code]


_CHARACTERS = _Characters()


class Latex(TexMaths):
    def escape(self, text: str) -> str:
        return _LIGATURES.sub(r"\g<0>{}", with_break_points(text).translate(_CHARACTERS))

    def boxed(self, markup: str) -> str:
        return rf"\mbox{{{markup}}}"

    def strong(self, markup: str) -> str:
        return rf"\textbf{{{markup}}}"

    def italic(self, markup: str) -> str:
        return rf"\textit{{{markup}}}"

    def flow(self, blocks: Sequence[Written]) -> str:
        return r"\NextBlock{}".join(block.markup for block in blocks)

    def items(self, items: Sequence[tuple[str, str]]) -> str:
        return "".join(rf"\Item{{{number or '•'}}}{{{item}}}" for number, item in items)

    def displayed(self, markup: str) -> str:
        return rf"\Displayed{{{markup}}}"

    def maths(self, formula: str, *, large: bool = False) -> str:
        style = r"\displaystyle " if large and r"\frac" in formula else ""
        return f"${style}{formula.strip()}$"

    def words(self, text: str) -> str:
        breaks = r"\allowbreak " if text.endswith(" ") else ""
        return rf"\textnormal{{{self.escape(text)}}}{breaks}"
