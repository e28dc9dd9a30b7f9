"""Reads each datum's value and draw, and asks about those that should not be drawn freely."""

from pignon.authoring import board
from pignon.authoring.board import compact
from pignon.authoring.draws import cut_draw, read_typed
from pignon.authoring.forms import Datum, Remark, Way, kept, say
from pignon.authoring.meaning import Meaning
from pignon.authoring.opening import value_text
from pignon.authoring.quantities import Quantity, is_about, read_quantity, unit_written
from pignon.authoring.reading.ties import ties_among
from pignon.model.generating import Table
from pignon_grader.formulas.tree import Name, call, symbols_in, to_text


def read_datum(meaning: Meaning, datum: Datum) -> None:
    field = datum.id + ".{}"
    key = meaning.keys[datum.id] = meaning.declare(datum.name, datum.key)
    if datum.symbol.strip() != datum.name:
        problem = "symbol_taken" if board.is_symbol(datum.symbol) else "bad_symbol"
        meaning.remarks.append(
            Remark(field.format("symbol"), "error", say(problem, symbol=datum.symbol))
        )
    if twin := next((each for each in kept(meaning.form.data) if each.id == datum.twin), None):
        ways = (
            Way(say("is_twin", symbol=twin.name), "merge", datum.id),
            Way(say("is_no_twin"), "set", field.format("twin")),
        )
        text = say("twin", value=datum.value, symbol=twin.name)
        meaning.remarks.append(Remark(field.format("value"), "ask", text, ways))
    value = read_quantity(datum.value, meaning.lang)
    if value:
        meaning.values[datum.id] = value
    if not meaning.has_changed(datum, "value", "draw", "is_fixed"):
        return
    if not value:
        blank = Remark(field.format("value"), "todo", say("no_value"))
        bad = Remark(field.format("value"), "error", say("bad_value", text=datum.value))
        meaning.refuse(datum, bad if datum.value.strip() else blank)
        return
    if value.unit == "1" and datum.unit and "bare" not in datum.settled:
        whole = value_text(datum.value.strip(), datum.unit, meaning.lang)
        ways = (
            Way(whole, "set", field.format("value"), whole),
            Way(say("has_no_unit"), "settle", datum.id, "bare"),
        )
        meaning.refuse(datum, Remark(field.format("value"), "todo", say("no_unit"), ways))
        return
    if meaning.has_changed(datum, "value") and not meaning.is_same_unit(key, value.unit):
        if datum.is_computed or datum.is_generated:
            text = say("keep_unit", unit=meaning.units[key])
            meaning.refuse(datum, Remark(field.format("value"), "error", text))
            return
        meaning.units[key] = value.unit
    if not (datum.is_computed or datum.is_generated):
        meaning.draws[datum.id] = _draw(meaning, datum, value)


def _draw(meaning: Meaning, datum: Datum, value: Quantity) -> Table:
    fixed = _fixed(value)
    if datum.is_fixed:
        return fixed
    field, cut = f"{datum.id}.draw", cut_draw(datum.draw)
    draw = read_typed(datum.draw) if cut and len(cut.numbers) > 1 else None
    if not isinstance(draw, dict):
        way = Way(say("fix_it"), "set", f"{datum.id}.is_fixed", "on")
        meaning.remarks.append(
            Remark(field, "error" if datum.draw else "todo", say("bad_draw"), (way,))
        )
        return fixed
    if unit_written(draw.pop("unit", value.unit)) not in (
        value.unit.removeprefix("1"),
        value.unit,
    ):
        meaning.remarks.append(Remark(field, "error", say("draw_unit", value=datum.value)))
        return fixed
    numbers = draw.get("range") or draw["values"]
    if not min(numbers) / 3 <= value.value <= 3 * max(numbers) and value.value > 0:
        meaning.remarks.append(Remark(field, "warning", say("draw_far", value=datum.value)))
    needs_step = "range" in draw and any(number % 1 for number in numbers)
    return draw | {"step": draw.get("step", 1)} if needs_step else draw


def check_draws(meaning: Meaning) -> None:
    form = meaning.form
    new_data = [datum for datum in kept(form.data) if not datum.key and datum.id in meaning.draws]
    new_data = [datum for datum in new_data if not _asks_if_quoted(meaning, datum)]
    tied = _read_ties(meaning, new_data)
    # What the formulas use is only known once they are all there.
    if not meaning.unsettled and (meaning.laws or form.calculations()):
        for datum in new_data:
            if meaning.varies(datum) and not meaning.is_used(datum) and datum.id not in tied:
                _hold_idle(meaning, datum)
    for datum in new_data if kept(form.photos) else ():
        _ask_if_pictured(meaning, datum)


