"""What the journal can say. These classes and their keys are the stored format.

Each fact has a `key`, which names the thing that it settles: a later fact with that key replaces
it. Its `gist` is the part on which two machines must agree.
"""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta, Struct

Key = tuple[str, ...]
Digest = Annotated[str, Meta(pattern=r"^[\w-]*$")]  # it names a file, so it must be no path
Attempt = Literal["best", "first", "last"]
ChangeKind = Literal["void", "points", "tolerance", "rules", "give"]
Rectangle = tuple[float, float, float, float]  # left, top, width and height, in mm
PageStatus = Literal["placed", "duplicate", "blank", "unknown", "other-exam"]


class Fact(Struct, frozen=True, omit_defaults=True, gc=False, tag_field="is", tag=str.lower):
    # Pignon's own bookkeeping is no act of the teacher's: it is never listed, undone or disputed.
    is_bookkeeping: ClassVar[bool] = False
    is_read_from_file: ClassVar[bool] = False  # then two machines that state it do one thing

    @property
    def key(self) -> Key:
        raise NotImplementedError

    @property
    def gist(self) -> object:
        return self


class Typed(Fact, frozen=True, kw_only=True):
    """An answer typed in the app. An empty one hides a file's or a scan's."""

    code: str
    sharer: str = ""  # tells apart the students of a photocopied sheet
    name: str  # as the app showed it
    label: str
    text: str

    @property
    def key(self) -> Key:
        return "typed", self.code, self.sharer, self.label

    @property
    def gist(self) -> object:
        return self.text


class Presence(Fact, frozen=True, kw_only=True):
    """The teacher's word that a student was absent, or handed in a copy."""

    code: str
    sharer: str = ""
    name: str
    is_absent: bool
    despite: str = ""  # a digest of the answers beside an absence, once the teacher has seen them

    @property
    def key(self) -> Key:
        return "presence", self.code, self.sharer

    @property
    def gist(self) -> object:
        return self.is_absent


class AnswerTable(Fact, frozen=True, kw_only=True):
    """A file of answers. Its cells are kept beside the journal, under their digest."""

    is_read_from_file = True

    name: str
    digest: Digest
    origin: str = ""  # where it was read, from the exam's folder if inside; empty for an upload
    checksum: int = 0  # of the file that was there
    beside: tuple[str, ...] = ()  # the digests of the namesakes that it was meant to add to

    @property
    def key(self) -> Key:
        return "table", self.name, self.digest

    @property
    def gist(self) -> object:
        return self.digest


class AttemptRule(Fact, frozen=True, kw_only=True):
    """Which of a student's attempts counts."""

    attempt: Attempt

    @property
    def key(self) -> Key:
        return ("attempt",)


class Change(Fact, frozen=True, kw_only=True):
    """One line of `changes.toml`: `name` is a label, a rule or a copy's code."""

    kind: ChangeKind
    name: str
    value: bool | float | str | list[str | float]

    @property
    def key(self) -> Key:
        return "change", self.kind, self.name

    @property
    def takers(self) -> list[str]:
        """Who sat the copy, if it is a gift."""
        is_gift = self.kind == "give"
        return list(map(str, self.value)) if is_gift and isinstance(self.value, list) else []


class Decision(Fact, frozen=True, kw_only=True):
    """The teacher's points, method or comment for one answer. It applies to that very answer."""

    code: str  # for an LMS's student who has none, the address or the id
    sharer: str = ""
    name: str
    label: str
    stamp: str  # a checksum of the answer and of the values that it was given for
    answer: str = ""
    points: float | None = None
    out_of: float = 0.0  # what the question was then worth; the points keep their share of it
    comment: str = ""
    # The share of the method's points that its working earns. It also vouches for the reading.
    method: float | None = None

    @property
    def key(self) -> Key:
        return "decision", self.code, self.sharer, self.label, self.stamp

    @property
    def gives_points(self) -> bool:
        return self.points is not None or self.method is not None

    @property
    def gist(self) -> object:
        # Without the digits that a spreadsheet may drop.
        share = None if self.points is None else round(self.points / (self.out_of or 1), 6)
        if self.method is None:
            return share, self.comment
        return share, self.comment, round(float(self.method), 6)


