"""The code words of ITU-T T.4 and T.6, and the look-up tables made from them."""

import numpy as np
from numpy.typing import NDArray

# Run lengths 0 to 63, then the make-up codes for 64, 128 ... 1728.
_WHITE = """
00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100
110101 101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011
0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101 00010110
00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 00001010
00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 01011010
01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111 00110110
00110111 01100100 01100101 01101000 01100111 011001100 011001101 011010010 011010011 011010100
011010101 011010110 011010111 011011000 011011001 011011010 011011011 010011000 010011001
010011010 011000 010011011
"""
_BLACK = """
0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 00000111
000011000 0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 00000110111
00000101000 00000010111 00000011000 000011001010 000011001011 000011001100 000011001101
000001101000 000001101001 000001101010 000001101011 000011010010 000011010011 000011010100
000011010101 000011010110 000011010111 000001101100 000001101101 000011011010 000011011011
000001010100 000001010101 000001010110 000001010111 000001100100 000001100101 000001010010
000001010011 000000100100 000000110111 000000111000 000000100111 000000101000 000001011000
000001011001 000000101011 000000101100 000001011010 000001100110 000001100111 0000001111
000011001000 000011001001 000001011011 000000110011 000000110100 000000110101 0000001101100
0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 0000001110010
0000001110011 0000001110100 0000001110101 0000001110110 0000001110111 0000001010010
0000001010011 0000001010100 0000001010101 0000001011010 0000001011011 0000001100100
0000001100101
"""
# Make-up codes of both colours for 1792, 1856 ... 2560.
_LONG = """
00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101
000000010110 000000010111 000000011100 000000011101 000000011110 000000011111
"""

RUN_BITS = 13  # the longest run-length code
MODE_BITS = 7  # the longest mode code
STEP_V0 = 4  # V0 codes taken at once
STEP_BITS = STEP_V0 + MODE_BITS
RUNS_FOLLOW = 127  # in place of a1 - b1, in a step that ends in the horizontal code
LONGEST_RUN = 2560
EOFB = 0x001001  # 24 bits: two EOL codes

# Modes 0 to 6 are vertical, with a1 - b1 = mode - V0.
V0, PASS, HORIZONTAL = 3, 7, 8
_MODES = ("0000010", "000010", "010", "1", "011", "000011", "0000011", "0001", "001")


def _reading_table(words: dict[int, str], bits: int) -> NDArray[np.uint16]:
    """By the next `bits` bits: value << 4 | length, or 0 where no code starts so."""
    table = np.zeros(1 << bits, np.uint16)
    for value, word in words.items():
        first = int(word, 2) << (bits - len(word))
        table[first : first + (1 << (bits - len(word)))] = value << 4 | len(word)
    return table


def _step_table() -> NDArray[np.int8]:
    """By the next STEP_BITS bits: the length, the V0 codes, a1 - b1, and 1 for a pass.

    A step is a few V0 codes and then one more mode code. Its length is 0 where none starts.
    """
    table = np.zeros((1 << STEP_BITS, 4), np.int8)
    for same in range(STEP_V0 + 1):  # longer steps replace those that they begin with
        for mode, word in enumerate(_MODES):
            length = same + len(word)
            first = int("1" * same + word, 2) << (STEP_BITS - length)
            shift = {PASS: 0, HORIZONTAL: RUNS_FOLLOW}.get(mode, mode - V0)
            table[first : first + (1 << (STEP_BITS - length))] = length, same, shift, mode == PASS
    return table


def _writing_table(words: list[str]) -> NDArray[np.int32]:
    """By position in the list: code << 4 | length."""
    return np.array([int(word, 2) << 4 | len(word) for word in words], np.int32)


_RUNS = [*range(64), *range(64, LONGEST_RUN + 1, 64)]
_WORDS = [(colour + _LONG).split() for colour in (_WHITE, _BLACK)]

# White first, then black.
READ_RUN = np.concatenate(
    [_reading_table(dict(zip(_RUNS, words, strict=True)), RUN_BITS) for words in _WORDS]
)
WRITE_RUN = np.concatenate([_writing_table(words) for words in _WORDS])
RUN_CODES = len(_RUNS)
READ_MODE = _reading_table(dict(enumerate(_MODES)), MODE_BITS)
READ_STEP = _step_table()
WRITE_MODE = _writing_table(list(_MODES))
