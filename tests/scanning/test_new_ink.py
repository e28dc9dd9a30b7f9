"""All that was not printed on a page is read, or shown to the teacher; and nothing else is."""

import io
import shutil

import numpy as np
import pytest
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageOps

import pignon
from pignon.jobs.desk import open_desk
from pignon.scanning.crops import Crops
from tests.scanning.sheets import CLASS, PLATE, RIGHT, STORED, Sheet, make, states, texts
from tools.handwriting.writing import Pen

PENCIL = Pen(0.4, 0.3, 0.2)
BLUE, RED = (30, 40, 150), (215, 35, 45)


def last_page(exam):
    return open_desk(exam).marking().scans.pages[-1]


def doubts(exam):
    return {label: each.doubt for label, each in last_page(exam).readings.items() if each.doubt}


def shows(areas, x, y):
    return any(left < x < left + wide and top < y < top + high for left, top, wide, high in areas)


def cell(sheet, label, index=0):
    return sheet.of(label)[0]["cells"][index]


def line(*points):
    return np.array(points, float)


def ring(x, y, radius):
    turn = np.linspace(0, 6.4, 30)
    return np.column_stack([x + radius * np.cos(turn), y + radius * np.sin(turn)])


def words(sheet, text, x, y, height=7):
    """Free writing, from its top left corner."""
    places = [(x + 0.55 * height * at, y, 0.55 * height, height) for at in range(len(text))]
    return [stroke for glyph in sheet.student.writer.fill(text, places) for stroke in glyph]


def scan(exam, image, name="page.png"):
    image.save(exam.parent / name, compress_level=1)
    (answers,) = pignon.scan_exam(exam, exam.parent / name).answers.values()
    return answers


def test_a_box_filled_in_is_proposed_and_beside_a_cross_it_is_the_cancelled_one(exam):
    sheet = Sheet(exam).write(Q5="A")
    for label, option, grey in (("Q4", 1, 150), ("Q5", 2, 20)):
        x, y, width, height = cell(sheet, label, option)
        sheet.paper.paste(grey, [round(10 * each) for each in (x, y, x + width, y + height)])
    answers = sheet.read(exam)
    assert texts(answers) == {"Q4": "B", "Q5": "A"}
    assert doubts(exam) == {"Q4": "filled", "Q5": "filled"}


@pytest.mark.parametrize("way", ["circled", "crossed"])
def test_a_letter_that_is_marked_is_proposed_or_puts_the_cross_in_doubt(way, exam):
    sheet = Sheet(exam).write(Q5="AC")
    for label in ("Q4", "Q5"):
        x, y = np.add(cell(sheet, label, 1)[:2], (-2.1, 3.3))
        cross = [line((x - 1.2, y - side), (x + 1.2, y + side)) for side in (1.3, -1.3)]
        sheet.draw([ring(x, y, 2.3)] if way == "circled" else cross)
    assert texts(sheet.read(exam)) == {"Q4": "B", "Q5": "AC"}
    assert doubts(exam) == {"Q4": "letter", "Q5": "letter"}


def test_a_minus_before_the_cells_is_proposed_with_its_number(exam):
    sheet = Sheet(exam).write(Q1="37,5", Q2="150", Q3="4,5e4")
    (x, y, _, _), (_, below, _, _) = cell(sheet, "Q1"), cell(sheet, "Q2")
    left, top, _, _ = sheet.of("Q3")[1]["cells"][0]
    sheet.draw([line((x - 3, y + 4.5), (x - 0.6, y + 4.4))], PENCIL)
    sheet.draw([line((x - 2, below + 3), (x - 0.2, below + 3))])
    sheet.draw([line((left - 3.5, top + 3), (left - 1, top + 3))])
    assert texts(sheet.read(exam)) == {"Q1": "-37,5", "Q2": "-150", "Q3": "4,5e-4"}
    assert states(pignon.scan_exam(exam).answers[sheet.code], "Q3") == ["to-confirm"]
    assert shows(last_page(exam).readings["Q1"].regions, x - 3, y + 4.5)


