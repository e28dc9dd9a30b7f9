"""What students see of a quiz, once Moodle's filters have been over it, or have failed to."""

import html
import itertools
import re
import zipfile
from xml.etree import ElementTree

import pytest

import pignon
from pignon.exports.cloze import protect
from pignon_grader.record import Header
from pignon_grader.record.record_file import save_record
from tests.exports.exams import tie_rod
from tests.exports.mock_moodle import import_bank
from tests.support import run

# Moodle's default ones.
FACES = ":-) :) :-D ;-) :-/ V-. :-P :-p B-) ^-) 8-) :o) :-( :( 8-. :-I :-X 8-o P-| 8-[ xx-P |-. }-]"
EMOTICONS = [*FACES.split(), "(h)", "(heart)", "(y)", "(n)", "(martin)", "( )"]


def settings_of(folder, target="moodle", name="quiz.mbz", member="quiz.xml"):
    exported = pignon.export_exam(folder, target, out=folder / name)
    with zipfile.ZipFile(exported.file) as archive:
        found = next(each for each in archive.namelist() if each.endswith(member))
        return ElementTree.fromstring(archive.read(found)), exported.notes


def test_no_emoticon_is_left_or_made():
    for pair in itertools.product(["", *EMOTICONS], repeat=2):
        protected = protect(text := "".join(pair))
        assert html.unescape(protected) == text
        assert not any(each in protected for each in EMOTICONS), protected


def test_an_exam_is_named_after_its_exercises_unless_it_has_a_title(tmp_path):
    run("make", "gear-train", "screw-nut", "--engine", "none", "--out", tmp_path)
    titles = ", ".join(pignon.load_exercise(name).title for name in ("gear-train", "screw-nut"))
    assert settings_of(tmp_path)[0].findtext("quiz/name") == titles
    manifest, _ = settings_of(tmp_path, "scorm", "homework.zip", "imsmanifest.xml")
    assert manifest.findtext(".//{*}title") == titles
    assert run("make", "--title", "Test 3", "--engine", "none", "--out", tmp_path).exit_code == 0
    assert settings_of(tmp_path)[0].findtext("quiz/name") == "Test 3"

    bank = pignon.export_exam(tmp_path, "moodle", free_text=True).file.read_bytes()
    [train], [screw] = import_bank(bank).values()
    assert "<var>Z</var><sub>1</sub> = " in train.text and "eta pour η" in screw.text
    lines = re.findall(r"<li>.*?</li>|<p>.*?_____", train.around + screw.around)
    assert len(lines) > 15 and not any("\\(" in line for line in lines)


@pytest.mark.parametrize(
    ("duration", "minutes"),
    [
        ("1 h", 60),
        ("1\xa0h\xa005", 65),
        ("2 heures", 120),
        ("45 mn", 45),
        ("2", 0),
        ("1 h env.", 0),
    ],
)
def test_the_duration_is_shown_and_is_the_time_limit(tmp_path, duration, minutes):
    record = tie_rod()
    record.header = Header(duration=duration)
    save_record(record, tmp_path)
    root, notes = settings_of(tmp_path)
    assert root.findtext("quiz/timelimit") == str(60 * minutes)
    assert root.findtext("quiz/intro") == f"<p>Durée : {duration}</p>"
    assert ("extra time" if minutes else "no time limit") in notes[-1]
    canvas, _ = settings_of(tmp_path, "qti", "quiz.zip", "assessment_meta.xml")
    assert int(canvas.findtext("{*}time_limit", "0")) == minutes
    [[first, _]] = import_bank(pignon.export_exam(tmp_path, "moodle").file.read_bytes()).values()
    assert '<span style="white-space:nowrap">1.5e-3</span>' in first.text
