// The page's source on a disc: records from the page itself, pages from files that the user chose.

import { indexNumber } from "viewer/query/numbers.js";
import { DiscSearch } from "viewer/search/disc_search.js";
import { openSegment } from "viewer/search/segment.js";
import { openTextIndex } from "viewer/search/text_index.js";
import { Missing, Problem, SETUP, carried } from "viewer/setup.js";
import { openCopy } from "viewer/sources/copy.js";
import { join, readImages } from "viewer/sources/page_files.js";
import { readWords } from "viewer/sources/page_words.js";

/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Copy } from "viewer/sources/copy.js" */
/** @import { Image } from "viewer/sources/page_files.js" */
/**
 * @typedef {"cpc" | "text" | "from_pages"} LeftOutIfEmpty
 * @typedef {Omit<PatentRecord, LeftOutIfEmpty | "disc"> & Partial<Pick<PatentRecord, LeftOutIfEmpty>>} StoredRecord
 */

const FULLTEXT = "/OTHERAPL/FULLTEXT";
/** @param {PatentRecord} record */
const stemOf = (record) => `${FULLTEXT}/${record.office}${record.kind}/${indexNumber(record.number)}`;

export class DiscSource {
  /** @type {Copy | undefined} */
  #copy;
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
    const records = carried("records");
    const empty = { cpc: [], text: null, from_pages: [], typeset: false, corrected: [], corrected_on: {}, withdrawn: null, source_disc: null };
    const whole = records.map((record) => ({ ...empty, ...record, disc: disc.id }));
    this.byId = new Map(whole.map((record) => [record.id, record]));
    this.#search = new DiscSearch(whole, {
      index: () => (this.needsDisc ? null : this.#openTextIndex()),
      pages: (record) => this.#divided(`${stemOf(record)}.TXT`),
      parts: (record) => this.officeText(record),
    });
  }

  get needsDisc() {
    return !this.#copy;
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

  /** Take a copy from the chosen files. If they hold none, the one before stays. @param {File[]} files */
  async open(files) {
    this.#copy = await openCopy(files, this.#disc);
    this.#last = this.#textIndex = undefined;
  }

  /** @param {PatentRecord} record @param {number} number */
  async page(record, number) {
    const files = this.#chosen.pageFiles.get(record.office + record.kind.padEnd(2) + indexNumber(record.number)) ?? [];
    let page;
    if (files.length && files.every((file) => file.path === files[0].path) && (record.pages ?? 1) > 1) {
      const { path } = files[0];
      if (this.#last?.path !== path) this.#last = { path, pages: readImages(await this.#chosen.read(path)) };
      const image = this.#last.pages[number - 1];
      // A copy of its own, or each page that was ever decoded would stay in memory.
      page = image?.copy();
    } else {
      const paths = files.filter((file, n) => (file.page || n + 1) === number).map((file) => file.path);
      const images = (await Promise.all(paths.map((path) => this.#chosen.read(path)))).flatMap(readImages);
      page = images.length && join(images);
    }
    if (!page) throw new Problem(`Page ${number} of ${record.id} is not on the disc.`);
    return page;
  }

  /** @param {PatentRecord} record */
  async words(record) {
    const stem = stemOf(record);
    if (!record.text || (record.text === "xml" && !(await this.#chosen.has(`${stem}.TXT`)))) return [];
    const pages = readWords(await this.#chosen.read(`${stem}.TXT`), await this.#chosen.read(`${stem}.POS`));
    if (pages.length !== record.pages) throw new Problem(`${stem}.TXT has the wrong number of pages.`);
    return pages;
  }

  /** The text of the office's XML, by part. @param {PatentRecord} record */
  async officeText(record) {
    const path = `${stemOf(record)}.PRT`;
    const parts = record.text === "xml" || (await this.#chosen.has(path)) ? await this.#divided(path) : [];
    return Object.fromEntries(parts.map((part) => [part.split("\n", 1)[0], part.slice(part.indexOf("\n") + 1)]));
  }

  /** @param {PatentRecord} record */
  async text(record) {
    return { pages: await this.words(record), parts: await this.officeText(record) };
  }

  async files() {
    const names = Object.keys(SETUP.downloads);
    const held = await Promise.all(names.map((name) => this.#chosen.has(SETUP.downloads[name])));
    return names.filter((_, n) => held[n]);
  }

  /** @param {string} _ @param {string} name */
  async file(_, name) {
    return new Blob([await this.#chosen.read(SETUP.downloads[name])]);
  }

  get #chosen() {
    if (!this.#copy) throw new Problem("Choose the disc's folder or image file first.");
    return this.#copy;
  }

  /** A text file's pages or parts. @param {string} path */
  async #divided(path) {
    return new TextDecoder().decode(await this.#chosen.read(path)).split("\f").slice(0, -1);
  }

  #openTextIndex() {
    const copy = this.#chosen;
    this.#textIndex ??= segmentsOf(copy)
      .then((paths) => openTextIndex(paths.map((path) => () => openSegment(copy.volume, path)), [...this.byId.values()]))
      .catch((error) => {
        this.#textIndex = undefined; // a drive may do better next time
        throw error;
      });
    return this.#textIndex;
  }
}

/** The files of the index of the text. @param {Copy} copy */
async function segmentsOf(copy) {
  /** @type {string[]} */
  const paths = [];
  const next = () => `/OTHERAPL/TEXTINDX/${String(paths.length + 1).padStart(4, "0")}.IDX`;
  while (await copy.has(next())) paths.push(next());
  return paths;
}
