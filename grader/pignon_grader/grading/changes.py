"""What a teacher changes after the exam. The record stays as printed, and is marked with them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, assert_never, get_args

from msgspec import Meta, Struct, field
from msgspec.structs import asdict, replace

from pignon_grader.analysis.levels import check_thresholds, thresholds_text
from pignon_grader.grading.seating import checked_gifts
from pignon_grader.journal.entries import Journal, Write
from pignon_grader.journal.facts import Change, ChangeKind, Key
from pignon_grader.quantities.tolerance import parse_tolerance
from pignon_grader.record import Exercise, Question, Record, without_allowances
from pignon_grader.record.codes import is_well_formed, normalise_code
from pignon_grader.record.kinds import kind_of
from pignon_grader.storage.toml_files import convert
from pignon_grader.tables.headers import question_label
from pignon_grader.wording.messages import InputError, Message, Topic
from pignon_grader.wording.problems import Problems, quoted

MAX_POINTS = 1000

Share = Annotated[float, Meta(ge=0, le=1)]

say = Topic("errors/grading")


class RuleChanges(Struct, forbid_unknown_fields=True):
    total: Annotated[float, Meta(ge=0.001, le=10_000)] | None = None
    round_to: Annotated[float, Meta(ge=0.001, le=100)] | None = None
    rounding: Literal["nearest", "up", "down"] | None = None
    require_units: bool | None = None
    carried_share: Share | None = None
    unit_mistake_share: Share | None = None
    method_share: Share | None = None
    show_unworked: bool | None = None
    levels: tuple[float, float, float] | None = None


class Changes(Struct, forbid_unknown_fields=True):
    exam: str = ""  # Record.id
    void: list[str] = []
    points: dict[str, float] = {}
    tolerance: dict[str, str | float] = {}
    rules: RuleChanges = field(default_factory=RuleChanges)
    give: dict[str, str | list[str]] = {}  # who sat each copy: see `checked_gifts`

    @property
    def gifts(self) -> dict[str, list[str]]:
        return {code: [who] if isinstance(who, str) else who for code, who in self.give.items()}

    @property
    def new_rules(self) -> dict[str, Any]:
        return {rule: value for rule, value in asdict(self.rules).items() if value is not None}

    @property
    def worths(self) -> Iterator[tuple[str, float]]:
        yield from self.points.items()
        yield from ((label, 0.0) for label in self.void)

    def facts(self) -> dict[Key, Change]:
        """Return each change as the journal holds it."""
        tables: dict[ChangeKind, Mapping[str, Any]] = {
            "void": dict.fromkeys(self.void, True),
            "points": self.points,
            "tolerance": self.tolerance,
            "rules": self.new_rules,
            "give": self.gifts,
        }
        facts = (
            Change(kind=kind, name=name, value=list(value) if isinstance(value, tuple) else value)
            for kind, table in tables.items()
            for name, value in table.items()
        )
        return {fact.key: fact for fact in facts}

    def describe(self, record: Record) -> list[Message]:
        return [
            describe_change(fact, record)
            for fact in self.facts().values()
            if fact.kind != "points" or fact.name not in self.void
        ]


def describe_change(change: Change, record: Record) -> Message:
    name, value = change.name, change.value
    match change.kind:
        case "void":
            return say("is_void", label=name)
        case "points":
            return say("is_out_of", label=name, points=value)
        case "tolerance":
            return say("is_within", label=name, tolerance=value)
        case "rules" if isinstance(value, list):
            return say(f"rule_{name}", value=thresholds_text(list(map(float, value))))
        case "rules":
            word = f"rule_{value}".lower()
            return say(f"rule_{name}", value=say(word) if word in say else value)
        case "give":
            names = {copy.code: copy.student.name for copy in record.copies}
            takers = change.takers or [str(value)]
            return say("was_sat_by", code=name, student=[names.get(each, each) for each in takers])
        case _:
            assert_never(change.kind)


def _label_of(written: str, record: Record) -> str:
    labels = [question.label for exercise in record.exercises for question in exercise.questions]
    label = question_label(written) if re.fullmatch(r"\D*\d+\W*", written) else None
    if label is None or label not in labels:
        raise say.error("no_label", label=quoted(written), last=len(labels))
    return label


def checked(changes: Changes, record: Record, is_new: bool = True) -> Changes:
    """Return the changes under the record's own labels and codes, or refuse them."""
    kinds = {q.label: kind_of(q) for exercise in record.exercises for q in exercise.questions}
    for written, points in changes.points.items():
        if not 0 <= points <= MAX_POINTS:
            raise say.error(
                "bad_worth", place="points", label=written, worth=points, most=MAX_POINTS
            )
    for written, tolerance in changes.tolerance.items():
        with InputError.located(place=say("tolerance_of", label=written)):
            parse_tolerance(tolerance)
            if not kinds[_label_of(written, record)].takes_tolerance:
                raise say.error("no_tolerance")
    if changes.rules.levels:
        check_thresholds(changes.rules.levels)
    gifts = {code: takers for code, takers in changes.gifts.items() if takers}
    return replace(
        changes,
        void=list(dict.fromkeys(_label_of(written, record) for written in changes.void)),
        points={_label_of(written, record): n for written, n in changes.points.items()},
        tolerance={_label_of(written, record): t for written, t in changes.tolerance.items()},
        give=dict(checked_gifts(gifts, record, is_new)),
    )


