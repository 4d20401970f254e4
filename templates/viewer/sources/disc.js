// The page's source on a disc: records from the page itself, pages from files that the user chose.

import { indexNumber } from "viewer/query/numbers.js";
import { DiscSearch } from "viewer/search/disc_search.js";
import { openTextIndex } from "viewer/search/text_index.js";
import { Missing, Problem, SETUP } from "viewer/setup.js";
import { ascii, join, readImages } from "viewer/sources/page_files.js";
import { readWords } from "viewer/sources/page_words.js";
import { volumes } from "viewer/sources/volume.js";

/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Image } from "viewer/sources/page_files.js" */
/** @import { Volume } from "viewer/sources/volume.js" */
/**
 * @typedef {"cpc" | "text" | "from_pages"} LeftOutIfEmpty
 * @typedef {Omit<PatentRecord, LeftOutIfEmpty | "disc"> & Partial<Pick<PatentRecord, LeftOutIfEmpty>>} StoredRecord
 */

const INFO = "/OTHERAPL/DISCINFO/DISC.JSN";
const FULLTEXT = "/OTHERAPL/FULLTEXT";
const TEXT_INDEX = "/OTHERAPL/TEXTINDX/";
const CHECKSUMS = "/OTHERAPL/CHECKSUM/SHA256.TXT";
/** @type {Record<string, number[]>} Annex F: the columns of a line's number, page and path. */
const OPEN_INDEXES = { "/EXCHANGE.IDX": [5, 14, 46], "/IMAGELOC.TXT": [4, 12, 44] };
/** @param {Uint8Array | null} bytes */
const linesOf = (bytes) => ascii(bytes ?? new Uint8Array()).split(/\r?\n/).filter(Boolean);
/** @param {PatentRecord} record */
const stemOf = (record) => `${FULLTEXT}/${record.office}${record.kind}/${indexNumber(record.number)}`;

export class DiscSource {
  needsDisc = true;
  /** @type {Volume} Empty until the disc is chosen. */
  #volume = async () => null;
  /** @type {Map<string, string>} */
  #digests = new Map();
  /** @type {Map<string, {page: number, path: string}[]>} */
  #files = new Map();
  /** @type {{path: string, pages: Image[]} | undefined} */
  #last;
  #disc;
  #search;
  /** @type {ReturnType<typeof openTextIndex> | undefined} */
  #textIndex;

