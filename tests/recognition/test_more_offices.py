"""Front pages of other offices and of earlier times, typed out. All values are made up."""

from datetime import date
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from discmaker.model.numbers import parse_id
from discmaker.recognition.dates import date_of_field
from discmaker.recognition.documents import read_document
from tests.recognition.test_front_pages import US_1970, US_1982, read
from tests.recognition.typed import body, page

DE_2015 = """
(19) Deutsches Patent- und Markenamt            (10) DE 10 2015 000 001 B4 2018.07.05


(21) Aktenzeichen: 10 2015 000 001.2            (51) Int Cl.: E06C 1/383 (2006.01)
(22) Anmeldetag: 02.01.2015                          E06C 7/08 (2006.01)
(43) Offenlegungstag: 07.07.2016
(45) Veröffentlichungstag
     der Patenterteilung: 05.07.2018

(73) Patentinhaber:                             (72) Erfinder:
     Leitern GmbH & Co. KG, 80331                    Muster, Erika, Dr.-Ing., 80331 München,
     München, DE                                     DE; von Roth, Max, Linz, AT

(54) Bezeichnung: Klappleiter

(57) Hauptanspruch: Leiter mit zwei Hälften (21), die ein Gelenk (22) verbindet.
"""
DE_1985 = """
@ BUNDESREPUBLIK DEUTSCHLAND        @ Offenlegungsschrift           ® Int. Cl. 4:
                                    @ DE 3400001 A1                   E 06 C 1/383

                   @) Aktenzeichen:     P 34 00 001.5
                   @) Anmeldetag:       2. 1. 84
                   @) Offenlegungstag:  11. 7. 85



@ Anmelder:                                     @ Erfinder:
  Leitern GmbH, 8000 München, DE                  Muster, Erika, 8000 München, DE



@ Klappleiter mit einem Gelenk
"""
DE_1930 = """
                         REICHSPATENTAMT                  AUSGEGEBEN AM
                                                          3. MÄRZ 1931
                         PATENTSCHRIFT
                       KLASSE 34i GRUPPE 20
                          M 12345 X/34i
   Tag der Bekanntmachung über die Erteilung des Patents: 12. Februar 1931

                     Max Muster in München

                 Klappleiter mit einem Gelenk
                     in Form einer Kugel
     Patentiert im Deutschen Reiche vom 2. Mai 1929 ab
"""
GB_1905 = """
    No 12,345                                 A.D. 1905
             Date of Application, 3rd May, 1905
Complete Specification Left, 3rd Nov., 1905-Accepted, 1st Feb., 1906

                  PROVISIONAL SPECIFICATION.
               Improvements in Folding Ladders.
  I, JANE ROE, of Leeds, do hereby declare the nature of this invention
"""
GB_1957 = """
                  PATENT SPECIFICATION                          780,001
      Inventors: JANE MARY ROE and JOHN DOE.
      Date of filing Complete Specification: April 3, 1956.
      Application Date: May 3, 1955.     No. 12345/55.
      Complete Specification Published: July 31, 1957.

                  COMPLETE SPECIFICATION
          Improvements in or relating to Ladders
                     that can be Folded
  We, LADDERS LIMITED, a British Company, of Leeds, do hereby declare the
"""
GB_1995 = """
(12) UK Patent Application    (19) GB   (11) 2 280 001   (13) A
                                                (43) Date of A Publication 18.01.1995

(21) Application No 9314001.2                   (51) INT CL6
                                                     E06C 1/383
(22) Date of Filing 07.07.1993
                                                (52) UK CL (Edition N)
(71) Applicant(s)                                    E1S SLW
     Ladders Limited
     1 High Street, LEEDS, United Kingdom

(72) Inventor(s)
     Jane Mary Roe
     John Doe

(54) Folding ladder with a hinge that locks itself when its halves are in line
"""
RU = """
РОССИЙСКАЯ ФЕДЕРАЦИЯ                            (19) RU (11) 2 400 001 (13) C2
                                                (51) МПК
                                                E06C 1/383 (2006.01)


(21)(22) Заявка: 2008123456/03, 09.06.2008      (72) Автор(ы):
                                                     Петрова Анна Ивановна (RU),
(43) Дата публикации заявки: 20.12.2009              Сидоров Пётр Ильич (RU)
(45) Опубликовано: 20.09.2010 Бюл. № 26         (73) Патентообладатель(и):
                                                     Акционерное общество
                                                     "Лестницы" (RU)

(54) СКЛАДНАЯ ЛЕСТНИЦА
"""
TW = """
(12)發明說明書公告本                  (11)證書號數：TW I500001 B
                                      (45)公告日：中華民國 104 (2015) 年 09 月 11 日
(21)申請案號：101100001     (22)申請日：中華民國 101 年 01 月 02 日
(51)Int. Cl. : E06C1/383 (2006.01)          E06C7/08 (2006.01)
(71)申請人：梯子股份有限公司 (中華民國) LADDERS CO., LTD. (TW)
(72)發明人：王小明 WANG, XIAO MING (TW)；李四 (TW)
(54)名稱
    折疊梯
    FOLDING LADDER
"""
IN = """
(12) PATENT APPLICATION PUBLICATION                  (21) Application No.202011000001 A
(19) INDIA
(22) Date of filing of Application :02/01/2020       (43) Publication Date : 09/07/2021

(54) Title of the invention : A FOLDING LADDER WITH A HINGE THAT LOCKS ITSELF WHEN ITS HALVES
ARE IN LINE

                                                (71)Name of Applicant :
                    :E06C0001383000,              1)Ladders Private Limited
(51) International  E06C0007080000,                 Address of Applicant :1 Main Road, Pune
classification      A47C0012020000              (72)Name of Inventor :
(86) International                                1)Dr. Asha Rao
Application No      :NA                           Address of Applicant :1 Main Road, Pune
  Filing Date       :01/01/1900                   2)KUMAR, Ravi
"""
FR = """
(19) RÉPUBLIQUE FRANÇAISE                       (11) N° de publication : 2 900 001
                                                (21) N° d'enregistrement national : 06 03001
                                                (51) Int Cl8 : E 06 C 1/383 (2006.01)


(22) Date de dépôt : 18.04.06.                  (71) Demandeur(s) : ECHELLES SA, FR.

(43) Date de mise à la disposition du public    (72) Inventeur(s) : MARTIN ANNE et DUPONT PAUL.
     de la demande : 19.10.07 Bulletin 07/42.

(54) ECHELLE PLIANTE.
"""
CA = """
(22) Date de dépôt/Filing Date: 2009/05/04      (51) Cl.Int./Int.Cl. E06C 1/383 (2006.01)
(41) Mise à la disp. pub./Open: 2010/11/04      (71) Demandeur/Applicant:
                                                     LADDERS INC., CA
                                                (72) Inventeurs/Inventors:
                                                     ROE, JANE, CA;
                                                     DOE, JOHN, US

(54) Titre : ECHELLE PLIANTE
(54) Title: FOLDING LADDER
"""
EP_1985 = """
® Application number: 99203729.1                ® Int. Cl.3: E 06 C 1/383
@ Date of filing: 08.11.83


® Date of publication of application:           ® Applicant: Ladders Limited
   15.05.85 Bulletin 85/20                        Leeds (GB)
® Designated Contracting States:                ® Inventor: Roe, Jane
   DE FR GB                                       Leeds (GB)



® Folding ladder.
@ A ladder has two halves, which are joined by a hinge that locks itself.
"""

