"""Writes the documents of an exam into its folder."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from pignon.typesetting import pdf_files
from pignon.typesetting.characters import Characters
from pignon.typesetting.class_answers import COPIES_IN_A_SECTION, class_answers
from pignon.typesetting.composer import Composer, Variants
from pignon.typesetting.dialects import Section
from pignon.typesetting.engines import Compiled
from pignon.typesetting.feedback import feedback, with_variants
from pignon.typesetting.job import Job, Progress, Sections
from pignon.typesetting.keys import key
from pignon.typesetting.layout import in_rows
from pignon.typesetting.options import PrintOptions
from pignon.typesetting.sheets.sheet import Sheets
from pignon_grader.marking.results import Results, StudentResult
from pignon_grader.record import Copy, Record
from pignon_grader.storage.files import write_atomically
from pignon_grader.wording.messages import Topic

say = Topic("errors/typesetting")

_MOST_CODES_IN_A_NAME = 4
_LEAVES, _CLASS = "answer-sheets", "class-answers"

Crops = Callable[[StudentResult], Mapping[str, bytes]]  # pictures of the answers, by label


class Typeset(NamedTuple):
    engine: str  # "latex" or "typst"; empty when there was nothing to print
    files: list[Path]
    warnings: list[str]


@contextmanager
def _job(
    record: Record, options: PrintOptions, characters: Characters, progress: Progress | None
) -> Iterator[Job]:
    with tempfile.TemporaryDirectory(prefix="pignon-", ignore_cleanup_errors=True) as scratch:
        yield Job(Variants(record), options, characters, Path(scratch), progress)


def typeset_exam(
    record: Record,
    copies: Sequence[Copy],
    folder: Path,
    engine: str = "auto",
    split: bool = False,
    progress: Progress | None = None,
) -> Typeset:
    """Write the sheets and keys of these copies.

    Unless they are the whole class, their files are named after their codes.
    """
    if not copies:
        return Typeset("", [], [say("no_copy")])
    ending, options = _ending(record, copies), PrintOptions.of(record)
    groups = [] if ending else in_rows(copies, COPIES_IN_A_SECTION)
    # In the order that starts an engine soonest, and so keeps two cores busy.
    documents: dict[str, Sections] = {
        _CLASS: lambda doc: (class_answers(doc, group) for group in groups),
        "keys": lambda doc: (key(doc, copy) for copy in copies),
        "sheets": lambda doc: map(Sheets(doc).write, copies),
    }
    if options.answer_sheets:
        documents[_LEAVES] = lambda doc: (_leaves(doc, copy) for copy in copies)
    total = len(groups) + (len(documents) - 1) * len(copies)
    sources = {name: folder / f"{name}{ending}.tex" for name in ("sheets", "keys")}
    with _job(record, options, Characters.of_copies(record, copies), progress) as job:
        job.counts_pages = split or options.answer_sheets
        compiled = job.compile(documents, total, engine, sources)
        files = []

        def write(name: str, pdf: bytes) -> None:
            files.append(folder / name)
            write_atomically(files[-1], pdf)

        for name in filter(compiled.get, ("sheets", "keys", _CLASS, _LEAVES)):
            write(f"{name}{ending}.pdf", pdf_files.joined(compiled[name]))
        if options.answer_sheets:
            from pignon.typesetting.leaves import save_leaves

            files.append(save_leaves(job.latex, copies, files[-1]))
            both = pdf_files.with_leaves(compiled["sheets"], compiled[_LEAVES])
            write(f"sheets-with-{_LEAVES}{ending}.pdf", both)
        files += sources.values()
        if split:
            for name in sources:
                for copy, pdf in zip(copies, _each_copy(compiled, name), strict=True):
                    write(f"{name}/{pdf_files.file_name(copy)}", pdf)
    return Typeset(job.engine, files, job.warnings)


def _leaves(doc: Composer, copy: Copy) -> Section:
    from pignon.typesetting.leaves import leaf_pages

    return [doc.dialect.leaves(leaf_pages(doc, copy))]


def _each_copy(compiled: Mapping[str, list[Compiled]], name: str) -> Iterator[bytes]:
    if name == "sheets" and _LEAVES in compiled:
        return pdf_files.each_copy_with_leaf(compiled[name], compiled[_LEAVES])
    return pdf_files.each_copy(compiled[name])


def typeset_feedback(
    record: Record,
    results: Results,
    folder: Path,
    engine: str = "auto",
    progress: Progress | None = None,
    crops: Crops | None = None,
) -> Typeset:
    """Write the marked copy of each student who was graded."""
    students = with_variants(record, [it for it in results.students if it.status == "graded"])
    if not students:
        return Typeset("", [], [say("no_feedback")])

    def sections(doc: Composer) -> Iterator[Section]:
        return (feedback(doc, it, crops(it) if crops else {}) for it in students)

    characters = Characters.of_results(record, students)
    with _job(record, PrintOptions.of(record), characters, progress) as job:
        compiled = job.compile({"feedback": sections}, len(students), engine, {})
        write_atomically(folder / "feedback.pdf", pdf_files.joined(compiled["feedback"]))
    return Typeset(job.engine, [folder / "feedback.pdf"], job.warnings)


def _ending(record: Record, copies: Sequence[Copy]) -> str:
    if len(copies) == len(record.copies):
        return ""
    codes = [copy.code for copy in copies[:_MOST_CODES_IN_A_NAME]]
    others = len(copies) - len(codes)
    return "-" + "-".join(codes) + (f"-and-{others}-more" if others else "")
