"""Changes a form: one field as it is typed, or one act such as adding a question."""

import math
import re
from collections.abc import Iterator

from msgspec.structs import replace

from pignon.authoring import board, statements
from pignon.authoring.board import compact
from pignon.authoring.forms import (
    OFFERED_KINDS,
    PROVEN_FORMAT,
    Datum,
    Form,
    Kind,
    Label,
    Mark,
    Option,
    Photo,
    Question,
    Row,
    Text,
    kept,
    say,
)
from pignon.authoring.naming import asks_for_a_quantity, named
from pignon.authoring.opening import OPEN_SPACE
from pignon.authoring.pasting import tidied
from pignon.authoring.proposing import names_in_texts, propose_labels_and_ranges, propose_symbols
from pignon.authoring.quantities import Quantity, plain, quantities_in, read_quantity
from pignon.authoring.reading import meaning_of
from pignon.authoring.splitting import questions_of
from pignon.authoring.texts import (
    followed,
    overlapping,
    part_of,
    with_marks,
    with_symbol,
    with_value,
    with_words,
)
from pignon_grader.formulas.tree import symbols_in

FIELDS: dict[type[Row], tuple[str, ...]] = {
    Form: ("title", "text"),
    Datum: ("symbol", "label", "value", "draw", "is_fixed", "twin"),
    Question: (
        *("kind", "text", "heading", "why", "points", "formula", "result", "other_result"),
        *("right", "depends", "answer", "space"),
    ),
    Option: ("text", "when"),
    Photo: ("caption",),
    Label: ("datum", "text"),
}


def typed_in(form: Form, field: str) -> str:
    """Return what a field holds. Raises LookupError if the form has no such field."""
    id, _, attribute = field.partition(".")
    row = form.row(id)
    if attribute not in FIELDS[type(row)]:
        raise LookupError(field)
    value = getattr(row, attribute)
    return value.typed if isinstance(value, Text) else "on" if value is True else value or ""


