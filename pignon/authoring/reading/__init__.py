"""Works out what the fields of a form mean, and asks about each one that leaves a doubt."""

from pignon.authoring.forms import Form, kept
from pignon.authoring.meaning import Meaning
from pignon.authoring.reading.data import check_draws, read_datum
from pignon.authoring.reading.formulas import name_quantity, read_formula
from pignon.authoring.reading.numbers import look_for_values
from pignon.authoring.reading.questions import read_question
from pignon.authoring.reading.results import read_result


def meaning_of(form: Form, opened: Form) -> Meaning:
    meaning = Meaning(form, opened)
    for datum in kept(form.data):
        read_datum(meaning, datum)
    for row in form.calculations():
        name_quantity(meaning, row)
    for row in form.calculations():
        read_formula(meaning, row)
    # A result tells its unit to the expression that comes before it.
    for row in sorted(form.calculations(), key=lambda row: row.kind in ("step", "expression")):
        read_result(meaning, row)
    for question in kept(form.questions):
        read_question(meaning, question)
    for row in form.calculations():
        look_for_values(meaning, row, f"{row.id}.formula")
    for option in (o for q in kept(form.questions) if q.depends for o in kept(q.options)):
        look_for_values(meaning, option, f"{option.id}.when")
    check_draws(meaning)
    return meaning
