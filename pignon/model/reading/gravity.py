"""Names the habit of taking g as 10, in every step that uses 9,81 m/s².

Gravity is known by its value and its unit, whatever its symbol.

>>> g_as_ten("m*a0*h", ["a0"], "en")[0].formula, g_as_ten("m*9.81[m/s2]", [], "en")[0].formula
('m*10[m/s2]*h', 'm*10[m/s2]')
>>> g_as_ten("m*a", ["g"], "en")
[]
"""

from collections.abc import Collection

from pignon_grader.formulas.parser import parse
from pignon_grader.formulas.tree import Name, Node, Number, replace_parts, to_text, walk
from pignon_grader.quantities.units import unit_named
from pignon_grader.record import Mistake
from pignon_grader.resources import Lang
from pignon_grader.wording.messages import Topic

G_AS_TEN = "g-as-ten"
_TEN = Number(10.0, "m/s2")

say = Topic("feedback")


def is_gravity(value: object, unit_name: str) -> bool:
    """Whether it is an acceleration from 9,8 to 9,81 m/s², or as many N/kg."""
    if not isinstance(value, float):
        return False
    unit, usual = unit_named(unit_name), unit_named(_TEN.unit)
    return (
        unit.powers == usual.powers and 9.8 <= round(value * unit.factor / usual.factor, 2) <= 9.81
    )


def g_as_ten(formula: str, gravities: Collection[str], lang: Lang) -> list[Mistake]:
    """Return a step's mistake, if it uses gravity. `gravities` are the givens that hold it."""
    tree = parse(formula)
    changes: dict[Node, Node] = {
        part: _TEN
        for part in walk(tree)
        if (isinstance(part, Name) and part.name in gravities)
        or (isinstance(part, Number) and is_gravity(part.value, part.unit))
    }
    if not changes:
        return []
    wrong = to_text(replace_parts(tree, changes))
    feedback = say.text(G_AS_TEN, lang)
    return [Mistake(id=G_AS_TEN, formula=wrong, feedback=feedback, once=True, is_slight=True)]
