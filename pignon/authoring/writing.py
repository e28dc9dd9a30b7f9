"""Writes a form over the file that it was opened from, and only where the two differ."""

import re
import tomllib
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from pignon.authoring.board import WORD, compact
from pignon.authoring.forms import (
    PROVEN_FORMAT,
    Datum,
    Form,
    Photo,
    Question,
    Remark,
    Row,
    Text,
    kept,
    say,
)
from pignon.authoring.meaning import Meaning
from pignon.authoring.opening import OPEN_SPACE, examples_of, figures_of, label_prose
from pignon.authoring.quantities import Quantity, in_base_units, read_quantity
from pignon.authoring.statements import COUNTED
from pignon.authoring.texts import prose_of
from pignon.authoring.toml_text import rewritten
from pignon.model.generating import Table
from pignon_grader.formulas.tree import Node, calls_in, symbols_in, to_text
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import LANGUAGES

_DRAW_KEYS = ("value", "values", "range", "step")
_QUANTITY_KEYS = ("unit", "shown", "quiet", "signed")
_WAITING_SPACE = 15  # mm, under a question that is not finished


class Written(NamedTuple):
    text: str
    fields: dict[str, str]  # the form's, by the file's places
    stale: list[str]  # the fields that were reworded, and whose translation was not


def written(
    base: str, meaning: Meaning, waiting: Collection[str], unfinished: list[str] | None = None
) -> Written:
    """Return the file's new text, which cannot be printed if anything is `unfinished`.

    A row that is `waiting` stays as the file had it; a new question is then only its text.
    """
    writer = _Writer(tomllib.loads(base), meaning, waiting)
    table = writer.table()
    table.pop("unfinished", None)
    if unfinished:
        table["unfinished"] = unfinished
    return Written(rewritten(base, table), writer.fields, writer.stale)


def unfinished_lines(meaning: Meaning, remarks: list[Remark]) -> list[str]:
    """Return a line for each row with a doubt, with what was typed in it."""
    form, lines = meaning.form, []
    doubts = {remark.field.split(".")[0] for remark in remarks if remark.blocks}
    doubts |= meaning.with_dependents(meaning.unsettled)
    for datum in kept(form.data):
        if datum.id in doubts:
            lines.append(
                " ; ".join(filter(None, (f"{datum.symbol} = {datum.value or '?'}", datum.draw)))
            )
    for number, question in enumerate([form, *kept(form.questions)]):
        own = [question] if isinstance(question, Question) else []
        rows, options = [*form.steps_of(question), *own], [o for q in own for o in kept(q.options)]
        if doubts & {row.id for row in (*rows, *options)}:
            typed = [text for row in rows for text in (row.formula, row.result, row.answer)]
            typed += [text for option in options for text in (option.text.typed, option.when)]
            name = say.text("question_number", form.lang, number=number)
            lines.append(" ; ".join(filter(None, (name if number else "", *typed))))
    return [*form.unfinished, *lines]


def _likenesses(
    key: str, law: Node, value: Quantity, text: str
) -> Iterator[tuple[str, bool, bool]]:
    """Yield each constraint, whether the teacher's result meets it, and whether a draw may not."""
    kind, size = unit_named(value.unit).kind, in_base_units(value)
    may_turn = bool(calls_in(law, "-")) and kind != "temperature"
    yield f"{key} > 0", size > 0, may_turn
    yield f"{key} < 0", size < 0, may_turn
    if kind == "number":
        is_efficiency = re.match("eta", key) or re.search("rendement|efficiency", text)
        yield f"{key} < 1", size < 1, bool(is_efficiency)
        is_count = re.search(rf"(?:nombre de|combien de|number of|how many){COUNTED}", text, re.I)
        yield f"abs({key} - round({key})) < 0.001", size % 1 == 0, bool(is_count)


