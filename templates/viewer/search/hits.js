// Searching records in the browser, and joining to that what was found in the index of their text.

import { TEXT_LISTS, WORD_LISTS, isOfText, leaves } from "viewer/query/tree.js";
import { asTerm, clause } from "viewer/query/values.js";
import { isStopped, isWild, matcher } from "viewer/query/words.js";
import { eachMatch } from "viewer/search/positions.js";
import { wholeTerms, wordRuns } from "viewer/search/terms.js";
import { Problem, listsOf } from "viewer/setup.js";

/** @import { Leaf, Tree } from "viewer/query/tree.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Occurrences, Passage } from "viewer/search/text_index.js" */
/**
 * @typedef {object} InText
 * @property {Map<Leaf, Occurrences>} found
 * @property {string[]} lists Those that it answers for. The others are made from the records.
 * @property {number[]} lengths Each record's count of words.
 * @typedef {object} TermList
 * @property {Map<string, number[]>} places Of each term: its run times RUN, plus its place in that.
 * @property {number[]} owners The record of each run: a title, an abstract, a name, or whole terms.
 * @property {number[]} lengths
 */

const RUN = 2 ** 24;
/** @type {Record<string, number>} */
const WEIGHTS = Object.fromEntries([
  ...listsOf("TI").map((list) => [list, 3]),
  ...[...listsOf("AB"), "CLM"].map((list) => [list, 2]),
]);
const [K1, B] = [1.2, 0.75]; // BM25's usual constants

export class Index {
  /** @type {Map<string, TermList>} */
  #lists = new Map();

  /** @param {PatentRecord[]} records */
  constructor(records) {
    this.records = records;
  }

  /**
   * The places of the records that are hits.
   * @param {Tree} tree
   * @param {InText | null} text
   */
  find(tree, text) {
    const hits = this.#match(tree, text);
    return [...hits.keys()].filter((number) => hits[number]);
  }

