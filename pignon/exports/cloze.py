"""Writes a variant as a Moodle cloze question, whose boxes are `{weight:TYPE:answer~answer}`."""

import math
import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, assert_never

from pignon.exports.bank import LONGEST_TITLE, ExerciseExport, OnlineQuestion, template
from pignon.exports.ranges import MistakeRanges, number_text, right_ranges
from pignon.markup.html import HtmlTex
from pignon.presentation.views import FigureView
from pignon.presentation.web_images import WebImage, web_image
from pignon_grader.lms import moodle_questions
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Record, Variant, right_letters
from pignon_grader.wording.messages import Topic

words = Topic("lms")

_MOST_WEIGHT_PER_POINT = 1000

_TEX = re.compile(r"(\\\(.*?\\\)|\\\[.*?\\\]|<[^>]*>)", re.DOTALL)
_LOOKS_LIKE_A_PART = re.compile(r"\{(?=\d*:|#\d)")
# One character of each of Moodle's emoticons. It is the hyphen where there is one: the ";" that
# ends an entity would make a wink of a "-)" after it.
_EMOTICON = re.compile(
    r"\((?=(?:h|heart|y|n|martin| )\))|:(?=[()]|o\))|(?<=[:;B8^VP|}x])-(?=[()DPpIX/.o|\[\]])"
)
_BOX = "<box>"  # stands for a part while the text around it is protected
_BETWEEN_LETTERS = ("", " ", ",", ", ", " et ", " and ")

_LONGEST_UNBROKEN = 50  # characters of TeX
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_OPENERS, _CLOSERS = ("{", "(", r"\left"), ("}", ")", r"\right")
_BREAKS = ("=", r"\approx", "+", "-", r"\times")


class Alternative(NamedTuple):
    answer: str  # HTML in a drop-down
    share: float = 0.0
    feedback: str = ""  # HTML
    margin: str = ""  # of a number


# A box is as wide as its longest alternative: one that nobody types hides the length of the key.
_WIDE_NUMBER = Alternative("-9999999999999", margin="0")
_WIDE_TEXT = Alternative("_" * 24)


class Part(NamedTuple):
    kind: Literal["numerical", "multichoice", "shortanswer"]
    points: float
    weight: int
    alternatives: list[Alternative]  # the first that fits counts

    @property
    def source(self) -> str:
        # Every alternative has its share written, or one that starts with "=" would be right.
        written = (
            ("=" if each.share == 1 else f"%{round(100 * each.share)}%")
            + _escaped(each.answer)
            + (f":{each.margin}" if each.margin else "")
            + (f"#{_escaped(each.feedback)}" if each.feedback else "")
            for each in self.alternatives
        )
        return f"{{{self.weight}:{self.kind.upper()}:{'~'.join(written)}}}"


def weights(points: Sequence[float]) -> list[int]:
    """Return the least whole multiple of the points that is whole, as Moodle needs.

    >>> weights([0.5, 1.5, 1]), weights([2, 4])
    ([1, 3, 2], [2, 4])
    """
    exact = [Fraction(each).limit_denominator(_MOST_WEIGHT_PER_POINT) for each in points]
    scale = min(math.lcm(*(each.denominator for each in exact)), _MOST_WEIGHT_PER_POINT)
    return [max(round(each * scale), 1) for each in exact]


def _entity(found: re.Match[str]) -> str:
    return f"&#{ord(found[0])};"


def protect(html: str) -> str:
    """Return HTML in which nothing turns into a cloze part or an emoticon.

    >>> protect("hauteur (h) {1:SA:=a}")
    'hauteur &#40;h) &#123;1:SA:=a}'
    """
    pieces = _TEX.split(html)
    pieces[::2] = [_EMOTICON.sub(_entity, piece) for piece in pieces[::2]]
    return _LOOKS_LIKE_A_PART.sub(_entity, "".join(pieces))


def whole_in_reports(html: str) -> str:
    """Put a space after each `<`, or Moodle's downloads would drop all that follows.

    >>> whole_in_reports("v &lt;1 m/s, d &lt; D")
    'v &lt; 1 m/s, d &lt; D'
    """
    return re.sub("&lt;[\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE} ]?", "&lt; ", html)


def _as_html(text: str) -> str:
    html = re.sub(r"&(?=[#\w])", "&amp;", " ".join(text.split()))
    return _EMOTICON.sub(_entity, re.sub(r"<(?! )", "&lt;", html))


def _escaped(text: str) -> str:
    """Return a text for the inside of a part, which Moodle decodes once on import."""
    return re.sub(r"[&<>{}#~\\]", _entity, text)


class Cloze(NamedTuple):
    name: str
    reference: str
    texts: list[str]  # HTML: before the first part, between parts, and after the last
    parts: list[Part]
    solution: str
    files: dict[str, WebImage]  # by name
    solution_files: dict[str, WebImage]  # Moodle keeps each text's files apart

    @property
    def source(self) -> str:
        """Its text, as a teacher would write it."""
        return self._text_with([part.source for part in self.parts])

    @property
    def numbered_text(self) -> str:
        """Its text as Moodle stores it, with the parts apart."""
        return self._text_with([f"{{#{number}}}" for number in range(1, len(self.parts) + 1)])

    def _text_with(self, boxes: list[str]) -> str:
        return "".join(text + box for text, box in zip(self.texts, [*boxes, ""], strict=True))


class Category(NamedTuple):
    id: str  # the exercise's
    name: str
    points: float
    questions: list[Cloze]


def moodle_name(text: str) -> str:
    """Return a name that Moodle keeps whole: with nothing like a tag, and no leading slash."""
    return " ".join(re.sub("[<>]", " ", text).split()).lstrip("/ ")[:LONGEST_TITLE]


