"""The brief marked copy. The small exam is a screw: ph = 8 mm, v = 0,02 m/s, and a diagram."""

import io
import shutil
import zipfile

import pypdfium2
import pytest
from PIL import Image

import pignon
from pignon.jobs.desk import Desk
from pignon.typesetting import typeset_feedback
from pignon.typesetting.marked import Additions
from pignon_grader.marking.results import AnswerResult, Results, StudentResult
from pignon_grader.record import Rules
from tests.app import exams
from tests.support import DATA, record_of, run
from tests.typesetting.pages import pages_of, pages_that_overflow, squeezed


def says(page, *texts):
    return [squeezed(text) in page.replace("’", "'") for text in texts]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "class").mkdir()
    codes = exams.made(tmp_path / "class", names=["Anne Juste", "Boris Faux", "Chloé Attend"])
    desk = Desk(tmp_path / "class" / "test")
    answers = [("8", "0,02"), ("8", "20"), ("7", "0,0175")]
    for code, (first, second) in zip(codes, answers, strict=True):
        desk.type_answers(code, {"Q1": first, "Q2": second})
    desk.decide(codes[0], "Q3", 2, "Très propre #1 \\o/")
    desk.decide(codes[1], "Q3", 0)
    return tmp_path / "class" / "test"


def test_each_student_has_one_leaf_with_only_what_they_missed(folder, engine):
    run("grade", folder, "--feedback", "--brief", "--engine", engine)
    anne, anne_back, boris, boris_back, chloe, chloe_back = pages_of(folder / "feedback.pdf")
    assert anne_back == boris_back == chloe_back == ""
    assert all(says(anne, "20 / 20", "Tout est juste", "Votre professeur : Très propre #1 \\o/"))
    assert not any(says(anne, "À réviser", "provisoire", "8 mm", "m/s"))
    assert all(says(boris, "5 / 20", "Votre réponse : 20", "0,02 m/s", "Les unités"))
    assert not any(says(boris, "professeur", "provisoire", "2 × 4 mm"))
    assert all(says(chloe, "Note provisoire", "2 × 4 mm", "Méthode juste", "v = 0,02 m/s"))
    assert "(Q1)" in chloe.partition("réviser")[2] and not any(says(chloe, "150", "Tracer"))


def test_the_full_copy_stays_and_words_a_zero_plainly(folder):
    pignon.grade_exam(folder, feedback=True, engine="typst")
    pages = pages_of(folder / "feedback.pdf")
    assert all(says(pages[0], "2 × 4 mm", "0,02 m/s"))
    boris = "".join(page for page in pages if "Boris" in page)
    assert says(boris, "Aucun point", "professeur") == [True, False]


def test_moodle_can_be_given_the_brief_copies(tmp_path):
    homework = shutil.copytree(DATA / "moodle-homework", tmp_path / "homework")
    report, worksheet = homework / "scorm_interactions.txt", homework / "worksheet.csv"
    pignon.grade_exam(homework, report, fill=worksheet, brief=True)
    with zipfile.ZipFile(homework / "worksheet-copies.zip") as archive:
        copies = [pages_of(archive.read(name)) for name in archive.namelist()]
    assert len(copies) == 6 and {len(pages) for pages in copies} == {1, 2}
    assert all(page for pages in copies for page in pages)  # nobody prints them all together
    assert any("réviser" in pages[0] for pages in copies)


def test_brief_alone_is_refused(folder):
    with pytest.raises(pignon.InputError, match="no marked copies"):
        pignon.grade_exam(folder, brief=True)
    assert run("grade", folder, "--brief").exit_code == 2


def missing(record, is_missed, **fields):
    """A student who has these questions wrong, by their rank, and the others right."""
    questions = [question for exercise in record.exercises for question in exercise.questions]
    answers = {
        q.label: AnswerResult(verdict="wrong", points=0, max_points=1, typed="12,5", **fields)
        if is_missed(rank)
        else AnswerResult(verdict="correct", points=1, max_points=1, typed="12,5")
        for rank, q in enumerate(questions)
    }
    points = sum(each.points for each in answers.values())
    return StudentResult(
        code=record.copies[0].code,
        name="Un",
        status="graded",
        points=points,
        max_points=len(answers),
        mark=0,
        answers=answers,
    )


def picture(width, height=100):
    Image.new("L", (width, height), 90).save(stream := io.BytesIO(), "JPEG")
    return stream.getvalue()


