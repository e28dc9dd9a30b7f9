"""Writes the documents that give answers: keys, marked copies and the table of a class's answers.

A key has a copy's answers at a glance, then its worked solutions. A marked copy has the same
solutions, each under the student's answer and its verdict. The table is to mark a pile by hand.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import NamedTuple, assert_never

from msgspec.structs import replace

from pignon.presentation import key_text
from pignon.presentation.views import ExerciseView, QuestionView, ReasoningView
from pignon.typesetting import marked
from pignon.typesetting.composer import (
    Composer,
    FigureRow,
    in_rows,
    in_two_columns,
    packed,
    shortened,
)
from pignon.typesetting.dialects import Grid, Line, Section, Shared, source_of
from pignon.typesetting.marked import LONGEST_TYPED, Additions, Ink
from pignon.typesetting.tables import grids
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.record import Copy, Question
from pignon_grader.record.kinds import AnsweredBy

_GLANCE_ROWS = 40  # under one line of headings
_LEAST_SPARE = 42.0  # mm of a page that a group kept whole must leave, its height being rough
_NAMED: tuple[AnsweredBy, ...] = ("option", "options", "word")  # answers that no working leads to
_WIDEST_BESIDE = 60.0  # mm, of a figure that has its answer beside it
_LEAST_BESIDE = 0.5  # of a line, that a reasoning keeps beside its sketch
_LONGEST_SHARED = 2500  # characters; a longer text may have to break across pages

_CROP_ROOM = (160.0, 120.0)  # mm

_SIZE = 8.0  # points
_PADDING = 2.4  # mm
_NARROWEST, _WIDEST = 11.0, 60.0
_CODE_WIDTH, _WIDEST_NAME = 15.0, 38.0
_ROWS_IN_A_BLOCK = 45
_LONGEST_CELL = 40  # characters; a longer one is left to the key
COPIES_IN_A_SECTION = 4 * _ROWS_IN_A_BLOCK


def key(doc: Composer, copy: Copy) -> Section:
    views = [doc.solved(index, number) for index, number in enumerate(copy.variants)]
    body: list[Line] = [
        Shared(doc.header(doc.say("key_title", title=doc.title), copy.version)),
        doc.identity(copy.code, copy.student.name),
        *_at_a_glance(doc, [question for view in views for question in view.questions]),
    ]
    for index, view in enumerate(views):
        points = doc.points(sum(question.points for question in view.questions))
        body += _exercise_opening(doc, index, view, points)
        for group, is_whole in _groups(doc, index, view.questions, is_last=view is views[-1]):
            lines = [line for one in group for line in _solution(doc, one, doc.points(one.points))]
            body += [Shared(doc.dialect.call("Whole", source_of(lines)))] if is_whole else lines
    return doc.section(copy.code, copy.student.name, body)


def _at_a_glance(doc: Composer, questions: Sequence[QuestionView]) -> Iterator[Line]:
    m, say = doc.dialect.call, doc.say
    cells = [
        (doc.label(each), *_short_answer(doc, each), doc.number(each.points)) for each in questions
    ]
    for left, right in in_two_columns(cells, _GLANCE_ROWS):
        headings = m("GlanceHeadings", say("answer"), say("accepted"), say("points_heading"))
        yield Shared(headings, is_heading=True)
        for first, second in zip_longest(left, right, fillvalue=("", "", "", "")):
            yield m("GlanceRow", *first, *second)


def _short_answer(doc: Composer, question: QuestionView) -> tuple[str, str]:
    """Return the answer, and its accepted range if it is a number."""
    strong = doc.dialect.markup.strong
    match question.kind.answered_by:
        case "number":
            equality = question.symbol + doc.verbatim(" = ") + strong(question.answer)
            return equality, question.accepted
        case "expression" if question.units_note:
            return doc.say("noted", text=question.answer, note=question.units_note), ""
        case "expression":
            return question.answer, ""
        case "option" | "options" | "word":
            return strong(question.answer), ""
        case "work":
            return doc.say("see_below"), ""
        case _:
            assert_never(question.kind.answered_by)


def _groups(
    doc: Composer, index: int, questions: list[QuestionView], *, is_last: bool
) -> list[tuple[list[QuestionView], bool]]:
    """Return an exercise's questions in groups, and whether no page break may cut each group.

    The last question is never alone on its page, and a diagram stays with its question.
    """

    def fits(places: slice) -> bool:
        if any(step.reasonings for each in questions[places] for step in each.steps):
            return False  # inside a group, its sketch would be drawn again for each copy
        # The first variant's text stands for all: only its numbers differ.
        ruled = doc.variants.ruled(index, 0, solved=True).questions[places]
        height = sum(map(partial(_most_height, doc), questions[places], ruled))
        return height < doc.page.text_height - _LEAST_SPARE

    groups = [
        ([each], bool(each.answer_figures) and fits(slice(place, place + 1)))
        for place, each in enumerate(questions)
    ]
    if is_last and len(questions) > 2 and fits(slice(-2, None)):
        groups[-2:] = [(questions[-2:], True)]
    return groups


def _most_height(doc: Composer, question: QuestionView, ruled: QuestionView) -> float:
    """Return a bound on the height of a solution. `ruled` is the same question, to measure."""
    page = doc.page
    texts = [ruled.prompt, ruled.reason, ruled.explanation, *(text for _, text in ruled.criteria)]
    prose = sum(page.height_of(text, page.prompt_width) + 2 for text in texts)
    lines = [line for step in ruled.steps for line in step.lines]
    working = sum(2 * page.height_of(line, page.prompt_width) for line in lines)  # as if fractions
    shown = [] if question.kind.is_marked_by_hand else question.figures
    rows = doc.figure_rows(question.answer_figures + shown)
    return prose + working + sum(row.height + 10 for row in rows)


def _exercise_opening(doc: Composer, index: int, view: ExerciseView, points: str) -> Iterator[Line]:
    """Yield an exercise's title, its data on one line, and any picture whose labels give them."""
    yield Shared(doc.exercise_heading(index, view, points), is_heading=True)
    equals = doc.verbatim("\u00a0=\u00a0")
    if givens := [given.symbol + equals + given.value for given in view.all_givens]:
        text = doc.text("; ").join([*view.names, *givens])
        yield doc.dialect.call("Lead", doc.say("labelled", label=doc.say("givens"), text=text))
    for row in doc.figure_rows([figure for figure in view.figures if figure.labels]):
        yield doc.dialect.call("Together", doc.dialect.call("Centred", row.markup))


