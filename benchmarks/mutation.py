"""Plants bugs, one at a time, in marking, tolerances, totals and draws, and counts those found.

Usage: python -m benchmarks.mutation [--count N] [--seed N] [--only NUMBER...]

cosmic-ray makes the mutants. Each is loaded in place of its module, in a process of its own, so no
file is changed. Only the quick tests are run: a survivor may still fail a slower one.
"""

import argparse
import re
import subprocess
import sys
from pathlib import Path
from random import Random

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).parents[1]
GRADER = "grader/pignon_grader"
MARKING_TESTS = [
    f"tests/marking/test_{name}.py"
    for name in ("edges", "numbers", "choices_and_formulas", "kinds")
]
DRAW_TESTS = ["tests/draws", "tests/marking/test_kinds.py"]
# Each pattern must find a file, so that code which has moved is not left out in silence.
TESTS_OF = {
    f"{GRADER}/marking/**/*.py": MARKING_TESTS,
    f"{GRADER}/**/kinds.py": MARKING_TESTS,
    f"{GRADER}/**/tolerance.py": [*MARKING_TESTS, "tests/draws"],
    f"{GRADER}/**/class_marking.py": [*MARKING_TESTS[:1], "tests/grading"],
    "pignon/model/reading/tolerances.py": DRAW_TESTS,
    "pignon/draws/**/*.py": DRAW_TESTS,
}
# Slips that a programmer makes. The others, such as << for *, fail at once and flatter the score.
OPERATORS = re.compile(
    r"core/(ReplaceBinaryOperator_(Add_Sub|Sub_Add|Mul_Div|Div_Mul)"
    r"|ReplaceComparisonOperator_(Eq_NotEq|NotEq_Eq|Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt|Lt_Gt|Gt_Lt)"
    r"|ReplaceUnaryOperator_Delete_(Not|USub)|Replace(And|Or|True|False|Break|Continue)With\w+"
    r"|AddNot|NumberReplacer|ZeroIterationForLoop)"
)
MOST_SECONDS = 120
WITH_MUTANT = """
import sys
from importlib.machinery import SourceFileLoader as Loader
from os.path import samefile

path, source, get_code = sys.argv.pop(1), sys.stdin.buffer.read(), Loader.get_code
Loader.get_code = lambda self, name: (
    compile(source, path, "exec") if samefile(self.path, path) else get_code(self, name)
)
import pytest
sys.exit(pytest.main(sys.argv[1:]))
"""


def mutants():
    """Yield every one that can be made: its file, operator, occurrence and tests."""
    operators = [
        get_operator(name)() for name in sorted(operator_names()) if OPERATORS.fullmatch(name)
    ]
    for pattern, tests in TESTS_OF.items():
        if not (paths := sorted(ROOT.glob(pattern))):
            sys.exit(f"No file is {pattern} any more: correct TESTS_OF.")
        for path in paths:
            if path.name == "results.py":  # it judges nothing
                continue
            nodes = list(ast_nodes(get_ast(path.read_text(encoding="utf-8"))))
            for operator in operators:
                count = sum(len(list(operator.mutation_positions(node))) for node in nodes)
                yield from ((path, operator, occurrence, tests) for occurrence in range(count))


def tests_pass(path, source, tests):
    options = [
        "-xq",
        "--tb=no",
        "--assert=plain",
        "-p",
        "no:cacheprovider",
        "-p",
        "no:hypothesispytest",
    ]
    command = [sys.executable, "-c", WITH_MUTANT, str(path), *options, *tests]
    try:
        done = subprocess.run(
            command, input=source.encode(), cwd=ROOT, capture_output=True, timeout=MOST_SECONDS
        )
    except subprocess.TimeoutExpired:
        return False
    return done.returncode == 0


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", type=int, nargs="+", help="these numbers of the sample")
    arguments = parser.parse_args()
    every = list(mutants())
    if not tests_pass(
        every[0][0], every[0][0].read_text(encoding="utf-8"), MARKING_TESTS + DRAW_TESTS
    ):
        sys.exit("The tests fail with no mutant, or one of their files has moved.")
    sample = Random(arguments.seed).sample(every, min(arguments.count, len(every)))
    chosen = {n: one for n, one in enumerate(sample) if not arguments.only or n in arguments.only}
    survivors = 0
    for number, (path, operator, occurrence, tests) in chosen.items():
        source = path.read_text(encoding="utf-8")
        mutated = mutate_code(source, operator, occurrence)
        if tests_pass(path, mutated, tests):
            survivors += 1
            lines = enumerate(zip(source.split("\n"), mutated.split("\n"), strict=False), 1)
            line, (old, new) = next((n, pair) for n, pair in lines if pair[0] != pair[1])
            print(
                f"{number} {path.relative_to(ROOT)}:{line}\n  - {old.strip()}\n  + {new.strip()}",
                flush=True,
            )
    print(
        f"{len(chosen) - survivors} of {len(chosen)} mutants found, out of {len(every)} possible."
    )


if __name__ == "__main__":
    main()
