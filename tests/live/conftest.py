import pytest

from tests.live.stage import Stage


@pytest.fixture
def stage(studio, tmp_path):
    return Stage(studio, tmp_path / "set.yaml")
