import pytest

from tests.small_network import two_nights


@pytest.fixture(scope="session")
def north(tmp_path_factory):
    """A workspace after two nights. Copy it before changing it."""
    return two_nights(tmp_path_factory.mktemp("north"))
