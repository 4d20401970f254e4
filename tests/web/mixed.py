"""A disc with more hits than one batch, whose documents have whole, partial, XML and no text."""

from discmaker.model.text import Word
from discmaker.pages.pdf.writer import write_pdf
from tests import made
from tests.pages.test_pdf_writer import BARE, row, worded

WHOLE, PARTLY, IN_XML = "EP0000001A1", "EP0000002A1", "EP0000003B1"
WITHOUT = [f"US30000{number:02}A" for number in range(1, 56)]
RECORDS = f"""id,title,published,applicants,description_pages,claims_pages,drawings_pages
{WHOLE},Crank pump,2001-05-02,Windy Ltd,2-4,4,5-7
{PARTLY},Crank mill,2002-05-08,Windy Ltd,2,3,4
{IN_XML},Crank kiln,2000-05-03,Other Inc,2-3,4,
""" + "".join(
    f"{name},Crank,{1999 - n % 3}-01-{1 + n // 3:02},Other Inc,,,\n"
    for n, name in enumerate(WITHOUT)
)
XML = f"""<ep-patent-document country="EP" doc-number="0000003" kind="B1" lang="en">
<SDOBI><B100><B110>0000003</B110><B130>B1</B130><B190>EP</B190></B100></SDOBI>
<description lang="en"><p>The heat is <maths><img file="1.tif"/></maths> at most.</p>
{"<p>A kiln is known that fires many bricks in a day and a night.</p>" * 30}</description>
<claims lang="en"><claim><claim-text>A kiln with a paddle.</claim-text></claim></claims>
</ep-patent-document>"""


def page(number, **changed):
    """Forty numbered lines under a running head. `changed` gives others, as `line7="..."`."""
    lines = [row("Gazette of pumps", 100), row(str(number), 2550)]
    for n in range(1, 41):
        text = changed.get(
            f"line{n}", f"the water of p{number}l{n} rises and falls all day long and"
        )
        top = 350 + 50 * n
        margin = (Word(str(n), 100, top, 144, top + 40),) if n % 5 == 0 else ()
        lines.insert(-1, margin + row(text, top))
    return worded(*filter(None, lines))


def build(folder):
    batch = made.batch(folder / "batch", *WITHOUT, pages=1)
    made.batch(batch, IN_XML, pages=4)
    formula = dict.fromkeys(("line11", "line12", "line13", "line14"), "")
    claims = page(4, line30="Claims", line31="1. A pump with a bucket under the crank handle")
    cover = worded(row("A crank for the garden and for the field"))
    documents = {
        WHOLE: [cover, page(2), page(3, **formula), claims, BARE, BARE, BARE],
        PARTLY: [cover, page(2, line20="and a bucket hangs from the sail"), BARE, BARE],
    }
    for name, pages in documents.items():
        (batch / f"{name}.pdf").write_bytes(write_pdf(pages, name))
    (batch / "records.csv").write_text(RECORDS)
    (batch / "text.xml").write_text(XML)
    return made.build(batch, folder / "out").discs[0].path