def test_a_unit_struck_added_to_or_whited_out_is_shown(exam):
    sheet = Sheet(exam).write(**RIGHT)
    first, second, third = (cell(sheet, label)[1] for label in ("Q1", "Q2", "Q3"))
    sheet.draw([line((109.6, first + 4.6), (114.6, first + 4.5))])  # No longer than "mm".
    sheet.draw(words(sheet, "k", 118, second + 1))
    sheet.paper.paste(255, [1090, round(10 * third), 1220, round(10 * third) + 90])
    assert texts(sheet.read(exam)) == RIGHT
    assert doubts(exam) == dict.fromkeys(("Q1", "Q2", "Q3"), "unit_changed")
    assert shows(last_page(exam).readings["Q2"].regions, 121, second + 4)


def test_ink_in_a_margin_or_between_rows_belongs_to_the_rows_by_it(exam):
    sheet = Sheet(exam).write(Q2="150", Q3="4,5e-4", Q4="B")
    tops = {label: cell(sheet, label)[1] for label in ("Q1", "Q2", "Q4", "Q6")}
    sheet.draw(words(sheet, "37", 0.8, tops["Q1"] + 1))
    sheet.draw(words(sheet, "162", 60, tops["Q2"] + 9, height=5), PENCIL)
    y = tops["Q4"] + 3
    sheet.draw([line((80, y), (100, y)), line((97, y - 2), (100, y), (97, y + 2))])
    sheet.draw(words(sheet, "x=2", 18, tops["Q6"] + 7.5, height=6))
    answers = sheet.read(exam)
    assert texts(answers) == {"Q1": "37", "Q2": "150", "Q3": "4,5e-4", "Q4": "B"}
    assert doubts(exam) == dict.fromkeys(("Q1", "Q2", "Q3", "Q4", "Q6"), "outside")
    assert states(answers, "Q5", "Q7") == ["blank", "blank"]
    readings = last_page(exam).readings
    assert shows(readings["Q1"].regions, 2, tops["Q1"] + 4)
    assert shows(readings["Q2"].regions, 64, tops["Q2"] + 13)
    assert shows(readings["Q4"].regions, 100, y)
    assert last_page(exam).strays == []


def test_ink_far_from_every_row_is_a_stray_but_a_name_a_staple_a_hole_and_dust_are_not(exam):
    sheet = Sheet(exam).write(**RIGHT).draw(words(Sheet(exam), "x=240", 60, 240))
    sheet.draw([*words(sheet, "Nm kW", 90, 16), line((26, 4), (38, 5)), line((4, 26), (5, 38))])
    draw = ImageDraw.Draw(sheet.paper)
    for y in (1085, 1885):
        draw.ellipse((90, y - 30, 150, y + 30), 40)
    for x, y in np.random.default_rng(0).integers((0, 1900), (2100, 2700), (40, 2)).tolist():
        draw.ellipse((x, y, x + 5, y + 5), 60)
    assert set(states(sheet.read(exam), *RIGHT)) == {"accepted"}
    assert doubts(exam) == {}
    (stray,) = last_page(exam).strays
    assert shows([stray], 61, 243) and shows([stray], 78, 243)


def test_what_is_no_character_is_not_passed_over_in_the_cells(exam):
    sheet = Sheet(exam).write(**RIGHT)
    x, y, _, _ = sheet.of("Q1", True)[0]["cells"][2]
    sheet.draw([line((x, y + 0.9), (x + 25, y + 0.9))], PENCIL)
    x, y, _, _ = cell(sheet, "Q2", 7)
    sheet.draw([ring(x + 3, y + 4.5, 2)], Pen(0.4, 0.14, 0))
    assert states(sheet.read(exam), "Q1", "Q2", "Q3") == ["to-confirm"] * 2 + ["accepted"]


def test_much_pale_pencil_beside_a_pen_is_not_taken_for_show_through(exam):
    sheet, pale = Sheet(exam).write(Q1="37,5"), Pen(0.4, 0.22, 0.05)
    x, y, _, _ = cell(sheet, "Q7")
    notes = [
        words(sheet, "12,5x340=4250 N.m 7/8=0,875 kW 96x2", x + 4, y + at, 8) for at in (2, 13)
    ]
    sheet.draw([*sheet.student.write("150", sheet.of("Q2")), *notes[0], *notes[1]], pale)
    assert states(sheet.read(exam), "Q1", "Q2", "Q3") == ["accepted", "accepted", "blank"]


def in_colour(blank, *layers):
    """The printed page, with the ink of each (sheet, colour) on it."""
    page = blank.convert("RGB")
    for sheet, colour in layers:
        page.paste(colour, ImageChops.subtract(blank, sheet.paper))
    return page.resize((1654, 2339), Image.Resampling.BILINEAR)


