"""Solves laws for an unknown: by rearranging where that is enough, else with sympy."""

import atexit
import json
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from pignon.model.isolation import isolate, takes_positive_root
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Call, Node, to_text
from pignon_grader.wording.errors import InputError

MAX_SOLVING_SECONDS = 20.0  # for all the laws of one exercise


class Solution(NamedTuple):
    formula: Node
    is_positive_root: bool  # a negative one was left aside


class Unsolvable(InputError):
    pass


@cache
def _worker() -> "subprocess.Popen[str]":
    # -P keeps the current folder, which may hold a colleague's files, out of the import path.
    command = [sys.executable, "-P", "-m", "pignon.model.sympy_worker"]
    process = subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
    )
    atexit.register(_stop, process)
    return process


def _stop(process: "subprocess.Popen[str]") -> None:
    with process:
        process.kill()


class Solver:
    def __init__(self) -> None:
        self.seconds_left = MAX_SOLVING_SECONDS

    def solve(self, equations: Sequence[Call], unknowns: Sequence[str]) -> Solution:
        """The first unknown, free of the others."""
        wanted = unknowns[0]
        if len(equations) == 1 and (formula := isolate(equations[0], wanted)) is not None:
            return Solution(formula, takes_positive_root(equations[0], wanted))
        texts = [to_text(equation) for equation in equations]
        roots = self._roots(texts, unknowns, positive=False)
        several = len(roots) > 1
        if several:
            roots = self._roots(texts, unknowns, positive=True) or roots
        if len(roots) == 1:
            return Solution(parse(roots[0]), several)
        laws = " and ".join(f"'{text}'" for text in texts)
        if roots:
            cause = f"{laws} has several roots for {wanted}: {'; '.join(roots)}"
            raise Unsolvable(cause, f"Write the one you mean as the law, {wanted} = ...")
        mend = f"Write it as {wanted} = ..., and check that the laws are independent."
        raise Unsolvable(f"{laws} cannot be solved for {wanted}", mend)

    def _roots(self, equations: list[str], unknowns: Sequence[str], *, positive: bool) -> list[str]:
        process, started = _worker(), time.monotonic()
        assert process.stdin is not None and process.stdout is not None
        request = {"equations": equations, "unknowns": list(unknowns), "positive": positive}
        print(json.dumps(request), file=process.stdin, flush=True)
        deadline = threading.Timer(self.seconds_left, process.kill)
        deadline.daemon = True
        deadline.start()
        answer = process.stdout.readline()
        deadline.cancel()
        self.seconds_left -= time.monotonic() - started
        if not answer or self.seconds_left <= 0:
            process.kill()
            _worker.cache_clear()
            cause = f"'{equations[0]}' was not solved in the limit of {MAX_SOLVING_SECONDS:g} s"
            raise InputError(cause, f"Write it as {unknowns[0]} = ...")
        roots: list[str] = json.loads(answer)
        return roots
