"""Homework as a SCORM package: from the export, through a player, to the marks."""

import pytest

from pignon_grader.record import Student
from pignon_grader.record.record_file import save_record
from pignon_grader.resources import data_folder
from tests.exports.exams import tie_rod
from tests.site.mock_scorm import Course
from tests.site.visits import answer, card, enter, packs_in, text_of, write_site
from tests.support import run, run_json

pytestmark = pytest.mark.chromium

# The keys are 10 MPa for Chloé, and 2.5 MPa for both Borises; then option B.
CLASS = [
    Student(name="D’ESSAI Chloé"),
    Student(name="Boris Témoin", email="btemoin@example.org"),
    Student(name="Boris Témoin", id="btemoin2"),
]
A_WORD = '\n[questions.part]\nanswer = "écrou"\nfr = "Nommer la pièce 2."\nen = "Name part 2."\n'
CHLOE = ("s3", "Chloe D'Essai")


def exported(browser, tmp_path, *options):
    record = tie_rod()
    for copy, student in zip(record.copies, CLASS, strict=True):
        copy.student = student
    save_record(record, tmp_path)
    result = run("export", "scorm", tmp_path, *options)
    assert result.exit_code == 0 and "contains the answers" in result.stderr
    return Course(browser, tmp_path / "homework.zip")


@pytest.fixture
def course(browser, tmp_path):
    return exported(browser, tmp_path)


@pytest.fixture
def counted(browser, tmp_path):
    return exported(browser, tmp_path, "--counted")


def box(frame, label):
    return card(frame, label).locator("input").first


def confirm(frame, label, text):
    """Confirm an answer of counted homework, and return what the page says of it."""
    enter(frame, label, text)
    card(frame, label).get_by_role("button", name="Valider").click()
    return text_of(card(frame, label).get_by_role("status"))


def graded(course, folder):
    return run_json("grade", folder, course.report(folder / "report.txt"))


def test_each_student_gets_their_own_sheet_and_the_package_names_nobody(course):
    codes = []
    guest = ("guest", "Дарья Гостья")
    for who in (CHLOE, ("btemoin", "Boris Témoin"), ("btemoin2", "Boris Témoin"), guest, guest):
        frame = course.visit(*who)
        assert not frame.locator("#code").is_visible() and not frame.locator("#back").is_visible()
        codes.append(text_of(frame.locator("#caption")).split()[-1])
        assert "cmi.core.score.raw" not in course.leave()  # a mere visit is no zero
    assert codes[:3] == ["A3AAAA", "C3CCCC", "F3FFFF"] and codes[3] == codes[4]
    assert not any(word in course.html.lower() for word in ("chlo", "moin@", "boris"))


def test_work_comes_back_elsewhere_and_the_score_and_answers_reach_the_teacher(course, tmp_path):
    assert "1,5" in answer(course.visit(*CHLOE), "Q1", "10 MPa")
    kept = course.leave()
    assert (kept["cmi.core.score.raw"], kept["cmi.core.lesson_status"]) == ("75", "incomplete")
    frame = course.visit(*CHLOE)
    assert card(frame, "Q1").locator("input").input_value() == "10 MPa"
    assert "1,5" in text_of(card(frame, "Q1").get_by_role("status"))
    enter(frame, "Q3", "B")  # and never checked
    assert course.leave()["cmi.core.score.raw"] == "100"
    enter(course.visit("btemoin", "Boris Témoin"), "Q1", odd := """<1 "a" & l'arbre\\""")
    assert course.leave()["cmi.core.score.raw"] == "0"
    course.visit("btemoin2", "Boris Témoin")
    course.leave()
    for with_ids in (False, True):
        results = run_json("grade", tmp_path, course.report(tmp_path / "report.txt", with_ids))
        assert [student["mark"] for student in results["students"][:3]] == [20, 0, None]
        assert results["students"][1]["answers"]["Q1"]["typed"] == odd
        assert "Paule" not in str(results)


def test_an_answer_copied_from_the_solution_is_not_handed_in(course):
    frame = course.visit(*CHLOE)
    enter(frame, "Q1", "7")
    button, solution = (card(frame, "Q1").locator(it) for it in (".help", "[data-kind=solution]"))
    while "correction" not in button.inner_text():
        button.click()
    button.dblclick()
    card(frame, "Q1").get_by_role("button", name="Continuer à chercher").click()
    button.click()
    assert not solution.is_visible()
    button.click()
    assert solution.is_visible()
    answer(frame, "Q1", "10")
    course.leave()
    enter(course.visit(*CHLOE), "Q3", "B")
    kept = course.leave()
    assert (kept["cmi.interactions.0.student_response"], kept["cmi.core.score.raw"]) == ("7", "25")


