"""What a textbook's law means, whatever units its symbols are declared in.

Formulas are evaluated in base units, where a turn counts as 1 and °C has no offset. A law is
therefore rewritten once, when it is read: conversion factors are taken out, and any 2π or 273.15
that its symbols' units call for is put in.
"""

from typing import NamedTuple

from pignon.model.reading.meaning.conversion_factors import without_conversion_factors
from pignon.model.reading.meaning.degrees import with_degrees_written
from pignon.model.reading.meaning.notation import Notation
from pignon.model.reading.meaning.recounting import TurnCounts, counted
from pignon.model.reading.meaning.temperatures import on_one_scale, without_written_offset
from pignon.model.reading.meaning.turns import read_turns
from pignon.model.solving.dimensions import powers_of
from pignon_grader.formulas.tree import Call, Node


class Meaning(NamedTuple):
    relation: Call  # true in base units
    counts: TurnCounts


def meaning_of(relation: Call, notation: Notation, *, is_law: bool = True) -> Meaning:
    """`relation` is an equation or one comparison. Raises InputError if it has no sure meaning.

    In a condition or a draw, a number that the units do not call for is simply kept: 100*d is a
    hundred diameters.
    """
    node: Node = without_written_offset(relation, notation)
    node = with_degrees_written(node, notation)
    node = without_conversion_factors(node, notation, is_law=is_law)
    powers_of(node, notation.units)
    counts = read_turns(node, notation)
    node = counted(on_one_scale(node, notation), counts, notation)
    assert isinstance(node, Call)
    return Meaning(node, counts)
