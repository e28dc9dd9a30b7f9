"""One student's documents at once: Typst runs in this process, and no exam's folder is touched."""

from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import typst

from pignon.pdfium import page_images
from pignon.typesetting.brief_copies import brief_copy
from pignon.typesetting.composer import Composer, Pictures, Variants
from pignon.typesetting.dialects import Section, TypstDialect, font_folders, source_of
from pignon.typesetting.keys import feedback, key
from pignon.typesetting.marked import Additions, with_variants
from pignon.typesetting.options import PrintOptions
from pignon.typesetting.printing import Characters, lacking_in_typst, large_codes, scratch_folder
from pignon.typesetting.sheets import Sheets
from pignon_grader.marking.results import StudentResult
from pignon_grader.record import Copy, Record
from pignon_grader.wording.messages import Topic

say = Topic("errors/typesetting")


class Sides(NamedTuple):
    """How many pages one student is given, blank ones aside."""

    statement: int
    answer_sheet: int

    @property
    def sheets_of_paper(self) -> int:
        """Printed on both sides; the answer sheet has its own."""
        return (self.statement + 1) // 2 + (self.answer_sheet + 1) // 2


class Preview(NamedTuple):
    sheet: list[bytes]  # a PNG for each page
    key: list[bytes]
    warnings: list[str]
    sides: Sides


def preview(record: Record, copy: Copy, width: int = 1000) -> Preview:
    """Return its pages, `width` pixels wide. The sheet ends with its answer sheet, if any."""
    printer = Printer(record, Characters.of_copies(record, [copy]))
    sheet, solved = (page_images(printer.copy(copy, name), width) for name in ("sheet", "key"))
    statement = Sheets(printer.doc).page_count(copy) if record.answer_sheets else len(sheet)
    sides = Sides(statement, len(sheet) - statement)
    return Preview(sheet, solved, printer.characters.warnings(printer.doc), sides)


def sides_of(record: Record) -> list[Sides]:
    """Return each copy's pages as they are planned, without typesetting them."""
    from pignon.typesetting.leaves import side_count

    doc = Printer(record, Characters(record, [])).doc
    sheets = Sheets(doc)
    return [
        Sides(sheets.page_count(copy), side_count(doc, copy) if record.answer_sheets else 0)
        for copy in record.copies
    ]


def copy_pdf(record: Record, copy: Copy, document: Literal["sheet", "key"]) -> bytes:
    return Printer(record, Characters.of_copies(record, [copy])).copy(copy, document)


def marked_copy(
    record: Record,
    student: StudentResult,
    additions: Additions | None = None,
    *,
    brief: bool = False,
) -> bytes:
    """Return the student's pages of the feedback, as a PDF."""
    (student,) = with_variants(record, [student])
    printer = Printer(record, Characters.of_results(record, [student]))
    write = brief_copy if brief else feedback
    doc = printer.doc.sized(large=student.code in large_codes(record))
    return printer.pdf(write(doc, student, additions or Additions()))


@cache
def _fonts(*folders: str, of_system: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=of_system, font_paths=list(folders))


class Printer:
    """Typesets sections of one exam in this process."""

    def __init__(self, record: Record, characters: Characters) -> None:
        self.characters = characters
        lacking = lacking_in_typst(characters.beyond_latex)
        options = PrintOptions.of(record)._replace(two_sided=False)
        self.doc = Composer(Variants(record), Pictures(), options, TypstDialect(), lacking)

    def copy(self, copy: Copy, document: str) -> bytes:
        doc = self.doc
        if document == "key":
            return self.pdf(key(*doc.paper_of(copy, large=False)))
        section = Sheets(doc).write(copy)
        if doc.options.answer_sheets:
            from pignon.typesetting.leaves import answer_sheet

            section += answer_sheet(doc, copy)
        return self.pdf(section)

    def pdf(self, section: Section) -> bytes:
        source = self.doc.document(source_of(section))
        fonts = _fonts(*font_folders(source), of_system=bool(self.characters.beyond_latex))
        try:
            with scratch_folder() as root:
                for name, image in self.doc.pictures.files.items():
                    Path(root, name).write_bytes(image)
                compiler = typst.Compiler(root=Path(root), font_paths=fonts)
                pdf = compiler.compile(source.encode(), pdf_tags=False)
        except typst.TypstError as error:
            raise say.error("typst_failed", reason=error.message) from error
        assert isinstance(pdf, bytes)
        return pdf
