"""A series made by each released format must open whole for ever. Never remake these archives.

Each holds the two sample weeks: the first as a raw image, the second as an ISO image.
"""

import tarfile
from pathlib import Path

import pytest

import discmaker
from tests import discs, made

NUMBERS = [f"XX10000{n}A1" for n in range(1, 6)]


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*.tar.xz")), ids=lambda p: p.name)
def series(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path / "series", filter="data")
    return tmp_path / "series"


def test_it_verifies_and_gives_its_records_and_pages(series, tmp_path):
    result = discmaker.verify(series)
    assert (result.findings, [disc.findings for disc in result.discs]) == ([], [[], []])
    assert [str(hit.id) for hit in discmaker.search(series, "*").hits] == NUMBERS
    (hit,) = discmaker.search(series, "IN=jurgen").hits
    assert (hit.title, hit.disc, hit.parts["claims"]) == (
        "Self-stirring teapot",
        "Sample 2026 1",
        [3],
    )
    assert discmaker.export(series, tmp_path / "tiff", to="tiff").documents == 5
    stored = discs.pages_of(series / "SAMPLE_2026_2.iso")["XXA1 00100005"]
    assert made.same(made.pages_in(tmp_path / "tiff/XX100005A1.tif"), stored)


@pytest.mark.parametrize("lost", ["nothing", "*.sqlite", "SAMPLE_*"])
def test_it_takes_its_next_disc(series, lost, tmp_path):
    for path in series.glob(lost):
        path.unlink()
    batch = made.batch(tmp_path / "in", "XX0100006A1")
    (disc,) = discmaker.build(batch, series, date="2026-01-21", jobs=1).discs
    issues = [line[24:28] for line in discs.file_of(disc.path, "DOCADDR.TXT").splitlines()]
    assert issues == [b"0001"] * 3 + [b"0002"] * 2 + [b"0003"]
    assert discmaker.index(series).documents == 6
