// Phrases and NEAR, over the positions of words: of records, of the disc's index, or of one page.

/** @import { Leaf } from "viewer/query/tree.js" */
/**
 * @typedef {ArrayLike<number> & Iterable<number>} Positions In rising order.
 * @typedef {(start: number, length: number, next: number, nextLength: number) => void} Visit
 *   A phrase, and the one that follows it in a NEAR; else one of no length at its end.
 */

/**
 * A match may still run from one passage into the next: that is for `visit` to see.
 * @param {Leaf} leaf
 * @param {(pattern: string) => Positions} positionsOf
 * @param {Visit} visit
 */
export function eachMatch(leaf, positionsOf, visit) {
  if ("patterns" in leaf) {
    const [starts, { length }] = [phraseStarts(leaf.patterns, positionsOf), leaf.patterns];
    for (let n = 0; n < starts.length; n++) visit(starts[n], length, starts[n] + length, 0);
    return;
  }
  const [first, second] = [leaf.first, leaf.second].map((each) => phraseStarts(each, positionsOf));
  eachPair(first, leaf.first.length, second, leaf.second.length, leaf.most, visit);
  if (!leaf.ordered) eachPair(second, leaf.second.length, first, leaf.first.length, leaf.most, visit);
}

/**
 * @param {Positions} starts
 * @param {number} length
 * @param {Positions} nexts
 * @param {number} nextLength
 * @param {number} most
 * @param {Visit} visit
 */
function eachPair(starts, length, nexts, nextLength, most, visit) {
  for (let n = 0, at = 0; n < starts.length; n++) {
    const end = starts[n] + length;
    while (at < nexts.length && nexts[at] < end) at++;
    if (at === nexts.length) return;
    if (nexts[at] - end <= most) visit(starts[n], length, nexts[at], nextLength);
  }
}

/**
 * @param {string[]} patterns
 * @param {(pattern: string) => Positions} positionsOf
 */
function phraseStarts(patterns, positionsOf) {
  let starts = positionsOf(patterns[0]);
  for (let step = 1; step < patterns.length && starts.length; step++) {
    if (patterns[step] === "*") continue;
    const [kept, positions] = [/** @type {number[]} */ ([]), positionsOf(patterns[step])];
    for (let n = 0, at = 0; n < starts.length && at < positions.length; n++) {
      const wanted = starts[n] + step;
      while (at < positions.length && positions[at] < wanted) at++;
      if (at < positions.length && positions[at] === wanted) kept.push(starts[n]);
    }
    starts = kept;
  }
  return starts;
}

/**
 * How many items of a sorted list lie before the first that passes `isPast`.
 * @template T
 * @param {ArrayLike<T>} sorted
 * @param {(item: T) => boolean} isPast
 */
export function countBefore(sorted, isPast) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(sorted[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
