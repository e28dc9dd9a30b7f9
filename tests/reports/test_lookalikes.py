from random import Random

import pytest
from msgspec.structs import replace

from pignon.reports.class_report import class_report
from pignon_grader.analysis import lookalikes
from pignon_grader.analysis.lookalikes import find_lookalikes
from pignon_grader.record.calculation import Calculator
from tests.reports.simulated_class import marked, simulate
from tests.support import record_of


@pytest.fixture(scope="module")
def record():
    return record_of("spur-geometry", "gear-train", "parallel-key", copies=300)


def right_answers(record, copy, misread=None):
    typed = {}
    for exercise, variant in zip(record.exercises, copy.variants, strict=True):
        calculator = Calculator(exercise)
        work = calculator.start(exercise.variants[variant].values | (misread or {}))
        for question in (each for each in exercise.questions if each.kind == "number"):
            value = work[question.symbol] / calculator.factors[question.symbol]
            typed[question.label] = f"{value:.4g}"
    return typed


@pytest.mark.parametrize("seed", range(3))
def test_copiers_are_found_in_a_class_of_300_and_nobody_else(record, seed):
    results = simulate(record, seed, copiers=5)
    found = [(each.student, each.others) for each in find_lookalikes(record, results)]
    assert found == [(results.students[n], [results.students[-1 - n]]) for n in range(5)]


def test_one_misread_given_is_not_copying():
    record = record_of("spur-geometry", copies=300)
    papers = [right_answers(record, copy, misread={"m": 2.5}) for copy in record.copies]
    assert find_lookalikes(record, marked(record, papers)) == []


def test_another_version_is_named_and_sharing_one_is_no_evidence(record):
    copies = [
        replace(copy, variants=record.copies[n % 2].variants, version="AB"[n % 2])
        for n, copy in enumerate(record.copies[:10])
    ]
    shared = replace(record, copies=copies)
    papers = [right_answers(shared, copy) for copy in copies]
    papers[0] = papers[1]
    results = marked(shared, papers)
    assert [each.student for each in find_lookalikes(shared, results)] == results.students[:1]
    assert "<td>Sujet B</td>" in class_report(
        shared, results, [], find_lookalikes(shared, results), [], []
    )


@pytest.mark.parametrize("copies", [7, 300])
def test_the_short_cut_past_honest_students_hides_no_copier(record, copies, monkeypatch):
    record, random = replace(record, copies=record.copies[:copies]), Random(copies)
    keys = [right_answers(record, copy) for copy in record.copies]
    papers = []
    for own in keys:  # a few of a neighbour's answers, so that many are near the threshold
        taken = random.sample(list(random.choice(keys).items()), random.randint(3, 8))
        papers.append(own | dict(taken))
    results = marked(record, papers)
    quick = find_lookalikes(record, results)
    monkeypatch.setattr(lookalikes, "_may_have_source", lambda *_: True)
    assert 0 < len(quick) < copies
    assert quick == find_lookalikes(record, results)
