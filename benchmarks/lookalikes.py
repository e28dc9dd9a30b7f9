"""How well copied and swapped answers are found: `python -m benchmarks.lookalikes`."""

from random import Random

from pignon_grader.analysis.lookalikes import ClassKeys, find_lookalikes
from pignon_grader.analysis.swaps import find_fits
from tests.reports.simulated_class import marked, simulate
from tests.support import record_of

EXAMS = (("screw-nut",), ("spur-geometry",), ("spur-geometry", "gear-train", "parallel-key"))
CLASSES, STUDENTS, COPIERS = 20, 300, 10
ROOMS, SEATS = 100, 32


def swaps_found(exercises: tuple[str, ...]) -> tuple[int, int]:
    """Return in how many classes a swap of two sheets is found, and somebody else is named."""
    record, found, by_chance = record_of(*exercises, copies=SEATS), 0, 0
    for seed in range(1000, 1000 + ROOMS):  # not those on which the bounds were set
        students = simulate(record, seed).students
        papers = [{label: each.typed for label, each in s.answers.items()} for s in students]
        one, other = Random(seed).sample(range(SEATS), 2)
        papers[one], papers[other] = papers[other], papers[one]
        keys = ClassKeys(record, marked(record, papers))
        known = {
            keys.students.index(each.student): tuple(each.others[0].variants)
            for each in keys.lookalikes()
        }
        named = set(find_fits(record, keys, known))
        found += bool(named & {one, other})
        by_chance += bool(named - {one, other})
    return found, by_chance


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
        found, by_chance = swaps_found(exercises)
        print(f"  of {ROOMS} classes, a swap is found in {found}; another student in {by_chance}")


if __name__ == "__main__":
    main()
