"""A class that makes realistic mistakes, and in which some students may copy."""

from random import Random

from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.marking import Marker
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record.calculation import Calculation, Calculator


def worked(exercise, variant, random, error_rate):
    """One student's numbers: given misread, typical mistakes, slips and guesses, all carried on."""
    calculator = Calculator(exercise)
    values = dict(variant.values)
    if random.random() < error_rate / 2:
        given = random.choice(calculator.givens)
        values[given] = random.choice(exercise.variants).values[given]
    work = Calculation(calculator.start(values), calculator.formulas)
    labels = {each.symbol: each.label for each in exercise.questions if each.kind == "number"}
    typed = {}
    for step in exercise.steps:
        factor, formula, slip = calculator.factors[step.symbol], step.formula, 1
        fault = random.choice(("typical", "typical", "factor", "slip", "guess"))
        fault = fault if random.random() < error_rate else None
        if fault == "typical" and step.mistakes:
            formula = random.choice(step.mistakes).formula
        elif fault == "factor":
            slip = random.choice((2, 0.5, 10, 0.1, 3.1416, 60, 1.25))
        elif fault:
            slip = random.lognormvariate(0, 0.4)
        try:
            value = evaluate(formula, work) * slip / factor
        except Undefined:
            value = variant.values[step.symbol]
        text = f"{value:.{2 if fault == 'guess' else random.choice((3, 4))}g}"
        work[step.symbol] = float(text) * factor
        if step.symbol in labels:
            typed[labels[step.symbol]] = text
    return typed


def simulate(record, seed, *, copiers=0, worst_error_rate=0.6):
    """The first `copiers` students each write down what a careful one at the end has found."""
    random = Random(seed)
    papers = []
    for position, copy in enumerate(record.copies):
        is_source = position >= len(record.copies) - copiers
        error_rate = random.uniform(0, 0.1 if is_source else worst_error_rate)
        papers.append({})
        for exercise, variant in zip(record.exercises, copy.variants, strict=True):
            papers[-1] |= worked(exercise, exercise.variants[variant], random, error_rate)
    for position in range(copiers):
        papers[position] = papers[-1 - position]
    return marked(record, papers)


def marked(record, papers):
    markers = [Marker(exercise, record.rules, record.lang) for exercise in record.exercises]
    students = []
    for copy, typed in zip(record.copies, papers, strict=True):
        answers = {}
        for marker, variant in zip(markers, copy.variants, strict=True):
            answers |= marker.mark(marker.exercise.variants[variant], typed)
        points = sum(answer.points for answer in answers.values())
        most = sum(answer.max_points for answer in answers.values())
        students.append(
            StudentResult(
                code=copy.code,
                name=f"Sample {len(students) + 1}",
                status="graded",
                points=points,
                max_points=most,
                mark=round(20 * points / most, 2),
                answers=answers,
                variants=list(copy.variants),
            )
        )
    return Results(students=students, problems=[])
