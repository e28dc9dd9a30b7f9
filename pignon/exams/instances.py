"""Writes a variant as the JSON of `solve` and `show`."""

from pignon.presentation import key_text
from pignon_grader.record import Exercise, Question, Variant, accepted_margin
from pignon_grader.record.kinds import kind_of
from pignon_grader.resources import Lang


def instance(exercise: Exercise, variant: Variant, lang: Lang) -> dict[str, object]:
    return {
        "id": exercise.id,
        "givens": {
            given.symbol: {"value": variant.values[given.symbol], "unit": _unit(given.unit)}
            for given in exercise.givens
        },
        "answers": {
            question.symbol: _answer(exercise, variant, question, lang)
            for question in exercise.questions
        },
    }


def _answer(exercise: Exercise, variant: Variant, question: Question, lang: Lang) -> object:
    answer: dict[str, object] = {
        "value": None,
        "unit": _unit(question.unit),
        "label": question.label,
        "kind": question.kind,
        "points": question.points,
    }
    kind = kind_of(question)
    if kind.answered_by == "number":
        answer["value"] = key = variant.values[question.symbol]
        answer["margin"] = accepted_margin(question, variant, key)
    elif not kind.is_marked_by_hand:
        answer["value"] = key_text(exercise, variant, question, lang)
    return answer


def _unit(name: str) -> str:
    """Return a unit as its author wrote it, with no mark for a difference of temperature."""
    return name.removeprefix("Δ")
