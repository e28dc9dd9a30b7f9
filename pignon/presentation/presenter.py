"""Turns an exercise of the record and one of its variants into a view, with tables and figures."""

import re
from collections.abc import Collection
from functools import cache, lru_cache, partial

from pignon.markup.base import Markup
from pignon.markup.formulas import Amount
from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.presentation import views
from pignon.presentation.allowances import rule_notes
from pignon.presentation.illustrations import Illustrator
from pignon.presentation.reasonings import ReasoningWriter
from pignon.presentation.solutions import Solutions
from pignon.presentation.table_rows import TableRows
from pignon.presentation.values import ProseWriter, VariantValues
from pignon.presentation.views import ExerciseView, QuestionView, StatementView
from pignon.presentation.working import StepWriter, units_note
from pignon_grader import record
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, PrintedTable, Question, Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.sections import sections
from pignon_grader.resources import Lang
from pignon_grader.wording.punctuation import NO_BREAK_SPACE

# A part's number is never alone on its line.
_BEFORE_LAST_NUMBER = re.compile(r" (?=[0-9][0-9'′-]{0,4}$)")


class Presenter:
    """Makes the views of one exercise. Keep it for all its variants, which share much."""

    def __init__(self, exercise: Exercise, lang: Lang, markup: Markup) -> None:
        self.exercise = exercise
        self.lang = lang
        self.calculator = Calculator(exercise)
        is_marked_up = exercise.statement.is_marked_up
        plain = Writer(Plain(), lang, exercise.shown, is_marked_up=is_marked_up)
        titles = {column.name: plain.prose(column.heading) for column in exercise.columns}
        self.writer = Writer(markup, lang, exercise.shown, titles, is_marked_up=is_marked_up)
        self.step_writer = StepWriter(self.writer, exercise)
        self._prose = ProseWriter(self.writer)
        self._tables = TableWriter(exercise, self._prose)
        self._illustrator = Illustrator(exercise, self.writer)
        self._reasonings = ReasoningWriter(exercise, lang, markup, self._illustrator)
        self._rule_notes = rule_notes(self.writer, exercise)
        self._top, self._parts = sections(exercise)
        self._descriptions = {
            given.symbol: _BEFORE_LAST_NUMBER.sub(NO_BREAK_SPACE, given.description)
            for given in exercise.givens
        }
        self._rounded = {it.symbol for it in exercise.steps if _is_rounded(it)}
        self._label = cache(markup.verbatim)

    def view(
        self, variant: Variant, *, solved: bool = True, left_out: Collection[str] = ()
    ) -> ExerciseView:
        """Return a variant's view. Unless `solved`, it has no answer, range, reason or step.

        Nor have the questions whose labels are `left_out`: a later one gives their reasoning.
        """
        values = VariantValues(self.exercise, self.calculator, variant)
        return self.view_of(values, solved=solved, left_out=left_out)

    def view_of(
        self, values: VariantValues, *, solved: bool, left_out: Collection[str] = ()
    ) -> ExerciseView:
        exercise, variant = self.exercise, values.variant
        prose = partial(self._prose.prose, values)
        solutions = Solutions(self.step_writer, self._reasonings, values, prose) if solved else None
        top = self._statement([self._top], values)
        return ExerciseView(
            title=self.writer.text(exercise.title),
            paragraphs=top.paragraphs,
            givens=top.givens,
            stated=top.stated,
            tables=top.tables,
            figures=top.figures,
            names=[
                self.writer.markup.verbatim(name)
                for symbol, name in variant.texts.items()
                if name and symbol not in exercise.statement.names
            ],
            questions=[
                self._question(one, values, None if one.label in left_out else solutions)
                for one in exercise.questions
            ],
            answers_in_table=exercise.layout == "table",
        )

    def _statement(self, parts: list[record.Section], values: VariantValues) -> StatementView:
        title = self._prose.prose(values, parts[-1].title)
        view = StatementView(title=title, paragraphs=[], givens=[], tables=[], figures=[])
        for part in parts:
            view.paragraphs += self._prose.paragraphs(values, part.text)
            for symbol in part.givens:
                is_quoted = any(self._tables.quotes(table, symbol) for table in part.tables)
                if symbol not in self.exercise.quiet and not is_quoted:
                    givens = view.stated if symbol in _stated_in(part.text) else view.givens
                    givens.append(self._given(symbol, values))
            view.tables += [self._tables.view(table, values) for table in part.tables]
            view.figures += self._illustrator.figures(part.figure, values)
        return view

    def _given(self, symbol: str, values: VariantValues) -> views.GivenView:
        writer = self.writer
        if words := self.exercise.statement.names.get(symbol):
            name = writer.markup.verbatim(values.variant.texts[symbol])
            return views.GivenView("", self._prose.prose(values, words), name)
        description = self._prose.prose(values, self._descriptions[symbol])
        return views.GivenView(
            description, writer.symbol(symbol), writer.quantity(values.amount(symbol))
        )

    def _question(
        self, question: Question, values: VariantValues, solutions: Solutions | None
    ) -> QuestionView:
        prose, writer = partial(self._prose.prose, values), self.writer
        kind, choice = kind_of(question), values.variant.choices.get(question.symbol)
        worded = self.exercise.items[choice.item] if choice else question
        parts = self._parts.get(question.symbol)
        part = self._statement(parts, values) if parts else None
        precision = _precision_note(writer, question, question.symbol in self._rounded)
        view = QuestionView(
            label=self._label(question.label),
            kind=kind,
            points=question.points,
            part=part,
            heading=part.title if part else "",
            prompt=prose(worded.prompt),
            precision=", ".join(filter(None, (precision, self._rule_notes[question.symbol]))),
            explanation=prose(worded.explanation),
            space=question.space,
            figures=self._illustrator.figures(worded.figure or question.figure, values),
            answer_figures=self._illustrator.figures(question.answer_figure, values),
        )
        if kind.answered_by in ("number", "expression"):
            view.symbol = writer.symbol(kind.step)
            view.unit = "" if kind.is_in_symbols else writer.unit(question.unit)
        if kind.answered_by == "expression" and not kind.is_in_symbols:
            units = {name: values.units[name] for name in (question.target, question.variable)}
            view.units_note = units_note(writer, units)
            named = (unit_named(unit).printed(self.lang) for unit in units.values() if unit != "1")
            stated = (rf"\b[ei]n {re.escape(name)}(?![\w/·])" for name in named)
            if not all(re.search(phrase, question.prompt) for phrase in stated):
                view.units_reminder = view.units_note
        if choice and kind.has_options:
            options = self.exercise.items[choice.item].options
            rights = choice.rights or [choice.right]
            view.options = [
                views.OptionView(
                    record.option_letter(place), prose(options[index]), place in rights
                )
                for place, index in enumerate(choice.order)
            ]
        if solutions:
            view.criteria = [(c.share * question.points, prose(c.text)) for c in question.criteria]
            solutions.solve(question, view)
        return view


