"""Whether a disc is whole, apart from whether it conforms, and which pages are not."""

import csv
import io
import re
import shutil

import pytest
import tifffile

import discmaker
from tests import discs, foreign, made
from tests.patient import PAGE, PRIMARY, Patient, saved, scratch
from tests.rescue.damaged import hurt

NAMES = [f"EP{number:07}A1" for number in range(1000001, 1000071)]


def verdict(path, **options):
    return discmaker.verify(path, jobs=1, **options).discs[0]


def affected(disc):
    return {each.document: each.pages for each in disc.affected}


def rows_of(report):
    return re.findall(r"<tr><td>(EP\w+)<td>(.*)", report.read_text("utf-8"))


@pytest.fixture(scope="module")
def seventy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seventy")
    batch = made.batch(folder / "in", *NAMES, pages=2, width=64, height=48)
    return made.build(batch, folder / "out").discs[0].path


def path_of(name, page):
    return f"/IMAGES/EPA1/0{name[2:6]}/0{name[2:9]}/{page:08}.TIF"


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    """Another producer's, and sound, but with a system identifier that Annex B forbids."""
    folder = tmp_path_factory.mktemp("old")
    patient = Patient(foreign.espace(folder, noise=0.03))
    patient.put(PRIMARY + 8, b"APPLE COMPUTER")
    return saved(folder / "old.iso", patient.data)


def test_a_sound_disc_that_breaks_a_rule_passes_by_its_content(old):
    done = made.run("verify", old)
    assert done.status == 1
    assert "content sound; does not conform to ST.40" in done.out.splitlines()[0]
    done = made.run("verify", old, "--content", "--json")
    (disc,) = done.json["discs"]
    found = [disc[key] for key in ("content", "conforms", "evidence", "affected")]
    assert (done.status, found) == (0, ["sound", False, ["streams"], []])


@pytest.mark.parametrize("flags", [[], ["--generic"], ["--content"], ["--content", "--quick"]])
def test_a_zeroed_disc_with_no_checksums_never_passes(flags, old, tmp_path):
    at = Patient(old).sector("/I0443813/IMG044V2/I04438D1/04438151/PAGE0002") + 1
    dump = saved(tmp_path / "d.iso", hurt(old.read_bytes(), at, "zeros"))
    done = made.run("verify", dump, "--json", *flags)
    (disc,) = done.json["discs"]
    assert (done.status, disc["content"]) == (1, "damaged")
    assert disc["affected"] == [{"document": "EP0443815A1", "pages": [2]}]


def test_what_parity_corrects_is_repairable(patient, tmp_path):
    dump = saved(tmp_path / "d.bin", scratch(patient.raw(), patient.sector(PAGE), length=3))
    disc = verdict(dump, content=True)
    assert (disc.ok, disc.content, disc.conforms) == (False, "repairable", True)
    assert disc.evidence == ["checksums", "edc", "streams"]
    assert affected(disc) == {"EP0443813A1": [2]}
    discmaker.repair(dump, tmp_path / "r.bin")
    assert verdict(tmp_path / "r.bin").content == "sound"


def test_a_copied_folder_that_lacks_a_page_names_it(good, tmp_path):
    tree = discs.unpacked(good, tmp_path / "tree")
    (tree / PAGE[1:]).unlink()
    disc = verdict(tree)
    assert (disc.content, disc.conforms, affected(disc)) == ("damaged", True, {"EP0443813A1": [2]})


def test_a_cut_disc_lists_every_lost_document(seventy, tmp_path):
    whole = Patient(seventy)
    end = whole.span(path_of(NAMES[9], 2)).start
    lost = {
        name: pages
        for name in NAMES
        if (pages := [n for n in (1, 2) if whole.span(path_of(name, n)).stop > end])
    }
    disc = verdict(saved(tmp_path / "d.iso", whole.data[:end]), html=tmp_path / "r.html")
    assert (len(lost), affected(disc), disc.conforms) == (61, lost, True)
    assert rows_of(tmp_path / "r.html") == [(NAMES[9], "2"), *((n, "1-2") for n in NAMES[10:])]


