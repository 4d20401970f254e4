"""`build --typeset`, judged by poppler and by the images' own pixels."""

import re
import shutil

import numpy as np
import pytest
from PIL import Image

import discmaker
from discmaker.exchange import st32
from discmaker.model.errors import FormatError, InputError, UsageError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.typesetting import markup, setter
from tests import made, outside

SAMPLE = outside.ROOT / "sample_data/full_text"
RECORD = Record(DocumentId("XX", "1", "A1"), titles={"en": "Kettle"})


def xml(body, number=1):
    head = f"<country>XX</country><doc-number>{number}</doc-number><kind>A1</kind>"
    head = f"<publication-reference><document-id>{head}</document-id></publication-reference>"
    head += "<invention-title>Kettle</invention-title>"
    return (
        f"<patent-document><bibliographic-data>{head}</bibliographic-data>{body}</patent-document>"
    )


def batch(folder, body):
    folder.mkdir(exist_ok=True)
    (folder / "text.xml").write_text(xml(body), "utf-8")
    return folder


@pytest.fixture
def set_pages(tmp_path_factory):
    def run(body, template=None):
        folder = tmp_path_factory.mktemp("job")
        if template:
            (path := tmp_path_factory.mktemp("own") / "own.typ").write_text(template)
        manuscript = markup.manuscript(markup.parse(xml(body).encode()), "XX", "en")
        return setter.set_pages(RECORD, manuscript, {}.get, template and path, folder)

    return run


def poppler(pdf, *options):
    return outside.judge("pdftotext", *options, "-", "-", input=pdf).stdout.decode()


def pages_of(series, folder):
    discmaker.export(series, folder, to="tiff")
    return [page for path in sorted(folder.rglob("*.tif*")) for page in made.pages_in(path)]


def inked(page):
    rows, columns = np.flatnonzero(page.any(1)), np.flatnonzero(page.any(0))
    return page[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]


def test_the_sample_is_built_found_and_the_same_each_time(tmp_path):
    result = made.build(SAMPLE, tmp_path / "a", typeset=True, strict=True)
    image = result.discs[0].path
    assert discmaker.verify(image).ok
    [record] = made.run("ls", image, "--json").json["documents"]
    assert record["typeset"] is True
    assert record["parts"] == {
        "bibliography": [1], "abstract": [1], "description": [2], "claims": [3], "drawings": [4],
    }  # fmt: skip
    assert made.run("search", image, "CLM=CO2", "--json").json["total"] == 1
    settings = (tmp_path / "a/series.toml").read_text()
    assert "typeset = true" in settings
    assert "format = 3" in settings
    again = made.build(SAMPLE, tmp_path / "b", typeset=True, jobs=2).discs[0].path
    assert again.read_bytes() == image.read_bytes()
    copy = made.build(image, tmp_path / "c").discs[0].path
    assert made.run("ls", copy, "--json").json["documents"][0]["typeset"] is True


def test_without_the_option_the_message_names_it(tmp_path):
    for given in (SAMPLE, SAMPLE / "XX0100006A1.xml"):
        with pytest.raises(InputError, match="--typeset"):
            made.build(given, tmp_path / "out")


def test_a_document_with_a_facsimile_is_never_typeset(tmp_path):
    folder = made.batch(shutil.copytree(SAMPLE, tmp_path / "in"), "XX0100006A1")
    image = made.build(folder, tmp_path / "out", typeset=True).discs[0].path
    assert made.same(pages_of(image, tmp_path / "pages"), made.document("XX0100006A1"))
    assert made.run("ls", image, "--json").json["documents"][0]["typeset"] is False


def test_images_keep_their_pixels_and_sheets_their_place(tmp_path):
    sizes = {"formula": (401, 233), "small": (1203, 907), "sheet": (2480, 3508), "last": (640, 333)}
    images = {
        name: made.pixels(name, *size, noise=0.02 * (name != "sheet"))
        for name, size in sizes.items()
    }
    figures = '<figure><img file="small.tif" wi="300" he="226"/></figure>'  # never enlarged
    figures += '<figure><img file="sheet.tif"/></figure><figure><img file="LAST.jpg"/></figure>'
    body = '<description><p>.<img file="formula.tif" wi="34" he="20"/></p></description>'
    folder = batch(tmp_path / "in", f"<drawings>{figures}</drawings>{body}")
    for name, pixels in images.items():
        made.tiff(folder / f"{name}.tif", pixels)
    result = made.build(folder, tmp_path / "out", typeset=True, strict=True)
    _, text, small, sheet, last = pages_of(result.discs[0].path, tmp_path / "pages")
    assert np.array_equal(sheet, images["sheet"])
    for name, part in (
        ("formula", text[400:3200, 900:]),
        ("small", small[200:3300]),
        ("last", last[200:3300]),
    ):
        assert np.array_equal(inked(part), inked(images[name])), name


