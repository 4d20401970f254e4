"""One table of queries, for the Python search and the browser's. The records are invented."""

import csv

from tests import made

MARKUP = "</script><img src=x onerror=\"document.title='hit'\"><!-- <b>&amp; {{ 7*7 }}"

# By a letter, in the order of a disc.
RECORDS = {
    "C": {"id": "BR0001785A", "title_zh": "半导体激光器及其制造方法", "language": "zh"},
    "E": {
        "id": "EP0484564A1",
        "title_en": "Metered colour matching method",
        "title_fr": "Procédé d'harmonisation des couleurs",
        "title_de": "Meßverfahren für Farbtöne",
        "title_es": "Método de igualación",
        "abstract_en": "A paint is mixed by a method of matching. Vitamin A is not used.",
        "abstract_fr": "Une peinture est mélangée au cœur du procédé.",
        "language": "en",
        "published": "1992-05-13",
        "application_number": "90121107.8",
        "application_date": "1990-11-05",
        "priorities": "JP 290123 1989-11-07; US 07/123,456 1990-02-01",
        "ipc": "G01J 3/46; B44D 3/00",
        "cpc": "G01J 3/463; Y02E 10/72; A61K 2035/124",
        "designated_states": "DE FR GB",
        "applicants": "KANSAI COLOUR CO. LTD.; Société Fictive",
        "inventors": "Müller Jürgen; Sørensen Åse",
        "agents": "Specimen & Partner",
    },
    "F": {
        "id": "EP1000000B1",
        "title_en": "Die for matching the colour of bricks",
        "abstract_en": "A method for matching paint. Vitamin B and CO2 are used at 100 degrees.",
        "published": "2000-05-17",
        "application_number": "99203729",
        "application_date": "1999-11-08",
        "ipc": "G01J 3/465; G01N 21/25",
        "designated_states": "DE NL",
        "applicants": "Colour Kansai BV",
    },
    "J": {
        "id": "JPH11-086556A",
        "title_ja": "半導体レーザ装置とガラス基板",
        "published": "1999-03-30",
        "applicants": "架空電機株式会社",
        "ipc": "H01S 5/00",
        "priorities": "AT A60163/2024 1998-09-02; DE 198 12 345.6 1998-03-20",
        "national_classes": "H01S 5/022",
    },
    "O": {"id": "US650000A", "title_en": "Wind-driven pump", "published": "1900-05-17"},
    "U": {
        "id": "US6285999B1",
        "title_en": "Ranking nodes in a linked database",
        "published": "2001-09-04",
        "application_number": "09/004,827",
        "application_date": "1998-01-09",
        "ipc": "G06F 17/30",
        "national_classes": "707/5; 707/501.1",
        "inventors": "Sample Ada",
    },
    "A": {
        "id": "US20160148332A1",
        "title_en": MARKUP,
        "applicants": "=1+1",
        "published": "2016-05-26",
    },
    "D": {"id": "USD155564S"},
    "X": {"id": "WO1999012345A1", "title": "Acme™ ＬＥＤ lamp", "published": "1999-03-11"},
    "W": {
        "id": "WO2010050748A2",
        "title_en": "Pump driven by the wind",
        "published": "2010-05-06",
        "application_number": "PCT/KR2009/006278",
        "application_date": "2009-10-28",
        "priorities": "KR 10-2008-0106419 2008-10-29",
        "ipc": "G01J 13/00",
        "language": "ko",
    },
}
IDS = {letter: record["id"].replace("-", "") for letter, record in RECORDS.items()}
ALL = "".join(RECORDS)

