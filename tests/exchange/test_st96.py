"""What we write, as a reader that knows ST.96's own names and namespaces finds it."""

from dataclasses import replace
from datetime import date
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from lxml import etree

from discmaker import records
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Priority
from tests import made, outside
from tests.exchange.given import FULL, RECORDS, only, read, written

NAMES = {
    "pat": "http://www.wipo.int/standards/XMLSchema/ST96/Patent",
    "com": "http://www.wipo.int/standards/XMLSchema/ST96/Common",
}
# Where WIPO's example has them too.
PLACES = [
    "pat:PatentPublicationIdentification/com:PatentDocumentKindCode",
    "pat:PatentPublicationIdentification/com:PublicationDate",
    "pat:ApplicationIdentification/com:ApplicationNumber/com:ApplicationNumberText",
    "pat:ApplicationIdentification/pat:FilingDate",
    "pat:PriorityClaimBag/pat:PriorityClaim/com:IPOfficeCode",
    "pat:PriorityClaimBag/pat:PriorityClaim/pat:FilingDate",
    "pat:InventionTitleBag/pat:InventionTitle",
]


def test_values_stand_where_wipo_s_example_has_them(tmp_path):
    example = outside.shared("data/deliveries/st96/PatentPublication_Example.xml")
    assert made.run("records", example, "--to", "st96", "-o", tmp_path / "a.xml").status == 0
    theirs, ours = (ElementTree.parse(each).getroot() for each in (example, tmp_path / "a.xml"))
    assert ours.tag == theirs.tag
    for place in PLACES:
        wanted = theirs.findtext(f"pat:BibliographicData/{place}", namespaces=NAMES)
        assert wanted
        assert ours.findtext(f"pat:BibliographicData/{place}", namespaces=NAMES) == wanted
    order, held = (
        [each.tag for each in root.find("pat:BibliographicData", NAMES)] for root in (theirs, ours)
    )
    assert held == [tag for tag in order if tag in held]
    words = theirs.find("pat:Claims", NAMES).itertext()
    assert " ".join(max(words, key=len).split()) in "".join(
        ours.find("pat:Claims", NAMES).itertext()
    )


def test_several_records_are_one_xml_document():
    other = replace(FULL, id=DocumentId("US", "D155564", "S"))
    root = ElementTree.fromstring(written("st96", FULL, other))
    numbers = root.findall("pat:PatentPublication//pat:PublicationNumber", NAMES)
    assert [each.text for each in numbers] == ["0443813", "D155564"]


@pytest.fixture(scope="module")
def schema():
    return etree.XMLSchema(file=outside.shared("data/schemas/st96/PatentPublication_V6_0.xsd"))


@settings(max_examples=40)
@given(RECORDS)
def test_any_record_is_valid(schema, record):
    schema.assertValid(etree.fromstring(written("st96", record)))


def test_real_records_and_texts_are_valid(schema, tmp_path):
    files = [outside.shared(f"data/{name}") for name in ("records/st32", "deliveries/st96")]
    records(files, tmp_path / "a", to="st96")
    publications = etree.parse(tmp_path / "a").getroot()
    assert publications.findall(".//pat:RegisteredPractitioner", NAMES)
    assert publications.findall(".//pat:Description/com:P", NAMES)
    for each in publications:
        schema.assertValid(each)


@pytest.mark.parametrize(
    "values",
    [
        {"language": "fil", "titles": {"en": "A", "fil": "B?>"}, "abstracts": {"fil": "C"}},
        {"priorities": (Priority(None, "1", date(1990, 1, 2)), Priority("US", "2?>", None))},
        {"priorities": (Priority("UK", None, None),), "designated_states": ("UK",)},
        {"id": DocumentId("ZZ", "1", "A"), "designated_states": ("DE", "ZZ", "FR")},
    ],
)
def test_what_the_schema_forbids_is_set_aside_and_said_once(schema, tmp_path, values):
    record = replace(FULL, **values)
    (tmp_path / "given").write_bytes(written("json", record))
    said = records(tmp_path / "given", tmp_path / "a", to="st96").findings
    (finding,) = (each for each in said if each.rule != "export.not-held")
    assert finding.rule == "export.left-out"
    schema.assertValid(etree.parse(tmp_path / "a"))
    assert only(read(tmp_path, (tmp_path / "a").read_bytes())) == record
