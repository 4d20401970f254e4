"""Front pages of each office and era, typed out. Numbers, names and firms are made up."""

from datetime import date
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from discmaker.model.numbers import parse_id
from discmaker.model.records import Priority
from discmaker.recognition.documents import read_document
from tests.recognition.typed import body, page

US_GRANT = """
                                                          US007654321B2
(12) United States Patent                         (10) Patent No.:   US 7,654,321 B2
     Van Roe et al.                               (45) Date of Patent:   *Feb. 2, 2010



(54) FOLDING LADDER WITH A SELF-                        E06C 7/08      (2006.01)
     LOCKING HINGE                              (52) U.S. Cl. ............ 182/163
                                                (56)        References Cited
(75) Inventors: Jane Q. Van Roe, Austin, TX
          (US); John Doe, Jr., Kyoto (JP)       (57)            ABSTRACT
                                                A ladder (10) has two halves joined by a hinge
(73) Assignee: Ladders Co., Ltd., Kyoto (JP)    (22) which locks itself when the halves are self-
                                                locking and in line.
(21) Appl. No.: 11/123,456
                                                         9 Claims, 2 Drawing Sheets
(22) Filed:     May 5, 2005

(65)      Prior Publication Data
     US 2006/0012345 A1    Jan. 19, 2006

(30)  Foreign Application Priority Data
  May 7, 2004  (JP) ............ 2004-138000

(51) Int. Cl.
     E06C 1/383     (2006.01)
"""
US_REISSUE = """
(19) United States
(12) Reissued Patent                              (10) Patent Number:   US RE41,000 E
     Doe                                          (45) Date of Reissued Patent: Nov. 24, 2009



(54) FOLDING LADDER                             (56)        References Cited
(76) Inventor: John Doe, 12 Elm St., Kent,
          OH (US) 44240
(21) Appl. No.: 11/123,456
(22) Filed:     May 5, 2005
          Related U.S. Patent Documents
Reissue of:
(64) Patent No.:  6,000,001
     Appl. No.:   09/000,111
     Filed:       Jan. 5, 1998
(51) Int. Cl.
     E06C 1/383     (2006.01)
"""
US_1982 = """
United States Patent [19]                         [11]       4,323,456
Roe et al.                                        [45]    Apr. 6, 1982



[54] FOLDING LADDER                             [56]      References Cited
[75] Inventors: Jane Roe; John Doe, both of
          Kent, Ohio
[73] Assignee: Ladders, Inc., Kent, Ohio
[21] Appl. No.: 123,456
[22] Filed:     Sept. 3, 1980
[51] Int. Cl.3 ......... E06C 1/383; E06C 7/08
[52] U.S. Cl. ................ 182/163
"""
US_1970 = """
United States Patent                              [11] 3,550,001


[72] Inventor    Jane Roe                       [56]      References Cited
                 Kent, Ohio
[21] Appl. No.   723,456
[22] Filed       Sept. 3, 1968
[45] Patented    Dec. 22, 1970
[73] Assignee    Ladders, Inc.
                 Kent, Ohio

[54] FOLDING LADDER
     5 Claims, 3 Drawing Figs.
[52] U.S. Cl. ................ 182/163
[51] Int. Cl. ................ E06c 1/38
"""
US_1969 = """
United States Patent Office                                             3,450,001
                                                               Patented June 17, 1969

                     1                                                2
                 3,450,001                      the frame carries a shaft on which each of the
              FOLDING LADDER                    the frame carries a shaft on which each of the
 Jane Q. Roe and John Doe, Kent, Ohio, assign-  the frame carries a shaft on which each of the
  ors to Ladders, Inc., Kent, Ohio              the frame carries a shaft on which each of the
 Continuation of application Ser. No. 400,100,  the frame carries a shaft on which each of the
  May 1, 1964. This application Sept. 3, 1967,  the frame carries a shaft on which each of the
  Ser. No. 623,456                              the frame carries a shaft on which each of the
             Int. Cl. E06c 1/38                 the frame carries a shaft on which each of the
U.S. Cl. 182—163                     5 Claims   the frame carries a shaft on which each of the
the frame carries a shaft on which each of the  the frame carries a shaft on which each of the
"""
US_1911 = """
                              UNITED STATES PATENT OFFICE.

          JANE Q. ROE, OF KENT, OHIO, ASSIGNOR TO THE LADDER COMPANY, OF KENT, OHIO, A
                                    CORPORATION OF OHIO.

                                       FOLDING LADDER.

1,000,001.                    Specification of Letters Patent.          Patented Aug. 8, 1911.
                      Application filed May 3, 1910. Serial No. 559,000.

To all whom it may concern:                     the frame carries a shaft on which each of the
the frame carries a shaft on which each of the  the frame carries a shaft on which each of the
"""
US_1880 = """
                              UNITED STATES PATENT OFFICE.

                               JANE Q. ROE, OF KENT, OHIO.

                                       FOLDING LADDER.

          SPECIFICATION forming part of Letters Patent No. 223,001, dated January 27, 1880.
                             Application filed November 4, 1879.

To all whom it may concern:                     the frame carries a shaft on which each of the
the frame carries a shaft on which each of the  the frame carries a shaft on which each of the
"""
EP_GERMAN = """
(19)                                                      (11)   EP 3 900 001 B1

(12)                          EUROPÄISCHE PATENTSCHRIFT

(45) Veröffentlichungstag und Bekanntmachung    (51) Internationale Patentklassifikation (IPC):
     des Hinweises auf die Patenterteilung:          E06C 1/383 (2006.01)   E06C 7/08 (2006.01)
     05.04.2023 Patentblatt 2023/14
                                                (52) Gemeinsame Patentklassifikation (CPC):
(21) Anmeldenummer: 14720074.5                       E06C 1/3835

(22) Anmeldetag: 22.04.2014

(54) KLAPPLEITER MIT EINEM GELENK, DAS SICH VON SELBST VERRIEGELT, UND VERFAHREN ZU IHRER
     HERSTELLUNG

     FOLDING LADDER

     ÉCHELLE PLIANTE

(84) Benannte Vertragsstaaten:                       • MUSTER, Max, Dr.
     AT BE CH DE                                       80331 München (DE)
(43) Veröffentlichungstag der Anmeldung:
     27.10.2021 Patentblatt 2021/43             (74) Vertreter: Kanzlei Beispiel
(73) Patentinhaber: Leitern GmbH
     80331 München (DE)
(72) Erfinder:
     • MUSTER, Erika
       80331 München (DE)
"""
WO_1999 = """
 PCT                   WORLD INTELLECTUAL PROPERTY ORGANIZATION


(51) International Patent Classification 6 :        (11) Publication Number: WO 99/12001
     E06C 1/383, 7/08                     A1        (43) International Publication Date:
                                                                11 March 1999 (11.03.99)
(21) International Application Number: PCT/GB98/02001   (81) Designated States: AU, CA, JP, US.
(22) International Filing Date: 1 July 1998 (01.07.98)
(30) Priority Data:
     9714001.1    3 July 1997 (03.07.97)   GB
(71) Applicant (for all designated States except US):
     LADDERS LIMITED [GB/GB]; Leeds (GB).
(72) Inventors; and
(75) Inventors/Applicants (for US only): ROE, Jane,
     Mary [GB/GB]; Leeds (GB). DOE, John [GB/GB];
     York (GB).

(54) Title: FOLDING LADDER

(57) Abstract

     A ladder has two halves that are joined by a hinge, which locks itself when they are in line.
"""
JP_1998 = """
(19)日本国特許庁（ＪＰ）        (12)公開特許公報（Ａ）      (11)特許出願公開番号
                                                                特開平10－300001
                                                     (43)公開日 平成10年(1998)11月10日

(51)Int.Cl.6      識別記号           ＦＩ
    Ｅ０６Ｃ   1/383                 Ｅ０６Ｃ   7/08

(21)出願番号   特願平9－120001                  (71)出願人 000000001
                                                           梯子株式会社
(22)出願日     平成９年(1997)４月24日                      東京都港区芝１丁目１番１号
                                                (72)発明者 山田 花子
                                                           東京都港区芝１丁目１番１号

(54)【発明の名称】 折り畳み梯子
"""
CN_2005 = """
[19] 中华人民共和国国家知识产权局                           [51] Int. Cl7
                                                                E06C 1/383

                         [12] 发明专利申请公开说明书
                                                     [21] 申请号 201910960132.1

[43] 公开日 2020年3月17日                            [11] 公开号 CN 1587001A

[22] 申请日 2019.10.10
[71] 申请人 梯子有限公司
     地址 100000 北京市
[72] 发明人 张 三   李小四

[54] 发明名称
     折叠梯
"""
KR_2005 = """
                    (19) 대한민국특허청(KR)
                    (12) 공개특허공보(A)

(51) Int. Cl.7                                  (11) 공개번호   10-2005-0012001
     E06C 1/383                                 (43) 공개일자   2005년01월31일

(21) 출원번호   10-2003-0051001
(22) 출원일자   2003년07월24일
(71) 출원인     사다리(주)
                경기도 수원시 영통구
(72) 발명자     홍길동
                서울특별시 강남구 역삼동 1
                스미스, 존
                미국 캘리포니아

(54) 접이식 사다리
"""
DE = """
(19) Deutsches Patent- und Markenamt            (10) DE 10 2015 000 001 A1


(21) Aktenzeichen: 10 2015 000 001.2            (51) Int Cl.: E06C 1/383 (2006.01)
(22) Anmeldetag: 02.01.2015
(43) Offenlegungstag: 07.07.2016

(54) Bezeichnung: Klappleiter
"""


