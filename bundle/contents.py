"""What goes into the bundle, and what is left out."""

import re
import tomllib
from importlib import metadata
from pathlib import Path, PurePath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from bundle.places import ROOT

_UNUSED_MODULES = """
    _hashlib _ssl ssl curses _curses readline sqlite3 tkinter _tkinter lib2to3 pydoc_data
    PIL._avif PIL.AvifImagePlugin PIL._imagingtk PIL.ImageTk PIL.ImageQt
    PySide6.QtNetwork PySide6.QtDBus PySide6.QtTest PySide6.QtUiTools
    numba.np.ufunc.tbbpool numba.np.ufunc.omppool numba.tests numba.testing numba.pycc
    pyqtgraph.opengl pyqtgraph.examples scipy.io scipy.datasets
"""
_UNUSED_FILES = re.compile(
    r"""
    PySide6/(Qt/)?translations/
    | /plugins/(egldeviceintegrations|generic|networkinformation|tls|xcbglintegrations)/
    | /plugins/wayland-graphics-integration
    | /plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d)
    | /plugins/imageformats/(lib)?q(icns|pdf|tga|tiff|wbmp|webp)
    | libqgtk3 | virtualkeyboard | opengl32sw
    | Qt6?(EglFS|EglFs|Network|Pdf|Qml|Quick|VirtualKeyboard|WlShell.*Server)
    | mpl-data/(sample_data|images)/
    | mpl-data/fonts/afm/
    | ^pyqtgraph/icons/peegee/
    | ^av/.*\.(pxd|pyi)$
    """,
    re.VERBOSE,
)
# The other libraries of the system are on every Linux desktop, and must match its fonts and drivers.
_CARRIED_LIBRARIES = re.compile(
    r"lib(python|ffi|bz2|lzma|zstd|uuid|mpdec|xkbcommon|xcb-(cursor|icccm|image|keysyms|render-util|util|xkb))"
)


def distributions() -> dict[str, metadata.Distribution]:
    """All that the product needs, directly or not, on this system."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    found: dict[str, metadata.Distribution] = {}
    waiting = list(project["dependencies"])
    while waiting:
        needed = Requirement(waiting.pop())
        name = canonicalize_name(needed.name)
        if name not in found and (needed.marker is None or needed.marker.evaluate({"extra": ""})):
            found[name] = metadata.distribution(name)
            waiting += found[name].requires or []
    return dict(sorted(found.items()))


def excluded_modules() -> list[str]:
    """With all else that happens to be installed, which the libraries' optional imports would drag in."""
    wanted = {*distributions(), "sca-desktop", "pyinstaller"}
    strangers = [
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier() and wanted.isdisjoint(map(canonicalize_name, owners))
    ]
    return sorted({*strangers, *_UNUSED_MODULES.split()})


def own_modules() -> list[str]:
    """The product imports lazily, so PyInstaller cannot find these by itself."""
    files = sorted((ROOT / "sca_desktop").rglob("*.py"))
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files)
    return [name.removesuffix(".__init__") for name in names if not name.endswith("__main__")]


def own_data() -> list[tuple[str, str]]:
    """Each source, and the folder that it goes to: as in a wheel."""
    others = [
        (str(file), str(file.parent.relative_to(ROOT)))
        for file in sorted((ROOT / "sca_desktop").rglob("*"))
        if file.is_file() and file.suffix not in (".py", ".pyc")
    ]
    shipped = [(str(ROOT / name), f"sca_desktop/_shipped/{name}") for name in ("docs", "resources", "scenes")]
    return others + shipped


def is_system_library(name: str, source: str) -> bool:
    """Whether a file comes from the Linux that the bundle is built on."""
    return "/" not in name and ".so" in name and source.startswith(("/lib", "/usr/lib"))


def is_wanted(name: str, source: str) -> bool:
    """Whether to keep a file that PyInstaller found. A link's `source` is its target in the bundle."""
    name = PurePath(name).as_posix()
    if is_system_library(name, source):
        return bool(_CARRIED_LIBRARIES.match(name))
    return not _UNUSED_FILES.search(name)


def strippable(folder: Path) -> list[Path]:
    """The compiled files on Linux. `strip` can break the libraries that wheels carry, which were patched."""
    return [
        file
        for file in sorted(folder.rglob("*.so*"))
        if re.search(r"\.so(\.\d+)*$", file.name)
        and not file.is_symlink()
        and not file.parent.name.endswith(".libs")
        and "PySide6" not in file.parts
    ]
