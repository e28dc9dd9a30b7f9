"""A key is corrected after printing."""

import re
import shutil

import pypdfium2
import pytest

import pignon
from pignon.jobs.desk import Desk
from pignon.model.reading.catalogue import find_exercise
from pignon_grader.record.record_file import load_record
from tests.grading import jack
from tests.grading.jack import RIGHT, WRONG
from tests.journal.machines import copy_over
from tests.support import DATA, contents, run, run_json

UNPINNED = '[[exercises]]\nid = "../exercises/jack.toml"\n'
# With the open question at 0. Boris's Q1 is his one mistake in the calculations, and Q6 his other.
AS_PRINTED, CORRECTED = [5, 5], [6, 4]


@pytest.fixture
def folder(tmp_path):
    jack.make(tmp_path / "exam")
    jack.answer(tmp_path / "exam")
    return tmp_path / "exam"


def points(folder, **options):
    return [student.points for student in pignon.grade_exam(folder, **options).students]


def rekey(folder, text=RIGHT, **options):
    return pignon.grade_exam(folder, rekey=jack.write(folder, text), **options)


def shown(folder):
    return [copy["exercises"][0] for copy in run_json("show", folder)["copies"]]


def take_back_last(folder):
    acts = pignon.exam_history(folder).acts
    pignon.exam_history(folder, take_back=next(a.id for a in acts if "jack.toml" in a.texts[0]))


def pdf_text(path):
    text = "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))
    return "".join(text.split())


def test_it_says_whose_marks_moved_and_can_be_taken_back(folder):
    record = (folder / "exam.json").read_bytes()
    assert points(folder) == AS_PRINTED
    said = run("grade", folder, "--rekey", jack.write(folder, RIGHT)).output
    assert "Anne JUSTE from 14.29 to 17.14; Boris FAUX from 14.29 to 11.43" in said
    assert "Q1, Q2, Q3, Q4, Q5." in said and "Problem" not in said
    assert "nothing changes" in rekey(folder).notes[0]
    jack.write(folder, "").unlink()
    assert points(folder) == CORRECTED
    answers = shown(folder)[0]["answers"]
    assert answers["S"]["value"] == pytest.approx(1963.5, abs=0.01)
    assert [answers[name]["value"] for name in ("enough", "rod", "k")] == ["B", "T2", 5]
    take_back_last(folder)
    assert points(folder) == AS_PRINTED
    assert (folder / "exam.json").read_bytes() == record


def test_the_file_as_it_was_brings_back_the_printed_key(folder):
    rekey(folder)
    assert [student.points for student in rekey(folder, WRONG).students] == AS_PRINTED


@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ('unit = "mm2"', 'unit = "cm2"', "Q1 is in mm² on the sheets, and in cm² here"),
        ('unit = "bar"', 'unit = "MPa"', "p is in bar on the sheets"),
        ("[givens]", '[givens]\nn = { value = 2, fr = "n" }', "the given n is not on the sheets"),
        ("sketch =", "drawing =", "Q7 (sketch) is missing; the question drawing is not on"),
        ('"rentre"', '"tourne"', "the options of Q6 differ by"),
        ('"T2", 10, 1700', '"T2", 10, 1100', "rods.load"),
        ("space = 20", 'answer = "vérin"', "Q7 (sketch) no longer asks"),
        ("F = p*S", "F = 10*p*S", "no answer for the copy of Anne JUSTE"),  # no rod bears 11 781 N
    ],
)
def test_a_file_that_does_not_fit_the_sheets_changes_nothing(folder, old, new, difference):
    before = contents(folder)
    refused = run("grade", folder, "--rekey", jack.write(folder, RIGHT.replace(old, new)))
    assert refused.exit_code == 2 and difference in refused.output
    assert contents(folder) == before


def test_a_fixed_value_is_a_given_too(tmp_path):
    jack.make(tmp_path / "exam", WRONG.replace("values = [5, 6]", "value = 6"), UNPINNED)
    with pytest.raises(pignon.InputError, match="p is 6 on a sheet, and 5 here"):
        rekey(tmp_path / "exam", RIGHT.replace("values = [5, 6]", "value = 5"))


