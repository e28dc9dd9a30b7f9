"""Works out an SVG's CSS as a browser does for a light page, so that each value is a plain one.

>>> from xml.etree.ElementTree import fromstring
>>> svg = fromstring('<svg style="--ink: light-dark(navy, white)"><a fill="var(--ink)"/></svg>')
>>> styles_of(svg)[svg[0]].own
{'fill': 'navy'}
"""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import count
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

HTML = "{http://www.w3.org/1999/xhtml}"
SIDES = ("top", "right", "bottom", "left")
NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"

# The properties that an element of SVG may also have as attributes.
PRESENTATION = re.compile(
    r"(fill|stroke|font|marker|stop|flood|clip|color)(-[a-z-]+)?|(text|shape|image)-rendering"
    r"|text-(anchor|decoration)|(letter|word)-spacing|(alignment|dominant)-baseline|baseline-shift"
    r"|opacity|display|visibility|overflow|mask(-type)?|filter|lighting-color|paint-order"
    r"|transform(-origin)?|vector-effect|writing-mode|direction"
)
_LONGEST_VALUE = 100_000  # variables that name each other can double a value at each step
_MOST_CALLS = 2000  # or double the work alone, if they are empty
_PIXELS = {"": 1, "px": 1, "pt": 4 / 3, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
_EMS = {"em": 1, "ex": 0.52, "ch": 0.55}
_SIZE_NAMES = ("x-small", "small", "medium", "large", "x-large", "xx-large", "xxx-large")
_SIZES = dict(zip(_SIZE_NAMES, (10, 13, 16, 18, 24, 32, 48), strict=True)) | {"xx-small": 9}
_FONT = re.compile(
    r"(.*?)(?<!\S)([\d.]+(?:[a-z]+|%)|[a-z-]*(?:small|medium|large))(?: ?/ ?(\S+))? (.+)"
)
_HINTS = {"color": "color", "face": "font-family", "align": "text-align", "bgcolor": "background"}
_BROWSER_SHEET = """
    div, p, body, html, center, blockquote, pre, ul, ol, li, hr, table, thead, tbody, tr,
    h1, h2, h3, h4, h5, h6 { display: block }
    head, style, script, title, mjx-assistive-mml { display: none }
    b, strong, th, h1, h2, h3, h4, h5, h6 { font-weight: bold }
    i, em, var, cite { font-style: italic }
    u, ins, a[href] { text-decoration: underline }
    s, strike, del { text-decoration: line-through }
    a[href] { color: #00e }
    sub { vertical-align: sub }
    sup { vertical-align: super }
    sub, sup, small { font-size: smaller }
    big { font-size: larger }
    pre, code, tt { font-family: monospace }
    pre { white-space: pre }
    center { text-align: center }
    body { margin: 8px }
    p, pre, ul, ol { margin: 1em 0 }
    blockquote { margin: 1em 40px }
    ul, ol { padding-left: 40px }
    li ul, li ol { margin: 0 }
    td, th { padding: 1px }
    hr { margin: .5em 0; border: 1px solid gray }
    h1 { font-size: 2em; margin: .67em 0 }
    h2 { font-size: 1.5em; margin: .83em 0 }
    h3 { font-size: 1.17em; margin: 1em 0 }
    h4, h5, h6 { margin: 1.33em 0 }
"""


class Declaration(NamedTuple):
    name: str
    value: str
    is_important: bool = False


class Style:
    """What holds for one element. `own` has what is set on it, but its variables."""

    def __init__(self, declared: dict[str, str], parent: "Style | None") -> None:
        self.parent = parent
        self.variables: dict[str, str] = dict(parent.variables) if parent else {}
        self.variables |= {name: text for name, text in declared.items() if name.startswith("--")}
        self.own: dict[str, str] = {}
        for name, written in declared.items():
            value = "" if name.startswith("--") else _plain(written, self.variables, count())
            if value not in ("", "inherit", "unset", "revert"):
                self.own |= _longhands(name, value)
        around = parent.font_size if parent else 16.0
        size = self.own.get("font-size", "100%")
        size = {"smaller": "83.3%", "larger": "120%"}.get(size, size)
        self.font_size: float = _SIZES.get(size) or pixels(size, around, around, otherwise=around)

    def inherited(self, name: str, otherwise: str = "") -> str:
        return next((each.own[name] for each in self.lineage() if name in each.own), otherwise)

    def lineage(self) -> Iterator["Style"]:
        style: Style | None = self
        while style:
            yield style
            style = style.parent

    def length(self, name: str, whole: float = 0.0, otherwise: float = 0.0) -> float:
        """Return one of its own lengths, in pixels. A percentage is of `whole`."""
        return pixels(self.own.get(name, ""), self.font_size, whole, otherwise)


def pixels(text: str, em: float = 16.0, whole: float = 0.0, otherwise: float = 0.0) -> float:
    """
    >>> pixels("12pt"), pixels("50%", whole=30), pixels("auto", otherwise=7)
    (16.0, 15.0, 7)
    """
    units = _PIXELS | {name: em * ems for name, ems in _EMS.items()} | {"%": whole / 100, "rem": 16}
    found = re.fullmatch(rf"({NUMBER})([a-z%]*)", text.strip().lower())
    length = float(found[1]) * units[found[2]] if found and found[2] in units else math.nan
    return length if math.isfinite(length) else otherwise


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def styles_of(root: Element) -> dict[Element, Style]:
    sheets = (each.text or "" for each in root.iter() if tag_of(each) == "style")
    author = _matcher(sheets)
    styles: dict[Element, Style] = {}
    for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
        element = wrapper.etree_element
        if element.tag.startswith(HTML):
            found = [*_matching(_browser(), wrapper), *_hints(element)]
        else:
            found = [Declaration(*it) for it in element.items() if PRESENTATION.fullmatch(it[0])]
        found += [*_matching(author, wrapper), *_declarations(element.get("style", ""))]
        declared: dict[str, str] = {}
        for name, value, _ in sorted(found, key=lambda each: each.is_important):
            declared.pop(name, None)  # the order tells which of `margin` and `margin-top` wins
            declared[name] = value
        styles[element] = Style(declared, wrapper.parent and styles[wrapper.parent.etree_element])
    return styles


def _hints(element: Element) -> Iterator[Declaration]:
    """Yield what the attributes of old HTML say, as in `<font color="red" size="5">`."""
    yield from (Declaration(_HINTS[name], text) for name, text in element.items() if name in _HINTS)
    if tag_of(element) == "font" and (size := element.get("size", "")) in [*"1234567"]:
        yield Declaration("font-size", _SIZE_NAMES[int(size) - 1])


@cache
def _browser() -> Any:
    return _matcher([_BROWSER_SHEET])


def _matcher(sheets: Iterable[str]) -> Any:
    matcher = cssselect2.Matcher()
    for rule in (rule for sheet in sheets for rule in _rules(tinycss2.parse_stylesheet(sheet))):
        with suppress(cssselect2.SelectorError):  # a browser drops such a rule too
            for selector in cssselect2.compile_selector_list(rule.prelude):
                matcher.add_selector(selector, _declarations(rule.content))
    return matcher


def _rules(rules: Iterable[Any]) -> Iterator[Any]:
    """Yield those that apply on a light screen, in a browser that supports all that is asked."""
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.lower_at_keyword in ("media", "supports", "layer"):
            condition = tinycss2.serialize(rule.prelude).strip().lower()
            is_other = re.search(r"scheme\s*:\s*dark|^print$|max-width|forced-colors", condition)
            if rule.content and bool(is_other) == condition.startswith("not "):
                yield from _rules(tinycss2.parse_rule_list(rule.content))


def _matching(matcher: Any, wrapper: Any) -> list[Declaration]:
    return [each for _, _, pseudo, found in matcher.match(wrapper) if not pseudo for each in found]


def _declarations(source: Any) -> list[Declaration]:
    return [
        Declaration(name, tinycss2.serialize(each.value).strip(), each.important)
        for each in tinycss2.parse_blocks_contents(source, skip_comments=True)
        if each.type == "declaration"
        for name in [each.name if each.name.startswith("--") else each.lower_name]
    ]


class _Unset(Exception):
    """A value names a variable that has none."""


def _plain(value: str, variables: dict[str, str], calls: Iterator[int]) -> str:
    try:
        tokens = tinycss2.parse_component_value_list(value) if "(" in value else None
        return (_resolved(tokens, variables, calls) if tokens else value).strip()
    except _Unset:
        return ""


def _resolved(tokens: list[Any], variables: dict[str, str], calls: Iterator[int]) -> str:
    text = ""
    for token in tokens:
        text += _called(token, variables, calls) if token.type == "function" else token.serialize()
        if len(text) > _LONGEST_VALUE:
            raise OverflowError
    return text


def _called(function: Any, variables: dict[str, str], calls: Iterator[int]) -> str:
    if next(calls) > _MOST_CALLS:
        raise OverflowError
    arguments, name = function.arguments, function.lower_name
    comma = arguments.index(",") if "," in arguments else len(arguments)
    if name == "light-dark":
        return _resolved(arguments[:comma], variables, calls).strip()
    if name == "var":
        others = dict(variables)  # without this one, which ends any circle
        value = _plain(others.pop(tinycss2.serialize(arguments[:comma]).strip(), ""), others, calls)
        if not value and comma == len(arguments):
            raise _Unset
        return value or _resolved(arguments[comma + 1 :], variables, calls).strip()
    text = f"{function.name}({_resolved(arguments, variables, calls)})"
    if (colour := parse_color(text)) and colour.space in ("srgb", "hsl", "hwb"):
        levels = (str(round(255 * min(max(it, 0), 1))) for it in colour.to("srgb").coordinates)
        return f"rgba({','.join(levels)},{colour.alpha:.3f})"
    return text


def _longhands(name: str, value: str) -> dict[str, str]:
    words = value.split()
    if name in ("margin", "padding"):
        top, right, bottom, left = [*words, words[1]][:4] if len(words) == 3 else (words * 4)[:4]
        return {f"{name}-{s}": v for s, v in zip(SIDES, (top, right, bottom, left), strict=True)}
    if name == "marker":
        return {f"marker-{place}": value for place in ("start", "mid", "end")}
    if name == "background":
        return {"background-color": next(filter(parse_color, words), "transparent")}
    if name == "border":
        width = next((word for word in words if re.match(NUMBER, word)), "3px")
        colour = next(filter(parse_color, words), "currentColor")
        return {"border-width": "0" if "none" in words else width, "border-color": colour}
    if name == "font" and (found := _FONT.fullmatch(" ".join(words))):
        weight = re.search(r"bold|\d00", found[1])
        return {
            "font-style": "italic" if re.search("italic|oblique", found[1]) else "normal",
            "font-weight": weight[0] if weight else "normal",
            "font-size": found[2],
            "line-height": found[3] or "normal",
            "font-family": found[4],
        }
    return {
        {"text-decoration-line": "text-decoration", "word-wrap": "overflow-wrap"}.get(
            name, name
        ): value
    }
