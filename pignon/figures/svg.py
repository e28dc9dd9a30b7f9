"""Prints a figure as SVG that stands alone, or many times in one page."""

from functools import lru_cache
from html import escape
from operator import sub
from typing import NamedTuple

from pignon.figures.lettering import NORMAL, SCRIPT_SCALE, SCRIPT_SHIFT
from pignon.figures.model import MM_PER_POINT, STEPS_PER_MM, Figure, Label, Layer, Pen

PIXELS_PER_MM = 4.6  # a little over life size, as screens are read from further away
_FONTS = "Cambria,Times New Roman,serif"
_ANCHORS = {"left": ' text-anchor="start"', "centre": "", "right": ' text-anchor="end"'}


class Backdrop(NamedTuple):
    """An image under a figure, with its top left corner at the figure's origin."""

    url: str
    width: float  # mm
    height: float


def _steps(length: float) -> int:
    return round(length * STEPS_PER_MM)


def _colour(grey: float) -> str:
    code = f"{round(grey * 255):02x}"
    return "#" + (code[0] if code[0] == code[1] else code) * 3


@lru_cache(maxsize=1024)
def _template(count: int, closed: bool, curved: bool) -> str:
    points = " ".join(["%d %d"] * (count - 1))
    return f"M%d %d{'c' if curved else 'l'}{points}{'z' if closed else ''}"


def _path_data(layer: Layer) -> str:
    """Points are written as moves from the last one on the line, which takes fewer digits."""
    steps = layer.steps
    moves = [0, 0, *map(sub, steps[2:], steps)]
    start, templates = 0, []
    for points, closed, curved in layer.contours:
        end = start + 2 * len(points)
        moves[start], moves[start + 1] = steps[start], steps[start + 1]
        if curved:
            for index in (*range(start + 4, end, 6), *range(start + 5, end, 6)):
                moves[index] += moves[index - 2]
                moves[index + 2] += moves[index]
        templates.append(_template(len(points), closed, curved))
        start = end
    return ("".join(templates) % tuple(moves)).replace(" -", "-")


@lru_cache(maxsize=64)
def _paint(pen: Pen | None, fill: float | None) -> str:
    paint = "" if fill is None else f' fill="{_colour(fill)}"'
    if pen is None:
        return paint + ' stroke="none"'
    paint += f' stroke-width="{_steps(pen.width)}"'
    if pen.colour:
        paint += f' stroke="#{bytes(round(255 * share) for share in pen.colour).hex()}"'
    elif pen.grey:
        paint += f' stroke="{_colour(pen.grey)}"'
    if pen.dashes:
        paint += f' stroke-dasharray="{" ".join(str(_steps(dash)) for dash in pen.dashes)}"'
    return paint


def _lines(figure: Figure) -> str:
    paths = "".join(
        f'<path{_paint(layer.pen, layer.fill)} d="{_path_data(layer)}"/>' for layer in figure.layers
    )
    return (
        '<g fill="none" fill-rule="evenodd" stroke="#000" stroke-linecap="round"'
        f' stroke-linejoin="round">{paths}</g>'
    )


def _text(label: Label, corner: complex) -> str:
    em = label.size * MM_PER_POINT
    spans, level = [], 0
    for text, style in label.runs:
        wanted = -_steps(SCRIPT_SHIFT.get(style, 0) * em)
        options = f' dy="{wanted - level}"' if wanted != level else ""
        level = wanted
        if style == "symbol":
            options += ' font-style="italic"'
        elif style != "plain":
            options += f' font-size="{_steps(em * SCRIPT_SCALE)}"'
        text = escape(text, quote=False)
        spans.append(f"<tspan{options}>{text}</tspan>" if options else text)
    x, y = _steps((label.at - corner).real), -_steps((label.at - corner).imag)
    place = f'transform="matrix(0 -1 1 0 {x} {y})"' if label.turned else f'x="{x}" y="{y}"'
    if label.size != NORMAL:
        place += f' font-size="{_steps(em)}"'
    if len(label.text) > 2:
        # The reader's font is unknown, so it is made to fit the room that the label was given.
        left, bottom, right, top = label.box
        length = _steps(0.97 * (top - bottom if label.turned else right - left))
        place += f' textLength="{length}" lengthAdjust="spacingAndGlyphs"'
    return f"<text {place}{_ANCHORS[label.align]}>{''.join(spans)}</text>"


def _opening(figure: Figure) -> str:
    size = f"{_steps(figure.width)} {_steps(figure.height)}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}"'


def lines_only(figure: Figure) -> str:
    """The drawing without its labels, for a typesetter that sets those itself."""
    return f"{_opening(figure)}>{_lines(figure)}</svg>"


def to_svg(figure: Figure, description: str = "", backdrop: Backdrop | None = None) -> str:
    corner, image = complex(figure.box.left, figure.box.top), ""
    if backdrop:
        image = (
            f'<image x="{_steps(-corner.real)}" y="{_steps(corner.imag)}"'
            f' width="{_steps(backdrop.width)}" height="{_steps(backdrop.height)}"'
            f' href="{escape(backdrop.url)}"/>'
        )
    labels = "".join(_text(label, corner) for label in figure.labels)
    return (
        f'{_opening(figure)} width="{figure.width * PIXELS_PER_MM:.0f}"'
        f' height="{figure.height * PIXELS_PER_MM:.0f}" role="img"'
        f' aria-label="{escape(description or figure.description)}">'
        f'<rect width="100%" height="100%" fill="#fff"/>{image}{_lines(figure)}'
        f'<g fill="#000" font-family="{_FONTS}" font-size="{_steps(NORMAL * MM_PER_POINT)}"'
        f' text-anchor="middle">{labels}</g></svg>'
    )
