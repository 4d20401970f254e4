"""The six layouts, a user's own, and remastering between them."""

import shutil

import numpy as np
import pytest

import discmaker
from discmaker.support.resources import PROFILES
from tests import discs, made
from tests.outside import ROOT, judge, shared
from tests.pages.test_group4 import libtiff_pixels

WEIGHTS = {
    "bibliography": 64,
    "claims": 32,
    "drawings": 16,
    "description": 4,
    "abstract": 2,
    "search_report": 1,
}
A3 = made.pixels("A3", 1654, 1169, noise=0.001)  # at 100 dpi


def frame_pixels(data):
    """An ST.33 file by the offsets of Annex E."""
    return libtiff_pixels(data[256:], int(data[201:205]), int(data[197:201]))


@pytest.fixture
def batch(tmp_path):
    made.batch(tmp_path / "in", "EP0443813A1", "US6285999B1", pages=3)
    made.tiff(tmp_path / "in/EP0443814A2.tif", made.pixels(1), A3, dpi=100)
    (tmp_path / "in/r.csv").write_text(
        "id,title_de,title_ja,published,bibliography_pages,claims_pages,drawings_pages,language\n"
        "EP0443813A1,Größe &amp; €,特許,1991-08-28,1-2,2-3,,de\nEP0443814A2,Plan,,,1,,2\n",
        "utf-8",
    )
    return tmp_path / "in"


def test_the_documents_of_annex_f_give_its_lines(tmp_path):
    annex = shared("standards/annex-f-exchange.idx").read_bytes()
    lines, rows = (
        discs.exchange_lines(annex),
        ["id," + ",".join(f"{part}_pages" for part in WEIGHTS)],
    )
    for document in {line.document for line in lines}:
        name, own = f"EP{document[5:]}{document[2:4]}", [x for x in lines if x.document == document]
        made.batch(tmp_path / "in", name, pages=len(own))
        cells = (
            " ".join(str(x.page) for x in own if x.parts & weight) for weight in WEIGHTS.values()
        )
        rows.append(",".join((name, *cells)))
    (tmp_path / "in/parts.csv").write_text("\n".join(rows))
    (disc,) = made.build(tmp_path / "in", tmp_path / "out", profile="espace").discs

    def without_places(data):
        return [line[:26] + line[46:] for line in data.splitlines(keepends=True)]

    assert without_places(discs.file_of(disc.path, "EXCHANGE.IDX")) == without_places(annex)


@pytest.mark.parametrize("profile", ["st40-s33", "uspto", "jpo"])
def test_the_real_batch_builds_and_verifies(profile, tmp_path):
    (disc,) = made.build(shared("data/week"), tmp_path, profile=profile).discs
    assert (disc.documents, disc.pages) == (10, 123)
    assert {each.severity for each in discmaker.verify(disc.path).discs[0].findings} <= {"note"}
    assert b"No errors found" in judge("isovfy", "-i", disc.path).stdout


@pytest.mark.parametrize("profile", ["espace", "first"])
def test_profiles_for_seven_digits_name_the_numbers_that_they_cannot_hold(
    profile, week_disc, tmp_path
):
    with pytest.raises(
        discmaker.InputError, match="holds only numbers of up to 7 digits"
    ) as caught:
        made.build(week_disc, tmp_path / "out", profile=profile)
    assert {each.document for each in caught.value.findings if each.severity == "error"} == {
        *("US11960514B1", "US20160148332A1", "USD155564S", "USPP881P"),
        *("WO2010050748A2", "WO2026044310A1"),
    }


def test_remastering_through_every_profile_and_back_gives_the_same_disc(batch, tmp_path):
    first = image = made.build(batch, tmp_path / "start").discs[0].path
    for profile in ("st40-s33", "uspto", "espace", "jpo", "st40"):
        image = made.build(image, tmp_path / profile, profile=profile).discs[0].path
        assert not made.rules(discmaker.verify(image).discs[0].findings) - {
            *("st40.12.espace", "st40.18.espace", "st40.19.zeros", "st40.25.bare")
        }
    assert made.same(discs.pages_of(image)["EPA2 00443814"], [made.pixels(1), A3])
    assert discs.records_of(image)["EP0443813A1"]["parts"] == {
        "bibliography": [1, 2],
        "claims": [2, 3],
    }
    assert image.read_bytes() == made.build(first, tmp_path / "direct").discs[0].path.read_bytes()


