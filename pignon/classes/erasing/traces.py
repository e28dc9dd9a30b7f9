"""What gives a student away in one exam, and how to find it in a text or a row."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import pairwise

from pignon_grader.identity.directory import id_key, name_key, words_of
from pignon_grader.record import Student
from pignon_grader.record.codes import normalise_code
from pignon_grader.storage.cleaning import fold

GONE = "…"  # stands where a name stood, in what is somebody else's
_SHORTEST_TELLING_ID = 6  # a shorter one, alone, may as well be somebody's answer
_BETWEEN_LETTERS = "[\u0300-\u036f'’‘ʼ`´]*"


@dataclass
class Trace:
    """One student, in one exam."""

    code: str  # as `Member.code`
    names: list[str] = field(default_factory=list)
    emails: list[str] = field(default_factory=list)
    ids: list[str] = field(default_factory=list)
    sat: list[str] = field(default_factory=list)  # the copies on which only they answered
    gone: list[str] = field(default_factory=list)  # the copies that no other student needs
    elsewhere: list[str] = field(default_factory=list)  # their codes in other exams
    rank: int = 0  # among those who bear their name in this list
    bearers: int = 1


@cache
def _plain(letter: str) -> str:
    """Return one character for one, so that a place in the plain text is one in the text."""
    if unicodedata.combining(letter):
        return letter
    return fold(letter)[:1] or letter


def _plainly(text: str) -> str:
    return text.lower() if text.isascii() else "".join(map(_plain, text))


def _name_patterns(name: str) -> set[str]:
    """Return it with its surname first or last, whatever its case, accents and punctuation."""
    words = re.findall(r"[^\W_]+", re.sub(_BETWEEN_LETTERS, "", _plainly(name)))
    spelt = ["".join(re.escape(letter) + _BETWEEN_LETTERS for letter in word) for word in words]
    turns = (spelt[at:] + spelt[:at] for at in range(len(spelt)))
    return {r"(?:[^\w\r\n]|_){0,4}".join(turn) for turn in turns}


def _any_of(patterns: Iterable[str]) -> re.Pattern[str]:
    either = "|".join(sorted(patterns, key=len, reverse=True)) or "(?!)"
    return re.compile(rf"(?<![^\W_])(?:{either})(?![^\W_])")


class Finder:
    """Finds one student, and never those who stay: `others`. `codes` are all the exam's."""

    def __init__(self, trace: Trace, others: Sequence[Student], codes: Iterable[str]) -> None:
        self.trace, self._others = trace, others
        self._kept_codes = set(codes) - set(trace.gone)
        self.other_codes = self._kept_codes - set(trace.sat)
        self._keys = {name_key(name) for name in trace.names} - {""}
        self._other_keys = {name_key(each.name) for each in others} - {""}
        self.has_namesake = bool(self._keys & self._other_keys)
        self._other_emails = {each.email.casefold() for each in others} - {""}
        self._other_ids = {id_key(each.id) for each in others} - {""}
        self._emails = {email.casefold() for email in trace.emails} - self._other_emails
        self._ids = {id_key(number) for number in trace.ids} - self._other_ids - {""}

    @cached_property
    def _details(self) -> re.Pattern[str]:
        ids = (each for each in self.trace.ids if id_key(each) in self._ids)
        long_ids = (each for each in ids if len(each) >= _SHORTEST_TELLING_ID)
        texts = {*self._emails, *self.trace.gone, *self.trace.elsewhere} - self._kept_codes
        patterns = [re.escape(_plainly(text)) for text in texts]
        # Not the decimals of a number.
        patterns += (rf"(?<!\d\.){re.escape(_plainly(each))}(?!\.\d)" for each in long_ids)
        return _any_of(patterns)

    @cached_property
    def _names(self) -> re.Pattern[str]:
        return _any_of(pattern for name in self.trace.names for pattern in _name_patterns(name))

    @cached_property
    def _longer(self) -> re.Pattern[str]:
        """What is another student's, and holds this one's name: MARTIN Léa-Marie."""
        own = [set(words_of(name)) for name in self.trace.names]
        names = (it.name for it in self._others if any(w < set(words_of(it.name)) for w in own))
        patterns = [pattern for name in names for pattern in _name_patterns(name)]
        return _any_of([*patterns, *(re.escape(_plainly(each)) for each in self._other_emails)])

    def _spans(self, text: str, by_name: bool) -> list[tuple[int, int]]:
        plain = _plainly(text)
        spans = [found.span() for found in self._details.finditer(plain)]
        spans += (found.span() for found in self._names.finditer(plain) if by_name)
        theirs = [found.span() for found in self._longer.finditer(plain)] if spans else []
        return sorted(
            (start, end)
            for start, end in spans
            if not any(low <= start and end <= high for low, high in theirs)
        )

    def is_in(self, text: str) -> bool:
        """Tell whether the text speaks of this student, and could not be speaking of a namesake."""
        return bool(self._spans(text, not self.has_namesake))

    def may_be_in(self, text: str) -> bool:
        return bool(self._spans(text, True))

    def without(self, text: str) -> str:
        parts, position = [], 0
        for start, end in self._spans(text, not self.has_namesake):
            if start >= position:
                parts += [text[position:start], GONE]
            position = max(position, end)
        return "".join([*parts, text[position:]])

    def is_name(self, text: str) -> bool:
        return name_key(text) in self._keys

    def _is_named_in(self, cells: Sequence[str]) -> bool:
        """The surname and the given name may each have a cell."""
        return any(map(self.is_name, (*cells, *map(" ".join, pairwise(cells)))))

    def _owns(self, cells: Sequence[str]) -> bool:
        texts, ids = {cell.strip().casefold() for cell in cells}, set(map(id_key, cells))
        # An address outweighs a code: online, one may work on a classmate's sheet.
        if texts & self._emails or texts & self._other_emails:
            return bool(texts & self._emails)
        codes = {normalise_code(cell) for cell in cells if len(cell) < 12}
        if codes & {*self.trace.sat, *self.trace.gone, *self.other_codes}:
            return not codes & self.other_codes
        if self._is_named_in(cells):
            return not self.has_namesake or bool(ids & self._ids and not ids & self._other_ids)
        named = {name_key(text) for text in (*cells, *map(" ".join, pairwise(cells)))}
        if named & self._other_keys:
            return False
        # A row that only has an id opens with it; and a name may be spelt in some other way.
        return any(id_key(cell) in self._ids for cell in cells[:1] if len(cell) > 3) or any(
            map(self.is_in, cells)
        )

    def own_rows(self, rows: Sequence[Sequence[str]], *, is_class_list: bool = False) -> set[int]:
        """Return their rows. In the exam's list, namesakes come in the order of their copies."""
        own = {at for at, cells in enumerate(rows) if self._owns(cells)}
        if is_class_list and self.has_namesake and not own:
            named = [at for at, cells in enumerate(rows) if self._is_named_in(cells)]
            return {named[self.trace.rank]} if len(named) == self.trace.bearers > 1 else set()
        return own
