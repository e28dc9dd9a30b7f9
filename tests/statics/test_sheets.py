"""What a student and a teacher get: the order of the key, the marks, the words and the figures."""

import math
from random import Random

import pytest
from PIL import Image

from pignon.draws.variants import ValueDrawer, VariantDrawer
from pignon.figures import draw
from pignon.model.generating import expand
from pignon_grader.formulas.evaluation import evaluate
from pignon_grader.marking import Marker
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Rules
from pignon_grader.record.sections import illustrations_of
from pignon_grader.wording.messages import InputError
from tests.figures.collisions import collisions
from tests.statics.systems import contact, lever, model_of, pin, random_systems, text_of, weight
from tests.support import run

# The tie is at 3 in 4. It bears 1,000 N: 800 N across and 600 N upwards.
JIB = {
    "points": {"A": [0, 0], "M": [600, 0], "B": [800, 0], "D": [0, 600]},
    "joints": [pin("A", "frame", "jib"), pin("B", "tie", "jib"), pin("D", "frame", "tie")],
    "loads": [{"on": "jib", "at": "M", "mass": 80}],
    "gravity": 10,
}


def marked(statics, answers):
    model = model_of(statics | {"ask": list(answers)})
    variant = VariantDrawer(model).draw(Random(0))
    labels = {question.symbol: question.label for question in model.exercise.questions}
    typed = {labels[symbol]: answer for symbol, answer in answers.items()}
    results = Marker(model.exercise, Rules(), "en").mark(variant, typed)
    return {symbol: results[label] for symbol, label in labels.items()}


def test_the_tie_is_isolated_first_then_moments_are_taken_about_the_pin():
    model = model_of(JIB | {"ask": ["XA"]}, "fr")
    steps = {step.symbol: step for step in model.exercise.steps}
    assert [each.title.split()[-2] for each in steps["FB"].reasonings] == ["tirant", "flèche"]
    assert "moment statique en $A$" in steps["FB"].name
    assert steps["FB"].formula == "PM*xM/(xB*sin(alpha_BD))"
    assert ["de 0 sur 1", "$A$", "$XA$", "$YA$"] in steps["FB"].reasonings[1].table


def test_an_arch_on_level_supports_is_isolated_whole_and_needs_no_system():
    arch = {
        "points": {"A": [0, 0], "P": [200, 300], "C": [500, 400], "B": [1000, 0]},
        "joints": [pin("A", "frame", "a"), pin("C", "a", "b"), pin("B", "frame", "b")],
        "loads": [weight("P", "a", 100), weight("C", "b", 50)],
    }
    steps = model_of(arch | {"ask": ["YB", "XB"]}).exercise.steps
    assert [(step.symbol, step.name) for step in steps] == [
        ("YB", "Moments about $A$, on (1 + 2)"),
        ("XB", "Moments about $C$, on 2"),
    ]


@pytest.mark.parametrize(
    ("statics", "symbol", "answer", "words"),
    [
        (JIB, "FB", "750", "sine and the cosine"),
        (JIB, "FB", "100", "taken for the weight"),
        (JIB, "XA", "-800", "taken for the reaction"),
        (JIB, "FA", "1000", "components were added"),
        (lever(), "YB", "400", "lever arm"),
        (lever(), "YB", "1800", "lever arm"),
    ],
)
def test_usual_mistakes_are_named(statics, symbol, answer, words):
    result = marked(statics, {symbol: answer})[symbol]
    assert result.points == 0
    assert words in result.feedback


@pytest.mark.parametrize(
    ("statics", "answers"),
    [
        (JIB, {"FB": "1100", "XB": "-880", "YB": "660", "XA": "880", "YA": "140"}),
        (JIB, {"XB": "-880", "YB": "660", "FB": "1100", "FD": "1100"}),
        (JIB, {"XA": "880", "XB": "-880"}),
        (lever(), {"YA": "370", "YB": "230"}),
        (lever(), {"YB": "230", "YA": "370"}),
    ],
)
def test_an_error_is_paid_once_whichever_way_the_student_goes(statics, answers):
    results = marked(statics, answers)
    assert sorted(each.points for each in results.values()) == [0] + [1] * (len(answers) - 1)


def test_an_expression_is_asked_in_the_data():
    answers = {"YB_literal": "FC*xC/xB", "YB": "200", "YA_literal": "FC + YB"}
    assert [each.points for each in marked(lever(), answers).values()] == [1, 1, 0]


