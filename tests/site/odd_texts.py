"""Answers that are damaged or put together at random, on which two readers could disagree."""

from functools import cache

from pignon_grader.quantities.units import all_units, unit_named
from pignon_grader.reading.notation import reading_data
from tests.support import DATA

_NOTATION, _SPELLINGS = reading_data("notation"), reading_data("spellings")
UNIT_WORDS = [*_SPELLINGS["exact"], *(w for words in _SPELLINGS["words"].values() for w in words)]
UNIT_WORDS += [unit.fr for unit in all_units().values()]
_PIECES = [
    *"0123456789" * 6,
    *" ,.  ,.-+*/^()=:;'\"eExX\n\t$&\\" * 3,
    *"".join(_NOTATION["characters"].values()),
    *_NOTATION["greek"],
    *"²³⁻½₁ΠΜµΩK°ÉéİıſßØø٣０𝟕😀\u00a0\u202f\u0301",
    *("10^", "*10^-3", "pi", "√", "sqrt(", " soit ", " environ ", " ou ", " en ", "v = ", " 000"),
    *("constructor", "__proto__", "$1", "$&", "Infinity", "NaN", "0x1F", "1e999", "9^9^9"),
]
_FACTORS = ["1,778", "1.778", "16/9", "8*r", "Z.p.r", "Z p z1/Z_2", "ph r", "36", "2", "0,8889"]
_FACTORS += ["1,778.10^-3", "1778e-3", "16/9 sin(90)", "arccos(0)/50,625", "16/3π", "N2", "1,778 x"]
_VARIABLES = ["N1", "N", "n_1", "x", "N₁", "N1 (tr/min)", "N1 [rad/s]", "N1^2", "N1 + 0"]
_FORMS = ["{}", "v = {}", "{} = v", "v (m/min) = {}", "{} m/min", "N1 = {}", "v(N1) = {}", "-{}"]
_FORMS += ["{} avec N1 en tr/min et v en mm/min", "{}, N1 in rad/s", "{} (v en m/s)"]


@cache
def typed_answers():
    """Each text of the reference tables, with the unit that it was asked in."""
    files = sorted(DATA.glob("*typed-answers.tsv"))
    lines = [line for file in files for line in file.read_text(encoding="utf-8").split("\n")[1:]]
    return [tuple(line.split("\t")[:2]) for line in lines if line]


def damaged(text, random):
    for _ in range(random.randint(1, 2)):
        start = random.randint(0, len(text))
        piece = random.choice(_PIECES) if random.random() < 0.8 else ""
        text = text[:start] + piece + text[start + random.choice((0, 0, 1)) :]
    return random.choice((text, text, text, text.upper(), text.lower()))


def quantity(random):
    (text, unit), luck = random.choice(typed_answers()), random.random()
    if luck < 0.15:
        return "".join(random.choices(_PIECES, k=random.randint(1, 7))), unit
    if luck < 0.25:
        joint = random.choice((" = ", " soit ", "*", "/"))
        return random.choice(typed_answers())[0] + joint + text, unit
    if luck < 0.4:
        written = random.choice("./ ·").join(random.choices(UNIT_WORDS, k=random.randint(1, 2)))
        return f"12,5 {written}{random.choice(('', '', '2', '-1', '²'))}", unit
    return damaged(text, random), unit


def formula(random):
    product = random.choice(_FACTORS) + random.choice("**. ×") + random.choice(_VARIABLES)
    text = random.choice(_FORMS).format(product)
    return damaged(text, random) if random.random() < 0.3 else text


def careless(exercise, variant, typed, random):
    """The same copy with boxes left empty, other units, rough rounding and slips of the finger."""
    changed = dict(typed)
    for question in exercise.questions:
        label, luck = question.label, random.random()
        if luck < 0.2:
            changed.pop(label, None)
        elif luck < 0.3:
            changed[label] = damaged(typed.get(label, ""), random)
        elif question.kind == "number" and luck < 0.6:
            asked, key = unit_named(question.unit), variant.values[question.symbol]
            other = random.choice(
                [u for u in all_units().values() if u.kind == asked.kind] or [asked]
            )
            number = random.choice((key, key * asked.factor / other.factor))
            unit = random.choice(("", other.fr, other.en, "kg"))
            changed[label] = f"{number:.{random.choice((1, 2, 4, 4))}g} {unit}"
    return changed


def expression(random):
    """Pieces of the winch's literal answer, in any order."""
    pieces = [
        "F",
        "D",
        "f",
        "T",
        "2",
        "0,5",
        "3,14",
        "1000",
        "sin",
        "cos²",
        "√",
        "α",
        "alpha",
        "90°",
    ]
    pieces += ["/", "/", "·", "x", "-", "+", " ", " ", "(", ")", "|", "e^", "^2", "C =", "_", "π"]
    start = random.choice(["", "FD/", "FD/2sin", "C = F D / (2 sin α) "])
    return start + "".join(random.choices(pieces, k=random.randint(1, 5)))
