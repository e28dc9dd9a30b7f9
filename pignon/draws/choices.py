"""Draws one copy's options: which item of a pool, which wrong options, and in what order."""

from random import Random

from pignon.draws.values import Impossible
from pignon.model.loading import Model
from pignon.model.reading.options import ChoiceSource
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.record import Choice, ChoiceItem
from pignon_grader.record.calculation import Calculation
from pignon_grader.wording.messages import Topic

say = Topic("errors/variants")


def draw_choices(model: Model, values: Calculation, random: Random) -> dict[str, Choice]:
    """Return each question's item and options, by symbol. Raises Impossible."""
    choices: dict[str, Choice] = {}
    for symbol, source in model.choices.items():
        index = random.choice(_still_free(source, {choice.item for choice in choices.values()}))
        item = model.exercise.items[index]
        try:
            rights = _right_options(item, values)
        except Undefined as error:
            raise Impossible(say("condition_undefined", symbol=symbol)) from error
        if not rights:
            raise Impossible(say("no_right_option", symbol=symbol))
        wrong = [option for option in range(len(item.options)) if option not in rights]
        order = rights + random.sample(wrong, min(len(wrong), source.option_count - len(rights)))
        random.shuffle(order)
        if not source.is_shuffled:
            order.sort()
        places = sorted(map(order.index, rights))
        several = places if item.conditions else []
        choices[symbol] = Choice(item=index, order=order, right=places[0], rights=several)
    return choices


def _still_free(source: ChoiceSource, taken: set[int]) -> list[int]:
    groups = dict(zip(source.items, source.groups or source.items, strict=True))
    barred = {groups[index] for index in taken if index in groups}
    return [index for index, group in groups.items() if group not in barred]


def _right_options(item: ChoiceItem, values: Calculation) -> list[int]:
    if item.conditions:
        return [option for option, holds in enumerate(item.conditions) if evaluate(holds, values)]
    return [round(evaluate(item.right, values))]
