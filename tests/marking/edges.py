"""Answers on both sides of each bound, with verdicts worked out by hand.

The Python marker and the page's marker are both held to this one table.
"""

from typing import NamedTuple

import msgspec

from pignon_grader.record import Exercise, Rules
from tests.marking.hand_built import build, wrong


class Edge(NamedTuple):
    exercise: Exercise
    typed: dict
    outcome: str  # of the last answer typed: its mistake, or else its verdict
    points: float  # out of 2
    rules: Rules


EDGES: list[Edge] = []
SHARES = Rules(carried_share=0.5, unit_mistake_share=0.25)
_POINTS = {"correct": 2, "carried": 2}


def expect(exercise, outcome, *texts, before=None, label="y", points=None, rules=None):
    points = _POINTS.get(outcome, 0) if points is None else points
    for text in texts:
        typed = (before or {}) | {label: str(text)}
        EDGES.append(Edge(exercise, typed, outcome, points, rules or Rules()))


def around(exercise, outcome, centre, margin, outside="wrong", **more):
    """At 0.99 and at 1.01 of the margin, on each side."""
    for share, expected in ((0.99, outcome), (1.01, outside)):
        texts = (f"{centre + side * share * margin:.10f}" for side in (-1, 1))
        expect(exercise, expected, *texts, **more)


def doubling(key, tolerance="1%", unit="1", *ways, marking=2, **more):
    """x = a and y = 2x, whose key is `key`."""
    steps = [("x", key / 2, unit, "a"), ("y", key, unit, "2*x", *ways)]
    changes = {name: more.pop(name) for name in ("bound", "is_share") if name in more}
    ranges = more.pop("ranges", None)
    exercise = build([("a", key / 2, unit)], steps, tolerances={"y": tolerance}, **more)
    for question in exercise.questions:
        question.marking = marking
    for name, value in changes.items():
        setattr(exercise.questions[1], name, value)
    exercise.variants[0].ranges = {"y": ranges} if ranges else {}
    return exercise


# Each tolerance, around the key.
for edition in (1, 2):
    for key, tolerance, margin in [
        (437.3, "1%", 4.373),
        (-437.3, "2%", 8.746),
        (437.3, 0.3, 0.3),
        (4.373, "2 decimals", 0.005),
        (4373.7, "0 decimals", 0.5),
        (437.31, "4 figures", 0.05),
        (0.043731, "3 figures", 0.00005),
        (100, "2 figures", 5),
        (0, "1%", 0.005),
        (0, "3 figures", 0.005),
        (0, 0.3, 0.3),
    ]:
        around(doubling(key, tolerance, marking=edition), "correct", key, margin)
    widened = doubling(200, marking=edition, margins={"y": 6})
    around(widened, "correct", 200, 6)
    # The widening is 3 %, so it is 9 around a carried 300.
    around(widened, "carried", 300, 9, before={"x": "150"})
    around(doubling(200, marking=edition, margins={"y": 1}), "correct", 200, 2)
    around(doubling(200, marking=edition), "carried", 300, 3, before={"x": "150"})
    around(doubling(200, "20%", marking=edition), "carried", 3000, 600, before={"x": "1500"})
    # A carried value may always be rounded to three figures: 0.5 %.
    around(doubling(200, 0.1, marking=edition), "carried", 300, 1.5, before={"x": "150"})
    around(doubling(200, 7, marking=edition), "carried", 300, 7, before={"x": "150"})
expect(doubling(2.5, 0.1), "correct", "2,6", "2,4")
expect(doubling(2.5, "exact"), "correct", "2,5", "2,50")
expect(doubling(2.5, "exact"), "wrong", "2,501", "2,499")

# An earlier answer inside its tolerance may be used as written, and is no carried error.
around(doubling(200, 0.1), "correct", 201.6, 0.1, before={"x": "100,8"})

# Carried counts go either way; other exact values keep three figures.
expect(doubling(40, "exact"), "carried", 36, 37, "36,7", "36,88", before={"x": "18,35"})
expect(doubling(40, "exact"), "wrong", 35, 38, "36,89", "36,51", before={"x": "18,35"})
expect(doubling(40, "exact"), "wrong", 35, 37, "36,1", before={"x": "18"})
expect(doubling(40.5, "exact"), "wrong", 36, 37, before={"x": "18,35"})

# Limits of size: from the second edition, a carried value needs all its decimals too.
limit = doubling(80.03, "3 decimals", "mm", wrong("micrometres", "2*x - 0.02997[mm]"))
around(limit, "carried", 82.031, 0.0005, before={"x": "41,0155"})
expect(limit, "over-rounded", "80", "80,0")
expect(doubling(80.034, "3 decimals", "mm"), "over-rounded", "80,03")
expect(doubling(80.034, "3 decimals", "mm"), "wrong", "80,04", "80,1", "81")
expect(doubling(0.31, "2 decimals"), "over-rounded", "0,3")
expect(doubling(0.26, "2 decimals"), "wrong", "0,3")
old_limit = doubling(80.03, "3 decimals", "mm", marking=1)
around(old_limit, "carried", 82.031, 0.410155, before={"x": "41,0155"})
expect(doubling(80.034, "3 decimals", "mm", marking=1), "wrong", "80,03")

