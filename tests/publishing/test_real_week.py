"""The real batch, judged by other people's tools."""

import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from discmaker.disc.indexes import Location
from tests import discs, made
from tests.outside import ROOT, judge, shared

# By the index's office, kind and number.
SOURCES = {
    "EPA1 01000000": "EP1000000A1.pdf",
    "USA  02488002": "US2488002A.pdf",
    "USA  06103599": "US6103599A.pdf",
    "USB1 06285999": "US6285999B1.pdf",
    "USB1 11960514": "US11960514B1.pdf",
    "USA1 16148332": "US20160148332A1.pdf",
    "USS  D0155564": "USD155564S.pdf",
    "USP  PP000881": "USPP881P.pdf",
    "WOA2 10050748": "WO2010050748A2/page*.pdf",
    "WOA1 26044310": "WO2026044310A1/0*.tif",
}


@pytest.fixture(scope="module")
def tree(week_disc, tmp_path_factory):
    return discs.unpacked(week_disc, tmp_path_factory.mktemp("tree"))


def test_it_is_one_disc_of_ten_documents_in_order_and_123_pages(week_disc):
    lines = discs.lines_of(week_disc)
    assert [path.name for path in week_disc.parent.glob("*.iso")] == ["PATFACS_2026_1.iso"]
    assert list(dict.fromkeys(line.document for line in lines)) == list(SOURCES)
    assert len(lines) == 123


def test_five_tools_accept_it_and_agree_on_its_files(week_disc, tree, tmp_path):
    assert b"No errors found" in judge("isovfy", "-i", week_disc).stdout
    files = discs.contents(tree)
    (tmp_path / "b").mkdir()
    judge("bsdtar", "-xf", week_disc, "-C", tmp_path / "b")
    judge(
        "xorriso",
        "-abort_on",
        "WARNING",
        "-osirrox",
        "on",
        "-indev",
        week_disc,
        "-extract",
        "/",
        tmp_path / "x",
    )
    assert discs.contents(tmp_path / "b") == discs.contents(tmp_path / "x") == files
    listed = judge("isoinfo", "-f", "-i", week_disc).stdout.decode().split()
    assert {name[1:-2] for name in listed if name.endswith(";1")} == files.keys()
    assert {path.name for path in tree.iterdir()} == {
        *("ABSTRACT.TXT", "CONTENTS.TXT", "COPYRITE.TXT", "DATAPREP.TXT", "IMAGEFMT.TXT"),
        *("PUBLISHR.TXT", "EXCHANGE.IDX", "IMAGELOC.TXT", "DOCADDR.TXT"),
        *("IMAGES", "OTHERAPL", "SOFTWARE"),
    }


def test_sha256sum_passes_on_every_other_file(tree):
    done = judge("sha256sum", "--strict", "-c", "OTHERAPL/CHECKSUM/SHA256.TXT", cwd=tree)
    assert done.stdout.count(b": OK\n") == len(discs.contents(tree)) - 1


def test_tiffinfo_objects_only_to_our_private_tag(tree):
    done = judge("tiffinfo", "-D", *tree.rglob("*.TIF"))
    assert done.stdout.count(b"Compression Scheme: CCITT Group 4") == 123
    assert [line for line in done.stderr.splitlines() if b"tag 999" not in line] == []


