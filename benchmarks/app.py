"""Times the app's pages, keystrokes and previews through a running server.

The class has 300 students, and its journal 20,000 entries. A class's own page is timed apart, on a
year of 30 exams for 35 students.

Usage: python -m benchmarks.app [--year]
Exits 1 if a median misses its target. The browser's own drawing is not counted.
"""

import http.client
import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from msgspec.structs import replace

from pignon import grade_exam, make_exam
from pignon.exams.exam_file import ExamFile, ExerciseEntry, save_exam_file
from pignon.jobs.desk import Desk
from pignon.jobs.folder import ExamFolder
from pignon_grader.journal.entries import digest_of, encoded, write_of
from pignon_grader.journal.facts import Typed
from pignon_grader.record import Header
from pignon_grader.record.kinds import kind_of
from tests.simulated_class import write_answers

EXERCISES = ("spur-geometry", "screw-nut", "parallel-key")
STUDENTS = [f"Élève {number:03}" for number in range(1, 301)]
RUNS = 9
ENTRIES, LAUNCHES = 20_000, 40
PAGE_SECONDS, PREVIEW_SECONDS, YEAR_SECONDS = 0.2, 1.5, 0.5
YEAR_EXAMS, YEAR_STUDENTS = 30, 35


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


def fill_journal(folder):
    """Every answer is typed, several times over, and each student has three decisions."""
    marking = Desk(folder).marking()
    graded = [
        (who, each) for who, each in zip(marking.keys, marking.students, strict=True) if each.mark
    ]
    decided = [
        marking.deciding(who, label, 0, f"Commentaire {rank % 7}")
        for rank, (who, each) in enumerate(graded)
        for label in list(each.answers)[::7][:3]
    ]
    answers = [
        Typed(code=each.code, name=each.name, label=label, text=answer.typed)
        for _, each in graded
        for label, answer in each.answers.items()
    ]
    # Entries are chained here, since a journal copies itself at each act.
    writes, last = decided, {}
    for left in reversed(range(ENTRIES - len(decided))):
        fact = answers[left % len(answers)]
        fact = fact if left < len(answers) else replace(fact, text=str(left))
        last[fact.key] = write_of(fact, [last[fact.key].id] if fact.key in last else [])
        writes.append(last[fact.key])
    model = next(reversed(marking.journal.after(writes[:1]).entries.values()))
    for batch in range(0, ENTRIES, ENTRIES // LAUNCHES):
        files, entries = ExamFolder(folder), {}
        for write in writes[batch : batch + ENTRIES // LAUNCHES]:
            entry = replace(model, writes=[write])
            entries[digest := digest_of(encoded(entry))] = entry
            model = replace(model, clock=model.clock + 1, after=(digest,))
        files.save(files.journal().including(entries))
    grade_exam(folder)


def prepare(folder):
    """A class of 300 that has answered, and a draft for the same class."""
    made = make_exam(EXERCISES, out=folder / "made", roster=STUDENTS, seed="app", engine="none")
    write_answers(folder / "made", folder / "answers.csv")
    grade_exam(folder / "made", folder / "answers.csv")
    fill_journal(folder / "made")
    draft = ExamFile(exercises=[ExerciseEntry(id=name) for name in EXERCISES])
    save_exam_file(draft, folder / "draft/exam.toml")
    (folder / "draft/class.csv").write_text("\n".join(["Nom", *STUDENTS]), encoding="utf-8")
    return made.record


def actions(browser, record):
    """Each takes the number of its run, so that no two runs send the same thing."""
    ask, codes = browser.ask, [copy.code for copy in record.copies]
    questions = [question for exercise in record.exercises for question in exercise.questions]
    diagram = next(q.label for q in questions if kind_of(q).is_marked_by_hand)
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
        "history": f"{made}/history",
        "scans": f"{made}/scans",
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


@contextmanager
def launched(folder):
    command = [sys.executable, "-m", "pignon", "app", folder, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
        try:
            yield Browser(app.stdout.readline().split()[-1])
        finally:
            app.terminate()


def misses(name, target, action, runs=RUNS):
    times = []
    for run in range(runs):
        start = time.perf_counter()
        action(run)
        times.append(time.perf_counter() - start)
    median = statistics.median(times)
    print(f"| {name} | {times[0]:.3f} | {median:.3f} | {target or 'none'} |", flush=True)
    return [name] if target and median > target else []


def prepare_year(folder):
    """A test a week, each with its own values and answers."""
    for week in range(YEAR_EXAMS):
        day, out = date(2026, 9, 7) + timedelta(weeks=week), folder / f"ds-{week + 1}"
        header = Header(title=f"DS {week + 1}", group="1STI2D", date=str(day))
        roster = STUDENTS[:YEAR_STUDENTS]
        make_exam(EXERCISES, out=out, roster=roster, seed=week, header=header, engine="none")
        write_answers(out, out / "typed.csv")
        Desk(out).add_file(out / "typed.csv")


def year_misses(folder):
    """The page is asked for straight after each launch, with not even the home page before it."""
    page = "/classes/1sti2d-2026"
    with launched(folder) as browser:
        misses("year: no exam marked before", None, lambda run: browser.ask(page), 1)
    with launched(folder) as browser:
        missed = misses("year: after a launch", YEAR_SECONDS, lambda run: browser.ask(page), 1)
        missed += misses("year: again", YEAR_SECONDS, lambda run: browser.ask(page))
        code = Desk(folder / "ds-1").printed.copies[0].code

        def after_an_answer(run):
            browser.ask(f"/exams/ds-1/type/{code}", field="Q1", value=run)
            browser.ask(page)

        return missed + misses("year: an answer, then the page", YEAR_SECONDS, after_an_answer)


def main():
    missed = []
    print("| action | first, s | median, s | target, s |\n|---|---|---|---|")
    if "--year" not in sys.argv:
        with tempfile.TemporaryDirectory() as scratch:
            record = prepare(Path(scratch))
            with launched(scratch) as browser:
                for action in actions(browser, record):
                    missed += misses(*action)
    with tempfile.TemporaryDirectory() as scratch:
        prepare_year(Path(scratch))
        missed += year_misses(Path(scratch))
    if missed:
        sys.exit(f"Missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