def test_printed_letters_and_wording_stay_while_right_options_and_mistakes_change(folder):
    options = '{ fr = "sort", right = true }, { fr = "rentre" }'
    text = RIGHT.replace(options, '{ fr = "rentre", right = true }, { fr = "sort" }')
    text = text.replace("Calculer $F$.", "Trouver $F$.")
    text += '[mistakes.no-quarter]\nlaw = "S = pi*D^2"\nfr = "Il manque /4."\n'
    graded = rekey(folder, text)
    assert shown(folder)[0]["answers"]["sense"]["value"] == "B"
    assert [each.answers["Q6"].verdict for each in graded.students] == ["wrong", "correct"]
    assert graded.students[1].answers["Q1"].feedback == "Il manque /4."
    assert graded.record.exercises[0].questions[1].prompt == "Calculer $F$."
    assert any("(Q2)" in warning for warning in graded.warnings)


def test_a_calculation_may_go_on_from_a_wrong_value_that_was_printed(tmp_path):
    def stating(text):
        text = text.replace("[steps]", '[steps]\nS = { unit = "mm2" }')
        number = 'S = { unit = "mm2", fr = "Calculer $S$." }'
        return text.replace(number, 'proof = { show_that = "S", fr = "Montrer que $S$ vaut {S}." }')

    jack.make(folder := tmp_path / "exam", stating(WRONG), names=[*jack.NAMES, "Carl"])
    jack.answer(folder, jack.ANSWERS + "Carl;;3000;;;;\n")
    graded = rekey(folder, stating(RIGHT))
    assert [each.answers["Q2"].points for each in graded.students] == [1, 1, 0]
    assert [graded.students[1].answers[label].points for label in ("Q3", "Q4", "Q5")] == [1, 1, 1]
    assert any("printed in Q1" in warning for warning in graded.warnings)


@pytest.mark.parametrize(("way", "expected"), [("reopen", [7, 4]), ("keep", [6.5, 4])])
def test_points_given_under_the_old_key_are_asked_about_on_any_machine(folder, way, expected):
    home = shutil.copytree(folder, folder.with_name("home"))
    rekey(folder)
    desk = Desk(home)  # which knows nothing of it, and whose clock runs ahead
    anne = desk.marking().keys[0]
    for label, given in (("Q7", 0), ("Q7", 0.5), ("Q7", 1), ("Q1", 0.5)):
        desk.decide(anne, label, given)
    copy_over(home, folder)
    graded = pignon.grade_exam(folder)
    [matter] = graded.to_settle
    assert (matter.kind, matter.codes, graded.problems) == ("decided-before-rekey", [anne], [])
    assert graded.students[0].provisional and graded.students[0].points == 6.5
    graded = pignon.grade_exam(folder, settle={matter.id: way})
    assert ([each.points for each in graded.students], graded.to_settle) == (expected, [])
    Desk(folder).decide(anne, "Q2", 0.5)
    assert pignon.grade_exam(folder).to_settle == []
    take_back_last(folder)
    assert "Q2" in pignon.grade_exam(folder).to_settle[-1].text


@pytest.mark.parametrize(("law", "kinds"), [("/4", []), ("/2", ["machines-disagree"])])
def test_two_machines_disagree_only_on_different_keys(folder, law, kinds):
    home = shutil.copytree(folder, folder.with_name("home"))
    rekey(folder)
    rekey(home, RIGHT.replace("/4", law))
    copy_over(home, folder)
    assert [matter.kind for matter in pignon.grade_exam(folder).to_settle] == kinds


def test_a_lost_correction_is_a_matter_until_it_is_applied_again(folder):
    kept = set((folder / "journal/kept").iterdir())
    rekey(folder)
    [correction] = set((folder / "journal/kept").iterdir()) - kept
    correction.unlink()
    assert [matter.kind for matter in pignon.grade_exam(folder).to_settle] == ["damaged-journal"]
    assert [each.points for each in rekey(folder).students] == CORRECTED


