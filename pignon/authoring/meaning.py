"""What a form stands for: its symbols, values and laws, and how they rest on each other."""

from contextlib import suppress

from pignon.authoring import board
from pignon.authoring.board import compact
from pignon.authoring.forms import Datum, Form, Question, Remark, Row, kept
from pignon.authoring.quantities import Quantity
from pignon.model.generating import Table
from pignon.model.solving.dimensions import Powers, powers_of
from pignon_grader.formulas.tree import Node, symbols_in
from pignon_grader.quantities.units import unit_named
from pignon_grader.wording.messages import InputError


class Meaning:
    """Filled by `reading.meaning_of`. A row in `unsettled` cannot be written as it is."""

    def __init__(self, form: Form, opened: Form) -> None:
        self.form, self.opened, self.lang = form, opened, form.lang
        self.before = {row.id: row for row in opened.rows()}
        self.remarks: list[Remark] = []
        self.unsettled: set[str] = set()
        # By row
        self.keys: dict[str, str] = {}  # of its quantity
        self.names: dict[str, str] = {}  # of a question in the file
        self.values: dict[str, Quantity] = {}  # a datum's, or a result
        self.draws: dict[str, Table] = {}
        self.laws: dict[str, Node] = {}  # an option's condition too
        self.points: dict[str, float] = {}
        # By key
        self.spellings = dict(form.spellings)
        self.units = dict(form.units)
        self.shown: dict[str, str] = {}  # where the form sets it

        for datum in form.data:
            if datum.key:
                del self.spellings[datum.key]

    @property
    def symbols(self) -> dict[str, str]:
        return {compact(spelling): key for key, spelling in self.spellings.items()}

    def has_changed(self, row: Row, *attributes: str) -> bool:
        before = self.before.get(row.id)
        return before is None or any(getattr(row, a) != getattr(before, a) for a in attributes)

    def is_blank(self, question: Question) -> bool:
        """Tell a question that was added, and in which nothing is typed yet."""
        return not (question.key or question.text.typed.strip() or question.formula.strip())

    def needs(self, row: Question) -> set[str]:
        """Return the keys of the quantities that a row is worked out from."""
        laws = [self.laws[each.id] for each in (row, *kept(row.options)) if each.id in self.laws]
        names = {name for law in laws for name in symbols_in(law)}
        own = self.keys.get(row.id, "")
        return names - {own} if laws else {own} - {""}

    def is_used(self, datum: Datum) -> bool:
        """Tell whether a formula or a condition that has been read names a datum."""
        return any(self.keys.get(datum.id) in symbols_in(law) for law in self.laws.values())

    def giver_of(self, key: str) -> Row | None:
        """Return the datum that has this key, or the first row with a formula for it."""
        rows = [*kept(self.form.data), *(r for r in self.form.calculations() if r.formula.strip())]
        own = [row for row in rows if self.keys.get(row.id) == key]
        return next((row for row in own if row.id in self.laws), next(iter(own), None))

    def with_dependents(self, ids: set[str]) -> set[str]:
        """Return these rows, and those that are worked out from what the file then lacks."""
        rows, ids = [*kept(self.form.steps), *kept(self.form.questions)], set(ids)
        while more := {row.id for row in rows if row.id not in ids and self.lacking(row, ids)}:
            ids |= more
        return ids

    def lacking(self, row: Question, ids: set[str]) -> list[str]:
        givers = {key: self.giver_of(key) for key in sorted(self.needs(row))}
        return [key for key, it in givers.items() if it and it.id in ids - {row.id} and not it.key]

    def powers_of(self, formula: Node) -> Powers:
        """Raises KeyError for a symbol with no unit yet, and InputError for units that clash."""
        return powers_of(formula, {key: unit_named(self.units[key]) for key in symbols_in(formula)})

    def refuse(self, row: Row, remark: Remark) -> None:
        self.remarks.append(remark)
        self.unsettled.add(row.id)

    def declare(self, spelling: str, key: str = "") -> str:
        """Return the key of a symbol, which is `key` if the file has it under that one."""
        natural, shown = board.declared(spelling)
        taken = {*self.spellings, *self.form.spellings, *(q.key for q in self.form.questions)}
        if not key:
            key = next(k for n in range(99) if (k := natural + "_" * n) not in taken)
        if spelling != self.form.spellings.get(key):
            self.shown[key] = shown or ("" if key == natural else natural)
        self.spellings[key] = spelling
        return key

    def is_same_unit(self, key: str, unit: str) -> bool:
        with suppress(InputError, KeyError):
            return unit_named(self.units[key]).fr == unit_named(unit).fr
        return False

    def varies(self, datum: Datum) -> bool:
        return not datum.is_fixed and datum.id in self.values
