import pytest

from tests.drums.playing import read_performance


@pytest.fixture(scope="session")
def performances(shared):
    found = {path: read_performance(path) for path in sorted((shared / "data/performances").glob("*.mid"))}
    assert len(found) == 16
    return found