def test_a_student_is_told_when_the_lms_has_not_saved(course):
    frame = course.visit(*CHLOE)
    course.logged_out.add(course.page.context)
    enter(frame, "Q1", "1" * 300)
    warning = frame.wait_for_selector("#no-storage")
    frame.evaluate("scrollTo(0, document.body.scrollHeight)")
    assert frame.evaluate("scrollY") > 0 == warning.evaluate("it => it.getBoundingClientRect().top")
    course.logged_out.clear()
    enter(frame, "Q3", "B")
    frame.wait_for_selector("#no-storage", state="hidden")
    kept = course.leave()
    assert kept["cmi.interactions.0.student_response"] == "1" * 249 + "[...]"
    assert [kept[f"cmi.interactions.3.{field}"] for field in ("id", "student_response")] == [
        "code",
        "A3AAAA",
    ]
    assert kept["cmi.core.score.raw"] == "25"


def test_an_older_tab_cannot_undo_a_newer_one(course):
    older = course.visit(*CHLOE)
    course.visit(*CHLOE, context=course.page.context)
    older.get_by_text("dans un autre onglet").wait_for()
    assert older.evaluate("document.getElementById('work').inert")
    course.leave()


def test_work_done_offline_is_sent_at_the_next_visit_with_its_solutions_seen(course, tmp_path):
    frame, laptop = course.visit(*CHLOE), course.page.context
    course.set_offline(laptop, True)
    frame.wait_for_selector("#no-storage")
    answer(frame, "Q1", "7")
    answer(frame, "Q1", "10")
    while (button := card(frame, "Q3").locator(".help")).is_visible():
        button.click()
    assert "cmi.core.score.raw" not in course.saved()
    course.page.close()
    course.set_offline(laptop, False)
    frame = course.visit(*CHLOE, context=laptop)
    assert box(frame, "Q1").input_value() == "10" and not frame.is_visible("#no-storage")
    enter(frame, "Q3", "B")
    assert course.saved()["cmi.core.score.raw"] == "75"
    results = graded(course, tmp_path)
    assert (results["students"][0]["mark"], results["to_settle"]) == (15, [])
    assert "hints and tries of Chloe D'Essai: Q1 (2 tries), Q3 (solution)." in results["notes"]

    course.page.close()
    del course.students["s3"]  # the teacher gives her a fresh start
    assert box(course.visit(*CHLOE, context=laptop), "Q1").input_value() == ""
    course.leave()


def test_a_save_that_is_lost_unseen_is_repeated(course, browser):
    (laptop := browser.new_context()).clock.install(time="2027-01-15T08:00")
    frame = course.visit(*CHLOE, context=laptop)
    laptop.clock.pause_at("2027-01-15T08:10")
    course.unreachable.add(laptop)  # a wireless network with nothing behind it
    enter(frame, "Q1", "10")
    laptop.clock.run_for(1000)
    course.unreachable.clear()
    enter(frame, "Q3", "B")
    assert "cmi.interactions.0.student_response" not in course.saved()
    laptop.clock.run_for("00:20")
    assert course.leave()["cmi.interactions.0.student_response"] == "10"


def test_two_devices_lose_no_answer_in_silence(course, browser, tmp_path):
    (computer := browser.new_context()).clock.install()
    older = course.visit(*CHLOE, context=computer)
    enter(course.visit(*CHLOE), "Q1", "10")
    phone = course.page.context
    assert course.saved()["cmi.core.score.raw"] == "75"
    computer.clock.fast_forward("17:00")
    enter(older, "Q3", "B")
    assert course.saved()["cmi.core.score.raw"] == "25"
    results = graded(course, tmp_path)
    [matter], chloe = results["to_settle"], results["students"][0]
    assert (matter["kind"], chloe["mark"], chloe["provisional"]) == ("lms-score", 20, True)

    course.visit(*CHLOE, context=phone)  # which still has its own answer
    assert course.leave()["cmi.core.score.raw"] == "100"
    computer.clock.fast_forward("21:00")
    box(older, "Q1").press("1")
    with older.page.expect_navigation():
        older.get_by_role("button", name="Recharger").click()
    assert older.page.frame_locator("iframe").locator("#Q1").input_value() == "10"
    computer.close()
    assert graded(course, tmp_path)["to_settle"] == []


def test_a_preview_shows_the_sheet_and_changes_nothing(course):
    frame = course.visit(*CHLOE, mode="browse")
    assert frame.is_visible("#preview") and box(frame, "Q1").is_disabled()
    assert frame.locator(".help:visible, #check-all:visible, .check:enabled").count() == 0
    assert course.leave().keys() == {"cmi.core.student_id", "cmi.core.student_name"}


