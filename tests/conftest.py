"""Settings for the whole test run."""

import os
import tempfile

# Tests need no screen, and open no windows on one.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("PYTEST_QT_API", "pyside6")

# No test reads or changes the user's own consent.
_settings = tempfile.TemporaryDirectory(prefix="trunnion-tests-", ignore_cleanup_errors=True)
os.environ["TRUNNION_CONFIG"] = _settings.name
