"""Answers to an exercise that has every kind of question, with what a teacher gives each.

By hand: T = 2828.4 N, C = 282.84 N.m, ω = 9.425 rad/s, d_min = 33.02 mm, so bearing 6007,
s = 5.94, and η = 0.9312.
"""

from functools import cache

from tests.support import DATA, record_of

PATH = DATA / "format-2" / "questions" / "winch.toml"


@cache
def exercise():
    return record_of(PATH, copies=1).exercises[0]


def by_label(typed):
    labels = {question.symbol: question.label for question in exercise().questions}
    return {labels[symbol]: text for symbol, text in typed.items()}


def _each(symbol, outcome, *texts, **before):
    """The outcome is that of `symbol`: its mistake, or else its verdict."""
    return [(before | {symbol: text}, outcome) for text in texts]


CASES = [
    *_each("law", "correct", "FD/2sinα", "C = F.D/(2 sin α)", "F*D/(2*sin(alpha))", "0,5FD/sin(α)"),
    *_each(
        "law", "correct", "F×D/2000/sin α", "fd/2sin(α)", "(F/sinα)·(D/2)", "F x D / (2 x sin α)"
    ),
    *_each("law", "correct", "FD/(2cos(90°-α))", "FD/(2cos(π/2-α))", "FD/(2cos(90-α))"),
    *_each("law", "correct", "FD/(2√(1-cos²α))", "FD/(2 sqrt(1-cos^2(α)))", "FD cot α/(2cos α)"),
    *_each("law", "correct", "FD cos α/sin 2α", "FD/(4 sin(α/2) cos α/2)", "|FD|/(2sin(απ/180))"),
    *_each(
        "law",
        "correct",
        r"$\frac{F D}{2 \sin\alpha}$",
        "FD/2sinα = C",
        "FD/2sinα = 283 N.m",
        "couple = FD/2sin alfa",
        "C(F) = FD/2sinα",
    ),
    *_each("law", "correct", "C = T·D/2 = FD/(2 sin α) = 283 N.m", "FD/2sinα avec D en m"),
    *_each("law", "correct", "F.D/2.sin α", "F·D/2·sin(α)", "FD/2(1-cos²α)^1/2", "FD/(4sin²α)^½"),
    *_each("true", "correct", "le câble est tendu et le couple dépasse 250 N·m"),
    *_each("law", "correct", "FD/(2 sin α) N.m", "e^(ln F) D/2sinα"),
    # The first three give the key's number, on the one copy that there is.
    *_each("law", "review", "0,1F/sin α"),  # with the value of D/2
    *_each("law", "wrong", "FD/2cosα", "FD/√2", "283", "FD/2", "FD/2*sinα"),
    *_each("law", "wrong", "0,49FD/sinα", "0,502FD/sinα", "FD/2tanα", "FD/2sin3,14π"),
    *_each("law", "diameter-for-radius", "FD/sinα"),
    *_each("law", "sign", "-FD/2sinα"),
    *_each(
        "law", "conversion-factor", "FD/(120 sinα)", "1800FD/sinα", "3e4 FD/sinα", "0,03FD/sinα"
    ),
    *_each("speed", "conversion-factor", "2000πN", "2e6 πN", "πN/500"),
    *_each(
        "law", "review", "TD/2", "FR/sinα", "2C = FD/sinα", "C", "FD/(2 sin α", "FD ou FD/2", "?"
    ),
    *_each("law", "blank", "", " - "),
    *_each(
        "speed",
        "correct",
        "2πN/60",
        "πN/30",
        "2πN",
        "0,105N",
        "0,1047N",
        "0,1048N",
        "100N/955",
        "0,10471976N",
        "N/9,55",
        "w = 2×3,14×n/60",
    ),
    *_each("speed", "wrong", "0,1N", "0,106N", "100N/957", "0,1049N", "2π/N"),
    *_each("speed", "rpm-for-rad-s", "N", "N/60"),
    *_each("C", "carried", "200", law="FD/2"),
    *_each("C", "correct", "282,8", law="FD/2"),
    *_each("C", "missed-conversion", "200000", law="FD/2"),
    *_each("C", "carried", "566", law="FD/sinα"),
    *_each("C", "carried", "10", "10000", law="F/D"),
    *_each("C", "wrong", "2000", law="F"),
    *_each("C", "wrong", "200", law="FD/2sinα"),
    *_each("C", "carried", "200", "200000", law="FD/2000·1000"),
    *_each("C", "carried", "12800", law="32FD"),
    *_each("C", "missed-conversion", "12800000", law="32FD"),
    *_each("omega", "carried", "4,71", speed="πN/60"),
    *_each("law", "conversion-factor", "FD/7200sinα", "5e5 FD/sinα", "FD/(12e4 sinα)"),
    *_each("omega", "carried", "90", speed="N"),
    *_each("d_min", "carried", "29,4", "30", law="FD/2"),
    *_each("d_min", "correct", "33,02", "33,0", "33,5", "34", "32,8"),
    *_each("d_min", "unsafe-min", "33"),
    *_each("d_min", "wrong", "35", "32,7"),
    *_each("bearing", "correct", "6007", "roulement 6 007", "n° 6007", "6007.0"),
    *_each("bearing", "oversized-part", "6207", "6008"),
    *_each("bearing", "unsuitable-part", "61807", "6206"),
    *_each("bearing", "review", "6007 ou 6008", "6007, 6008", "6010", "600"),
    *_each("bearing", "carried", "6008", d_min="37"),
    *_each("bearing", "carried", "6206", d_min="25"),  # as narrow as the 6007, and listed before it
    *_each("bearing", "correct", "6007", d_min="37"),
    *_each("bearing", "unsuitable-part", "6207", d_min="37"),
    *_each("s", "carried", "9,55", bearing="6207"),
    *_each("s", "wrong", "9,55", bearing="6007"),
    *_each("eta", "correct", "0,931", "93,1", "93,12 %", "0,933"),
    *_each("eta", "wrong", "0,934", "0,929"),
    *_each("part", "correct", "Clavettes", "la clavette parallele", "C’est une CLAVETTE."),
    *_each("part", "wrong", "goupilles", "une cale", "gros"),
    *_each(
        "part",
        "review",
        "clavete",
        "clavette disque",
        "vis",
        "clavette ou cale",
        "pas une clavette",
    ),
    *_each("size", "correct", "épais", "Gros"),
    *_each("size", "wrong", "fin", "moyen"),
    *_each("size", "review", "grs", "très gros", "moyen ?"),
    *_each("size", "carried", "fin", d_min="25"),
    *_each("true", "correct", "AB", "b, a", "A et B", "réponses A, B"),
    *_each("true", "partly-right", "A", "ABC", "Le câble est tendu"),
    *_each("true", "wrong", "ABCD", "C", "AC"),
    *_each("true", "review", "A-B", "AA", "AE", "A ou B"),
    *_each("true", "carried", "ABC", C="600"),
    *_each("proof", "review", "P = Cω"),
]
