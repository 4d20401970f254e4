"""Each sector of a small disc zeroed in turn, and the verdicts held to what we work out here.

Each test takes a seeded share of the sectors. `make sweeps` takes them all.
"""

import io
import re
from collections import Counter

import pytest
import tifffile

import discmaker
from discmaker.volume.dumps import mapfile
from tests import foreign
from tests.patient import PRIMARY, Patient, saved
from tests.rescue import damaged
from tests.test_sweeps import share

DISCS = {
    "st40": lambda folder: damaged.disc(folder, "st40"),
    "uspto": lambda folder: damaged.disc(folder, "uspto"),
    "recovery": lambda folder: damaged.disc(folder, "st40", recovery=5),
    "their espace": lambda folder: foreign.espace(folder, noise=0.03),
    "their uspto": lambda folder: foreign.uspto(folder, numbers=(6285999, 6286000), noise=0.03),
}


def sectors_of(start, length):
    return set(range(start // 2048, (start + length - 1) // 2048 + 1))


def pages_by_sectors(disc):
    """For each document and page: the sectors that hold it, and those that lead to its file."""
    root = dict(disc.children(PRIMARY + 156))
    index = "/EXCHANGE.IDX" if "EXCHANGE.IDX;1" in root else "/IMAGELOC.TXT"
    found = {}
    for line in disc.read(index).decode().splitlines():
        office, kind, number, page = re.match(r"(..)(..) ?(\d{8}) ?(\d{4})", line).groups()
        document, path = f"{office}{int(number):07}{kind}", line[line.index("\\") :].strip()
        steps = path.split("\\")
        way = {disc.record("/".join(steps[:n])) // 2048 for n in range(1, len(steps) + 1)}
        start, data = disc.span("/".join(steps)).start, disc.read("/".join(steps))
        if (
            steps[-1].endswith(".TIF")
            and len(held := tifffile.TiffFile(io.BytesIO(data)).pages) > 1
        ):
            for page, each in enumerate(held, 1):
                own = sectors_of(start + each.dataoffsets[0], each.databytecounts[0])
                own |= sectors_of(start + each.offset, 2 + 12 * len(each.tags))
                found[document, page] = own | way
        else:
            found[document, int(page)] = sectors_of(start, len(data)) | way
    return found


@pytest.fixture(scope="module", params=DISCS)
def maker(request):
    return request.param


@pytest.fixture(scope="module")
def whole(maker, tmp_path_factory):
    return Patient(DISCS[maker](tmp_path_factory.mktemp("sweep")))


def named_in(disc):
    return [(each.document, page) for each in disc.affected for page in each.pages]


def test_content_and_affected_are_the_truth(maker, whole, tmp_path):
    pages, data, image = pages_by_sectors(whole), bytes(whole.data), tmp_path / "d.iso"
    assert len(pages) == 6
    # Zeros over zeros change nothing, and the system area of genisoimage's discs has no purpose.
    used = [n for n in range(16, len(data) // 2048) if any(data[n * 2048 :][:2048])]
    used = [n for n in used if not data.startswith(b"MKI ", n * 2048)]  # its signature
    tally, wrong = Counter(), []
    of_pages = sorted(set().union(*pages.values()))
    for sector in sorted({*share(used, 2), *share(of_pages, 2)}):
        saved(image, data[: sector * 2048] + bytes(2048) + data[(sector + 1) * 2048 :])
        content = "repairable" if maker == "recovery" else "damaged"
        hit = sorted(page for page, sectors in pages.items() if sector in sectors)
        log = saved(tmp_path / "unread", mapfile.text([(sector, sector + 1)], len(data)))
        for options in ({}, {"generic": True}, {"quick": True, "map": log}):
            (disc,) = discmaker.verify(image, jobs=1, content=True, **options).discs
            named = named_in(disc)
            if (disc.ok, disc.content, disc.conforms, named) != (False, content, True, hit):
                wrong.append((sector, *options, disc.content, disc.conforms, named, hit))
        tally[f"{len(hit)} pages"] += 1
    print(f"{maker}: {dict(sorted(tally.items()))}")
    assert wrong == []


def test_after_a_cut_or_a_scratch_the_list_is_true_or_says_that_it_is_short(maker, whole, tmp_path):
    pages, data = pages_by_sectors(whole), bytes(whole.data)
    for first in share(sorted(set().union(*pages.values()) - {16}), 1):
        cut, scratched = data[: first * 2048], damaged.hurt(data, first, "zeros", 4)
        for dump, end in ((cut, len(data)), (scratched, first + 4)):
            hit = sorted(
                page for page, held in pages.items() if any(first <= n < end for n in held)
            )
            (disc,) = discmaker.verify(saved(tmp_path / "d.iso", dump), jobs=1).discs
            assert disc.content != "sound"
            assert named_in(disc) == hit or not disc.affected_complete, (first, end)
