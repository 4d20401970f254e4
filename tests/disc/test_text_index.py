"""The index of a disc's text, read back as docs/reference/format.md specifies it."""

import json
import struct
from zlib import crc32

from hypothesis import example, given
from hypothesis import strategies as st

from discmaker.disc import text_index
from discmaker.searching.passages import Passage
from discmaker.searching.words import words
from tests import discs, made


def read(data):
    """Each document's passages, as their words."""
    length, check = struct.unpack_from("<II", data)
    head, body = json.loads(data[8 : 8 + length]), data[8 + length :]
    assert crc32(data[8 : 8 + length]) == check
    assert head["crc32"] == [crc32(body[at : at + 4096]) for at in range(0, len(body), 4096)]
    placed, blocks, terms, line, start = {}, [], [], 0, 0
    for each in body[: head["postings"]].splitlines(keepends=True):
        term, size = each.decode().split(" ")
        blocks += [[term, line, start]] if len(terms) % 128 == 0 else []
        position = shift = 0
        for byte in body[head["postings"] + start :][: int(size)]:
            position, shift = position + ((byte & 127) << shift), shift + 7 if byte > 127 else 0
            if not shift:
                placed[position] = term
        terms, line, start = [*terms, term], line + len(each), start + int(size)
    assert (blocks, terms) == (head["blocks"], sorted(terms, key=str.encode))
    stream = (placed[position] for position in range(len(placed)))
    found = {
        name: [[next(stream) for _ in range(row[3])] for row in rows]
        for name, rows in head["documents"].items()
    }
    assert not list(stream)
    return found


@given(st.lists(st.text("aB1 -_\nßΣé\u0301\u00ad½™半𠮷\u3099か’") | st.text(), max_size=4))
@example(["rare " + "a " * 20_000 + "rare " + "x" * 150, " ".join(map(str, range(400))), "?"])
def test_the_index_holds_every_word_at_its_position(texts):
    held = [Passage(number, None, ("TX",), text) for number, text in enumerate(texts, 1)]
    assert read(text_index.encode([("A", held), ("B", held[:1])])) == {
        "A": list(map(words, texts)),
        "B": list(map(words, texts[:1])),
    }


def test_each_disc_of_a_batch_indexes_its_own_text_and_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(text_index, "SEGMENT_TEXT", 30)
    texts = {f"EP000000{n}A1": f"kettle number {n} boils" for n in range(1, 6)}
    for name, text in texts.items():
        made.typeset(tmp_path / f"in/{name}.pdf", text)
    made.batch(tmp_path / "in", "US1A", "US2A", noise=0.3, width=1200, height=800)
    built = made.build(tmp_path / "in", tmp_path / "out", capacity="1300KB").discs
    indexed = []
    for number, disc in enumerate(built):
        files = discs.unpacked(disc.path, tmp_path / str(number))
        segments = sorted(files.glob("OTHERAPL/TEXTINDX/*"))
        held = [item for each in segments for item in read(each.read_bytes()).items()]
        assert len(held) == len(list(files.glob("OTHERAPL/FULLTEXT/*/*.TXT")))
        assert (files / "OTHERAPL/TEXTINDX").exists() == bool(held)
        indexed += held
    assert len(built) > 1
    assert indexed == [(name, [text.split()]) for name, text in texts.items()]
