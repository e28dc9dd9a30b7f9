"""`make_exam`: from exercises and a class to the record, the answer grids and the PDFs."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING

import msgspec

from pignon.exams.adapting import Adaptation, ExtraTimes, Requests, Students, changes_since
from pignon.exams.dealing import MAX_COPIES, Audience, deal, new_record
from pignon.exams.enrolling import Listed
from pignon.exams.exam_file import ExamFile, checked_exam, read_order
from pignon.exams.plans import ExamPlan, plan_of, plan_of_order
from pignon.jobs import ENGINES, PathLike, Progress, Watch, check_choice, task_named, texts_of
from pignon.jobs.printing import opened, typeset
from pignon_grader.identity.named import Exemptions
from pignon_grader.record import Copy, Header, Record, Student
from pignon_grader.record.record_file import RECORD_NAME, load_record, save_record
from pignon_grader.resources import LANGUAGES, Lang
from pignon_grader.storage.cleaning import clean
from pignon_grader.storage.files import make_folder
from pignon_grader.tables.grids import GRID_NAMES, write_grids
from pignon_grader.tables.roster import MAX_NAME_LENGTH, read_class_list
from pignon_grader.wording.messages import Note, Topic
from pignon_grader.wording.problems import quoted

if TYPE_CHECKING:
    from pignon.exams.continuing import Continuation

say = Topic("errors/exams")


@dataclass
class Made:
    record: Record
    folder: Path
    kept: int  # how many copies the folder already had
    added: list[Copy]
    warnings: list[str]
    is_changed: bool = True  # whether the record differs from the one that was there
    files: list[Path] = field(default_factory=list)
    engine: str = ""  # "latex" or "typst", once typeset
    backup: Path | None = None  # where `force` put the earlier exam


def make_exam(
    names: PathLike | Iterable[PathLike] = (),
    *,
    out: PathLike = "build",
    roster: PathLike | Sequence[Student | str] | None = None,
    copies: int | None = None,
    spare: int = 0,
    versions: int | None = None,
    seed: str | int | None = None,
    lang: Lang | None = None,
    engine: str = "auto",
    split: bool = False,
    answer_sheets: bool | None = None,
    compact: bool | None = None,
    method_share: float | None = None,
    show_unworked: bool | None = None,
    large: Students = (),
    extra_time: ExtraTimes = (),
    exempt: Exemptions = (),
    ordinary: Students = (),
    adaptations: Mapping[Listed, Adaptation] | None = None,
    force: bool = False,
    same: Mapping[str, Listed] | None = None,
    new: Listed | Collection[Listed] = (),
    title: str | None = None,
    header: Header | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Made:
    """`pignon make`. With no names, it goes on with the exam that `out` holds.

    It raises `Doubts`, and writes nothing, when it cannot tell who is who in a changed class list.
    `adaptations` sets all that a student has at once; an integer is their place in `roster`.
    """
    folder, watch = Path(out), Watch(progress, cancel)
    check_choice("engine", engine, (*ENGINES, "none"))
    check_choice("lang", lang, (None, *LANGUAGES))
    _check_count("copies", copies, 1)
    _check_count("spare", spare, 0)
    _check_count("versions", versions, 1)
    if roster and copies:
        raise say.error("roster_and_copies")
    students, list_warnings = _students(roster)
    newcomers = [new] if isinstance(new, int | str) else new
    least = copies or (0 if spare else versions or 1)
    audience = Audience(students, least, spare, same or {}, newcomers, adaptations or {})
    requests = Requests.of(ordinary, large, extra_time, exempt)
    listed, seed_text = texts_of(names), None if seed is None else str(seed)

    def prepare() -> Made:
        """Return the record with all its copies. Nothing is written."""
        source: ExamPlan | Continuation
        if (folder / RECORD_NAME).exists() and not force:
            from pignon.exams.continuing import continue_record  # which a new exam does without

            record = load_record(folder)
            before = msgspec.json.encode(record)
            order = read_order(listed, lang, record.lang) if listed else None
            source = continue_record(record, order, folder, lang, seed_text, versions)
        elif listed:
            source, before = plan_of_order(read_order(listed, lang)), b""
            record = new_record(source, seed_text, versions or 0)
        else:
            raise say.error("nothing_named", file=folder)
        if answer_sheets is not None:
            record.answer_sheets = answer_sheets
        if compact is not None:
            record.compact = compact
        rules = {"method_share": method_share, "show_unworked": show_unworked}
        if given := {key: rule for key, rule in rules.items() if rule is not None}:
            checked_exam(given)
            record.rules = msgspec.structs.replace(record.rules, **given)
        if header:
            record.header = checked_exam(msgspec.structs.asdict(header)).header
        if title is not None:
            titled = checked_exam({"title": title}).header.title
            record.header = msgspec.structs.replace(record.header, title=titled)
        kept = {copy.code: Adaptation.of(copy) for copy in record.copies}
        advance = watch.task(task_named("drawing"))
        warnings = list_warnings + source.warnings + deal(record, source, audience, advance)
        requests.apply(record, has_codes=bool(before))
        warnings += changes_since(kept, record) + source.check_drawn(
            record, with_figures=engine != "none"
        )
        watch.check()
        added = [copy for copy in record.copies if copy.code not in kept]
        is_changed = not before or msgspec.json.encode(record) != before
        return Made(record, folder, len(kept), added, warnings, is_changed)

    # Bad input leaves no folder behind, and only a folder that exists can be locked.
    made = None if folder.is_dir() else prepare()
    make_folder(folder)
    with watch.holding(folder):
        if made is None or (folder / RECORD_NAME).exists():
            made = prepare()
        _save(made, force)
        if engine != "none":
            printed = typeset(made.record, made.record.copies, folder, engine, split, watch)
            made.engine = printed.engine
            made.files += printed.files
            made.warnings += printed.warnings
    return made


def _check_count(name: str, value: int | None, least: int) -> None:
    if value is not None and not (isinstance(value, int) and least <= value <= MAX_COPIES):
        raise say.error("bad_count", place=name, value=str(value), least=least, most=MAX_COPIES)


def _save(made: Made, force: bool) -> None:
    folder, path = made.folder, made.folder / RECORD_NAME
    if force and path.exists():
        from pignon.jobs.backups import back_up

        made.backup = back_up(folder)
    if not path.exists():
        save_record(made.record, folder)
    elif made.is_changed:
        opened(folder).change_record(made.record)
    made.warnings += write_grids(made.record, folder)
    made.files += [path, *(folder / name for name in GRID_NAMES)]


def _students(roster: PathLike | Sequence[Student | str] | None) -> tuple[list[Student], list[str]]:
    if isinstance(roster, str | os.PathLike):
        students, warnings, supported = read_class_list(Path(roster))
        if names := [students[at].name for at in supported]:
            offer = Topic("errors/adaptations")("offered", students=names)
            warnings.append(Note(offer, offer.french, offer.key))
        return students, warnings
    given = (Student(name=each) if isinstance(each, str) else each for each in roster or ())
    details = ([clean(text) for text in (each.name, each.email, each.id)] for each in given)
    students = [
        Student(name=name or email or number, email=email, id=number)
        for name, email, number in details
        if name or email or number
    ]
    for student in students:
        if len(student.name) > MAX_NAME_LENGTH:
            raise say.error("long_name", name=quoted(student.name), most=MAX_NAME_LENGTH)
    return students, []


def preview_record(file: ExamFile, folder: Path, seed: str = "preview") -> tuple[Record, list[str]]:
    """Return one copy of a draft, and its warnings. Own exercises are found from `folder`."""
    plan = plan_of(checked_exam(msgspec.to_builtins(file)), folder)
    record = new_record(plan, seed)
    warnings = plan.warnings + deal(record, plan, Audience(copies=1))
    return record, warnings + plan.check_drawn(record, with_figures=True)
