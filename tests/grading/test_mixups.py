"""Answers that fit another copy. A keyword names a sheet, and `work_of` names who wrote on it."""

import shutil
from random import Random

import pytest
from msgspec.structs import replace

import pignon
from pignon.jobs.scanning import Checked, confirm_readings
from pignon_grader.analysis.lookalikes import ClassKeys
from pignon_grader.analysis.swaps import find_fits
from pignon_grader.record import Choice, ChoiceItem, Question
from pignon_grader.record.record_file import load_record, save_record
from tests.grading.room import CODE, NAMES, Room, work_of
from tests.journal.machines import synchronise
from tests.reports.simulated_class import marked, simulate
from tests.support import record_of

SWAP = [("fits-another-copy", "sheets", "statements", "keep")]
ONE_SIDE = [("fits-another-copy", "statements", "keep")]


def confirm_all(room):
    """Confirm as read whatever waits, as the teacher does for every answer that loses points."""
    marking = room.desk.marking()
    waiting = [(marking.students[at].code, label) for at, label in marking.to_confirm]
    pages = [(marking.scans.page_of(code, label), label) for code, label in waiting]
    texts = [(page.id, label, *[page.readings[label].text] * 2) for page, label in pages]
    confirm_readings(room.desk, [Checked(*each) for each in texts])


def hand_in(room, source, **sheets):
    if source == "typing":
        for name, cells in sheets.items():
            room.desk.type_answers(CODE[name], {f"Q{n}": c for n, c in enumerate(cells, 1)})
    elif source == "scan":
        room.scan(**sheets)
        confirm_all(room)
    else:
        room.table(**sheets)


@pytest.mark.parametrize("source", ["table", "scan", "typing"])
def test_a_swap_is_settled_in_each_of_its_ways(room, source):
    hand_in(room, source, Anne=work_of("Boris", 5), Boris=work_of("Anne", 7))
    for way, anne, boris in (("sheets", 7, 5), ("statements", 5, 7), ("keep", 0, 0)):
        assert (room.matters, room.provisional) == (SWAP, {"Anne", "Boris"})
        assert room.marks == {"Anne": 0, "Boris": 0}
        room.settle(way)
        assert (room.marks, room.matters) == ({"Anne": anne, "Boris": boris}, [])
        assert (room.provisional, room.desk.marking().problems) == (set(), [])
        room.take_back()


def test_a_scanned_swap_is_seen_before_its_readings_are_confirmed(room):
    room.scan(Anne=work_of("Boris", 6), Boris=work_of("Anne"))
    assert (room.matters, len(room.desk.marking().to_confirm)) == (SWAP, 16)
    room.settle("sheets")
    assert (room.marks, len(room.desk.marking().to_confirm)) == ({"Anne": 8, "Boris": 6}, 2)


def test_a_circle_of_three_is_one_matter(room):
    room.table(Anne=work_of("Boris", 6), Boris=work_of("Chloé", 4), Chloé=work_of("Anne"))
    assert room.matters == SWAP
    room.settle("sheets")
    assert (room.marks, room.matters) == ({"Anne": 8, "Boris": 6, "Chloé": 4}, [])


@pytest.mark.parametrize("right", [0, 1])
def test_a_weak_partner_is_in_the_swap_too(room, right):
    room.table(Anne=work_of("Boris"), Boris=work_of("Anne", right))
    room.settle("sheets")
    assert (room.marks, room.matters) == ({"Anne": right, "Boris": 8}, [])


def test_two_weak_signs_back_each_other_up(room):
    room.table(Anne=work_of("Boris", 2), Boris=work_of("Boris", 0))
    assert room.matters == []
    room.table(Anne=work_of("Boris", 2), Boris=work_of("Anne", 2))
    assert room.matters == SWAP


def test_one_side_only_moves_one_mark(room):
    room.table(Anne=work_of("Boris", 6), Boris=work_of("Boris", 7))
    assert (room.matters, room.provisional) == (ONE_SIDE, {"Anne"})
    room.settle("statements")
    assert (room.marks, room.matters) == ({"Anne": 6, "Boris": 7}, [])


@pytest.mark.parametrize(("way", "writer"), [("sheets", "Boris"), ("statements", "Anne")])
def test_an_absent_students_sheet_or_statement_was_used(room, way, writer):
    room.table(Anne=work_of("Boris", 6), Chloé=work_of("Chloé"))
    room.settle(way)
    assert (room.marks, room.matters) == ({writer: 6, "Chloé": 8}, [])