def test_red_beside_another_ink_is_a_doubt_and_is_not_proposed(exam):
    student, teacher = Sheet(exam).write(Q1="37", Q2="150", Q4="B"), Sheet(exam)
    teacher.write(Q1="  ,5", Q3="4,5e-4")
    page = in_colour(Sheet(exam).paper, (student, BLUE), (teacher, RED))
    answers = scan(exam, page, "page.jpg")
    assert doubts(exam) == {"Q1": "red", "Q3": "red"}
    assert answers["Q1"].text == "37" and states(answers, "Q2", "Q4") == ["accepted"] * 2
    crop = Crops(exam, open_desk(exam).marking().scans).one(student.code, "Q1")
    red, green, _ = np.moveaxis(np.asarray(Image.open(io.BytesIO(crop)), int), 2, 0)
    assert (red - green).max() > 80


def test_a_sheet_all_in_red_is_read_like_any_other(exam):
    page = in_colour(Sheet(exam).paper, (Sheet(exam).write(**RIGHT), RED))
    assert set(states(scan(exam, page, "page.jpg"), *RIGHT)) == {"accepted"}


def with_line(scanned, start, end, grey, width, blur=0.6):
    """Its ends are shares of the page."""
    layer = Image.new("L", scanned.size, 255)
    ends = np.multiply([start, end], scanned.size).ravel().tolist()
    ImageDraw.Draw(layer).line(ends, grey, width)
    return ImageChops.multiply(scanned, layer.filter(ImageFilter.GaussianBlur(blur)))


@pytest.mark.parametrize(("x", "grey"), [(140, 30), (140, 200), (73, 120)])
def test_a_streak_that_misses_the_writing_costs_only_the_empty_boxes_on_its_way(x, grey, exam):
    paper = Sheet(exam).write(**RIGHT).paper
    page = with_line(paper, (x / 210, 0), ((x + 5) / 210, 1), grey, 4).resize((1654, 2339))
    answers = scan(exam, page)
    assert texts(answers) == RIGHT and set(states(answers, *RIGHT)) == {"accepted"}
    assert doubts(exam) == {"Q6": "streak", "Q7": "streak"}
    assert last_page(exam).strays == []


def test_a_streak_that_starts_halfway_is_no_ink_either(exam):
    sheet = Sheet(exam).write(**RIGHT)
    sheet.paper = with_line(sheet.paper, (0.75, 0), (0.75, 0.35), 60, 3)
    assert set(states(sheet.read(exam), *RIGHT)) == {"accepted"}


def test_a_frame_with_a_figure_is_shown_even_if_no_ink_is_found_on_it(tmp_path):
    make(exam := tmp_path / "exam", "section-stress", roster=CLASS[:1])
    sheet = Sheet(exam)
    frame = max(sheet.boxes, key=lambda box: box["cells"][0][3])
    sheet.read(exam)
    assert doubts(exam) == {frame["label"]: "figure"} and last_page(exam).is_unwritten
    x, y, _, _ = frame["cells"][0]
    sheet.draw([line((x + 50, y + 15), (x + 35, y + 45))], PENCIL).read(exam, "drawn.png")
    assert doubts(exam) == {frame["label"]: "frame"}


def test_a_fold_puts_in_doubt_the_row_that_it_crosses(exam):
    sheet = Sheet(exam).write(**RIGHT)
    y = (cell(sheet, "Q2")[1] + 5) / 297
    sheet.paper = with_line(sheet.paper, (0, y), (1, y + 0.002), 180, 12, blur=5)
    assert texts(sheet.read(exam)) == RIGHT
    assert doubts(exam) == {"Q2": "streak"}


def test_a_fold_down_the_middle_leaves_the_written_answers(exam):
    sheet = Sheet(exam).write(Q1="37,5", Q2="150", Q4="B")
    sheet.paper = with_line(sheet.paper, (0.501, 0), (0.503, 1), 170, 16, blur=8)
    assert states(sheet.read(exam), "Q1", "Q2", "Q4", "Q5") == ["accepted"] * 3 + ["blank"]


