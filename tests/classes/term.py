"""Exams whose marks can be worked out by hand.

With p = 4 mm, Z = 2 and N = 150 tr/min: Q1 is ph = 8 mm, for 1 point of "Pas", and Q2 is
v = 0,02 m/s, for 3 points of "Vitesse". So a copy earns 0, 5, 15 or 20 out of 20.
"""

from pignon import grade_exam, make_exam
from pignon_grader.record import Student

EXAM = """
title = "{title}"
group = "{group}"
date = "{date}"
[[exercises]]
id = "screw-nut"
questions = ["ph", "v"]
points = {{ ph = 1, v = 3 }}
skills = {{ ph = "Pas", v = "Vitesse" }}
givens = {{ p = 4, Z = 2, N = 150 }}
"""
# A 15 has the right speed, and a lead that is ten times too long.
ANSWERS = {20: "8;0,02", 15: "80;0,02", 5: "8;", 0: "777;", "Abs": "ABS;", "?": "8;deux ou trois"}


def student(text):
    name, email, number = [*text.split("|"), "", ""][:3]
    return Student(name=name, email=email, id=number)


def exam(root, name, marks, group="1STI2D A", date="", **options):
    """Make and mark one, from pairs of "name|address|id" and mark. Return its codes."""
    source = root.parent / "exam.toml"
    source.write_text(EXAM.format(title=name.upper(), group=group, date=date), encoding="utf-8")
    pairs = list(marks.items() if isinstance(marks, dict) else marks)
    roster = [student(text) for text, _ in pairs]
    made = make_exam(
        source, out=root / name, roster=roster, seed=name, **{"engine": "none"} | options
    )
    codes = [copy.code for copy in made.record.copies]
    rows = [
        f"{code};{person.name};{ANSWERS[mark]}"
        for code, person, (_, mark) in zip(codes, roster, pairs, strict=False)
        if mark is not None
    ]
    if rows:
        answers = root / name / "saisie.csv"
        answers.write_text("\n".join(["code;Nom;Q1;Q2", *rows]), encoding="utf-8")
        grade_exam(root / name, answers)
    return codes


def table(results):
    return [
        (
            row.name,
            [each and (each.status if each.mark is None else each.mark) for each in row.results],
            row.mean,
        )
        for row in results.students
    ]
