"""How often the class report's note on other copies is right: `python -m benchmarks.lookalikes`."""

from pignon_grader.analysis.lookalikes import find_lookalikes
from tests.reports.simulated_class import simulate
from tests.support import record_of

EXAMS = (("screw-nut",), ("spur-geometry",), ("spur-geometry", "gear-train", "parallel-key"))
CLASSES, STUDENTS, COPIERS = 20, 300, 10


def main() -> None:
    for exercises in EXAMS:
        record = record_of(*exercises, copies=STUDENTS)
        found = by_chance = 0
        for seed in range(CLASSES):
            results = simulate(record, seed, copiers=COPIERS)
            for student, others, _ in find_lookalikes(record, results):
                position = results.students.index(student)
                by_chance += position >= COPIERS
                found += position < COPIERS and results.students[-1 - position] in others
        print(
            f"{', '.join(exercises)}: {found} of {CLASSES * COPIERS} copiers found, "
            f"{by_chance} of {CLASSES * (STUDENTS - COPIERS)} honest students noted"
        )


if __name__ == "__main__":
    main()
