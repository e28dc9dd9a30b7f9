"""`exam_history`: what has been done to an exam, and taking some of it back."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pignon.jobs import PathLike, Watch, texts_of
from pignon.jobs.desk import Desk
from pignon_grader.grading.acts import Act, History


class Acts(NamedTuple):
    acts: list[Act]  # the latest first
    warnings: list[str]  # who lost a mark


def exam_history(folder: PathLike, *, take_back: str | Iterable[str] = ()) -> Acts:
    """`pignon history`. `take_back` holds the ids of acts to undo first, in that order."""
    desk, warnings = Desk(Path(folder)), list[str]()
    with Watch().holding(desk.folder):
        for act in texts_of(take_back):
            warnings += desk.take_back(act)
        marking = desk.marking()
    history = History(marking.journal, marking.printed)
    return Acts(list(map(history.act, history.entries())), warnings)
