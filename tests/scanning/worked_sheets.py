"""Has a simulated class sit a compact exam: numbers, their working, crosses and ticks."""

from itertools import groupby
from random import Random

from pignon.handwriting import pile
from tools.handwriting.scanners import captured, fed
from tools.handwriting.students import (
    MENDED,
    SimulatedStudent,
    as_read,
    right_answer,
    wrong_answer,
)


def sat(folder, wrong, seed=0):
    """Return the scanned pages, and what was written by code and label, frames left out.

    Exactly the share `wrong` of the answers are, and none carries from another.
    """
    random, pages, truth = Random(seed), [], {}
    leaves = list(pile.answer_spaces(folder))
    read = [(c, x.question.label) for c, _, spaces in leaves for x in spaces if x.role != "free"]
    missed = set(random.sample(read, round(wrong * len(read))))
    for code, own in groupby(leaves, lambda leaf: leaf[0]):
        hand = {key: [random.choice(forms)] for key, forms in pile.drawn_forms().items()}
        student = SimulatedStudent(hand, random)
        student.writer.variety = 0.6
        for _, number, spaces in own:
            traces = []
            for space in spaces:
                label = space.question.label
                text = (wrong_answer if (code, label) in missed else right_answer)(space, random)
                first_try = wrong_answer(space, random) if random.random() < MENDED else ""
                traces += student.write(text, space.boxes, first_try=first_try)
                traces += student.work(text, space.boxes)
                if space.role != "free":
                    truth.setdefault(code, {})[label] = as_read(text, space)
            paper = student.inked(pile.printed_page(folder, number), traces, pile.SCALE)
            zoom = 200 / 25.4 / pile.SCALE
            pages.append(captured(fed(paper, "grey", random), "grey", zoom, random))
    return pages, truth
