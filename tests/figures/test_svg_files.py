"""An SVG prints as Chromium shows it, or a warning says what it will lack."""

import io
import shutil

import pypdfium2
import pytest
from PIL import Image, ImageChops, ImageFilter

from pignon.figures.svg_files import fonts, printed
from pignon.model.reading.image_files import whole_picture
from pignon_grader.wording.messages import InputError
from tests.figures.drawn_elsewhere import (
    DIAGRAM,
    DRAWING,
    cell,
    draw_io,
    embedded,
    flowed,
    inkscape,
)
from tests.figures.rendering import CHROMIUM_ARGUMENTS
from tests.support import run
from tests.typesetting.test_images import exercise

TABLE = "<table><tr><td>Z1</td><td>20</td></tr></table>"


def lines_of(svg):
    with pypdfium2.PdfDocument(printed(svg.encode(), "a.svg").pdf) as document:
        return document[0].get_textpage().get_text_range().splitlines()


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
@pytest.mark.skipif(bool(fonts.choose("DejaVu Sans").missing), reason="DejaVu is not installed")
def test_labels_colours_and_pictures_stand_where_chromium_puts_them(tmp_path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        options = {"executable_path": shutil.which("chromium"), "args": CHROMIUM_ARGUMENTS}
        browser = playwright.chromium.launch(**options)
        page = browser.new_page(viewport={"width": 640, "height": 400}, device_scale_factor=2)
        for svg in (DIAGRAM, DRAWING):
            (tmp_path / "a.svg").write_text(svg, "utf-8")
            page.goto((tmp_path / "a.svg").as_uri())
            shots = page.screenshot(), whole_picture(tmp_path, "a.svg").data
            # At this size and blur, a move by one pixel is lost, and a missing word is not.
            theirs, ours = (
                Image.open(io.BytesIO(shot))
                .convert("RGB")
                .resize((640, 400), Image.Resampling.BOX)
                .filter(ImageFilter.GaussianBlur(5))
                for shot in shots
            )
            assert max(most for _, most in ImageChops.difference(theirs, ours).getextrema()) < 16
            assert printed(svg.encode(), "a.svg").warnings == ()


def test_a_label_is_whole_and_draw_io_s_stand_ins_are_left_out():
    svg = draw_io(cell(0, 0, "Réducteur<br/>r = 1/25"))
    assert lines_of(svg) == ["Réducteur", "r = 1/25"]


def test_flowed_text_wraps_in_its_frame_and_hides_what_inkscape_hides():
    words = "mmmmm mmmmm"  # each takes over half of the frame, in any usual font
    frame = '<rect x="9" y="9" width="140" height="80"/>'
    svg = inkscape(flowed(f"<flowPara>{words}</flowPara><flowPara>F</flowPara>" * 2, frame))
    assert lines_of(svg) == ["mmmmm", "mmmmm", "F"]


def test_a_hidden_layer_counts_only_where_a_clone_shows_it():
    traced = '<g style="display:none"><image href="photo.jpg"/><text y="9">Calque</text></g>'
    original = '<g style="display:none"><text id="a" y="20">Vis</text></g><use href="#a"/>'
    assert lines_of(inkscape(traced + original)) == ["Vis"]


def test_a_table_takes_the_picture_that_draw_io_made_of_it():
    svg = draw_io(cell(0, 0, TABLE, fallback=f'<image width="9" href="{embedded("red")}"/>'))
    assert (lines_of(svg), printed(svg.encode(), "a.svg").warnings) == ([], ())


@pytest.mark.parametrize(
    ("svg", "told"),
    [
        (draw_io(cell(0, 0, TABLE)), "'Z1 20' will lose its layout"),
        (inkscape(flowed("<flowPara>Bâti</flowPara>", "<path/>")), "lack the text 'Bâti'"),
        (inkscape("<text y='9' font-family='No Such Font, serif'>a</text>"), "font 'No Such Font'"),
        (inkscape("<text y='9'>a\U00016e40</text>"), "lack \U00016e40"),
        (inkscape("<image href='data:image/emf;base64,AQAA'/>"), "an embedded picture"),
        (inkscape("<meshgradient id='a'/>"), "'meshgradient'"),
        (inkscape("<rect style='fill:url(b.svg#a)'/>"), "'fill: url(b.svg#a)'"),
        (inkscape("<rect style='fill:oklch(0.5 0.1 20)'/>"), "'fill: oklch"),
    ],
)
def test_what_will_be_missing_is_said(svg, told):
    (warning,) = printed(svg.encode(), "a.svg").warnings
    assert told in warning


def test_check_and_make_pass_the_warning_on(tmp_path):
    (tmp_path / "a.svg").write_text(draw_io(cell(0, 0, "a", style="font-family: Nowhere")))
    path = exercise(tmp_path, 'image = "a.svg"')
    made = run("make", path, "--out", tmp_path / "out", "--engine", "none")
    for result in (run("check", path, "--draws", 20), made):
        assert (result.exit_code, result.output.count("font 'Nowhere'")) == (0, 1)


def test_a_label_s_linked_image_and_variables_without_end_are_refused():
    with pytest.raises(InputError, match=r"links to another file, 'b\.png'"):
        printed(draw_io(cell(0, 0, '<img src="b.png"/>')).encode(), "a.svg")
    doubled = ";".join(f"--v{n + 1}: var(--v{n}) var(--v{n})" for n in range(40))
    svg = inkscape(f'<rect style="--v0: {"red " * 500}; {doubled}; fill: var(--v40)"/>')
    with pytest.raises(InputError, match="damaged"):
        printed(svg.encode(), "a.svg")