class OfStudent(Fact, frozen=True, kw_only=True):
    """The teacher's word on one student, whichever copy they sat."""

    code: str  # of their own copy; for an LMS's student who has none, the address or the id
    sharer: str = ""  # tells apart those who sat one copy, and have none of their own
    name: str

    @property
    def key(self) -> Key:
        return type(self).__name__.lower(), self.code, self.sharer


class Exemption(OfStudent, frozen=True, kw_only=True):
    """A question that was asked of this student, and does not count for them."""

    label: str

    @property
    def key(self) -> Key:
        return "exemption", self.code, self.sharer, self.label

    @property
    def gist(self) -> object:
        return True


class Bonus(OfStudent, frozen=True, kw_only=True):
    """What is added to the mark, or taken from it."""

    points: float
    out_of: Annotated[float, Meta(gt=0)]  # the exam's total then; the points keep their share of it

    @property
    def gist(self) -> object:
        return round(self.points / self.out_of, 6)


class Comment(OfStudent, frozen=True, kw_only=True):
    """The teacher's comment on a whole copy."""

    text: str

    @property
    def gist(self) -> object:
        return self.text


class Unmarked(OfStudent, frozen=True, kw_only=True):
    """That a student gets no mark, whatever they handed in."""

    standing: Literal["ungraded", "excused"]

    @property
    def gist(self) -> object:
        return self.standing


class Sameness(Fact, frozen=True, kw_only=True):
    """The teacher's word on who a student is in the class's other exams."""

    code: str
    other: str  # their copy's code in another exam; empty if they are none of those proposed

    @property
    def key(self) -> Key:
        return "same", self.code


class Reading(Struct, frozen=True, kw_only=True):
    """What was read in one box. A clean empty box has no text and is sure; a frame is not read."""

    text: str
    confidence: float
    is_sure: bool
    regions: list[Rectangle]  # what to show the teacher, on the straightened page
    doubt: str = ""  # why it is not sure, if not for its confidence alone

    @property
    def shows_ink(self) -> bool:
        return bool(self.text) or not (self.is_sure or self.doubt in ("figure", "poor_scan"))


class Strip(Struct, frozen=True):
    """Where a number's working stands on its page. It is shown to the teacher, and never read."""

    region: Rectangle  # with what spills over it
    is_written: bool


class Page(Fact, frozen=True, kw_only=True):
    """A scanned page. `pignon_grader.scans` explains its states."""

    is_read_from_file = True

    id: Digest  # from the file's content and the page's place in it
    file: str
    page: int
    status: PageStatus
    code: str | None = None
    leaf: int = 0  # which page of the copy's answer sheet it is, out of `leaves`
    leaves: int = 0
    readings: dict[str, Reading] = {}
    by_hand: bool = False  # the teacher said whose it is
    is_set_aside: bool = False  # the teacher has seen it, and it is of no use
    rank: int = 0  # in the order of filing
    preference: int = 0  # the teacher chose it over its duplicates; the highest is the latest
    straightened: Digest = ""  # its picture, once it is known to be a copy's
    as_scanned: Digest = ""  # its picture, if its codes could not be read
    flaw: str = ""  # why the scan may hide ink, or why its codes could not be read
    other_codes: list[str] = []  # of other copies, whose corners show on it too
    strays: list[Rectangle] = []  # new ink that is near no answer
    glimpsed: list[str] = []  # copies of which only an edge shows, beside it
    foreign_name: tuple[str, int, str] | None = None  # in another exam: code, page and seal
    part: int = 0  # which sheet of its image it is, from 1; 0 if an earlier release read it
    same_hand: dict[str, bool] = {}  # by id, whether an earlier page with its code has this ink
    printed_for: str = ""  # the copy that it is a photocopy of, if `code` is another student's
    strips: dict[str, Strip] = {}  # by label
    ticked: list[str] = []  # the labels of parts that are ticked, and so read, on this page

    @property
    def key(self) -> Key:
        return "page", self.id

    @property
    def gist(self) -> object:
        return self.status, self.code, self.leaf, self.is_set_aside

    @property
    def is_unwritten(self) -> bool:
        return not any(each.shows_ink for each in self.readings.values())


