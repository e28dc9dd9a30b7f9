"""From the network's chances for each column to a text, and how likely that text is."""

from typing import NamedTuple

import numpy as np

from pignon.scanning.strips import ALPHABET, Floats


class Decoded(NamedTuple):
    text: str
    confidence: float
    columns: list[int]  # Where each character was seen.


def decode(chances: Floats) -> Decoded:
    """Takes each column's likeliest class, merges repeats and drops "_": `_11_1_,5` is 11,5."""
    best = chances.argmax(1)
    columns = np.flatnonzero((best != 0) & (best != np.append(0, best[:-1])))
    classes = best[columns].tolist()
    text = "".join(ALPHABET[each] for each in classes)
    return Decoded(text, chance_of(text, chances), columns.tolist())


def chance_of(text: str, chances: Floats) -> float:
    """The sum over every run of classes that gives this text: CTC's forward algorithm."""
    states = np.zeros(2 * len(text) + 1, int)  # "_" before, between and after the characters.
    states[1::2] = [ALPHABET.index(character) for character in text]
    may_skip = states[2:] != states[:-2]
    reached = np.zeros(len(states))
    reached[0] = 1
    for column in chances[:, states]:
        before = reached.copy()
        reached[1:] += before[:-1]
        reached[2:] += before[:-2] * may_skip
        reached *= column
    return min(float(reached[-2:].sum()), 1.0)
