"""A small exam whose answers are plain to see, and ways to grade it. Its people are sample data."""

import csv
import io

from pignon_grader.record import (
    Choice,
    ChoiceItem,
    Copy,
    Exercise,
    Given,
    Header,
    Question,
    Record,
    Rules,
    Step,
    Student,
    Variant,
)
from pignon_grader.record.record_file import save_record
from pignon_grader.storage.decoding import decode_text
from tests.support import run, run_json

EXAM_ID = "K7M4XA"
ANNE, BORIS, CHLOE, SPARE = "W4A7P3", "R7HTMN", "M9RA73", "P7MTPJ"
STUDENTS = [
    Student(name="Anne Exemple", email="anne@example.org", id="007"),
    Student(name="Boris Témoin", email="boris@example.org"),
    Student(name="Chloé D'Essai"),
    Student(),
]
# Q1 = 2 r, Q2 = 3 Q1, Q3 is a choice, Q4 = a + 1, and Q5 is open. Each is worth one point.
RIGHT = {ANNE: "25;75;A;11", BORIS: "40;120;B;21", CHLOE: "60;180;A;31", SPARE: "80;240;B;41"}
HEADER = "code;Q1;Q2;Q3;Q4"


def _number(label, symbol):
    return Question(label=label, symbol=symbol, kind="number", points=1.0, unit="mm")


def _step(symbol, formula):
    return Step(symbol=symbol, unit="mm", name="", laws=[f"{symbol} = {formula}"], formula=formula)


def _exercise(name, givens, **parts):
    givens = [Given(symbol=symbol, unit="mm", description="") for symbol in givens]
    return Exercise(id=name, topic="", title=name, text="", givens=givens, **parts)


def sample_record(students=STUDENTS, lang="fr", **rules):
    wheel = _exercise(
        "wheel",
        ["r"],
        steps=[_step("d", "2*r"), _step("L", "3*d")],
        questions=[
            _number("Q1", "d"),
            _number("Q2", "L"),
            Question(label="Q3", symbol="truth", kind="choice", points=1.0),
        ],
        items=[ChoiceItem(prompt="?", options=["Vrai", "Faux"], right="0")],
        variants=[
            Variant(
                values={"r": r, "d": 2 * r, "L": 6 * r},
                choices={"truth": Choice(item=0, order=[n % 2, 1 - n % 2], right=n % 2)},
                margins={"L": 0.03 * 6 * r},
            )
            for n, r in enumerate([12.5, 20.0, 30.0, 40.0])
        ],
    )
    bar = _exercise(
        "bar",
        ["a", "e"],
        steps=[_step("b", "a + e")],
        questions=[_number("Q4", "b"), Question(label="Q5", symbol="why", kind="open", points=1.0)],
        variants=[Variant(values={"a": a, "e": 1.0, "b": a + 1}) for a in (10.0, 20.0, 30.0, 40.0)],
    )
    return Record(
        id=EXAM_ID,
        seed="sample",
        lang=lang,
        header=Header(),
        rules=Rules(**rules),
        exercises=[wheel, bar],
        copies=[
            Copy(code=code, student=student, variants=[n, n])
            for n, (code, student) in enumerate(zip(RIGHT, students, strict=True))
        ],
    )


def as_csv(rows):
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue()


class Exam:
    def __init__(self, folder, **options):
        self.folder = folder
        save_record(sample_record(**options), folder)

    def file(self, *lines, name="in.csv"):
        path = self.folder / name
        path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="")
        return path

    def grade(self, *arguments):
        """The students by name, or else by code, and all the problems as one text."""
        results = run_json("grade", self.folder, *arguments)
        students = {
            each["name"].split(" ")[0] or each["code"]: each for each in results["students"]
        }
        assert len(students) == len(results["students"])
        self.notes = "\n".join(results["notes"])
        return students, "\n".join(results["problems"])

    def refusal(self, *arguments):
        result = run("grade", self.folder, *arguments)
        assert result.exit_code == 2, result.output
        return result.stderr

    def review(self):
        text = decode_text((self.folder / "review.csv").read_bytes())
        return list(csv.DictReader(io.StringIO(text, newline=""), delimiter=";"))

    def save_review(self, rows):
        with (self.folder / "review.csv").open("w", encoding="cp1252", newline="") as stream:
            writer = csv.DictWriter(stream, list(rows[0]), delimiter=";")
            writer.writeheader()
            writer.writerows(rows)

    def decide(self, code, label, points, comment=""):
        """Fill in the answer's row, or add one, as a teacher does in Excel."""
        rows = self.review()
        row = next((row for row in rows if (row["code"], row["question"]) == (code, label)), None)
        if row is None:
            rows.append(row := {"code": code, "question": label})
        row.update(points=points, commentaire=comment)
        self.save_review(rows)


def verdicts(student):
    return [answer["verdict"] for answer in student["answers"].values()]
