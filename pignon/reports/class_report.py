"""The class report: one HTML file that needs no script and no network.

It is put together without Jinja2, which would take a third of the time allowed to grade a class.
"""

from collections.abc import Collection, Iterable, Sequence
from html import escape
from string import Template

from pignon_grader.analysis import class_statistics
from pignon_grader.analysis.class_statistics import QuestionStatistics
from pignon_grader.analysis.lookalikes import find_lookalikes
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.quantities.numbers import MINUS, format_number
from pignon_grader.record import Record
from pignon_grader.resources import data_folder, messages
from pignon_grader.wording.problems import Problems

LISTED_MISTAKES = 12
LISTED_HOLDERS = 3
LISTED_FOR_REVIEW = 30  # for each question; the review file has them all
LISTED_CHARACTERS = 120  # of an answer
WEAK_DISCRIMINATION = 0.2
_VERDICTS = ("correct", "carried", "wrong", "blank", "review")
_WIDTH, _BASELINE, _TALLEST = 800, 192, 170  # of the histogram, in its own units


def class_report(
    record: Record, results: Results, questions: list[QuestionStatistics], problems: Problems
) -> str:
    folder, header = data_folder("templates") / "html", record.header
    name = messages("report", record.lang)["title"]
    subtitle = filter(None, (header.title and name, header.school, header.date))
    return Template((folder / "report.html").read_text(encoding="utf-8")).substitute(
        lang=record.lang,
        title=escape(header.title or name),
        subtitle=escape(" · ".join(subtitle)),
        style=(folder / "report.css").read_text(encoding="utf-8"),
        sections=_Sections(record, results, questions).html(problems),
    )


def _who(student: StudentResult) -> str:
    known = student.name or student.email
    text = f"{known} ({student.code})" if known and student.code else known or student.code
    return f"<bdi>{escape(text)}</bdi>"


def _row(cells: Iterable[object], numbers: Collection[int] = (), tag: str = "td") -> str:
    """Cells are already in HTML; those at `numbers` are aligned right."""
    styles = dict.fromkeys(numbers, ' class="number"')
    row = "".join(f"<{tag}{styles.get(at, '')}>{cell}</{tag}>" for at, cell in enumerate(cells))
    return f"<tr>{row}</tr>\n"


def _list(items: Iterable[str]) -> str:
    return "<ul>\n" + "".join(f"<li>{item}</li>\n" for item in items) + "</ul>"


