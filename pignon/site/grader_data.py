"""The page's script, and what its marking is fed with, all taken from the Python grader."""

import posixpath
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from msgspec.structs import asdict

from pignon.markup.plain import Plain
from pignon.markup.writer import Writer
from pignon.practice import hints
from pignon_grader.formulas import functions
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import PRECEDENCE, Call, Node
from pignon_grader.marking import Marker, expressions, matching, number_questions, work
from pignon_grader.marking.judges import Judge, other_units
from pignon_grader.marking.option_questions import PartJudge, grounds_of, option_words
from pignon_grader.quantities import numbers, tolerance
from pignon_grader.quantities.units import all_units, unit_named
from pignon_grader.reading import arithmetic, choices, notation, quantities, typed_formulas
from pignon_grader.record import Exercise, Rules, codes, has_default_tolerance
from pignon_grader.record.calculation import units_in
from pignon_grader.resources import Lang, data_folder

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function\*?|class|const) (\w+))", re.MULTILINE)

_WITH_CONSTANTS = (
    *(arithmetic, choices, notation, quantities, typed_formulas),
    *(expressions, matching, number_questions, work),
    *(codes, functions, hints, numbers, tolerance),
)
_WANTED_CONSTANTS = re.compile(r"const \{([^}]*)\} =\s+CONSTANTS;")
_QUESTION_FIELDS = (
    *("label", "symbol", "points", "unit", "tolerance", "marking", "bound", "is_share"),
    *("target", "variable", "partial", "is_closed"),
)


@cache
def linked_script(entry: str = "page/main.js") -> str:
    """Join the JavaScript modules into one script, since `file://` cannot load modules.

    Each keeps its scope, and leaves its exports in `modules`.
    """
    linked: dict[str, str] = {}

    def link(path: str) -> None:
        def imported(found: re.Match[str]) -> str:
            other = posixpath.normpath(posixpath.join(posixpath.dirname(path), found[2]))
            if other not in linked:
                link(other)
            return f'const {found[1]} = modules["{other}"];\n'

        source = (data_folder("templates") / "site" / path).read_text(encoding="utf-8")
        exports = ", ".join(name for _, name in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(imported, source))
        linked[path] = f'modules["{path}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    link(entry)
    return '"use strict";\nconst modules = {};\n' + "".join(linked.values())


def grader_data() -> dict[str, Any]:
    return {
        "constants": _constants(),
        "notation": notation.reading_data("notation"),
        "spellings": notation.reading_data("spellings"),
        "precedence": PRECEDENCE,
        "units": _units(all_units()),
    }


def _units(names: Iterable[str]) -> dict[str, Any]:
    return {name: unit_named(name)._asdict() for name in names}


def _constants() -> dict[str, Any]:
    """Return those that the scripts name, so that a renamed one fails here and not in a page."""
    known = {
        name.lstrip("_"): value
        for module in _WITH_CONSTANTS
        for name, value in vars(module).items()
    }
    wanted = re.findall(r"\w+", " ".join(_WANTED_CONSTANTS.findall(linked_script())))
    return {name: known[name] for name in wanted}


def marking_scheme(exercise: Exercise, lang: Lang) -> dict[str, Any]:
    """Return what the page's Marker needs of an exercise, with its formulas as trees.

    It must have a variant, from which literal questions take their samples.
    """
    prepared = Marker(exercise, Rules(), lang)
    scheme, writer = prepared.scheme, Writer(Plain(), lang, exercise.shown)
    return {
        "units": scheme.calculator.units,
        "unit_table": _units(sorted(units_in(exercise))),
        "printed": {symbol: writer.symbol(symbol) for symbol in scheme.factors},
        "columns": scheme.calculator.columns,
        "has_turns": scheme.has_turns,
        "is_first_edition": scheme.is_first_edition,
        "sequels": {
            symbol: {"steps": list(sequel.formulas), "sizes": sequel.sizes}
            for symbol, sequel in scheme.sequels.items()
        },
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
                "is_algebra": scheme.methods[step.symbol].is_algebra,
            }
            for step in exercise.steps
        ],
        "questions": [_question(judge) for judge in prepared.judges.values()],
        "order": list(prepared.order),
        "items": [
            {
                "options": item.options,
                "right": _tree(parse(item.right)),
                "conditions": [_tree(parse(condition)) for condition in item.conditions],
                "words": option_words(item),
            }
            for item in exercise.items
        ],
    }


def _question(judge: Judge) -> dict[str, Any]:
    """Return a question with what its judge has prepared, which the page need not work out."""
    question, kind = judge.question, judge.kind
    data = {field: getattr(question, field) for field in _QUESTION_FIELDS}
    data |= {"kind": kind.name, "answered_by": kind.answered_by}
    data["has_default_tolerance"] = has_default_tolerance(question)
    data["other_units"] = other_units(question.unit, judge.lang)
    data["grounds"] = [each.label for each in grounds_of(question, judge.scheme.exercise)]
    if isinstance(judge, number_questions.NumberJudge):
        data["row_names"] = judge.row_names
    if isinstance(judge, expressions.FormulaJudge):
        data |= {"leads": bool(judge.leads_to), "moving": judge.moving}
        data["spellings"] = (judge.literal or judge).reader.spellings
        data["literal"] = judge.literal and _literal(judge.literal)
    if isinstance(judge, expressions.LiteralJudge):
        data |= {"spellings": judge.reader.spellings, "literal": _literal(judge)}
    if isinstance(judge, PartJudge):
        fields = ("references", "nicknames", "columns", "is_ranked")
        data["part"] = {name: getattr(judge, name) for name in fields}
    return data


def _literal(judge: expressions.LiteralJudge) -> dict[str, Any]:
    free = judge.scheme.free_symbols
    return {
        "key": _tree(judge.key),
        "as_written": _tree(judge.as_written),
        "units": judge.units,
        "allowed": sorted(judge.allowed),
        "own_numbers": sorted(judge.own_numbers),
        "own_steps": judge.own_steps,
        "look_alikes": judge.look_alikes,
        "sign": judge.reader.sign,
        "target_names": judge.reader.target_names,
        "samples": [{symbol: sample[symbol] for symbol in free} for sample in judge.samples],
        "words": {
            word: [token if isinstance(token, str) else _tree(token) for token in tokens]
            for word, tokens in judge.reader.words.items()
        },
    }


def _tree(node: Node) -> dict[str, Any]:
    if isinstance(node, Call):
        return {"operator": node.operator, "operands": [_tree(part) for part in node.operands]}
    return node._asdict()
