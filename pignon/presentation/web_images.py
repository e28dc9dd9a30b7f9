"""Any figure as one image, for a page or an LMS. An author's SVG never gets this far."""

import base64
from html import escape
from typing import NamedTuple

from pignon.figures.svg import PIXELS_PER_MM, Backdrop, to_svg
from pignon.presentation.views import FigureView
from pignon_grader.wording.messages import Topic

say = Topic("sheet")

_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "jpg": "image/jpeg"}


class WebImage(NamedTuple):
    data: bytes
    extension: str  # "svg", "png" or "jpg"
    media_type: str
    description: str  # plain text
    width: int  # in CSS pixels

    @property
    def data_url(self) -> str:
        return f"data:{self.media_type};base64,{base64.b64encode(self.data).decode()}"


def web_image(figure: FigureView) -> WebImage:
    description = figure.description() or say.text("figure", figure.lang)

    def image(data: bytes, extension: str, width: float) -> WebImage:
        pixels = round(width * PIXELS_PER_MM)
        return WebImage(data, extension, _MEDIA_TYPES[extension], description, pixels)

    if not figure.image:
        drawn = figure.draw()
        return image(to_svg(drawn, description).encode(), "svg", drawn.width)
    from pignon.figures.images import in_plain_form, label_layer

    bitmap = in_plain_form(figure.image)
    if bitmap is None:  # a browser may still make something of it
        return image(figure.image, "png" if figure.image.startswith(b"\x89PNG") else "jpg", 100)
    size = bitmap.size(figure.width)
    bare = image(bitmap.data, bitmap.extension, size[0])
    if not figure.labels:
        return bare
    layer = label_layer(size, figure.labels, figure.lang)
    svg = to_svg(layer, description, Backdrop(bare.data_url, *size))
    return image(svg.encode(), "svg", layer.width)


def figure_html(figure: FigureView) -> str:
    """Return an `<svg>` or an `<img>` that needs no other file, without the caption."""
    image = web_image(figure)
    if image.extension == "svg":
        return image.data.decode()
    return f'<img src="{image.data_url}" alt="{escape(image.description)}" width="{image.width}">'
