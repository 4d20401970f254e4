import io
import re
import struct
from datetime import date

import numpy as np
import pytest
from PIL import Image

from discmaker import InputError, export, ls, search
from discmaker.exchange import st32
from discmaker.exchange.st35 import prefix as prefixes
from discmaker.model.documents import Size
from discmaker.model.numbers import DocumentId
from discmaker.model.parts import NO_PARTS, Part
from discmaker.pages.st33.prefix import Prefix
from discmaker.pages.tiff import writer
from tests import made, outside
from tests.exchange import tapes
from tests.exchange.given import FULL, errors, only, read
from tests.pages import test_forms

SGML = "<PATDOC CY=EP DNUM=0000001 KIND=A1><SDOBI LA=DE><B540><B541>De<B542>{}</SDOBI></PATDOC>"
A, B, C, D = (made.pixels(name, noise=0.02) for name in "ABCD")


def two_pages(number="0000001", **options):
    sgml = SGML.format("Rührer &amp; &Ouml;l").replace("0000001", number)
    pages = (
        tapes.image(A, 1, parts=["bibliography"]),
        tapes.image(B, 2, parts=["claims", "drawings"]),
    )
    return tapes.document(number, tapes.text(sgml), *pages, most=1500, **options)


def built(tmp_path, *files, **options):
    """The result of building these files, and each document's pages."""
    (tmp_path / "in").mkdir(exist_ok=True)
    for name, data in zip("zyx", files, strict=False):  # their names do not give their order
        (tmp_path / "in" / f"{name}.st35").write_bytes(
            data if isinstance(data, bytes) else tapes.blocked(data)
        )
    result = made.build(tmp_path / "in", tmp_path / "out", **options)
    export(tmp_path / "out", tmp_path / "pages", to="tiff")
    return result, {path.stem: made.pages_in(path) for path in (tmp_path / "pages").iterdir()}


def refusal(tmp_path, *files, **options):
    with pytest.raises(InputError) as raised:
        built(tmp_path, *files, **options)
    return str(raised.value)


def labelled(data, encoding):
    def labels(*names):
        return b"".join(name.ljust(80).encode(encoding) for name in names)

    return labels("VOL1TAPE01", "HDR1WEEK", "HDR2V20000") + data + labels("EOF1WEEK", "EOF2V20000")


@pytest.mark.parametrize(
    "data",
    [
        tapes.blocked(two_pages()),
        tapes.worded(b"".join(map(tapes.worded, two_pages()))),
        b"".join(map(tapes.worded, two_pages())),
        b"".join(two_pages()) + bytes(100),
        tapes.blocked(two_pages(encoding="cp037")),
        labelled(tapes.blocked(two_pages()), "cp037"),
        labelled(b"".join(two_pages(encoding="cp037")), "cp037"),
        labelled(b"".join(map(tapes.worded, two_pages())), "ascii"),
    ],
    ids=range(8),
)
def test_every_framing_makes_the_same_disc(tmp_path, data):
    result, pages = built(tmp_path, data)
    assert made.same(pages["EP0000001A1"], [A, B])
    (record,) = ls(result.discs[0].path).documents
    assert record.titles == {"de": "Rührer & Öl"}
    assert record.parts == {"bibliography": [1], "claims": [2], "drawings": [2]}


def test_tiff_images_serial_numbers_and_rotation(tmp_path):
    out = io.BytesIO()
    Image.fromarray(~A).save(out, "TIFF", compression="group4", dpi=(300, 300))
    version_50 = out.getvalue().replace(b"II*", b"II2", 1)
    turned = tapes.image(B, 0, 3) | {201: "3"}
    components = (
        tapes.image(A, 0, 1, data=out.getvalue()),
        tapes.image(A, 0, 2, data=version_50),
        turned,
    )
    _, pages = built(tmp_path, tapes.document("1", *components))
    assert made.same(pages["EP0000001A1"], [A, A, B[::-1, ::-1]])


