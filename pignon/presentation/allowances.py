"""What a sheet says of the two rules that a student could not guess."""

from pignon.markup.writer import Writer
from pignon_grader.marking.option_questions import grounds_of
from pignon_grader.marking.sizes import sequels_of
from pignon_grader.record import Exercise, Question


def rule_notes(writer: Writer, exercise: Exercise) -> dict[str, str]:
    """Return, by symbol, how a bound may be rounded, and what a conclusion rests on."""
    sequels = sequels_of(exercise)

    def note(question: Question) -> str:
        if labels := [writer.markup.verbatim(q.label) for q in grounds_of(question, exercise)]:
            return writer.message("rests_on", len(labels), labels=", ".join(labels))
        is_rough = question.tolerance.kind in ("relative", "rounding")
        if question.bound == "none" or question.marking < 3 or not is_rough:
            return ""
        has_size = question.symbol in sequels
        return writer.message(f"may_round_{question.bound}" + ("_to_size" if has_size else ""))

    return {question.symbol: note(question) for question in exercise.questions}
