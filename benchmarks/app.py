"""Times the app's pages, keystrokes and previews for a class of 300, through a running server.

Usage: python -m benchmarks.app
Exits 1 if a median misses its target. The browser's own drawing is not counted.
"""

import http.client
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from pignon import grade_exam, make_exam
from pignon.exams.exam_file import ExamFile, ExerciseEntry, save_exam_file
from tests.simulated_class import write_answers

EXERCISES = ("spur-geometry", "screw-nut", "parallel-key")
STUDENTS = [f"Élève {number:03}" for number in range(1, 301)]
RUNS = 9
PAGE_SECONDS, PREVIEW_SECONDS = 0.2, 1.5


class Browser:
    def __init__(self, address):
        parts = urlsplit(address)
        self.connection = http.client.HTTPConnection(parts.netloc)
        self.headers = {
            "Cookie": f"pignon-{parts.port}={parts.query.removeprefix('token=')}",
            "Content-Type": "application/x-www-form-urlencoded",
            "Origin": f"http://{parts.netloc}",
        }

    def ask(self, path, **form):
        self.connection.request("POST" if form else "GET", path, urlencode(form), self.headers)
        response = self.connection.getresponse()
        body = response.read()
        if response.status >= 400:
            raise RuntimeError(f"{path}: {response.status} {body[:300]}")
        return body

    def preview(self, path, **form):
        """Up to the picture of its first page."""
        self.ask(re.search(rb'src="(/pictures/[^"]+)"', self.ask(path, **form))[1].decode())


def prepare(folder):
    """A class of 300 that has answered, and a draft for the same class."""
    made = make_exam(EXERCISES, out=folder / "made", roster=STUDENTS, seed="app", engine="none")
    write_answers(folder / "made", folder / "answers.csv")
    grade_exam(folder / "made", folder / "answers.csv")
    draft = ExamFile(exercises=[ExerciseEntry(id=name) for name in EXERCISES])
    save_exam_file(draft, folder / "draft/exam.toml")
    (folder / "draft/class.csv").write_text("\n".join(["Nom", *STUDENTS]), encoding="utf-8")
    return made.record


def actions(browser, record):
    """Each takes the number of its run, so that no two runs send the same thing."""
    ask, codes = browser.ask, [copy.code for copy in record.copies]
    questions = [question for exercise in record.exercises for question in exercise.questions]
    diagram = next(question.label for question in questions if question.kind == "open")
    made, draft = "/exams/made", "/exams/draft"
    pages = {
        "home": "/",
        "catalogue": "/catalogue?exam=draft",
        "compose": f"{draft}/compose",
        "class, draft": f"{draft}/class",
        "class, made": f"{made}/class",
        "hand out": f"{made}/handout",
        "answers": f"{made}/answers",
        "decide": f"{made}/decide/Q1?show=all",
        "give back": f"{made}/results",
    }
    for name, path in pages.items():
        yield f"page: {name}", PAGE_SECONDS, lambda run, path=path: ask(path)
    others = {
        "page: a copy to type": lambda run: ask(f"{made}/type/{codes[run]}"),
        "keystroke: an answer": lambda run: ask(f"{made}/type/{codes[run]}", field="Q1", value=run),
        "keystroke: a decision": lambda run: ask(
            f"{made}/decide/{diagram}", who=codes[run], points=1
        ),
        "keystroke: next key": lambda run: ask(
            f"{made}/decide/{diagram}/expected?who={codes[run]}"
        ),
        "keystroke: a title": lambda run: ask(f"{draft}/compose/setting", field="title", value=run),
        "keystroke: a name": lambda run: ask(
            f"{draft}/class/correct", was=STUDENTS[run], field="name", value=f"Zoé {run}"
        ),
    }
    for name, action in others.items():
        yield name, PAGE_SECONDS, action
    preview = f"{draft}/compose/preview?draw="
    yield (
        "preview: three exercises",
        PREVIEW_SECONDS,
        lambda run: browser.preview(f"{preview}{run}"),
    )


def main():
    missed = []
    with tempfile.TemporaryDirectory() as scratch:
        record = prepare(Path(scratch))
        command = [sys.executable, "-m", "pignon", "app", scratch, "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
            try:
                browser = Browser(app.stdout.readline().split()[-1])
                print("| action | first, s | median, s | target, s |\n|---|---|---|---|")
                for name, target, action in actions(browser, record):
                    times = []
                    for run in range(RUNS):
                        start = time.perf_counter()
                        action(run)
                        times.append(time.perf_counter() - start)
                    median = statistics.median(times)
                    print(f"| {name} | {times[0]:.3f} | {median:.3f} | {target} |", flush=True)
                    missed += [name] * (median > target)
            finally:
                app.terminate()
    if missed:
        sys.exit(f"Missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
