// A query's answer on a disc, in the form of the server's /api/search. A site's search builds on it.

import { parse } from "viewer/query/query.js";
import { TEXT_LISTS, isOfText, leaves } from "viewer/query/tree.js";
import { asTerm } from "viewer/query/values.js";
import { countsOf } from "viewer/search/counts.js";
import { hintsFor } from "viewer/search/hints.js";
import { Index } from "viewer/search/hits.js";
import { bestPlaces, matchAt } from "viewer/search/matches.js";
import { inTurn } from "viewer/search/text_index.js";
import { Problem, listsOf } from "viewer/setup.js";

/** @import { Leaf, Tree } from "viewer/query/tree.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @import { InText } from "viewer/search/hits.js" */
/** @import { Match } from "viewer/search/matches.js" */
/** @import { Occurrences, openTextIndex } from "viewer/search/text_index.js" */
/**
 * @typedef {object} DiscText Each method throws a Problem for what cannot be read.
 * @property {() => ReturnType<typeof openTextIndex> | null} index Null until the disc is chosen.
 * @property {(record: PatentRecord) => Promise<string[]>} pages
 * @property {(record: PatentRecord) => Promise<Record<string, string>>} parts
 * @typedef {{severity: "warning", rule: string, message: string}} Finding
 * @typedef {{text: InText | null, findings: Finding[]}} Looked
 */

const MOST_WITH_MATCHES = 200; // more hits at once are for a file or the printer, and would read much text

/** @type {(rule: string, message: string) => Finding} */
const warning = (rule, message) => ({ severity: "warning", rule, message });

export class DiscSearch {
  /** @type {{key: string, found: Occurrences[]} | undefined} For turning, sorting and narrowing. */
  #last;

  /**
   * @param {PatentRecord[]} records
   * @param {DiscText} text
   */
  constructor(records, text) {
    this.index = new Index(records);
    this.records = records;
    this.text = text;
  }

  /**
   * @param {string} query
   * @param {{offset: number, limit: number, newest?: boolean, sort?: string, counts?: boolean}} asked
   */
  async search(query, { offset, limit, newest, sort, counts }) {
    const { tree } = parse(query);
    const { text, findings } = await this.inText(tree);
    const found = this.index.find(tree, text);
    if (sort === "relevance") {
      const scores = this.index.scores(tree, text);
      found.sort((a, b) => scores[b] - scores[a]);
    } else {
      if (sort === "published") found.sort((a, b) => this.#compareDates(a, b, newest));
      if (sort === "number") await this.sortByNumber(found);
      if (newest) found.reverse();
    }
    const shown = found.slice(offset, offset + limit);
    const [records, matches] = await Promise.all([
      inTurn(shown, (number) => this.whole(number)),
      text && shown.length <= MOST_WITH_MATCHES ? this.#matches(shown, tree, text, findings) : [],
    ]);
    return {
      total: found.length,
      hits: records.map((record, n) => ({ ...record, image: null, matches: matches[n] ?? [] })),
      findings,
      coverage: this.#coverage(text || !this.#hasText),
      ...(counts && countsOf(this.index, found)),
      ...(!found.length && { hints: await hintsFor(query, this.records, (other) => this.#find(other)) }),
    };
  }

  /**
   * @param {string} field
   * @param {string} start
   * @param {number} limit
   * @param {boolean} backwards
   */
  async browse(field, start, limit, backwards) {
    if (!TEXT_LISTS.includes(field) || !this.#hasText) return this.index.browse(field, start, limit, backwards);
    const index = await this.text.index();
    if (!index) throw new Problem("Choose the disc to see the words of its text.");
    return index.browse(listsOf(field), asTerm(field, start), limit, backwards);
  }

  /** @param {number} number */
  async whole(number) {
    return this.records[number];
  }

  /** A disc's documents are in that order. @param {number[]} _found */
  async sortByNumber(_found) {}

  /**
   * @param {Awaited<ReturnType<typeof openTextIndex>>} index
   * @param {Leaf[]} all
   * @param {string[]} lists Those to look in.
   */
  async lookUp(index, all, lists) {
    const asked = all.map((leaf) => ({ ...leaf, lists: leaf.lists.filter((list) => lists.includes(list)) }));
    const key = JSON.stringify(asked);
    const found = this.#last?.key === key ? this.#last.found : await index.find(asked);
    this.#last = { key, found };
    return new Map(all.map((leaf, n) => [leaf, found[n]]));
  }

  get #hasText() {
    return this.records.some((record) => record.text);
  }

  /** @param {unknown} isSearched Whether the text could be read. */
  #coverage(isSearched) {
    const counts = { documents: this.records.length, whole: 0, partly: 0, none: 0 };
    for (const { coverage } of this.records) counts[coverage]++;
    return isSearched ? counts : null;
  }

  /** @param {Tree} tree */
  async #find(tree) {
    return this.index.find(tree, (await this.inText(tree)).text);
  }

  /**
   * The undated come last, also once the list is reversed.
   * @param {number} a
   * @param {number} b
   * @param {boolean} [reversed]
   */
  #compareDates(a, b, reversed) {
    const [one, other] = [a, b].map((number) => this.records[number].published ?? (reversed ? "" : "~"));
    return Number(one > other) - Number(one < other);
  }

  /**
   * Where the text cannot be searched, the records still are.
   * @param {Tree} tree
   * @returns {Promise<Looked>}
   */
  async inText(tree) {
    const all = leaves(tree).filter(isOfText);
    if (!all.length || !this.#hasText) return { text: null, findings: [] };
    try {
      const index = await this.text.index();
      if (!index) {
        const message = "Only the records were searched. Choose the disc to search the documents' text too.";
        return { text: null, findings: [warning("search.text-unread", message)] };
      }
      const found = await this.lookUp(index, all, TEXT_LISTS);
      return { text: { found, lists: TEXT_LISTS, lengths: index.lengths }, findings: [] };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return { text: null, findings: [warning("search.text-damaged", `Only the records were searched. ${error.message}`)] };
    }
  }

  /**
   * @param {number[]} shown
   * @param {Tree} tree
   * @param {InText} text
   * @param {Finding[]} findings
   * @returns {Promise<Match[][]>}
   */
  #matches(shown, tree, text, findings) {
    const distinct = new Map(leaves(tree, true).map((leaf) => [JSON.stringify(leaf), leaf]));
    const best = bestPlaces(shown, [...text.found].filter(([leaf]) => distinct.get(JSON.stringify(leaf)) === leaf));
    return inTurn([...shown.entries()], async ([n, number]) => {
      const [record, places] = [this.records[number], best[n]];
      try {
        const pages = places.some(({ passage }) => passage.page) ? await this.text.pages(record) : [];
        const parts = places.some(({ passage }) => !passage.page) ? await this.text.parts(record) : {};
        return places.map((place) => matchAt(place, pages, parts));
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        findings.push(warning("search.text-damaged", error.message));
        return places.map(({ passage: { page, part } }) => ({ page, part, snippet: "", marks: [] }));
      }
    });
  }
}