_CASES = {
    ALL: ["*", "PN=*", "NOT nothing"],
    "E": [
        *("PN=00484564", "pn=484564", "PN=EP0484564A1", "EP 0 484 564 A1", "ep484564a"),
        *("PN=EP04*", "PN=EP484*", "PN=0048*", "EP0484*", "PN = 0 484 564"),
        *("AP=90121107", "AP=90121107.8", "AP=EP90121107", "AP=9012*", "AD=901105", "LA=EN"),
        *("PRN=00290123", "PRN=290123", 'PRN="07/123,456"', "PRN=00123456", "PRD=891107"),
        *("PRC=jp", "PR=89JP00290123", "PR=JP290123", "PR=90US00123456", "PR=89JP*"),
        *("PD=920513", "PD=13.05.1992", "PD=1992/5/13", "PD=1992-05", "PD=1992*", "PD=9205??"),
        *("IC=G01J003/46", 'IC="G01J 3/46"', "ic=g01j3:46", "IC=G01J 3/46", "G01J 3/46", "IC=B"),
        *("IC=G01J0003460000", "DS=FR", "DS=(DE NOT NL)", "AT=specimen", 'AT="Specimen & Partner"'),
        *("ET=metered", "FT=procede", "FT=PROCÉDÉ", "GT=messverfahren", "GT=farbtone", "ST=metodo"),
        *("TI=harmonisation", "AB=coeur", "FAB=peinture", "IN=muller", "IN=sorensen", "societe"),
        *("IN=(jurgen muller)", 'IN="Müller Jürgen"', 'PA="kansai colour"', "Mu\u0308ller"),
        *('"colour matching"', "“colour matching”", '"method of matching"', '"vitamin a"'),
        *('"met* col?ur"', "colour NOT bricks", "colour AND NOT bricks", "PA＝societe"),
    ],
    "F": ["KD=B1 PC=ep", "die", "TI=die", "co2", '"at 100"', "at 100", "IC=G01J3/465", "DS=nl"],
    "EF": [
        *("PA=kansai", "pa=KANSAI", "PA:kansai", "matching colour", "matching and colour", "PC=EP"),
        *("method of matching", '"method * matching"', "colo*", "*our", "p?int", "EAB=paint"),
        *("IC=G01J3", "IC=G01J 3", "IC=G01J003/*", "IC=G01J3/46*", "TI=(metered OR bricks)"),
        *(
            "metered OR die bricks",
            "(metered OR die) colour",
            "PA=kansai TI=the",
            "paint - vitamin",
        ),
    ],
    "EFW": ["IC=G01J", "G01J", "IC=G01", "ic=g01j*"],
    "EFUW": ["IC=G", "AD=*", "AP=*"],
    "U": [
        *("PN=06285999", "US 6,285,999", "US6285999B1", "6285999", "6,285,999", '"US 6285999"'),
        *("us 6,285,999 b1 ranking", "PN=6285*", "AP=09004827", "AP=09/004,827", "NC=707/5"),
        *('NC="707 / 501.1"', "NC=707/*", "PD=2001"),
    ],
    "UD": ["US 6,285,999 OR US D155,564", "PN=(6285999 OR D155564)", "6285999 or USD155564S"],
    "D": ["PN=D0155564", "PN=D155,564", "USD0155564", "KD=S"],
    "A": ["US 2016/0148332 A1", "US2016148332", "PN=16148332", "PN=2016/0148332", "script"],
    "W": [
        *("WO 2010/050748", "WO10/050748", "PN=10050748", "PN=2010/050748", "AP=09WOKR006278"),
        *("AP=PCT/KR2009/006278", "AP=PCT/KR09/06278", "PRN=10-2008-0106419", "PRN=00106419"),
        *("PR=08KR00106419", "AD=20090101..20091231", "AD=2009-10-28 .. 2009-10-28", "IC=G01J13"),
    ],
    "X": ["WO 99/12345", "PN=99012345", "acme", "TI=led"],
    "J": [
        "レーザ",
        "ﾚｰｻﾞ",
        "TI=半導体",
        "ガラス　基板",
        "PA=架空電機",
        "JP H11-86556",
        "PN=H11086556",
    ],
    "C": ["激光", "TI=制造方法", "激光*", "LA=zh"],
    "CJ": ["半"],
    "FO": ["PD=000517", "PD=000101..001231"],
    "O": [
        "wind-driven",
        '"wind driven"',
        "PD<1992",
        "PD=1900-05-17",
        "PD=..1991",
        "PD<=1992-05-12",
    ],
    "OW": ["wind driven", "pump"],
    "AW": ["PD>=2010", "PD>2001", "PD=2010..", "PD>2001-09-04", "PD>=100506"],
    "FJUX": ["PD=1999..2001", "PD=990311..010904", "PD=1999-03-11..2001-09"],
    "FJ": ["PD=19990312..20010903"],
    "CJXW": ["NOT PC=US NOT PC=EP", "NOT (PC=US OR PC=EP)", "PC<>US PC<>EP"],
    "": [
        *("nothing", "the", "TI=of", "PN=6285998", "EP 6285999", "US6285999A", "PN=0628599"),
        *('"matching colour"', 'PA="ltd societe"', 'TI="method procede"', "ET=procede", "th?"),
        *(
            "PA=kansai*ltd",
            "カラス",
            "体導",
            "PR=90JP00290123",
            "IC=G01J3/4*5 NOT PC=EP",
            "FAB=paint",
        ),
        *("ET=acme", "PD=2000-05-18", "KD=B"),
    ],
}
# As they are pasted from letters, front pages and other search engines.
_PASTED = {
    "E": [
        *("EP0484564 (A1)", "EP 0'484'564", "EP0484564 metered", "PN=EP 0 484*", "EP 0 484*"),
        *("AP=90 121 107.8", "AP=EP 90121107", "AP=EP19900121107", "AP=(1 OR 90121107)"),
        *("PRN=JP 290123", "PR=89 JP 290123", "PR=1989JP290123", "PR=JP19890290123", "PR=JP*"),
        *("PD=1992 05 13", "PD=9205*", "IC=G01J 3 / 46", "IC=G 01 J 3/46", "IC=G01J3-46", "B44D*"),
        *("IC=G01J 3/46 (2006.01)", "G01J 3/46 (2006.01)", "AP=90121107 NOT 100"),
    ],
    "F": ["EP1000000 100", "PN=EP1000000 100"],
    "U": [
        *("US 6,285,999.", "U.S. Pat. No. 6,285,999", "US Patent 6,285,999", "US_6285999_B1"),
        *("ＵＳ６２８５９９９", "PN=US 6,285,*", "US 6285*", "PN=U.S. 6,285,999"),
    ],
    "EU": [
        *("US6285999B1 EP0484564A1", "US 6,285,999, EP 0 484 564;", "US6285999,EP484564"),
        *("PN=(6285999 484564)", "6,285,999 0,484,564", "PN=(6285999,0484564)"),
    ],
    "J": ["PRN=60163", "PRN=AT A 60163/2024", "PRN=19812345", "PRN=DE 198 12345", "NC=H01S 5/022"],
    "W": ["WO/2010/050748", "PCT/KR2009/006278", "AP=PCT/KR 2009/006278", "AP=WO2009KR06278"],
    "FJUX": ["PD=1999-2001", "PD=1999 TO 2001", "PD=1999-03-11 - 2001-09-04"],
    "": ["PRN=2024", "US6285999 AND EP0484564", "6285*", "PN=484564 pump"],
}
# Shortened as they are written, which is not as the index holds them.
_SHORTENED = {
    "F": ["PD=2000-5*", "PD=2000/05/*", "PD=2000-5-1?", "PD=2000-0?", "PD=??.5.2000", "PD=2000??"],
    "FO": ["PD=*-5-17", "PD=*0517", "PD=00-05*"],
    "FU": ["PD=200?"],
    "EW": ["AD=2009-1* OR AD=1990-11-5*"],
    "U": ["AD=1998-1*", "AP=9/004*", "AP=09/* NOT PC=WO", "PN=6285999B*", "US 6,285,999 B?"],
    "W": [
        *("AP=PCT/KR2009*", "AP=PCT/KR09*", "AP=PCT/KR*", "AP=PCT*", "AP=PCT/??200*", "LA=kr"),
        *("AP=PCT/KR2009/0062*", "AP=PCT/KR09/062*", "AP=PCT/KR2009/627?", "PCT/KR2009*"),
        *("AP=WO2009KR*", "AP=WO2009*", "AP=09WO*", "PRN=1064*", "PRN=10-2008*", "PR=2008*"),
        *("PN=WO10/05*", "PN=WO 2010/507*", "WO1005*", "PN=1005*"),
    ],
    "E": [
        *("PRN=2901*", "PRN=29012?", "PRN=JP 2901*", "PRN=0029*", "AP=EP9012*", "AP=EP1990*"),
        *("PR=JP2901*", "PR=1989JP29*", "PR=2901*", "PR=89JP", "PR=JP", "IC=G01?3/46", "LA=e*"),
        *("PD=13.05*", "PD=13.5.19*", "PR=JP1989*", "PR=JP1989029*"),
    ],
    "X": ["PN=WO 99/12*"],
    "A": ["PN=US 2016/148*", "PN=2016/148*"],
    "J": ["PN=JP H11-86*"],
    "D": [
        *("Des. 155,564", "PN=Des. 155,564", "U.S. Pat. No. Des. 155,564", "US Des.155564"),
        *("Design Patent No. 155,564", "D 155,564", "D. 155,564", "PN=D0155*", "PN=USD0155*"),
    ],
    "UD": ["No. 6,285,999, Des. 155,564"],
    "": [
        *("PD=2000-6*", "AP=PCT/KR2008*", "AP=PCT/US2009*", "AP=PCT/KR20/09*", "PRN=9012*"),
        *("PRN=029*", "PR=90JP29*", "PN=6285999A*", "PN=WO11/05*", "Re. 155,564", 'LA="tgl"'),
    ],
}
_OTHER_NAMES = {
    "E": [
        "title:metered",
        "abstract:coeur",
        "inventor:muller",
        "ipc=B44D",
        "AT=(specimen & partner)",
        "BI=specimen",
    ],
    "EF": ["assignee:kansai", "Applicant=kansai", "country:EP", "BI=(paint OR kansai)"],
    "W": ["PUMP DRIVEN WITH WIND KD=A2"],
    "": ["pump near wind", "TX=*"],
}
_OFFICES_AND_SCHEMES = {
    "C": ["BR0001785A", "BR1785A", "BR-0001785-A", "PN=0001785", "PN=1785", "PN=BR0001*"],
    "E": [
        *("CPC=G01J 3/463", "CPC=G01J3", "cpc:Y02E", "CPC=Y", "Y02E 10/72", "CPC=A61K2035/124"),
        *("NC=G01J 3/463", "NC=Y02E*"),
    ],
    "": ["CPC=G01J 3/46", "CPC=B44D", "IC=G01J 3/463"],
}
# As search reports, the USPTO's data and Japanese documents cite them.
_CITED = {
    "E": ["EP-A-0 484 564", "EP-A1-484564", "PN=EP-A1-0 484 564", "EP A1 0484564"],
    "F": [
        "EP-B-1 000 000",
        "EP-B1-1000000",
        "\u200eEP1000000\u200e B1",
        "PN=\u202aEP1000000\u202c",
    ],
    "EU": ["EP-A-0 484 564, US-B-6 285 999"],
    "J": [
        *("JP-A-H11-86556", "JP-A-11-086556", "JP-A-11 086 556", "JP-A-1999-86556"),
        *("JP1999086556A", "PN=1999-086556", "特開平11-86556", "特開平１１－８６５５６号公報"),
        *("PN=特開 平11-86556", "特表平11-086556 レーザ"),
    ],
    "X": ["WO-A-99/12345"],
    "D": ["USD155564S1", "US-D-155564"],
    "O": ["US650000A1", "US-A-650 000"],
    "": ["EP-A-1 000 000", "特開昭11-86556", "特公平11-86556", "US6285999B2", "US650000A2"],
}
CASES = {
    query: [IDS[each] for each in hits]
    for hits, some in (
        *_CASES.items(),
        *_PASTED.items(),
        *_CITED.items(),
        *_SHORTENED.items(),
        *_OTHER_NAMES.items(),
        *_OFFICES_AND_SCHEMES.items(),
    )
    for query in some
}

