"""A gear pair that drives a lead screw. Part names and motions are asked, so none is shown."""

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


@figure(Z1="1", Z2="1", p="mm", Z3="1")
def draw(canvas: Canvas, Z1: float, Z2: float, p: float, Z3: float) -> None:
    kinematic_diagram(canvas, read_outline("gears screw"), [Z1 / Z2, 1], speeds=("", ""))


@figure(Z1="1", Z2="1", p="mm", Z3="1")
def blocks(canvas: Canvas, Z1: float, Z2: float, p: float, Z3: float) -> None:
    lead = f"$ph$ = $Z3 * p$ = {canvas.number(Z3 * p, 'mm/tr')}"
    gain = canvas.number(Z1 / Z2 * Z3 * p, "mm/tr")
    detailed_then_overall(
        canvas,
        [Signal("N1", "tr/min"), Signal("N2", "tr/min"), Signal("v", "mm/min")],
        [mesh_block(canvas, 1, 2, (Z1, Z2)), Block([lead], canvas.words["screw_and_nut"])],
        Block([Fraction("$Z1$", "$Z2$"), f"$* Z3 * p$ = {gain}"]),
    )
