"""From each dialect's markup to the tree."""

import re

import pytest
from lxml import etree

from discmaker.exchange import formats, st32
from discmaker.exchange.source_records import Defaults, SourceRecord
from discmaker.model.errors import FormatError
from discmaker.typesetting import markup
from discmaker.typesetting.tree import (
    Figure,
    Illustration,
    Paragraph,
    StyledText,
    TextTable,
    pieces,
    text_of,
)
from tests import outside

SIGNS = {"sub": "_", "sup": "^", "bold": "*", "italic": "/", "overline": "¯", "underline": "="}
SIGNS |= {"overline rightarrow": "→", "underline double": "≡", "strike": "~"}


def manuscript(xml, office="EP"):
    return markup.manuscript(etree.fromstring(f"<root>{xml}</root>"), office, "en")


def spelt(blocks):
    """A line for each block: a dot for each step of indent, the label, and styles as signs."""

    def piece(each):
        if isinstance(each, Illustration):
            return f"<{each.name}>"
        signs = "".join(SIGNS[style] for style in each.styles)
        return f"{signs}{{{each.text}}}" if signs else each.text

    return [
        "." * getattr(each, "indent", 0) + "".join(map(piece, pieces([each]))) for each in blocks
    ]


def description(xml, office="EP"):
    return spelt(manuscript(f"<description>{xml}</description>", office).sections[0].blocks)


def read(path):
    form = formats.format_of(path.read_bytes()[: formats.HEAD], path.name)
    found = form.read(path, Defaults(wants_markup=True))
    return [each for each in found if isinstance(each, SourceRecord)]


@pytest.mark.parametrize(
    ("xml", "lines"),
    [
        ('<p num="0001">H<sub>2</sub>O\n and <b>x<sup>2</sup></b></p>',
         ["[0001]H_{2}O and *{x}*^{2}"]),
        ('<p num="0002">[0002] Said once</p>', ["[0002] Said once"]),
        ('<p num="0000">No number</p>', ["No number"]),
        ('<p>of<img file="a" he="30"/>where</p>', ["of", "<a>", "where"]),
        ('<p>a <img file="sign" he="3.1mm"/> b</p>', ["a <sign> b"]),
        ("<p>has<ul><li>a<ol><li>b</li><li>c</li></ol></li></ul>and</p>",
         ["has", "..•a", "....1.b", "....2.c", "and"]),
        ('<ol ol-style=""><li>(a) own</li></ol>', [".(a) own"]),
        ('<p><maths><math><mi>x</mi></math><img file="f" he="20"/></maths></p>', ["<f>"]),
        ("<p>see <patcit><text>US 1</text><document-id>US1</document-id></patcit></p>",
         ["see US 1"]),
        ("<p>a <delete-start/>red<delete-end/> <insert-start/>blue<insert-end/> pot</p>",
         ["a *{[}red*{]} /{blue} pot"]),
        ('<ol ol-style="(i)" start="3"><li>a</li><li>E. coli</li></ol>',
         ["..(iii)a", "..(iv)E. coli"]),
        ('<ol olStyle="upper-alpha"><li liNumber="26">a</li><li>b</li></ol>', ["..Z.a", "..AA.b"]),
        ("<ol><li>(a) own</li><li>(b) own</li></ol>", [".(a) own", ".(b) own"]),
        ('<ul ulStyle="None"><li>a</li></ul><ul list-style="disc"><li>b</li></ul>', [".a", "..•b"]),
        ('<p><o oStyle="Right arrow">v</o><u style="double">w</u><s>x</s></p>', ["→{v}≡{w}~{x}"]),
        ('<p>a <custom-character file="sign" wi="20" he="20"/> b</p>', ["a <sign> b"]),
        ('<p><img file="sign" he="3"/> is a sign</p>', ["<sign> is a sign"]),
        ("<table><tableimage><filename>t</filename><caption>Yield</caption></tableimage></table>",
         ["<t>", "Yield"]),
        ('<cwu><tgroup><row><entry>1</entry><entry><emi file="a"/></entry></row></tgroup></cwu>',
         ["1<a>"]),
        ("<p><bio-deposit><bio-accno>DSM 7</bio-accno><dtext>yeast</dtext></bio-deposit></p>",
         ["DSM 7 yeast"]),
        ("<maths>&lt;math>&lt;msub>&lt;mn>1&lt;/mn>&lt;mn>2&lt;/mn>&lt;/msub>&lt;/math></maths>",
         ["1_{2}"]),
        ("<para><ptext><pdat>C</pdat><hil><sb><pdat>4</pdat></sb></hil></ptext></para>", ["C_{4}"]),
    ],
)  # fmt: skip
def test_paragraphs(xml, lines):
    assert description(xml) == lines


