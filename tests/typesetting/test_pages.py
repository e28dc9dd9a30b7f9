"""Where a sheet's pages break, and what becomes of their free height."""

import re

import msgspec
import pypdfium2
import pytest
from PIL import ImageOps

from pignon.typesetting import engines, pagination, typeset_exam
from pignon.typesetting.composer import Composer, Pictures, Variants
from pignon.typesetting.dialects import LatexDialect, TypstDialect, source_of
from pignon.typesetting.keys import key
from pignon.typesetting.options import PageGeometry, PrintOptions
from pignon.typesetting.pagination import Extent, paginate
from pignon.typesetting.sheets import Sheets
from pignon_grader.record import Header, Question
from tests.support import record_of
from tests.typesetting.pages import (
    CATALOGUE,
    POINTS_PER_MM,
    pages_of,
    pages_that_overflow,
    squeezed,
)

STATEMENT = Extent(100, pagination.BEFORE_EXERCISE)
QUESTION = Extent(20, pagination.BEFORE_QUESTION, wanted=5, most=30, is_question=True)
FIRST = QUESTION._replace(break_cost=pagination.IN_STATEMENT)


def counts(*extents):
    return [len(page) for page in paginate(extents, 258)]


def test_a_question_that_does_not_fit_takes_another_overleaf():
    assert counts(STATEMENT, FIRST, *[QUESTION] * 6) == [8]
    _, overleaf = counts(STATEMENT, FIRST, *[QUESTION] * 7)
    assert overleaf >= 2


def test_a_statement_goes_to_the_page_of_its_first_question():
    assert counts(STATEMENT, FIRST, QUESTION, STATEMENT, FIRST, QUESTION) == [3, 3]


def test_free_height_is_shared_out_up_to_what_a_room_can_use():
    large = QUESTION._replace(wanted=15, most=200)
    (page,) = paginate((Extent(138, 0), FIRST, large), 258)
    assert [gain for _, gain in page] == [0, 20, 60]
    (page,) = paginate((Extent(18, 0), FIRST, large), 258)
    assert [gain for _, gain in page] == [0, 30, 170]


def test_a_block_taller_than_a_page_still_has_its_place():
    assert counts(STATEMENT, FIRST._replace(height=400), QUESTION, QUESTION) == [1, 1, 2]


@pytest.fixture(scope="module")
def catalogue():
    """Each exercise as an exam of its own, in turn in either language."""
    pairs = zip(CATALOGUE, ["fr", "en"] * len(CATALOGUE), strict=False)
    return [record_of(name, copies=1, lang=lang) for name, lang in pairs], Pictures()


def compiled_as_planned(engine, records, pictures, page, stem, **options):
    """Return these records' sheets in one PDF, which must have the pages that were planned."""
    dialect = LatexDialect() if engine == "latex" else TypstDialect()
    arguments = stem, lambda body: dialect.document(body, page, "fr")
    batch = engines.LatexBatch(*arguments)
    if engine == "typst":
        batch = engines.TypstBatch(*arguments, system_fonts=False, counts_pages=True)
    planned = []
    for record in records:
        printing = PrintOptions(two_sided=False, page=page, **options)
        doc = Composer(Variants(record), pictures, printing, dialect)
        section = Sheets(doc).write(record.copies[0])
        planned.append(1 + section.count(dialect.call("NextPage")))
        batch.add(section)
    batch.start()
    compiled = batch.finish(lambda: None)
    assert compiled.page_counts == planned
    return compiled


def test_the_plan_and_the_macros_both_follow_another_geometry(engine, tmp_path):
    records = [record_of(name, copies=1) for name in ("spur-geometry", "gear-knowledge", "hoist")]
    page = PageGeometry(side_margin=24, top_margin=30, bottom_margin=35, type_scale=1.2)
    compiled = compiled_as_planned(engine, records, Pictures(), page, tmp_path / "all")
    with pypdfium2.PdfDocument(compiled.pdf) as document:
        images = [each.render(scale=2 / POINTS_PER_MM).to_pil().convert("L") for each in document]
        text = document[0].get_textpage()
        title_size = pypdfium2.raw.FPDFText_GetFontSize(text, 0)
    assert title_size == pytest.approx(1.2 * 14.4, abs=0.1)
    for image in images:
        left, top, right, bottom = (side / 2 for side in ImageOps.invert(image).getbbox())
        assert (left, right) == pytest.approx((24, 210 - 24), abs=1.5)
        assert top >= 29 and 297 - 35 < bottom <= 297 - 35 + 12  # the footer is in the margin


