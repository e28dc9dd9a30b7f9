"""The figures of a chain. Its stages follow a slash in their names: `chain/belt worm drum`."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from itertools import accumulate

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, LEFT, RIGHT, UP
from pignon.figures.kinematics import symbols
from pignon.figures.kinematics.diagram import DETAILS, kinematic_diagram
from pignon.figures.kinematics.symbols import EndingSymbol, Link, read_outline
from pignon.figures.lettering import SMALL, lettering
from pignon.figures.model import BOLD, DASHED, MEDIUM, THIN
from pignon.figures.registry import SHARED_WORDS, Drawing, figure, whole
from pignon.figures.toolkit import blocks
from pignon.figures.toolkit.blocks import Block, Fraction, Signal
from pignon_grader.wording.messages import Topic

say = Topic("errors/chains")
words = Topic("figures/chain")

ROW = 140.0  # mm, before the arrow that ends it


@lru_cache(maxsize=256)
def variant(head: str, outline: str) -> Drawing | None:
    """Return a chain's figure. It takes `k1`, `k2`..., one for each stage, and the falls `n`.

    That number is the stage's ratio in `chain`, its gain in `chain:blocks` (0 if it is unknown),
    and its efficiency in `chain:power`. The word `with` after the stages opens their `DETAILS`.
    """
    outline, _, tail = outline.partition(" with ")
    details = frozenset(tail.split())
    drawings: dict[str, Callable[[Canvas, tuple[Link, ...], Sequence[float], int], None]] = {
        "chain": partial(kinematic_diagram, details=details),
        "chain:blocks": _blocks,
        "chain:power": _power_chain,
    }
    if head.partition(":")[0] != "chain":  # the trains below have their stages built in
        return None
    if head not in drawings or not details.issubset(DETAILS):
        raise say.error("outline", text=f"{head}/{outline}")
    links = read_outline(outline)
    names = [f"k{index}" for index in range(1, len(links) + 1)]
    units = dict.fromkeys(names, "1")
    if head == "chain:blocks" and isinstance(end := links[-1].symbol, EndingSymbol):
        units[names[-1]] = end.gain_unit
    if head != "chain:power" and links[-1].has_falls:
        units["n"] = "1"

    def draw(canvas: Canvas, n: float = 1, **numbers: float) -> str:
        values, falls = [numbers[name] for name in names], whole("n", n, most=symbols.MAX_FALLS)
        drawings[head](canvas, links, values, falls)
        stages = [_stage_name(canvas, link) for link in links]
        return words.text(f"{head.rpartition(':')[2]}_described", canvas.lang, stages=stages)

    return Drawing(head, draw, units, tuple(names) if head == "chain:blocks" else ())


def _stage_name(canvas: Canvas, link: Link) -> str:
    numbers = dict.fromkeys((link.parts[0], link.parts[-1]))
    return f"{canvas.words[link.word.partition('+')[0]]} {'-'.join(map(str, numbers))}"


def _gain(link: Link, falls: int) -> str | Fraction:
    symbol = link.symbol
    return symbol.gain(link, falls) if isinstance(symbol, EndingSymbol) else symbol.gain(link)


def _blocks(canvas: Canvas, links: tuple[Link, ...], gains: Sequence[float], falls: int) -> None:
    """Draw the block diagram. A last stage's gain is in mm a turn."""
    signals = [Signal(f"N{tag}", "tr/min") for tag in symbols.shaft_tags(links)]
    if links[-1].is_linear:
        signals.append(Signal("v", "mm/min"))
    stages, overall = [], 1.0
    for link, gain in zip(links, gains, strict=True):
        value = [f"= {canvas.number(gain, 'mm/tr' if link.is_linear else '1')}"] if gain else []
        stages.append(Block([_gain(link, falls), *value], _stage_name(canvas, link)))
        overall *= gain
    if len(links) > 1:
        canvas.text(canvas.words["detailed_blocks"], 8.5j, RIGHT)
    at, start = 0j, 0
    while start < len(stages):
        widths = accumulate(blocks.block_width(block) + 13 for block in stages[start:])
        end = start + max(1, len([width for width in widths if width < ROW]))
        blocks.chain(canvas, at, signals[start : end + 1], stages[start:end])
        at, start = at - 17.5j, end
    if len(links) > 1:
        terms: list[str | Fraction] = ["$r$"]
        if links[-1].is_linear:
            terms = ["$r$ ×", _gain(links[-1], falls)]
        if overall:
            terms.append(f"= {canvas.number(overall, 'mm/tr' if links[-1].is_linear else '1')}")
        canvas.text(canvas.words["single_block"], at + 3.5j, RIGHT)
        blocks.chain(canvas, at - 5j, [signals[0], signals[-1]], [Block(terms)])


