from dataclasses import replace
from datetime import date

import pytest

from discmaker import records
from discmaker.exchange import charsets, st30
from discmaker.model.records import Priority
from tests import outside
from tests.exchange.given import FULL, errors, only, read, sources, written

FIELDS = {
    "110": ["0443813"],
    "131": ["A1"],
    "190": ["EP"],
    "430": ["1991-08-28"],
    "541": ["Stirrer"],
    "540": ["EN"],
    "720": ["Roe, Jane"],
}


def foreign(fields, indicator=1, identifier=3, lengths=(3, 4, 1), numbering="  ", status="n"):
    """A record by §9-24, with subfield codes that are not ours."""
    directory, body, longest = b"", b"", 10 ** lengths[0] - 1
    for tag, values in fields.items():
        codes = (("\x1f" + "xyz"[n % 3] * 8)[:identifier] for n in range(len(values)))
        data = ("0" * indicator + "".join(map(str.__add__, codes, values)) + "\x1e").encode()
        for at in range(0, len(data), longest):
            left = len(data) - at
            entry = (
                f"{tag}{left if left <= longest else 0:0{lengths[0]}}{len(body) + at:0{lengths[1]}}"
            )
            directory += entry.encode() + b"7" * lengths[2]
        body += data
    base = 24 + len(directory) + 1
    label = f"{base + len(body) + 1:05}{status}    {indicator}{identifier}{base:05}{numbering} "
    return (
        (label + "".join(map(str, lengths)) + "0").encode() + directory + b"\x1e" + body + b"\x1d"
    )


@pytest.mark.parametrize(
    "shape", [(0, 0, (4, 5, 0)), (0, 1, (3, 4, 0)), (1, 3, (3, 4, 1)), (4, 2, (2, 6, 3))]
)
def test_label_gives_the_lengths_and_long_fields_are_joined(tmp_path, shape):
    abstract = "Long. " * 500 + "End."
    record = only(read(tmp_path, foreign(FIELDS | {"571": [abstract]}, *shape)))
    assert (str(record.id), record.published) == ("EP0443813A1", date(1991, 8, 28))
    assert (record.titles, record.inventors) == ({"en": "Stirrer"}, ("Roe Jane",))
    assert record.abstracts == {"und": abstract}


def test_linked_fields_pair_by_position(tmp_path):
    linked = {
        "330": ["JP", "US"],
        "310": ["1", "2"],
        "320": ["19900219", ""],
        "511": ["B01F 27/00", "7"],
    }
    record = only(read(tmp_path, foreign(FIELDS | linked)))
    assert record.priorities == (Priority("JP", "1", date(1990, 2, 19)), Priority("US", "2", None))
    assert record.ipc == ("B01F 27/00",)
    uneven = read(tmp_path, foreign(FIELDS | linked | {"330": ["JP"]}))
    assert "2 in 310, 2 in 320, 1 in 330" in errors(uneven)[0]


def test_anothers_continuation_records(tmp_path):
    data = foreign(FIELDS, numbering="12") + foreign({"720": ["Doe, John"]}, numbering="22")
    assert only(read(tmp_path, data)).inventors == ("Roe Jane", "Doe John")


def test_our_continuation_records(tmp_path):
    record = replace(FULL, abstracts={"en": "語 & é. " * 20_000 + "End."})
    first, second, third, _ = (each + b"\x1d" for each in written("st30", record).split(b"\x1d"))
    assert [each[17:19] for each in (first, second, third)] == [b"13", b"23", b"33"]
    assert only(read(tmp_path, first + second + third)) == record
    for data in (first + third, first + second, second + third, first + third + second):
        result = read(tmp_path, data)
        assert not result.records
        assert errors(result)[0].startswith("byte 0: continuation record")


@pytest.mark.parametrize("character_set", charsets.CHARACTER_SETS)
def test_every_character_set_of_a_disc(tmp_path, character_set):
    assert only(read(tmp_path, st30.write(FULL, character_set))) == FULL


def test_bad_records_are_named_by_offset_and_cost_no_others(tmp_path):
    one, two, three = (foreign(FIELDS | {"110": [number]}) for number in "123")
    result = read(
        tmp_path, one + two[:-9] + two[-8:] + foreign(FIELDS | {"430": ["19911328"]}) + three
    )
    assert [each.partition(":")[0] for each in errors(result)] == [
        f"byte {len(one)}",
        f"byte {2 * len(one) - 1}",
    ]
    assert [each.id.number for each in result.records] == ["1", "3"]


def test_deleted_record_is_left_out(tmp_path):
    result = read(
        tmp_path, foreign(FIELDS, status="d") + b"\r\n" + foreign(FIELDS | {"110": ["5"]})
    )
    assert [each.id.number for each in result.records] == ["5"]


def test_yaz_parses_ours(tmp_path):
    (tmp_path / "a.st30").write_bytes(data := written("st30", FULL))
    lines = outside.judge("yaz-marcdump", tmp_path / "a.st30").stdout.decode().splitlines()
    assert (data[10:12], data[20:24]) == (b"22", b"4500")
    assert {"110    $a 443813", "330    $a JP $a WO $a US", "430    $a 19910828"} <= set(lines)
    assert not any(line.startswith(("(", "<!--")) for line in lines)


def test_application_keeps_its_own_date_and_states_lose_their_kind(tmp_path):
    fields = FIELDS | {"450": ["19950101"], "810": ["DE", "A", "FR U"]}
    record = only(read(tmp_path, foreign(fields)))
    assert (record.published, record.designated_states) == (date(1991, 8, 28), ("DE", "FR"))


