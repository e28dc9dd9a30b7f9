"""Keys that reason. Expected values were worked out with a calculator."""

import re
from xml.etree import ElementTree

import pytest

from pignon.figures import draw, figure_names, optional_parameters, parameters
from pignon.markup.plain import Plain
from pignon.model.loading import load_model
from pignon.model.reading.catalogue import shared_reasonings
from pignon.presentation import Presenter
from pignon.presentation.plain import solution_text
from pignon_grader.marking.marker import Marker
from pignon_grader.wording.messages import InputError
from tests.figures.collisions import collisions
from tests.support import record_of, run

RAMP = """format = 3
title = "Rampe"
laws = ["slope_force(F=T, m=M, beta=alpha)", "belt_grip(Fa=Tmax, theta=pi)"]
[givens]
M = { unit = "kg", value = 400 }
g = { unit = "m/s2", value = 9.81 }
alpha = { unit = "deg", value = 30 }
f = { value = 0.25 }
T0 = { unit = "N", value = 1000 }
mu = { value = 0.3 }
[questions]
T_literal = { literal_of = "T", using = ["M", "g", "alpha", "f"] }
T = { unit = "N", fr = "Calculer $T$." }
Tmax = { unit = "N", fr = "Calculer $Tmax$." }
[questions.grips]
fr = "Conclure."
options = [{ fr = "oui", when = "T <= Tmax" }, { fr = "non" }]
findings = [
  { test = "T <= Tmax", met = "elle tient.", unmet = "elle patine. Tendre à plus de {T0}." },
  { test = "T > 0[N]", unmet = "elle descend." },
]
"""
BEAM = """format = 3
title = "Poutre"
laws = [
  { law = "L*YB = a*F", reasoning = "beam", mistakes.arm = { law = "YB = F - a*F/L", fr = "!" } },
  { law = "YA + YB = F", reasoning = "beam" },
]
example = { YA = 750, YB = 250 }
[reasonings.beam]
title = "On isole la poutre"
fr = "Trois forces & 100 % verticales."
figure = "sketch:level"
table = [["Force", "Valeur"], ["$F$", "{F}"]]
then = "Moments en A."
[givens]
F = { unit = "N", value = 1000 }
L = { unit = "m", value = 4 }
a = { unit = "m", value = 1 }
[questions]
YB = { unit = "N", fr = "Calculer." }
YA = { unit = "N", fr = "Calculer." }
"""
MOTOR = """format = 3
title = "Moteur"
laws = ["I = interpolate(motor.I, motor.C, C)", "P = U*I"]
example = { I = 8.768, P = 210.4 }
figure = { plot = "motor" }
[givens]
C = { unit = "N.m", value = 0.996 }
U = { unit = "V", value = 24 }
[questions]
I = { unit = "A", fr = "Lire." }
P = { unit = "W", fr = "Calculer." }
[tables.motor]
columns.C = { unit = "N.m" }
columns.I = { unit = "A" }
rows = [[0, 0.8], [1.4, 12]]
"""
AXIS = """format = 3
[chain]
motor = { speed = 3000, inertia = 0.001 }
stages = [
  { kind = "epicyclic", sun = 18, planet = 27 },
  { kind = "drum", diameter = 100, conveyor = true },
]
load = { mass = 200, slope = 30, friction = 0.25, ramp = 2 }
ask = ["r", "F", "Jeq"]
"""


class Exam:
    """One copy of an exercise file."""

    def __init__(self, folder, text, lang="fr"):
        self.path = folder / "own.toml"
        self.path.write_text(text, encoding="utf-8")
        self.record = record_of(str(self.path), copies=1, lang=lang)
        (self.exercise,) = self.record.exercises
        (self.variant,) = self.exercise.variants
        self.key = solution_text(self.exercise, self.variant, lang)

    def marked(self, label, typed):
        marker = Marker(self.exercise, self.record.rules, "fr")
        return marker.mark(self.variant, {label: typed})[label]

    def view(self, **options):
        return Presenter(self.exercise, "fr", Plain()).view(self.variant, **options)


@pytest.fixture(scope="module")
def ramp(tmp_path_factory):
    return Exam(tmp_path_factory.mktemp("ramp"), RAMP)


@pytest.fixture(scope="module")
def axis(tmp_path_factory):
    return Exam(tmp_path_factory.mktemp("axis"), AXIS)