class Confirmation(Fact, frozen=True, kw_only=True):
    """What the teacher read in a scanned box. It applies to that page, and to one that agrees."""

    code: str
    label: str
    text: str
    page: str = ""  # its id

    @property
    def key(self) -> Key:
        return "confirmed", self.code, self.label

    @property
    def gist(self) -> object:
        return self.text


class Edition(Fact, frozen=True, kw_only=True):
    """The record after a change of class or header. It is kept, in case an older one comes back."""

    digest: Digest
    copies: int

    @property
    def key(self) -> Key:
        return "edition", self.digest


class Rekeying(Fact, frozen=True, kw_only=True):
    """A corrected key for one exercise. It is kept beside the journal, under its digest."""

    position: int  # of the exercise
    title: str
    file: str  # the name of the corrected exercise's file
    digest: Digest
    keys: dict[str, str] = {}  # by label, a checksum of each key that is not the printed one

    @property
    def key(self) -> Key:
        return "rekeyed", str(self.position)

    @property
    def gist(self) -> object:
        return self.digest


class Settlement(Fact, frozen=True, kw_only=True):
    """The teacher's word on a matter, whose files or pages all stay where they are."""

    matter: str
    file: str  # that counts, or that the matter was about
    choice: str = ""  # the digest of the table that counts, if only one does
    kind: str = ""  # of a matter about students, with their copies
    codes: tuple[str, ...] = ()

    @property
    def key(self) -> Key:
        return "settled", self.matter

    @property
    def gist(self) -> object:
        return self.choice


class WayTaken(Fact, frozen=True, kw_only=True):
    """Which way out of a matter its entry is. Two ways may touch different facts, but not this."""

    matter: str
    way: str  # its name, then any copy that it was given
    codes: tuple[str, ...] = ()

    @property
    def key(self) -> Key:
        return "way", self.matter

    @property
    def gist(self) -> object:
        return self.way


class Mixup(Fact, frozen=True, kw_only=True):
    """The teacher's word on answer sheets whose answers are right for other copies.

    If the `sheets` were swapped, the answers go to whoever had the statement that they fit. If
    the `statements` were, they stay under their name. Either way they are marked with its values.
    """

    codes: tuple[str, ...]  # of all the copies concerned, sorted
    swapped: Literal["sheets", "statements", "nothing"]
    fits: dict[str, str] = {}  # for a sheet's code, that of the statement
    labels: tuple[str, ...] = ()  # where only part of the sheets was swapped
    exercises: tuple[int, ...] = ()  # where only part of the statements was
    evidence: str = ""  # a digest of the answers, on which nothing was found to be swapped

    @property
    def key(self) -> Key:
        return "mixup", *self.codes

    @property
    def gist(self) -> object:
        return self.swapped, sorted(self.fits.items()), self.labels, self.exercises

    @property
    def writers(self) -> dict[tuple[str, str], str]:
        """By sheet and label, whose answers they are, where only part of the sheets was swapped."""
        return {(sheet, label): to for sheet, to in self.fits.items() for label in self.labels}


class Output(Fact, frozen=True, kw_only=True):
    """What Pignon wrote in a file, so that an old copy of it is not taken for an edit."""

    is_bookkeeping = True

    name: str
    digest: str  # of the file; for the sheets, of the record that they were printed from
    text: str = ""  # of changes.toml

    @property
    def key(self) -> Key:
        return "output", self.name, self.digest


class Import(Fact, frozen=True, kw_only=True):
    """That a file which the teacher edits was read, so that it is known again."""

    is_bookkeeping = True

    name: str
    digest: str

    @property
    def key(self) -> Key:
        return "import", self.name


AnyFact = (
    Typed
    | Presence
    | AnswerTable
    | AttemptRule
    | Change
    | Decision
    | Exemption
    | Bonus
    | Comment
    | Unmarked
    | Sameness
    | Page
    | Confirmation
    | Edition
    | Rekeying
    | Settlement
    | WayTaken
    | Mixup
    | Output
    | Import
)
