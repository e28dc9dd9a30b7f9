"""Lays out an exercise's variants as HTML, and packs them with their marking scheme."""

import base64
import gzip
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from html import escape

import msgspec
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from pignon.markup.plain import Plain
from pignon.practice.hints import hints_for
from pignon.presentation import Presenter
from pignon.presentation.precision import points_text
from pignon.presentation.web_images import figure_html
from pignon.site.grader_data import marking_scheme
from pignon.site.maths import WrappingMathml
from pignon_grader.reading.notation import MAX_ANSWER_LENGTH
from pignon_grader.record import Exercise, Rules, Variant
from pignon_grader.resources import Lang, data_folder
from pignon_grader.wording.messages import Topic

words = Topic("site", punctuated=True)

VARIANTS_PER_PACK = 50  # a phone unpacks only the pack that it shows


@cache
def template(name: str) -> Template:
    return Environment(
        loader=FileSystemLoader(data_folder("templates") / "site"),
        autoescape=name != "exercise.html",  # views are already in HTML
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    ).get_template(name)


class Packer:
    """Packs one exercise. `number` is its place on a sheet, and 0 in a practice book."""

    def __init__(self, exercise: Exercise, rules: Rules, lang: Lang, number: int) -> None:
        self.presenter = Presenter(exercise, lang, WrappingMathml())
        self.spoken = Presenter(exercise, lang, Plain())  # for the names that screen readers say
        self.scheme = marking_scheme(exercise, lang)
        writer = self.presenter.writer
        self.fields = {
            "number": number,
            "words": {key: escape(text) for key, text in words.patterns(lang).items()},
            "say": writer.message,
            "hints": lambda question: hints_for(question, writer),
            "points": self._points,
            "picture": lru_cache(maxsize=64)(figure_html),
            "units_required": rules.require_units,
            "longest": MAX_ANSWER_LENGTH,
        }

    def packs(self, variants: Sequence[Variant]) -> Iterator[str]:
        for start in range(0, len(variants), VARIANTS_PER_PACK):
            yield self._pack(variants[start : start + VARIANTS_PER_PACK])

    def _pack(self, variants: Sequence[Variant]) -> str:
        """Return a pack that holds each line once; sorted, like lines compress together."""
        pages = [self._html(variant).split("\n") for variant in variants]
        lines = sorted({line for page in pages for line in page})
        places = {line: place for place, line in enumerate(lines)}
        pack = {
            "exercise": self.scheme,
            "variants": variants,
            "lines": lines,
            "pages": [[places[line] for line in page] for page in pages],
        }
        return base64.b64encode(gzip.compress(msgspec.json.encode(pack), 6, mtime=0)).decode()

    def _html(self, variant: Variant) -> str:
        view, spoken = self.presenter.view(variant), self.spoken.view(variant, solved=False)
        return template("exercise.html").render(self.fields, view=view, spoken=spoken)

    def _points(self, points: float) -> str:
        writer = self.presenter.writer
        return points_text(writer, points) if points else writer.message("verdict_void")
