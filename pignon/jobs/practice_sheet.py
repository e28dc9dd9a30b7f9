"""One copy of an exam's exercises for practice on paper, with no class and no answer sheet."""

from pathlib import Path
from random import Random

from msgspec.structs import replace

from pignon.exams.continuing import continue_record
from pignon.jobs.practice_page import other_variants
from pignon_grader.record import Copy, Header, Record, Student
from pignon_grader.record.codes import random_code
from pignon_grader.record.record_file import load_record
from pignon_grader.wording.messages import Topic

_TRIES = 30  # draws, since one may fall on printed values

say, words = Topic("errors/practice_page"), Topic("sheet")


def for_practice(record: Record) -> Record:
    """Return it without the exam's header, whose date and instructions are another day's."""
    header = Header(title=words.text("practice_title", record.lang), school=record.header.school)
    return replace(record, header=header, answer_sheets=False)


def practice_record(folder: Path) -> Record:
    """Return a made exam's exercises on values that no copy has; the same ones at each call.

    An exercise that has no other values is left out.
    """
    record = load_record(folder)
    drawn, exercises = continue_record(record, None, folder, None, None, None), []
    random, number = Random(f"{record.seed}/practice sheet"), 0
    for position, printed in enumerate(record.exercises):
        if variants := other_variants(record, drawn, position, _TRIES, random):
            correction = drawn.corrections.get(position)
            exercise = correction.exercise if correction else printed
            numbered = enumerate(exercise.questions, number + 1)
            questions = [replace(question, label=f"Q{n}") for n, question in numbered]
            exercises.append(replace(exercise, questions=questions, variants=variants[:1]))
            number += len(questions)
    if not exercises:
        raise say.error("no_other_values")
    copy = Copy(code=random_code(random), student=Student(), variants=[0] * len(exercises))
    return for_practice(replace(record, exercises=exercises, copies=[copy]))
