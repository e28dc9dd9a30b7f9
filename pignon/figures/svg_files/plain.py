"""Rewrites an SVG with only what Typst draws as a browser does, and notes what is lost."""

import base64
import math
import re
from contextlib import suppress
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pignon.figures.images import encoded, upright
from pignon.figures.svg_files import engine, fonts
from pignon.figures.svg_files.flow import SVG, Flow, is_beyond
from pignon.figures.svg_files.styles import (
    HTML,
    NUMBER,
    PRESENTATION,
    Style,
    pixels,
    styles_of,
    tag_of,
)
from pignon_grader.wording.messages import InputError, Message, Topic

_LINKS = ("href", "{http://www.w3.org/1999/xlink}href")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_TEXTS = ("text", "tspan", "textPath")
_SHAPES = ("rect", "circle", "ellipse", "image")
_GEOMETRY = ("x", "y", "width", "height", "cx", "cy", "r", "rx", "ry")
_STYLE_ONLY = ("mix-blend-mode", "isolation", "font-kerning")
_UNDRAWN_TAGS = ("meshgradient", "meshGradient", "hatch", "solidcolor", "solidColor")
# Properties that Typst does not know, with the values at which that shows.
_UNDRAWN_PROPERTIES = {
    "text-transform": "upper|lower|capit",
    "text-shadow": r".*\d",
    "transform-box": "fill|stroke|content|border",
    "d": "path",
    "rotate": r".*[1-9]",
    "scale": r".*\d",
    "translate": r".*[1-9]",
    "clip-path": "inset|circle|ellipse|polygon|path",
}
_UNDRAWN_FUNCTION = re.compile(r"\b(calc|color|color-mix|(ok)?l(ab|ch)|rotate[XYZ]|\w+3d)\(")
_MOST_QUOTED = 40  # characters of a label

say = Topic("errors/statements")


def parsed(data: bytes, name: str) -> Element:
    try:
        root = ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        is_svg = name.lower().endswith(".svg")
        raise say.error("image_damaged" if is_svg else "not_an_image", name=name) from error
    if tag_of(root) != "svg":
        raise say.error("not_an_image", name=name)
    for element in root.iter():
        if not element.tag.startswith("{"):
            element.tag = SVG + element.tag
    return root


