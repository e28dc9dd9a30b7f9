"""Fits the key of a corrected exercise to an exercise that is printed, or says what differs.

All that students have read stays: values, wording, tables, points and the letters of the options.
The file gives the rest: laws, mistakes, right options, tolerances and explanations.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from pignon.draws.fairness import Screen
from pignon.draws.variants import Candidate, Draw, Impossible, ValueDrawer
from pignon.exams.exam_file import ExerciseEntry
from pignon.exams.plans import Recipe, set_by_entry
from pignon.model.loading import Model, file_warnings
from pignon.model.reading.laws import Law, parse_equation
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Name, Node, Number, to_text
from pignon_grader.grading.rekeyed import Correction
from pignon_grader.journal.entries import digest_of, encoded
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import (
    Choice,
    ChoiceItem,
    Exercise,
    Question,
    Record,
    Step,
    Variant,
    without_allowances,
)
from pignon_grader.record.calculation import Calculation, Calculator
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.sections import names_behind
from pignon_grader.storage.toml_files import convert
from pignon_grader.wording.messages import InputError, Message, Topic, joined
from pignon_grader.wording.problems import listing, quoted

say = Topic("rekeying")


class Corrected(NamedTuple):
    position: int  # of the exercise in the record
    correction: Correction
    warnings: list[str]


def correct_exam(record: Record, whole: Model) -> list[Corrected]:
    """Return the correction of the exercise that `whole` corrects, at each of its places."""
    fits = [Fit(record, position, whole) for position in range(len(record.exercises))]
    named = [fit for fit in fits if fit.printed.id == whole.exercise.id]
    alike = [fit for fit in fits if not fit.differences]
    chosen = named or [fit for fit in alike if fit.printed.title == whole.exercise.title] or alike
    chosen = chosen or [min(fits, key=lambda fit: len(fit.differences))]
    with InputError.located(file=whole.path):
        if len({fit.printed.id for fit in chosen}) > 1:
            raise say.error("fits_several", names=[f"{fit.printed.id}.toml" for fit in chosen])
        return [fit.corrected() for fit in fits if fit.printed.id == chosen[0].printed.id]


def key_checksums(exercise: Exercise) -> dict[str, str]:
    """Return, by label, a checksum of all that makes an answer right."""

    def key(question: Question, variant: Variant) -> object:
        kind = kind_of(question)
        if kind.is_in_symbols:
            return question.expression
        if kind.has_item or kind.answered_by == "word":
            return kind.keys(exercise, variant, "en")
        steps = filter(None, (kind.step or question.target, *question.working))
        return [f"{variant.values[step]:.9g}" for step in steps]

    def rule(question: Question) -> object:
        if kind_of(question).is_marked_by_hand:
            return question.explanation, question.criteria
        return question.tolerance, question.bound

    return {
        q.label: digest_of(encoded([rule(q), *(key(q, one) for one in exercise.variants)]))
        for q in exercise.questions
    }


def changed_keys(before: Exercise, after: Exercise) -> dict[str, str]:
    """Return the checksums of the keys that differ, by label."""
    old = key_checksums(before)
    return {label: new for label, new in key_checksums(after).items() if new != old[label]}


class Fit:
    """One printed exercise, beside the file that may correct it."""

    def __init__(self, record: Record, position: int, whole: Model) -> None:
        self._record, self._position, self._whole = record, position, whole
        self.printed = record.exercises[position]
        self._recipe = convert(record.recipes[position], Recipe) if record.recipes else None

    @cached_property
    def _model(self) -> Model:
        """The file's exercise, with the questions and the tolerances that the exam sets."""
        if not self._recipe:
            return self._whole
        entry = replace(self._recipe.entry, points=None, givens={})
        return set_by_entry(self._whole, entry, self._record.lang, "")[0]

    @cached_property
    def _asked(self) -> dict[str, Question]:
        return {question.symbol: question for question in self._model.exercise.questions}

    @cached_property
    def _names_shown(self) -> set[str]:
        """Every word of the statement, its tables and its figures: symbols and columns too."""
        printed = self.printed
        shown = [printed.text, printed.statement, printed.tables, printed.figure]
        shown += [(question.prompt, question.figure) for question in printed.questions]
        shown += [(item.prompt, item.figure) for item in printed.items]
        return _words_in(shown)

    # What differs

    @cached_property
    def differences(self) -> list[Message]:
        if found := [*self._of_givens(), *self._of_question_names()]:
            return found
        found = [text for question in self.printed.questions for text in self._of_one(question)]
        return list(dict.fromkeys([*found, *self._of_tables()]))

    def _unit(self, name: str) -> str:
        return unit_named(name).printed(self._record.lang) or "1"

    def _of_givens(self) -> Iterator[Message]:
        old, new = ({g.symbol: g for g in e.givens} for e in (self.printed, self._whole.exercise))
        pinned = (self._recipe.entry if self._recipe else ExerciseEntry(id="")).givens
        yield from (say("given_added", symbol=symbol) for symbol in new if symbol not in old)
        for symbol, given in old.items():
            if symbol not in new:
                yield say("given_gone", symbol=symbol)
            elif (was := self._unit(given.unit)) != (now := self._unit(new[symbol].unit)):
                yield say("other_unit", name=symbol, was=was, now=now)
            elif len((rule := self._whole.rules[symbol]).values) == 1 and symbol not in pinned:
                drawn = (variant.values[symbol] for variant in self.printed.variants)
                if others := [value for value in drawn if not rule.allows(value)]:
                    yield say("other_value", symbol=symbol, was=others[0], now=rule.values[0])

    def _of_question_names(self) -> Iterator[Message]:
        written = [question.symbol for question in self._whole.exercise.questions]
        had = self._recipe.questions if self._recipe else None
        for question in self.printed.questions:
            # The exam itself may have added a question, which asks for an expression.
            if question.symbol not in written and (had is None or question.symbol in had):
                yield say("question_gone", label=question.label, symbol=question.symbol)
        yield from (say("question_added", symbol=s) for s in written if had and s not in had)

    def _of_one(self, old: Question) -> Iterator[Message]:
        new, label = self._asked.get(old.symbol), old.label
        if new is None:
            yield say("question_gone", label=label, symbol=old.symbol)
        elif _outline(new) != _outline(old):
            yield say("other_question", label=label, symbol=old.symbol)
        elif self._unit(old.unit) != self._unit(new.unit):
            yield say("other_unit", name=label, was=self._unit(old.unit), now=self._unit(new.unit))
        elif kind_of(old).has_item:
            yield from self._of_items(old)

    def _item_pairs(self, question: Question) -> dict[int, ChoiceItem]:
        """Return the file's items for a question, by their place among the printed ones."""
        source, items = self._model.choices[question.symbol], self._model.exercise.items
        is_pool = source.item_count > 1  # whose items come last
        drawn = self.printed.variants[0].choices[question.symbol].item
        first = len(self.printed.items) - source.item_count if is_pool else drawn
        return {first + offset: items[at] for offset, at in enumerate(source.items)}

    def _of_items(self, question: Question) -> Iterator[Message]:
        pairs = self._item_pairs(question)
        drawn = {variant.choices[question.symbol].item for variant in self.printed.variants}
        if min(pairs) < 0 or not drawn <= pairs.keys():
            yield say("other_pool")
            return
        for at, new in pairs.items():
            old = self.printed.items[at]
            if len(pairs) > 1 and _subject(old) != _subject(new):
                yield say("other_pool")
            elif kind_of(question).has_options and {*old.options} != {*new.options}:
                odd = [quoted(text) for text in sorted({*old.options} ^ {*new.options})]
                yield say("other_options", label=question.label, options=listing(odd))

    def _of_tables(self) -> Iterator[Message]:
        new = {column.name: column for column in self._model.exercise.columns}
        chosen_from = {question.column for question in self.printed.questions}
        for old in self.printed.columns:
            is_printed = old.name in self._names_shown or old.name in chosen_from
            now = new.get(old.name, old)
            if is_printed and (now.cells, self._unit(now.unit)) != (
                old.cells,
                self._unit(old.unit),
            ):
                yield say("other_table", column=old.name)

    # The correction

    def corrected(self) -> Corrected:
        """Return the correction. Raises InputError if the file does not fit, or fails on a copy."""
        if self.differences:
            listed = listing(self.differences, say("between_differences"))
            raise say.error("differs", title=quoted(self.printed.title), differences=listed)
        exercise = self._exercise()
        laws = [" = ".join(map(to_text, law.equation.operands)) for law in self._model.laws]
        warnings = self._accept_stated_values(exercise)
        correction = Correction(exercise, laws)
        try:
            warnings += self._add_variants(correction)
        except InputError:  # what has no answer may be a question that the exam leaves out
            correction = _only_what_is_asked(correction, self.printed.variants)
            warnings += self._add_variants(correction)
        warnings += self._what_stays()
        with suppress(KeyError):  # a warning may quote such a question's value
            warnings += file_warnings(self._model, correction.exercise.variants[0])
        return Corrected(self._position, correction, warnings)

    def _add_variants(self, correction: Correction) -> list[str]:
        """Work out each copy's key, and return warnings."""
        exercise, reworker = correction.exercise, Reworker(correction)
        unfair: dict[str, list[str]] = {}
        for index, printed in enumerate(self.printed.variants):
            try:
                variant, flaws = reworker.rework(printed)
            except Impossible as reason:
                copies = listing(self._holders(index))
                raise say.error("fails", copies=copies, reason=reason.args[0]) from None
            exercise.variants.append(variant)
            for question in exercise.questions:
                if question.symbol in flaws.thresholds:
                    unfair.setdefault(question.label, []).extend(self._holders(index))
        return [say("threshold", label=at, copies=listing(of)) for at, of in unfair.items()]

    def _holders(self, variant: int) -> list[str]:
        copies = (c for c in self._record.copies if c.variants[self._position] == variant)
        return [copy.student.name or copy.code for copy in copies]

    def _exercise(self) -> Exercise:
        old, new = self.printed, self._model.exercise
        units, items = {given.symbol: given.unit for given in new.givens}, list(old.items)
        for question in (each for each in old.questions if kind_of(each).has_item):
            for at, item in self._item_pairs(question).items():
                items[at] = _corrected_item(old.items[at], item, kind_of(question).has_options)
        shown = self._steps_still_shown()
        quiet = [symbol for symbol in old.quiet if symbol in units]
        quiet += (symbol for symbol in new.quiet if symbol not in units)
        return replace(
            old,
            givens=[replace(given, unit=units[given.symbol]) for given in old.givens],
            steps=[*new.steps, *shown],
            questions=list(map(self._question, old.questions)),
            items=items,
            columns=list({each.name: each for each in (*old.columns, *new.columns)}.values()),
            shown=new.shown | old.shown,
            quiet=[*quiet, *(step.symbol for step in shown)],
            variants=[],
        )

    def _steps_still_shown(self) -> list[Step]:
        """Return the steps that the file no longer has, and that a figure or a table needs."""
        kept = {step.symbol for step in self._model.exercise.steps}
        needed = Calculator(self.printed).graph.steps_behind(self._names_shown, known=kept)
        return [
            replace(s, mistakes=[], routes=[]) for s in self.printed.steps if s.symbol in needed
        ]

    def _question(self, old: Question) -> Question:
        kept = ["label", "points", "prompt", "heading", "marking", "rests_on", "space", "figure"]
        if not self._recipe:  # nothing tells which tolerances were the exam file's
            kept += ["tolerance", "bound", "is_share"]
        return replace(self._asked[old.symbol], **{name: getattr(old, name) for name in kept})

    def _accept_stated_values(self, exercise: Exercise) -> list[str]:
        """Let later answers go on from a wrong value that was printed, as well as from its key."""
        old, new, warnings = Calculator(self.printed), Calculator(exercise), list[str]()
        for question in exercise.questions:
            if not (kind_of(question).is_marked_by_hand and (symbol := question.target)):
                continue
            drawn = (variant.values for variant in self.printed.variants)
            pairs = ((_value(old, values, symbol), _value(new, values, symbol)) for values in drawn)
            if all(math.isclose(*pair) for pair in pairs):
                continue
            route = to_text(old.graph.inlined(Name(symbol)))
            exercise.steps = [
                replace(step, routes=[*step.routes, route]) if step.symbol == symbol else step
                for step in exercise.steps
            ]
            note = say.text("misprinted", self._record.lang)
            question.explanation = f"{question.explanation} {note}".strip()
            warnings.append(say("stated", label=question.label, symbol=symbol))
            others = (q for q in self.printed.questions if kind_of(q).answered_by != "number")
            after = [q for q in others if not kind_of(q).is_marked_by_hand]
            if labels := [q.label for q in after if symbol in names_behind(self.printed, q)]:
                warnings.append(say("stated_by_eye", labels=labels, symbol=symbol))
        return warnings

    def _what_stays(self) -> list[str]:
        """Return what the file has also changed, and that the printed sheets overrule."""
        old, new, warnings = self.printed, self._model.exercise, list[str]()
        reworded = [say("statement")] if old.text != new.text else []
        for question in old.questions:
            prompts = [(question.prompt, self._asked[question.symbol].prompt)]
            if kind_of(question).has_item:
                items = self._item_pairs(question).items()
                prompts += [(old.items[at].prompt, item.prompt) for at, item in items]
            if any(was != now for was, now in prompts):
                reworded.append(joined([question.label]))
        if reworded:
            warnings.append(say("reworded", places=listing(reworded)))
        pinned = self._recipe.entry.givens if self._recipe else {}
        rules = (self._whole.rules[g.symbol] for g in old.givens if g.symbol not in pinned)
        if outside := [
            rule.symbol
            for rule in rules
            if not all(rule.allows(variant.values[rule.symbol]) for variant in old.variants)
        ]:
            warnings.append(say("out_of_range", symbols=outside))
        return warnings


