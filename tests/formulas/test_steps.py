import math
from random import Random

import pytest

from pignon.model.solving.solver import inlined
from pignon_grader.formulas.evaluation import evaluator
from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.steps import StepGraph
from pignon_grader.wording.messages import InputError

GIVENS = {"a": 2.0, "b": 3.0, "c": 5.0}


@pytest.mark.parametrize("seed", range(10))
def test_what_is_behind_a_step_is_what_moves_it(seed):
    random, formulas = Random(seed), {}
    for index in range(8):
        formulas[f"s{index}"] = " + 2*".join(random.sample([*GIVENS, *formulas], 2))
    graph = StepGraph.parsed(formulas)
    values = graph.worked_out(GIVENS)
    for given in GIVENS:
        moved = graph.worked_out(GIVENS | {given: 100})
        changed = [step for step in formulas if moved[step] != values[step]]
        assert graph.steps_after([given]) == changed
        assert [step for step in formulas if given in graph.names_behind([step])] == changed
    assert evaluator(graph.inlined(parse("s7")))(GIVENS) == values["s7"]


def test_a_route_is_behind_its_step_and_a_known_step_hides_its_own():
    graph = StepGraph.parsed({"x": "a", "y": "keys.b", "z": "x"}, routes={"z": ["y"]})
    assert graph.names_behind(["z"], known=["x"]) == {"z", "x", "y", "keys.b"}
    assert graph.steps_behind(["z"], known=["x"]) == ["y", "z"]


def test_a_step_with_no_value_spoils_only_those_after_it():
    values = StepGraph.parsed({"x": "1/(a - 2)", "y": "x + 1", "z": "a"}).worked_out(GIVENS)
    assert math.isnan(values["y"]) and values["z"] == 2


def test_steps_that_double_a_formula_are_refused_before_it_is_written():
    formulas = {f"s{n + 1}": parse(f"s{n}*s{n}") for n in range(100)}
    assert inlined(parse("s2"), formulas, ()) == parse("s0*s0*(s0*s0)")
    with pytest.raises(InputError):
        inlined(parse("s100"), formulas, ())
