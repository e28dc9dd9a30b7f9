"""The four levels of mastery, from the share of a skill's points that was earned."""

import re
from collections.abc import Sequence

from pignon_grader.marking.results import SkillResult, StudentResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.quantities.tolerance import FLOAT_NOISE
from pignon_grader.record import Record
from pignon_grader.wording.messages import Message, Topic, decimal, joined

LEVELS = (1, 2, 3, 4)


def level_of(points: float, max_points: float, thresholds: Sequence[float]) -> int:
    """Return the level. `thresholds` are the shares from which levels 2, 3 and 4 are reached.

    >>> [level_of(points, 4, (0.25, 0.5, 0.75)) for points in (0.99, 1, 2.99, 3)]
    [1, 2, 3, 4]
    """
    share = points / max_points + FLOAT_NOISE
    return 1 + sum(share >= threshold for threshold in thresholds)


def check_thresholds(shares: Sequence[float]) -> None:
    if not (len(shares) == len(LEVELS) - 1 and 0.01 <= shares[0] < shares[1] < shares[2] <= 1):
        raise Topic("last_words").error("bad_levels")


def read_thresholds(text: str) -> tuple[float, ...]:
    """Return the shares that three typed percentages stand for.

    >>> read_thresholds("30,55,80"), read_thresholds("33,5 % ; 50 % ; 75 %")
    ((0.3, 0.55, 0.8), (0.335, 0.5, 0.75))
    """
    parts = re.findall(r"[^\s;/%]+", text)
    if len(parts) != len(LEVELS) - 1:  # then its commas part the numbers
        parts = re.findall(r"[^\s;/%,]+", text)
    try:
        shares = tuple(round(float(each.strip(",").replace(",", ".")) / 100, 6) for each in parts)
    except ValueError:
        shares = ()
    check_thresholds(shares)
    return shares


def thresholds_text(shares: Sequence[float]) -> Message:
    return joined((decimal(100 * share) for share in shares), " / ")


class SkillCounter:
    """Adds up the points of each skill. A question with several counts in full for each."""

    def __init__(self, record: Record) -> None:
        self._thresholds = record.rules.levels
        self.labels: dict[str, list[str]] = {}  # of the questions that count, by skill
        for question in (each for it in record.exercises for each in it.questions if each.points):
            for name in question.skills:
                self.labels.setdefault(name, []).append(question.label)
        self._met: dict[tuple[float, float], tuple[SkillResult, int]] = {}  # a class repeats a few

    def count(self, student: StudentResult) -> None:
        answers = student.answers
        for name, labels in self.labels.items():
            points = most = 0.0
            for label in labels:
                points += answers[label].points
                most += answers[label].max_points
            if not most:
                continue
            if (points, most) not in self._met:
                result = SkillResult(without_noise(points), without_noise(most))
                self._met[points, most] = result, level_of(points, most, self._thresholds)
            student.skills[name], student.levels[name] = self._met[points, most]


def level_name(level: int) -> Message:
    return Topic("skills")(f"level_{level}")


def level_legend(thresholds: Sequence[float]) -> dict[int, Message]:
    """Return each level's name, with the share of the points that it takes."""
    say, shares = Topic("skills"), (thresholds[0], *thresholds)
    return {
        level: say("below" if level == 1 else "from", name=level_name(level), share=100.0 * share)
        for level, share in zip(LEVELS, shares, strict=True)
    }
