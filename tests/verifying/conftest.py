import pytest

from tests import made
from tests.verifying.patient import Patient


@pytest.fixture(scope="session")
def good_discs(tmp_path_factory):
    """By profile: two documents of three pages, each page of several sectors."""
    folder = tmp_path_factory.mktemp("good")
    batch = made.batch(folder / "in", "EP0443813A1", "EP0443815A1", pages=3, noise=0.05)
    (batch / "r.csv").write_text("id,title,claims_pages\nEP443813A1,One,2\nEP443815A1,Two,3")
    made.tiff(folder / "a3/EP0443813A1.tif", made.pixels(1, 1654, 1169), dpi=100)
    (folder / "a3/r.csv").write_text("id,title\nEP443813A1,Plan")
    return {
        profile: made.build(inputs, folder / profile, profile=profile, cumulative=True)
        .discs[0]
        .path
        for profile, inputs in (("st40", batch), ("uspto", batch), ("st40-s33", folder / "a3"))
    }


@pytest.fixture
def good(good_discs):
    return good_discs["st40"]


@pytest.fixture
def patient(good):
    return Patient(good)
