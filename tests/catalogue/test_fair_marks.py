"""What students really write earns, on every copy, what a teacher would give it."""

from math import ceil, cos, radians, sin, tan
from types import SimpleNamespace

import pytest

from pignon_grader.marking import Marker
from pignon_grader.record import Rules
from tests.support import record_of

COPIES = 12


def marked(name, symbol, answer, lang="en"):
    """The result of one question on each copy, for `answer(values)`."""
    (exercise,) = record_of(name, copies=COPIES, lang=lang).exercises
    marker = Marker(exercise, Rules(), lang)
    (label,) = [question.label for question in exercise.questions if question.symbol == symbol]
    for variant in exercise.variants:
        written = answer(SimpleNamespace(**variant.values))
        typed = written if isinstance(written, str) else f"{written:.6g}"
        yield marker.mark(variant, {label: typed})[label]


@pytest.mark.parametrize(
    ("name", "symbol", "answer", "mistake"),
    [
        ("spur-geometry", "da2", lambda v: v.d2 + v.h, "depth-for-addenda"),
        ("spur-geometry", "da2", lambda v: v.d2 + 2.5 * v.m, "dedendum-for-addendum"),
        ("worm-geometry", "da", lambda v: v.d + 2 * v.mx, "axial-for-normal"),
        ("reducer-power", "eta", lambda v: v.eta_b**3 * v.eta_g, "bearings-miscounted"),
        ("parallel-key", "p_adm", lambda v: v.Rp, "safety-factor-forgotten"),
        ("worm-reducer", "r12", lambda v: v.Z2 / v.Z1, "ratio-inverted"),
        ("cone-clutch", "Fa", lambda v: v.Fn * tan(radians(v.alpha)), "tangent-for-sine"),
        ("cone-clutch", "Fa", lambda v: v.Fn, "flat-clutch"),
        (
            "cone-clutch",
            "Fa",
            lambda v: v.Fn * (sin(radians(v.alpha)) + v.f * cos(radians(v.alpha))),
            "friction-along-the-slope",
        ),
        ("shaft-diameter", "d", lambda v: v.d - 5, "rounded-down"),
    ],
)
def test_a_classic_mistake_is_named_and_earns_nothing(name, symbol, answer, mistake):
    assert {(r.points, r.mistake) for r in marked(name, symbol, answer)} == {(0, mistake)}


@pytest.mark.parametrize(
    ("name", "symbol", "answer"),
    [
        ("shaft-diameter", "d_min", lambda v: ceil(v.d_min)),
        ("key-length", "L_min", lambda v: ceil(v.L_min)),
        ("shaft-shoulder", "tau_nom", lambda v: 1000 * v.Mt / (0.2 * v.d**3)),
        ("shaft-shoulder", "sigma_nom", lambda v: 1000 * v.Mf / (0.1 * v.d**3)),
        ("reducer-power", "eta", lambda v: round(100 * v.eta, 1)),
        ("screw-nut", "law", lambda v: "ph*N/60"),
        ("cone-clutch", "Fa_literal", lambda v: "C sin α/(f Rm)"),
        ("key-length", "L_min_literal", lambda v: "2C/(d H p_adm)"),
        ("epicyclic-train", "r_literal", lambda v: "1/(1 + Z3/Z1)"),
    ],
)
def test_an_engineers_answer_is_right(name, symbol, answer):
    assert {result.verdict for result in marked(name, symbol, answer)} == {"correct"}


@pytest.mark.parametrize(
    ("name", "symbol", "answer"),
    [
        ("spur-geometry", "d2", lambda v: v.d2 + 1),
        ("spur-from-pitch", "a", lambda v: 0.992 * v.a),
        ("bevel-gears", "delta2", lambda v: v.delta2 + 0.3),
        ("worm-geometry", "beta", lambda v: v.beta + 0.3),
        ("helical-centre-distance", "a_min", lambda v: v.a_min + 1),
        ("shaft-diameter", "d_min", lambda v: ceil(v.d_min) - 1),
    ],
)
def test_a_near_value_earns_nothing(name, symbol, answer):
    assert {result.points for result in marked(name, symbol, answer)} == {0}


NAMES = {
    "shaft": "l’arbre",
    "housing": "Carter",
    "bearing": "roulement a billes",
    "spacer": "entretoise",
    "circlip": "circlips",
    "cover": "un couvercle",
    "screw": "vis H",
    "seal": "joint à lèvres",
    "pulley": "POULIE",
    "key": "clavette",
    "washer": "rondelle plate",
    "nut": "ecrou",
}


def test_the_parts_of_an_assembly_are_named_by_their_number_on_each_copy():
    (exercise,) = record_of("assembly-parts", copies=COPIES).exercises
    marker = Marker(exercise, Rules(), "fr")
    for variant in exercise.variants:
        assert sorted(variant.values.values()) == list(range(1, 13))
        prompts = [
            exercise.items[variant.choices[q.symbol].item].prompt for q in exercise.questions
        ]
        names = [name for text in prompts for part, name in NAMES.items() if f"{{{part}}}" in text]
        for written, verdict in ((names, "correct"), (names[1:] + names[:1], "wrong")):
            typed = {q.label: name for q, name in zip(exercise.questions, written, strict=True)}
            assert {result.verdict for result in marker.mark(variant, typed).values()} == {verdict}
