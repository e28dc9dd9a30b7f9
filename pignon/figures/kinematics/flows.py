"""A chain's block diagram and power chain, for the key."""

from collections.abc import Sequence
from itertools import accumulate

from pignon.figures.canvas import Canvas
from pignon.figures.geometry import DOWN, RIGHT, UP, rectangle
from pignon.figures.kinematics.outline import Link, shaft_tags
from pignon.figures.lettering import SMALL, lettering
from pignon.figures.model import MEDIUM, THIN
from pignon.figures.toolkit.arrows import arrow
from pignon.figures.toolkit.blocks import Block, Fraction, Signal, block_width, chain

ROW = 140.0  # mm, before the arrow that ends it


def stage_name(canvas: Canvas, link: Link) -> str:
    numbers = dict.fromkeys((link.parts[0], link.parts[-1]))
    return f"{canvas.words[link.kind]} {'-'.join(map(str, numbers))}"


def _gain(link: Link, falls: int) -> list[str | Fraction]:
    first, last = link.parts[0], link.parts[-1]
    match link.kind:
        case "screw":
            return ["$ph$"]
        case "rack" | "drum" | "wheel":
            return [Fraction(f"$pi * d{first}$", "$n$") if falls > 1 else f"$pi * d{first}$"]
        case "reducer":
            return [f"$r{link.tag}$"]
        case "epicyclic":
            teeth = {name: text.replace("*", " * ") for name, text in link.weights().items()}
            teeth["carrier"] = " + ".join(teeth.values())
            return [Fraction(*(f"${teeth[member]}$" for member in link.members[:2]))]
    letter = "d" if (link.kind, link.form) == ("belt", "") else "Z"
    return [Fraction(f"${letter}{first}$", f"${letter}{last}$")]


def block_diagram(
    canvas: Canvas, links: Sequence[Link], gains: Sequence[float], falls: int
) -> None:
    """`gains` are ratios, then mm a turn for a last stage; 0 where the sheet does not fix one."""
    signals = [Signal(f"N{tag}", "tr/min") for tag in shaft_tags(links)]
    signals += [Signal("v", "mm/min")] * links[-1].is_linear
    blocks, overall = [], 1.0
    for link, gain in zip(links, gains, strict=True):
        value = [f"= {canvas.number(gain, 'mm/tr' if link.is_linear else '1')}"] if gain else []
        blocks.append(Block([*_gain(link, falls), *value], stage_name(canvas, link)))
        overall *= gain
    at = 0j
    if len(links) > 1:
        canvas.text(canvas.words["detailed_blocks"], 8.5j, RIGHT)
    start = 0
    while start < len(blocks):
        widths = accumulate(block_width(block) + 13 for block in blocks[start:])
        end = start + max(1, sum(width < ROW for width in widths))
        chain(canvas, at, signals[start : end + 1], blocks[start:end])
        at, start = at - 17.5j, end
    if len(links) > 1:
        terms: list[str | Fraction] = ["$r$"]
        if links[-1].is_linear:
            terms = ["$r$ ×", *_gain(links[-1], falls)]
        if overall:
            terms.append(f"= {canvas.number(overall, 'mm/tr' if links[-1].is_linear else '1')}")
        canvas.text(canvas.words["single_block"], at + 3.5j, RIGHT)
        chain(canvas, at - 5j, [signals[0], signals[-1]], [Block(terms)])


def power_chain(canvas: Canvas, links: Sequence[Link], lossy: Sequence[bool]) -> None:
    """Each stage between the effort and the flow that it takes and those that it gives."""
    tags = shaft_tags(links)
    flows = [f"$C{tag}$, $omega_{tag}$" for tag in tags] + ["$F$, $v$"] * links[-1].is_linear
    powers = ["$Pe$", *[""] * (len(links) - 1), "$Ps$"]
    names = [canvas.words["motor"], *(stage_name(canvas, link) for link in links)]
    losses = [False, *lossy]
    at = 0j
    for index, name in enumerate(names):
        width = lettering(name, SMALL).width + 3
        if at.real + width > ROW:
            at = _flow(canvas, complex(0, at.imag - 20), flows[index - 1], "")
        canvas.polygon(rectangle(at - 4j, at + width + 4j), MEDIUM)
        canvas.text(name, at + width / 2, size=SMALL)
        if losses[index]:
            foot = at + width / 2 - 4j
            arrow(canvas, foot, foot - 4j, pen=THIN)
            canvas.text(canvas.words["losses"], foot - 4j, DOWN, SMALL)
        at = _flow(canvas, at + width, flows[index], powers[index])


def _flow(canvas: Canvas, start: complex, below: str, above: str) -> complex:
    length = lettering(below, SMALL).width + 3.5
    arrow(canvas, start, start + length, pen=MEDIUM)
    canvas.text(above, start + length / 2 + 0.2j, UP)
    canvas.text(below, start + length / 2 - 0.3j, DOWN, SMALL)
    return start + length