def _pieces(doc: Composer, texts: Sequence[str]) -> str:
    """Join texts so that a line breaks only between two of them."""
    m = doc.dialect.call
    return m("Gap").join([m("Piece", text) for text in texts])


def _solution(
    doc: Composer, question: QuestionView, points: str, verdict: Sequence[str] = ()
) -> Iterator[Line]:
    """Yield a question and its worked solution, with `verdict` between them."""
    m = doc.dialect.call
    if question.heading:
        yield Shared(m("Subheading", question.heading), is_heading=True)
    prompt = m("Solved", doc.label(question), question.prompt, points)
    yield Shared(prompt, is_heading=True) if len(prompt) < _LONGEST_SHARED else prompt
    rows = doc.figure_rows(question.figures if question.kind.answered_by in _NAMED else ())
    lines = list(_working(doc, question))
    if len(rows) == 1 and rows[0].width <= _WIDEST_BESIDE and not (verdict or question.steps):
        width = doc.page.text_width - _WIDEST_BESIDE - 4
        yield m("Beside", width, source_of(lines), rows[0].markup)
    else:
        yield from (m("Together", m("Centred", row.markup)) for row in rows)
        yield from verdict
        yield from lines
    for row in doc.figure_rows(question.answer_figures):
        yield Shared(m("Centred", row.markup))
    for worth, text in question.criteria:
        yield m("Criterion", doc.points(worth), text)
    yield m("EndSolved")


def _block(markup: str, *, is_heading: bool = False) -> Line:
    return Shared(markup, is_heading) if len(markup) < _LONGEST_SHARED else markup


def _width_beside(doc: Composer, rows: Sequence[FigureRow]) -> float:
    """Return the width that figures leave beside them; 0 if it is too little."""
    width = doc.page.text_width - rows[0].width - 4 if len(rows) == 1 else 0.0
    return width if width >= _LEAST_BESIDE * doc.page.text_width else 0.0


