"""How a symbol is printed: letters, with an accent, primes and a subscript."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from pignon_grader.wording.messages import Topic

GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "zeta": "ζ",
    "eta": "η", "theta": "θ", "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ",
    "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "chi": "χ", "psi": "ψ",
    "omega": "ω", "Gamma": "Γ", "Delta": "Δ", "Sigma": "Σ", "Phi": "Φ", "Omega": "Ω",
}  # fmt: skip
GREEK_NAMES = {letter: name for name, letter in GREEK.items()} | {
    "µ": "mu", "ϕ": "phi", "∆": "Delta",
}  # fmt: skip
ACCENTS = {"dot": "\u0307", "ddot": "\u0308", "vec": "\u20d7", "bar": "\u0304", "hat": "\u0302"}
PRIME = "′"
LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
MAX_SPELLING_LENGTH = 30

say = Topic("errors/statements")
_ACCENT_NAMES = {mark: name for name, mark in ACCENTS.items()}
_PRIMES = str.maketrans({"'": PRIME, "’": PRIME, "″": 2 * PRIME, '"': 2 * PRIME})
_ACCENTED = re.compile(rf"({'|'.join(ACCENTS)})\((.+)\)(.*)")
_FIRST_LOWERED = re.compile("^([^_₀-₉]*)(?=[₀-₉])")
_LETTERS = re.compile(r"[^\W\d_][^\W_]*(?: [^\W_]+)?")
_SUBSCRIPT = re.compile(r"[\w /,+\-−→∈]*")


class Spelling(NamedTuple):
    letters: str  # a key of GREEK, or letters
    accent: str = ""  # a key of ACCENTS
    primes: int = 0
    subscript: str = ""

    @property
    def head(self) -> str:
        return self.letters + ACCENTS.get(self.accent, "") + PRIME * self.primes

    @property
    def characters(self) -> list[str]:
        """Its letters as they are set one by one: a word stays whole, and ΔT is Δ then T."""
        words = [GREEK.get(word, word) for word in self.letters.split(" ")]
        if len(words) == 1 and len(words[0]) == 2 and words[0][0] in GREEK_NAMES:
            return list(words[0])
        return words


@lru_cache(maxsize=4096)
def read_spelling(text: str) -> Spelling:
    """Read what `shown` holds, or a spelling between brackets.

    >>> read_spelling("dot(theta)'_2")
    Spelling(letters='theta', accent='dot', primes=1, subscript='2')
    >>> read_spelling("ω₄/₀") == read_spelling("omega_4/0")
    True
    """
    text, accent = text.translate(_PRIMES), ""
    if accented := _ACCENTED.fullmatch(text):
        accent, text = accented[1], accented[2] + accented[3]
    primes, text = text.count(PRIME), _FIRST_LOWERED.sub(r"\1_", text.replace(PRIME, ""))
    letters, _, subscript = text.translate(str.maketrans(LOWERED)).partition("_")
    apart = unicodedata.normalize("NFD", letters)
    if apart[-1:] in _ACCENT_NAMES and not accent:
        letters, accent = unicodedata.normalize("NFC", apart[:-1]), _ACCENT_NAMES[apart[-1]]
    subscript = subscript.strip("{}").replace("_", " ").strip()
    return Spelling(GREEK_NAMES.get(letters, letters), accent, primes, subscript)


def check_spelling(text: str) -> None:
    letters, _, primes, subscript = read_spelling(text)
    is_sound = _LETTERS.fullmatch(letters) and _SUBSCRIPT.fullmatch(subscript) and primes <= 3
    if not is_sound or len(text) > MAX_SPELLING_LENGTH:
        raise say.error("spelling", text=text, most=MAX_SPELLING_LENGTH)


def spelt(symbol: str, shown: Mapping[str, str] | None = None) -> Spelling:
    """Return a symbol's spelling, which `shown` may give. One in brackets stands for itself."""
    if symbol.startswith("["):
        return read_spelling(symbol[1:-1])
    if shown and symbol in shown:
        return read_spelling(shown[symbol])
    letters = re.split(r"[0-9_]", symbol)[0]
    head = letters if letters in GREEK else symbol[0]
    return Spelling(head, subscript=symbol[len(head) :].replace("_", " ").strip())


def split_symbol(symbol: str, shown: Mapping[str, str] | None = None) -> tuple[str, str]:
    """Return the head (a letter or a key of GREEK, then any accent and primes) and the subscript.

    >>> [split_symbol(symbol) for symbol in ("da1", "theta_a", "mn_min")]
    [('d', 'a1'), ('theta', 'a'), ('m', 'n min')]
    >>> split_symbol("ES", {"ES": "ES"}), split_symbol("F2", {"F2": "F'_A"})
    (('ES', ''), ('F′', 'A'))
    """
    spelling = spelt(symbol, shown)
    return spelling.head, spelling.subscript
