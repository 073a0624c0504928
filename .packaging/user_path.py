"""Add a folder to the user's PATH on Windows, or remove it: user_path.py add|remove FOLDER.

The installer runs this, since NSIS would cut a long PATH short.
"""

import sys


def changed(path: str, folder: str, add: bool) -> str:
    """`path` with `folder` at its end, or without it. The other entries stay as they are."""
    entries = path.split(";") if path else []
    others = [each for each in entries if each.rstrip("\\").lower() != folder.lower()]
    if not add:
        return ";".join(others)
    return path if others != entries else ";".join([*entries, folder])


if sys.platform == "win32" and __name__ == "__main__":
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            old, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            old, kind = "", winreg.REG_EXPAND_SZ
        if (new := changed(old, sys.argv[2], sys.argv[1] == "add")) != old:
            winreg.SetValueEx(key, "Path", 0, kind, new)
