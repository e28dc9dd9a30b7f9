"""What `make`, `solve` and `check` warn of in a file that loads."""

import math

from pignon.model.loading import Model
from pignon.model.reading.format_1 import Doubt
from pignon_grader.formulas.evaluation import Undefined, evaluate
from pignon_grader.quantities.numbers import format_number
from pignon_grader.quantities.units import Unit, unit_named
from pignon_grader.record import Variant
from pignon_grader.record.calculation import Calculator
from pignon_grader.resources import LANGUAGES
from pignon_grader.wording.messages import Message, Topic

say = Topic("errors/meaning")


def file_warnings(model: Model, variant: Variant) -> list[Message]:
    """Each with its file and place. `variant` lends its values to those that quote some."""
    notes = [("chain", note) for note in model.notes]
    return [
        say("located", where=": ".join(filter(None, (str(model.path), place))), text=text)
        for place, text in (*placed_warnings(model, variant), *notes)
    ]


def placed_warnings(model: Model, variant: Variant | None) -> list[tuple[str, Message]]:
    doubts = [(doubt.place, _told(doubt, model, variant)) for doubt in model.doubts]
    return [*model.warnings, *((place, text) for place, text in doubts if text)]


def _told(doubt: Doubt, model: Model, variant: Variant | None) -> Message | None:
    fields = {"law": doubt.law, "advice": doubt.mend}
    if not doubt.formula or not variant:
        return say("doubtful_law", **fields)
    calculator = Calculator(model.exercise)
    unit, ours = unit_named(calculator.units[doubt.symbol]), variant.values[doubt.symbol]
    try:
        other = evaluate(doubt.formula, calculator.start(variant.values)) / unit.factor
    except Undefined:
        return say("doubtful_law", **fields)
    if math.isclose(ours, other, rel_tol=1e-3):  # 3.14 for π
        return None
    values = {"ours": _quantity(ours, unit), "other": _quantity(other, unit)}
    return say("two_values", symbol=doubt.symbol, **fields, **values)


def _quantity(value: float, unit: Unit) -> Message:
    texts = {
        lang: f"{format_number(value, lang)} {unit.printed(lang)}".strip() for lang in LANGUAGES
    }
    return Message(texts["en"], texts["fr"])