@lru_cache(maxsize=64)
def _stated_in(text: str) -> set[str]:
    """Return the symbols that an item of a list gives with their value, as `$D$ = {D}`."""
    items = "\n".join(re.findall(r"(?m)^ *[-•] .*", text))
    return set(re.findall(r"\$(\w+)\$\s*=\s*\{\1\}", items))


def _is_rounded(step: record.Step) -> bool:
    formula = parse(step.formula)
    return isinstance(formula, Call) and formula.operator in ("round", "floor", "ceil")


def _precision_note(writer: Writer, question: Question, is_rounded: bool) -> str:
    """Return what the sheet says of how to answer; empty for the default tolerance.

    A result that `is_rounded` to a whole number is not also called exact.
    """
    kind, tolerance = kind_of(question), question.tolerance
    if kind.answered_by == "options":
        return writer.message("several_options")
    if record.has_default_tolerance(question) or not kind.takes_tolerance:
        return ""
    if tolerance.kind in ("decimals", "figures"):
        if tolerance.amount == 0:
            return writer.message("precision_whole")
        count = tolerance.amount
        return writer.message(f"precision_{tolerance.kind}", count, count=f"{count:.0f}")
    if tolerance.amount == 0:
        return "" if is_rounded else writer.message("precision_exact")
    is_relative = tolerance.kind == "relative"
    margin = (100 * tolerance.amount, "%") if is_relative else (tolerance.amount, question.unit)
    return writer.message("precision_margin", margin=writer.quantity(Amount(*margin)))


class TableWriter:
    def __init__(self, exercise: Exercise, prose: ProseWriter) -> None:
        self.columns = {column.name: column for column in exercise.columns}
        self.prose = prose
        self.writer = prose.writer
        self._cells = cache(self._written_cells)
        self._rows_where = TableRows(exercise).where

    def view(self, table: PrintedTable, values: VariantValues) -> views.TableView:
        cells = {name: self._column(name, values) for name in table.columns}
        if table.interval:
            low, high = table.interval
            between = self.prose.prose(values, table.interval_of).join(
                self.writer.text(f"\u00a0{sign}\u00a0") for sign in "<≤"
            )
            cells[low] = list(map(between.join, zip(cells[low], cells.pop(high), strict=True)))
        headings = [
            self.prose.heading(values, table.headings.get(name, column.heading), column.unit)
            for name in cells
            for column in [self.columns[name]]
        ]
        rows = list(zip(*cells.values(), strict=True))
        kept = self._rows_where(table.where, table, values) if table.where else range(len(rows))
        bold = self._rows_where(table.bold, table, values) if table.bold else ()
        strong = self.writer.markup.strong
        written = [list(map(strong, rows[at]) if at in bold else rows[at]) for at in kept]
        has_sentences = any(self.columns[name].is_prose for name in table.columns)
        return views.TableView(
            self.prose.prose(values, table.title), headings, written, has_sentences
        )

    def quotes(self, table: PrintedTable, symbol: str) -> bool:
        """Whether the table always prints this given's value, as one of requirements does."""
        columns = (self.columns[name] for name in table.columns if self.columns[name].is_prose)
        cells = (str(cell) for column in columns for cell in column.cells)
        return not table.where and any(f"{{{symbol}}}" in cell for cell in cells)

    def _column(self, name: str, values: VariantValues) -> list[str]:
        if not self.columns[name].is_prose:
            return self._cells(name)
        return [
            self.prose.prose(values, cell) if isinstance(cell, str) else written
            for cell, written in zip(self.columns[name].cells, self._cells(name), strict=True)
        ]

    def _written_cells(self, name: str) -> list[str]:
        return [
            self.writer.text(cell) if isinstance(cell, str) else self.writer.quantity(Amount(cell))
            for cell in self.columns[name].cells
        ]