def _words_in(content: object) -> set[str]:
    """Return all that may be a symbol or a column, in texts and in formulas."""
    return set(re.findall(r"\w+(?:\.\w+)?", encoded(content).decode()))


def _only_what_is_asked(correction: Correction, printed: list[Variant]) -> Correction:
    """Return it without the steps that nothing needs, and their laws."""
    exercise = replace(correction.exercise, variants=[])
    drawn = {it.item for variant in printed for it in variant.choices.values()}
    asked = [exercise.questions, [exercise.items[at] for at in drawn]]
    needed = _words_in([exercise.text, exercise.statement, exercise.tables, exercise.figure, asked])
    for step in reversed(exercise.steps):
        if step.symbol in needed:
            needed |= _words_in([step.formula, step.routes, [it.formula for it in step.mistakes]])
    gone = {step.symbol for step in exercise.steps} - needed
    steps = [step for step in exercise.steps if step.symbol not in gone]
    laws = [law for law in correction.laws if gone.isdisjoint(_words_in(law))]
    return Correction(replace(exercise, steps=steps), laws)


def _outline(question: Question) -> object:
    return kind_of(question).name, question.target, question.variable, question.column


def _subject(item: ChoiceItem) -> object:
    """Return what tells one item of a pool from the others."""
    return item.prompt, item.figure and (item.figure.name, item.figure.image)


