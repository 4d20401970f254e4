// Where a query's words stand among the words of one page or paragraph.

import { parse } from "viewer/query/query.js";
import { TEXT_LISTS, isOfText, leaves } from "viewer/query/tree.js";
import { isStopWord, isWild, matcher, patterns, words } from "viewer/query/words.js";
import { eachMatch } from "viewer/search/positions.js";
import { Problem } from "viewer/setup.js";

/** @import { Leaf } from "viewer/query/tree.js" */
/**
 * @typedef {[first: number, last: number]} Mark Indexes of words, both included.
 * @typedef {(written: string[], part?: string | string[] | null) => Mark[]} Marker
 *   A line's last word ends in a line feed. With the part or parts that the words are of, terms
 *   that were sought only in another are left unmarked. The marks are in order, and do not overlap.
 */

/** @type {Record<string, string>} */
const LIST_OF_PART = { description: "DESC", claims: "CLM" };
const BROKEN = /\p{L}[-\u2010\u00ad\u00ac]\n$/u;

/**
 * @param {string} query One that cannot be read marks nothing.
 * @returns {Marker}
 */
export function marksOf(query) {
  try {
    const sought = leaves(parse(query).tree, true).filter(isOfText);
    return (written, part) => {
      const lists = [part ?? []].flat().map((name) => LIST_OF_PART[name] ?? "TX");
      return marks(sought.filter((leaf) => !lists.length || lists.some((list) => leaf.lists.includes(list))), written);
    };
  } catch (error) {
    if (error instanceof Problem) return () => [];
    throw error;
  }
}

/**
 * For finding in a document: these words side by side, of which the last may be unfinished.
 * @param {string} typed
 * @returns {Marker}
 */
export function marksOfPhrase(typed) {
  const whole = patterns(typed.replace(/\*+/g, "*")).map((word) => word.split("*").slice(0, 4).join("*"));
  const begun = /[\p{L}\p{N}]$/u.test(typed) ? [[...whole.slice(0, -1), `${whole.at(-1)}*`]] : [];
  const sought = (whole.length ? [whole, ...begun] : []).map((each) => ({ lists: TEXT_LISTS, patterns: each }));
  return (written) => marks(sought, written);
}

/**
 * Whether a broken word was one depends on the whole document, so both readings are marked.
 * @param {Leaf[]} sought
 * @param {string[]} written
 */
function marks(sought, written) {
  const readings = sought.length ? [false, ...(written.some((word) => BROKEN.test(word)) ? [true] : [])] : [];
  const found = readings.flatMap((mend) => {
    const { terms, owners } = termsOf(written, mend);
    return spansIn(terms, sought).map(([first, last]) => /** @type {Mark} */ ([owners[first][0], owners[last][1]]));
  });
  return merged(found);
}

/**
 * @param {string[]} written
 * @param {boolean} mend
 */
function termsOf(written, mend) {
  const [terms, owners] = [/** @type {string[]} */ ([]), /** @type {Mark[]} */ ([])];
  for (let n = 0; n < written.length; n++) {
    const first = n;
    let text = written[n];
    while (mend && BROKEN.test(text) && /^\p{Ll}/u.test(written[n + 1] ?? "")) text = text.slice(0, -2) + written[++n];
    for (const term of words(text)) {
      terms.push(term);
      owners.push([first, n]);
    }
  }
  return { terms, owners };
}

/**
 * Each phrase that is found among these terms, with the number of the leaf that sought it.
 * @param {string[]} terms
 * @param {Leaf[]} sought
 * @returns {[first: number, last: number, leaf: number][]}
 */
export function spansIn(terms, sought) {
  /** @type {[number, number, number][]} */
  const spans = [];
  /** @param {string} pattern */
  const positionsOf = (pattern) => {
    const [fits, positions] = [isWild(pattern) ? matcher(pattern) : null, /** @type {number[]} */ ([])];
    terms.forEach((term, n) => (fits ? fits(term) && !isStopWord(term) : term === pattern) && positions.push(n));
    return positions;
  };
  sought.forEach((leaf, n) => {
    if ("patterns" in leaf && leaf.patterns.join() === "*") return;
    eachMatch(leaf, positionsOf, (start, length, next, nextLength) => {
      if (next + nextLength > terms.length) return;
      spans.push([start, start + length - 1, n]);
      if (nextLength) spans.push([next, next + nextLength - 1, n]);
    });
  });
  return spans.sort((a, b) => a[0] - b[0]);
}

/** @param {[number, number, ...unknown[]][]} found */
export function merged(found) {
  /** @type {Mark[]} */
  const kept = [];
  for (const [first, last] of found.sort((a, b) => a[0] - b[0])) {
    const before = kept.at(-1);
    if (before && first <= before[1]) before[1] = Math.max(before[1], last);
    else kept.push([first, last]);
  }
  return kept;
}