def test_a_missing_image_is_an_error_or_a_marked_frame(tmp_path):
    folder = batch(tmp_path / "in", '<claims><p>Of<img file="ring.tif" he="30"/></p></claims>')
    with pytest.raises(InputError, match=r"not there: ring\.tif; --allow-partial"):
        made.build(folder, tmp_path / "out", typeset=True)
    result = made.build(folder, tmp_path / "out", typeset=True, allow_partial=True)
    assert made.rules(result.findings) == {"typeset.partial"}
    discmaker.export(result.discs[0].path, tmp_path / "pdf", to="pdf")
    assert "Missing image: ring.tif" in poppler(next((tmp_path / "pdf").glob("*.pdf")).read_bytes())


def test_markup_of_typst_stays_text_in_any_script(set_pages):
    words = '#panic("x") $a_b$ @ref <l> *b* // \\u{41} Ωμέγα чайник 水壶 やかん 주전자 ≦ ∑ 𝛼'
    pages = set_pages(f"<claims><claim num='1'>{words.replace('<', '&lt;')}</claim></claims>")
    assert "".join(words.split()) in "".join(poppler(pages.pdf).split())


def test_a_long_table_repeats_its_head_and_lines_count_by_fives(set_pages):
    rows = "".join(f"<row><entry>row{n}</entry><entry>{'x ' * n}</entry></row>" for n in range(70))
    table = f"<tgroup><thead><row><entry>Head</entry></row></thead><tbody>{rows}</tbody></tgroup>"
    body = f"<description>{'<p>Line.</p>' * 11}<p>{'ACGT' * 90}</p>{table}</description>"
    text = poppler(set_pages(body).pdf, "-layout").split("\f")[1:-1]
    assert len(text) > 1
    assert all(page.count("Head") == 1 and "XX 1 A1" in page for page in text)
    assert re.findall(r"([0-9]+) +Line", text[0]) == ["5", "10"]
    assert re.findall("row([0-9]+)", "".join(text)) == list(map(str, range(70)))


def boxes(pdf):
    """Of each word on the second page: left, top, right and bottom."""
    words = re.findall("<word (.*?)>(.*?)<", poppler(pdf, "-bbox", "-f", "2", "-l", "2"))
    return {word: [float(each) for each in re.findall("[0-9.]+", box)] for box, word in words}


def test_preformatted_lines_keep_their_columns(set_pages):
    at = boxes(set_pages("<description><pre>ab\tc\nH<sub>22</sub>     d</pre></description>").pdf)
    assert at["c"][0] == pytest.approx(at["d"][0], abs=1)
    assert at["c"][0] > at["ab"][2] + 20


def test_a_scripts_own_script_stays_on_its_side_of_the_line(set_pages):
    body = "<description><p>x <sub>a <sup2>b</sup2></sub> <sup>c <sub2>d</sub2></sup> <sup>e</sup>"
    at = boxes(set_pages(f"{body}</p></description>").pdf)
    middle = {word: (box[1] + box[3]) / 2 for word, box in at.items()}
    assert middle["c"] < middle["d"] < middle["b"] < middle["a"]


def test_no_cell_is_printed_over_the_next(set_pages):
    cells = ("100-200-300-400-500", "A", "G" * 39, "B", "<ul><li>itemised</li></ul>", "C", "w " * 9)
    columns = '<colspec colwidth="2mm"/>' * len(cells)
    row = "".join(f"<entry>{each}</entry>" for each in cells)
    at = boxes(
        set_pages(f"<description><tgroup>{columns}<row>{row}</row></tgroup></description>").pdf
    )
    for word, following in ((cells[0], "A"), (cells[2], "B"), ("itemised", "C")):
        assert at[word][2] < at[following][0]


def test_cnipas_figures_keep_their_numbers_and_its_formulae_their_pixels(tmp_path):
    body = '<description><p>.<img file="f.GIF" wi="100" he="50"/></p></description><drawings>'
    body += (
        '<figure num="1"><img file="a.png"/></figure><figure num="2"><img file="b.png"/></figure>'
    )
    (folder := tmp_path / "in").mkdir()
    (folder / "text.xml").write_text(xml(body + "</drawings>").replace("XX", "CN"))
    formula = made.pixels("formula", 400, 200, noise=0.02)
    Image.fromarray(formula == 0).save(folder / "f.GIF")
    Image.new("1", (700, 1000)).save(folder / "a.png", dpi=(72, 72))
    Image.new("1", (827, 1169), 1).save(folder / "b.png", dpi=(100, 100))
    image = made.build(folder, tmp_path / "out", typeset=True).discs[0].path
    pages = pages_of(image, tmp_path / "pages")
    assert [page.shape for page in pages[2:]] == [(3508, 2480), (3508, 2480), (1169, 827)]
    assert np.array_equal(inked(pages[1][400:3200, 900:]), inked(formula))
    words = discmaker.export(image, tmp_path / "words.txt").path.read_text("utf-8")
    assert re.findall("图 ?([0-9])", words) == ["1", "2"]


