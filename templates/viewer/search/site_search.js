// A query's answer on a static site. It is the disc's search, which here fetches only what the query needs.

import { TEXT_LISTS, leaves, patternsOf } from "viewer/query/tree.js";
import { isWild, matcher } from "viewer/query/words.js";
import { DiscSearch } from "viewer/search/disc_search.js";
import { SETUP, listsOf } from "viewer/setup.js";

/** @import { Tree } from "viewer/query/tree.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @import { DiscText } from "viewer/search/disc_search.js" */
/** @import { openTextIndex } from "viewer/search/text_index.js" */
/**
 * @typedef {PatentRecord & {words: number, order: string}} Listed A record with the columns that were fetched so far.
 * @typedef {object} SiteFiles
 * @property {(form: "passages" | "positions") => ReturnType<typeof openTextIndex>} indexOf
 * @property {(column: string) => Promise<void>} fill Adds a column to the records.
 * @property {(id: string) => Promise<PatentRecord>} record
 */

const NAMES = ["IN", "AT"]; // applicants are in every record, for narrowing
const INDEXED = [...listsOf("TI"), ...listsOf("AB"), ...NAMES, ...TEXT_LISTS];
/** The lists that need each column. */
const COLUMNS = {
  titles: listsOf("TI"),
  abstracts: listsOf("AB"),
  inventors: ["IN"],
  agents: ["AT"],
  application: ["AP", "AP+", "AD"],
  priorities: ["PRN", "PRN+", "PRD", "PRC", "PR", "PR+"],
  ipc: ["IC"],
  cpc: ["CPC", "NC"],
  national_classes: ["NC"],
  language: ["LA"],
  designated_states: ["DS"],
};

/** @param {Tree} node @returns {string[]} */
function listsIn(node) {
  if ("lists" in node) return node.lists;
  if ("field" in node) return [node.field];
  return ("not" in node ? [node.not] : "and" in node ? node.and : node.or).flatMap(listsIn);
}

/** The index matches no stop word by truncation, but a name may be one. @param {string} pattern */
const fitsStopWord = (pattern) => pattern !== "*" && isWild(pattern) && SETUP.stop_words.some(matcher(pattern));

export class SiteSearch extends DiscSearch {
  /**
   * @param {Listed[]} records
   * @param {SiteFiles & Omit<DiscText, "index">} files
   */
  constructor(records, files) {
    super(records, { ...files, index: () => files.indexOf("passages") });
    this.listed = records;
    this.files = files;
  }

  /** @type {DiscSearch["inText"]} */
  async inText(tree) {
    const needsNames = leaves(tree).some((leaf) => leaf.lists.some((list) => NAMES.includes(list)) && patternsOf(leaf).some(fitsStopWord));
    const lists = INDEXED.filter((list) => !(needsNames && NAMES.includes(list)));
    await this.#fill(listsIn(tree).filter((list) => !lists.includes(list)));
    const all = leaves(tree).filter((leaf) => leaf.lists.some((list) => lists.includes(list)));
    const form = all.some((leaf) => patternsOf(leaf).length > 1) ? "positions" : "passages";
    const found = all.length ? await this.lookUp(await this.files.indexOf(form), all, lists) : new Map();
    return { text: { found, lists, lengths: this.listed.map((record) => record.words) }, findings: [] };
  }

  /** @type {DiscSearch["browse"]} */
  async browse(field, start, limit, backwards) {
    await this.#fill(listsOf(field));
    return super.browse(field, start, limit, backwards);
  }

  /** @param {number} number */
  whole(number) {
    return this.files.record(this.records[number].id);
  }

  /** @param {number[]} found */
  async sortByNumber(found) {
    await this.files.fill("order");
    found.sort((a, b) => (this.listed[a].order < this.listed[b].order ? -1 : 1));
  }

  /** @param {string[]} lists */
  #fill(lists) {
    const needed = Object.entries(COLUMNS).filter(([, of]) => of.some((list) => lists.includes(list)));
    return Promise.all(needed.map(([column]) => this.files.fill(column)));
  }
}
