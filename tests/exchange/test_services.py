"""Other people's headings, and the lists that search services export. The rows are invented."""

import io
import re
from datetime import date

import pytest
import xlwt
from hypothesis import given, settings

import discmaker
from discmaker.model.records import Priority
from tests import made
from tests.exchange.given import damaged, errors, only, outcome, read
from tests.exchange.test_tables import table
from tests.outside import shared

ESPACENET = [
    "Title",
    "Publication number",
    "Publication date",
    "Applicant(s)",
    "Cooperative Patent Classification",
    "Date of application",
    "Priority number(s)",
]
OVEN = [
    "Oven",
    "US6801228 (B2); US2002077912 (A1)",
    "20/06/2002",
    "MÜLLER AG\u2002[CH];  MÜLLER AG",
    "A21B1/00; Y02P60/80",
    "20010907",
    "CH20000001 20000913",
]
LENS = ["Publication Number", "Simple Family Size", "Priority Numbers", "Earliest Priority Date"]
GOOGLE = ["id", "assignee", "inventor/author"]
_DEPATISNET = {
    "Veröffentlichungs-Nummer": "DE000019812345A1",
    "Veröffentlichungs-Datum": "23.09.1999",
    "Titel": "[DE] Rührwerk  [EN] Stirrer",
    "IPC-Hauptklasse": "B01F  27/00 (2006.01)",
    "IPC-Neben-/Indexklassen": "A47J 43/04",
    "Erfinder": "Muster, Ada, 80331 München, DE ; ROE JANE, US",
    "Anmelder/Inhaber": "Example, Inc., Eden, Minn., US",
}
DEPATISNET = [list(_DEPATISNET), list(_DEPATISNET.values())]


def xls(*rows):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet, as_date = book.add_sheet("Hits"), xlwt.easyxf(num_format_str="D/M/YY")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell, *([as_date] if isinstance(cell, date) else []))
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    "heading",
    ["Patent No", "PAT. NO.", "Patent #", "Pub. No.", "Document ID", "Veröffentlichungsnummer"],
)
def test_usual_headings_of_the_number(tmp_path, heading):
    result = read(tmp_path, f"{heading},Name\nUS 6285999 B1,Ranking\n", "a.csv")
    assert [(str(each.id), each.title) for each in result.records] == [("US6285999B1", "Ranking")]
    assert "Name was taken as the title" in result.findings[0].message


def test_our_heading_outranks_a_synonym(tmp_path):
    result = read(tmp_path, "Patent,id,Assignee,Applicant,Name,Title\nyes,EP1A1,A,B,C,D", "a.csv")
    assert [(each.applicants, each.title) for each in result.records] == [(("B",), "D")]
    assert result.findings[0].message.endswith("left out: Patent, Assignee, Name")


def test_the_missing_column_is_named(tmp_path):
    (message,) = errors(read(tmp_path, "Ref,Title,Inventor\nEP1A1,a,b", "a.csv"))
    assert "`Publication number`" in message


def test_a_last_letter_is_the_numbers_own_where_the_kind_has_a_column(tmp_path):
    result = read(tmp_path, "id,kind code\nSG11201401234V,A\nIN00496MUM2008,A\nEP1A1,A1", "a.csv")
    assert [str(each.id) for each in result.records] == [
        *("EP0000001A1", "IN496MUM2008A", "SG11201401234VA")
    ]


def test_an_odd_number_costs_a_download_only_its_row(tmp_path):
    result = read(tmp_path, table([GOOGLE, ["XX-ODD-A", "", ""], ["EP-1-A1", "", ""]]), "a.csv")
    assert (result.ok, [str(each.id) for each in result.records]) == (True, ["EP0000001A1"])
    assert "line 2, column id: 'XX-ODD-A'" in result.findings[0].message


@pytest.mark.parametrize(
    ("numbers", "dated"),
    [
        ("US6801228 (B2); US2002077912 (A1)", ["US20020077912A1"]),
        ("WO02100176 (A3); WO02100176 (A9); WO02100176 (A2)", ["WO2002100176A2"]),
        ("PL61220 (Y1); PL110964 (U1)", ["PL110964U1"]),
        ("JP2000175613 (A); JP3037938 (B1)", []),
        ("GB2376169 (A); GB0201234 (D0)", []),
    ],
)
def test_classic_espacenet_dates_only_the_earliest_publication(tmp_path, numbers, dated):
    found = read(tmp_path, table([ESPACENET, [OVEN[0], numbers, *OVEN[2:]]]), "a.csv").records
    assert len(found) == numbers.count("(")
    assert [str(each.id) for each in found if each.published] == dated


