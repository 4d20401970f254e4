"""Several readings of one front page to the values on which they agree."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from discmaker.model.records import Record
from discmaker.recognition.spelling import ASIAN, tokens

# These have passed checks of their own, so one reading will do if no other contradicts it.
_CHECKED = ("published", "language", "application_number", "application_date")
_LISTS = ("ipc", "applicants", "inventors")
_SHORTEST_MENDED = 6  # characters, of a title

Seen = Sequence[tuple[Any, bool]]  # each value, and whether its reading was sure of it


class Witness(NamedTuple):
    record: Record
    sure: frozenset[str]  # the tokens that the engine did not doubt


def agreed(witnesses: Sequence[Witness], text: str = "") -> Record:
    """Names and titles need two readings, one of them sure. `text` may bear a title out."""
    records = [each.record for each in witnesses]
    values: dict[str, Any] = {
        name: _unopposed([getattr(record, name) for record in records]) for name in _CHECKED
    }
    values |= {name: _list(witnesses, name) for name in _LISTS}
    values["priorities"] = _twice([(record.priorities, True) for record in records])
    values["abstracts"] = {k: v for each in reversed(records) for k, v in each.abstracts.items()}
    values["titles"] = {
        language: title
        for language in sorted({language for record in records for language in record.titles})
        if (title := _title(witnesses, language, _letters(text)))
    }
    return Record(records[0].id, **{name: each for name, each in values.items() if each})


def is_settled(witnesses: Sequence[Witness], given: Record) -> bool:
    """Whether another reading could add nothing that matters to what the office has `given`."""
    record = agreed(witnesses)
    wanted = [name for name in (*_CHECKED, "titles", "inventors") if not getattr(given, name)]
    lists = [name for name in (*_LISTS, "titles", "priorities") if not getattr(given, name)]
    if len(witnesses) < 2:
        return set(wanted) <= {"language"} and not any(
            getattr(each.record, name) for each in witnesses for name in lists
        )
    return all(
        getattr(record, name) and all(getattr(each.record, name) for each in witnesses)
        for name in wanted
    ) and all(
        len(getattr(record, name)) == len(getattr(each.record, name))
        for each in witnesses
        for name in lists
    )


def _letters(text: str) -> str:
    return "".join(tokens(text))


def _is_same(one: Any, other: Any) -> bool:
    return bool(_letters(one) == _letters(other) if isinstance(one, str) else one == other)


def _is_sure(text: str, sure: frozenset[str]) -> bool:
    return all(each in sure for each in tokens(text) if len(each) > 1 or ASIAN.match(each))


def _twice(seen: Seen) -> Any:
    for (one, is_sure), (other, other_is_sure) in combinations(seen, 2):
        if one and other and (is_sure or other_is_sure) and _is_same(one, other):
            return one if is_sure else other
    return None


def _unopposed(values: Sequence[Any]) -> Any:
    given = [(value, True) for value in values if value]
    return given[0][0] if len(given) == 1 else _twice(given)


def _list(witnesses: Sequence[Witness], name: str) -> tuple[str, ...]:
    """Without its first item, a list would put another in that place."""
    seen = [
        [(item, name == "ipc" or _is_sure(item, sure)) for item in getattr(record, name)]
        for record, sure in witnesses
    ]
    firsts = [items[0] for items in seen if items]
    first = _unopposed([item for item, _ in firsts]) if name == "ipc" else _twice(firsts)
    if first is None:
        return ()
    if len(firsts) == 1:
        return tuple(item for items in seen for item, _ in items)
    every = [each for items in sorted(seen, key=len, reverse=True) for each in items]
    others = (_twice([each for each in every if _is_same(each[0], item)]) for item, _ in every)
    return (first, *(each for each in dict.fromkeys(others) if each and not _is_same(each, first)))


def _title(witnesses: Sequence[Witness], language: str, letters: str) -> str | None:
    """Abstract, claims and description often repeat a title. `letters` has its own printing too."""
    seen = [(r.titles[language], sure) for r, sure in witnesses if language in r.titles]
    titles = [_mended(title, letters) for title, _ in seen]
    longest = max(len(_letters(title)) for title in titles)
    borne_out = [
        title
        for title in titles
        if letters.count(_letters(title)) > 1 and len(_letters(title)) >= longest - 1
    ]
    repeated = borne_out[0] if len(set(map(_letters, borne_out))) == 1 else None
    voted: str | None = _twice([(title, _is_sure(title, sure)) for title, sure in seen])
    if voted and any(_is_cut_from(voted, title, sure) for title, sure in seen):
        return repeated
    # Capitals may be misread alike in both printings, but hardly an Asian character.
    if repeated and (ASIAN.search(repeated) or not voted):
        return repeated
    return voted or _word_by_word(seen)


def _is_cut_from(short: str, title: str, sure: frozenset[str]) -> bool:
    """Whether another reading is sure of a whole word more, at either end."""
    few, many = tokens(short), tokens(title)
    ends = ((many[: len(few)], many[len(few) :]), (many[-len(few) :], many[: -len(few)]))
    more = next((rest for same, rest in ends if same == few), [])
    return any(len(word) > 3 and word.isalpha() and word in sure for word in more)


def _word_by_word(seen: Sequence[tuple[str, frozenset[str]]]) -> str | None:
    """No two readings of a long title may be alike, though two are of each word."""
    readings = [[(word, _is_sure(word, sure)) for word in title.split()] for title, sure in seen]
    if len(set(map(len, readings))) > 1:
        return None
    words = [
        each[0][0] if not _letters(each[0][0]) else _twice(each)
        for each in zip(*readings, strict=True)
    ]
    return " ".join(words) if all(words) else None


def _mended(title: str, letters: str) -> str:
    """An Asian title with one character put right, if only so does the text repeat it."""
    spelt = _letters(title)
    places = [at for at, letter in enumerate(title) if letter.isalnum()]
    if len(places) != len(spelt) or len(spelt) < _SHORTEST_MENDED or not ASIAN.search(title):
        return title
    own = letters.count(spelt)
    found = Counter(
        title[: places[at]] + letter + title[places[at] + cut :]
        for at, cut, pattern in _slips(spelt)
        for letter in re.findall(pattern, letters)
        if letter != spelt[at : at + cut]
    )
    least = 2 if own < 2 else 3 * own
    return next((mended for mended, count in found.most_common(1) if count >= least), title)


def _slips(spelt: str) -> Iterator[tuple[int, int, str]]:
    """Where a character may be wrong, missing or too many, with a pattern for the true text."""
    for at in range(len(spelt)):
        before, after = spelt[:at], spelt[at + 1 :]
        yield at, 1, f"{before}({ASIAN.pattern}){after}"
        if before and after:
            yield at, 0, f"{before}({ASIAN.pattern}){spelt[at]}{after}"
            yield at, 1, f"{before}(){after}"
