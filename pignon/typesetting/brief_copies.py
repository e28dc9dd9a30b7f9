"""Writes the brief marked copy: every verdict at a glance, what to revise, and what was missed.

It takes one side, or two. Sides are filled here, from foreseen heights, so both engines give the
same pages. Where two sides are too few, the last solutions give way to their results alone, and
then the last questions go; the page says so. Lengths are in mm.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from msgspec.structs import replace

from pignon.markup.writer import Writer
from pignon.presentation.revision import Missed, to_revise
from pignon.presentation.values import points_text
from pignon.presentation.views import QuestionView
from pignon.typesetting import marked
from pignon.typesetting.composer import Composer, in_rows, packed, shortened
from pignon.typesetting.dialects import Section
from pignon.typesetting.marked import LONGEST_TYPED, Additions, Ink
from pignon.typesetting.options import Ruler
from pignon_grader.marking.results import AnswerResult, StudentResult
from pignon_grader.record import Copy, Exercise, Student
from pignon_grader.record.kinds import PartKind

_SIZE = 9.0  # points
_PER_FRACTION, _GAP = 3.7, 5.0
_INDENT, _POINTS = 13.0, 18.0  # as in the macros
_MOST_TO_REVISE = 5
_LONGEST_IN_A_CELL, _LONGEST_QUOTED = 24, 90  # characters
_MOST_WITH_ANSWERS = 60  # questions; with more, the table has their verdicts and points alone
_LOST = ("wrong", "partial", "blank")
_OUTCOMES = ("correct", "carried", "partial", "wrong", "blank", "review", "void")
_STACKED = "\u2063"  # stands for one level of fraction, in a text to measure


class _StackingRuler(Ruler):
    stacks_fractions = True

    def fraction(self, above: str, below: str) -> str:
        levels = 1 + (_STACKED in above) + (_STACKED in below)
        return _STACKED * levels + max(above, below, key=len).replace(_STACKED, "")


_RULER = _StackingRuler()


class _Text(NamedTuple):
    markup: str
    ruled: str  # the same, to measure


class _Block(NamedTuple):
    markup: Callable[[], str]  # called only for those that are kept: pictures take time
    height: float


class _Style(NamedTuple):
    has_extras: bool  # exercises' titles, laws to revise, and what only repeats a solution
    inked_cell: tuple[float, float]  # the least size of a cell of the table, if it has a crop
    strip_width: float  # 0 leaves the strips out
    frame: tuple[float, float]  # the room for its crop
    tallest_figure: float
    overfill: float  # a side may be foreseen this much too tall: the engine then shrinks it


_ROOMY = _Style(True, (58.0, 7.0), 56.0, (75.0, 45.0), 42.0, 1.02)
_TIGHT = _Style(False, (44.0, 5.4), 40.0, (55.0, 32.0), 28.0, 1.12)
_NO_STRIPS = _TIGHT._replace(strip_width=0.0)  # only where that saves the second side


class _Asked(NamedTuple):
    """One question of the copy."""

    label: str
    position: int  # of its exercise
    exercise: Exercise
    views: tuple[QuestionView, QuestionView]  # to print, and to measure
    answer: AnswerResult
    outcome: str


def brief_copy(doc: Composer, student: StudentResult, additions: Additions) -> Section:
    """Return a student's pages. For two-sided printing, an odd side has a bare back."""
    m, sides = doc.dialect.call, BriefCopy(doc, student, additions).sides()
    owner = Copy(code=student.code, student=Student(name=marked.name_of(student)), variants=[])
    footer = doc.verbatim(student.code), doc.name(owner), doc.say("page"), "", doc.say("turn_over")
    opening, closing = doc.dialect.copy(*footer)
    pages = [m("MarkedSide", "\n".join(block.markup() for block in side)) for side in sides]
    back = [m("BlankSide")] if len(sides) % 2 and doc.options.two_sided else []
    return ["", *doc.in_its_type([opening, *pages, closing]), *back, ""]


