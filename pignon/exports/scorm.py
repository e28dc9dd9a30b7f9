"""The homework page as a SCORM 1.2 package, in which it reports to the LMS."""

from pignon.exports.bank import Advance, Bank, open_question_warnings, xml_bytes, zipped
from pignon.site.page import homework_page
from pignon_grader.record import Record
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")
words = Topic("site", punctuated=True)


def scorm_package(record: Record, advance: Advance | None = None) -> Bank:
    warnings = [*open_question_warnings(record), say("holds_answers")]
    if len(record.copies) == 1:
        warnings.append(say("one_variant"))
    title = record.header.title[:200] or words.text("homework_title", record.lang)
    files = {
        "imsmanifest.xml": xml_bytes("scorm_manifest.xml", exam=record.id, title=title),
        "index.html": homework_page(record, advance, in_lms=True).encode("utf-8"),
    }
    return Bank(zipped(files), [say("add_scorm")], warnings)
