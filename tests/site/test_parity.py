"""Holds the scripts that the page ships to the Python grader."""

import json
import math
import os
from collections import Counter
from copy import deepcopy
from random import Random

import msgspec
import pytest

from pignon.model.reading.catalogue import exercise_ids
from pignon.site.grader_data import marking_scheme
from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.functions import FUNCTIONS, OPERATORS
from pignon_grader.formulas.tree import Name, call
from pignon_grader.marking import Marker
from pignon_grader.quantities.numbers import format_number
from pignon_grader.quantities.units import all_units, unit_named
from pignon_grader.reading.errors import UnreadableAnswer
from pignon_grader.reading.quantities import read_quantity
from pignon_grader.record import Rules
from pignon_grader.resources import LANGUAGES
from tests import students
from tests.marking import edges, fair_cases, hand_built, winch, written_laws
from tests.site import odd_texts
from tests.site.visits import write_site
from tests.support import record_of

pytestmark = pytest.mark.chromium

ROUNDS = int(os.environ.get("PIGNON_PARITY_ROUNDS", "1"))
STRICT = Rules(require_units=True, carried_share=0.5, unit_mistake_share=0.25)

READ = """([text, unit, lang]) => {
    const { suppress } = modules["grader/builtins.js"];
    const { UnreadableAnswer } = modules["grader/reading/errors.js"];
    const { readQuantity } = modules["grader/reading/quantities.js"];
    const read = () => readQuantity(text, modules["grader/units.js"].unitNamed(unit), lang) ?? {};
    const quantity = suppress(UnreadableAnswer, read);
    return quantity && Object.values(quantity);
}"""
MARK = """([scheme, rules, lang, copies]) => {
    const marker = new modules["grader/marking/marker.js"].Marker(scheme, rules, lang);
    return copies.map(([variant, typed]) => marker.mark(variant, typed));
}"""
COMPUTE = """([operator, values]) => {
    const { call, name } = modules["grader/formulas/tree.js"];
    const tree = call(operator, ...Object.keys(values).map(name));
    const formula = modules["grader/formulas/evaluation.js"].evaluator(tree);
    return modules["grader/reading/arithmetic.js"].valueOf(formula, values);
}"""


@pytest.fixture(params=LANGUAGES)
def lang(request):
    return request.param


@pytest.fixture
def in_page(visit, tmp_path, lang):
    """Maps a JavaScript function over cases, inside a page that `pignon site` wrote."""
    page = visit(write_site(tmp_path / "page.html", "screw-nut", "--variants", 1, "--lang", lang))

    def apply(function, cases):
        script = f'json => JSON.stringify(modules["data.js"].parseJson(json).map({function}))'
        return json.loads(page.evaluate(script, json.dumps(msgspec.to_builtins(cases))))

    return apply


def python_reading(text, unit, lang):
    try:
        quantity = read_quantity(text, unit_named(unit), lang)
    except UnreadableAnswer:
        return None
    return list(msgspec.structs.astuple(quantity)) if quantity else []


def assert_same_readings(in_page, cases):
    expected = [python_reading(*case) for case in cases]
    differences = [
        (case, ours, theirs)
        for case, ours, theirs in zip(cases, expected, in_page(READ, cases), strict=True)
        if ours != theirs and not (ours and theirs == pytest.approx(ours, rel=1e-13, abs=0))
    ]
    assert differences[:10] == []
    return expected


def assert_same_marks(in_page, exercise, rules, lang, copies):
    marker = Marker(exercise, rules, lang)
    expected = [msgspec.to_builtins(marker.mark(*copy)) for copy in copies]
    [found] = in_page(MARK, [[marking_scheme(exercise, lang), rules, lang, copies]])
    for (_, typed), ours, theirs in zip(copies, expected, found, strict=True):
        assert theirs == ours, (exercise.id, typed)
    return [result for results in expected for result in results.values()]


def test_every_typed_answer_reads_alike(in_page, lang):
    cases = [(text, unit, lang) for text, unit in odd_texts.typed_answers()]
    cases += [(text, unit, lang) for text, unit, _ in written_laws.NUMBERS]
    assert sum(map(bool, assert_same_readings(in_page, cases))) > 400


def test_fuzzed_texts_read_alike(in_page, lang):
    random = Random(lang)
    cases = [(*odd_texts.quantity(random), lang) for _ in range(10_000 * ROUNDS)]
    cases += [("Δ: 12", "mm", lang), ("12 constructor", "mm", lang), ("1/(1/0)", "1", lang)]
    readings = assert_same_readings(in_page, cases)
    assert 0.2 < sum(map(bool, readings)) / len(cases) < 0.8


@pytest.mark.parametrize("lang", ["fr"])
def test_every_unit_spelling_converts_alike(in_page, lang):
    cases = [(f"1,5 {word}", unit, lang) for word in odd_texts.UNIT_WORDS for unit in all_units()]
    assert sum(bool(one and one[1]) for one in assert_same_readings(in_page, cases)) > 500


@pytest.mark.parametrize("lang", ["fr"])
def test_every_function_computes_alike(in_page):
    random, cases = Random(0), []
    shapes = {name: (0, 1 if name == "neg" else 2) for name in OPERATORS}
    shapes |= {name: (one.columns, one.arity - one.columns) for name, one in FUNCTIONS.items()}
    shapes["det"], shapes["peak_at"] = (0, 9), (0, 6)
    del shapes["diff"]  # worked out when the file is read
    del shapes["best_row"]  # its operands are formulas: the winch's bearing tries it
    del shapes["zero_of"], shapes["sought"]  # formulas too: see test_searched_roots.py
    for name, (columns, numbers) in shapes.items():
        for _ in range(60):
            operands = [[5.0, 1.0, 3.0], [0.5, 2.0, 4.0]][:columns]
            operands += random.choices([0, 0.3, 0.1 + 0.2, 1, -1, 2, 2.5, -7.5, 12, 900], k=numbers)
            cases.append((name, dict(zip("abcdefghi", operands, strict=False))))
    for (name, values), found in zip(cases, in_page(COMPUTE, cases), strict=True):
        expected = value_of(evaluator(call(name, *map(Name, values))), values)
        assert found == (None if math.isnan(expected) else pytest.approx(expected)), (name, values)


