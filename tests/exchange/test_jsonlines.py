"""The numbers of stored records, which a catalogue takes from the start of each line."""

import json

import pytest

from discmaker.exchange import jsonlines
from discmaker.model.errors import FormatError
from discmaker.model.numbers import DocumentId
from discmaker.model.records import Record

IDS = [DocumentId("EP", "581", "A1"), DocumentId("US", "D155564", "S")]
_IMITATION = jsonlines.write([Record(DocumentId("GB", "9", "A"))]).decode()
LINES = jsonlines.write(Record(each, titles={"en": f"\n{_IMITATION}"}) for each in IDS)
SORTED = [json.dumps(json.loads(line), sort_keys=True).encode() for line in LINES.splitlines()]


@pytest.mark.parametrize(
    "data",
    [LINES, LINES.rstrip(), LINES + b"\r\n", b"\n".join([LINES.splitlines()[0], SORTED[1]])],
    ids=["as written", "no last end", "a blank line", "keys in another order"],
)
def test_each_line_gives_its_own_number(data):
    assert jsonlines.ids(data) == IDS


def test_a_line_that_is_no_record_is_named():
    with pytest.raises(FormatError, match="line 3"):
        jsonlines.ids(LINES + b"stray\r\n")
