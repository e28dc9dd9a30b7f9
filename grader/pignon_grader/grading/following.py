"""What follows from a student's own earlier answers, for a teacher who marks the next by eye."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.formulas.tree import names_in
from pignon_grader.marking import Marker
from pignon_grader.marking.results import StudentResult
from pignon_grader.marking.work import Candidate, Work
from pignon_grader.quantities.numbers import format_number
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Record, Variant, option_letter
from pignon_grader.record.exemptions import stated_symbols
from pignon_grader.record.kinds import Kind, PartKind, kind_of
from pignon_grader.wording.messages import Topic

_QUOTED_SYMBOL = re.compile(r"\{(\w+)\}")
_LONGEST_QUOTED = 40  # characters of an earlier answer

words = Topic("tables")


class Links:
    """Which answers of an exercise may carry into which."""

    def __init__(self, marker: Marker) -> None:
        self._marker, steps = marker, marker.exercise.steps
        formulas, routes = {s.symbol: s.formula for s in steps}, {s.symbol: s.routes for s in steps}
        self._graph = StepGraph.parsed(formulas, routes)
        self._named: dict[tuple[str, int | None], list[str]] = {}

    def named(self, label: str, variant: Variant) -> list[str]:
        """Return the names from which an answer is worked out; for an open one, its key's."""
        kind, exercise = self._marker.judges[label].kind, self._marker.exercise
        choice = variant.choices.get(kind.question.symbol)
        if (key := (label, choice.item if choice else None)) not in self._named:
            own = replace(exercise, items=[exercise.items[choice.item]]) if choice else exercise
            formulas = _in_key(kind) if kind.is_marked_by_hand else kind.carried_from(own)
            names = (name for formula in formulas for name in names_in(parse(formula)))
            self._named[key] = list(dict.fromkeys(names))
        return self._named[key]

    def sources(self, label: str, variant: Variant, stops: Collection[str] = ()) -> list[str]:
        """Return the labels that may carry into this one, without looking behind `stops`."""
        judges = self._marker.judges
        known = {judges[each].leads_to for each in stops if judges[each].kind.is_step}
        behind = self._graph.names_behind(
            self.named(label, variant), known - {judges[label].leads_to}
        )
        return [each for each in judges if judges[each].leads_to in behind and each != label]


def _in_key(kind: Kind) -> Iterator[str]:
    """Yield the formulas on which the key of an open question rests."""
    question = kind.question
    yield from filter(None, (question.target, *question.working))
    for text in (question.explanation, *(criterion.text for criterion in question.criteria)):
        yield from _QUOTED_SYMBOL.findall(text)
    for figure in question.answer_figure.each() if question.answer_figure else ():
        yield from figure.values.values()


class Followed(NamedTuple):
    """One answer, seen from the student's earlier ones."""

    earlier: list[str]  # the labels that it rests on, unless they are all right
    result: str = ""  # that a right method gives from them; empty if they change nothing
    parts: dict[str, list[str]] = {}  # by the label of an unread part: those that make it right