  /**
   * Each record's BM25 over the words that are sought.
   * @param {Tree} tree
   * @param {InText | null} text
   */
  scores(tree, text) {
    const [scores, alike] = [new Float64Array(this.records.length), this.records.map(() => 1)];
    for (const leaf of leaves(tree, true).filter((each) => WORD_LISTS.includes(each.lists[0]))) {
      const found = text?.found.get(leaf);
      /** @param {(passage: Passage) => number} weightOf */
      const counted = (weightOf) => {
        const counts = new Uint32Array(scores.length);
        found?.passages.forEach((passage, n) => (counts[passage.record] += found.counts[n] * weightOf(passage)));
        return counts;
      };
      for (const name of recordLists(leaf, null)) {
        const weight = WEIGHTS[name] ?? 1;
        if (text?.lists.includes(name)) addScores(scores, counted(({ lists }) => Number(lists[0] === name)), alike, weight);
        else addScores(scores, this.#counts(name, leaf), this.#list(name).lengths, weight);
      }
      if (text && found) addScores(scores, counted(weightInText), text.lengths, 1);
    }
    return scores;
  }

  /**
   * @param {string} field
   * @param {string} start
   * @param {number} limit
   * @param {boolean} backwards
   */
  browse(field, start, limit, backwards) {
    const from = asTerm(field, start);
    const lists = listsOf(field).map((list) => this.#list(list));
    const terms = [...new Set(lists.flatMap((list) => [...list.places.keys()]))]
      .filter((term) => term < from === backwards && !isStopped(field, term))
      .sort();
    /** A name may be part of another, and a number have other forms. @param {string} term */
    const countOf = (term) => {
      try {
        return this.find(clause(field, "=", term, true), null).length;
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        return new Set(lists.flatMap((list) => (list.places.get(term) ?? []).map((at) => ownerOf(list, at)))).size;
      }
    };
    return (backwards ? terms.slice(-limit) : terms.slice(0, limit)).map((term) => ({ term, count: countOf(term) }));
  }

  /**
   * A list is made when it is first searched.
   * @param {string} name
   */
  #list(name) {
    const known = this.#lists.get(name);
    if (known) return known;
    /** @type {TermList} */
    const list = { places: new Map(), owners: [], lengths: this.records.map(() => 0) };
    /** @type {(term: string, place: number) => void} */
    const add = (term, place) => list.places.get(term)?.push(place) ?? list.places.set(term, [place]);
    this.records.forEach((record, number) => {
      const whole = (list.owners.push(number) - 1) * RUN;
      for (const term of wholeTerms(record, name)) add(term, whole);
      for (const run of wordRuns(record, name)) {
        let place = (list.owners.push(number) - 1) * RUN;
        for (const word of run) add(word, place++);
        list.lengths[number] += run.length;
      }
    });
    this.#lists.set(name, list);
    return list;
  }

  /**
   * @param {string} name
   * @param {(term: string) => boolean} test
   */
  #where(name, test) {
    return [...this.#list(name).places].flatMap(([term, places]) => (test(term) ? places : []));
  }

  /**
   * @param {string} name
   * @param {string} pattern
   */
  #places(name, pattern) {
    if (!isWild(pattern)) return this.#list(name).places.get(pattern) ?? [];
    const matches = matcher(pattern);
    const from = isWild(pattern[0]) ? "$" : "";
    return new Float64Array(this.#where(name, (t) => t >= from && !t.includes(" ") && !isStopped(name, t) && matches(t))).sort();
  }

  /**
   * @param {string} name
   * @param {Leaf} leaf
   */
  #counts(name, leaf, counts = new Uint32Array(this.records.length)) {
    const list = this.#list(name);
    eachMatch(leaf, (pattern) => this.#places(name, pattern), (start) => counts[ownerOf(list, start)]++);
    return counts;
  }

  /**
   * @param {Tree} node
   * @param {InText | null} text
   * @returns {Uint32Array} Not zero for the hits.
   */
  #match(node, text) {
    if ("not" in node) return this.#match(node.not, text).map((hit) => Number(!hit));
    const hits = new Uint32Array(this.records.length);
    if ("and" in node) {
      hits.fill(1);
      for (const part of node.and) this.#match(part, text).forEach((hit, n) => (hits[n] &&= hit));
    } else if ("or" in node) {
      for (const part of node.or) this.#match(part, text).forEach((hit, n) => (hits[n] ||= hit));
    } else if ("field" in node) {
      const places = this.#where(node.field, (day) => day >= node.first && day <= node.last);
      for (const place of places) hits[ownerOf(this.#list(node.field), place)] = 1;
    } else {
      for (const name of recordLists(node, text)) this.#counts(name, node, hits);
      for (const passage of text?.found.get(node)?.passages ?? []) hits[passage.record] = 1;
    }
    return hits;
  }
}

/** @type {(list: TermList, place: number) => number} */
const ownerOf = (list, place) => list.owners[Math.floor(place / RUN)];
/** @type {(leaf: Leaf, text: InText | null) => string[]} */
const recordLists = (leaf, text) => leaf.lists.filter((name) => !(text?.lists ?? TEXT_LISTS).includes(name));
/** @param {Passage} passage */
const weightInText = (passage) => (passage.lists.includes("CLM") ? WEIGHTS.CLM : Number(isOfText(passage)));

/**
 * @param {Float64Array} scores
 * @param {Uint32Array} counts
 * @param {number[]} lengths
 * @param {number} weight
 */
function addScores(scores, counts, lengths, weight) {
  const found = counts.filter(Boolean).length;
  const rarity = Math.log(1 + (scores.length - found + 0.5) / (found + 0.5));
  const usual = lengths.reduce((sum, each) => sum + each, 0) / lengths.filter(Boolean).length || 1;
  counts.forEach((count, n) => {
    scores[n] += (weight * rarity * count * (K1 + 1)) / (count + K1 * (1 - B + (B * lengths[n]) / usual));
  });
}
