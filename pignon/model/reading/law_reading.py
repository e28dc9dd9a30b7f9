"""Checks an exercise's laws against its symbols, and gives each its meaning in base units."""

from collections.abc import Sequence

from pignon.model.reading import format_1
from pignon.model.reading.laws import Law, written_law
from pignon.model.reading.meaning import meaning_of
from pignon.model.reading.meaning.temperatures import mark_differences
from pignon.model.reading.schema import LawEntry
from pignon.model.reading.scope import Scope
from pignon.model.solving.derivatives import has_derivative, worked_out
from pignon_grader.formulas.tree import Call, Name, walk
from pignon_grader.wording.messages import InputError, Topic

say = Topic("errors/laws")


def read_laws(entries: Sequence[tuple[str, str | LawEntry]], scope: Scope) -> list[Law]:
    """`entries` holds each law after its place. The faulty ones are noted and left out."""
    written = []
    for place, entry in entries:
        with scope.faults.at(place):
            written.append(_written(entry, scope)._replace(place=place))
    for lead in (symbol for law in written for symbol in law.per_turn):
        if lead in scope.units and scope.units[lead].kind == "length":
            scope.notation.leads.add(lead)
    mark_differences((law.equation for law in written), scope.notation)
    laws = []
    for law in written:
        with scope.faults.at(law.place):
            laws.append(_meant(law, scope))
    return _without_derivatives(laws, scope) if len(laws) == len(entries) else laws


def _written(entry: str | LawEntry, scope: Scope) -> Law:
    text, name = (entry, "") if isinstance(entry, str) else (entry.law, scope.prose(entry))
    law = written_law(text, scope.lang)
    scope.resolve(law.equation, in_law=True)
    for part in walk(law.equation):
        is_derivative = isinstance(part, Call) and part.operator == "diff"
        if is_derivative and isinstance(part, Call) and not isinstance(part.operands[1], Name):
            raise say.error("derivative_needs_a_symbol")
    return law._replace(name=name or law.name)


def _meant(law: Law, scope: Scope) -> Law:
    if scope.format == 1 and not has_derivative(law.equation):
        format_1.check_law(law.equation, scope.units)
        return law
    meaning = meaning_of(law.equation, scope.notation)
    return law._replace(equation=meaning.relation, counts=meaning.counts)


def _without_derivatives(laws: list[Law], scope: Scope) -> list[Law]:
    """One derivative may need another, as an acceleration needs the speed."""
    errors: dict[int, InputError] = {}
    waiting = [index for index, law in enumerate(laws) if has_derivative(law.equation)]
    while waiting:
        errors = {}
        for index in waiting:
            law = laws[index]
            plain = [other.equation for other in laws if not has_derivative(other.equation)]
            try:
                sides = tuple(
                    worked_out(s, plain, scope.givens, scope.positives)
                    for s in law.equation.operands
                )
                laws[index] = law._replace(equation=Call("=", sides), stated=law.equation)
            except InputError as error:
                errors[index] = error.at(place=law.place)
        waiting = list(errors) if len(errors) < len(waiting) else []
    for failure in errors.values():
        scope.faults.add(failure)
    return laws
