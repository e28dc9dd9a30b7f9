"""Writes each copy's sheet: blocks of known height, dealt onto pages alike for both engines."""

from collections.abc import Iterator
from functools import cache

from pignon.markup.writer import Writer
from pignon.presentation import ExerciseView
from pignon.typesetting import pagination
from pignon.typesetting.composer import Composer
from pignon.typesetting.dialects import Line, Section, Shared
from pignon.typesetting.layouts import Layout, Twins
from pignon.typesetting.pagination import IN_STATEMENT, NEVER, Block, Page, fixed
from pignon_grader.record import Copy


class Sheets:
    """Writes the sheets of one exam, whose instructions are worded and measured once."""

    def __init__(self, doc: Composer) -> None:
        self.doc = doc
        self.layouts = _layouts_of(doc)
        self._adapted = cache(Sheets)
        page = doc.page
        written = self._instructions_in(doc.writer)
        ruled = self._instructions_in(Writer(doc.variants.ruler, doc.record.lang))
        heights = [page.height_of(text, page.text_width, 9) + 1.0 for text in ruled]
        self._instructions = [
            fixed(doc.dialect.call("Instructions", paragraph), height, IN_STATEMENT)
            for paragraph, height in zip(written, heights, strict=True)
        ]

    def write(self, copy: Copy) -> Section:
        sheets, copy = self._of(copy)
        return sheets._write(copy)

    def _of(self, copy: Copy) -> tuple["Sheets", Copy]:
        doc, copy = self.doc.paper_of(copy)
        return self if doc is self.doc else self._adapted(doc), copy

    def _write(self, copy: Copy) -> Section:
        doc, most = self.doc, self.doc.page.planned_height
        blocks, pages = self._planned(copy)
        body: list[Line] = []
        for page in pages:
            if body:
                body.append(doc.dialect.call("NextPage"))
                if headings := blocks[page[0][0]].repeated:
                    body.append(Shared(headings))
            for index, gain in page:
                markup, height = blocks[index].write(gain), blocks[index].extent.height
                # A shared block cannot break across pages, should it have been measured short.
                body.append(Shared(markup) if height < most / 2 else markup)
        return doc.section(copy.code, copy.student.name, body, turn_over=True)

    def page_count(self, copy: Copy) -> int:
        """Return how many pages the statement has, without typesetting it."""
        sheets, copy = self._of(copy)
        return len(sheets._planned(copy)[1])

    def _planned(self, copy: Copy) -> tuple[list[Block], tuple[Page, ...]]:
        """Return the blocks and pages of the first layout, unless another saves paper."""
        first, *tighter = self.layouts
        exercises = first.exercises(copy)
        planned = self._in_layout(first, copy, exercises)
        count = len(planned[1])
        if count > 1 and count % 2:
            tried = (self._in_layout(layout, copy, exercises) for layout in tighter)
            return next((each for each in tried if len(each[1]) < count), planned)
        return planned

    def _in_layout(
        self, layout: Layout, copy: Copy, exercises: list[tuple[ExerciseView, ExerciseView]]
    ) -> tuple[list[Block], tuple[Page, ...]]:
        blocks = [*layout.header(copy), *self._instructions]
        for index, (view, ruled) in enumerate(exercises):
            blocks += self._exercise(layout, index, view, ruled)
        extents = tuple(block.extent for block in blocks)
        return blocks, pagination.paginate(extents, self.doc.page.planned_height, layout.paper)

    def _instructions_in(self, writer: Writer) -> list[str]:
        """Return the teacher's own paragraphs, then the rules."""
        own = (line.strip() for line in self.doc.record.header.instructions.splitlines())
        return [*map(writer.text, filter(None, own)), self.layouts[0].rules(writer)]

    def _exercise(
        self, layout: Layout, index: int, view: ExerciseView, ruled: ExerciseView
    ) -> list[Block]:
        doc, page = self.doc, self.doc.page
        points = doc.points(sum(question.points for question in view.questions))
        height = page.height_of(f"Exercice 10. {ruled.title}", page.title_width - 20, 12) + 7.5
        heading = doc.exercise_heading(index, view, points)
        cost = (
            pagination.BEFORE_EXERCISE if index else 2 * IN_STATEMENT
        )  # the header is never alone
        # The statement waits for its first question, and goes on the page with it.
        waiting = [fixed(heading, height, cost), *layout.statement(view, ruled)]
        if len(waiting) > 1:
            waiting[1] = waiting[1].costing(NEVER)
        blocks: list[Block] = []
        for run in _runs(view, ruled):
            _, question, measured = run[0]
            if question.part and measured.part:
                part = list(layout.statement(question.part, measured.part))
                if question.heading:
                    height = page.height_of(measured.heading, 0.85 * page.text_width, 11) + 4.0
                    title = fixed(doc.dialect.call("Subheading", question.heading), height, NEVER)
                    part = [title, *(first.costing(NEVER) for first in part[:1]), *part[1:]]
                cost = pagination.BEFORE_FIRST_PART if waiting else pagination.BEFORE_PART
                waiting += [*(first.costing(cost) for first in part[:1]), *part[1:]]
            own = list(layout.questions(index, run, in_table=view.answers_in_table))
            if waiting:
                is_after_title = bool(question.heading) and len(waiting) == 1
                own[0] = own[0].costing(NEVER if is_after_title else IN_STATEMENT)
            blocks += [*waiting, *own]
            waiting = []
        return blocks


def _layouts_of(doc: Composer) -> list[Layout]:
    if doc.options.compact:
        from pignon.typesetting.compact import Compact

        if doc.page.is_large:
            return [Compact(doc)]
        return [
            Compact(doc),
            Compact(doc, is_tight=True),
            Compact(doc, is_tight=True, is_figure_last=True),
        ]
    from pignon.typesetting.framed import Framed

    return [Framed(doc)]


def _runs(view: ExerciseView, ruled: ExerciseView) -> Iterator[list[Twins]]:
    """Yield the questions of each part."""
    run: list[Twins] = []
    for place, (question, measured) in enumerate(zip(view.questions, ruled.questions, strict=True)):
        if question.part and run:
            yield run
            run = []
        run.append(Twins(place, question, measured))
    if run:
        yield run