def _value(calculator: Calculator, values: dict[str, float], symbol: str) -> float:
    return calculator.graph.worked_out(calculator.start(values))[symbol]


def _corrected_item(old: ChoiceItem, new: ChoiceItem, is_printed: bool) -> ChoiceItem:
    """Return the item with its new key. Printed options keep their places, and so their letters."""
    item = replace(new, prompt=old.prompt, figure=old.figure)
    if not is_printed:
        return item

    def renumbered(right: Node) -> Node:
        if isinstance(right, Call):  # if(condition, option, otherwise)
            return Call(right.operator, (right.operands[0], *map(renumbered, right.operands[1:])))
        assert isinstance(right, Number)
        return Number(float(old.options.index(new.options[round(right.value)])))

    if new.conditions:
        item.conditions = [new.conditions[new.options.index(text)] for text in old.options]
    else:
        item.right = to_text(renumbered(parse(new.right)))
    item.options = old.options
    return item


class Reworker:
    """Works out a corrected key on values that are already drawn."""

    def __init__(self, correction: Correction) -> None:
        exercise, laws = correction.exercise, correction.laws
        self._exercise, self._screen = exercise, Screen(exercise)
        self._labels = {question.symbol: question.label for question in exercise.questions}
        model = Model(
            path=Path(exercise.id),
            exercise=exercise,
            rules={},
            factors=Calculator(exercise).factors,
            constraints=[],
            laws=[Law(parse_equation(text)) for text in laws],
            choices={},
        )
        self._values = ValueDrawer(model)

    def rework(self, printed: Variant) -> Candidate:
        """Return the same givens and letters, with their new keys. Raises Impossible."""
        givens = {given.symbol: printed.values[given.symbol] for given in self._exercise.givens}
        work = self._values.calculator.start(givens)
        values = givens | self._values.keys(Draw(givens, printed.texts, work, []))
        choices = {s: self._choice(s, choice, work) for s, choice in printed.choices.items()}
        variant = Variant(values=values, texts=printed.texts, choices=choices)
        flaws = self._screen.judge(variant)
        return Candidate(self._with_old_allowances(variant, printed), flaws)

    def _choice(self, symbol: str, printed: Choice, work: Calculation) -> Choice:
        item = self._exercise.items[printed.item]
        try:
            rights = [n for n, holds in enumerate(item.conditions) if evaluate(holds, work)]
            rights = rights if item.conditions else [round(evaluate(item.right, work))]
        except Undefined:
            rights = []
        places = [place for place, option in enumerate(printed.order) if option in rights]
        if not places:
            raise Impossible(say("no_printed_option", label=self._labels[symbol]))
        return replace(printed, right=places[0], rights=places if item.conditions else [])

    def _with_old_allowances(self, variant: Variant, printed: Variant) -> Variant:
        """Leave a key that has not moved to the earlier rules under which it was printed."""
        older = (q.symbol for q in self._exercise.questions if q.marking == 1)
        same = {
            symbol
            for symbol in older
            if math.isclose(variant.values.get(symbol, 0), printed.values.get(symbol, 0))
        }
        variant = without_allowances(variant, same)
        variant.margins |= {s: margin for s, margin in printed.margins.items() if s in same}
        variant.ranges |= {s: ranges for s, ranges in printed.ranges.items() if s in same}
        return variant
