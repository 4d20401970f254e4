"""The search fields of ST.40 Annex H."""

from typing import Literal, NamedTuple

ValueForm = Literal[
    "number", "code", "application", "priority", "date", "ipc", "text", "name", "class"
]


class SearchField(NamedTuple):
    form: ValueForm
    label: str


ANNEX_H = {
    "PN": SearchField("number", "Publication number"),
    "KD": SearchField("code", "Kind of document"),
    "PC": SearchField("code", "Publishing office"),
    "AP": SearchField("application", "Application number"),
    "AD": SearchField("date", "Application date"),
    "PRN": SearchField("application", "Priority number"),
    "PRD": SearchField("date", "Priority date"),
    "PRC": SearchField("code", "Priority country"),
    "PR": SearchField("priority", "Priority year, country and number"),
    "PD": SearchField("date", "Publication date"),
    "IC": SearchField("ipc", "International Patent Classification"),
    "TI": SearchField("text", "Title"),
    "ET": SearchField("text", "English title"),
    "FT": SearchField("text", "French title"),
    "GT": SearchField("text", "German title"),
    "ST": SearchField("text", "Spanish title"),
    "AB": SearchField("text", "Abstract"),
    "PA": SearchField("name", "Applicant"),
    "IN": SearchField("name", "Inventor"),
    "AT": SearchField("name", "Agent"),
    "LA": SearchField("code", "Language of publication"),
    "DS": SearchField("code", "Designated state"),
    "NC": SearchField("class", "National classification"),
}
# Annex H (m) wants a field for each language of the abstracts, and names none.
FIELDS = ANNEX_H | {
    "EAB": SearchField("text", "English abstract"),
    "FAB": SearchField("text", "French abstract"),
    "GAB": SearchField("text", "German abstract"),
    "SAB": SearchField("text", "Spanish abstract"),
    "CPC": SearchField("ipc", "Cooperative Patent Classification"),
    "BI": SearchField("text", "Titles, abstracts and names"),
    "TX": SearchField("text", "Full text"),
    "CLM": SearchField("text", "Claims"),
    "DESC": SearchField("text", "Description"),
    "COVERAGE": SearchField("code", "Coverage of the text"),
}
# The names that people bring from other search engines.
ALIASES = {
    alias: field
    for field, aliases in {
        "TI": "TITLE TTL",
        "AB": "ABSTRACT ABST",
        "CLM": "CLAIMS CLAIM ACLM",
        "DESC": "DESCRIPTION",
        "TX": "TEXT FULLTEXT",
        "PA": "APPLICANTS APPLICANT ASSIGNEE OWNER",
        "IN": "INVENTORS INVENTOR",
        "IC": "IPC",
        "PC": "COUNTRY OFFICE",
        "KD": "KIND",
        "PN": "NUMBER",
        "PD": "DATE YEAR",
        "LA": "LANGUAGE",
    }.items()
    for alias in aliases.split()
}
BY_LANGUAGE = {
    "TI": {"en": "ET", "fr": "FT", "de": "GT", "es": "ST"},
    "AB": {"en": "EAB", "fr": "FAB", "de": "GAB", "es": "SAB"},
}
TEXT_LISTS = ("TX", "CLM", "DESC")  # TX's own holds what is neither claims nor description

# What a code must look like, with `?` for any one character, and how to say so.
_OFFICE = ("[A-Z?]{2}", "two letters, such as DE")
CODES = {
    "KD": ("[A-Z?][0-9?]?", "a letter and at most one digit, such as A1"),
    "LA": ("[A-Z?]{2}", "two letters, such as de for German"),
    "COVERAGE": ("(?:WHOLE|PARTLY|NONE)", "whole, partly or none"),
    **dict.fromkeys(("PC", "PRC", "DS"), _OFFICE),
}
# Countries' codes that are typed for their languages. Records never keep them.
LANGUAGE_OF = {"JP": "JA", "KR": "KO", "CN": "ZH"}


def lists_of(field: str) -> tuple[str, ...]:
    """The term lists that make up a field's index. TI's and AB's own hold the other languages."""
    if field == "BI":
        return (*lists_of("TI"), *lists_of("AB"), "PA", "IN", "AT")
    return TEXT_LISTS if field == "TX" else (field, *BY_LANGUAGE.get(field, {}).values())


def name_like(typed: str) -> str | None:
    """The long name of a field that differs from this by a slip of one letter."""

    def shortened(name: str) -> set[str]:
        return {name[:at] + name[at + 1 :] for at in range(len(name) + 1)}

    alike = (name for name in ALIASES if name[3:] and shortened(name) & shortened(typed.upper()))
    nearest = min(alike, key=lambda name: abs(len(name) - len(typed)), default=None)
    return nearest and nearest.lower()


def aliases_of(field: str) -> str:
    """The list of other spellings of a field's terms, which is searched but never shown."""
    return f"{field}+"


WORD_LISTS = (*lists_of("BI"), *TEXT_LISTS)  # what a bare word searches
