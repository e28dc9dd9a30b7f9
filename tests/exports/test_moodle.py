import html
import re
from base64 import b64decode
from xml.etree import ElementTree

import pytest

from pignon.exports.moodle import moodle_bank
from pignon_grader.marking import Marker
from pignon_grader.quantities.tolerance import Tolerance
from pignon_grader.record import Illustration
from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.exports.mock_moodle import import_bank
from tests.support import record_of, run


def questions_of(record, free_text=False):
    categories = import_bank(moodle_bank(record, free_text=free_text).content)
    return [question for questions in categories.values() for question in questions]


def test_one_question_for_each_variant_in_use_and_no_name():
    bank = moodle_bank(tie_rod(), free_text=False)
    [(category, questions)] = import_bank(bank.content).items()
    assert category == "$course$/top/DS 1 & b (K7M4XA)/1. Traction // tirant (tie-rod)"
    assert [each.report_text.split()[-1] for each in questions] == [
        "PGN-K7M4XA-1-001",
        "PGN-K7M4XA-1-002",
    ]
    assert b"Sample" not in bank.content


def test_weights_are_whole_and_in_proportion():
    assert [part.weight for part in questions_of(tie_rod())[0].parts] == [3, 1]


def test_the_text_gives_the_weights_that_moodle_will_show():
    record = tie_rod()
    assert re.findall(r"<small>\((.*?)\)", questions_of(record)[0].text) == [
        "coefficient 3",
        "coefficient 1",
    ]
    record.exercises[0].questions[0].points, record.exercises[0].questions[2].points = 2, 1
    assert "coefficient" not in questions_of(record)[0].text


def test_all_that_pignon_accepts_is_right_in_moodle():
    record = tie_rod()
    record.exercises[0].variants[0].ranges = {"sigma": [(10, 10.4), (11, 11)]}
    part = questions_of(record)[0].parts[0]
    assert part.key.range[0] == 10
    assert [part.share(typed) for typed in ("9.99", "10", "10.4", "10.41", "11")] == [0, 1, 1, 0, 1]


def test_an_open_question_is_left_out_with_a_warning_but_not_its_heading():
    assert "open questions are left out (Q2)" in moodle_bank(tie_rod(), free_text=False).warnings[0]
    text = questions_of(tie_rod())[0].text
    assert "Q2" not in text
    assert "Partie B" in text


@pytest.mark.parametrize(
    ("tolerance", "inside", "outside"),
    [
        (Tolerance("relative", 0.01), ("9.9", "10.1"), ("9.89", "10.11")),
        (Tolerance("absolute", 0.3), ("9.7", "10.3"), ("9.69", "10.31")),
        (Tolerance("decimals", 2), ("9.995", "10.005"), ("9.99", "10.01")),
        (Tolerance("exact"), ("10",), ("10.0001",)),
    ],
)
def test_tolerances_are_ours(tolerance, inside, outside):
    record = tie_rod()
    record.exercises[0].questions[0].tolerance = tolerance
    part = questions_of(record)[0].parts[0]
    assert {part.share(typed) for typed in inside} == {1}
    assert {part.share(typed) for typed in outside} == {0}


def test_a_widened_tolerance_is_kept():
    record = tie_rod()
    record.exercises[0].variants[0].margins = {"sigma": 0.25}
    assert questions_of(record)[0].parts[0].key.range == (10, 0.25)


def test_a_mistake_in_an_unasked_step_gets_its_share_and_feedback():
    part = questions_of(tie_rod())[0].parts[0]
    assert part.match("2.5")[::2] == (0.5, "Rayon et diamètre confondus.")
    assert "Presque." not in [each.feedback for each in part.alternatives]  # it lies in the key's


def test_boxes_are_as_wide_whatever_the_key():
    record = record_of("screw-nut", "spur-geometry")
    for question in questions_of(record):
        for part in (part for part in question.parts if part.kind == "NUMERICAL"):
            assert max(len(f"{each.range[0]:.14g}") for each in part.alternatives) == 14


def test_an_authors_text_stays_text():
    text = "Hauteur (h) :-) {{1:SA:=a}} {{#1}} ]]> <b> & \x07"
    feedback = "a} ~ #b <i> &amp; (y) \\"
    [question, _] = questions_of(tie_rod(text=text, feedback=feedback))
    assert len(question.parts) == 2
    assert not re.search(r"\(h\)|:-\)|\{#1|<b>", question.around)
    assert "(h)" in question.report_text
    shown = question.parts[0].match("2.5").feedback
    assert not re.search(r"<i|\(y\)", shown)
    assert html.unescape(shown) == feedback


