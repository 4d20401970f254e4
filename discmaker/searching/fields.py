"""The search fields of ST.40 Annex H."""

from typing import Literal, NamedTuple

Form = Literal["number", "code", "application", "priority", "date", "ipc", "text", "name", "class"]


class Field(NamedTuple):
    form: Form
    label: str


ANNEX_H = {
    "PN": Field("number", "Publication number"),
    "KD": Field("code", "Kind of document"),
    "PC": Field("code", "Publishing office"),
    "AP": Field("application", "Application number"),
    "AD": Field("date", "Application date"),
    "PRN": Field("application", "Priority number"),
    "PRD": Field("date", "Priority date"),
    "PRC": Field("code", "Priority country"),
    "PR": Field("priority", "Priority year, country and number"),
    "PD": Field("date", "Publication date"),
    "IC": Field("ipc", "International Patent Classification"),
    "TI": Field("text", "Title"),
    "ET": Field("text", "English title"),
    "FT": Field("text", "French title"),
    "GT": Field("text", "German title"),
    "ST": Field("text", "Spanish title"),
    "AB": Field("text", "Abstract"),
    "PA": Field("name", "Applicant"),
    "IN": Field("name", "Inventor"),
    "AT": Field("name", "Agent"),
    "LA": Field("code", "Language of publication"),
    "DS": Field("code", "Designated state"),
    "NC": Field("class", "National classification"),
}
# Annex H (m) wants a field for each language of the abstracts, and names none.
FIELDS = ANNEX_H | {
    "EAB": Field("text", "English abstract"),
    "FAB": Field("text", "French abstract"),
    "GAB": Field("text", "German abstract"),
    "SAB": Field("text", "Spanish abstract"),
}
BY_LANGUAGE = {
    "TI": {"en": "ET", "fr": "FT", "de": "GT", "es": "ST"},
    "AB": {"en": "EAB", "fr": "FAB", "de": "GAB", "es": "SAB"},
}


# What a code must look like, with `?` for any one character, and how to say so.
_OFFICE = ("[A-Z?]{2}", "two letters, such as DE")
CODES = {
    "KD": ("[A-Z?][0-9?]?", "a letter and at most one digit, such as A1"),
    "LA": ("[A-Z?]{2}", "two letters, such as de for German"),
    **dict.fromkeys(("PC", "PRC", "DS"), _OFFICE),
}
# Countries' codes that are typed for their languages. Records never keep them.
LANGUAGE_OF = {"JP": "JA", "KR": "KO", "CN": "ZH"}


def lists_of(field: str) -> tuple[str, ...]:
    """The term lists that make up a field's index. TI's and AB's own hold the other languages."""
    return (field, *BY_LANGUAGE.get(field, {}).values())


def aliases_of(field: str) -> str:
    """The list of other spellings of a field's terms, which is searched but never shown."""
    return f"{field}+"


BARE = (*lists_of("TI"), *lists_of("AB"), "PA", "IN", "AT")  # what a bare word searches
