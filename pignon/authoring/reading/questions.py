"""Reads what a question has besides a formula: its name, points, word or options."""

import re
from itertools import pairwise

from pignon.authoring import board
from pignon.authoring.board import compact
from pignon.authoring.forms import Question, Remark, Way, kept, say
from pignon.authoring.meaning import Meaning
from pignon.authoring.naming import symbols_in_question
from pignon.authoring.quantities import plain, read_quantity
from pignon.authoring.reading.formulas import is_clear
from pignon_grader.wording.messages import InputError

MOST_POINTS = 1000


def read_question(meaning: Meaning, row: Question) -> None:
    if meaning.is_blank(row):
        return
    taken = {*meaning.spellings, *meaning.form.spellings, *(q.key for q in meaning.form.questions)}
    free = (name for n in range(99) if (name := f"question{row.id[1:]}{'_' * n}") not in taken)
    meaning.names[row.id] = (
        row.key or (row.kind == "number" and meaning.keys.get(row.id)) or next(free)
    )
    points = read_quantity(re.sub(r"[a-z. ]+$", "", row.points), meaning.lang)
    if points and points.unit == "1" and 0 <= points.value <= MOST_POINTS:
        meaning.points[row.id] = points.value
    else:
        meaning.remarks.append(Remark(f"{row.id}.points", "error", say("bad_points")))
    if not row.text.typed.strip() and row.kind != "expression":
        meaning.refuse(row, Remark(f"{row.id}.text", "todo", say("no_text")))
    if row.kind == "word" and not row.answer.strip(" ;|"):
        meaning.refuse(row, Remark(f"{row.id}.answer", "todo", say("no_answer")))
    if row.kind == "number" and not row.key and row.id in meaning.keys:
        _look_for_another_result(meaning, row)
    if row.kind == "choice":
        _read_options(meaning, row)


def _look_for_another_result(meaning: Meaning, row: Question) -> None:
    """Offer a box to the RB of "Calculer les réactions RA et RB", if no question asks for it."""
    questions, symbols = kept(meaning.form.questions), meaning.symbols
    known = {meaning.keys.get(each.id) for each in (*meaning.form.data, *questions)} - {None}
    words, own = symbols_in_question(row.text.typed), meaning.spellings[meaning.keys[row.id]]
    others = [
        word for q in questions if q is not row for word in symbols_in_question(q.text.typed)[:1]
    ]
    for one, other in pairwise(words):
        joint = rf"{re.escape(one)}(?:,| et| and|,? puis|,? then) {re.escape(other)}"
        if compact(own) in map(compact, (one, other)) and re.search(joint, plain(row.text.typed)):
            word = other if compact(one) == compact(own) else one
            if symbols.get(compact(word)) not in known and word not in others:
                way = Way(say("ask_too", symbol=word), "ask_too", row.id, word)
                text = say("one_box", symbol=word)
                meaning.remarks.append(Remark(f"{row.id}.text", "warning", text, (way,)))


def _read_options(meaning: Meaning, row: Question) -> None:
    field = f"{row.id}.right"
    options = [option for option in kept(row.options) if option.text.typed.strip()]
    for option in options:
        if row.depends and option.when.strip():
            is_new = meaning.has_changed(option, "when")
            try:
                readings = board.read_condition(option.when, meaning.symbols, meaning.lang)
                if is_new:
                    is_clear(meaning, row, option, "when", readings)
                else:
                    meaning.laws[option.id] = readings[0]
            except InputError as error:
                if is_new:
                    meaning.refuse(row, Remark(f"{option.id}.when", "error", error.message))
    if not meaning.has_changed(row, "options", "right", "depends"):
        return
    plain = [option for option in options if not option.when.strip()]
    if len(options) < 2:
        meaning.refuse(row, Remark(field, "todo", say("few_options")))
    elif row.right not in [option.id for option in options] and not (row.key and row.depends):
        meaning.refuse(row, Remark(field, "todo", say("no_right_option")))
    elif row.depends and len(plain) != 1 and not (row.key and plain):
        meaning.refuse(row, Remark(field, "todo", say("conditions")))
    elif (
        not row.depends
        and "always" not in row.settled
        and any(map(meaning.varies, kept(meaning.form.data)))
    ):
        ways = (
            Way(say("is_always"), "settle", row.id, "always"),
            Way(say("it_depends"), "set", f"{row.id}.depends", "on"),
        )
        meaning.remarks.append(Remark(field, "ask", say("always"), ways))
