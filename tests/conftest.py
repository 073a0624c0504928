"""Settings for the whole test run."""

import os
import tempfile

import pytest

# Tests need no screen, and open no windows on one.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("PYTEST_QT_API", "pyside6")

# No test reads or changes the user's own consent.
_settings = tempfile.TemporaryDirectory(prefix="trunnion-tests-", ignore_cleanup_errors=True)
os.environ["TRUNNION_CONFIG"] = _settings.name


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as started:
        yield started
