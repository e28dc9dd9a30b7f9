"""What scanned pages leave in doubt stays in sight, and each way out gives the right marks.

Each of the five questions is worth 4 marks. Q5 is a frame, and is left empty unless it is `#`.
"""

import shutil
from itertools import combinations

import pytest

import pignon
from pignon.jobs.desk import Desk
from pignon.jobs.scanning import Checked, change_page, confirm_readings
from pignon_grader.journal.facts import Page, Reading
from tests.grading.exam import ANNE, BORIS, CHLOE, RIGHT
from tests.journal.machines import synchronise
from tests.support import run, run_json

DOUBTS = {"#": "frame", "~": "poor_scan", "?": "unsure"}


def reading(text):
    doubt = DOUBTS.get(text[-1:], "")
    box = [(31, 60, 54, 9)]
    return Reading(
        text=text.rstrip("#~?"), confidence=1, is_sure=not doubt, doubt=doubt, regions=box
    )


class Pile(Desk):
    def add(self, name, code, texts, first=1, **fields):
        readings = {f"Q{n}": reading(text) for n, text in enumerate(texts.split(";"), first)}
        usual = {"status": "placed", "leaf": 1, "leaves": 1, "part": 1, "readings": readings}
        with self.acting() as marking:
            page = Page(id=name, file=f"{name}.pdf", page=1, code=code, **usual | fields)
            self.write(marking, [*marking.scans.filing([page]), *marking.scans.outdoing([page])])

    def confirm(self, page, label, text):
        assert confirm_readings(self, [Checked(page, label, "shown", text)])

    def kinds(self):
        return [matter.kind for matter in self.marking().matters]

    def choose(self, way):
        self.settle(self.marking().matters[0].id, way)

    def take_back_last(self):
        self.take_back(pignon.exam_history(self.folder).acts[0].id)

    def state(self):
        marking = self.marking()
        pages = [(page.code, page.status, page.is_set_aside) for page in marking.scans.pages]
        return self.marks(), self.kinds(), pages, marking.scans.readings, marking.to_decide

    def marks(self):
        """Those of the three named students; a provisional one is in a list."""
        return [[s.mark] if s.provisional else s.mark for s in self.marking().students[:3]]

    def answer(self, label):
        answer = pignon.scan_exam(self.folder).answers[ANNE][label]
        return answer.text, answer.state


@pytest.fixture
def pile(exam):
    return Pile(exam.folder)


@pytest.fixture
def photocopied(pile):
    pile.add("one", ANNE, "25;75;A;11;")
    pile.add("two", ANNE, "25;75;A;;", same_hand={"one": False})
    return pile


@pytest.mark.parametrize(
    ("way", "marks"),
    [
        ("second-is:Boris", [16, 12, None]),  # With his own values, he would have nothing.
        ("first-is:Boris", [12, 16, None]),
        ("second-is:Anne", [12, None, None]),
        ("first", [16, None, None]),
        ("second", [12, None, None]),
    ],
)
def test_the_ways_out_of_two_sheets(way, marks, photocopied):
    folder = photocopied.folder
    (matter,) = run_json("scan", folder)["to_settle"]
    assert (matter["kind"], matter["codes"]) == ("two-sheets", [ANNE])
    assert f"--settle {matter['id']}=second-is:STUDENT" in run("scan", folder).stdout
    assert photocopied.marks() == [[16], None, None]
    assert run_json("grade", folder, "--settle", f"{matter['id']}={way}")["to_settle"] == []
    assert photocopied.marks() == marks


def test_a_photocopy_takes_its_confirmations_along_and_can_be_taken_back(pile):
    pile.add("one", ANNE, "25;75;A;17?;#")
    pile.confirm("one", "Q4", "11")
    pile.decide(ANNE, "Q5", 1)
    pile.add("two", ANNE, "25;75;A;;#", same_hand={"one": False})
    pile.choose("first-is:Boris")
    assert pile.marks() == [[12], [16], None]  # Each frame is to be marked: neither is Anne's 1.
    change_page(pile, "one", "undo")
    assert pile.kinds() == ["two-sheets"] and pile.answer("Q4") == ("11", "accepted")


