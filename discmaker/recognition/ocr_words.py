"""From the engine's guesses, each with its confidence, to a page's words."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_high, median_low

from discmaker.model.text import Word
from discmaker.recognition.spelling import ASIAN, tokens
from discmaker.recognition.tesseract import Guess, Guesses

Lines = tuple[tuple[Word, ...], ...]

_LATIN = re.compile(r"[(\[]?[A-Za-z0-9][-A-Za-z0-9/.,&']*[)\]]?[.,;:]?")
_SURE, _FAIRLY_SURE = 80, 65
_SMALL_PRINT = 14  # the usual height of a line's words


def is_gibberish(lines: Guesses) -> bool:
    """Whether there is much print, and little of it could be read."""
    return _letters(lines, 0) >= 200 and is_mostly_doubtful(lines)


def is_mostly_doubtful(lines: Guesses) -> bool:
    return _letters(lines, _SURE) < 0.4 * _letters(lines, 0)


def is_small_print(lines: Guesses) -> bool:
    """Whether many words are in type of under about 6 points."""
    heights = [median_high(_height(each.word) for each in line) for line in lines if line[3:]]
    return sum(height < _SMALL_PRINT for height in heights) > max(8, len(heights) / 4)


def doubted(lines: Guesses) -> list[Word]:
    return [each.word for line in lines for each in line if each.confidence < _SURE]


def reads_far_better(one: Guesses, other: Guesses) -> bool:
    sure = _letters(one, _SURE)
    return sure >= max(150, 2 * _letters(other, _SURE), 0.5 * _letters(one, 0))


def _letters(lines: Guesses, confidence: int) -> int:
    return sum(
        sum(map(str.isalpha, guess.word.text))
        for line in lines
        for guess in line
        if guess.confidence >= confidence
    )


def turned_back(lines: Lines, width: int, height: int) -> Lines:
    return tuple(
        tuple(
            Word(text, width - right, height - bottom, width - left, height - top)
            for text, left, top, right, bottom in line
        )
        for line in lines
    )


def wholly_asian(lines: Guesses) -> tuple[Word, ...]:
    """The boxes of the lines to which a reading in Latin letters could add nothing."""

    def may_be_latin(guess: Guess) -> bool:
        text = guess.word.text
        is_figure = any(map(str.isalnum, text)) and not ASIAN.search(text)
        return bool(re.search("[A-Za-z]", text)) or (is_figure and guess.confidence < _SURE)

    return tuple(
        box._replace(top=box.top - 3, bottom=box.bottom + 3)
        for line in lines
        if not any(map(may_be_latin, line))
        if not any(max(a.confidence, b.confidence) < 50 for a, b in pairwise(line))
        for box in [_box(line)]
    )


def combined(asian: Guesses, latin: Guesses) -> Guesses:
    """The Asian reading, with the Latin one's words wherever those are the likelier."""
    boxes = [_box(line) for line in asian]
    rivals = {
        guess: [
            each
            for box, others in zip(boxes, asian, strict=True)
            if _is_level(box, guess.word)
            for each in others
            if _covers(guess.word, each.word)
        ]
        for line in latin
        for guess in line
    }
    winners = {guess for guess, others in rivals.items() if _wins(guess, others)}
    winners.update(guess for line in latin if _is_latin_prose(line) for guess in line)
    beaten = {each for guess in winners for each in rivals[guess]}
    winners.update(guess for guess, others in rivals.items() if others and beaten >= set(others))
    beaten.update(
        each
        for line in asian
        for each in line
        if not each.word.text[0].isalnum() and any(_doubles(each.word, one.word) for one in winners)
    )
    lines = [[each for each in line if each not in beaten] for line in asian]
    for line in latin:
        own: list[Guess] = []
        for guess in filter(winners.__contains__, line):
            word = guess.word
            homes = (
                lines[at]
                for at, box in enumerate(boxes)
                if _is_level(box, word)
                and _height(word) < 2 * _height(box) + 20
                and _shared(box, word) > -_height(word)
            )
            home = next(homes, own)
            place = sum(each.word.left < word.left for each in home)
            home.insert(place, guess._replace(abuts=False))
        lines.append(own)
    return [line for line in lines if line]


