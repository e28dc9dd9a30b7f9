"""Judges the choice of a part from a table. Its step's value is the part's row, from 1."""

from typing import Any

from pignon_grader.formulas.evaluation import evaluator, value_of
from pignon_grader.formulas.tree import Call, names_in
from pignon_grader.marking.judges import AnsweredCopy, Judge
from pignon_grader.marking.mistakes import common_mistake
from pignon_grader.marking.scheme import Scheme, reads_table
from pignon_grader.marking.work import Answer, Candidate
from pignon_grader.reading.notation import clean
from pignon_grader.reading.words import read_reference
from pignon_grader.record import Question
from pignon_grader.record.kinds import PartKind
from pignon_grader.resources import Lang


class PartJudge(Judge):
    def __init__(self, question: Question, scheme: Scheme, lang: Lang) -> None:
        super().__init__(question, scheme, lang)
        self.references = PartKind(question).references(scheme.exercise)
        tree = scheme.calculator.graph.formulas[question.symbol]
        assert isinstance(tree, Call)  # best_row(rank, condition)
        self.best_row = evaluator(tree)
        self.columns = [name for name in names_in(tree) if "." in name]
        self.is_ranked = reads_table(tree.operands[0])

    def _best_among(self, rows: list[int], values: dict[str, Any]) -> float:
        """Return the place, from 1, of the best of these rows; NaN if none suits."""
        table = {name: [values[name][row - 1] for row in rows] for name in self.columns}
        return value_of(self.best_row, values | table)

    def is_right(self, row: int, values: dict[str, Any]) -> bool:
        """Whether it is the best part, or one that `least` ranks as its equal."""
        rows = list(range(1, len(self.references) + 1))
        if self.is_ranked:
            return self._best_among([row, *rows], values) == 1
        return self._best_among(rows, values) == row

    def judge(self, text: str, copy: AnsweredCopy) -> Candidate:
        """Judge the student's part, with which later steps then go on."""
        work, symbol = copy.work, self.question.symbol
        row = read_reference(clean(text), self.references) + 1
        own = {name: work.values(name)[0] for name in work.scheme.methods[symbol].right[0].inputs}
        held = work.keys | {name: one.value for name, one in own.items()}
        if self.is_right(row, work.keys):
            found = Candidate(row)
        elif self.is_right(row, held):
            found = Candidate(row, tuple(label for one in own.values() for label in one.sources))
        else:
            name = "oversized-part" if self._best_among([row], held) == 1 else "unsuitable-part"
            found = Candidate(row, (), common_mistake(name, self.lang, earns=False))
        labels = (self.question.label,) if found.mistake or found.sources else ()
        work.answers[symbol] = Answer([row], labels, not found.mistake, [])
        return found