def test_counted_homework_takes_each_answer_once(counted, tmp_path):
    frame = counted.visit(*CHLOE)
    assert frame.locator("[data-kind=solution], [data-kind=substitution]").count() == 0
    card(frame, "Q1").locator(".help").click()
    assert "À reformuler" in confirm(frame, "Q1", "dix ou douze")
    enter(frame, "Q1", "10").press("Enter")
    assert "Pas encore validée" in text_of(card(frame, "Q1"))
    assert counted.saved()["cmi.core.score.raw"] == "0"
    assert "Juste" in confirm(frame, "Q1", "10")
    said = confirm(frame, "Q3", "A")
    assert box(frame, "Q1").is_disabled() and box(frame, "Q3").is_disabled()
    assert counted.leave()["cmi.core.score.raw"] == "75"
    frame = counted.visit(*CHLOE)
    assert box(frame, "Q3").is_disabled() and "Tout est validé" in frame.inner_text("#score")
    counted.leave()

    frame, laptop = counted.visit("btemoin", "Boris Témoin"), counted.page.context
    assert confirm(frame, "Q3", "B") == said  # right or wrong
    counted.set_offline(laptop, True)
    assert "quand la plateforme" in confirm(frame, "Q1", "3")
    counted.saved()
    counted.page.close()
    counted.set_offline(laptop, False)
    frame = counted.visit("btemoin", "Boris Témoin", context=laptop)
    card(frame, "Q1").get_by_text("Faux").wait_for()
    assert box(frame, "Q1").is_disabled() and counted.leave()["cmi.core.score.raw"] == "25"
    results = graded(counted, tmp_path)
    assert [each["mark"] for each in results["students"][:2]] == [15, 5]
    assert results["to_settle"] == results["problems"] == []
    assert "hints and tries of Chloe D'Essai: Q1 (law)." in results["notes"]


def test_a_second_try_from_a_second_device_earns_nothing(counted, tmp_path):
    older, computer = counted.visit(*CHLOE), counted.page.context
    phone = counted.visit(*CHLOE)
    confirm(phone, "Q1", "10,0")
    confirm(phone, "Q3", "A")
    confirm(older, "Q1", "10")
    confirm(older, "Q3", "B")
    assert counted.leave()["cmi.core.score.raw"] == "100"
    computer.close()
    results = graded(counted, tmp_path)
    assert results["students"][0]["mark"] == 15
    assert [matter["kind"] for matter in results["to_settle"]] == ["lms-score"]
    [problem] = results["problems"]
    assert "confirmed Q3 more than once" in problem


def test_counted_homework_hands_in_a_word_or_a_formula_that_only_the_teacher_can_judge(
    browser, tmp_path
):
    screw = next(data_folder("exercises").rglob("screw-nut.toml")).read_text(encoding="utf-8")
    (tmp_path / "screw.toml").write_text(screw + A_WORD, encoding="utf-8")
    folder, labels = tmp_path / "exam", ("Q5", "Q7")
    run("make", tmp_path / "screw.toml", "--copies", 1, "--engine", "none", "--out", folder)
    run("export", "scorm", folder, "--counted")
    course = Course(browser, folder / "homework.zip")
    frame = course.visit(*CHLOE)
    # The law of Q2 would answer Q5.
    assert [card(frame, label).locator(".hint").count() for label in ("Q1", "Q2")] == [1, 0]
    assert "À reformuler" in confirm(frame, "Q5", "pas fois N")
    card(frame, "Q5").get_by_role("button", name="telle quelle").click()
    assert confirm(frame, "Q7", "bidule") == text_of(card(frame, "Q5").get_by_role("status"))
    assert all(box(frame, label).is_disabled() for label in labels)
    course.leave()
    answers = graded(course, folder)["students"][-1]["answers"]
    assert [(answers[label]["typed"], answers[label]["verdict"]) for label in labels] == [
        ("pas fois N", "review"),
        ("bidule", "review"),
    ]


def test_with_no_lms_counted_homework_only_collects(counted, visit, tmp_path):
    (tmp_path / "index.html").write_text(counted.html, encoding="utf-8")
    for path in (tmp_path / "index.html", write_site(tmp_path / "p.html", tmp_path, "--counted")):
        lines = "".join(line for pack in packs_in(path) for line in pack["lines"])
        assert 'data-kind="law"' in lines and 'data-kind="s' not in lines
        page = visit(path, "A3AAAA")
        assert answer(page, "Q1", "10") == "" and page.locator(".check:visible").count() == 0
        with page.expect_download() as download:
            page.click("#download")
        assert run_json("grade", tmp_path, download.value.path())["students"][0]["points"] == 1.5
    for arguments in (("export", "moodle", tmp_path), ("site", "gear-train")):
        assert run(*arguments, "--counted").exit_code == 2


def test_outside_an_lms_the_page_asks_for_a_code(course, visit, tmp_path):
    (tmp_path / "index.html").write_text(course.html, encoding="utf-8")
    assert visit(tmp_path / "index.html").locator("#code").is_visible()


def test_foreign_and_incomplete_reports_are_refused(course, tmp_path):
    enter(course.visit(*CHLOE), "Q1", "10")
    course.leave()
    report = course.report(tmp_path / "report.txt")
    text = report.read_text(encoding="utf-8")
    basic = "\n".join("\t".join(line.split("\t")[:7]) for line in text.splitlines())
    for content, cause in (
        (text.replace("A3AAAA", "J7W4NW"), "another exam"),
        (basic, "Interactions report"),
        (text[:-9], "ends in the middle"),
    ):
        report.write_text(content, encoding="utf-8")
        result = run("grade", tmp_path, report)
        assert (result.exit_code, cause in result.stderr) == (2, True), result.output
