"""From the network's chances for each column to the texts that a row may hold.

A run of classes spells a text once repeats are merged and "_" is dropped: `_11_1_,5` is 11,5.
A text is as likely as all the runs that spell it.
"""

import re
from collections import defaultdict

import numpy as np

from pignon.scanning.strips import ALPHABET, STRUCK, UNREADABLE, Floats

NUMBER = re.compile(r"[-+]?(\d+(,\d+)?|,\d+)")
_KEPT, _LEAST = 32, 0.0005  # Unlikely runs are dropped, so a chance errs on the low side.
_ODD = 0.1  # How usual a letter, a fraction or a struck character is, beside a plain number.
_GRAVE = 4  # For a wrong sign or power of ten, the commonest slips, and for a mended digit.


def likely_texts(chances: Floats) -> dict[str, float]:
    """The likeliest texts, each with its chance: a beam search."""
    runs = {("", "_"): 1.0}  # By the text so far, and the last column's class.
    for column in chances.tolist():
        longer: dict[tuple[str, str], float] = defaultdict(float)
        for character, chance in zip(ALPHABET, column, strict=True):
            if chance > _LEAST:
                for (text, last), so_far in runs.items():
                    added = "" if character in ("_", last) else character
                    longer[text + added, character] += so_far * chance
        runs = dict(sorted(longer.items(), key=lambda run: -run[1])[:_KEPT])
    texts: dict[str, float] = defaultdict(float)
    for (text, _), chance in runs.items():
        texts[text] += chance
    return texts


def best_text(views: list[dict[str, float]]) -> tuple[str, float]:
    """The text to propose from several views of a row, and the confidence in it.

    Each rival text weighs by its chance, and by how often a student who is wrong would write it.
    So 12,5 against 125 is a graver doubt than against 12,6, and against 1,2,5 hardly one at all.
    """
    texts: dict[str, float] = defaultdict(float)
    for view in views:
        for text, chance in view.items():
            texts[text] += chance / len(views)
    best = max(texts, key=lambda text: texts[text] * _usualness(text))

    def weight(rival: str) -> float:
        if _usualness(rival) < _ODD:
            return _ODD
        return _GRAVE if _usualness(rival) == _ODD or _digits(rival) == _digits(best) else 1

    dropped = max(1 - sum(texts.values()), 0)
    return best, texts[best] / (
        dropped + sum(weight(t) * texts[t] for t in texts if t != best) + texts[best]
    )


def _usualness(text: str) -> float:
    if not text or set(text) == {STRUCK}:
        return 1
    if NUMBER.fullmatch(text) and not re.match(r"[-+]?0\d", text):
        return 1
    if UNREADABLE in text or STRUCK in text or re.fullmatch(r"-?[1-9]\d*/[1-9]\d*", text):
        return _ODD
    return _ODD / 20  # Such as 0115 or 0/15, where 0,15 was nearly always written.


def _digits(text: str) -> str:
    return re.sub(r"[-+,]", "", text).strip("0")


def written_columns(chances: Floats) -> list[int]:
    """Where characters were seen."""
    return [int(column) for column in np.flatnonzero(chances.argmax(1))]
