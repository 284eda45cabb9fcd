import pytest

from tests.live.jobs.doctor.rig import Rig


@pytest.fixture
def rig(monkeypatch, tmp_path):
    return Rig(monkeypatch, tmp_path)


@pytest.fixture
def windows(monkeypatch, tmp_path):
    return Rig(monkeypatch, tmp_path, "winmm")