@pytest.mark.parametrize(
    ("math", "line"),
    [
        ("<msubsup><mi>x</mi><mn>1</mn><mn>2</mn></msubsup>", "/{x}_{1}^{2}"),
        ("<mfrac><mn>1</mn><mrow><mn>2</mn><mo>+</mo><mn>3</mn></mrow></mfrac>", "1/(2 + 3)"),
        ("<mn>2</mn><mfrac><mn>1</mn><mn>3</mn></mfrac><mo>=</mo><mn>4</mn>", "2(1/3) = 4"),
        ("<msup><mn>2</mn><mrow><mn>1</mn><mo>+</mo><mn>3</mn></mrow></msup>", "2^{1+3}"),
        ("<mrow><mfrac><mn>1</mn><mn>3</mn></mfrac></mrow><mn>2</mn>", "(1/3)2"),
        ("<mn>2</mn><mo>÷</mo><mfrac><mn>1</mn><mn>3</mn></mfrac>", "2 ÷ (1/3)"),
        ("<msup><mrow><mfrac><mn>1</mn><mn>3</mn></mfrac></mrow><mn>2</mn></msup>", "(1/3)^{2}"),
        ("<mi mathvariant='double-struck'>R</mi><mi mathvariant='script'>A</mi>", "ℝ𝒜"),
        ("<mover><mi>AB</mi><mo>→</mo></mover>", "→{AB}"),
        ("<mo>&#xf603;</mo><mn>2</mn><mo>&#xf604;</mo>", "|2|"),
        ("<msqrt><mn>2</mn><mo>-</mo><mn>1</mn></msqrt>", "√(2-1)"),
        ("<mfenced open='[' close=']'><mn>1</mn><mn>2</mn></mfenced>", "[1,2]"),
        ("<mover><mi>AB</mi><mo>¯</mo></mover>", "¯{AB}"),
        ("<mmultiscripts><mi>Ca</mi><none/><none/><mprescripts/><mn>20</mn><mn>40</mn>"
         "</mmultiscripts>", "_{20}^{40}Ca"),
    ],
)  # fmt: skip
def test_mathml_without_an_image_is_a_line(math, line):
    assert description(f"<p><maths><math>{math}</math></maths></p>") == [line]


def test_claims_keep_their_numbers_steps_and_languages():
    steps = "<claim-text>A pot with<claim-text>a lid;</claim-text>as shown.</claim-text>"
    found = manuscript(
        f'<claims lang="en"><claim num="0001">{steps}</claim></claims>'
        '<claims lang="de"><claim num="1"><claim-text><b>1</b>. Topf</claim-text></claim></claims>'
    )
    assert [(each.language, spelt(each.blocks)) for each in found.sections] == [
        ("en", [".1.A pot with", "..a lid;", ".as shown."]),
        ("de", [".*{1}. Topf"]),
    ]


@pytest.mark.parametrize(
    ("claim", "line"),
    [
        ('<claim num="2">2-Aminoethanol.</claim>', ".2.2-Aminoethanol."),
        ('<claim num="2">2,4-D.</claim>', ".2.2,4-D."),
        ('<claim num="3">3D printer.</claim>', ".3.3D printer."),
        ('<claim num="01-05">1-5. (canceled)</claim>', ".1-5. (canceled)"),
        ("<claim><claimnumberrange><a>2</a><b>4</b></claimnumberrange>Gone</claim>", ".2-4.Gone"),
    ],
)
def test_a_claim_has_its_number_once(claim, line):
    assert spelt(manuscript(f"<claims>{claim}</claims>").sections[0].blocks) == [line]