class BriefCopy:
    def __init__(self, doc: Composer, student: StudentResult, additions: Additions) -> None:
        self.doc, self.student, self.additions = doc, student, additions
        self.m, self.page, self.scale = doc.dialect.call, doc.page, doc.page.type_scale
        self.writers = doc.writer, Writer(_RULER, doc.record.lang)
        self.asked = list(self._questions())
        self._opening = cache(self._new_opening)

    def _questions(self) -> Iterator[_Asked]:
        doc, uncounted = self.doc, AnswerResult(verdict="blank", points=0, max_points=0)
        for position, number in enumerate(self.student.variants):
            if number is None:
                continue
            exercise = doc.record.exercises[position]
            ruled = doc.variants.view(_RULER, position, number, solved=True)
            views = zip(doc.solved(position, number).questions, ruled.questions, strict=True)
            for question, both in zip(exercise.questions, views, strict=True):
                if question.label in self.student.unprinted:
                    continue
                answer = self.student.answers.get(question.label, uncounted)
                outcome = marked.outcome_of(answer)
                yield _Asked(question.label, position, exercise, both, answer, outcome)

    # What goes on which side

    def sides(self) -> list[list[_Block]]:
        told = [each for each in self.asked if each.outcome in _LOST or self._is_told(each)]
        roomy = self._entries(told, _ROOMY)
        if self.page.is_large:  # it takes the sides that it needs, so that nothing is shrunk
            return self._filled(_ROOMY._replace(overfill=1.0), roomy)
        if len(sides := self._filled(_ROOMY, roomy)) == 1:
            return sides
        tight = self._entries(told, _TIGHT)
        fewest = min(sides, self._filled(_TIGHT, tight), key=len)
        if len(fewest) == 2 and self.additions.workings:
            fewest = min(fewest, self._filled(_TIGHT, self._entries(told, _NO_STRIPS)), key=len)
        if len(fewest) <= 2:
            return fewest
        short = [self._entry(each, _TIGHT, is_worked=False) for each in told]
        for count in reversed(range(len(told))):
            note = self._note("left_out_working", told[count])
            if len(sides := self._filled(_TIGHT, [*tight[:count], *short[count:]], note)) <= 2:
                return sides
        for count in reversed(range(len(told))):
            sides = self._filled(_TIGHT, short[:count], self._note("left_out_all", told[count]))
            if len(sides) <= 2:
                return sides
        return [sides[0], [block for side in sides[1:] for block in side]]

    def _is_told(self, asked: _Asked) -> bool:
        """Whether an answer that was not missed still calls for a word."""
        lost_some = asked.outcome == "carried" and asked.answer.points < asked.answer.max_points
        return lost_some or asked.label in self.additions.comments

    def _filled(self, style: _Style, entries: list[_Block], *notes: _Block) -> list[list[_Block]]:
        if entries:
            is_corrected = any(each.outcome in _LOST for each in self.asked)
            heading = self._heading(self.doc.say("corrected" if is_corrected else "commented"))
            entries = [_joined([heading, *notes, entries[0]]), *entries[1:]]
        blocks = [*self._opening(style), *(entries or notes), *self._carried]
        heights, room = [block.height for block in blocks], self.page.text_height
        if sum(heights) <= style.overfill * room:
            return [blocks]
        sides = packed(heights, room)
        sides = sides if len(sides) <= 2 else packed(heights, style.overfill * room)
        return [[blocks[at] for at in side] for side in sides]

    def _note(self, key: str, first: _Asked) -> _Block:
        words = self._both(lambda it, at: it.message(key, label=first.views[at].label))
        return self._line([words._replace(markup=self.doc.dialect.markup.italic(words.markup))], 1)

    # Texts, and the room that they take

    def _both(self, write: Callable[[Writer, int], str]) -> _Text:
        """`write` is given a writer, and the index of the view that goes with it."""
        return _Text(*(write(writer, at) for at, writer in enumerate(self.writers)))

    def _height(self, pieces: Sequence[_Text], width: float) -> float:
        """Return the height of texts that follow each other, each kept whole if it can be."""
        bare = [each.ruled.replace(_STACKED, "") for each in pieces]
        widths = [self.page.width_of(text, _SIZE) for text in bare]
        height = 0.0
        for row in packed(widths, width, _GAP):
            runs = (run for at in row for run in re.findall(f"{_STACKED}+", pieces[at].ruled))
            height += max(self.page.height_of(bare[at], width, _SIZE) for at in row)
            height += self.scale * _PER_FRACTION * max(map(len, runs), default=0)
        return height

    def _flow(self, pieces: Sequence[_Text], width: float) -> str:
        def is_short(piece: _Text) -> bool:
            return "\n" not in piece.ruled and self._width(piece) < 0.8 * width

        whole = (self.m("Piece", it.markup) if is_short(it) else it.markup for it in pieces)
        return self.m("Gap").join(whole)

    def _width(self, text: _Text) -> float:
        return self.page.width_of(text.ruled.replace(_STACKED, ""), _SIZE)

    def _line(self, pieces: Sequence[_Text], above: float) -> _Block:
        width = self.page.text_width
        markup = self.m("MarkedLine", float(above), self._flow(pieces, width))
        return _Block(lambda: markup, above + self._height(pieces, width))

    def _remark(self, pieces: Sequence[_Text], beside: float = 0.0) -> _Block:
        width = self.page.text_width - self.scale * _INDENT - beside
        markup = self.m("MarkedRemark", self._flow(pieces, width))
        return _Block(lambda: markup, 0.6 + self._height(pieces, width))

    def _heading(self, markup: str) -> _Block:
        return _Block(lambda: self.m("MarkedHeading", markup), 2.5 + 4 * self.page.line_scale)

    def _label(self, asked: _Asked) -> str:
        doc = self.doc
        label = doc.dialect.fit(doc.dialect.markup.strong(asked.views[0].label), 8 * self.scale)
        return marked.sign(doc, asked.outcome) + doc.verbatim("\u00a0") + label

    # The head of the first side

    def _new_opening(self, style: _Style) -> list[_Block]:
        doc, student, strong = self.doc, self.student, self.doc.dialect.markup.strong
        header = doc.record.header
        title = doc.say("feedback_title", title=doc.title)
        others = [_Text(doc.text(text), text) for text in (header.group, header.date) if text]
        legend = [
            _Text(marked.sign(doc, each) + doc.verbatim("\u00a0") + word, f"MM{each} answer")
            for each in _OUTCOMES
            if any(asked.outcome == each for asked in self.asked)
            for word in [doc.say(f"verdict_{each}")]
        ]
        length = (90 if student.provisional else 28) + (26 if student.bonus else 0)
        total = _Text(marked.total_text(doc, student), "n" * length)
        box = self.m("MarkedLine", 1.5, marked.identity(doc, student))
        return [
            self._line([_Text(strong(title), f"Copie corrigée : {header.title}"), *others], 0),
            _Block(lambda: box, 8 + 4 * self.page.line_scale),
            *([self._line([total], 0.5)] if student.provisional else []),
            self._line(legend if student.provisional else [total, *legend], 0.5),
            *self._table(style),
            *self._last_words(),
            *self._advice(style),
        ]

    def _last_words(self) -> Iterator[_Block]:
        student = self.student
        if student.comment:
            comment = self._both(lambda writer, _: marked.general_comment(writer, student))
            yield self._line([comment], 2)
        printed, ruled = (marked.skill_levels(writer, student) for writer in self.writers)
        if printed:
            yield self._line(list(map(_Text, printed, ruled)), 2)

    def _table(self, style: _Style) -> Iterator[_Block]:
        """Yield the rows that give each question's verdict, answer and points."""
        has_answers = len(self.asked) <= _MOST_WITH_ANSWERS
        has_ink = has_answers and bool(self.additions.crops)
        least, height = style.inked_cell if has_ink else (44.0 if has_answers else 29.0, 5.0)
        columns = max(int(self.page.text_width // (least * self.scale)), 1)
        width, height = self.page.text_width / columns, height * self.scale
        room = width - self.scale * (_INDENT + 8) - 3

        def cell(asked: _Asked) -> str:
            answer, doc = asked.answer, self.doc
            shown = self._in_a_cell(asked, room, height - 1) if has_answers else ""
            points = doc.text("/").join(map(doc.number, (answer.points, answer.max_points)))
            if asked.outcome == "review":
                points = doc.text("…/") + doc.number(answer.max_points)
            points = doc.dialect.fit(points, 7.5 * self.scale) if answer.max_points else ""
            return self.m("MarkedCell", width, height, self._label(asked), shown, points)

        def row(cells: Sequence[_Asked]) -> _Block:
            return _Block(lambda: self.m("MarkedRow", "".join(map(cell, cells))), height)

        return map(row, in_rows(self.asked, columns))

    def _in_a_cell(self, asked: _Asked, width: float, height: float) -> str:
        doc, kind = self.doc, asked.views[0].kind
        ink = Ink.of(self.additions.crops.get(asked.label))
        is_too_wide = kind.is_marked_by_hand or (kind.answered_by == "word" and asked.answer.typed)
        if ink and not is_too_wide and asked.outcome != "blank":
            return ink.within(width, height).markup(doc)
        typed = shortened(asked.answer.typed.strip(), _LONGEST_IN_A_CELL)
        while self.page.width_of(typed, _SIZE) > 1.3 * width and len(typed) > 2:
            typed = typed[:-2] + "…"
        return typed and doc.dialect.fit(doc.verbatim(typed), width)

    def _advice(self, style: _Style) -> Iterator[_Block]:
        lost = [each for each in self.asked if each.outcome in _LOST]
        if all(each.outcome in ("correct", "void") for each in self.asked) and self.student.points:
            yield self._line([self._both(lambda writer, _: writer.message("all_right"))], 3)
        if not lost:
            return
        printed, ruled = (
            to_revise(
                writer,
                [Missed(it.exercise, it.views[at], it.answer, _is_quotable(it)) for it in lost],
                _MOST_TO_REVISE,
                with_laws=style.has_extras,
            )
            for at, writer in enumerate(self.writers)
        )
        pieces = [self._both(lambda writer, _: writer.markup.strong(writer.message("to_revise")))]
        bullet = self.doc.verbatim("•\u00a0")
        pieces += [_Text(bullet + one, "n " + it) for one, it in zip(printed, ruled, strict=False)]
        width = self.page.text_width - 4
        markup = self.m("MarkedBox", self._flow(pieces, width))
        yield _Block(lambda: markup, 6 + self._height(pieces, width))

    @cached_property
    def _carried(self) -> list[_Block]:
        """The keys of the answers that only carry an earlier error, which need no solution."""

        def key(asked: _Asked) -> _Text:
            return self._both(
                lambda writer, at: (
                    f"{writer.markup.strong(asked.views[at].label)} "
                    + _key(writer, asked.views[at])
                )
            )

        keys = [key(each) for each in self.asked if each.outcome == "carried"]
        words = self._both(lambda writer, _: writer.message("carried_keys"))
        sign = marked.sign(self.doc, "carried") + self.doc.verbatim("\u00a0")
        return [self._line([_Text(sign + words.markup, words.ruled), *keys], 2.5)] if keys else []

    # What was missed

    def _entries(self, told: list[_Asked], style: _Style) -> list[_Block]:
        entries = [self._entry(each, style, is_worked=True) for each in told]
        if style.has_extras and len(self.doc.record.exercises) > 1:
            firsts = {each.position: at for at, each in reversed(list(enumerate(told)))}
            for at in firsts.values():
                entries[at] = _joined([self._exercise_title(told[at]), entries[at]])
        return entries

    def _exercise_title(self, asked: _Asked) -> _Block:
        def title(writer: Writer, _: int) -> str:
            number = writer.message("exercise", number=str(asked.position + 1))
            return writer.markup.strong(f"{number} {writer.text(asked.exercise.title)}")

        return self._line([self._both(title)], 2)

    def _entry(self, asked: _Asked, style: _Style, *, is_worked: bool) -> _Block:
        doc, answer, is_lost = self.doc, asked.answer, asked.outcome in _LOST
        first, said = [_Text(*(view.prompt for view in asked.views))], self._said(asked)
        width = self.page.text_width - self.scale * (_INDENT + _POINTS)
        if not is_worked:
            first = said
            if is_lost and asked.views[0].answer:
                first.append(self._both(lambda writer, at: _expected(writer, asked.views[at])))
        while (
            is_worked and said and sum(self._width(it) + _GAP for it in [*first, said[0]]) < width
        ):
            first.append(said.pop(0))
        is_counted = asked.outcome not in ("void", "review")
        points = doc.points(answer.points, answer.max_points) if is_counted else ""
        words = self._flow(first, width) or doc.say(f"verdict_{asked.outcome}")
        markup = self.m("MarkedQuestion", self._label(asked), words, points)
        blocks = [_fixed(markup, 2 + max(self._height(first, width), 4 * self.page.line_scale))]
        if is_worked and is_lost:
            blocks.append(self._solution(asked, said, style))
        elif is_worked and said:
            blocks.append(self._remark(said))
        return _joined(blocks)

    def _said(self, asked: _Asked) -> list[_Text]:
        """Return the student's answer, then what Pignon or the teacher says of it."""
        answer, comment = asked.answer, self.additions.comments.get(asked.label, "").strip()
        if comment:  # it has its own place, under the teacher's name
            answer = replace(answer, feedback="")
        reason = marked.reason_of(self.doc, asked.views[0], answer)

        def own(writer: Writer, at: int) -> str:
            typed = writer.markup.verbatim(shortened(answer.typed.strip(), LONGEST_TYPED))
            chosen = (it for it in asked.views[at].options if it.letter == typed.upper())
            typed = next((f"{option.letter}. {option.text}" for option in chosen), typed)
            return writer.message("your_answer", typed=typed)

        def commented(writer: Writer, _: int) -> str:
            words = writer.markup.italic(writer.text(shortened(comment, LONGEST_TYPED)))
            return f"{writer.markup.strong(writer.message('teacher_says'))} {words}"

        said = [self._both(own)] if answer.typed.strip() else []
        if reason:
            said.append(self._both(lambda it, _: it.text(shortened(reason, LONGEST_TYPED))))
        return [*said, self._both(commented)] if comment else said

    def _solution(self, asked: _Asked, said: list[_Text], style: _Style) -> _Block:
        """Return what is `said` and the worked solution, with the student's work beside them."""
        doc, view, ink = self.doc, asked.views[0], self._work_of(asked, style)
        beside = ink.width + 3 if ink else 0.0
        views = list(asked.views)
        if view.kind.is_marked_by_hand and view.answer_figures and not style.has_extras:
            # The drawing is the solution, and the criteria only explain a part of the points.
            is_partial = asked.outcome == "partial"
            views = [
                replace(it, explanation="", criteria=it.criteria if is_partial else [])
                for it in views
            ]
        printed, ruled = map(_worked, self.writers, views)
        paragraphs = [list(map(_Text, *pair)) for pair in zip(printed, ruled, strict=True)]
        blocks = [self._remark(pieces, beside) for pieces in (said, *paragraphs) if pieces]
        room = self.page.text_width - self.scale * _INDENT - beside - 1
        is_drawn = style.has_extras or view.kind.is_marked_by_hand
        for row in doc.figure_rows(view.answer_figures if is_drawn else []):
            share = min(style.tallest_figure / row.height, room / row.width, 1.0)
            fitted = self.m("MarkedRemark", doc.dialect.fit(row.markup, share * row.width))
            blocks.append(_fixed(fitted, 2 + share * row.height))
        remarks = _joined(blocks)
        if not ink:
            return remarks
        return _Block(
            lambda: self.m("MarkedBeside", ink.width, ink.markup(doc), remarks.markup()),
            0.6 + max(remarks.height, ink.height),
        )

    def _work_of(self, asked: _Asked, style: _Style) -> Ink | None:
        """Return the strip of a number, or the frame or line of an answer that no scan reads."""
        kind = asked.views[0].kind
        if strip := Ink.of(self.additions.workings.get(asked.label)):
            return strip.within(style.strip_width, style.frame[1]) if style.strip_width else None
        if kind.is_read_from_scan or isinstance(kind, PartKind) or asked.outcome == "blank":
            return None
        frame = Ink.of(self.additions.crops.get(asked.label))
        return frame.within(*style.frame) if frame else None


def _is_quotable(asked: _Asked) -> bool:
    prompt = asked.views[1].prompt
    return len(prompt) <= _LONGEST_QUOTED and "\n" not in prompt and not asked.views[1].figures


def _fixed(markup: str, height: float) -> _Block:
    return _Block(lambda: markup, height)


def _joined(blocks: Sequence[_Block]) -> _Block:
    height = sum(each.height for each in blocks)
    return _Block(lambda: "\n".join(each.markup() for each in blocks), height)


def _key(writer: Writer, view: QuestionView) -> str:
    is_number = view.kind.answered_by == "number"
    return view.symbol + writer.markup.verbatim(" = ") + view.answer if is_number else view.answer


def _expected(writer: Writer, view: QuestionView) -> str:
    return writer.message("expected", answer=writer.markup.strong(view.answer))


def _worked(writer: Writer, view: QuestionView) -> Iterator[list[str]]:
    """Yield the paragraphs of a solution, each in pieces."""
    for step in view.steps:
        is_named = step.name and step.name != view.prompt
        yield [*([writer.markup.italic(step.name)] if is_named else []), *step.lines]
    is_told = view.steps and view.kind.answered_by in ("number", "expression", "work")
    ending = [view.reason, _expected(writer, view) if view.answer and not is_told else ""]
    if pieces := list(filter(None, [*ending, view.explanation])):
        yield pieces
    if view.criteria:
        yield [
            writer.message("criteria"),
            *(
                writer.message("labelled", label=points_text(writer, worth), text=text)
                for worth, text in view.criteria
            ),
        ]
