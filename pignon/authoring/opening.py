"""Fills a form from an exercise file of any format."""

from contextlib import suppress
from pathlib import Path
from random import Random
from typing import Any

from pignon.authoring.board import board_text, spelling_of
from pignon.authoring.draws import as_typed
from pignon.authoring.forms import Datum, Form, Kind, Label, Mark, Option, Photo, Question, Text
from pignon.authoring.quantities import quantities_in, read_quantity
from pignon.authoring.statements import is_datum
from pignon.authoring.texts import overlapping, text_of, with_marks
from pignon.draws.pins import pinned
from pignon.draws.variants import VariantDrawer
from pignon.model.generating import GENERATORS, Table, expand
from pignon.model.loading import load_draft
from pignon.model.reading import schema
from pignon.model.reading.entries import Entries
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, symbols_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.resources import Lang
from pignon_grader.storage.toml_files import convert, parse_toml
from pignon_grader.wording.messages import InputError, number_in

BLANK_FILE = f'format = {schema.EXERCISE_FORMAT}\ntitle = ""\n'
OPEN_SPACE = 30.0  # mm
_TEXT: Any = schema.Text


def open_form(path: Path, text: str, lang: Lang) -> Form:
    """Return the form of a file's text. Raises InputError if even its keys cannot be read."""
    own, number = parse_toml(text, schema.EXERCISE_FORMAT, path)
    table = parse_toml(text, schema.EXERCISE_FORMAT, path)[0]
    unfinished = convert(table.pop("unfinished", []), list[str], "unfinished")
    entries = Entries(expand(table, number).table)
    entries.faults.raise_any()
    title = entries.file.title
    if isinstance(title, schema.Worded) and not getattr(title, lang) and (title.fr or title.en):
        lang = "fr" if title.fr else "en"
    form = Form(id="form", lang=lang, format=number, unfinished=unfinished)
    _Opener(form, own, entries).fill(path, text)
    return form


def examples_of(table: Table) -> list[Table]:
    example = table.get("example") or {}
    return example if isinstance(example, list) else [example]


def figures_of(table: Table) -> list[Any]:
    figure = table.get("figure") or []
    return figure if isinstance(figure, list) else [figure]


def value_text(value: object, unit: str, lang: Lang) -> str:
    """Return a value of an example as the teacher would type it."""
    text = number_in(value, lang) if isinstance(value, int | float) else str(value)
    typed = read_quantity(text, lang)
    with suppress(InputError):
        unit = unit_named(unit).printed(lang)
    has_unit = not unit or (typed and typed.unit != "1")
    return text if has_unit else text + ("" if unit == "°" else " ") + unit


def _kind_of(entry: schema.QuestionEntry) -> Kind:
    if entry.several or entry.typed or entry.choose or entry.formula_of:
        return "kept"
    kinds: dict[Kind, object] = {
        "choice": entry.options,
        "word": entry.answer,
        "expression": entry.literal_of,
        "show": entry.show_that,
        "open": entry.space is not None or entry.criteria,
    }
    return next((kind for kind, is_written in kinds.items() if is_written), "number")


