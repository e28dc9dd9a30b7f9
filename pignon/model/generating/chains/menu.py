"""What a chain could be asked, for a front end that lets the teacher pick."""

from typing import NamedTuple

from pignon.model.generating.chains.assembly import assemble
from pignon.model.generating.chains.machine import Machine
from pignon.model.generating.chains.own_parts import OwnParts
from pignon.model.generating.chains.requests import usual_questions
from pignon.model.generating.chains.schema import Table, read_chain
from pignon.model.generating.chains.texts import as_heading, plain, words
from pignon_grader.wording.messages import Message

_SIZES = ("driver", "driven", "ratio", "sun", "ring", "lead", "diameter", "teeth")


class Offer(NamedTuple):
    name: str  # as `ask` writes it
    text: Message
    group: str
    is_number: bool
    is_written: bool  # the chain gives its value


class Menu(NamedTuple):
    offers: list[Offer]  # in the order in which a sheet would ask them
    usual: list[str]  # asked when the file has no `ask`


def menu_of(file: Table) -> Menu:
    chain, own = read_chain(file["chain"]), OwnParts(file)
    machine = assemble(chain, own, {"Jeq", "Cd", *(chain.ask or ())}, is_overall=False)
    efforts = ["eta", *(["F"] if "mass" in chain.load else []), "Ps", "Cs", "Pe", "Ce", "F", "m"]
    if machine.is_written("Pe") or machine.is_written("Ce"):
        efforts = ["eta", "Pe", "Ce", "Cs", "Ps", "F", "m"]
    is_parallel = not any(link.kind in ("bevel", "worm") for link in machine.links)
    turning = ["r", *["direction"] * is_parallel] if machine.ratios else []
    groups = {
        "speeds": [*machine.ratios, *turning, "blocks", "Ns", "Ne", "omega_e", "v"],
        "sizes": _sizes(machine),
        "efforts": ["power_chain", *efforts],
        "motion": ["x", "t", "theta_e", "Jeq", "Cd", "motor"],
    }
    offers: dict[str, Offer] = {}
    for group, names in groups.items():
        for name in names:
            if machine.has(name):
                text = plain(as_heading(machine.quantities[name].name))
                offers.setdefault(name, Offer(name, text, group, True, machine.is_written(name)))
            elif name in ("direction", "blocks", "power_chain", "motor"):
                offers[name] = Offer(name, words(f"{name}_offered"), group, False, False)
    return Menu(list(offers.values()), [] if own.questions else usual_questions(machine))


def _sizes(machine: Machine) -> list[str]:
    return [
        symbol
        for symbol, quantity in machine.quantities.items()
        if quantity.place.rpartition(".")[2] in _SIZES and symbol not in (*machine.ratios, "r")
    ]
