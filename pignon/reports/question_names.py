"""Names each question for the teacher by its wording, which a symbol such as theta2 does not do."""

from textwrap import shorten

from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon_grader.record import Exercise, Question, Record
from pignon_grader.record.kinds import kind_of
from pignon_grader.wording.messages import Topic

_LONGEST = 110  # characters


def question_names(record: Record) -> dict[str, str]:
    """Return plain text by label, without the values that differ from copy to copy."""
    names, kinds = {}, Topic("report").patterns(record.lang)
    for exercise in record.exercises:
        titles = {column.name: column.name.partition(".")[2] for column in exercise.columns}
        is_marked_up = exercise.statement.is_marked_up
        writer = Writer(Plain(), record.lang, exercise.shown, titles, is_marked_up=is_marked_up)
        for question in exercise.questions:
            text = writer.prose(_prompt(exercise, question), lambda symbol: "…")
            name = shorten(text.replace("_", ""), _LONGEST, placeholder="…")
            kind = kinds.get(f"by_{kind_of(question).answered_by}", question.symbol)
            names[question.label] = name or kind
    return names


def _prompt(exercise: Exercise, question: Question) -> str:
    """Return nothing for a question that is drawn from a pool of wordings."""
    if not kind_of(question).has_item:
        return question.prompt
    drawn = {
        exercise.items[each.choices[question.symbol].item].prompt for each in exercise.variants
    }
    return drawn.pop() if len(drawn) == 1 else ""
