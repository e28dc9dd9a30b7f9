"""Small exercises whose keys were worked out by hand, and a short way to mark them."""

from pignon_grader.marking import Marker
from pignon_grader.quantities.tolerance import parse_tolerance
from pignon_grader.record import (
    Choice,
    ChoiceItem,
    Column,
    Exercise,
    Given,
    Mistake,
    Question,
    Rules,
    Step,
    Variant,
)


def wrong(name, formula, **more):
    return Mistake(id=name, formula=formula, feedback=f"About {name}.", **more)


def build(givens, steps, others=(), *, unasked=(), tolerances=None, margins=None, **more):
    """Givens are (symbol, value, unit); steps (symbol, key, unit, formula, routes and mistakes).

    Each question is worth 2 points, and its label is its symbol.
    """
    questions = [
        Question(
            label=symbol,
            symbol=symbol,
            kind="number",
            points=2,
            unit=unit,
            tolerance=parse_tolerance((tolerances or {}).get(symbol, "1%")),
        )
        for symbol, _, unit, *_ in steps
        if symbol not in unasked
    ]
    variant = Variant(
        values={symbol: value for symbol, value, *_ in (*givens, *steps)},
        margins=margins or {},
        choices=more.pop("choices", {}),
    )
    return Exercise(
        id="sample",
        topic="sample",
        title="Sample",
        text="",
        givens=[Given(symbol=symbol, unit=unit, description="") for symbol, _, unit in givens],
        steps=[
            Step(
                symbol=symbol,
                unit=unit,
                name="",
                laws=[],
                formula=formula,
                routes=[way for way in ways if isinstance(way, str)],
                mistakes=[way for way in ways if isinstance(way, Mistake)],
            )
            for symbol, _, unit, formula, *ways in steps
        ],
        questions=[*questions, *others],
        variants=[variant],
        **more,
    )


def ask(label, kind, **more):
    return Question(label=label, symbol=label, kind=kind, points=2, **more)


def mark(exercise, typed, lang="fr", **rules):
    return Marker(exercise, Rules(**rules), lang).mark(exercise.variants[0], typed)


def outcome(exercise, typed, lang="fr"):
    """The mistake named for the last answer typed, or else its verdict."""
    result = mark(exercise, typed, lang)[list(typed)[-1]]
    return result.mistake or result.verdict


def choice_of(*options):
    """The options are printed in this order, and the second is right."""
    return build(
        [("d", 1250.5, "mm")],
        [],
        [ask("Q", "choice")],
        items=[ChoiceItem(prompt="", options=list(options), right="1")],
        choices={"Q": Choice(item=0, order=list(range(len(options))), right=1)},
    )


SCREW = build(
    [("Z1", 20, "1"), ("Z2", 90, "1"), ("p", 4, "mm"), ("Z", 2, "1"), ("N1", 1440, "tr/min")],
    [
        ("r", 2 / 9, "1", "Z1/Z2", wrong("inverted", "Z2/Z1", share=0.25)),
        ("N2", 320, "tr/min", "r*N1"),
        ("ph", 8, "mm", "Z*p", wrong("pitch-for-lead", "p")),
        ("v", 2560, "mm/min", "ph*N2"),
    ],
    [ask("law", "formula", target="v", variable="N1", unit="mm/min"), ask("sketch", "open")],
    unasked=["ph"],
)

GEARS = build(
    [("Z1", 20, "1"), ("Z2", 70, "1"), ("m", 3, "mm")],
    [
        ("d1", 60, "mm", "m*Z1", wrong("radius", "m*Z1/2")),
        ("d2", 210, "mm", "m*Z2", wrong("radius", "m*Z2/2")),
        ("a", 135, "mm", "m*(Z1 + Z2)/2", "(d1 + d2)/2"),
        ("gap", 150, "mm", "d2 - d1"),
        ("Z3", 50, "1", "gap/m"),
        ("size", 160, "mm", "next(sizes.d, gap)"),
    ],
    [ask("fits", "choice")],
    tolerances={"Z3": "exact", "size": "exact"},
    columns=[Column(name="sizes.d", unit="mm", heading="", cells=[100, 122.5, 160, 200])],
    items=[ChoiceItem(prompt="", options=["oui", "non"], right="if(a <= 140[mm], 0, 1)")],
    choices={"fits": Choice(item=0, order=[1, 0], right=1)},
)