def test_a_lost_directory_names_its_document_and_its_pages_are_not_unused(seventy, tmp_path):
    whole, page = Patient(seventy), path_of(NAMES[4], 1)
    dump = hurt(bytes(whole.data), whole.sector(page.rpartition("/")[0]), "zeros")
    verdict(saved(tmp_path / "d.iso", dump), html=tmp_path / "r.html")
    assert rows_of(tmp_path / "r.html") == [(NAMES[4], "1-2")]
    cells = re.findall(r'<i class="(\w+)" title', (tmp_path / "r.html").read_text("utf-8"))
    assert cells[whole.sector(page)] == "adrift"


def test_a_scratch_gives_a_row_for_each_document_and_for_each_rule(seventy, tmp_path):
    whole, report = Patient(seventy), tmp_path / "r.html"
    dump = hurt(bytes(whole.data), whole.sector(path_of(NAMES[4], 1)), "zeros", 6)
    verdict(saved(tmp_path / "d.iso", dump), html=report)
    assert rows_of(report) == [(name, "1-2") for name in NAMES[4:7]]
    text = report.read_text("utf-8")
    rules = re.findall(r"<td><code>([a-z0-9.-]+)</code>", text)
    assert len(rules) == len(set(rules)) > 0
    assert text.index("What to do") < text.index(NAMES[4]) < text.index('class="map"')


def test_a_shelf_ends_with_a_summary_and_has_a_row_for_each_disc(old, patient, tmp_path):
    (shelf := tmp_path / "shelf").mkdir()
    shutil.copy(old, shelf)
    saved(shelf / "worn.bin", scratch(patient.raw(), patient.sector(PAGE), length=3))
    saved(shelf / "bad.iso", hurt(bytes(patient.data), patient.sector(PAGE), "zeros", 1))
    done = made.run("verify", shelf, "--content", "--csv", tmp_path / "v.csv")
    assert done.status == 1
    assert done.out.splitlines()[-3:] == [
        f"repairable: {shelf / 'worn.bin'}",
        f"damaged: {shelf / 'bad.iso'}",
        "3 images checked: 1 sound, 1 repairable, 1 damaged; 1 not conforming.",
    ]
    rows = csv.DictReader((tmp_path / "v.csv").read_text("utf-8-sig").splitlines())
    assert sorted((row["content"], row["conforms"], row["affected"]) for row in rows) == [
        ("damaged", "true", "EP0443813A1 page 2"),
        ("repairable", "true", "EP0443813A1 page 2"),
        ("sound", "false", ""),
    ]


def moved_up(data, by):
    """A TIFF file with so many bytes more after its header."""
    moved, links = bytearray(data), [4]
    for page in tifffile.TiffFile(io.BytesIO(data)).pages:
        links += [page.tags[code].offset + 8 for code in (273, 282, 283)]
        links += [page.offset + 2 + 12 * len(page.tags)]
    for at in links:
        if offset := int.from_bytes(data[at : at + 4], "little"):
            moved[at : at + 4] = (offset + by).to_bytes(4, "little")
    return bytes(moved[:8] + b"." * by + moved[8:])


def test_zeros_from_within_a_tiff_directory_do_not_hide_the_later_pages(tmp_path):
    tree = discs.unpacked(foreign.uspto(tmp_path, noise=0.03), tmp_path / "copy")
    file = tree / "IMAGES/06285/06285999.TIF"
    data = file.read_bytes()
    first = tifffile.TiffFile(io.BytesIO(data)).pages[0]
    link = first.offset + 2 + 12 * len(first.tags)
    for start in (link - 12, link):  # with the last entry, and with only the link to the next
        file.write_bytes(whole := moved_up(data, -start % 2048))
        assert verdict(tree).content == "sound"
        file.write_bytes(hurt(whole, -(-start // 2048), "zeros"))
        disc = verdict(tree)
        assert (disc.content, affected(disc)) == ("damaged", {"US6285999B1": [1, 2]})
