"""An exam's duration, which its header holds as the teacher's own words."""

import math
import re

_DURATION = re.compile(
    r"(?:(?P<hours>\d{1,2}(?:[.,]\d+)?) ?(?::|h|hrs?|heures?|hours?)(?: et| and)? ?)?"
    r"(?:(?P<minutes>\d{1,3}) ?(?P<unit>mn|mins?|minutes?)?)?\.?",
    re.IGNORECASE,
)


def minutes_of(duration: str) -> int:
    """Return a duration in minutes; 0 if it says anything more, or is not of that kind.

    >>> [minutes_of(text) for text in ("1 h", "1h30", "1,5 heure", "55 min", "1:15", "1 semaine")]
    [60, 90, 90, 55, 75, 0]
    """
    found = _DURATION.fullmatch(" ".join(duration.split()))
    if not found or not (found["hours"] or found["unit"]):
        return 0
    return round(float((found["hours"] or "0").replace(",", ".")) * 60) + int(found["minutes"] or 0)


def lengthened(duration: str, share: float) -> str:
    """Return it with this share more, up to the next minute; empty if it cannot be read.

    >>> [lengthened(text, 1 / 3) for text in ("55 min", "1h30", "30 mn", "une séance")]
    ['1 h 14 min', '2 h', '40 min', '']
    """
    hours, minutes = divmod(math.ceil(round(minutes_of(duration) * (1 + share), 6)), 60)
    parts = ((hours, "h"), (minutes, "min"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count)
