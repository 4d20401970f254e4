"""The index against a plain scan of the same words, and the places of matches."""

import random
from contextlib import closing
from fnmatch import fnmatchcase
from itertools import product
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discmaker.model.coverage import coverage_of
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record
from discmaker.searching import matches, phrases
from discmaker.searching.hits import find
from discmaker.searching.index import Index, IndexWriter
from discmaker.searching.passages import passages
from discmaker.searching.query import parse
from discmaker.searching.schema import entry
from discmaker.searching.words import words


def indexed(folder, documents):
    """Each is a record and its pages. They lie in several segments."""
    with closing(IndexWriter(Index.create(folder / "index"), {})) as writer:
        for place, (record, pages) in enumerate(documents):
            text = list(passages(record.parts, pages, {}))
            writer.add(entry(place, record, coverage_of(record), text)[1])
            if place % 100 == 99:
                writer.commit()
        writer.commit()
    return Index(folder / "index")


def record(number, **values):
    return Record(DocumentId("EP", str(number), "A1"), **values)


def found(index, query, *window, **options):
    hits = find(index, parse(query).tree, *window, **options)[1]
    return [int(hit.id.number) for hit in hits]


def follows(page, first, most, second):
    def starts(phrase):
        return [
            at
            for at in range(len(page) - len(phrase) + 1)
            if all(
                fnmatchcase(word, each) and (word != "at" or each in ("at", "*"))
                for word, each in zip(page[at:], phrase, strict=False)
            )
        ]

    return any(0 <= b - a - len(first) <= most for a, b in product(starts(first), starts(second)))


@pytest.mark.parametrize("texts_a_phrase", [0, 1000], ids=["in the index", "in the text"])
def test_proximity_agrees_with_a_plain_scan(tmp_path, monkeypatch, texts_a_phrase):
    monkeypatch.setattr(phrases, "_TEXTS_A_PHRASE", texts_a_phrase)
    chance = random.Random(1)
    texts = [
        [chance.choices(["aa", "ab", "at", "cc", "x"], (2, 2, 2, 1, 14), k=14) for _ in range(2)]
        for _ in range(130)
    ]
    index = indexed(tmp_path, [(record(n), [*map(" ".join, t)]) for n, t in enumerate(texts, 1)])
    sides = ["aa", "cc", "at", "a?", "ab x", "c* * aa"]
    for _ in range(50):
        (one, other), most = chance.choices(sides, k=2), chance.randrange(8)
        operator = chance.choice(["NEAR", "ADJ"])
        query, first, second = f'"{one}" {operator}/{most} "{other}"', one.split(), other.split()
        orders = [(first, second), (second, first)][: 1 + (operator == "NEAR")]
        wanted = {
            number: pages
            for number, text in enumerate(texts, 1)
            if (pages := {n for n in (1, 2) for a, b in orders if follows(text[n - 1], a, most, b)})
        }
        hits = find(index, parse(query).tree, matches=True)[1]
        assert {int(h.id.number): {m.page for m in h.matches} for h in hits} == wanted, query


def test_patterns_too_large_for_tantivy_are_answered_all_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr(phrases, "_TEXTS_A_PHRASE", 0)
    many, long = " ".join(f"w{n}" for n in range(20_000)), "a" + "b" * 20
    documents = [(record(1), [many]), (record(2, titles={"en": f"w5 w4 {long}"}), [])]
    index = indexed(tmp_path, documents)
    assert [found(index, each) for each in ('"w* w5"', '"w* w4"', '"w* w0"')] == [[1], [1, 2], []]
    assert found(index, "*a" + "?" * 20) == found(index, f'"w4 *a{"?" * 20}"') == [2]


def test_relevance_counts_repeats_and_breaks_ties_by_disc(tmp_path):
    same = "one small pump here"
    documents = [
        *((record(n), [same]) for n in range(1, 241)),
        (record(241, parts={"claims": [1]}), [same]),
        (record(242, titles={"en": same}), []),
        (record(243), ["pump pump pump here"]),
    ]
    index = indexed(tmp_path, documents)
    for query in ("pump", "pum*", '"pump here" OR pump'):
        ranked = found(index, query, sort="relevance")
        assert ranked[3:] == list(range(1, 241))
        assert ranked[2] == 243
        assert found(index, query, 5, 4, sort="relevance") == [3, 4, 5, 6]


def test_relevance_weighs_titles_above_claims_above_the_description(tmp_path):
    documents = [
        (record(n, titles={"en": title}, parts={"description": [1], "claims": [2]}), pages)
        for n, (title, *pages) in enumerate(["xpx", "xxp", "pxx"], 1)
    ]
    assert found(indexed(tmp_path, documents), "p", sort="relevance") == [3, 2, 1]


LETTERS = st.sampled_from([*"ab Z1-_\n.éßİﬁ½™Σ半導ｶ각ที่’—°\u00ad", "e\u0301", "ｶﾞ", "\u1100\u1161"])


@settings(max_examples=300)
@given(st.lists(LETTERS, max_size=30).map("".join))
def test_a_text_has_the_words_that_a_record_would_have(text):
    assert matches.flattened(text).split() == words(text)


@pytest.mark.parametrize(
    ("text", "query", "marked"),
    [
        ("Die Größe — der ﬁlter’s Maße, 5 °C.", "masse OR filter", ["ﬁlter", "Maße"]),
        ("これは半導体レーザです", "導体", ["導体"]),
        ("a pump, then a big valve", "valve NEAR pump", ["pump, then a big valve"]),
        ("é " * 200 + "the Éta rank-\ning " + "ß " * 200, '"eta ranking"', ["Éta ranking"]),
    ],
)
def test_a_snippet_marks_the_words_as_they_are_written(text, query, marked):
    terms = matches.wanted_in_text(parse(query).tree)
    (match,) = matches.best_matches(terms, list(passages({}, [text], {})))
    assert [match.snippet[start:end] for start, end in match.marks] == marked
    assert len(match.snippet) < 200


def test_a_wide_near_is_checked_in_the_text_and_not_spelt_out(tmp_path, monkeypatch):
    pages = [f"images {'x ' * gap}computer systems" for gap in (30, 31)]
    index = indexed(tmp_path, [(record(n), [page]) for n, page in enumerate(pages, 1)])
    monkeypatch.delattr("discmaker.searching.phrases.phrases")
    query = '(imag* OR photo*) NEAR/30 ("control unit*" OR "comput* system*")'
    assert found(index, query) == found(index, query, sort="relevance") == [1]
    assert found(index, f"NOT {query}") == [2]


def test_the_rest_of_a_query_narrows_the_texts_that_are_read(tmp_path, monkeypatch):
    index = indexed(tmp_path, [(record(n), [f"pumps {'x ' * n}air valves"]) for n in range(1, 9)])
    read = mock.Mock(wraps=phrases._runs)
    monkeypatch.setattr(phrases, "_runs", read)
    near = 'pump* NEAR/4 "air valve*"'
    assert found(index, f"({near} OR fan) AND PN=(4 OR 5)") == [4]
    assert found(index, f"NOT {near} AND PN=(4 OR 5)") == [5]
    assert read.call_count == 4


def test_plain_phrases_beyond_tantivys_room_are_answered_all_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr("discmaker.searching.translation._MOST_PHRASES", 1)
    index = indexed(
        tmp_path, [(record(n), [text]) for n, text in enumerate(["b c", "d e", "e d"], 1)]
    )
    assert found(index, '"b c" OR "d e"') == [1, 2]