def test_large_type_keeps_labels_clear_of_their_text_and_the_mark_whole(engine, tmp_path):
    record = record_of("gear-knowledge", copies=1)
    for number, question in enumerate(record.exercises[0].questions, 20):
        question.label = f"Q{number}"
    page = PageGeometry(side_margin=20, type_scale=1.4)
    compiled = compiled_as_planned(engine, [record], Pictures(), page, tmp_path / "all")
    with pypdfium2.PdfDocument(compiled.pdf) as document:
        text = document[0].get_textpage()
        letters = "".join(text.get_text_range(at, 1) or " " for at in range(text.count_chars()))
        boxes = [text.get_charbox(at) for at in range(len(letters))]
    for label in (r"Q2\d", r"\b[A-D]\."):
        ends = [found.span(1) for found in re.finditer(label + r"(\s*)\w", letters)]
        gaps = [boxes[after][0] - boxes[end - 1][2] for end, after in ends]
        assert min(gap for gap in gaps if gap > -20) > 2 * POINTS_PER_MM  # or it is another line
    start, end = re.search(r"Note\s*/\s*20", letters).span()
    assert boxes[start][1] == pytest.approx(boxes[end - 1][1], abs=1)


def test_every_exercise_of_the_catalogue_breaks_as_planned(engine, catalogue, tmp_path):
    records, pictures = catalogue
    compiled = compiled_as_planned(engine, records, pictures, PageGeometry(), tmp_path / "all")
    assert pages_that_overflow(compiled.pdf) == []
    pages = iter(pages_of(compiled.pdf))
    for record, count in zip(records, compiled.page_counts, strict=True):
        texts = [next(pages) for _ in range(count)]
        first, *others = (len(re.findall(r"Q\d+", text)) for text in texts)
        assert min(others, default=2) >= 2, record.exercises[0].id
        # A long study may open with a page of presentation; its first part then starts overleaf.
        assert first >= 1 or texts[1].startswith(("PartieA", "PartA")), record.exercises[0].id


def test_every_compact_exercise_breaks_as_planned(engine, catalogue, tmp_path):
    records, pictures = catalogue
    page = PrintOptions.of(msgspec.structs.replace(records[0], compact=True)).page
    compiled = compiled_as_planned(engine, records, pictures, page, tmp_path / "all", compact=True)
    assert pages_that_overflow(compiled.pdf) == []


@pytest.mark.parametrize("name", ["hoist", "machine-axis", "gear-shaft"])
def test_a_longer_working_never_has_much_less_room_than_a_shorter_one(name):
    record = record_of(name, copies=1)
    doc = Composer(Variants(record), Pictures(), PrintOptions(), TypstDialect())
    source = source_of(Sheets(doc).write(record.copies[0]))
    rooms = dict(re.findall(r"#Question\(\[(Q\d+)\].*\n#Room\(([\d.]+)mm", source))
    steps = {view.label: len(view.steps) for view in doc.solved(0, 0).questions}
    assert len(rooms) > 8
    for label, height in rooms.items():
        assert 5 + 7 * steps[label] <= float(height) <= 20 + 19 * steps[label], label


def test_no_line_of_the_data_starts_with_a_parts_number(engine, tmp_path):
    record = record_of("gear-train", copies=1)
    for count, given in enumerate(record.exercises[0].givens):  # one ends where the line does
        given.description = f"Nombre de dents {'i' * (3 * count + 22)} du pignon 77"
    typeset_exam(record, record.copies, tmp_path, engine)
    with pypdfium2.PdfDocument(tmp_path / "sheets.pdf") as document:
        lines = list(map(squeezed, document[0].get_textpage().get_text_range().splitlines()))
    assert "pignon77" in lines and "77" not in lines


def test_a_table_of_answers_repeats_its_headings_under_a_notice_to_turn_over(engine, tmp_path):
    record = record_of("spur-geometry", copies=1)
    record.header = Header(group="BTS CPI 1")
    record.exercises[0].questions = [
        Question(label=f"Q{n}", symbol="a", kind="number", points=1, unit="mm", prompt="Entraxe")
        for n in range(1, 21)
    ]
    first, second = pages_of(typeset_exam(record, record.copies, tmp_path, engine).files[0])
    assert first.startswith("Classe:BTSCPI1") and "Tournezlapage" in first
    assert second.startswith("GrandeurFormuleetcalculRésultat") and "Tournez" not in second


