"""Prints a figure as one Typst box: its lines as an inline image, its labels as text."""

from functools import lru_cache

from pignon.figures.lettering import SCRIPT_SCALE, SCRIPT_SHIFT
from pignon.figures.model import Figure, Label, Run
from pignon.figures.svg import lines_only

_ALIGNS = {"left": ("left", 0.0), "centre": ("center", 0.5), "right": ("right", 1.0)}
# Symbols are text in the maths font, which Typst sets in half the time of a formula.
_ITALICS = {
    ord(first) + offset: ord(italic) + offset
    for first, italic, count in (("A", "𝐴", 26), ("a", "𝑎", 26), ("α", "𝛼", 25))
    for offset in range(count)
} | {ord("h"): ord("ℎ")}
_STYLES = [
    'set text(font:"New Computer Modern",fill:black,weight:"regular",style:"normal",',
    'top-edge:"baseline",bottom-edge:"baseline")',
    'let symbol=text.with(font:"New Computer Modern Math")',
] + [
    f"let {style}=text.with({SCRIPT_SCALE}em,baseline:{-shift / SCRIPT_SCALE:.2f}em)"
    for style, shift in SCRIPT_SHIFT.items()
]


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


@lru_cache(maxsize=4096)
def _content(runs: tuple[Run, ...], is_upright: bool) -> str:
    pieces: list[str] = []
    for text, style in runs:
        if style == "plain":
            # The text font's middle dot is far wider than TeX's.
            pieces.append('+symbol("·")+'.join(map(_string, text.split("·"))))
        elif style == "symbol":
            letters = text if is_upright else text.translate(_ITALICS)
            pieces.append(f"symbol({_string(letters)})+h(0.04em)")
        else:
            pieces.append(f"{style}({_string(text)})")
    return "+".join(pieces) or '""'


def _placed(label: Label, figure: Figure, is_upright: bool) -> str:
    x, y = label.at.real - figure.box.left, figure.box.top - label.at.imag
    side, share = _ALIGNS[label.align]
    text = f"text({label.size:g}pt,{_content(label.runs, is_upright)})"
    if label.turned:
        # A box of no size has the text's baseline at its one point, so it turns about that point.
        point = f"box(width:0pt,place({side},box(width:200mm,align({side},{text}))))"
        return f"place(top+left,dx:{x:.2f}mm,dy:{y:.2f}mm,rotate(-90deg,{point}))"
    return f"place(top+{side},dx:{x - share * figure.width:.2f}mm,dy:{y:.2f}mm,{text})"


def to_typst(figure: Figure, font: str = "") -> str:
    """Return it as a box. With a `font`, all its lettering is in that one, and upright."""
    size = f"width:{figure.width:.2f}mm,height:{figure.height:.2f}mm"
    lines = lines_only(figure).replace('"', "'")
    image = f'place(top+left,image(bytes("{lines}"),format:"svg",{size},fit:"stretch",'
    alt = f"alt:{_string(figure.description)}))"
    labels = [_placed(label, figure, bool(font)) for label in figure.labels]
    styles = [*_STYLES, f"set text(font:{_string(font)})", "let symbol=text"] if font else _STYLES
    return "\n".join([f"#box({size},{{", *styles, image, alt, *labels, "})"])
