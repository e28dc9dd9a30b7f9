"""Reads the author's examples, and draws the other values on which readings are compared.

>>> [Result.written(text, "1").allows(5.3) for text in ("5", "5.0", "5,28")]
[True, False, True]
"""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple

from pignon.model.reading.givens import GivenRule
from pignon.model.reading.proof.senses import say
from pignon.model.reading.schema import MAX_MAGNITUDE
from pignon.model.reading.scope import Scope
from pignon_grader import UnreadableAnswer, WrongDimension, read_answer
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.wording.messages import joined, suggestion

TOLERANCE = 0.01
_NOTHING = 1e-9  # in the declared unit: a result of 0 has no rounding of its own
_DECIMAL_ENTRY = re.compile(r"\b(\w+) *= *([-+]?\d+\.\d+(?:[eE][-+]?\d+)?)\b")
_DIGITS = re.compile(r"\d+(?:\s\d{3})*(?:[.,]\d+)?")


class Result(NamedTuple):
    value: float  # in the declared unit
    rounding: float  # half its last place

    @staticmethod
    def written(text: str, unit: str) -> "Result":
        """Return a result with its own rounding. Zeros that end 1200 count, but for the second."""
        value, found = _number(text, unit), _DIGITS.search(text)
        digits = re.sub(r"\s", "", found[0]).replace(",", ".") if found else "0"
        if not float(digits):
            return Result(value, _NOTHING)
        zeros = 0 if "." in digits else min(len(digits) - len(digits.rstrip("0")), len(digits) - 2)
        place = 10.0 ** (int(Decimal(digits).as_tuple().exponent) + max(zeros, 0))
        scale = abs(value) / float(digits)  # of a power of ten, or of another unit
        is_scaled = math.isclose(
            math.log10(scale or 2), round(math.log10(scale or 2)), abs_tol=1e-9
        )
        return Result(value, place * scale / 2 if is_scaled and "/" not in text[:4] else _NOTHING)

    def allows(self, value: float) -> bool:
        margin = max(self.rounding, TOLERANCE * max(abs(self.value), abs(value)))
        return abs(value - self.value) <= margin * (1 + 1e-9)


class Example(NamedTuple):
    givens: dict[str, float]  # in the declared units, with the fixed ones
    results: dict[str, Result]


def read_examples(
    written: dict[str, Any] | list[dict[str, Any]],
    text: str,
    rules: Mapping[str, GivenRule],
    results: Collection[str],
    scope: Scope,
) -> list[Example]:
    """Return the examples. `text` is the file's, which alone tells 5.20 from 5.2."""
    examples, decimals = [], _DECIMAL_ENTRY.findall(text) if written else []
    for index, table in enumerate(written if isinstance(written, list) else [written]):
        example = Example({}, {})
        for symbol, value in table.items():
            place = f"example[{index}]" if isinstance(written, list) else "example"
            with scope.faults.at(f"{place}.{symbol}"):
                if symbol not in rules and symbol not in results:
                    known = [*rules, *results]
                    mend = (suggestion(symbol, known), say("example_takes", symbols=known))
                    raise say.error(
                        "not_of_example", mend=joined(filter(None, mend)), symbol=symbol
                    )
                unit = scope.units[symbol].name
                if symbol in results:
                    example.results[symbol] = Result.written(_typed(symbol, value, decimals), unit)
                elif not rules[symbol].is_text:
                    example.givens[symbol] = _number(value, unit)
        example.givens.update(_implied(table, rules))
        examples.append(example)
    return examples or [Example(_implied({}, rules), {})]


def _typed(symbol: str, value: object, decimals: list[tuple[str, str]]) -> str:
    if isinstance(value, float) and math.isfinite(value):
        typed = (text for name, text in decimals if name == symbol and float(text) == value)
        return max(typed, key=len, default=repr(value))
    return value if isinstance(value, str) else f"{_number(value, '1'):.0f}"


def _number(written: object, unit: str) -> float:
    try:
        value = float(written) if isinstance(written, int | float) else float(str(written))
    except (ValueError, OverflowError):
        try:
            value = read_answer(str(written), unit) or 0.0 if str(written).strip() else math.nan
        except (UnreadableAnswer, WrongDimension):
            value = math.nan
    if type(written) not in (int, float, str) or not abs(value) <= MAX_MAGNITUDE:
        raise say.error("not_a_value", text=str(written))
    return value


def _implied(stated: Mapping[str, Any], rules: Mapping[str, GivenRule]) -> dict[str, float]:
    """Return the givens left out that have one value: fixed, or by the row that others name."""
    found = {}
    for symbol, rule in rules.items():
        values = set(rule.values)
        if rule.column:
            fellows = [r for s, r in rules.items() if s in stated and _share_a_row(r, rule)]
            rows = (
                n
                for n in range(len(rule.cells))
                if all(r.cells[n] == stated[r.symbol] for r in fellows)
            )
            cells = (rule.cells[row] for row in rows)
            values = {c for c in cells if not isinstance(c, str) and (fellows or rule.allows(c))}
        elif rule.bounds and not rule.formula:
            values = set(rule.bounds)
        if symbol not in stated and len(values) == 1:
            found[symbol] = values.pop()
    return found


def _share_a_row(one: GivenRule, other: GivenRule) -> bool:
    is_same_table = one.column.partition(".")[0] == other.column.partition(".")[0]
    return is_same_table and one.column != other.column


def samples(rules: Mapping[str, GivenRule]) -> Iterator[dict[str, float]]:
    """Yield values for the givens that no formula gives, always the same. Many are at a bound."""
    random = Random(0)
    choices: dict[str, list[float]] = {}
    for symbol, rule in rules.items():
        cells = [cell for cell in rule.cells if not isinstance(cell, str) and rule.allows(cell)]
        if cells or rule.values:
            choices[symbol] = cells or list(rule.values)
    ranges = {s: (r.bounds, r.step) for s, r in rules.items() if r.bounds and not r.formula}
    spread = 0.0  # the first is in the middle of each range
    while True:
        found = {}
        for symbol in rules:
            share = min(max(0.5 + spread * (random.random() - 0.5), 0.0), 1.0)
            if symbol in choices:
                found[symbol] = choices[symbol][round(share * (len(choices[symbol]) - 1))]
            elif symbol in ranges and (step := ranges[symbol][1]):
                low, high = ranges[symbol][0]
                count = math.floor((high - low) / step + 1e-9)
                found[symbol] = without_noise(low + round(share * count) * step)
        yield found
        spread = 1.5
