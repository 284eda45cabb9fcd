import pytest

from tests.studio import Studio


@pytest.fixture
def jack():
    """A studio on a JACK server of its own."""
    with Studio() as studio:
        yield studio
