"""Answer sheets in large print, or with fewer questions, scan in one pile with the others."""

import shutil

import pignon
from tests.scanning.sheets import RIGHT, Sheet, make, printed, texts
from tests.support import DATA


def filled(folder, copy, **answers):
    """Return each page of a copy, with these answers where it has their boxes."""
    boxes = list(printed(folder).values())[copy]
    sheets = [Sheet(folder, copy, page) for page in range(len({box["page"] for box in boxes}))]
    return [it.write(**{k: text for k, text in answers.items() if it.of(k)}) for it in sheets]


def scan(folder, sheets):
    paths = [it.save(folder.parent / f"page{at}.png") for at, it in enumerate(sheets)]
    return pignon.scan_exam(folder, paths).answers


def test_large_print_asked_later_scans_and_so_does_the_paper_printed_before(exam):
    earlier = filled(exam, 0, **RIGHT)
    pignon.print_exam(exam, large=["Ada Roux", "petit"], engine="typst")
    large = filled(exam, 1, **RIGHT)
    usual, enlarged = (it[0].of("Q1")[0]["cells"][0] for it in (earlier, large))
    assert enlarged[2] >= 1.25 * usual[2] and enlarged[3] >= 1.25 * usual[3]

    answers = scan(exam, [*large, *earlier])
    for sheets in (earlier, large):
        own = answers[sheets[0].code]
        assert texts(own) == RIGHT
        assert not any(answer.doubt for answer in own.values())


def test_an_exempt_question_has_no_box_and_is_not_awaited(tmp_path):
    make(folder := tmp_path / "exam", roster=["Ada Roux"], exempt={"Ada Roux": ["Q2"]})
    [sheet] = filled(folder, 0, **RIGHT)
    assert not sheet.of("Q2")
    own = scan(folder, [sheet])[sheet.code]
    assert texts(own) == {label: text for label, text in RIGHT.items() if label != "Q2"}
    assert not any(answer.doubt for answer in own.values())


def test_a_stored_page_in_large_print_is_still_read(tmp_path):
    """It is compact and without Q2. A unit was written beside that of Q3."""
    stored = shutil.copytree(DATA / "adapted-3", tmp_path / "stored")
    [own] = pignon.scan_exam(stored / "exam", stored / "page.png").answers.values()
    assert texts(own) == {"Q1": "37,5", "Q3": "0,45", "Q4": "B"}
    assert [own[label].doubt for label in ("Q1", "Q3", "Q4")] == ["", "unit_changed", ""]