def _is_latin_prose(line: list[Guess]) -> bool:
    sure = sum(each.confidence >= _SURE and each.word.text.isalpha() for each in line)
    return sure >= max(6, 0.7 * len(line))


def _wins(latin: Guess, rivals: list[Guess]) -> bool:
    """Each reading makes nonsense of the other's script, and is seldom sure of that."""
    text = latin.word.text
    if not rivals:
        return latin.confidence >= _SURE
    asian = [each for each in rivals if ASIAN.search(each.word.text)]
    if any(each.confidence >= _SURE for each in asian):
        return latin.confidence >= _SURE and len(re.findall("[A-Za-z]", text)) >= 3 * len(asian)
    if asian:
        return latin.confidence > max(each.confidence for each in asian) and bool(
            _LATIN.fullmatch(text) and (len(text) > 3 or latin.confidence >= _SURE)
        )
    least = min(each.confidence for each in rivals)
    has_letters = any(re.search("[A-Za-z]", each.word.text) for each in rivals)
    if re.search("[A-Za-z]", text) and not (has_letters and least >= _SURE):
        return bool(_LATIN.fullmatch(text)) or latin.confidence > least
    return latin.confidence > least


def _doubles(mark: Word, word: Word) -> bool:
    """Whether this is the word's own last mark. The boxes of marks are often a little off."""
    return word.text.endswith(mark.text) and _is_level(mark, word) and _shared(mark, word) > -15


def _box(line: Sequence[Guess]) -> Word:
    _, lefts, tops, rights, bottoms = zip(*(each.word for each in line), strict=True)
    return Word("", min(lefts), median_low(tops), max(rights), median_high(bottoms))


def _height(word: Word) -> int:
    return word.bottom - word.top


def _is_level(one: Word, other: Word) -> bool:
    shared = min(one.bottom, other.bottom) - max(one.top, other.top)
    return 2 * shared > min(_height(one), _height(other))


def _shared(one: Word, other: Word) -> int:
    return min(one.right, other.right) - max(one.left, other.left)


def _covers(one: Word, other: Word) -> bool:
    return 2 * _shared(one, other) > min(one.right - one.left, other.right - other.left)


def kept(lines: Guesses) -> Guesses:
    """Whole words, without the lines that the engine made of a drawing's strokes."""
    if _letters(lines, _SURE) < 0.25 * _letters(lines, 0) > 100:
        lines = [[g for g in line if g.confidence >= _SURE or "/" in g.word.text] for line in lines]
    return [_joined(line) for line in lines if not _is_noise(line)]


def _is_noise(line: list[Guess]) -> bool:
    words = [each for each in line if any(map(str.isalnum, each.word.text))]
    return all(each.confidence < 50 and len(each.word.text) < 4 for each in words)


def _joined(line: list[Guess]) -> list[Guess]:
    words: list[Guess] = []
    for word, confidence, abuts in line:
        if words and abuts and word.left - words[-1].word.right < 2 * _height(word) + 20:
            (text, left, top, right, bottom), before, _ = words.pop()
            confidence = min(confidence, before)
            sides = min(left, word.left), min(top, word.top)
            word = Word(text + word.text, *sides, max(right, word.right), max(bottom, word.bottom))
        words.append(Guess(word, confidence, False))
    return words


def sure_of(lines: Guesses) -> frozenset[str]:
    """The words and Asian characters that the engine was fairly sure of, somewhere."""
    sure = (each.word.text for line in lines for each in line if each.confidence >= _FAIRLY_SURE)
    return frozenset(tokens(" ".join(sure)))
