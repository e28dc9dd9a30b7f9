"""Does algebra with sympy, one JSON request a line, in a process that can be stopped."""

import json
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import sympy
from sympy.solvers.solveset import NonlinearError

from pignon.model.solving.sympy_client import OUT_OF_TIME_STATUS, READY
from pignon.model.solving.sympy_expressions import ClosedForms, Translation, forms_of
from pignon.model.solving.sympy_proofs import proven
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, call, symbols_in, to_text

_MOST_TERMS = 40
_SECONDS_BETWEEN_LOOKS = 0.1


def roots(equations: list[str], unknowns: list[str], positive: bool) -> list[str]:
    """Return the formulas that the first unknown can take."""
    laws = [parse(equation) for equation in equations]
    symbols = [symbol for law in laws for symbol in symbols_in(law)] if positive else []
    translation = Translation(unknowns, symbols, trusts_calls=positive)
    system = [translation.forward(law) for law in laws]
    wanted = [translation.atom(Name(unknown)) for unknown in unknowns]
    translation.has_decimals = False
    try:
        matrix, sides = sympy.linear_eq_to_matrix(system, wanted)
        return _linear_root(matrix, sides, translation)
    except NonlinearError:
        found = [solution.get(wanted[0]) for solution in sympy.solve(system, wanted, dict=True)]
    if any(value is None or value.has(*wanted) for value in found):
        return []  # the laws are not independent
    real = dict.fromkeys(value for value in found if not value.has(sympy.I))
    return [to_text(translation.back(sympy.factor(value))) for value in real]


def _linear_root(matrix: Any, sides: Any, translation: Translation) -> list[str]:
    """Solve by Cramer's rule. The determinants of a large system in symbols stay unexpanded."""
    above = matrix.copy()
    above[:, 0] = sides
    if matrix.rows > 2 and _terms_in(matrix.tolist()) + _terms_in(above.tolist()) > _MOST_TERMS:
        lines = (call("det", *map(translation.back, one)) for one in (above, matrix))
        return [to_text(call("/", *lines))]
    top, bottom = (sympy.expand(one.det(method="laplace")) for one in (above, matrix))
    return [to_text(translation.back(sympy.factor(top / bottom)))] if bottom else []


def _terms_in(rows: list[list[Any]]) -> int:
    """Return how many terms in symbols the expanded determinant has, at most."""
    if all(cell.is_number for row in rows for cell in row):
        return 1
    if sum(any(not cell.is_number for cell in column) for column in zip(*rows, strict=True)) == 1:
        return sum(len(sympy.Add.make_args(c)) for row in rows for c in row if not c.is_number)
    return sum(
        len(sympy.Add.make_args(cell)) * _terms_in([row[:at] + row[at + 1 :] for row in rows[1:]])
        for at, cell in enumerate(rows[0])
        if cell != 0
    )


def forms(formula: str, positives: list[str], variable: str) -> list[str]:
    """Return ways to write the formula, or its derivative with respect to `variable`."""
    node = parse(formula)
    translation = Translation([variable] if variable else symbols_in(node), positives)
    expression = translation.forward(node)
    if variable:
        expression = sympy.diff(expression, translation.atom(Name(variable)))
    found = []
    for form in forms_of(expression):
        with suppress(ValueError):
            found.append(to_text(translation.back(form)))
    return found


def closed_values(
    formulas: dict[str, str],
    columns: dict[str, list[float]],
    answers: list[str],
    draws: list[dict[str, float]],
) -> list[list[float | None]]:
    """Return what each answer's closed form gives on each draw of the givens."""
    closed = ClosedForms(formulas, columns)
    exact = [
        {sympy.Symbol(given): sympy.Rational(f"{value:.15g}") for given, value in draw.items()}
        for draw in draws
    ]
    return [[_value(closed.of(Name(answer)), draw) for draw in exact] for answer in answers]


def _value(expression: Any, draw: dict[Any, Any]) -> float | None:
    try:
        return float(expression.xreplace(draw))
    except (TypeError, ValueError, ArithmeticError):  # a branch that is not taken has no value
        return None


_TASKS: dict[str, Callable[..., Any]] = {
    task.__name__: task for task in (roots, forms, proven, closed_values)
}


@contextmanager
def _ended_after(seconds: float) -> Iterator[None]:
    """End this process after so much processor time.

    The system's timer also stops a long operation on integers, which no thread can interrupt.
    """
    if sys.platform != "win32":
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)
        yield
        signal.setitimer(signal.ITIMER_PROF, 0)
        return
    limit, is_done = time.process_time() + seconds, threading.Event()

    def watch() -> None:
        while not is_done.wait(_SECONDS_BETWEEN_LOOKS):
            if time.process_time() > limit:
                os._exit(OUT_OF_TIME_STATUS)

    threading.Thread(target=watch, daemon=True).start()
    yield
    is_done.set()


def main() -> None:
    print(READY, end="", flush=True)
    for line in sys.stdin:
        task, arguments, seconds = json.loads(line)
        started, answer = time.process_time(), []
        # sympy fails in many ways, and all mean "no formula".
        with _ended_after(seconds), suppress(Exception):
            answer = _TASKS[task](**arguments)
        print(json.dumps([answer, time.process_time() - started]), flush=True)


if __name__ == "__main__":
    main()
