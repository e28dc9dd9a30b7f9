"""A practice page on a made exam's exercises, with none of the values of its sheets."""

from contextlib import suppress
from pathlib import Path
from random import Random

from msgspec.structs import replace

from pignon.draws.variants import Impossible, VariantDrawer
from pignon.exams.continuing import Continuation, continue_record
from pignon.exams.correcting import Reworker
from pignon.jobs import Watch, task_named
from pignon.site.page import book_page, check_size
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import names_in
from pignon_grader.record import Exercise, Record, Variant
from pignon_grader.record.kinds import kind_of
from pignon_grader.record.record_file import load_record
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import quoted

say = Topic("errors/practice_page")


def write_practice_page(
    folder: Path, file: Path, count: int, seed: str | None, watch: Watch
) -> tuple[int, list[str]]:
    """Write it from the record alone. Return how many exercises it has, and warnings."""
    with watch.holding(folder):
        record = load_record(folder)
        drawn = continue_record(record, None, folder, None, None, None)
    check_size(count * len(record.exercises))
    advance, exercises, left_out = watch.task(task_named("drawing")), [], []
    for position, printed in enumerate(record.exercises):
        correction = drawn.corrections.get(position)
        random = Random(f"{seed or record.seed}/practice/{position}")
        variants = other_variants(record, drawn, position, count, random)
        if variants:
            exercise = correction.exercise if correction else printed
            questions = [replace(q, label=f"Q{n}") for n, q in enumerate(exercise.questions, 1)]
            exercises.append(replace(exercise, questions=questions, variants=variants))
        else:
            left_out.append(quoted(printed.title))
        advance(position + 1, len(record.exercises))
    if not exercises:
        raise say.error("no_other_values")
    book = replace(record, id=f"{record.id}P", exercises=exercises, copies=[])
    watch.check()
    write_atomically(file, book_page(book))
    warnings: list[str] = [say("left_out", titles=left_out)] if left_out else []
    return len(exercises), [*warnings, say("same_questions")]


def other_variants(
    record: Record, drawn: Continuation, position: int, count: int, random: Random
) -> list[Variant]:
    """Return up to `count` variants of an exercise that no copy has, under its corrected key."""
    model, correction = drawn.models[position], drawn.corrections.get(position)
    if not model:
        return []
    name = record.exercises[position].id  # an exam may have one exercise twice
    printed = [one for each in record.exercises if each.id == name for one in each.variants]

    telling = _givens_in_use(model.exercise)

    def givens(variant: Variant) -> tuple[float, ...]:
        return tuple(variant.values[symbol] for symbol in telling)

    own = [one for one in printed if all(g.symbol in one.values for g in model.exercise.givens)]
    drawer, taken = VariantDrawer(model, own), set(map(givens, own))
    reworker, variants = correction and Reworker(correction), []
    for _ in range(count):
        with suppress(Impossible, InputError):
            if givens(variant := drawer.draw(random)) not in taken:
                taken.add(givens(variant))
                variants.append(reworker.rework(variant).variant if reworker else variant)
        if drawer.is_exhausted:
            break
    return variants


def _givens_in_use(exercise: Exercise) -> list[str]:
    """Return the givens that its answers rest on: changing only the others leaves the same key."""
    kinds = map(kind_of, exercise.questions)
    formulas = [formula for kind in kinds for formula in kind.carried_from(exercise)]
    needed = {name for formula in formulas for name in names_in(parse(formula))}
    needed.update(step for question in exercise.questions for step in question.working)
    for step in reversed(exercise.steps):
        if step.symbol in needed:
            needed.update(names_in(parse(step.formula)))
    symbols = [given.symbol for given in exercise.givens]
    return [symbol for symbol in symbols if symbol in needed] or symbols
