"""A PDF page's text is what a reader sees there, however the file came to draw it."""

import io
import random
import unicodedata

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fpdf.fonts import CORE_FONTS_CHARWIDTHS
from pikepdf import Dictionary, Name
from PIL import Image, ImageDraw, ImageFont

from discmaker.pages.formats import open_pages
from discmaker.pages.scan import Change
from discmaker.pages.text_lines import spelling
from tests.outside import shared
from tests.pages.layers import SCAN, layered, shown, text_of
from tests.pages.test_forms import scans
from tests.pages.test_pdf import edited

KEPT = shown(20, 200, "these words are printed", 9)


def unicode_map(document, pairs, digits=2):
    entries = " ".join(f"<{code:0{digits}x}> <{value:04x}>" for code, value in pairs.items())
    return document.make_stream(f"begincmap {len(pairs)} beginbfchar {entries} endbfchar".encode())


def typeset(content, edit=lambda document, page: None, **page):
    """/F is Helvetica, whose hyphen claims to be soft. /S is Symbol, with private codes."""

    def add_fonts(document, sheet):
        fonts = sheet.Resources.Font
        fonts.F.ToUnicode = unicode_map(document, {ord("-"): 0xAD})
        private = unicode_map(document, {code: 0xF000 + code for code in b"abm\xb1"})
        fonts.S = Dictionary(Subtype=Name.Type1, BaseFont=Name.Symbol, ToUnicode=private)
        edit(document, sheet)

    return edited(layered(content, {f"/{key}": page[key] for key in page}, b""), add_fonts)


def read(*given, **page):
    return str(text_of(typeset(*given, **page)))


def true_type(names, cmap, keep_names):
    """Each glyph is a square, but for `space`."""
    pen = TTGlyphPen(None)
    pen.moveTo((50, 0))
    for point in ((50, 600), (450, 600), (450, 0)):
        pen.lineTo(point)
    pen.closePath()
    square, builder, order = pen.glyph(), FontBuilder(1000), [".notdef", *names]
    builder.setupGlyphOrder(order)
    builder.setupCharacterMap(cmap)
    builder.setupGlyf(
        {name: TTGlyphPen(None).glyph() if name == "space" else square for name in order}
    )
    builder.setupHorizontalMetrics(dict.fromkeys(order, (500, 50)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupPost(keepGlyphNames=keep_names)
    builder.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "code", "where", "wanted"),
    [
        ("alpha", 0xE001, "post", "10α5"),
        ("f_f_i", None, "post", "10ffi5"),
        ("g7", None, "cmap", "10≤5"),
        ("g7", 0xE001, "cmap", "10≤5"),
        ("g7", 0xF733, "post", "1035"),  # Adobe's old-style figure
        ("hyphen", 0x200B, "post", "10-5"),
        ("space", 0xAD, "post", "10 5"),
        ("g7", None, "post", "10\ufffd5"),
        ("g7", 0xE001, "post", "10\ufffd5"),
    ],
)
def test_a_glyph_is_the_letter_that_its_font_names_or_is_marked(name, code, where, wanted):
    def add_font(document, page):
        cmap = {ord("≤"): name} if where == "cmap" else {}
        program = document.make_stream(true_type([name], cmap, where == "post"))
        glyphs = Dictionary(
            Subtype=Name.CIDFontType2,
            BaseFont=Name("/ABCDEF+Own"),
            DW=500,
            CIDToGIDMap=Name.Identity,
            FontDescriptor=Dictionary(Flags=4, FontFile2=program),
        )
        font = Dictionary(
            Subtype=Name.Type0, Encoding=Name("/Identity-H"), DescendantFonts=[glyphs]
        )
        if code:
            font.ToUnicode = unicode_map(document, {1: code}, 4)
        page.Resources.Font.O = font

    content = b"BT 20 180 Td /F 9 Tf (10) Tj /O 9 Tf <0001> Tj /F 9 Tf (5) Tj ET"
    (scan,) = scans(typeset(KEPT + content, add_font))
    assert str(scan.text).splitlines()[1] == wanted
    assert (Change.UNKNOWN_LETTERS in scan.changes) == ("\ufffd" in wanted)


def test_an_encoding_outranks_a_private_code_and_symbol_has_no_latin_letters():
    def edit(document, page):
        fonts = page.Resources.Font
        fonts.F.Encoding = Dictionary(Differences=[1, Name.plusminus])
        fonts.S.ToUnicode = unicode_map(document, {ord("m"): ord("m"), ord("W"): ord("W")})

    assert read(b"BT 20 180 Td /F 9 Tf (\1 5 ) Tj /S 9 Tf (mW) Tj ET", edit) == "± 5 μΩ\n"


