"""The JSON API and SRU, over HTTP. yaz-client judges SRU."""

import io
import re
import socket
from urllib.parse import urlencode

import pymarc
import pytest
from lxml import etree

from discmaker.searching.query import parse
from discmaker.sources.search.searcher import Searcher
from discmaker.sources.source import open_source
from tests import discs, made
from tests.outside import judge
from tests.searching import cases
from tests.searching.cases import IDS
from tests.web import driving
from tests.web.driving import fetch


def sru(server, **parameters):
    status, xml = fetch(f"{server}sru?{urlencode({'version': '1.2'} | parameters)}")
    assert status == 200
    return etree.fromstring(xml)


def texts(root, name):
    return [each.text for each in root.iter(f"{{*}}{name}")]


def test_a_sample_of_the_queries_holds_over_the_api(server):
    for query, wanted in list(cases.CASES.items())[::5]:
        _, found = fetch(f"{server}api/search?{urlencode({'q': query})}")
        assert [hit["id"] for hit in found["hits"]] == wanted, query
    for query, (place, _) in cases.FAULTS.items():
        status, found = fetch(f"{server}api/search?{urlencode({'q': query})}")
        assert (status, found["syntax"]["place"]) == (400, place - 1)
    longest = urlencode({"q": "激" * 10_000})
    assert fetch(f"{server}api/search?{longest}")[1]["total"] == 0


def test_the_api_gives_records_pages_and_indexes(server, cases_disc):
    assert fetch(f"{server}api/info")[1]["discs"] == [
        {"id": "Test 2026 1", "documents": 10, "at_hand": True}
    ]
    _, found = fetch(f"{server}api/search?q=*&offset=1&limit=2")
    assert (found["total"], [hit["id"] for hit in found["hits"]]) == (10, [IDS["E"], IDS["F"]])
    _, found = fetch(f"{server}api/browse?field=ds&start=GB&backwards=true")
    assert found["terms"] == [{"term": "DE", "count": 2}, {"term": "FR", "count": 1}]
    document, pages = f"{server}api/documents/{IDS['E']}", made.document(IDS["E"])
    assert fetch(document)[1]["published"] == "1992-05-13"
    for form in ("tif", "png"):
        assert made.same(made.pages_in(fetch(f"{document}/pages/2.{form}")[1]), pages[1:])
    assert made.same([image for _, image in driving.sides_of(fetch(f"{document}.pdf")[1])], pages)
    _, data = fetch(f"{server}api/discs/Test%202026%201/IMAGELOC.TXT")
    assert data == discs.file_of(cases_disc, "IMAGELOC.TXT")


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("api/search", 400),
        ("api/search?q=a&limit=1001", 400),
        ("api/search?q=a&offset=-1", 400),
        ("api/search?q=a&newest=perhaps", 400),
        ("api/browse?field=XY", 400),
        ("api/documents/EP1A1", 404),
        ("api/documents/EP0484564A1/pages/3.tif", 404),
        ("api/documents/EP0484564A1/pages/0.png", 404),
        ("api/discs/Test%202026%202", 404),
        ("api/discs/Test%202026%201/CUMINDEX.TXT", 404),
        ("static/..%2Fviewer.htm", 404),
        ("series.toml", 404),
    ],
)
def test_a_wrong_request_gets_a_finding(server, path, status):
    answered, body = fetch(server + path)
    assert (answered, body["ok"], len(body["findings"])) == (status, False, 1)


def test_the_server_is_read_only_on_loopback_and_knows_its_names(server):
    assert server.startswith("http://127.0.0.1:")
    assert fetch(f"{server}api/search?q=pump", b"")[0] == 405
    for path in ("", "api/info", "sru"):
        for host in ("localhost:1", "[::1]:80", "patents.EXAMPLE"):
            assert fetch(server + path, Host=host)[0] == 200
        for host in (
            "other.example",
            "localhost.other.example",
            "127.0.0.1.example",
            "a@localhost",
        ):
            assert fetch(server + path, Host=host)[1]["findings"][0]["rule"] == "serve.host"


def test_a_port_that_is_taken_is_named(cases_disc):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = made.run("serve", cases_disc, "--port", taken.getsockname()[1])
    assert done.status == 2
    assert "give another --port" in done.err


