"""Undoes what Canvas does to a number, which it rewrites in the student's own locale.

A typed 14167 comes back as `14,167` from an English interface and as `14.167` from a German one.
From a French one, `14,167` is a little over 14. The student's other numbers tell which it is.
"""

import re

from pignon_grader.reading.quantities import MaybeGrouped

_EITHER = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"(-?[1-9]\d{0,2}([.,'’ ])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d{1,4}))?")
_DECIMAL = re.compile(r"-?\d+([.,])\d{1,4}")
_DECIMAL_MARK_WITH = {",": ".", ".": ","}  # by the mark that groups thousands


def decimal_mark_of(numbers: list[str]) -> str:
    """The one that these numbers show; empty if none does, or if they disagree.

    >>> decimal_mark_of(["14,167", "0.25"]), decimal_mark_of(["1.200.000"]), decimal_mark_of(["7"])
    ('.', ',', '')
    """
    marks = set()
    for text in numbers:
        if _EITHER.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[3] or _DECIMAL_MARK_WITH.get(grouped[2], ""))
        elif decimal := _DECIMAL.fullmatch(text):
            marks.add(decimal[1])
    marks.discard("")
    return marks.pop() if len(marks) == 1 else ""


def plain_number(text: str, decimal_mark: str) -> str:
    """With no grouping and a decimal point; or with both its readings, if the mark is not known.

    >>> plain_number("14,167", "."), plain_number("14,167", ","), plain_number("14.167,3", "")
    ('14167', '14.167', '14167.3')
    """
    if either := _EITHER.fullmatch(text):
        if not decimal_mark:
            return MaybeGrouped(text)
        return text.replace(either[1], "." if either[1] == decimal_mark else "")
    if grouped := _GROUPED.fullmatch(text):
        return grouped[1].replace(grouped[2], "") + (f".{grouped[4]}" if grouped[4] else "")
    return text