def test_the_written_back_of_a_photocopy_is_not_credited_to_the_owner(pile):
    pile.add("front", ANNE, "25;75;A", leaves=2)
    pile.add("back", ANNE, ";", 4, leaf=2, leaves=2)
    pile.add("front-2", ANNE, "25;75;", leaves=2, same_hand={"front": False})
    pile.add("back-2", ANNE, "11;", 4, leaf=2, leaves=2)
    pile.choose("second-is:Boris")
    assert pile.kinds() == ["two-sheets", "missing-page"]
    pile.choose("first-is:Boris")
    assert pile.marks() == [12, 12, None]


def test_the_drawing_on_a_photocopy_s_back_is_not_taken_for_a_second_scan(pile):
    pile.add("front", ANNE, "25;75;A;11", leaves=2)
    pile.add("back-2", ANNE, "#", 5, leaf=2, leaves=2)
    pile.add("back", ANNE, "#", 5, leaf=2, leaves=2)
    assert pile.kinds() == []
    pile.add("front-2", ANNE, "25;75;;", leaves=2, same_hand={"front": False})
    pile.choose("second-is:Boris")
    pile.choose("first-is:Boris")
    scans = pile.marking().scans
    assert [scans.page_of(code, "Q5").id for code in (ANNE, BORIS)] == ["back", "back-2"]
    assert pile.kinds() == []


@pytest.mark.parametrize(
    ("first", "second", "same_hand", "is_asked"),
    [
        ("25;75;A;11;", "25;75;A;11;", {}, False),
        ("25;75;A;11;", "25;75;A;17;", {}, False),
        ("25;75;A;11;", "25;70;A;17;", {}, True),
        ("25;75;A;11;", "25;70;A;17;", {"one": True}, False),
        ("25;75;A;11;", "26;70;A;17;", {"one": True}, True),
        ("25;75;A;11;", "26?;70?;A;17?;", {}, False),
        ("25;75;;;", ";;A;11;", {}, True),
        (";;;;", "25;75;A;11;", {}, False),
    ],
)
def test_what_tells_two_sheets_from_two_scans(first, second, same_hand, is_asked, pile):
    pile.add("one", ANNE, first)
    pile.add("two", ANNE, second, same_hand=same_hand)
    assert pile.kinds() == (["two-sheets"] if is_asked else [])


def test_a_double_feed_waits_until_both_sheets_are_scanned_again(pile):
    pile.add("both", ANNE, "25;75;;;", other_codes=[BORIS])
    assert pile.marking().matters[0].codes == [ANNE, BORIS]
    assert [pile.answer(label)[1] for label in ("Q1", "Q3")] == ["to-confirm"] * 2
    pile.add("anne", ANNE, f"{RIGHT[ANNE]};")
    assert pile.marks() == [16, [None], None]
    pile.add("boris", BORIS, f"{RIGHT[BORIS]};")
    assert pile.marks() == [16, 16, None]


@pytest.mark.parametrize(
    ("way", "scanned"), [("aside", []), ("keep", [ANNE]), (BORIS.lower(), [BORIS])]
)
def test_the_ways_out_of_a_double_feed(way, scanned, pile):
    pile.add("both", ANNE, "1;2;;;", other_codes=[BORIS])
    pile.choose(way)
    assert pile.kinds() == [] and list(pile.marking().scans.in_use) == scanned


def test_an_edge_in_the_picture_only_matters_while_its_student_is_awaited(pile):
    pile.add("photo", ANNE, f"{RIGHT[ANNE]};", glimpsed=[BORIS])
    assert pile.marks() == [16, [None], None]
    pile.set_absent(BORIS, True)
    assert pile.marks() == [16, None, None]


def test_an_illegible_sheet_is_not_an_absence(pile):
    pile.add("anne", ANNE, f"{RIGHT[ANNE]};")
    pile.add("statement", None, "", status="unknown", readings={})
    assert pile.kinds() == []
    pile.add("photo", None, "", status="unknown", readings={}, flaw="small")
    assert pile.marking().matters[0].codes == [BORIS, CHLOE]
    pile.choose("aside")
    assert pile.marks() == [16, None, None]


