"""Parts, tables and curves, from the file to the page."""

import shutil
from pathlib import Path

import pytest

from pignon.markup.plain import Plain
from pignon.model.loading import load_model
from pignon.model.solving.curve_readings import reading_margins
from pignon.presentation import Presenter
from pignon.typesetting import typeset_exam
from pignon_grader.record.record_file import load_record
from pignon_grader.wording.messages import InputError
from tests.support import record_of
from tests.typesetting.pages import pages_of, pages_that_overflow, squeezed

DATA = Path(__file__).parents[1] / "data" / "format-2" / "statements"


def changed(folder, *edits):
    text = (DATA / "winch.toml").read_text("utf-8")
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    shutil.copy(DATA / "arm.svg", folder)
    (folder / "winch.toml").write_text(text, "utf-8")
    return folder / "winch.toml"


def view_of(exercise):
    return Presenter(exercise, "fr", Plain()).view(exercise.variants[0])


def test_a_stored_record_prints_its_whole_statement_in_order(engine, tmp_path):
    record = load_record(DATA)
    typeset = typeset_exam(record, record.copies, tmp_path, engine)
    values = record.exercises[0].variants[0].values
    sheet = "".join(pages_of(typeset.files[0])).replace("•", "")
    expected = [
        "un treuil par", "que: les liaisons sont parfaites;", "a) sur la charge",
        f"= {values['Fp']:g} N", "Figure 1: bras", "Q1", "Motorisation", "Figure 3",
        "Vitesse du moteur", "Q2", "Dilatation", "Coefficient de dilatation", "Câbles", "Q5",
    ]  # fmt: skip
    places = [sheet.index(squeezed(text)) for text in expected]
    assert places == sorted(places)
    assert "*" not in sheet
    assert (typeset.warnings, pages_that_overflow(typeset.files[0])) == ([], [])
    assert squeezed(f"= {values['dT']:g} K") in pages_of(typeset.files[1])[0]


def test_a_part_left_out_of_an_exam_hands_its_data_to_the_next():
    exercise = load_record(DATA).exercises[0]
    exercise.questions = [each for each in exercise.questions if each.symbol in ("M", "dL")]
    view = view_of(exercise)
    assert [given.symbol for given in view.givens] == ["F′", "L", "r", "k"]
    assert view.questions[1].heading == "Dilatation"
    assert [given.symbol for given in view.questions[1].part.givens] == ["N", "α", "ΔT"]


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('givens = ["N"]', 'givens = ["N", "L"]', "L is printed after the question 'M'"),
        ('givens = ["N"]', 'givens = ["N", "dT"]', "'dT' is not a printed given, or is already"),
        ('first_question = "C"', 'first_question = "Css"', "Did you mean 'Cs'"),
        ('first_question = "dL"', 'first_question = "M"', "does not come after"),
        ('first_question = "C"', 'first_question = "C"\ntxt = "a"', "txt"),
        ('plot = "motor"', 'plot = "motor", hieght = 50', "hieght"),
        ('plot = "motor"', 'plot = "motor", x = "C"', "'motor.C' does not increase"),
        ('plot = "motor"', 'plot = "cables"', "not all in one unit"),
        ("width = 70", "widht = 70", "widht"),
        ("width = 70", "width = 178.1", "key width"),
        ("Kt = 1.5", "Kt = 1.5, width = 3", "no parameter 'width'"),
        ('"cables.d = 3[mm]"', '"motor.N > 3[tr/min]"', "names another table"),
    ],
)
def test_a_faulty_statement_is_refused_in_both_languages(old, new, told, tmp_path):
    with pytest.raises(InputError, match=told) as raised:
        load_model(changed(tmp_path, (old, new)), "fr")
    assert told not in raised.value.text("fr") or " " not in told


def test_under_plain_headings_a_table_goes_to_the_part_that_reads_it(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(
        'title = "a"\nprint = ["modules"]\nlaws = ["m0 = d/20", "m = next(modules.m, m0)"]\n'
        '[givens]\nd = { unit = "mm", range = [31, 99] }\n[questions]\n'
        'm0 = { unit = "mm", fr = "a", heading = "One" }\n'
        'm = { unit = "mm", fr = "b", heading = "Two" }\n'
    )
    view = view_of(record_of(path, copies=1).exercises[0])
    statements = [view, *(question.part for question in view.questions)]
    assert [len(statement.tables) for statement in statements] == [0, 0, 1]


def test_two_columns_print_as_an_interval():
    (table,) = view_of(load_record(DATA).exercises[0]).questions[-1].part.tables
    assert table.headings == ["F′ (N)", "Diamètre (mm)"]
    assert [cell.split() for cell in table.rows[1]] == [["300", "<", "F′", "≤", "600"], ["3"]]


def test_a_reading_may_be_off_by_half_a_square_each_way(tmp_path):
    exercise = load_record(DATA).exercises[0]
    values = exercise.variants[0].values | {"N": 1500, "r": 0.1}
    # Squares of 2 N.m by 50 tr/min, on a curve that falls 12 N.m in 1000 tr/min.
    assert reading_margins(exercise, values) == pytest.approx({"C": 1.3, "Cs": 13})
    printed = changed(tmp_path, ('givens = ["N"]', 'givens = ["N"]\nprint = ["motor"]'))
    assert reading_margins(load_model(printed, "fr").exercise, values) == {}


def test_a_table_of_requirements_quotes_its_givens_in_the_place_of_the_data(tmp_path):
    table = """[tables.needs]
columns = { what = { fr = "Exigence" }, level = { fr = "Niveau" } }
rows = [[{ fr = "Échauffement $dT$" }, { fr = "au plus {dT}" }]]

[questions]"""
    path = changed(tmp_path, ("[questions]", table), ("print = [{", 'print = ["needs", {'))
    exercise = record_of(path, copies=1).exercises[0]
    part, rise = view_of(exercise).questions[-1].part, exercise.variants[0].values["dT"]
    assert part.tables[0].rows == [["Échauffement ΔT", f"au plus {rise:g}\u00a0K"]]
    assert [given.symbol for given in part.givens] == ["α"]
