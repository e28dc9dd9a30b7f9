"""The top of a sheet: its header, and the rules that apply to its questions."""

from pignon.markup.formulas import Amount
from pignon.markup.writer import Writer
from pignon.model.solving.curve_readings import read_off_curve
from pignon.typesetting.layout import TEXT_WIDTH
from pignon.typesetting.sheets.measuring import text_height
from pignon_grader.quantities.tolerance import DEFAULT_TOLERANCE
from pignon_grader.record import Copy, Record


def instructions(record: Record, writer: Writer) -> list[str]:
    """The teacher's own paragraphs, then the rules."""
    questions = [each for exercise in record.exercises for each in exercise.questions]
    kinds = {question.kind for question in questions}
    tolerances = {question.tolerance for question in questions if question.kind == "number"}
    has_rounding = any(tolerance.kind == "rounding" for tolerance in tolerances)
    has_leaf = record.answer_sheets
    applies = {
        "rule_leaf": has_leaf,
        "rule_boxes": "number" in kinds and not has_leaf,
        "rule_figures": any(each.kind in ("relative", "rounding") for each in tolerances),
        "rule_tolerance": DEFAULT_TOLERANCE in tolerances,
        "rule_rounding": has_rounding,
        "rule_curves": any(map(read_off_curve, record.exercises)),
        "rule_units": "number" in kinds and record.rules.require_units,
        "rule_one_option": "choice" in kinds and "multiple" not in kinds,
        "rule_some_options": "choice" in kinds and "multiple" in kinds,
        "rule_letters": not has_leaf and not kinds.isdisjoint(("choice", "multiple")),
    }
    points, total = (
        writer.quantity(Amount(round(value, 3)))
        for value in (sum(each.points for each in questions), record.rules.total)
    )
    tolerance = writer.quantity(Amount(100 * DEFAULT_TOLERANCE.amount, "%"))
    keys = ["scale" if points == total else "scale_converted", *filter(applies.get, applies)]
    rules = (writer.message(key, points=points, total=total, tolerance=tolerance) for key in keys)
    own = (line.strip() for line in record.header.instructions.splitlines())
    return [*map(writer.text, filter(None, own)), " ".join(rules)]


def header_height(record: Record, copy: Copy) -> float:
    header, name = record.header, copy.student.name[:200]
    height = text_height(f"{header.title} – Sujet A", 0.85 * TEXT_WIDTH, 14.4) + 3.0
    if header.school or header.group or header.date or header.duration:
        left = text_height(f"{header.school} – Classe : {header.group}", 100, 9)
        height += max(left, text_height(f"{header.date} – Durée : {header.duration}", 74, 9)) + 2.5
    return height + (text_height(f"Name: {name}", 85) if name.strip() else 13.5) + 6.5
