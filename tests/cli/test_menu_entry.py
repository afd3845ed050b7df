"""`--add-to-menu` in the downloaded application."""

import configparser
import shlex
import sys
from pathlib import PureWindowsPath
from xml.etree import ElementTree

import pytest

from sca_desktop.cli.menu_entry import add_to_menu, registry_values


@pytest.mark.skipif(sys.platform != "linux", reason="for Linux desktops")
def test_a_bundles_entry_starts_the_bundle_and_opens_only_its_own_suffix(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr(sys, "executable", "/my apps/sca-desktop")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    entry_file, _, type_file = add_to_menu()
    assert "update-desktop-database is missing" in capsys.readouterr().err
    file = configparser.ConfigParser(interpolation=None)
    file.read(entry_file, "utf-8")
    assert shlex.split(file["Desktop Entry"]["Exec"]) == ["/my apps/sca-desktop", "%f"]
    (kind,) = ElementTree.parse(type_file).getroot()
    assert file["Desktop Entry"]["MimeType"] == f"{kind.get('type')};"
    assert [glob.get("pattern") for glob in kind.findall("{*}glob")] == ["*.sca"]


def test_windows_gets_a_default_for_our_suffix_and_only_an_offer_for_json():
    values = registry_values(PureWindowsPath(r"C:\My apps\SCA Desktop.exe"))
    defaults = {key: text for key, name, text in values if not name}
    assert defaults[rf"{defaults['.sca']}\shell\open\command"] == r'"C:\My apps\SCA Desktop.exe" "%1"'
    assert [key for key, _, _ in values if key.startswith(".json")] == [r".json\OpenWithProgids"]