def test_it_reaches_the_keys_the_exports_and_a_late_student_and_the_sheets_stay(tmp_path):
    folder = tmp_path / "exam"
    jack.make(folder, engine="typst", answer_sheets=True)
    sheets = {name: (folder / name).read_bytes() for name in ("sheets.pdf", "answer-sheets.pdf")}
    assert "7854" in pdf_text(folder / "keys.pdf")
    rekey(folder, engine="typst")  # before any answer is in
    for name in ("keys.pdf", "class-answers.pdf"):
        assert "1963" in pdf_text(folder / name) and "7854" not in pdf_text(folder / name)
    assert sheets == {name: (folder / name).read_bytes() for name in sheets}
    bank = pignon.export_exam(folder, "moodle").file.read_text("utf-8")
    assert "1963" in bank and "7853" not in bank
    made = pignon.make_exam(
        folder / "exam.toml", out=folder, roster=[*jack.NAMES, "Carl"], engine="typst"
    )
    assert len(made.added) == 1 and "7854" not in pdf_text(folder / "keys.pdf")
    # Printed again under the new key, and read against the record as it was first printed.
    pages = pignon.scan_exam(folder, folder / "answer-sheets.pdf").pages
    assert [page.status for page in pages] == ["placed"] * 3
    take_back_last(folder)
    pignon.grade_exam(folder, engine="typst")
    assert "1963" not in pdf_text(folder / "keys.pdf")


def test_every_copy_gets_the_key_of_its_own_values(tmp_path):
    jack.make(folder := tmp_path / "exam", exam=UNPINNED)
    with pytest.raises(pignon.InputError, match="--rekey"):
        jack.write(folder, RIGHT)
        pignon.make_exam(folder / "exam.toml", out=folder, spare=3, engine="none")
    rekey(folder)
    pignon.make_exam(out=folder, spare=3, engine="none")
    copies = shown(folder)
    assert len(copies) == 5
    for copy in copies:
        area = jack.area(copy["givens"]["D"]["value"])
        assert copy["answers"]["S"]["value"] == pytest.approx(area)
        assert copy["answers"]["F"]["value"] == pytest.approx(
            area * copy["givens"]["p"]["value"] / 10
        )


def test_a_record_of_the_first_release_takes_a_corrected_key(tmp_path):
    source = shutil.copytree(DATA / "format-1", tmp_path / "old")
    folder, path = source / "made", source / "winch.toml"
    before = pignon.grade_exam(folder, folder / "answers.csv").students
    assert pignon.grade_exam(folder, rekey=path).students == before
    path.write_text(path.read_text("utf-8").replace("v = pi*D*N", "v = pi*D*N/2"), "utf-8")
    pignon.grade_exam(folder, rekey=path)
    old = load_record(folder).exercises[0].variants[0].values
    answers = shown(folder)[0]["answers"]
    assert (answers["v"]["value"], answers["C"]["value"]) == pytest.approx((old["v"] / 2, old["C"]))


def test_a_pools_items_keep_their_letters(tmp_path):
    def pool(first, second):
        items = (("Matière d’un coussinet ?", first, second), ("Couleur du laiton ?", "or", "bleu"))
        entries = (
            f'[[pool.items]]\nfr = "{a}"\nright = "{b}"\nwrong = ["{c}"]' for a, b, c in items
        )
        return 'format = 2\ntitle = "Cours"\n[pool]\ndraw = 2\noptions = 2\n' + "\n".join(entries)

    jack.make(folder := tmp_path / "exam", pool("verre", "bronze"), UNPINNED)
    [exercise] = rekey(folder, pool("bronze", "verre")).record.exercises
    [printed] = load_record(folder).exercises
    for old, new in zip(printed.variants, exercise.variants, strict=True):
        read = [
            printed.items[choice.item].options[choice.order[new.choices[symbol].right]]
            for symbol, choice in old.choices.items()
        ]
        assert sorted(read) == ["bronze", "or"]


def test_a_file_of_format_3_corrects_an_exam_made_from_format_2(folder):
    example = "example = { D = 40, p = 5, S = 1256.6, F = 628.3, k = 5 }"
    graded = rekey(folder, RIGHT.replace("format = 2", f"format = 3\n{example}"))
    assert [student.points for student in graded.students] == CORRECTED


