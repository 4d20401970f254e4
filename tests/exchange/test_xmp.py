import io
import json
from datetime import date

import pikepdf
import pytest

from discmaker.exchange import xmp
from discmaker.exchange.source_records import Defaults
from discmaker.model.records import Priority
from tests import outside
from tests.exchange.given import as_saved

# In the short form of RDF, which other tools may rewrite the EPO's as.
PACKET = """<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<r:Description xmlns:p="http://www.epo.org/patent-bibliographic-data/1.0/" p:TotalNumberOfPages="3">
<p:Publication p:CountryCode="EP" p:Number="0000001" p:KindCode="A1" p:Date="1978-12-20"/>
<p:Application><r:Description p:Number="78200013.7" p:Date="1978-06-01"/></p:Application>
<p:Title><r:Alt><r:li xml:lang="x-default">Wärmepumpe</r:li></r:Alt></p:Title>
<p:DocumentStructure><r:Seq>
<r:li p:DocumentSection="search-report" p:StartPage="2" p:NumberOfPages="2"/>
</r:Seq></p:DocumentStructure></r:Description></r:RDF></x:xmpmeta>
<?xpacket end="w"?>"""


def read(data):
    return list(xmp.read(data.encode() if isinstance(data, str) else data, Defaults()))


def of_pdf(source):
    with pikepdf.open(source) as pdf:
        return read(pdf.Root.Metadata.read_bytes())


@pytest.mark.parametrize("name", ["EP2679695A1", "EP2989105B1", "EP3023867A2", "EP3331843B1"])
def test_record_is_what_the_front_page_shows(name):
    lines = outside.shared("data/reading/labels.jsonl").read_text("utf-8").splitlines()
    label = next(json.loads(line) for line in lines if f"{name}.pdf" in line)
    (source,) = of_pdf(outside.shared(f"data/reading/{name}.pdf"))
    record = source.record
    assert (str(record.id), record.title, record.pages) == (name, label["title"], label["pages"])
    assert str(record.published) == label["published"]
    assert str(record.application_date) == label["application_date"]
    assert record.application_number == label["application_number"][:8]
    assert record.ipc[0] == label["ipc_first"]
    assert record.applicants[0].replace(",", "") == label["applicant"].replace(",", "")
    for inventor, surname in zip(record.inventors, label["inventor_surnames"], strict=True):
        assert inventor.startswith(surname)
    assert {part: record.parts.get(part, [None])[0] for part in label["first_page"]} == label[
        "first_page"
    ]
    assert "[image]" not in str(record.abstracts)


def test_old_grant_also_after_another_tool_has_saved_it():
    path, saved = outside.shared("data/typeset/EP0066122B1.pdf"), io.BytesIO()
    (source,) = of_pdf(path)
    assert source.record.priorities == (Priority("DE", "8115191", date(1981, 5, 21)),)
    assert source.record.agents == ("Ruschke Hans Edvard",)
    assert (source.record.language, source.record.titles["de"]) == ("de", "Differentialgetriebe")
    with pikepdf.open(path) as pdf:
        with pdf.open_metadata() as metadata:
            metadata["dc:title"] = "Mine"
        pdf.save(saved)
    assert of_pdf(saved) == [source]


def test_short_form_however_it_is_saved():
    for data in [*as_saved(PACKET), f'<?xml version="1.0" encoding="UTF-8"?>{PACKET}\0']:
        (source,) = read(data)
        record = source.record
        assert (str(record.id), record.application_number) == ("EP0000001A1", "78200013")
        assert (record.titles, record.parts) == ({"und": "Wärmepumpe"}, {"search_report": [2, 3]})


def test_others_metadata_gives_nothing():
    assert of_pdf(outside.shared("data/reading/KR102381543B1.pdf")) == []


@pytest.mark.parametrize(
    ("old", "new", "why", "records"),
    [
        ("1978-06-01", "1978-31-06", "is not a whole date", 1),
        ('StartPage="2"', 'StartPage="3"', "not a part within the document's pages", 1),
        ('"0000001"', '""', "number is missing", 0),
        ("</r:Seq>", "", "malformed", 0),
    ],
)
def test_fault_is_only_a_warning(old, new, why, records):
    finding, *others = read(PACKET.replace(old, new))
    assert (finding.severity, len(others)) == ("warning", records)
    assert why in finding.message
