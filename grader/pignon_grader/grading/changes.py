"""What a teacher changes after the exam, kept in `changes.toml`: the record stays as printed."""

import re
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import asdict, replace

from pignon_grader.quantities.tolerance import parse_tolerance
from pignon_grader.record import Exercise, Question, Record
from pignon_grader.storage.decoding import decode_text
from pignon_grader.storage.files import read_bytes, write_atomically
from pignon_grader.storage.toml_files import MAX_TOML_BYTES, convert, read_toml
from pignon_grader.tables.headers import question_label
from pignon_grader.wording.errors import InputError

CHANGES_NAME = "changes.toml"
CHANGES_FORMAT = 1
MAX_POINTS = 1000

Share = Annotated[float, Meta(ge=0, le=1)]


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

    def describe(self) -> list[str]:
        rules = asdict(self.rules) if self.rules else {}
        return [
            *(f"{label} void" for label in self.void),
            *(
                f"{label} out of {n:g}"
                for label, n in self.points.items()
                if label not in self.void
            ),
            *(f"{label} within {tolerance}" for label, tolerance in self.tolerance.items()),
            *(f"{rule} = {value}" for rule, value in rules.items() if value is not None),
        ]


def load_changes(folder: Path, record: Record) -> Changes:
    path = folder / CHANGES_NAME
    if not path.exists():
        return Changes()
    with InputError.located(file=path):
        changes = convert(read_toml(path, CHANGES_FORMAT), Changes)
        if changes.exam not in ("", record.id):
            cause = f"these changes are for another exam ({changes.exam}, not {record.id})"
            raise InputError(cause, "Delete the file, or its 'exam' line.", place="exam")
        return checked(changes, record)


def checked(changes: Changes, record: Record) -> Changes:
    """The same changes under the record's own labels; refuses what cannot apply to it."""
    questions = {each.label: each for exercise in record.exercises for each in exercise.questions}

    def label_of(written: str) -> str:
        label = question_label(written) if re.fullmatch(r"\D*\d+\W*", written) else None
        if label is None or label not in questions:
            mend = f"Its questions are Q1 to Q{len(questions)}."
            raise InputError(f"this exam has no question '{written}'", mend)
        return label

    for written, points in changes.points.items():
        if not 0 <= points <= MAX_POINTS:
            cause = f"{written} cannot be worth {points:g} points"
            raise InputError(cause, f"Give a number from 0 to {MAX_POINTS}.", place="points")
    for written, tolerance in changes.tolerance.items():
        with InputError.located(place=f"tolerance of {written}"):
            parse_tolerance(tolerance)
            if questions[label_of(written)].kind not in ("number", "formula"):
                raise InputError("only a number or a formula has a tolerance", "Check the label.")
    return replace(
        changes,
        void=list(dict.fromkeys(map(label_of, changes.void))),
        points={label_of(written): value for written, value in changes.points.items()},
        tolerance={label_of(written): value for written, value in changes.tolerance.items()},
    )


def combine(earlier: Changes, later: Changes) -> Changes:
    """Giving points to a voided question brings it back."""
    kept = [label for label in earlier.void if label not in later.points]
    return replace(
        earlier,
        void=list(dict.fromkeys(kept + later.void)),
        points=earlier.points | later.points,
        tolerance=earlier.tolerance | later.tolerance,
    )


def save_changes(changes: Changes, folder: Path, record: Record) -> None:
    """Update the file, keeping the teacher's comments and rules."""
    import tomlkit

    path = folder / CHANGES_NAME
    text = f"# Changes made after the exam. Delete a line to undo it.\nformat = {CHANGES_FORMAT}\n"
    if path.exists():
        text = re.sub(r"\r\n?", "\n", decode_text(read_bytes(path, MAX_TOML_BYTES))).rstrip("\x1a")
    document = tomlkit.parse(text)
    document.setdefault("format", CHANGES_FORMAT)
    document["exam"] = record.id
    if changes.void or "void" in document:
        document["void"] = changes.void
    for key, values in (("points", changes.points), ("tolerance", changes.tolerance)):
        if values:
            table = document.setdefault(key, tomlkit.table())
            for written in set(table) - set(values):  # spelt another way, such as q4
                del table[written]
            table.update({label: new for label, new in values.items() if table.get(label) != new})
    write_atomically(path, tomlkit.dumps(document))


def apply_changes(record: Record, changes: Changes) -> Record:
    """A copy of the record as the teacher now wants it marked."""
    exercises = [_changed_exercise(exercise, changes) for exercise in record.exercises]
    if not any(question.points for exercise in exercises for question in exercise.questions):
        raise InputError("no question would be worth any points", "Leave at least one that is.")
    rules = asdict(changes.rules) if changes.rules else {}
    new_rules = {rule: value for rule, value in rules.items() if value is not None}
    return replace(record, exercises=exercises, rules=replace(record.rules, **new_rules))


def _changed_exercise(exercise: Exercise, changes: Changes) -> Exercise:
    variants = exercise.variants
    # The teacher's tolerance is the last word: it also replaces those widened for rounding.
    if reset := {each.symbol for each in exercise.questions if each.label in changes.tolerance}:
        variants = [
            replace(variant, margins={s: m for s, m in variant.margins.items() if s not in reset})
            for variant in variants
        ]
    questions = [_changed_question(question, changes) for question in exercise.questions]
    return replace(exercise, questions=questions, variants=variants)


def _changed_question(question: Question, changes: Changes) -> Question:
    label = question.label
    if label in changes.tolerance:
        question = replace(question, tolerance=parse_tolerance(changes.tolerance[label]))
    points = 0.0 if label in changes.void else changes.points.get(label, question.points)
    return replace(question, points=points)
