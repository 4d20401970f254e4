"""`--salvage` takes all that is sound, and marks and lists the rest."""

import io
import json

import numpy as np
import pytest
from PIL import Image

import discmaker
from discmaker.volume.dumps import mapfile
from tests import discs, foreign, made
from tests.outside import judge
from tests.patient import PAGE, SUMS, Patient, saved, scratch
from tests.rescue import damaged
from tests.rescue.damaged import hurt, spoilt

RECORDS = "/OTHERAPL/BIBLIO/RECORDS.JSN"
COPIES = (RECORDS, "/SOFTWARE/VIEWER/INDEX.HTM", "/OTHERAPL/BIBLIO/RECORDS.S30")
PAGES = damaged.pages("st40")


@pytest.fixture(scope="module")
def disc(tmp_path_factory):
    return damaged.disc(tmp_path_factory.mktemp("salvage"), "st40")


@pytest.fixture
def patient(disc):
    return Patient(disc)


def exported(data, folder, to="tiff"):
    return discmaker.export(saved(folder / "d.iso", data), folder / "out", to=to, salvage=True)


def listed(result):
    return {(each.document, each.page) for each in result.findings if each.severity == "error"}


def test_a_damaged_page_keeps_its_first_rows_and_says_what_it_is(week_disc, tmp_path):
    line = next(
        each for each in discs.lines_of(week_disc) if "6285999" in each.path and each.page == 7
    )
    (right,) = made.pages_in(line.seek(week_disc))
    data = hurt(week_disc.read_bytes(), (line.address + line.length // 2) // 2048, "zeros")
    result = discmaker.extract(saved(tmp_path / "d.iso", data), tmp_path / "x", salvage=True)
    (page,) = made.pages_in(tmp_path / "x/SALVAGED/US6285999B1_0007_DAMAGED.TIF")
    rows = int((page != right).any(axis=1).argmax())
    assert len(right) // 3 < rows < len(right) * 2 // 3
    assert f"only {rows:,} of its" in result.findings[-1].message
    notice = made.tiff(tmp_path / "notice.tif", page[rows + 20 : rows + 420 : 2, 20:-20:2])
    assert b"US6285999B1, page 7 of 12" in judge("tesseract", notice, "-", "--psm", "6").stdout


@pytest.mark.parametrize("how", ["zeros", "noise", "left out"])
@pytest.mark.parametrize("offset", [0, 1])
def test_one_sector_costs_its_page(how, offset, patient, tmp_path):
    result = exported(hurt(bytes(patient.data), patient.sector(PAGE) + offset, how), tmp_path)
    assert spoilt(tmp_path / "out", PAGES) == listed(result) == {("EP0443813A1", 2)}
    rule = "salvage.damaged-page" if offset else "salvage.lost-page"
    assert made.rules(result.findings, "error") == {rule}


@pytest.mark.parametrize("profile", ["st40", "uspto", "espace"])
def test_pages_are_found_when_all_else_is_gone(profile, tmp_path):
    data = damaged.disc(tmp_path, profile).read_bytes()
    starts = [
        at
        for at in range(0, len(data), 2048)
        if b"EPA100443" in data[at : at + 400] and b"IM299" in data[at : at + 700]
    ]
    end = data.index(b"\0" * 8, max(starts) + 4000)
    result = exported(bytes(min(starts)) + data[min(starts) : end + 2048], tmp_path)
    assert (result.ok, spoilt(tmp_path / "out", PAGES)) == (True, set())


@pytest.mark.parametrize("lost", ["descriptor", "directories", "left out"])
def test_files_get_their_paths_from_their_checksums(lost, disc, patient, tmp_path):
    files = discs.contents(discs.unpacked(disc, tmp_path / "true"))
    count = 1 if lost == "descriptor" else patient.sector("/ABSTRACT.TXT") - 16
    data = hurt(bytes(patient.data), 16, "left out" if lost == "left out" else "zeros", count)
    result = discmaker.extract(saved(tmp_path / "d", data), tmp_path / "x", salvage=True)
    got = discs.contents(tmp_path / "x")
    assert got.items() <= files.items()
    missing = {f"/{path}" for path in files.keys() - got.keys() if files[path]}
    assert missing == (set() if lost == "descriptor" else {SUMS})
    assert missing <= set(result.lost)


@pytest.mark.parametrize("how", ["zeros", "left out"])
@pytest.mark.parametrize("copies", [1, 2, 3])
def test_records_come_from_whichever_copy_has_them(how, copies, disc, patient, tmp_path):
    """The first record's own line loses its middle, and in the other copies the second does."""
    data, right = bytes(patient.data), discs.records_of(disc)
    sectors = [patient.sector(RECORDS) + 1] + [
        (patient.span(path).start + patient.read(path).rindex(b"sectors. End")) // 2048
        for path in COPIES[1:copies]
    ]
    for sector in sorted(sectors, reverse=True):
        data = hurt(data, sector, how)
    result = exported(data, tmp_path, "json")
    got = {record["id"]: record for record in json.loads((tmp_path / "out").read_text())}
    assert (result.ok, got.keys()) == (True, right.keys())
    told = " ".join(each.message for each in result.findings if each.rule == "salvage.record")
    for name, record in got.items():
        assert right[name].items() <= record.items() or (copies == 3 and name in told)
    assert got["EP0443813A1"]["abstracts"] == right["EP0443813A1"]["abstracts"]


def test_a_page_that_decodes_but_fails_its_checksum_is_marked(patient, tmp_path):
    patient.edit(PAGE, b"2026:03:04", b"2026:03:05", reseal=False)
    result = exported(patient.data, tmp_path)
    assert spoilt(tmp_path / "out", PAGES) == listed(result) == {("EP0443813A1", 2)}


@pytest.mark.parametrize("form", ["scratched", "left out", "mapfile", "folder"])
def test_other_sources(form, disc, patient, tmp_path):
    at, source = patient.sector(PAGE) + 1, tmp_path / "d.img"
    if form == "folder":
        source = discs.unpacked(disc, tmp_path / "copy")
        (source / "EXCHANGE.IDX").write_bytes(b"")
        (source / PAGE[1:]).write_bytes(patient.read(PAGE)[:2048])
    elif form == "mapfile":
        saved(source, patient.data)
        saved(tmp_path / "d.map", mapfile.text([(16, 17), (at, at + 1)], len(patient.data)))
    else:
        raw = scratch(patient.raw(), 16)
        saved(source, scratch(raw, at) if form == "scratched" else np.delete(raw, at, 0))
    result = discmaker.export(source, tmp_path / "out", to="tiff", salvage=True)
    assert spoilt(tmp_path / "out", PAGES) == listed(result) == {("EP0443813A1", 2)}


@pytest.mark.parametrize("kind", ["espace", "uspto"])
def test_other_producers_discs(kind, tmp_path):
    """Any one sector of their files, zeroed or left out. Their TIFF files name no document."""
    image = (
        foreign.espace(tmp_path, encoding="cp037", record_bytes=99)
        if kind == "espace"
        else foreign.uspto(tmp_path, numbers=(6285999, 6286000, 6286001))
    )
    discmaker.export(image, tmp_path / "right", to="tiff")
    right = {path.stem: made.pages_in(path) for path in (tmp_path / "right").iterdir()}
    data = image.read_bytes()
    for sector in (n for n in range(16, len(data) // 2048) if any(data[n * 2048 :][:2048])):
        dump = saved(tmp_path / "d.iso", hurt(data, sector, "zeros" if sector % 2 else "left out"))
        result = discmaker.export(dump, out := tmp_path / str(sector), to="tiff", salvage=True)
        hit = {
            name for name in right if not made.same(made.pages_in(out / f"{name}.tif"), right[name])
        }
        # Of two files of one length that name nothing, it cannot be told which was left out.
        assert len(hit) <= 1 + (kind == "uspto" and sector == 30), sector
        assert hit == {document for document, _ in listed(result)}, sector


@pytest.mark.parametrize(
    ("name", "description"),
    [("USB111960514", "{:04}0000"), ("US00000011960514B120240416", "0003{:04}")],
)
def test_the_usptos_tiff_files_name_their_pages(name, description, tmp_path):
    """As libtiff writes them: in several strips, black as zero, and the directory last."""
    pages, data = made.document("US", 3, **damaged.SHAPE), bytes(40 * 2048)
    for number in (3, 1, 2):
        tags = {269: name, 270: description.format(number), 278: 40}
        Image.fromarray(~pages[number - 1]).save(
            file := io.BytesIO(), "TIFF", compression="group4", dpi=(300, 300), tiffinfo=tags
        )
        data += file.getvalue() + bytes(-len(file.getvalue()) % 2048)
    result = exported(hurt(data, 40, "zeros"), tmp_path)
    assert (
        spoilt(tmp_path / "out", {"US11960514B1": pages}) == listed(result) == {("US11960514B1", 3)}
    )
    last = made.pages_in(tmp_path / "out/US11960514B1.tif")[2]
    assert np.array_equal(last[120:160], pages[2][120:])


@pytest.mark.parametrize(("frame", "is_whole"), [("0000", True), ("0002", False)])
def test_a_page_in_frames(frame, is_whole, good_discs, tmp_path):
    patient = Patient(good_discs["st40-s33"])
    data = hurt(
        bytes(patient.data), patient.sector(f"/IMAGES/EPA1/00443/00443813/0001{frame}.S33"), "zeros"
    )
    assert exported(data, tmp_path).ok == is_whole
    (page,), right = made.pages_in(tmp_path / "out/EP0443813A1.tif"), made.pixels(1, 1654, 1169)
    assert np.array_equal(page, right) == is_whole
    assert np.array_equal(page[:1169, :827], right[:, :827])


@pytest.mark.parametrize("to", ["pdf", "tiff", "png", "st33", "st35"])
def test_no_marked_page_enters_a_new_disc(to, patient, tmp_path):
    data = hurt(bytes(patient.data), patient.sector(PAGE) + 1, "zeros")
    data = hurt(data, patient.sector(PAGE.replace("2.TIF", "3.TIF")), "zeros")
    assert not exported(data, tmp_path, to).ok
    with pytest.raises(discmaker.InputError) as refusal:
        made.build(tmp_path / "out", tmp_path / "new")
    assert [each.rule for each in refusal.value.findings if each.severity == "error"] == [
        "pages.salvaged"
    ] * 2
    assert made.build(tmp_path / "out", tmp_path / "new", skip_bad=True).skipped == ["EP0443813A1"]


@pytest.mark.parametrize("lost", [16, "/", "/EXCHANGE.IDX", RECORDS, PAGE])
def test_commands_name_the_way_out_and_it_works(lost, patient, tmp_path):
    sector = lost if lost == 16 else patient.sector(lost)
    dump = saved(tmp_path / "d.iso", hurt(bytes(patient.data), sector, "zeros"))
    for command in (
        "verify",
        "ls",
        "extract -o {}/x",
        "convert {}/c.bin",
        "export -o {}/e --to pdf",
    ):
        name, *rest = command.format(tmp_path).split()
        done = made.run(name, dump, *rest)
        assert not done.status or "--salvage" in done.out + done.err, command
    done = made.run(
        "export", dump, "-o", tmp_path / "out", "--to", "tiff", "--salvage", "--query", "ti=title"
    )
    assert (done.status, "--salvage" in done.err) == (lost == PAGE, False)
    assert len(spoilt(tmp_path / "out", PAGES)) == (lost == PAGE)


def test_a_sector_left_out_costs_other_commands_one_file(patient, tmp_path):
    dump = saved(
        tmp_path / "d.iso", hurt(bytes(patient.data), patient.sector(PAGE) + 1, "left out")
    )
    result = discmaker.extract(dump, tmp_path / "x")
    assert (result.lost, [each.rule for each in result.findings]) == (
        [PAGE],
        ["image.left-out", "iso9660.lost"],
    )


def test_where_there_is_nothing_to_salvage_it_says_so(tmp_path):
    dump = saved(tmp_path / "d.iso", np.random.default_rng(1).bytes(100_000))
    for command in (["extract"], ["export", "--to", "pdf"]):
        done = made.run(*command, dump, "-o", tmp_path / "x", "--salvage")
        assert (done.status, done.err.count("\n")) == (1, 1)
