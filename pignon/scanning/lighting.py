"""Takes shadows and the paper's tint out of a page."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image

_REACH = 9  # Steps: wider than any box that a student could black out.


def evenly_lit(page: Image.Image, step: int = 0) -> Image.Image:
    """Divides each pixel by the brightness of the paper around it, so that paper is white."""
    step = step or max(max(page.size) // 400, 1)  # In pixels: about 0.7 mm, on a whole page.
    paper = np.asarray(page.reduce(step))
    # The brightest nearby, then the darkest of those: ink goes, but a shadow keeps its edge.
    # The shadow is grown a little, or its edge would be left as a line.
    for pick, reach in ((np.max, _REACH), (np.min, _REACH + 2)):
        for axis in (0, 1):
            padded = np.pad(
                paper, [(reach, reach) if each == axis else (0, 0) for each in (0, 1)], "edge"
            )
            paper = pick(
                np.moveaxis(sliding_window_view(padded, 2 * reach + 1, axis), -1, 0), axis=0
            )
    whole = (0, 0, page.width / step, page.height / step)
    light = Image.fromarray(np.maximum(paper, 40)).resize(
        page.size, Image.Resampling.BILINEAR, whole
    )
    lit = np.asarray(page, np.uint16) * np.uint16(255) // np.asarray(light)
    return Image.fromarray(np.minimum(lit, 255).astype(np.uint8))


def is_blank(lit: Image.Image) -> bool:
    """True in spite of dust, of what shows through, and of punched holes in the margins."""
    small = np.asarray(lit.reduce(max(max(lit.size) // 300, 1)))  # About a pixel a mm.
    down, across = (round(0.08 * length) for length in small.shape)
    inner = small[down : len(small) - down, across : small.shape[1] - across]
    return int(np.count_nonzero(inner < 0.85 * np.median(inner))) < 12
