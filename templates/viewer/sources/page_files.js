// Page files as they lie on our discs (ST.40 §18): TIFF, or ST.33 pages and frames.

import { Problem } from "viewer/setup.js";
import { decode } from "viewer/sources/group4.js";

/**
 * @typedef {Uint8Array<ArrayBuffer>} Bytes
 * @typedef {{width: number, height: number, xDpi: number, yDpi: number}} Size
 * @typedef {Size & {rows: () => (Int32Array | number[])[], stream?: Bytes}} Scan
 *   A page's black runs, and its Group 4 stream unless it was joined from frames.
 * @typedef {{frame: number, lastFrame: number, x: number, y: number}} Place Of an ST.33 frame in its page.
 * @typedef {Scan & Place & {copy: () => Image}} Image A page or a frame, as a file holds it.
 */

const HEADER = 256;
const UNCUT = { frame: 0, lastFrame: 0, x: 0, y: 0 };

/** @param {Uint8Array} bytes */
export const ascii = (bytes) => new TextDecoder("latin1").decode(bytes);

/** @param {Size & Place} size @param {Bytes} stream @returns {Image} */
function page(size, stream) {
  /** @type {Int32Array[] | undefined} */
  let rows;
  return {
    ...size,
    stream,
    rows: () => (rows ??= decode(stream, size.width, size.height)),
    copy: () => page(size, stream),
  };
}

/** The pages or the frame in one file. @param {Bytes} bytes */
export function readImages(bytes) {
  return ascii(bytes.subarray(0, 3)) === "II*" ? readTiff(bytes) : [readSt33(bytes)];
}

/**
 * One page from its frames. Frame 0, the reduced whole, counts only where there are no others.
 * @param {Image[]} images
 * @returns {Scan}
 */
export function join(images) {
  const frames = images.filter((each) => each.frame).sort((a, b) => a.x - b.x);
  if (frames.length !== images[0].lastFrame) throw new Problem("A frame of the page is missing.");
  if (!frames.length) return images[0];
  const width = Math.max(...frames.map((each) => each.x + each.width));
  const height = Math.max(...frames.map((each) => each.y + each.height));
  /** @type {number[][]} */
  const rows = Array.from({ length: height }, () => []);
  for (const frame of frames) {
    frame.rows().forEach((row, y) => row.forEach((x) => rows[frame.y + y].push(frame.x + x)));
  }
  return { width, height, xDpi: frames[0].xDpi, yDpi: frames[0].yDpi, rows: () => rows };
}

/** @param {Bytes} bytes */
function readTiff(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  /** @param {number} at */
  const long = (at) => view.getUint32(at, true);
  const pages = [];
  for (let at = long(4); at && pages.length < 10_000; at = long(at)) {
    /** @type {Record<number, number>} */
    const tags = {};
    const end = at + 2 + 12 * view.getUint16(at, true);
    for (at += 2; at < end; at += 12) tags[view.getUint16(at, true)] = long(at + 8);
    if (tags[259] !== 4) throw new Problem("The page is not in Group 4.");
    const [xDpi, yDpi] = [282, 283].map((tag) => long(tags[tag]) / long(tags[tag] + 4));
    const stream = bytes.subarray(tags[273], tags[273] + tags[279]);
    pages.push(page({ ...UNCUT, width: tags[256], height: tags[257], xDpi, yDpi }, stream));
  }
  return pages;
}

/** @param {Bytes} bytes */
function readSt33(bytes) {
  const prefix = ascii(bytes.subarray(4, HEADER));
  /** @param {number} offset @param {number} length */
  const field = (offset, length) => Number(prefix.slice(offset, offset + length));
  if (prefix.slice(181, 183) !== "M2") throw new Problem("The page is neither TIFF nor ST.33.");
  const size = { xDpi: field(47, 5), yDpi: field(52, 5), width: field(57, 5), height: field(62, 5) };
  const place = { frame: field(21, 4), lastFrame: field(80, 4), x: field(113, 6), y: field(119, 6) };
  return page({ ...size, ...place }, bytes.subarray(HEADER));
}
