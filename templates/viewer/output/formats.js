// Writing PNG, TIFF and ZIP files. Group 4 streams are copied, never recoded.

import { crc32 } from "viewer/crc32.js";
import { Problem } from "viewer/setup.js";
import { packed } from "viewer/sources/raster.js";

/** @import { Bytes, Scan } from "viewer/sources/page_files.js" */
/** @typedef {number | Numbers[]} Numbers */

/** @param {string} text */
const utf8 = (text) => new TextEncoder().encode(text);
/** @param {number} n */
const short = (n) => [n & 255, (n >> 8) & 255];
/** @param {number} n */
const long = (n) => [...short(n), ...short(n >>> 16)];
/** @param {number} n */
const bigLong = (n) => long(n).reverse();
/** @type {(part: Numbers) => number[]} */
const flat = (part) => (Array.isArray(part) ? part.flatMap(flat) : [part]);
/** @param {Numbers[]} parts */
const bytes = (...parts) => Uint8Array.from(flat(parts));

/** @param {BlobPart} data */
export async function deflate(data) {
  const stream = new Blob([data]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @param {Scan} page */
export async function png(page) {
  /** @param {string} name @param {Bytes} data */
  const chunk = (name, data) => [
    bytes(bigLong(data.length)), name, data, bytes(bigLong(crc32(utf8(name), data))),
  ];
  const perMetre = [page.xDpi, page.yDpi].map((dpi) => bigLong(Math.round(dpi / 0.0254)));
  const parts = [
    bytes(137, 80, 78, 71, 13, 10, 26, 10),
    ...chunk("IHDR", bytes(bigLong(page.width), bigLong(page.height), 1, 0, 0, 0, 0)),
    ...chunk("pHYs", bytes(perMetre, 1)),
    ...chunk("IDAT", await deflate(packed(page, 1))),
    ...chunk("IEND", bytes()),
  ];
  return new Blob(parts, { type: "image/png" });
}

/**
 * A page that was joined from frames has no stream, and is deflated.
 * @param {AsyncIterable<Scan>} pages
 * @param {boolean} compressed
 */
export async function tiff(pages, compressed) {
  const [SHORT, LONG, RATIONAL] = [3, 4, 5];
  /** @type {BlobPart[]} */
  const parts = [bytes(73, 73, 42, 0, long(8))];
  let offset = 8;
  /** @type {Bytes | undefined} Where the page before says that the next one lies. */
  let link;
  for await (const page of pages) {
    const stream = compressed && page.stream;
    const data = stream || (compressed ? await deflate(packed(page)) : packed(page));
    const values = offset + 2 + 12 * 12 + 4;
    const tags = [
      [256, LONG, page.width], [257, LONG, page.height], [258, SHORT, 1],
      [259, SHORT, stream ? 4 : compressed ? 8 : 1], [262, SHORT, stream ? 0 : 1],
      [273, LONG, values + 16], [277, SHORT, 1], [278, LONG, page.height], [279, LONG, data.length],
      [282, RATIONAL, values], [283, RATIONAL, values + 8], [296, SHORT, 2],
    ];
    link?.set(long(offset));
    link = new Uint8Array(4);
    parts.push(
      bytes(short(tags.length), tags.map(([tag, type, value]) => [short(tag), short(type), long(1), long(value)])),
      link,
      bytes([page.xDpi, 1, page.yDpi, 1].map(long)),
      new Blob([data, new Uint8Array(data.length % 2)]),
    );
    offset = values + 16 + data.length + (data.length % 2);
    if (offset > 0xffffffff) throw new Problem("That is more than the 4 GB that a TIFF file holds.");
  }
  return new Blob(parts, { type: "image/tiff" });
}

/** The names are ASCII. @param {[name: string, Blob][]} files */
export async function zip(files) {
  const now = new Date();
  const time = (now.getHours() << 11) | (now.getMinutes() << 5);
  const date = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [name, blob] of files) {
    const crc = crc32(new Uint8Array(await blob.arrayBuffer()));
    const entry = [[10, 0, 0, time, date].map(short), [crc, blob.size, blob.size, name.length].map(long)];
    parts.push(bytes(80, 75, 3, 4, entry), name, blob);
    directory.push(bytes(80, 75, 1, 2, short(10), entry, Array(10).fill(0), long(offset)), name);
    offset += 30 + name.length + blob.size;
  }
  if (offset > 0xffffffff) throw new Problem("That is more than the 4 GB that a ZIP file holds.");
  const list = new Blob(directory);
  const end = bytes(80, 75, 5, 6, [0, 0, files.length, files.length].map(short), long(list.size), long(offset), 0, 0);
  return new Blob([...parts, list, end], { type: "application/zip" });
}