class _Sections:
    def __init__(
        self, record: Record, results: Results, questions: list[QuestionStatistics]
    ) -> None:
        self.record = record
        self.results = results
        self.words = {key: escape(text) for key, text in messages("report", record.lang).items()}
        self.marks = class_statistics.marks_of(results)
        self.questions = questions

    def html(self, found: Problems) -> str:
        words, lang = self.words, self.record.lang
        problems, notes = found.lines(lang), found.notes.lines(lang)
        sections = {
            "histogram": self.marks and self._histogram(),
            "questions": self.marks and self._questions(),
            "mistakes": self.marks and self._mistakes(),
            "awaiting": self._awaiting(),
            "lookalikes": self._lookalikes(),
            "problems": problems and _list(map(escape, problems)),
            "notes": notes and _list(map(escape, notes)),
        }
        alerts = {
            "awaiting": words["provisional"],
            "problems": words["see_problems"].format(count=len(problems)),
        }
        pieces = [self._figures()]
        for name, text in alerts.items():
            if sections[name]:
                pieces.append(f'<p class="alert"><a href="#{name}">{text}</a></p>')
        for name, body in sections.items():
            if body:
                note = words.get(f"{name}_note")
                body = f'<p class="note">{note}</p>\n{body}' if note else body
                pieces.append(f'<section id="{name}">\n<h2>{words[name]}</h2>\n{body}\n</section>')
        return "\n".join(pieces)

    def _number(self, value: float) -> str:
        return format_number(value, self.record.lang)

    def _decimals(self, value: float) -> str:
        text = f"{round(value, 2) + 0.0:.2f}".replace("-", MINUS)
        return text.replace(".", ",") if self.record.lang == "fr" else text

    def _table(self, headings: Sequence[str], rows: Iterable[str], numbers: range) -> str:
        head = _row((self.words[key] for key in headings), numbers, "th")
        table = f"<table><thead>{head}</thead><tbody>\n{''.join(rows)}</tbody></table>"
        return f'<div class="wide">{table}</div>'

    def _figures(self) -> str:
        absent = len(class_statistics.expected(self.record, self.results)) - len(self.marks)
        figures = {"graded": self._number(len(self.marks)), "absent": self._number(absent)}
        if found := class_statistics.mark_statistics(self.marks):
            figures |= {key: self._decimals(value) for key, value in found._asdict().items()}
            figures["mean"] += f"<small> / {self._number(self.record.rules.total)}</small>"
        tiles = (f"<div><dt>{self.words[k]}</dt><dd>{v}</dd></div>" for k, v in figures.items())
        return f'<dl class="figures">{"".join(tiles)}</dl>'

    def _histogram(self) -> str:
        bars = class_statistics.histogram(self.marks, self.record.rules.total)
        step, most = _WIDTH / len(bars), max(bar.students for bar in bars)
        shapes, spoken = [f'<path d="M0 {_BASELINE}h{_WIDTH}"/>'], []
        for position, edge in enumerate([*(bar.low for bar in bars), bars[-1].high]):
            place = f'x="{position * step:g}" y="{_BASELINE + 20}"'
            shapes.append(f'<text class="tick" {place}>{self._number(edge)}</text>')
        for position, (low, high, count) in enumerate(bars):
            if count:
                left, height = position * step, _TALLEST * count / most
                top = _BASELINE - height
                shapes.append(
                    f'<rect x="{left + 1:g}" y="{top:g}" width="{step - 2:g}" height="{height:g}"/>'
                    f'<text x="{left + step / 2:g}" y="{top - 6:g}">{count}</text>'
                )
                span = {"low": self._number(low), "high": self._number(high)}
                spoken.append(self.words["bar"].format(count=count, **span))
        return (
            f'<svg viewBox="-20 0 {_WIDTH + 40} {_BASELINE + 28}" role="img"'
            f' aria-label="{". ".join(spoken)}">{"".join(shapes)}</svg>'
        )

    def _questions(self) -> str:
        headings = ("question", "points", "success", "discrimination", *_VERDICTS)
        numbers, rows = range(1, len(headings)), []
        for each in self.questions:
            if each.question is each.exercise.questions[0]:
                title = f'<th colspan="{len(headings)}">{escape(each.exercise.title)}</th>'
                rows.append(f'<tr class="exercise">{title}</tr>\n')
            rows.append(_row(self._question_cells(each), numbers))
        return self._table(headings, rows, numbers)

    def _question_cells(self, each: QuestionStatistics) -> list[object]:
        question, success, discrimination = each.question, "–", "–"
        about = escape(question.symbol) if question.kind == "number" else self.words[question.kind]
        if each.success is not None:
            percent = round(100 * each.success)
            gauge = f'<span class="gauge"><span style="width:{percent}%"></span></span>'
            success = f"{self.words['percent'].format(value=percent)} {gauge}"
        if each.discrimination is not None:
            discrimination = self._decimals(each.discrimination)
            if each.discrimination < WEAK_DISCRIMINATION:
                discrimination = f'<span class="weak">{self.words["weak"]}</span> {discrimination}'
        name = f'<strong>{escape(question.label)}</strong> <span class="note">{about}</span>'
        counts = [each.verdicts[verdict] for verdict in _VERDICTS]
        return [name, self._number(question.points), success, discrimination, *counts]

    def _mistakes(self) -> str:
        mistakes = class_statistics.commonest_mistakes(self.questions, LISTED_MISTAKES)
        if not mistakes:
            return f"<p>{self.words['no_mistake']}</p>"
        numbers = range(1, 2)
        rows = (_row((escape(label), n, escape(text)), numbers) for label, text, n in mistakes)
        return self._table(("question", "students", "mistake"), rows, numbers)

    def _awaiting(self) -> str:
        blocks = []
        for label in (each.question.label for each in self.questions if each.verdicts["review"]):
            waiting = [
                (student, answer.typed[:LISTED_CHARACTERS])
                for student in class_statistics.graded(self.results)
                if (answer := student.answers.get(label)) and answer.verdict == "review"
            ]
            listed = waiting[:LISTED_FOR_REVIEW]
            items = [f"{_who(student)} <code>{escape(typed)}</code>" for student, typed in listed]
            items += ["…"] * (len(waiting) > len(listed))
            title = self.words["awaiting_count"].format(label=escape(label), count=len(waiting))
            blocks.append(f"<details><summary>{title}</summary>{_list(items)}</details>\n")
        return "".join(blocks)

    def _lookalikes(self) -> str:
        versions = {tuple(copy.variants): copy.version for copy in self.record.copies}
        rows = []
        for student, others, labels in find_lookalikes(self.record, self.results):
            holders = ", ".join(map(_who, others[:LISTED_HOLDERS]))
            holders += ", …" * (len(others) > LISTED_HOLDERS)
            drawn = tuple(each for each in others[0].variants if each is not None)
            if version := versions.get(drawn):
                holders = self.words["version"].format(version=escape(version))
            rows.append(_row((_who(student), holders, escape(", ".join(labels)))))
        return self._table(("student", "right_for", "which"), rows, range(0)) if rows else ""