# Rounding only: 0.05 % around a short key and 0.2 % around a long one, or the copy's ranges.
around(doubling(250.25, "rounding"), "correct", 250.25, 0.125125)
around(doubling(250.125, "rounding"), "correct", 250.125, 0.1250625)
around(doubling(250.1234, "rounding"), "correct", 250.1234, 0.5002468)
around(doubling(123.45678, "rounding"), "correct", 123.45678, 0.24691356)
ranged = doubling(250.25, "rounding", ranges=[(250.1, 250.4), (250, 250)])
around(ranged, "correct", 250.25, 0.15)
expect(ranged, "correct", 250, "250,1", "250,4")
expect(ranged, "wrong", "250,05", "249,99", 251)
around(ranged, "carried", 123.4, 0.2468, before={"x": "61,7"})
expect(ranged, "carried", 123, before={"x": "61,7"})
expect(ranged, "wrong", 124, "123,05", before={"x": "61,7"})
expect(ranged, "carried", 154, 155, before={"x": "77,25"})
wide = doubling(200, "rounding", "mm", ranges=[(199, 201)])
around(wide, "carried", 812.34, 4.0617, before={"x": "406,17"})

# A least size, then a greatest one.
least = doubling(31.19, "1%", "mm", bound="min")
expect(least, "correct", 32, "31,5", "31,2", "31,19", "31,13", "31,501")
expect(least, "wrong", 33, "31,7", "31,12", "31,51")
expect(least, "unsafe-min", 31, "31,0", "31,1")
expect(least, "carried", 43, "42,5", "42,3", "42,72", "41,88", before={"x": "21,15"})
expect(least, "wrong", 44, "42,73", "41,87", before={"x": "21,15"})
expect(least, "unsafe-min", 42, before={"x": "21,15"})
expect(doubling(31.04, "1%", "mm", bound="min"), "correct", "31,0", "d = 31.0 mm", 32)
expect(doubling(31.04, "1%", "mm", bound="min"), "unsafe-min", 31, "31 mm")
expect(doubling(31.04, "1%", "mm", bound="min"), "correct", 31, before={"x": "15,48"})
expect(doubling(100.4, "1%", "mm", bound="min"), "correct", 100, 101)
expect(doubling(124.6, "1%", "mm", bound="min"), "unsafe-min", 124)
expect(doubling(31, "1%", "mm", bound="min"), "correct", 31)
expect(doubling(31, "1%", "mm", bound="min"), "wrong", 32)
expect(doubling(31.4, "2%", "mm", bound="min"), "correct", "30,8")
expect(doubling(31.4, "2%", "mm", bound="min"), "unsafe-min", 31)
greatest = doubling(31.81, "1%", "mm", bound="max")
expect(greatest, "correct", 31, "31,5", "31,8", "31,87")
expect(greatest, "wrong", 29, "31,2", "31,88")
expect(greatest, "unsafe-max", 32, "31,9")
expect(doubling(0.347, "1%", "mm", bound="min"), "correct", "0,4", "0,35")
expect(doubling(0.347, "1%", "mm", bound="min"), "wrong", 1, "0,5")

# An efficiency as a percentage.
expect(doubling(0.934, is_share=True), "correct", "93,4", "0,934", "93,4 %")
expect(doubling(0.934, is_share=True), "wrong", 96)
expect(doubling(0.934), "missed-conversion", "93,4")
expect(doubling(0.1, is_share=True), "correct", 10)
expect(doubling(0.099, is_share=True), "missed-conversion", "9,9")
expect(doubling(0.934, is_share=True), "wrong", "91")
expect(doubling(1, "exact", is_share=True), "correct", 1, 100)
expect(doubling(1.005, "exact", is_share=True), "missed-conversion", "100,5")

