"""A student's page under Give back, skills in Composer, and the duplicate of a marked exam."""

from html import unescape

import pypdfium2
import pytest

from pignon.exams.as_marked import as_marked
from pignon.exams.exam_file import exam_file_of, load_exam_file
from pignon.exams.plans import plan_of
from pignon.jobs.desk import open_desk
from tests.app.exams import draft, made


@pytest.fixture
def anne(folder):
    """She has Q1 right and Q2 wrong, and Q3 waits: 1 point out of 4."""
    code = made(folder)[0]
    open_desk(folder / "test").type_answers(code, {"Q1": "8", "Q2": "5"})
    return code


def test_each_word_moves_the_mark_and_reaches_the_marked_copies(client, anne):
    def save(field, value):
        return client.post(
            f"/exams/test/results/students/{anne}", data={"field": field, "value": value}
        )

    assert save("counts:Q3", "").json["texts"]["mark"] == "10 / 20"
    assert save("bonus", "+1,5").json["texts"]["mark"] == "11,5 / 20"
    save("bonus", "21")  # refused
    assert save("comment", "Revoir #1 & $v$ <b>").json["texts"]["level-0"].startswith("3")
    assert (
        "Revoir #1 &amp; $v$ &lt;b&gt;" in client.get(f"/exams/test/results/students/{anne}").text
    )
    for query in ("", "?brief=on"):
        pdf = pypdfium2.PdfDocument(
            client.get(f"/exams/test/results/copies/{anne}.pdf{query}").data
        )
        text = " ".join(pdf[0].get_textpage().get_text_range().split())
        for words in (
            "Revoir #1 & $v$ <b>",
            "Bonus de 1,5",
            "Satisfaisante (3/4) : Transformation",
        ):
            assert words in text
    assert save("counts:Q3", "on").json["texts"]["mark"] == "6,5 / 20"
    assert save("status", "excused").json["texts"]["mark"] == "Disp"
    assert client.get("/exams/test/results?column").json["column"] == "Disp\nAbs\nAbs"
    assert "bonus de 1,5 sur 20" in client.get("/exams/test/history").text


def test_composer_keeps_the_teachers_skills_and_offers_them_again(client, folder):
    def save(field, value):
        sent = {"field": field, "value": value, "was": "screw-nut", "row": 0}
        return client.post("/exams/test/compose/exercise", data=sent).json["values"]

    draft(folder), draft(folder, "next")
    assert save("skills", "CO3.2")["skills:v"] == "CO3.2"
    save("skills:v", "CO6.1 Modéliser ; CO3.2")
    save("skills:blocks", "")
    save("asked:ph", "")
    plan = plan_of(load_exam_file(folder / "test/exam.toml"), folder)
    assert [question.skills for question in plan.models[0].exercise.questions] == [
        ["CO6.1 Modéliser", "CO3.2"],
        ["Analyse d’un mécanisme"],
    ]
    assert '<option value="CO6.1 Modéliser">' in unescape(client.get("/exams/next/compose").text)


def test_a_duplicate_keeps_what_was_changed_while_marking(folder, anne):
    desk = open_desk(folder / "test")
    desk.change(void="Q3", points={"Q1": 2.5}, tolerance={"Q2": "5%"}, rules={"total": 10})
    file, told = as_marked(exam_file_of(folder / "test"), desk.marking())
    questions = plan_of(file, folder).models[0].exercise.questions
    assert [question.points for question in questions] == [2.5, 1, 0]
    assert (questions[1].tolerance.amount, file.total, len(told)) == (0.05, 10, 4)
