"""Five spur wheels on four shafts, the fourth wheel an idler."""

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


@figure(Z1="1", Z2="1", Z3="1", Z4="1", Z5="1")
def draw(canvas: Canvas, Z1: float, Z2: float, Z3: float, Z4: float, Z5: float) -> None:
    links = read_outline("gears gears+idler")
    # One size for any usual reduction, so that a whole class shares one layout.
    ratios = [0.3 if ratio < 0.9 else ratio for ratio in (Z1 / Z2, Z3 / Z5)]
    kinematic_diagram(canvas, links, ratios, speeds=("$N1$", "$N5$"))


@figure(Z1="1", Z2="1", Z3="1", Z4="1", Z5="1")
def blocks(canvas: Canvas, Z1: float, Z2: float, Z3: float, Z4: float, Z5: float) -> None:
    teeth = (Z1, Z2, Z3, Z4, Z5)
    ratio = canvas.number(Z1 * Z3 / (Z2 * Z5))
    detailed_then_overall(
        canvas,
        [Signal(symbol, "tr/min") for symbol in ("N1", "N2 = N3", "N4", "N5")],
        [mesh_block(canvas, *pair, teeth) for pair in ((1, 2), (3, 4), (4, 5))],
        Block(["$r$ =", Fraction("$Z1 * Z3$", "$Z2 * Z5$"), f"= {ratio}"]),
    )