# Published, filed, application, title, IPC, inventors, applicants.
CASES = {
    "DE102015000001B4": (DE_2015, "2018-07-05|2015-01-02|102015000001.2|Klappleiter|"
        "E06C 1/383;E06C 7/08|Muster Erika;von Roth Max|Leitern GmbH & Co. KG"),
    "DE3400001A1": (DE_1985, "1985-07-11|1984-01-02|P3400001.5|Klappleiter mit einem Gelenk|"
        "E06C 1/383|Muster Erika|Leitern GmbH"),
    "DE520001C": (DE_1930, "1931-03-03|1929-05-02|M 12345|"
        "Klappleiter mit einem Gelenk in Form einer Kugel|||Max Muster"),
    "GB190512345A": (GB_1905, "1906-02-01|1905-05-03||Improvements in Folding Ladders|||"),
    "GB780001A": (GB_1957, "1957-07-31|1955-05-03|12345/55|"
        "Improvements in or relating to Ladders that can be Folded||ROE JANE MARY;DOE JOHN|"),
    "GB2280001A": (GB_1995, "1995-01-18|1993-07-07|9314001.2|"
        "Folding ladder with a hinge that locks itself when its halves are in line|E06C 1/383|"
        "Roe Jane Mary;Doe John|Ladders Limited"),
    "RU2400001C2": (RU, "2010-09-20|2008-06-09|2008123456/03|СКЛАДНАЯ ЛЕСТНИЦА|E06C 1/383|"
        'Петрова Анна Ивановна;Сидоров Пётр Ильич|Акционерное общество "Лестницы"'),
    "TWI500001B": (TW, "2015-09-11|2012-01-02|101100001|FOLDING LADDER|E06C 1/383;E06C 7/08|"
        "WANG XIAO MING;李四|梯子股份有限公司"),
    "IN202011000001A": (IN, "2021-07-09|2020-01-02|202011000001|"
        "A FOLDING LADDER WITH A HINGE THAT LOCKS ITSELF WHEN ITS HALVES ARE IN LINE|"
        "E06C 1/383;E06C 7/08;A47C 12/02|Rao Asha;KUMAR Ravi|Ladders Private Limited"),
    "FR2900001A1": (FR, "2007-10-19|2006-04-18|0603001|ECHELLE PLIANTE|E06C 1/383|"
        "MARTIN ANNE;DUPONT PAUL|ECHELLES SA"),
    "CA2660001A1": (CA, "2010-11-04|2009-05-04||FOLDING LADDER|E06C 1/383|ROE JANE;DOE JOHN|"
        "LADDERS INC."),
    "EP0140001A2": (EP_1985, "1985-05-15|1983-11-08|99203729|Folding ladder|E06C 1/383|Roe Jane|"
        "Ladders Limited"),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_layouts(name):
    text, expected = CASES[name]
    r = read(name, text)
    plain = (r.published, r.application_date, r.application_number, r.title)
    lists = (r.ipc, r.inventors, r.applicants)
    assert [*(str(each or "") for each in plain), *map(";".join, lists)] == expected.split("|")


@pytest.mark.parametrize(
    ("name", "true", "misread", "field"),
    [
        ("DE102015000001B4", "000 001.2", "000 007.2", "application_number"),
        ("DE102015000001B4", "Muster, Erika, Dr.-Ing.,", "Antrag auf Nichtnennung;", "inventors"),
        ("DE520001C", "Max Muster in München", "", "titles"),
        ("GB780001A", "12345/55", "12345/65", "application_number"),
        ("GB780001A", "Date: May 3, 1955.", "Date: Mxy 3, 1955.", "application_date"),
        ("GB780001A", "We, LADDERS", "LADDERS", "titles"),  # nothing tells where it ends
        ("EP0140001A2", "® Folding ladder.", "Folding ladder", "titles"),
    ],
)
def test_a_doubtful_value_stays_empty(name, true, misread, field):
    text = CASES[name][0]
    assert getattr(read(name, text), field)
    assert not getattr(read(name, text.replace(true, misread)), field)


@pytest.mark.parametrize("code", ["54", "(54", "S4]", "541", ""])
@pytest.mark.parametrize(("name", "text"), [("US4323456A", US_1982), ("US3550001A", US_1970)])
def test_a_us_title_is_found_by_its_place(name, text, code):
    assert read(name, text.replace("[54]", code.ljust(4))) == read(name, text)


@pytest.mark.parametrize(
    "printed",
    ["1997.09.01", "1997-09-01", "1997/09/01", "19970901", "1997 09 01", "01.09.1997", "1.9.1997",
     "01/09/1997", "01-09-1997", "01 09 1997", "1. 9. 97", "1 September 1997", "1st Sept., 1997",
     "September 1, 1997", "1997 September 1", "1er septembre 1997", "1 de septiembre de 1997",
     "1. IX. 1997", "1 сентября 1997", "民國86年9月1日", "1 September 1997 (01.09.97)"],
)  # fmt: skip
def test_forms_of_dates(printed):
    assert date_of_field([f"Date: {printed}"]) == date(1997, 9, 1)


@pytest.mark.parametrize("printed", ["Bulletin 97/36", "3/19/85", "1 July 1997 (01.09.97)"])
def test_what_is_no_date(printed):
    assert date_of_field([printed]) is None


def test_the_text_of_an_old_specification_begins_under_its_heading():
    claims = body(after="WHAT WE CLAIM IS:-\n1. A ladder with a hinge.")
    parts = read_document(parse_id("GB780001A"), [page(GB_1957), claims, None]).parts
    assert parts == {"bibliography": [1], "description": [1, 2], "claims": [2], "drawings": [3]}


@given(st.sampled_from(sorted(CASES)), st.integers().map(Random))
def test_no_damage_to_the_words_is_an_error(name, random):
    letters = list(CASES[name][0])
    for _ in range(random.choice([3, 30, 300])):
        letters[random.randrange(len(letters))] = random.choice([*"()@:;,./-0I \n", "", "(72)"])
    assert read_document(parse_id(name), [page("".join(letters)), None]).pages == 2
