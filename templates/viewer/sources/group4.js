// A strict Group 4 decoder (ITU-T T.6). It gives each row's black runs, from which a page is
// drawn at any size far more quickly than from its pixels.

import { Problem } from "viewer/setup.js";

// Runs of 0 to 63, then of 64, 128 and so on.
const WHITE = `
00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100
110101 101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011
0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101 00010110
00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 00001010
00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 01011010
01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111 00110110
00110111 01100100 01100101 01101000 01100111 011001100 011001101 011010010 011010011 011010100
011010101 011010110 011010111 011011000 011011001 011011010 011011011 010011000 010011001
010011010 011000 010011011
`;
const BLACK = `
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
`;
const LONG = `
00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101
000000010110 000000010111 000000011100 000000011101 000000011110 000000011111
`;
const MODES = "0000010 000010 010 1 011 000011 0000011 0001 001";
const [V0, PASS, HORIZONTAL] = [3, 7, 8];
const BITS = 13;

/**
 * By the next 13 bits: value << 4 | length, or 0 where no code starts so.
 * @param {string} codes
 * @param {(index: number) => number} meaningOf
 */
function table(codes, meaningOf) {
  const entries = new Int32Array(1 << BITS);
  codes.trim().split(/\s+/).forEach((code, index) => {
    const first = parseInt(code, 2) << (BITS - code.length);
    entries.fill((meaningOf(index) << 4) | code.length, first, first + (1 << (BITS - code.length)));
  });
  return entries;
}

const RUN = [WHITE, BLACK].map((codes) => table(codes + LONG, (n) => (n < 64 ? n : (n - 63) * 64)));
const MODE = table(MODES, (n) => n);

/**
 * For each row, where black starts and ends, in turn.
 * @param {Uint8Array} stream
 * @param {number} width
 * @param {number} height
 */
export function decode(stream, width, height) {
  /** @type {Int32Array[]} */
  const rows = [];
  let position = 0;
  let above = new Int32Array(width + 8).fill(width);
  let row = new Int32Array(width + 8);

  function damaged() {
    throw new Problem(`The page's Group 4 stream is damaged in row ${rows.length + 1}.`);
  }

  /** @param {Int32Array} entries */
  function read(entries) {
    const at = position >>> 3;
    const next = (stream[at] << 16) | (stream[at + 1] << 8) | stream[at + 2];
    const entry = entries[(next >> (24 - BITS - (position & 7))) & ((1 << BITS) - 1)];
    position += entry & 15;
    if (!entry || position > stream.length * 8) damaged();
    return entry >> 4;
  }

  /** @param {number} colour */
  function run(colour) {
    for (let total = 0; ; ) {
      const length = read(RUN[colour]);
      total += length;
      if (length < 64 || total > width) return total;
    }
  }

  while (rows.length < height) {
    let count = 0;
    for (let a0 = -1, b = 0; a0 < width; ) {
      const colour = count & 1;
      while (b > 0 && above[b - 1] > a0) b -= 1;
      while (above[b] <= a0) b += 1;
      if ((b & 1) !== colour) b += 1;
      const mode = read(MODE);
      if (mode === PASS) {
        a0 = above[b + 1];
      } else if (mode === HORIZONTAL) {
        row[count++] = a0 = Math.max(a0, 0) + run(colour);
        row[count++] = a0 += run(1 - colour);
      } else {
        const a1 = above[b] + mode - V0;
        if (a1 < Math.max(a0, 0)) damaged();
        row[count++] = a0 = a1;
      }
      if (a0 > width || count > width + 3) damaged();
    }
    row.fill(width, count, count + 4);
    rows.push(row.slice(0, count + (count & 1)));
    [above, row] = [row, above];
  }
  return rows;
}
