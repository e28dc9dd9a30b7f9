"""Builds the launchers, and checks that no binary needs a DLL that Windows lacks."""

import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import pefile

from windows import HERE, ROOT

ICON = ROOT / "templates/app/static/pignon.ico"
# On every Windows 10. Wine also has Visual C++'s runtime, so running there would hide its need.
_SYSTEM = {
    f"{name}.dll"
    for name in (
        *("advapi32", "bcrypt", "bcryptprimitives", "crypt32", "gdi32", "iphlpapi", "kernel32"),
        *("msvcrt", "ntdll", "ole32", "oleaut32", "propsys", "rpcrt4", "secur32", "shell32"),
        *("shlwapi", "user32", "userenv", "version", "winmm", "ws2_32", "combase", "psapi"),
    )
}
_TABLES = ("DIRECTORY_ENTRY_IMPORT", "DIRECTORY_ENTRY_DELAY_IMPORT")


def compile_c(source: Path, target: Path, *options: str | Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    bare = ("-Os", "-s", "-nostdlib", "-Wall", "-Wl,--no-insert-timestamp")
    subprocess.run(["x86_64-w64-mingw32-gcc", *bare, "-o", target, source, *options], check=True)


def build_launcher(target: Path, is_command: bool) -> None:
    kind = ("-DCOMMAND", "-mconsole") if is_command else ("-mwindows",)
    with tempfile.TemporaryDirectory() as folder:
        icon = Path(folder, "icon.o")
        command = ["x86_64-w64-mingw32-windres", "-o", str(icon)]
        subprocess.run(command, input=f'1 ICON "{ICON.name}"'.encode(), cwd=ICON.parent, check=True)
        libraries = ("-lkernel32", "-luser32", "-lshlwapi")
        compile_c(HERE / "launcher.c", target, icon, *kind, "-Wl,--entry=start", *libraries)


def imports_of(binary: Path) -> set[str]:
    with pefile.PE(binary, fast_load=True) as image:
        tables = [pefile.DIRECTORY_ENTRY[f"IMAGE_{table}"] for table in _TABLES]
        image.parse_data_directories(tables, import_dllnames_only=True)
        return {row.dll.decode().lower() for table in _TABLES for row in getattr(image, table, ())}


def unmet(program: Path, binary: Path, needs: Iterable[str]) -> list[str]:
    """Return the DLLs that are not Windows's, nor beside the binary or Python, nor its wheel's."""
    folders = [program, binary.parent]
    if (packages := program / "Lib/site-packages") in binary.parents:
        # A wheel that brings DLLs adds their folder to the search when it is imported.
        opening = packages / binary.relative_to(packages).parts[0] / "__init__.py"
        code = opening.read_text("utf-8") if opening.is_file() else ""
        folders += [folder for folder in packages.glob("*.libs") if folder.name in code]
    found = _SYSTEM | {path.name.lower() for folder in folders for path in folder.glob("*")}
    return sorted(dll for dll in needs if dll not in found and not dll.startswith("api-ms-win-"))


def check_imports(program: Path) -> None:
    faults = [
        f"{binary.relative_to(program)} needs {dll}, which neither Windows nor the bundle has"
        for binary in sorted(program.rglob("*"))
        if binary.suffix.lower() in (".exe", ".dll", ".pyd")
        for dll in unmet(program, binary, imports_of(binary))
    ]
    if faults:
        raise SystemExit("\n".join(faults))