class Rewriter:
    """Rewrites one file, and the drawings that it holds as images."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.warnings: dict[Message, None] = {}  # each once, in order
        self.characters: set[str] = set()
        self.styles: dict[Element, Style] = {}
        self.named: set[str] = set()  # the ids that other elements refer to

    def warn(self, key: str, **fields: str) -> None:
        self.warnings[say(key, name=self.name, **fields)] = None

    def rewrite(self, root: Element) -> None:
        self.styles |= styles_of(root)
        for element in root.iter():
            for value in (*element.attrib.values(), *self.styles[element].own.values()):
                self.named.update(re.findall(r"#([^\s\"')]+)", value))
        view = [float(each) for each in re.findall(NUMBER, root.get("viewBox", ""))]
        width, height = (pixels(root.get(side, "")) for side in ("width", "height"))
        left, top, across, down = view if len(view) == 4 else (0, 0, width, height)
        self._element(root, (across, down), width / across if width and across else 1.0)
        if colour := self.styles[root].own.get("background-color"):
            place = {"x": str(left), "y": str(top), "width": "100%", "height": "100%"}
            root.insert(0, Element(f"{SVG}rect", place, fill=colour, stroke="none"))
        for element in root.iter():
            if tag_of(element) in ("image", "feImage", "use"):
                self._link(element)
            elif tag_of(element) == "text":
                self.characters.update(*element.itertext())

    def _element(self, element: Element, view: tuple[float, float], scale: float) -> None:
        """Rewrite it and all that it holds. `scale` is the size of its unit on the page."""
        style, tag = self.styles[element], tag_of(element)
        scale *= _scale_of(style.own.get("transform", ""))
        self._set_attributes(element, scale)
        is_hidden = style.own.get("display") == "none"
        if is_hidden and self.named.isdisjoint(each.get("id") for each in element.iter()):
            del element[:]  # so that a hidden layer draws no warning and no refusal
            element.text = None
            element.tag = f"{SVG}g"
        elif tag == "switch":
            self._choose(element)
        elif tag in ("foreignObject", "flowRoot"):
            self._lay_out(element, view)
        elif tag in _UNDRAWN_TAGS:
            self.warn("svg_effect", effect=tag)
        for child in list(element):
            if tag_of(child) == "style":
                child.text = ""
            elif child in self.styles:  # or it was laid out just now
                self._element(child, view, scale)

    def _set_attributes(self, element: Element, scale: float) -> None:
        """Write its style as attributes, in the words of the first SVG."""
        style, tag = self.styles[element], tag_of(element)
        own = dict(style.own)
        for name, value in style.own.items():
            is_undrawn = name in _UNDRAWN_PROPERTIES and re.match(_UNDRAWN_PROPERTIES[name], value)
            is_linked = re.search(r"""url\(\s*["']?[^#"'\s]""", value)
            is_unread = is_linked or _UNDRAWN_FUNCTION.search(value)
            if is_undrawn or (is_unread and PRESENTATION.fullmatch(name)):
                self.warn("svg_effect", effect=f"{name}: {value[:_MOST_QUOTED]}")
        if "transform" in own:
            own["transform"] = re.sub(r"(?<=\d)(px|deg)", "", own["transform"])
        if "font-size" in own:
            own["font-size"] = str(style.font_size)
        if own.get("vector-effect") == "non-scaling-stroke" and scale:
            own["stroke-width"] = str(pixels(style.inherited("stroke-width", "1")) / scale)
        own.pop("font-family", None)
        if tag in _TEXTS:
            has_words = "".join([element.text or "", *(it.tail or "" for it in element)]).strip()
            usual = fonts.choose(style.inherited("font-family")).family
            own["font-family"] = f"'{self._family(style) if has_words else usual}'"
            if style.inherited("white-space").startswith("pre"):
                element.set(_SPACE, "preserve")
        for name in [*filter(PRESENTATION.fullmatch, element.attrib), "requiredFeatures"]:
            element.attrib.pop(name, None)
        for name, value in own.items():
            if PRESENTATION.fullmatch(name) or (name in _GEOMETRY and tag in _SHAPES):
                element.set(name, re.sub(r"""url\(["'](#[^"']*)["']\)""", r"url(\1)", value))
        element.set("style", ";".join(f"{name}:{own[name]}" for name in _STYLE_ONLY if name in own))

    def _family(self, style: Style) -> str:
        family, missing = fonts.choose(style.inherited("font-family"))
        if missing:
            self.warn("svg_font", font=missing[:_MOST_QUOTED], other=family)
        return family

    def _choose(self, switch: Element) -> None:
        """Keep what a browser may choose; or draw.io's picture of a label that is beyond us."""
        html = HTML.strip("{}")
        switch[:] = [each for each in switch if each.attrib.pop("requiredExtensions", html) == html]
        tags = [tag_of(each) for each in switch]
        if tags == ["foreignObject", "image"] and is_beyond(switch[0], self.styles):
            del switch[0]
        elif tags[:1] == ["foreignObject"]:
            del switch[1:]

    def _lay_out(self, label: Element, view: tuple[float, float]) -> None:
        """Make it a group of plain texts."""
        words = " ".join(" ".join(label.itertext()).split())[:_MOST_QUOTED]
        is_html = tag_of(label) == "foreignObject"
        frame = label if is_html else label.find("{*}flowRegion/{*}rect")
        drawn = Element(f"{SVG}g")
        if frame is not None:
            x, y, width, height = (
                pixels(frame.get(name, ""), whole=whole)
                for name, whole in zip(_GEOMETRY, view * 2, strict=False)
            )
            moved = "" if is_html else frame.get("transform", "")
            drawn.set("transform", f"{moved} translate({x} {y})")
            drawn.extend(Flow(self.styles, self._family).drawn(label, width, height))
            for part in [part for formula in drawn for part in formula]:
                self._element(part, view, 1.0)
            if is_html and is_beyond(label, self.styles):
                self.warn("svg_label", words=words)
        elif words:
            self.warn("svg_shaped_text", words=words)
        label.tag, label.text, label[:] = f"{SVG}g", None, [drawn]

    def _link(self, element: Element) -> None:
        """Refuse a link to another file, and make an embedded image one that Typst reads."""
        for key in _LINKS:
            link = element.attrib.pop(key, "").strip()
            if link.startswith("data:") and tag_of(element) != "use":
                link = self._embedded(link)
            elif link and not link.startswith("#"):
                raise say.error("svg_links", name=self.name, link=link[:80])
            if link:
                element.set(key, link)

    def _embedded(self, link: str) -> str:
        head, _, body = link.partition(",")
        data = unquote_to_bytes(body)
        with suppress(ValueError):
            data = base64.b64decode(data + b"==") if head.endswith("base64") else data
        if picture := upright(data):
            data, kind = encoded(picture, "png").data, "png"
        elif (drawing := self._inner_drawing(data)) is not None:
            self.rewrite(drawing)
            data, kind = ElementTree.tostring(drawing, "utf-8"), "svg+xml"
            if any(tag_of(each) in ("text", "image") for each in drawing.iter()):
                data, kind = engine.drawn(data, "png"), "png"  # Typst would leave these out
        else:
            self.warn("svg_picture")
            return ""
        return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"

    def _inner_drawing(self, data: bytes) -> Element | None:
        with suppress(InputError):
            return parsed(data, self.name)
        return None


def _scale_of(transform: str) -> float:
    """Return the factor by which a transform lengthens a line, on the whole.

    >>> _scale_of("translate(5) scale(2, 8)"), _scale_of("matrix(0 3 -3 0 1 1)")
    (4.0, 3.0)
    """
    area = 1.0
    for name, arguments in re.findall(r"(scale|matrix)\s*\(([^)]*)", transform):
        n = [float(each) for each in re.findall(NUMBER, arguments)] or [1.0]
        area *= n[0] * n[3] - n[1] * n[2] if name == "matrix" and len(n) == 6 else n[0] * n[-1]
    return math.sqrt(abs(area))