@pytest.mark.parametrize(("day", "warnings"), [("0", 0), ("00000000", 0), ("20121000", 1)])
def test_zeros_for_an_unknown_date(tmp_path, day, warnings):
    row = ["Tray", "CA93181 (S)", "24/08/2001", "", "", day, f"CA20120001 {day:0>8}"]
    result = read(tmp_path, table([ESPACENET, row]), "a.csv")
    assert (result.ok, len(result.findings)) == (True, warnings)
    (record,) = result.records
    assert (record.application_date, record.priorities) == (
        None,
        (Priority("CA", "20120001", None),),
    )


def test_an_offices_bad_date_is_left_out_but_an_unsettled_order_is_an_error(tmp_path):
    row = ["Tray", "CA93181 (S)", "24/08/2001", "", "", "20010231", ""]
    result = read(tmp_path, table([ESPACENET, row]), "a.csv")
    assert (result.ok, result.records[0].application_date) == (True, None)
    row[2] = "04/08/2001"
    assert "day or its month first" in errors(read(tmp_path, table([ESPACENET, row]), "a.csv"))[0]


def test_xls_with_title_rows(tmp_path):
    row = [OVEN[0], OVEN[1].replace("; ", "\n"), date(2002, 6, 20), *OVEN[3:5], 20010907, OVEN[6]]
    result = read(tmp_path, xls(["2 results found"], [], ESPACENET, row), "results.xls")
    assert result.records == read(tmp_path, table([ESPACENET, OVEN]), "a.csv").records
    record = result.records[1]
    assert (record.published, record.applicants) == (date(2002, 6, 20), ("MÜLLER AG",))
    assert (record.cpc, record.national_classes) == (("A21B 1/00", "Y02P 60/80"), ())


@pytest.mark.parametrize(
    ("numbers", "dated"),
    [
        ("US 201715458258 A;;US 201462030942 P", "201462030942"),
        ("US 201462030941 P;;US 201462030942 P", None),
        ("US 65784810 A;;US 201462030942 P", None),
        ("", None),
    ],
)
def test_lens_keeps_the_earliest_priority(tmp_path, numbers, dated):
    record = only(read(tmp_path, table([LENS, ["US 1 B2", 1, numbers, "2014-07-30"]]), "a.csv"))
    assert [(p.number, p.date) for p in record.priorities if p.date] == [(dated, date(2014, 7, 30))]


def test_the_year_of_publication_settles_the_century(tmp_path):
    header = [*LENS[:2], "Publication Date", "Publication Year", "Application Date"]
    record = only(read(tmp_path, table([header, ["US 1 A", 1, "13/01/25", 1925, "20/02/22"]])))
    assert (record.published, record.application_date) == (date(1925, 1, 13), date(1922, 2, 20))


@pytest.mark.parametrize(
    "names",
    [
        ["Euro-Celtique, S/A", "Example Oyj"],
        ["Example Company, Limited", "Sample Co., Ltd.", "Tokyo Institute Of Technology"],
        ["Becton, Dickinson And Company", "Sample, Pbc", "Ada Muster"],
        ["Board Of Regents, The University Of Example", "The Sample Foundation"],
        [
            "The State, As Represented By The Secretary, Department Of Health",
            "Sample, S.A. De C.V.",
        ],
        ["Example, Inc., A Delaware Corporation", "Department Of Biotechnology"],
        ["Institute Of Physics, Chinese Academy Of Sciences", "Johnson & Johnson"],
    ],
)
def test_google_keeps_a_firms_commas(tmp_path, names):
    row = ["EP-1-A1", ", ".join(names), "Ada Muster, John Roe, Jr."]
    record = only(read(tmp_path, table([GOOGLE, row]), "a.csv"))
    assert (list(record.applicants), record.inventors) == (names, ("Ada Muster", "John Roe Jr."))


def test_depatisnet(tmp_path):
    record = only(read(tmp_path, table([["Suchanfrage: TI=Rührwerk"], *DEPATISNET], ";"), "a.csv"))
    assert (str(record.id), record.published) == ("DE19812345A1", date(1999, 9, 23))
    assert record.titles == {"de": "Rührwerk", "en": "Stirrer"}
    assert record.ipc == ("B01F 27/00", "A47J 43/04")
    assert (record.inventors, record.applicants) == (("Muster Ada", "ROE JANE"), ("Example, Inc.",))


