"""What the page's marking is fed with, all taken from the Python grader."""

import re
from typing import Any

from msgspec.structs import asdict

from pignon.practice import echo
from pignon.site.scripts import linked_script
from pignon_grader.formulas import functions
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PRECEDENCE, Call, Node
from pignon_grader.marking import Marker, checks, formula_questions, number_questions, work
from pignon_grader.quantities import numbers, tolerance
from pignon_grader.quantities.units import all_units
from pignon_grader.reading import arithmetic, notation, quantities, typed_units
from pignon_grader.record import Exercise, Rules, codes
from pignon_grader.resources import Lang

_WITH_CONSTANTS = (
    *(arithmetic, notation, quantities, typed_units),
    *(checks, formula_questions, number_questions, work),
    *(codes, echo, functions, numbers, tolerance),
)
_WANTED_CONSTANTS = re.compile(r"const \{([^}]*)\} =\s+CONSTANTS;")
_QUESTION_FIELDS = ("label", "symbol", "kind", "points", "unit", "tolerance", "target", "variable")


def grader_data(lang: Lang) -> dict[str, Any]:
    return {
        "constants": _constants(),
        "notation": notation.reading_data("notation"),
        "spellings": notation.reading_data("spellings"),
        "precedence": PRECEDENCE,
        "units": {name: unit._asdict() for name, unit in all_units().items()},
        "other_units": {name: checks.other_units(name, lang) for name in all_units()},
    }


def _constants() -> dict[str, Any]:
    """Those that the scripts name, so that one renamed in Python fails here and not in a page."""
    known = {
        name.lstrip("_"): value
        for module in _WITH_CONSTANTS
        for name, value in vars(module).items()
    }
    wanted = re.findall(r"\w+", " ".join(_WANTED_CONSTANTS.findall(linked_script())))
    return {name: known[name] for name in wanted}


def marking_scheme(exercise: Exercise, lang: Lang) -> dict[str, Any]:
    """What the page's Marker needs of an exercise, with its formulas as trees."""
    prepared = Marker(exercise, Rules(), lang)
    scheme = prepared.scheme
    return {
        "units": scheme.calculator.units,
        "columns": scheme.calculator.columns,
        "steps": [
            {
                "symbol": step.symbol,
                "formula": _tree(parse(step.formula)),
                "routes": [_tree(parse(route)) for route in step.routes],
                "mistakes": [
                    asdict(mistake) | {"formula": _tree(parse(mistake.formula))}
                    for mistake in step.mistakes
                ],
                "is_from_table": scheme.methods[step.symbol].is_from_table,
            }
            for step in exercise.steps
        ],
        "questions": [
            {field: getattr(question, field) for field in _QUESTION_FIELDS}
            for question in exercise.questions
        ],
        "items": [
            {"options": item.options, "right": _tree(parse(item.right))} for item in exercise.items
        ],
        "spellings": {label: judge.reader.spellings for label, judge in prepared.formulas.items()},
    }


def _tree(node: Node) -> dict[str, Any]:
    if isinstance(node, Call):
        return {"operator": node.operator, "operands": [_tree(part) for part in node.operands]}
    return node._asdict()