def read(name, *texts):
    return read_document(parse_id(name), [page(text) for text in texts])


# Published, filed, application, title, IPC, inventors, applicants.
CASES = {
    "US7654321B2": (US_GRANT, "2010-02-02|2005-05-05|11/123,456|"
        "FOLDING LADDER WITH A SELF-LOCKING HINGE|E06C 1/383;E06C 7/08|"
        "Van Roe Jane Q.;Doe John Jr.|Ladders Co., Ltd."),
    "USRE41000E": (US_REISSUE,
        "2009-11-24|2005-05-05|11/123,456|FOLDING LADDER|E06C 1/383|Doe John|"),
    "US4323456A": (US_1982, "1982-04-06|1980-09-03|123,456|FOLDING LADDER|E06C 1/383;E06C 7/08|"
        "Roe Jane;Doe John|Ladders, Inc."),
    "US3550001A": (US_1970,
        "1970-12-22|1968-09-03|723,456|FOLDING LADDER|E06C 1/38|Roe Jane|Ladders, Inc."),
    "US3450001A": (US_1969, "1969-06-17|1967-09-03|623,456|FOLDING LADDER|E06C 1/38|"
        "Roe Jane Q.;Doe John|Ladders, Inc."),
    "US1000001A": (US_1911,
        "1911-08-08|1910-05-03|559,000|FOLDING LADDER||Roe Jane Q.|The Ladder Company"),
    "US223001A": (US_1880, "1880-01-27|1879-11-04||FOLDING LADDER||Roe Jane Q.|"),
    "EP3900001B1": (EP_GERMAN, "2023-04-05|2014-04-22|14720074|FOLDING LADDER|"
        "E06C 1/383;E06C 7/08|MUSTER Erika;MUSTER Max|Leitern GmbH"),
    "WO1999012001A1": (WO_1999, "1999-03-11|1998-07-01|PCT/GB98/02001|FOLDING LADDER|"
        "E06C 1/383;E06C 7/08|ROE Jane Mary;DOE John|LADDERS LIMITED"),
    "JPH10300001A": (JP_1998,
        "1998-11-10|1997-04-24|平9-120001|折り畳み梯子|E06C 1/383|山田 花子|梯子株式会社"),
    "CN1587001A": (CN_2005,
        "2020-03-17|2019-10-10|201910960132.1|折叠梯|E06C 1/383|张三;李小四|梯子有限公司"),
    "KR20050012001A": (KR_2005, "2005-01-31|2003-07-24|10-2003-0051001|접이식 사다리|E06C 1/383|"
        "홍길동;스미스 존|사다리(주)"),
    "DE102015000001A1": (DE, "2016-07-07|2015-01-02|102015000001.2|Klappleiter|E06C 1/383||"),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_layouts(name):
    text, expected = CASES[name]
    r = read(name, text)
    plain = (r.published, r.application_date, r.application_number, r.title)
    lists = (r.ipc, r.inventors, r.applicants)
    assert [*(str(each or "") for each in plain), *map(";".join, lists)] == expected.split("|")


def test_abstracts_priorities_and_languages():
    us, wo = read("US7654321B2", US_GRANT), read("WO1999012001A1", WO_1999)
    assert us.abstracts == {
        "en": "A ladder (10) has two halves joined by a hinge (22) which locks itself "
        "when the halves are self-locking and in line."
    }
    assert us.priorities == (Priority("JP", "2004-138000", date(2004, 5, 7)),)
    assert wo.priorities == (Priority("GB", "9714001.1", date(1997, 7, 3)),)
    assert wo.abstracts["en"].endswith("when they are in line.")
    ep = read("EP3900001B1", EP_GERMAN)
    assert (ep.language, ep.titles["fr"]) == ("de", "ÉCHELLE PLIANTE")
    assert ep.titles["de"].endswith("ZU IHRER HERSTELLUNG")


@pytest.mark.parametrize(
    ("name", "true", "misread", "field"),
    [
        ("US7654321B2", "Feb. 2, 2010", "Feb. 3, 2010", "published"),  # a Wednesday
        ("US7654321B2", "Feb. 2, 2010", "Feb. 2, 2016", "published"),  # too late for its number
        ("US7654321B2", "May 5, 2005", "May 5, 2015", "application_date"),
        ("US7654321B2", "May 7, 2004", "May 7, 2006", "priorities"),
        ("US7654321B2", "Q. Van Roe", "Q. Van Rce", "inventors"),  # the head says otherwise
        ("US7654321B2", "E06C 1/383", "E06X 1/3§3", "ipc"),  # the second is not put first
        ("US7654321B2", "LOCKING HINGE", "LOCKING H|NGE", "titles"),
        ("US7654321B2", "LOCKING HINGE", "[1,2-AJ HINGE", "titles"),
        ("US7654321B2", "in line.", "in", "abstracts"),
        ("USRE41000E", "(22) Filed:     May 5, 2005", "", "application_date"),
        ("EP3900001B1", "14720074.5", "14720014.5", "application_number"),
        ("EP3900001B1", "05.04.2023", "06.04.2023", "published"),
        ("WO1999012001A1", "(11.03.99)", "(11.03.98)", "published"),
        ("EP3900001B1", "E06C 1/383 (2006.01)  ", "A61K 3 1/3 83 (2006.01)", "ipc"),
        ("WO1999012001A1", "ROE, Jane", "R E, Jane", "inventors"),
        ("WO1999012001A1", "GB98", "GB96", "application_number"),
        ("CN1587001A", "960132.1", "960182.1", "application_number"),
        ("KR20050012001A", "(54) 접이식", "(54) 발멍의 명칭 접이식", "titles"),
    ],
)
def test_a_doubtful_value_stays_empty(name, true, misread, field):
    text = CASES[name][0]
    assert getattr(read(name, text), field)
    assert not getattr(read(name, text.replace(true, misread)), field)


@pytest.mark.parametrize(
    ("true", "misread"),
    [
        ("E06C 1/383", "EO6C I/383"),
        ("E06C 1/383 ", "EO06C 1/383"),
        ("(21) Appl. No.: 11/123,456", "2l) App1.No.: 1 1/123.456"),
        ("(21) Appl. No.: 11/123,456", "(21) APPI- N04 11/123,456"),
        ("(22) Filed:", "(27) Filed:"),
        ("May 5, 2005", "May 5.2OO5"),
        ("Jane Q. Van Roe, Austin", "Jane Q. Van Roe. Austin"),
        ("(75) Inventors: Jane", "(75) lnventorsz Jane"),
    ],
)
def test_the_usual_slips_of_ocr_are_put_right(true, misread):
    assert true in US_GRANT
    assert read("US7654321B2", US_GRANT.replace(true, misread)) == read("US7654321B2", US_GRANT)


@pytest.mark.parametrize(
    ("printed", "cpc", "symbols"),
    [
        ("G06F 7/30", "", ("G06F 7/30",)),
        ("G06F 7/30", "G06F 7/30; G06F 17/10", ("G06F 7/30",)),
        ("G06F 2/62", "G06F 21/6218", ()),
        ("G06F 3/01; G06T 9/00", "G06T 19/006", ("G06F 3/01",)),
        ("G06F 3/0", "G06F 3/016", ()),
        ("G06X 3/01", "G06F 3/016", ()),
        ("E06C 1/38, 7/08 .. 52 U.S. C. 182/163; 182/164", "", ("E06C 1/38", "E06C 7/08")),
    ],
)
def test_a_symbol_that_is_not_whole_is_left_out(printed, cpc, symbols):
    front = f"(54) LADDER\n(51) Int. Cl.\n     {printed}\n(52) U.S. Cl. {cpc}"
    assert read("US7654321B2", front).ipc == symbols


@pytest.mark.parametrize(
    ("first", "second", "text", "title"),
    [
        ("FOLDING LADDFR", "FOLDING LADDER", "a ladder", "FOLDING LADDER"),
        ("FOLDING LADDER", "FOLDING LADDFR", "a ladder", "FOLDING LADDER"),
        ("FOLDING LADDFR", "FOLDING LADDER", "steps", ""),
        ("FOLDING O LADDER", "FOLDING LADDER", "steps", "FOLDING LADDER"),
        ("HINGE OF LADDER", "HINGE OF A LADDER", "steps", "HINGE OF A LADDER"),
        ("STEP LADDERHINGE", "STEP LADDERHINGE", "steps", "STEP LADDERHINGE"),
        ("FOR ALADDER HINGE", "FOR A LADDER HINGE", "a ladder", "FOR A LADDER HINGE"),
        (
            "HINGE OF ALADDER",
            "HINGE OF ALADDER",
            "a ladder, a ladder or a ladder",
            "HINGE OF A LADDER",
        ),
        (
            "FOLDNG LADDERHINGE",
            "FOLDNG LADDERHINGE",
            "a folding ladder hinge",
            "FOLDING LADDER HINGE",
        ),
        ("FOLDING LA|DER", "FOLDING LADDER", "a folding ladder", "FOLDING LADDER"),
        ("FOLDING LA|DER", "FOLDING LADDFR", "a folding ladder", ""),
        ("STEPLADDER", "STEPLADDER", "a stepladder or step ladder", "STEPLADDER"),
        ("FOLDING LADDER", "BACKGROUND", "steps", "FOLDING LADDER"),
    ],
)
def test_the_second_printing_of_a_title_mends_or_voids_it(first, second, text, title):
    texts = [page(f"(54) {first}"), body(f"{second}\nFIELD OF THE INVENTION\n{text}")]
    assert read_document(parse_id("US4323456A"), texts).title == title


@given(st.sampled_from(sorted(CASES)), st.integers().map(Random), st.sampled_from([0, 1, 2100]))
def test_no_damage_to_the_words_is_an_error(name, random, width):
    letters = list(CASES[name][0])
    for _ in range(random.choice([3, 30, 300])):
        letters[random.randrange(len(letters))] = random.choice([*"()[]:;,./-0Il²①\n", "", "(72)"])
    damaged = page("".join(letters))._replace(width=width)
    assert read_document(parse_id(name), [damaged, None, damaged]).pages == 3


@pytest.mark.parametrize(
    ("label", "code"), [("Idioma de presentación", "es"), ("Língua de Depósito", "pt")]
)
def test_a_label_that_two_languages_share(label, code):
    assert read("WO1999012001A1", f"(25) {label}\n(54) Título: ESCADA").titles == {code: "ESCADA"}


def test_a_skewed_page_gives_the_same_record():
    straight = page(US_GRANT)
    lines = tuple(
        tuple(w._replace(top=w.top + w.left // 40, bottom=w.bottom + w.left // 40) for w in line)
        for line in straight.lines
    )
    skewed = read_document(parse_id("US7654321B2"), [straight._replace(lines=lines)])
    assert skewed == read("US7654321B2", US_GRANT)


def test_another_documents_front_page_gives_no_record():
    assert read("US7654329B2", US_GRANT).is_bare