def test_numbers_print_alike(in_page, lang):
    random = Random(1)
    values = [0, 2.675, -0.5, 9.9995, 999.96, 1712.5, 1e-9, 1e15, 0.1 + 0.2]
    values += [random.uniform(-1, 1) * 10 ** random.randint(-8, 12) for _ in range(300)]
    cases = [(value, lang, figures) for value in values for figures in (3, 4, 12)]
    found = in_page('(one) => modules["grader/numbers.js"].formatNumber(...one)', cases)
    assert found == [format_number(*case) for case in cases]


def simulated_copies(exercise, random, lang):
    for variant in exercise.variants:
        typed = [
            students.exact(exercise, variant, lang),
            students.rounding(exercise, variant, lang),
        ]
        typed += [students.repeating(exercise, number, lang) for number in (0, 1, 12)]
        typed += [students.ordinary(exercise, variant, random, lang) for _ in range(10)]
        typed += [
            students.mistaken(exercise, variant, s, lang) for s in students.slips(exercise)[:8]
        ]
        typed += [odd_texts.careless(exercise, variant, one, random) for one in typed]
        yield from ((variant, one) for one in typed)


def test_simulated_copies_of_the_whole_catalogue_get_the_same_marks(in_page, lang):
    random, results, count = Random(lang), [], 0
    for exercise in record_of(*exercise_ids(), copies=ROUNDS, seed=lang, lang=lang).exercises:
        copies = list(simulated_copies(exercise, random, lang))
        random.shuffle(copies)
        results += assert_same_marks(in_page, exercise, Rules(), lang, copies[::2])
        results += assert_same_marks(in_page, exercise, STRICT, lang, copies[1::2])
        count += len(copies)
    verdicts = Counter(result["verdict"] for result in results)
    print(f"{count} copies, {len(results)} answers: {dict(verdicts)}")
    assert count > 1500
    assert len(verdicts) == 5
    assert len({result["mistake"] for result in results}) > 60


@pytest.mark.parametrize("lang", ["fr"])
def test_each_side_of_each_bound_gets_its_verdict(in_page, lang):
    cases = [
        [
            marking_scheme(one.exercise, lang),
            one.rules,
            lang,
            [(one.exercise.variants[0], one.typed)],
        ]
        for one in edges.EDGES
    ]
    assert edges.disagreements([marked for (marked,) in in_page(MARK, cases)]) == []


def test_every_kind_of_question_gets_the_same_marks(in_page, lang):
    random, exercise = Random(lang), winch.exercise()
    copies = [winch.by_label(typed) for typed, _ in winch.CASES]
    for _ in range(150 * ROUNDS):
        copies.append(
            {label: text for one in random.sample(copies[:100], 6) for label, text in one.items()}
        )
        copies.append(winch.by_label({"law": odd_texts.expression(random), "C": "200"}))
    copies = [(exercise.variants[0], typed) for typed in copies]
    results = assert_same_marks(in_page, exercise, STRICT, lang, copies)
    assert len({result["verdict"] for result in results}) == 5
    sizing = fair_cases.exercise()
    copies = [(sizing.variants[0], fair_cases.by_label(typed)) for typed, _ in fair_cases.CASES]
    assert_same_marks(in_page, sizing, STRICT, lang, copies)


def test_laws_as_students_write_them_get_the_same_marks(in_page, lang):
    for name, symbol in written_laws.ANSWERS:
        copies = [copy for copy, _ in written_laws.copies(name, symbol)]
        assert_same_marks(in_page, written_laws.exercise(name), STRICT, lang, copies)


@pytest.mark.parametrize("edition", [1, 2])
def test_typed_formulas_get_the_same_marks(in_page, lang, edition):
    random, exercise = Random(lang), deepcopy(hand_built.SCREW)
    for question in exercise.questions:
        question.marking = edition
    earlier = [{}, {"r": "4,5"}, {"r": "0,25", "N2": "360"}, {"v": "1280"}]
    copies = [
        (exercise.variants[0], random.choice(earlier) | {"law": odd_texts.formula(random)})
        for _ in range(800 * ROUNDS)
    ]
    results = assert_same_marks(in_page, exercise, Rules(), lang, copies)
    verdicts = Counter(result["verdict"] for result in results[3::5])
    assert min(verdicts[name] for name in ("correct", "carried", "wrong", "review")) > 3


@pytest.mark.parametrize(
    "options",
    [("B", "A", "c"), ("Oui, car $d$ suffit", "Non : {d}", "Été"), ("$sigma$", "$-tau$", "1 250")],
)
def test_choices_by_letter_or_by_text_get_the_same_marks(in_page, lang, options):
    exercise = hand_built.choice_of(*options)
    texts = [*"AaBbCcD", *options, "oui", "non 1250,5 mm", "ETE", "σ", "-τ", "1250", "A ou B"]
    forms = ("{}", "{})", "réponse {}", "B. {}", "({})")
    copies = [(exercise.variants[0], {"Q": form.format(text)}) for text in texts for form in forms]
    results = assert_same_marks(in_page, exercise, Rules(), lang, copies)
    assert {result["verdict"] for result in results} == {"correct", "wrong", "review"}