def test_dpmaregister(tmp_path):
    rows = [
        ["Aktenzeichen", "Schutzrechtsart", "Bezeichnung", "Erstveröffentlichungstag"],
        ["G 82 33 714.4", "Gebrauchsmuster", "Fahrzeug", "24.02.1983"],
        ["10 2014 219 223.4", "Patent", "Kabel", "24.03.2016"],
    ]
    found = read(tmp_path, table(rows, ";"), "a.csv").records
    assert [(str(each.id), each.title, each.published) for each in found] == [
        ("DE8233714", "Fahrzeug", date(1983, 2, 24)),
        ("DE102014219223", "Kabel", date(2016, 3, 24)),
    ]
    (tmp_path / "b.csv").write_text("id\nDE102014219223A1\nDE102014219223B4")
    joined = discmaker.records(tmp_path).records[1:]
    assert [(each.title, each.published) for each in joined] == [
        ("Kabel", date(2016, 3, 24)),
        ("Kabel", None),
    ]


@pytest.mark.parametrize(
    "data",
    [
        table([ESPACENET, OVEN]).encode(),
        table(DEPATISNET).encode(),
        table([LENS, ["US 1 B2", 1, "US 201715458258 A;;US 1 P 20140730", "2014-07-30"]]).encode(),
        table([GOOGLE, ["EP-1-A1", "Example, Inc., Ada Muster", "Ada Muster"]]).encode(),
        xls(ESPACENET, OVEN),
    ],
    ids=["espacenet", "depatisnet", "lens", "google", "xls"],
)
def test_a_damaged_list_gives_findings_and_no_crash(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("damaged")

    @settings(max_examples=60)
    @given(damaged(data))
    def run(changed):
        outcome(folder, changed, "a.xls" if data.startswith(b"\xd0") else "a.csv")

    run()


def test_the_usptos_semicolon_stands_within_a_name(tmp_path):
    rows = [
        ["Document ID", "CPCI", "Inventor", "Applicant Name"],
        ["US 9000001 B1", "A21B1/00;A21B3/02", "Roe; Jane et al.", "Example, Inc.; Sample Ltd"],
        ["US 9000002 B1", "", "Muster; Ada B.", "Muster; Ada B."],
    ]
    first, second = read(tmp_path, table(rows), "a.csv").records
    assert (first.inventors, first.applicants) == (("Roe Jane",), ("Example, Inc.", "Sample Ltd"))
    assert first.cpc == ("A21B 1/00", "A21B 3/02")
    assert second.inventors == second.applicants == ("Muster Ada B.",)


@pytest.mark.parametrize(
    "form",
    [
        "Limited Partnership",
        "Société En Commandite",
        "Limited Liability Company",
        "Public Joint-Stock Company",
        "Gesellschaft mit beschränkter Haftung & Co. KG",
        "Sociedad Anónima de Capital Variable",
        "Societa' per Azioni",
        "Naamloze Vennootschap",
    ],
)
def test_a_legal_form_that_is_spelt_out_stays_with_its_name(tmp_path, form):
    names = (f"Exemplum, {form}", "Joint Stock Company Sample", "Kabushiki Kaisha Example")
    google = table([GOOGLE, ["US-1-B2", ", ".join(names), "Jane Roe"]])
    assert only(read(tmp_path, google, "a.csv")).applicants == names
    lens = table([[*LENS[:2], "Applicants"], ["US 1 B2", 1, ";;".join(names)]])
    assert only(read(tmp_path, lens, "a.csv")).applicants == names


def test_utf_8_that_a_mac_has_garbled_with_losses_is_not_taken_for_cyrillic():
    result = discmaker.records(shared("data/deliveries/lens/pizza_lens_1000_raw.csv"))
    assert "garbled by a Mac" in result.findings[0].message
    held = str(result.records)
    assert ("GOŁĘBIOWSKI" in held, "Menetelm\ufffd pizzan" in held) == (True, True)
    assert not re.search("[\u0400-\u04ff]", held)


@pytest.mark.parametrize(("bare", "kind"), [("GB0915553", "D0"), ("SE0201234", "L")])
def test_a_years_zero_is_kept_wherever_the_kind_comes_from(tmp_path, bare, kind):
    for name, row in ((bare, bare + kind), (bare + kind, bare)):
        batch = made.batch(tmp_path / name, name, pages=1)
        (batch / "a.csv").write_text(f"id,title\n{row},Oven")
        image = made.build(batch, tmp_path / f"{name}.out").discs[0].path
        for query in (bare, bare + kind, bare.replace("0", "", 1)):
            hits = discmaker.search(image, query).hits
            assert [(str(each.id), each.title) for each in hits] == [(bare + kind, "Oven")], query
