"""From a file to a form and back: what the teacher did not change stays as it was."""

import re
import tomllib

import pytest

from pignon.authoring.drafts import draft_for, file_text, save_draft, start_from_statement
from pignon.authoring.toml_text import rewritten
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import catalogue_files, find_exercise
from tests.authoring.filling import Filling
from tests.support import DATA, run

OLDER = [DATA / "format-1/winch.toml", DATA / "format-2/statements/winch.toml"]
OWN = """\
format = 2
title.fr = "Treuil"
title.en = "Winch"
# Checked in March.
text.fr = "Le **tambour**, de rayon $R$ = {R}, porte {F}."
text.en = "The drum, of radius {R}, bears {F}."
laws = [
  # by definition
  "C = F*R",  # torque
  "T = 2*F",
]

[givens]
R = { unit = "mm", values = [100, 125], fr = "Rayon", en = "Radius" }  # standard
F = { unit = "N", range = [200, 900], step = 10 }

[questions]
C = { unit = "N.m", fr = "Calculer $C$.", en = "Find $C$." }  # easy
T = { unit = "N", fr = "Calculer $T$." }

[mistakes.diameter]
law = "C = 2*F*R"
fr = "Diamètre"
"""


def opened(path):
    return Filling(file_text(path), path)


@pytest.mark.parametrize("path", [*catalogue_files().values(), *OLDER], ids=lambda path: path.stem)
def test_rewording_and_one_more_question_change_nothing_else(path):
    filling = opened(path)
    assert filling.text == file_text(path)
    before, form = load_model(path, "fr"), filling.form
    filling.fill(form, text=f"Voici. {form.text.typed}")
    for question in form.questions:
        filling.fill(question, text=f"Puis : {question.text.typed}")
    filling.add("open", text="Justifier.")
    after = filling.model()
    assert (after.format, after.rules, after.laws) == (before.format, before.rules, before.laws)
    assert (after.exercise.steps, after.exercise.givens) == (
        before.exercise.steps,
        before.exercise.givens,
    )
    assert filling.file.get("parts") == tomllib.loads(file_text(path)).get("parts")

    def bare(text):  # a known symbol is now set as one
        return re.sub(r"Voici\.|Puis :|[$\s]", "", text)

    assert bare(after.exercise.text) == bare(before.exercise.text)
    others = [q for q in after.exercise.questions if q.prompt != "Justifier."]
    assert [(q.symbol, q.kind, q.points, q.unit, q.tolerance, bare(q.prompt)) for q in others] == [
        (q.symbol, q.kind, q.points, q.unit, q.tolerance, bare(q.prompt))
        for q in before.exercise.questions
    ]
    assert re.findall(r"(?m)^#.*", filling.text) == re.findall(r"(?m)^#.*", file_text(path))


def test_comments_the_other_language_and_mistakes_stay_through_changes():
    filling = Filling(OWN)
    form, (torque, _) = filling.form, filling.form.questions
    assert re.fullmatch(
        r"Le \*\*tambour\*\*, de rayon R = 1\d\d mm, porte \d+ N\.", form.text.typed
    )
    filling.fill(form, text=form.text.typed.replace("porte", "soulève"))
    filling.fill(filling.datum("R"), symbol="r_t", draw="100 à 200 par 25")
    filling.act("down", torque.id)
    assert torque.formula == "C = F × r_t"
    expected = tomllib.loads(OWN)
    expected["text"]["fr"] = "Le **tambour**, de rayon $R$ = {R}, soulève {F}."
    del expected["givens"]["R"]["values"]
    expected["givens"]["R"] |= {"range": [100, 200], "step": 25, "shown": "r_t"}
    assert filling.file == expected and list(filling.file["questions"]) == ["T", "C"]
    assert sorted(re.findall("#.*", filling.text)) == sorted(re.findall("#.*", OWN))


def test_an_older_file_changes_its_format_only_when_told_to():
    filling = Filling(OWN)
    tension = filling.form.questions[1]
    filling.fill(tension, formula="T = 3F")
    assert (filling.file["format"], filling.file["laws"][1]) == (2, "T = 2*F")
    assert filling.file["unfinished"] == ["Question 2 ; T = 3F"]
    filling.click(tension, "formula", "format actuel")
    filling.fill(filling.datum("F"), value="500 N")
    filling.fill(tension, result="1,5 kN")
    file = filling.file
    assert (file["format"], file["laws"][1], file["example"]["T"]) == (3, "T = 3*F", 1.5)
    assert '  # by definition\n  "C = F*R",  # torque\n' in filling.text