@pytest.mark.parametrize("document", SOURCES)
def test_each_address_gives_its_page_with_the_pixels_of_the_source(document, week_disc, tmp_path):
    expected, turned = [], 0
    for number, path in enumerate(sorted(shared("data/week").glob(SOURCES[document]))):
        if path.suffix == ".tif":
            expected += made.pages_in(path)
            continue
        judge("pdfimages", path, tmp_path / str(number))
        turns = re.findall(rb"Page +\d+ rot: +(\d+)", judge("pdfinfo", "-l", 99, path).stdout)
        for image, degrees in zip(sorted(tmp_path.glob(f"{number}-*")), turns, strict=True):
            expected.append(np.rot90(made.pages_in(image)[0], -int(degrees) // 90))
            turned += bool(int(degrees))
    lines = [line for line in discs.lines_of(week_disc) if line.document == document]
    assert [line.page for line in lines] == list(range(1, len(expected) + 1))
    assert made.same([made.pages_in(line.seek(week_disc))[0] for line in lines], expected)
    assert turned == (3 if document == "EPA1 01000000" else 0)


def test_sound_streams_are_copied_unchanged(week_disc, tmp_path):
    judge("pdfimages", "-ccitt", shared("data/week/US2488002A.pdf"), tmp_path / "i")
    streams = [path.read_bytes() for path in sorted(tmp_path.glob("*.ccitt"))]
    pages = [
        each.seek(week_disc) for each in discs.lines_of(week_disc) if "2488002" in each.document
    ]
    assert len(streams) == 5
    for page, stream in zip(pages, streams, strict=True):
        assert page.endswith(stream.rstrip(b"\0\r\n")) or page.endswith(stream)


def test_both_open_indexes_give_the_addresses_that_isoinfo_sees(week_disc, tree):
    listing, extents, folder = judge("isoinfo", "-l", "-i", week_disc).stdout.decode(), {}, ""
    for text in listing.splitlines():
        if match := re.match("Directory listing of (.*)", text):
            folder = match[1]
        elif match := re.search(r"(\d+) \w+ +\d+ \d+ \[ *(\d+) \d+\] +(\S+\.TIF);1", text):
            extents[(folder + match[3]).replace("/", "\\")] = (
                int(match[2]) * 2048 + 1,
                int(match[1]),
            )
    assert {each.path: (each.address, each.length) for each in discs.lines_of(week_disc)} == extents
    lines = (tree / "IMAGELOC.TXT").read_bytes().decode().split("\r\n")[:-1]
    assert {t[44:]: (int(t[24:34]), int(t[34:44])) for t in lines} == extents
    assert {t[12:24] for t in lines} == {"0" * 12}


def test_pag_lst_gives_the_parts(week_disc):
    parts = [each.parts for each in discs.lines_of(week_disc) if "26044310" in each.document]
    assert parts == [64, 4, 4, 4, 4, 32, 16, 16, 16, 1, 1, 1, 1, 1]


def test_the_address_index_has_each_document_with_its_full_number(tree):
    lines = (tree / "DOCADDR.TXT").read_bytes().splitlines(keepends=True)
    assert len(lines) == 10
    assert lines[1] == b"USA 02488002PatFacs 20260001        2488002\r\n"
    assert lines[9] == b"WOA126044310PatFacs 20260001     2026044310\r\n"


def test_the_volume_descriptor_is_that_of_annex_b(week_disc):
    image = week_disc.read_bytes()
    primary = image[16 * 2048 : 17 * 2048]
    assert primary[8:72] == b" " * 32 + b"PATFACS_2026_1".ljust(32)
    assert int.from_bytes(primary[80:84], "little") * 2048 == len(image)
    assert primary[120:124] == b"\1\0\0\1"
    assert [primary[at : at + 128].strip() for at in (190, 318, 446)] == [
        b"PATFACS",
        b"EXAMPLE",
        b"EXAMPLE",
    ]
    assert primary[574:702].startswith(b"DISCMAKER ")
    assert primary[702:813] == b"COPYRITE.TXT;1".ljust(37) + b"ABSTRACT.TXT;1".ljust(74)
    assert primary[813:864] == b"2026030400000000\0" * 2 + b"0" * 16 + b"\0"
    assert image[17 * 2048 :].startswith(b"\xffCD001\1")
    size = int.from_bytes(primary[132:136], "little")
    for at, order in ((140, "little"), (148, "big")):
        table, copy = (int.from_bytes(primary[n : n + 4], order) * 2048 for n in (at, at + 4))
        assert copy not in (0, table)
        assert image[table : table + size] == image[copy : copy + size]


def test_the_descriptors_say_what_paragraph_15_lists(tree):
    text = b"".join(path.read_bytes() for path in tree.glob("*.TXT") if "LOC" not in path.name)
    assert text.isascii()
    assert b"\n" not in text.replace(b"\r\n", b"")
    for item in (
        b"PatFacs 2026 1",
        b"Example",
        b"Group 4",
        b"Revision 6.0",
        b"WO A1, A2",
        b"discmaker ",
    ):
        assert item in text


def test_the_lines_of_annex_f_are_read_and_rewritten_byte_for_byte():
    data = shared("standards/annex-f-exchange.idx").read_bytes()
    lines = [Location.parse("/EXCHANGE.IDX", line) for line in data.splitlines(keepends=True)]
    assert b"".join(line.line("/EXCHANGE.IDX") for line in lines) == data
    assert (len(lines), lines[0].parts, lines[0].address % 2048) == (33, 66, 1)


@pytest.mark.labels
def test_a_second_build_in_another_zone_folder_and_order_is_identical(week_disc, tmp_path):
    """By workers, too, where the first was built in one process."""
    copy = shutil.copytree(shared("data/week"), tmp_path / "другая неделя")
    inputs = sorted(copy.iterdir(), reverse=True)
    options = ["-o", tmp_path / "out", "--title", "PatFacs", "--publisher", "Example"]
    # The last second of the first build's day in UTC, which is the next afternoon in that zone.
    env = os.environ | {"TZ": "Etc/GMT-14", "SOURCE_DATE_EPOCH": "1772668799"}
    command = [sys.executable, "-m", "discmaker", "build", *inputs, *options]
    subprocess.run(command, env=env | {"PYTHONHASHSEED": "1"}, cwd=ROOT, check=True)
    again = tmp_path / "out" / week_disc.name
    assert again.read_bytes() == week_disc.read_bytes()
    assert made.run("label", week_disc, "-o", tmp_path / "label.pdf").status == 0
    assert again.with_suffix(".pdf").read_bytes() == (tmp_path / "label.pdf").read_bytes()
