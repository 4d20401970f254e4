// Which passages of a disc's or a site's text a query's terms stand in, from the index alone.

import { patternsOf } from "viewer/query/tree.js";
import { isStopWord } from "viewer/query/words.js";
import { countBefore, eachMatch } from "viewer/search/positions.js";
import { inOrder } from "viewer/search/segment.js";
import { damage } from "viewer/sources/volume.js";

/** @import { Leaf } from "viewer/query/tree.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Segment } from "viewer/search/segment.js" */
/**
 * @typedef {object} Passage A page with words, or a part of the office's XML. On a site, also a title, abstract or name.
 * @property {number} record Its place among the disc's records.
 * @property {number | null} page
 * @property {string | null} part
 * @property {string[]} lists
 * @property {number} start Its first position in its segment.
 * @property {number} end
 * @typedef {{passages: Passage[], counts: number[]}} Occurrences In the disc's order.
 */

const AT_ONCE = 6; // segments: enough to hide the wait for slices, and few enough for memory

/** @type {(passage: Passage, lists: string[]) => boolean} */
const isIn = (passage, lists) => passage.lists.some((list) => lists.includes(list));

/**
 * @param {(() => Promise<Segment>)[]} openers
 * @param {PatentRecord[]} records
 */
export async function openTextIndex(openers, records) {
  const places = new Map(records.map((record, place) => [record.id, place]));
  const [lengths, indexed] = [records.map(() => 0), new Set()];
  /** @type {Record<string, string[]>} */
  const split = {};
  const segments = await inTurn(openers, async (open) => {
    const segment = await open();
    /** @type {Passage[]} */
    const passages = [];
    let end = 0;
    for (const [id, rows] of Object.entries(segment.head.documents)) {
      const record = /** @type {number} */ (places.get(id));
      for (const [page, part, lists, words] of rows) {
        passages.push({ record, page, part, lists: (split[lists] ??= lists.split(" ")), start: end, end: (end += words) });
        lengths[record] += words;
      }
      indexed.add(id);
    }
    segment.head.documents = {};
    return { segment, passages };
  });
  const lacking = records.find((record) => record.text && !indexed.has(record.id));
  if (lacking) throw damage(`The disc's index of its text lacks ${lacking.id}.`);

  /**
   * @param {Leaf[]} leaves
   * @returns {Promise<Occurrences[]>}
   */
  async function find(leaves) {
    const found = await inTurn(segments, ({ segment, passages }) => search(segment, passages, leaves));
    /** @type {<T>(parts: T[][]) => T[]} */
    const joined = ([first = [], ...others]) => first.concat(...others);
    return leaves.map((_, n) => ({
      passages: joined(found.map((each) => each[n].passages)),
      counts: joined(found.map((each) => each[n].counts)),
    }));
  }

  /**
   * The terms from `start` on, or those before it, with their counts of documents.
   * @param {string[]} lists
   * @param {string} start
   * @param {number} limit
   * @param {boolean} backwards
   */
  async function browse(lists, start, limit, backwards) {
    const held = segments.filter(({ passages }) => passages.some((each) => isIn(each, lists)));
    const listed = [];
    // All the lists share one dictionary, so some of its terms may be in none of these.
    for (let [done, wanted] = [0, limit]; listed.length < limit; wanted *= 2) {
      const around = new Set((await inTurn(held, ({ segment }) => segment.termsAround(start, wanted))).flat());
      const side = [...around].filter((term) => inOrder(term) < inOrder(start) === backwards);
      const next = side.sort((a, b) => (inOrder(a) < inOrder(b) === backwards ? 1 : -1)).slice(done, wanted);
      if (!next.length) break;
      done += next.length;
      const terms = next.filter((term) => !isStopWord(term));
      const found = await find(terms.map((term) => ({ lists, patterns: [term] })));
      const counted = terms.map((term, n) => ({ term, count: new Set(found[n].passages.map((each) => each.record)).size }));
      listed.push(...counted.filter((each) => each.count));
    }
    return backwards ? listed.slice(0, limit).reverse() : listed.slice(0, limit);
  }

  return { find, browse, lengths };
}

/**
 * @param {Segment} segment
 * @param {Passage[]} passages
 * @param {Leaf[]} leaves
 * @returns {Promise<Occurrences[]>}
 */
async function search(segment, passages, leaves) {
  const extentsOf = remembered((pattern) => segment.extents(pattern));
  const positionsOf = remembered(async (pattern) => segment.positions(await extentsOf(pattern)));
  return inTurn(leaves, async (leaf) => {
    const counts = new Uint32Array(passages.length);
    const patterns = patternsOf(leaf);
    const ends = "patterns" in leaf ? [patterns[0]] : [leaf.first[0], leaf.second[0]];
    const needed = [...new Set([...ends, ...patterns.filter((each) => each !== "*")])];
    if (patterns.join() === "*") {
      passages.forEach(({ start, end }, n) => (counts[n] = end - start));
    } else if ((await Promise.all(needed.map(extentsOf))).every((each) => each.length)) {
      const positions = await Promise.all(needed.map(positionsOf));
      count(leaf, (pattern) => positions[needed.indexOf(pattern)], passages, counts);
    }
    /** @type {Occurrences} */
    const found = { passages: [], counts: [] };
    for (let n = 0; n < counts.length; n++) {
      if (!counts[n] || !isIn(passages[n], leaf.lists)) continue;
      found.passages.push(passages[n]);
      found.counts.push(counts[n]);
    }
    return found;
  });
}

/**
 * @param {Leaf} leaf
 * @param {(pattern: string) => Uint32Array} positionsOf
 * @param {Passage[]} passages
 * @param {Uint32Array} counts
 */
function count(leaf, positionsOf, passages, counts) {
  let [at, start, end] = [0, 0, 0];
  /** @param {number} position */
  const enter = (position) => {
    at = countBefore(passages, (passage) => passage.end > position);
    ({ start, end } = passages[at]);
  };
  eachMatch(leaf, positionsOf, (first, _, next, length) => {
    if (first < start || first >= end) enter(first);
    if (next + length <= end) counts[at]++;
  });
}

/**
 * @template T
 * @param {(key: string) => T} make
 * @returns {(key: string) => T}
 */
function remembered(make) {
  const known = new Map();
  return (key) => known.get(key) ?? known.set(key, make(key)).get(key);
}

/**
 * Like `Promise.all` of a `map`, with only a few under way.
 * @template T, U
 * @param {T[]} items
 * @param {(item: T) => Promise<U>} work
 * @returns {Promise<U[]>}
 */
export async function inTurn(items, work) {
  /** @type {U[]} */
  const results = [];
  const queue = items.entries();
  const worker = async () => {
    for (const [n, item] of queue) results[n] = await work(item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  return results;
}
