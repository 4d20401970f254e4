"""The rules of the proof. All are warnings: a true document may break any of them."""

from collections.abc import Iterator, Mapping

from discmaker.model.findings import Finding, Rule, as_ranges
from discmaker.model.numbers import DocumentId

NUMBER = Rule(
    "proof.number",
    "warning",
    None,
    "The front page or the file's own header names another document.",
)
DUPLICATE = Rule(
    "proof.duplicate", "warning", None, "Two documents have the same pages, or the same front page."
)
PAGES = Rule(
    "proof.pages",
    "warning",
    None,
    "A page is repeated, or the pages disagree with the record's count or their own captions.",
)
INK = Rule(
    "proof.ink",
    "warning",
    None,
    "A page is negative or largely solid black, or a front page or a whole document is blank.",
)
SIZE = Rule("proof.size", "warning", None, "A page is tiny, or under 150 dpi.")
UPSIDE_DOWN = Rule("proof.upside-down", "warning", None, "A page's words are upside down.")
DATE = Rule(
    "proof.date",
    "warning",
    None,
    "A document is published after its disc's date or before its filing or priority, or the disc "
    "is dated over a year ahead.",
)
CODE = Rule(
    "proof.code",
    "warning",
    None,
    "An office or a kind does not exist, or the number's form contradicts the kind.",
)
AUTHORITY = Rule(
    "proof.authority", "warning", None, "The batch and an ST.37 authority file in it disagree."
)


_MOST_APART = 3


def on_pages(rule: Rule, document: DocumentId, messages: Mapping[int, str]) -> Iterator[Finding]:
    """`messages` tell of one kind of fault, by page."""
    if len(messages) <= _MOST_APART:
        yield from (rule(text, document=document, page=page) for page, text in messages.items())
    else:
        first, *others = messages
        text = f"{messages[first]}; likewise pages {as_ranges(others)}"
        yield rule(text, document=document, page=first)
