"""SVG files, written as draw.io and Inkscape write them."""

import base64
import io

from PIL import Image

INK = "light-dark(#000000, #ffffff)"
FEATURES = 'requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"'
FLEX = {"left": "flex-start", "top": "flex-start", "center": "center"}


def embedded(colour, kind="PNG"):
    stream = io.BytesIO()
    Image.new("RGB", (40, 20), colour).save(stream, kind)
    return f"data:image/{kind.lower()};base64,{base64.b64encode(stream.getvalue()).decode()}"


def cell(x, y, html, *, align="center", top="center", style="", fallback="", turn=0):
    """A box of 140 by 80 and its label."""
    down = {"top": 7, "center": 40, "bottom": 77}[top]
    place = (
        f"display: flex; align-items: unsafe {FLEX.get(top, 'flex-end')}; "
        f"justify-content: unsafe {FLEX.get(align, 'flex-end')}; width: 138px; height: 1px; "
        f"padding-top: {y + down}px; margin-left: {x + 1}px;"
    )
    fallback = fallback or f'<text x="{x + 70}" y="{y + 44}" fill="{INK}">Cut...</text>'
    return f"""<g data-cell-id="{x}-{y}"><g><rect x="{x}" y="{y}" width="140" height="80"
    fill="#ffffff" stroke="#000000" pointer-events="all"
    style="fill: var(--ge-adaptive-bg, #ffffff);
    stroke: light-dark(rgb(0, 0, 0), rgb(255, 255, 255));"/></g>
    <g><g transform="translate(-0.5 -0.5)rotate({turn} {x + 70} {y + 40})"><switch>
    <foreignObject style="overflow: visible; text-align: left;" pointer-events="none" width="100%"
    height="100%" {FEATURES}><div xmlns="http://www.w3.org/1999/xhtml" style="{place}"><div
    style="box-sizing: border-box; font-size: 0; text-align: {align}; color: #000000; "><div
    style="display: inline-block; font-size: 12px; font-family: &quot;DejaVu Sans&quot;;
    color: {INK}; line-height: 1.2; pointer-events: all; white-space: normal; word-wrap: normal;
    {style}">{html}</div></div></div></foreignObject>{fallback}</switch></g></g></g>"""


