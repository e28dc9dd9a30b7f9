"""From the table of a file with a `[chain]` to the table of an ordinary exercise.

schema    -> the keys, checked
assembly  -> the machine: every quantity that it has, and the laws between them
requests  -> what is asked, and so what must be known
selection -> what the sheet gives, and the way from there to each answer
here      -> givens, steps, laws, questions and statement, merged with the file's own
"""

import re
from collections.abc import Sequence

from pignon.model.generating import Expansion
from pignon.model.generating.chains import requirements, statement
from pignon.model.generating.chains.asking import write_questions
from pignon.model.generating.chains.assembly import assemble
from pignon.model.generating.chains.fairness import negligible_mistakes
from pignon.model.generating.chains.own_parts import OwnParts
from pignon.model.generating.chains.questions import LITERAL
from pignon.model.generating.chains.relations import Relation, behind
from pignon.model.generating.chains.requests import read_requests
from pignon.model.generating.chains.schema import Chain, Table, read_chain
from pignon.model.generating.chains.selection import HIDDEN, select
from pignon.model.generating.chains.sheet import Sheet
from pignon.model.generating.chains.texts import as_heading, in_both, words
from pignon_grader.wording.messages import InputError, Topic, joined

say = Topic("errors/chains")


def expand(file: Table) -> Expansion:
    chain, own = read_chain(file["chain"]), OwnParts(file)
    has_efficiencies = any("efficiency" in stage for stage in chain.stages)
    is_overall = ("efficiency" in chain.top or "eta" in own.givens) and not has_efficiencies
    try:
        return _expanded(chain, own, is_overall)
    except InputError as error:
        # Both ends are given and no efficiency is: the one that is asked accounts for the gap.
        is_unknown = "eta" in (chain.ask or ()) and not has_efficiencies and not is_overall
        if not is_unknown or not error.key.endswith(("contradiction_effort", "too_many")):
            raise
        return _expanded(chain, own, is_overall=True)


def _expanded(chain: Chain, own: OwnParts, is_overall: bool) -> Expansion:
    named = [name.removesuffix(LITERAL) for name in chain.ask or ()]
    machine = assemble(chain, own, {*named, *chain.require}, is_overall=is_overall)
    requests = read_requests(machine)
    machine.asked = set(requests.unknowns)  # a given may be bounded, yet is not asked
    selection = select(machine, requests.unknowns, requests.needed)
    sheet = Sheet(machine, requests, selection)
    table, relations = sheet.table, _relations(sheet)
    table["givens"], table["questions"] = _givens(sheet), write_questions(sheet)
    table["steps"] = _steps(sheet)
    if chain.require:
        sheet.add_table(requirements.TABLE, requirements.table(machine))
    _write_statement(sheet)
    unnoticed = negligible_mistakes(selection.plan, relations, table["questions"], selection.worlds)
    added: dict[str, Sequence[object]] = {
        "laws": _laws(sheet, relations),
        "constraints": sheet.constraints,
        "ignore_mistakes": unnoticed,
    }
    for key, ours in added.items():
        theirs = own.listed(key)
        table[key] = [*theirs, *ours]
        sheet.places |= {f"{key}[{len(theirs) + n}]": "chain" for n in range(len(ours))}
    return Expansion(table, "chain", sheet.places, tuple(("chain", n) for n in selection.notes))


def _givens(sheet: Sheet) -> Table:
    givens, machine = {}, sheet.machine
    for symbol, entry in sheet.selection.givens.items():
        quantity = machine.quantities[symbol.removesuffix(HIDDEN)]
        needs_words = symbol == quantity.symbol and not {"fr", "en"} & entry.keys()
        heading = in_both(as_heading(quantity.name)) if needs_words else {}
        givens[symbol] = {**sheet.declared(quantity.symbol), **heading, **entry}
        sheet.places[f"givens.{symbol}"] = quantity.place
    for symbol, (place, entry) in requirements.limits(machine).items():
        if symbol in machine.own.givens:
            raise say.error("limit_taken", place=place, symbol=symbol)
        sheet.places[f"givens.{symbol}"], givens[symbol] = place, entry
    return givens | {s: entry for s, entry in machine.own.givens.items() if not machine.has(s)}


def _steps(sheet: Sheet) -> Table:
    steps, own = {}, sheet.machine.own.steps
    for symbol in sheet.worked:
        if symbol in sheet.rounded:
            steps[f"{symbol}_th"] = {"unit": "1"}
        if symbol not in sheet.table["questions"]:
            steps[symbol] = sheet.declared(symbol) | own.get(symbol, {})
    sheet.places |= {f"steps.{symbol}": "chain" for symbol in steps}
    return steps | {symbol: entry for symbol, entry in own.items() if symbol not in steps}


def _relations(sheet: Sheet) -> list[Relation]:
    """The key's laws, then the other ways that a student may take between the same symbols."""
    plan, ours = sheet.selection.plan, sheet.machine.relations
    asked = [name for name in sheet.requests.needed if name in plan]
    # Where a question needs a later answer, spare laws would be solved as a system instead.
    has_spares = [symbol for symbol in plan if symbol in asked] == asked and not sheet.rounded
    spare = [
        law
        for law in ours
        if law.is_own or (has_spares and not law.gives and law.symbols <= sheet.used)
    ]
    return [law for law in dict.fromkeys([*plan.values(), *spare]) if law in ours]


def _laws(sheet: Sheet, relations: list[Relation]) -> list[object]:
    """Sizes follow from a count's whole number; speeds and torques from its theoretical one."""
    plan = sheet.selection.plan
    laws: list[object] = []
    for relation in relations:
        text = relation.text
        for symbol in sheet.rounded:
            if not relation.is_geometric or relation in map(plan.get, behind(plan, [symbol])):
                # In a shared law's bindings, its own symbols stand before an = with no space.
                text = re.sub(rf"\b{symbol}\b(?!=)", f"{symbol}_th", text)
        laws.append({"law": text, **in_both(relation.name)} if relation.name else text)
    name = in_both(words("law_whole"))
    return laws + [{"law": f"{symbol} = round({symbol}_th)", **name} for symbol in sheet.rounded]


def _write_statement(sheet: Sheet) -> None:
    machine, table, names = sheet.machine, sheet.table, sheet.requests.names
    table.setdefault("title", in_both(statement.title(machine)))
    assumed = [statement.conventions(machine, sheet.used, names)]
    if sheet.rounded and names[-1:] != sheet.rounded[-1:]:
        assumed.append(words("unrounded"))
    described = [statement.description(machine)] if machine.chain.top.get("describe", True) else []
    ours = in_both(joined([*described, joined(assumed)], "\n\n"))
    theirs = table.get("text", "")
    theirs = theirs if isinstance(theirs, dict) else {"fr": theirs}
    if theirs.keys() - ours.keys() or not all(isinstance(text, str) for text in theirs.values()):
        raise say.error("text_form", place="text")
    either = max(theirs.values(), key=len, default="")
    table["text"] = {lang: f"{theirs.get(lang) or either}\n\n{ours[lang]}" for lang in ours}
    if machine.chain.top.get("diagram", True):
        figures = table.get("figure") or []
        figures = [*(figures if isinstance(figures, list) else [figures]), sheet.figures.diagram()]
        table["figure"] = figures if len(figures) > 1 else figures[0]