def test_the_jpo_gets_the_headings_and_numbers_that_it_prints():
    xml = '<technical-field><p num="0001">本発明は\n  やかんに関する。</p></technical-field>'
    assert description(xml, "JP") == ["【技術分野】", "【0001】本発明はやかんに関する。"]


def test_a_table_with_spans():
    columns = "".join(f'<colspec colname="{name}" colwidth="1in"/>' for name in "abc")
    head = '<row><entry morerows="1">A</entry><entry namest="b" nameend="c">B</entry></row>'
    head += "<row><entry>C</entry><entry>D</entry></row>"
    body = '<row><entry colname="c" rowsep="0">longest word</entry></row>'
    xml = f"<tgroup>{columns}<thead>{head}</thead><tbody>{body}</tbody></tgroup>"
    [table] = manuscript(f"<description><table>{xml}</table></description>").sections[0].blocks
    assert [(c.x, c.y, c.columns, c.rows, text_of(c.blocks)) for c in table.cells] == [
        (0, 0, 1, 2, "A"), (1, 0, 2, 1, "B"), (1, 1, 1, 1, "C"), (2, 1, 1, 1, "D"),
        (2, 2, 1, 1, "longest word"),
    ]  # fmt: skip
    assert (table.head_rows, table.cells[-1].rule_below) == (2, False)
    assert (table.columns[2].width, table.columns[2].longest_word) == (25.4, "longest")


def places(table):
    return [(c.x, c.y, c.columns, c.rows, text_of(c.blocks)) for c in table.cells]


@pytest.mark.parametrize(
    "xml",
    [
        '<tgroup><colspec colnum="2" colname="b"/><colspec colname="c"/>'
        '<spanspec spanname="s" namest="b" nameend="c"/><row><entry morerows="1">A</entry>'
        '<entry spanname="s">B</entry></row><row><entry colname="c">C</entry></row></tgroup>',
        '<table><tr><td rowspan="2">A</td><td colspan="2">B</td></tr>'
        '<tr><td cb="3">C</td></tr></table>',
    ],
)
def test_other_ways_to_span(xml):
    [table] = manuscript(f"<description>{xml}</description>").sections[0].blocks
    assert places(table) == [(0, 0, 1, 2, "A"), (1, 0, 2, 1, "B"), (2, 1, 1, 1, "C")]


def test_the_groups_of_a_table_share_one_grid():
    def group(**widths):
        columns = "".join(f'<colspec colwidth="{each}pt"/>' for each in widths.values())
        cells = "".join(f"<entry>{each}</entry>" for each in widths)
        return f"<tgroup>{columns}<row>{cells}</row></tgroup>"

    xml = f"<description><table>{group(A=70, B=35)}{group(c=28, d=42, e=35)}</table></description>"
    [table] = manuscript(xml).sections[0].blocks
    assert places(table) == [
        (0, 0, 2, 1, "A"), (2, 0, 1, 1, "B"), (0, 1, 1, 1, "c"),
        (1, 1, 1, 1, "d"), (2, 1, 1, 1, "e"),
    ]  # fmt: skip


def test_st32s_tables_and_formulae_need_no_end_tags():
    root = st32.parse(
        "<PATDOC><SDODE><P><TAB><TTI>Title<TCH>No<TCH CB=2 CE=3>Both<ROW><TSB>one"
        "<CEL RB=1 RE=2>1<CEL><P>2<ROW><TSB>two<CEL>3</TAB>"
        "<DF><FRAC>a<OVER><SQRT>b</SQRT></FRAC>+<SUM><FROM>i<TO>n<OF>x</SUM></DF>"
    )
    found = markup.manuscript(root, "EP", "en")
    title, table, formula = found.sections[0].blocks
    assert spelt([title, formula]) == ["Title", "((a)/(√(b)))+∑_{i}^{n}x"]
    assert places(table) == [
        (0, 0, 1, 1, "No"), (1, 0, 2, 1, "Both"), (0, 1, 1, 1, "one"), (1, 1, 1, 2, "1"),
        (2, 1, 1, 1, "2"), (0, 2, 1, 1, "two"), (2, 2, 1, 1, "3"),
    ]  # fmt: skip
    assert (table.head_rows, found.unknown) == (1, [])


