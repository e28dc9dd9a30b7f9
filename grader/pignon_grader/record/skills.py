"""The usual skill of a question, which `exercises/skills.toml` gives from its laws."""

import tomllib
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from msgspec.structs import replace

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Exercise, Question, Record, Step
from pignon_grader.record.kinds import PartKind, kind_of
from pignon_grader.resources import LANGUAGES, Lang, data_folder

SharedLaws = Callable[[Step], Iterable[str]]  # gives the ids of those that a step uses


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads((data_folder("exercises") / "skills.toml").read_text(encoding="utf-8"))


def usual_names(lang: Lang) -> dict[str, str]:
    """Return the name of each usual skill, by its id."""
    return {skill: entry[lang] for skill, entry in _table()["skills"].items()}


def skill_names(written: Iterable[str], lang: Lang) -> list[str]:
    """Return each skill once, as students read it: a usual one may be given by its id.

    >>> skill_names(["ratio", " CO3.2  Analyser", "", "Transmission ratio"], "en")
    ['Transmission ratio', 'CO3.2 Analyser']
    """
    usual, texts = usual_names(lang), (" ".join(text.split()) for text in written)
    return list(dict.fromkeys(usual.get(text, text) for text in texts if text))


@cache
def skill_of_law() -> dict[str, str]:
    skills = _table()["skills"].items()
    return {law: skill for skill, entry in skills for law in entry.get("laws", ())}


def usual_skill(
    exercise: Exercise, question: Question, laws: SharedLaws, generator: str = ""
) -> str:
    """Return its id. `generator` is the key of the one that wrote the exercise, if one did."""
    listed, usual = _table()["questions"], _by_case(_table()["kinds"])
    own = _by_case(listed.get(generator, {}))
    if exercise.topic != "own":
        own |= _by_case(listed.get(exercise.id, {}))
    symbol = question.target or question.symbol
    step = next((each for each in exercise.steps if each.symbol == symbol), None)
    kind = _kind(exercise, question, step)
    of_laws = (skill_of_law().get(law) for law in (laws(step) if step else ()))
    found = own.get(symbol), *of_laws, own.get(f"<{kind}>"), own.get("*"), usual.get(kind)
    return next(filter(None, found), usual["*"])


def _by_case(table: dict[str, list[str]]) -> dict[str, str]:
    return {case: skill for skill, cases in table.items() for case in cases}


def _kind(exercise: Exercise, question: Question, step: Step | None) -> str:
    kind = kind_of(question)
    if isinstance(kind, PartKind):
        return "part"
    if step:
        return unit_named(step.unit).kind
    if not kind.has_item:
        return "open"
    # An item is its question's by the order of writing; those of a pool come last.
    before = exercise.questions[: exercise.questions.index(question)]
    drawn = next((each.choices[question.symbol].item for each in exercise.variants), None)
    item = exercise.items[sum(kind_of(q).has_item for q in before) if drawn is None else drawn]
    rests_on_values = any(names_in(parse(text)) for text in (item.right, *item.conditions))
    return "conclusion" if rests_on_values else "recall"


def with_skills(record: Record) -> Record:
    """Return the record with the usual skills, if it was printed before questions had any."""
    if all(question.skills for each in record.exercises for question in each.questions):
        return record
    names = usual_names(record.lang)

    def completed(exercise: Exercise) -> Exercise:
        questions = [
            replace(q, skills=q.skills or [names[usual_skill(exercise, q, _laws_named)]])
            for q in exercise.questions
        ]
        return replace(exercise, questions=questions)

    return replace(record, exercises=list(map(completed, record.exercises)))


def _laws_named(step: Step) -> list[str]:
    """Return the shared laws of a recorded step, which only keeps what they are called."""
    return [law for name in step.names or [step.name] if (law := _laws_by_name().get(name))]


@cache
def _laws_by_name() -> dict[str, str]:
    found: dict[str, str] = {}
    for path in sorted((data_folder("exercises") / "laws").glob("*.toml")):
        for law, entry in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if isinstance(entry, dict):
                found |= {entry[lang]: law for lang in LANGUAGES if entry.get(lang)}
    return found
