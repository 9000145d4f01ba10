import os

import pytest

# Two test processes share the cores already.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    """No test touches the user's result store."""
    monkeypatch.setenv("MOFALR_STORE", str(tmp_path / "default" / "runs.sqlite"))
