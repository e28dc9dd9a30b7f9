"""Reads each formula, names the quantity that it gives, and asks about its unknown words."""

import re
from collections.abc import Iterator
from contextlib import suppress

from pignon.authoring import board
from pignon.authoring.board import compact
from pignon.authoring.forms import PROVEN_FORMAT, Datum, Question, Remark, Row, Way, kept, say
from pignon.authoring.meaning import Meaning
from pignon.authoring.naming import symbols_in_question
from pignon_grader.formulas.tree import Call, Name, Node, call, calls_in, symbols_in
from pignon_grader.wording.messages import InputError


def name_quantity(meaning: Meaning, row: Question) -> None:
    sides, symbols = board.sides_of(row.formula), meaning.symbols
    is_lone = bool(re.fullmatch(board.WORD, sides[0])) and board.is_symbol(sides[0])
    if row.target:
        meaning.keys[row.id] = row.target
        if len(sides) > 1 and is_lone and compact(sides[0]) not in symbols:
            meaning.declare(sides[0], row.target)
        return
    data = {meaning.keys[datum.id] for datum in kept(meaning.form.data)}
    numbers = [each for each in kept(meaning.form.questions) if each.kind == "number"]
    asked = {meaning.keys.get(each.id, each.target) for each in numbers}
    taken = data | (asked if row.kind == "number" else set())
    hints = [w for w in symbols_in_question(row.text.typed) if symbols.get(compact(w)) not in taken]
    if not row.formula.strip():  # it may ask for what another row works out
        earlier = [
            q for q in meaning.form.calculations() if q.id in meaning.keys and q.kind != "step"
        ]
        keys = [symbols[compact(word)] for word in hints[:1] if compact(word) in symbols]
        keys += [meaning.keys[q.id] for q in earlier[-1:] if q.kind == "expression" and not hints]
        if keys and keys[0] not in taken:
            meaning.keys[row.id] = keys[0]
        return
    words = _unknown_words(meaning, row.formula)
    if len(words) == 1 and words != sides[:1]:  # in F = pS, what is left to find is S
        factors = board.factors_of(words[0])
        unknown = [factor for factor in factors if compact(factor) not in symbols]
        words = unknown if len(unknown) == 1 and words[0] not in hints else words
    named = [word for word in hints if compact(word) in compact("".join(words))]
    if len(sides) == 1:
        candidates = sides if is_lone and compact(sides[0]) in symbols else hints
    elif is_lone and (compact(sides[0]) in symbols or sides[0] in (*words, *hints) or not named):
        candidates = [sides[0], *named, *words[: len(words) == 1]]
    else:
        candidates = [*named, *words[:1]]
        candidates = candidates if len(words) == 1 or len(candidates) > 1 else []
    if word := next((w for w in candidates if symbols.get(compact(w)) not in taken), ""):
        meaning.keys[row.id] = symbols.get(compact(word)) or meaning.declare(word)


def _unknown_words(meaning: Meaning, formula: str) -> list[str]:
    """Return those of a formula; of one that cannot be read yet, its left side."""
    try:
        return board.unknown_words(board.read_board(formula, meaning.symbols, meaning.lang)[0])
    except InputError:
        return board.sides_of(formula)[:1]


def read_formula(meaning: Meaning, row: Question) -> None:
    field, key = f"{row.id}.formula", meaning.keys.get(row.id)
    is_new = meaning.has_changed(row, "formula")
    if meaning.is_blank(row) or not (is_new or row.formula):
        return
    if is_new and meaning.form.format < PROVEN_FORMAT:
        earlier = getattr(meaning.before.get(row.id), "formula", "")
        ways = (
            Way(say("upgrade"), "upgrade", meaning.form.id),
            Way(say("cancel"), "set", field, earlier)
            if row.key
            else Way(say("cancel"), "remove", row.id),
        )
        meaning.refuse(row, Remark(field, "ask", say("older_format"), ways))
        return
    if not row.formula.strip() or row.formula.strip().endswith("="):
        if not key or row.key or row.kind == "step" or row.formula.strip():
            meaning.refuse(row, Remark(field, "todo", say("no_formula")))
        return
    try:
        readings = board.read_board(row.formula, meaning.symbols, meaning.lang)
    except InputError as error:
        if is_new:
            meaning.refuse(row, Remark(field, "error", error.message))
        return
    if key and readings == [Name(key)]:
        return
    if key and not (isinstance(readings[0], Call) and readings[0].operator == "="):
        readings = [call("=", Name(key), reading) for reading in readings]
    if not is_new:
        meaning.laws[row.id] = readings[0]
    elif not key:
        meaning.refuse(row, _on_no_quantity(meaning, row))
    elif is_clear(meaning, row, row, "formula", readings) and key not in symbols_in(readings[0]):
        meaning.refuse(
            row, Remark(field, "error", say("not_in_formula", symbol=meaning.spellings[key]))
        )


