"""The parts of the Windows build that need neither Wine nor a download."""

import hashlib
import json
import re
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement

from windows import ROOT, inputs
from windows.binaries import unmet
from windows.build import file_list, is_shipped
from windows.notices import has_texts, section_of
from windows.setup_steps import edited_path


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def test_the_lock_pins_what_pyproject_asks_for():
    """When this fails, run `make windows-lock`."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    line = re.compile(r"([\w-]+)==([\w.]+) --hash=sha256:[0-9a-f]{64}(  # in pyproject\.toml)?")
    pins = [line.fullmatch(each) for each in inputs.LOCK.read_text("utf-8").splitlines()[1:]]
    assert all(pins)
    direct = {pin[1]: pin[2] for pin in pins if pin[3]}
    wanted = {each.name: each.specifier for each in map(Requirement, project["dependencies"])}
    assert direct.keys() == wanted.keys()
    assert [name for name in wanted if direct[name] not in wanted[name]] == []


@pytest.mark.parametrize("library", ["python313.dll", "python312.dll"])
def test_a_given_python_needs_its_hash_and_the_wheels_series(tmp_path, library):
    given = tmp_path / "python.zip"
    with zipfile.ZipFile(given, "w") as archive:
        archive.writestr(library, "MZ")
    digest = hashlib.sha256(given.read_bytes()).hexdigest()
    with pytest.raises(SystemExit, match=digest):
        inputs.official_python(given)
    if library == "python313.dll":
        assert inputs.official_python(given, digest.upper()) == {library: b"MZ"}
    else:
        with pytest.raises(SystemExit, match="not an embeddable"):
            inputs.official_python(given, digest)


def test_a_dll_counts_only_where_windows_would_find_it(tmp_path):
    ours, theirs = "Lib/site-packages/numpy/core/a.pyd", "Lib/site-packages/other/b.pyd"
    touch(tmp_path, ours, theirs, "VCRUNTIME140.dll", "Lib/site-packages/numpy.libs/msvcp140.dll")
    (tmp_path / "Lib/site-packages/numpy/__init__.py").write_text("add_dll_directory('numpy.libs')")
    needs = ["kernel32.dll", "api-ms-win-crt-math-l1-1-0.dll", "vcruntime140.dll", "msvcp140.dll"]
    assert unmet(tmp_path, tmp_path / ours, needs) == []
    assert unmet(tmp_path, tmp_path / theirs, needs) == ["msvcp140.dll"]


def test_the_list_to_delete_has_each_folder_after_its_content(tmp_path):
    touch(tmp_path, "a/b/c.py", "a/b.py", "a.libs/d.dll")
    listed = file_list(tmp_path).split("\r\n")
    assert listed == ["a\\b\\c.py", "a\\b\\", "a\\b.py", "a\\", "a.libs\\d.dll", "a.libs\\", ""]


def test_only_tests_and_scripts_are_left_out():
    assert all(map(is_shipped, ["numpy/testing/a.py", "jinja2/tests.py", "pignon/tests/a.toml"]))
    assert not any(map(is_shipped, ["sympy/core/tests/a.py", "xlrd-2.data/scripts/run.py"]))


@pytest.mark.parametrize(
    ("expression", "is_covered"),
    [
        ("GPL-3.0 OR MIT", True),
        ("(MIT OR GPL-3.0) AND Zlib", True),
        ("(MIT OR Zlib) AND GPL-3.0", False),
        ("GPL-3.0 WITH MIT", False),
        ("", False),
    ],
)
def test_a_licence_needs_its_text(expression, is_covered):
    assert has_texts(expression, {"MIT", "Zlib"}) == is_covered


def test_a_library_or_a_crate_with_no_notice_stops_the_build(tmp_path):
    info = tmp_path / "gear-1.dist-info"
    touch(info, "LICENSE", "sboms/gear.json")
    (info / "METADATA").write_text("Name: gear\nVersion: 1\n")
    crate = {"name": "cog", "version": "2", "purl": "pkg:cargo/cog@2", "author": "Cog Ltd"}
    bill = {"components": [crate | {"licenses": [{"expression": "ISC"}]}]}
    (info / "sboms/gear.json").write_text(json.dumps(bill))
    with pytest.raises(SystemExit, match="gear has no notice"):
        list(section_of(info, tmp_path, {"ISC"}))
    (info / "RECORD").write_text("gear-1.dist-info/LICENSE,,\n")
    with pytest.raises(SystemExit, match="lacks 'ISC'"):
        list(section_of(info, tmp_path, {"MIT"}))
    lines = [line.strip() for line in section_of(info, tmp_path, {"ISC"})]
    assert lines == ["gear 1", "gear-1.dist-info\\LICENSE", "cog 2 (ISC), © Cog Ltd"]


@pytest.mark.parametrize("path", ["", "%A%\\bin", "C:\\a;;C:\\P\\b;"])
def test_the_command_joins_the_path_once_and_leaves_it_as_it_was(path):
    added = edited_path(path, "C:\\P", True)
    assert added.split(";")[0] == "C:\\P" and added.endswith(path)
    assert edited_path(added, "c:\\p", True) == added
    assert edited_path(added, "c:\\p", False) == path