def test_a_missing_back_is_said_once(pile):
    pile.add("anne", ANNE, "25;75;A", leaves=2)
    pile.add("boris", BORIS, "40;120;B", leaves=2)
    (matter,) = pile.marking().matters
    assert matter.codes == [ANNE, BORIS] and "page 2 non numérisée" in matter.text.french
    pile.add("boris-back", BORIS, "21;", 4, leaf=2, leaves=2)
    assert pile.marks() == [[12], 16, None]
    pile.choose("blank")
    assert pile.marks() == [12, 16, None] and pile.answer("Q4") == ("", "blank")
    pile.add("anne-back", ANNE, "11;#", 4, leaf=2, leaves=2)  # It was not blank after all.
    assert pile.marks() == [[16], 16, None] and pile.answer("Q5")[1] == "to-confirm"


def test_a_missing_back_can_be_typed(pile):
    pile.add("anne", ANNE, "25;75;A", leaves=2)
    pile.type_answers(ANNE, {"Q4": "11"})
    pile.decide(ANNE, "Q5", 1)
    assert pile.marks() == [20, None, None]


def test_a_poor_pile_is_one_matter_and_keeping_it_holds_page_by_page(pile):
    for code in (ANNE, BORIS):
        pile.add(code, code, f"{RIGHT[code]};~", flaw="black_and_white")
    (matter,) = pile.marking().matters
    assert matter.codes == [ANNE, BORIS] and "Scan again in grey" in matter.text
    pile.choose("keep")
    pile.add("grey", ANNE, f"{RIGHT[ANNE]};")
    assert pile.kinds() == [] and pile.marks() == [16, [16], None]


@pytest.mark.parametrize(
    ("poor", "confirmed", "better", "then"),
    [
        ("1?", "11", "11", ("11", "accepted")),
        ("12?", "12", "12", ("12", "accepted")),
        ("~", "12", "17?", ("12", "accepted")),  # The teacher read the paper.
        ("1?", "1", "17?", ("17", "to-confirm")),  # They only saw what the scan had left.
        ("~", "", "11", ("11", "accepted")),
        ("~", "", "?", ("", "to-confirm")),
        ("1?", "12", "11", ("11", "to-confirm")),  # Right, but it is not what they read.
    ],
)
def test_a_better_scan_takes_the_place_of_a_poor_one(poor, confirmed, better, then, pile):
    pile.add("poor", ANNE, f"25;75;~;{poor};~", flaw="black_and_white")
    pile.confirm("poor", "Q4", confirmed)
    pile.add("grey", ANNE, f"25;75;A;{better};")
    pile.add("later", ANNE, "25;15;~;~;~", flaw="blurred")
    assert [pile.answer(label) for label in ("Q2", "Q3", "Q4")] == [
        ("75", "accepted"),
        ("A", "accepted"),
        then,
    ]
    assert pile.kinds() == []


@pytest.mark.parametrize("fault", [{"flaw": "black_and_white"}, {"other_codes": [ANNE]}])
def test_an_empty_back_replaces_specks_and_a_double_feed(fault, pile):
    pile.add("front", ANNE, "25;75;A", leaves=2)
    pile.add("spoilt", ANNE, "?;~", 4, leaf=2, leaves=2, **fault)
    pile.add("back", ANNE, ";", 4, leaf=2, leaves=2)
    assert pile.marks() == [12, None, None]


def test_the_doubts_of_a_sheet_with_no_mark_are_not_called_accepted(pile):
    pile.add("poor", ANNE, "~;~;~;~;~", flaw="black_and_white")
    assert pile.answer("Q1") == ("", "to-confirm")


def test_a_frame_marked_on_a_poor_scan_is_asked_about_again(pile):
    pile.add("poor", ANNE, f"{RIGHT[ANNE]};~", flaw="washed_out")
    pile.decide(ANNE, "Q5", 0)
    pile.add("grey", ANNE, f"{RIGHT[ANNE]};#")
    pile.choose("again")
    assert pile.marking().to_decide == {(0, "Q5")}
    pile.decide(ANNE, "Q5", 0.5)
    assert pile.marks() == [18, None, None]


def test_an_answer_far_from_its_box_can_be_credited(pile):
    pile.add("one", ANNE, "25;75;A;;", strays=[(40, 280, 30, 8)])
    assert pile.marking().matters[0].pages[0].regions == [(40, 280, 30, 8)]
    assert pile.marks() == [[12], None, None]
    pile.choose("reread")
    assert pile.answer("Q4") == ("", "to-confirm")
    for label, text in zip(("Q1", "Q2", "Q3", "Q4"), RIGHT[ANNE].split(";"), strict=True):
        pile.confirm("one", label, text)
    assert pile.marks() == [16, None, None]


