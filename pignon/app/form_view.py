"""What the form's template shows of a draft: remarks by field, typeset formulas, marked texts."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pignon.app.texts import language
from pignon.authoring import board
from pignon.authoring.drafts import Draft
from pignon.authoring.forms import Form, Question, Remark, Row, Text, Way, kept, say
from pignon.authoring.quantities import quantities_in
from pignon.authoring.reviewing import GENERAL
from pignon.authoring.texts import overlapping
from pignon.markup.html import HtmlMathml
from pignon.markup.writer import Writer
from pignon_grader.formulas.tree import Name, Node, substitute
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError


class FormView:
    def __init__(self, path: Path, draft: Draft) -> None:
        self.draft, self.form, self.meaning = draft, draft.form, draft.meaning()
        self.review = draft.review(path)
        self.remarks = [*self._overwritten(), *self.review.remarks]
        self.blocking = [remark for remark in self.remarks if remark.blocks]
        self.rows_with_remarks = {remark.field.partition(".")[0] for remark in self.remarks}
        spelt = {key: board.declared(text) for key, text in self.meaning.spellings.items()}
        self._names: dict[str, Node] = {key: Name(name) for key, (name, _) in spelt.items()}
        self._writer = Writer(HtmlMathml(), language(), {k: v for k, v in spelt.values() if v})

    def _overwritten(self) -> Iterator[Remark]:
        for field, text in self.draft.overwritten.items():
            ways = (
                Way(say("take_back"), "recover", field, "on"),
                Way(say("keep_mine"), "recover", field),
            )
            yield Remark(GENERAL, "warning", say("overwritten", text=text), ways)

    def on(self, *fields: str) -> list[Remark]:
        return [remark for remark in self.remarks if remark.field in fields]

    def under(self, row: Row, *but: str) -> list[Remark]:
        """Return a row's remarks, but those on the attributes that show their own."""
        own = [remark for remark in self.remarks if remark.field.startswith(f"{row.id}.")]
        return [remark for remark in own if remark.field.partition(".")[2] not in but]

    def typeset(self, row: Row) -> str:
        law = self.meaning.laws.get(row.id)
        return self._writer.formula(substitute(law, self._names), large=True) if law else ""

    def typeset_text(self, formula: str) -> str:
        read = board.read_condition if re.search("[<>≤≥]", formula) else board.read_board
        node = read(formula, self.meaning.symbols, self.form.lang)[0]
        return self._writer.formula(substitute(node, self._names), large=True)

    def symbol(self, row: Row) -> str:
        return self.meaning.spellings.get(self.meaning.keys.get(row.id, ""), "")

    def unit(self, row: Row) -> str:
        try:
            return unit_named(self.meaning.units[self.meaning.keys[row.id]]).printed(language())
        except (KeyError, InputError):
            return ""

    def other_values(self, row: Question) -> list[str]:
        values = row.other_values or self.review.wanted.get(row.id, {})
        return [f"{d.name} = {values[d.id]}" for d in kept(self.form.data) if d.id in values]

    def pieces(self, text: Text) -> Iterator[tuple[str, bool]]:
        """Yield the stretches of a text, each with whether it follows the copy's values."""
        position = 0
        for mark in text.marks:
            if mark.row in self.meaning.keys:
                yield text.typed[position : mark.start], False
                yield text.typed[mark.start : mark.end], True
                position = mark.end
        yield text.typed[position:], False

    def spare_numbers(self) -> Iterator[dict[str, Any]]:
        """Yield the numbers of the statement and the questions that are no data."""
        rows: list[Form | Question] = [self.form, *kept(self.form.questions)]
        for row in rows:
            typed, marks = row.text.typed, [m for m in row.text.marks if m.row or m.source]
            for found in quantities_in(typed, self.form.lang):
                if not overlapping(marks, found):
                    before = " ".join(typed[: found.start].split()[-1:])
                    number = typed[found.start : found.end]
                    yield {"row": row.id, "start": found.start, "before": before, "number": number}
