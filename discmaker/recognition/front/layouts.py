"""What is peculiar to each office's front page, as data.

A label is a regular expression for the printed words without their spaces. It is listed under its
INID code, with `_xx` where it tells its field's language, and under "" if it only ends a field.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

NameStyle = Literal["us", "ep", "wo", "cn", "jp", "kr", "tw", "listed", "given first"]

# Before a label: a code, however it was misread, or a speck.
_BEFORE = r"(?:.{0,4}[)\]@}]\.?){0,2}[\W\d①-⑳]{0,4}?"
_INT_CL = r"[Iil1]?(?:nt|NT)[.,]*[Cc](?:[lI1iL]|(?=[.,]))"


@dataclass(frozen=True)
class FrontLayout:
    labels: Mapping[str, str]
    bands: tuple[str, ...]  # codes above which both columns end; of "54 72", the first
    wide: tuple[str, ...] = ()  # codes whose fields run across both columns
    # The code of the date of publication, by the first pattern that the kind matches.
    published: Mapping[str, str] = field(default_factory=lambda: {"A.?": "43", ".*": "45"})
    application: str = (  # without spaces
        r"(?P<number>(?:[A-Z]{2}/[a-z]/|[A-Z]{1,2}|^[a-z])?[0-9][0-9/.,-]{3,20}[0-9])"
    )
    filed: tuple[str, ...] = ("22",)  # the first of these that is printed
    names: NameStyle = "listed"
    applicants: tuple[str, ...] = ("71", "73")  # the first of these that is printed
    # Words that tell the language of the document, where the office has several.
    languages: Mapping[str, str] = field(default_factory=dict)
    translated_titles: tuple[str, ...] = ()  # the order of those that follow the first
    ipc_ends: float = 1  # at this share of the width, where national symbols share its rows
    dated_heads: str = "$^"  # the kinds whose other pages have the date of publication on top
    title_is_repeated: bool = False  # above the description
    continued: str | None = None  # the heading of a last page that has more of these fields
    # "two" is the office's fixed form. With "any", each band has one or two, as its words lie.
    # Unless there are "two", a row may hold several fields.
    columns: Literal["one", "two", "any"] = "two"
    in_head: str | None = None  # the code that has the first band's right column to itself
    lost_codes: Literal["bracketed", "circled"] | None = None  # how those that OCR loses are set
    always_labelled: bool = True  # so that a field without its label was misread

    @cached_property
    def label(self) -> re.Pattern[str]:
        labels = (f"(?P<c{code}>{pattern})" for code, pattern in self.labels.items())
        return re.compile(f"{_BEFORE}(?:{'|'.join(labels)})")


_US = FrontLayout(
    labels={
        "12": r"U(?:ni|m)tedStates(?:Design|Plant)?Patent.*|(?:Plant)?PatentApplicationPub.*|"
        r"ReissuedPatent.*",
        "10": r"PatentN[o0][.,]?:|PatentNumber|Pub[.,]No",
        "45": r"\*?Date[o0]f(?:Reissued)?Patent|Reissued(?=[A-Z])|Patented(?=[A-Z])",
        "43": r"Pub[.,]Date",
        "71": r"Applicants?[:;.]",
        "72": r"[Ili1]nventors?(?:[:;.]|(?=[A-Z]))",
        "73": r"Assignees?(?:[:;.]|(?=[A-Z]))",
        "21": r"App[l1I][.,_]*N[oO0][.,_]*[:;]?",
        "22": r"(?:PCT)?Fi[l1I]ed(?:[:;.]|(?=[A-Z]))",
        "30": r"Fore.gnAp.{5,10}Pr.{4,7}Data|Priority(?=[A-Z])",
        "51": rf"{_INT_CL}|LOC(?=\()",
        "52": r"U[.,]*S[.,]*[Cc](?:[lI1iL]\b|[.,](?!154))",
        "56": r"ReferencesCited",
        "57": r"ABSTRACT(?::|\W*$)",
        "64": r"Reissueof",
        "": r"Notice:|Term(?:[:0-9]|$)|Related(?:U|Appl)|PublicationClassi|CorrespondenceAdd|"
        r"Fieldof(?:Classi|Search)|PriorPublication|(?:Primary|Assistant)Exam|"
        r"PCT(?:No|Pub)|[0-9]+Claims?[,.]|\(Continued\)|CLAIM$|LatinName|Attorney,",
    },
    bands=("54 72",),
    published={"A9|P9": "48 43", "A[12]|P[14]": "43", ".*": "45"},
    application=r"(?P<number>(?:[0-9]{2}/)?[0-9]{1,3}[,.][0-9]{3}|[0-9]{2}/[0-9]{6})",
    names="us",
    dated_heads=".*",
    title_is_repeated=True,
    lost_codes="bracketed",
)
_EP = FrontLayout(
    labels={
        "11": r"Publicationnumber|Ver.{1,2}ffentlichungsnummer|Num.rodepublication",
        "45": r"Dateofpublication(?:andmention|ofpatentspec)|Ver.{1,2}ffentlichungstag"
        r"(?:undBekannt|derPatents)|Datedepublication(?:etmention|dufascicule)",
        "88": r"Dateof(?:deferred)?publication(?:A3|ofsearch)|Ver.{1,2}ffentlichungstag(?:A3|dessp)"
        r"|Datedepublication(?:A3|diff)",
        "48": r"Corrigendumissued|Corrigendumausgegeben|Corrigendumpubli",
        "43": r"Dateofpublication(?=:|A2|ofapp)|Ver.{1,2}ffentlichungstag(?=:|A2|derAnm)|"
        r"Datedepublication(?=:|A2|delademande)",
        "21": r"App[l1i]icationnumber|Anme[li]denummer|Num.roded.p.t",
        "22": r"Dateoffi[l1i]ing|Anme[li]detag|Dateded.p.t",
        "30": r"Priorit(?:y|.{1,2}t|.)(?=:)",
        "51": _INT_CL,
        "71": r"(?:App[l1i]icants?|Anme[li]der|Demandeurs?)(?:\(s\))?(?=:)",
        "72": r"(?:[Ili1]nventors?|Er[ft]inder|[Ili1]nventeurs?)(?:\(s\))?(?=:)",
        "73": r"(?:Proprietors?|Patentinhaber|Titulaires?)(?=:)",
        "74": r"(?:Representatives?|Vertreter|Mandataires?)(?=:)",
        "84": r"DesignatedContracting|BenannteVertrags|[EÉ]tatscontractants",
        "": r"Referencescited|Entgegenhaltungen|Documentscit|Remarks:|Bemerkungen:|Remarques:|"
        r"Printedby|Note:Within|Anmerkung:|Ilestrappel|Internationa[l1]e?(?:app|pub|Anm|Ver)|"
        r"Publicationofthegrant|BekanntmachungdesHinw|Mentiondelad.livrance|"
        r"Thetitleoftheinvention|Arequestfor|Divisionalapp|Th(?:e|is)application(?:is|was)",
    },
    bands=("84", "57"),
    wide=("54",),
    published={"[AB][89]": "48", "A3": "88", "A.?": "43", ".*": "45"},
    application=r"(?P<number>[0-9]{8})[.,](?P<luhn>[0-9])",
    names="ep",
    applicants=("73", "71"),
    languages={
        "en": "EUROPEANPATENT(?:APP|SPEC)|Dateoffiling",
        "de": "ISCHEPATENT(?:ANM|SCHR)|Anmeldetag",
        "fr": "DEBREVETEUROP|Dateded.p.t",
    },
    translated_titles=("de", "en", "fr"),
    lost_codes="circled",
)
_WO = FrontLayout(
    labels={
        "43": r"InternationalPublicationDate|InternationalesVer.{1,2}ffentlichungsdatum|"
        r"Datedelapublicationinternationale|국제공개일|国際公開日|国际公布日",
        "21": r"InternationalApplicationNumber|InternationalesAktenzeichen|국제출원번호|"
        r"国際出願番号|国际申请号",
        "22": r"InternationalFilingDate|InternationalesAnmeldedatum|국제출원일|国際出願日|"
        r"国际申请日",
        "51": r"InternationalPatentClassification|InternationalePatentklassifikation|"
        r"국제특허분류|国際特許分類|国际专利分类号",
        "54_en": r"Tit[l1I]e[:;]",
        "54_fr": r"Titre[:;]",
        "54_de": r"Bezeichnung[:;]",
        "54_": r"T.tulo[:;]",  # Spanish or Portuguese, as the document is
        "54_ru": r"Названиеизобретения[:;]",
        "54_ko": r"발명의명칭[:;]?",
        "54_ja": r"発明の名称[:;]?",
        "54_zh": r"发明名称[:;]?",
        "57_en": r"Abstract(?:[:;]|$)",
        "57_fr": r"Abr.g.(?:[:;]|$)",
        "57_de": r"Zusammenfassung(?:[:;]|$)",
        "57_": r"Resum(?:en|o)(?:[:;]|$)",
        "57_ru": r"Реферат[:;]",
        "57_ko": r"요약서[:;]",
        "57_ja": r"要約[:;]",
        "57_zh": r"摘要[:;]",
        "": r"\[(?:Continued|Fortsetzung|Suite|Contin.a|продолжение|다음|続葉|见续页)|Published:?$",
    },
    bands=("51",),
    wide=("54", "57"),
    published={"A[89]": "48", "A3": "88", "A4": "", ".*": "43"},
    application=r"(?P<number>PCT/[A-Z]{2}(?P<year>[0-9]{4}(?=/[0-9]{6})|[0-9]{2})/[0-9]{5,6})",
    names="wo",
    languages={
        "en": "InternationalFilingDate|PublicationLanguage",
        "de": "Anmeldedatum|Einreichungssprache",
        "fr": "Langueded.p.t|Languedepublication",
        "es": "Idiomadepresentaci|Fechadepresentaci",
        "pt": "L.nguade[Dd]ep.sito|Datado[Dd]ep.sito",
        # Read in English, these leave nothing but the receiving office to go by.
        "ko": "국제출원|PCT/KR",
        "ja": "国際出願|PCT/JP",
        "zh": "国际申请|PCT/CN",
        "ru": "Языкпубликации|PCT/(?:RU|EA|SU|UA|BY|KZ)",
    },
)
_JP = FrontLayout(
    labels={
        "43": r"(?:公開|公表)日",
        "45": r"発行日",
        "24": r"登録日",
        "51": rf"国際特許分類|{_INT_CL}",
        "21": r"出願番号",
        "22": r"出願日",
        "31": r"優先権主張番号",
        "32": r"優先日",
        "33": r"優先権主張国(?:・地域又は機関)?",
        "71": r"出願人",
        "72": r"発明者|考案者",
        "73": r"特許権者|実用新案権者",
        "74": r"代理人",
        "54": r"[【\[]?(?:発明|考案)の名称[】\]]?",
        "57": r"[【\[]要約[】\]](?:\(修正有\))?",
        "": r"最終頁に続く|審査請求|評価書の請求|請求項の数|Fターム|原出願日|出願変更|分割の表示|"
        r"審査官|[【\[](?:選択図|特許請求の範囲|実用新案登録請求の範囲)",
    },
    bands=("51", "21"),
    wide=("54", "57"),
    published={"A": "43", "U": "45 43", ".*": "45"},
    application=r"[特実]?願?(?P<number>(?P<since>(?:19|20)[0-9]{2})-[0-9]{1,6}|[昭平][0-9]{1,2}-[0-9]{1,6})",
    names="jp",
    ipc_ends=0.38,
    dated_heads="[AB].?",  # a utility model has the date of its registration there
    continued="フロントページの続き",
)
_CN = FrontLayout(
    labels={
        "43": r"申请公布日|公开日",
        "45": r"授权公告日",
        "21": r"申请号|专利号",
        "22": r"申请日",
        "30": r"优先权(?:数据)?",
        "51": _INT_CL,
        "71": r"申请人",
        "72": r"发明人|设计人",
        "73": r"专利权人",
        "74": r"专利代理机构",
        "54": r"(?:发明|实用新型|使用外观设计的产品)名称",
        "57": r"摘要",
        "": r"权利要求书[0-9]|审查员|对比文件|同一申请的",
    },
    bands=("21", "54"),
    application=r"(?:ZL)?(?P<number>(?P<since>20[0-9]{2})[0-9]{8}[.,](?P<mod11>[0-9X])|[0-9]{8}[.,][0-9X])",
    names="cn",
)
_KR = FrontLayout(
    labels={
        "43": r"공개일자",
        "45": r"공고일자",
        "24": r"등록일자",
        "21": r"출원번호",
        "22": r"출원일자(?:\(국제\))?",
        "30": r"우선권주장",
        "51": rf"국제특허분류|{_INT_CL}",
        "52": r"CPC특허분류",
        "71": r"출원인",
        "72": r"발명자|고안자",
        "73": r"특허권자|실용신안권자",
        "74": r"대리인",
        "54": r"(?:발명|고안)의명칭",
        "57": r"요약$",
        "": r"심사청구일자|전체청구항|심사관|\(뒷면에계속|대표도",
    },
    bands=("51",),
    wide=("54", "57"),
    published={"A|U": "43", ".*": "45"},
    application=r"(?P<number>[12]0-(?P<since>(?:19|20)[0-9]{2})-[0-9]{7})",
    names="kr",
)
# Any other office: the codes alone, and the labels that would pass for part of a text.
_TITLE = (
    r"Tit(?:le|re|el|olo|lu[l]?)|T.tulo|Ben.mning|Benevnelse|N.zev|Tytu.|Naziv|Cím|Назва(?:ние)?"
)
_OF_INVENTION = r"of(?:the)?invention|del.invention|d[ae](?:la)?inven\w+|vyn.lezu|wynalazku"
_OTHER = FrontLayout(
    labels={
        "54": rf"(?i:(?:Abstract|Invention)?(?:{_TITLE})(?:{_OF_INVENTION})?(?::|$))",
        "51": rf"(?:Cl\.Int\./)?{_INT_CL}",
        "57": r"(?i:(?:Abr.g./?)?(?:Abstract|Abr.g.|Resum(?:en|o)|Zusammenfassung|Sammandrag|"
        r"Sammendrag|Anotace|Реферат)(?::|$))",
    },
    bands=("57",),
    published={"A.?": "43 41 44 45 46", "[UY].?": "45 43 46", "[BCT].?": "45 44 46"},
    filed=("22", "21"),
    columns="any",
    always_labelled=False,
)
_GIVEN_NAMES_FIRST = replace(_OTHER, names="given first")
# Titles in two languages, each under a code of its own.
_CA = replace(_OTHER, labels={"54_en": "Title:", "54_fr": "Titre:", **_OTHER.labels})
_IN = replace(
    _GIVEN_NAMES_FIRST,
    labels={
        **_OTHER.labels,
        "51": r"[\w()]{0,32}:(?=[A-H][0-9]{2}[A-Z])",  # its label is set beside its middle line
        "": r"No\.ofPages",
    },
    application=r"(?P<number>20[0-9]{10}|[0-9]{1,5}/[A-Z]{3,5}/[0-9]{4}|IN/PCT/[0-9/]+[A-Z]{3})",
)
_DE = replace(
    _OTHER,
    labels={
        "21": r"(?:Deutsches)?Aktenzeichen",
        "22": r"(?:PCT-|Europ.ischer)?Anme[li]detag|ANMELDETAG",
        "43": r"Offen[li]egungstag|Ver.{1,2}ffentlichungstagderPCT",
        "44": r"Aus[li]egetag|Bekanntmachungstag(?=:)",
        "45": r"Ver.{1,2}ffentlichungstag|Bekanntmachung(?:stag)?(?=im|$)|Ausgabetag",
        "47": r"Eintragungstag",
        "30": r"Unionspriorit.{1,2}t",
        "51": _INT_CL,
        "54": r"Bezeichnung(?:desGegenstandes)?[:;]?",
        "57": r"Zusammenfassung[:;]",
        "71": r"Anme[li]der(?:/Inhaber)?[:;]",
        "72": r"(?:Als)?Er[ft]inder(?:benannt)?[:;]",
        "73": r"(?:Patenti|I)nhaber[:;]|NameundWohnsitzdesInhabers[:;]?",
        "74": r"Vertreter[:;]|NameundWohnsitzdesVertreters",
        "": r"Hauptanspruch|DiefolgendenAngaben|Pr.{1,2}fungsantrag|Rechercheantrag|F.{1,2}rdieBeu|"
        r"Innerhalbvon|InnerePriorit|Zusatzzu|ErmittelterStand|Entgegenhaltungen|BUNDESDRUCK|"
        r"DerInhaltdieser",
    },
    bands=("71 73", "57"),
    wide=("54",),
    in_head="51",
    published={"A.?": "43", "B[12]?": "44 45", "T5": "43", ".*": "45"},
    application=r"(?P<number>[PG]?(?P<own>[0-9]{7,12})[.,][0-9]|^[A-Z][a-z]{0,2}[0-9]{3,6}(?=[IVX]))",
    filed=("22",),
    columns="two",
    lost_codes="circled",
)
_RU = replace(
    _OTHER,
    labels={
        "21": r"Заявка[:;]",
        "22": r"Датаподачизаявки",
        "43": r"Датапубликациизаявки",
        "45": r"Опубликовано|Датапубликации[:;]",
        "51": r"МПК",
        "52": r"СПК",
        "57": r"Реферат[:;]",
        "71": r"Заявител[ьи](?:\(и\))?[:;]",
        "72": r"(?:Авторы?|Изобретатель)(?:\(ы\))?[:;]",
        "73": r"Патентообладател[ьи](?:\(и\))?[:;]",
        "": r"Адресдляпереписки|Приоритет\(|Датарегистрации|Стр\.",
    },
    bands=("21", "57"),
    in_head="51",
    wide=("54",),
    application=r"(?P<number>[0-9]{7,10}(?:/[0-9]{2})?)",
    columns="two",
)
_TW = replace(
    _OTHER,
    labels={
        "21": r"申請案號",
        "22": r"申請日期?",
        "43": r"公開日期?",
        "45": r"公告日期?",
        "51": _INT_CL,
        "54": r"(?:發明|新型|設計)?名\W?稱",
        "57": r"摘要",
        "71": r"申請人",
        "72": r"發明人|(?:新型)?創作人|設計人",
        "73": r"專利權人",
        "74": r"代理人",
        "": r"申請專利範圍|申請實體審查|審查人員|(?:發明|新型|設計)?全[0-9]+頁|指定代表圖",
    },
    bands=(),
    published={"A.?": "43", ".*": "45"},
    application=r"(?P<number>[01]?[0-9]{8})",
    names="tw",
    columns="one",
)
_LAYOUTS = {
    "US": _US, "EP": _EP, "WO": _WO, "JP": _JP, "CN": _CN, "KR": _KR,
    "CA": _CA, "DE": _DE, "IN": _IN, "RU": _RU, "TW": _TW,
    **dict.fromkeys(("AU", "DK", "GB", "IE", "NL", "NO", "NZ", "SE", "ZA"), _GIVEN_NAMES_FIRST),
}  # fmt: skip


def layout_of(office: str) -> FrontLayout:
    return _LAYOUTS.get(office, _OTHER)
