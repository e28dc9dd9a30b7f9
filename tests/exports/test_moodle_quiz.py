"""The ready quiz, read as Moodle 4.5 restores an activity."""

import hashlib
import json
import re
import zipfile
from datetime import UTC, datetime
from xml.etree import ElementTree

import pytest

import pignon
from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.exports.mock_moodle import PART, read_part
from tests.support import record_of, run

BEFORE_CLOSING = 65536 | 4096 | 256
NEEDED = {
    "moodle_backup.xml": "moodle_backup",
    "questions.xml": "question_categories",
    "files.xml": "files",
    "roles.xml": "roles_definition",
    "scales.xml": "scales_definition",
    "outcomes.xml": "outcomes_definition",
    "groups.xml": "groups",
    "activities/quiz_1/quiz.xml": "activity",
    "activities/quiz_1/module.xml": "module",
    "activities/quiz_1/roles.xml": "roles",
    "activities/quiz_1/grades.xml": "activity_gradebook",
    "activities/quiz_1/inforef.xml": "inforef",
}


class Restored:
    """Fails wherever Moodle would fail to restore the quiz, or to start an attempt."""

    def __init__(self, path):
        with zipfile.ZipFile(path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        roots = {}
        for name, root in NEEDED.items():
            assert self.files[name].startswith(b'<?xml version="1.0" encoding="UTF-8"?>')
            roots[root] = ElementTree.fromstring(self.files[name])
            assert roots[root].tag == root
        settings = roots["moodle_backup"].iter("setting")
        assert ("activities", "1") in [(s.findtext("name"), s.findtext("value")) for s in settings]
        self.quiz, self.module = roots["activity"].find("quiz"), roots["module"]
        categories = {each.get("id"): each for each in roots["question_categories"]}
        assert {each.text for each in roots["inforef"].iter("id")} == categories.keys()
        assert {each.findtext("contextlevel") for each in categories.values()} == {"70"}
        self.figures = list(roots["files"])
        questions = roots["question_categories"].findall(".//questions/question")
        self.questions = {each.get("id"): each for each in questions}
        answers = [int(a.get("id")) for q in questions for a in q.findall("*/answers/answer")]
        assert len(self.questions) == len(questions) and answers == sorted(set(answers))
        self.slots = []
        for slot in self.quiz.iter("question_instance"):
            condition = json.loads(slot.findtext(".//filtercondition"))["filter"]["category"]
            [category] = condition["values"]
            drawn = categories[str(category)].findall(".//question[parent='0']")
            self.slots.append((float(slot.findtext("maxmark")), drawn))
        assert self.number("sumgrades") == pytest.approx(sum(mark for mark, _ in self.slots))

    def number(self, name):
        return float(self.quiz.findtext(name))

    def boxes(self, cloze):
        boxes = [self.questions[each] for each in cloze.findtext(".//sequence").split(",")]
        places = re.findall(r"\{#(\d+)\}", cloze.findtext("questiontext"))
        assert places == [str(number) for number in range(1, len(boxes) + 1)]
        assert {box.findtext("parent") for box in boxes} == {cloze.get("id")}
        return boxes


def share(box, typed):
    margins = {r.findtext("answer"): r.findtext("tolerance") for r in box.iter("numerical_record")}
    for answer in box.findall("*/answers/answer"):
        text = answer.findtext("answertext")
        margin = margins.get(answer.get("id"))
        if abs(float(typed) - float(text)) <= float(margin) if margin else text in (typed, "*"):
            return float(answer.findtext("fraction"))
    return 0


@pytest.fixture
def export(tmp_path):
    def restored(record, *options):
        save_record(record, tmp_path)
        result = run("export", "moodle", tmp_path, "--out", tmp_path / "quiz.mbz", *options)
        assert result.exit_code == 0, result.output
        export.output = result.output
        return Restored(tmp_path / "quiz.mbz")

    export = restored
    return restored


def test_one_random_slot_with_true_points_and_the_exams_total(export):
    record = tie_rod()
    record.rules.total = 10
    quiz = export(record)
    [(mark, drawn)] = quiz.slots
    assert (mark, len(drawn), quiz.number("grade"), quiz.number("attempts_number")) == (2, 2, 10, 1)
    number, choice = quiz.boxes(drawn[0])
    assert [box.findtext("defaultmark") for box in (number, choice)] == ["1.5", "0.5"]
    assert re.findall(r"<small>\((.*?)\s", drawn[0].findtext("questiontext")) == ["1,5", "0,5"]
    assert [share(number, typed) for typed in ("9.91", "10.11", "2.5")] == [1, 0, 0.5]
    assert [share(choice, typed) for typed in ("Oui", "Non")] == [1, 0]
    assert not any(b"Sample" in content for content in quiz.files.values())


def test_a_slot_keeps_a_fraction_of_a_point(export):
    record = tie_rod()
    record.exercises[0].questions[0].points = 2  # and 0.5 for the choice
    [(mark, _)] = export(record).slots
    assert mark == 2.5


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_the_catalogue_restores_with_its_figures_and_language(export, lang):
    record = record_of("gear-train", "spur-geometry", "parallel-key", copies=2, lang=lang)
    quiz = export(record)
    assert quiz.module.findtext("lang") == lang
    attached = {(f.findtext("itemid"), f.findtext("filename")): f for f in quiz.figures}
    for mark, drawn in quiz.slots:
        for cloze in drawn:
            boxes = quiz.boxes(cloze)
            assert sum(float(box.findtext("defaultmark")) for box in boxes) == pytest.approx(mark)
            for box in boxes:  # its source, which the editor shows, says the same
                part = read_part(PART.fullmatch(box.findtext("questiontext")))
                assert share(box, part.key.answer.split(":")[0]) == 1
            names = re.findall('@@PLUGINFILE@@/([^"]+)', cloze.findtext("questiontext"))
            assert names and "@@PLUGINFILE@@" not in cloze.findtext("generalfeedback")
            for name in names:
                digest = attached[cloze.get("id"), name].findtext("contenthash")
                content = quiz.files[f"files/{digest[:2]}/{digest}"]
                assert hashlib.sha1(content).hexdigest() == digest


def test_no_answer_shows_before_the_quiz_closes(export):
    quiz = export(tie_rod())
    for what in ("correctness", "marks", "specificfeedback", "generalfeedback", "rightanswer"):
        assert quiz.number(f"review{what}") == 16
    assert int(quiz.number("reviewattempt")) & BEFORE_CLOSING == 65536
    assert (quiz.number("timeopen"), quiz.number("timeclose")) == (0, 0)
    assert "until it is given a closing time" in export.output


def test_times_with_and_without_a_zone(export):
    quiz = export(tie_rod(), "--opens", "2100-01-01 01:00+0100", "--closes", "2100-01-03 12:00")
    assert quiz.number("timeopen") == 4_102_444_800
    assert quiz.number("timeclose") == datetime(2100, 1, 3, 12).timestamp()
    export(tie_rod(), "--closes", "2020-01-01 08:00")
    assert "has passed" in export.output


@pytest.mark.parametrize(
    ("out", "closes", "key"),
    [("quiz.mbz", 1, "closes_first"), ("bank.xml", 2, "times_need_quiz")],
)
def test_times_that_cannot_hold_are_refused(tmp_path, out, closes, key):
    save_record(tie_rod(), tmp_path)
    times = {
        "opens": datetime(2100, 1, 1, tzinfo=UTC),
        "closes": datetime(2100, 1, closes, tzinfo=UTC),
    }
    with pytest.raises(pignon.InputError) as refusal:
        pignon.export_exam(tmp_path, "moodle", out=tmp_path / out, **times)
    assert refusal.value.key.endswith(key) and not (tmp_path / out).exists()


def test_free_text_reaches_no_gradebook(export):
    quiz = export(tie_rod(), "--free-text")
    assert (quiz.number("grade"), quiz.number("reviewmarks"), quiz.number("sumgrades")) == (0, 0, 2)
    assert share(quiz.boxes(quiz.slots[0][1][0])[0], "1,2 kN") == 1


def test_the_teachers_text_stays_text(export):
    record = tie_rod(feedback="a} ~ #b <i> & c")
    record.header.instructions = "Calculatrice <b>interdite</b> & \x07"
    quiz = export(record)
    assert quiz.quiz.findtext("name") == "DS 1 & b"
    assert quiz.quiz.findtext("intro") == "<p>Calculatrice &lt;b&gt;interdite&lt;/b&gt; &amp; </p>"
    feedback = [each.text for each in quiz.boxes(quiz.slots[0][1][0])[0].iter("feedback")]
    assert "a} ~ #b &lt;i> & c" in feedback
