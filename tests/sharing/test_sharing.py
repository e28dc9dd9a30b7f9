"""An exercise or an exam goes to a colleague, and a faulty file is turned away."""

import io
import random
import stat
import tomllib
import zipfile

import pytest
from PIL import Image, ImageChops, ImageStat

from pignon.exams.exam_file import load_exam_file
from pignon.jobs import sharing
from pignon.jobs.making import make_exam
from pignon.jobs.sharing import receive, share
from pignon.model.loading import load_model
from pignon.sharing.archive import MAX_MEMBERS, MAX_SHARED_BYTES
from pignon_grader.record import Header
from pignon_grader.record.sections import illustrations_of
from pignon_grader.wording.messages import InputError
from tests.figures.drawn_elsewhere import inkscape
from tests.support import DATA, contents, run

RELEASED = DATA / "shared-1" / "ds-verin.pignon.zip"
EXERCISE = """format = 2
title = "Vérin"
figure = [{ image = "photos/vérin de Léa.jpg", labels = [{ at = [20, 30], text = "{F}" }] }]
laws = ["C = k*F", "k = interpolate(gains.k, gains.F, F)"]  # a comment stays
steps.k = {}

[tables.gains]
columns = { F = { unit = "N" }, k = {} }
rows = [[0, 2], [1000, 3]]

[givens]
F = { unit = "N", range = [100, 900] }

[questions.C]
unit = "N"
fr = "Calculer $C$."
figure = "bras.svg"
answer_figure.image = "cours.pdf"
answer_figure.page = 2

[[parts]]
first_question = "C"
[parts.figure]
image = "bras.svg"
[[parts.figure.labels]]
at = [50, 20]
text = "A"
"""
EXAM = """format = 2
title = "DS vérin"
group = "Terminale B"
date = "12/01/2027"
total = 10
require_units = true
[[exercises]]
id = "spur-geometry"
questions = ["d1", "a"]
[[exercises]]
id = "cours/verin.toml"
points = { C = 4 }
givens = { F = [200, 400] }
"""
MANIFEST = 'format = 1\nkind = "exercise"\nfile = "exercises/a.toml"\n'
PLAIN = """title = "A"
laws = ["C = 2*F"]
givens.F = { unit = "N", value = 3 }
questions.C = { unit = "N", fr = "?" }
"""


def write_sources(folder):
    (folder / "cours/photos").mkdir(parents=True)
    exif = Image.Exif()
    exif[0x0112], exif[0x013B] = 6, "a.exemple"  # taken upright, by its artist
    exif.get_ifd(0x8825)[18] = "GPS-DATUM"
    photo = Image.linear_gradient("L").resize((400, 300)).convert("RGB")
    photo.save(folder / "cours/photos/vérin de Léa.jpg", exif=exif, comment="a.exemple")
    drawing = inkscape('<rect x="60" y="40" width="60" height="30" fill="teal"/>')
    (folder / "cours/bras.svg").write_text(drawing)
    red, blue = (Image.new("RGB", (90, 90), colour) for colour in ("red", "blue"))
    red.save(folder / "cours/cours.pdf", save_all=True, append_images=[blue], author="a.exemple")
    (folder / "cours/verin.toml").write_text(EXERCISE, "utf-8")
    (folder / "ds.toml").write_text(EXAM, "utf-8")


