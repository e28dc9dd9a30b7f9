"""A worm and its wheel, then two spur stages and a drum."""

from pignon.figures.canvas import Canvas
from pignon.figures.kinematics.diagram import kinematic_diagram
from pignon.figures.kinematics.outline import read_outline
from pignon.figures.registry import figure
from pignon.figures.toolkit.blocks import (
    Block,
    Fraction,
    Signal,
    detailed_then_overall,
    mesh_block,
)


@figure(Z1="1", Z2="1", Z3="1", Z4="1", Z5="1", Z6="1")
def draw(canvas: Canvas, Z1: float, Z2: float, Z3: float, Z4: float, Z5: float, Z6: float) -> None:
    links = read_outline("worm gears gears drum+lifted")
    kinematic_diagram(canvas, links, [Z1 / Z2, Z3 / Z4, Z5 / Z6, 1], speeds=("$N1$", "$N6$"))


@figure(Z1="1", Z2="1", Z3="1", Z4="1", Z5="1", Z6="1")
def blocks(
    canvas: Canvas, Z1: float, Z2: float, Z3: float, Z4: float, Z5: float, Z6: float
) -> None:
    stages = [mesh_block(canvas, part, part + 1, (Z1, Z2, Z3, Z4, Z5, Z6)) for part in (1, 3, 5)]
    ratio = canvas.number(Z1 * Z3 * Z5 / (Z2 * Z4 * Z6))
    detailed_then_overall(
        canvas,
        [Signal(symbol, "tr/min") for symbol in ("N1", "N2 = N3", "N4 = N5", "N6")],
        [stages[0]._replace(caption=canvas.words["worm_and_wheel"]), *stages[1:]],
        Block(["$r$ =", Fraction("$Z1 * Z3 * Z5$", "$Z2 * Z4 * Z6$"), f"= {ratio}"]),
    )
