"""The bundle's folder of licences."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from bundle.contents import distributions
from bundle.places import ROOT

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def write_licences(folder: Path, system_libraries: Iterable[str]) -> None:
    """The texts that we keep, each package's own, and a README.txt that lists the packages."""
    shutil.copytree(ROOT / "bundle" / "licences", folder)
    shutil.copy(ROOT / "LICENSE", folder / "SCA-Desktop.txt")
    shutil.copy(_pythons_licence(), folder / "Python.txt")
    lines = [f"Python {platform.python_version()}: PSF-2.0"]
    for name, package in (distributions() | {"pyinstaller": metadata.distribution("pyinstaller")}).items():
        lines.append(f"{name} {package.version}: {licence_of(package)}")
        for file in package.files or ():
            if _LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc", ".pyi"):
                parts = [part for part in file.parts if not part.endswith(".dist-info") and part != ".."]
                target = folder / "packages" / name / "-".join(parts).removeprefix("licenses-")
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(str(file.locate()), target)
    for library in map(Path, system_libraries):
        if notice := _system_notice(library):
            (folder / "system").mkdir(exist_ok=True)
            shutil.copy(notice, folder / "system" / f"{library.name}.txt")
        else:
            print(f"warning: found no licence for {library}", file=sys.stderr)
    with (folder / "README.txt").open("a", encoding="utf-8") as readme:
        print(*lines, sep="\n", file=readme)


def licence_of(package: metadata.Distribution) -> str:
    """Its name, from whichever field of the metadata has it."""
    fields = package.metadata
    classified = [
        line.split(" :: ")[-1] for line in fields.get_all("Classifier", []) if line.startswith("License")
    ]
    names = [*fields.get_all("License-Expression", []), *classified, *fields.get_all("License", [])]
    return str(names[0]).strip().partition("\n")[0] if names else "see its folder"


def _pythons_licence() -> Path:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        for name in ("LICENSE.txt", "LICENSE_PYTHON.txt"):  # The second is conda's, on Windows.
            if (file := Path(folder, name)).is_file():
                return file
    raise FileNotFoundError(f"the Python in {sys.base_prefix} has no LICENSE.txt")


def _system_notice(library: Path) -> Path | None:
    """Where Debian and Ubuntu keep it."""
    if not shutil.which("dpkg"):
        return None
    owners = subprocess.run(["dpkg", "-S", f"*/{library.name}"], capture_output=True, text=True).stdout
    notice = Path("/usr/share/doc", owners.partition(":")[0], "copyright")
    return notice if owners and notice.is_file() else None
