"""True laws go in as they are written, and no name, word or wrong result slips a wrong key in."""

import math
import re
from random import Random

import pytest

from pignon.model.reading.proof.doubts import AnotherResultNeeded, ResultDisagrees, ResultMissing
from pignon_grader.formulas.functions import FUNCTIONS
from pignon_grader.formulas.parser import SHORTHANDS
from tests.model.true_laws import LAWS
from tests.model.worked_example import SPREAD, exercise_text, model_of, parsed_givens, value_of

IDS = [f"{number} {row[0]}" for number, row in enumerate(LAWS)]
# Each once misled the reader of format 2.
NAMES = ["N", "p", "omega", "dT", "T", "theta", "f", "R", "pas", "DeltaT", "n", "x", "D"]
WORDS = ["Après l’échauffement, température", "Longueur (ne pas arrondir)", "Écart", "Rayon"]


def worked(givens):
    return {symbol: value for symbol, (value, _) in parsed_givens(givens).items()}


def other_draws(givens, count=4):
    random = Random(0)
    for _ in range(count):
        yield {s: v * random.uniform(1 - SPREAD, 1 + SPREAD) for s, v in worked(givens).items()}


def three_figures(value):
    return f"{value:.2e}"


def proven(laws, givens, unknowns, result, **options):
    """Return the model, after giving one more result if it is asked for, as a teacher would."""
    answer, first = unknowns.split()[0].rstrip(","), worked(givens)
    examples = [first | {answer: three_figures(result(*first.values()))}]
    try:
        return model_of(exercise_text(laws, givens, unknowns, examples, **options))
    except AnotherResultNeeded as doubt:
        second = first | doubt.givens
        examples.append(second | {answer: f"{result(*second.values()):.3e}"})
        return model_of(exercise_text(laws, givens, unknowns, examples, **options))


@pytest.mark.parametrize(("laws", "givens", "unknowns", "result"), LAWS, ids=IDS)
def test_a_true_law_is_taken_and_gives_the_right_key(laws, givens, unknowns, result):
    model, answer = proven(laws, givens, unknowns, result), unknowns.split()[0]
    for draw in other_draws(givens):
        assert value_of(model, answer, **draw) == pytest.approx(result(**draw), rel=1e-6)


@pytest.mark.parametrize(("laws", "givens", "unknowns", "result"), LAWS, ids=IDS)
def test_names_and_words_move_no_key(laws, givens, unknowns, result):
    random = Random(laws)
    symbols = [*worked(givens), *(one.split()[0] for one in unknowns.split(", "))]
    names = dict(zip(symbols, random.sample(NAMES, len(symbols)), strict=True))

    def in_formula(name):
        return name[0] if name[0] in (*FUNCTIONS, *SHORTHANDS, "pi") else names[name[0]]

    def in_list(entries):
        return re.sub(r"(?:^|(?<=, ))\w+", lambda name: names[name[0]], entries)

    renamed = re.sub(r"\b[A-Za-z]\w*", in_formula, laws), in_list(givens), in_list(unknowns)
    model = proven(*renamed, result, words=random.choice(WORDS))
    for draw in other_draws(givens, 2):
        key = value_of(model, names[unknowns.split()[0]], **{names[s]: draw[s] for s in draw})
        assert key == pytest.approx(result(**draw), rel=1e-6)


SLIPS = [lambda v: v * math.tau, lambda v: v / math.tau, lambda v: v + 273, lambda v: v - 273]
SLIPS += [lambda v: v * 1000, lambda v: v / 1000]


@pytest.mark.parametrize(("laws", "givens", "unknowns", "result"), LAWS, ids=IDS)
def test_a_result_that_is_off_is_refused_or_selects_a_reading_that_gives_it(
    laws, givens, unknowns, result
):
    answer, first = unknowns.split()[0], worked(givens)
    right = result(**first)
    for wrong in (slip(right) for slip in SLIPS):
        try:
            model = model_of(exercise_text(laws, givens, unknowns, {answer: f"{wrong:.4e}"}))
        except ResultDisagrees as error:
            assert error.value == pytest.approx(wrong, rel=1e-3)
            shifts = (0, 360) if error.unit == "deg" else (0,)
            offered = [one.value + shift for one in error.candidates for shift in shifts]
            assert pytest.approx(right, rel=0.011) in offered
        except (AnotherResultNeeded, ResultMissing) as error:
            assert len(error.candidates) > 1
        else:
            assert value_of(model, answer, **first) == pytest.approx(wrong, rel=0.0102)