class Follower:
    """`markers` are those of the record's exercises."""

    def __init__(self, record: Record, markers: Sequence[Marker]) -> None:
        self._record, self._markers = record, markers
        self._positions = {
            question.label: position
            for position, exercise in enumerate(record.exercises)
            for question in exercise.questions
        }
        self._stated: dict[tuple[int, frozenset[str]], list[Kind]] = {}
        self._told: dict[object, str] = {}  # the app asks for a whole class at each keystroke

    @cached_property
    def links(self) -> list[Links]:
        return list(map(Links, self._markers))

    def stated(self, position: int, variant: Variant, unprinted: frozenset[str]) -> dict[str, str]:
        """Return, as if they were answers, the results that a sheet gives in place of questions."""
        exercise, lang = self._record.exercises[position], self._record.lang
        if (position, unprinted) not in self._stated:
            symbols = stated_symbols(exercise, unprinted)
            kinds = (kind_of(each) for each in exercise.questions if each.label in unprinted)
            self._stated[position, unprinted] = [kind for kind in kinds if kind.step in symbols]
        given = self._stated[position, unprinted]
        return {kind.question.label: kind.keys(exercise, variant, lang)[0] for kind in given}

    def follow(self, student: StudentResult, label: str) -> Followed:
        position, answers = self._positions[label], student.answers
        if (drawn := student.variants[position]) is None:
            return Followed([])
        marker, links = self._markers[position], self.links[position]
        variant = marker.exercise.variants[drawn]
        if not links.named(label, variant):
            return Followed([])
        answered = [each for each in marker.judges if answers[each].typed]
        stated = self.stated(position, variant, frozenset(student.unprinted))
        earlier = links.sources(label, variant, [*answered, *stated])
        earlier = [each for each in earlier if answers[each].verdict != "blank"]
        # Points given by hand do not make a wrong number another.
        typed = stated | {each: answers[each].typed for each in answered if each != label}
        marked, work = marker.marked_work(variant, typed) if earlier else ({}, None)
        if not work or all(marked[each].verdict == "correct" for each in earlier):
            return Followed([])
        result = "; ".join(self._results(marker, links, label, variant, work))
        typed[label] = answers[label].typed
        unread = [each for each in earlier if each not in typed and typed[label]]
        if unread and marker.mark(variant, typed, excused=marker.judges)[label].verdict != "wrong":
            unread = []
        parts = {each: _fitting_parts(marker, variant, typed, each, label) for each in unread}
        return Followed(earlier, result, {each: names for each, names in parts.items() if names})

    def _results(
        self, marker: Marker, links: Links, label: str, variant: Variant, work: Work
    ) -> Iterator[str]:
        kind, exercise, scheme = marker.judges[label].kind, marker.exercise, marker.scheme
        if kind.has_item:
            yield from _options(marker, kind, variant, work)
            return
        if kind.answered_by == "expression":  # the same, whatever the numbers
            return
        parts = {
            j.kind.step: j.kind for j in marker.judges.values() if isinstance(j.kind, PartKind)
        }
        for symbol in (name for name in links.named(label, variant) if name in scheme.methods):
            if not (
                own := work.results(symbol)[0] if kind.is_step else work.values(symbol)[0]
            ).sources:
                continue
            if symbol in parts:
                yield parts[symbol].references(exercise)[round(own.value) - 1]
            else:
                number = format_number(own.value / scheme.factors[symbol], marker.lang)
                unit = unit_named(scheme.calculator.units[symbol]).printed(marker.lang)
                yield f"{symbol} = {number} {unit}".strip()

    def told(self, student: StudentResult, label: str) -> str:
        """Return it in one line, for a table's cell; empty if the earlier answers are right."""
        position = self._positions[label]
        answers = (student.answers[each] for each in self._markers[position].judges)
        written = ((each.typed, each.verdict) for each in answers)
        key = label, student.variants[position], *written, *student.unprinted
        if key not in self._told:
            self._told[key] = self._in_one_line(student, label)
        return self._told[key]

    def _in_one_line(self, student: StudentResult, label: str) -> str:
        followed, lang = self.follow(student, label), self._record.lang
        if not followed.earlier:
            return ""
        unread = words.text("unread", lang)
        earlier = [
            f"{each} = {student.answers[each].typed[:_LONGEST_QUOTED] or unread}"
            for each in followed.earlier
        ]
        key = "follows" if followed.result else "rests_on"
        told = [words.text(key, lang, earlier=" ; ".join(earlier), result=followed.result)]
        for source, names in followed.parts.items():
            told.append(words.text("right_with", lang, label=source, parts=names))
        position = self._positions[label]
        marker, drawn = self._markers[position], student.variants[position]
        if isinstance(kind := marker.judges[label].kind, PartKind) and drawn is not None:
            rows = _rows_around(marker, kind, marker.exercise.variants[drawn], followed.result)
            told.append(words.text("table_rows", lang, rows=" | ".join(rows)))
        return " — ".join(told)


def _options(marker: Marker, kind: Kind, variant: Variant, work: Work) -> Iterator[str]:
    """Yield the letters, or the word, that the student's own values make right."""
    choice = variant.choices[kind.question.symbol]
    item = marker.exercise.items[choice.item]
    formulas = map(marker.scheme.formula, item.conditions or [item.right])
    own = [work.first_outcome(formula) or Candidate(-1) for formula in formulas]
    if not any(each.sources for each in own):
        return
    holding = [option for option, each in enumerate(own) if each.value > 0]
    rights = holding if item.conditions else [round(own[0].value)]
    if not kind.has_options:
        yield from (item.options[option] for option in rights if option >= 0)
    elif places := [place for place, option in enumerate(choice.order) if option in rights]:
        yield "".join(map(option_letter, places))


def _fitting_parts(
    marker: Marker, variant: Variant, typed: Mapping[str, str], source: str, label: str
) -> list[str]:
    """Return the parts that make an answer right, if some do not."""
    if not isinstance(kind := marker.judges[source].kind, PartKind):
        return []
    names = kind.references(marker.exercise)
    marked = (
        (name, marker.mark(variant, {**typed, source: name}, excused=marker.judges)[label])
        for name in names
    )
    fitting = [name for name, answer in marked if answer.verdict in ("correct", "carried")]
    return fitting if len(fitting) < len(names) else []


def _rows_around(marker: Marker, kind: PartKind, variant: Variant, own: str) -> Iterator[str]:
    """Yield the key's row, the student's and the one before each, in the columns that decide."""
    exercise, names = marker.exercise, kind.references(marker.exercise)
    deciding = names_in(parse(marker.scheme.calculator.formulas[kind.step]))
    columns = [column for column in exercise.columns if column.name in deciding]
    chosen = {round(variant.values[kind.step]) - 1, *([names.index(own)] if own in names else [])}
    for row in sorted({each for at in chosen for each in (max(at - 1, 0), at)}):
        cells = (
            f"{format_number(cell, marker.lang)} {unit_named(column.unit).printed(marker.lang)}"
            for column in columns
            if not isinstance(cell := column.cells[row], str)
        )
        yield f"{names[row]} ({' ; '.join(map(str.strip, cells))})"