@pytest.mark.parametrize("form", ["folder", "zip", "raw", "series", "st33 files"])
def test_a_disc_is_remastered_from_any_form(form, batch, tmp_path):
    image = made.build(batch, tmp_path / "old", profile="st40-s33", raw=True).discs[0].path
    tree = discs.unpacked(image, tmp_path / "copy/disc")
    source = {
        "folder": tree,
        "zip": shutil.make_archive(tmp_path / "disc", "zip", tree.parent),
        "raw": [image.with_suffix(".cue"), image.with_suffix(".bin")],
        "series": image.parent,
        "st33 files": list(tree.rglob("*.S33")),
    }[form]
    result = made.build(source, tmp_path / "new")
    new = result.discs[0].path
    assert made.same(discs.pages_of(new)["EPA2 00443814"], [made.pixels(1), A3])
    assert [line.parts for line in discs.lines_of(new)] == [64, 96, 32, 64, 16, 0, 0, 0]
    assert "input.repeated" not in made.rules(result.findings)


def test_a_damaged_disc_is_not_remastered(batch, tmp_path):
    tree = discs.unpacked(made.build(batch, tmp_path / "old").discs[0].path, tmp_path / "copy")
    shutil.copy(*sorted(tree.rglob("00443813/*.TIF"))[:2])
    with pytest.raises(discmaker.InputError, match="EP0443813A1, page 2"):
        made.build(tree, tmp_path / "new")


def test_the_frames_of_an_a3_drawing_join_up_to_the_original(batch, tmp_path):
    image = made.build(batch, tmp_path / "out", profile="st40-s33").discs[0].path
    lines = [x for x in discs.lines_of(image) if (x.document, x.page) == ("EPA2 00443814", 2)]
    assert [line.path[-12:] for line in lines] == ["00020000.S33", "00020001.S33", "00020002.S33"]
    reduced, left, right = (frame_pixels(line.seek(image)) for line in lines)
    assert np.array_equal(np.hstack((left, right)), A3)
    assert reduced.shape[1] == pytest.approx(297 / 25.4 * 100, abs=2)
    assert lines[2].seek(image)[4 + 202 : 4 + 210] == b"21010000"  # tenths of a millimetre


def test_an_st33_header_has_the_fields_of_annex_e(batch, tmp_path):
    image = made.build(batch, tmp_path / "out", profile="espace").discs[0].path
    data = discs.lines_of(image)[1].seek(image)
    prefix = data[4:256]
    assert data[:4] == len(data).to_bytes(2, "big") + b"\0\0"
    assert prefix[:27] == b"%05dEPA10044381300020000\0\1" % (len(data) - 4)
    assert prefix[67:86] == b"EP260304N00030000\0\1"
    assert prefix[93:109] + prefix[133:140] == b"2026030419910828" + b"1100000"
    assert prefix[180:202] == b"IM29912027020032002401"
    assert np.array_equal(frame_pixels(data), made.document("EP0443813A1")[1])


def test_a_page_too_long_for_the_length_fields_is_read_by_its_size(tmp_path):
    page = made.pixels("dense", 800, 800, noise=0.5)
    made.tiff(tmp_path / "in/EP0000001A1.tif", page)
    image = made.build(tmp_path / "in", tmp_path / "s33", profile="espace").discs[0].path
    data = discs.lines_of(image)[0].seek(image)
    assert (len(data) > 100_000, data[:9], data[254:256]) == (True, b"\0\0\0\x0000000", b"\0\0")
    assert made.same(
        discs.pages_of(made.build(image, tmp_path / "tif").discs[0].path)["EPA1 00000001"], [page]
    )


def test_first_holds_only_the_front_pages(batch, tmp_path):
    image = made.build(batch, tmp_path / "out", profile="first").discs[0].path
    assert [line.path for line in discs.lines_of(image)] == [
        "\\I0443813\\IMG044V2\\I04438D1\\04438131\\PAGE0001",
        "\\I0443813\\IMG044V2\\I04438D1\\04438131\\PAGE0002",
        "\\I0443813\\IMG044V2\\I04438D1\\04438142",
        "\\I0443813\\IMG628V3\\I62859D2\\62859991",
    ]
    assert discmaker.verify(image).ok
    assert "input.front-pages" in made.rules(made.build(image, tmp_path / "new").findings)