def _strings(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings(each)


class _Writer:
    def __init__(self, table: Table, meaning: Meaning, waiting: Collection[str]) -> None:
        self.file, self.meaning, self.waiting = table, meaning, waiting
        self.form: Form = meaning.form
        self.fields = {"title": "form.title", "text": "form.text", "figure": "form.photos"}
        self.fields["givens"] = "form.data"
        self.keys = {id: key for id, key in meaning.keys.items() if self._is_in_file(id)}
        self.symbols = meaning.symbols
        self.examples = examples_of(table)
        self.laws: list[Any] = table.get("laws", [])
        self.law_fields: dict[int, str] = {}
        self.stale: list[str] = []

    def _is_in_file(self, id: str) -> bool:
        return id not in self.waiting or id in self.meaning.before

    def table(self) -> Table:
        file, form, meaning = self.file, self.form, self.meaning
        if meaning.has_changed(form, "format"):
            file["format"] = form.format
        title = form.title.strip() or say.text("untitled", form.lang)
        if meaning.has_changed(form, "title") or file.get("title") == "":
            self._set_text(file, "title", title, in_table=True)
        self._write_text(file, "text", form, "text")
        self._write_figures()
        for datum in form.data:
            self._write_datum(datum)
        for row in form.calculations():
            self._write_calculation(row)
        self._write_questions()
        for row in (*form.questions, *form.steps):
            if row.is_removed and row.target:
                self._drop_quantity(row)
        self._write_examples()
        self._write_constraints()
        for index, field in self.law_fields.items():
            self.fields[f"laws[{sum(law is not None for law in self.laws[:index])}]"] = field
        if self.laws:
            file["laws"] = [law for law in self.laws if law is not None]
        # A new file reads best in the manual's order.
        for section in ("givens", "steps", "questions"):
            if entries := file.pop(section, None):
                file[section] = entries
        return file

    # Texts

    def _write_text(self, holder: Table, key: str, row: Row, attribute: str) -> None:
        """Write a text under `key`; with no key, as the holder's own `fr` or `en`."""
        text: Text = getattr(row, attribute)
        prose, before = prose_of(text, self.keys, self.symbols), self.meaning.before.get(row.id)
        if before and getattr(before, attribute) == text:
            if all(mark.row in self.keys for mark in text.marks if mark.row):
                return
        elif not before and not prose:
            return
        texts = holder.get(key) if key else holder
        if isinstance(texts, dict) and all(texts.get(lang) for lang in LANGUAGES):
            if "untranslated" in self.form.settled:  # a missing language falls back on the other
                del texts[next(lang for lang in LANGUAGES if lang != self.form.lang)]
            else:
                self.stale.append(f"{row.id}.text" if isinstance(row, Question) else "form.text")
        self._set_text(holder, key, prose)

    def _set_text(self, holder: Table, key: str, prose: str, *, in_table: bool = False) -> None:
        texts = holder.get(key) if key else holder
        if isinstance(texts, dict):
            own = [lang for lang in (self.form.lang, *LANGUAGES) if texts.get(lang)]
            texts[next(iter(own), self.form.lang)] = prose
        else:  # the title says which language the file is in
            holder[key] = {self.form.lang: prose} if in_table and not texts else prose

    # Quantities

    def _write_unit(self, entry: Table, key: str) -> None:
        unit = self.meaning.units.get(key, "1")
        if unit != self.form.units.get(key, "1"):
            entry["unit"] = unit
        if key in self.meaning.shown:
            entry["shown"] = self.meaning.shown[key]
            if not entry["shown"]:
                del entry["shown"]

    def _write_datum(self, datum: Datum) -> None:
        meaning, givens = self.meaning, self.file.setdefault("givens", {})
        if datum.is_removed:
            givens.pop(datum.key, None)
            for holder in self.examples:
                holder.pop(datum.key, None)
            for part in self.file.get("parts", []):
                if datum.key in part.get("givens", []):
                    part["givens"].remove(datum.key)
        if datum.id not in self.keys or datum.is_generated:
            return
        key = self.keys[datum.id]
        entry, self.fields[f"givens.{key}"] = givens.setdefault(key, {}), f"{datum.id}.draw"
        self._write_unit(entry, key)
        if datum.id in meaning.draws and datum.id not in self.waiting:
            for name in _DRAW_KEYS:
                entry.pop(name, None)
            entry |= meaning.draws[datum.id]
            if meaning.values[datum.id].notation == "power":
                entry["notation"] = "power"
        self._write_text(entry, "", datum, "label")

    def _write_calculation(self, row: Question) -> None:
        meaning, key = self.meaning, self.keys.get(row.id)
        if not key or meaning.is_blank(row):
            return
        index = row.law
        if (
            row.id in meaning.laws
            and row.id not in self.waiting
            and meaning.has_changed(row, "formula")
        ):
            law = to_text(meaning.laws[row.id])
            if index >= 0:
                before = self.laws[index]
                self.laws[index] = before | {"law": law} if isinstance(before, dict) else law
            else:
                self.laws += [] if law in self.laws else [law]
                index = self.laws.index(law)
        self.law_fields.setdefault(index, f"{row.id}.formula")
        self.law_fields.pop(-1, None)
        asked = {self.keys.get(q.id) for q in kept(self.form.questions) if q.kind == "number"}
        if key not in asked:
            steps = self.file.setdefault("steps", {})
            self.fields[f"steps.{key}"] = f"{row.id}.formula"
            if key in steps or key not in self.form.spellings:
                self._write_unit(steps.setdefault(key, {}), key)

    def _drop_quantity(self, row: Question) -> None:
        """Take out what a removed row worked out, or keep it as a step if anything may need it."""
        key, steps = row.target, self.file.setdefault("steps", {})
        users = [each for each in self.form.calculations() if self.keys.get(each.id) == key]
        if row.law >= 0 and any(each.id in self.meaning.laws for each in users):
            self.laws[row.law] = None  # another row gives it now
        if users:
            return
        others = [law for index, law in enumerate(self.laws) if index != row.law]
        rest = [
            value for name, value in self.file.items() if name not in ("laws", "steps", "example")
        ]
        texts = list(_strings([others, rest]))
        is_named = any(re.search(rf"(?<![\w$]){key}\b(?!\$)", text) for text in texts)
        # A shared law and a named figure take their symbols without naming them.
        own_laws = [law["law"] if isinstance(law, dict) else law for law in others if law]
        has_shared = any(re.fullmatch(r"\s*\w+\s*(\(.*\))?\s*", law) for law in own_laws)
        has_named_figure = len(figures_of(self.file)) > len(kept(self.form.photos))
        if row.kind != "step" and (has_shared or has_named_figure or is_named or row.law < 0):
            return
        steps.pop(key, None)
        if row.law >= 0:
            self.laws[row.law] = None
        for example in self.examples:
            example.pop(key, None)

    # Questions

    def _write_questions(self) -> None:
        file, meaning = self.file, self.meaning
        before, steps, entries = file.get("questions", {}), file.setdefault("steps", {}), {}
        for row in self.form.questions:
            if row.is_removed and row.kind == "number" and row.key in before:
                steps[row.key] = {k: v for k, v in before[row.key].items() if k in _QUANTITY_KEYS}
        for row in kept(self.form.questions):
            if name := meaning.names.get(row.id):
                self.fields[f"questions.{name}"] = f"{row.id}.text"
                entry = before.get(name, {}) if row.key else {}
                if row.kind == "number" and not row.key:
                    if row.id in self.waiting and (name in self.form.spellings or name in steps):
                        name += "_"  # the file still works it out
                    else:
                        entry = {
                            k: v for k, v in steps.pop(name, {}).items() if k in _QUANTITY_KEYS
                        }
                        if meaning.units.get(name, "1") != "1" and row.id not in self.waiting:
                            entry.setdefault("unit", meaning.units[name])
                if self._question(entry, row) or not row.is_generated:
                    entries[name] = entry
        orders = [[row.id for row in each.questions] for each in (self.form, meaning.opened)]
        if entries.keys() == before.keys() and orders[0] == orders[1]:  # a chain has its own order
            entries = {name: entries[name] for name in before}
        file["questions"] = entries
        starts = {row.key: place for place, row in enumerate(meaning.opened.questions)}
        for part in file.get("parts", []):
            if (start := starts.get(part["first_question"])) is not None:
                later = (meaning.names.get(row.id) for row in self.form.questions[start:])
                part["first_question"] = next(filter(None, later), part["first_question"])

    def _question(self, entry: Table, row: Question) -> Table:
        meaning, is_waiting = self.meaning, row.id in self.waiting
        self._write_text(entry, "heading", row, "heading")
        if row.text.typed.strip() or row.kind == "expression":
            self._write_text(entry, "", row, "text")
        points = meaning.points.get(row.id)
        if points is not None and meaning.has_changed(row, "points") and (row.key or points != 1):
            entry["points"] = points
        if is_waiting:
            if not row.key:
                entry.setdefault(self.form.lang, "…")
                entry["space"] = _WAITING_SPACE
            return entry
        self._write_text(entry, "why", row, "why")
        key = self.keys.get(row.id, "")
        match row.kind:
            case "number":
                bound = re.match(rf"\s*({WORD})\s*(?:(≥|>=)|≤|<=)", row.formula)
                had_bound = re.search("[≥≤]", getattr(meaning.before.get(row.id), "formula", ""))
                # `Rpe ≥ F/S` bounds S from below, but F from above.
                if bound and self.symbols.get(compact(bound[1])) == key:
                    entry["bound"] = "min" if bound[2] else "max"
                elif not bound and had_bound and meaning.has_changed(row, "formula"):
                    entry.pop("bound", None)
                self._write_unit(entry, key)
            case "expression" if meaning.has_changed(row, "formula"):
                entry["literal_of"] = key
                entry.pop("using", None)
                if law := meaning.laws.get(row.id):
                    entry["using"] = [name for name in symbols_in(law) if name != key]
            case "show" if not row.key:
                entry["show_that"] = key
            case "word" if meaning.has_changed(row, "answer"):
                words = filter(None, map(str.strip, re.split("[;|]", row.answer)))
                self._set_text(entry, "answer", " | ".join(words))
            case "choice" if meaning.has_changed(row, "options", "right", "depends"):
                entry["options"] = self._options(entry.get("options", []), row)
            case "open" if meaning.has_changed(row, "space"):
                space = read_quantity(row.space, self.form.lang)
                entry["space"] = space.value if space else OPEN_SPACE
        return entry

    def _options(self, before: list[Table], row: Question) -> list[Table]:
        entries = []
        for option in kept(row.options):
            if option.text.typed.strip():
                entries.append(entry := before[int(option.key)] if option.key else {})
                self._write_text(entry, "", option, "text")
                if not (row.depends and option.when.strip()):
                    entry.pop("when", None)
                elif self.meaning.has_changed(option, "when"):
                    entry["when"] = to_text(self.meaning.laws[option.id])
                entry.pop("right", None)
                is_one_of_several = sum(not each.when.strip() for each in kept(row.options)) > 1
                if option.id == row.right and "when" not in entry:
                    entry |= {"right": True} if is_one_of_several or not row.depends else {}
        return entries

    # The example

    def _write_examples(self) -> None:
        meaning, form, first = self.meaning, self.form, self.examples[0]
        if form.format < PROVEN_FORMAT:
            return
        rows = [row for row in form.calculations() if row.id in self.keys]
        rows = [row for row in rows if row.id not in self.waiting]
        results = [row for row in rows if meaning.has_changed(row, "result")]
        for datum in kept(form.data):
            if (
                datum.id in meaning.values
                and datum.id in self.keys
                and datum.id not in self.waiting
            ):
                key = self.keys[datum.id]
                is_wanted = bool(results) and not datum.is_fixed and key not in first
                if is_wanted or (
                    meaning.has_changed(datum, "value", "is_fixed")
                    and (first or results or not datum.key)
                ):
                    first[key] = meaning.values[datum.id].value
        for row in results:
            first.pop(self.keys[row.id], None)
        for row in results:
            if row.id in meaning.values:
                first[self.keys[row.id]] = self._result(meaning.values[row.id], self.keys[row.id])
        for row in rows:
            if row.other_values and (value := read_quantity(row.other_result, form.lang)):
                data = {d.id: meaning.values.get(d.id) for d in kept(form.data) if not d.is_fixed}
                data |= {
                    id: read_quantity(text, form.lang) for id, text in row.other_values.items()
                }
                other: Table = {
                    self.keys[id]: it.value for id, it in data.items() if it and id in self.keys
                }
                self.fields[f"example[{len(self.examples)}]"] = f"{row.id}.other_result"
                self.examples.append(
                    other | {self.keys[row.id]: self._result(value, self.keys[row.id])}
                )
        if first or len(self.examples) > 1:
            is_listed = len(self.examples) > 1 or isinstance(self.file.get("example"), list)
            self.file["example"] = self.examples if is_listed else first
        elif self.file.get("example") == {}:
            del self.file["example"]

    def _result(self, value: Quantity, key: str) -> float | str:
        """Return a result as a number, unless that would lose its unit or a last zero."""
        unit = unit_named(self.meaning.units.get(key, "1"))
        if value.unit != "1" and unit_named(value.unit).fr != unit.fr:
            return f"{value.value:.12g} {value.unit}"
        is_padded = re.fullmatch(r"-?\d+[.,]\d*0", value.number)
        return value.number.replace(",", ".") if is_padded else value.value

    def _write_constraints(self) -> None:
        """Keep each new result like the teacher's: of its sign, an efficiency, whole teeth."""
        meaning, before = self.meaning, self.file.get("constraints", [])
        options = [option for row in kept(self.form.questions) for option in kept(row.options)]
        judged = {
            s for o in options if o.id in meaning.laws for s in symbols_in(meaning.laws[o.id])
        }
        constraints = list(before)
        for row in self.form.calculations():
            key, law = self.keys.get(row.id), meaning.laws.get(row.id)
            value = meaning.values.get(row.id)
            if not (key and law and value) or row.id in self.waiting or key in judged:
                continue
            if meaning.has_changed(row, "result", "formula"):
                for constraint, holds, is_needed in _likenesses(key, law, value, row.text.typed):
                    if not holds and constraint in constraints:
                        constraints.remove(constraint)
                    elif holds and is_needed and constraint not in constraints:
                        constraints.append(constraint)
        if constraints != before:
            self.file["constraints"] = constraints

    # Photos

    def _write_figures(self) -> None:
        form = self.form
        labels = [label for photo in kept(form.photos) for label in kept(photo.labels)]
        has_lost_datum = any(label.datum and label.datum not in self.keys for label in labels)
        if not (self.meaning.has_changed(form, "photos") or has_lost_datum):
            return
        figures = figures_of(self.file)
        own = {photo.key: photo for photo in form.photos}
        listed = [self._photo({}, photo) for photo in kept(form.photos) if not photo.key]
        for index, figure in enumerate(figures):
            if not (photo := own.get(str(index))):
                listed.append(figure)
            elif not photo.is_removed:
                listed.append(self._photo({} if isinstance(figure, str) else figure, photo))
        self.file["figure"] = listed[0] if len(listed) == 1 else listed
        if not listed:
            del self.file["figure"]

    def _photo(self, entry: Table, photo: Photo) -> Table:
        entry["image"], before, labels = photo.image, entry.pop("labels", []), []
        self._write_text(entry, "caption", photo, "caption")
        for label in kept(photo.labels):
            own = before[int(label.key)] if label.key else {}
            own["at"] = list(label.at)
            if self.meaning.has_changed(label, "datum", "text"):
                prose = label_prose(self.keys.get(label.datum, "")) if label.datum else ""
                prose = prose or prose_of(label.text, self.keys, self.symbols)
                self._set_text(own, "" if own.keys() & set(LANGUAGES) else "text", prose)
            if label.datum in self.keys or (not label.datum and label.text.typed.strip()):
                labels.append(own)
        return entry | ({"labels": labels} if labels else {})
