"""Counts, in Chromium, the teacher's looks at a class of 30 that has sat a compact exam on paper.

Usage: python -m benchmarks.looks [EXERCISE...]
A look is one answer put before the teacher: a crop to confirm, a working or a card to decide.
Exits 1 if the hoist takes more than 180 looks, or a student more than five printed sides.
"""

import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

from playwright.sync_api import sync_playwright

import pignon
from pignon.app.server import Server
from pignon.handwriting.pile import save_pdf
from pignon.pdfium import opened
from tests.app.marking_by_eye import Teacher
from tests.scanning.worked_sheets import sat

STUDENTS = [f"Élève {number:02}" for number in range(1, 31)]
WRONG, MOST_LOOKS, MOST_SIDES = 0.3, 180, 5


def sides_with_print(path):
    """A blank back only says that it is one, in a few words."""
    with opened(path) as document:
        return sum(len(page.get_textpage().get_text_range()) > 120 for page in document)


def main(exercises):
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder, pile = Path(scratch) / "exam", Path(scratch) / "pile.pdf"
        options = {"roster": STUDENTS, "seed": "looks", "answer_sheets": True, "compact": True}
        pignon.make_exam(exercises, out=folder, **options)
        pages, truth = sat(folder, WRONG)
        save_pdf(pages, pile)
        matters = Counter(each.kind for each in pignon.scan_exam(folder, pile).to_settle)
        server = Server(Path(scratch), port=0)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        try:
            page = browser.new_page(viewport={"width": 1366, "height": 768}, base_url=server.url)
            page.goto(server.address)
            looks = Teacher(page, "exam", truth).mark_all()
        finally:
            browser.close()
            server.close()
        students = pignon.grade_exam(folder, feedback=True, brief=True).students
        verdicts = Counter(answer.verdict for each in students for answer in each.answers.values())
        misread = sum(
            answer.typed.replace(".", ",") != truth[each.code][label]
            for each in students
            for label, answer in each.answers.items()
            if label in truth[each.code]
        )
        names = ("sheets.pdf", "answer-sheets.pdf", "feedback.pdf")
        sides = {name: sides_with_print(folder / name) / len(STUDENTS) for name in names}
    screens, twice = (
        Counter(screen for screen, _, _ in looks),
        len(looks) - len({x[1:] for x in looks}),
    )
    print(f"looks: {len(looks)} {dict(screens)}; seen twice: {twice}; matters: {dict(matters)}")
    print(f"verdicts: {dict(verdicts)}; misread, and not shown: {misread}")
    print(f"sides a student: {sum(sides.values()):.2f} {sides}")
    if sum(sides.values()) > MOST_SIDES or (exercises == ["hoist"] and len(looks) > MOST_LOOKS):
        sys.exit("Missed")


if __name__ == "__main__":
    main(sys.argv[1:] or ["hoist"])
