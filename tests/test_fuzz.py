"""Our own files, mutated. Any outcome but a result or an error of ours is a bug.

For a long run: `HYPOTHESIS_PROFILE=long pytest --timeout 0 -k fuzz`, under `ulimit -v`.
"""

import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import discmaker
from discmaker.disc.indexes import Location, address_line, parse_address
from discmaker.exchange.source_records import Defaults
from discmaker.exchange.st35.images import read_page
from discmaker.exchange.tape_reader import Tapes
from discmaker.intake.page_list import read_page_list
from discmaker.model.errors import FormatError
from discmaker.pages import stored
from discmaker.volume.dumps import mapfile
from tests import foreign, made
from tests.exchange import tapes, test_st35
from tests.pages import test_forms, test_st33
from tests.patient import PAGE, Patient, saved
from tests.volume import test_general_discs as general_discs

SNIPPETS = st.binary(min_size=1, max_size=6) | st.sampled_from(
    [
        b"\0" * 4,
        b"\xff" * 4,
        b"9999",
        b"0000",
        b"    ",
        b"\r\n",
        b'"',
        b"/",
        b"\\",
        b"-1",
        b"[",
        b"null",
    ]
)
EDITS = st.lists(
    st.tuples(st.integers(0, 4095), SNIPPETS, st.integers(0, 9)), min_size=1, max_size=4
)
SLOW = settings(max_examples=settings().max_examples // 5)


def mutated(data, edits, reach=None):
    """Mostly overwritten, and now and then inserted into or cut, within the first bytes."""
    data = bytearray(data)
    for at, snippet, how in edits:
        at %= min(reach or len(data), len(data)) or 1
        data[at : at if how == 8 else None if how == 9 else at + len(snippet)] = snippet
    return bytes(data)


def every_command(image, folder):
    """Exit 2 is for an output that cannot be written, which no disc may bring about here."""
    for command in (
        ["verify", "--html", folder / "r.html"],
        ["ls"],
        ["info"],
        ["label", "-o", folder / "l.pdf"],
        ["extract", "-o", folder / "x"],
        ["index", "-o", folder / "i"],
        ["repair", "-o", folder / "r.iso"],
        ["convert", folder / "c.bin"],
        ["search", "* OR ti=t?o"],
        ["search", "--browse", "PN"],
        ["export", "-o", folder / "p", "--to", "pdf"],
        ["export", "-o", folder / "t", "--to", "tiff", "--query", "pn=EP443813"],
        ["export", "-o", folder / "e.st35", "--to", "st35"],
        ["export", "-o", folder / "e.csv"],
        ["build", "-o", folder / "o", "--title", "T", "--publisher", "P", "--jobs", 1, "--dry-run"],
    ):
        done = made.run(command[0], image, *command[1:], "--json")
        assert (done.status, done.json["ok"]) in ((0, True), (1, False)), done.err


@SLOW
@given(
    st.lists(st.tuples(st.integers(16, 38), st.integers(0, 330), SNIPPETS), min_size=1, max_size=5)
)
def test_fuzz_iso_9660(good, tmp_path_factory, changes):
    patient, folder = Patient(good), tmp_path_factory.mktemp("fuzz")
    for sector, at, data in changes:
        patient.put(sector * 2048 + at, data)
    every_command(saved(folder / "d.iso", patient.data), folder)


@SLOW
@given(
    st.sampled_from(
        [
            PAGE,
            "/EXCHANGE.IDX",
            "/IMAGELOC.TXT",
            "/DOCADDR.TXT",
            "/CUMINDEX.TXT",
            "/OTHERAPL/DISCINFO/DISC.JSN",
            "/OTHERAPL/BIBLIO/RECORDS.JSN",
        ]
    ),
    EDITS,
)
def test_fuzz_the_files_of_a_disc(good, tmp_path_factory, path, edits):
    patient, folder = Patient(good), tmp_path_factory.mktemp("fuzz")
    patient.write(path, mutated(patient.read(path), edits, 700))
    every_command(saved(folder / "d.iso", patient.data), folder)


@SLOW
@given(st.lists(st.tuples(st.integers(15, 60), st.integers(0, 2351), SNIPPETS), min_size=1), EDITS)
def test_fuzz_raw_images(good, tmp_path_factory, changes, edits):
    """What `convert` passes on is what was there before."""
    patient, folder = Patient(good), tmp_path_factory.mktemp("fuzz")
    data = bytearray(patient.raw().tobytes())
    for sector, at, snippet in changes:
        data[sector * 2352 + at : sector * 2352 + at + len(snippet)] = snippet
    data[40 * 2352 :] = mutated(data[40 * 2352 :], edits)
    with suppress(discmaker.InputError):
        discmaker.convert(saved(folder / "d.bin", data), folder / "d.iso")
        assert (folder / "d.iso").read_bytes().startswith(patient.data)


@pytest.fixture(scope="module")
def general(tmp_path_factory):
    """Two sessions, with Rock Ridge and Joliet names."""
    files = {"A long name/1/2/3/4/5/6/7/8/" + "n" * 200: b"1", "Read me": b"2"}
    image = general_discs.mastered(tmp_path_factory.mktemp("general"), files, "-R", "-J", "-no-pad")
    return general_discs.with_session(image, {"Later": b"3"}, 2)[1]


@SLOW
@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 500), SNIPPETS), max_size=30))
def test_fuzz_sessions_and_long_names(general, tmp_path_factory, changes):
    data, folder = bytearray(general), tmp_path_factory.mktemp("fuzz")
    used = [at for at in range(0, len(data), 2048) if data[at] or data[at + 1]]
    for which, at, snippet in changes:
        start = used[which % len(used)] + at
        data[start : start + len(snippet)] = snippet
    image = saved(folder / "d.iso", data)
    for name, joliet in (("x", data), ("y", data.replace(b"SP\7\1", b"sp\7\1"))):
        done = made.run("extract", saved(image, joliet), "-o", folder / name, "--long-names")
        assert done.status in (0, 1), done.err
    assert {path.name for path in folder.iterdir()} <= {"d.iso", "x", "y"}