def test_missing_and_misplaced_records_are_named_by_offset(tmp_path):
    records = two_pages()
    assert [each[29:39] for each in records[1:3]] == [b"00010001\0\1", b"00010001\0\2"]
    second_page = next(n for n, each in enumerate(records) if each[29:37] == b"00020001")
    cases = [
        (records[:2] + records[3:], 2),
        ([*records[:1], records[2], records[1], *records[3:]], 1),
        (records[: second_page - 1] + records[second_page:], second_page - 1),
        (records[:1] + records[second_page:], 1),
        (records[:second_page], second_page),
        (records[:-1], len(records) - 1),
    ]
    for held, place in cases:
        result = read(tmp_path, tapes.blocked(held + two_pages("0000002")))
        (message,) = errors(result)
        assert message.startswith(f"byte {len(tapes.blocked(held[:place])):,}: "), message
        assert "missing" in message
        assert [each.id.number for each in result.records] == ["2"]


def test_skip_bad_leaves_out_only_the_damaged_document(tmp_path):
    data = two_pages()[:-1] + two_pages("0000002")
    assert "EP0000001A1" in refusal(tmp_path, data)
    assert list(built(tmp_path, data, skip_bad=True)[1]) == ["EP0000002A1"]


def test_damaged_image_and_stray_bytes(tmp_path):
    cut = tapes.image(A, 1)
    cut["data"] = cut["data"][:200]
    assert "component EMI 00010001: the fax stream" in refusal(tmp_path, tapes.document("1", cut))
    data = tapes.blocked(two_pages())
    assert f"byte {len(data):,}: 12 bytes" in refusal(
        tmp_path, data + b"junk" + tapes.blocked(two_pages("0000002"))
    )


def test_text_of_another_document(tmp_path):
    data = tapes.document("0000002", tapes.text(SGML.format("x")), tapes.image(A, 1))
    assert "its text is that of EP0000001A1" in refusal(tmp_path, data)


def change(*components, state="R"):
    return tapes.document("0000001", *components, state=state)