def test_a_removed_question_leaves_what_the_others_need_and_can_be_put_back():
    filling = opened(find_exercise("gear-train"))
    filling.act("remove", "q-r")
    assert "r" in [step.symbol for step in filling.model().exercise.steps]
    assert "r" not in filling.file["questions"]
    filling.act("restore", "q-r")
    assert filling.text == filling.draft.base
    filling.act("remove", "d-Z1")
    filling.click(filling.form, "data", "Remettre Z1")
    assert filling.review.is_ready
    own = Filling(OWN)
    own.act("remove", "q-T")
    assert (own.file["laws"], "steps" in own.file) == (["C = F*R"], False)


@pytest.mark.parametrize("name", ["gear-train", "hoist", "linear-actuator", "spur-geometry"])
def test_a_calculation_is_added_to_an_exercise_of_the_catalogue(name):
    filling = opened(find_exercise(name))
    symbol, steps = filling.form.data[1].name, filling.model().exercise.steps
    value, _, unit = filling.form.data[1].value.partition(" ")
    result = f"{137 * float(value.replace(',', '.'))} {unit}"
    filling.add("number", text="Calculer w.", formula=f"w = 137{symbol}", result=result)
    assert filling.review.is_ready
    after = filling.model().exercise.steps
    assert [(step.symbol, step.formula) for step in after if step.symbol == "w"] == [
        ("w", f"137*{symbol}")
    ]
    assert [step for step in after if step.symbol != "w"] == steps


def test_a_part_starts_at_its_next_question_when_its_first_is_removed():
    filling = opened(OLDER[1])
    order, part = list(filling.file["questions"]), filling.file["parts"][0]
    filling.act("remove", f"q-{part['first_question']}")
    following = order[order.index(part["first_question"]) + 1]
    assert filling.file["parts"][0] == part | {"first_question": following}


def test_a_photo_goes_before_the_diagram_with_labels_that_follow_the_values():
    filling = opened(find_exercise("gear-train"))
    filling.draft.editor.add_photo("train.jpg")
    filling.act("add_label", filling.form.photos[0].id, "25.04 140")
    assert filling.file["figure"] == [
        {"image": "train.jpg", "labels": [{"at": [25, 100], "text": "$Z1$ = {Z1}"}]},
        "gear-train",
    ]


@pytest.mark.parametrize(
    "text",
    [
        'a = "#x" # c\n[[p]]\nk = 1\n[[p]]\nk = 2\n'
        '[questions.b]\nfr = """x\n[y]\n"""\n[questions]\nc.fr = "z"',
        "questions = { b = { fr = 'x' }, c = { fr = 'z' } }\n'a' = 1\np = [ # c\n  { k = 1 }]\n",
        'a.fr = "x"\nquestions.b.fr = "x" # c\n\n[[questions.c.options]]\nfr = "z"\n[p.q]\nk = 1\n',
    ],
)
def test_any_layout_of_toml_is_rewritten_to_the_same_table(text):
    table = tomllib.loads(text)
    table["a"], table["p"] = 'un "texte"\\\nsur deux lignes"', [{"k": 1.5e-7}]
    table["questions"] = {"new one": {"fr": "\x7f\t"}, **dict(reversed(table["questions"].items()))}
    result = rewritten(text, table)
    assert tomllib.loads(result) == table and "# c" in result
    assert list(tomllib.loads(result)["questions"]) == ["new one", "c", "b"]


def test_the_command_starts_an_exercise_from_a_text_file(tmp_path):
    source, path = tmp_path / "énoncé.txt", tmp_path / "own.toml"
    source.write_bytes("Vérin\r\nUn piston de Ø 50\u00a0mm.\r\n1. Calculer S.".encode("cp1252"))
    assert run("new", path, "--from", source).exit_code == 0
    file = tomllib.loads(path.read_text("utf-8"))
    assert (file["text"], file["example"]) == ("Un piston de Ø {D}.", {"D": 50})
    assert "not finished" in run("check", path).output


def test_a_draft_is_dropped_when_something_else_changes_its_file(tmp_path):
    path = tmp_path / "own.toml"
    draft = start_from_statement(path, "Une force de 5 kN.\r\n1. Calculer le double.", "fr")
    draft.fill(f"{draft.form.questions[0].id}.formula", "T = (2F", "a tab", 0)
    save_draft(path, draft)
    assert draft_for(path, "fr").form == draft.form
    path.write_text(file_text(path).replace("Une force", "Un effort"), "utf-8")
    form = draft_for(path, "fr").form
    assert (form.text.typed, form.unfinished) == ("Un effort de 5 kN.", ["Question 1 ; T = (2F"])


def test_a_rewording_says_that_its_translation_is_stale_and_can_replace_it():
    filling = opened(find_exercise("gear-train"))
    question = filling.form.questions[0]
    filling.fill(question, text="Que vaut ce rapport ?")
    assert (
        filling.review.is_ready
        and "Que vaut" not in filling.model("en").exercise.questions[0].prompt
    )
    filling.click(question, "text", "mon texte")
    assert "Que vaut" in filling.model("en").exercise.questions[0].prompt
    assert filling.said(question, "text") == []
