// The page's source on a static site: the files of docs/reference/site.md, each fetched whole.

import { Segment } from "viewer/search/segment.js";
import { SiteSearch } from "viewer/search/site_search.js";
import { inTurn, openTextIndex } from "viewer/search/text_index.js";
import { Missing, Problem } from "viewer/setup.js";
import { readImages } from "viewer/sources/page_files.js";
import { readWords } from "viewer/sources/page_words.js";

/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Listed } from "viewer/search/site_search.js" */
/** @typedef {{title: string, discs: {id: string}[], edition: string, groups: {name: string}[]}} Info */

const MOST_KEPT = 256; // files

/** @param {string} path @param {RequestCache} cache @param {AbortSignal} [signal] */
async function get(path, cache, signal) {
  const unreachable = () => {
    throw new Problem("The site does not answer.");
  };
  const response = await fetch(`data/${path}`, { cache, signal }).catch(unreachable);
  if (!response.ok) {
    throw new Problem(`The site answered ${response.status} for ${path}. If it has just been updated, load the page again.`);
  }
  return new Uint8Array(await response.arrayBuffer().catch(unreachable));
}

/** Unpacking checks the file's CRC. What fails may be only the browser's copy. @param {string} path @param {AbortSignal} [signal] */
async function unpacked(path, signal) {
  const usual = path.startsWith("index/") ? "default" : "no-cache"; // a group's name changes with its files
  for (const cache of /** @type {RequestCache[]} */ ([usual, "reload"])) {
    const stream = new Blob([await get(path, cache, signal)]).stream().pipeThrough(new DecompressionStream("gzip"));
    const buffer = await new Response(stream).arrayBuffer().catch(() => null);
    if (buffer) return new Uint8Array(buffer);
  }
  throw new Problem(`The site's file ${path} is damaged.`);
}

/** @param {Uint8Array} bytes */
const parsed = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
/** @param {string} path */
const json = async (path) => parsed(await unpacked(path));

/**
 * Keeps the latest answers. What has failed is tried again.
 * @template {string} Key
 * @template Value
 * @param {(key: Key) => Promise<Value>} make
 * @returns {(key: Key) => Promise<Value>}
 */
function kept(make) {
  /** @type {Map<Key, Promise<Value>>} */
  const known = new Map();
  return (key) => {
    const value = known.get(key) ?? make(key);
    known.delete(key);
    known.set(key, value);
    if (known.size > MOST_KEPT) known.delete([...known.keys()][0]);
    value.catch(() => known.delete(key));
    return value;
  };
}

const pieceAt = kept(unpacked);
/** @type {(id: string) => Promise<PatentRecord>} */
const recordOf = kept(async (id) => (await json(`documents/${id}/entry.bin`)).record);
/** @type {(id: string) => Promise<{words: string, parts: Record<string, string>}>} */
const textOf = kept((id) => json(`documents/${id}/text.bin`));

/**
 * @param {string} folder
 * @param {Listed[]} records
 */
async function openSegment(folder, records) {
  const { piece, ...head } = await json(`${folder}/head.bin`);
  head.documents = Object.fromEntries(records.map(({ id }, n) => [id, head.documents[n]]));
  return new Segment(head, async (start, end) => {
    const first = Math.floor(start / piece);
    const numbers = Array.from({ length: Math.ceil(end / piece) - first }, (_, n) => first + n);
    const pieces = await inTurn(numbers, (number) => pieceAt(`${folder}/${number}.bin`));
    return new Uint8Array(await new Blob(pieces).slice(start - first * piece, end - first * piece).arrayBuffer());
  });
}

async function openSite() {
  /** @type {Info} */
  const info = parsed(await get("site.json", "no-cache"));
  const groups = await inTurn(info.groups, async ({ name }) => {
    /** @type {Record<string, unknown[]>} */
    const list = await json(`index/${name}/list.bin`);
    const records = list.id.map((_, n) => {
      const held = Object.fromEntries(Object.entries(list).map(([key, values]) => [key, values[n]]));
      const [, office, number, kind] = /^(..)(.*)([A-Z]\d?)$/.exec(`${held.id}`) ?? [];
      return /** @type {Listed} */ ({ ...held, office, number: held.number ?? number, kind, titles: {}, abstracts: {} });
    });
    return { folder: `index/${name}`, records };
  });
  const records = groups.flatMap((group) => group.records);
  const search = new SiteSearch(records, {
    indexOf: kept((form) => openTextIndex(groups.map((each) => () => openSegment(`${each.folder}/${form}`, each.records)), records)),
    fill: kept(async (column) => {
      const values = (await inTurn(groups, ({ folder }) => json(`${folder}/${column}.bin`))).flat();
      records.forEach((record, n) => Object.assign(record, { [column]: values[n] }));
    }),
    record: recordOf,
    pages: async ({ id }) => (await textOf(id)).words.split("\f"),
    parts: async ({ id }) => (await textOf(id)).parts,
  });
  return { info, search, ids: new Set(records.map(({ id }) => id)) };
}

export class SiteSource {
  needsDisc = false;
  #open = kept(openSite);

  get #site() {
    return this.#open("");
  }

  async info() {
    return (await this.#site).info;
  }

  /** @param {string} query @param {number} offset @param {number} limit */
  async search(query, offset, limit, newest = false, sort = "disc", counts = false) {
    return (await this.#site).search.search(query, { offset, limit, newest, sort, counts });
  }

  /** @param {string} field @param {string} start @param {number} limit @param {boolean} backwards */
  async browse(field, start, limit, backwards) {
    return (await this.#site).search.browse(field, start, limit, backwards);
  }

  /** @param {string} id */
  async record(id) {
    if (!(await this.#site).ids.has(id)) throw new Missing(`${id} is not on this site.`);
    return recordOf(id);
  }

  /** @param {PatentRecord} record @param {number} number @param {AbortSignal} [signal] */
  async page({ id }, number, signal) {
    return readImages(await unpacked(`documents/${id}/${number}.bin`, signal))[0];
  }

  /** @param {PatentRecord} record @param {AbortSignal} [signal] */
  async words({ id, text }, signal) {
    const { words = "" } = text ? await textOf(id) : {};
    return words ? readWords(new TextEncoder().encode(words), await unpacked(`documents/${id}/places.bin`, signal)) : [];
  }

  /** @param {PatentRecord} record */
  async text(record) {
    const { words, parts } = await textOf(record.id);
    if (!words && !Object.keys(parts).length) throw new Problem("It was lost or damaged when the site was made.");
    return { pages: await this.words(record), parts };
  }

  /** A disc's own indexes are not offered: they would name withdrawn documents. @returns {Promise<string[]>} */
  async files() {
    return [];
  }

  /** @param {string} _ @param {string} name @returns {Promise<Blob>} */
  async file(_, name) {
    throw new Missing(`${name} is not on this site.`);
  }
}
