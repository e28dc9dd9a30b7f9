"""Lays out text that wraps, as a browser does: the HTML of a label, or Inkscape's flowed text.

It knows blocks, lines, lists and the flex box in which draw.io centres a label. Lengths are in
pixels, and y goes down.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pignon.figures.svg_files import fonts
from pignon.figures.svg_files.styles import HTML, SIDES, Style, pixels, tag_of

SVG = "{http://www.w3.org/2000/svg}"
_ASCENT, _DESCENT = 0.92, 0.23  # in ems; the usual fonts are within 0.05 of these
_RAISED = {"super": 1 / 3, "sub": -1 / 5}  # in ems of the text around, and one pixel more
_ENDLESS = 1e9
_PIECES = re.compile(r"\n|[ \t\r]+|[^ \t\r\n-]*-+(?=[^\W\d])|[^ \t\r\n]+")
_CASES: dict[str, Callable[[str], str]] = {"uppercase": str.upper, "lowercase": str.lower}
_BLOCKS = ("block", "flex", "list-item", "table", "table-row", "grid")
# What a label may hold that is not laid out here.
_BEYOND_TAGS = ("table", "math", "input", "select", "textarea", "canvas", "video", "iframe")
_BEYOND_PROPERTIES = {
    "display": "grid|table",
    "position": "absolute|fixed",
    "float": "left|right",
    "writing-mode": "vertical|tb",
    "direction": "rtl",
    "transform": r"\w+\(",
    "background-image": r"[\w-]+\(",
}


class Mark(NamedTuple):
    """An element of plain SVG, and where its origin goes."""

    x: float
    y: float
    element: Element


class Box(NamedTuple):
    width: float
    height: float
    baseline: float  # of its last line, from its top
    marks: list[Mark]

    def at(self, x: float, y: float) -> list[Mark]:
        return [Mark(mark.x + x, mark.y + y, mark.element) for mark in self.marks]


class Piece(NamedTuple):
    """A word, a space, the end of a line, or a box that stands in a line."""

    text: str
    style: Style
    rise: float = 0.0
    background: str = ""
    box: Box | None = None

    @property
    def is_space(self) -> bool:
        return self.text.isspace() and self.text[0] in " \t\r"


def is_beyond(label: Element, styles: Mapping[Element, Style]) -> bool:
    """Tell whether a label needs more of a browser than this module has."""

    def is_hard(element: Element) -> bool:
        own = styles[element].own
        if own.get("display") == "none" or element.tag == f"{SVG}svg":
            return False
        is_unusual = any(re.match(it, own.get(name, "")) for name, it in _BEYOND_PROPERTIES.items())
        return is_unusual or tag_of(element) in _BEYOND_TAGS or any(map(is_hard, element))

    return any(map(is_hard, label))


class Flow:
    """Lays out one label. `family` gives the installed font of a style."""

    def __init__(self, styles: Mapping[Element, Style], family: Callable[[Style], str]) -> None:
        self.styles, self.family = styles, family
        self.widths: dict[tuple[str, fonts.Face], float] = {}
        self.is_html = True
        self.outer = cache(self._outer)
        self.face = cache(self._face)

    def drawn(self, label: Element, width: float, height: float) -> list[Element]:
        """Return the plain SVG of a `foreignObject` or a `flowRoot`, from its top left corner."""
        self.is_html = tag_of(label) == "foreignObject"
        marks = self._content(label, width, height).marks
        if not self.is_html:  # Inkscape hides the lines that overflow
            marks = [mark for mark in marks if mark.y <= height]
        for mark in marks:
            mark.element.attrib |= {"x": f"{mark.x:.3f}", "y": f"{mark.y:.3f}"}
        return [mark.element for mark in marks]

    # Blocks

    def _display(self, element: Element) -> str:
        usual = {"flowPara": "block", "flowDiv": "block", "flowRegion": "none"}
        return usual.get(tag_of(element)) or self.styles[element].own.get("display", "inline")

    def _outer(self, element: Element, room: float, tall: float, shrinks: bool) -> Box:
        """Return a block with its padding and border, and with its margins at the sides."""
        style = self.styles[element]
        border = style.length("border-width")
        top, right, bottom, left = (style.length(f"padding-{s}", room) + border for s in SIDES)
        before, after = style.length("margin-left", room), style.length("margin-right", room)
        free = max(room - before - after - left - right, 0.0)
        counts_edges = style.own.get("box-sizing") == "border-box"
        across, down = (left + right, top + bottom) if counts_edges else (0.0, 0.0)
        width = style.length("width", room, math.nan) - across
        if math.isnan(width) or width >= _ENDLESS / 100:
            width = free
            if shrinks or room in (0, _ENDLESS):
                least, most = (self._content(element, it, 0).width for it in (0, _ENDLESS))
                width = min(max(free, least), most)
        width = min(width, style.length("max-width", room or _ENDLESS, _ENDLESS) - across)
        height = style.length("height", tall or math.nan, math.nan) - down
        content = self._content(element, width, 0.0 if math.isnan(height) else height)
        height = content.height if math.isnan(height) else height
        height = min(height, style.length("max-height", _ENDLESS, _ENDLESS) - down)
        marks = content.at(before + left, top)
        if style.own.get("overflow", "visible") != "visible":
            marks = [mark for mark in marks if top <= mark.y <= top + height]
        width, height = left + width + right, top + height + bottom
        behind = self._behind(style, before, width, height)
        return Box(before + width + after, height, top + content.baseline, behind + marks)

    def _behind(self, style: Style, x: float, width: float, height: float) -> list[Mark]:
        fill, border = style.own.get("background-color", "none"), style.length("border-width")
        if fill in ("none", "transparent") and not border:
            return []
        frame = _rectangle(width - border, height - border, fill)
        if border:
            frame.set("color", style.inherited("color", "black"))
            frame.set("stroke", style.own.get("border-color", "currentColor"))
            frame.set("stroke-width", str(border))
        return [Mark(x + border / 2, border / 2, frame)]

    def _content(self, element: Element, width: float, height: float) -> Box:
        """Return what an element holds. The box is as wide as its widest line or block."""
        is_flex = self._display(element).endswith("flex")
        return (self._flexed if is_flex else self._stacked)(element, width, height)

    def _stacked(self, element: Element, width: float, height: float) -> Box:
        style = self.styles[element]
        widest = y = baseline = margin = 0.0
        marks: list[Mark] = []
        items = self._items(element, width, 0.0, "")
        for is_inline, group in groupby(items, lambda item: isinstance(item, Piece)):
            run = list(group)
            pieces = [item for item in run if isinstance(item, Piece)]
            for part in self._lines(pieces, style, width) if is_inline else run:
                above = below = 0.0
                if isinstance(part, Element):
                    above, below = (self.styles[part].length(f"margin-{s}") for s in SIDES[::2])
                    part = self._marked(self.outer(part, width, height, False), part, element)
                assert isinstance(part, Box)
                y += max(margin, above) if above >= 0 else margin + above
                marks += part.at(0, y)
                widest, baseline = max(widest, part.width), y + part.baseline
                y, margin = y + part.height, below
        if tag_of(element) == "flowPara" and not y:
            y = self._line_height(style)
        return Box(widest, y + margin, baseline, marks)

    def _flexed(self, element: Element, width: float, height: float) -> Box:
        style = self.styles[element]
        if len(element) == 1 and not f"{element.text or ''}{element[0].tail or ''}".strip():
            box = self.outer(element[0], width, height, True)
        else:
            fitted = min(width, self._stacked(element, _ENDLESS, 0).width)
            box = self._stacked(element, fitted, 0)
        across, down = (_share(style.own.get(it, "")) for it in ("justify-content", "align-items"))
        if style.own.get("flex-direction") == "column":
            across, down = down, across
        x, y = across * (width - box.width), down * ((height or box.height) - box.height)
        return Box(box.width, box.height, y + box.baseline, box.at(x, y))

    def _marked(self, box: Box, element: Element, parent: Element) -> Box:
        """Return a block, after its bullet or its number if it is an item of a list."""
        style = self.styles[element]
        if tag_of(element) != "li" or not box.marks:
            return box
        rank = [child for child in parent if tag_of(child) == "li"].index(element) + 1
        sign = self._text(f"{rank}." if tag_of(parent) == "ol" else "•", style)
        sign.set("text-anchor", "end")
        first = next((mark.y for mark in box.marks if tag_of(mark.element) == "text"), box.baseline)
        return box._replace(marks=[Mark(-0.4 * style.font_size, first, sign), *box.marks])

    # Lines

    def _items(
        self, element: Element, room: float, rise: float, background: str
    ) -> Iterator[Piece | Element]:
        """Yield the pieces of its lines, and the blocks between them."""
        style = self.styles[element]
        yield from self._words(element.text, style, rise, background)
        for child in element:
            inner, display, tag = self.styles[child], self._display(child), tag_of(child)
            if display == "none":
                pass
            elif tag in ("br", "flowLine"):
                yield from self._items(child, room, rise, background)
                yield Piece("\n", inner)
            elif tag in ("svg", "img"):
                yield Piece("", inner, inner.length("vertical-align"), box=self._picture(child))
            elif display in _BLOCKS:
                yield child
            elif display.startswith("inline-") or display == "table-cell":
                yield Piece("", inner, rise, box=self.outer(child, room, 0.0, True))
            else:
                shift = inner.own.get("vertical-align") or inner.own.get("baseline-shift", "")
                ems = _RAISED.get(shift, 0)
                higher = ems * style.font_size + math.copysign(1, ems) if ems else 0.0
                higher = pixels(shift, inner.font_size, style.font_size, otherwise=higher)
                behind = inner.own.get("background-color", background)
                yield from self._items(child, room, rise + higher, behind)
                if tag in ("td", "th"):
                    yield Piece("\N{EM SPACE}", inner)
            yield from self._words(child.tail, style, rise, background)

    def _words(self, text: str | None, style: Style, rise: float, behind: str) -> Iterator[Piece]:
        spaces = style.inherited("white-space", "normal" if self.is_html else "pre-wrap")
        text = _CASES.get(style.inherited("text-transform"), str)(text or "")
        if not self.is_html:
            text = re.sub(r"\s*\n\s*", "", text)
        elif spaces in ("normal", "nowrap", "pre-line"):
            text = re.sub(r"[ \t\r]+" if spaces == "pre-line" else r"[ \t\r\n]+", " ", text)
        for word in _PIECES.findall(text):
            yield Piece(word, style, rise, behind)

    def _picture(self, element: Element) -> Box:
        """Return an image, or the SVG in which MathJax writes a formula."""
        style = self.styles[element]
        width, height = (
            style.length(side, otherwise=pixels(element.get(side, ""), style.font_size))
            for side in ("width", "height")
        )
        if element.tag.startswith(HTML):
            picture = Element(f"{SVG}image", href=element.get("src", ""))
        else:
            picture = Element(element.tag, element.attrib, color=style.inherited("color", "black"))
            picture.extend(element)
        width, height = width or height or style.font_size, height or width or style.font_size
        picture.attrib |= {"width": str(width), "height": str(height)}
        return Box(width, height, height, [Mark(0, 0, picture)])

    def _face(self, style: Style) -> fonts.Face:
        weight = style.inherited("font-weight", "normal")
        is_slanted = style.inherited("font-style").startswith(("italic", "oblique"))
        heavy = round(pixels(weight, otherwise=700 if weight.startswith("bold") else 400))
        return fonts.Face(self.family(style), heavy, "italic" if is_slanted else "normal")

    def _width(self, piece: Piece) -> float:
        if piece.box or piece.text == "\n":
            return piece.box.width if piece.box else 0.0
        size = piece.style.font_size
        spacing = len(piece.text) * pixels(piece.style.inherited("letter-spacing"), size)
        return self.widths[piece.text, self.face(piece.style)] * size + spacing

    def _lines(self, pieces: list[Piece], block: Style, room: float) -> Iterator[Box]:
        words = {(it.text, self.face(it.style)) for it in pieces if it.text not in ("", "\n")}
        if unknown := list(words - self.widths.keys()):
            self.widths |= dict(zip(unknown, fonts.widths(unknown), strict=True))
        line: list[Piece] = []
        for chunk in self._chunks(pieces):
            needed = sum(map(self._width, _trimmed(line + chunk)))
            if _trimmed(line) and _trimmed(chunk) and needed > room + 0.01:
                yield self._line(line, block, room)
                line = []
            line += chunk
            if chunk[-1].text == "\n":
                yield self._line(line[:-1], block, room)
                line = []
        if _trimmed(line):
            yield self._line(line, block, room)

    def _chunks(self, pieces: list[Piece]) -> Iterator[list[Piece]]:
        """Yield the runs within which no line may end, without the spaces that collapse."""
        chunk: list[Piece] = []
        is_after_space = True
        for piece in pieces:
            spaces = piece.style.inherited("white-space", "normal" if self.is_html else "pre-wrap")
            if piece.is_space and is_after_space and spaces in ("normal", "nowrap", "pre-line"):
                continue
            is_after_space = piece.is_space or piece.text == "\n"
            chunk.append(piece)
            may_end = piece.is_space or piece.text.endswith("-")
            if piece.text == "\n" or (may_end and spaces not in ("nowrap", "pre")):
                yield chunk
                chunk = []
        if chunk:
            yield chunk

    def _line_height(self, style: Style) -> float:
        setter = next((each for each in style.lineage() if "line-height" in each.own), style)
        written, size = setter.own.get("line-height", ""), style.font_size
        if written[-1:].isdecimal():  # a factor, which follows the size of each text
            return pixels(written) * size
        usual = (_ASCENT + _DESCENT if self.is_html else 1.25) * size
        return setter.length("line-height", setter.font_size, otherwise=usual)

    def _reach(self, piece: Piece) -> tuple[float, float]:
        """Return how far it takes a line above its baseline, and below."""
        if piece.box:
            height, above = piece.box.height, piece.box.baseline
        else:
            height = self._line_height(piece.style)
            above = (height + (_ASCENT - _DESCENT) * piece.style.font_size) / 2
        return above + piece.rise, height - above - piece.rise

    def _line(self, pieces: list[Piece], block: Style, room: float) -> Box:
        pieces = _trimmed(pieces)
        above, below = map(max, zip(*map(self._reach, [Piece("", block), *pieces]), strict=True))
        width = sum(map(self._width, pieces))
        x = max(room - width, 0) * _share(block.inherited("text-align"))
        marks: list[Mark] = []
        for (style, rise, background, box), group in groupby(pieces, lambda piece: piece[1:]):
            run = list(group)
            span, y, size = sum(map(self._width, run)), above - rise, style.font_size
            if background not in ("", "transparent"):
                height = (_ASCENT + _DESCENT) * size
                marks.append(Mark(x, y - _ASCENT * size, _rectangle(span, height, background)))
            if box:
                marks += box.at(x, y - box.baseline)
            elif size > 0:
                marks.append(Mark(x, y, self._text("".join(piece.text for piece in run), style)))
            x += span
        return Box(width, above + below, above, marks)

    def _text(self, text: str, style: Style) -> Element:
        face, size = self.face(style), style.font_size
        look = {
            "font-family": f"'{face.family}'",
            "font-size": str(size),
            "font-weight": str(face.weight),
            "font-style": face.style,
            "text-anchor": "start",
            "text-decoration": style.inherited("text-decoration", "none"),
            "letter-spacing": str(pixels(style.inherited("letter-spacing"), size)),
            "visibility": style.inherited("visibility", "visible"),
            "fill": style.inherited("color" if self.is_html else "fill", "black"),
            "{http://www.w3.org/XML/1998/namespace}space": "preserve",
        }
        element = Element(f"{SVG}text", look | ({"stroke": "none"} if self.is_html else {}))
        element.text = text
        return element


def _trimmed(pieces: list[Piece]) -> list[Piece]:
    """Return them without the spaces that hang at the end of a line."""
    shown = [n for n, piece in enumerate(pieces, 1) if not piece.is_space and piece.text != "\n"]
    return pieces[: max(shown, default=0)]


def _share(alignment: str) -> float:
    """Return the share of the free room that comes before what is aligned so."""
    if "center" in alignment:
        return 0.5
    return 1.0 if alignment.endswith(("end", "right")) else 0.0


def _rectangle(width: float, height: float, fill: str) -> Element:
    return Element(f"{SVG}rect", width=str(width), height=str(height), fill=fill, stroke="none")