# The character that the error points at, from 1, and words of its message.
FAULTS = {
    "(paint OR ink": (1, "never closed"),
    "paint) ink": (6, "closes nothing"),
    'TI="colour matching': (4, "never closed"),
    "paint AND": (10, "term is missing"),
    "paint AND OR ink": (11, "missing before OR"),
    "paint ()": (8, "term is missing"),
    "𠮷 XY=1": (3, "no field XY"),
    "inventer=ada": (1, "you may mean inventor"),
    "\u200epaint \u200etitel=ink": (9, "you may mean title"),
    "before:2001": (1, "no field BEFORE"),
    "pump WITH valve": (6, "no operator WITH"),
    "pump W/5 valve": (6, "write NEAR/5"),
    "pump NEAR/x valve": (6, "write NEAR/5"),
    "pump ~3": (6, "write NEAR/5"),
    "pump~2": (1, "for the letters that may differ"),
    "pump^2": (1, "leave out the weight"),
    "NEAR pump": (1, "missing before NEAR"),
    "pump NEAR": (10, "term is missing"),
    "pump NEAR/51 valve": (6, "up to 50 apart"),
    '"pump valve"~51': (1, "up to 50 apart"),
    "pump NEAR the": (6, "common word in quotation marks"),
    "pump ADJ PD=2000": (6, "join words, phrases"),
    "TI=pump ADJ AB=valve": (9, "of the same field"),
    "PRN=JP*": (5, "with PC or PRC"),
    "PA= TI=pump": (5, "PA needs a value"),
    "pump PD=2001-02-30": (9, "is not a date"),
    "PD=5/6/2001": (4, "is not a date"),
    'PD=""': (4, "is not a date"),
    "PD=2010..2001": (4, "ends before it begins"),
    "PA>kansai": (4, "only the dates"),
    "IC=paint": (4, "not an IPC symbol"),
    "IC=Y02E": (4, "search CPC"),
    "CPC=paint": (5, "not a CPC symbol"),
    "PN=paint": (4, "not a document number"),
    "TI=---": (4, "no letter or digit"),
    "a*b*c*d*e*f": (1, "up to 4 asterisks"),
    "paint -vitamin": (7, "write NOT"),
    "paint ANDNOT ink": (7, "write NOT"),
    "paint | ink": (7, "write OR"),
    "PD≥2010": (1, "write a comparison"),
    "DS=DE,FR": (4, "several codes"),
    "PD=2000-13*": (4, "no date is like"),
    "PD=20005*": (4, "no date is like"),
    "PD=1999*..2001": (4, "no date is like"),
    "AP=PCT/KR20*": (4, "shorten a PCT number as"),
    "AP=kansai": (4, "not an application's number"),
    "PN=paint*": (4, "not a document number"),
    "IC=paint*": (4, "not an IPC symbol"),
    "LA=german": (4, "LA takes two letters, such as de"),
    "LA=ger": (4, "LA takes two letters"),
    'LA="germ*"': (4, "LA takes two letters"),
    "PC=USA": (4, "PC takes two letters"),
    "DS=(DE OR France)": (11, "DS takes two letters"),
    "KD=grant": (4, "KD takes a letter"),
    "NC=" + "7" * 100 + "*": (4, "up to 100 characters"),
    "(" * 60: (52, "up to 50 deep"),
}

