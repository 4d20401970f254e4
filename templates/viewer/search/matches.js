// A hit's best matches. The index chooses the passages; only their documents' text is read.

import { isOfText } from "viewer/query/tree.js";
import { writtenWords } from "viewer/query/words.js";
import { merged, spansIn } from "viewer/search/highlights.js";

/** @import { Leaf } from "viewer/query/tree.js" */
/** @import { Occurrences, Passage } from "viewer/search/text_index.js" */
/**
 * @typedef {{page: number | null, part: string | null, snippet: string, marks: number[][]}} Match
 *   Each mark is a start and an end, in code points.
 * @typedef {{passage: Passage, leaves: Leaf[], count: number}} Place
 */

const MOST_MATCHES = 3;
const [BEFORE, WINDOW] = [8, 30]; // words
const BREAK = /(?<!\p{L})(\p{L}+)[-\u2010\u00ad\u00ac]\n(?=(\p{Ll}\p{L}*))/gu;
/** @type {Record<string, string>} */
const PART_OF_LIST = { DESC: "description", CLM: "claims" };

/**
 * For each of these records, its best passages first.
 * @param {number[]} records
 * @param {[Leaf, Occurrences][]} sought
 */
export function bestPlaces(records, sought) {
  const held = new Map(records.map((record) => [record, /** @type {Map<Passage, Place>} */ (new Map())]));
  for (const [leaf, { passages, counts }] of sought) {
    passages.forEach((passage, n) => {
      const places = isOfText(passage) ? held.get(passage.record) : undefined;
      const place = places && (places.get(passage) ?? { passage, leaves: [], count: 0 });
      if (place) places.set(passage, { passage, leaves: [...place.leaves, leaf], count: place.count + counts[n] });
    });
  }
  /** @type {(a: Place, b: Place) => number} */
  const order = (a, b) =>
    b.leaves.length - a.leaves.length ||
    Number(!a.passage.page) - Number(!b.passage.page) ||
    b.count - a.count ||
    a.passage.start - b.passage.start;
  return [...held.values()].map((places) => [...places.values()].sort(order).slice(0, MOST_MATCHES));
}

/**
 * @param {Place} place
 * @param {string[]} pages
 * @param {Record<string, string>} parts
 * @returns {Match}
 */
export function matchAt({ passage: { page, part }, leaves }, pages, parts) {
  const text = page ? mended(pages[page - 1], pages) : parts[part ?? ""];
  const only = new Set(leaves.map((leaf) => leaf.lists.join()));
  return { page, part: (only.size === 1 && PART_OF_LIST[[...only][0]]) || part, ...snippetOf(text, leaves) };
}

/**
 * As in searching/passages.py.
 * @param {string} page
 * @param {string[]} pages
 */
function mended(page, pages) {
  /** @type {string | undefined} */
  let whole;
  return page.replace(BREAK, (_, first, second) => {
    whole ??= pages.join("\f").toLowerCase().replaceAll("\u2010", "-");
    return whole.includes(`${first}-${second}`.toLowerCase()) ? `${first}-` : first;
  });
}

/**
 * The words round the first place where most of the leaves stand together.
 * @param {string} text
 * @param {Leaf[]} leaves
 */
function snippetOf(text, leaves) {
  const { terms, starts, ends } = writtenWords(text);
  const spans = spansIn(terms, leaves);
  let [best, most] = [spans[0] ?? [0, 0], 0];
  for (let n = 0; n < spans.length && most < leaves.length; n++) {
    const near = spans.slice(n, n + WINDOW * leaves.length).filter((span) => span[0] < spans[n][0] + WINDOW - BEFORE);
    const { size } = new Set(near.map((span) => span[2]));
    if (size > most) [best, most] = [spans[n], size];
  }
  const first = Math.max(best[0] - BEFORE, 0);
  const last = Math.min(Math.max(first + WINDOW - 1, best[1]), terms.length - 1);
  const [from, to] = [first ? starts[first] : 0, last < terms.length - 1 ? ends[last] : text.length];
  /** @param {number} end */
  const upTo = (end) => (first ? "… " : "") + text.slice(from, end).replace(/\s+/g, " ").trimStart();
  const marks = merged(spans.filter((span) => span[0] >= first && span[1] <= last)).map(([start, end]) =>
    [starts[start], ends[end]].map((at) => [...upTo(at)].length),
  );
  return { snippet: upTo(to).trimEnd() + (to < text.length ? " …" : ""), marks };
}
