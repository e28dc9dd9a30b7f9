"""The installer's steps that the bundle's own Python takes: `check`, `add DIR` and `remove DIR`.

NSIS cuts a text at 1,024 characters, so it would damage a long PATH.
"""

import importlib
import sys

_COMPILED = ("numpy", "PIL.Image", "pypdfium2", "python_calamine", "typst", "zxingcpp")


def check() -> None:
    """Load the app and its compiled libraries, which Windows may block or an antivirus remove."""
    for name in (*_COMPILED, "pignon.cli", "pignon.app.serving"):
        try:
            importlib.import_module(name)
        except Exception as error:
            sys.exit(f"{name}: {str(error.__cause__ or error).strip()[-500:]}")


def edited_path(path: str, folder: str, is_wanted: bool) -> str:
    """Return PATH with or without the folder, and otherwise as it was."""
    entries = path.split(";") if path else []
    others = [each for each in entries if each.rstrip("\\").lower() != folder.lower()]
    if not is_wanted:
        return ";".join(others)
    # First, or the command of an earlier install by pipx would answer.
    return path if others != entries else ";".join([folder, *others])


def edit_account_path(folder: str, is_wanted: bool) -> None:
    if sys.platform == "win32":
        import winreg

        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
            try:
                path, kind = winreg.QueryValueEx(key, "Path")
            except FileNotFoundError:
                path, kind = "", winreg.REG_EXPAND_SZ
            if (edited := edited_path(path, folder, is_wanted)) != path:
                winreg.SetValueEx(key, "Path", 0, kind, edited)


if __name__ == "__main__":
    if sys.argv[1] == "check":
        check()
    else:
        edit_account_path(sys.argv[2], sys.argv[1] == "add")