def test_the_rules_speak_only_of_what_the_sheet_asks(tmp_path):
    record = record_of("gear-knowledge", copies=1)
    page = pages_of(typeset_exam(record, record.copies, tmp_path, "typst").files[0])[0]
    assert "uneseulepropositionestjuste" in page
    assert "chiffres" not in page and "tolérance" not in page


def test_a_frame_is_larger_than_the_diagram_of_its_key():
    record = record_of("gear-train", copies=1)
    index = [question.symbol for question in record.exercises[0].questions].index("blocks")
    record.exercises[0].questions[index].space = 10
    doc = Composer(Variants(record), Pictures(), PrintOptions(), TypstDialect())
    drawn = doc.solved(0, 0).questions[index].answer_figures[0].draw().height
    source = source_of(Sheets(doc).write(record.copies[0]))
    assert float(re.search(r"#Frame\(([\d.]+)mm", source)[1]) > 1.25 * drawn > 30


def test_tall_tables_and_wide_legends_stay_on_the_page(engine, tmp_path):
    words = "Une phrase qui remplit la case. " * 12
    rows = ", ".join([f'[{{ fr = "{words}" }}, "{words}"]'] * 12)
    path = tmp_path / "own.toml"
    path.write_text(
        'format = 2\ntitle = "a"\nprint = ["needs"]\nfigure = { plot = "moves", width = 150 }\n'
        f"[tables.needs]\ncolumns = {{ a = {{}}, b = {{}} }}\nrows = [{rows}]\n"
        f'[tables.moves]\ncolumns = {{ t = {{}}, x = {{ fr = "{words[:60]}" }}, y = {{}} }}\n'
        'rows = [[0, 1, 2], [1, 5, 3]]\n[questions]\na = { space = 200, fr = "Dessiner." }\n'
    )
    record = record_of(path, copies=1)
    assert pages_that_overflow(typeset_exam(record, record.copies, tmp_path, engine).files[0]) == []


@pytest.mark.parametrize("dialect", [LatexDialect(), TypstDialect()], ids=["latex", "typst"])
@pytest.mark.parametrize(
    ("prompt", "is_whole"),
    [
        ("Item Displayed " * 40, True),  # 7 lines, whatever its words
        ("Citer :" + "\\n- a" * 20, True),  # about 100 mm
        ("Citer :" + "\\n- a" * 60, False),  # more than a page
    ],
    ids=["words", "list", "long list"],
)
def test_a_keys_last_questions_stay_together_if_they_fit(dialect, prompt, is_whole, tmp_path):
    path = tmp_path / "own.toml"
    prompts = {"a": "Dessiner.", "b": "Conclure.", "c": prompt}
    questions = (f'{name} = {{ space = 20, fr = "{text}" }}' for name, text in prompts.items())
    path.write_text('format = 2\ntitle = "a"\n[questions]\n' + "\n".join(questions))
    record = record_of(path, copies=1)
    doc = Composer(Variants(record), Pictures(), PrintOptions(), dialect)
    assert ("Whole" in source_of(key(doc, record.copies[0]))) == is_whole


@pytest.mark.parametrize(
    ("lang", "points", "total", "told"),
    [
        ("fr", 1, 1, "Barème sur 1 point."),
        ("fr", 1.5, 20, "Barème sur 1,5 point, ramené"),
        ("fr", 2, 2, "Barème sur 2 points."),
        ("en", 1, 20, "worth 1 point, scaled"),
        ("en", 1.5, 1.5, "worth 1.5 points."),
    ],
)
def test_the_scale_is_told_in_the_singular_or_the_plural(lang, points, total, told):
    record = record_of("cone-clutch", copies=1, lang=lang)
    del record.exercises[0].questions[1:]
    record.exercises[0].questions[0].points = points
    record.rules = msgspec.structs.replace(record.rules, total=total)
    doc = Composer(Variants(record), Pictures(), PrintOptions(), LatexDialect())
    assert squeezed(told) in squeezed(source_of(Sheets(doc).write(record.copies[0])))
