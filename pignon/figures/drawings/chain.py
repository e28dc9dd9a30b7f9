"""The figures of a chain. Its stages follow a slash in their names: `chain/belt worm drum`."""

from functools import lru_cache

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import LEFT, RIGHT, UP
from pignon.figures.kinematics.diagram import kinematic_diagram
from pignon.figures.kinematics.flows import block_diagram, power_chain, stage_name
from pignon.figures.kinematics.outline import MAX_FALLS, read_outline
from pignon.figures.lettering import SMALL
from pignon.figures.model import BOLD, DASHED, THIN
from pignon.figures.registry import Drawing, figure, whole
from pignon.figures.toolkit.arrows import arrow
from pignon.figures.toolkit.dimensions import horizontal
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")


@lru_cache(maxsize=256)
def variant(head: str, words: str) -> Drawing:
    """The parameters `k1`, `k2`... are a number for each stage, and `n` the falls of a drum.

    That number is the stage's ratio in `chain`, its gain in `chain:blocks` (0 if it is unknown),
    and its efficiency in `chain:power`.
    """
    if head not in ("chain", "chain:blocks", "chain:power"):
        raise say.error("outline", text=f"{head}/{words}")
    links = read_outline(words)
    names = [f"k{index}" for index in range(1, len(links) + 1)]
    units = dict.fromkeys(names, "1")
    if links[-1].is_linear and head == "chain:blocks":
        units[names[-1]] = "mm/tr" if links[-1].kind == "screw" else "mm"
    if links[-1].kind == "drum" and head != "chain:power":
        units["n"] = "1"

    def draw(canvas: Canvas, n: float = 1, **numbers: float) -> str:
        values, falls = [numbers[name] for name in names], whole("n", n, most=MAX_FALLS)
        if head == "chain":
            kinematic_diagram(canvas, links, values, falls)
        elif head == "chain:blocks":
            block_diagram(canvas, links, values, falls)
        else:
            power_chain(canvas, links, [value < 1 for value in values])
        stages = ", ".join(stage_name(canvas, link) for link in links)
        return canvas.words[head.rpartition(":")[2] + "_described"].format(stages=stages)

    return Drawing(draw, units, tuple(names) if head == "chain:blocks" else ())


@figure()
def trapezoid(canvas: Canvas) -> None:
    """The speed of a move against time, not to scale."""
    arrow(canvas, 0j, 62 + 0j, pen=THIN)
    arrow(canvas, 0j, 19j, pen=THIN)
    canvas.text(canvas.words["time"], 62 + 0j, RIGHT, SMALL)
    canvas.text(canvas.words["speed"], 19j, UP, SMALL)
    canvas.text("0", 0j, LEFT)
    canvas.line(0j, 12 + 14j, 44 + 14j, 56 + 0j, pen=BOLD)
    for x in (12, 44):
        canvas.line(complex(x, 14), complex(x), pen=DASHED)
    for start, end in ((0, 12), (44, 56)):
        horizontal(canvas, complex(start), complex(end), -5.5, "$ta$")
    horizontal(canvas, 0j, 56 + 0j, -11, "$t$")
