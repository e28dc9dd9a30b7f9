"""Lays several draws of exercises' figures side by side in one picture, and lists their faults.

python -m tests.figures.contact_sheet gear-train OUT.png --draws 4 --back-end all
python -m tests.figures.contact_sheet spur-geometry Z1=12 Z2=90 m=2 OUT.png
"""

import click
from PIL import Image, ImageDraw

from pignon.figures.svg import to_svg
from tests.figures.collisions import collisions
from tests.figures.rendering import BACK_ENDS
from tests.figures.samples import drawn, figures_of

SHEET_WIDTH = 2000
GUTTER = 22


def _sheet(tiles):
    places, x, y, bottom = [], 0, GUTTER, 0
    for _, picture in tiles:
        if x and x + picture.width > SHEET_WIDTH:
            x, y = 0, bottom + GUTTER
        places.append((x, y, x + picture.width))
        x, bottom = x + picture.width + GUTTER, max(bottom, y + picture.height)
    sheet = Image.new("RGB", (max(right for _, _, right in places), bottom), "#dde")
    for (caption, picture), (x, y, _) in zip(tiles, places, strict=True):
        sheet.paste(picture, (x, y))
        ImageDraw.Draw(sheet).text((x, y - 16), caption, fill="#00a", font_size=13)
    return sheet


@click.command(help=__doc__)
@click.argument("words", nargs=-1, required=True, metavar="EXERCISE... | FIGURE NAME=VALUE...")
@click.argument("out")
@click.option("--draws", default=3)
@click.option("--seed", default="figures")
@click.option("--lang", type=click.Choice(["fr", "en"]), default="fr")
@click.option("--back-end", type=click.Choice([*BACK_ENDS, "all"]), default="typst")
@click.option("--only", default="", help="Keep the figures whose name ends like this.")
def main(words, out, draws, seed, lang, back_end, only):
    values = {
        word.partition("=")[0]: float(word.partition("=")[2]) for word in words if "=" in word
    }
    if values or ":" in words[0]:
        named = [(words[0], drawn(words[0], lang, **values))]
    else:
        found = [each for word in words for each in figures_of(word, draws, lang, seed)]
        named = [(name, figure) for name, _, figure in found if name.endswith(only)]
    captions = []
    for name, figure in named:
        size = f"{figure.width:.0f} x {figure.height:.0f} mm, {len(to_svg(figure)) / 1000:.1f} kB"
        captions.append(f"{name}: {size}")
        for fault in collisions(figure):
            click.echo(f"{name}: {fault}")
    tiles = []
    for each in BACK_ENDS if back_end == "all" else [back_end]:
        pictures = BACK_ENDS[each]([figure for _, figure in named])
        tiles += zip([f"{caption} ({each})" for caption in captions], pictures, strict=True)
    _sheet(tiles).save(out)


if __name__ == "__main__":
    main()
