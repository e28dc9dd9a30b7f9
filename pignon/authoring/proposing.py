"""Proposes for each datum of a form what the teacher has not set: symbol, label and range."""

from pignon.authoring.board import compact, free_symbol
from pignon.authoring.forms import Form, Text, kept
from pignon.authoring.meaning import Meaning
from pignon.authoring.naming import SMALL_COUNT, Named, named, proposed_draw, symbols_in_question
from pignon.authoring.quantities import quantities_in, read_quantity
from pignon.authoring.texts import fixed_numbers, overlapping


def names_in_texts(form: Form) -> dict[str, Named]:
    """Return what the texts call each datum, where it first stands."""
    names: dict[str, Named] = {}
    for text in (form.text, *(question.text for question in kept(form.questions))):
        numbers = list(quantities_in(text.typed, form.lang))
        for mark in text.marks:
            if mark.row and mark.row not in names and (number := overlapping(numbers, mark)):
                names[mark.row] = named(text.typed, number, form.lang)
    return names


def propose_labels_and_ranges(form: Form) -> None:
    data, names = kept(form.data), names_in_texts(form)
    values = {d.id: value for d in data if (value := read_quantity(d.value, form.lang))}
    printed = {number for number in fixed_numbers(form) if number >= SMALL_COUNT}
    for datum in data:
        if datum.key or not (value := values.get(datum.id)):
            continue
        alone = f"{datum.name} = "  # all that is known of one that no text shows
        at_its_end = value._replace(start=len(alone), end=len(alone))
        name = names.get(datum.id) or named(alone, at_its_end, form.lang)
        others = [other for id, other in values.items() if id != datum.id]
        draw, is_fixed = proposed_draw(value, name, others, form.lang)
        is_fixed |= value.value in printed
        proposals = {"label": Text(name.label), "draw": draw, "is_fixed": is_fixed}
        for attribute, proposed in proposals.items():
            if attribute not in datum.settled:
                setattr(datum, attribute, proposed)


def propose_symbols(meaning: Meaning) -> None:
    """Name the data that no formula uses yet: as the statement does, or else as is usual."""
    form, names = meaning.form, names_in_texts(meaning.form)
    stated = [datum for datum in kept(form.data) if datum.id in names]
    data = [d for d in stated if "symbol" not in d.settled and not meaning.is_used(d)]
    taken = {*meaning.symbols, *(compact(datum.name) for datum in form.data)}
    taken -= {compact(datum.name) for datum in data}
    hints = [symbols_in_question(row.text.typed) for row in kept(form.questions)]
    asked = {compact(words[0]) for words in hints if words}
    for datum in sorted(data, key=lambda datum: not names[datum.id].symbol):
        name = names[datum.id]
        wanted = [name.symbol] if name.symbol else name.noun.symbols.split()
        alike = sum(names[other.id].noun == name.noun for other in stated)
        if not name.symbol and (name.part or alike > len(wanted)):
            wanted = [f"{wanted[0]}{name.part or 1}"]
        datum.symbol = datum.name = free_symbol(wanted, taken if name.symbol else taken | asked)
        datum.is_named = bool(name.symbol)
        taken.add(compact(datum.name))
