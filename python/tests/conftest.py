import os
import subprocess
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session", autouse=True)
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("program") / "mdfmst"
    subprocess.run(
        ["go", "build", "-o", path, "./cmd/mdfmst"], cwd=ROOT, env={**os.environ, "CGO_ENABLED": "0"}, check=True
    )
    os.environ["MDFMST_PROGRAM"] = str(path)
    return path


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    """No call may leave a temporary file behind."""
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert not list(folder.iterdir())