class ClozeWriter(ExerciseExport):
    def __init__(
        self, record: Record, position: int, free_text: bool, has_true_points: bool
    ) -> None:
        super().__init__(record, position, free_text, WrappingTex())
        self.mistakes = MistakeRanges(self.exercise, record.rules, record.lang)
        boxed = moodle_questions(self.exercise, free_text=free_text)
        self.left_out = ", ".join(each.label for each in self.questions if each not in boxed)
        self.questions = boxed
        points = [question.points for question in boxed]
        self.weights = dict(zip(points, weights(points), strict=True))
        self.shows_weights = not has_true_points and any(p != w for p, w in self.weights.items())

    def points_text(self, points: float) -> str:
        if self.shows_weights:  # or "1 pt" would stand beside Moodle's "out of 2.00"
            return words.text("weight", self.lang, weight=self.weights[points])
        return super().points_text(points)

    def category(self) -> Category:
        exercise = self.exercise
        name = f"{moodle_name(exercise.title)} ({moodle_name(exercise.id)[:60]})"
        points = without_noise(sum(question.points for question in self.questions))
        return Category(exercise.id, f"{self.position + 1}. {name}", points, [])

    def question(self, number: int) -> Cloze:
        variant, reference = self.exercise.variants[number], self.reference(number)
        view, asked = self.present(variant)
        files: dict[str, WebImage] = {}
        solution_files: dict[str, WebImage] = {}

        def image(figure: FigureView, files: dict[str, WebImage] = files) -> str:
            picture = web_image(figure)
            name = f"figure-{len(files) + 1}.{picture.extension}"
            files[name] = picture
            return self.image_attributes(f"@@PLUGINFILE@@/{name}", picture)

        typing = self.how_to_type()
        if typing or self.free_text:
            more = words.text("marked_later" if self.free_text else "how_to_type_moodle", self.lang)
            typing = f"{typing} {more}".strip()
        fields = self.fields() | {"view": view, "asked": asked, "image": image}
        text = template("cloze.html").render(
            fields, box=_BOX, instructions=typing, reference=reference, left_out=self.left_out
        )
        solution = template("solution.html").render(
            fields, image=lambda figure: image(figure, solution_files)
        )
        return Cloze(
            name=f"{moodle_name(self.exercise.id)} {reference}",
            reference=str(reference),
            texts=protect(whole_in_reports(text)).split(_BOX),
            parts=[self._part(one, variant) for one in asked],
            solution=protect(solution),
            files=files,
            solution_files=solution_files,
        )

    def _part(self, asked: OnlineQuestion, variant: Variant) -> Part:
        question, kind = asked.question, asked.view.kind
        worth = question.points, self.weights[question.points]
        if self.free_text and kind.answered_by != "option":  # it takes anything, for Pignon to mark
            anything = Alternative("*", 1.0, _as_html(words.text("recorded", self.lang)))
            return Part("shortanswer", *worth, [anything, _WIDE_TEXT])
        match kind.answered_by:
            case "number":
                ranges = [*right_ranges(question, variant), *self.mistakes.of(question, variant)]
                numbers = [
                    Alternative(number_text(value), share, _as_html(feedback), number_text(margin))
                    for value, margin, share, feedback in ranges
                ]
                return Part("numerical", *worth, [*numbers, _WIDE_NUMBER])
            case "option":
                options = [
                    Alternative(_as_html(text), 1.0 if option.is_right else 0.0)
                    for text, option in zip(asked.options, asked.view.options, strict=True)
                ]
                return Part("multichoice", *worth, options)
            case "options":
                texts = [each.join(right_letters(question, variant)) for each in _BETWEEN_LETTERS]
            case "word":
                keys = kind.typed_keys(self.exercise, variant, self.lang)
                texts = [form for key in keys for form in _as_typed(key)]
            case "expression" | "work":
                raise AssertionError(f"Moodle cannot mark {question.label}, so it has no box")
            case _:
                assert_never(kind.answered_by)
        # A bare asterisk would stand for anything.
        right = [Alternative(text.replace("*", r"\*"), 1.0) for text in dict.fromkeys(texts)]
        return Part("shortanswer", *worth, [*right, _WIDE_TEXT])


def _as_typed(word: str) -> list[str]:
    """Return the ways to type a word. Moodle forgives the case alone; Pignon forgives more.

    >>> _as_typed("écrou d’arrêt")
    ['écrou d’arrêt', "écrou d'arrêt", "ecrou d'arret"]
    """
    plain = word.replace("’", "'")
    letters = unicodedata.normalize("NFD", plain)
    return [word, plain, "".join(each for each in letters if not unicodedata.combining(each))]


class WrappingTex(HtmlTex):
    def maths(self, formula: str, *, large: bool = False) -> str:
        whole = super().maths
        pieces = [formula] if self.is_plain(formula) and not large else _pieces(formula)
        return "<wbr>".join(whole(piece, large=large) for piece in pieces)


def _pieces(formula: str) -> list[str]:
    """Cut before the outermost signs, which `{}` keeps from looking like a number's own."""
    if len(formula) <= _LONGEST_UNBROKEN:
        return [formula]
    pieces, depth, previous = [""], 0, "="
    for token in _TOKEN.findall(formula):
        if depth == 0 and token in _BREAKS and previous not in _BREAKS:
            pieces.append("{}")
        if token in _OPENERS:
            depth += 1
        elif token in _CLOSERS:
            depth -= 1
        pieces[-1] += token
        previous = token if token.strip() else previous
    return pieces
