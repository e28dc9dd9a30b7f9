"""Builds Pignon-setup.exe and Pignon-portable.zip."""

import argparse
import hashlib
import shutil
import subprocess
import tempfile
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from windows import HERE, ROOT, inputs
from windows.binaries import ICON, build_launcher, check_imports
from windows.notices import write_notices
from windows.wine import Wine

MOST_INSTALLER_BYTES = 100_000_000
_PACKAGES = "Lib/site-packages"
_LIST_NAME = "pignon-files.txt"
_PORTABLE_NOTE = "This file tells Pignon that it is a portable copy, which may move.\r\n"


def unpack_wheel(wheel: Path, program: Path) -> None:
    with zipfile.ZipFile(wheel) as opened:
        shipped = [name for name in opened.namelist() if is_shipped(name)]
        opened.extractall(program / _PACKAGES, shipped)


def is_shipped(name: str) -> bool:
    """Leave out tests, whose paths are the longest, and a wheel's scripts and manual pages."""
    top, *folders = name.split("/")
    if top.endswith(".data"):
        if folders[0] in ("purelib", "platlib"):
            raise SystemExit(f"{name}: this wheel must be installed, not only unpacked.")
        return False
    return top not in ("numpy", "sympy", "mpmath") or not {"tests", "test-examples"} & {*folders}


def compile_modules(wine: Wine, program: Path, *folders: Path) -> None:
    """A copy on a read-only drive could keep no bytecode, and a zip keeps no exact times."""
    options = ("-q", "-j0", "--invalidation-mode", "unchecked-hash", "-s", program)
    wine.output(program / "python.exe", "-B", "-m", "compileall", *options, *folders)


def runtime(python: dict[str, bytes], work: Path, wine: Wine) -> Path:
    """Return Python with the libraries, made again only when they or this file change."""
    recipe = [*python.values(), inputs.LOCK.read_bytes(), Path(__file__).read_bytes()]
    folder = work / f"runtime-{hashlib.sha256(b''.join(recipe)).hexdigest()[:12]}"
    if folder.exists():
        return folder
    for earlier in work.glob("runtime-*"):
        shutil.rmtree(earlier)
    draft = work / "runtime-draft"
    draft.mkdir()
    for name, content in python.items():
        (draft / name).write_bytes(content)
    # With no `import site`, nothing of another Python on the computer gets in.
    (paths,) = draft.glob("*._pth")
    paths.write_text(f"{paths.stem}.zip\n.\nLib\\site-packages\n", newline="\r\n")
    for wheel in inputs.wheels(work / "downloads"):
        unpack_wheel(wheel, draft)
    compile_modules(wine, draft, draft / _PACKAGES)
    return draft.rename(folder)


def assemble(python: dict[str, bytes], work: Path) -> Path:
    """Return the `program` folder, which the installer and the zip both hold."""
    program = work / "program"
    shutil.rmtree(program, ignore_errors=True)
    with Wine(work / "wine") as wine, tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(runtime(python, work, wine), program)
        write_notices(program)
        unpack_wheel(inputs.wheel_of(ROOT, Path(scratch)), program)
        ours = (program / _PACKAGES / name for name in ("pignon", "pignon_grader"))
        compile_modules(wine, program, *ours)
    shutil.copyfile(HERE / "setup_steps.py", program / "setup_steps.py")
    build_launcher(program / "command/pignon.exe", is_command=True)
    check_imports(program)
    return program


def file_list(program: Path) -> str:
    """Return what uninstalling deletes: each folder after its content, and with a backslash."""
    names = (
        path.relative_to(program).as_posix() + ("/" if path.is_dir() else "")
        for path in program.rglob("*")
    )
    return "".join(name.replace("/", "\\") + "\r\n" for name in sorted(names, reverse=True))


def write_installer(program: Path, target: Path, is_quick: bool) -> None:
    listed, draft = program.with_name(_LIST_NAME), program.with_name(target.name)
    listed.write_bytes(file_list(program).encode("utf-16-le"))
    defines = {
        "VERSION": tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"][
            "version"
        ],
        "COMPRESSOR": "zlib" if is_quick else "/SOLID lzma",
        "KILOBYTES": sum(path.stat().st_size for path in program.rglob("*")) // 1024,
        "WORK": program.parent,
        "LIST": _LIST_NAME,
        "SERIES": inputs.PYTHON_SERIES.replace(".", ""),
        "ICON": ICON,
        "TARGET": draft,
    }
    options = ["-V2", "-WX", "-INPUTCHARSET", "UTF8", *(f"-D{k}={v}" for k, v in defines.items())]
    subprocess.run(["makensis", *options, HERE / "installer.nsi"], check=True)
    if draft.stat().st_size >= MOST_INSTALLER_BYTES:
        raise SystemExit(f"{draft} weighs {draft.stat().st_size:,} bytes, which is too much.")
    draft.replace(target)


def write_zip(program: Path, target: Path) -> None:
    launcher, draft = program.with_name("Pignon.exe"), program.with_name(target.name)
    build_launcher(launcher, is_command=False)
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("Pignon/portable.txt", _PORTABLE_NOTE)
        for path in (launcher, *sorted(filter(Path.is_file, program.rglob("*")))):
            archive.write(path, f"Pignon/{path.relative_to(program.parent)}")
    draft.replace(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "build")
    parser.add_argument("--python", type=Path, help="python.org's embeddable zip")
    parser.add_argument("--python-sha256", default="", help="its hash, if it is not pinned")
    parser.add_argument("--quick", action="store_true", help="compress less")
    options = parser.parse_args()
    out = options.out.resolve()
    work = out / "windows"
    work.mkdir(parents=True, exist_ok=True)
    if options.python:
        python = inputs.official_python(options.python, options.python_sha256)
    else:
        python = inputs.repackaged_python(work / "downloads")
    program = assemble(python, work)
    installer, portable = out / "Pignon-setup.exe", out / "Pignon-portable.zip"
    with ThreadPoolExecutor() as pool:
        zipping = pool.submit(write_zip, program, portable)
        write_installer(program, installer, options.quick)
        zipping.result()
    for path in (installer, portable):
        print(f"{path}: {path.stat().st_size / 1e6:.1f} MB, SHA-256 {inputs.sha256(path)}")


if __name__ == "__main__":
    main()