def _reasoning(doc: Composer, view: ReasoningView) -> Iterator[Line]:
    """Yield a reasoning, beside its sketch if both fit. It stays with the step that follows."""
    m, page = doc.dialect.call, doc.page
    pieces = grids(page, view.table, view.plain_table) if view.table and view.plain_table else []
    before = [m("Step", view.title, "")] if view.title else []
    before += [m("Remark", text) for text in view.paragraphs]
    after = [doc.dialect.grid(grid) for grid, _ in pieces]
    after += [m("Remark", text) for text in view.then]
    rows = doc.figure_rows(view.figures)
    if (width := _width_beside(doc, rows)) and sum(map(len, before)) < _LONGEST_SHARED:
        is_narrow = all(sum(grid.widths) < width for grid, _ in pieces)
        if is_narrow and sum(map(len, before + after)) < 2 * _LONGEST_SHARED:
            before, after = before + after, []
        beside = m("Beside", width, "\n".join(before), rows[0].markup)
        yield Shared(m("Together", beside), is_heading=True)
    else:
        held = (m("Together", text) if len(text) < _LONGEST_SHARED else text for text in before)
        yield from (_block(text, is_heading=True) for text in held)
        yield from (Shared(m("Centred", row.markup)) for row in rows)
    yield from map(_block, after)


def _working(doc: Composer, question: QuestionView) -> Iterator[Line]:
    m, say = doc.dialect.call, doc.say
    for step in (each.in_sequence for each in question.steps):
        worked = m("Step", step.name, _pieces(doc, step.lines))
        for reasoning in step.reasonings:
            rows = [] if reasoning.has_words else doc.figure_rows(reasoning.figures)
            if reasoning is step.reasonings[-1] and (width := _width_beside(doc, rows)):
                yield m("Beside", width, worked, rows[0].markup)
                break
            yield from _reasoning(doc, reasoning)
        else:
            yield _block(worked)
    if question.reason:
        yield _block(m("Remark", question.reason))
    if question.kind.answered_by in _NAMED or (question.answer and not question.steps):
        answer = doc.dialect.markup.strong(question.answer)
        if question.accepted:
            answer = say("noted", text=answer, note=question.accepted)
        yield _block(m("Remark", say("labelled", label=say("answer"), text=answer)))
    if question.explanation:
        yield _block(m("Remark", question.explanation))


def feedback(doc: Composer, student: StudentResult, additions: Additions) -> Section:
    """Return a student's full marked copy."""
    body: list[Line] = [
        doc.header(doc.say("feedback_title", title=doc.title)),
        marked.identity(doc, student),
        *marked.summary(doc, student),
    ]
    for index, number in enumerate(student.variants):
        if number is not None:
            body += _marked_exercise(doc, index, number, student, additions)
    return doc.section(student.code, marked.name_of(student), body)


def _marked_exercise(
    doc: Composer,
    index: int,
    number: int,
    student: StudentResult,
    additions: Additions,
) -> Iterator[Line]:
    view, answers = doc.solved(index, number), student.answers
    labels = [question.label for question in doc.record.exercises[index].questions]
    own = [answers[label] for label in labels if label in answers]
    points = doc.points(sum(each.points for each in own), sum(each.max_points for each in own))
    yield from _exercise_opening(doc, index, view, points)
    for label, question in zip(labels, view.questions, strict=True):
        if label in student.unprinted:
            continue
        if any(other in student.unprinted for other in labels):  # which may have given a law
            steps = [replace(step, abridged=None) for step in question.steps]
            question = replace(question, steps=steps)
        if answer := answers.get(label):
            strip = additions.workings.get(label) if answer.points < answer.max_points else None
            crops = strip, additions.crops.get(label)
            verdict = list(_verdict_lines(doc, question, answer, crops))
            earned = doc.points(answer.points, answer.max_points)
            yield from _solution(doc, question, earned, verdict)
        else:
            yield from _solution(doc, question, doc.say("verdict_void"))


def _verdict_lines(
    doc: Composer, question: QuestionView, answer: AnswerResult, crops: Sequence[bytes | None]
) -> Iterator[str]:
    m = doc.dialect.call
    if question.options:
        options = [it.letter + doc.verbatim(".\u00a0") + it.text for it in question.options]
        yield m("Together", m("Remark", _pieces(doc, options)))
    for ink in filter(None, map(Ink.of, crops)):
        yield m("Together", m("Remark", ink.within(*_CROP_ROOM).markup(doc)))
    typed = doc.verbatim(shortened(answer.typed.strip(), LONGEST_TYPED))
    why = doc.text(shortened(marked.reason_of(doc, question, answer), LONGEST_TYPED))
    outcome = marked.outcome_of(answer)
    is_zero = outcome == "wrong" and question.kind.is_marked_by_hand  # a sketch is not "false"
    word = doc.say("verdict_zero" if is_zero else f"verdict_{outcome}")
    signed = marked.sign(doc, outcome) + doc.verbatim("\u00a0") + word
    yield m("Verdict", signed, typed and doc.say("your_answer", typed=typed), why)


