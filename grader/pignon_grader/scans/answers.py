"""Each copy's scanned answers, and how far each can be trusted."""

from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from pignon_grader.scans.store import Reading, Scans, load_scans


class ScannedAnswers(Struct):
    """By label. A label whose page was never scanned is in none of these."""

    texts: dict[str, str]
    doubtful: frozenset[str]  # The teacher must see these.
    unseen: frozenset[str]  # These stand only while they earn full points.


def scanned_answers(folder: Path) -> dict[str, ScannedAnswers]:
    scans = load_scans(folder)
    answers = {}
    for code, readings in readings_in_use(scans).items():
        confirmed = scans.confirmed.get(code, {})
        unchecked = {label: each for label, each in readings.items() if label not in confirmed}
        answers[code] = ScannedAnswers(
            {label: confirmed.get(label, each.text) for label, each in readings.items()},
            frozenset(label for label, each in unchecked.items() if not each.is_sure),
            frozenset(label for label, each in unchecked.items() if each.is_sure and each.text),
        )
    return answers


def readings_in_use(scans: Scans) -> dict[str, dict[str, Reading]]:
    """By code and label. A reading that a duplicate page contradicts is no longer sure.

    The duplicate may be a second sheet that the student filled in, or a better scan.
    """
    readings: dict[str, dict[str, Reading]] = {}
    for page in scans.placed():
        readings.setdefault(page.code or "", {}).update(page.readings)
    for page in scans.pages:
        if page.status == "duplicate" and not page.is_set_aside:
            own = readings.get(page.code or "", {})
            for label, other in page.readings.items():
                if label in own and _contradicts(other, own[label]):
                    own[label] = replace(own[label], is_sure=False, doubt="duplicate")
    return readings


def _contradicts(other: Reading, used: Reading) -> bool:
    if used.is_sure and not used.text:
        return bool(other.text) or other.doubt == "frame"
    return other.is_sure and other.text not in ("", used.text)
