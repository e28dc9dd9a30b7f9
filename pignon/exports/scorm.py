"""The homework page as a SCORM 1.2 package, in which it reports to the LMS."""

from pignon.exports.bank import (
    Advance,
    Bank,
    exam_title,
    open_question_warnings,
    xml_bytes,
    zipped,
)
from pignon.site.page import homework_page
from pignon_grader.record import Record
from pignon_grader.wording.messages import Topic

say = Topic("errors/exports")


def scorm_package(record: Record, advance: Advance | None = None, *, counted: bool = False) -> Bank:
    warnings = open_question_warnings(record)
    if len(record.copies) == 1:
        warnings.append(say("one_variant"))
    page = homework_page(record, advance, in_lms=True, counted=counted)
    files = {
        "imsmanifest.xml": xml_bytes(
            "scorm_manifest.xml", exam=record.id, title=exam_title(record)
        ),
        "index.html": page.encode("utf-8"),
    }
    notes: list[str] = [say("add_scorm"), say("set_up_counted" if counted else "taking_part")]
    return Bank(zipped(files), notes, warnings)