class _Opener:
    def __init__(self, form: Form, own: Table, entries: Entries) -> None:
        self.form, self.own, self.entries, self.lang = form, own, entries, form.lang
        self.example = examples_of(own)[0]
        self.values: dict[str, tuple[str, str]] = {}  # each symbol's row, and what it shows
        self.laws: dict[int, Call] = {}  # the file's own equations that no row has yet
        for index, law in enumerate(own.get("laws", [])):
            with suppress(InputError):
                node = parse(law if isinstance(law, str) else law["law"])
                if isinstance(node, Call) and node.operator == "=":
                    self.laws[index] = node

    def fill(self, path: Path, text: str) -> None:
        form, entries = self.form, self.entries
        givens = {s: entry for s, entry in entries.givens.items() if not entry.hidden}
        asked = {s: e for s, e in entries.questions.items() if _kind_of(e) == "number" or e.choose}
        for key, entry in {**givens, **entries.steps, **asked}.items():
            form.spellings[key], form.units[key] = spelling_of(key, entry.shown), entry.unit
        values = self._values(path, text, givens)
        self.values = {key: (f"d-{key}", value) for key, value in values.items() if value}
        form.data = [self._datum(key, givens[key], value) for key, value in values.items()]
        form.title = schema.in_language(convert(self.own.get("title", ""), _TEXT), self.lang)
        form.text = self._text(convert(self.own.get("text", ""), _TEXT))
        form.questions = [self._question(key, entry) for key, entry in entries.questions.items()]
        steps = [
            Question(id=f"s-{key}", key=key, target=key, kind="step")
            for key in self.own.get("steps", {})
        ]
        self._share_laws([*form.questions, *steps])
        form.steps = [step for step in steps if step.formula]
        for step in form.steps:
            step.owner = self._owner(step, [step.id])
            unit = value_text("", form.units[step.key], self.lang).strip()
            step.result = self._result(step.key) or unit
        form.photos = [
            self._photo(index, {"image": entry} if isinstance(entry, str) else entry)
            for index, entry in enumerate(figures_of(self.own))
            if ("." in entry if isinstance(entry, str) else "image" in entry)
        ]

    def _values(
        self, path: Path, text: str, givens: dict[str, schema.GivenEntry]
    ) -> dict[str, str]:
        """Return each datum's value: the example's, or else one that a copy might have."""
        known = {s: entry.value for s, entry in givens.items() if entry.value is not None}
        known |= {s: value for s, value in self.example.items() if s in givens}
        names: list[str] = []
        if known.keys() != givens.keys():
            with suppress(InputError):
                model = load_draft(path, self.lang, text)
                names = [s for s, rule in model.rules.items() if rule.is_text]
                pins = {
                    s: v for s, v in self.example.items() if s in givens and not isinstance(v, str)
                }
                drawer = VariantDrawer(pinned(model, pins)[0], lenient=True)
                known = drawer.draw(Random("example")).values | known
        return {
            key: value_text(known[key], entry.unit, self.lang) if key in known else ""
            for key, entry in givens.items()
            if key not in names
        }

    def _text(self, written: schema.Text) -> Text:
        text = text_of(schema.in_language(written, self.lang), self.values, self._formula)
        # The numbers that the file states are no data.
        stated = [
            Mark(found.start, found.end)
            for found in quantities_in(text.typed, self.lang)
            if is_datum(text.typed, found) and not overlapping(text.marks, found)
        ]
        return with_marks(text, [*text.marks, *stated])

    def _formula(self, written: str) -> str:
        try:
            node = parse(written)
        except InputError:
            return written
        spellings = {name: spelling_of(name) for name in symbols_in(node)} | self.form.spellings
        return board_text(node, spellings, self.lang)

    def _datum(self, key: str, entry: schema.GivenEntry, value: str) -> Datum:
        draws = {"values": entry.values, "range": [*(entry.range or ())]}
        draw: Table = {name: numbers for name, numbers in draws.items() if numbers}
        draw |= {"step": entry.step} if entry.step not in (None, 1) else {}
        is_computed = bool(entry.table or entry.formula) or str in map(type, entry.values)
        return Datum(
            id=f"d-{key}",
            key=key,
            is_generated=key not in self.own.get("givens", {}),
            settled=["symbol", "label", "draw", "is_fixed", "value"],
            symbol=self.form.spellings[key],
            name=self.form.spellings[key],
            label=self._text(entry),
            value=value,
            draw=as_typed(draw, self.lang) if draw and not is_computed else "",
            is_fixed=entry.value is not None and not entry.values,
            is_computed=is_computed,
        )

    def _result(self, key: str) -> str:
        if key not in self.example or key not in self.form.units:
            return ""
        return value_text(self.example[key], self.form.units[key], self.lang)

    def _question(self, key: str, entry: schema.QuestionEntry) -> Question:
        kind, id, is_generated = _kind_of(entry), f"q-{key}", _is_generated(key, self.own)
        target = key if kind == "number" else entry.literal_of or entry.show_that
        if kind == "show" and (result := self._result(target)):
            self.values[target] = (id, result)
        usual = sum(criterion.points for criterion in entry.criteria) or 1
        options = [
            Option(id=f"{id}-{n}", key=str(n), text=self._text(each), when=self._formula(each.when))
            for n, each in enumerate(entry.options if kind == "choice" and not is_generated else [])
        ]
        rights = [own.id for own, each in zip(options, entry.options, strict=False) if each.right]
        return Question(
            id=id,
            key=key,
            kind=kind,
            is_generated=is_generated,
            settled=["always"],
            text=self._text(entry),
            heading=self._text(entry.heading),
            why=self._text(entry.why),
            points=number_in(usual if entry.points is None else entry.points, self.lang),
            target=target,
            result=self._result(target) if kind != "expression" else "",
            options=options,
            right=next(iter(rights), ""),
            depends=any(option.when for option in options),
            answer=schema.in_language(entry.answer, self.lang).replace(" | ", " ; "),
            space=number_in(OPEN_SPACE if entry.space is None else entry.space, self.lang),
        )

    def _share_laws(self, rows: list[Question]) -> None:
        """Give each row the law that starts with its symbol, or else the first to hold it."""
        rows = sorted(rows, key=lambda row: row.kind == "expression")
        for is_leading in (True, False):
            for row in rows:
                if not row.target or any(r.formula and r.target == row.target for r in rows):
                    continue
                for index, law in self.laws.items():
                    leads = law.operands[0] == Name(row.target)
                    if leads if is_leading else row.target in symbols_in(law):
                        bound = self.own.get("questions", {}).get(row.target, {}).get("bound")
                        sign = {"min": "≥", "max": "≤"}.get(bound if leads else "", "=")
                        text = board_text(law, self.form.spellings, self.lang)
                        row.law, row.formula = index, text.replace("=", sign, 1)
                        del self.laws[index]
                        break

    def _owner(self, step: Question, seen: list[str]) -> str:
        """Return the first question whose formula leads to a step, or else the form."""
        for row in (*self.form.questions, *self.form.steps):
            law = self.own["laws"][row.law] if row.formula and row.id not in seen else "0"
            if step.key in symbols_in(parse(law if isinstance(law, str) else law["law"])):
                return self._owner(row, [*seen, row.id]) if row.kind == "step" else row.id
        return self.form.id

    def _photo(self, index: int, written: Table) -> Photo:
        known = {key: written[key] for key in written if key in schema.ImageEntry.__struct_fields__}
        entry, id = convert(known, schema.ImageEntry, "figure"), f"p-{index}"
        labels = []
        for rank, each in enumerate(entry.labels):
            prose = schema.in_language(each.text or each, self.lang)
            datum = next((d.id for d in self.form.data if prose == label_prose(d.key)), "")
            text = Text() if datum else self._text(prose)
            labels.append(
                Label(id=f"{id}-{rank}", key=str(rank), at=each.at, datum=datum, text=text)
            )
        caption = self._text(entry.caption)
        return Photo(
            id=id,
            key=str(index),
            image=entry.image,
            page=entry.page,
            caption=caption,
            labels=labels,
        )


def _is_generated(key: str, own: Table) -> bool:
    """Tell a chain's question, which keeps its place and kind even if the file rewords it."""
    asked = [name for each in GENERATORS if each in own for name in own[each].get("ask", [key])]
    return key in asked or key not in own.get("questions", {})


def label_prose(key: str) -> str:
    return f"${key}$ = {{{key}}}"
