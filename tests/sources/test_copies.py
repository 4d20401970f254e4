"""Of several copies of a disc, each page comes from one that has it sound."""

import csv
import shutil

import pytest

import discmaker
from discmaker.disc import names
from discmaker.disc.identifier import DiscId
from tests import foreign, made
from tests.outside import judge
from tests.patient import Patient, saved
from tests.rescue import damaged
from tests.rescue.damaged import hurt
from tests.web.driving import fetch, serving

ESPACE = {f"EP{each[5:]}A1": made.document(each, 3, noise=0.05) for each in foreign.DOCUMENTS}
FIRST_PAGE = "/I0443813/IMG044V2/I04438D1/04438131/PAGE0001"
LAST_PAGE = "/I0443813/IMG044V2/I04438D1/04438151/PAGE0003"


@pytest.fixture(scope="module")
def discs(tmp_path_factory):
    """Each with its pages, and two sectors in different pages."""
    work = tmp_path_factory.mktemp("copies")
    found = {}
    for kind, label in (("espace", "EP2000020"), ("nameless", "CDROM")):
        image = foreign.espace(work / kind, name=label, noise=0.05)
        if kind == "nameless":
            saved(image, image.read_bytes().replace(b"ESPACE 1991 65", b"Patents, misc."))
        found[kind] = image, ESPACE, [Patient(image).sector(p) for p in (FIRST_PAGE, LAST_PAGE)]
    image = foreign.uspto(work / "uspto", noise=0.05)
    span = Patient(image).span("/IMAGES/06285/06285999.TIF")
    pages = {"US6285999B1": made.document(6285999, 3, noise=0.05)}
    found["uspto"] = image, pages, [span.start // 2048, span.stop // 2048 - 1]
    image = damaged.disc(work / "ours", "st40")
    files = [each.sector for each in discmaker.ls(image, files=True).files if ".TIF" in each.path]
    found["ours"] = image, damaged.pages("st40"), [files[0], files[-1]]
    return found


def shelved(folder, **images):
    (folder / "shelf").mkdir(exist_ok=True)
    for name, data in images.items():
        saved(folder / "shelf" / f"{name}.iso", data)
    return folder / "shelf"


def exported(shelf, pages, **options):
    """The findings of an export that gave every page right."""
    result = discmaker.export(shelf, out := shelf.parent / "out", to="tiff", force=True, **options)
    assert (result.ok, result.documents, damaged.spoilt(out, pages)) == (True, len(pages), set())
    return result.findings


@pytest.mark.parametrize("kind", ["espace", "nameless", "uspto", "ours"])
@pytest.mark.parametrize("how", ["zeros", "cut"])
def test_the_good_copy_is_used_and_is_never_the_duplicate(discs, kind, how, tmp_path):
    image, pages, (sector, _) = discs[kind]
    good = image.read_bytes()
    bad = good[: (sector + 1) * 2048] if how == "cut" else hurt(good, sector, "zeros", 10)
    shelf = shelved(tmp_path, a=bad, b=good)
    (warning,) = (each for each in exported(shelf, pages) if each.severity != "note")
    assert warning.path.startswith(str(shelf / "a.iso"))
    assert sum(each.severity == "warning" for each in exported(shelf, pages, salvage=True)) <= 1
    listed = discmaker.info(shelf, digests=True, csv=tmp_path / "list.csv")
    assert [(each.path.name, each.content, each.duplicate_of) for each in listed.discs] == [
        ("b.iso", "sound", None),
        ("a.iso", "damaged", shelf / "b.iso"),
    ]
    assert "series.copies-differ" in made.rules(listed.findings, "warning")
    plain = discmaker.info(shelf)
    assert [each.duplicate_of for each in plain.discs] == [None, shelf / "b.iso"]
    assert plain.findings == listed.findings
    with (tmp_path / "list.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["content"] for row in csv.DictReader(file)][:2] == ["sound", "damaged"]


@pytest.mark.parametrize("kind", ["espace", "uspto", "ours"])
@pytest.mark.parametrize("how", ["zeros", "noise"])
def test_two_damaged_copies_give_every_page_and_neither_is_needless(discs, kind, how, tmp_path):
    image, pages, (one, other) = discs[kind]
    good = image.read_bytes()
    shelf = shelved(tmp_path, a=hurt(good, one, how), b=hurt(good, other, how))
    exported(shelf, pages)
    listed = discmaker.info(shelf, digests=True)
    assert [(each.content, each.duplicate_of) for each in listed.discs] == [("damaged", None)] * 2


@pytest.mark.parametrize("kind", ["espace", "uspto", "ours"])
@pytest.mark.parametrize("is_other_sound", [True, False])
def test_a_build_takes_each_page_from_a_copy_that_has_it(discs, kind, is_other_sound, tmp_path):
    image, pages, (one, other) = discs[kind]
    good = image.read_bytes()
    second = good if is_other_sound else hurt(good, other, "zeros")
    shelf = shelved(tmp_path, a=hurt(good, one, "zeros"), b=second)
    built = made.build(shelf, tmp_path / "series")
    assert "series.other-copy" in made.rules(built.findings, "warning")
    exported(tmp_path / "series", pages)


def test_a_build_refuses_a_page_that_no_copy_has(discs, tmp_path):
    image, _, (one, _) = discs["espace"]
    bad = {how: hurt(image.read_bytes(), one + 1, how) for how in ("zeros", "noise")}
    with pytest.raises(discmaker.InputError) as refusal:
        made.build(shelved(tmp_path, **bad), tmp_path / "series")
    errors = [each for each in refusal.value.findings if each.severity == "error"]
    assert {(each.rule, each.document) for each in errors} == {("input.page", "EP0443813A1")}


@pytest.mark.parametrize(("kind", "file"), [("uspto", "/IMAGELOC.TXT"), ("ours", names.CHECKSUMS)])
@pytest.mark.parametrize("is_descriptor", [True, False])
def test_an_unreadable_copy_costs_a_warning_only_beside_its_own_disc(
    discs, kind, file, is_descriptor, tmp_path
):
    image, pages, _ = discs[kind]
    good = image.read_bytes()
    bad = hurt(good, 16 if is_descriptor else Patient(image).sector(file), "zeros")
    shelf = shelved(tmp_path, a=bad, b=good)
    assert [each.severity for each in exported(shelf, pages)].count("warning") <= 1
    indexed = discmaker.index(shelf, tmp_path / "indexes")
    assert [(each.severity, each.path) for each in indexed.findings] == [
        ("warning", str(shelf / "a.iso"))
    ]
    assert [(each.path.name, each.duplicate_of) for each in discmaker.info(shelf).discs] == [
        ("b.iso", None),
        ("a.iso", shelf / "b.iso"),
    ]
    stranger = foreign.uspto(tmp_path / "other", issue=2, numbers=[6286000], noise=0.05)
    shelved(tmp_path, b=stranger.read_bytes().ljust(len(bad), b"\0"))
    faults = discmaker.index(shelf, tmp_path / "more").findings
    assert ("error", str(shelf / "a.iso")) in [(each.severity, each.path) for each in faults]


def test_the_index_reads_together_copies_that_each_lack_a_file(discs, tmp_path):
    image, pages, _ = discs["ours"]
    sectors = map(Patient(image).sector, (names.RECORDS_JSON, names.DOCADDR))
    a, b = (hurt(image.read_bytes(), sector, "zeros") for sector in sectors)
    indexed = discmaker.index(shelved(tmp_path, a=a, b=b), tmp_path / "indexes")
    assert (indexed.ok, indexed.documents) == (True, len(pages))


def test_so_do_the_server_a_salvage_and_the_index(discs, tmp_path):
    image, pages, (one, other) = discs["espace"]
    shelf = shelved(tmp_path, a=hurt(image.read_bytes(), one, "zeros"))
    shelved(tmp_path, b=hurt(image.read_bytes(), other, "zeros"))
    exported(shelf, pages, salvage=True)
    with serving(shelf) as url:
        for name, right in pages.items():
            got = (fetch(f"{url}api/documents/{name}/pages/{n}.tif")[1] for n in (1, 2, 3))
            assert made.same([made.pages_in(each)[0] for each in got], right)
    image, _, (one, _) = discs["uspto"]
    shelf = shelved(tmp_path, a=hurt(image.read_bytes(), one, "zeros"), b=image.read_bytes())
    discmaker.index(shelf, tmp_path / "indexes")
    assert [each.pages for each in discmaker.search(tmp_path / "indexes", "*").hits] == [3]


@pytest.mark.parametrize("kind", ["nameless", "ours"])
def test_no_lost_sector_of_one_copy_costs_a_page(discs, kind, tmp_path):
    image, pages, _ = discs[kind]
    good = image.read_bytes()
    files = discmaker.ls(image, files=True).files
    starts = {
        each.sector for each in files if "INDEXES" not in each.path and "SOFT" not in each.path
    }
    for sector in sorted({*range(17, min(starts), 5), *starts}):
        findings = exported(shelved(tmp_path, a=hurt(good, sector, "zeros"), b=good), pages)
        assert sum(each.severity == "warning" for each in findings) <= 1, sector


def test_a_page_that_is_damaged_in_every_copy_is_not_given(discs, tmp_path):
    image, _, (one, _) = discs["espace"]
    bad = {how: hurt(image.read_bytes(), one + 1, how) for how in ("zeros", "noise")}
    result = discmaker.export(shelved(tmp_path, **bad), tmp_path / "out", to="tiff")
    assert (result.ok, [each.stem for each in (tmp_path / "out").iterdir()]) == (
        False,
        ["EP0443815A1"],
    )


def test_a_series_takes_pages_and_words_from_its_raw_image(tmp_path):
    made.typeset(tmp_path / "in/EP1000000A1.pdf", "The quokka turns the handle of the pump.")
    image = made.build(tmp_path / "in", tmp_path / "series", raw=True).discs[0].path
    discmaker.export(image, tmp_path / "right.pdf")
    data = image.read_bytes()
    for file in discmaker.ls(image, files=True).files:
        if file.path.startswith(("/IMAGES", "/OTHERAPL/FULLTEXT")):
            data = hurt(data, file.sector, "zeros")
    saved(image, data)
    result = discmaker.export(tmp_path / "series", tmp_path / "got.pdf")
    assert made.rules(result.findings, "warning") == {"series.other-copy"}
    assert (tmp_path / "got.pdf").read_bytes() == (tmp_path / "right.pdf").read_bytes()
    shutil.rmtree(tmp_path / "series/records")
    assert discmaker.search(tmp_path / "series", "TX=quokka").total == 1


def test_sound_copies_differ_only_if_their_files_do(discs, tmp_path):
    image, _, _ = discs["espace"]
    shelf = shelved(tmp_path, a=image.read_bytes())
    discmaker.convert(image, shelf / "b.cue")
    discmaker.extract(image, shelf / "c")
    listed = discmaker.info(shelf, digests=True)
    assert [bool(each.duplicate_of) for each in listed.discs] == [False, True, True]
    assert "series.copies-differ" not in made.rules(listed.findings)
    shelved(tmp_path, d=image.read_bytes().replace(b"ESPACE 1991 65", b"ESPACE 1991 64"))
    listed = discmaker.info(shelf, digests=True)
    assert {each.path.name for each in listed.discs if not each.duplicate_of} == {"a.iso", "d.iso"}
    assert "series.copies-differ" in made.rules(listed.findings)


def test_a_cut_off_image_costs_one_warning(discs, tmp_path):
    image, _, (sector, _) = discs["espace"]
    shelf = shelved(tmp_path, a=image.read_bytes()[: (sector + 1) * 2048])
    for source in (shelf, shelf / "a.iso"):
        (warning,) = discmaker.search(source, "PN=EP0443813").findings
        assert (warning.severity, warning.count) == ("warning", 7)
    assert [each.count for each in discmaker.ls(shelf / "a.iso").findings] == [1, 6]


def test_fewer_pages_from_another_series_never_supersede_more(discs, tmp_path):
    image, pages, _ = discs["espace"]
    batch = made.batch(tmp_path / "in", "EP0443813A1", "EP0000001A1", pages=1)
    later = made.build(batch, tmp_path / "fronts", title="FIRST", profile="espace").discs[0].path
    shelf = shelved(tmp_path, a=later.read_bytes())
    assert discmaker.search(shelf, "*").total == 2
    shelved(tmp_path, b=image.read_bytes())
    exported(shelf, pages | {"EP0000001A1": made.document("EP0000001A1", 1)})
    assert {
        str(each.id): (each.disc, each.pages) for each in discmaker.search(shelf, "*").hits
    } == {
        "EP0443813A1": ("EP 2000 20", 3),
        "EP0443815A1": ("EP 2000 20", 3),
        "EP0000001A1": ("FIRST 2026 1", 1),
    }
    (shelf / "b.iso").unlink()
    assert [each.pages for each in discmaker.search(shelf, "*").hits] == [1, 1]


@pytest.mark.parametrize(
    ("label", "right"),
    [
        ("EP2000020", "EP 2000 20"),
        ("EP2000_020", "EP 2000 20"),
        ("ESPACE199165", "ESPACE 1991 65"),
        ("ESPACE_EP_A_2000_020", "ESPACE_EP_A 2000 20"),
        ("EP-A1 2000/020", "EP-A1 2000 20"),
        ("USP2001W05", "USP 2001 5"),
        ("USAPAT_2001_NO_12", "USAPAT 2001 12"),
        ("FIRST 92/5", "FIRST 1992 5"),
        ("WO91065", "WO 1991 65"),
        ("EP01020", "EP 2001 20"),
        *((each, "None") for each in ("CDROM", "DE20010315", "US6285999", "CD_12_03", "EP2000000")),
    ],
)
def test_the_usual_forms_of_label(label, right):
    assert str(DiscId.of_label(label, made=2001)) == right


def test_a_description_gives_an_identifier_but_a_date_does_not():
    text = (
        "Copyright 1991/92\r\nPublished 1991-08\r\nDisc: ESPACE EP-A Vol. 1991/065, 900 documents"
    )
    assert DiscId.in_description(text) == DiscId("ESPACE EP-A", 1991, 65)


def test_labels_show_a_gap_and_else_the_discs_own_files_name_it(discs, tmp_path):
    data = discs["espace"][0].read_bytes()
    other = foreign.espace(tmp_path, name="EP2000020", documents=["EPA100500000"]).read_bytes()
    relabelled = {
        name: data.replace(b"EP2000020", name.encode()) for name in ("EP2000022", "PATENTSCD")
    }
    listed = discmaker.info(shelved(tmp_path, a=data, b=other, **relabelled))
    assert [(each.id, each.label) for each in listed.discs] == [
        ("EP 2000 20", "EP2000020"),
        ("EP 2000 22", "EP2000022"),
        ("EP 2000 20 (2)", "EP2000020"),  # another disc, which a mere label must not hide
        ("ESPACE 1991 65", "PATENTSCD"),
    ]
    assert any("EP 2000 21 is missing" in each.message for each in listed.findings)
    assert discmaker.export(tmp_path / "shelf", tmp_path / "out", to="tiff").documents == 3


def test_a_disc_with_no_index_has_its_row_and_a_hint(tmp_path):
    tree = made.batch(tmp_path / "tree", "EP000001")
    judge("genisoimage", "-V", "SCANS", "-o", image := shelved(tmp_path) / "a.iso", tree)
    for source in (tmp_path / "shelf", image):
        listed = discmaker.info(source, digests=True)
        ((row,), (hint,)) = listed.discs, listed.findings
        assert (row.label, row.content, listed.ok) == ("SCANS", "sound", True)
        assert row.sha256.encode() == judge("sha256sum", image).stdout[:64]
        assert all(f"`discmaker {each}`" in hint.message for each in ("extract", "build"))
    assert "SCANS" in made.run("info", tmp_path / "shelf").out