def test_pencil_that_a_poor_scan_wiped_away_is_not_an_absence(pile):
    pile.add("poor", ANNE, "~;~;~;~;~", flaw="black_and_white")
    assert pile.kinds() == ["poor-scan", "untouched-sheet"]
    assert "grey" in pile.marking().matters[1].facts[0]
    pile.add("grey", ANNE, f"{RIGHT[ANNE]};")
    assert (pile.marks(), pile.kinds()) == ([16, None, None], [])


def test_the_points_of_a_frame_on_a_double_feed_may_be_another_student_s(pile):
    pile.add("both", ANNE, f"{RIGHT[ANNE]};#", other_codes=[BORIS])
    pile.decide(ANNE, "Q5", 1)
    pile.choose("aside")
    pile.add("anne", ANNE, f"{RIGHT[ANNE]};#")
    assert pile.marking().to_decide == {(0, "Q5")}
    pile.take_back_last()
    pile.take_back(pignon.exam_history(pile.folder).acts[2].id)
    pile.add("boris", BORIS, f"{RIGHT[BORIS]};")
    pile.add("again", ANNE, f"{RIGHT[ANNE]};")
    assert pile.marks()[0] == [20]
    pile.choose("again")
    assert pile.marks()[0] == 16


@pytest.mark.parametrize(
    ("later", "fields", "used"),
    [
        ("25;75;A;11;", {}, "new"),
        ("25;75;;;", {}, "new"),
        ("25;75?;;;", {}, "old"),
        ("25;75;A;11;", {"flaw": "blurred"}, "old"),
        ("25;75;A;11;", {"same_hand": {"old": False}}, "old"),
    ],
)
def test_a_page_of_an_earlier_release_gives_way_to_one_that_shows_more(later, fields, used, pile):
    pile.add("old", ANNE, "25;75?;;;", part=0)
    pile.add("new", ANNE, later, **fields)
    assert pile.marking().scans.page_of(ANNE, "Q1").id == used


def two_sheets(pile):
    pile.add("one", ANNE, "25;75;A;11;#")
    pile.decide(ANNE, "Q5", 1)
    pile.add("two", ANNE, "25;75;A;;", same_hand={"one": False})
    return ["second-is:Boris", "first-is:Chloé", "second"]


def double_feed(pile):
    pile.add("both", ANNE, "1;2;;;", other_codes=[BORIS])
    return ["aside", "keep", BORIS.lower()]


def stray_ink(pile):
    pile.add("one", ANNE, "25;75;A;;", strays=[(40, 280, 30, 8)])
    return ["reread", "keep"]


def frame_on_a_poor_scan(pile):
    pile.add("poor", ANNE, f"{RIGHT[ANNE]};~", flaw="washed_out")
    pile.decide(ANNE, "Q5", 0)
    pile.add("grey", ANNE, f"{RIGHT[ANNE]};#")
    return ["again", "keep"]


@pytest.mark.parametrize("scene", [two_sheets, double_feed, stray_ink, frame_on_a_poor_scan])
def test_two_ways_out_on_two_machines_are_one_dispute(scene, pile, tmp_path_factory):
    ways, before = scene(pile), pile.state()

    def twin(of):
        return Pile(shutil.copytree(of.folder, tmp_path_factory.mktemp("machine") / "exam"))

    def chosen(machine, way):
        machine.choose(way)
        return machine

    machines = [chosen(twin(pile), way) for way in ways]
    for school, home in combinations(machines, 2):
        both = twin(school)
        synchronise(home.folder, both.folder)
        assert both.kinds().count("machines-disagree") == 1
        disputed, ends = both.state(), []
        # If they also part on the dispute, it is asked again, and still ends in one of the ways.
        again = chosen(twin(both), "1")
        synchronise(chosen(twin(both), "2").folder, again.folder)
        for way in "12":
            ends += [chosen(both, way).state(), chosen(twin(again), way).state()]
            both.take_back_last()
            assert both.state() == disputed
        assert (ends.count(school.state()), ends.count(home.state())) == (2, 2)
    for machine, way in zip(machines, ways, strict=True):
        same = chosen(twin(pile), way)
        synchronise(machine.folder, same.folder)
        assert same.state() == machine.state()
        machine.take_back_last()
        assert machine.state() == before
