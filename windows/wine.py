"""A Wine prefix of its own, with one account, in which Windows programs run."""

import os
import subprocess
from pathlib import Path
from typing import Self

_WINE = Path("/usr/lib/wine/wine64")
_SERVER = _WINE.with_name("wineserver")
# Mono and Gecko would be downloaded, the debugger would hang, the next two reach Linux's desktop,
# and Wine's WMI aborts Python.
_DISABLED = "mscoree,mshtml,winedbg.exe,winemenubuilder.exe,winebrowser.exe,_wmi.pyd="
_SECONDS = 900


class Wine:
    """Used in a `with`, at whose end every program of the prefix is stopped."""

    def __init__(self, folder: Path, account: str = "builder") -> None:
        self.folder = folder
        self.drive = folder / "prefix" / "drive_c"
        self.profile = self.drive / "users" / account
        self.environment = {
            "PATH": os.defpath,
            "HOME": str(folder / "home"),
            "USER": account,
            "LANG": "C.UTF-8",
            "WINEPREFIX": str(self.drive.parent),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": _DISABLED,
        } | {name: os.environ[name] for name in ("DISPLAY", "XAUTHORITY") if name in os.environ}

    def __enter__(self) -> Self:
        is_new = not self.drive.exists()
        (self.folder / "home").mkdir(parents=True, exist_ok=True)
        self.drive.parent.mkdir(exist_ok=True)
        subprocess.run([_SERVER, "--persistent"], env=self.environment, check=True)
        try:
            self.call("wineboot", *(["--init"] if is_new else []))
            if is_new:
                self.call("winecfg", "-v", "win10")
                for link in filter(Path.is_symlink, list(self.profile.iterdir())):
                    link.unlink()  # Documents and Desktop lead out of the prefix
                    link.mkdir()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        for order in ("--kill", "--wait"):
            subprocess.run([_SERVER, order], env=self.environment, check=False)

    def path(self, path: Path) -> str:
        """Return the path as Windows writes it."""
        inside = path.is_relative_to(self.drive)
        text = f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}"
        return text.replace("/", "\\")

    def call(self, *words: str | Path) -> int:
        """Run a program with no console, and return its exit code."""
        nothing = subprocess.DEVNULL
        return subprocess.call(
            self._command(words),
            env=self.environment,
            cwd=self.folder,
            stdin=nothing,
            stdout=nothing,
            stderr=nothing,
            timeout=_SECONDS,
        )

    def output(self, *words: str | Path, cwd: Path | None = None) -> str:
        """Run a console program, which must succeed. Wine gives it pipes, but no files."""
        ended = subprocess.run(
            self._command(words),
            env=self.environment,
            cwd=cwd or self.folder,
            input=b"",
            capture_output=True,
            timeout=_SECONDS,
            check=False,
        )
        if ended.returncode:
            said = (ended.stdout + ended.stderr).decode(errors="replace")
            raise RuntimeError(f"{words} ended with {ended.returncode}:\n{said}")
        return ended.stdout.decode(errors="replace")

    def _command(self, words: tuple[str | Path, ...]) -> list[str]:
        return [str(_WINE), *(self.path(w) if isinstance(w, Path) else w for w in words)]