@pytest.mark.parametrize("source", ["table", "scan", "typing"])
def test_one_leaf_goes_back_to_its_writer(room, source):
    anne, boris = work_of("Anne"), work_of("Boris", 7)
    hand_in(room, source, Anne=anne[:4] + boris[4:], Boris=boris[:4] + anne[4:])
    assert (room.marks, room.matters) == ({"Anne": 4, "Boris": 4}, SWAP)
    room.settle("sheets")
    assert (room.marks, room.matters, room.provisional) == ({"Anne": 8, "Boris": 7}, [], set())
    room.desk.type_answers(CODE["Boris"], {"Q8": work_of("Boris")[7]})
    assert (room.marks, room.desk.marking().problems) == ({"Anne": 8, "Boris": 8}, [])


def test_only_the_exercise_that_fits_takes_the_other_values(room):
    room.table(Anne=work_of("Anne")[:4] + work_of("Boris")[4:], Boris=work_of("Boris"))
    room.settle("statements")
    assert (room.marks, room.matters) == ({"Anne": 8, "Boris": 8}, [])


def test_what_is_typed_after_a_swap_goes_to_the_writer(room):
    room.table(Anne=work_of("Boris", 5), Boris=work_of("Anne", 7))
    room.settle("sheets")
    room.desk.type_answers(room.desk.marking().keys[0], {"Q8": work_of("Anne")[7]})
    assert (room.marks, room.desk.marking().problems) == ({"Anne": 8, "Boris": 5}, [])


def test_a_swap_that_was_half_mended_by_giving_the_copies(room):
    room.table(Anne=work_of("Boris", 5), Boris=work_of("Anne", 7))
    room.desk.change(give={CODE["Anne"]: "Boris", CODE["Boris"]: "Anne"})
    room.settle("statements")
    assert (room.marks, room.matters) == ({"Anne": 7, "Boris": 5}, [])


def test_it_comes_back_when_its_evidence_changes(room):
    room.table(Anne=work_of("Boris", 5), Boris=work_of("Boris"))
    room.settle("keep")
    room.desk.type_answers(CODE["Anne"], {"Q8": "1"})
    assert room.matters == []
    room.desk.type_answers(CODE["Anne"], {"Q7": work_of("Boris")[6]})
    room.settle("statements")
    assert room.marks["Anne"] == 6
    room.table(Anne=work_of("Anne"), Boris=work_of("Boris"))  # the row had been misplaced
    assert room.matters == [("fits-another-copy", "undo", "keep")]
    room.settle("undo")
    assert (room.marks, room.matters) == ({"Anne": 6, "Boris": 8}, [])


def test_with_versions_the_teacher_names_the_partner(tmp_path):
    room = Room(tmp_path, versions=2)
    honest = {name: work_of(NAMES[n % 2], 4) for n, name in enumerate(NAMES)}
    room.table(**honest)
    assert room.matters == []
    room.table(**honest | {"Anne": work_of("Boris", 6), "David": work_of("Anne", 7)})
    assert room.matters == SWAP
    room.table(**honest | {"Anne": work_of("Boris", 6), "David": work_of("Anne", 0)})
    for way, cause in (("sheets", "needs a student"), ("sheets:Chloé", "do not fit")):
        with pytest.raises(pignon.InputError, match=cause):
            room.settle(way)
    room.settle("sheets:david")
    assert (room.marks["Anne"], room.marks["David"], room.matters) == (0, 6, [])


@pytest.mark.parametrize("at_home", ["sheets", "statements", "keep"])
def test_two_machines_settle_a_swap(tmp_path, at_home):
    school = Room(tmp_path / "school")
    school.table(Anne=work_of("Boris", 5), Boris=work_of("Anne", 7))
    home = Room(shutil.copytree(school.folder, tmp_path / "home"))
    school.settle("sheets")
    home.settle(at_home)
    synchronise(home.folder, school.folder)
    if at_home != "sheets":
        [matter] = school.desk.marking().matters
        assert (matter.kind, school.provisional) == ("machines-disagree", {"Anne", "Boris"})
        school.settle(next(way.name for way in matter.ways if "sheets swapped" in way.text))
    assert (school.marks, school.matters) == ({"Anne": 7, "Boris": 5}, [])


