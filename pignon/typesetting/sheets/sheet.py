"""Writes each copy's sheet, with its page breaks, the same for both engines."""

from collections.abc import Iterator
from functools import cache, lru_cache, partial

from pignon.markup.writer import Writer
from pignon.presentation import ExerciseView
from pignon.typesetting import layout
from pignon.typesetting.composer import Composer
from pignon.typesetting.dialects import Section, Shared
from pignon.typesetting.sheets.blocks import Block, fixed
from pignon.typesetting.sheets.measuring import Ruler, text_height
from pignon.typesetting.sheets.opening import header_height, instructions
from pignon.typesetting.sheets.pagination import (
    BEFORE_EXERCISE,
    BEFORE_FIRST_PART,
    BEFORE_PART,
    IN_STATEMENT,
    NEVER,
    PAGE_HEIGHT,
    paginate,
)
from pignon.typesetting.sheets.questions import QuestionBlocks
from pignon.typesetting.sheets.statements import statement_blocks
from pignon.typesetting.variants import Variants
from pignon_grader.record import Copy

_TALLEST_SHARED = PAGE_HEIGHT / 2  # a shared block cannot break across pages


class Sheets:
    """Keep one for a whole exam: its measures serve every dialect."""

    def __init__(self, variants: Variants) -> None:
        self.record = record = variants.record
        ruler = Ruler()
        self._rules = instructions(record, Writer(ruler, record.lang))
        self._ruled = lru_cache(maxsize=256)(partial(variants.view, ruler, solved=False))
        self._instructions = cache(lambda doc: instructions(record, doc.writer))

    def write(self, doc: Composer, copy: Copy) -> Section:
        blocks = list(self._opening(doc, copy))
        for index, (view, number) in enumerate(zip(doc.views(copy), copy.variants, strict=True)):
            blocks += self._exercise(doc, index, view, self._ruled(index, number))
        body: list[str] = []
        for page in paginate(tuple(block.extent for block in blocks)):
            if body:
                body += [doc.dialect.call("NextPage"), Shared(blocks[page[0][0]].repeated)]
            for index, gain in page:
                markup, height = blocks[index].write(gain), blocks[index].extent.height
                body.append(Shared(markup) if height < _TALLEST_SHARED else markup)
        return doc.section(copy.code, copy.student.name, body, turn_over=True)

    def _opening(self, doc: Composer, copy: Copy) -> Iterator[Block]:
        m = doc.dialect.call
        mark = m("MarkLine") + doc.verbatim(" / ") + doc.number(self.record.rules.total)
        header = doc.header(doc.title, copy.version)
        yield fixed(header, header_height(self.record, copy), BEFORE_EXERCISE)
        yield fixed(doc.identity(copy.code, copy.student.name, mark, to_fill=True), 0.0, NEVER)
        for paragraph, ruled in zip(self._instructions(doc), self._rules, strict=True):
            height = text_height(ruled, layout.TEXT_WIDTH, 9) + 1.0
            yield fixed(m("Instructions", paragraph), height, IN_STATEMENT)

    def _exercise(
        self, doc: Composer, index: int, view: ExerciseView, ruled: ExerciseView
    ) -> list[Block]:
        points = doc.points(sum(question.points for question in view.questions))
        height = text_height(f"Exercice 10. {ruled.title}", 135, 12) + 7.5
        heading = doc.exercise_heading(index, view, points)
        cost = BEFORE_EXERCISE if index else 2 * IN_STATEMENT  # the header is never alone
        # The statement waits for its first question, and goes on the page with it.
        waiting = [fixed(heading, height, cost), *statement_blocks(doc, view, ruled)]
        if len(waiting) > 1:
            waiting[1] = waiting[1].costing(NEVER)
        blocks: list[Block] = []
        is_in_table = False
        rooms = doc.rooms(index)
        for question, measured, room in zip(view.questions, ruled.questions, rooms, strict=True):
            if question.part and measured.part:
                part = list(statement_blocks(doc, question.part, measured.part))
                if question.heading:
                    height = text_height(measured.heading, 0.85 * layout.TEXT_WIDTH, 11) + 4.0
                    title = fixed(doc.dialect.call("Subheading", question.heading), height, NEVER)
                    part = [title, *(first.costing(NEVER) for first in part[:1]), *part[1:]]
                cost = BEFORE_FIRST_PART if waiting else BEFORE_PART
                waiting += [*(first.costing(cost) for first in part[:1]), *part[1:]]
            maker = QuestionBlocks(doc, question, measured, room)
            is_row = view.answers_in_table and question.kind in ("number", "formula")
            is_row &= not question.figures
            own = [maker.table_row(bool(waiting) or not is_in_table)] if is_row else maker.listed()
            if waiting:
                is_after_title = bool(question.heading) and len(waiting) == 1
                own[0] = own[0].costing(NEVER if is_after_title else IN_STATEMENT)
            blocks += [*waiting, *own]
            waiting, is_in_table = [], is_row
        return blocks