class Editor:
    """Its methods raise LookupError for a row that the form does not have."""

    def __init__(self, form: Form, opened: Form) -> None:
        self.form, self.opened, self.lang = form, opened, form.lang

    def fill(self, field: str, typed: str) -> None:
        if typed_in(self.form, field) == typed:
            return
        id, _, attribute = field.partition(".")
        row = self.form.row(id)
        row.is_removed = False  # another tab may have removed it
        before = getattr(row, attribute)
        if attribute not in row.settled:
            row.settled = [*row.settled, attribute]
        if isinstance(row, Datum) and attribute == "value":
            earlier = read_quantity(before, self.lang)
            row.unit = earlier.unit if earlier and earlier.unit != "1" else row.unit
        if isinstance(before, Text):
            self._retype(row, attribute, typed)
        elif isinstance(row, Question) and attribute == "kind":
            self._set_kind(row, typed)
        else:
            setattr(row, attribute, bool(typed) if isinstance(before, bool) else typed)
        if isinstance(row, Datum) and attribute == "symbol":
            self._rename(row)
        elif isinstance(row, Datum) and attribute == "draw":
            row.is_fixed, row.settled = False, [*row.settled, "is_fixed"]
        elif attribute in ("value", "result") and read_quantity(typed, self.lang):
            self._show_value(row, re.split("[=≈]", typed)[-1].strip())
        elif isinstance(row, Question) and attribute == "formula":
            row.other_values, row.other_result = {}, ""
        self._propose(has_new_words=attribute == "text")

    def act(self, name: str, id: str, value: str = "") -> str:
        """Carry out an act on a row, and return the field to go on with, if any."""
        if name == "set":
            self.fill(id, value)
            return id
        form, row, field = self.form, self.form.row(id), ""
        match name, row:
            case "add_question", Form():
                field = f"{self._add_question(value, Text()).id}.text"
            case "ask_too", Question():
                text = Text(say.text("calculate", self.lang, symbol=value))
                field = f"{self._add_question('number', text).id}.formula"
                form.questions.insert(form.questions.index(row) + 1, form.questions.pop())
            case "add_datum", Form():
                field = f"{self._add_datum(value).id}.value"
            case "add_step", Question():
                step = Question(id=form.new_id(), kind="step", owner=id)
                step.formula = f"{value} = " if value else ""
                form.steps.insert(0, step)  # a step is asked for by the one that comes after it
                field = f"{step.id}.formula"
            case "add_option", Question():
                row.options = [*row.options, Option(id=form.new_id())]
                field = f"{row.options[-1].id}.text"
            case "add_label", Photo():
                field = f"{self._add_label(row, value).id}.datum"
            case "place", Label():
                row.at = _spot(value)
            case "adopt", Form() | Question():
                field = self._adopt(row, value)
            case "merge", Datum():
                self._merge(row, form.row(row.twin))
            case "quote" | "unquote", Datum() if isinstance(result := form.row(value), Question):
                if name == "quote":
                    self._set_kind(result, "show")
                self._merge(row, result, is_shown=name == "quote")
            case "up" | "down", Question() if row.kind != "step":
                self._move(row, -1 if name == "up" else 1)
            case "remove" | "restore", _ if row is not form and not row.is_generated:
                for each in (
                    row,
                    *(step for step in form.steps if step.owner == id and not step.key),
                ):
                    each.is_removed = name == "remove"
                for step in form.steps:  # a step of the file may serve another question
                    step.owner = form.id if step.owner == id and step.key else step.owner
            case "settle", _:
                row.settled = [*row.settled, value]
            case "split", Form():
                self._split()
            case "upgrade", Form():
                form.format = PROVEN_FORMAT
            case "finished", Form():
                form.unfinished = []
            case _:
                raise LookupError(name)
        self._propose(has_new_words=name in ("split", "merge", "adopt"))
        return field

    def add_photo(self, image: str) -> None:
        self.form.photos.append(Photo(id=self.form.new_id(), image=image))

    # Texts and their numbers

    def _texts(self) -> Iterator[tuple[Row, str, Text]]:
        for row in self.form.rows():
            for attribute in FIELDS[type(row)]:
                if isinstance(text := getattr(row, attribute), Text):
                    yield row, attribute, text

    def _retype(self, row: Row, attribute: str, typed: str) -> None:
        old: Text = getattr(row, attribute)
        found, earlier = (list(quantities_in(text, self.lang)) for text in (typed, old.typed))
        marks, values = [], {}
        for was, mark in followed(old, typed):
            number, before = overlapping(found, mark), overlapping(earlier, was)
            is_intact = typed[mark.start : mark.end] == old.typed[was.start : was.end]
            if is_intact and (
                not mark.row or _written(typed, number) == _written(old.typed, before)
            ):
                marks.append(mark)
            elif mark.row and number and overlapping(marks, number) is None:
                owner = self.form.row(mark.row)
                if statements.is_datum(typed, number) or "value" in owner.settled:
                    marks.append(replace(mark, start=number.start, end=number.end))
                    values[mark.row] = _written(typed, number)
        setattr(row, attribute, Text(typed, tuple(marks)))
        for id, value in values.items():
            owner = self.form.row(id)
            setattr(owner, "value" if isinstance(owner, Datum) else "result", value)
            self._show_value(owner, value)
        self._drop_unwanted({mark.row for mark in old.marks})
        has_data = attribute == "text" and isinstance(row, Form | Question)
        for number in quantities_in((typed := getattr(row, attribute).typed), self.lang):
            text = getattr(row, attribute)
            if overlapping(text.marks, number) is None and statements.is_datum(typed, number):
                source = (
                    self._owner(row, typed, number) if has_data else self._alike(number, attribute)
                )
                if source:
                    mark = Mark(number.start, number.end, source.id)
                    setattr(row, attribute, with_marks(text, [*text.marks, mark]))

    def _show_value(self, row: Row, value: str) -> None:
        for holder, attribute, text in self._texts():
            if any(mark.row == row.id for mark in text.marks):
                setattr(holder, attribute, with_value(text, row.id, value))

    def _drop_unwanted(self, ids: set[str]) -> None:
        """Forget the data whose number is gone, unless the teacher has worked on them."""
        shown = {mark.row for _, _, text in self._texts() for mark in text.marks}
        shown |= {label.datum for photo in self.form.photos for label in photo.labels}
        if gone := [d for d in self.form.data if d.id in ids - shown and not d.key]:
            meaning = meaning_of(self.form, self.opened)
            for datum in gone:
                if not meaning.is_used(datum) and not datum.settled:
                    self._forget(datum)

    def _alike(self, number: Quantity, attribute: str) -> Row | None:
        """Return the one datum that has this value; in a text for the key, or the one result."""
        values: list[tuple[Row, str]] = [(datum, datum.value) for datum in kept(self.form.data)]
        values += [(row, row.result) for row in self.form.calculations() if attribute == "why"]
        alike = [row for row, value in values if _is_same(read_quantity(value, self.lang), number)]
        return alike[0] if len(alike) == 1 and attribute != "label" else None

    def _owner(self, row: Row, typed: str, number: Quantity) -> Row:
        """Return the row whose value a number of the statement or of a question is."""
        form, value = self.form, _written(typed, number)
        is_claim = re.search(r"\b(?:que?|that)\b[^.]*$", plain(typed[: number.start]))
        is_shown = isinstance(row, Question) and any(mark.row == row.id for mark in row.text.marks)
        alike = [d for d in kept(form.data) if _is_same(read_quantity(d.value, self.lang), number)]
        is_result = is_claim and not (is_shown or alike)
        if isinstance(row, Question) and row.kind == "show" and is_result:
            row.result = value
            return row
        name = named(typed, number, self.lang)
        shown = {mark.row for _, _, text in self._texts() for mark in text.marks}
        for datum in kept(form.data):
            if name.symbol and compact(datum.name) == compact(name.symbol):
                if datum not in alike and datum.id not in shown and not datum.key:
                    datum.value = value
                    return datum
                if datum in alike:
                    return datum
        datum = Datum(id=form.new_id(), value=value)
        names = names_in_texts(form)
        for other in alike if not name.symbol else []:
            theirs = names.get(other.id)
            if not (theirs and theirs.is_said and name.is_said and theirs.noun != name.noun):
                datum.twin = datum.twin or other.id
        datum.symbol = datum.name = board.free_symbol([name.symbol or "k"], self._taken())
        form.data.append(datum)
        return datum

    def _adopt(self, row: Form | Question, start: str) -> str:
        """Make a datum of a number that was left as text."""
        text = row.text
        number = {str(each.start): each for each in quantities_in(text.typed, self.lang)}[start]
        datum = self._add_datum("")
        datum.value, datum.settled = _written(text.typed, number), ["value"]
        others = [mark for mark in text.marks if overlapping([mark], number) is None]
        row.text = with_marks(text, [*others, Mark(number.start, number.end, datum.id)])
        return f"{datum.id}.symbol"

    def _merge(self, datum: Datum, row: Row, *, is_shown: bool = True) -> None:
        """Drop a datum that repeats another, or a result. The texts show that one, or name it."""
        meaning = meaning_of(self.form, self.opened)
        symbol = meaning.spellings.get(meaning.keys.get(row.id, ""), datum.name)
        if symbol != datum.name:
            self._respell(datum, symbol)
        for holder, attribute, typed in self._texts():
            text = typed if is_shown else with_words(typed, datum.id, self.lang)
            marks = [replace(m, row=row.id) if m.row == datum.id else m for m in text.marks]
            setattr(holder, attribute, with_marks(text, marks))
        self._forget(datum)

    def _forget(self, datum: Datum) -> None:
        self.form.data.remove(datum)
        twins = [each for each in self.form.data if each.twin == datum.id]
        for each in twins:  # they may still repeat each other
            each.twin = datum.twin or (twins[0].id if each is not twins[0] else "")

    # Data

    def _add_datum(self, symbol: str) -> Datum:
        datum = Datum(id=self.form.new_id(), settled=["symbol"] if symbol else [])
        wanted = symbol if board.is_symbol(symbol) else "k"
        datum.symbol = datum.name = board.free_symbol([wanted], self._taken())
        self.form.data.append(datum)
        return datum

    def _taken(self) -> set[str]:
        return {
            *meaning_of(self.form, self.opened).symbols,
            *(compact(d.name) for d in self.form.data),
        }

    def _rename(self, datum: Datum) -> None:
        """Take a datum's typed symbol, if it is sound and free, and write it in the formulas."""
        symbol = datum.symbol.strip()
        if not board.is_symbol(symbol):
            return
        meaning = meaning_of(self.form, self.opened)
        holder = next((d for d in self.form.data if compact(d.name) == compact(symbol)), datum)
        if holder is not datum:  # a symbol that was only proposed gives way
            if not holder.has_proposed_symbol or meaning.is_used(holder):
                return
            holder.symbol = holder.name = board.free_symbol([symbol], self._taken())
        elif meaning.symbols.get(compact(symbol)) not in (None, meaning.keys[datum.id]):
            return
        self._respell(datum, symbol)
        datum.name = symbol

    def _respell(self, datum: Datum, symbol: str) -> None:
        meaning = meaning_of(self.form, self.opened)
        key = meaning.keys[datum.id]
        for row in self.form.rows():
            if (law := meaning.laws.get(row.id)) and key in symbols_in(law):
                attribute = "when" if isinstance(row, Option) else "formula"
                typed = getattr(row, attribute)
                if board.has_word_apart(typed, datum.name, meaning.symbols):
                    typed = board.with_word_replaced(typed, datum.name, symbol)
                else:
                    typed = board.board_text(law, meaning.spellings | {key: symbol}, self.lang)
                if row.key and not meaning.has_changed(row, attribute):  # its law stays as it is
                    setattr(self.opened.row(row.id), attribute, typed)
                setattr(row, attribute, typed)
        for holder, attribute, text in self._texts() if not datum.key else ():
            setattr(holder, attribute, with_symbol(text, datum.id, datum.name, symbol))

    def _propose(self, *, has_new_words: bool) -> None:
        propose_labels_and_ranges(self.form)
        if has_new_words:
            propose_symbols(meaning_of(self.form, self.opened))

    # Questions

    def _add_question(self, kind: str, text: Text) -> Question:
        question = Question(id=self.form.new_id(), kind="open", text=text, space=f"{OPEN_SPACE:g}")
        self.form.questions.append(question)
        self._set_kind(question, kind)
        return question

    def _set_kind(self, question: Question, typed: str) -> None:
        kinds: dict[str, Kind] = {kind: kind for kind in OFFERED_KINDS if not question.key}
        kind = question.kind = kinds[typed]
        if kind == "choice" and not question.options:
            question.options = [Option(id=self.form.new_id()) for _ in range(2)]
        if kind != "show":
            others = [mark for mark in question.text.marks if mark.row != question.id]
            question.text = with_marks(question.text, others)

    def _move(self, question: Question, shift: int) -> None:
        rows = self.form.questions
        here = rows.index(question)
        beyond = rows[here + 1 :] if shift > 0 else rows[:here][::-1]
        other = next(iter(kept(beyond)), question)
        if not (question.is_generated or other.is_generated):
            there = rows.index(other)
            rows[here], rows[there] = other, question

    def _split(self) -> None:
        """Take the title and the questions out of a statement that was pasted whole."""
        form = self.form
        self._retype(form, "text", tidied(form.text.typed))
        whole = form.text
        layout = statements.layout_of(whole.typed, may_have_title=not form.title.strip())
        if not layout.questions and not layout.title:
            return
        form.title, form.text = form.title.strip() or layout.title, part_of(whole, layout.statement)
        earlier = {each.text.typed for each in kept(form.questions)}  # from an earlier paste
        for asked in layout.questions:
            heading, own = asked.heading, whole.typed[slice(*asked.spans[-1])]
            options = [whole.typed[slice(*span)].strip() for span in asked.options]
            parts = list(questions_of(whole, asked, self.lang))
            for text, points in parts:
                if text.typed not in earlier:
                    asking = own if len(parts) == 1 else text.typed
                    question = self._add_asked(
                        text, asking, options if text is parts[-1][0] else []
                    )
                    question.points, question.heading, heading = points or "1", Text(heading), ""
        self._drop_unwanted({mark.row for mark in whole.marks})

    def _add_asked(self, text: Text, asking: str, options: list[str]) -> Question:
        """Add a question of the kind that its `asking` words suggest."""
        kind = "choice" if options else statements.kind_asked(asking)
        kind = "number" if kind == "open" and asks_for_a_quantity(asking) else kind
        claims = {mark.row for mark in text.marks if mark.row and kind == "show"}
        question = self._add_question("open" if kind == "show" and not claims else kind, text)
        if claims:  # one of its numbers is a result, and no datum
            question.text = with_marks(text, [mark for mark in text.marks if not mark.row])
            self._drop_unwanted(claims)
            self._retype(question, "text", text.typed)
        if kind == "choice":
            options = options or [say.text(word, self.lang) for word in ("yes", "no")]
            question.options = [Option(id=self.form.new_id(), text=Text(it)) for it in options]
        return question

    # Photos

    def _add_label(self, photo: Photo, spot: str) -> Label:
        placed = {label.datum for each in kept(self.form.photos) for label in kept(each.labels)}
        datum = next((each.id for each in kept(self.form.data) if each.id not in placed), "")
        photo.labels = [*photo.labels, Label(id=self.form.new_id(), at=_spot(spot), datum=datum)]
        return photo.labels[-1]


def _spot(text: str) -> tuple[float, float]:
    """Return a point of a picture, in % from its left and top."""
    found = re.fullmatch(r"(-?\d{1,4}(?:\.\d+)?) (-?\d{1,4}(?:\.\d+)?)", text)
    x, y = (
        (min(max(round(float(each), 1), 0), 100) for each in found.groups()) if found else (50, 50)
    )
    return x, y


def _written(text: str, number: Quantity | None) -> str:
    return text[number.start : number.end].replace("\n", " ") if number else ""


def _is_same(one: Quantity | None, other: Quantity) -> bool:
    return one is not None and one.unit == other.unit and math.isclose(one.value, other.value)