class _Column(NamedTuple):
    heading: str
    width: float
    cells: list[str]


def class_answers(doc: Composer, copies: Sequence[Copy]) -> Section:
    """Return a table with a row for each copy. An answer that all share is given once, under it."""
    m, say = doc.dialect.call, doc.say
    columns, shared = [], []
    for index, exercise in enumerate(doc.record.exercises):
        numbers = [copy.variants[index] for copy in copies]
        view = doc.solved(index, numbers[0])
        variants, lang = [doc.variants.values(index, number) for number in numbers], doc.record.lang
        for question, solved in zip(exercise.questions, view.questions, strict=True):
            kind = solved.kind
            if kind.answered_by == "number":
                cells = [values.amount(question.symbol).number(lang) for values in variants]
            else:
                cells = [key_text(exercise, values.variant, question, lang) for values in variants]
            if kind.answered_by == "number" or kind.has_options or len(set(cells)) > 1:
                exempt = (question.label in copy.exempt for copy in copies)
                cells = ["–" if is_out else it for is_out, it in zip(exempt, cells, strict=True)]
                columns.append(_column(doc, question, solved, cells))
            else:
                answer = say("see_key") if kind.is_marked_by_hand else solved.answer
                shared.append(m("Solved", doc.label(solved), answer, doc.points(solved.points)))
                shared.append(m("EndSolved"))
    body: list[Line] = [
        doc.header(say("class_title", title=doc.title)),
        m("Instructions", say("class_rules")),
        *(doc.dialect.grid(grid, "ClassGrid") for grid in _grids(doc, copies, columns)),
        *shared,
    ]
    return doc.section("", "", body)


def _column(doc: Composer, question: Question, solved: QuestionView, cells: list[str]) -> _Column:
    symbol = solved.symbol if solved.kind.answered_by == "number" else ""
    title = f"{doc.dialect.markup.strong(solved.label)} {symbol}".strip()
    note = solved.units_note or solved.unit
    lines = [title, note or "\u00a0", doc.points(solved.points)]
    cells = [cell if len(cell) <= _LONGEST_CELL else "…" for cell in cells]
    texts = {*cells, f"{question.label} {question.symbol[:6]}"}
    longest = max(doc.page.width_of(text, _SIZE) for text in texts)
    width = min(max(longest + _PADDING, _NARROWEST), _WIDEST)
    heading = doc.dialect.call("NextBlock").join(doc.dialect.fit(it, width - 1.6) for it in lines)
    return _Column(heading, width, [doc.verbatim(cell) for cell in cells])


def _grids(doc: Composer, copies: Sequence[Copy], columns: list[_Column]) -> Iterator[Grid]:
    """Yield the table in pieces that fit a page, each with the students' names."""
    first = [_Column(doc.say("code"), _CODE_WIDTH, [doc.verbatim(copy.code) for copy in copies])]
    names = [copy.student.name or copy.version for copy in copies]
    if any(names):
        widths = [doc.page.width_of(name[:100], _SIZE) + _PADDING for name in names]
        width = min(max(*widths, _NARROWEST), _WIDEST_NAME)
        printed = [doc.name(copy) or doc.verbatim(copy.version) for copy in copies]
        fitted = [
            doc.dialect.fit(name, width - 1.6) if own > width else name
            for name, own in zip(printed, widths, strict=True)
        ]
        first.insert(0, _Column(doc.say("student"), width, fitted))
    room = doc.page.text_width - 1 - sum(column.width for column in first)
    for rows in in_rows(range(len(copies)), _ROWS_IN_A_BLOCK):
        for band in packed([column.width for column in columns], room):
            shown = [*first, *(columns[index] for index in band)]
            cells = [[column.cells[row] for column in shown] for row in rows]
            yield Grid([it.width for it in shown], [[it.heading for it in shown], *cells])
