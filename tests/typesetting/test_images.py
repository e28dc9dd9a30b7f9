"""An author's own images, from their files to paper and to a page."""

import io
from xml.etree import ElementTree

import pypdfium2
import pytest
from PIL import Image, PngImagePlugin

from pignon.figures.images import in_plain_form
from pignon.markup.html import HtmlMathml
from pignon.model.loading import load_model
from pignon.model.reading.image_files import kept_form
from pignon.presentation import Presenter
from pignon.presentation.web_images import figure_html, web_image
from pignon.typesetting import typeset_exam
from pignon_grader.wording.messages import InputError
from tests.support import record_of, run
from tests.typesetting.pages import POINTS_PER_MM, pages_of

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="100mm" viewBox="0 0 200 100">'
RED_HALF = f'{SVG}<rect x="100" y="50" width="100" height="50" fill="red"/>'


def exercise(folder, figure, version=2):
    path = folder / "own.toml"
    path.write_text(
        f'format = {version}\ntitle = "Essai"\nfigure = {{ {figure} }}\nlaws = ["C = 2*F"]\n'
        '[givens]\nF = { unit = "N", range = [100, 900] }\n'
        '[questions]\nC = { unit = "N", fr = "Calculer." }\n',
        "utf-8",
    )
    return path


def save_red(path):
    if path.suffix == ".svg":
        path.write_text(f"{RED_HALF}</svg>")
    else:
        Image.new("RGB", (400, 200), "red").save(path)


def figure_of(path):
    shown = record_of(path, copies=1).exercises[0]
    return Presenter(shown, "fr", HtmlMathml()).view(shown.variants[0]).figures[0]


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.svg", "a.pdf"])
def test_an_image_has_its_width_caption_and_labels(engine, name, tmp_path):
    save_red(tmp_path / name)
    labels = 'labels = [{ at = [75, 75], text = "50 % & #$$ {F}" }]'
    path = exercise(tmp_path, f'image = "{name}", width = 60, fr = "Figure 1", {labels}')
    record = record_of(path, copies=1)
    sheets = typeset_exam(record, record.copies, tmp_path, engine).files[0]
    force = record.exercises[0].variants[0].values["F"]
    assert f"50%&#${force:g}NFigure1" in pages_of(sheets)[0]
    with pypdfium2.PdfDocument(sheets) as document:
        page = document[0]
        (image,) = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
        left, bottom, right, top = (side / POINTS_PER_MM for side in image.get_bounds())
        text = page.get_textpage()
        start, _ = text.search("&").get_next()
        x, y = (side / POINTS_PER_MM for side in text.get_charbox(start)[:2])
    assert (right - left, top - bottom) == pytest.approx((60, 30), abs=0.3)
    share = 0.5 if name == "a.svg" else 0.75  # its white half is cut away
    assert x == pytest.approx(left + 60 * share - 3, abs=3)
    assert y == pytest.approx(top - 30 * share - 1, abs=1.5)


def test_a_page_gets_a_picture_of_an_svg_and_none_of_its_code(tmp_path):
    active = (
        '<script>alert(1)</script><a href="javascript:alert(2)"><circle r="9" onclick="f()"/></a>'
    )
    (tmp_path / "a.svg").write_text(f"{RED_HALF}{active}</svg>", "utf-16")
    figure = figure_of(exercise(tmp_path, 'image = "a.svg", alt = "Un <bras>"'))
    image = web_image(figure)
    assert (image.extension, b"alert" in image.data) == ("png", False)
    assert Image.open(io.BytesIO(image.data)).getpixel((1500, 750)) == (255, 0, 0)
    assert 'alt="Un &lt;bras&gt;"' in figure_html(figure)


def test_a_labelled_image_is_one_svg_that_holds_its_picture(tmp_path):
    save_red(tmp_path / "a.png")
    labels = 'labels = [{ at = [0, 0], text = "<b> {F}" }]'
    svg = ElementTree.fromstring(
        figure_html(figure_of(exercise(tmp_path, f'image = "a.png", {labels}')))
    )
    assert svg.find("{*}image").get("href").startswith("data:image/png;base64,")
    assert "".join(svg.itertext()).startswith("<b> ")


@pytest.mark.parametrize(
    ("content", "keys", "told"),
    [
        (f'{SVG}<image href="other.png" width="9" height="9"/></svg>', "", "links to another file"),
        (f"{SVG}<foreignObject/></svg>", "", "is blank"),
        (f"{SVG}</svg>", "", "is blank"),
        (RED_HALF, "", "is damaged"),
        ("", "", "is empty"),
        ("<html/>", "", "not a PNG or JPEG"),
        ("%PDF-1.4 cut short", "", "is damaged"),
        (f"{RED_HALF}</svg>", ", page = 2", "has no pages"),
    ],
)
def test_a_faulty_file_is_refused_by_name(content, keys, told, tmp_path):
    (tmp_path / "a.svg").write_text(content)
    with pytest.raises(InputError, match=rf"'a\.svg'.*{told}"):
        load_model(exercise(tmp_path, f'image = "a.svg"{keys}'), "fr")


