import pytest

from tests.searching import cases


@pytest.fixture(scope="session")
def cases_disc(tmp_path_factory):
    return cases.disc(tmp_path_factory.mktemp("cases"))