def _combine(earlier: Changes, later: Changes) -> Changes:
    """Return both. Points bring a void question back, and a student sits the last copy given."""
    kept = [label for label in earlier.void if label not in later.points]
    moved = {taker for takers in later.gifts.values() for taker in takers}
    gifts = {code: [t for t in takers if t not in moved] for code, takers in earlier.gifts.items()}
    rules = earlier.new_rules | later.new_rules
    return replace(
        earlier,
        void=list(dict.fromkeys(kept + later.void)),
        points=earlier.points | later.points,
        tolerance=earlier.tolerance | later.tolerance,
        rules=RuleChanges(**rules),
        give={code: takers for code, takers in (gifts | later.gifts).items() if takers},
    )


def _without(changes: Changes, undone: Iterable[str], record: Record) -> Changes:
    """Take out the changes to each label, code or rule; `points:Q3` spares Q3's others."""
    for written in undone:
        only, _, name = (part.strip() for part in written.rpartition(":"))
        label = question_label(name) if re.fullmatch(r"\D*\d+\W*", name) else None
        names = {"void": label, "points": label, "tolerance": label, "rules": name}
        names["give"] = normalise_code(name)
        gone = {kind: each if only in ("", kind) else None for kind, each in names.items()}
        rules = {rule: value for rule, value in changes.new_rules.items() if rule != gone["rules"]}
        fewer = replace(
            changes,
            void=[each for each in changes.void if each != gone["void"]],
            points={k: v for k, v in changes.points.items() if k != gone["points"]},
            tolerance={k: v for k, v in changes.tolerance.items() if k != gone["tolerance"]},
            rules=RuleChanges(**rules),
            give={k: v for k, v in changes.give.items() if k != gone["give"]},
        )
        if fewer == changes:
            made = changes.describe(record) or [say("no_change")]
            raise say.error("nothing_to_undo", name=quoted(written), changes=made)
        changes = fewer
    return changes


def apply_changes(record: Record, changes: Changes) -> Record:
    """Return a copy of the record as the teacher now wants it marked."""
    exercises = [_changed_exercise(exercise, changes) for exercise in record.exercises]
    if not any(question.points for exercise in exercises for question in exercise.questions):
        raise say.error("all_void")
    return replace(record, exercises=exercises, rules=replace(record.rules, **changes.new_rules))


def _changed_exercise(exercise: Exercise, changes: Changes) -> Exercise:
    variants = exercise.variants
    # The teacher's tolerance is the last word: it also replaces those widened for rounding.
    if reset := {each.symbol for each in exercise.questions if each.label in changes.tolerance}:
        variants = [without_allowances(variant, reset) for variant in variants]
    questions = [_changed_question(question, changes) for question in exercise.questions]
    return replace(exercise, questions=questions, variants=variants)


def _changed_question(question: Question, changes: Changes) -> Question:
    label = question.label
    if label in changes.tolerance:
        question = replace(question, tolerance=parse_tolerance(changes.tolerance[label]))
    points = 0.0 if label in changes.void else changes.points.get(label, question.points)
    return replace(question, points=points)


def asked_changes(
    record: Record,
    void: Iterable[str] = (),
    points: Mapping[str, float] | None = None,
    tolerance: Mapping[str, str | float] | None = None,
    give: Mapping[str, str | Sequence[str]] | None = None,
    rules: Mapping[str, object] | None = None,
) -> Changes:
    """Return the changes that options ask for, checked."""
    asked = {
        "void": [label for text in void for label in text.split(",")],
        "points": dict(points or {}),
        "tolerance": dict(tolerance or {}),
        "give": {code: [w] if isinstance(w, str) else list(w) for code, w in (give or {}).items()},
        "rules": dict(rules or {}),
    }
    return checked(convert(asked, Changes), record)


def changing(journal: Journal, record: Record, asked: Changes, undo: Sequence[str]) -> list[Write]:
    """Return the writes that undo some changes, then make others."""
    if not (undo or asked.facts()):
        return []
    earlier = changes_in(journal, record, Problems())
    later = _combine(_without(earlier, undo, record), asked)
    apply_changes(record, later)  # refuses to leave no question
    old, new, restated = earlier.facts(), later.facts(), asked.facts()
    # A gift that does not apply may be of a copy that only the other machine's record has.
    stored = (fact for fact in journal.facts(Change) if fact.key in old or fact.kind != "give")
    writes = [journal.removing(fact) for fact in stored if fact.key not in new]
    for key, fact in new.items():
        if key in restated or fact != old.get(key):
            writes.append(journal.stating(fact))
    return list(filter(None, writes))


def changes_in(journal: Journal, record: Record, problems: Problems) -> Changes:
    """Return the changes that apply. Two machines may have made some that do not go together."""
    codes = {copy.code for copy in record.copies}
    table: dict[str, dict[str, object]] = {kind: {} for kind in get_args(ChangeKind)}
    for fact in journal.facts(Change):
        named = [fact.name, *fact.takers] if fact.takers else []
        if all(each in codes or not is_well_formed(each) for each in named):  # or the record is old
            table[fact.kind][fact.name] = fact.value
    stored = convert(table | {"void": list(table["void"])}, Changes)
    changes = replace(stored, give={})
    for code, takers in stored.gifts.items():
        changes = _combine(changes, Changes(give={code: takers}))
    if lost := [code for code, takers in stored.gifts.items() if changes.give.get(code) != takers]:
        problems.add("given_twice", codes=tuple(lost))
    worths = {q.label: q.points for each in record.exercises for q in each.questions}
    if changes.facts() and not any((worths | dict(changes.worths)).values()):
        problems.add("all_void")
        return replace(changes, void=[], points={})
    return changes