def test_a_soft_hyphen_that_takes_no_room_is_none():
    content = b"BT /F 9 Tf 20 200 Td (soft) Tj 0 Tz (-) Tj 100 Tz (ly 5-10) Tj ET"
    assert read(content) == "softly 5-10\n"


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("\u2f00\u2f45\u2ed1 \uf90a \u1112\u1161\u11ab か\u3099", "一方長 金 한 が"),
        ("10\xb5m 5k\u2126 \ufb03x 𝑥 5\u201110", "10μm 5kΩ ffix x 5-10"),
        ("cпocoб v\u0430lv\u0435 Aνάλυση", "способ valve Ανάλυση"),
        ("m² ½ 20℃ １２ μA αSi GaNслой", "m² ½ 20℃ １２ μA αSi GaNслой"),
    ],
)
def test_codes_that_look_alike_become_the_usual_ones(given, wanted):
    assert spelling.plain(given.split()) == wanted.split()


@pytest.mark.parametrize("rotate", [0, 90])
@pytest.mark.parametrize(
    "hiding",
    [
        b"q 0 0 9 9 re W n %b Q ",
        b"q 0 0 m 240 0 l 240 180 l h W n %b Q ",
        b"q 1 g %b Q ",
        b"q 3 Tr %b Q ",
        b"q /Clear gs %b Q ",
        b"/OC /Off BDC %b EMC ",
        b"%b q 1 g 10 190 200 30 re f Q ",
    ],
    ids=["clip", "shaped clip", "white", "hidden", "clear", "switched off", "covered"],
)
def test_words_that_leave_no_mark_are_left_out_even_under_others(hiding, rotate):
    def edit(document, page):
        group = document.make_indirect(Dictionary(Type=Name.OCG, Name="Off"))
        document.Root.OCProperties = Dictionary(OCGs=[group], D=Dictionary(OFF=[group]))
        page.Resources.Properties = Dictionary(Off=group)
        page.Resources.ExtGState = Dictionary(Clear=Dictionary(ca=0))

    content = hiding % shown(22, 201, "an older wording of the line", 9) + KEPT
    assert read(content, edit, Rotate=rotate) == "these words are printed\n"


def test_white_words_on_black_are_seen_and_black_ones_are_not():
    content = b"10 190 200 30 re f " + shown(130, 200, "blacked out") + b"1 g " + KEPT
    assert read(content) == "these words are printed\n"


@pytest.mark.parametrize("layer", [b"3 Tr %b" + SCAN, b"%b" + SCAN, SCAN + b"1 g %b"])
def test_an_ocr_layer_is_kept_on_a_scan_that_is_rendered(layer):
    words = b"".join(shown(20, 250 - 9 * n, "one two three four five") for n in range(6))
    (scan,) = scans(typeset(layer % words + b"0 0 m 9 9 l S"))
    assert Change.RENDERED in scan.changes
    assert str(scan.text) == "one two three four five\n" * 6


def test_notes_and_fields_are_read_where_they_are_shown():
    def edit(document, page):
        def note(kind, y, text, **keys):
            look = document.make_stream(
                shown(2, 5, text, 9),
                Subtype=Name.Form,
                BBox=[0, 0, 99, 20],
                Resources=page.Resources,
            )
            keys |= {"Rect": [18, y, 117, y + 20], "AP": Dictionary(N=look)}
            return document.make_indirect(Dictionary(Subtype=Name(kind), **keys))

        page.Annots = [
            note("/FreeText", 170, "a typed note"),
            note("/Widget", 140, "a filled field", FT=Name.Tx, T="name", V="a filled field"),
            note("/FreeText", 110, "hidden", F=2),
            note("/FreeText", 80, "not for the screen", F=32),
        ]

    assert read(KEPT, edit) == "these words are printed\na typed note\na filled field\n"
    assert read(b"", edit) == "a typed note\na filled field\n"


def test_of_two_readings_of_a_line_one_is_kept_and_print_comes_first():
    first, second = shown(20, 200, "a copper spout"), shown(20.5, 200.7, "a coppcr spout")
    assert str(text_of(layered(first + second))) == "a copper spout\n"
    drawn = b"0 0 1 1 re f q 240 0 0 100 0 150 cm /I Do Q "
    assert read(drawn + b"q 3 Tr %b Q %b" % (second, first)) == "a copper spout\n"


def test_scripts_may_be_stacked_or_come_before_their_letter():
    late = shown(33, 198, "4", 6) + shown(33, 204, "2-", 6) + shown(63.3, 204, "14", 6)
    assert (
        read(shown(20, 200, "SO", 9) + shown(70, 200, "C atoms", 9) + late) == "SO42- 14C atoms\n"
    )


