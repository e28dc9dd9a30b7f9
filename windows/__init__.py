"""Builds, on Linux, the installer and the portable zip for Windows."""

from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parent
