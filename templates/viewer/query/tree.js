// A query once it has been read, as in searching/tree.py.

import { listsOf } from "viewer/setup.js";

/**
 * @typedef {{lists: string[], patterns: string[]}} Terms
 * @typedef {{lists: string[], first: string[], second: string[], most: number, ordered: boolean}} Near
 * @typedef {{field: string, first: string, last: string}} Days
 * @typedef {Terms | Near} Leaf
 * @typedef {Leaf | Days | {and: Tree[]} | {or: Tree[]} | {not: Tree}} Tree
 */

export const TEXT_LISTS = listsOf("TX");
/** What a bare word searches. */
export const WORD_LISTS = [...listsOf("BI"), ...TEXT_LISTS];

/** @param {{lists: string[]}} leaf Or a passage. */
export const isOfText = (leaf) => leaf.lists.some((list) => TEXT_LISTS.includes(list));

/** @param {Leaf} leaf */
export const patternsOf = (leaf) => ("patterns" in leaf ? leaf.patterns : [...leaf.first, ...leaf.second]);

/**
 * What a query looks up; with `sought`, only what it wants to find, or to leave out.
 * @param {Tree} node
 * @param {boolean} [sought]
 * @returns {Leaf[]}
 */
export function leaves(node, sought) {
  if ("not" in node) return leaves(node.not, sought === undefined ? sought : !sought);
  if ("lists" in node) return sought === false ? [] : [node];
  return ("and" in node ? node.and : "or" in node ? node.or : []).flatMap((part) => leaves(part, sought));
}