def test_a_running_server_follows_its_series(tmp_path):
    series, address = tmp_path / "out", "api/documents/EP0000001A1/pages/1.tif"
    image = made.build(made.batch(tmp_path / "a", "EP0000001A1"), series).discs[0].path
    with driving.serving(series) as url:
        assert made.same(made.pages_in(fetch(url + address)[1]), made.document("EP0000001A1", 1))
        made.tiff(tmp_path / "b/EP0000001A1.tif", made.pixels("new"))
        made.build(made.batch(tmp_path / "b", "EP0000002A1"), series, replace=True)
        assert fetch(f"{url}api/search?q=*")[1]["total"] == 2
        assert made.same(made.pages_in(fetch(url + address)[1]), [made.pixels("new")])
        data = bytearray(image.read_bytes())
        data[discs.lines_of(image)[0].address + 700] ^= 1
        image.write_bytes(data)
        status, body = fetch(url + address)
        assert (status, body["findings"][0]["page"]) == (500, 1)
        image.unlink()
        status, body = fetch(url + address)
        assert (status, body["findings"][0]["rule"]) == (409, "serve.disc-away")
        assert "Test 2026 1" in body["findings"][0]["message"]


def test_a_single_image_is_followed_and_sru_tells_of_lost_records(tmp_path):
    series = tmp_path / "out"
    image = made.build(made.batch(tmp_path / "a", "EP0000001A1"), series).discs[0].path
    with Searcher(open_source(image)) as searcher:
        assert searcher.find(parse("*"), 0, 1).total == 1
        made.build(made.batch(tmp_path / "a", "EP0000002A1"), series, replace=True)
        assert searcher.find(parse("*"), 0, 1).total == 2
    for path in (image, *series.glob("records/*")):
        path.unlink()
    with driving.serving(series) as url:
        answer = sru(url, query="PC=EP")
    assert texts(answer, "recordPosition") == ["1", "2"]
    assert texts(answer, "uri") == ["info:srw/diagnostic/1/59"]


@pytest.mark.parametrize("binding", ["get", "post", "soap"])
def test_yaz_client_explains_finds_shows_and_scans(server, binding, tmp_path):
    commands = [f"sru {binding} 1.2", f"open {server}sru", "querytype cql", "explain"]
    commands += ["find PA=kansai and PD>=1995", "show 1", "scan PA=kan", "find XY=1", "quit"]
    out = judge(
        "yaz-client", input="\n".join(commands).encode(), cwd=tmp_path, timeout=60
    ).stdout.decode()
    assert '<zr:name set="st40">PRN</zr:name>' in out
    assert "Number of hits: 1" in out
    assert "schema=info:srw/schema/1/marcxml-v1.1" in out
    assert "Die for matching the colour of bricks" in out
    assert re.search(r"kansai: 2\s+kansai colour co ltd: 1", out)
    assert "info:srw/diagnostic/1/16" in out


@pytest.mark.parametrize(
    ("query", "hits"),
    {
        "kansai": "EF",
        '"US 6,285,999"': "U",
        'st40.ic="G01J 3/46"': "E",
        'dc.title all "wind of pump"': "OW",
        'ti any "bricks nodes"': "FU",
        'TI adj "wind driven"': "O",
        "pump or bricks and PC=US": "O",  # CQL reads from the left
        "pump or (bricks and PC=US)": "OW",
        "PC=EP not TI=die": "E",
        "TI=(bricks or nodes)": "FU",
        'PD within "2000 2001-09-04"': "FU",
        "wind prox driven": "O",
        "wind prox/unit=word/distance<=3 driven": "OW",
        "driven prox/distance<4/ordered wind": "W",
        "driven prox/distance<3/ordered wind": "",
        "100 prox degrees": "F",
        "dc.language=eng": "E",
        'PC="^JP^"': "J",
        "colo*": "EF",
        r"colo\*": "",
        '> dc = "info:srw/cql-context-set/1/dc-v1.1" dc.date > 2010': "A",
        '> x = "info:srw/cql-context-set/1/dc-v1.1" X.title = bricks': "F",
        '> dc = "urn:x-discmaker:cql-context-set:st40" dc.pa = kansai': "EF",
        '> "info:srw/cql-context-set/1/dc-v1.1" title = bricks or nodes': "FU",
        '> c = "info:srw/cql-context-set/1/cql-v1.1" TI c.any "bricks nodes"': "FU",
        '(> dc = "urn:other" nodes) or dc.title = bricks': "FU",
        'TI == "Wind driven pump"': "O",
        'TI exact "wind driven"': "",
        "TI == pump": "",
        'TI == "pump*"': "W",
        'TI == "* pump"': "O",
        'dc.title == "metodo de igualacion"': "E",
        'PA == "Colour Kansai B?"': "F",
        'PA == "colour kansai bv"': "F",
        'PA == "kansai colour"': "",
        "PA == 架空電機株式会社": "J",
        "PA == 架空電機": "",
        'cql.serverChoice == "sample ada" or PN == EP-A-484564': "EU",
        "cql.allRecords=1": cases.ALL,
    }.items(),
)
def test_cql_finds_marcxml_records(server, query, hits):
    root = sru(server, operation="searchRetrieve", query=query, recordPacking="string")
    assert texts(root, "numberOfRecords") + texts(root, "uri") == [str(len(hits))]
    records = [
        pymarc.parse_xml_to_array(io.BytesIO(each.encode()))[0]
        for each in texts(root, "recordData")
    ]
    assert [record["001"].data for record in records] == [IDS[letter] for letter in hits]


