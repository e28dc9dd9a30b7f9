"""Puts on the desktop a shortcut that starts the app on one folder, with no console."""

import os
import plistlib
import re
import shlex
import subprocess
import sys
from pathlib import Path
from platform import machine

import platformdirs

from pignon.app.folders import remembered
from pignon.app.texts import refusal
from pignon.app.workspace import resolved
from pignon_grader.resources import data_folder
from pignon_grader.storage.files import write_atomically

# Without -P, a `random.py` that lies on the desktop would be imported in place of Python's.
_ARGUMENTS = ("-P", "-m", "pignon.app.launcher")
# The paths come by the environment, so that none is ever read as code.
_WINDOWS_SCRIPT = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:PIGNON_LINK);"
    "$link.TargetPath = $env:PIGNON_PROGRAM; $link.Arguments = $env:PIGNON_ARGUMENTS;"
    "$link.IconLocation = $env:PIGNON_ICON; $link.Save()"
)


def put_on_desktop(folder: Path, platform: str = sys.platform) -> Path:
    write = {"win32": _windows_link, "darwin": _mac_application}.get(platform, _desktop_entry)
    desktop = platformdirs.user_desktop_path()
    desktop.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, *_ARGUMENTS]
    chosen = remembered()
    if chosen and resolved(chosen) == folder:  # it then follows the teacher's next choice
        return write(desktop, "Pignon", command)
    name = "Pignon" if folder.name.lower() in ("pignon", "") else f"Pignon ({folder.name})"
    return write(desktop, name, [*command, str(folder)])


def _icon(suffix: str) -> Path:
    return data_folder("templates") / "app" / "static" / f"pignon{suffix}"


def _windows_link(desktop: Path, name: str, command: list[str]) -> Path:
    link = desktop / f"{name}.lnk"
    environment = os.environ | {
        "PIGNON_LINK": str(link),
        "PIGNON_PROGRAM": str(Path(command[0]).with_name("pythonw.exe")),
        "PIGNON_ARGUMENTS": subprocess.list2cmdline(command[1:]),
        "PIGNON_ICON": str(_icon(".ico")),
    }
    try:
        subprocess.run(
            ["powershell", "-NoProfile", "-NonInteractive", "-Command", _WINDOWS_SCRIPT],
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
            timeout=30,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.SubprocessError) as error:
        raise refusal("home.shortcut_refused") from error
    if not link.is_file():  # a PowerShell that is locked down may do nothing, and say nothing
        raise refusal("home.shortcut_refused")
    return link


def _mac_application(desktop: Path, name: str, command: list[str]) -> Path:
    """Write a bundle around a script, which leaves at once so that each double click runs it."""
    bundle = desktop / f"{name}.app"
    facts = {
        "CFBundleExecutable": "pignon",
        "CFBundleName": name,
        "CFBundlePackageType": "APPL",
        # A script has no architecture, so macOS would choose Intel, whatever the installed wheels.
        "LSArchitecturePriority": [machine()],
    }
    write_atomically(bundle / "Contents" / "Info.plist", plistlib.dumps(facts))
    script = bundle / "Contents" / "MacOS" / "pignon"
    start = f"nohup {shlex.join(command)} >>~/Library/Logs/Pignon.log 2>&1 &"
    write_atomically(script, f"#!/bin/sh\nmkdir -p ~/Library/Logs\n{start}\n")
    script.chmod(0o755)
    return bundle


def _desktop_entry(desktop: Path, name: str, command: list[str]) -> Path:
    def value(text: str) -> str:
        return text.replace("\\", "\\\\").replace("\n", "\\n")

    quoted = (
        '"' + re.sub(r'["`$\\]', r"\\\g<0>", word).replace("%", "%%") + '"' for word in command
    )
    keys = {
        "Type": "Application",
        "Name": name,
        "Exec": " ".join(quoted),
        "Icon": str(_icon(".svg")),
    }
    lines = ["[Desktop Entry]", *(f"{key}={value(text)}" for key, text in keys.items())]
    entry = desktop / f"{name}.desktop"
    write_atomically(entry, "\n".join([*lines, "Terminal=false\n"]))
    entry.chmod(0o755)
    return entry
