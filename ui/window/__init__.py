"""The Qt application: shared parts here and in `widgets`, and a folder for each workspace."""

import builtins

# Loaded first, so that pyqtgraph uses it even where another Qt binding is installed.
import PySide6.QtCore  # noqa: F401

# PySide reads the source of every module that is imported after it, in case one asks for its
# `__feature__` switches. None does, and the reading takes a quarter of the start.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