# Queries that find nothing, and those that are offered instead.
OFFERED = {
    "EP-A-1 000 000": ["PN=EP1000000B1"],
    "PN=(US6285999A OR EP0484564B1)": ["PN=US6285999B1", "PN=EP0484564A1"],
    "US6285999B1 PD=1900": [],
    "EP6285999A1": [],
    "inventer:muller": ["inventor:muller"],
}

# By field and start: the first terms, with their counts.
TERMS = {
    ("PA", "Kan"): [("kansai", 2), ("kansai colour co ltd", 1), ("ltd", 1)],
    ("TI", "M"): [("matching", 2), ("messverfahren", 1), ("metered", 1), ("method", 1)],
    ("ET", "n"): [("nodes", 1), ("onerror", 1), ("pump", 2)],  # not `of`
    ("IC", "G01J 3"): [("G01J003/46", 1), ("G01J003/465", 1), ("G01J013/00", 1), ("G01N", 1)],
    ("PD", "2000-01"): [("20000517", 1), ("20010904", 1)],
    ("PD", "990312"): [("19990330", 1), ("20000517", 1)],
    ("AP", ""): [("09004827", 1), ("09WOKR006278", 1), ("90121107", 1)],
    ("PR", "5"): [("89JP00290123", 1), ("90US07123456", 1)],
    ("PN", "us6"): [("US6285999B1", 1), ("US650000A", 1)],
}

