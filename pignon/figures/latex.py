"""Prints a figure as one LaTeX box: PDF path operators for its lines, and real labels."""

import re
from collections.abc import Callable
from functools import lru_cache

from pignon.figures.model import MM_PER_POINT, STEPS_PER_MM, Figure, Label, Pen, Run
from pignon.symbols import ACCENTS, GREEK

_POINTS_PER_LINE = 7
_MATHS = {letter: "\\" + name for name, letter in GREEK.items()} | {
    "ε": r"\varepsilon", "φ": r"\varphi", "µ": r"\mu", "−": "-", "×": r"\times", "·": r"\cdot",
    "°": r"{}^\circ", "²": "{}^2", "³": "{}^3", "⁴": "{}^4", "→": r"\rightarrow", "±": r"\pm",
    "≤": r"\leq", "≥": r"\geq", "≈": r"\approx", "<": "<", ">": ">", "|": "|", "′": "{}'",
    "√": r"\surd", "∞": r"\infty", "\\": r"\backslash", "~": r"\sim", "^": r"\wedge",
}  # fmt: skip
_ESCAPES = str.maketrans(
    {letter: f"${maths}$" for letter, maths in _MATHS.items()}
    | {letter: "\\" + letter for letter in "#$%&_{}"}
    # \string stops babel's French punctuation from adding unmeasured space.
    | {letter: rf"\string{letter}" for letter in ":;!?"}
    | {"\u202f": r"\,", "\u00a0": "~", "Ø": r"\O{}", "⌀": r"\O{}", "’": "'"}
)
_ACCENTS = {mark: name for name, mark in ACCENTS.items()}
_ENDS_IN_MATHS = re.compile(r"(?<!\\)\$$")
_ALIGNS = {
    "left": r"\hbox to0pt{%s\hss}",
    "centre": r"\hbox to0pt{\hss{}%s\hss}",
    "right": r"\hbox to0pt{\hss{}%s}",
}


@lru_cache(maxsize=1024)
def _template(count: int, closed: bool, curved: bool) -> str:
    pieces = ["%d %d %d %d %d %d c"] * (count // 3) if curved else ["%d %d l"] * (count - 1)
    operators = ["%d %d m", *pieces, "h"] if closed else ["%d %d m", *pieces]
    per_line = _POINTS_PER_LINE // 3 if curved else _POINTS_PER_LINE
    starts = range(0, len(operators), per_line)
    return "\n".join(" ".join(operators[start : start + per_line]) for start in starts)


@lru_cache(maxsize=64)
def _paint(pen: Pen | None, fill: float | None) -> tuple[str, str]:
    """What comes before a path, and the operator that paints it."""
    filling = "" if fill is None else f"{fill:g} g "
    if pen is None:
        return filling, "n" if fill is None else "f*"
    dashes = " ".join(str(round(dash * STEPS_PER_MM)) for dash in pen.dashes)
    ink = (
        " ".join(f"{share:g}" for share in pen.colour) + " RG" if pen.colour else f"{pen.grey:g} G"
    )
    stroking = f"{ink} {round(pen.width * STEPS_PER_MM)} w [{dashes}] 0 d"
    return filling + stroking, "S" if fill is None else "B*"


@lru_cache(maxsize=4096)
def _content(runs: tuple[Run, ...], escape: Callable[[str], str]) -> str:
    def escaped(text: str) -> str:
        return "".join(_ESCAPES.get(ord(letter)) or escape(letter) for letter in text)

    pieces: list[str] = []
    for text, style in runs:
        if style == "plain":
            pieces.append(escaped(text))
        elif style == "symbol":
            accent = _ACCENTS.get(text[-1])
            letters = text[:-1] if accent else text
            is_latin = letters.isascii() and letters.isalnum()
            maths = _MATHS.get(letters) or (
                letters if is_latin else rf"\text{{{escaped(letters)}}}"
            )
            pieces.append(rf"$\{accent}{{{maths}}}$" if accent else f"${maths}$")
        else:
            base = pieces.pop()[:-1] if pieces and _ENDS_IN_MATHS.search(pieces[-1]) else "${}"
            mark = "_" if style == "below" else "^"
            is_plain = text.isascii() and text.isalnum()  # \text would set it four times over
            script = rf"\mathrm{{{text}}}" if is_plain else rf"\text{{{escaped(text)}}}"
            pieces.append(f"{base}{mark}{{{script}}}$")
    return "".join(pieces)


def _put(label: Label, corner: complex, escape: Callable[[str], str]) -> str:
    """Place a label with TeX's own boxes: the picture environment takes several times as long."""
    box = _ALIGNS[label.align] % _content(label.runs, escape)
    if label.turned:
        box = rf"\hbox{{\rotatebox{{90}}{{\smash{{{box}}}}}}}"
    at = label.at - corner
    return rf"\hbox to0pt{{\kern{at.real:.2f}mm\raise{at.imag:.2f}mm{box}\hss}}%"


def to_latex(figure: Figure, escape: Callable[[str], str] = str) -> str:
    """Return the figure as a box. `escape` writes what only an author's own label may hold."""
    corner = complex(figure.box.left, figure.box.bottom)
    scale = f"{1 / MM_PER_POINT / STEPS_PER_MM:.6f}"
    width, height = f"{figure.width:.2f}mm", f"{figure.height:.2f}mm"
    lines = [rf"\leavevmode\vbox to{height}{{\pdfliteral{{q {scale} 0 0 -{scale} 0 0 cm 1 J 1 j"]
    for pen, fill, contours, steps in figure.layers:
        before, after = _paint(pen, fill)
        path = "\n".join(_template(len(each.points), each.closed, each.curved) for each in contours)
        lines.append(f"{before} {path % steps} {after}")
    lines.append(rf"Q}}\vss\boxmaxdepth=0pt\hbox to{width}{{\normalfont")
    for size in sorted({label.size for label in figure.labels}):  # a change of size is slow
        lines.append(rf"\fontsize{{{size:g}}}{{0}}\selectfont")
        lines += [_put(label, corner, escape) for label in figure.labels if label.size == size]
    return "\n".join([*lines, r"\hss}}"])
