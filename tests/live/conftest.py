import pytest

from tests.live.stage import Stage
from tests.studio import Studio


@pytest.fixture
def studio():
    with Studio() as studio:
        yield studio


@pytest.fixture
def stage(studio, tmp_path):
    return Stage(studio, tmp_path / "set.yaml")