@pytest.fixture(scope="module")
def sender(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a.exemple")
    write_sources(folder)
    return folder


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_an_exercise_prints_the_same_for_the_colleague(sender, tmp_path):
    assert run("share", sender / "cours/verin.toml", "--out", tmp_path).exit_code == 0
    assert run("receive", tmp_path / "verin.pignon.zip", "--out", tmp_path / "b").exit_code == 0
    paths = sender / "cours/verin.toml", tmp_path / "b/exercises/verin.toml"
    sent, got = (load_model(path, "fr").exercise for path in paths)
    assert (got.steps, got.columns) == (sent.steps, sent.columns)
    assert "# a comment stays" in paths[1].read_text("utf-8")
    pairs = list(zip(illustrations_of(sent), illustrations_of(got), strict=True))
    for before, after in pairs:
        assert after.width == pytest.approx(before.width, abs=0.01)
        spots = [
            [it for label in one.labels for it in (label.x, label.y)] for one in (before, after)
        ]
        assert spots[1] == pytest.approx(spots[0], abs=1e-4)
    for before, after in pairs[1:]:
        pictures = (Image.open(io.BytesIO(each.image)) for each in (before, after))
        assert ImageStat.Stat(ImageChops.difference(*pictures)).sum == [0, 0, 0]
    assert (len(pairs), Image.open(io.BytesIO(got.figure.image)).size) == (4, (300, 400))


def test_a_made_exam_goes_blank_with_nothing_of_its_class_or_its_machine(sender, tmp_path):
    header = Header(title="DS corrigé", group="Terminale B")
    options = {"roster": ["Anne Exemple"], "seed": "secret-seed", "answer_sheets": True}
    made = make_exam(sender / "ds.toml", out=sender / "ds", header=header, engine="none", **options)
    shared = share(sender / "ds", out=tmp_path)
    members = members_of(shared.file)
    everything = b"".join([shared.file.read_bytes(), *members.values()])
    secrets = [
        "Exemple",
        "a.exemple",
        "GPS-DATUM",
        "Exif",
        "secret-seed",
        "Léa",
        "Terminale",
        "cours",
    ]
    for secret in [*secrets, made.record.id, made.record.copies[0].code, "%PDF", "<svg"]:
        assert secret.encode() not in everything
    assert (shared.file.name, shared.warnings) == ("ds-corrige.pignon.zip", [])
    received = receive(shared.file, out=tmp_path / "b")
    theirs = make_exam(received.file, out=tmp_path / "b/out", copies=1, engine="none").record
    assert (theirs.header.title, theirs.rules, theirs.answer_sheets) == (
        "DS corrigé",
        made.record.rules,
        True,
    )
    assert [[q.points for q in each.questions] for each in theirs.exercises] == [
        [q.points for q in each.questions] for each in made.record.exercises
    ]
    assert theirs.exercises[1].variants[0].values["F"] in (200, 400)


def test_an_exercise_that_changed_or_went_since_the_exam_was_made_is_named(tmp_path):
    (own := tmp_path / "a.toml").write_text(PLAIN)
    make_exam(own, out=tmp_path / "ds", copies=1, engine="none")
    own.write_text(PLAIN.replace("?", "Calculer."))
    shared = share(tmp_path / "ds", out=tmp_path)
    assert "'A' has changed since" in shared.warnings[0]
    assert str(tmp_path).encode() not in b"".join(members_of(shared.file).values())
    with pytest.raises(InputError, match="is no zip"):
        share(own, out=own)
    with pytest.raises(InputError, match="is no zip"):
        share(own, out=zipped(tmp_path / "notes.xlsx", {"xl/workbook.xml": ""}))
    own.unlink()
    with pytest.raises(InputError, match=r"a\.toml' cannot be found"):
        share(tmp_path / "ds", out=tmp_path)


def test_a_key_that_is_known_to_be_wrong_is_not_passed_on(tmp_path):
    (own := tmp_path / "a.toml").write_text(PLAIN)
    (right := tmp_path / "right.toml").write_text(PLAIN.replace("2*F", "3*F"))
    make_exam(own, out=tmp_path / "ds", copies=1, engine="none")
    assert run("grade", tmp_path / "ds", "--rekey", right).exit_code == 0
    with pytest.raises(InputError, match="still has the error"):
        share(tmp_path / "ds", out=tmp_path)
    own.write_text(right.read_text())
    assert b"3*F" in members_of(share(tmp_path / "ds", out=tmp_path).file)["exercises/a.toml"]


def test_a_description_of_format_1_stays_unprinted(sender, tmp_path):
    (own := sender / "cours/old.toml").write_text(
        f'figure = {{ image = "bras.svg", fr = "Bras" }}\n{PLAIN}'
    )
    figure = load_model(
        receive(share(own, out=tmp_path).file, out=tmp_path).file, "fr"
    ).exercise.figure
    assert (figure.caption, figure.description, round(figure.width)) == ("", "Bras", 61)


def test_format_1_opens_beside_what_is_there_and_twice_adds_no_exercise(tmp_path):
    for name in ("exercises/verin.toml", "exercises/verin.jpg", "ds-verin/exam.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("mine")
    mine = contents(tmp_path)
    first = receive(RELEASED, out=tmp_path)
    once = contents(tmp_path)
    second = receive(RELEASED, out=tmp_path)
    assert mine.items() <= once.items()
    assert contents(tmp_path) == once | {second.file: first.file.read_bytes()}
    exam = load_exam_file(first.file)
    assert (first.file.parent.name, exam.title, exam.total) == ("ds-verin-2", "DS vérin", 10)
    assert [(entry.id, entry.points) for entry in exam.exercises] == [
        ("spur-geometry", None),
        ("../exercises/verin-2.toml", {"C": 4}),
    ]
    written = tomllib.loads((tmp_path / "exercises/verin-2.toml").read_text("utf-8"))
    assert written["figure"][0]["image"] == "verin-2.jpg"


@pytest.mark.parametrize(
    ("top", "slash", "litter"),
    [
        ("DS vérin.pignon/", "/", ["DS vérin.pignon/", "DS vérin.pignon/exercises/Thumbs.db"]),
        ("ds\\", "\\", ["ds\\exercises\\", "ds\\desktop.ini"]),  # PowerShell
        ("ve\u0301rin/", "/", ["__MACOSX/ve\u0301rin/._pignon.toml", "ve\u0301rin/.DS_Store"]),
        ("./", "/", ["./"]),
    ],
)
def test_a_zip_that_was_packed_again_opens_the_same(top, slash, litter, tmp_path):
    members = {top + name.replace("/", slash): data for name, data in members_of(RELEASED).items()}
    again = zipped(tmp_path / "Archive.zip", dict.fromkeys(litter, b"") | members)
    results = []
    for name, path in (("a", RELEASED), ("b", again)):
        receive(path, out=(out := tmp_path / name))
        results.append({path.relative_to(out): data for path, data in contents(out).items()})
    assert results[0] == results[1]


def link(name):
    member = zipfile.ZipInfo(name)
    member.external_attr = (stat.S_IFLNK | 0o777) << 16
    return member


def exam_of(name):
    manifest = 'format = 1\nkind = "exam"\nfile = "exam.toml"'
    return {"pignon.toml": manifest, "exam.toml": f"exercises = ['exercises/a.toml', '{name}']"}


def with_figure(name):
    return {"exercises/a.toml": f"figure = '{name}'\n{PLAIN}"}


@pytest.mark.parametrize(
    ("members", "told"),
    [
        ({"../b.toml": ""}, "leaves its folder"),
        ({"exercises\\..\\..\\b.toml": ""}, "leaves its folder"),
        ({"/b.toml": ""}, "leaves its folder"),
        ({"C:b.toml": ""}, "leaves its folder"),
        ({link("exercises/b.png"): "../../b.png"}, "is a link"),
        ({"exercises/NUL.png": ""}, "Windows forbids"),
        ({"exercises/a.toml:stream": ""}, "Windows forbids"),
        ({"exercises/a.toml.": ""}, "Windows forbids"),
        ({"Exercises/A.toml": ""}, "twice"),
        ({"b/pignon.toml": MANIFEST}, "several"),
        ({"zeros": MAX_SHARED_BYTES}, "over 50 MB"),
        (dict.fromkeys(map(str, range(MAX_MEMBERS - 1)), ""), "2000 files"),
        ({"exercises/a.toml": 1_000_001}, "over 1 MB"),
        ({"pignon.toml": "format = 2\nnews = 1"}, "newer"),
        ({"exercises/a.toml": f"format = 99\n{PLAIN}"}, "newer"),
        ({"pignon.toml": MANIFEST.replace("exercises/", "../")}, "outside the zip"),
        ({"pignon.toml": None}, "not an exercise or an exam"),
        ({"exercises/a.toml": None}, "lacks"),
        ({"exercises/a.toml": PLAIN.replace("2*F", "2*G")}, r"a\.toml: laws.*G"),
        (with_figure("b.png"), "lacks"),
        (with_figure("../../b.png"), "outside the zip"),
        (with_figure("C:\\b.png"), "outside the zip"),
        (with_figure("b.bat") | {"exercises/b.bat": ""}, "is no image"),
        (
            with_figure("b.svg") | {"exercises/b.svg": "<svg><image href='c.png'/></svg>"},
            "links to",
        ),
        (exam_of("/b.toml"), "outside the zip"),
        (exam_of("next-years-exercise"), "catalogue lacks"),
    ],
)
def test_a_hostile_file_is_refused_with_its_cause_and_leaves_nothing(members, told, tmp_path):
    members = {"pignon.toml": MANIFEST, "exercises/a.toml": PLAIN} | members
    kept = {k: bytes(v) if isinstance(v, int) else v for k, v in members.items() if v is not None}
    with pytest.raises(InputError, match=rf"sent\.zip: .*{told}"):
        receive(zipped(tmp_path / "sent.zip", kept), out=tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["sent.zip"]


def test_a_zip_at_the_limits_opens_but_not_with_another_compression(tmp_path):
    members = {"pignon.toml": MANIFEST, "exercises/a.toml": PLAIN}
    with pytest.raises(InputError, match="compression"):
        receive(zipped(tmp_path / "a.zip", members, zipfile.ZIP_BZIP2), out=tmp_path)
    members["zeros"] = bytes(MAX_SHARED_BYTES - len(MANIFEST + PLAIN))
    members |= dict.fromkeys(map(str, range(MAX_MEMBERS - 3)), "")
    assert receive(zipped(tmp_path / "a.zip", members), out=tmp_path).title == "A"


def test_a_damaged_file_is_refused_or_opens_whole(tmp_path):
    whole = zipped(tmp_path / "a.zip", {"pignon.toml": MANIFEST, "exercises/a.toml": PLAIN})
    data, chance, refused = whole.read_bytes(), random.Random(1), 0
    for at in range(len(data)):
        changed = data[:at] + bytes([data[at] ^ chance.randrange(1, 256)]) + data[at + 1 :]
        whole.write_bytes(changed if at % 8 else data[:at])
        try:
            assert receive(whole, out=tmp_path / str(at)).file.read_text() == PLAIN
        except InputError:
            refused += 1
            assert not (tmp_path / str(at)).exists()
    assert refused > len(data) / 2


def test_a_full_disk_leaves_nothing(tmp_path, monkeypatch):
    save = sharing.save_exam_file

    def fail(file, path):
        if path.is_relative_to(tmp_path):
            raise OSError(28, "No space left on device")
        save(file, path)

    monkeypatch.setattr(sharing, "save_exam_file", fail)
    with pytest.raises(InputError, match="No space"):
        receive(RELEASED, out=tmp_path / "out")
    assert list(tmp_path.iterdir()) == []