@pytest.mark.parametrize(
    ("options", "listed"),
    [
        (("Oui", "Non"), ["Non", "Oui"]),
        (("=a ~ b #1", "l'arbre & >moyeu"), ["l’arbre & >moyeu", "=a ~ b #1"]),
        (("<1 m/s", "plus"), ["A", "B"]),
        (("$sigma > F/S$", "{a}"), ["A", "B"]),
        (("A", "B"), ["A", "B"]),
        (("Oui", "Non, " + "pas du tout " * 9), ["A", "B"]),
    ],
)
def test_what_a_drop_down_sends_back_is_marked_as_moodle_marks_it(options, listed):
    record = tie_rod(options=options)
    [exercise] = record.exercises
    question = questions_of(record)[0]
    part = question.parts[1]
    assert [html.unescape(each.answer) for each in part.alternatives] == listed
    assert [each.share for each in part.alternatives] == [0, 1]
    assert ("<br>B. " in question.text) == (listed == ["A", "B"])
    if options != ("A", "B"):  # no marker can tell such an option from a letter
        marker = Marker(exercise, record.rules, "fr")
        results = [marker.mark(exercise.variants[0], {"Q3": text})["Q3"] for text in listed]
        assert [result.verdict for result in results] == ["wrong", "correct"]


def test_a_formula_is_left_out_unless_answers_are_free_text():
    record = record_of("screw-nut", copies=1)
    [question] = questions_of(record)
    assert [(part.weight, part.kind) for part in question.parts] == [(1, "NUMERICAL")] * 4
    assert question.report_text.endswith("-1-001 (sans Q5)")
    assert "left out (Q5)" in moodle_bank(record, free_text=False).warnings[1]
    assert [part.weight for part in questions_of(record, free_text=True)[0].parts] == [1] * 5


def test_a_void_question_is_left_out_rather_than_weighed_zero():
    record = tie_rod()
    record.exercises[0].questions[0].points = 0
    question = questions_of(record)[0]
    assert [(part.weight, part.kind) for part in question.parts] == [(1, "MULTICHOICE")]
    assert question.report_text.endswith("(sans Q1)")


def test_free_text_holds_no_key_in_the_question():
    number, choice = questions_of(tie_rod(), free_text=True)[0].parts
    assert (number.kind, number.key.answer, choice.kind) == ("SHORTANSWER", "*", "MULTICHOICE")


def test_the_figure_and_the_solution_are_embedded():
    element = questions_of(record_of("spur-geometry", copies=1))[0].element
    [file] = element.findall("questiontext/file")
    assert f'src="@@PLUGINFILE@@/{file.get("name")}"' in element.findtext("questiontext/text")
    assert ElementTree.fromstring(b64decode(file.text)).tag.endswith("svg")
    assert r"\frac" in element.findtext("generalfeedback/text")


def test_an_authors_image_is_embedded_as_it_is():
    record = tie_rod()
    record.exercises[0].figure = Illustration(image=b"\x89PNG...", description='Un "tirant"')
    question = questions_of(record)[0]
    file = question.element.find("questiontext/file")
    assert (file.get("name"), b64decode(file.text)) == ("figure-1.png", b"\x89PNG...")
    assert '[Un "tirant"]' in question.report_text


def test_required_units_are_collected_as_free_text(tmp_path):
    record = tie_rod()
    record.rules.require_units = True
    save_record(record, tmp_path)
    assert "using --free-text" in run("export", "moodle", tmp_path).stderr
    [questions] = import_bank((tmp_path / "moodle.xml").read_bytes()).values()
    assert questions[0].parts[0].kind == "SHORTANSWER"
    assert "MPa" not in questions[0].text


def test_the_record_is_never_overwritten(tmp_path):
    save_record(tie_rod(), tmp_path)
    before = (tmp_path / "exam.json").read_bytes()
    assert run("export", "moodle", tmp_path, "--out", tmp_path / "exam.json").exit_code == 2
    assert (tmp_path / "exam.json").read_bytes() == before


def test_an_exam_of_open_questions_is_refused(tmp_path):
    record = tie_rod()
    record.exercises[0].questions = record.exercises[0].questions[1:2]
    save_record(record, tmp_path)
    result = run("export", "moodle", tmp_path)
    assert (result.exit_code, "every question is an open one" in result.stderr) == (2, True)
