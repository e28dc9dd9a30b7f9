"""Who gets an adapted paper, and what a paper with fewer questions still tells."""

import pytest

from pignon import InputError, export_exam, make_exam
from pignon.markup.plain import Plain
from pignon.presentation import Presenter
from pignon.presentation.exempted import without
from pignon_grader.record import Header, Student
from pignon_grader.record.exemptions import stated_symbols
from pignon_grader.record.record_file import load_record
from pignon_grader.tables.roster import read_class_list
from tests.scanning.sheets import PLATE
from tests.site.visits import data_in, packs_in, write_site
from tests.support import contents, record_of, run

CLASS = [
    Student(name="Léa Durand", id="2201", email="lea.d@example.org"),
    Student(name="Hugo Martin"),
    Student(name="Léa Durand", id="2202"),
]


def make(folder, *exercises, **options):
    options = {"roster": CLASS, "seed": "a", "engine": "none"} | options
    return make_exam(exercises or PLATE, out=folder, **options)


@pytest.mark.parametrize(
    ("student", "place"),
    [("MARTIN hugo", 1), ("Martin", 1), ("2202", 2), ("LEA.D@example.org", 0), ("3", 2)],
)
def test_a_student_is_named_in_any_usual_way(tmp_path, student, place):
    copies = make(tmp_path, large=student).record.copies
    assert [at for at, copy in enumerate(copies) if copy.large] == [place]


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"large": "Léa Durand"}, r"\[2201, lea.d@example.org\].*\[2202\]"),
        ({"large": "Hugo Martn"}, "Hugo Martin"),
        ({"large": "4"}, "no student"),
        ({"exempt": "Hugo=Q8"}, "from Q1 to Q7"),
        ({"exempt": "Hugo=Q3-Q2"}, "not a question"),
        ({"exempt": "Hugo="}, "both a student and questions"),
        ({"exempt": "Hugo=Q1-Q7"}, "no question left"),
        ({"extra_time": "Hugo=101%"}, "not a share"),
        ({"extra_time": "Hugo=20 min"}, "not a share"),
    ],
)
def test_what_cannot_be_told_is_refused_and_nothing_is_written(tmp_path, options, told):
    with pytest.raises(InputError, match=told):
        make(tmp_path / "exam", **options)
    assert not (tmp_path / "exam").exists()


def test_flags_repeat_are_remembered_and_can_be_taken_back(tmp_path):
    before = make(tmp_path, header=Header(duration="55 min")).record
    flags = ["--exempt", "Hugo=q3", "--exempt", "Hugo=Q5-Q6", "--extra-time", "Hugo=100%"]
    flags += ["--large", before.copies[0].code, "--extra-time", "2201"]
    result = run("make", "--out", tmp_path, "--engine", "none", *flags)
    assert "large print; 1 h 14 min (1/3 more time)" in result.stdout
    assert "1 h 50 min (100 % more time); without Q3, Q5, Q6" in result.stdout

    record = make(tmp_path, roster=[*CLASS, "Zoé Tard"], large="Zoé").record
    assert [copy.large for copy in record.copies] == [True, False, False, True]
    assert (before.format, load_record(tmp_path).format) == (2, 3)
    assert record.exercises[0].variants[:3] == before.exercises[0].variants

    made = make(tmp_path, roster=None, ordinary="Hugo")
    assert (made.record.copies[1].exempt, made.record.copies[1].extra_time) == ([], 0)
    assert any("has Q3, Q5, Q6 again" in warning for warning in made.warnings)


@pytest.mark.parametrize(
    ("exempt", "stated"),
    [
        (["Q2"], {"V": "Q3"}),
        (["Q1", "Q2"], {"V": "Q3"}),  # the area is then of no use, and Q6 asks for its law
        (["Q1", "Q6"], {"S": "Q2"}),
        (["Q3", "Q4"], {}),
    ],
)
def test_only_the_values_that_other_questions_need_are_stated(exempt, stated):
    assert stated_symbols(record_of(PLATE, copies=1).exercises[0], exempt) == stated


def test_a_stated_value_stands_before_its_question_and_the_key_starts_from_it():
    exercise = without(record_of(PLATE, copies=1).exercises[0], ["Q2"])
    view = Presenter(exercise, "fr", Plain()).view(exercise.variants[0])
    assert [question.label for question in view.questions] == ["Q1", "Q3", "Q4", "Q5", "Q6", "Q7"]
    mass = view.questions[1]
    [volume] = mass.part.givens
    assert (volume.description, volume.value.split()) == ("Volume", ["150", "mm³"])
    assert len(mass.steps) == 1


def test_a_part_keeps_its_data_and_a_chosen_part_is_named():
    [hoist] = record_of("hoist", copies=1).exercises
    symbols = [question.symbol for question in hoist.questions]
    exempt = [question.label for question in hoist.questions[: symbols.index("rope") + 1]]
    exercise = without(hoist, exempt)
    view = Presenter(exercise, "fr", Plain()).view(exercise.variants[0], solved=False)
    whole = Presenter(hoist, "fr", Plain()).view(hoist.variants[0])
    assert {it.symbol for it in whole.all_givens} <= {it.symbol for it in view.all_givens}
    rope = whole.questions[symbols.index("rope")].answer
    assert rope in view.questions[0].part.paragraphs[-1]


def test_the_students_page_has_only_their_questions_and_a_quiz_warns(tmp_path):
    record = make(tmp_path, "cone-clutch", PLATE).record
    first, second = ([it.label for it in each.questions] for each in record.exercises)
    make(tmp_path, "cone-clutch", PLATE, exempt={"Hugo": [*first, second[1]]})
    page = write_site(tmp_path / "page.html", tmp_path)
    [place] = data_in(page)["places"][record.copies[1].code]
    asked = [each["label"] for each in packs_in(page)[place]["exercise"]["questions"]]
    assert asked == [second[0], *second[2:]]

    exported = export_exam(tmp_path, "moodle")
    assert any(f"Hugo Martin ({first[0]}, " in warning for warning in exported.warnings)
    assert b"Hugo" not in exported.file.read_bytes()


def test_a_support_plan_is_offered_and_neither_applied_nor_kept(tmp_path):
    (roster := tmp_path / "eleves.csv").write_text(
        "Élève;Né(e) le;Projet d'accompagnement\n"
        "ROUX Ada;01/02/2009;PAP (dyslexie)\nPETIT Bruno;03/04/2009;\nMOREL Zoé;05/06/2009;Non\n",
        "utf-8",
    )
    assert read_class_list(roster).supported == [0]
    made = make(tmp_path / "exam", roster=roster)
    [offer] = [warning for warning in made.warnings if "support plan" in warning]
    assert "ROUX Ada" in offer and "dyslexie" not in offer
    assert load_record(tmp_path / "exam").format == 2
    assert not any(b"dyslexie" in data for data in contents(tmp_path / "exam").values())