def test_a_page_of_a_pdf_is_chosen_by_its_number(tmp_path):
    blue = Image.new("RGB", (90, 90), "blue")
    Image.new("RGB", (90, 90), "red").save(tmp_path / "a.pdf", save_all=True, append_images=[blue])
    image = figure_of(exercise(tmp_path, 'image = "a.pdf", page = 2')).image
    assert Image.open(io.BytesIO(image)).getpixel((900, 900)) == pytest.approx((0, 0, 255), abs=3)
    with pytest.raises(InputError, match="no page 3"):
        load_model(exercise(tmp_path, 'image = "a.pdf", page = 3'), "fr")


@pytest.mark.parametrize("version", [1, 2])
def test_an_image_past_the_limit_is_refused_by_check_and_make(version, tmp_path):
    Image.new("1", (9000, 9000)).save(tmp_path / "a.png")
    path = exercise(tmp_path, 'image = "a.png"', version)
    for result in (run("check", path), run("make", path, "--out", tmp_path / "exam")):
        assert result.exit_code != 0
        assert "81 megapixels, over the limit of 80" in result.output
    assert not (tmp_path / "exam" / "exam.json").exists()


def test_an_image_at_the_limit_is_read(tmp_path):
    Image.new("1", (10_000, 8000)).save(tmp_path / "a.png")
    assert load_model(exercise(tmp_path, 'image = "a.png"'), "fr").exercise.figure.image


def test_format_1_keeps_its_description_unprinted_and_warns_of_an_unknown_key(tmp_path):
    save_red(tmp_path / "a.png")
    path = exercise(tmp_path, 'image = "a.png", fr = "Une $ clavette", largeur = 60', version=1)
    figure = figure_of(path)
    assert (figure.caption, figure.description()) == ("", "Une $ clavette")
    assert "unknown key 'largeur'" in run("check", path).output


def test_a_png_prints_despite_a_faulty_annotation_but_not_faulty_pixels(tmp_path):
    notes, stream = PngImagePlugin.PngInfo(), io.BytesIO()
    notes.add_text("mxGraphModel", "diagram")
    notes.add_text("mxfile", "a" * 2_000_000, zip=True)
    Image.new("RGB", (40, 20), "red").save(stream, "PNG", pnginfo=notes)
    (tmp_path / "a.png").write_bytes(stream.getvalue().replace(b"diagram", b"damaged"))
    path = exercise(tmp_path, 'image = "a.png"')
    assert Image.open(io.BytesIO(figure_of(path).image)).getpixel((9, 9)) == (255, 0, 0)
    (tmp_path / "a.png").write_bytes(stream.getvalue()[:-40])
    with pytest.raises(InputError, match="damaged"):
        load_model(path, "fr")


def test_a_large_transparent_image_is_shrunk_whole_and_upright():
    image, exif, stream = Image.new("RGBA", (4101, 4003)), Image.Exif(), io.BytesIO()
    image.paste("red", (0, 3000, 1000, 4003))
    exif[0x0112] = 6  # a quarter turn clockwise takes the bottom left corner to the top left
    image.save(stream, "PNG", exif=exif, compress_level=1)
    plain = Image.open(io.BytesIO(in_plain_form(stream.getvalue()).data))
    assert plain.size == (1952, 2000)
    assert [plain.getpixel(at) for at in ((3, 3), (480, 480), (500, 500))] == [
        (255, 0, 0),
        (255, 0, 0),
        (255, 255, 255),
    ]


@pytest.mark.parametrize("kind", ["JPEG", "WEBP", "BMP", "GIF", "TIFF"])
def test_a_dropped_photo_is_kept_light_and_bare(kind, tmp_path):
    exif = Image.Exif()
    exif[0x013B] = "a.exemple"
    Image.new("RGB", (2400, 60), "red").save(tmp_path / "photo", kind, exif=exif)
    data, suffix = kept_form(tmp_path / "photo")
    assert (suffix, b"a.exemple" in data) == (".jpg" if kind == "JPEG" else ".png", False)
    assert Image.open(io.BytesIO(data)).size == (2000, 50)


@pytest.mark.parametrize(("second", "is_beside"), [(80, True), (35, False)])
def test_a_photo_shrinks_to_stand_beside_a_diagram_unless_labels_collide(
    engine, second, is_beside, tmp_path
):
    Image.new("RGB", (800, 600), "red").save(tmp_path / "a.jpg")
    labels = f'[{{ at = [30, 30], text = "à {{Ne}}" }}, {{ at = [30, {second}], text = "bâti" }}]'
    (path := tmp_path / "winch.toml").write_text(
        f'figure = {{ image = "a.jpg", labels = {labels} }}\n[chain]\nask = ["Ns"]\n'
        'stages = [{ kind = "belt" }, { kind = "worm" }, { kind = "drum" }]\n',
        "utf-8",
    )
    record = record_of(path, copies=2)
    sheets = typeset_exam(record, record.copies, tmp_path, engine).files[0]
    for variant in record.exercises[0].variants:
        assert f"à{variant.values['Ne']:g}tr/min" in "".join(pages_of(sheets))
    with pypdfium2.PdfDocument(sheets) as document:
        (image,) = document[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
        left, _, right, _ = (side / POINTS_PER_MM for side in image.get_bounds())
    assert right < 85 if is_beside else (left + right) / 2 == pytest.approx(105, abs=1)
    assert right - left > 42