def test_what_lies_in_another_file_is_not_left_out_in_silence():
    with pytest.raises(FormatError, match=r"<claims> only refers to another file: c\.pdf"):
        manuscript("<claims><documenturi>c.pdf</documenturi></claims>")
    assert manuscript('<description><odd file="a"/></description>').unknown == ["odd"]


def test_what_is_not_known_keeps_its_text_and_is_named():
    found = manuscript("<description><p>a <odd>b</odd>c</p></description><extra>d</extra>")
    assert [(each.part, text_of(each.blocks)) for each in found.sections] == [
        ("description", "a b c"),
        ("annex", "d"),
    ]
    assert found.unknown == ["odd", "extra"]


def test_text_that_has_no_place_is_an_error():
    with pytest.raises(FormatError, match="cannot be placed, such as 'stray'"):
        description("<tgroup><tbody>stray<row><entry>1</entry></row></tbody></tgroup>")


def test_aps_keeps_its_scripts_tables_and_formulae(tmp_path):
    (tmp_path / "aps.txt").write_text(
        "PATN\nWKU  039373754\nISD  19760210\nBSUM\nPAC  SUMMARY\n"
        "PAR  Pure H.sub.2 SO.sub.4, <5 m.sup.2 of ##STR1## at 20.degree. C.\n"
        "TBL  A       B\n     H.sub.2 C\nEQU  x.sub.a.sbsb.1\n"
        "CLMS\nNUM  1.\nPAR  A pot with\nPA1  a lid.\n"
    )
    found = markup.manuscript(markup.parse(read(tmp_path / "aps.txt")[0].markup), "US", "en")
    assert [spelt(each.blocks) for each in found.sections] == [
        [
            "SUMMARY",
            "Pure H_{2}SO_{4}, <5 m^{2} of",
            "<STR1>",
            "at 20° C.",
            "A       B\nH_{2}      C",
            "x_{a}__{1}",
        ],
        [".1.A pot with", "..a lid."],
    ]


def test_a_reissue_keeps_the_marks_of_what_it_removes(tmp_path):
    sample = (outside.ROOT / "sample_data/full_text/XX0100006A1.xml").read_text("utf-8")
    marked = sample.replace("has teeth", '<?delete-start id="1"?>has teeth<?delete-end?>')
    (tmp_path / "a.xml").write_text(marked, "utf-8")
    found = markup.manuscript(markup.parse(read(tmp_path / "a.xml")[0].markup), "US", "en")
    assert text_of(found.sections[1].blocks).endswith("(2) [has teeth].")


@pytest.mark.parametrize(
    "pattern",
    ["records/ep/*", "records/us/*", "records/us_weekly/*", "records/st32/*", "records/marec/*",
     "deliveries/st96/**/*.*", "deliveries/jp-xml/**/*.*", "deliveries/cn-xml/*",
     "deliveries/aps/*"],
)  # fmt: skip
def test_real_texts_have_no_unknown_element_and_keep_every_word(pattern):
    texts = [
        each for path in outside.shared("data").glob(pattern) for each in read(path) if each.text
    ]
    assert texts
    for source in texts:
        found = markup.manuscript(markup.parse(source.markup), source.record.id.office, "en")
        assert found.unknown == [], source.record.id
        for part in source.text.keys() & {"description", "claims"}:
            blocks = [
                block for each in found.sections if each.part == part for block in each.blocks
            ]
            assert all(
                isinstance(each, Paragraph | Illustration | TextTable | Figure) for each in blocks
            )
            ours = "".join(each.text for each in pieces(blocks) if isinstance(each, StyledText))
            words = set(re.findall(r"[^\W\d]{8,}", re.sub(r"【.*?】", " ", source.text[part])))
            assert [word for word in words if word not in ours] == [], source.record.id