def test_a_shared_law_reasons_once_in_the_exercises_symbols(ramp):
    assert ramp.key.count("On isole la masse M.") == 1
    assert "T − M·g·sin(α) − R_t = 0" in ramp.key
    assert "T_max = T_t − T0" in ramp.key
    (sketch,) = ramp.view().questions[0].steps[0].reasonings[0].figures
    labels = {"".join(run.text for run in label.runs) for label in sketch.draw().labels}
    assert {"T", "α", "M·g"} <= labels
    assert labels.isdisjoint({"F", "β"})


def test_a_question_that_is_left_out_leaves_the_reasoning_to_the_next(ramp):
    assert not ramp.view().questions[1].steps[0].reasonings
    assert ramp.view(left_out=["Q1"]).questions[1].steps[0].reasonings


def test_a_key_does_not_repeat_the_expression_under_its_number(ramp):
    law = "T = M·g·(sin(α) + f·cos(α))"
    expressed, calculated = ramp.key.split("Q3.")[0].split("Q2.")
    assert law in expressed
    assert law not in calculated
    assert "Application numérique" in calculated
    assert law in ramp.view().questions[1].steps[0].lines  # for a question that is seen alone


def test_a_conclusion_compares_the_values_and_gives_its_remedy(ramp):
    assert "T = 2 812 N > T_max = 1 566 N : elle patine. Tendre à plus de 1 000 N." in ramp.key
    assert "elle tient" not in ramp.key
    assert "elle descend" not in ramp.key


@pytest.mark.parametrize(
    ("label", "typed", "mistake"),
    [
        ("Q2", "2943", "cosine-forgotten"),
        ("Q2", "1112", "slope-sign"),
        ("Q2", "3924", "whole-weight"),
        ("Q3", "2566", "slack-side-forgotten"),
    ],
)
def test_the_classic_errors_are_named(ramp, label, typed, mistake):
    assert ramp.marked(label, typed).mistake == mistake


def test_a_chain_reasons_and_names_the_same_errors(axis):
    assert "(ω_c − ω_ps) / (ω_p − ω_ps) = −Z1 / Z3" in axis.key
    assert "R_n − m·g·cos(β) = 0" in axis.key
    assert "E_c = J_e·ω_e² / 2 + m·v² / 2" in axis.key
    typed = {"1471,5": "cosine-forgotten", "556,2": "slope-sign", "1962": "whole-weight"}
    assert {text: axis.marked("Q2", text).mistake for text in typed} == typed
    assert axis.marked("Q3", "0,501").mistake == "ratio-squared-forgotten"


def test_an_older_file_gets_the_reasoning_but_no_mistake_that_would_move_its_draws(tmp_path, axis):
    older = Exam(tmp_path, AXIS.replace("format = 3", "format = 2"))
    assert "R_n − m·g·cos(β) = 0" in older.key
    named = {mistake.id for step in older.exercise.steps for mistake in step.mistakes}
    assert "friction-forgotten" in named
    assert named.isdisjoint({"cosine-forgotten", "slope-sign", "ratio-squared-forgotten"})


def test_laws_share_an_own_reasoning_and_carry_their_own_mistakes(tmp_path):
    beam = Exam(tmp_path, BEAM)
    assert beam.key.count("On isole la poutre") == 1
    assert re.search(r"verticales\.\s+Force +Valeur\s+F +1 000 N\s+Moments en A\.", beam.key)
    assert beam.marked("Q1", "750").mistake == "arm"


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('reasoning = "beam" }', 'reasoning = "bean" }', "unknown reasoning 'bean'"),
        ('reasoning = "beam" }', 'reasoning = "slope(Q=F)" }', "slope has no symbol 'Q'"),
        ('["$F$", "{F}"]', '["$F$"]', "same number of cells"),
        ("{F}", "{G}", "G"),
        ("Moments en A.", "Moments en $A.", "$"),
    ],
)
def test_a_faulty_reasoning_is_refused_at_its_place(tmp_path, old, new, told):
    with pytest.raises(InputError) as caught:
        load_model(tmp_path / "own.toml", "en", BEAM.replace(old, new))
    assert told in caught.value.cause
    assert caught.value.place in ("laws[1]", "reasonings.beam")