@pytest.mark.parametrize(
    ("later", "pages"),
    [
        (change(tapes.image(C, 1)), [C]),
        (change(tapes.text(SGML.format("x"), state="R"), tapes.image(C, 1, state="R")), [C]),
        (change(tapes.image(C, 1, state="R")), [C, B]),
        (change(tapes.image(C, 2, state="R"), tapes.image(D, 3)), [A, C, D]),
        (change(tapes.image(A, 1, state="D")), [B]),
        (change(tapes.text("", state="D"), state="D"), None),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("files", [1, 2])
def test_replace_and_delete(tmp_path, later, pages, files):
    first = two_pages() + two_pages("0000002")
    result, found = built(tmp_path, *([first + later] if files == 1 else [first, later]))
    assert "st35.state" in made.rules(result.findings, "warning")
    assert made.same(found["EP0000001A1"], pages) if pages else "EP0000001A1" not in found
    assert made.same(found["EP0000002A1"], [A, B])


def test_missing_component_until_it_is_supplied(tmp_path):
    first = change(tapes.image(A, 1), tapes.image(B, 2, state="M"), state="N")
    assert "page 2 is missing" in refusal(tmp_path, first)
    assert made.same(built(tmp_path, first, change(tapes.image(B, 2)))[1]["EP0000001A1"], [A, B])


def test_two_new_documents_of_one_number_must_agree(tmp_path):
    assert "differs" in refusal(tmp_path, two_pages(), change(tapes.image(C, 1), state="N"))


TEXT_ONLY = "<PATDOC><SDODE><P>Words.<EMI ID='2.2' LX=254 LY=508></SDODE></PATDOC>"


def test_text_only_in_sgml_needs_allow_partial(tmp_path):
    paper = (100, 80)
    figures = tapes.image(A, 2, 1, paper=paper, at=(508, 127)), tapes.image(B, 2, 2, paper=paper)
    data = tapes.document("1", tapes.text(TEXT_ONLY), *figures)
    assert only(read(tmp_path, tapes.blocked(data))).id.number == "1"
    assert re.search("only as SGML.*--allow-partial", refusal(tmp_path, data))
    result, pages = built(tmp_path, data, allow_partial=True)
    wanted = np.zeros((1181, 945), bool)  # 100 x 80 mm; an inch is 254 of the coordinates' units
    wanted[150:470, 600:840], wanted[600:920, 300:540] = A, B
    blank, second = pages["EP0000001A1"]
    assert not blank.any()
    assert np.array_equal(second, wanted)
    assert "st35.partial" in made.rules(result.findings, "warning")


def test_whole_pages_of_drawings_alone_are_no_facsimile(tmp_path):
    data = tapes.document("1", tapes.text(TEXT_ONLY), tapes.image(A, 0, 1, parts=["drawings"]))
    assert "only as SGML" in refusal(tmp_path, data)


def test_text_serves_as_the_record_of_pages_given_beside_it(tmp_path):
    made.batch(tmp_path / "in", "EP0000001A1")
    sgml = SGML.format("Titel").replace("</PATDOC>", "<SDODE><P>Words.")
    result, pages = built(tmp_path, tapes.document("1", tapes.text(sgml)))
    assert made.same(pages["EP0000001A1"], made.document("EP0000001A1"))
    assert ls(result.discs[0].path).documents[0].title == "Titel"


def appendix_5():
    """Its two texts without the remarks among them, and its fourteen prefixes with their words."""
    text = outside.shared("standards/wipo-st35.fr.txt").read_text("utf-8")
    texts = re.findall(r"(?s)<PATDOC FILE=.*?(?=EXEMPLE [12] : composant 1)", text)
    remarks = r"(?s)\[(Début|Fin|Référence).*?\]|Norme ST\.35 de.*?Appendix 5, page \d+"
    prefixes = []
    for table in text.split("Enregistrement physique #")[1:]:
        rows = re.findall(
            r"(?m)^(?!\(EBCDIC).*?(?:(\d+) +)?(Car|Bin)\.(?: +(.*?))?(?: \*\))? *$", table
        )
        prefixes.append(
            b"".join(
                bytes.fromhex(re.search("[0-9A-F]+", value)[0]).ljust(int(size), b"\0")
                if form == "Bin"
                else value.strip().rjust(int(size or 1)).encode()
                for size, form, value in rows
            )
        )
    assert list(map(len, prefixes)) == [256] * 14
    return [re.sub(remarks, "", each) for each in texts], prefixes


def test_prefixes_of_appendix_5():
    fourth = prefixes.unpack(appendix_5()[1][3][4:])
    assert str(prefixes.document_of(fourth)) == "EP0484564A1"
    wanted = {"record_length": 12300, "data_length": 12048, "component": 160001, "drawings": "1"}
    wanted |= {"document_records": 9, "x_tenths_mm": 552, "y_tenths_mm": 535, "height_mm": 197}
    assert {name: fourth[name] for name in wanted} == wanted
    size = prefixes.size_of(fourth)
    assert (size.width, size.height, size.x_dpi) == (1376, 2332, 300)


def example(number):
    """The example's file. Its images, which our text lacks, are black, and padded to length."""
    texts, held = appendix_5()
    out, left = b"", b""
    for prefix in (held[:9], held[9:])[number]:
        if prefix[30:33] == b"TXT" and prefix[42] == 1:
            left = texts[number].encode("cp1252").ljust(30_000)
        elif prefix[42] == 1:
            left = tapes.group4(np.ones((int(prefix[196:200]), int(prefix[200:204])), bool))
        length = int(prefix[23:28])
        out, left = out + tapes.worded(prefix + left[:length].ljust(length, b"\0")), left[length:]
    return out


def test_texts_of_appendix_5(tmp_path):
    (first,), (second,) = (read(tmp_path, example(number)).records for number in (0, 1))
    assert (str(first.id), first.published, first.language) == (
        "EP0484564A1",
        date(1992, 5, 13),
        "en",
    )
    assert (first.application_number, first.application_date) == ("90121107", date(1990, 11, 5))
    assert first.titles == {"en": "Metered color matching method."}
    assert (first.ipc, first.designated_states) == (
        ("G01J 3/46", "G06F 15/46"),
        ("DE", "FR", "GB", "NL"),
    )
    assert first.inventors == ("Yoshino Shoichi", "Masai Yoshiharu", "Hirayama Tohru")
    assert (first.applicants, first.agents) == (("KANSAI PAINT CO. LTD.",), ("Kraus Walter",))
    assert first.abstracts["en"].endswith("calculated weights of basic paints.")
    assert second.ipc == ("C07D 487/04", "C07D 209/34", "A61K 31/40")
    assert second.agents == ("Becker Heinrich Karl Engelbert",)
    assert "the formula where R1 is alkyl" in second.abstracts["en"]
    assert read(tmp_path, appendix_5()[0][0].encode("cp1252")).records == [first]


def test_example_1_with_allow_partial(tmp_path):
    assert "only as SGML" in refusal(tmp_path, example(0))
    result, found = built(tmp_path, example(0), allow_partial=True)
    pages = found["EP0484564A1"]
    assert [n for n, page in enumerate(pages, 1) if page.any()] == [1, 16, 17, 18, 19]
    rows, columns = np.nonzero(pages[15])
    assert (columns.min(), rows.min(), pages[15].sum()) == (652, 632, 1376 * 2332)  # 55.2, 53.5 mm
    parts = {"abstract": [1], "drawings": [16, 17, 18], "search_report": [19]}
    assert ls(result.discs[0].path).documents[0].parts == parts


def appendix_4(pixels, orientation):
    """A TIFF file to the letter: version 50, and the byte count of the uncompressed image."""
    (height, width), stream = pixels.shape, tapes.group4(pixels)
    tags = {256: width, 257: height, 259: 4, 262: 0, 273: 142, 274: orientation, 278: height}
    tags |= {279: width // 8 * height, 282: 134, 283: 134}
    entries = (
        struct.pack("<HHII", tag, 5 if tag > 281 else 4, 1, value) for tag, value in tags.items()
    )
    directory = struct.pack("<H", len(tags)) + b"".join(entries) + bytes(4)
    return b"II2\0\x08\0\0\0" + directory + struct.pack("<II", 300, 1) + stream


def test_rotation_codes_turn_an_image_and_never_mirror_it(tmp_path):
    page, components = made.pixels(1), []
    for code in (1, 2, 3, 4):
        stored = np.rot90(page, code - 1)  # its top points to 12, 9, 6 and 3 o'clock
        for tag, element in ((None, code), (code, code), (code, 1), (1, code)):
            data = tag and appendix_4(stored, tag)
            image = tapes.image(stored, len(components) + 1, data=data)
            components.append(image | {201: str(element)})
    _, pages = built(tmp_path, tapes.document("1", *components))
    assert [np.array_equal(each, page) for each in pages["EP0000001A1"]] == [True] * 16


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
def test_element_18_in_characters_as_appendix_2_has_it(tmp_path, encoding):
    pages = [tapes.image(A, page) | {94: "0002"} for page in (1, 2)]
    first, second = tapes.document("1", *pages, encoding=encoding)
    assert only(read(tmp_path, first + second)).id.number == "1"
    assert "its prefixes count 2" in errors(read(tmp_path, first))[0]


def test_last_page_that_only_the_text_tells_of(tmp_path):
    sgml = "<PATDOC><SDOBI><EMI ID='1.1'><SDODR><EMI ID='2.1'></PATDOC>"
    first = change(tapes.text(sgml), tapes.image(A, 1), state="N")
    assert "refers to missing images: 2.1" in refusal(tmp_path, first)
    assert made.same(built(tmp_path, first, change(tapes.image(B, 2)))[1]["EP0000001A1"], [A, B])


@pytest.mark.parametrize("text", ["A stirrer.", "<title>Stirrer", SGML.encode("cp037")])
def test_text_that_is_not_st32_is_not_dropped_in_silence(tmp_path, text):
    result = read(tmp_path, tapes.blocked(tapes.document("1", tapes.text(text))))
    assert any("is not ST.32" in each.message for each in result.findings)


def test_our_text_refers_to_the_images_in_their_order():
    parts = (Part.BIBLIOGRAPHY, Part.DRAWINGS, Part.DESCRIPTION, Part.CLAIMS)
    pages = [(number, Size(1, 1, 300, 300), part) for number, part in enumerate(parts, 1)]
    assert re.findall(rb'<EMI ID="(.)', st32.write(FULL, pages)) == [b"1", b"2", b"3", b"4"]


@pytest.mark.parametrize("code", [2, 3, 4])
def test_a_tiff_with_a_prefix_is_turned_once_on_a_tape_or_off_it(code, tmp_path):
    page = made.pixels(1)
    stored = np.rot90(page, code - 1)
    size = Size(*stored.shape[::-1], 300, 300)
    prefix = Prefix(id=DocumentId("EP", "1", "A1"), page=1, pages=1, parts=NO_PARTS, size=size)
    data = writer.HEADER + writer.page(prefix, tapes.group4(stored), 8, True)
    data = data.replace(*(struct.pack("<HHII", 274, 3, 1, value) for value in (1, code)))
    assert np.array_equal(test_forms.only(data)[1], page)
    _, pages = built(tmp_path, tapes.document("1", tapes.image(stored, 1, data=data)))
    assert np.array_equal(pages["EP0000001A1"][0], page)


def test_image_coded_mr(tmp_path):
    out = io.BytesIO()
    options = {"compression": "group3", "tiffinfo": {292: 1}, "strip_size": 1 << 30}
    Image.fromarray(A).save(out, "TIFF", dpi=(300, 300), **options)
    with Image.open(out) as saved:
        (offset,), (length,) = saved.tag_v2[273], saved.tag_v2[279]
    image = tapes.image(A, 1)
    image |= {181: "MR04" + image[181][4:], "data": out.getvalue()[offset : offset + length]}
    assert made.same(built(tmp_path, tapes.document("1", image))[1]["EP0000001A1"], [A])


def ocr(words, page, frame=1):
    return {27: f"OCR{page:04}{frame:04}", 137: "T", "data": words}


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
def test_ocr_components_are_the_words_of_their_pages(tmp_path, encoding):
    words = ocr("A quokka  &amp;\r\nits k&ouml;nig", 2), ocr("second frame", 2, 2), ocr("x", 3)
    data = tapes.document("1", tapes.image(A, 1), tapes.image(B, 2), *words, encoding=encoding)
    result, _ = built(tmp_path, data)
    assert any("left out: OCR 00030001" in each.message for each in result.findings)
    export(tmp_path / "out", tmp_path / "a.txt")
    text = (tmp_path / "a.txt").read_text("utf-8")
    assert text == "\fA quokka &\nits könig\nsecond frame\n\f"
    assert len(search(tmp_path / "out", "TX=quokka").hits) == 1


def test_ocr_component_that_is_marked_up(tmp_path):
    built(tmp_path, tapes.document("1", tapes.image(A, 1), ocr("<P>One &lt; two<P>Three", 1)))
    export(tmp_path / "out", tmp_path / "a.txt")
    assert (tmp_path / "a.txt").read_text() == "One < two\nThree\n\f"