def _power_chain(
    canvas: Canvas, links: tuple[Link, ...], efficiencies: Sequence[float], falls: int
) -> None:
    """Draw each stage between the effort and the flow that it takes and those that it gives."""
    flows = [f"$C{tag}$, $omega_{tag}$" for tag in symbols.shaft_tags(links)]
    if links[-1].is_linear:
        flows.append("$F$, $v$")
    powers = ["$Pe$", *[""] * (len(links) - 1), "$Ps$"]
    names = [canvas.words["motor"], *(_stage_name(canvas, link) for link in links)]
    at = 0j
    for index, name in enumerate(names):
        width = lettering(name, SMALL).width + 3
        if at.real + width > ROW:
            at = _flow(canvas, complex(0, at.imag - 20), flows[index - 1], "")
        canvas.rectangle(at - 4j, at + width + 4j, MEDIUM)
        canvas.text(name, at + width / 2, size=SMALL)
        if index and efficiencies[index - 1] < 1:
            foot = at + width / 2 - 4j
            canvas.arrow(foot, foot - 4j, pen=THIN)
            canvas.caption("losses", foot - 4j)
        at = _flow(canvas, at + width, flows[index], powers[index])


def _flow(canvas: Canvas, start: complex, below: str, above: str) -> complex:
    length = lettering(below, SMALL).width + 3.5
    canvas.arrow(start, start + length, pen=MEDIUM)
    canvas.text(above, start + length / 2 + 0.2j, UP)
    canvas.text(below, start + length / 2 - 0.3j, DOWN, SMALL)
    return start + length


@figure("chain:trapezoid")
def trapezoid(canvas: Canvas) -> None:
    """Draw the speed of a move against time, not to scale."""
    canvas.arrow(0j, 62 + 0j, pen=THIN)
    canvas.arrow(0j, 19j, pen=THIN)
    canvas.caption("time", 62 + 0j, RIGHT)
    canvas.caption("speed", 19j, UP)
    canvas.text("0", 0j, LEFT)
    canvas.line(0j, 12 + 14j, 44 + 14j, 56 + 0j, pen=BOLD)
    for x in (12, 44):
        canvas.line(complex(x, 14), complex(x), pen=DASHED)
    for start, end in ((0, 12), (44, 56)):
        canvas.horizontal(complex(start), complex(end), -5.5, "$ta$")
    canvas.horizontal(0j, 56 + 0j, -11, "$t$")


# Trains of the catalogue, whose stages are fixed


def _mesh(canvas: Canvas, driver: int, teeth: Mapping[str, float]) -> Block:
    """Return the block of the wheel that has this part number, and of the next."""
    above, below = f"Z{driver}", f"Z{driver + 1}"
    values = Fraction(canvas.number(teeth[above]), canvas.number(teeth[below]))
    caption = SHARED_WORDS.text("mesh", canvas.lang, driver=driver, driven=driver + 1)
    return Block([Fraction(f"${above}$", f"${below}$"), "=", values], caption)


