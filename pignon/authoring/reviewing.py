"""Tries the file that a form stands for, and puts each fault or disagreement beside its field."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import NamedTuple

from pignon.authoring.board import board_text, spelling_of
from pignon.authoring.forms import PROVEN_FORMAT, Level, Question, Remark, Way, kept, say
from pignon.authoring.meaning import Meaning
from pignon.authoring.opening import value_text
from pignon.authoring.statements import layout_of
from pignon.authoring.writing import Written, written
from pignon.checking.findings import Trial, run_trial
from pignon.checking.report import findings_of
from pignon.draws.pins import pinned
from pignon.draws.variants import VariantDrawer
from pignon.model.loading import Model, load_draft
from pignon.model.reading.entries import each_of
from pignon.model.reading.proof import doubts
from pignon.model.solving.dimensions import as_printed, powers_of
from pignon_grader.formulas.tree import Call, Name, Number, call, symbols_in, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError, Message, joined, worded

GENERAL = "form.general"  # the field of what concerns no other
_DRAWS, _SECONDS = 60, 0.15  # of a trial between two keys
_GEOMETRY = {0.5, 1, 2, 3, 3.14, 4, 8, 12, 16, 32, 48, 64}
_MOST_TRIES = 4
_NO_QUESTION = '\n[questions.question0]\nspace = 0\nfr = "…"\n'


class Review(NamedTuple):
    remarks: list[Remark]
    model: Model | None  # to preview; its key is not to be shown if it has doubts
    wanted: dict[str, dict[str, str]]  # by row: the other values for which a result is needed
    doubts: list[Remark]  # those that stop the form, though the file would load

    @property
    def is_ready(self) -> bool:
        return self.model is not None and not any(remark.blocks for remark in self.remarks)


def review(path: Path, base: str, meaning: Meaning) -> Review:
    return _Reviewer(path, base, meaning).review()


class _Reviewer:
    def __init__(self, path: Path, base: str, meaning: Meaning) -> None:
        self.path, self.base, self.meaning, self.form = path, base, meaning, meaning.form
        self.remarks = list(meaning.remarks)
        self.wanted: dict[str, dict[str, str]] = {}
        self.waiting = meaning.with_dependents(meaning.unsettled)
        self.rows = [*kept(self.form.steps), *kept(self.form.questions)]

    def review(self) -> Review:
        """Leave out each new row that is at fault, until the rest can be shown."""
        self.remarks += self._on_the_form()
        model, seen = None, set[str]()
        for _ in range(_MOST_TRIES):
            file = written(self.base, self.meaning, self.waiting)
            model, faults = self._load(file)
            faults = [fault for fault in faults if fault.field not in seen]
            seen |= {fault.field for fault in faults}
            self.remarks += faults
            ids = {fault.field.split(".")[0] for fault in faults} - {self.form.id}
            if model:  # a row of the file cannot be left out
                ids -= self.meaning.before.keys()
            if ids <= self.waiting:
                break
            self.waiting = self.meaning.with_dependents(self.waiting | ids)
        self.remarks += self._on_waiting_rows()
        self.remarks += self._on_translations(file)
        on_results: list[Remark] = []
        if model:
            trial = run_trial(model, _DRAWS, _SECONDS)
            self.remarks += self._on_the_draws(model, trial, file)
            if not model.doubts:
                on_results += self._on_the_results(model, trial, file)
            model = model if trial.variants else None
        remarks = list(map(self._respelt, dict.fromkeys([*self.remarks, *on_results])))
        return Review(remarks, model, self.wanted, [each for each in on_results if each.blocks])

    def _respelt(self, remark: Remark) -> Remark:
        """Write ω2 where the loader's words have the file's `omega2`."""
        greek = {key: it for key, it in self.meaning.spellings.items() if spelling_of(key) != key}
        english, french = (
            re.sub(r"\w+", lambda word: greek.get(word[0], word[0]), worded(remark.text, lang))
            for lang in ("en", "fr")
        )
        if english == remark.text:
            return remark
        opens_with_name = getattr(remark.text, "opens_with_name", False)
        return remark._replace(text=Message(english, french, opens_with_name=opens_with_name))

    def _load(self, file: Written) -> tuple[Model | None, list[Remark]]:
        is_bare = not self.meaning.names and "[pool" not in file.text
        try:
            model = load_draft(
                self.path, self.form.lang, file.text + (_NO_QUESTION if is_bare else "")
            )
        except InputError as errors:
            if removed := [datum for datum in self.form.data if datum.key and datum.is_removed]:
                ways = tuple(Way(say("put_back", symbol=d.name), "restore", d.id) for d in removed)
                return None, [Remark("form.data", "error", say("still_needed"), ways)]
            return None, [self._on_a_fault(each, file) for each in each_of(errors)]
        return model, [self._on_a_doubt(doubt, file) for doubt in model.doubts]

    def _on_a_fault(self, fault: InputError, file: Written) -> Remark:
        field = _field_of(fault.place, file)
        rows = (row for row in self.form.calculations() if field.startswith(f"{row.id}."))
        on_loop = next(filter(None, map(self._on_a_loop, rows)), None)
        return on_loop or Remark(field, "error", InputError(fault.cause, fault.mend).message)

    def _on_a_doubt(self, doubt: doubts.ExampleError, file: Written) -> Remark:
        meaning, whole = self.meaning, InputError(doubt.cause, doubt.mend).message
        rows = [row for row in self.form.calculations() if meaning.keys.get(row.id) == doubt.symbol]
        row = next((row for row in rows if row.result.strip()), next(iter(rows), None))
        if isinstance(doubt, doubts.GivenMissing) or not row:
            # Pignon's own value comes only after the teacher's.
            is_answered = isinstance(doubt, doubts.ResultDisagrees)
            return Remark(GENERAL, "error", whole if is_answered else doubt.cause)
        if isinstance(doubt, doubts.AnotherResultNeeded):
            data = {meaning.keys[datum.id]: datum.id for datum in kept(self.form.data)}
            self.wanted[row.id] = {
                data[key]: value_text(value, meaning.units.get(key, "1"), self.form.lang)
                for key, value in doubt.givens.items()
                if key in data
            }
            return Remark(f"{row.id}.other_result", "todo", say("another_result"))
        if isinstance(doubt, doubts.ResultMissing):
            symbol = meaning.spellings[doubt.symbol]
            return Remark(f"{row.id}.result", "todo", say("result_of", symbol=symbol))
        field = file.fields.get(f"example[{doubt.example}]", f"{row.id}.result")
        if doubt.example and not field.endswith("other_result"):
            return Remark(field, "error", whole)
        if not doubt.candidates and (on_loop := self._on_a_loop(row)):
            return on_loop
        imbalance = self._imbalance(row)
        why = [say("imbalance", cause=imbalance)] if imbalance else []
        return Remark(field, "error", joined([self._disagreement(doubt), *why]))

    def _on_a_loop(self, row: Question) -> Remark | None:
        """Explain why a row has no value, if it and another are each worked out from the other."""
        meaning, own = self.meaning, self.meaning.keys.get(row.id, "")
        for key in sorted(meaning.needs(row)):
            if isinstance(giver := meaning.giver_of(key), Question) and own in meaning.needs(giver):
                symbols = [meaning.spellings[own], meaning.spellings[key]]
                return Remark(f"{row.id}.formula", "error", say("loop", symbols=symbols))
        return None

    def _disagreement(self, doubt: doubts.ExampleError) -> str:
        if not doubt.candidates or doubt.value is None:
            return say("no_value_there")
        ours, theirs = (
            as_printed(value, doubt.unit) for value in (doubt.candidates[0].value, doubt.value)
        )
        return say("disagreement", ours=ours, theirs=theirs)

    def _on_the_form(self) -> Iterator[Remark]:
        form, meaning = self.form, self.meaning
        if form.unfinished:
            way = Way(say("it_is_finished"), "finished", form.id)
            yield Remark(GENERAL, "ask", say("was_unfinished", lines=form.unfinished), (way,))
        stated = layout_of(meaning.opened.text.typed, may_have_title=False).questions
        asked = layout_of(form.text.typed, may_have_title=False).questions
        if len(asked) > len(stated):
            way = Way(say("take_questions", count=len(asked)), "split", form.id)
            yield Remark("form.text", "info", say("has_questions", count=len(asked)), (way,))
        if not meaning.names and "[pool" not in self.base:
            yield Remark("form.questions", "todo", say("no_question"))
        places = {row.id: place for place, row in enumerate(kept(form.questions))}
        for row in kept(form.questions):
            for key in sorted(meaning.needs(row)):
                giver = meaning.giver_of(key)
                is_moved = meaning.has_changed(form, "questions") and row.kind != "expression"
                if giver and is_moved and places.get(giver.id, -1) > places[row.id] and row.formula:
                    text = say("asked_later", symbol=meaning.spellings[key])
                    yield Remark(f"{row.id}.formula", "warning", text)

    def _on_translations(self, file: Written) -> Iterator[Remark]:
        if file.stale and "translated" not in self.form.settled:
            ways = (
                Way(say("drop_translations"), "settle", self.form.id, "untranslated"),
                Way(say("keep_translations"), "settle", self.form.id, "translated"),
            )
            text = say(f"stale_in_{'en' if self.form.lang == 'fr' else 'fr'}")
            yield Remark(file.stale[-1], "warning", text, ways)

    def _on_waiting_rows(self) -> Iterator[Remark]:
        said = {remark.field.split(".")[0] for remark in self.remarks if remark.blocks}
        for row in self.rows:
            lacking = self.meaning.lacking(row, self.waiting) if row.id not in said else []
            if lacking and row.id in self.waiting:
                text = say("waits_for", symbols=[self.meaning.spellings[key] for key in lacking])
                yield Remark(
                    f"{row.id}.{'right' if row.kind == 'choice' else 'formula'}", "info", text
                )

    def _on_the_draws(self, model: Model, trial: Trial, file: Written) -> Iterator[Remark]:
        is_whole = bool(self.meaning.names) and not self.waiting and not model.doubts
        for finding in findings_of(model, trial, quick=True):
            if finding.place == "laws" and trial.impossible and trial.sound:
                yield Remark("form.data", "warning", say("impossible_draws"))
            elif finding.place == "constraints":
                level: Level = "warning" if trial.sound else "error"
                yield Remark("form.data", level, say("few_sound_draws"))
            elif finding.place == "givens" and finding.level == "warning" and is_whole:
                yield Remark("form.data", "warning", say("few_copies"))
            elif finding.level == "error" or (finding.level == "warning" and is_whole):
                field = _field_of(model.written_place(finding.place), file)
                yield Remark(
                    field, "error" if finding.level == "error" else "warning", finding.text
                )

    def _on_the_results(self, model: Model, trial: Trial, file: Written) -> Iterator[Remark]:
        meaning = self.meaning
        readings = {file.fields.get(place): it for place, it in model.readings.items()}
        for row in self.form.calculations():
            value = meaning.values.get(row.id)
            if row.id in self.waiting or not value or self.form.format < PROVEN_FORMAT:
                continue
            if not meaning.has_changed(row, "formula", "result"):
                continue
            reading = readings.get(f"{row.id}.formula")
            is_unconverted = reading and not reading.is_plain and self._lacks_a_factor(model, row)
            settled = f"unconverted {row.formula} {row.result}"
            if reading and is_unconverted and settled not in row.settled:
                text = say("unconverted", reading=reading.description)
                yield Remark(
                    f"{row.id}.result",
                    "ask",
                    text,
                    (Way(say("is_meant"), "settle", row.id, settled),),
                )
                continue
            key, rounded = meaning.keys.get(row.id), f"rounded {row.formula} {row.result}"
            if f"example.{key}" in model.remarks and rounded not in row.settled:
                ways = (*self._roundings(row), Way(say("is_rounded"), "settle", row.id, rounded))
                yield Remark(f"{row.id}.result", "ask", say("far_rounded"), ways)
                continue
            yield Remark(f"{row.id}.result", "ok", say("agreement"))
            if on_temperature := model.remarks.get(f"questions.{key}"):
                yield Remark(f"{row.id}.result", "info", on_temperature)
            if reading and not reading.is_plain:
                yield Remark(
                    f"{row.id}.result", "info", say("read_so", reading=reading.description)
                )
            drawn = trial.values.get(meaning.keys.get(row.id, ""), [])
            if not row.key and any(each * value.value < 0 for each in drawn):
                yield Remark(f"{row.id}.result", "warning", say("changes_sign"))
        for row in kept(self.form.questions):
            is_new = meaning.has_changed(row, "options", "right") and row.id not in self.waiting
            if row.kind == "choice" and row.depends and row.right and is_new:
                with suppress(InputError):
                    yield self._on_a_choice(model, row)

    def _roundings(self, row: Question) -> Iterator[Way]:
        """Yield the ways to make a count of a row's result."""
        meaning, law = self.meaning, self.meaning.laws.get(row.id)
        is_direct = isinstance(law, Call) and law.operands[0] == Name(meaning.keys[row.id])
        if isinstance(law, Call) and is_direct and meaning.values[row.id].unit == "1":
            for function in ("ceil", "floor"):
                rounded = call("=", law.operands[0], call(function, law.operands[1]))
                text = board_text(rounded, meaning.spellings, self.form.lang)
                yield Way(say(f"take_{function}"), "set", f"{row.id}.formula", text)

    def _lacks_a_factor(self, model: Model, row: Question) -> bool:
        """Tell a law of physics that is taken on bare numbers, as a slip of units would have it.

        A handbook's formula has a coefficient, or does not balance.
        """
        law, key = self.meaning.laws.get(row.id), self.meaning.keys[row.id]
        if not law or not any(step.printed for step in model.exercise.steps if step.symbol == key):
            return False
        numbers = {part.value for part in walk(law) if isinstance(part, Number)}
        return numbers <= _GEOMETRY and not self._imbalance(row)

    def _imbalance(self, row: Question) -> str:
        try:
            units = {key: unit_named(unit) for key, unit in self.meaning.units.items()}
            if law := self.meaning.laws.get(row.id):
                powers_of(law, dict.fromkeys(symbols_in(law), unit_named("1")) | units)
        except InputError as error:
            return error.cause
        return ""

    def _on_a_choice(self, model: Model, row: Question) -> Remark:
        """Hold the conditions of a choice to the teacher's own answer."""
        meaning = self.meaning
        data = [datum for datum in kept(self.form.data) if datum.id in meaning.values]
        pins = {meaning.keys[datum.id]: meaning.values[datum.id].value for datum in data}
        drawer = VariantDrawer(pinned(model, dict(pins))[0], lenient=True)
        choice = drawer.draw(Random("example")).choices[meaning.names[row.id]]
        options = [option for option in kept(row.options) if option.text.typed.strip()]
        ours = options[choice.order[choice.right]]
        if ours.id == row.right:
            return Remark(f"{row.id}.right", "ok", say("agreement"))
        return Remark(f"{row.id}.right", "error", say("other_option", option=ours.text.typed))


def _field_of(place: str, file: Written) -> str:
    entry = ".".join(place.split(".")[:2])
    return file.fields.get(entry) or file.fields.get(place.split(".")[0]) or GENERAL