def _on_no_quantity(meaning: Meaning, row: Question) -> Remark:
    field, left = f"{row.id}.formula", board.sides_of(row.formula)[0]
    if "=" not in row.formula or compact(left) not in meaning.symbols:
        return Remark(field, "error", say("no_left_side"))
    other = board.free_symbol([left], meaning.symbols)
    renamed = board.with_word_replaced(row.formula.partition("=")[0], left, other)
    formula = f"{renamed}={row.formula.partition('=')[2]}"
    ways = [Way(say("rename_result", symbol=other), "set", field, formula)]
    for datum in kept(meaning.form.data):
        if compact(datum.name) == compact(left):
            text = say("rename_datum", symbol=other, value=datum.value)
            ways.append(Way(text, "set", f"{datum.id}.symbol", other))
    return Remark(field, "ask", say("nothing_new", symbol=left), tuple(ways))


def is_clear(
    meaning: Meaning, question: Question, row: Row, attribute: str, readings: list[Node]
) -> bool:
    """Keep a formula's one reading, or ask about its unknown words, then about its readings."""
    field, typed = f"{row.id}.{attribute}", getattr(row, attribute)
    if len(readings) > 1:
        readings = [it for it in readings if not _has_sine_of_a_length(meaning, it)] or readings
    if len(readings) == 1:
        meaning.laws[row.id] = readings[0]
    words = board.unknown_words(readings[0])
    for word in words:
        ways = tuple(_ways_for(meaning, word, question, field, typed))
        meaning.refuse(question, Remark(field, "ask", say("unknown_symbol", symbol=word), ways))
    if len(readings) > 1 and not words:
        texts = [board.board_text(each, meaning.spellings, meaning.lang) for each in readings]
        if bound := re.search("[≥≤]|[<>]=", typed if attribute == "formula" else ""):
            texts = [text.replace("=", bound[0], 1) for text in texts]
        ways = tuple(Way(text, "set", field, text, is_formula=True) for text in texts)
        meaning.refuse(question, Remark(field, "ask", say("which_reading"), ways))
    return len(readings) == 1 and not words


def _has_sine_of_a_length(meaning: Meaning, reading: Node) -> bool:
    """Tell the reading of `r sin θ/L` as the sine of θ/L, which nobody means."""
    for part in calls_in(reading, "sin", "cos", "tan"):
        with suppress(InputError, KeyError):
            powers = meaning.powers_of(part.operands[0])
            if powers.metre or powers.newton:
                return True
    return False


def _ways_for(
    meaning: Meaning, word: str, question: Question, field: str, typed: str
) -> Iterator[Way]:
    for other in board.other_meanings(word, meaning.symbols):
        yield Way(
            say("read_as", text=other),
            "set",
            field,
            board.with_word_replaced(typed, word, other),
        )
    for datum in kept(meaning.form.data) if word[0] in "Rr" else ():
        if datum.name[0] in "Dd" and datum.name[1:] == word[1:]:
            radius = board.with_word_replaced(typed, word, f"({datum.name}/2)")
            yield Way(say("read_as", text=f"{datum.name}/2"), "set", field, radius)
    yield Way(say("new_datum"), "add_datum", meaning.form.id, word)
    yield Way(say("new_step"), "add_step", question.owner or question.id, word)
    unnamed = [d for d in kept(meaning.form.data) if d.has_proposed_symbol]
    for datum in [d for d in unnamed if _may_be(word, d) and not meaning.is_used(d)]:
        text = say("it_is_datum", label=datum.label.typed, value=datum.value)
        yield Way(text, "set", f"{datum.id}.symbol", word)


def _may_be(word: str, datum: Datum) -> bool:
    """Tell whether a teacher's symbol starts as a datum's proposed one, or as its label."""
    return board.looks_of(word)[0] in (board.looks_of(datum.name)[0], datum.label.typed[:1].lower())