def brief_pages(record, students, folder, engine="typst", additions=None):
    results, added = Results(students=students), additions or Additions()
    typeset_feedback(record, results, folder, engine, additions=lambda _: added, brief=True)
    return pages_of(folder / "feedback.pdf")


@pytest.mark.parametrize("names", [["hoist"], ["gear-train", "worm-reducer", "parallel-key"]])
def test_a_third_of_wrong_answers_takes_one_side(names, tmp_path):
    record = record_of(*names, copies=1)
    student = missing(record, lambda rank: rank % 3 == 1, feedback="Points de méthode : 0 sur 1.")
    numbers = [q.label for it in record.exercises for q in it.questions if q.kind == "number"]
    cells, strips = (dict.fromkeys(numbers, picture(*it)) for it in ((480, 90), (616, 160)))
    pages = brief_pages(record, [student], tmp_path, additions=Additions(cells, strips))
    assert [bool(page) for page in pages] == [True, False] and "Fautedeplace" not in pages[0]


def test_strips_give_way_only_where_that_saves_the_second_side(tmp_path):
    record = record_of("spur-geometry", "gear-train", "parallel-key", copies=1)
    numbers = [q.label for it in record.exercises for q in it.questions if q.kind == "number"]
    cells, strips = (dict.fromkeys(numbers, picture(*it)) for it in ((480, 90), (616, 240)))
    few, half, every = (missing(record, lambda rank, n=n: rank % n == 0) for n in (4, 2, 1))
    pages = brief_pages(record, [few, half, every], tmp_path, additions=Additions(cells, strips))
    assert [bool(page) for page in pages] == [True, False, True, False, True, True]
    assert "Fautedeplace" not in pages[2]
    with pypdfium2.PdfDocument(tmp_path / "feedback.pdf") as document:
        images = (document[at].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]) for at in (0, 2, 4))
        widths = [{each.get_px_size()[0] for each in page} for page in images]
    assert widths == [{480, 616}, {480}, {480, 616}]


def test_a_very_weak_copy_stops_at_two_sides_and_says_what_gave_way(engine, tmp_path):
    record = record_of("hoist", "belt-conveyor", "gear-train", copies=1)
    long = "Plus de soin : relisez la question. " * 25
    students = [
        missing(record, lambda rank: rank < 17),
        missing(record, lambda rank: True),
        missing(record, lambda rank: True, feedback=long),
    ]
    pages = brief_pages(record, students, tmp_path, engine)
    assert [page[-7:] for page in pages] == ["page1/2", "page2/2"] * 3
    notes = [says(page, "seul le résultat", "s'arrête avant") for page in pages[::2]]
    assert notes == [[False, False], [True, False], [False, True]]
    last = record.exercises[-1].questions[-1].label
    assert last in pages[3] and last not in pages[5]
    assert pages_that_overflow(tmp_path / "feedback.pdf") == []


def test_wrong_answers_are_black_in_the_table(engine, tmp_path):
    record = record_of("spur-geometry", copies=1)
    brief_pages(record, [missing(record, lambda rank: rank == 1)], tmp_path, engine)
    with pypdfium2.PdfDocument(tmp_path / "feedback.pdf") as document:
        page, text = (
            document[0].render(scale=4, grayscale=True).to_pil(),
            document[0].get_textpage(),
        )

        def blackness(label):
            left, bottom, _, _ = text.get_charbox(text.search(label).get_next()[0])
            x, y = round(4 * (left - 13)), page.height - round(4 * (bottom + 8))
            return sum(page.crop((x, y, x + 40, y + 40)).histogram()[:128]) / 1600

        assert blackness("Q2") > 0.6 > 0.25 > blackness("Q1") > 0.05


def test_a_strip_is_shown_only_where_points_were_lost_with_those_of_the_method(tmp_path):
    record = record_of("spur-geometry", copies=1)
    record.rules = Rules(method_share=0.5)
    student = missing(record, lambda rank: rank == 1, method_points=0.25, feedback="Signe ?")
    additions = Additions(
        crops={"Q1": picture(401), "Q2": picture(402), "Q3": b"torn"},
        workings={"Q1": picture(801), "Q2": picture(802)},
        comments={"Q2": "Signe ?"},
    )
    page, _ = brief_pages(record, [student], tmp_path, additions=additions)
    assert all(says(page, "Points de méthode : 0,25 sur 0,5.", "Votre professeur : Signe ?"))
    assert page.count("Signe?") == 1
    with pypdfium2.PdfDocument(tmp_path / "feedback.pdf") as document:
        images = document[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
        assert sorted(each.get_px_size()[0] for each in images) == [401, 402, 802]