def test_a_second_correction_asks_nothing_about_the_keys_that_it_leaves(folder):
    rekey(folder)
    Desk(folder).decide(Desk(folder).marking().keys[0], "Q1", 0.5)
    pignon.make_exam(out=folder, spare=1, engine="none")
    assert rekey(folder, RIGHT.replace("k = D/d", "k = 2*D/d")).to_settle == []


def test_a_question_that_the_exam_leaves_out_needs_no_answer(tmp_path):
    jack.make(folder := tmp_path / "exam", exam=jack.EXAM + 'questions = ["S", "F", "enough"]')
    jack.answer(folder, "nom;Q1;Q2;Q3\nAnne JUSTE;1963;11781;Oui\n")
    graded = rekey(folder, RIGHT.replace("F = p*S", "F = 10*p*S"), feedback=True, engine="typst")
    assert graded.students[0].points == 3  # though no rod bears 11 781 N
    pignon.make_exam(out=folder, spare=1, engine="none")
    assert shown(folder)[2]["answers"]["F"]["value"] == pytest.approx(11781, abs=0.1)


def test_a_catalogue_exercise_is_corrected_twice_by_its_copy_between_late_students(tmp_path):
    exam = """
    [[exercises]]
    id = "screw-nut"
    questions = ["ph", "x", "law"]
    points = { x = 3 }
    givens = { p = 5, theta = [5, 7, 9] }
    """
    names, folder = ["Anne", "Boris", "Carl"], tmp_path / "exam"
    codes = jack.make(folder, exam=exam, names=names[:1], versions=3, spare=1)

    def correct(factor):
        text = find_exercise("screw-nut").read_text("utf-8").replace("chariot de transfert", "tour")
        text = text.replace('"lead"', f'"ph = {factor}*Z*p"')
        example = f"example = {{ p = 4, Z = 2, N = 60, theta = 10, x2 = 8, ph = {8 * factor}, "
        example += f"v = {0.008 * factor}, x = {80 * factor}, theta2 = {1 / factor} }}"
        return rekey(folder, re.sub("example = .*", example, text))

    def check(factor, copies):
        assert len(shown(folder)) == copies
        for copy in shown(folder):
            starts, turns = (copy["givens"][symbol]["value"] for symbol in ("Z", "theta"))
            assert copy["answers"]["x"]["value"] == pytest.approx(factor * 5 * starts * turns)

    travel = shown(folder)[1]["answers"]["x"]["value"]
    jack.answer(folder, f"code;Q2\n{codes[1]};{2 * travel}\n")  # on the spare copy
    assert correct(2).students[1].points == 3
    pignon.make_exam(out=folder, roster=names[:2], engine="none")
    check(2, 3)
    assert sum(student.points or 0 for student in correct(5).students) == 0
    check(5, 3)
    take_back_last(folder)
    pignon.make_exam(folder / "exam.toml", out=folder, roster=names, engine="none")
    check(2, 4)


def test_a_chain_is_corrected_by_a_law_of_its_own(tmp_path):
    chain = """
    format = 3
    title = "Treuil"
    laws = ["Ne2 = FACTOR*Ns"]
    example = { Z2 = 40, Ne2 = RESULT }
    questions.Ne2 = { unit = "tr/min", fr = "Calculer $Ne2$." }
    [chain]
    motor = { speed = 1400 }
    stages = [{ kind = "gears", driver = 20, driven = { range = [30, 60] } }]
    ask = ["Ns"]
    """
    wrong, right = (chain.replace("FACTOR", f"{n}").replace("RESULT", f"{700 * n}") for n in (2, 3))
    jack.make(folder := tmp_path / "exam", wrong, UNPINNED)
    rekey(folder, right)
    pignon.make_exam(out=folder, spare=1, engine="none")
    for copy in shown(folder):
        teeth = copy["givens"]["Z2"]["value"]
        assert copy["answers"]["Ne2"]["value"] == pytest.approx(3 * 1400 * 20 / teeth)