# Documents with text: their pages, on a disc with the records above.
TEXTS = {
    "E": (
        "The paint is stirred in a ket-\ntle by a steam-driven paddle\nuntil the colour is right",
        "Unlike US 6,285,999 in G06F 17/30 the steam-\ndriven paddle gives off no CO2 at all",
    ),
    "O": (
        "The sail turns a crank which lifts the piston\nand so the water rises in the tall pipe",
        "",
        "bucket after bucket is filled from the pipe\nand the piston lifts no paddle and no kettle",
    ),
    "U": (
        "A rank is given to each node of the graph\nby counting the links that lead to it",
        "A crawler follows each link of the graph\nand the node ranking is then stored",
        "A method of node ranking in a spider\nwherein node ranking follows the crawler",
    ),
}
_PARTS = {"U": {"description_pages": "1-2", "claims_pages": "3"}}
_XML = """<ep-patent-document country="EP" doc-number="1000000" kind="B1" lang="en">
<SDOBI><B100><B110>1000000</B110><B130>B1</B130><B190>EP</B190></B100></SDOBI>
<description lang="en"><p>A kiln is known.</p>
<p>Ours fires the Ziegelgröße 半導体.</p></description>
<claims lang="en"><claim><claim-text>A kiln with a paddle.</claim-text></claim></claims>
</ep-patent-document>"""
_TEXT_CASES = {
    "E": [
        *("TX=stirred", '"kettle by a steam"', '"steam driven paddle gives"', "TX=co2"),
        *('TX="6,285,999"', 'TX="G06F 17/30"', "kettle NEAR/4 paddle NOT piston"),
        *('paint ADJ "is" ADJ stirred', "metered stirred", "TX=paint"),
        "TI=(metered NEAR/1 matching)",
    ],
    "F": [
        *("DESC=kiln", "claims=kiln", "CLM=paddle", "desc=ziegelgrosse", "TX=半導体", "BI=co2"),
        *('DESC="known ours"', "kiln ADJ/2 paddle", "100 NEAR/0 degrees", "ours NEAR 導体"),
    ],
    "O": [
        *("crank ADJ/3 piston", "piston NEAR/3 crank", '"piston crank"~3', "crank NEAR water"),
        *("bucket NEAR/1 bucket", '"turns a crank" ADJ2 "the piston"', "cra* NEAR3 pist?n"),
        *("(sail OR oar) ADJ/2 crank", '"sail crank piston"~3', "sail near/2 crank ADJ/1 lifts"),
        *("pump crank", '"sail * * crank"'),
    ],
    "U": [
        *(
            '"node ranking"',
            'CLM="node ranking"',
            "DESC=crawler",
            "claims:spider",
            "node ADJ rank*",
        ),
        *("US 6,285,999", "6285999", "G06F 17/30", "CLM=ranking NEAR crawler", "text:graph"),
    ],
    "EF": ["co2", "paint"],
    "EO": ["kettle", "paddle NOT kiln"],
    "OU": ["TX=* NOT PC=EP"],
    "EFO": ["paddle", "padd*", "TX=*dle"],
    "EFOU": ["TX=*"],
    "FU": ["CLM=*", "DESC=*"],
    "": [
        *("TX=ket", "TX=steamdriven", "BI=kettle", "TX=metered", "DESC=spider", "CLM=known"),
        *("CLM=graph", "DESC=crank", '"pipe bucket"', "tall NEAR/50 bucket", "crank ADJ/2 piston"),
        *("piston ADJ/9 crank", '"piston crank"~2', "crank NEAR/9 crank", "known NEAR paddle"),
        *("TX=th?", "colour NEAR/50 societe", '"node spider"~0'),
    ],
}
TEXT_CASES = {q: [IDS[each] for each in hits] for hits, some in _TEXT_CASES.items() for q in some}
# The only hit, and the page and part of each of its matches.
MATCHES = {
    '"node ranking"': (IDS["U"], [(3, "claims"), (2, "description")]),
    "DESC=crawler": (IDS["U"], [(2, "description")]),
    "graph crawler": (IDS["U"], [(2, "description"), (1, "description"), (3, "claims")]),
    "piston bucket NOT (crank kiln)": (IDS["O"], [(3, None), (1, "bibliography")]),
    "CLM=kiln": (IDS["F"], [(None, "claims")]),
    "TI=ranking": (IDS["U"], []),
}

