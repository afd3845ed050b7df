"""What the bundle is called, and where it is built."""

import platform
import sys
from pathlib import Path

from sca_desktop import __version__

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "bundle"
DIST = ROOT / "dist"
TITLE = "SCA Desktop"
COMMAND = "sca-desktop"
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)


def archive_name(system: str = SYSTEM, machine: str = platform.machine()) -> str:
    processor = {"amd64": "x64", "x86_64": "x64", "aarch64": "arm64"}.get(machine.lower(), machine.lower())
    return f"{COMMAND}-{__version__}-{system}-{processor}.{'tar.gz' if system == 'linux' else 'zip'}"


def console_program(folder: Path) -> Path:
    """The program that takes commands, in the unpacked folder."""
    if SYSTEM == "macos":
        return folder / f"{TITLE}.app" / "Contents" / "MacOS" / COMMAND
    return folder / (f"{COMMAND}.exe" if SYSTEM == "windows" else COMMAND)


def size_of(folder: Path) -> int:
    """In bytes. A link counts as itself, and not as its target."""
    return sum(path.lstat().st_size for path in folder.rglob("*") if not path.is_dir())