@pytest.mark.parametrize("turn", [0, 90])
@pytest.mark.parametrize("lines", [0, 10])
def test_a_layer_too_thin_for_the_print_is_no_text(turn, lines):
    line = "Each wheel of the frame is free to turn about the shaft, and so on"
    image = Image.new("L", (1500, 1500), 255)
    for row in range(12):
        font = ImageFont.load_default(42)
        ImageDraw.Draw(image).text((100, 100 + 60 * row), line, font=font, fill=0)
    pixels = np.packbits(np.asarray(image.rotate(turn)) > 127, axis=1).tobytes()

    def edit(document, page):
        keys = {"Width": 1500, "Height": 1500, "BitsPerComponent": 1, "ColorSpace": Name.DeviceGray}
        page.Resources.XObject.I = document.make_stream(pixels, Subtype=Name.Image, **keys)

    layer = b"".join(shown(24, 326 - 14.4 * row, line, 10) for row in range(lines))
    content = b"q 360 0 0 360 0 0 cm /I Do Q 3 Tr " + layer + shown(300, 9, "x")
    (scan,) = scans(typeset(content, edit, MediaBox=[0, 0, 360, 360]))
    assert (scan.text is None, Change.LAYER_IGNORED in scan.changes) == (not lines, not lines)


WORDS = "valve steel 5-10 wind-driven Müller théière façade 10μm α-form ±3 H₂SO₄ CO₂ cm² of a"
IN_SYMBOL = {"μ": (b"m", 576), "α": (b"a", 631), "±": (b"\xb1", 549)}
ACCENTS = {"\u0308": "¨", "\u0301": "´", "\u0300": "`", "\u0327": "¸"}
RISE = {"₂": -1.5, "₄": -1.5, "²": 2.5}
WIDTHS = CORE_FONTS_CHARWIDTHS["helvetica"]


def set_line(chance, x, y, words):
    """What is drawn in its turn, and what may be drawn at any time. The size is 7."""
    now, late = b"", b""
    for letter in " ".join(words):
        base, *marks = unicodedata.normalize("NFD", letter)
        if letter in IN_SYMBOL:
            code, width = IN_SYMBOL[letter]
            now += b"BT /S 7 Tf %g %g Td (%b) Tj ET " % (x, y, code)
        elif letter in RISE:
            late += shown(x, y + RISE[letter], unicodedata.normalize("NFKC", letter), 4.9)
            width = 0.7 * WIDTHS["2"]
        else:
            width, pieces = WIDTHS[base], [shown(x, y, base, 7)]
            pieces += [shown(x + (width - 333) * 0.0035, y, ACCENTS[mark], 7) for mark in marks]
            now += b"".join(chance.sample(pieces, len(pieces)))
        x += width * 0.007
    return now, late


@pytest.mark.parametrize("seed", range(30))
def test_a_page_with_any_of_these_quirks_gives_its_text_back(seed):
    chance, pieces, lines = random.Random(seed), [], []
    for x in (20, 220):
        for y in range(250, 140, -10):
            lines.append(words := ["housing", *chance.choices(WORDS.split(), k=4), "again"])
            now, late = set_line(chance, x, y, words)
            pieces.append(now)
            pieces.insert(chance.randrange(len(pieces) + 1), late)
    whole, other = b"".join(pieces), shown(chance.randrange(200), 201, "never to be seen here", 7)
    quirks = [
        b"q 1 0 0 1 0.3 0.2 cm %b Q " % whole,
        b"q 3 Tr %b Q " % whole,
        b"q 0 0 5 5 re W n %b Q " % other,
        b"q 1 g %b Q " % shown(20, 100, "white on white"),
    ]
    stamp = chance.choice([b"", b".8 .6 -.6 .8 130 140", b"1 0 0 1 130 190", b"0 1 -1 0 220 130"])
    quirks = chance.sample(quirks, chance.randrange(4))
    quirks += [b"q .7 g BT /F 28 Tf %b Tm (NOT VALID) Tj ET Q " % stamp] * bool(stamp)
    content = b"".join(chance.sample([whole, *quirks], len(quirks) + 1))
    wanted = [unicodedata.normalize("NFKC", " ".join(words)) for words in lines]
    found = read(content, MediaBox=[0, 0, 420, 320]).splitlines()
    assert found == wanted + ["NOT VALID"] * bool(stamp)


@pytest.mark.parametrize(
    ("name", "phrase"),
    [
        ("faults/words/hyphen-as-soft/XX0100001A1", "a gap of 5-10 mm"),
        ("faults/words/symbol-private-use/XX0100001A1", "10 μm thick and consists of α-alumina"),
        ("faults/words/separate-accents/XX0100001A1", "aus Stahl. La théière possède"),
        ("faults/words/late-subscripts/XX0100001A1", "H2SO4 solution and gives off CO2 gas"),
        ("faults/words/two-ocr-layers/XX0100001A1", "The kettle has"),
        ("faults/words/clipped-text/XX0100001A1", "handle that stays cool"),
        ("faults/words/watermark-columns/XX0100001A1", "sharp corners. SPECIMEN"),
    ],
)
def test_the_known_faults_are_mended(name, phrase):
    assert " ".join(str(text_of(shared(f"{name}.pdf"))).split()).count(phrase) == 1


def test_a_layer_that_spaces_its_letters_out_has_whole_words():
    with open_pages(shared("data/offices/EP0101761A2.pdf")) as pages:
        words = [word.text for word in pages[2]().text.words]
    assert "under ordinary circumstances" in " ".join(words)
    assert sum(len(word) == 1 for word in words) < len(words) / 10
