"""The journal in a teacher's words: the list of acts, and how one is taken back."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import assert_never

from msgspec import Struct

from pignon_grader.grading.changes import describe_change
from pignon_grader.grading.last_words import describe_word
from pignon_grader.journal import facts
from pignon_grader.journal.entries import Entry, Journal, Write, digest_of, encoded
from pignon_grader.record import Record
from pignon_grader.wording.messages import Message, Topic, joined
from pignon_grader.wording.problems import listing, quoted

say = Topic("history")
refusals = Topic("errors/grading")


class Act(Struct):
    """One entry of the journal, as the teacher reads it."""

    id: str
    time: str  # ISO 8601, on the clock of its machine; empty for what an earlier release stored
    machine: str
    source: str  # the file that it was taken from, if any
    is_undoing: bool
    texts: list[Message]
    can_take_back: bool
    is_final: bool  # it changed the record, whose copies may be printed


class History:
    def __init__(self, journal: Journal, record: Record) -> None:
        self._journal, self._record = journal, record

    @cached_property
    def _names(self) -> Mapping[str, str]:
        return {copy.code: copy.student.name or copy.code for copy in self._record.copies}

    def entries(self, code: str = "") -> list[Entry]:
        """Return those that hold an act, the latest first: all, or those about one copy."""
        return [
            entry
            for entry in reversed(self._journal.entries.values())
            if any(
                code in codes_of(write.fact) if code else not write.fact.is_bookkeeping
                for write in entry.writes
            )
        ]

    def act(self, entry: Entry) -> Act:
        writes = _acts_in(entry)
        # A record replaces the one before it, which is no second act.
        told = (w for w in writes if not (w.is_gone and _is_final(entry)))
        return Act(
            id=_id_of(entry),
            time=entry.time,
            machine=entry.machine,
            source=entry.source,
            is_undoing=entry.is_undoing,
            texts=list(map(self.describe, told)),
            can_take_back=bool(self._undoing(entry)),
            is_final=_is_final(entry),
        )

    def taking_back(self, act_id: str) -> list[Write]:
        """Return the writes that undo whatever of this act has not been changed since."""
        entry = next((each for each in self.entries() if _id_of(each) == act_id.lower()), None)
        if entry is None:
            raise refusals.error("no_act", id=quoted(act_id))
        if writes := self._undoing(entry):
            return writes
        raise refusals.error("dealt_for_good" if _is_final(entry) else "act_replaced")

    def _undoing(self, entry: Entry) -> list[Write]:
        last = {write.fact.key: write for write in entry.writes}.values()
        undone = [(write.fact, self._journal.undoing(write)) for write in last]
        # The table that it replaced must not come back beside a later one.
        is_replaced = any(isinstance(fact, facts.AnswerTable) and not back for fact, back in undone)
        is_spent = not any(map(self._journal.undoing, _acts_in(entry)))
        if is_replaced or is_spent or _is_final(entry):
            return []
        return [write for _, back in undone for write in back]

    def describe(self, write: Write) -> Message:
        text = self._stated(write.fact)
        return say("gone", fact=text) if write.is_gone else text

    def _stated(self, fact: facts.AnyFact) -> Message:
        match fact:
            case facts.Typed():
                who = fact.name or fact.code
                return say("typed", student=who, label=fact.label, answer=_answer(fact.text))
            case facts.Presence():
                return say(
                    "absent" if fact.is_absent else "present", student=fact.name or fact.code
                )
            case facts.AnswerTable():
                return say("table", file=fact.name)
            case facts.AttemptRule():
                return say(f"attempt_{fact.attempt}")
            case facts.Change():
                what = describe_change(fact, self._record)
                return say("gift" if fact.kind == "give" else "change", what=what)
            case facts.Decision():
                parts = [quoted(fact.comment)] if fact.comment else []
                if fact.method is not None:
                    parts.insert(0, say("method", share=100.0 * fact.method))
                if fact.points is not None:
                    parts.insert(0, say("points", points=fact.points, most=fact.out_of))
                who = fact.name or fact.code
                return say("decided", student=who, label=fact.label, what=joined(parts, ", "))
            case facts.Exemption() | facts.Bonus() | facts.Comment() | facts.Unmarked():
                return describe_word(fact)
            case facts.Sameness():
                return say("sameness", student=self._names.get(fact.code, fact.code))
            case facts.Page():
                return self._page(fact)
            case facts.Confirmation():
                who = self._names.get(fact.code, fact.code)
                return say("confirmed", student=who, label=fact.label, answer=_answer(fact.text))
            case facts.Edition():
                return say("edition", count=fact.copies)
            case facts.Rekeying():
                return say("rekeyed", title=quoted(fact.title), file=fact.file)
            case facts.Settlement() if fact.kind:
                who = listing([self._names.get(code, code) for code in fact.codes])
                kind = Topic("matters")(f"kind_{fact.kind}")
                key = "lms_taken" if fact.choice else "kept" if fact.codes else "dismissed"
                return say(key, students=who, file=kind)
            case facts.Settlement():
                return say("chosen" if fact.choice else "dismissed", file=fact.file)
            case facts.Mixup():
                who = listing([self._names.get(code, code) for code in fact.codes])
                return say(f"swapped_{fact.swapped}", students=who)
            case facts.WayTaken():
                return joined([fact.way])
            case facts.Output() | facts.Import():
                return joined([fact.name])
            case _:
                assert_never(fact)

    def _page(self, page: facts.Page) -> Message:
        who = self._names.get(page.code or "", page.code or "")
        if page.is_set_aside:
            state = "aside"
        elif page.preference:
            state = "preferred"
        else:
            state = "by_hand" if page.by_hand else page.status
        return say("page", file=page.file, page=page.page, state=say(f"page_{state}", student=who))


def codes_of(fact: facts.AnyFact) -> Sequence[str]:
    """Return the copies that a fact is about; none if it is about the class."""
    if isinstance(fact, facts.Change) and fact.takers:
        return [fact.name, *fact.takers]
    if isinstance(fact, facts.Settlement | facts.WayTaken | facts.Mixup):
        return fact.codes
    code = getattr(fact, "code", None)
    return [code] if code else []


def _is_final(entry: Entry) -> bool:
    return any(isinstance(write.fact, facts.Edition) for write in entry.writes)


def _acts_in(entry: Entry) -> list[Write]:
    """Return the writes that tell what was done. A way's name says nothing that they do not."""
    writes = [write for write in entry.writes if not write.fact.is_bookkeeping]
    return [write for write in writes if not isinstance(write.fact, facts.WayTaken)] or writes


def _answer(text: str) -> Message:
    return quoted(text) if text else say("nothing")


def _id_of(entry: Entry) -> str:
    """Return a short name, which an edit of a file has before it is stored and after."""
    return digest_of(encoded([write.id for write in entry.writes]))[:8]
