"""What a teacher changes after the exam, kept in `changes.toml`: the record stays as printed."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import asdict, replace

from pignon_grader.grading.giving import checked_gifts
from pignon_grader.quantities.tolerance import parse_tolerance
from pignon_grader.record import Exercise, Question, Record
from pignon_grader.record.codes import normalise_code
from pignon_grader.record.keys import without_allowances
from pignon_grader.storage.toml_files import convert, read_toml
from pignon_grader.tables.headers import question_label
from pignon_grader.wording.messages import InputError, Topic, decimal
from pignon_grader.wording.problems import quoted

CHANGES_NAME = "changes.toml"
CHANGES_FORMAT = 2  # 1 has no `give`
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


class Changes(Struct, forbid_unknown_fields=True):
    exam: str = ""  # Record.id
    void: list[str] = []
    points: dict[str, float] = {}
    tolerance: dict[str, str | float] = {}
    rules: RuleChanges | None = None
    give: dict[str, str | list[str]] = {}  # who sat each copy: see `checked_gifts`

    @property
    def gifts(self) -> dict[str, list[str]]:
        return {code: [who] if isinstance(who, str) else who for code, who in self.give.items()}

    @property
    def new_rules(self) -> dict[str, object]:
        rules = asdict(self.rules) if self.rules else {}
        return {rule: value for rule, value in rules.items() if value is not None}

    @property
    def worths(self) -> Iterator[tuple[str, float]]:
        yield from self.points.items()
        yield from ((label, 0.0) for label in self.void)

    def describe(self, record: Record) -> list[str]:
        names = {copy.code: copy.student.name for copy in record.copies}
        points = {label: n for label, n in self.points.items() if label not in self.void}
        return [
            *(say("is_void", label=label) for label in self.void),
            *(say("is_out_of", label=label, points=decimal(n)) for label, n in points.items()),
            *(say("is_within", label=k, tolerance=v) for k, v in self.tolerance.items()),
            *(f"{rule} = {value}" for rule, value in self.new_rules.items()),
            *(
                say("was_sat_by", code=code, student=names.get(taker, taker))
                for code, takers in self.gifts.items()
                for taker in takers
            ),
        ]


def _label_of(written: str, record: Record) -> str:
    labels = [question.label for exercise in record.exercises for question in exercise.questions]
    label = question_label(written) if re.fullmatch(r"\D*\d+\W*", written) else None
    if label is None or label not in labels:
        raise say.error("no_label", label=quoted(written), last=len(labels))
    return label


def checked(changes: Changes, record: Record, is_new: bool = True) -> Changes:
    """The same changes under the record's own labels and codes; refuses what cannot apply to it."""
    kinds = {each.label: each.kind for exercise in record.exercises for each in exercise.questions}
    for written, points in changes.points.items():
        if not 0 <= points <= MAX_POINTS:
            raise say.error(
                "bad_worth", place="points", label=written, worth=decimal(points), most=MAX_POINTS
            )
    for written, tolerance in changes.tolerance.items():
        with InputError.located(place=say("tolerance_of", label=written)):
            parse_tolerance(tolerance)
            if kinds[_label_of(written, record)] not in ("number", "formula"):
                raise say.error("no_tolerance")
    gifts = {code: takers for code, takers in changes.gifts.items() if takers}
    return replace(
        changes,
        void=list(dict.fromkeys(_label_of(written, record) for written in changes.void)),
        points={_label_of(written, record): n for written, n in changes.points.items()},
        tolerance={_label_of(written, record): t for written, t in changes.tolerance.items()},
        give=dict(checked_gifts(gifts, record, is_new)),
    )


def combine(earlier: Changes, later: Changes) -> Changes:
    """Giving points to a voided question brings it back. A student sits the last copy given."""
    kept = [label for label in earlier.void if label not in later.points]
    moved = {taker for takers in later.gifts.values() for taker in takers}
    gifts = {code: [t for t in takers if t not in moved] for code, takers in earlier.gifts.items()}
    rules = earlier.new_rules | later.new_rules
    return replace(
        earlier,
        void=list(dict.fromkeys(kept + later.void)),
        points=earlier.points | later.points,
        tolerance=earlier.tolerance | later.tolerance,
        rules=replace(RuleChanges(), **rules) if rules else earlier.rules,
        give={code: takers for code, takers in (gifts | later.gifts).items() if takers},
    )


def without(changes: Changes, undone: Iterable[str], record: Record) -> Changes:
    """Each of `undone` is a label, a code or a rule; `points:Q3` spares its other changes."""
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
            rules=changes.rules and replace(RuleChanges(), **rules),
            give={k: v for k, v in changes.give.items() if k != gone["give"]},
        )
        if fewer == changes:
            made = changes.describe(record) or [say("no_change")]
            raise say.error("nothing_to_undo", name=quoted(written), changes=made)
        changes = fewer
    return changes


def apply_changes(record: Record, changes: Changes) -> Record:
    """A copy of the record as the teacher now wants it marked."""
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


def load_changes(folder: Path, record: Record) -> Changes:
    path = folder / CHANGES_NAME
    if not path.exists():
        return Changes()
    with InputError.located(file=path):
        changes = convert(read_toml(path, CHANGES_FORMAT), Changes)
        if changes.exam not in ("", record.id):
            raise say.error("foreign_changes", place="exam", found=changes.exam, exam=record.id)
        return checked(changes, record, is_new=False)