# What random queries are made of.
PIECES = [
    *(f"{field}=" for field in ["PN", "AP", "PR", "PD", "IC", "TI", "PA", "NC", "KD"]),
    *[
        "PD>=",
        "PD<",
        "<>",
        "AND",
        "OR",
        "NOT",
        "the",
        "colour",
        "kansai",
        "col",
        "pump",
        "レーザ",
        "é",
        "US",
        "EP",
        "WO",
        "JP",
        "H",
        "D",
        "A1",
        "G01J",
        "G",
        "PCT/KR",
    ],
    *[
        "0",
        "1",
        "3",
        "46",
        "99",
        "11",
        "2010",
        "1999",
        "050748",
        "12345",
        "086556",
        "6285999",
        "484564",
        "000517",
        "707",
        "..",
    ],
    *'      ()"*?/-,.:_[\\',
]


def batch(folder, records, pages=2):
    """Pages for these records, and the records as a table."""
    made.batch(folder, *(record["id"] for record in records), pages=pages)
    with (folder / "records.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, sorted({column for record in records for column in record}))
        table.writeheader()
        table.writerows(records)
    return folder


def text_disc(folder):
    records = [record | _PARTS.get(letter, {}) for letter, record in RECORDS.items()]
    given = batch(folder / "in", records)
    for letter, pages in TEXTS.items():
        (given / f"{RECORDS[letter]['id']}.tif").unlink()
        made.typeset(given / f"{RECORDS[letter]['id']}.pdf", *pages)
    (given / "text.xml").write_text(_XML, "utf-8")
    return made.build(given, folder / "out").discs[0].path


def disc(folder):
    return made.build(batch(folder / "in", RECORDS.values()), folder / "out").discs[0].path
