"""Tells which characters of a document an engine cannot print."""

from collections.abc import Collection, Iterable

import msgspec

from pignon.markup.base import on_one_line
from pignon.markup.latex import lacking_in_latex
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Copy, Record
from pignon_grader.wording.messages import Topic

say = Topic("errors/typesetting")

_MOST_LISTED = 10


class Characters:
    """The text that users gave a document, and what of it is beyond LaTeX."""

    def __init__(self, record: Record, names: list[tuple[str, str]], written: str = "") -> None:
        """`names` pairs each code with a name; `written` is any other text from outside."""
        self.names = [(code, on_one_line(name)) for code, name in names]
        self.text = written + msgspec.json.encode([record.header, record.exercises]).decode()
        self.beyond_latex = lacking_in_latex(self.text + " ".join(name for _, name in names))

    @classmethod
    def of_copies(cls, record: Record, copies: Iterable[Copy]) -> "Characters":
        return cls(record, [(copy.code, copy.student.name) for copy in copies])

    @classmethod
    def of_results(cls, record: Record, students: list[StudentResult]) -> "Characters":
        answers = (answer for student in students for answer in student.answers.values())
        written = "".join({answer.typed + answer.feedback for answer in answers})
        return cls(record, [(student.code, student.name) for student in students], written)

    def warnings(self, lacking: frozenset[str], engine: str) -> list[str]:
        mend = say(f"letters_mend_{engine}")
        warnings: list[str] = [
            say("name_lacking", name=name, code=code, mend=mend)
            for code, name in self.names
            if not lacking.isdisjoint(name)
        ]
        if missing := sorted(lacking.intersection(self.text)):
            listed = [f"{each} (U+{ord(each):04X})" for each in missing[:_MOST_LISTED]]
            if len(missing) > _MOST_LISTED:
                listed.append("...")
            shown = "?" if engine == "latex" else say("a_box")
            warnings.append(say("characters_lacking", shown=shown, listed=listed, mend=mend))
        return warnings


def lacking_in_typst(characters: Collection[str]) -> set[str]:
    """Return those that no font here has. PDF/A refuses them, which serves as the test."""
    if not characters:
        return set()
    import typst

    compiler = typst.Compiler()

    def lacking(group: list[str]) -> set[str]:
        escapes = " ".join(f"a\\u{{{ord(character):x}}}" for character in group)
        try:
            compiler.compile(escapes.encode(), format="pdf", pdf_standards="a-2b")
        except typst.TypstError:
            half = len(group) // 2
            return lacking(group[:half]) | lacking(group[half:]) if half else set(group)
        return set()

    return lacking(sorted(characters))
