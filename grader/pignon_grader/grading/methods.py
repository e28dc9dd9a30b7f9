"""The method's points: the share of a number's that the working in its strip can earn.

The teacher gives from none to all of them. They never lower what Pignon gives a wrong number. A
right number has them already, and can only lose them in an exam that shows its empty strip.

>>> answer = AnswerResult(verdict="wrong", points=0, max_points=2)
>>> [points_with(answer, method, Rules(method_share=0.5)) for method in (0, 0.5, 1)]
[0, 0.5, 1.0]
"""

from msgspec import UNSET

from pignon_grader.marking.results import AnswerResult
from pignon_grader.quantities.numbers import without_noise
from pignon_grader.record import Record, Rules
from pignon_grader.wording.messages import Topic

say = Topic("methods")


def asks_for_method(
    answer: AnswerResult, is_written: bool, rules: Rules, *, is_confirmed: bool
) -> bool:
    """Tell whether a number that is not right should be seen with its strip."""
    if answer.points >= rules.method_share * answer.max_points:
        return False
    # These are looked at anyway, and pencil may pass for no ink.
    if answer.verdict in ("wrong", "carried"):
        return is_written or not is_confirmed
    return is_written and (
        answer.verdict == "blank" or (answer.verdict == "review" and not is_confirmed)
    )


def is_unworked(answer: AnswerResult, is_written: bool, rules: Rules) -> bool:
    """Tell whether it is a right number with an empty strip, in an exam that shows those."""
    is_right = answer.verdict in ("correct", "carried") and answer.points > 0
    return rules.show_unworked and is_right and not is_written


def points_with(
    answer: AnswerResult, method: float, rules: Rules, *, is_bare: bool = False
) -> float:
    """Return an answer's points, with this share of the method's. `is_bare` if it is unworked."""
    if is_bare:
        return without_noise(answer.points * (1 - rules.method_share * (1 - method)))
    return max(answer.points, without_noise(method * rules.method_share * answer.max_points))


def credit(answer: AnswerResult, method: float, record: Record, *, is_bare: bool) -> None:
    """Give an answer this share of the method's points, and tell the student. Its mistake stays."""
    points = points_with(answer, method, record.rules, is_bare=is_bare)
    is_right = answer.verdict in ("correct", "carried")
    most = without_noise(record.rules.method_share * answer.max_points)
    if answer.verdict == "review" or not most or (is_right and points == answer.points):
        return
    answer.method_points = without_noise(method * most)
    if is_bare:
        answer.verdict, answer.feedback = "wrong", say.text("unworked", record.lang)
    elif answer.verdict == "blank":
        answer.verdict, answer.feedback = "wrong", say.text("no_result", record.lang)
    answer.points, answer.feedback = points, f"{answer.feedback} {method_text(answer, record)}"


def method_text(answer: AnswerResult, record: Record) -> str:
    """Return the sentence that tells its points for the method; none if it was given no method."""
    if answer.method_points is UNSET:
        return ""
    most = without_noise(record.rules.method_share * answer.max_points)
    return say.text("method", record.lang, points=answer.method_points, most=most)
