"""Opens the files that a teacher gives, and takes the scans out of those that are zips."""

import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp

from pignon.scanning import files
from pignon.scanning.files import PageFile, files_in, is_litter
from pignon_grader.storage.files import MEGABYTE
from pignon_grader.wording.messages import InputError, Topic
from pignon_grader.wording.problems import listing

say = Topic("errors/scans")

# The others are unpacked with no bound on memory.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_IS_ENCRYPTED, _IS_UTF8 = 0x1, 0x800
_OF_DOCUMENTS = {"[Content_Types].xml", "mimetype"}  # Word's files and LibreOffice's are zips.
# Every other member is tried, since a scan may have any name or none.
_NOT_A_SCAN = re.compile(r".*\.(txt|csv|xml|json|html?|log|xlsx?|ods)", re.IGNORECASE)


def opened_files(paths: Iterable[Path], scratch: Path) -> Iterator[PageFile | InputError]:
    """Yield each file of pages, or why it is refused. Zips are unpacked under `scratch`."""
    for file in (file for path in paths for file in files_in(path)):
        try:
            yield from _unpacked(file, scratch) if _is_zip(file) else [PageFile(file)]
        except InputError as error:
            yield error.at(file=file)


def _is_zip(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
    return False


def _unpacked(path: Path, scratch: Path) -> Iterator[PageFile | InputError]:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
        raise say.error("damaged_zip") from error
    with archive:
        if _OF_DOCUMENTS.intersection(archive.namelist()):
            raise say.error("document")
        named = sorted(((_name(each), each) for each in archive.infolist()), key=lambda x: x[0])
        named = [(name, member) for name, member in named if _is_a_file(name)]
        scans = [(name, member) for name, member in named if not _NOT_A_SCAN.fullmatch(name)]
        if not scans:
            raise say.error("empty_zip")
        # A member gives no more bytes than it declares.
        size = sum(member.file_size for _, member in scans)
        if size > files.MOST_BYTES or len(scans) > files.MOST_PAGES:
            most = files.MOST_BYTES // MEGABYTE
            raise say.error("large_zip", most=most, files=files.MOST_PAGES)
        if all(member.flag_bits & _IS_ENCRYPTED for _, member in scans):
            raise say.error("encrypted")
        if others := [name for name, _ in named if _NOT_A_SCAN.fullmatch(name)]:
            yield say.error("not_scans", file=path, names=listing(others))
        folder, opened = Path(mkdtemp(dir=scratch)), []
        for number, (name, member) in enumerate(scans):
            try:
                _extract(archive, member, folder / str(number))
                file = PageFile(folder / str(number), path, name)
            except InputError as error:
                yield error.at(file=f"{path}/{name}")
            else:
                opened.append(file)
        if sum(file.count for file in opened) > files.MOST_PAGES:
            raise say.error("too_many_pages", most=files.MOST_PAGES)
        yield from opened


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path) -> None:
    if member.flag_bits & _IS_ENCRYPTED:
        raise say.error("encrypted")
    if member.compress_type not in _METHODS:
        raise say.error("archive")
    try:
        with archive.open(member) as packed, target.open("wb") as stream:
            shutil.copyfileobj(packed, stream)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise say.error("damaged_zip") from error
    except OSError as error:
        raise say.error("not_unpacked", error=error.strerror or str(error)) from error


def _name(member: zipfile.ZipInfo) -> str:
    """Return its name. Unless it says so, a Mac's is in UTF-8, and that of Windows in page 850."""
    name = member.filename
    if not member.flag_bits & _IS_UTF8:
        with suppress(UnicodeError):
            stored = name.encode("cp437")
            name = stored.decode("cp850")
            name = stored.decode()
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "_", name.replace("\\", "/"))


def _is_a_file(name: str) -> bool:
    parts = [part for part in name.split("/") if part not in (".", "..")]
    return bool(parts and parts[-1]) and not any(map(is_litter, parts))
