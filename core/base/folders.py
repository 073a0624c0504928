"""The folders that are this user's own."""

import os
import sys
from pathlib import Path


def settings_folder() -> Path:
    """Where this user's own settings are kept."""
    if chosen := os.environ.get("TRUNNION_CONFIG"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home(), "Trunnion")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/Trunnion"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "trunnion")
