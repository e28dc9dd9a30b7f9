"""Takes a table out of the ZIP archive that it was downloaded in, as Google Forms does."""

import io
import re

from pignon_grader.tables.rows import MAX_TABLE_BYTES, check_unpacked
from pignon_grader.wording.messages import Topic

say = Topic("errors/table_files")

ZIP = b"PK\x03\x04"

_TABLE = re.compile(r"(?!__MACOSX/)(?:.*/)?[^./][^/]*\.(?:csv|tsv|txt|xlsx?|ods|html?)", re.I)
_WORKBOOK_PARTS = {"[content_types].xml", "content.xml", "xl/workbook.xml"}


def unpacked(data: bytes) -> bytes:
    """The one table of an archive. Anything else, a workbook included, comes back as it is."""
    if not data.startswith(ZIP):
        return data
    import zipfile

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # damage raises anything
        if _TABLE.fullmatch(_first_name(data)):
            raise say.error("damaged_archive") from None
        return data
    with archive:
        if not _WORKBOOK_PARTS.isdisjoint(name.lower() for name in archive.namelist()):
            return data
        tables = [member for member in archive.infolist() if _TABLE.fullmatch(member.filename)]
        if len(tables) != 1:
            raise say.error("archive", count=len(tables))
        check_unpacked(tables[0].file_size, MAX_TABLE_BYTES)
        try:
            return archive.read(tables[0])
        except Exception as error:
            raise say.error("damaged_archive") from error


def _first_name(data: bytes) -> str:
    """Of the first member. A download cut short still has it, though its index is gone."""
    length = int.from_bytes(data[26:28], "little")
    return data[30 : 30 + length].decode("utf-8", "replace")
