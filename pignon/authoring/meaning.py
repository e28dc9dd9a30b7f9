"""Works out what the fields of a form mean, and asks about each one that leaves a doubt."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from pignon.authoring import board
from pignon.authoring.board import compact
from pignon.authoring.draws import cut_draw, read_typed
from pignon.authoring.forms import (
    PROVEN_FORMAT,
    Datum,
    Form,
    Question,
    Remark,
    Row,
    Way,
    kept,
    say,
)
from pignon.authoring.naming import symbols_in_question
from pignon.authoring.opening import value_text
from pignon.authoring.quantities import Quantity, is_about, read_quantity, unit_asked, unit_written
from pignon.authoring.texts import fixed_numbers
from pignon.authoring.ties import ties_among
from pignon.model.generating import Table
from pignon.model.solving.dimensions import powers_of
from pignon_grader.formulas.tree import (
    Call,
    Name,
    Node,
    Number,
    call,
    calls_in,
    replace_parts,
    symbols_in,
    to_text,
    walk,
)
from pignon_grader.quantities.units import all_units, unit_conversion, unit_named
from pignon_grader.wording.messages import InputError

MOST_POINTS = 1000
_USUAL_NUMBERS = {0.5, 1, 2, 3, 4, 10, 30, 60, 100, 180, 360, 1000}
_KNOWN_NUMBERS = {*_USUAL_NUMBERS, 3.14, 6, 8, 9.8, 9.81, 12, 16, 32, 48, 64, 273, 273.15, 3600}


class Meaning:
    """What a form stands for. A row in `unsettled` cannot be written as it is."""

    def __init__(self, form: Form, opened: Form) -> None:
        self.form, self.opened, self.lang = form, opened, form.lang
        self.before = {row.id: row for row in opened.rows()}
        self.remarks: list[Remark] = []
        self.unsettled: set[str] = set()
        # By row
        self.keys: dict[str, str] = {}  # of its quantity
        self.names: dict[str, str] = {}  # of a question in the file
        self.values: dict[str, Quantity] = {}  # a datum's, or a result
        self.draws: dict[str, Table] = {}
        self.laws: dict[str, Node] = {}  # an option's condition too
        self.points: dict[str, float] = {}
        # By key
        self.spellings = dict(form.spellings)
        self.units = dict(form.units)
        self.shown: dict[str, str] = {}  # where the form sets it

        for datum in form.data:
            if datum.key:
                del self.spellings[datum.key]
        for datum in kept(form.data):
            self._read_datum(datum)
        for row in form.calculations():
            self._name_quantity(row)
        for row in form.calculations():
            self._read_formula(row)
        # A result tells its unit to the expression that comes before it.
        for row in sorted(form.calculations(), key=lambda row: row.kind in ("step", "expression")):
            self._read_result(row)
        for question in kept(form.questions):
            self._read_question(question)
        for row in form.calculations():
            self._look_for_values(row, f"{row.id}.formula")
        for option in (o for q in kept(form.questions) if q.depends for o in kept(q.options)):
            self._look_for_values(option, f"{option.id}.when")
        new_data = [datum for datum in kept(form.data) if not datum.key and datum.id in self.draws]
        new_data = [datum for datum in new_data if not self._asks_if_quoted(datum)]
        tied = self._read_ties(new_data)
        # What the formulas use is only known once they are all there.
        if not self.unsettled and (self.laws or form.calculations()):
            for datum in new_data:
                if self.varies(datum) and not self.is_used(datum) and datum.id not in tied:
                    self._hold_idle(datum)

    @property
    def symbols(self) -> dict[str, str]:
        return {compact(spelling): key for key, spelling in self.spellings.items()}

    def has_changed(self, row: Row, *attributes: str) -> bool:
        before = self.before.get(row.id)
        return before is None or any(getattr(row, a) != getattr(before, a) for a in attributes)

    def is_blank(self, question: Question) -> bool:
        """Tell a question that was added, and in which nothing is typed yet."""
        return not (question.key or question.text.typed.strip() or question.formula.strip())

    def needs(self, row: Question) -> set[str]:
        """Return the keys of the quantities that a row is worked out from."""
        laws = [self.laws[each.id] for each in (row, *kept(row.options)) if each.id in self.laws]
        names = {name for law in laws for name in symbols_in(law)}
        own = self.keys.get(row.id, "")
        return names - {own} if laws else {own} - {""}

    def is_used(self, datum: Datum) -> bool:
        """Tell whether a formula or a condition that has been read names a datum."""
        return any(self.keys.get(datum.id) in symbols_in(law) for law in self.laws.values())

    def giver_of(self, key: str) -> Row | None:
        """Return the datum that has this key, or the first row with a formula for it."""
        rows = [*kept(self.form.data), *(r for r in self.form.calculations() if r.formula.strip())]
        own = [row for row in rows if self.keys.get(row.id) == key]
        return next((row for row in own if row.id in self.laws), next(iter(own), None))

    def with_dependents(self, ids: set[str]) -> set[str]:
        """Return these rows, and those that are worked out from what the file then lacks."""
        rows, ids = [*kept(self.form.steps), *kept(self.form.questions)], set(ids)
        while more := {row.id for row in rows if row.id not in ids and self.lacking(row, ids)}:
            ids |= more
        return ids

    def lacking(self, row: Question, ids: set[str]) -> list[str]:
        givers = {key: self.giver_of(key) for key in sorted(self.needs(row))}
        return [key for key, it in givers.items() if it and it.id in ids - {row.id} and not it.key]

    def _refuse(self, row: Row, remark: Remark) -> None:
        self.remarks.append(remark)
        self.unsettled.add(row.id)

    def _declare(self, spelling: str, key: str = "") -> str:
        """Return the key of a symbol, which is `key` if the file has it under that one."""
        natural, shown = board.declared(spelling)
        taken = {*self.spellings, *self.form.spellings, *(q.key for q in self.form.questions)}
        if not key:
            key = next(k for n in range(99) if (k := natural + "_" * n) not in taken)
        if spelling != self.form.spellings.get(key):
            self.shown[key] = shown or ("" if key == natural else natural)
        self.spellings[key] = spelling
        return key

    # Data

    def _read_datum(self, datum: Datum) -> None:
        field = datum.id + ".{}"
        key = self.keys[datum.id] = self._declare(datum.name, datum.key)
        if datum.symbol.strip() != datum.name:
            problem = "symbol_taken" if board.is_symbol(datum.symbol) else "bad_symbol"
            self.remarks.append(
                Remark(field.format("symbol"), "error", say(problem, symbol=datum.symbol))
            )
        if twin := next((each for each in kept(self.form.data) if each.id == datum.twin), None):
            ways = (
                Way(say("is_twin", symbol=twin.name), "merge", datum.id),
                Way(say("is_no_twin"), "set", field.format("twin")),
            )
            text = say("twin", value=datum.value, symbol=twin.name)
            self.remarks.append(Remark(field.format("value"), "ask", text, ways))
        value = read_quantity(datum.value, self.lang)
        if value:
            self.values[datum.id] = value
        if not self.has_changed(datum, "value", "draw", "is_fixed"):
            return
        if not value:
            blank = Remark(field.format("value"), "todo", say("no_value"))
            bad = Remark(field.format("value"), "error", say("bad_value", text=datum.value))
            self._refuse(datum, bad if datum.value.strip() else blank)
            return
        if value.unit == "1" and datum.unit and "bare" not in datum.settled:
            whole = value_text(datum.value.strip(), datum.unit, self.lang)
            ways = (
                Way(whole, "set", field.format("value"), whole),
                Way(say("has_no_unit"), "settle", datum.id, "bare"),
            )
            self._refuse(datum, Remark(field.format("value"), "todo", say("no_unit"), ways))
            return
        if self.has_changed(datum, "value") and not self._is_same_unit(key, value.unit):
            if datum.is_computed or datum.is_generated:
                text = say("keep_unit", unit=self.units[key])
                self._refuse(datum, Remark(field.format("value"), "error", text))
                return
            self.units[key] = value.unit
        if not (datum.is_computed or datum.is_generated):
            self.draws[datum.id] = self._draw(datum, value)

    def _is_same_unit(self, key: str, unit: str) -> bool:
        with suppress(InputError, KeyError):
            return unit_named(self.units[key]).fr == unit_named(unit).fr
        return False

    def _draw(self, datum: Datum, value: Quantity) -> Table:
        fixed = _fixed(value)
        if datum.is_fixed:
            return fixed
        field, cut = f"{datum.id}.draw", cut_draw(datum.draw)
        draw = read_typed(datum.draw) if cut and len(cut.numbers) > 1 else None
        if not isinstance(draw, dict):
            way = Way(say("fix_it"), "set", f"{datum.id}.is_fixed", "on")
            self.remarks.append(
                Remark(field, "error" if datum.draw else "todo", say("bad_draw"), (way,))
            )
            return fixed
        if unit_written(draw.pop("unit", value.unit)) not in (
            value.unit.removeprefix("1"),
            value.unit,
        ):
            self.remarks.append(Remark(field, "error", say("draw_unit", value=datum.value)))
            return fixed
        numbers = draw.get("range") or draw["values"]
        if not min(numbers) / 3 <= value.value <= 3 * max(numbers) and value.value > 0:
            self.remarks.append(Remark(field, "warning", say("draw_far", value=datum.value)))
        needs_step = "range" in draw and any(number % 1 for number in numbers)
        return draw | {"step": draw.get("step", 1)} if needs_step else draw

    def varies(self, datum: Datum) -> bool:
        return not datum.is_fixed and datum.id in self.values

    def _hold_idle(self, datum: Datum) -> None:
        """Keep a datum that no formula uses at its value: the key may rest on it unseen."""
        field = f"{datum.id}.draw"
        if "idle" in datum.settled:
            return
        if {"draw", "is_fixed"} & set(datum.settled):
            ways = (
                Way(say("fix_it"), "set", f"{datum.id}.is_fixed", "on"),
                Way(say("is_meant"), "settle", datum.id, "idle"),
            )
            self.remarks.append(Remark(field, "warning", say("idle", symbol=datum.name), ways))
        else:
            self.draws[datum.id] = _fixed(self.values[datum.id])
            way = Way(say("vary_it"), "settle", datum.id, "idle")
            self.remarks.append(Remark(field, "info", say("held"), (way,)))

    def _read_ties(self, new_data: list[Datum]) -> set[str]:
        """Work out each datum that follows from others, or ask. Return the rows that are tied."""
        data, tied = {self.keys[datum.id]: datum for datum in new_data}, set[str]()
        for tie in ties_among({key: self.values[datum.id] for key, datum in data.items()}):
            datum, sources = data[tie.key], [data[key] for key in symbols_in(tie.formula)]
            rows, field = [datum, *sources], f"{datum.id}.draw"
            yes, no = (f"{word} {' '.join(row.id for row in sources)}" for word in ("tied", "free"))
            said = next((each for each in reversed(datum.settled) if each in (yes, no)), "")
            law = board.board_text(call("=", Name(tie.key), tie.formula), self.spellings, self.lang)
            untie = Way(say("is_chance"), "settle", datum.id, no)
            if said == yes:
                self.draws[datum.id] = {"formula": to_text(tie.formula)}
                self.remarks.append(Remark(field, "info", say("tied", law=law), (untie,)))
                tied |= {row.id for row in rows}
            elif not (said or self.unsettled) and any(map(self._is_drawn, rows)):
                ways = (Way(say("is_always"), "settle", datum.id, yes), untie)
                self.remarks.append(Remark(field, "ask", say("tie", law=law), ways))
        return tied

    def _is_drawn(self, datum: Datum) -> bool:
        is_chosen = {"draw", "is_fixed", "idle"} & set(datum.settled)
        return self.varies(datum) and bool(is_chosen or self.is_used(datum) or not self.laws)

    def _asks_if_quoted(self, datum: Datum) -> bool:
        """Ask about a number in a question that is an earlier result: "Sachant que S = 20 cm²"."""
        questions = kept(self.form.questions)
        texts = [self.form.text, *(question.text for question in questions)]
        shows = (n for n, text in enumerate(texts) if datum.id in [m.row for m in text.marks])
        for number, row in enumerate(questions[: next(shows, 0)], 1):
            result = self.values.get(row.id)
            is_named = compact(board.sides_of(row.formula)[0]) == compact(datum.name)
            is_named &= row.id not in self.keys and "=" in row.formula
            is_alike = row.id in self.keys and result and is_about(result, self.values[datum.id])
            if is_named or (is_alike and "unquoted" not in datum.settled):
                ways = [Way(say("is_quoted"), "unquote", datum.id, row.id)]
                ways += [] if row.key else [Way(say("is_claimed"), "quote", datum.id, row.id)]
                ways += [] if is_named else [Way(say("is_no_twin"), "settle", datum.id, "unquoted")]
                field = f"{row.id}.formula" if is_named else f"{row.id}.result"
                self.remarks = [it for it in self.remarks if not (is_named and it.field == field)]
                text = say("quoted", value=datum.value, number=number)
                self.remarks.append(Remark(field, "ask", text, tuple(ways)))
                return True
        return False

    # Formulas

    def _name_quantity(self, row: Question) -> None:
        sides, symbols = board.sides_of(row.formula), self.symbols
        is_lone = bool(re.fullmatch(board.WORD, sides[0])) and board.is_symbol(sides[0])
        if row.target:
            self.keys[row.id] = row.target
            if len(sides) > 1 and is_lone and compact(sides[0]) not in symbols:
                self._declare(sides[0], row.target)
            return
        data = {self.keys[datum.id] for datum in kept(self.form.data)}
        numbers = [each for each in kept(self.form.questions) if each.kind == "number"]
        asked = {self.keys.get(each.id, each.target) for each in numbers}
        taken = data | (asked if row.kind == "number" else set())
        hints = [
            w for w in symbols_in_question(row.text.typed) if symbols.get(compact(w)) not in taken
        ]
        if not row.formula.strip():  # it may ask for what another row works out
            earlier = [
                q for q in self.form.calculations() if q.id in self.keys and q.kind != "step"
            ]
            keys = [symbols[compact(word)] for word in hints[:1] if compact(word) in symbols]
            keys += [self.keys[q.id] for q in earlier[-1:] if q.kind == "expression" and not hints]
            if keys and keys[0] not in taken:
                self.keys[row.id] = keys[0]
            return
        words = self._unknown_words(row.formula)
        if len(words) == 1 and words != sides[:1]:  # in F = pS, what is left to find is S
            factors = board.factors_of(words[0])
            unknown = [factor for factor in factors if compact(factor) not in symbols]
            words = unknown if len(unknown) == 1 and words[0] not in hints else words
        named = [word for word in hints if compact(word) in compact("".join(words))]
        if len(sides) == 1:
            candidates = sides if is_lone and compact(sides[0]) in symbols else hints
        elif is_lone and (
            compact(sides[0]) in symbols or sides[0] in (*words, *hints) or not named
        ):
            candidates = [sides[0], *named, *words[: len(words) == 1]]
        else:
            candidates = [*named, *words[:1]]
            candidates = candidates if len(words) == 1 or len(candidates) > 1 else []
        if word := next((w for w in candidates if symbols.get(compact(w)) not in taken), ""):
            self.keys[row.id] = symbols.get(compact(word)) or self._declare(word)

    def _unknown_words(self, formula: str) -> list[str]:
        """Return those of a formula; of one that cannot be read yet, its left side."""
        try:
            return board.unknown_words(board.read_board(formula, self.symbols, self.lang)[0])
        except InputError:
            return board.sides_of(formula)[:1]

    def _read_formula(self, row: Question) -> None:
        field, key = f"{row.id}.formula", self.keys.get(row.id)
        is_new = self.has_changed(row, "formula")
        if self.is_blank(row) or not (is_new or row.formula):
            return
        if is_new and self.form.format < PROVEN_FORMAT:
            earlier = getattr(self.before.get(row.id), "formula", "")
            ways = (
                Way(say("upgrade"), "upgrade", self.form.id),
                Way(say("cancel"), "set", field, earlier)
                if row.key
                else Way(say("cancel"), "remove", row.id),
            )
            self._refuse(row, Remark(field, "ask", say("older_format"), ways))
            return
        if not row.formula.strip() or row.formula.strip().endswith("="):
            if not key or row.key or row.kind == "step" or row.formula.strip():
                self._refuse(row, Remark(field, "todo", say("no_formula")))
            return
        try:
            readings = board.read_board(row.formula, self.symbols, self.lang)
        except InputError as error:
            if is_new:
                self._refuse(row, Remark(field, "error", error.message))
            return
        if key and readings == [Name(key)]:
            return
        if key and not (isinstance(readings[0], Call) and readings[0].operator == "="):
            readings = [call("=", Name(key), reading) for reading in readings]
        if not is_new:
            self.laws[row.id] = readings[0]
        elif not key:
            self._refuse(row, self._on_no_quantity(row))
        elif self._is_clear(row, row, "formula", readings) and key not in symbols_in(readings[0]):
            self._refuse(
                row, Remark(field, "error", say("not_in_formula", symbol=self.spellings[key]))
            )

    def _on_no_quantity(self, row: Question) -> Remark:
        field, left = f"{row.id}.formula", board.sides_of(row.formula)[0]
        if "=" not in row.formula or compact(left) not in self.symbols:
            return Remark(field, "error", say("no_left_side"))
        other = board.free_symbol([left], self.symbols)
        renamed = board.with_word_replaced(row.formula.partition("=")[0], left, other)
        formula = f"{renamed}={row.formula.partition('=')[2]}"
        ways = [Way(say("rename_result", symbol=other), "set", field, formula)]
        for datum in kept(self.form.data):
            if compact(datum.name) == compact(left):
                text = say("rename_datum", symbol=other, value=datum.value)
                ways.append(Way(text, "set", f"{datum.id}.symbol", other))
        return Remark(field, "ask", say("nothing_new", symbol=left), tuple(ways))

    def _is_clear(self, question: Question, row: Row, attribute: str, readings: list[Node]) -> bool:
        """Keep a formula's one reading, or ask about its unknown words, then about its readings."""
        field, typed = f"{row.id}.{attribute}", getattr(row, attribute)
        if len(readings) == 1:
            self.laws[row.id] = readings[0]
        words = board.unknown_words(readings[0])
        for word in words:
            ways = tuple(self._ways_for(word, question, field, typed))
            self._refuse(question, Remark(field, "ask", say("unknown_symbol", symbol=word), ways))
        if len(readings) > 1 and not words:
            texts = [board.board_text(each, self.spellings, self.lang) for each in readings]
            if bound := re.search("[≥≤]|[<>]=", typed if attribute == "formula" else ""):
                texts = [text.replace("=", bound[0], 1) for text in texts]
            ways = tuple(Way(text, "set", field, text, is_formula=True) for text in texts)
            self._refuse(question, Remark(field, "ask", say("which_reading"), ways))
        return len(readings) == 1 and not words

    def _ways_for(self, word: str, question: Question, field: str, typed: str) -> Iterator[Way]:
        for other in board.other_meanings(word, self.symbols):
            yield Way(
                say("read_as", text=other),
                "set",
                field,
                board.with_word_replaced(typed, word, other),
            )
        for datum in kept(self.form.data) if word[0] in "Rr" else ():
            if datum.name[0] in "Dd" and datum.name[1:] == word[1:]:
                radius = board.with_word_replaced(typed, word, f"({datum.name}/2)")
                yield Way(say("read_as", text=f"{datum.name}/2"), "set", field, radius)
        yield Way(say("new_datum"), "add_datum", self.form.id, word)
        yield Way(say("new_step"), "add_step", question.owner or question.id, word)
        unnamed = [d for d in kept(self.form.data) if d.has_proposed_symbol]
        for datum in [d for d in unnamed if _may_be(word, d) and not self.is_used(d)]:
            text = say("it_is_datum", label=datum.label.typed, value=datum.value)
            yield Way(text, "set", f"{datum.id}.symbol", word)

    def _look_for_values(self, row: Row, field: str) -> None:
        """Ask about a number that stands where a copy's value should: the example cannot tell."""
        law = self.laws.get(row.id)
        if not law or board.unknown_words(law) or not self.has_changed(row, field.split(".")[1]):
            return
        exponents = {part.operands[1] for part in calls_in(law, "^")}
        sources = [*filter(self.varies, kept(self.form.data)), *self.form.calculations()]
        stated = [self.values[d.id] for d in kept(self.form.data) if d.id in self.values]
        lacks_a_quantity = self._lacks_a_quantity(law)
        for number in dict.fromkeys(p for p in walk(law) if isinstance(p, Number)):
            settled = f"constant {number.value}"
            if number in exponents or settled in row.settled:
                continue
            for source in sources:
                key, value = self.keys.get(source.id), self.values.get(source.id)
                is_idle = isinstance(source, Datum) and not (source.key or self.is_used(source))
                if not (key and value) or key in symbols_in(law):
                    continue
                if _stands_for(number, value, is_idle or lacks_a_quantity):
                    mended = replace_parts(law, {number: Name(key)})
                    symbol = self.spellings[key]
                    text = board.board_text(mended, self.spellings, self.lang)
                    ways = (
                        Way(say("use_symbol", symbol=symbol), "set", field, text),
                        Way(say("is_constant"), "settle", row.id, settled),
                    )
                    asked = say("number_for_symbol", number=number.value, symbol=symbol)
                    self.remarks.append(Remark(field, "ask", asked, ways))
                    break
            else:
                is_known = number.value in _KNOWN_NUMBERS or number.unit != "1"
                is_known |= any(_stands_for(number, value, False) for value in stated)
                if lacks_a_quantity and not (is_known or number.value in fixed_numbers(self.form)):
                    way = Way(say("is_always_so"), "settle", row.id, settled)
                    asked = say("worked_out_number", number=number.value)
                    self.remarks.append(Remark(field, "ask", asked, (way,)))

    def _lacks_a_quantity(self, law: Node) -> bool:
        """Tell a law whose sides differ by more than an angle, so that a number hides a unit."""
        if not (isinstance(law, Call) and law.operator == "="):
            return False
        if not self.units.keys() >= set(symbols_in(law)):
            return False
        try:
            units = {key: unit_named(self.units[key]) for key in symbols_in(law)}
            left, right = (powers_of(side, units) for side in law.operands)
        except InputError:
            return True
        return left._replace(radian=0, turn=0) != right._replace(radian=0, turn=0)

    # Results

    def _read_result(self, row: Question) -> None:
        field, key, typed = f"{row.id}.result", self.keys.get(row.id), row.result.strip()
        value = read_quantity(typed, self.lang)
        if value:
            self.values[row.id] = value
        if not key or self.form.format < PROVEN_FORMAT or self.is_blank(row):
            return
        if not self.has_changed(row, "result", "formula", "text"):
            return
        is_owed = row.kind in ("number", "show")
        unit = value.unit if value else "" if is_owed else unit_written(typed)
        if typed and not unit:
            self._refuse(row, Remark(field, "error", say("bad_result", text=typed)))
            return
        if is_owed and not value:
            if self.has_changed(row, "result", "formula") and row.id not in self.unsettled:
                self._refuse(row, Remark(field, "todo", say("no_result")))
            return
        asked = unit_asked(row.text.typed) if self.has_changed(row, "text") else ""
        is_bare = not value or (unit == "1" and not re.search(r"[^\W\d]{2}", typed))
        if is_bare and unit in ("", "1"):
            unit = asked or self.units.get(key) or self._inferred_unit(row, is_owed)
            if not unit:
                way = Way(
                    say("has_no_unit"),
                    "set",
                    field,
                    f"{typed} {say.text('no_unit_typed', self.lang)}",
                )
                if row.id not in self.unsettled:
                    self._refuse(
                        row, Remark(field, "todo", say("no_unit"), (way,) if value else ())
                    )
                return
            if value:
                self.values[row.id] = value._replace(unit=unit)
        if asked and unit_conversion(unit_named(unit), unit_named(asked)):
            unit = asked
        if not self._is_same_unit(key, unit) and (asked or self.has_changed(row, "result")):
            self.units[key] = unit

    def _inferred_unit(self, row: Question, has_value: bool) -> str:
        """Return the unit that a formula leaves no doubt about; for a bare result, only none."""
        law, key = self.laws.get(row.id), self.keys[row.id]
        try:
            if not isinstance(law, Call) or law.operands[0] != Name(key):
                return ""
            units = {name: unit_named(unit) for name, unit in self.units.items()}
            powers = powers_of(law.operands[1], units)
        except (InputError, KeyError):
            return ""
        if not any(powers):
            return "1"
        own = [units[name] for name in symbols_in(law) if name in units]
        lengths = [unit.name for unit in own if unit.kind == "length"][:1]
        usual = [*own, *(unit_named(f"{name}{n}") for name in lengths for n in (2, 3, 4))]
        usual += [unit for unit in all_units().values() if unit.factor == 1]
        found = next((unit for unit in usual if unit.powers == tuple(powers)), None)
        is_doubtful = powers.radian or powers.turn or powers.kelvin
        return "" if has_value or is_doubtful or not found or found.kind == "energy" else found.name

    # Questions

    def _read_question(self, row: Question) -> None:
        if self.is_blank(row):
            return
        taken = {*self.spellings, *self.form.spellings, *(q.key for q in self.form.questions)}
        free = (name for n in range(99) if (name := f"question{row.id[1:]}{'_' * n}") not in taken)
        self.names[row.id] = (
            row.key or (row.kind == "number" and self.keys.get(row.id)) or next(free)
        )
        points = read_quantity(re.sub(r"[a-z. ]+$", "", row.points), self.lang)
        if points and points.unit == "1" and 0 <= points.value <= MOST_POINTS:
            self.points[row.id] = points.value
        else:
            self.remarks.append(Remark(f"{row.id}.points", "error", say("bad_points")))
        if not row.text.typed.strip() and row.kind != "expression":
            self._refuse(row, Remark(f"{row.id}.text", "todo", say("no_text")))
        if row.kind == "word" and not row.answer.strip(" ;|"):
            self._refuse(row, Remark(f"{row.id}.answer", "todo", say("no_answer")))
        if row.kind == "choice":
            self._read_options(row)

    def _read_options(self, row: Question) -> None:
        field = f"{row.id}.right"
        options = [option for option in kept(row.options) if option.text.typed.strip()]
        for option in options:
            if row.depends and option.when.strip():
                is_new = self.has_changed(option, "when")
                try:
                    readings = board.read_condition(option.when, self.symbols, self.lang)
                    if is_new:
                        self._is_clear(row, option, "when", readings)
                    else:
                        self.laws[option.id] = readings[0]
                except InputError as error:
                    if is_new:
                        self._refuse(row, Remark(f"{option.id}.when", "error", error.message))
        if not self.has_changed(row, "options", "right", "depends"):
            return
        plain = [option for option in options if not option.when.strip()]
        if len(options) < 2:
            self._refuse(row, Remark(field, "todo", say("few_options")))
        elif row.right not in [option.id for option in options] and not (row.key and row.depends):
            self._refuse(row, Remark(field, "todo", say("no_right_option")))
        elif row.depends and len(plain) != 1 and not (row.key and plain):
            self._refuse(row, Remark(field, "todo", say("conditions")))
        elif (
            not row.depends
            and "always" not in row.settled
            and any(map(self.varies, kept(self.form.data)))
        ):
            ways = (
                Way(say("is_always"), "settle", row.id, "always"),
                Way(say("it_depends"), "set", f"{row.id}.depends", "on"),
            )
            self.remarks.append(Remark(field, "ask", say("always"), ways))


def _fixed(value: Quantity) -> Table:
    return {"value": value.number if value.notation == "fraction" else value.value}


def _may_be(word: str, datum: Datum) -> bool:
    """Tell whether a teacher's symbol starts as a datum's proposed one, or as its label."""
    return board.looks_of(word)[0] in (board.looks_of(datum.name)[0], datum.label.typed[:1].lower())


def _stands_for(number: Number, value: Quantity, is_idle: bool) -> bool:
    """Tell whether a number is a value, maybe converted, or the half of one that nothing uses."""
    if not number.value or not value.value:
        return False
    if number.value in _USUAL_NUMBERS:
        return is_idle and number.value == abs(value.value)
    sizes = [abs(value.value), abs(value.value) * unit_named(value.unit).factor]
    sizes += [size / 2 for size in sizes if is_idle]
    decades = [math.log10(number.value / size) for size in sizes]
    return any(abs(decade - round(decade)) < 1e-3 for decade in decades)