def test_what_shows_through_spoils_no_written_answer_and_hides_no_note(exam):
    sheet, back = Sheet(exam).write(**RIGHT), Sheet(exam)
    for y in range(30, 270, 11):
        back.draw(words(back, "12,5x340=4250 N.m 7/8=0,875 kW 96x2", 15, y, height=9))
    ghost = ImageOps.mirror(back.paper).filter(ImageFilter.GaussianBlur(2))
    sheet.draw(words(sheet, "12", 0.8, cell(sheet, "Q2")[1] + 1))
    sheet.paper = ImageChops.multiply(sheet.paper, ghost.point(lambda v: 255 - (255 - v) // 4))
    assert texts(sheet.read(exam)) == RIGHT
    assert doubts(exam) == {"Q2": "outside", "Q6": "faint", "Q7": "faint"}
    assert last_page(exam).strays == []


def black_and_white(page):
    return page.point(lambda level: 255 if level > 128 else 0)


def at(dots):
    return lambda page: page.resize((round(8.27 * dots), round(11.69 * dots)))


@pytest.mark.parametrize(
    ("spoil", "flaw"),
    [
        (at(150), ""),
        (at(100), "coarse"),
        (black_and_white, "black_and_white"),
        (lambda page: at(200)(page.point(lambda level: 255 * (level > 200))), "black_and_white"),
        (lambda page: page.point(lambda level: 255 - (255 - level) * 0.6), ""),
        (lambda page: page.point(lambda level: 255 - (255 - level) * 0.3), "washed_out"),
        (lambda page: page.point(lambda level: min(level * 1.6, 255)), "washed_out"),
        (lambda page: page.filter(ImageFilter.GaussianBlur(1.5)), ""),
        (lambda page: page.filter(ImageFilter.GaussianBlur(2.8)), "blurred"),
        (lambda page: page.crop((0, 0, 1900, 2970)), "cut_off"),
    ],
)
def test_a_poor_scan_is_named_and_has_no_blank(spoil, flaw, exam):
    sheet = Sheet(exam).write(Q1="37,5")
    sheet.draw(sheet.student.write("150", sheet.of("Q2")), PENCIL)
    answers = scan(exam, spoil(sheet.paper))
    assert last_page(exam).flaw == flaw
    assert answers["Q1"].text == "37,5" and answers["Q2"].state != "blank"
    assert set(states(answers, "Q3", "Q4", "Q7")) == {"to-confirm" if flaw else "blank"}


@pytest.mark.parametrize("engine", ["typst", pytest.param("latex", marks=pytest.mark.tex)])
def test_nothing_printed_is_taken_for_ink_once_the_pdf_is_gone(engine, tmp_path):
    exercises = "".join(
        f"[[exercises]]\nid = '{name}'\n"
        for name in (PLATE.as_posix(), "parallel-key", "screw-nut")
    )
    (tmp_path / "exam.toml").write_text(f"title = 'Évaluation'\n{exercises}", "utf-8")
    make(exam := tmp_path / "exam", tmp_path / "exam.toml", engine=engine, roster=CLASS[2:])
    files = [Sheet(exam, page=page).save(tmp_path / f"{page}.png", seed=page) for page in (0, 1)]
    for pdf in exam.glob("*.pdf"):
        pdf.unlink()
    (answers,) = pignon.scan_exam(exam, files).answers.values()
    assert {answer.state for answer in answers.values()} == {"blank"}
    pages = open_desk(exam).marking().scans.pages
    assert [(page.flaw, page.strays) for page in pages] == [("", [])] * 2


def test_paper_of_an_earlier_release_shows_no_ink_but_the_student_s(tmp_path):
    exam = shutil.copytree(STORED / "exam", tmp_path / "exam")
    pignon.scan_exam(exam, STORED / "page.png")
    assert all(last_page(exam).readings[label].is_sure for label in RIGHT)
    assert last_page(exam).strays == []


def test_the_doubtful_sort_before_the_sure(exam):
    sheet = Sheet(exam).write(Q1="40", Q2="1 50", Q4="A")
    answers = sheet.draw(words(sheet, "12", 0.8, cell(sheet, "Q3")[1] + 1)).read(exam)
    queue = sorted(("Q1", "Q2", "Q3", "Q4"), key=lambda label: answers[label].confidence)
    assert set(queue[:2]) == {"Q2", "Q3"}


def test_a_pale_cross_or_shading_beside_a_cross_in_pen_is_a_doubt(exam):
    sheet = Sheet(exam).write(Q4="B", Q5="A")
    sheet.draw(sheet.student.write("C", sheet.of("Q4")), Pen(0.35, 0.17, 0.2))
    x, y, _, _ = cell(sheet, "Q5", 2)
    strokes = [line((x + 0.7, y + at), (x + 6.3, y + at + 0.3)) for at in np.arange(0.8, 6.2, 0.45)]
    sheet.draw(strokes, Pen(0.5, 0.12, 0.1)).read(exam)
    assert doubts(exam) == {"Q4": "not_a_cross", "Q5": "filled"}


def test_a_small_digit_just_under_the_cells_is_shown(exam):
    sheet = Sheet(exam).write(**RIGHT)
    sheet.draw(words(sheet, "6", 38, cell(sheet, "Q2")[1] + 8.3, height=4.3))
    assert states(sheet.read(exam), "Q1", "Q2") == ["accepted", "to-confirm"]


def test_a_highlighted_option_is_proposed_and_a_highlighted_number_is_no_doubt(exam):
    sheet = Sheet(exam).write(Q1="37,5")
    draw = ImageDraw.Draw(layer := Image.new("RGB", sheet.paper.size, "white"))
    for x, y, wide in ((*cell(sheet, "Q1")[:2], 30), (*cell(sheet, "Q4", 1)[:2], 7)):
        draw.rectangle([10 * each for each in (x, y + 1, x + wide, y + 6)], (255, 252, 130))
    answers = scan(exam, ImageChops.multiply(sheet.paper.convert("RGB"), layer), "page.jpg")
    assert texts(answers) == {"Q1": "37,5", "Q4": "B"} and doubts(exam) == {"Q4": "letter"}


def test_a_correction_in_green_is_a_doubt_too(exam):
    student, teacher = Sheet(exam).write(Q1="37,5", Q4="B"), Sheet(exam).write(Q2="150")
    scan(exam, in_colour(Sheet(exam).paper, (student, BLUE), (teacher, (20, 140, 70))), "page.jpg")
    assert doubts(exam) == {"Q2": "red"}


def test_holes_on_either_side_are_no_ink_but_a_nought_in_the_margin_is(exam):
    sheet = Sheet(exam).write(**RIGHT)
    draw = ImageDraw.Draw(sheet.paper)
    for y in (1085, 1885, 2685):
        draw.ellipse((1950, y - 30, 2010, y + 30), 50)
        draw.ellipse((90, y - 30, 150, y + 30), outline=120, width=4)
    sheet.draw(words(sheet, "0", 9, 230, height=10)).read(exam)
    (stray,) = last_page(exam).strays
    assert doubts(exam) == {} and shows([stray], 12, 235)


def test_a_row_that_glare_or_a_slip_of_paper_hides_is_neither_blank_nor_accepted(exam):
    sheet = Sheet(exam).write(Q1="37,55")
    sheet.draw(sheet.student.write("4,5", sheet.of("Q3")), PENCIL)
    x, y, _, _ = cell(sheet, "Q1", 4)
    sheet.paper.paste(255, [round(10 * each) for each in (x, y - 2, x + 20, y + 11)])
    down, across = np.ogrid[:2970, :2100]
    glare = np.exp(
        -((across / 10 - 42) ** 2) / 900 - (down / 10 - cell(sheet, "Q3")[1] - 4) ** 2 / 200
    )
    lit = 0.8 * np.asarray(sheet.paper) + 140 * glare
    scan(exam, Image.fromarray(lit.clip(0, 255).astype(np.uint8)))
    assert [doubts(exam).get(label) for label in ("Q1", "Q3", "Q5")] == [*["misplaced"] * 2, None]


@pytest.mark.parametrize(("is_written", "status"), [(True, "unknown"), (False, "blank")])
def test_pencil_on_a_plain_back_is_told_from_what_shows_through(is_written, status, exam):
    sheet = Sheet(exam).write(**RIGHT)
    ghost = ImageOps.mirror(sheet.paper).filter(ImageFilter.GaussianBlur(2))
    sheet.paper = ghost.point(lambda level: 255 - (255 - level) // 10)
    if is_written:
        sheet.draw(words(sheet, "12,5x340=4250", 40, 230), Pen(0.35, 0.25, 0.2))
    (page,) = pignon.scan_exam(exam, sheet.save(exam.parent / "back.png")).pages
    assert page.status == status
