// The operands of NEAR and ADJ made into a tree, as in searching/proximity.py.

import { WORD_LISTS } from "viewer/query/tree.js";
import { Problem, SETUP } from "viewer/setup.js";

/** @import { Terms, Tree } from "viewer/query/tree.js" */
/** @typedef {{most: number, ordered: boolean}} Link */

/** @type {(parts: Tree[]) => Tree} */
const any = (parts) => (parts.length === 1 ? parts[0] : { or: parts });

/**
 * @param {string | number} most Words between.
 * @param {boolean} ordered
 * @returns {Link}
 */
export function link(most, ordered) {
  if (String(most).length > 9 || Number(most) > SETUP.farthest) {
    throw new Problem(`words may be up to ${SETUP.farthest} apart`);
  }
  return { most: Number(most), ordered };
}

/**
 * Words side by side become a phrase. Each other link holds between its two neighbours.
 * @param {(Tree | null)[]} operands
 * @param {Link[]} links
 * @returns {Tree}
 */
export function chain(operands, links) {
  const [sides, kept] = [[alternatives(operands[0])], /** @type {Link[]} */ ([])];
  links.forEach((each, n) => {
    const [last, next] = [sides.length - 1, alternatives(operands[n + 1])];
    if (each.ordered && !each.most) {
      sides[last] = pairs(sides[last], next).map(({ lists, first, second }) => ({ lists, patterns: [...first, ...second] }));
    } else {
      sides.push(next);
      kept.push(each);
    }
  });
  const parts = kept.map((each, n) => any(pairs(sides[n], sides[n + 1]).map((pair) => ({ ...pair, ...each }))));
  return parts.length > 1 ? { and: parts } : (parts[0] ?? any(sides[0]));
}

/**
 * @param {Tree | null} node
 * @returns {Terms[]}
 */
function alternatives(node) {
  if (!node) throw new Problem("beside NEAR or ADJ, put a common word in quotation marks");
  if ("patterns" in node && WORD_LISTS.includes(node.lists[0]) && node.patterns.join() !== "*") return [node];
  if ("or" in node && node.or.length) return node.or.flatMap(alternatives);
  throw new Problem("NEAR and ADJ join words, phrases, or such in brackets with OR");
}

/**
 * @param {Terms[]} left
 * @param {Terms[]} right
 */
function pairs(left, right) {
  if (left.length * right.length > SETUP.most_pairs) {
    throw new Problem(`NEAR and ADJ may join up to ${SETUP.most_pairs} pairs of words`);
  }
  return left.flatMap((one) =>
    right.map((other) => {
      const lists = one.lists.filter((name) => other.lists.includes(name));
      if (!lists.length) throw new Problem("NEAR and ADJ join words of the same field");
      return { lists, first: one.patterns, second: other.patterns };
    }),
  );
}