# Mistakes, and what they earn.
halved = doubling(200, "1%", "mm", wrong("radius", "x", share=0.4))
expect(halved, "radius", "99,01", "100,99", points=0.8)
expect(halved, "wrong", "98,99", "101,01")
expect(halved, "radius", "150,1", before={"x": "150"}, points=0.4, rules=SHARES)
expect(halved, "carried", 300, before={"x": "150"}, points=1, rules=SHARES)
around(halved, "sign", -200, 2)
around(doubling(0.2), "sign", -0.2, 0.002)
around(halved, "power-of-ten", 2000, 20)
around(halved, "power-of-ten", 20, 0.2)
around(halved, "missed-conversion", 0.2, 0.002)
around(doubling(200, 0.1, "mm"), "sign", -200, 1)
around(doubling(1.234, 0.5, "mm"), "sign", -1.234, 0.1234)
expect(halved, "power-of-ten", "2e14", "2e-10")
expect(halved, "wrong", "2e15", "2e-11", 0)
expect(halved, "sign", -200, points=0.5, rules=SHARES)
expect(halved, "wrong-unit", "200 m", points=0.5, rules=SHARES)
expect(halved, "wrong-dimension", "200 kg", points=0.5, rules=SHARES)
expect(halved, "wrong-dimension", "170 kg", points=0, rules=SHARES)
expect(halved, "missing-unit", 200, rules=Rules(require_units=True))
expect(halved, "correct", "200 mm", "0,2 m", rules=Rules(require_units=True))
expect(doubling(200), "correct", 200, rules=Rules(require_units=True))
expect(doubling(234), "over-rounded", 230, points=0, rules=SHARES)
expect(doubling(224), "over-rounded", 200)
expect(doubling(234), "wrong", 200, 240, 231)
expect(doubling(234, "exact"), "wrong", 230)
around(doubling(36, "1%", "km/h"), "missed-conversion", 10, 0.1)
around(doubling(10, "1%", "m/s"), "missed-conversion", 36, 0.36)
expect(doubling(1234, "1%", "mm"), "missed-conversion", "1,234 mm", "1,234 µm")
around(doubling(60, "1%", "tr/min"), "rpm-for-rad-s", 6.283185, 0.06283185)
close = doubling(
    200,
    "1%",
    "mm",
    wrong("far", "1.005*x"),
    wrong("near", "x"),
    wrong("unit", "1.002*x", of_units=True),
)
expect(close, "near", "100,2")
expect(close, "far", "100,3")

# A slip of habit is charged once, from the second edition.
apart = [("x", 30, "tr", "a"), ("y", 70, "tr", "b", wrong("flipped", "b/3", once=True))]
apart[0] += (wrong("flipped", "a/3", once=True), wrong("plain", "a/5"))
apart[1] += (wrong("plain", "b/5"),)
for edition, points in ((1, 0), (2, 2)):
    habits = build([("a", 30, "tr"), ("b", 70, "tr")], apart)
    for question in habits.questions:
        question.marking = edition
    expect(habits, "sign", -70, before={"x": "-30"}, points=points)
    expect(habits, "flipped", "23,3", before={"x": "10"}, points=points)
    expect(habits, "plain", 14, before={"x": "6"})
    expect(habits, "sign", -70, before={"x": "10"})
    expect(habits, "missed-conversion", 440, before={"x": "188,5"}, points=points)
    expect(habits, "two-pi" if points else "wrong", "11,14", before={"x": "188,5"}, points=points)
expect(habits, "sign", -70, before={"x": "-30"}, points=1, rules=SHARES)
around(habits, "two-pi", 11.140846, 0.11140846)
expect(doubling(70), "wrong", "11,14")

# Fillers and zeros.
expect(doubling(200), "wrong", 0, before={"x": "0"})
same = build([("a", 3, "1")], [("x", 3, "1", "a"), ("z", 9, "1", "x*x"), ("y", 27, "1", "x*z")])
expect(same, "wrong", 1, before={"x": "1", "z": "1"})
expect(same, "carried", 1, before={"x": "1"})
more = [("x", 3, "1", "a"), ("z", 9, "1", "x*x"), ("y", 27, "1", "x*z"), ("u", 6, "1", "2*a")]
more = build([("a", 3, "1")], more)
expect(more, "wrong", 1, before={"u": "6", "x": "1", "z": "1"})
expect(more, "carried", 1, before={"u": "6", "x": "1"})
expect(more, "carried", 4, before={"u": "2", "x": "2", "z": "2"})
equal = build([("a", 3, "1")], [("x", 3, "1", "a"), ("y", 3, "1", "x")])
expect(equal, "carried", 5, before={"x": "5"})
power = build([("a", 3, "1")], [("x", 3, "1", "a"), ("y", 4.5, "1", "x*x/2")])
expect(power, "wrong", 2, before={"x": "2"})