def _ask_if_pictured(meaning: Meaning, datum: Datum) -> None:
    """Ask about a datum that no text or label gives: the photo may, and it follows no copy."""
    form = meaning.form
    texts = [form.text, *(question.text for question in kept(form.questions))]
    shown = {mark.row for text in texts for mark in text.marks}
    shown |= {label.datum for photo in kept(form.photos) for label in kept(photo.labels)}
    is_drawn = meaning.varies(datum) and "value" not in meaning.draws[datum.id]
    if is_drawn and datum.id not in shown and "unpictured" not in datum.settled:
        ways = (
            Way(say("is_pictured"), "set", f"{datum.id}.is_fixed", "on"),
            Way(say("is_unpictured"), "settle", datum.id, "unpictured"),
        )
        text = say("pictured", value=datum.value, symbol=datum.name)
        meaning.remarks.append(Remark(f"{datum.id}.draw", "ask", text, ways))


def _hold_idle(meaning: Meaning, datum: Datum) -> None:
    """Keep a datum that no formula uses at its value: the key may rest on it unseen."""
    field = f"{datum.id}.draw"
    if "idle" in datum.settled:
        return
    if {"draw", "is_fixed"} & set(datum.settled):
        ways = (
            Way(say("fix_it"), "set", f"{datum.id}.is_fixed", "on"),
            Way(say("is_meant"), "settle", datum.id, "idle"),
        )
        meaning.remarks.append(Remark(field, "warning", say("idle", symbol=datum.name), ways))
    else:
        meaning.draws[datum.id] = _fixed(meaning.values[datum.id])
        way = Way(say("vary_it"), "settle", datum.id, "idle")
        meaning.remarks.append(Remark(field, "info", say("held"), (way,)))


def _read_ties(meaning: Meaning, new_data: list[Datum]) -> set[str]:
    """Work out each datum that follows from others, or ask. Return the rows that are tied."""
    data, tied = {meaning.keys[datum.id]: datum for datum in new_data}, set[str]()
    for tie in ties_among(tuple((key, meaning.values[it.id]) for key, it in data.items())):
        datum, sources = data[tie.key], [data[key] for key in symbols_in(tie.formula)]
        rows, field = [datum, *sources], f"{datum.id}.draw"
        yes, no = (f"{word} {' '.join(row.id for row in sources)}" for word in ("tied", "free"))
        said = next((each for each in reversed(datum.settled) if each in (yes, no)), "")
        law = board.board_text(
            call("=", Name(tie.key), tie.formula), meaning.spellings, meaning.lang
        )
        untie = Way(say("is_chance"), "settle", datum.id, no)
        if said == yes:
            meaning.draws[datum.id] = {"formula": to_text(tie.formula)}
            meaning.remarks.append(Remark(field, "info", say("tied", law=law), (untie,)))
            tied |= {row.id for row in rows}
        elif not (said or meaning.unsettled) and any(_is_drawn(meaning, row) for row in rows):
            ways = (Way(say("is_always"), "settle", datum.id, yes), untie)
            meaning.remarks.append(Remark(field, "ask", say("tie", law=law), ways))
    return tied


def _is_drawn(meaning: Meaning, datum: Datum) -> bool:
    is_chosen = {"draw", "is_fixed", "idle"} & set(datum.settled)
    return meaning.varies(datum) and bool(is_chosen or meaning.is_used(datum) or not meaning.laws)


def _asks_if_quoted(meaning: Meaning, datum: Datum) -> bool:
    """Ask about a number in a question that is an earlier result: "Sachant que S = 20 cm²"."""
    questions = kept(meaning.form.questions)
    texts = [meaning.form.text, *(question.text for question in questions)]
    shows = (n for n, text in enumerate(texts) if datum.id in [m.row for m in text.marks])
    for number, row in enumerate(questions[: next(shows, 0)], 1):
        result = meaning.values.get(row.id)
        is_named = compact(board.sides_of(row.formula)[0]) == compact(datum.name)
        is_named &= row.id not in meaning.keys and "=" in row.formula
        is_alike = row.id in meaning.keys and result and is_about(result, meaning.values[datum.id])
        if is_named or (is_alike and "unquoted" not in datum.settled):
            ways = [Way(say("is_quoted"), "unquote", datum.id, row.id)]
            ways += [] if row.key else [Way(say("is_claimed"), "quote", datum.id, row.id)]
            ways += [] if is_named else [Way(say("is_no_twin"), "settle", datum.id, "unquoted")]
            field = f"{row.id}.formula" if is_named else f"{row.id}.result"
            meaning.remarks = [it for it in meaning.remarks if not (is_named and it.field == field)]
            text = say("quoted", value=datum.value, number=number)
            meaning.remarks.append(Remark(field, "ask", text, tuple(ways)))
            return True
    return False


def _fixed(value: Quantity) -> Table:
    return {"value": value.number if value.notation == "fraction" else value.value}