def test_uspto_has_one_tiff_for_each_document(batch, tmp_path):
    image = made.build(batch, tmp_path / "out", profile="uspto").discs[0].path
    data = discs.file_of(image, "IMAGES/USB1/06285/06285999.TIF")
    assert made.same(made.pages_in(data), made.document("US6285999B1", 3))
    assert not discs.file_of(image, "EXCHANGE.IDX")


@pytest.mark.parametrize(
    ("profile", "german", "japanese"),
    [
        ("st40", "Größe &amp;amp; €".encode(), "特許".encode()),
        ("uspto", b"Gr&ouml;&szlig;e &amp;amp; &euro;", b"&#29305;&#35377;"),
        ("espace", b"Gr\x94\xe1e &amp;amp; &euro;", b"&#29305;&#35377;"),
        ("jpo", b"e &amp;amp; &euro;", b"\xc6\xc3\xb5\xf6"),
    ],
)
def test_what_a_character_set_lacks_becomes_an_entity(profile, german, japanese, batch, tmp_path):
    image = made.build(batch, tmp_path / "out", profile=profile).discs[0].path
    records = discs.file_of(image, "OTHERAPL/BIBLIO/RECORDS.S30")
    assert german in records
    assert japanese in records


@pytest.mark.parametrize(
    ("publisher", "field"),
    [("_ Bureau № 1, Genève", "BUREAU NO 1, GENEVE"), ("特許庁", "_PUBLISHR.TXT;1")],
)
def test_the_volume_spells_its_publisher_or_points_to_the_file(publisher, field, batch, tmp_path):
    image = made.build(batch, tmp_path / "out", publisher=publisher).discs[0].path
    assert f"Publisher id: {field}\n" in judge("isoinfo", "-d", "-i", image).stdout.decode()
    assert not made.rules(discmaker.verify(image, quick=True).discs[0].findings, "warning")


def own_profile(tmp_path, old, new):
    text = (PROFILES / "st40.toml").read_text()
    assert old in text
    (tmp_path / "mine.toml").write_text(text.replace(old, new), "utf-8-sig")
    return tmp_path / "mine.toml"


def test_a_users_own_profile_and_template_serve_later_builds_too(batch, tmp_path):
    profile = own_profile(tmp_path, '"abstract.txt"', '"ours.txt"')
    (tmp_path / "ours.txt").write_text("Ours: {{ disc }}")
    made.build(batch, tmp_path / "out", profile=profile)
    (disc,) = made.build(made.batch(tmp_path / "next", "EP0000009A1"), tmp_path / "out").discs
    assert discs.file_of(disc.path, "ABSTRACT.TXT") == b"Ours: Test 2026 2\r\n"


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ('format = "tiff"', 'format = "png"', "pages.format"),
        ("character_set", "charset", "charset"),
        ('"IMAGELOC.TXT"]', '"INDEX.TXT"]', "open_indexes"),
        ("{{ office }}", "{{ country }}", "pages.path"),
        ("{{ office }}", "{{ office }", "pages.path"),
        ("'%08d' % page", "1", "pages.path"),
        (".TIF", ".TIFF", "pages.path"),
        ('"abstract.txt"', '"absent.txt"', "descriptors.ABSTRACT.TXT"),
        ('copyright_file = "COPYRITE.TXT"', 'copyright_file = "C.TXT"', "volume.copyright_file"),
    ],
)
def test_a_mistake_in_a_profile_names_its_key(old, new, key, batch, tmp_path):
    with pytest.raises(discmaker.UsageError, match=f"mine.toml: {key}: "):
        made.build(batch, tmp_path / "out", profile=own_profile(tmp_path, old, new))


def test_no_profile_but_the_default_is_named_in_the_code():
    names = {f'"{path.stem}"' for path in PROFILES.glob("*.toml")} - {'"st40"', '"first"'}
    code = "".join(path.read_text("utf-8") for path in (ROOT / "discmaker/disc").rglob("*.py"))
    assert len(names) == 4
    assert not [name for name in names if name in code]