# What a step hands on. Here w = 3, x = 2w = 6 and y = 10x + w = 63.
steps = [
    ("w", 3, "1", "a"),
    ("x", 6, "1", "2*w", wrong("triple", "3*w")),
    ("y", 63, "1", "10*x + w"),
]
chain = build([("a", 3, "1")], steps)
expect(chain, "carried", 65, before={"w": "5", "x": "6"})
expect(chain, "wrong", 105, 103, before={"w": "5", "x": "6"})  # x was accepted: it is not redone
expect(chain, "carried", 105, 103, 65, before={"w": "5"})
expect(chain, "carried", 175, 105, 173, before={"w": "5", "x": "17"})
expect(chain, "carried", 93, before={"x": "9"})
expect(chain, "triple", 93)
expect(chain, "triple", 155, before={"w": "5"})
expect(chain, "wrong", 93, before={"x": "6"})
expect(chain, "correct", "63,5", before={"w": "3", "x": "6,05"})
# 10,02 is near both 2 × 5 and, through the other law, 10.1: the student may go on with either.
ways = [("w", 3, "1", "a"), ("x", 6, "1", "2*w", "2.02*w"), ("y", 5, "1", "x - 1")]
ways = build([("a", 3, "1")], ways, tolerances={"y": "exact"})
expect(ways, "carried", 9, "9,1", before={"w": "5", "x": "10,02"})
lengths = doubling(200, "1%", "mm")
expect(lengths, "carried", 600, "0,6", before={"x": "0,3 m"})  # as converted, or the bare number
expect(lengths, "missed-conversion", "0,2", before={"x": "0,1 m"})
expect(lengths, "carried", 600, before={"x": "300 kg"})
# A wrong answer may stand for the key in the end, as 100 m does for 100 mm: no error is carried.
expect(doubling(200, 0.1, "mm"), "correct", "200,1", before={"x": "100 m"})
expect(doubling(1.14), "over-rounded", 1)  # within an eighth
expect(doubling(1.15), "wrong", 1)
expect(doubling(1.621, 0.001, "mm", bound="min"), "correct", "1,63", "1,7", 2)
expect(doubling(1.621, 0.001, "mm", bound="min"), "wrong", "1,64", "1,8")
opposed = doubling(200, "1%", "mm", wrong("reversed", "-2.01*x"))
expect(opposed, "sign", -200, "-200,4")
expect(opposed, "reversed", "-200,6", -202)
expect(doubling(200, "1%", "mm", wrong("reversed", "-2*x")), "reversed", -200, -201)
radians = doubling(200, "1%", "mm", wrong("radians", "2.094*x", of_units=True))
expect(radians, "radians", 209, "209,3", "209,5")
expect(radians, "wrong", "209,2", "209,6")
expect(doubling(200, "1%", "mm", wrong("radians", "2.11*x", of_units=True)), "radians", "212,5")
# Two slips that cancel are no mistake, from the second edition.
for edition, outcome in ((1, "cancelled"), (2, "wrong")):
    cancelled = doubling(200, 0.1, "mm", wrong("cancelled", "x + x"), marking=edition)
    expect(cancelled, outcome, "200,5")

# r = 0.25 has no box. Upside down in r or in x, it gives x = 40; in both, with z, it gives z = 16.
steps = [
    ("r", 0.25, "1", "a/8", wrong("inverted", "8/a")),
    ("x", 2.5, "1", "10*r", wrong("inverted", "10/r")),
    ("y", 1.75, "1", "7*r"),
    ("z", 0.5, "1", "2*r", wrong("inverted", "r*r")),
]
for edition, outcome in ((1, "inverted"), (2, "carried")):
    twice = build([("a", 2, "1")], steps, unasked=["r"])
    for question in twice.questions:
        question.marking = edition
    expect(twice, outcome, 28, before={"x": "40"})
    expect(twice, "inverted", 16, label="z")

# An approximation keeps its points, and so does what follows from it.
handbook = build(
    [("d", 20, "mm")],
    [("x", 1570.796, "mm3", "pi*d^3/16", "0.2*d^3"), ("y", 3141.593, "mm3", "2*x")],
)
for question in handbook.questions:
    question.marking = 2
expect(handbook, "correct", 1600, "1615,8", label="x")
expect(handbook, "wrong", "1616,2", label="x")
expect(handbook, "correct", 3200, before={"x": "1600"})
expect(handbook, "correct", 3200)

# A whole turn from the key is right for a direction, which only the teacher can tell.
expect(doubling(330, unit="deg"), "review", -30, "690°")
expect(doubling(-30, unit="deg"), "review", 330)
expect(doubling(5.5, unit="rad"), "review", -0.783)
expect(doubling(330, unit="deg"), "wrong", 150, -40)
expect(doubling(330, unit="deg", marking=1), "wrong", -30)
expect(doubling(750, unit="deg"), "wrong", 390)
expect(doubling(330, unit="mm"), "wrong", -30)


def disagreements(marked):
    """`marked` holds what a marker gave for each edge, as objects or as dictionaries."""
    found = []
    for edge, results in zip(EDGES, msgspec.to_builtins(marked), strict=True):
        result = results[list(edge.typed)[-1]]
        given = (result["mistake"] or result["verdict"], round(result["points"], 9))
        if given != (edge.outcome, edge.points):
            found.append((edge.exercise.variants[0].values, edge.typed, edge.outcome, given))
    return found