def test_yaz_client_gets_dublin_core(server, tmp_path):
    commands = f"open {server}sru\nquerytype cql\nschema dc\nfind dc.creator=muller\nshow 1\nquit"
    out = judge("yaz-client", input=commands.encode(), cwd=tmp_path, timeout=60).stdout.decode()
    assert "schema=info:srw/schema/1/dc-v1.1" in out
    record = etree.fromstring(re.search("<srw_dc:dc.*</srw_dc:dc>", out)[0])
    assert {etree.QName(each).namespace for each in record} == {"http://purl.org/dc/elements/1.1/"}
    assert (record[0].text, record[0].values()) == ("Metered colour matching method", ["en"])
    assert texts(record, "creator") == ["Müller Jürgen", "Sørensen Åse"]
    assert texts(record, "date") + texts(record, "identifier") == ["1992-05-13", IDS["E"]]
    assert texts(record, "subject") == ["G01J 3/46", "B44D 3/00"]


def test_sru_pages_through_records_and_terms(server):
    root = sru(server, query="PC=US", startRecord=3, maximumRecords=1)
    assert texts(root, "recordPosition") + texts(root, "nextRecordPosition") == ["3", "4"]
    assert cases.MARKUP in texts(root, "subfield")
    assert not texts(sru(server, query="PC=US", maximumRecords=0), "record")
    for position, wanted in ((0, ["GB", "NL"]), (1, ["FR", "GB"]), (2, ["DE", "FR"])):
        root = sru(server, scanClause="DS=FR", responsePosition=position, maximumTerms=2)
        assert texts(root, "value") == wanted


@pytest.mark.parametrize(
    ("parameters", "number"),
    [
        ({"operation": "update"}, 4),
        ({"version": "9", "query": "a"}, 5),
        ({"query": "a", "startRecord": "0"}, 6),
        ({"operation": "scan"}, 7),
        ({"query": "a", "colour\0": "1"}, 8),
        ({"query": 'a and "b'}, 10),
        ({"query": "(a"}, 13),
        ({"query": '> dc = "urn:other" dc.title = pump'}, 15),
        ({"query": '(> x = "info:srw/cql-context-set/1/dc-v1.1" a) or x.title = pump'}, 15),
        ({"query": '> "info:srw/cql-context-set/1/dc-v1.1" PA = kansai'}, 16),
        ({"query": "CLM == pump"}, 22),
        ({"query": "PA > a"}, 19),
        ({"query": "TI =/stem a"}, 20),
        ({"query": 'TI=""'}, 27),
        ({"query": "PD=soon"}, 36),
        ({"query": "a" + " or b and c" * 99}, 38),
        ({"query": 'TI="^pump"'}, 31),
        ({"query": "a prox PD=2000"}, 39),
        ({"query": "a prox/distance>2 b"}, 40),
        ({"query": "a prox/distance<=52 b"}, 41),
        ({"query": "a prox/unit=sentence b"}, 42),
        ({"query": "a prox/stem b"}, 46),
        ({"query": "pump", "startRecord": "3"}, 61),
        ({"query": "a", "recordSchema": "mods"}, 66),
        ({"query": "a sortby PD"}, 80),
    ],
)
def test_sru_gives_its_numbered_diagnostics(server, parameters, number):
    assert texts(sru(server, **parameters), "uri") == [f"info:srw/diagnostic/1/{number}"]


def test_a_soap_request_that_is_no_xml_gets_a_diagnostic(server):
    _, xml = fetch(f"{server}sru", b"<Envelope", Content_Type="text/xml")
    assert texts(etree.fromstring(xml), "uri") == ["info:srw/diagnostic/1/4"]