@figure("gear-train", Z1="1", Z2="1", Z3="1", Z4="1", Z5="1")
def gear_train(canvas: Canvas, Z1: float, Z2: float, Z3: float, Z4: float, Z5: float) -> None:
    """Draw five spur wheels on four shafts, the fourth wheel an idler."""
    links = read_outline("gears gears+idler")
    # One size for any usual reduction, so that a whole class shares one layout.
    ratios = [0.3 if ratio < 0.9 else ratio for ratio in (Z1 / Z2, Z3 / Z5)]
    kinematic_diagram(canvas, links, ratios, speeds=("$N1$", "$N5$"))


@figure("gear-train:blocks", Z1="1", Z2="1", Z3="1", Z4="1", Z5="1")
def gear_train_blocks(canvas: Canvas, **teeth: float) -> None:
    signals = [Signal(symbol, "tr/min") for symbol in ("N1", "N2 = N3", "N4", "N5")]
    stages = [_mesh(canvas, driver, teeth) for driver in (1, 3, 4)]
    ratio = canvas.number(teeth["Z1"] * teeth["Z3"] / (teeth["Z2"] * teeth["Z5"]))
    overall = Block(["$r$ =", Fraction("$Z1 * Z3$", "$Z2 * Z5$"), f"= {ratio}"])
    blocks.detailed_then_overall(canvas, signals, stages, overall)


@figure("worm-reducer", Z1="1", Z2="1", Z3="1", Z4="1", Z5="1", Z6="1")
def worm_reducer(canvas: Canvas, **teeth: float) -> None:
    """Draw a worm and its wheel, then two spur stages and a drum."""
    links = read_outline("worm gears gears drum+lifted")
    ratios = [teeth[f"Z{driver}"] / teeth[f"Z{driver + 1}"] for driver in (1, 3, 5)]
    kinematic_diagram(canvas, links, [*ratios, 1], speeds=("$N1$", "$N6$"))


@figure("worm-reducer:blocks", Z1="1", Z2="1", Z3="1", Z4="1", Z5="1", Z6="1")
def worm_reducer_blocks(canvas: Canvas, **teeth: float) -> None:
    signals = [Signal(symbol, "tr/min") for symbol in ("N1", "N2 = N3", "N4 = N5", "N6")]
    stages = [_mesh(canvas, driver, teeth) for driver in (1, 3, 5)]
    stages[0] = stages[0]._replace(caption=canvas.words["worm_and_wheel"])
    ratio = teeth["Z1"] * teeth["Z3"] * teeth["Z5"] / (teeth["Z2"] * teeth["Z4"] * teeth["Z6"])
    terms = Fraction("$Z1 * Z3 * Z5$", "$Z2 * Z4 * Z6$"), f"= {canvas.number(ratio)}"
    blocks.detailed_then_overall(canvas, signals, stages, Block(["$r$ =", *terms]))


@figure("geared-screw", Z1="1", Z2="1", p="mm", Z3="1")
def geared_screw(canvas: Canvas, Z1: float, Z2: float, p: float, Z3: float) -> None:
    """Draw a gear pair and a lead screw. Part names and motions are asked, so none is shown."""
    kinematic_diagram(canvas, read_outline("gears screw"), [Z1 / Z2, 1], speeds=("", ""))


@figure("geared-screw:blocks", Z1="1", Z2="1", p="mm", Z3="1")
def geared_screw_blocks(canvas: Canvas, Z1: float, Z2: float, p: float, Z3: float) -> None:
    lead = f"$ph$ = $Z3 * p$ = {canvas.number(Z3 * p, 'mm/tr')}"
    gain = canvas.number(Z1 / Z2 * Z3 * p, "mm/tr")
    signals = [Signal("N1", "tr/min"), Signal("N2", "tr/min"), Signal("v", "mm/min")]
    stages = [_mesh(canvas, 1, {"Z1": Z1, "Z2": Z2}), Block([lead], canvas.words["screw_and_nut"])]
    overall = Block([Fraction("$Z1$", "$Z2$"), f"$* Z3 * p$ = {gain}"])
    blocks.detailed_then_overall(canvas, signals, stages, overall)