@pytest.mark.parametrize(
    ("document", "tag", "year"),
    [
        ({"190": ["US"]}, "430", 1991),
        ({"190": ["US"], "131": ["A"]}, "430", 1995),
        ({"131": ["B1"]}, "430", 1995),
        ({"110": ["EP0443813A1"], "131": []}, "430", 1991),
        ({}, "420", 1991),
    ],
)
def test_kind_chooses_between_the_dates_before_and_of_grant(tmp_path, document, tag, year):
    fields = FIELDS | document | {"430": [], tag: ["19910828"], "450": ["19950101"]}
    data = foreign({tag: values for tag, values in fields.items() if values})
    assert only(read(tmp_path, data)).published.year == year


def fault(name):
    return outside.shared(f"faults/st30/{name}.st30")


@pytest.mark.parametrize("name", ["labels", "dformat", "rdw", "ebcdic", "padded"])
def test_copies_of_tapes_have_the_records_of_the_plain_file(name):
    result = records(fault(name))
    assert (result.records, result.findings) == (records(fault("plain")).records, [])
    assert len(result.records) == 3


def test_dates_without_their_century(tmp_path):
    fields = FIELDS | {"220": ["901105"], "430": ["05-05-13"], "310": ["1"], "320": ["891107"]}
    record = only(read(tmp_path, foreign(fields)))
    days = (record.application_date, record.published, record.priorities[0].date)
    assert days == (date(1990, 11, 5), date(2005, 5, 13), date(1989, 11, 7))


@pytest.mark.parametrize(
    ("tags", "number", "year"),
    [
        ("210 220 860 861", "national", 1992),
        ("220 860 861", "PCT", 1990),
        ("220 860", "PCT", None),
        ("210 861", "national", None),
    ],
)
def test_application_goes_with_its_own_date(tmp_path, tags, number, year):
    held = {"210": ["national"], "220": ["19920105"], "860": ["PCT"], "861": ["19900105"]}
    record = only(read(tmp_path, foreign(FIELDS | {tag: held[tag] for tag in tags.split()})))
    assert record.application_number == number
    assert record.application_date == (year and date(year, 1, 5))


def test_linked_fields_count_the_subfields_of_one_identifier(tmp_path):
    linked = {"310": ["1\x1fbA\x1fx2\x1fbU"], "330": ["JP\x1fxUS"]}
    record = only(read(tmp_path, foreign(FIELDS | linked, identifier=2)))
    assert record.priorities == (Priority("JP", "1", None), Priority("US", "2", None))


@pytest.mark.parametrize("end", [b"\r\n", b"\n"])
def test_cds_isis_form(tmp_path, end):
    data = b""
    for length in range(90, 172):  # a line may end anywhere
        fields = FIELDS | {"110": [str(length)], "571": ["No. #1\n" + "x" * length]}
        record = foreign(fields, 0, 2, (4, 5, 0)).translate(
            bytes.maketrans(b"\x1d\x1e\x1f", b"##^")
        )
        record = record[:5] + b"0" * 7 + record[12:17] + b"000" + record[20:]
        data += b"".join(record[at : at + 80] + end for at in range(0, len(record), 80))
    result = read(tmp_path, data)
    assert result.findings == []
    wanted = [{"und": "No. #1\n" + "x" * length} for length in range(90, 172)]
    assert [each.abstracts for each in result.records] == wanted


@pytest.mark.parametrize("form", ["st30", "st35", "st96"])
def test_claims_and_full_text_go_through_records(tmp_path, form):
    text = {"claims": "1. One.\n2. Two."}
    fields = FIELDS | {"572": ["en"], "573": text["claims"].split("\n"), "590": ["en"]}
    first = foreign(fields | {"591": ["Über <a> & b.", "語" * 10_000]}, 0, 2, (4, 5, 0), "13")
    rest = [foreign({"591": ["@@" + "語" * 30_000]}, 0, 2, (4, 5, 0), f"{n}3") for n in (2, 3)]
    # Without an identifier of its own, a field goes on with the last subfield before it.
    rest = [each.replace(b"\x1fx@@", "語".encode() + b"@") for each in rest]
    text["description"] = "Über <a> & b.\n" + "語" * 10_000 + ("語@" + "語" * 30_000) * 2
    (tmp_path / "given").write_bytes(first + b"".join(rest))
    assert records(tmp_path / "given", tmp_path / "a", to=form).findings == []
    (source,) = sources(tmp_path, (tmp_path / "a").read_bytes())
    assert source.text == text


def test_text_beyond_nine_records_is_cut_and_both_sides_say_so(tmp_path):
    paragraphs = "".join(f"<P>Paragraph {n:07} {'x' * 980}" for n in range(1000))
    sgml = f"<PATDOC CY=EP DNUM=1 KIND=A1><SDODE>{paragraphs}<SDOCL><P>1. A claim.</PATDOC>"
    (tmp_path / "given").write_text(sgml)
    (finding,) = records(tmp_path / "given", tmp_path / "a.st30").findings
    assert "cannot hold the end of a text that fills 9 records (EP0000001A1)" in finding.message
    data = (tmp_path / "a.st30").read_bytes()
    assert (data.count(b"\x1d"), b"1. A claim." in data, b"0000850 " in data) == (9, True, True)
    (finding,) = records(tmp_path / "a.st30", tmp_path / "b.st35").findings
    assert "its text is cut short" in finding.message
