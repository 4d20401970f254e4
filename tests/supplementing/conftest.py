import shutil

import pytest

import discmaker
from discmaker.recognition.cache import VARIABLE
from tests.supplementing import shelves


@pytest.fixture(scope="package", autouse=True)
def _ocr_cache(tmp_path_factory):
    if not shutil.which("tesseract"):
        pytest.skip("tesseract is not installed")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(VARIABLE, str(tmp_path_factory.mktemp("ocr-cache")))
        yield


@pytest.fixture(scope="package")
def bare_shelf(tmp_path_factory):
    return shelves.make(tmp_path_factory.mktemp("bare"))


@pytest.fixture(scope="package")
def read_shelf(bare_shelf, _ocr_cache, tmp_path_factory):
    shelf = shelves.copied(bare_shelf, tmp_path_factory.mktemp("read"))
    assert discmaker.ocr(shelf).findings == []
    return shelf


@pytest.fixture
def bare(bare_shelf, read_shelf, tmp_path):
    """Its pages are in the cache."""
    return shelves.copied(bare_shelf, tmp_path)


@pytest.fixture
def shelf(read_shelf, tmp_path):
    return shelves.copied(read_shelf, tmp_path)


@pytest.fixture
def looks(monkeypatch):
    """Each page that the engine is asked about, be it in the cache or not."""
    from discmaker.recognition.engine import OcrEngine

    asked, look = [], OcrEngine.look
    monkeypatch.setattr(OcrEngine, "look", lambda *given: asked.append(given[1:]) or look(*given))
    return asked
