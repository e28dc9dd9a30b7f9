"""Results of the tie-rod exam, whose Q1 is worth 1.5 points, Q2 2 and Q3 0.5."""

from pignon_grader.marking.results import AnswerResult, StudentResult

MOST = {"Q1": 1.5, "Q2": 2, "Q3": 0.5}


def student(name, points=None, **identity):
    """Absent without `points`."""
    answers = {
        label: AnswerResult(
            verdict="correct" if earned == most else "wrong",
            points=earned,
            max_points=most,
            mistake="radius" if label == "Q1" and not earned else None,
            feedback="Juste." if earned == most else "Rayon <b> diamètre.",
        )
        for (label, most), earned in zip(MOST.items(), points or (0, 0, 0), strict=True)
    }
    return StudentResult(
        code="A3AAAA",
        name=name,
        status="graded" if points else "absent",
        points=sum(points or ()),
        max_points=4,
        mark=5 * sum(points) if points else None,
        answers=answers,
        **identity,
    )
