"""The four levels of mastery, from the share of a skill's points that was earned."""

from collections.abc import Sequence

from pignon_grader.quantities.tolerance import FLOAT_NOISE
from pignon_grader.wording.messages import Message, Topic

LEVELS = (1, 2, 3, 4)


def level_of(points: float, max_points: float, thresholds: Sequence[float]) -> int:
    """Return the level. `thresholds` are the shares from which levels 2, 3 and 4 are reached.

    >>> [level_of(points, 4, (0.25, 0.5, 0.75)) for points in (0.99, 1, 2.99, 3)]
    [1, 2, 3, 4]
    """
    share = points / max_points + FLOAT_NOISE
    return 1 + sum(share >= threshold for threshold in thresholds)


def level_name(level: int) -> Message:
    return Topic("skills")(f"level_{level}")
