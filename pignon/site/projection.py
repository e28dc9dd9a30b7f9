"""Lays out the correction to project: one question a screen, revealed a step at a time.

It is handed tallies and values that no student had, and so can hold nothing of any student's.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from html import escape
from itertools import count
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pignon.presentation import Presenter
from pignon.presentation.needs import Needs, needs_of
from pignon.presentation.values import ProseWriter, VariantValues, points_text
from pignon.presentation.views import ExerciseView, FigureView, QuestionView, StatementView
from pignon.presentation.web_images import figure_html
from pignon.site.page import WrappingMathml
from pignon_grader.analysis.tallies import Tally
from pignon_grader.record import Exercise, Variant
from pignon_grader.resources import Lang, data_folder
from pignon_grader.wording.messages import Topic

words = Topic("projection", punctuated=True)


class Lesson(NamedTuple):
    """A question to correct. One that is drawn from a pool has a lesson for each of its forms."""

    place: int  # among the exercise's questions
    pooled_as: list[str]  # the labels under which students had it, if it comes from a pool
    variant: Variant
    tally: Tally | None


class Chapter(NamedTuple):
    exercise: Exercise
    lessons: list[Lesson]
    is_on_printed_values: bool  # for want of others


class _Screen(NamedTuple):
    label: str
    heading: str
    question: QuestionView
    needs: Needs
    opens: StatementView | None  # the part that is read before it
    tally: Tally | None
    mistakes: list[tuple[int, str]]


def projection_page(title: str, lang: Lang, chapters: Sequence[Chapter]) -> str:
    folder = data_folder("templates") / "site" / "projection"
    environment = Environment(
        loader=FileSystemLoader(folder),
        autoescape=False,  # views are already in HTML
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    laid_out = [(chapter, *_screens(chapter, lang)) for chapter in chapters]
    writer = Presenter(chapters[0].exercise, lang, WrappingMathml()).writer
    pictures: dict[FigureView, int] = {}
    return environment.get_template("page.html").render(
        lang=lang,
        title=escape(title) or writer.message("default_title"),
        chapters=laid_out,
        say=writer.message,
        word=lambda key, **fields: escape(words.text(key, lang, **fields)),
        points=partial(points_text, writer),
        pictures=pictures,
        number_of=lambda figure: pictures.setdefault(figure, len(pictures)),
        picture=figure_html,
        script=(folder / "main.js").read_text(encoding="utf-8"),
        style=(folder / "style.css").read_text(encoding="utf-8"),
    )


def _screens(chapter: Chapter, lang: Lang) -> tuple[ExerciseView, list[_Screen]]:
    exercise, lessons = chapter.exercise, chapter.lessons
    presenter = Presenter(exercise, lang, WrappingMathml())
    writer, prose = presenter.writer, ProseWriter(presenter.writer).prose
    variants = {id(lesson.variant): lesson.variant for lesson in lessons}

    @cache
    def solved(key: int) -> tuple[VariantValues, ExerciseView, list[Needs]]:
        values = VariantValues(exercise, presenter.calculator, variants[key])
        view = presenter.view_of(values, solved=True)
        return values, view, list(needs_of(presenter, values, view))

    screens, heading, last, ranks = [], "", -1, count(1)
    for place, pooled_as, variant, tally in lessons:
        values, view, needs = solved(id(variant))
        question = view.questions[place]
        heading = question.heading or heading
        label, where = question.label, heading
        if pooled_as:
            label = writer.text(words.text("pooled", lang, rank=next(ranks)))
            where = writer.text(words.text("pooled_as", lang, labels=pooled_as))
        opens = question.part if place != last else None
        mistakes = _mistakes(tally, lang, writer.text, partial(prose, values)) if tally else ()
        screens.append(_Screen(label, where, question, needs[place], opens, tally, list(mistakes)))
        last = place
    return solved(id(lessons[0].variant))[1], screens


def _mistakes(
    tally: Tally, lang: Lang, text: Callable[[str], str], prose: Callable[[str], str]
) -> Iterator[tuple[int, str]]:
    for students, feedback in tally.mistakes:
        yield students, text(feedback)
    for students, option in tally.options:
        yield students, words.text("wrong_option", lang, option=prose(option))
