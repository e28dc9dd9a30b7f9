"""The correction to project."""

import html
import re
import shutil

import pytest

import pignon
from pignon.jobs.desk import Desk
from pignon_grader.record.record_file import load_record
from tests.grading import jack
from tests.support import DATA, run

NAMES = ["Anne Exemple", "Boris Modèle", "Chloé Essai", "David Témoin"]


def screens(file):
    """The text of each question's screen, with no spaces."""
    sections = re.findall(r'class="question.*?</section>', file.read_text("utf-8"), re.DOTALL)
    return [re.sub(r"<.*?>|\s", "", html.unescape(it)).partition(">")[2] for it in sections]


def value(screen, symbol):
    number = re.search(rf"{symbol}=([\d,]+)[^\d,×]", screen)[1]
    return float(number.replace(",", "."))


def make(folder, entry, names=NAMES):
    (folder / "exam.toml").write_text(f"[[exercises]]\n{entry}\n", encoding="utf-8")
    pignon.make_exam(folder / "exam.toml", out=folder / "x", roster=names, seed="p", engine="none")
    return folder / "x", load_record(folder / "x")


@pytest.fixture
def marked(tmp_path):
    """Two of four give the pitch for the lead, and one of them has a comment on it."""
    entry = 'id = "screw-nut"\nquestions = ["ph", "v", "blocks"]\ngivens = { Z = 2 }'
    folder, record = make(tmp_path, entry)
    desk = Desk(folder)
    for copy, threads in zip(record.copies, (1, 1, 2, 2), strict=True):
        pitch = record.exercises[0].variants[copy.variants[0]].values["p"]
        desk.type_answers(copy.code, {"Q1": f"{pitch * threads:g}", "Q2": "aucune idée"})
    for copy in record.copies[:2]:
        desk.decide(copy.code, "Q1", None, "Encore toi, Nanou")
    return folder, record


def test_it_has_new_values_and_the_class_results_and_nothing_of_a_student(marked):
    folder, record = marked
    assert "correction to project" in run("site", folder, "--correction").output
    first, second, _ = screens(folder / "correction.html")
    pitch, speed = value(first, "p"), value(second, "N")
    assert (pitch, speed) not in {
        (v.values["p"], v.values["N"]) for v in record.exercises[0].variants
    }
    assert value(second, "ph") == 2 * pitch and "(Q1)" in second and "N=" not in first
    assert "Réussite:50%" in first and "Juste:2Faux:2" in first and "2élèves:" in first
    assert "Réussite" not in second and "Àexaminer:4" in second
    page = (folder / "correction.html").read_text("utf-8")
    private = [*" ".join(NAMES).split(), "Nanou", "aucune idée", *(c.code for c in record.copies)]
    assert [each for each in private if each in page] == []

    pignon.grade_exam(folder, void="Q1")
    first = screens(pignon.make_page(folder, correction=True).file)[0]
    assert "Horsbarème" in first and "Réussite" not in first and "élèves" not in first


def test_wrong_options_are_counted_by_their_words_over_a_pool(tmp_path):
    folder, record = make(tmp_path, 'id = "gear-knowledge"', [f"Élève {n}" for n in "ABCDEFGH"])
    exercise, desk, chosen = record.exercises[0], Desk(folder), {}
    assert not any(
        "Réussite" in it for it in screens(pignon.make_page(folder, correction=True).file)
    )
    for copy in record.copies:
        typed = {}
        for question in exercise.questions:
            choice = exercise.variants[copy.variants[0]].choices[question.symbol]
            option = max(set(choice.order) - {choice.order[choice.right]})
            typed[question.label] = "ABCDEF"[choice.order.index(option)]
            chosen.setdefault(choice.item, []).append(exercise.items[choice.item].options[option])
        desk.type_answers(copy.code, typed)
    shown = screens(pignon.make_page(folder, correction=True).file)
    assert len(shown) == len(chosen)
    alike = [texts for texts in chosen.values() if len(set(texts)) == 1 < len(texts)]
    quotable = [texts for texts in alike if re.fullmatch(r"[\w ]+", texts[0])]
    assert quotable
    for texts in quotable:
        assert f"{len(texts)}élèves:réponse«{texts[0].replace(' ', '')}»" in "".join(shown)


def test_it_follows_a_corrected_key_and_says_when_no_values_are_new(tmp_path):
    jack.make(folder := tmp_path / "exam")
    before = pignon.make_page(folder, correction=True)
    assert "printed sheet" in before.warnings[0]
    wrong = screens(before.file)[0]
    pignon.grade_exam(folder, rekey=jack.write(folder, jack.RIGHT))
    right = screens(pignon.make_page(folder, correction=True).file)[0]
    assert ("7854" in wrong, "7854" in right, "1963" in right) == (True, False, True)


def test_an_exam_of_the_first_release_has_a_screen_for_each_question(tmp_path):
    folder = shutil.copytree(DATA / "format-1" / "made", tmp_path / "made")
    exercises = load_record(folder).exercises
    page = pignon.make_page(folder, correction=True).file.read_text("utf-8")
    labels = set(re.findall(r"Q\d+", " ".join(re.findall("<header>.*", page))))
    assert labels == {question.label for each in exercises for question in each.questions}


@pytest.mark.parametrize("more", [["--practice"], ["--counted"], ["--variants", "3"]])
def test_it_goes_with_no_other_kind_of_page(marked, more):
    assert run("site", marked[0], "--correction", *more).exit_code == 2
    assert run("site", "screw-nut", "--correction").exit_code == 2


@pytest.mark.chromium
def test_a_remote_or_a_click_reveals_each_step_legibly(marked, visit):
    page = visit(pignon.make_page(marked[0], correction=True).file)
    page.set_viewport_size({"width": 1024, "height": 768})
    page.get_by_role("link", name="Q1").click()
    page.wait_for_selector(".question.current")
    steps = page.locator(".current .beat:visible")
    assert steps.count() == 0
    page.keyboard.press("PageDown")
    page.mouse.click(700, 600)
    assert steps.count() == 2 and not page.locator(".current .tally").is_visible()
    page.keyboard.press("PageUp")
    assert steps.count() == 1
    page.keyboard.press("Shift+ArrowRight")
    page.reload()
    assert page.locator(".current h2").inner_text() == "Q2"
    for width, height in ((1024, 768), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        page.keyboard.press("End")
        tally = page.locator(".current .tally").bounding_box()
        assert tally["x"] + tally["width"] <= width and tally["y"] + tally["height"] <= height
        size = steps.first.evaluate("step => parseFloat(getComputedStyle(step).fontSize)")
        assert size >= height / 32