def right_options(statics, *ask):
    model = model_of(statics | {"ask": list(ask)})
    choices = VariantDrawer(model).draw(Random(0)).choices.values()
    return [model.exercise.items[it.item].options[it.order[it.right]] for it in choices]


def test_questions_on_joints_senses_and_verdicts():
    asked = ("joint_A", "unknowns_A", "unknowns", "direction_B", "state_tie", "holds_tie")
    jib = JIB | {"solids": {"tie": {"area": 10, "allowed": 90}}}
    expected = ["pin", "2", "6", "towards $-x$ and $y$", "in tension", "no"]
    assert right_options(jib, *asked) == expected
    assert "a pin between 0 and 1" not in model_of(JIB | {"ask": ["joint_A"]}).exercise.text
    assert right_options(JIB | {"require": {"FB": {"max": 1200}}}) == ["yes"]


@pytest.mark.parametrize(
    ("force", "verdicts"),
    [([-50, -600], ["no", "no"]), ([-150, -600], ["yes", "no"]), ([-400, -600], ["yes", "yes"])],
)
def test_slipping_and_tipping(force, verdicts):
    crate = lever(C=[300, 600]) | {
        "joints": [contact("A", "lever", 90, friction=0.2), contact("B", "lever", 90)],
        "loads": [{"on": "lever", "at": "C", "force": force}],
    }
    assert right_options(crate, "slips", "tips") == verdicts


def test_a_balance_that_only_the_values_give_is_held_on_every_copy():
    seesaw = lever(B=[-600, 0]) | {"joints": [pin("A", "frame", "lever")], "ask": ["YA"]}
    seesaw["loads"].append(weight("B", "lever", 300))
    assert [each[:4] for each in model_of(seesaw).constraints] == ["abs("]
    seesaw["loads"][1] = weight("B", "lever", 303)
    with pytest.raises(InputError, match="can move"):
        model_of(seesaw)


def test_joints_at_one_point_must_be_told_apart():
    joints = [contact("A", "lever", 90), contact("A", "lever", 0), contact("B", "lever", 90)]
    with pytest.raises(InputError, match="YA1, YA2"):
        model_of(lever() | {"joints": joints, "ask": ["YA"]})


@pytest.mark.parametrize("seed", range(12))
def test_no_label_collides(seed):
    statics, _ = next(random_systems(Random(seed), 1 + seed % 3))
    table = expand({"statics": statics}).table
    givens = table["givens"].items()
    values = {
        s: it.get("value", it.get("values", [0])[0]) * unit_named(it["unit"]).factor
        for s, it in givens
    }
    name, *_ = bound = list(table["figure"].values())
    figure = draw(name, {f"v{n}": evaluate(f, values) for n, f in enumerate(bound[1:], 1)}, "fr")
    assert not collisions(figure)


def test_an_angle_that_is_asked_is_not_drawn_true():
    def slopes(ask):
        model = model_of(JIB | {"ask": ask})
        values = ValueDrawer(model).draw(Random(0)).calculation
        shown = illustrations_of(model.exercise)[0]
        figure = draw(shown.name, {k: evaluate(f, values) for k, f in shown.values.items()}, "en")
        lines = (shape.contours[0].points for shape in figure.shapes)
        steps = (line[1] - line[0] for line in lines if len(line) == 2)
        return {
            round(math.degrees(math.atan2(abs(s.imag), abs(s.real)))) for s in steps if abs(s) > 50
        }

    assert 37 in slopes(["FB"])
    assert slopes(["theta_B"]).isdisjoint(range(33, 42))


def test_the_authors_picture_is_labelled_and_an_exam_is_made(tmp_path):
    Image.new("RGB", (400, 300), "grey").save(tmp_path / "jib.png")
    picture = {"image": "jib.png", "points": {"A": [10, 90], "C": [40, 90]}}
    file = tmp_path / "lever.toml"
    file.write_text(text_of(lever() | {"picture": picture}), encoding="utf-8")
    labels = expand({"statics": lever() | {"picture": picture}}).table["figure"]["labels"]
    assert [label["en"] for label in labels] == ["$A$", "$C$: $FC$ = {FC}"]
    result = run("make", file, "--copies", 1, "--engine", "none", "--out", tmp_path / "exam")
    assert result.exit_code == 0, result.output
