// A disc's files, from an image or a folder that the user chose.

import { Problem } from "viewer/setup.js";
import { ascii } from "viewer/sources/page_files.js";

/**
 * @typedef {(path: string, start?: number, end?: number) => Promise<Uint8Array<ArrayBuffer> | null>} Volume
 *   Gives a file's bytes or a slice of them, or null if there is no such file.
 * @typedef {{sector: number, length: number, entries?: Promise<Map<string, Entry>>}} Entry
 */

const SECTOR = 2048;
const RAW = { sector: 2352, header: 16 };

/** @type {(name: string) => string} Systems show names in either case, with or without the version and a last dot. */
const bare = (name) => name.toUpperCase().replace(/\.?(;1)?$/, "");

/** A fault that another copy may not have. The page hears of it, and offers to take one. @param {string} message */
export function damage(message) {
  dispatchEvent(new Event("damage"));
  return new Problem(message);
}

/** @param {Blob} blob */
async function bytesOf(blob) {
  const buffer = await blob.arrayBuffer().catch(() => {
    throw damage("The disc cannot be read. If it was taken out or its files were moved, choose it again.");
  });
  return new Uint8Array(buffer);
}

/**
 * Each volume among the chosen files: folders that hold one of the `markers`, then images.
 * @param {File[]} files
 * @param {string[]} markers
 * @returns {AsyncGenerator<Volume>}
 */
export async function* volumes(files, markers) {
  const byPath = new Map(files.map((file) => [`/${bare(file.webkitRelativePath)}`, file]));
  /** @param {string} marker */
  const rootsWith = (marker) => [...byPath.keys()].filter((path) => path.endsWith(marker)).map((path) => path.slice(0, -marker.length));
  for (const root of new Set(markers.flatMap(rootsWith))) {
    yield async (name, start, end) => {
      const file = byPath.get(root + name);
      return file ? bytesOf(file.slice(start, end)) : null;
    };
  }
  const sheets = files.filter((each) => /\.cue$/i.test(each.name));
  const named = await Promise.all(sheets.map(namedBy));
  /** @param {File} file */
  const isImage = ({ name }) => /\.(iso|bin|img)$/i.test(name) || named.some((each) => bare(each) === bare(name));
  const images = files.filter((each) => files.length === sheets.length + 1 || isImage(each));
  for (const file of images.filter((each) => !sheets.includes(each))) {
    const volume = await imageVolume(file);
    if (volume) yield volume;
  }
  // A browser opens only what the user has chosen.
  if (named[0] && files.length === sheets.length) {
    throw new Problem(`${sheets[0].name} only describes the disc. Choose ${named[0]}, alone or with it.`);
  }
}

/** @param {File} sheet */
async function namedBy(sheet) {
  const [, quoted, plain] = /^\s*FILE\s+(?:"(.*)"|(\S+))/im.exec(await sheet.slice(0, 65536).text()) ?? [];
  return (quoted ?? plain ?? "").replace(/^.*[\\/]/, "");
}

/**
 * @param {File} file
 * @returns {Promise<Volume | null>}
 */
async function imageVolume(file) {
  const isRaw = (await bytesOf(file.slice(0, 12))).join("") === `0${"255".repeat(10)}0`;

  /** @param {Entry} entry */
  async function read({ sector, length }) {
    const [size, skip] = isRaw ? [RAW.sector, RAW.header] : [SECTOR, 0];
    const count = Math.ceil(length / SECTOR);
    const bytes = await bytesOf(file.slice(sector * size, (sector + count) * size));
    if (bytes.length < count * size) throw damage(`${file.name} is cut off.`);
    for (let n = 0; isRaw && n < count; n++) {
      bytes.copyWithin(n * SECTOR, n * size + skip, n * size + skip + SECTOR);
    }
    return bytes.subarray(0, length);
  }

  /** @param {Entry} directory */
  async function list(directory) {
    const bytes = await read(directory);
    if (!bytes[0]) throw damage(`A directory of ${file.name} is damaged.`);
    const entries = new Map();
    for (let at = 0; at < bytes.length; at += bytes[at] || SECTOR - (at % SECTOR)) {
      if (!bytes[at]) continue;
      entries.set(bare(ascii(bytes.subarray(at + 33, at + 33 + bytes[at + 32]))), extent(bytes, at));
    }
    return entries;
  }

  if (file.size < 17 * RAW.sector) return null;
  const descriptor = await read({ sector: 16, length: SECTOR });
  if (ascii(descriptor.subarray(1, 6)) !== "CD001") return null;
  const root = extent(descriptor, 156);
  return async (path, start = 0, end = Infinity) => {
    /** @type {Entry | undefined} */
    let entry = root;
    for (const name of path.split("/").slice(1)) {
      entry &&= (await (entry.entries ??= list(entry))).get(name);
    }
    if (!entry) return null;
    const skipped = Math.floor(start / SECTOR);
    const length = Math.max(Math.min(end, entry.length) - skipped * SECTOR, 0);
    return (await read({ sector: entry.sector + skipped, length })).subarray(start % SECTOR);
  };
}

/**
 * Where an ISO 9660 directory record says that its file lies.
 * @param {Uint8Array} bytes
 * @param {number} at
 * @returns {Entry}
 */
function extent(bytes, at) {
  const view = new DataView(bytes.buffer, bytes.byteOffset + at);
  return { sector: view.getUint32(2, true), length: view.getUint32(10, true) };
}