def test_weak_and_blank_copies_raise_nothing(room):
    room.table(**{name: work_of(name, n) for n, name in enumerate(NAMES)} | {"Hugo": ["-"]})
    assert room.matters == []
    record = record_of("screw-nut", copies=30)
    for seed in range(10):
        keys = ClassKeys(record, simulate(record, seed, worst_error_rate=1))
        assert find_fits(record, keys, {}) == {}


def short_exam(folder, kinds):
    """Twelve copies of numbers (n) and of choices (c), whose options are shuffled."""
    record = record_of("screw-nut", copies=12)
    exercise = record.exercises[0]
    random, symbols = Random(1), [f"c{n}" for n in range(kinds.count("c"))]
    questions = [each for each in exercise.questions if each.kind == "number"][: kinds.count("n")]
    questions += [Question(label="", symbol=each, kind="choice", points=1.0) for each in symbols]
    orders = [[random.sample(range(4), 4) for _ in symbols] for _ in exercise.variants]
    exercise = replace(
        exercise,
        items=[ChoiceItem(prompt="?", options=["un", "deux", "trois", "quatre"], right="0")],
        questions=[replace(each, label=f"Q{n}") for n, each in enumerate(questions, 1)],
        variants=[
            replace(
                variant,
                choices={
                    symbol: Choice(item=0, order=order, right=order.index(0))
                    for symbol, order in zip(symbols, own, strict=True)
                },
            )
            for variant, own in zip(exercise.variants, orders, strict=True)
        ],
    )
    save_record(replace(record, exercises=[exercise]), folder)
    drawn = [copy.variants[0] for copy in record.copies]
    return [copy.code for copy in record.copies], [
        [f"{exercise.variants[at].values[q.symbol]:.4g}" for q in questions[: kinds.count("n")]]
        + ["ABCD"[order.index(0)] for order in orders[at]]
        for at in drawn
    ]


@pytest.mark.parametrize("kinds", ["n", "nn", "ncc", "cccccc"])
def test_two_strong_neighbours_who_swap_are_found_in_a_short_exam(kinds, tmp_path):
    codes, work = short_exam(tmp_path, kinds)
    work[4], work[5] = work[5], work[4]
    rows = [["code", *(f"Q{n + 1}" for n in range(len(kinds)))]]
    rows += [[code, *cells] for code, cells in zip(codes, work, strict=True)]
    (tmp_path / "grid.csv").write_text("".join(f"{';'.join(row)}\n" for row in rows))
    [matter] = pignon.grade_exam(tmp_path, tmp_path / "grid.csv").to_settle
    assert sorted(matter.codes) == sorted(codes[4:6])
    graded = pignon.grade_exam(tmp_path, settle={matter.id: "sheets"})
    assert ({each.mark for each in graded.students}, graded.to_settle) == ({20}, [])


def test_guessed_letters_seldom_look_like_a_swap(tmp_path):
    codes, _ = short_exam(tmp_path, "cccccc")
    record, alarms = load_record(tmp_path), 0
    for random in map(Random, range(100)):
        papers = [{f"Q{n}": random.choice("ABCD") for n in range(1, 7)} for _ in codes]
        alarms += bool(find_fits(record, ClassKeys(record, marked(record, papers)), {}))
    assert alarms <= 2


def test_a_statement_that_its_student_did_not_use_may_have_served_another(room):
    room.table(Chloé=work_of("Boris"), Boris=work_of("Boris"))
    room.settle("statements")
    room.table(Chloé=work_of("Boris"), Boris=work_of("Boris"), Anne=work_of("Chloé", 6))
    room.settle("statements")
    assert (room.marks, room.matters) == ({"Anne": 6, "Boris": 8, "Chloé": 8}, [])


def test_a_photocopy_may_be_filled_in_from_the_student_s_own_statement(room):
    room.scan(Anne=work_of("Anne"))
    room.scan("later.pdf", Anne=work_of("Boris", 7))
    room.settle("second-is:Boris")
    room.settle("second-is:Boris")
    assert room.matters == ONE_SIDE
    room.settle("statements")
    assert (room.marks, room.matters) == ({"Anne": 8, "Boris": 7}, [])
