"""The steps of PyInstaller, which runs this through sca-desktop.spec."""

import json
from typing import Any

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE

from bundle import contents
from bundle.places import COMMAND, ROOT, SYSTEM, TITLE, WORK
from sca_desktop import __version__

_IDENTIFIER = "org.sca-desktop.app"
_SCENE_TYPE = "org.sca-desktop.scene"
_PROPERTIES = {
    "CFBundleVersion": __version__,
    "LSMinimumSystemVersion": "14.0",
    "LSApplicationCategoryType": "public.app-category.education",
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Scene",
            "CFBundleTypeRole": "Editor",
            "LSItemContentTypes": [kind],
            "LSHandlerRank": rank,
        }
        for kind, rank in ((_SCENE_TYPE, "Owner"), ("public.json", "Alternate"))
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _SCENE_TYPE,
            "UTTypeDescription": f"{TITLE} scene",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["sca"]},
        }
    ],
}


def freeze() -> None:
    found = Analysis(
        [str(ROOT / "bundle" / "launcher.py")],
        pathex=[str(ROOT)],
        datas=contents.own_data(),
        hiddenimports=contents.own_modules(),
        excludes=contents.excluded_modules(),
        hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
        # The cache of kernels is named after their sources.
        module_collection_mode={"sca_desktop": "pyz+py"},
    )
    files = [entry for entry in found.binaries + found.datas if contents.is_wanted(*entry[:2])]
    borrowed = [source for name, source, _ in files if contents.is_system_library(name, source)]
    (WORK / "system-libraries.json").write_text(json.dumps(borrowed), "utf-8")
    files += [
        (f"sca_desktop/_shipped/{file.relative_to(WORK).as_posix()}", str(file), "DATA")
        for file in sorted((WORK / "kernels").glob("*/*"))
    ]
    modules = PYZ(found.pure)

    def program(name: str, console: bool) -> Any:
        icon = str(WORK / "icon.ico") if SYSTEM == "windows" else None
        return EXE(
            modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False
        )

    programs = [program(COMMAND, console=SYSTEM != "macos")]
    if SYSTEM == "windows":
        programs.append(program(TITLE, console=False))
    folder = COLLECT(*programs, files, name=COMMAND, upx=False)
    if SYSTEM == "macos":
        BUNDLE(
            folder,
            name=f"{TITLE}.app",
            icon=str(WORK / "icon.icns"),
            bundle_identifier=_IDENTIFIER,
            version=__version__,
            info_plist=_PROPERTIES,
        )