def test_a_curve_is_read_by_eye_and_later_steps_follow(tmp_path):
    motor = Exam(tmp_path, MOTOR)
    assert [motor.variant.values[s] for s in "IP"] == pytest.approx([8.8, 211.2])
    assert "I ≈ 8,8 A" in motor.key
    (figure,) = motor.view().questions[0].steps[0].reasonings[0].figures
    assert figure.chart.reading[:2] == pytest.approx((0.996, 8.768))
    # Squares of 0,5 A by 0,05 N·m: half of each is worth 0,25 + 0,2 A about the true 8,768 A.
    verdicts = [motor.marked("Q1", typed).verdict for typed in ("8,25", "8,32", "9,21", "9,35")]
    assert verdicts == ["wrong", "correct", "correct", "wrong"]


def test_an_older_file_keeps_its_exact_reading(tmp_path):
    older = re.sub(r"example = .*", "", MOTOR.replace("format = 3", "format = 2"))
    assert Exam(tmp_path, older).variant.values["I"] == pytest.approx(8.768)


def test_a_part_is_chosen_in_sentences(tmp_path):
    text = """format = 3
title = "Choix"
print = ["motors"]
[givens]
P = { unit = "kW", value = 2 }
[questions]
motor = { choose = "motors.name", where = "motors.P >= P", least = "motors.mass", fr = "Choisir." }
[tables.motors]
columns = { name = {}, P = { unit = "kW", fr = "Puissance" }, mass = { unit = "kg", fr = "Masse" } }
rows = [["A", 1.5, 9], ["B", 2.2, 15], ["C", 3, 12]]
"""
    assert (
        "A ne convient pas, car 1,5 kW < P = 2 kW (puissance). C convient, car 3 kW ≥ P = 2 kW "
        "(puissance). On choisit C plutôt que B, qui conviendrait aussi "
        "(masse : 12 kg contre 15 kg)."
    ) in Exam(tmp_path, text).key


@pytest.mark.parametrize(("number", "unit"), [(3, "m/s"), (2, "mm/s")])
def test_a_speed_is_converted_to_si_unless_the_file_is_older(tmp_path, number, unit):
    text = f"""format = {number}
title = "Roue"
laws = ["pitch_line_speed"]
givens = {{ v = {{ unit = "km/h", value = 18 }}, d = {{ unit = "mm", value = 700 }} }}
questions.N = {{ unit = "tr/s", fr = "Calculer." }}
"""
    (step,) = load_model(tmp_path / "own.toml", "fr", text).exercise.steps
    assert step.conversions["v"] == unit


@pytest.mark.parametrize("lang", ["fr", "en"])
def test_every_shared_reasoning_can_be_printed(tmp_path, lang):
    names = [*shared_reasonings(), "slope(other=a, p=a)", "kinetic_energy(energy=a, reduced=a)"]
    lists = (names[:12], names[12:])
    laws = ", ".join(
        f'{{ law = "{law}", reasoning = {listed} }}'
        for law, listed in zip(("L*YB = a*F", "YA + YB = F"), lists, strict=True)
    )
    exam = Exam(tmp_path, re.sub(r"(?s)laws = \[.*?\n\]", f"laws = [{laws}]", BEAM), lang)
    assert sum(len(step.reasonings) for step in exam.exercise.steps) == len(names)
    assert not re.search(r"[{}$]|\bother\b|\breduced\b", exam.key)


def test_every_sketch_is_clear():
    for name in (name for name in figure_names() if name.startswith("sketch:")):
        flags = dict.fromkeys(optional_parameters(name), 1.0)
        cases = [{"n": n} for n in (1, 2, 3, 4, 9)] if "n" in parameters(name) else [{}, flags]
        for values in cases:
            assert not collisions(draw(name, values, "fr")), (name, values)


def test_moodle_gets_the_sketch_with_the_solution_though_it_lacks_the_expression(ramp, tmp_path):
    run("make", ramp.path, "--copies", 1, "--engine", "none", "--out", tmp_path)
    run("export", "moodle", tmp_path, "--out", tmp_path / "bank.xml")
    feedback = ElementTree.parse(tmp_path / "bank.xml").find("question/generalfeedback")
    assert "On isole la masse" in feedback.findtext("text")
    shown = re.findall(r"@@PLUGINFILE@@/([\w.-]+)", feedback.findtext("text"))
    assert len(shown) == 2
    assert [file.get("name") for file in feedback.findall("file")] == shown
