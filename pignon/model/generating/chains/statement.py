"""Describes the machine in words, and states the conventions that its answers rest on."""

import re
from collections.abc import Collection, Iterator

from pignon.model.generating.chains.loads import has_falls
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.texts import words
from pignon_grader.wording.messages import Message, joined

_BEFORE_NUMBER = re.compile(r" (?=\d)")


def title(machine: Machine) -> Message:
    end = machine.end
    if not end:
        return words("title")
    form = "_conveyor" if end.form.startswith("conveyor") else ""
    return words(f"title_{end.kind}{form}")


def description(machine: Machine) -> Message:
    text = joined([*(_sentence(machine, n) for n in range(len(machine.links))), words("frame")])
    # A part's number never starts a line.
    english, french = (_BEFORE_NUMBER.sub("\N{NO-BREAK SPACE}", t) for t in (text, text.french))
    return Message(english, french)


def _sentence(machine: Machine, index: int) -> Message:
    link, stage = machine.links[index], machine.chain.stages[index]
    mounted, driver = words("on_motor"), words("the_motor")
    if index:
        before = machine.links[index - 1]
        keys = (
            ("on_reducer", "the_reducer") if before.kind == "reducer" else ("on_part", "the_shaft")
        )
        mounted, driver = (words(key, number=before.output) for key in keys)
    numbers = {"first": link.parts[0], "middle": link.parts[0] + 1, "last": link.parts[-1]}
    if link.kind == "epicyclic":
        members = {
            role: words(f"the_{stage[role]}", number=link.member(stage[role]))
            for role in ("input", "output", "fixed")
        }
        sentence = words("stage_epicyclic", mounted=mounted, **numbers, **members)
        return joined([sentence, words("stepped", **numbers)]) if link.is_stepped else sentence
    if not link.is_linear:
        key = "_".join(filter(None, ("stage", link.kind, link.form)))
        return words(key, mounted=mounted, driver=driver, **numbers)
    path = link.form.removeprefix("conveyor").strip("-") or "level"
    kind = "conveyor" if link.form.startswith("conveyor") else link.kind
    # With no word from the author, nothing says that a load of known force moves on the level.
    is_stated = path != "level" or machine.has("f") or machine.is_written("m")
    moves = words(f"moves_{path}") if is_stated else words("moves")
    if kind == "wheel":
        moves = words(f"rolls_{path}")
    sentence = words(f"stage_{kind}", mounted=mounted, moves=moves, **numbers)
    return joined([sentence, words("tackle")]) if has_falls(machine) else sentence


def conventions(machine: Machine, used: Collection[str], asked: Collection[str]) -> Message:
    """`used` holds the symbols that are printed or worked out."""
    return joined([words("assumptions"), *dict.fromkeys(_conventions(machine, used, asked))])


def _conventions(machine: Machine, used: Collection[str], asked: Collection[str]) -> Iterator[str]:
    roles = {machine.quantities[symbol].role for symbol in used if machine.has(symbol)}
    kinds = {link.kind for link in machine.links}
    if "ratio" in roles:
        yield words("ratio_convention")
    if any(symbol[0] == "i" for symbol in used if machine.has(symbol)):
        yield words("reduction_convention")
    yield words("unsigned")
    if any(link[:2] == ("belt", "") or link.form.startswith("conveyor") for link in machine.links):
        yield words("no_slip")
    if "drum" in kinds and not machine.links[-1].form.startswith("conveyor"):
        yield words("thin_rope")
    for link in machine.links:
        if link.kind == "epicyclic" and any(_is_worked_out(machine, n, used) for n in link.parts):
            yield words("one_module", first=link.parts[0], last=link.parts[-1])
    if "direction" in asked:
        for link, stage in zip(machine.links, machine.chain.stages, strict=True):
            if link.kind == "reducer":
                key = "reducer_reverses" if stage.get("reverses") else "reducer_keeps"
                yield words(key, number=link.output)
    if "effort" in roles or "efficiency" in roles:
        yield words("steady_but_start" if "ta" in used and machine.has("ta") else "steady")
        yield from _losses(machine, used)
    yield from (text for symbol, text in machine.conventions.items() if symbol in used)


def _is_worked_out(machine: Machine, part: int, used: Collection[str]) -> bool:
    return f"Z{part}" in used and not machine.is_written(f"Z{part}")


def _losses(machine: Machine, used: Collection[str]) -> Iterator[str]:
    lossy = [bool(symbol) for symbol in machine.efficiencies]
    if machine.is_overall:
        if machine.end and machine.ratios and "Cs" in used:
            yield words("losses_before_end")
    elif not any(lossy):
        yield words("no_losses")
    elif not all(lossy):
        yield words("no_other_losses")
    if has_falls(machine) and lossy[-1] and "T" in used:
        yield words("ideal_tackle")
    if machine.end and machine.end.form.endswith("slope") and not machine.has("f"):
        yield words("no_friction")
