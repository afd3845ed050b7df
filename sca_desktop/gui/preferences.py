"""What the window remembers between starts. A damaged value gives way to its default."""

import os
from pathlib import Path
from typing import TypeVar

import platformdirs
from PySide6.QtCore import QSettings

_Value = TypeVar("_Value")

HOME_VARIABLE = "SCA_DESKTOP_HOME"
"""Names a folder that holds the settings and autosaves in place of the user's own."""


def settings_folder() -> Path:
    return Path(os.environ.get(HOME_VARIABLE) or platformdirs.user_config_dir("sca-desktop", appauthor=False))


def data_folder() -> Path:
    return Path(os.environ.get(HOME_VARIABLE) or platformdirs.user_data_dir("sca-desktop", appauthor=False))


def remembered(key: str, default: _Value) -> _Value:
    """The text or QByteArray kept under `key`, if it has the type of `default`."""
    try:
        value = _settings().value(key)
    except Exception:  # A damaged entry can fail in any way as it is decoded.
        return default
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    _settings().setValue(key, value)


def _settings() -> QSettings:
    return QSettings(str(settings_folder() / "settings.ini"), QSettings.Format.IniFormat)