def draw_io(*cells):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "http://www.w3.org/Graphics/SVG/1.1/DTD/svg11.dtd">
    <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" id="ge-svg-1"
    style="background: transparent; background-color: transparent; color-scheme: light dark;"
    version="1.1" width="640px" height="400px" viewBox="-0.5 -0.5 640 400"
    content="&lt;mxfile host=&quot;Electron&quot;/&gt;"><style type="text/css">
    @supports (color: light-dark(#000, #fff)) {{ #ge-svg-1 {{
    --ge-adaptive-bg: light-dark(#ffffff, var(--ge-dark-color, #121212)); }} }}</style><defs/>
    <g>{"".join(cells)}</g><switch><g {FEATURES}/><a transform="translate(0,-5)"
    xlink:href="https://example.invalid/faq"><text text-anchor="middle" font-size="10px" x="50%"
    y="100%">Text is not SVG - cannot display</text></a></switch></svg>"""


def inkscape(body):
    return f"""<svg width="169.3333mm" height="105.8333mm" viewBox="0 0 169.3333 105.8333"
    xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
    xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"
    xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" sodipodi:docname="bras.svg"
    inkscape:export-filename="C:\\Users\\a.exemple\\bras.png"><sodipodi:namedview pagecolor="#fff"/>
    <g inkscape:label="Calque 1" inkscape:groupmode="layer">{body}</g></svg>"""


def flowed(paragraphs, region='<rect x="40" y="40" width="200" height="110"/>'):
    return f"""<flowRoot xml:space="preserve" transform="scale(0.26458333)" style="font-size:20px;
    line-height:1.25;font-family:'DejaVu Sans';letter-spacing:0px;fill:#000000;stroke:none"
    ><flowRegion>{region}</flowRegion>{paragraphs}</flowRoot>"""


FORMULA = """<mjx-container class="MathJax" jax="SVG"><svg xmlns="http://www.w3.org/2000/svg"
    width="4ex" height="2ex" viewBox="0 -700 1800 900" style="vertical-align: -0.4ex;"><defs><path
    id="MJX-1" d="M0 0H1800V150H0zM0 500H1800V650H0z"/></defs><g stroke="currentColor"
    fill="currentColor" stroke-width="0" transform="scale(1,-1)"><use xlink:href="#MJX-1"/></g></svg
    ></mjx-container>"""
LABELS = [
    ("Réducteur<br/>r = 1/25, η = 0,8", {}),
    ("Un moteur asynchrone entraîne le porte-satellites par une courroie", {}),
    ("<b>Vérin</b> <i>double</i> <u>effet</u>, C<sub>m</sub> et D<sup>2</sup>", {}),
    ('<font color="#ff0000" style="font-size: 20px;">F</font> = 5\u00a0kN', {"align": "left"}),
    ("<div>Haut</div><div><br/></div><div>et bas</div>", {"top": "top", "align": "right"}),
    ("Une étiquette longue de flèche", {"style": "white-space: nowrap; background-color: #ff0"}),
    ("<ul><li>pignon</li><li>roue dentée</li></ul>", {"align": "left", "top": "top"}),
    ('<h1 style="margin-top: 0px;">Titre</h1><p>et texte</p>', {"align": "left", "top": "top"}),
    ("Tourné", {"turn": -90, "style": "font-weight: bold; border: 1px solid #00f"}),
    (f"Couple {FORMULA} moteur", {"top": "bottom"}),
    ('a <span style="background-color: rgb(0 255 0 / 50%)">surligné</span> b', {}),
    ("Anticonstitutionnellementlong mot", {}),
]
DIAGRAM = draw_io(
    *(
        cell(15 + 155 * (n % 4), 15 + 125 * (n // 4), html, **keys)
        for n, (html, keys) in enumerate(LABELS)
    )
)
_INNER = base64.b64encode(
    b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 20"><rect width="40" height="20" '
    b'style="fill:light-dark(pink,black)"/><text y="15" font-family="DejaVu Sans" font-size="12">'
    b"Vis</text></svg>"
).decode()
DRAWING = inkscape(f"""<style>:root {{ --steel: #88a }} g > .part:not(.cut) {{ fill: var(--steel) }}
    @media (prefers-color-scheme: dark) {{ .part {{ fill: black !important }} }}
    .note {{ font: italic bold 6px/1.2 'DejaVu Serif', serif }}</style>
    <defs><marker id="Arrow" orient="auto-start-reverse" style="overflow:visible"><path
    style="fill:context-stroke" d="M4 0 -2 3V-3z"/></marker></defs>
    <rect class="part" x="5" y="5" width="30" height="20"/>
    <rect class="part cut" x="45" y="5" width="30" height="20" fill="hsl(120deg 50% 50%)"/>
    <circle style="r:8px;fill:orange;transform:translate(95px,15px)"/>
    <path d="M120 15h35" style="stroke:#c00;marker-start:url(#Arrow);marker-end:url('#Arrow')"/>
    <path d="M5 35h150" style="stroke:#000;stroke-width:1px;vector-effect:non-scaling-stroke;
    -inkscape-stroke:hairline"/>
    <text xml:space="preserve" x="5" y="50" style="font-size:7.05px;font-family:'DejaVu Sans';
    -inkscape-font-specification:'DejaVu Sans, Normal';white-space:pre;inline-size:60"><tspan
    sodipodi:role="line" x="5" y="50">Effort  F<tspan style="font-size:65%;baseline-shift:-1.5px"
    >A</tspan></tspan></text><text class="note" x="80" y="50">Bâti Ø 20</text>
    <image x="5" y="65" width="40" height="20" xlink:href="{embedded("teal", "BMP")}"/>
    <image x="55" y="65" width="40" height="20" href="{embedded("navy", "JPEG")}"/>
    <image x="105" y="65" width="40" height="20" href="data:image/svg+xml;base64,{_INNER}"/>""")
