"""The build, step by step: kernels, icons, PyInstaller, trimming, licences and the archive."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from bundle import contents
from bundle.licensing import write_licences
from bundle.padding import remove_padding
from bundle.places import COMMAND, DIST, ROOT, SYSTEM, TITLE, WORK, archive_name, size_of

_ICON_PIXELS = 1024


def build() -> Path:
    """Returns the archive."""
    WORK.mkdir(parents=True, exist_ok=True)
    compile_kernels()
    draw_icons()
    folder = finish(run_pyinstaller())
    archive = pack(folder)
    print(f"{archive}: {archive.stat().st_size / 1e6:.0f} MB, and {size_of(folder) / 1e6:.0f} MB unpacked")
    return archive


def _python(*arguments: str | Path, **variables: str) -> str:
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | variables, check=True, stdout=subprocess.PIPE)
    return os.fsdecode(done.stdout).strip()


def compile_kernels() -> None:
    """Into a cache that outlasts the build. Only the folder for today's sources is shipped."""
    print("Compiling the kernels", flush=True)
    cache = WORK / "cache"
    _python("-m", "bundle.kernels", NUMBA_CACHE_DIR=str(cache))
    name = _python("-c", "from sca_desktop.engine.kernel.compiler import cache_folder as f; print(f().name)")
    shutil.rmtree(WORK / "kernels", ignore_errors=True)
    shutil.copytree(cache / "kernels" / name, WORK / "kernels" / name)


def draw_icons() -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(_ICON_PIXELS, _ICON_PIXELS, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icons" / "sca-desktop.svg")).render(painter)
    image.save(str(WORK / "icon.png"))
    with Image.open(WORK / "icon.png") as icon:
        icon.save(WORK / "icon.ico")
        icon.save(WORK / "icon.icns")


def run_pyinstaller() -> Path:
    """Returns the folder that users will unpack."""
    print("Running PyInstaller", flush=True)
    frozen, spec = WORK / "frozen", ROOT / "bundle" / "sca-desktop.spec"
    shutil.rmtree(frozen, ignore_errors=True)
    _python("-m", "PyInstaller", "--log-level=WARN", "--distpath", frozen, "--workpath", WORK / "steps", spec)
    folder = frozen / COMMAND
    if SYSTEM == "macos":  # The application holds a copy of the folder.
        shutil.rmtree(folder)
        folder.mkdir()
        shutil.move(frozen / f"{TITLE}.app", folder)
    return folder


def finish(folder: Path) -> Path:
    if SYSTEM == "linux":
        subprocess.run(["strip", "--strip-unneeded", *contents.strippable(folder)], check=True)
        for library in folder.glob("_internal/*.libs/*.so*"):
            remove_padding(library)
    for link in [path for path in folder.rglob("*") if path.is_symlink() and not path.exists()]:
        link.unlink()
    if SYSTEM == "windows":
        script = f'@"%~dp0{COMMAND}.exe" --add-to-menu\n@pause\n'
        (folder / "Add to Start menu.cmd").write_text(script, "ascii")
    borrowed = json.loads((WORK / "system-libraries.json").read_bytes())
    write_licences(folder / "licences", borrowed)
    return folder


def pack(folder: Path) -> Path:
    print("Packing", flush=True)
    DIST.mkdir(exist_ok=True)
    for older in (*DIST.glob(f"{COMMAND}-*.zip"), *DIST.glob(f"{COMMAND}-*.tar.gz")):
        older.unlink()
    archive = DIST / archive_name()
    if SYSTEM == "linux":
        with tarfile.open(archive, "w:gz", compresslevel=6) as tar:
            tar.add(folder, folder.name, filter=_without_owner)
    elif SYSTEM == "macos":  # Python's zipfile would lose the links, and with them the signature.
        subprocess.run(["ditto", "-c", "-k", "--keepParent", folder, archive], check=True)
    else:
        shutil.make_archive(str(archive.with_suffix("")), "zip", folder.parent, folder.name)
    return archive


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False)
