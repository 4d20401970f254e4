"""One file on one volume, with IBM's form of the labels and records, as an AWS image."""

from collections.abc import Iterable, Iterator
from datetime import date

from discmaker.exchange.tape import EBCDIC, labels
from discmaker.exchange.tape.images import AWS, BEGINS_BLOCK, ENDS_BLOCK, TAPE_MARK

WORD = 4  # the length of a record or a block
MAX_BLOCK = 20_000  # ST.35 §20
_ANY_LENGTH = 99_999  # in HDR2, for records of over 32,756 bytes
_MARK = b""


def in_blocks(records: Iterable[bytes]) -> Iterator[bytes]:
    """A record that no block can hold is cut into segments."""
    block, most = b"", MAX_BLOCK - 2 * WORD
    for record in records:
        for at in range(0, len(record), most):
            # The two bits say that more of the record follows, and that some went before.
            place = (at + most < len(record)) | (at > 0) << 1
            segment = _with_word(record[at : at + most], place)
            if WORD + len(block) + len(segment) > MAX_BLOCK:
                yield _with_word(block)
                block = b""
            block += segment
    if block:
        yield _with_word(block)


def _with_word(data: bytes, place: int = 0) -> bytes:
    return (WORD + len(data)).to_bytes(2, "big") + bytes([place, 0]) + data


def aws_image(
    records: Iterable[bytes], volume: str, name: str, day: date, *, spanned: bool
) -> Iterator[bytes]:
    """`spanned` declares that records may be longer than a block."""
    before = 0
    for block in _labelled(in_blocks(records), volume, name, day, spanned):
        yield AWS.pack(len(block), before, BEGINS_BLOCK | ENDS_BLOCK if block else TAPE_MARK, 0)
        yield block
        before = len(block)


def _labelled(
    blocks: Iterable[bytes], volume: str, name: str, day: date, spanned: bool
) -> Iterator[bytes]:
    first = {
        "file": name,
        "file_set": volume,
        "section": 1,
        "sequence": 1,
        "created": f"{' ' if day.year < 2000 else 0}{day:%y%j}",
        "expires": "000000",
        "accessibility": "0",
        "implementation": "DISCMAKER",
    }
    second = {
        "record_format": "V",
        "block_length": MAX_BLOCK,
        "record_length": _ANY_LENGTH if spanned else MAX_BLOCK - WORD,
        "volume_switch": "0",
        "block_attribute": "R" if spanned else "B",
    }

    def group(kind: str, count: int) -> Iterator[bytes]:
        yield _coded(labels.FIRST.pack(first | {"label": f"{kind}1", "blocks": count}))
        yield _coded(labels.SECOND.pack(second | {"label": f"{kind}2"}))
        yield _MARK

    yield _coded(labels.VOLUME.pack({"label": "VOL1", "volume": volume}))
    yield from group("HDR", 0)
    count = 0
    for block in blocks:
        count += 1
        yield block
    yield _MARK
    yield from group("EOF", count % labels.FIRST["blocks"].limit)
    yield _MARK


def _coded(label: bytes) -> bytes:
    return label.decode("ascii").encode(EBCDIC)  # ST.35 §14d