  /** @param {{id: string, batch: string}} disc */
  constructor(disc) {
    this.#disc = disc;
    /** @type {StoredRecord[]} */
    const records = JSON.parse(document.getElementById("records")?.textContent ?? "");
    const whole = records.map((record) => ({ cpc: [], text: null, from_pages: [], ...record, disc: disc.id }));
    this.byId = new Map(whole.map((record) => [record.id, record]));
    this.#search = new DiscSearch(whole, {
      index: () => (this.needsDisc ? null : this.#openTextIndex()),
      pages: (record) => this.#divided(`${stemOf(record)}.TXT`),
      parts: (record) => this.officeText(record),
    });
  }

  async info() {
    return { title: this.#disc.id, discs: [{ id: this.#disc.id }], edition: this.#disc.batch };
  }

  /**
   * @param {string} query
   * @param {number} offset
   * @param {number} limit
   * @param {boolean} newest
   * @param {string} sort
   * @param {boolean} counts
   */
  search(query, offset, limit, newest, sort, counts) {
    return this.#search.search(query, { offset, limit, newest, sort, counts });
  }

  /** @param {string} field @param {string} start @param {number} limit @param {boolean} backwards */
  async browse(field, start, limit, backwards) {
    return this.#search.browse(field, start, limit, backwards);
  }

  /** @param {string} id */
  async record(id) {
    const record = this.byId.get(id);
    if (!record) throw new Missing(`${id} is not on this disc.`);
    return record;
  }

  /** Take the disc from the chosen files, which may hold other discs too. @param {File[]} files */
  async open(files) {
    let other;
    for await (const volume of volumes(files, INFO)) {
      const info = ascii((await volume(INFO)) ?? new Uint8Array());
      const [id, batch] = ["id", "batch"].map((key) => new RegExp(`"${key}": "(.*?)"`).exec(info)?.[1]);
      if (id === this.#disc.id && batch === this.#disc.batch) return this.#adopt(volume);
      other ??= id === this.#disc.id ? `another edition of ${id}` : id;
    }
    throw new Problem(
      other
        ? `That is ${other}. This page belongs to ${this.#disc.id}.`
        : `That is not ${this.#disc.id}. Choose the folder that holds OTHERAPL, or the .iso or .bin file.`,
    );
  }

  /** @param {PatentRecord} record @param {number} number */
  async page(record, number) {
    this.#require();
    const files = this.#files.get(record.office + record.kind.padEnd(2) + indexNumber(record.number)) ?? [];
    let page;
    if (files.length && files.every((file) => file.path === files[0].path) && (record.pages ?? 1) > 1) {
      const { path } = files[0];
      if (this.#last?.path !== path) this.#last = { path, pages: readImages(await this.#read(path)) };
      const image = this.#last.pages[number - 1];
      // A copy of its own, or each page that was ever decoded would stay in memory.
      page = image?.copy();
    } else {
      const paths = files.filter((file, n) => (file.page || n + 1) === number).map((file) => file.path);
      const images = (await Promise.all(paths.map((path) => this.#read(path)))).flatMap(readImages);
      page = images.length && join(images);
    }
    if (!page) throw new Problem(`Page ${number} of ${record.id} is not on the disc.`);
    return page;
  }

  /** @param {PatentRecord} record */
  async words(record) {
    this.#require();
    const stem = stemOf(record);
    if (!record.text || (record.text === "xml" && !this.#digests.has(`${stem}.TXT`))) return [];
    const pages = readWords(await this.#read(`${stem}.TXT`), await this.#read(`${stem}.POS`));
    if (pages.length !== record.pages) throw new Problem(`${stem}.TXT has the wrong number of pages.`);
    return pages;
  }

  /** The text of the office's XML, by part. @param {PatentRecord} record */
  async officeText(record) {
    this.#require();
    const path = `${stemOf(record)}.PRT`;
    const parts = record.text === "xml" || this.#digests.has(path) ? await this.#divided(path) : [];
    return Object.fromEntries(parts.map((part) => [part.split("\n", 1)[0], part.slice(part.indexOf("\n") + 1)]));
  }

  /** @param {PatentRecord} record */
  async text(record) {
    return { pages: await this.words(record), parts: await this.officeText(record) };
  }

  async files() {
    this.#require();
    return Object.keys(SETUP.downloads).filter((name) => this.#digests.has(SETUP.downloads[name]));
  }

  /** @param {string} _ @param {string} name */
  async file(_, name) {
    return new Blob([await this.#read(SETUP.downloads[name])]);
  }

  #require() {
    if (this.needsDisc) throw new Problem("Choose the disc's folder or image file first.");
  }

  /** A text file's pages or parts. @param {string} path */
  async #divided(path) {
    return new TextDecoder().decode(await this.#read(path)).split("\f").slice(0, -1);
  }

  #openTextIndex() {
    const paths = [...this.#digests.keys()].filter((path) => path.startsWith(TEXT_INDEX));
    this.#textIndex ??= openTextIndex(this.#volume, paths, [...this.byId.values()]).catch((error) => {
      this.#textIndex = undefined; // a drive may do better next time
      throw error;
    });
    return this.#textIndex;
  }

  /** @param {Volume} volume */
  async #adopt(volume) {
    this.#textIndex = undefined;
    this.#volume = volume;
    this.#digests = new Map(linesOf(await volume(CHECKSUMS)).map((l) => [`/${l.slice(66)}`, l.slice(0, 64)]));
    const index = Object.keys(OPEN_INDEXES).find((path) => this.#digests.has(path));
    if (!index) throw new Problem(`The disc's ${CHECKSUMS} is lost or damaged.`);
    const [number, page, path] = OPEN_INDEXES[index];
    this.#files.clear();
    for (const line of linesOf(await this.#read(index))) {
      const key = line.slice(0, 4) + line.slice(number, number + 8);
      const files = this.#files.get(key) ?? [];
      this.#files.set(key, files);
      files.push({
        page: Number(line.slice(page, page + 4)),
        path: line.slice(path).trim().replaceAll("\\", "/"),
      });
    }
    this.needsDisc = false;
  }

  /** A file that fails its checksum is never shown. @param {string} path */
  async #read(path) {
    const bytes = await this.#volume(path);
    if (!bytes) throw new Problem(`${path} is missing from the disc.`);
    // Browsers offer SHA-256 to files and to HTTPS, but not to a copy of the disc on plain HTTP.
    const digest = crypto.subtle && new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    const hex = digest && Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
    if (hex && hex !== this.#digests.get(path)) {
      throw new Problem(`${path} is damaged: it fails its checksum.`);
    }
    return bytes;
  }
}