def test_a_lone_line_number_does_not_part_a_phrase(tmp_path):
    lines = "".join(f"<p>{word} kettle</p>" for word in ("one", "two", "red", "big", "old", "new"))
    folder = batch(tmp_path / "in", f"<claims>{lines}</claims>")
    image = made.build(folder, tmp_path / "out", typeset=True).discs[0].path
    words = discmaker.export(image, tmp_path / "words.txt").path.read_text("utf-8")
    assert "red kettle big kettle old kettle" in " ".join(words.split())


OURS = '#import "patent.typ": patent\n{}\n#patent(json("data.json"))'
CLAIM = '<claims><claim num="7">Of <b>pure</b> H<sub>2</sub>O and steam.</claim></claims>'


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ("#show sub: none", r"page 2 differs from its claims at 7\. .* 'Oandsteam.*' for '2Oand"),
        ('#show "steam": "stem"', r"differs from its claims at 7\."),
        ('#show "steam": it => box(move(dx: 15cm, it))', "text runs off page 2"),
        ('#show "Kettle": none', "its front page lacks 'Kettle'"),
        ("#let x = 1\n#y", r"own\.typ, line 3: unknown variable: y"),
        ('#read("/../own.typ")', r"own\.typ, line 2: "),
        ('#import "@preview/any:1.0.0"', r"own\.typ, line 2: no package is fetched"),
    ],
)
def test_a_template_that_loses_something_or_is_broken_is_refused(set_pages, rule, fault):
    with pytest.raises(FormatError, match=fault):
        set_pages(CLAIM, OURS.format(rule))


@pytest.mark.parametrize("code", [0xE123, 0x0F40, 0x13000])
def test_a_character_that_no_font_has_is_named_with_its_place(set_pages, code):
    with pytest.raises(FormatError, match=rf"our fonts has U\+{code:04X}, in its claims at 7\."):
        set_pages(CLAIM.replace("steam", f"st{chr(code)}am"))


def test_a_publishers_template_is_kept_with_the_files_that_it_names(tmp_path):
    (tmp_path / "notice.txt").write_text("Official")
    template = tmp_path / "own.typ"
    template.write_text(OURS.format("").replace('"))', '"), notice: read("notice.txt"))'))
    made.build(batch(tmp_path / "in", CLAIM), tmp_path / "out", template=template)
    (tmp_path / "in/text.xml").write_text(xml(CLAIM, 2))
    made.build(tmp_path / "in", tmp_path / "out")
    assert made.run("search", tmp_path / "out", "TX=official", "--json").json["total"] == 2
    assert made.run("search", tmp_path / "out", "TX=facsimile", "--json").json["total"] == 0
    template.write_text("#broken(")
    (tmp_path / "in/text.xml").write_text(xml(CLAIM, 3))
    with pytest.raises(UsageError, match=r"own\.typ, line 1: unclosed"):
        made.build(tmp_path / "in", tmp_path / "out")


def test_st32_infers_the_ends_of_its_claims_and_cells():
    root = st32.parse("<PATDOC><SDOCL><OL><LI>A pot.<LI>A lid.</OL></SDOCL></PATDOC>")
    assert [each.label for each in markup.manuscript(root, "EP", "en").sections[0].blocks] == [
        "1.",
        "2.",
    ]


def test_real_deliveries_without_pages(tmp_path):
    inputs = ("faults/st35/mixed-mode.st35", "data/deliveries/st96/JP3236424U")
    result = made.build(
        map(outside.shared, inputs), tmp_path / "out", typeset=True, allow_partial=True
    )
    assert [(each.rule, each.document) for each in result.findings] == [
        ("typeset.partial", "JP3236424U")
    ]
    assert discmaker.verify(result.discs[0].path).ok
    for query in ("DESC=physostigmine", "TX=磁石"):
        assert made.run("search", tmp_path / "out", query, "--json").json["total"] == 1


def test_the_epos_package_has_the_words_of_its_own_pdf(tmp_path):
    package = outside.shared("data/deliveries/epo/EP1599469B1")
    root = markup.parse((package / "DOC00001.xml").read_bytes())
    (tmp_path / "job").mkdir()
    pages = setter.set_pages(
        RECORD, markup.manuscript(root, "EP", "en"), {}.get, None, tmp_path / "job"
    )
    ours, theirs = (
        set(re.findall(r"\b[a-zäöüéè]{6,}\b", poppler(pdf, "-f", "2")))
        for pdf in (pages.pdf, (package / "DOCUMENT.PDF").read_bytes())
    )
    assert len(theirs) > 1500
    assert len(theirs - ours) < 0.02 * len(theirs)  # theirs has halves of hyphenated words
