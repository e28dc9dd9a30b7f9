"""`check` finds a teacher's figure that gives an answer away, and their unreal machine."""

import pytest

from pignon.checking.report import check_exercise

CONE = """
title = "Embrayage"
figure = "cone-clutch"
laws = ["tan(alpha) = (Re - Ri)/b"]
[givens]
Re = { unit = "mm", range = [90, 120], fr = "Grand rayon" }
Ri = { unit = "mm", range = [70, 80], fr = "Petit rayon" }
b = { unit = "mm", range = [60, 80], fr = "Largeur" }
[questions]
alpha = { unit = "deg", fr = "Calculer l’angle." }
"""
PAIR = """
title = "Engrenage"
figure = { name = "spur-geometry", m = 2 }
laws = ["d2 = d1*Z2/Z1"]
[givens]
Z1 = { range = [17, 30], fr = "Pignon" }
Z2 = { range = [40, 80], fr = "Roue" }
d1 = { unit = "mm", formula = "2[mm]*Z1", fr = "Diamètre du pignon" }
[questions]
d2 = { unit = "mm", fr = "Calculer le diamètre de la roue." }
"""
GRID = """
title = "Entraxes"
laws = ["a_max = a_min/cos(beta_max)"]
[givens]
a_min = { unit = "mm", range = [200, 300], fr = "Entraxe" }
beta_max = { unit = "deg", range = [15, 20], fr = "Angle" }
[questions]
a_max = { unit = "mm", fr = "Calculer l’entraxe." }
curve = { space = 0, figure = "helical-centre-distance:grid", fr = "Tracer." }
"""
MACHINE = """
title = "{title}"
laws = ["y = k*x"]
[givens]
k = {{ {k} }}
x = {{ {x} }}
[questions]
y = {{ {y} }}
"""


@pytest.fixture
def found(tmp_path):
    def found(text):
        report = check_exercise(tmp_path / "own.toml", text=f"format = 2\n{text}", draws=60)
        assert report.model, report.findings
        ours = [each for each in report.findings if "soundness" in getattr(each.text, "key", "")]
        return [(each.place, each.text.key.rpartition(".")[2]) for each in ours]

    return found


def test_an_angle_that_is_drawn_true(found):
    assert found(CONE) == [("questions.alpha", "protractor")]
    assert found(CONE.replace('"cone-clutch"', '{ name = "cone-clutch", alpha = 50 }')) == []


def test_a_length_to_the_scale_of_a_given(found):
    assert found(PAIR) == [("questions.d2", "ruler")]
    assert found(PAIR.replace("m = 2 }", "m = 2, Z2 = 30 }")) == []


def test_a_figure_in_the_key_gives_nothing_away(found):
    in_the_key = CONE.replace('figure = "cone-clutch"\n', "")
    assert found(in_the_key.replace('angle." }', 'angle.", answer_figure = "cone-clutch" }')) == []


def test_a_grid_graduated_from_the_answer(found):
    assert found(GRID) == [("questions.a_max", "grid")]
    assert found(GRID.replace(":grid", ":blank-grid")) == []


PLAIN = 'range = [1, 200], fr = "Valeur"'
SPEED = 'unit = "tr/min", range = [900, 1500], en = "Motor speed"'
ANGLE = 'unit = "deg", value = 12, fr = "Demi-angle du cône"'
PRESSURE = 'unit = "MPa", range = [95, 100], fr = "Résistance"'


@pytest.mark.parametrize(
    ("title", "k", "x", "y", "sound", "unsound", "finding"),
    [
        ("Treuil", 'fr = "Rendement"', PLAIN, 'fr = "?"', 1, 1.05, ("givens.k", "implausible")),
        (
            "Pair",
            'en = "Teeth on the pinion"',
            PLAIN,
            'en = "?"',
            6,
            5,
            ("givens.k", "implausible"),
        ),
        ("Étau", 'fr = "Nombre de filets"', PLAIN, 'fr = "?"', 1, 2, ("givens.k", "reversible")),
        (
            *("Conveyor", 'en = "Ratio"', SPEED),
            'unit = "tr/min", en = "Find the motor speed $y$."',
            *(1.45, 1.55, ("questions.y", "overspeed")),
        ),
        (
            *("Embrayage", 'fr = "Coefficient de frottement"', ANGLE, 'unit = "deg", fr = "?"'),
            *(0.21, 0.22, ("givens.x", "wedging")),
        ),
        (
            *("Clavette", 'fr = "Facteur"', PRESSURE),
            'unit = "MPa", fr = "Calculer la pression admissible."',
            *(2, 2.2, ("questions.y", "implausible")),
        ),
    ],
    ids=["efficiency", "teeth", "vice", "motor", "cone", "key"],
)
def test_a_machine_on_each_side_of_its_limit(found, title, k, x, y, sound, unsound, finding):
    for value, expected in ((sound, []), (unsound, [finding])):
        assert found(MACHINE.format(title=title, k=f"value = {value}, {k}", x=x, y=y)) == expected


def test_a_limit_of_one_machine_spares_the_others(found):
    starts = 'value = 3, fr = "Nombre de filets"'
    assert found(MACHINE.format(title="Chariot", k=starts, x=PLAIN, y='fr = "?"')) == []
