"""Joins the PDFs of batches, and deals their pages into other files."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from pignon.pdfium import opened, saved
from pignon.typesetting.engines import Compiled
from pignon_grader.record import Copy

_LONGEST_FILE_NAME = 60  # bytes of the student's name


def joined(batches: Sequence[Compiled]) -> bytes:
    if len(batches) == 1:
        return batches[0].pdf.read_bytes()
    return _one_after_another([batch.pdf.read_bytes() for batch in batches])


def _one_after_another(pdfs: Sequence[bytes]) -> bytes:
    with opened() as whole:
        for pdf in pdfs:
            with opened(pdf) as part:
                whole.import_pages(part)
        return saved(whole)


def _pages(batches: Sequence[Compiled], *, padded: bool, first: int = 0) -> Iterator[range]:
    """Yield each section's pages. In a `padded` document, a blank page follows an odd count."""
    for count in (count for batch in batches for count in batch.page_counts):
        yield range(first, first + count)
        first += count + count % 2 if padded else count


def each_copy(batches: Sequence[Compiled], *, padded: bool = True) -> Iterator[bytes]:
    """Yield a PDF of each copy, without the blank page that evens it out."""
    for batch in batches:
        pdf = batch.pdf.read_bytes()
        for pages in _pages([batch], padded=padded):
            with opened(pdf) as source, opened() as single:
                single.import_pages(source, list(pages))
                copy = saved(single)
            yield copy


def with_leaves(sheets: Sequence[Compiled], leaves: Sequence[Compiled]) -> bytes:
    """Return each statement, then its answer sheet, on separate sheets of two-sided paper."""
    statements = list(_pages(sheets, padded=True))
    with opened() as whole, opened() as ordered:
        for batch in (*sheets, *leaves):
            with opened(batch.pdf) as part:
                whole.import_pages(part)
        first_leaf = statements[-1].stop + len(statements[-1]) % 2
        blank = len(whole)
        whole.new_page(*whole.get_page_size(0)).close()
        order: list[int] = []
        answers = _pages(leaves, padded=False, first=first_leaf)
        for statement, leaf in zip(statements, answers, strict=True):
            order += range(statement.start, statement.stop + len(statement) % 2)
            order += [*leaf, *[blank] * (len(leaf) % 2)]
        ordered.import_pages(whole, order)  # in one call, so that the pages share their fonts
        return saved(ordered)


def each_copy_with_leaf(sheets: Sequence[Compiled], leaves: Sequence[Compiled]) -> Iterator[bytes]:
    """Yield a PDF of each copy. Its blank page stays, to give the answer sheet its own paper."""
    evened = [it._replace(page_counts=[n + n % 2 for n in it.page_counts]) for it in sheets]
    pairs = zip(each_copy(evened), each_copy(leaves, padded=False), strict=True)
    return map(_one_after_another, pairs)


def file_name(copy: Copy) -> str:
    """Return a name that is safe on every system, and unique since it ends with the code."""
    name = unicodedata.normalize("NFC", copy.student.name).encode()[:_LONGEST_FILE_NAME]
    return "-".join(re.findall(r"[^\W_]+", f"{name.decode(errors='ignore')} {copy.code}")) + ".pdf"