@given(EDITS)
def test_fuzz_mapfiles(good, tmp_path, edits):
    text = mapfile.text([(20, 21), (40, 45)], good.stat().st_size)
    done = made.run("ls", good, "--map", saved(tmp_path / "m", mutated(text, edits)))
    assert done.status in (0, 1)


@settings(max_examples=settings().max_examples // 2)
@given(
    st.sampled_from(['(ti="one two" OR pa=x*) NOT pd>=2010', "ad=20250101..2026 pn=EP443813A1"]),
    st.lists(st.tuples(st.integers(0, 40), st.text('()"*?=<>.~/ 09aÄ特', max_size=3)), max_size=3),
)
def test_fuzz_queries(good, query, edits):
    for at, text in edits:
        query = query[:at] + text + query[at + 1 :]
    with suppress(discmaker.UsageError):
        found = discmaker.search(good, query)
        assert len(found.hits) == found.total <= 2


@given(EDITS)
def test_fuzz_cue_sheets(tmp_path, edits):
    (tmp_path / "a.bin").write_bytes(bytes(2352 * 20))
    sheet = (
        b'FILE "a.bin" BINARY\nTRACK 01 MODE1/2352\nINDEX 01 00:00:02\nTRACK 02 AUDIO\nINDEX 01 '
        b"00:00:09"
    )
    assert not discmaker.verify(saved(tmp_path / "a.cue", mutated(sheet, edits))).ok


@given(EDITS)
def test_fuzz_index_lines(edits):
    line = b"EPA1 00443813 00010000006600060456970000034066" + b"\\A\\B".ljust(53) + b"\r\n"
    with suppress(FormatError):
        found = Location.parse("/EXCHANGE.IDX", mutated(line, edits, 46))
        assert Location.parse("/EXCHANGE.IDX", found.line("/EXCHANGE.IDX")) == found
    with suppress(FormatError):
        line = b"USB106285999000000000000" + b"0006045697" + b"0000034066" + b"\\A\\B\r\n"
        assert Location.parse("/IMAGELOC.TXT", mutated(line, edits)).document
    with suppress(FormatError):
        found = parse_address(mutated(b"WOA126044310PatFacs 20260001     2026044310\r\n", edits))
        assert parse_address(address_line(*found)) == found


@given(EDITS)
def test_fuzz_page_lists(edits):
    text = (
        b'<DOC NBP=2 CC="EP" PN="1" KC="A1">\n<DP N=1 IMA=a.tif BD=1>\n<DP N=2 IMA=b.tif>\n</DOC>'
    )
    with suppress(FormatError):
        assert all(document.pages for document in read_page_list(mutated(text, edits)))


@given(st.sampled_from(["ascii", "cp037"]), st.booleans(), EDITS)
def test_fuzz_st33(encoding, blocked, edits):
    data = foreign.st33("EPA100443813", 1, made.pixels(1), encoding, 150, blocked)
    with suppress(FormatError):
        assert all(scan.stream for scan in stored.read_scans([mutated(data, edits)]))


@given(EDITS)
def test_fuzz_st33_frames(edits):
    left, right = {21: "0001", 80: "0002"}, {21: "0002", 80: "0002", 202: "0203"}
    first = mutated(test_st33.record(changes=left), edits, 256)
    with suppress(FormatError):
        assert all(
            scan.stream for scan in stored.read_scans([first + test_st33.record(changes=right)])
        )


@given(st.integers(0, 3), EDITS)
def test_fuzz_st35_pages(tmp_path, which, edits):
    pixels, paper = made.pixels(1, 64, 40), (20, 20)
    records = tapes.document(
        "1",
        tapes.text("<PATDOC><SDODE><P>Words.<EMI ID='1.2' LX=25 LY=50></SDODE></PATDOC>"),
        tapes.image(pixels, 1, 1, paper=paper, at=(50, 12)),
        tapes.image(pixels, 1, 2, paper=paper),
        tapes.image(pixels, 2, data=test_st35.appendix_4(pixels, 2)),
    )
    records[which] = mutated(records[which], edits)
    held = Tapes(Defaults())
    list(held.add(saved(tmp_path / "a.st35", tapes.blocked(records)), "a.st35"))
    for document in held.documents():
        list(document.read(Defaults()))
        for plan in document.facsimile().pages:
            with suppress(FormatError):
                assert not plan.images or read_page(plan).stream


def zipped():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("EP1A1/1.tif"), picture("TIFF", compression="group4"))
    return file.getvalue()


def picture(form, **options):
    return test_forms.saved(
        Image.fromarray(~made.pixels(1, 60, 40)), form, dpi=(300, 300), **options
    )


SOURCES = {
    "g4": lambda: picture("TIFF", compression="group4"),
    "strips": lambda: picture("TIFF", compression="group4", strip_size=64),
    "g3": lambda: picture("TIFF", compression="group3"),
    "png": lambda: picture("PNG"),
    "pdf": test_forms.pdf,
    "zip": zipped,
}


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=settings().max_examples // 2)
@given(st.sampled_from(list(SOURCES)), EDITS)
def test_fuzz_sources(tmp_path, form, edits):
    source = saved(tmp_path / "EP0000001A1", mutated(SOURCES[form](), edits))
    with suppress(discmaker.InputError):
        assert made.build(source, tmp_path / "out", dry_run=True).discs[0].pages
