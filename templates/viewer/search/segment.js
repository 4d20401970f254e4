// One segment of an index of text (docs/reference/format.md), read in slices that are each checked.

import { crc32 } from "viewer/crc32.js";
import { isStopWord, isWild, matcher } from "viewer/query/words.js";
import { countBefore } from "viewer/search/positions.js";
import { damage } from "viewer/sources/volume.js";

/** @import { Volume } from "viewer/sources/volume.js" */
/**
 * @typedef {[page: number | null, part: string | null, lists: string, words: number]} Row
 * @typedef {[term: string, lines: number, postings: number]} Block
 * @typedef {{documents: Record<string, Row[]>, blocks: Block[], postings: number}} Head
 * @typedef {[start: number, end: number]} Extent
 */

const [CHECKED, BLOCK_TERMS] = [4096, 128];
const WORTH_SKIPPING = 65536; // a shorter gap is read through sooner than a drive can seek
const UTF8 = new TextDecoder();

/** @type {(term: string) => string} Terms are sorted by code point, and strings compare by halves of one. */
export const inOrder = (term) => term.replace(/[\ud800-\udbff]/g, "\uffff$&");
/** @param {string} path */
const damaged = (path) => damage(`${path} is damaged: it fails its checksum.`);

/**
 * From its file on a disc.
 * @param {Volume} volume
 * @param {string} path
 */
export async function openSegment(volume, path) {
  const front = await volume(path, 0, 8);
  if (!front) throw damage(`${path} is missing from the disc.`);
  if (front.length < 8) throw damaged(path);
  const view = new DataView(front.buffer, front.byteOffset);
  const body = 8 + view.getUint32(0, true);
  const head = await volume(path, 8, body);
  if (!head?.length || crc32(head) !== view.getUint32(4, true)) throw damaged(path);
  const { crc32: checks, ...fields } = JSON.parse(UTF8.decode(head));
  return new Segment(fields, async (start, end) => {
    const [first, past] = [Math.floor(start / CHECKED), Math.ceil(end / CHECKED)];
    const bytes = (await volume(path, body + first * CHECKED, body + past * CHECKED)) ?? new Uint8Array();
    for (let n = first, at = 0; n < past; n++, at += CHECKED) {
      if (crc32(bytes.subarray(at, at + CHECKED)) !== checks[n]) throw damaged(path);
    }
    return bytes.subarray(start - first * CHECKED, end - first * CHECKED);
  });
}

export class Segment {
  /**
   * @param {Head} head
   * @param {(start: number, end: number) => Promise<Uint8Array>} read A slice of its body.
   */
  constructor(head, read) {
    this.head = head;
    this.read = read;
  }

  /**
   * Where the postings of the terms that fit a pattern lie.
   * @param {string} pattern
   */
  async extents(pattern) {
    const { blocks, postings } = this.head;
    const wild = isWild(pattern);
    const prefix = pattern.split(/[*?]/)[0];
    const [low, high] = [inOrder(prefix), inOrder(prefix) + (wild ? "\uffff\uffff" : "")];
    const first = Math.max(countBefore(blocks, ([term]) => inOrder(term) > low) - 1, 0);
    const end = countBefore(blocks, ([term]) => inOrder(term) > high);
    /** @type {Extent[]} */
    const found = [];
    if (end <= first) return found;
    const from = blocks[first][1];
    const bytes = await this.read(from, blocks[end]?.[1] ?? postings);
    const fits = matcher(pattern);
    // Truncation on the left reads every block, and most lack the pattern's letters.
    const letters = `${pattern} `.split(/[*?]/).reduce((a, b) => (b.length > a.length ? b : a));
    for (let n = first; n < end; n++) {
      const lines = UTF8.decode(bytes.subarray(blocks[n][1] - from, (blocks[n + 1]?.[1] ?? postings) - from));
      if (!lines.includes(letters)) continue;
      for (let at = 0, start = postings + blocks[n][2]; at < lines.length; at++) {
        const term = lines.slice(at, (at = lines.indexOf(" ", at)));
        let length = 0;
        while (lines.charCodeAt(++at) >= 48) length = length * 10 + lines.charCodeAt(at) - 48;
        if (wild ? fits(term) && !isStopWord(term) : term === pattern) found.push([start, start + length]);
        start += length;
      }
    }
    return found;
  }

  /**
   * At least `count` terms on either side of one, where there are so many.
   * @param {string} term
   * @param {number} count
   */
  async termsAround(term, count) {
    const { blocks, postings } = this.head;
    const [at, more] = [countBefore(blocks, ([first]) => inOrder(first) > inOrder(term)), Math.ceil(count / BLOCK_TERMS)];
    const lines = await this.read(blocks[Math.max(at - 1 - more, 0)]?.[1] ?? 0, blocks[at + more]?.[1] ?? postings);
    return UTF8.decode(lines).match(/^[^ \n]+/gm) ?? [];
  }

  /**
   * The positions of these terms together, in order.
   * @param {Extent[]} extents
   */
  async positions(extents) {
    /** @type {Extent[][]} */
    const runs = [];
    extents.forEach((extent, n) => {
      if (!n || extent[0] - extents[n - 1][1] > WORTH_SKIPPING) runs.push([]);
      runs[runs.length - 1].push(extent);
    });
    const slices = await Promise.all(runs.map((run) => this.read(run[0][0], run[run.length - 1][1])));
    const positions = new Uint32Array(extents.reduce((sum, [start, end]) => sum + end - start, 0));
    let count = 0;
    runs.forEach((run, n) => {
      for (const [start, end] of run) count = decode(slices[n], start - run[0][0], end - run[0][0], positions, count);
    });
    return extents.length > 1 ? sorted(positions.subarray(0, count)) : positions.subarray(0, count);
  }
}

/**
 * Adds one term's positions to the `count` that are there, and gives the new count.
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} end
 * @param {Uint32Array} positions
 * @param {number} count
 */
function decode(bytes, start, end, positions, count) {
  let filled = count;
  for (let at = start, position = 0, shift = 0; at < end; at++) {
    position += (bytes[at] & 127) << shift;
    shift = bytes[at] < 128 ? 0 : shift + 7;
    if (!shift) positions[filled++] = position;
  }
  return filled;
}

/**
 * A bit for each sorts them in linear time. Those that are equal, as in a site's index by passage, become one.
 * @param {Uint32Array} positions
 */
function sorted(positions) {
  let last = 0;
  for (let n = 0; n < positions.length; n++) last = Math.max(last, positions[n]);
  const bits = new Int32Array((last >>> 5) + 1);
  for (let n = 0; n < positions.length; n++) bits[positions[n] >>> 5] |= 1 << positions[n];
  let count = 0;
  for (let at = 0; at < bits.length; at++) {
    for (let rest = bits[at]; rest; rest &= rest - 1) positions[count++] = 32 * at + 31 - Math.clz32(rest & -rest);
  }
  return positions.subarray(0, count);
}
