"""Writes each copy's sheet, with its page breaks, the same for both engines."""

from collections.abc import Iterator

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import read_off_curve
from pignon.presentation import ExerciseView
from pignon.typesetting.composer import LONGEST_NAME, Composer
from pignon.typesetting.dialects import Line, Section, Shared
from pignon.typesetting.options import PrintOptions
from pignon.typesetting.sheets.pagination import (
    BEFORE_EXERCISE,
    BEFORE_FIRST_PART,
    BEFORE_PART,
    IN_STATEMENT,
    NEVER,
    Block,
    fixed,
    paginate,
)
from pignon.typesetting.sheets.questions import QuestionBlocks
from pignon.typesetting.sheets.statements import statement_blocks
from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE
from pignon_grader.record import Copy, Record
from pignon_grader.record.kinds import kind_of


class Sheets:
    """Writes the sheets of one exam, whose instructions are worded and measured once."""

    def __init__(self, doc: Composer) -> None:
        self.doc = doc
        record, page = doc.record, doc.page
        written = _instructions(record, doc.options, doc.writer)
        ruled = _instructions(record, doc.options, Writer(doc.variants.ruler, record.lang))
        heights = [page.height_of(text, page.text_width, 9) + 1.0 for text in ruled]
        self._instructions = [
            fixed(doc.dialect.call("Instructions", paragraph), height, IN_STATEMENT)
            for paragraph, height in zip(written, heights, strict=True)
        ]

    def write(self, copy: Copy) -> Section:
        doc, most = self.doc, self.doc.page.planned_height
        blocks = [*_header(doc, copy), *self._instructions]
        for index, (view, number) in enumerate(zip(doc.views(copy), copy.variants, strict=True)):
            blocks += _exercise(doc, index, view, doc.variants.ruled(index, number, solved=False))
        body: list[Line] = []
        for page in paginate(tuple(block.extent for block in blocks), most):
            if body:
                body.append(doc.dialect.call("NextPage"))
                if headings := blocks[page[0][0]].repeated:
                    body.append(Shared(headings))
            for index, gain in page:
                markup, height = blocks[index].write(gain), blocks[index].extent.height
                # A shared block cannot break across pages, should it have been measured short.
                body.append(Shared(markup) if height < most / 2 else markup)
        return doc.section(copy.code, copy.student.name, body, turn_over=True)


def _header(doc: Composer, copy: Copy) -> Iterator[Block]:
    mark = doc.dialect.call("MarkLine") + doc.verbatim(" / ") + doc.number(doc.record.rules.total)
    yield fixed(doc.header(doc.title, copy.version), _header_height(doc, copy), BEFORE_EXERCISE)
    yield fixed(doc.identity(copy.code, copy.student.name, mark, to_fill=True), 0.0, NEVER)


def _exercise(doc: Composer, index: int, view: ExerciseView, ruled: ExerciseView) -> list[Block]:
    page = doc.page
    points = doc.points(sum(question.points for question in view.questions))
    height = page.height_of(f"Exercice 10. {ruled.title}", page.title_width - 20, 12) + 7.5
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
                height = page.height_of(measured.heading, 0.85 * page.text_width, 11) + 4.0
                title = fixed(doc.dialect.call("Subheading", question.heading), height, NEVER)
                part = [title, *(first.costing(NEVER) for first in part[:1]), *part[1:]]
            cost = BEFORE_FIRST_PART if waiting else BEFORE_PART
            waiting += [*(first.costing(cost) for first in part[:1]), *part[1:]]
        maker = QuestionBlocks(doc, question, measured, room)
        is_row = view.answers_in_table and question.kind.answered_by in ("number", "expression")
        is_row &= not question.figures
        own = [maker.table_row(bool(waiting) or not is_in_table)] if is_row else maker.listed()
        if waiting:
            is_after_title = bool(question.heading) and len(waiting) == 1
            own[0] = own[0].costing(NEVER if is_after_title else IN_STATEMENT)
        blocks += [*waiting, *own]
        waiting, is_in_table = [], is_row
    return blocks


def _instructions(record: Record, options: PrintOptions, writer: Writer) -> list[str]:
    """Return the teacher's own paragraphs, then the rules that apply to the questions."""
    questions = [each for exercise in record.exercises for each in exercise.questions]
    asked = {kind_of(each).answered_by for each in questions}
    tolerances = {each.tolerance for each in questions if kind_of(each).answered_by == "number"}
    has_rounding = any(tolerance.kind == "rounding" for tolerance in tolerances)
    has_leaf = options.answer_sheets
    applies = {
        "rule_leaf": has_leaf,
        "rule_boxes": "number" in asked and not has_leaf,
        "rule_figures": any(each.kind in ("relative", "rounding") for each in tolerances),
        "rule_tolerance": DEFAULT_TOLERANCE in tolerances,
        "rule_rounding": has_rounding,
        "rule_curves": any(map(read_off_curve, record.exercises)),
        "rule_units": "number" in asked and record.rules.require_units,
        "rule_one_option": "option" in asked and "options" not in asked,
        "rule_some_options": "option" in asked and "options" in asked,
        "rule_letters": not has_leaf and not asked.isdisjoint(("option", "options")),
    }
    points, total = (
        writer.quantity(Amount(round(value, 3)))
        for value in (sum(each.points for each in questions), record.rules.total)
    )
    tolerance = writer.quantity(Amount(100 * DEFAULT_TOLERANCE.amount, "%"))
    keys = ["scale" if points == total else "scale_converted", *filter(applies.get, applies)]
    rules = (writer.message(key, points=points, total=total, tolerance=tolerance) for key in keys)
    own = (line.strip() for line in record.header.instructions.splitlines())
    return [*map(writer.text, filter(None, own)), " ".join(rules)]


def _header_height(doc: Composer, copy: Copy) -> float:
    page, header, name = doc.page, doc.record.header, copy.student.name[:LONGEST_NAME]
    height = page.height_of(f"{header.title} – Sujet A", 0.85 * page.text_width, 14.4) + 3.0
    if header.school or header.group or header.date or header.duration:
        left = page.height_of(f"{header.school} – Classe : {header.group}", page.school_width, 9)
        right = page.height_of(f"{header.date} – Durée : {header.duration}", page.date_width, 9)
        height += max(left, right) + 2.5
    named = page.height_of(f"Name: {name}", page.name_width - 13) if name.strip() else 13.5
    return height + named + 6.5
